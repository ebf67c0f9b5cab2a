//! Random side rules, over every legal value of their fields. They are at times infeasible.

use maxcover::{MAX_TOTAL, UNLIMITED};

use super::generate::numbers;
use super::instance::{Group, Instance, Linear};
use super::rng::Rng;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rules {
    None,
    /// A mix of the rules that count sets.
    Mixed,
    /// A mix of charges, amounts and limits, at times with those too.
    Linear,
    /// Every element that can be covered must be, at times under other rules.
    Cover,
}

impl Rules {
    pub const ALL: [Self; 4] = [Self::None, Self::Mixed, Self::Linear, Self::Cover];

    pub fn add(self, instance: &mut Instance, rng: &mut Rng) {
        match self {
            Self::None => {}
            Self::Mixed => add_rules(instance, rng),
            Self::Linear => add_linear_rules(instance, rng),
            Self::Cover => require_cover(instance, rng),
        }
    }
}

pub fn add_conflicts(instance: &mut Instance, count: usize, rng: &mut Rng) {
    let sets = instance.sets.len();
    if sets >= 2 {
        let reach = rng.pick(&[3, 6, sets]).min(sets - 1);
        for _ in 0..count {
            let first = rng.below(sets);
            let mut pair = [first, (first + 1 + rng.below(reach)) % sets];
            rng.shuffle(&mut pair);
            instance.conflicts.push(pair);
        }
    }
}

/// Adds each kind of rule that counts sets, with some chance.
pub fn add_rules(instance: &mut Instance, rng: &mut Rng) {
    let (sets, elements, chance) = (instance.sets.len(), instance.elements.len(), rng.pick(&[20, 35, 60]));
    let times =
        |rng: &mut Rng, most: usize| if rng.percent(chance) { 1 + rng.below(most * (1 + sets / 20)) } else { 0 };
    if times(rng, 1) > 0 {
        instance.max_selected = rng.between(0, sets as u64 / 2 + 2);
        if rng.percent(30) {
            instance.budget = UNLIMITED;
        }
    }
    add_conflicts(instance, times(rng, 5), rng);
    for _ in 0..times(rng, 3) {
        let size = if sets == 0 { 0 } else { rng.below(7).max(rng.below(4)) * rng.pick(&[1, 1, 1, 1 + sets / 10]) };
        let members = (0..size).map(|_| rng.below(sets)).collect();
        let any = if rng.percent(3) { u32::MAX } else { rng.below(size / 2 + 1) as u32 };
        let min = if size == 0 { u32::from(rng.percent(10)) } else { rng.pick(&[0, 0, 0, 1, 1, 2, any]) };
        let max =
            if rng.percent(3) { 0 } else { min.saturating_add(rng.pick(&[u32::from(min == 0), 1, 2, any, u32::MAX])) };
        instance.groups.push(Group { sets: members, min, max });
    }
    if sets > 0 {
        for _ in 0..times(rng, 2) {
            instance.sets[rng.below(sets)].required = true;
        }
        for _ in 0..times(rng, 2) {
            let set = &mut instance.sets[rng.below(sets)];
            set.forbidden = !set.required || rng.percent(20);
        }
    }
    if elements > 0 {
        for _ in 0..times(rng, 6) {
            let (element, any) = (rng.below(elements), rng.between(0, sets as u64 + 1) as u32);
            instance.elements[element].needs = rng.pick(&[0, 2, 2, 2, 2, 2, 3, 3, any, u32::MAX]);
        }
        let covered: Vec<usize> = instance.offers().map(|(_, cover)| cover.element).collect();
        for _ in 0..times(rng, 3) {
            let element = if covered.is_empty() || rng.percent(5) { rng.below(elements) } else { rng.pick(&covered) };
            instance.elements[element].required = true;
        }
    }
}

fn require_cover(instance: &mut Instance, rng: &mut Rng) {
    let covered: Vec<usize> = instance.offers().map(|(_, cover)| cover.element).collect();
    covered.into_iter().for_each(|element| instance.elements[element].required = true);
    if rng.percent(80) {
        instance.budget = UNLIMITED;
    }
    match rng.below(8) {
        0 => add_rules(instance, rng),
        1 => add_linear_rules(instance, rng),
        2 | 3 => add_charges(instance, rng),
        _ => {}
    }
}

