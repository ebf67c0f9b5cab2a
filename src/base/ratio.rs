//! Non-negative ratios of any magnitude: a floating-point format in integer arithmetic, the same on every platform.
//!
//! A ratio is `mantissa * 2^(exponent - BIAS)`, with an 8-bit exponent above a 56-bit mantissa. It is always
//! *normalised*: either the mantissa's highest bit is set, or the whole word is 0. So ratios order as their bits do, and
//! a large exponent always means a large value. Every operation rounds down.

const MANTISSA_BITS: u32 = 56;
const MANTISSA_MASK: u64 = (1 << MANTISSA_BITS) - 1;
/// The highest bit of a mantissa.
const LEADING_BIT: u64 = 1 << (MANTISSA_BITS - 1);
const BIAS: i32 = 183;

/// The word is private, so that no other module can make a ratio that is not normalised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub(crate) struct Ratio(u64);

impl Ratio {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self::from_parts(BIAS + 1 - MANTISSA_BITS as i32, LEADING_BIT);
    pub const MAX: Self = Self(u64::MAX);

    #[inline(always)]
    const fn from_parts(exponent: i32, mantissa: u64) -> Self {
        debug_assert!(0 <= exponent && exponent < 256);
        debug_assert!(mantissa >> (MANTISSA_BITS - 1) == 1, "a ratio must be normalised");
        Self((exponent as u64) << MANTISSA_BITS | mantissa)
    }

    #[inline(always)]
    const fn exponent(self) -> i32 {
        (self.0 >> MANTISSA_BITS) as i32
    }

    #[inline(always)]
    const fn mantissa(self) -> u64 {
        self.0 & MANTISSA_MASK
    }

    /// `numerator / denominator`; `MAX` if only the denominator is 0.
    pub fn new(numerator: u64, denominator: u64) -> Self {
        if numerator == 0 {
            return Self::ZERO;
        }
        if denominator == 0 {
            return Self::MAX;
        }
        let numerator_shift = numerator.leading_zeros();
        let denominator_shift = denominator.leading_zeros();
        let divide = if cfg!(target_pointer_width = "64") { wide_quotient } else { long_quotient };
        let quotient = divide(numerator << numerator_shift, denominator << denominator_shift);
        let excess_bits = u64::BITS - MANTISSA_BITS - quotient.leading_zeros();
        let exponent = BIAS - 63 + excess_bits as i32 + denominator_shift as i32 - numerator_shift as i32;
        Self::from_parts(exponent, quotient >> excess_bits)
    }

    /// A whole number, with no division.
    pub fn whole(number: u32) -> Self {
        if number == 0 {
            return Self::ZERO;
        }
        let shift = number.leading_zeros() + MANTISSA_BITS - u32::BITS;
        Self::from_parts(BIAS - shift as i32, u64::from(number) << shift)
    }

    /// This ratio times `2^bits`, saturating.
    pub const fn shifted(self, bits: i32) -> Self {
        if self.0 == 0 {
            return self;
        }
        match self.exponent() + bits {
            ..0 => Self::ZERO,
            exponent @ 0..256 => Self::from_parts(exponent, self.mantissa()),
            _ => Self::MAX,
        }
    }

    /// This ratio times `factor`, rounded down and saturating.
    #[inline]
    pub fn times(self, factor: u64) -> u64 {
        // The product is shifted in two halves, because a 128-bit shift is a long routine on a small core.
        let product = u128::from(self.mantissa()) * u128::from(factor);
        let high = (product >> 64) as u64;
        let low = product as u64;
        match BIAS - self.exponent() {
            right @ 64.. => high.unbounded_shr(right as u32 - 64),
            right @ 1.. if high >> right == 0 => high << (64 - right) | low >> right,
            // A negative shift to the right is one to the left, which must lose no bit.
            right @ ..=0 if high == 0 && (low == 0 || low.leading_zeros() >= right.unsigned_abs()) => {
                low << (-right & 63)
            }
            _ => u64::MAX,
        }
    }

