//! An oracle for instances too large for brute force: a plain DP that decides the sets in order. It keeps a curve for
//! each choice among the sets that an unsettled element or rule still involves, and it prunes nothing.

use std::collections::BTreeMap;

use maxcover::{Point, UNLIMITED};

use crate::common::{self, Cover, Front, Instance, Kind, Rng, Rules};

/// The DP gives up once it has made this many points.
const EFFORT: usize = 3_000_000;

/// A generator of instances, of up to this many sets, that suit the DP.
pub fn instance(most_sets: usize) -> impl Fn(&mut Rng) -> Instance {
    move |rng| {
        let (kind, rules) = (rng.pick(&Kind::ALL), rng.pick(&[Rules::None, Rules::Mixed]));
        common::narrow(kind, rules, 30 + rng.below(most_sets - 29), rng)
    }
}

/// An element or a rule, which is settled with the last of its sets.
struct Term {
    sets: Vec<usize>,
    /// The ways to settle it, given the chosen sets.
    ways: Box<Ways>,
}

type Ways = dyn Fn(&[usize]) -> Vec<Point>;

const NOTHING: Point = Point { cost: 0, value: 0 };

fn counting(mut sets: Vec<usize>, min: u32, max: u32) -> Term {
    sets.sort_unstable();
    sets.dedup();
    let members = sets.clone();
    let ways = move |chosen: &[usize]| {
        let count = members.iter().filter(|set| chosen.contains(set)).count() as u32;
        if (min..=max).contains(&count) { vec![NOTHING] } else { vec![] }
    };
    Term { sets, ways: Box::new(ways) }
}

fn terms(instance: &Instance) -> Vec<Term> {
    let mut terms: Vec<Term> = instance.conflicts.iter().map(|pair| counting(pair.to_vec(), 0, 1)).collect();
    terms.extend(instance.groups.iter().map(|group| counting(group.sets.clone(), group.min, group.max)));
    for (index, set) in instance.sets.iter().enumerate() {
        terms.push(counting(vec![index], set.required.into(), (!set.forbidden).into()));
    }
    for (index, &element) in instance.elements.iter().enumerate() {
        let point = |cover: Cover| Point { cost: cover.cost, value: instance.weight_of(cover) };
        let offers = instance.offers().filter(|(_, cover)| cover.element == index);
        let (sets, points): (Vec<_>, Vec<_>) = offers.map(|(set, cover)| (set, point(cover))).unzip();
        let Term { sets: distinct, ways: covered } = counting(sets.clone(), element.needs, u32::MAX);
        let ways = move |chosen: &[usize]| {
            let covered = !covered(chosen).is_empty();
            let open = sets.iter().zip(&points).filter(|(set, _)| covered && chosen.contains(set));
            open.map(|(_, &point)| point).chain((!element.required).then_some(NOTHING)).collect()
        };
        terms.push(Term { sets: distinct, ways: Box::new(ways) });
    }
    terms
}

/// The exact curve, or `None` if it is too long to list.
pub fn front(instance: &Instance) -> Option<Front> {
    let terms = terms(instance);
    if terms.iter().any(|term| term.sets.is_empty() && (term.ways)(&[]).is_empty()) {
        return Some(Front(vec![]));
    }
    let mut made = 0;
    let mut add = |front: &Front, ways: &[Point]| {
        let sums =
            ways.iter().flat_map(|a| front.0.iter().map(|b| Point { cost: a.cost + b.cost, value: a.value + b.value }));
        made += ways.len() * front.0.len();
        (made < EFFORT).then(|| Front::from_points(sums.filter(|sum| sum.cost <= instance.budget).collect()))
    };
    let last_use =
        |set: &usize| terms.iter().filter(|term| term.sets.contains(set)).filter_map(|x| x.sets.last()).max();
    let last_uses: Vec<usize> = (0..instance.sets.len()).map(|set| *last_use(&set).unwrap()).collect();
    let mut states = BTreeMap::from([((vec![], 0), Front(vec![NOTHING]))]);
    for (index, set) in instance.sets.iter().enumerate() {
        let due: Vec<&Term> = terms.iter().filter(|term| term.sets.last() == Some(&index)).collect();
        let mut next = BTreeMap::<_, Vec<Point>>::new();
        for ((earlier, count), front) in &states {
            for take in [false, true] {
                let mut chosen: Vec<usize> = earlier.iter().copied().chain(take.then_some(index)).collect();
                let count = count + u64::from(take && instance.max_selected != UNLIMITED);
                let mut ways = Front(vec![if take { Point { cost: set.cost, value: set.weight } } else { NOTHING }]);
                for term in &due {
                    ways = add(&ways, &(term.ways)(&chosen))?;
                }
                chosen.retain(|&set| last_uses[set] > index);
                if count <= instance.max_selected && !ways.0.is_empty() {
                    next.entry((chosen, count)).or_default().extend(add(front, &ways.0)?.0);
                }
            }
        }
        states = next.into_iter().map(|(state, points)| (state, Front::from_points(points))).collect();
    }
    Some(Front::from_points(states.into_values().flat_map(|front| front.0).collect()))
}

#[test]
fn the_plain_dp_matches_brute_force() {
    common::for_each(&Kind::ALL, Rules::Mixed, 100, |instance, _| {
        assert_eq!(front(instance), Some(Front::of(instance)));
    });
}
