//! Random instances, with the awkward cases overrepresented: ties, zeros, repeated entries and huge numbers.

use maxcover::{MAX_TOTAL, UNLIMITED};

use super::instance::{Cover, Element, Instance, Set};
use super::rng::Rng;
use super::rules::{Rules, add_conflicts};

/// How far apart the sets of one element or rule lie, at most, in a narrow instance.
const SPAN: usize = 5;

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
    rules.add(&mut instance, rng);
    instance
}

/// An instance of a given size with no side rules. A set covers a few elements, anywhere or near its own position.
pub fn generate(kind: Kind, sets: usize, elements: usize, rng: &mut Rng) -> Instance {
    let reach = rng.pick(&[4, 7, 12, elements]);
    with_reach(kind, sets, elements, reach, rng)
}

/// An instance of any width.
pub fn wide(kind: Kind, rules: Rules, sets: usize, rng: &mut Rng) -> Instance {
    let mut instance = generate(kind, sets, sets / 2 + rng.below(2 * sets), rng);
    rules.add(&mut instance, rng);
    instance
}

/// An instance whose sets lie on a line, with offers, conflicts and groups that join near ones only. A limit
/// may reach anywhere.
pub fn narrow(kind: Kind, rules: Rules, sets: usize, rng: &mut Rng) -> Instance {
    let elements = sets + rng.below(sets);
    let mut instance = with_reach(kind, sets, elements, SPAN + 1, rng);
    for (index, set) in instance.sets.iter_mut().enumerate() {
        set.covers.retain(|cover| cover.element.wrapping_sub(index * elements / sets) <= SPAN);
    }
    with_near_rules(instance, rules, rng)
}

/// A narrow instance of nearly even numbers, full of odd cycles, so that its relaxation is far from whole.
pub fn fractional(kind: Kind, rules: Rules, sets: usize, rng: &mut Rng) -> Instance {
    let (mut instance, noise) = (Instance::default(), rng.pick(&[0, 2, 5]));
    let number = |rng: &mut Rng| 10 + rng.between(0, noise);
    let own = matches!(kind, Kind::Kcg | Kind::Blend);
    instance.sets = (0..sets).map(|_| Set::item(number(rng), number(rng) * u64::from(own))).collect();
    let (needs, costed) = (rng.pick(&[1, 1, 2]), rng.percent(20));
    for element in 0..if kind == Kind::Kcg { 0 } else { sets + rng.below(sets) } {
        let mut near: Vec<usize> = (rng.below(sets - SPAN + 1)..).take(SPAN).collect();
        rng.shuffle(&mut near);
        instance.elements.push(Element { needs, ..Element::new(number(rng)) });
        for &set in &near[..needs as usize + 1 + rng.below(2)] {
            let priced = Cover::priced(element, number(rng), u64::from(costed));
            instance.sets[set].covers.push(if kind == Kind::Gmc { priced } else { Cover::plain(element) });
        }
    }
    for first in (0..2 * sets * usize::from(own)).map(|at| at % (sets - SPAN + 1)) {
        instance.conflicts.push([first, first + 1 + rng.below(SPAN - 1)]);
    }
    instance.budget = instance.total_cost() * rng.between(25, 60) / 100;
    with_near_rules(instance, rules, rng)
}

fn with_near_rules(mut instance: Instance, rules: Rules, rng: &mut Rng) -> Instance {
    let sets = instance.sets.len();
    rules.add(&mut instance, rng);
    instance.conflicts.retain(|[first, second]| first.abs_diff(*second) <= SPAN);
    for group in &mut instance.groups {
        let start = rng.below(sets);
        group.sets.iter_mut().for_each(|set| *set = (start + *set % SPAN).min(sets - 1));
    }
    instance
}

/// Ten to twelve sets, most of which cover an element that needs most of them. Its rows are too long to be exact in the
/// core, so they are only priced.
pub fn crowded(rng: &mut Rng) -> Instance {
    let (kind, sets) = (rng.pick(&[Kind::Gmc, Kind::Blend, Kind::Blend]), 10 + rng.below(3));
    let mut instance = Instance { elements: vec![Element::new(0); 1 + rng.below(2)], ..Instance::default() };
    for _ in 0..sets {
        instance.sets.push(Set::covering(0, (0..instance.elements.len()).filter(|_| rng.percent(92))));
    }
    add_numbers(&mut instance, kind, rng);
    instance.elements.iter_mut().for_each(|element| element.needs = rng.between(8, sets as u64) as u32);
    // The budget buys about as many sets as are needed, and some of the offers.
    let offers: u64 = instance.offers().map(|(_, cover)| cover.cost).sum();
    let bought: u64 = instance.sets.iter().filter(|_| rng.percent(90)).map(|set| set.cost).sum();
    instance.budget = bought + rng.between(0, offers / 5);
    rng.pick(&[Rules::None, Rules::None, Rules::Linear]).add(&mut instance, rng);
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
pub fn numbers(count: usize, rng: &mut Rng) -> impl Fn(&mut Rng) -> u64 + use<> {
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
