//! Plain greedy, as a baseline: keep buying the affordable set with the most gain for its cost.

use std::collections::BinaryHeap;

use maxcover::{SetId, UNSERVED};

use crate::common::{self, Cover, Instance};

/// Gain for each unit of cost, in a form that sorts: positive floats sort as their bits do.
fn density(gain: u64, cost: u64) -> u64 {
    (gain as f64 / (cost as f64).max(0.5)).to_bits()
}

struct Plan<'a> {
    instance: &'a Instance,
    selected: Vec<SetId>,
    /// For each element, the index and the weight of its offer.
    served: Vec<(u32, u64)>,
    money: u64,
}

impl Plan<'_> {
    /// The densest way to buy a set: its gain, its cost and the positions of the offers to take.
    fn bundle(&self, set: usize) -> Option<(u64, u64, Vec<usize>)> {
        let set = &self.instance.sets[set];
        let gain_of = |cover: Cover| self.instance.weight_of(cover).saturating_sub(self.served[cover.element].1);
        let mut order: Vec<usize> = (0..set.covers.len()).filter(|&at| gain_of(set.covers[at]) > 0).collect();
        order.sort_by_key(|&at| (set.covers[at].cost > 0, !density(gain_of(set.covers[at]), set.covers[at].cost)));
        let (mut gain, mut cost, mut taken) = (set.weight, set.cost, Vec::<usize>::new());
        for at in order {
            let cover = set.covers[at];
            let denser = density(gain + gain_of(cover), cost + cover.cost) >= density(gain, cost);
            let repeated = taken.iter().any(|&other| set.covers[other].element == cover.element);
            if denser && !repeated && cost + cover.cost <= self.money {
                (gain, cost) = (gain + gain_of(cover), cost + cover.cost);
                taken.push(at);
            }
        }
        (gain > 0 && cost <= self.money && !set.forbidden).then_some((gain, cost, taken))
    }
}

/// The value that greedy reaches, or `None` if it misses a rule that asks for sets or elements.
pub fn value(instance: &Instance) -> Option<i64> {
    let starts = instance.arrays().offer_starts;
    // Each conflict and each group lets a number of its sets in.
    let groups = instance.groups.iter().map(|group| (&group.sets[..], group.max));
    let (mut rooms, mut memberships) = (vec![], vec![vec![]; instance.sets.len()]);
    for (sets, most) in instance.conflicts.iter().map(|pair| (&pair[..], 1)).chain(groups) {
        sets.iter().for_each(|&set| memberships[set].push(rooms.len()));
        rooms.push(most);
    }
    let served = vec![(UNSERVED, 0); instance.elements.len()];
    let mut plan = Plan { instance, selected: vec![], served, money: instance.budget };
    let mut queue: BinaryHeap<_> = (0..instance.sets.len()).map(|set| (u64::MAX, set)).collect();
    while let Some((promised, set)) = queue.pop().filter(|_| (plan.selected.len() as u64) < instance.max_selected) {
        let allowed = memberships[set].iter().all(|&rule| rooms[rule] > 0);
        let Some((gain, cost, taken)) = plan.bundle(set).filter(|_| allowed) else { continue };
        if density(gain, cost) < promised {
            queue.push((density(gain, cost), set));
            continue;
        }
        for at in taken {
            let cover = instance.sets[set].covers[at];
            plan.served[cover.element] = (starts[set] + at as u32, instance.weight_of(cover));
        }
        memberships[set].iter().for_each(|&rule| rooms[rule] = rooms[rule].saturating_sub(1));
        plan.money -= cost;
        plan.selected.push(SetId(set as u32));
    }
    let offers: Vec<u32> = plan.served.iter().map(|served| served.0).collect();
    common::evaluate(instance, &plan.selected, &offers).ok().map(|(value, _)| value)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::common::{Kind, Rules, Set};

    #[test]
    fn greedy_follows_density_even_into_a_trap() {
        assert_eq!(value(&common::paper_example()), Some(16));
        let sets = vec![Set::item(1, 2), Set::item(10, 10)];
        assert_eq!(value(&Instance { budget: 10, sets, ..Instance::default() }), Some(2));
    }

    #[test]
    fn greedy_keeps_to_the_budget_and_the_conflicts() {
        common::for_each(&Kind::ALL, Rules::None, 100, |instance, _| assert!(value(instance).is_some()));
    }
}