fn add_linear_rules(instance: &mut Instance, rng: &mut Rng) {
    if rng.percent(35) {
        add_rules(instance, rng);
    }
    let mix = 1 + rng.below(7);
    if mix & 1 != 0 {
        add_charges(instance, rng);
    }
    if mix & 2 != 0 {
        add_amounts(instance, rng);
    }
    for _ in 0..if mix & 4 != 0 { 1 + (rng.below(4) >> rng.below(2)) } else { 0 } {
        let limit = if instance.sets.is_empty() { empty_limit(rng) } else { limit(instance.sets.len(), rng) };
        instance.limits.push(limit);
    }
    if rng.percent(20) {
        instance.budget = UNLIMITED;
    }
}

fn add_charges(instance: &mut Instance, rng: &mut Rng) {
    if instance.total_weight() > MAX_TOTAL / 2 {
        instance.halve_weights();
    }
    let sets = instance.sets.len();
    let (most, chance) = ((MAX_TOTAL - instance.total_weight()) / sets.max(1) as u64, rng.pick(&[20, 70, 100]));
    let (any, style) = (numbers(sets, rng), rng.below(4));
    for index in 0..sets {
        let set = &instance.sets[index];
        let worth = set.covers.iter().fold(set.weight, |sum, &cover| sum.saturating_add(instance.weight_of(cover)));
        let charge = match style {
            0 => any(rng),
            1 => worth.saturating_add(1).saturating_sub(rng.between(0, 2)),
            _ => rng.between(0, worth),
        };
        instance.sets[index].charge += if rng.percent(chance) { charge.min(most) } else { 0 };
    }
}

fn add_amounts(instance: &mut Instance, rng: &mut Rng) {
    const MOST: u64 = u32::MAX as u64;
    let (low, high) =
        rng.pick(&[(0, 1), (0, 3), (1, 5), (0, 30), (20, 30), (0, MOST / 2), (0, MOST), (MOST - 2, MOST)]);
    let (factor, mut sums) = (if high < 100 { rng.pick(&[1, 1, 6]) } else { 1 }, vec![0; instance.elements.len()]);
    for cover in instance.sets.iter_mut().flat_map(|set| &mut set.covers) {
        cover.amount = (factor * rng.between(low, high)) as u32;
        sums[cover.element] += if rng.percent(45) { u64::from(cover.amount) } else { 0 };
    }
    // What some selection gives exactly, or misses by one.
    for (element, sum) in instance.elements.iter_mut().zip(sums) {
        let any = rng.between(0, 2 * high);
        element.needs = rng.pick(&[sum, sum, sum, sum + 1, any, 1]).min(MOST) as u32;
    }
}

fn empty_limit(rng: &mut Rng) -> Linear {
    Linear { entries: vec![], min: rng.pick(&[i64::MIN, -1, 0, 0, 1]), max: rng.pick(&[i64::MAX, 1, 0, 0, -1]) }
}

fn limit(sets: usize, rng: &mut Rng) -> Linear {
    let (start, shape) = (rng.below(sets), rng.below(20));
    let mut members: Vec<usize> = match shape {
        0 => return empty_limit(rng),
        1..10 => (0..2 + rng.below(5)).map(|_| (start + rng.below(6)).min(sets - 1)).collect(),
        10..15 => (0..1 + rng.below(sets.min(20))).map(|_| rng.below(sets)).collect(),
        _ => (0..sets).collect(),
    };
    rng.shuffle(&mut members);
    if shape < 4 {
        // The first set needs one of the others.
        let entries = members.iter().enumerate().map(|(at, &set)| (set, if at == 0 { -1 } else { 1 }));
        return Linear { entries: entries.collect(), min: 0, max: i64::MAX };
    }
    let (any, few, negative) = (numbers(members.len(), rng), rng.percent(40), rng.pick(&[0, 0, 25, 50, 100]));
    let mut amount =
        || if few { rng.between(0, 3) } else { any(rng) } as i64 * if rng.percent(negative) { -1 } else { 1 };
    let entries: Vec<(usize, i64)> = members.iter().map(|&set| (set, amount())).collect();
    // An end lies at the sum of some selection, next to it, or at an extreme.
    let [first, second] =
        [20, 50].map(|chance| entries.iter().filter(|_| rng.percent(chance)).map(|x| x.1).sum::<i64>());
    let mut end = |sum: i64| match rng.below(40) {
        0 => rng.pick(&[i64::MIN, i64::MIN + 1, -(MAX_TOTAL as i64), MAX_TOTAL as i64, i64::MAX - 1, i64::MAX]),
        1..10 => sum + rng.pick(&[-1, 1]),
        _ => sum,
    };
    let (low, high) = (end(first.min(second)), end(first.max(second)));
    let (min, max) = match rng.below(20) {
        0 => (high, low),
        1 | 2 => (low, low),
        3..9 => (low, high),
        9..13 => (low, i64::MAX),
        _ => (i64::MIN, high),
    };
    Linear { entries, min, max }
}
