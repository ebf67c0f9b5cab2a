//! Random instances, with the awkward cases overrepresented: ties, zeros, repeated entries and huge numbers.

use maxcover::{MAX_TOTAL, UNLIMITED};

use super::instance::{Cover, Element, Group, Instance, Set};
use super::rng::Rng;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Budgeted maximum coverage.
    Bmc,
    /// Generalized maximum coverage: offers have weights, costs or both.
    Gmc,
    /// Knapsack with conflicts.
    Kcg,
    /// Offers, weights on sets and conflicts together.
    Blend,
}

impl Kind {
    pub const ALL: [Self; 4] = [Self::Bmc, Self::Gmc, Self::Kcg, Self::Blend];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rules {
    None,
    /// A random mix of side rules, at times infeasible.
    Mixed,
}

/// The example in Piva's paper. Its optimum is 16.
pub fn paper_example() -> Instance {
    let sets = [(2, &[0][..]), (9, &[0, 1, 2]), (6, &[0, 1, 2]), (4, &[0, 1, 3])];
    Instance {
        budget: 11,
        sets: sets.map(|(cost, elements)| Set::covering(cost, elements.iter().copied())).into(),
        elements: [2, 5, 6, 3].map(Element::new).into(),
        ..Instance::default()
    }
}

/// An instance that brute force solves quickly: up to 11 sets.
pub fn small(kind: Kind, rules: Rules, rng: &mut Rng) -> Instance {
    let most_sets = if matches!(kind, Kind::Bmc | Kind::Kcg) { 11 } else { 8 };
    let sets = rng.below(most_sets + 1).max(rng.below(most_sets + 1));
    let elements = rng.below(most_sets + 4).max(rng.below(most_sets));
    let mut instance = generate(kind, sets, elements, rng);
    if rules == Rules::Mixed {
        add_rules(&mut instance, rng);
    }
    instance
}

/// An instance of a given size with no side rules. A set covers a few elements, anywhere or near its own position.
pub fn generate(kind: Kind, sets: usize, elements: usize, rng: &mut Rng) -> Instance {
    let reach = rng.pick(&[4, 7, 12, elements]);
    with_reach(kind, sets, elements, reach, rng)
}

/// An instance whose sets lie on a line, with offers, conflicts and groups that join near ones only.
pub fn narrow(kind: Kind, rules: Rules, sets: usize, rng: &mut Rng) -> Instance {
    const SPAN: usize = 5;
    let elements = sets + rng.below(sets);
    let mut instance = with_reach(kind, sets, elements, SPAN + 1, rng);
    if rules == Rules::Mixed {
        add_rules(&mut instance, rng);
    }
    for (index, set) in instance.sets.iter_mut().enumerate() {
        set.covers.retain(|cover| cover.element.wrapping_sub(index * elements / sets) <= SPAN);
    }
    instance.conflicts.retain(|[first, second]| first.abs_diff(*second) <= SPAN);
    for group in &mut instance.groups {
        let start = rng.below(sets);
        group.sets.iter_mut().for_each(|set| *set = (start + *set % SPAN).min(sets - 1));
    }
    instance
}

fn with_reach(kind: Kind, sets: usize, elements: usize, reach: usize, rng: &mut Rng) -> Instance {
    let elements = if kind == Kind::Kcg { 0 } else { elements };
    let mut instance = Instance { elements: vec![Element::new(0); elements], ..Instance::default() };
    let most_covers = rng.pick(&[2, 3, 4, 4, 6, 9]);
    for index in 0..sets {
        let count = if elements == 0 { 0 } else { rng.below(most_covers + 1).max(rng.below(3)) };
        let mut set = Set::covering(0, (0..count).map(|_| (index * elements / sets + rng.below(reach)) % elements));
        if index > 0 && rng.percent(5) {
            set = instance.sets[rng.below(index)].clone();
        }
        instance.sets.push(set);
    }
    if matches!(kind, Kind::Kcg | Kind::Blend) {
        let most = if kind == Kind::Kcg { rng.pick(&[0, sets, sets, 2 * sets, 5 * sets]) } else { sets };
        add_conflicts(&mut instance, rng.below(most + 1), rng);
    }
    add_numbers(&mut instance, kind, rng);
    let total = instance.total_cost();
    instance.budget = match rng.below(30) {
        0 => 0,
        1 => total,
        2 => rng.pick(&[UNLIMITED, UNLIMITED - 1, MAX_TOTAL, 1 << 63]),
        // A budget that some selection meets exactly, or misses by one.
        3..10 => {
            let cost: u64 = instance.sets.iter().filter(|_| rng.percent(40)).map(|set| set.cost).sum();
            cost.saturating_sub(rng.between(0, 1))
        }
        _ => rng.between(total / 10, total - total / 3),
    };
    instance
}

/// A way to draw numbers so that `count` of them add up to at most [`MAX_TOTAL`].
fn numbers(count: usize, rng: &mut Rng) -> impl Fn(&mut Rng) -> u64 + use<> {
    let (style, huge) = (rng.below(14), MAX_TOTAL / count.max(1) as u64);
    let scale = rng.between(1, huge) >> rng.below(50);
    move |rng| match style {
        0 => 1,
        1 => rng.between(0, 2),
        2 | 3 => rng.between(0, 9),
        4..7 => rng.between(1, 100),
        7 => rng.between(1000, 1030),
        8 => rng.between(0, 1 << 33),
        9 => rng.between(0, huge) >> rng.below(58),
        10 => huge - rng.between(0, 5),
        11 => rng.between(0, huge),
        12 => scale / 8 * rng.between(1, 8),
        _ => rng.between(0, scale),
    }
}

fn add_numbers(instance: &mut Instance, kind: Kind, rng: &mut Rng) {
    let (own_weights, own_costs) = match kind {
        Kind::Bmc | Kind::Kcg => (false, false),
        Kind::Gmc => rng.pick(&[(true, false), (true, true), (true, true), (false, true)]),
        Kind::Blend => (rng.percent(50), rng.percent(40)),
    };
    let set_weights = matches!(kind, Kind::Kcg | Kind::Blend);
    let (sets, offers) = (instance.sets.len(), instance.offers().count());
    let served = if own_weights || own_costs { offers.max(instance.elements.len()) } else { instance.elements.len() };
    let weight = numbers(served + if set_weights { sets } else { 0 }, rng);
    let cost = numbers(sets + if own_costs { offers } else { 0 }, rng);
    instance.elements.iter_mut().for_each(|element| element.weight = weight(rng));
    for set in &mut instance.sets {
        set.cost = cost(rng);
        set.weight = if kind == Kind::Kcg || (set_weights && rng.percent(50)) { weight(rng) } else { 0 };
        for Cover { weight: own_weight, cost: own_cost, .. } in &mut set.covers {
            *own_weight = own_weights.then(|| weight(rng));
            *own_cost = if own_costs && rng.percent(75) { cost(rng) >> rng.below(3) } else { 0 };
        }
    }
    // Costs that track worth leave prices little to decide.
    if rng.percent(25) && !own_costs {
        let (cap, extra) = (MAX_TOTAL / sets.max(1) as u64, rng.pick(&[0, 1, 10]));
        for index in 0..sets {
            let set = &instance.sets[index];
            let worth = set.covers.iter().fold(set.weight, |sum, &x| sum.saturating_add(instance.weight_of(x)));
            instance.sets[index].cost = worth.saturating_add(extra).min(cap);
        }
    }
}

fn add_conflicts(instance: &mut Instance, count: usize, rng: &mut Rng) {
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

/// Adds each kind of side rule with some chance.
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
        let min = if size == 0 { u32::from(rng.percent(10)) } else { rng.pick(&[0, 0, 0, 1, 1, 2]) };
        let max = if rng.percent(3) { 0 } else { rng.pick(&[min.max(1), min + 1, min + 2, u32::MAX]) };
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
            instance.elements[rng.below(elements)].needs = rng.pick(&[0, 2, 2, 2, 2, 2, 3, 3, 4, u32::MAX]);
        }
        let covered: Vec<usize> = instance.offers().map(|(_, cover)| cover.element).collect();
        for _ in 0..times(rng, 3) {
            let element = if covered.is_empty() || rng.percent(5) { rng.below(elements) } else { rng.pick(&covered) };
            instance.elements[element].required = true;
        }
    }
}
