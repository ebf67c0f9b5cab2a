//! Moves items within a slice.

use core::ops::Range;

/// `copy_within`, but the places that the items leave may hold any of the others. On bare metal it is a plain loop, which
/// spares the firmware the 700 bytes of a general `memmove`.
#[inline]
pub(crate) fn move_within<T: Copy>(items: &mut [T], source: Range<usize>, start: usize) {
    if cfg!(target_os = "none") { move_one_by_one(items, source, start) } else { items.copy_within(source, start) }
}

fn move_one_by_one<T: Copy>(items: &mut [T], source: Range<usize>, start: usize) {
    let count = source.len();
    for moved in 0..count {
        // Where the places overlap, each item must move before another takes its place.
        let offset = if start <= source.start { moved } else { count - 1 - moved };
        // A copy between two places of one slice would be a `memmove` again.
        let (low, high) = items.split_at_mut(start.max(source.start) + offset);
        if let Some(lower) = low.get_mut(start.min(source.start) + offset) {
            core::mem::swap(lower, &mut high[0]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::move_one_by_one;

    #[test]
    fn moving_one_by_one_is_copying_within() {
        for (first, count, start) in (0..125).map(|case| (case % 5, case / 5 % 5, case / 25)) {
            let mut moved = [0, 1, 2, 3, 4, 5, 6, 7];
            let mut copied = moved;
            move_one_by_one(&mut moved, first..first + count, start);
            copied.copy_within(first..first + count, start);
            assert_eq!(moved[start..][..count], copied[start..][..count]);
            let untouched = |at: &usize| ![first, start].iter().any(|&from| (from..from + count).contains(at));
            assert!((0..moved.len()).filter(untouched).all(|at| moved[at] == at));
        }
    }
}
