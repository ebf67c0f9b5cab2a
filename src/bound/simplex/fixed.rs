//! Fixed-point numbers for the simplex method. No result depends on them being right, so they wrap on overflow.

use core::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use crate::base::ratio::{Ratio, bits};

/// The bits after the point.
pub(super) const POINT: i32 = 40;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub(super) struct Fixed(pub i64);

impl Fixed {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self::power(0);

    /// `2^exponent`.
    pub const fn power(exponent: i32) -> Self {
        Self(1 << (POINT + exponent))
    }

    /// `value / 2^shift`.
    pub fn scaled(value: i64, shift: i32) -> Self {
        Self(if shift <= POINT { value.wrapping_shl((POINT - shift) as u32) } else { value >> (shift - POINT) })
    }

    #[inline]
    pub fn abs(self) -> Self {
        Self(self.0.wrapping_abs())
    }

    /// The low bits to drop, so that it and anything smaller fit in 31.
    #[inline]
    pub fn excess_bits(self) -> i32 {
        (bits(self.0.unsigned_abs()) - 30).max(0)
    }

    /// Without so many low bits, rounded.
    #[inline]
    pub fn narrow(self, dropped: i32) -> i32 {
        (self.0.wrapping_add(1 << dropped >> 1) >> dropped) as i32
    }

    /// Whether it is more than rounding noise.
    #[inline]
    pub fn matters(self) -> bool {
        self.abs() > Self::power(-23)
    }
}

impl Add for Fixed {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }
}

impl AddAssign for Fixed {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Fixed {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0.wrapping_sub(other.0))
    }
}

impl Neg for Fixed {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(self.0.wrapping_neg())
    }
}

impl Mul for Fixed {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self(((i128::from(self.0) * i128::from(other.0)) >> POINT) as i64)
    }
}

impl Div for Fixed {
    type Output = Self;

    /// Saturates well short of overflow.
    fn div(self, other: Self) -> Self {
        let size = Ratio::new(self.0.unsigned_abs(), other.0.unsigned_abs()).times(1 << POINT).min(1 << 60) as i64;
        Self(if (self.0 < 0) == (other.0 < 0) { size } else { -size })
    }
}
