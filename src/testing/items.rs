//! Random knapsacks with conflicts, and their optima by trying every feasible selection.

use crate::base::random::Random;
use crate::{MAX_TOTAL, Parts, Problem, SetId};

#[derive(Debug, Default)]
pub(crate) struct Items {
    pub budget: u64,
    pub costs: Vec<u64>,
    pub weights: Vec<u64>,
    pub charges: Vec<u64>,
    pub conflicts: Vec<[SetId; 2]>,
    pub required: Vec<SetId>,
    pub forbidden: Vec<SetId>,
}

impl Items {
    /// Items without conflicts, whose numbers have any size, and whose weights may follow their costs.
    pub fn random(count: usize, random: &mut Random) -> Self {
        let ranges = [3, 20, 100, 1 << 30, MAX_TOTAL / 4 / count as u64];
        let (cost_range, mut weight_range) = (ranges[random.below(5)], ranges[random.below(5)]);
        let (shape, least) = (random.below(5), random.below(2) as u64 * cost_range / 2);
        let costs: Vec<u64> = (0..count).map(|_| least + random.next() % cost_range).collect();
        weight_range = if shape < 2 { weight_range } else { cost_range };
        let weight = |&cost: &u64| match shape {
            0 | 1 => random.next() % weight_range,
            2 => cost + cost_range / 3,
            3 => cost.saturating_sub(cost_range / 5),
            _ => cost + random.next() % (cost_range / 10 + 1),
        };
        let weights = costs.iter().map(weight).collect();
        let charged = if random.below(6) == 0 { count } else { 0 };
        let charges = (0..charged).map(|_| random.next() % weight_range).collect();
        let budget = (u128::from(costs.iter().sum::<u64>()) * (5 + random.below(110)) as u128 / 100) as u64;
        let mut some = || (0..random.below(10).saturating_sub(7)).map(|_| SetId(random.below(count) as u32)).collect();
        Self { budget, costs, weights, charges, conflicts: vec![], required: some(), forbidden: some() }
    }

    /// Puts so many tenths of the pairs in conflict.
    pub fn join_at_random(&mut self, tenths: usize, random: &mut Random) {
        let pairs = (0..self.costs.len() as u32).flat_map(|first| (0..first).map(move |second| [first, second]));
        self.conflicts = pairs.filter(|_| random.below(10) < tenths).map(|pair| pair.map(SetId)).collect();
    }

    pub fn problem(&self) -> Problem<'_> {
        let mut parts = Parts::EMPTY;
        (parts.budget, parts.set_costs, parts.conflicts) = (self.budget, &self.costs, &self.conflicts);
        (parts.set_weights, parts.set_charges) = (&self.weights, &self.charges);
        (parts.required_sets, parts.forbidden_sets) = (&self.required, &self.forbidden);
        Problem::new(parts).unwrap()
    }

    fn net_weight(&self, item: usize) -> i64 {
        self.weights[item] as i64 - self.charges.get(item).map_or(0, |&charge| charge as i64)
    }

    /// The value of a selection, if it is feasible.
    pub fn value_of(&self, selection: &[u8]) -> Option<i64> {
        let has = |set: &SetId| selection[set.index()] == 1;
        let chosen = (0..self.costs.len()).filter(|&item| selection[item] == 1);
        let feasible = chosen.clone().map(|item| self.costs[item]).sum::<u64>() <= self.budget
            && self.required.iter().all(has)
            && !self.forbidden.iter().any(has)
            && !self.conflicts.iter().any(|pair| pair.iter().all(has));
        feasible.then(|| chosen.map(|item| self.net_weight(item)).sum())
    }

    pub fn optimum(&self) -> Option<i64> {
        let count = self.costs.len();
        let mut clashes = vec![vec![false; count]; count];
        for [first, second] in self.conflicts.iter().map(|pair| pair.map(SetId::index)) {
            (clashes[first][second], clashes[second][first]) = (true, true);
        }
        let open: Vec<_> = (0..count).filter(|&item| !self.forbidden.contains(&SetId(item as u32))).collect();
        self.best_with(&mut vec![], &open, self.budget, &clashes)
    }

    fn best_with(&self, chosen: &mut Vec<usize>, open: &[usize], room: u64, clashes: &[Vec<bool>]) -> Option<i64> {
        let complete = self.required.iter().all(|set| chosen.contains(&set.index()));
        let mut best = complete.then(|| chosen.iter().map(|&item| self.net_weight(item)).sum());
        for (at, &item) in open.iter().enumerate().filter(|&(_, &item)| self.costs[item] <= room) {
            let rest: Vec<_> = open[at + 1..].iter().copied().filter(|&other| !clashes[item][other]).collect();
            chosen.push(item);
            best = best.max(self.best_with(chosen, &rest, room - self.costs[item], clashes));
            chosen.pop();
        }
        best
    }
}
