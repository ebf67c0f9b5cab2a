//! What a build may leave out, so that firmware pays nothing for a kind of rule that it does not ask for.

/// Whether this build takes rewards that saturate.
pub(crate) const SATURATION: bool = cfg!(feature = "saturation");

/// An `Option` with `ROOM` for one value or for none. With none it has no size and is always empty, so the code that would
/// read it is checked in every build, and linked only where it is of use. Read it by a pattern: a build for size does not
/// inline the methods of `Option` that take a closure, and would link that.
pub(crate) struct Optional<T, const ROOM: usize>([Option<T>; ROOM]);

/// What only rewards that saturate need.
pub(crate) type IfSaturation<T> = Optional<T, { SATURATION as usize }>;

impl<T, const ROOM: usize> Optional<T, ROOM> {
    pub const NONE: Self = Self([const { None }; ROOM]);

    /// Holds a value, if there is room.
    #[inline(always)]
    pub fn new(mut value: Option<T>) -> Self {
        Self(core::array::from_fn(|_| value.take()))
    }

    /// Holds what `make` returns, if that `is_wanted`.
    #[inline(always)]
    pub fn make_if<E>(is_wanted: bool, make: impl FnOnce() -> Result<T, E>) -> Result<Self, E> {
        Ok(if ROOM > 0 && is_wanted { Self::new(Some(make()?)) } else { Self::NONE })
    }

    #[inline(always)]
    pub fn get(&self) -> Option<&T> {
        self.0.first()?.as_ref()
    }

    #[inline(always)]
    pub fn get_mut(&mut self) -> Option<&mut T> {
        self.0.first_mut()?.as_mut()
    }

    /// Changes the value, if there is one.
    #[inline(always)]
    pub fn update(&mut self, change: impl FnOnce(&mut T)) {
        if let Some(value) = self.get_mut() {
            change(value);
        }
    }
}
