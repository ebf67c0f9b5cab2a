//! Non-negative ratios of any magnitude, in integers: 56 significant bits and a binary exponent.
//!
//! Every operation rounds down, and ratios order as their bits do.

const MANTISSA_BITS: u32 = 56;
const MANTISSA: u64 = (1 << MANTISSA_BITS) - 1;
/// The value is `mantissa * 2^(exponent - BIAS)`.
const BIAS: i32 = 183;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub(crate) struct Ratio(pub u64);

impl Ratio {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(((BIAS + 1) as u64 - MANTISSA_BITS as u64) << MANTISSA_BITS | 1 << (MANTISSA_BITS - 1));
    pub const MAX: Self = Self(u64::MAX);

    /// `top / bottom`; `MAX` if only `bottom` is 0.
    pub fn new(top: u64, bottom: u64) -> Self {
        if top == 0 {
            return Self::ZERO;
        }
        if bottom == 0 {
            return Self::MAX;
        }
        let (up, down) = (top.leading_zeros(), bottom.leading_zeros());
        let quotient =
            if cfg!(target_pointer_width = "64") { wide_quotient } else { long_quotient }(top << up, bottom << down);
        let excess = 64 - MANTISSA_BITS - quotient.leading_zeros();
        let exponent = BIAS - 63 + excess as i32 + down as i32 - up as i32;
        Self((exponent as u64) << MANTISSA_BITS | quotient >> excess)
    }

    /// A whole number, with no division.
    pub fn whole(number: u32) -> Self {
        let up = number.leading_zeros() + MANTISSA_BITS - u32::BITS;
        if number == 0 {
            Self::ZERO
        } else {
            Self((BIAS as u64 - u64::from(up)) << MANTISSA_BITS | u64::from(number) << up)
        }
    }

    /// This ratio times `2^bits`, saturating.
    pub const fn shifted(self, bits: i32) -> Self {
        match (self.0 >> MANTISSA_BITS) as i32 + bits {
            _ if self.0 == 0 => self,
            ..0 => Self::ZERO,
            exponent @ 0..256 => Self((exponent as u64) << MANTISSA_BITS | self.0 & MANTISSA),
            _ => Self::MAX,
        }
    }

    /// This ratio times `factor`, rounded down and saturating.
    #[inline]
    pub fn times(self, factor: u64) -> u64 {
        let product = u128::from(self.0 & MANTISSA) * u128::from(factor);
        let (high, low) = ((product >> 64) as u64, product as u64);
        match BIAS - (self.0 >> MANTISSA_BITS) as i32 {
            down @ 64.. => high.unbounded_shr(down as u32 - 64),
            down @ 1.. if high >> down == 0 => high << (64 - down) | low >> down,
            up @ ..=0 if high == 0 && (low == 0 || low.leading_zeros() >= up.unsigned_abs()) => low << (-up & 63),
            _ => u64::MAX,
        }
    }

    /// This ratio times `factor`, as a ratio.
    pub fn scaled(self, factor: u64) -> Self {
        let product = u128::from(self.0 & MANTISSA) * u128::from(factor);
        if product == 0 {
            return Self::ZERO;
        }
        let excess = (u128::BITS - product.leading_zeros()).saturating_sub(MANTISSA_BITS);
        Self(self.0 & !MANTISSA | (product >> excess) as u64).shifted(excess as i32)
    }

    /// One over this ratio, roughly; `MAX` for 0.
    pub fn inverse(self) -> Self {
        Self::new(1, self.0 & MANTISSA).shifted(BIAS - (self.0 >> MANTISSA_BITS) as i32)
    }

    /// `times` for a signed factor, rounded toward zero. The product must fit.
    #[inline]
    pub fn times_signed(self, factor: i64) -> i64 {
        let size = self.times(factor.unsigned_abs()) as i64;
        if factor < 0 { -size } else { size }
    }

    /// The 32 most significant bits.
    pub fn pack(self) -> u32 {
        (self.0 >> 32) as u32
    }

    pub fn unpack(bits: u32) -> Self {
        Self(u64::from(bits) << 32)
    }
}

/// `top * 2^63 / bottom`, for two numbers whose highest bits are set.
fn wide_quotient(top: u64, bottom: u64) -> u64 {
    ((u128::from(top) << 63) / u128::from(bottom)) as u64
}

/// The same by long division, for a core that would divide 128 bits by a long routine of the compiler's.
fn long_quotient(top: u64, bottom: u64) -> u64 {
    let (mut remainder, mut carry, mut quotient) = (top, false, 0);
    for _ in 0..u64::BITS {
        quotient <<= 1;
        if carry || remainder >= bottom {
            (remainder, quotient) = (remainder.wrapping_sub(bottom), quotient | 1);
        }
        (carry, remainder) = (remainder >> 63 == 1, remainder << 1);
    }
    quotient
}

/// The greatest common divisor.
pub(crate) fn gcd(mut first: u64, mut second: u64) -> u64 {
    while first != 0 {
        (first, second) = (second % first, first);
    }
    second
}

/// The number of bits in `value`.
pub(crate) fn bits(value: u64) -> i32 {
    64 - value.leading_zeros() as i32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Random;

    #[test]
    fn products_round_down_and_stay_close() {
        let mut random = Random::new(1);
        for _ in 0..100_000 {
            let [top, bottom, factor] = [0; 3].map(|_| (random.next() >> random.below(64)).max(1));
            let exact = (u128::from(top) * u128::from(factor) / u128::from(bottom)).min(u64::MAX.into()) as u64;
            let product = Ratio::new(top, bottom).times(factor);
            assert!(product <= exact && exact - product <= 1 + (exact >> 54), "{top}/{bottom} * {factor}");
        }
    }

    #[test]
    fn every_way_to_make_a_ratio_agrees() {
        let mut random = Random::new(2);
        for _ in 0..100_000 {
            let [top, bottom] = [0; 2].map(|_| random.next() << random.below(64) >> random.below(64) | 1 << 63);
            assert_eq!(long_quotient(top, bottom), wide_quotient(top, bottom), "{top}/{bottom}");
            assert_eq!(Ratio::whole(top as u32), Ratio::new((top as u32).into(), 1));
        }
    }

    #[test]
    fn order_follows_value() {
        let rising = [(0, 5), (1, u64::MAX), (1, 3), (1, 2), (2, 3), (7, 7), (3, 2), (u64::MAX, 1), (1, 0)];
        assert!(rising.map(|(top, bottom)| Ratio::new(top, bottom)).is_sorted_by(|a, b| a < b));
        assert_eq!(Ratio::new(7, 7), Ratio::ONE);
        assert_eq!((Ratio::new(3, 8).scaled(20), Ratio::new(1, 8).inverse()), (Ratio::new(15, 2), Ratio::new(8, 1)));
        assert_eq!(Ratio::new(3, 2).shifted(4), Ratio::new(24, 1));
    }
}
