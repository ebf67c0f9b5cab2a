//! Memory for a value that outlasts the call that makes it, and that can still be given back.
//!
//! An arena releases memory when a borrow ends, so a struct cannot keep both an arena and a value that it may release. A
//! [`Slot`] does. It lends its tenant only to closures that work for any lifetime, so no reference into the tenant can
//! escape, and the memory can be reused once the tenant has been dropped.

use core::cell::Cell;
use core::marker::PhantomData;
use core::mem;
use core::ptr::NonNull;

use super::{Arena, WORD, Word};

/// Names a type that borrows from an arena, for any lifetime of that arena.
pub(crate) trait Tenant {
    type In<'x>: 'x;
}

/// Tells a closure that the slot's lifetime `'w` outlives `'x`, so that the tenant may keep what lives as long as the slot.
pub(crate) type Outlives<'w, 'x> = PhantomData<&'x &'w ()>;

/// An arena that holds at most one tenant of kind `T` and, in what that leaves, at most one *guest* of kind `G`.
pub(crate) struct Slot<'w, T, G = T> {
    /// What the tenant has left free.
    rest: Arena<'w>,
    /// The tenant, and the words that were free before it came.
    tenancy: Option<(NonNull<()>, NonNull<[Word]>)>,
    /// The same for the guest.
    visit: Option<(NonNull<()>, NonNull<[Word]>)>,
    /// The tenant may hold references of lifetime `'w`, so that lifetime must not change.
    invariant: PhantomData<(T, G, Cell<&'w ()>)>,
}

impl<'w, T: Tenant, G: Tenant> Slot<'w, T, G> {
    pub fn new(arena: Arena<'w>) -> Self {
        Self { rest: arena, tenancy: None, visit: None, invariant: PhantomData }
    }

