//! Chances in fixed point.
//!
//! An offer's *hazard* is `-log2(1 - p)`: how often it halves the chance that its element is missed. Hazards add up where
//! chances would multiply, so what a selection earns depends on a sum of integers, in any order. `docs/theory.md` bounds
//! the rounding.

use crate::base::ids::MAX_TOTAL;
use crate::base::ratio::bits;

/// The probability of an offer that never misses. Probabilities are in billionths.
pub const CERTAIN: u32 = 1_000_000_000;

/// A hazard has this many bits after the point, and keeps this many leading ones. With the rest at 0, a row's hazards have
/// a common divisor, and the DP's counter can hold their sum.
const HAZARD_BITS: u32 = 30;
const LEADING_BITS: i32 = 24;
/// The hazard that halves the chance of a miss.
pub(crate) const HALVING: u64 = 1 << HAZARD_BITS;
/// From this hazard on, nothing is missed. Only a certain offer reaches it alone.
pub(crate) const CERTAIN_HAZARD: u64 = 32 * HALVING;

/// A chance of a miss has this many bits after the point.
pub(crate) const MISS_BITS: u32 = 62;
const ONE: u64 = 1 << MISS_BITS;
/// The natural logarithm of 2, in the same fixed point.
const LN_2: u64 = 0x2c5c_85fd_f473_de6b;
/// `miss` looks up so many bits after a hazard's point, and takes so many terms of a series for the rest. That leaves a
/// relative error below 2^-39.
const TABLE_BITS: u32 = 6;
const SERIES_TERMS: u64 = 4;

/// The chance of a miss at each multiple of `2^-TABLE_BITS` below one halving.
static MISSES: [u64; 1 << TABLE_BITS] = {
    /// Enough for every bit.
    const ALL_TERMS: u64 = 20;
    let mut table = [0; 1 << TABLE_BITS];
    let mut index = 0;
    while index < table.len() {
        table[index] = miss_by_series((index as u64) << (HAZARD_BITS - TABLE_BITS), ALL_TERMS);
        index += 1;
    }
    table
};

/// A number times a chance, rounded down.
#[inline]
const fn times(number: u64, chance: u64) -> u64 {
    ((number as u128 * chance as u128) >> MISS_BITS) as u64
}

/// Taylor's series of `2^-hazard` by Horner's rule, for a hazard below one halving.
#[inline]
const fn miss_by_series(hazard: u64, mut terms: u64) -> u64 {
    let exponent = times(hazard << (MISS_BITS - HAZARD_BITS), LN_2);
    let mut sum = ONE;
    while terms > 0 {
        sum = ONE - times(sum, exponent / terms);
        terms -= 1;
    }
    sum
}

/// The hazard of a probability.
pub(crate) fn hazard(probability: u32) -> u64 {
    if probability >= CERTAIN {
        return CERTAIN_HAZARD;
    }
    let missed = CERTAIN - probability;
    let halvings = (CERTAIN / missed).ilog2();
    // What is left of `1 / (1 - p)` lies from 1 to 2. Squaring it doubles its logarithm, which gives the next bit of that.
    let mut rest = ((u128::from(CERTAIN) << (MISS_BITS - halvings)) / u128::from(missed)) as u64;
    let mut doubled = u64::from(halvings);
    for _ in 0..=HAZARD_BITS {
        rest = times(rest, rest);
        let bit = rest >> (MISS_BITS + 1);
        rest >>= bit;
        doubled = 2 * doubled + bit;
    }
    let dropped = (bits(doubled) - LEADING_BITS).max(1);
    let rounded = (doubled + (1 << (dropped - 1))) >> dropped;
    rounded << (dropped - 1)
}

/// The chance of a miss under a total hazard. It never rises with the hazard, since one unit of that changes it by far more
/// than its error.
#[inline]
pub(crate) fn miss(hazard: u64) -> u64 {
    const REST_BITS: u32 = HAZARD_BITS - TABLE_BITS;
    if hazard >= CERTAIN_HAZARD {
        return 0;
    }
    let from_table = MISSES[(hazard % HALVING) as usize >> REST_BITS];
    times(from_table, miss_by_series(hazard % (1 << REST_BITS), SERIES_TERMS)) >> (hazard / HALVING)
}

/// How fast the chance of a miss falls at a total hazard, for each halving.
pub(crate) fn miss_slope(hazard: u64) -> u64 {
    times(miss(hazard), LN_2)
}

/// What an element of this weight earns under a total hazard, to the nearest whole number.
#[inline]
pub(crate) fn detected(weight: u64, hazard: u64) -> u64 {
    let lost_twice = times(2 * weight, miss(hazard));
    weight - lost_twice.div_ceil(2)
}

/// What an element of this weight earns from chosen sets that detect it with these probabilities, exactly as a solve counts it.
///
/// That is the weight times the chance `P` of a detection, give or take a half, `2^-24` of the weight times `P`, and `2^-31` of
/// the weight for each probability and once more. A weight above [`MAX_TOTAL`] counts as that.
pub fn detected_weight(weight: u64, probabilities: impl IntoIterator<Item = u32>) -> u64 {
    detected(weight.min(MAX_TOTAL), probabilities.into_iter().map(hazard).fold(0, u64::saturating_add))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeds;

    #[test]
    fn a_miss_is_within_its_error_and_never_rises() {
        for mut random in seeds(100_000) {
            // Half of the hazards lie just before an entry of the table.
            let any = random.next() % CERTAIN_HAZARD;
            let hazard = if random.below(2) == 0 { any } else { any | ((HALVING >> TABLE_BITS) - 1) };
            let exact = (-(hazard as f64) / HALVING as f64).exp2() * ONE as f64;
            assert!((miss(hazard) as f64 - exact).abs() <= exact / (1u64 << 39) as f64 + 2.0, "{hazard}");
            assert!(miss(hazard + 1) <= miss(hazard), "{hazard}");
        }
    }

    #[test]
    fn what_is_detected_is_within_the_stated_error() {
        for mut random in seeds(50_000) {
            let weight = random.next() >> (3 + random.below(61));
            let mut draw = |_| {
                let small = random.below(CERTAIN as usize + 1) as u32 >> random.below(31);
                if random.below(4) == 0 { CERTAIN - small } else { small }
            };
            let probabilities: Vec<u32> = (0..1 + weight % 9).map(&mut draw).collect();
            let logarithms = probabilities.iter().map(|&p| (-f64::from(p) / f64::from(CERTAIN)).ln_1p());
            let chance = -logarithms.sum::<f64>().exp_m1();
            let share = chance / f64::from(1 << 24) + (probabilities.len() + 1) as f64 / f64::from(1u32 << 31);
            let earned = detected_weight(weight, probabilities.iter().copied());
            let error = (earned as f64 - weight as f64 * chance).abs();
            assert!(error <= 0.5 + weight as f64 * share, "{weight} at {probabilities:?}");
        }
    }
}
