//! The best-offer relaxation and its tree, against every selection of small problems.

use core::mem::MaybeUninit;
use core::ops::ControlFlow;

use super::best_offer::BestOffers;
use super::rankings::{Rankings, rank};
use super::sites::SiteSearch;
use crate::base::arena::Arena;
use crate::base::ids::{By, ids};
use crate::base::meter::{BELOW_ALL, Meter};
use crate::base::random::Random;
use crate::model::FREE;
use crate::stage::{Context, Demand, Ledger};
use crate::testing::for_each_problem;
use crate::{ElementId, Problem, SetId};

const CASES: u64 = 6_000;

/// Each feasible selection with its value.
fn selections(problem: &Problem, rankings: &Rankings, arena: &mut Arena) -> Vec<(i64, Vec<u8>)> {
    let all = (0..1u32 << problem.set_count()).filter_map(|mask| {
        let chosen = |set: &SetId| mask >> set.0 & 1 == 1;
        let best = |element: ElementId| {
            rankings.get(element).iter().filter(|bid| chosen(&bid.set())).map(|bid| bid.weight).max()
        };
        let sets = problem.sets().filter(chosen);
        let feasible = sets.clone().map(|set| problem.set_cost(set)).sum::<u64>() <= problem.parts().budget
            && problem.parts().required_elements.iter().all(|&element| best(element).is_some())
            && problem.broken_rule(&chosen, arena).unwrap().is_none();
        let value = ids(problem.element_count()).filter_map(best).chain(sets.map(|set| problem.net_weight(set))).sum();
        feasible.then(|| (value, problem.sets().map(|set| u8::from(chosen(&set))).collect()))
    });
    all.collect()
}

/// Runs a property on problems with free offers, of which any one is enough.
fn for_each_case(mut property: impl FnMut(&Problem, &Rankings, &mut Random, &mut Arena, &mut Meter)) {
    let mut block = vec![MaybeUninit::uninit(); 1 << 16];
    for_each_problem(CASES, |problem, random| {
        let mut parts = *problem.parts();
        let weights: Vec<u64> = parts
            .offer_elements
            .iter()
            .map(|&element| random.below(1 + problem.element_weight(element) as usize) as u64)
            .collect();
        (parts.offer_weights, parts.offer_costs, parts.offer_amounts, parts.element_needs) = (&weights, &[], &[], &[]);
        (parts.return_starts, parts.return_units, parts.return_weights, parts.offer_probabilities) =
            (&[], &[], &[], &[]);
        parts.max_selected = random.below(2 * problem.set_count()) as u64;
        let (problem, arena) = (&Problem::new(parts).unwrap(), &mut Arena::new(&mut block).unwrap());
        Meter::observed(&mut |_| ControlFlow::Continue(()), |meter| {
            property(problem, &rank(problem, arena, meter).unwrap(), random, arena, meter);
        });
    });
}

#[test]
fn no_selection_that_reaches_the_cutoff_loses_a_set_or_its_best_offer() {
    let (mut fixed, mut dropped) = (0, 0);
    for_each_case(|problem, rankings, random, arena, meter| {
        let (mut all, arena) = (selections(problem, rankings, arena), &mut arena.scope());
        all.sort_by_key(|&(value, _)| -value);
        let Some(&(cutoff, _)) = all.get(random.below(3)) else { return };
        let fixings = arena.table(problem.set_count(), FREE).unwrap();
        let mut relaxation = BestOffers::new(problem, rankings, fixings, arena).unwrap();
        for _ in 0..20 {
            relaxation.evaluate(meter).unwrap();
            for (value, chosen) in all.iter().take_while(|&&(value, _)| value >= cutoff) {
                let chosen = By::<SetId, u8>::of(chosen);
                assert!(*value <= relaxation.best_bound());
                assert!(problem.sets().all(|set| [FREE, chosen[set]].contains(&relaxation.fixings[set])));
                for element in ids(problem.element_count()) {
                    let best = rankings.get(element).iter().find(|bid| chosen[bid.set()] == 1);
                    assert!(best.is_none_or(|bid| relaxation.admits(element, bid, cutoff)));
                    dropped += u64::from(
                        rankings
                            .get(element)
                            .iter()
                            .any(|bid| chosen[bid.set()] == 1 && !relaxation.admits(element, bid, cutoff)),
                    );
                }
            }
            relaxation.fix_sets(cutoff);
            relaxation.step(cutoff - random.below(4) as i64, random.below(4) as i32 - 1);
        }
        fixed += relaxation.depth() as u64;
    });
    assert!(fixed.min(dropped) > CASES, "{fixed} sets were fixed, and {dropped} offers dropped");
}

#[test]
fn the_tree_finds_the_optimum_in_slices() {
    for_each_case(|problem, rankings, random, arena, meter| {
        let optimum = selections(problem, rankings, arena).iter().map(|&(value, _)| value).max();
        let arena = &mut arena.scope();
        let fixings = arena.table(problem.set_count(), FREE).unwrap();
        let ledger = &mut Ledger::new(problem.set_count(), Demand::OPTIMUM, None, arena).unwrap();
        let search = &mut SiteSearch::new(problem, rankings, fixings, arena).unwrap();
        let mut work = [1, 100, 1 << 40][random.below(3)];
        let cx = &mut Context { ledger, arena: arena.scope(), meter, random };
        while !cx.attempt(work, |cx| search.branch(cx)).unwrap() {
            work += work / 2 + 1;
        }
        assert_eq!(ledger.value(), optimum.unwrap_or(BELOW_ALL));
    });
}
