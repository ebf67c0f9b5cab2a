//! Each search alone, from no selection, against every subset of small knapsacks.

use core::mem::MaybeUninit;
use core::ops::ControlFlow;

use super::bitset::BitsetSearch;
use super::expanding_core::{expand, solve};
use super::instance::Knapsack;
use super::relaxation::{Count, Relaxation};
use crate::base::arena::Arena;
use crate::base::meter::{ABOVE_ALL, BELOW_ALL, Halt, Meter};
use crate::base::random::Random;
use crate::stage::{Context, Demand, Ledger};
use crate::testing::{Items, seeds};
use crate::{MAX_TOTAL, Problem};

/// Runs a search of a knapsack whose optimum is known, after any hint. Half the time only the optimum is in demand, which
/// leaves a faulty rule no room. The search returns its bound.
fn check(
    items: &Items,
    best: Option<i64>,
    random: &mut Random,
    search: impl FnOnce(&Problem, &mut Context) -> Option<i64>,
) {
    let mut block = Box::<[u8]>::new_uninit_slice(1 << 22);
    let (problem, arena) = (items.problem(), &mut Arena::new(&mut block).unwrap());
    let demand = best.filter(|_| random.below(2) == 0).map_or(Demand::OPTIMUM, Demand::at_least);
    let ledger = &mut Ledger::new(problem.set_count(), demand, None, arena).unwrap();
    let hinted = random.below(3) == 0;
    ledger.hint_mut().iter_mut().for_each(|hint| *hint = u8::from(hinted && random.below(2) == 0));
    let bound = Meter::observed(&mut |_| ControlFlow::Continue(()), |meter| {
        search(&problem, &mut Context { ledger, arena: arena.scope(), meter, random })
    });
    assert_eq!(bound.is_some(), best.is_some(), "{items:?}");
    if let Some(bound) = bound {
        assert_eq!((Some(ledger.value()), items.value_of(ledger.selection())), (best, best), "{items:?}");
        assert!(bound < ledger.cutoff());
    }
}

fn read<'a>(problem: &Problem, ledger: &mut Ledger, arena: &mut Arena<'a>) -> Option<Knapsack<'a>> {
    Knapsack::of_problem(problem, problem.parts().budget, &Default::default(), ledger, arena).unwrap()
}

/// Runs a bitset search in slices, of which each must leave a valid bound, and bounds by cliques from one of them on.
fn search_bitsets(items: &Items, best: Option<i64>, random: &mut Random) -> u64 {
    let (slice, plain_slices, mut nodes) = (1 + random.below(400) as u64, [0, 0, 2, 1000][random.below(4)], 0);
    check(items, best, random, |problem, cx| {
        let mut block = vec![MaybeUninit::uninit(); BitsetSearch::most_bytes(problem) as usize + 16];
        let own = &mut Arena::new(&mut block).unwrap();
        let search = BitsetSearch::new(problem, problem.parts().budget, cx.ledger, own, cx.meter).unwrap()?;
        (0..).find_map(|turn| {
            if turn == plain_slices {
                search.start_bounding_by_cliques(cx.ledger);
            }
            let outcome = search.resume(slice + turn, cx.ledger, cx.meter);
            let bound = cx.ledger.bound();
            assert!(outcome == Err(Halt::Spent) || cx.ledger.is_closed());
            assert!(Some(bound.max(cx.ledger.value())) >= best, "{items:?}");
            nodes = cx.meter.statistics.nodes;
            (bound < cx.ledger.cutoff()).then_some(bound)
        })
    });
    nodes
}

#[test]
fn the_bitset_search_finds_the_optimum() {
    let mut deep = 0;
    for ref mut random in seeds(6000) {
        let mut items = Items::random(1 + random.below(14), random);
        items.join_at_random(1 + random.below(9), random);
        deep += u32::from(search_bitsets(&items, items.optimum(), random) > 8);
    }
    assert!(deep > 500, "{deep} deep");
}

#[test]
fn the_bitset_search_spans_many_words() {
    for ref mut random in seeds(60) {
        let mut items = Items::random(65 + random.below(100), random);
        items.required.clear();
        items.join_at_random(6 + random.below(4), random);
        search_bitsets(&items, items.optimum(), random);
    }
}