    /// The free memory, for as long as the borrow lasts.
    pub fn scratch(&mut self) -> Arena<'_> {
        self.rest.scope()
    }

    pub fn free_bytes(&self) -> usize {
        self.rest.free_bytes()
    }

    pub fn is_vacant(&self) -> bool {
        self.tenancy.is_none()
    }

    /// Drops the tenant and the guest, if any. What is then taken from the returned arena stays taken.
    pub fn vacate(&mut self) -> &mut Arena<'w> {
        self.dismiss_guest();
        if let Some((_, mut words)) = self.tenancy.take() {
            // SAFETY: the words are ours for `'w`. Only the tenant and `rest` pointed into them, and both end here.
            self.rest.free = unsafe { words.as_mut() };
        }
        &mut self.rest
    }

    /// Replaces the tenant by the one that `make` builds. If that fails, the slot is left vacant.
    #[inline(always)]
    pub fn fill<E>(
        &mut self,
        make: impl for<'x> FnOnce(&mut Arena<'x>, Outlives<'w, 'x>) -> Result<&'x mut T::In<'x>, E>,
    ) -> Result<(), E> {
        let mut words = NonNull::from(mem::take(&mut self.vacate().free));
        // SAFETY: the pointer has just been made of our own words, and is not used again until `vacate`.
        self.rest.free = unsafe { words.as_mut() };
        let made = make(&mut self.rest, PhantomData).map(|tenant| NonNull::from(tenant).cast());
        self.tenancy = Some((*made.as_ref().unwrap_or(&NonNull::dangling()), words));
        if made.is_err() {
            self.vacate();
        }
        made.map(drop)
    }

    /// Lends the tenant and the free memory to a task. Returns nothing if the slot is vacant.
    #[inline(always)]
    pub fn with<R>(&mut self, task: impl for<'x> FnOnce(&mut T::In<'x>, Arena<'_>) -> R) -> Option<R> {
        let (tenant, _) = self.tenancy?;
        // SAFETY: `fill` made the tenant with this very lifetime, and we hold the only reference to it.
        Some(task(unsafe { tenant.cast::<T::In<'w>>().as_mut() }, self.rest.scope()))
    }

    pub fn has_guest(&self) -> bool {
        self.visit.is_some()
    }

    /// Replaces the guest by the one that `make` builds. It gets all the free memory but `kept_bytes`, until it is dismissed.
    #[inline(always)]
    pub fn host<E>(
        &mut self,
        kept_bytes: usize,
        make: impl for<'x> FnOnce(&mut Arena<'x>) -> Result<&'x mut G::In<'x>, E>,
    ) -> Result<(), E> {
        self.dismiss_guest();
        let mut words = NonNull::from(mem::take(&mut self.rest.free));
        let lent_words = words.len().saturating_sub(kept_bytes.div_ceil(WORD));
        // SAFETY: the pointer has just been made of our own words, and is not used again until `dismiss_guest`.
        let (lent, kept) = unsafe { words.as_mut() }.split_at_mut(lent_words);
        // Neither arena counts the other's words as in use.
        let mut arena = Arena { free: lent, usable: self.rest.usable - kept.len() * WORD, peak: self.rest.peak };
        self.rest.usable -= lent_words * WORD;
        self.rest.free = kept;
        let made = make(&mut arena).map(|guest| NonNull::from(guest).cast());
        self.visit = Some((*made.as_ref().unwrap_or(&NonNull::dangling()), words));
        if made.is_err() {
            self.dismiss_guest();
        }
        made.map(drop)
    }

    /// As `with`, for the guest.
    #[inline(always)]
    pub fn with_guest<R>(&mut self, task: impl for<'x> FnOnce(&mut G::In<'x>, Arena<'_>) -> R) -> Option<R> {
        let (guest, _) = self.visit?;
        // SAFETY: `host` made the guest with this very lifetime, and we hold the only reference to it.
        Some(task(unsafe { guest.cast::<G::In<'w>>().as_mut() }, self.rest.scope()))
    }

    /// Drops the guest, if there is one, and leaves the tenant.
    pub fn dismiss_guest(&mut self) {
        if let Some((_, mut words)) = self.visit.take() {
            self.rest.usable += (words.len() - self.rest.free.len()) * WORD;
            // SAFETY: the words are ours for `'w`. Only the guest and `rest` pointed into them, and both end here.
            self.rest.free = unsafe { words.as_mut() };
        }
    }
}

#[cfg(test)]
mod tests {
    use core::mem::MaybeUninit;

    use super::*;
    use crate::base::arena::Full;

    struct Numbers;

    impl Tenant for Numbers {
        type In<'x> = &'x mut [u64];
    }

    #[test]
    fn each_tenant_gets_the_memory_of_the_last() {
        let mut block = [MaybeUninit::uninit(); 128];
        let mut slot = Slot::<Numbers>::new(Arena::new(&mut block).unwrap());
        let all = slot.scratch().free_bytes();
        let mut fill = |count: usize| {
            let filled = slot.fill(|arena, _| {
                let numbers = arena.alloc(count, count as u64)?;
                arena.hold::<_, 16>(numbers)
            });
            slot.scratch().alloc(1, 0u64).unwrap();
            (filled, slot.with(|numbers, _| numbers.iter().sum::<u64>()), all - slot.scratch().free_bytes())
        };
        assert_eq!(fill(10), (Ok(()), Some(100), 96));
        assert_eq!(fill(9), (Ok(()), Some(81), 88));
        assert_eq!(fill(13), (Err(Full), None, 0));
    }

    #[test]
    fn a_guest_leaves_the_tenant_and_the_kept_bytes_alone() {
        fn numbers<'x>(count: usize, arena: &mut Arena<'x>) -> Result<&'x mut &'x mut [u64], Full> {
            let numbers = arena.alloc(count, count as u64)?;
            arena.hold::<_, 16>(numbers)
        }
        let mut block = [MaybeUninit::uninit(); 256];
        let mut slot = Slot::<Numbers>::new(Arena::new(&mut block).unwrap());
        slot.fill(|arena, _| numbers(3, arena)).unwrap();
        let (free, block_bytes) = (slot.free_bytes(), slot.scratch().block_bytes());

        assert_eq!(slot.host(free - 40, |arena| numbers(4, arena)), Err(Full));
        assert_eq!((slot.has_guest(), slot.free_bytes()), (false, free));
        slot.host(free - 48, |arena| numbers(4, arena)).unwrap();
        assert_eq!(slot.free_bytes(), free - 48);
        slot.scratch().alloc(free - 48, 0xffu8).unwrap();
        assert_eq!(slot.with_guest(|numbers, _| numbers.to_vec()), Some(vec![4; 4]));

        slot.dismiss_guest();
        assert_eq!((slot.free_bytes(), slot.scratch().block_bytes()), (free, block_bytes));
        assert_eq!(slot.with(|numbers, _| numbers.to_vec()), Some(vec![3; 3]));
        slot.host(0, |arena| numbers(4, arena)).unwrap();
        assert!(slot.vacate().free_bytes() > free && !slot.has_guest());
    }
}
