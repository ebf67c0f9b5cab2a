//! Rewards that saturate: a map to thin, and the solver at deadlines against the lazy greedy that a user would write.

use std::collections::BinaryHeap;
use std::time::Duration;

use anyhow::{Context, Result};
use maxcover::{CERTAIN, ElementId, Options, Problem, SetId, score};

use crate::common::{self, Element, Instance, Rng, Set};
use crate::measure::{Bench, duration, header, row};

const LANDMARKS_PER_KEYFRAME: usize = 100;
/// What a keyframe earns for each landmark up to its quota.
const CREDIT: u64 = 500;
/// A track spans at least so many keyframes, goes on to the next with this chance, and is seen in each with that one.
const SHORTEST_TRACK: usize = 3;
const TRACK_PERCENT: u64 = 84;
const SEEN_PERCENT: u64 = 80;
/// The landmarks that may be kept, for each thousand of all the quotas. They are too few to fill those.
const KEPT_PER_THOUSAND: u64 = 45;
/// A planner's deadline.
const DEADLINE: Duration = Duration::from_millis(100);

/// A map of visual SLAM. A landmark is worth the number of keyframes that see it, and a keyframe earns credit up to a quota.
pub fn map(landmarks: usize, quota: u32, seed: u64) -> Instance {
    let (rng, keyframes) = (&mut Rng::new(seed), landmarks.div_ceil(LANDMARKS_PER_KEYFRAME));
    let mut landmark = |_| {
        let first = rng.below(keyframes);
        let length = SHORTEST_TRACK + (0..).take_while(|_| rng.percent(TRACK_PERCENT)).count();
        let seen: Vec<usize> = (first..keyframes.min(first + length)).filter(|_| rng.percent(SEEN_PERCENT)).collect();
        Set { weight: seen.len() as u64, ..Set::covering(1, seen) }
    };
    Instance {
        max_selected: keyframes as u64 * u64::from(quota) * KEPT_PER_THOUSAND / 1000,
        sets: (0..landmarks).map(&mut landmark).collect(),
        elements: vec![Element::new(0); keyframes],
        returns: vec![vec![(quota, CREDIT)]; keyframes],
        ..Instance::default()
    }
}

/// What the sets that greedy has taken leave of each element.
struct Left<'p> {
    problem: &'p Problem<'p>,
    /// The amount that it has, and what one more unit would earn; or its weight times its chance of being missed.
    amounts: Vec<u64>,
    worths: Vec<f64>,
}

impl Left<'_> {
    fn next_unit(&self, element: ElementId) -> f64 {
        let mut amount = self.amounts[element.index()];
        let is_open = |&(units, _): &(u32, u64)| amount.checked_sub(units.into()).map(|rest| amount = rest).is_none();
        self.problem.returns(element).find(is_open).map_or(0.0, |(_, weight)| weight as f64)
    }

    /// An amount above 1 counts as if it stayed within one step.
    fn gain(&self, set: SetId) -> f64 {
        let (parts, own) = (self.problem.parts(), self.problem.net_weight(set) as f64);
        let offers = parts.offer_starts[set.index()] as usize..parts.offer_starts[set.index() + 1] as usize;
        let gain = |at: usize| {
            let chance =
                parts.offer_probabilities.get(at).map_or(1.0, |&chance| f64::from(chance) / f64::from(CERTAIN));
            let amount = parts.offer_amounts.get(at).map_or(1.0, |&amount| amount.into());
            chance * amount * self.worths[parts.offer_elements[at].index()]
        };
        own + offers.map(gain).sum::<f64>()
    }

    fn take(&mut self, set: SetId) {
        for offer in self.problem.offers(set) {
            let at = offer.element.index();
            self.amounts[at] += u64::from(offer.amount);
            self.worths[at] = match self.problem.returns(offer.element).len() {
                0 => self.worths[at] * (1.0 - f64::from(self.problem.probability(offer.index)) / f64::from(CERTAIN)),
                _ => self.next_unit(offer.element),
            };
        }
    }
}

/// Lazy greedy (Minoux, 1978) on the problem's own arrays, under its budget and its count.
fn greedy(problem: &Problem) -> Vec<SetId> {
    let elements = (0..problem.element_count() as u32).map(ElementId);
    let first_unit = |element| problem.returns(element).next().map_or(problem.element_weight(element), |step| step.1);
    let worths = elements.map(|element| first_unit(element) as f64).collect();
    let mut left = Left { problem, amounts: vec![0; problem.element_count()], worths };
    // Positive floats sort as their bits do.
    let density = |left: &Left, set| (left.gain(set).max(0.0) / (problem.set_cost(set) as f64).max(0.5)).to_bits();
    let mut queue: BinaryHeap<_> = problem.sets().map(|set| (density(&left, set), set)).collect();
    let (mut selected, mut money) = (vec![], problem.parts().budget);
    while let Some((promised, set)) = queue.pop().filter(|_| (selected.len() as u64) < problem.parts().max_selected) {
        let now = density(&left, set);
        if now == 0 || problem.set_cost(set) > money {
            continue;
        }
        if now < promised {
            queue.push((now, set));
        } else {
            left.take(set);
            money -= problem.set_cost(set);
            selected.push(set);
        }
    }
    selected
}

/// The value that greedy reaches, or `None` if it breaks a side rule.
pub fn greedy_value(instance: &Instance) -> Option<i64> {
    let arrays = instance.arrays();
    let problem = arrays.problem();
    let workspace = &mut common::workspace(score::min_workspace(&problem.counts()));
    let score = score::score(&problem, &greedy(&problem), None, workspace).ok()?;
    score.broken.is_none().then_some(score.net_value)
}

pub fn run(bench: &Bench, problems: impl Iterator<Item = Result<(String, Instance)>>) -> Result<()> {
    header("problem | lazy greedy | in | in twice that | returned after | in 100 ms | at the limit | after | gap");
    for problem in problems {
        let (name, instance) = problem?;
        let arrays = instance.arrays();
        let problem = arrays.problem();
        let seconds = bench.time(|| {
            std::hint::black_box(greedy(&problem));
            Ok(())
        })?;
        let value = greedy_value(&instance).context("greedy breaks a side rule")?;
        let within = |time_limit| Bench { time_limit, runs: 1, ..*bench }.solve(&instance, &Options::DEFAULT);
        let soon = within(Duration::from_secs_f64(2.0 * seconds))?;
        let (prompt, last) = (within(DEADLINE)?, within(bench.time_limit)?);
        soon.agrees_with(&last).and(prompt.agrees_with(&last))?;
        let [greedy_time, soon_time, last_time] = [seconds, soon.seconds, last.seconds].map(duration);
        let [soon, prompt] = [soon, prompt].map(|run| run.worth());
        row(&[&name, &value, &greedy_time, &soon, &soon_time, &prompt, &last.worth(), &last_time, &last.outcome()]);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn greedy_fills_each_quota_before_it_takes_more() {
        let sets = [&[0, 1][..], &[0, 1], &[0, 1], &[2]].map(|seen| Set::covering(1, seen.iter().copied())).into();
        let (elements, returns) = (vec![Element::new(0); 3], vec![vec![(2, 10)]; 3]);
        let instance = Instance { max_selected: 3, sets, elements, returns, ..Instance::default() };
        assert_eq!(greedy_value(&instance), Some(50));
    }
}