#[test]
fn the_expanding_core_finds_the_optimum() {
    for ref mut random in seeds(6000) {
        let items = Items::random(1 + random.below(13), random);
        check(&items, items.optimum(), random, |problem, cx| {
            let (knapsack, mut bound) = (&mut read(problem, cx.ledger, &mut cx.arena)?, ABOVE_ALL);
            solve(knapsack, &mut bound, cx).unwrap();
            Some(bound)
        });
    }
}

/// Many steps need stored trails, and few kinds of item need bundles. The textbook DP gives the optimum.
#[test]
fn the_expanding_core_traces_long_runs_and_equal_items() {
    let mut long = 0;
    for ref mut random in seeds(300) {
        let (count, kinds, bonus) = (40 + random.below(160), [3, 8, 1000][random.below(3)], random.below(40) as u64);
        let step = 1 + random.below(3) as u64;
        let costs: Vec<u64> = (0..count).map(|_| step * (20 + (random.below(kinds) as u64 * 37) % 101)).collect();
        let weights = costs.iter().map(|&cost| cost + bonus * [1, 3][usize::from(cost % 6 == 0)]).collect();
        let budget = random.below(costs.iter().sum::<u64>() as usize / 2) as u64;
        let items = Items { costs, weights, budget, ..Items::default() };
        let mut table = vec![0; budget as usize + 1];
        for (&cost, &weight) in items.costs.iter().zip(&items.weights) {
            for room in (cost as usize..table.len()).rev() {
                table[room] = table[room].max(table[room - cost as usize] + weight as i64);
            }
        }
        check(&items, table.last().copied(), random, |problem, cx| {
            let (knapsack, mut bound) = (&mut read(problem, cx.ledger, &mut cx.arena)?, ABOVE_ALL);
            solve(knapsack, &mut bound, cx).unwrap();
            long += u32::from(cx.meter.statistics.states > 3000);
            Some(bound)
        });
    }
    assert!(long > 10, "{long} long");
}

#[test]
fn a_count_bounds_the_selections_that_keep_it_and_the_dp_may_use_it() {
    let (mut tightened, mut used) = (0, 0);
    for ref mut random in seeds(6000) {
        let mut items = Items::random(2 + random.below(10), random);
        items.required.clear();
        items.costs.iter_mut().for_each(|cost| *cost = (*cost).clamp(1, MAX_TOTAL / 16));
        check(&items, items.optimum(), random, |problem, cx| {
            let (knapsack, none) = (&mut read(problem, cx.ledger, &mut cx.arena)?, Count::default());
            let plain = Relaxation::new(knapsack, none, none, cx.meter).unwrap();
            // The best selection of at most as many items as the relaxation takes, and the best of more.
            let mut best = [BELOW_ALL; 2];
            for mask in 0..1u32 << knapsack.items.len() {
                let chosen = knapsack.items.iter().enumerate().filter(|(at, _)| mask >> at & 1 == 1);
                let (cost, weight) = chosen.fold((0, 0), |sums, (_, item)| (sums.0 + item.cost, sums.1 + item.weight));
                let side = &mut best[usize::from(mask.count_ones() as usize > plain.taken)];
                *side = if cost <= knapsack.room { weight.max(*side) } else { *side };
            }
            let found = [false, true].map(|more| plain.bound_by_count(more, BELOW_ALL, knapsack, cx.meter).unwrap());
            assert!(found[0].0 >= best[0] && found[1].0 >= best[1], "{items:?}");
            tightened += u32::from(found[0].0.max(found[1].0) < plain.bound());
            let count = (0..2).find(|&side| best[1 - side] < cx.ledger.cutoff()).map_or(none, |side| found[side].1);
            used += u32::from(count.bonus != 0);
            let (relaxation, mut bound) = (Relaxation::new(knapsack, none, count, cx.meter).unwrap(), ABOVE_ALL);
            expand(&relaxation, knapsack, &mut bound, cx).unwrap();
            Some(bound)
        });
    }
    assert!(tightened > 600 && used > 600, "{tightened} tightened, {used} used");
}