    /// This ratio times `factor`, as a ratio.
    pub fn scaled(self, factor: u64) -> Self {
        let product = u128::from(self.mantissa()) * u128::from(factor);
        if product == 0 {
            return Self::ZERO;
        }
        let excess_bits = u128::BITS - product.leading_zeros() - MANTISSA_BITS;
        Self::from_parts(self.exponent(), (product >> excess_bits) as u64).shifted(excess_bits as i32)
    }

    /// One over this ratio, roughly; `MAX` for 0.
    pub fn inverse(self) -> Self {
        Self::new(1, self.mantissa()).shifted(BIAS - self.exponent())
    }

    /// `times` for a signed factor, rounded toward zero. The product must fit.
    #[inline]
    pub fn times_signed(self, factor: i64) -> i64 {
        let size = self.times(factor.unsigned_abs()) as i64;
        if factor < 0 { -size } else { size }
    }

    /// A number that orders as the ratio does.
    #[inline(always)]
    pub fn sort_key(self) -> u64 {
        self.0
    }

    /// The exponent and the 24 highest bits of the mantissa: the form in which a multiplier is stored.
    pub fn pack(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// The ratio that a stored word stands for. The word may come from the caller, so it may have any bits.
    pub fn unpack(word: u32) -> Self {
        let exponent = (word >> 24) as i32;
        let mantissa = word & 0x00ff_ffff;
        let shift = mantissa.leading_zeros() as i32 - 8;
        if mantissa == 0 || exponent < shift {
            return Self::ZERO;
        }
        Self::from_parts(exponent - shift, u64::from(mantissa << shift) << 32)
    }
}

/// `numerator * 2^63 / denominator`, for two numbers whose highest bits are set.
fn wide_quotient(numerator: u64, denominator: u64) -> u64 {
    ((u128::from(numerator) << 63) / u128::from(denominator)) as u64
}

/// The same by long division, for a core that would divide 128 bits by a long routine of the compiler's.
fn long_quotient(numerator: u64, denominator: u64) -> u64 {
    let mut quotient = 0;
    let mut remainder = numerator;
    // The 65th bit of the remainder.
    let mut carry = false;
    for _ in 0..u64::BITS {
        quotient <<= 1;
        if carry || remainder >= denominator {
            remainder = remainder.wrapping_sub(denominator);
            quotient |= 1;
        }
        carry = remainder >> 63 == 1;
        remainder <<= 1;
    }
    quotient
}

/// The greatest common divisor, by Euclid's algorithm.
pub(crate) fn gcd(mut first: u64, mut second: u64) -> u64 {
    while first != 0 {
        (first, second) = (second % first, first);
    }
    second
}

/// The greatest common divisor of some numbers; 0 if they are all 0.
#[inline]
pub(crate) fn common_divisor(numbers: impl Iterator<Item = u64>) -> u64 {
    let mut divisor = 0;
    for number in numbers {
        divisor = gcd(divisor, number);
        if divisor == 1 {
            break;
        }
    }
    divisor
}

/// The number of bits that `value` takes, without leading zeros.
#[cfg_attr(target_os = "none", inline(never))] // The smallest cores count zeros by two calls.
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
    fn every_stored_word_unpacks_to_its_value_normalised() {
        let mut random = Random::new(3);
        for exponent in 0..256 {
            for length in 0..=24 {
                let top_bit = (1u32 << length) >> 1;
                for low_bits in [0, u32::MAX, random.next() as u32] {
                    let mantissa = top_bit | low_bits & top_bit.saturating_sub(1);
                    let ratio = Ratio::unpack(exponent << 24 | mantissa);
                    assert!(ratio == Ratio::ZERO || ratio.0 & LEADING_BIT != 0, "{exponent} {mantissa}");
                    assert_eq!(ratio, Ratio::whole(mantissa).shifted(exponent as i32 + 32 - BIAS));
                    assert_eq!(Ratio::unpack(ratio.pack()), ratio);
                }
            }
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
