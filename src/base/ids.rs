//! Indices as distinct types, the slices that they index, and the limits on their number.

use core::marker::PhantomData;
use core::ops::{Deref, DerefMut, Index, IndexMut};

/// A budget or a limit on the number of sets that never binds.
pub const UNLIMITED: u64 = u64::MAX;

/// The most that all costs together, and all weights together, may add up to: 2^61.
pub const MAX_TOTAL: u64 = 1 << 61;

/// The most entries that an array of a problem may have: 2^26.
pub const MAX_COUNT: usize = 1 << 26;

/// The index of a set, or of an item in knapsack with conflicts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct SetId(pub u32);

/// The index of an element.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct ElementId(pub u32);

impl SetId {
    /// The index, for use on a slice.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl ElementId {
    /// The index, for use on a slice.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// Stands for no index.
pub(crate) const NONE: u32 = u32::MAX;

/// A position in an array.
pub(crate) trait Id: Copy + Eq {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

impl Id for u32 {
    #[inline]
    fn new(index: usize) -> Self {
        index as u32
    }

    #[inline]
    fn index(self) -> usize {
        self as usize
    }
}

/// Makes a wrapped `u32` an [`Id`], and declares it first if it comes with its documentation.
macro_rules! id {
    ($name:ident) => {
        impl $crate::base::ids::Id for $name {
            #[inline]
            fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
    ($(#[$doc:meta])+ $name:ident) => {
        $(#[$doc])+
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
        #[repr(transparent)]
        pub(crate) struct $name(u32);
        $crate::base::ids::id!($name);
    };
}
pub(crate) use id;

id!(SetId);
id!(ElementId);

/// The first `count` ids.
#[inline]
pub(crate) fn ids<I: Id>(count: usize) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone {
    (0..count).map(I::new)
}

/// An id and a sign.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub(crate) struct Signed<I>(u32, PhantomData<I>);

impl<I: Id> Signed<I> {
    #[inline]
    pub fn new(id: I, negated: bool) -> Self {
        Self((id.index() as u32) << 1 | u32::from(negated), PhantomData)
    }

    #[inline]
    pub fn id(self) -> I {
        I::new((self.0 >> 1) as usize)
    }

    #[inline]
    pub fn negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The same id with the other sign.
    #[inline]
    pub fn opposite(self) -> Self {
        Self(self.0 ^ 1, PhantomData)
    }

    /// Twice the index, plus 1 if negated.
    #[inline]
    pub fn code(self) -> u32 {
        self.0
    }

    /// Whether a literal of this sign is true when its variable has this value.
    #[inline]
    pub fn holds(self, value: u8) -> bool {
        self.0 & 1 != u32::from(value)
    }
}

/// A slice that only an `I` can index.
#[derive(Debug, PartialEq)]
#[repr(transparent)]
pub(crate) struct By<I, T>(PhantomData<I>, [T]);

#[allow(unsafe_code)]
impl<I: Id, T> By<I, T> {
    #[inline]
    pub fn of(items: &[T]) -> &Self {
        // SAFETY: `Self` is a transparent wrapper of `[T]`.
        unsafe { &*(core::ptr::from_ref(items) as *const Self) }
    }

    #[inline]
    pub fn of_mut(items: &mut [T]) -> &mut Self {
        // SAFETY: as in `of`.
        unsafe { &mut *(core::ptr::from_mut(items) as *mut Self) }
    }
}

impl<I: Id, T> By<I, T> {
    #[inline]
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone + use<I, T> {
        ids(self.len())
    }

    /// Each entry with its id.
    #[inline]
    pub fn entries(&self) -> impl DoubleEndedIterator<Item = (I, &T)> + Clone {
        self.iter().enumerate().map(|(index, item)| (I::new(index), item))
    }

    #[inline]
    pub fn get(&self, id: I) -> Option<&T> {
        self.1.get(id.index())
    }

    #[inline]
    pub fn get_mut(&mut self, id: I) -> Option<&mut T> {
        self.1.get_mut(id.index())
    }
}

impl<I: Id, T> Default for &By<I, T> {
    fn default() -> Self {
        By::of(&[])
    }
}

impl<I: Id, T> Default for &mut By<I, T> {
    fn default() -> Self {
        By::of_mut(&mut [])
    }
}

impl<I, T> Deref for By<I, T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.1
    }
}

impl<I, T> DerefMut for By<I, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.1
    }
}

impl<I: Id, T> Index<I> for By<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.1[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for By<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.1[id.index()]
    }
}
