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
        let quotient = divide(top << up, bottom << down | 1 << 63);
        let excess = 64 - MANTISSA_BITS - quotient.leading_zeros();
        let exponent = BIAS - 63 + excess as i32 + down as i32 - up as i32;
        Self((exponent as u64) << MANTISSA_BITS | quotient >> excess)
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

/// `top * 2^63 / bottom`, where both have their highest bit set.
fn divide(top: u64, bottom: u64) -> u64 {
    if cfg!(target_pointer_width = "64") {
        ((u128::from(top) << 63) / u128::from(bottom)) as u64
    } else {
        divide_bitwise(top, bottom)
    }
}

/// The same in far less code, for processors on which the compiler's routine also goes bit by bit.
fn divide_bitwise(mut rest: u64, bottom: u64) -> u64 {
    let (mut quotient, mut carry) = (0, false);
    for _ in 0..64 {
        let fits = carry || rest >= bottom;
        rest = if fits { rest.wrapping_sub(bottom) } else { rest };
        (quotient, carry, rest) = (quotient << 1 | u64::from(fits), rest >> 63 == 1, rest << 1);
    }
    quotient
}

/// The square root, rounded down. Unlike `u64::isqrt` it takes no table.
#[inline(never)]
pub(crate) fn root(value: u64) -> u64 {
    let mut root = 0u32;
    for bit in (0..32).rev() {
        let tried = u64::from(root | 1 << bit);
        root |= u32::from(tried * tried <= value) << bit;
    }
    root.into()
}

/// The sum, saturating.
#[cfg_attr(target_os = "none", inline(never))]
pub(crate) fn plus(first: i64, second: i64) -> i64 {
    first.saturating_add(second)
}

/// The product of two numbers that are not negative, saturating.
#[inline(never)]
pub(crate) fn product(first: i64, second: i64) -> i64 {
    (first as u64).saturating_mul(second as u64).min(i64::MAX as u64) as i64
}

/// The number of bits in `value`.
pub(crate) fn bits(value: u64) -> i32 {
    64 - value.leading_zeros() as i32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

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
    fn the_small_routines_match_the_standard_ones() {
        let mut random = Random::new(2);
        let mut draw = || [random.next(), random.next() >> random.below(64), 0, u64::MAX][random.below(4)];
        for _ in 0..100_000 {
            let (top, bottom, value) = (draw() | 1 << 63, draw() | 1 << 63, draw());
            assert_eq!(u128::from(divide_bitwise(top, bottom)), (u128::from(top) << 63) / u128::from(bottom));
            assert_eq!(root(value), value.isqrt());
        }
    }

    #[test]
    fn order_follows_value() {
        let rising = [(0, 5), (1, u64::MAX), (1, 3), (1, 2), (2, 3), (7, 7), (3, 2), (u64::MAX, 1), (1, 0)];
        assert!(rising.map(|(top, bottom)| Ratio::new(top, bottom)).is_sorted_by(|a, b| a < b));
        assert_eq!(Ratio::new(7, 7), Ratio::ONE);
        assert_eq!(Ratio::new(3, 2).shifted(4), Ratio::new(24, 1));
    }
}
