//! Rough logarithms, which multiply and divide with small integers. Between two powers of two they are linear.

use crate::base::ratio::Ratio;

/// The parts of an octave that a [`logarithm`] counts, as bits.
pub(crate) const OCTAVE_BITS: u32 = 8;

/// Roughly 256 times the binary logarithm. That of 0 is 0.
pub(crate) fn logarithm(number: u64) -> i32 {
    // It shifts by hand, since the smallest cores have no instruction that counts leading zeros.
    let mut octaves = 0;
    let mut number = number;
    while number >> u32::BITS != 0 {
        number >>= 8;
        octaves += 8;
    }
    let mut leading = (number as u32).max(1);
    octaves += 31;
    while leading >> 24 == 0 {
        leading <<= 8;
        octaves -= 8;
    }
    while leading >> 31 == 0 {
        leading <<= 1;
        octaves -= 1;
    }
    (octaves << OCTAVE_BITS) + i32::from((leading >> (31 - OCTAVE_BITS)) as u8)
}

/// The number that has a [`logarithm`].
pub(crate) fn power(logarithm: i32) -> Ratio {
    let mantissa = (1 << OCTAVE_BITS) + u32::from(logarithm as u8);
    Ratio::whole(mantissa).shifted((logarithm >> OCTAVE_BITS) - OCTAVE_BITS as i32)
}

#[cfg(test)]
mod tests {
    use super::{logarithm, power};

    #[test]
    fn a_power_is_within_a_256th_below_the_number() {
        for number in (0..64).flat_map(|shift| [1 << shift, u64::MAX >> shift, (0xb5f3 << 48 >> shift) | 1]) {
            let rough = power(logarithm(number)).times(1);
            assert!(rough <= number && number - rough <= number / 256, "{rough} for {number}");
        }
    }
}
