//! Bounds what further sets can add to a selection, from each one's gain alone.
//!
//! Coverage is submodular, so sets together add no more than the sum of their gains. And for any rate `r ≥ 0`, sets of total
//! size `s` gain at most `r·s` plus the *surplus*: the sum, over all sets, of what each gains beyond `r` times its size. That
//! holds for any rate, and is tightest at the rate of the set that a fractional knapsack would split.

use super::selection::Selection;
use crate::base::arena::{Arena, Full};
use crate::base::heap::Ranked;
use crate::base::ids::{By, MAX_TOTAL, SetId};
use crate::base::lists::Stack;
use crate::base::ratio::Ratio;

/// No sets gain more that fit what the required ones of a selection leave of a budget and the count.
pub(super) fn most_gain(
    gains: &By<SetId, u64>,
    budget: u64,
    selection: &Selection,
    arena: &mut Arena,
) -> Result<u64, Full> {
    let by_cost = Knapsack { gains, size: |set| selection.problem.set_cost(set) };
    let mut most = by_cost.most_gain(budget.saturating_sub(selection.required_cost()), arena)?;
    if selection.most_members() < gains.len() as u64 {
        most = most.min(Knapsack { gains, size: |_| 1 }.most_gain(selection.most_members(), arena)?);
    }
    Ok(most)
}

/// A bound on minus the cost of a selection's required sets, and others that gain what is `needed`.
pub(super) fn most_saving(
    gains: &By<SetId, u64>,
    needed: u64,
    selection: &Selection,
    arena: &mut Arena,
) -> Result<i64, Full> {
    let least_cost = Knapsack { gains, size: |set| selection.problem.set_cost(set) }.least_size(needed, arena)?;
    Ok(-(selection.required_cost().saturating_add(least_cost).min(MAX_TOTAL) as i64))
}

/// A fractional knapsack over the sets. A size is a cost, or 1 under a count.
struct Knapsack<'k, Size> {
    gains: &'k By<SetId, u64>,
    size: Size,
}

impl<Size: Fn(SetId) -> u64> Knapsack<'_, Size> {
    /// No sets that fit the capacity gain more.
    fn most_gain(&self, capacity: u64, arena: &mut Arena) -> Result<u64, Full> {
        let do_all_fit = self.gains.ids().map(&self.size).sum::<u64>() <= capacity;
        let split = if do_all_fit { None } else { self.split(|_, size| size > capacity, arena)? };
        let Some(split) = split else {
            return Ok(self.gains.iter().fold(0, |sum, &gain| sum.saturating_add(gain)));
        };
        let (gain, size) = self.gain_and_size(split);
        let most = self.scaled_surplus(split).checked_add(gain * u128::from(capacity));
        Ok(most.and_then(|most| u64::try_from(most / size).ok()).unwrap_or(u64::MAX))
    }

    /// No smaller sets gain what is `needed`.
    fn least_size(&self, needed: u64, arena: &mut Arena) -> Result<u64, Full> {
        let Some(split) = self.split(|gain, _| gain >= needed, arena)? else { return Ok(0) };
        let (gain, size) = self.gain_and_size(split);
        let beyond_surplus = (u128::from(needed) * size).saturating_sub(self.scaled_surplus(split));
        Ok(u64::try_from(beyond_surplus.div_ceil(gain)).unwrap_or(u64::MAX))
    }

    /// Of the sets that gain anything, by falling rate, the one at which their gain and size are enough. It is found by
    /// bisecting the rates, which is far quicker than sorting them.
    fn split(&self, is_enough: impl Fn(u64, u64) -> bool, arena: &mut Arena) -> Result<Option<SetId>, Full> {
        let mut undecided = Stack::new(self.gains.len(), &mut arena.scope())?;
        for (set, &gain) in self.gains.entries().filter(|&(_, &gain)| gain > 0) {
            undecided.push(Ranked::new(Ratio::new(gain, (self.size)(set)), set));
        }
        // The gain and the size of the sets that are known to come before it.
        let mut before = (0u64, 0);
        while let Some((&lowest, &highest)) = undecided.iter().min().zip(undecided.iter().max()) {
            let middle = lowest.midway_to(highest);
            let upper_half = undecided.iter().filter(|&&ranked| ranked >= middle).map(|ranked| ranked.id());
            let with_upper_half = upper_half
                .fold(before, |(gain, size), set| (gain.saturating_add(self.gains[set]), size + (self.size)(set)));
            if !is_enough(with_upper_half.0, with_upper_half.1) {
                before = with_upper_half;
                undecided.retain(|ranked| ranked < middle);
            } else if lowest == highest {
                return Ok(Some(lowest.id()));
            } else {
                undecided.retain(|ranked| ranked >= middle);
            }
        }
        Ok(None)
    }

    fn gain_and_size(&self, set: SetId) -> (u128, u128) {
        (self.gains[set].into(), (self.size)(set).into())
    }

    /// The surplus at the rate of the set `split`, times that set's size. It saturates.
    fn scaled_surplus(&self, split: SetId) -> u128 {
        let (split_gain, split_size) = self.gain_and_size(split);
        let surplus = |(gain, size): (u128, u128)| (gain * split_size).saturating_sub(size * split_gain);
        self.gains.ids().map(|set| surplus(self.gain_and_size(set))).fold(0, u128::saturating_add)
    }
}

#[cfg(test)]
mod tests {
    use core::mem::MaybeUninit;

    use super::*;
    use crate::base::random::Random;

    #[test]
    fn no_subset_beats_either_bound_and_each_is_within_one_set() {
        const SETS: usize = 8;
        let (random, block) = (&mut Random::new(1), &mut [MaybeUninit::uninit(); 256]);
        let arena = &mut Arena::new(block).unwrap();
        for _ in 0..3000 {
            let bits = [2, 6, 30, 57][random.below(4)];
            let [gains, sizes] = [0; 2].map(|_| [0; SETS].map(|_| random.next() >> (64 - bits)));
            let sum = |of: &[u64], subset: u32| (0..SETS).map(|at| of[at] * u64::from(subset >> at & 1)).sum::<u64>();
            let subsets = (0..1 << SETS).map(|subset| (sum(&gains, subset), sum(&sizes, subset)));
            let knapsack = Knapsack { gains: By::of(&gains), size: |set: SetId| sizes[set.index()] };
            let (needed, capacity) = subsets.clone().nth(random.below(1 << SETS)).unwrap();

            let most = subsets.clone().filter(|&(_, size)| size <= capacity).map(|(gain, _)| gain).max().unwrap();
            assert!((most..=most + (1 << bits)).contains(&knapsack.most_gain(capacity, arena).unwrap()));
            let least = subsets.filter(|&(gain, _)| gain >= needed).map(|(_, size)| size).min().unwrap();
            assert!((least.saturating_sub(1 << bits)..=least).contains(&knapsack.least_size(needed, arena).unwrap()));
        }
    }
}
