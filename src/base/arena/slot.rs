//! Memory for a value that outlasts the call that makes it, and that can still be given back.
//!
//! An arena releases memory when a borrow ends, so a struct cannot keep both an arena and a value that it may release. A
//! [`Slot`] does. It lends its tenant only to closures that work for any lifetime, so no reference into the tenant can
//! escape, and the memory can be reused once the tenant has been dropped.

use core::cell::Cell;
use core::marker::PhantomData;
use core::mem;
use core::ptr::NonNull;

use super::{Arena, Word};

/// Names a type that borrows from an arena, for any lifetime of that arena.
pub(crate) trait Tenant {
    type In<'x>: 'x;
}

/// Tells a closure that the slot's lifetime `'w` outlives `'x`, so that the tenant may keep what lives as long as the slot.
pub(crate) type Outlives<'w, 'x> = PhantomData<&'x &'w ()>;

/// An arena that holds at most one tenant.
pub(crate) struct Slot<'w, T> {
    /// What the tenant has left free.
    rest: Arena<'w>,
    /// The tenant, and the words that were free before it came.
    tenancy: Option<(NonNull<()>, NonNull<[Word]>)>,
    /// The tenant may hold references of lifetime `'w`, so that lifetime must not change.
    invariant: PhantomData<(T, Cell<&'w ()>)>,
}

impl<'w, T: Tenant> Slot<'w, T> {
    pub fn new(arena: Arena<'w>) -> Self {
        Self { rest: arena, tenancy: None, invariant: PhantomData }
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

    /// Drops the tenant, if there is one. What is then taken from the returned arena stays taken.
    pub fn vacate(&mut self) -> &mut Arena<'w> {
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
}
