//! Passes over a whole array that take no branch for each entry, so that the compiler makes vector code of them.

use crate::base::ids::MAX_COUNT;
use crate::base::vector::vectorized;

/// The position of the first entry that passes a test. It is fast when there is none.
#[inline]
pub(super) fn find<T: Copy>(entries: &[T], test: impl Fn(T) -> bool) -> Option<usize> {
    let is_there = entries.iter().fold(false, |is_there, &entry| is_there | test(entry));
    if is_there { entries.iter().position(|&entry| test(entry)) } else { None }
}

/// The sum of one of a problem's arrays, or `u64::MAX` if it is greater.
pub(super) fn saturating_sum(numbers: &[u64]) -> u64 {
    // The high and the low halves are added apart, and so few of them cannot overflow.
    debug_assert!(numbers.len() <= MAX_COUNT);
    let (mut high, mut low) = (0, 0);
    vectorized(
        #[inline(always)]
        || {
            for &number in numbers {
                high += number >> u32::BITS;
                low += u64::from(number as u32);
            }
        },
    );
    u32::try_from(high).map_or(u64::MAX, |high| low.saturating_add(u64::from(high) << u32::BITS))
}

#[cfg(test)]
mod tests {
    use super::saturating_sum;

    #[test]
    fn a_sum_by_halves_is_the_plain_one() {
        let edges = [0, 1, (1 << 32) - 1, 1 << 32, (1 << 63) - 1, 1 << 63, u64::MAX - (1 << 32), u64::MAX];
        for first in edges {
            for second in edges {
                for third in edges {
                    let plain = first.saturating_add(second).saturating_add(third);
                    assert_eq!(saturating_sum(&[first, second, third]), plain);
                }
            }
        }
    }
}
