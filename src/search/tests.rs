//! Each stage's pruning, alone, against every assignment of small models.

use std::vec;

use super::growth::Core;
use super::*;
use crate::testing::{assignments, for_each_model, optimum};

const CASES: u64 = 12_000;

/// Prices after few sweeps or many, as rough ones leave the later stages more to do.
fn any_prices<'a>(model: &Model, context: &mut Context, arena: &mut Arena<'a>) -> Prices<'a> {
    let sweeps = [0, 16, 16, 200][context.random.below(4)];
    price(model, sweeps, context, arena).unwrap()
}

/// Asks only for a selection as good as the best, which leaves a faulty rule no room. Returns false if there is none.
fn demand_optimum(model: &Model, context: &mut Context) -> bool {
    context.threshold = Some(optimum(model));
    context.threshold != Some(NOTHING)
}

#[test]
fn presolve_keeps_the_optimum() {
    let (mut shrunk, mut levelled) = (0, 0);
    for_each_model(CASES, |model, context, arena| {
        let (best, vars, dearest) = (optimum(model), model.vars.len(), model.vars.iter().map(|var| var.cost).max());
        let feasible = presolve(model, Budget::Given, &[], context.outside, arena, &mut context.control).unwrap();
        assert_eq!(if feasible { optimum(model) } else { NOTHING }, best);
        shrunk += u64::from(model.vars.len() < vars);
        levelled += u64::from(model.vars.len() == vars && model.vars.iter().map(|var| var.cost).max() != dearest);
    });
    assert!(shrunk > CASES / 10 && levelled > CASES / 1000, "{shrunk} shrunk, {levelled} levelled");
}

#[test]
fn prices_bound_every_assignment_and_each_flip() {
    for_each_model(CASES, |model, context, arena| {
        let prices = any_prices(model, context, arena);
        for (value, values) in assignments(model) {
            let against = prices.net.iter().zip(values).filter(|&(&net, value)| (net > 0) != (value == 1));
            assert!(against.map(|(net, _)| net.abs()).sum::<i64>() <= prices.gap(value));
        }
    });
}

#[test]
fn the_core_bounds_the_optimum_and_leaves_every_good_flip_loose() {
    let (mut cut, mut tightened, mut fixed) = (0, 0, 0);
    for_each_model(CASES, |model, context, arena| {
        let (prices, all) = (any_prices(model, context, arena), assignments(model));
        let Some(&(goal, _)) = all.get(context.random.below(3)) else { return };
        let arena = &mut arena.scope();
        let (mut core, gap) = (Core::new(model, &prices, &context.memory, arena).unwrap(), prices.gap(goal));
        core.largest = 2 + context.random.below(8);
        let (mut slack, margins) = (0, &mut vec![0; model.vars.len()]);
        loop {
            let loss = core.grow(slack, gap, context, arena).unwrap();
            assert!(prices.value_bound(loss) >= all[0].0);
            if core.rejoin() {
                cut += 1;
            } else if slack < gap - loss {
                slack = gap - loss;
            } else {
                tightened += u64::from(prices.value_bound(loss) < prices.value_bound(0));
                core.margins(margins, context, arena).unwrap();
                let count = loose::list(&mut core, margins, gap - loss, arena, &mut context.control).unwrap();
                for var in (0..model.vars.len()).filter(|&var| !core.vars[..count].contains(&(var as u32))) {
                    assert!(all.iter().all(|(value, values)| *value < goal || values[var] == core.values[var]));
                    fixed += u64::from(margins[var] <= gap - loss);
                }
                break;
            }
        }
    });
    assert!(cut.min(tightened).min(fixed) > CASES / 50, "{cut} cut, {tightened} tightened, {fixed} peeled");
}

#[test]
fn the_dp_reaches_the_optimum() {
    let mut listed = 0;
    for_each_model(CASES, |model, context, arena| {
        if demand_optimum(model, context) {
            let prices = any_prices(model, context, arena);
            exact::solve(model, &prices, u64::MAX, &mut [], context, arena).unwrap();
            assert_eq!(Some(context.value), context.threshold);
            listed += u64::from(context.control.statistics.states > 0);
        }
    });
    assert!(listed > CASES / 10, "{listed} reached the lists");
}

#[test]
fn the_count_bounds_the_optimum() {
    let mut tightened = 0;
    for_each_model(CASES, |model, context, arena| {
        let priced = price(model, 200, context, arena).unwrap().value_bound(0);
        count::bound(model, 200, context, arena).unwrap();
        assert!(context.bound.max(NOTHING) >= optimum(model));
        tightened += u64::from(context.bound < priced);
    });
    assert!(tightened > CASES / 50, "{tightened} tightened");
}

#[test]
fn branching_reaches_the_optimum_in_any_room() {
    let mut split = 0;
    for_each_model(CASES, |model, context, arena| {
        if demand_optimum(model, context) {
            let room = 16 * model.size() + [0, 1500, 3000][context.random.below(3)] + 64;
            arena.alloc(arena.free_bytes() - room, core::mem::MaybeUninit::<u8>::uninit()).unwrap();
            branch::branch(model, context, arena).unwrap();
            assert_eq!(Some(context.value), context.threshold);
            split += u64::from(context.control.statistics.nodes > 2);
        }
    });
    assert!(split > CASES / 10, "{split} split");
}
