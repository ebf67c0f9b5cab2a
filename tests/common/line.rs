//! An oracle for instances too large for brute force: a plain DP that decides the sets in order. It keeps a curve for
//! each choice among the sets that an unsettled element or rule still involves and each sum of the unsettled limits,
//! and it prunes by no bound.

use std::collections::BTreeMap;

use maxcover::UNLIMITED;

use super::brute::{Front, Step, undominated};
use super::check::suffice;
use super::generate::{Kind, fractional, narrow};
use super::instance::{Instance, Linear};
use super::rng::Rng;
use super::rules::Rules;

/// The DP gives up once it has done about this much: a unit for each step that it makes, and more for each sum of two curves.
const EFFORT: usize = 2_000_000;
const EFFORT_PER_SUM: usize = 10;

/// A generator of instances, of 30 up to this many sets, that suit the DP.
pub fn instance(most_sets: usize) -> impl Fn(&mut Rng) -> Instance {
    move |rng| {
        let rules = if rng.percent(20) { Rules::Linear } else { rng.pick(&Rules::ALL) };
        let generate = if rng.percent(40) { fractional } else { narrow };
        generate(rng.pick(&Kind::ALL), rules, 30 + rng.below(most_sets - 29), rng)
    }
}

/// A bit for each set.
type Sets = u128;

fn bits(sets: impl IntoIterator<Item = usize>) -> Sets {
    sets.into_iter().fold(0, |bits, set| bits | 1 << set)
}

/// An element or a rule, which is settled with the last of its sets.
struct Term {
    sets: Sets,
    /// The ways to settle it, given the chosen sets.
    ways: Box<dyn Fn(Sets) -> Vec<Step>>,
}

fn counting(sets: Sets, min: u32, max: u32) -> Term {
    let ways = move |chosen: Sets| vec![Step::default(); (min..=max).contains(&(chosen & sets).count_ones()).into()];
    Term { sets, ways: Box::new(ways) }
}

fn terms(instance: &Instance) -> Vec<Term> {
    let mut terms: Vec<Term> = instance.conflicts.iter().map(|&pair| counting(bits(pair), 0, 1)).collect();
    terms.extend(instance.groups.iter().map(|group| counting(bits(group.sets.clone()), group.min, group.max)));
    for (index, set) in instance.sets.iter().enumerate() {
        terms.push(counting(bits([index]), set.required.into(), (!set.forbidden).into()));
    }
    for (index, &element) in instance.elements.iter().enumerate() {
        let offers = instance.offers().filter(|(_, cover)| cover.element == index);
        let offers: Vec<_> = offers.map(|offer| (offer, Step::of_offer(instance, offer.1))).collect();
        let sets = bits(offers.iter().map(|&((set, _), _)| set));
        let ways = move |chosen: Sets| {
            let (open, mut ways): (Vec<_>, Vec<_>) =
                offers.iter().copied().filter(|((set, _), _)| chosen >> set & 1 == 1).unzip();
            ways.retain(|_| suffice(&open, element.needs));
            ways.extend((!element.required).then_some(Step::default()));
            ways
        };
        terms.push(Term { sets, ways: Box::new(ways) });
    }
    terms
}

/// The limits, and that on the number of sets as one more.
fn limits(instance: &Instance) -> Vec<Linear> {
    let entries = (0..instance.sets.len()).map(|set| (set, 1)).collect();
    let count = Linear { entries, min: 0, max: instance.max_selected as i64 };
    instance.limits.iter().cloned().chain((instance.max_selected != UNLIMITED).then_some(count)).collect()
}

/// What a set adds to a limit's sum, and the least and the most that the later sets can add.
fn amounts(limit: &Linear, set: usize) -> [i64; 3] {
    let sum = |entries: &mut dyn Iterator<Item = i64>| entries.sum();
    let later = limit.entries.iter().filter(|entry| entry.0 > set).map(|entry| entry.1);
    [
        sum(&mut limit.entries.iter().filter(|entry| entry.0 == set).map(|entry| entry.1)),
        sum(&mut later.clone().filter(|&amount| amount < 0)),
        sum(&mut later.filter(|&amount| amount > 0)),
    ]
}

/// Each step of the exact curve with the sets chosen there, or `None` if they are too many to list.
pub fn selections(instance: &Instance) -> Option<Vec<(Step, Vec<bool>)>> {
    let (terms, limits) = (terms(instance), limits(instance));
    let unmet = |limit: &Linear| limit.entries.is_empty() && !(limit.min..=limit.max).contains(&0);
    if limits.iter().any(unmet) || terms.iter().any(|term| term.sets == 0 && (term.ways)(0).is_empty()) {
        return Some(vec![]);
    }
    let mut effort = 0;
    let mut add = |front: &[(Step, Sets)], ways: &[(Step, Sets)]| {
        let sums = ways.iter().flat_map(|a| front.iter().map(|b| (a.0 + b.0, a.1 | b.1)));
        effort += ways.len() * front.len() + EFFORT_PER_SUM;
        (effort < EFFORT).then(|| undominated(sums.filter(|sum| sum.0.cost <= instance.budget).collect(), |sum| sum.0))
    };
    // A limit's sum is `None` once the limit is sure to hold.
    let mut states = BTreeMap::from([((0, vec![Some(0); limits.len()]), vec![(Step::default(), 0)])]);
    for set in 0..instance.sets.len() {
        let due: Vec<&Term> = terms.iter().filter(|term| term.sets >> set == 1).collect();
        let involved = terms.iter().filter(|term| term.sets >> set > 1).fold(0, |sets, term| sets | term.sets);
        let amounts: Vec<_> = limits.iter().map(|limit| amounts(limit, set)).collect();
        let mut next = BTreeMap::<_, Vec<_>>::new();
        for ((earlier, sums), front) in &states {
            for take in [false, true] {
                let (chosen, mut sums, mut possible) = (earlier | Sets::from(take) << set, sums.clone(), true);
                for ((slot, limit), [own, least, most]) in sums.iter_mut().zip(&limits).zip(&amounts) {
                    let Some(sum) = slot.map(|sum| sum + own * i64::from(take)) else { continue };
                    possible &= sum + most >= limit.min && sum + least <= limit.max;
                    *slot = Some(sum).filter(|_| sum + least < limit.min || sum + most > limit.max);
                }
                let mut ways = vec![(if take { Step::of_set(instance, set) } else { Step::default() }, chosen)];
                for term in &due {
                    ways = add(&ways, &Vec::from_iter((term.ways)(chosen).into_iter().map(|way| (way, 0))))?;
                }
                if possible && !ways.is_empty() {
                    next.entry((chosen & involved, sums)).or_default().extend(add(front, &ways)?);
                }
            }
        }
        states = next.into_iter().map(|(state, front)| (state, undominated(front, |step| step.0))).collect();
    }
    let flags = |chosen: Sets| (0..instance.sets.len()).map(|set| chosen >> set & 1 == 1).collect();
    let front = undominated(states.into_values().flatten().collect(), |step| step.0);
    Some(front.into_iter().map(|(step, chosen)| (step, flags(chosen))).collect())
}

/// The exact curve, or `None` if it is too long to list.
pub fn front(instance: &Instance) -> Option<Front> {
    Some(Front(selections(instance)?.into_iter().map(|(step, _)| step).collect()))
}
