//! Each stage's pruning, alone, against every assignment of small models.

use super::core_dp::CoreDp;
use super::core_dp::growth::Core;
use super::core_dp::job::DpSlot;
use super::core_dp::loose;
use super::pricing::price;
use super::tree::{BranchAndCut, Tree};
use super::{core_dp, count, scheme};
use crate::base::ids::{Id, UNLIMITED};
use crate::base::meter::{BELOW_ALL, Halt};
use crate::base::ratio::{Ratio, bits};
use crate::bound::{Lagrangian, Sweeps, descend, wide_bound};
use crate::dp::{Circuit, Region, Scaling};
use crate::model::{Budgets, ByVar, FREE, presolve};
use crate::stage::Demand;
use crate::testing::{Case, assignments, for_each_model, optimum};

const CASES: u64 = 12_000;

/// Chooses how to price: from any multipliers, and for few sweeps or many. Rough ones leave later stages more to do.
fn any_sweeps(case: &mut Case) -> u32 {
    if case.random.below(3) == 0 {
        case.scramble();
    }
    [0, 16, 16, 200][case.random.below(4)]
}

/// Asks only for a selection as good as the best, which leaves a faulty rule no room. Returns its value, if there is one.
fn demand_optimum(case: &mut Case) -> Option<i64> {
    let best = Some(optimum(case.model)).filter(|&best| best > BELOW_ALL)?;
    case.demand(Demand::reach(best));
    Some(best)
}

#[test]
fn presolve_keeps_the_optimum() {
    let (mut shrunk, mut levelled) = (0, 0);
    for_each_model(CASES, |Case { model, ledger, arena, meter, .. }| {
        let dearest = |vars: &[crate::model::Var]| vars.iter().map(|var| var.cost).max();
        let (best, vars, before) = (optimum(model), model.vars().len(), dearest(model.vars()));
        let feasible = presolve(model, Budgets::Given, Default::default(), ledger.fixed_mut(), arena, meter).unwrap();
        assert_eq!(if feasible { optimum(model) } else { BELOW_ALL }, best);
        shrunk += u64::from(model.vars().len() < vars);
        levelled += u64::from(model.vars().len() == vars && dearest(model.vars()) != before);
    });
    assert!(shrunk > CASES / 10 && levelled > CASES / 1000, "{shrunk} shrunk, {levelled} levelled");
}

#[test]
fn multipliers_bound_every_assignment_and_each_flip() {
    for_each_model(CASES, |case| {
        let sweeps = any_sweeps(case);
        case.run(|sub, cx| {
            let lagrangian = price(&mut Sweeps::exactly(sweeps), sub, cx).unwrap();
            for (value, values) in assignments(sub.model()) {
                let against =
                    lagrangian.reduced_costs.iter().zip(values).filter(|&(&gain, value)| (gain > 0) != (value == 1));
                assert!(against.map(|(gain, _)| gain.abs()).sum::<i64>() <= lagrangian.gap(value));
            }
        });
    });
}

#[test]
fn the_wide_bound_holds_under_any_fixings() {
    let mut tight = 0;
    for_each_model(CASES, |case| {
        let sweeps = any_sweeps(case);
        let fixed: Vec<u8> = case.model.vars().iter().map(|_| [0, 1, FREE, FREE][case.random.below(4)]).collect();
        case.run(|sub, cx| {
            price(&mut Sweeps::exactly(sweeps), sub, cx).unwrap();
            let [all, some] =
                [&[][..], &fixed].map(|fixed| wide_bound(sub.model(), &sub.multipliers, ByVar::of(fixed)));
            for (value, values) in assignments(sub.model()) {
                let admitted = fixed.iter().zip(values).all(|(&fixed, value)| fixed == FREE || fixed == value);
                assert!(value <= if admitted { some } else { all } && some <= all);
            }
            tight += u64::from(all == optimum(sub.model()));
        });
    });
    assert!(tight > CASES / 100, "{tight} tight");
}

#[test]
fn the_core_bounds_the_optimum_and_leaves_every_good_flip_loose() {
    let (mut cut, mut tightened, mut fixed) = (0, 0, 0);
    for_each_model(CASES, |case| {
        let (sweeps, all, largest) = (any_sweeps(case), assignments(case.model), 2 + case.random.below(8));
        let Some(&(goal, _)) = all.get(case.random.below(3)) else { return };
        case.run(|sub, cx| {
            let lagrangian = price(&mut Sweeps::exactly(sweeps), sub, cx).unwrap();
            let cx = &mut cx.scope();
            let gap = lagrangian.gap(goal);
            let core = Core::new(sub, &lagrangian, u64::MAX, &mut cx.arena).unwrap();
            core.largest_part = largest;
            let (mut slack, margins): (_, &mut ByVar<i64>) = (0, cx.arena.table(core.values.len(), 0).unwrap());
            let dp = &mut DpSlot::new(cx.arena.scope());
            let loss = loop {
                let loss = core.grow(sub, slack, gap, dp, cx.meter).unwrap();
                assert!(lagrangian.value_bound(loss) >= all[0].0);
                if core.rejoin() {
                    cut += 1;
                } else if slack < gap - loss {
                    slack = gap - loss;
                } else {
                    break loss;
                }
            };
            tightened += u64::from(lagrangian.value_bound(loss) < lagrangian.value_bound(0));
            core.margins(sub, margins, dp, cx.meter).unwrap();
            loose::list(sub.model(), core, margins, gap - loss, &mut dp.scratch(), cx.meter).unwrap();
            for var in margins.ids().filter(|var| !core.vars.contains(var)) {
                assert!(all.iter().all(|(value, values)| *value < goal || values[var.index()] == core.values[var]));
                fixed += u64::from(margins[var] <= gap - loss);
            }
        });
    });
    assert!(cut.min(tightened).min(fixed) > CASES / 50, "{cut} cut, {tightened} tightened, {fixed} peeled");
}

#[test]
fn the_dp_reaches_the_optimum() {
    let mut listed = 0;
    for_each_model(CASES, |case| {
        let (Some(best), sweeps) = (demand_optimum(case), any_sweeps(case)) else { return };
        let outcome = case.run(|sub, cx| {
            let lagrangian = price(&mut Sweeps::exactly(sweeps), sub, cx).unwrap();
            core_dp::solve(&lagrangian, u64::MAX, sub, cx)
        });
        // Only a counter too long for a key makes it give up.
        assert!(case.ledger.value() == best || outcome.is_err() && case.model.is_weighted());
        listed += u64::from(case.meter.statistics.states > 0);
    });
    assert!(listed > CASES / 10, "{listed} reached the lists");
}

#[test]
fn the_dp_reaches_the_optimum_though_it_pauses_and_the_cutoff_rises() {
    let (mut pauses, mut offers) = (0, 0);
    for_each_model(CASES, |case| {
        let (sweeps, all) = (any_sweeps(case), assignments(case.model));
        let Some(&(best, _)) = all.first() else { return };
        let outcome = case.run(|sub, cx| {
            price(&mut Sweeps::exactly(sweeps), sub, &mut cx.scope()).unwrap();
            let dp = CoreDp::at_multipliers(UNLIMITED, sub, &mut cx.arena, cx.meter).unwrap();
            loop {
                // It takes every chance to pause, and never has to give way.
                cx.meter.begin_step(1, UNLIMITED);
                let outcome = dp.resume(sub, cx);
                if outcome != Err(Halt::Paused) {
                    return outcome;
                }
                pauses += 1;
                if let Some((value, values)) = all.get(1 + cx.random.below(16)).filter(|_| cx.random.below(4) == 0) {
                    offers += u64::from(*value > cx.ledger.value());
                    cx.ledger.offer(sub.model(), ByVar::of(values), *value);
                }
            }
        });
        // Only a counter too long for a key makes it give up.
        assert!(outcome.is_ok() || case.model.is_weighted());
        assert!(outcome.is_err() || (case.ledger.value() == best && case.ledger.is_closed()));
    });
    assert!(pauses > CASES && offers > CASES / 50, "{pauses} pauses, {offers} offers");
}

#[test]
fn the_count_bounds_the_optimum() {
    let mut tightened = 0;
    for_each_model(CASES, |case| {
        case.run(|sub, cx| {
            let priced = price(&mut Sweeps::exactly(200), sub, cx).unwrap().value_bound(0);
            let _ = count::bound(200, sub, cx);
            assert!(sub.bound() >= optimum(sub.model()));
            tightened += u64::from(sub.bound() < priced);
        });
    });
    assert!(tightened > CASES / 50, "{tightened} tightened");
}

#[test]
fn branching_reaches_the_optimum_in_any_room_and_in_slices() {
    let mut split = 0;
    for_each_model(CASES, |case| {
        let Some(best) = demand_optimum(case) else { return };
        let [spare, room, mut work] =
            [[0, 300, 4000], [0, 1500, 3000], [10, 1000, 1 << 40]].map(|of| of[case.random.below(3)]);
        case.run(|sub, cx| {
            let tree = Tree::new(sub, spare, &mut cx.arena).unwrap();
            cx.arena.alloc(cx.arena.free_bytes() - room, core::mem::MaybeUninit::<u8>::uninit()).unwrap();
            while !cx.attempt(work as u64, |cx| tree.search(sub, cx)).unwrap() {
                work += work / 2;
            }
        });
        assert_eq!(case.ledger.value(), best);
        split += u64::from(case.meter.statistics.nodes > 2);
    });
    assert!(split > CASES / 10, "{split} split");
}

#[test]
fn branch_and_cut_reaches_the_optimum_in_slices() {
    let mut cut = 0;
    for_each_model(CASES, |case| {
        let Some(best) = demand_optimum(case) else { return };
        let mut work = [10, 1000, 1 << 40][case.random.below(3)];
        case.run(|sub, cx| {
            let cx = &mut cx.scope();
            let tree = BranchAndCut::new(sub, cx.random.next(), &mut cx.arena, cx.meter).unwrap();
            while !cx.attempt(work, |cx| tree.resume(sub, cx)).unwrap() {
                work += work / 2;
            }
        });
        assert_eq!(case.ledger.value(), best);
        cut += u64::from(case.meter.statistics.cuts > 0);
    });
    assert!(cut > 0, "{cut} were cut");
}

#[test]
fn the_scheme_comes_within_its_tolerance_on_any_model() {
    let (mut closed, mut inexact) = (0, 0);
    for_each_model(CASES, |case| {
        let (sweeps, best) = (any_sweeps(case), optimum(case.model));
        let epsilon = Ratio::new(case.random.below(3) as u64, 3 + case.random.below(30) as u64);
        case.demand(Demand { epsilon, ..Demand::OPTIMUM });
        // A poor start leaves the passes something to find.
        let all = assignments(case.model);
        if let Some((value, values)) = all.get(case.random.below(all.len() + 1)) {
            case.ledger.offer(case.model, ByVar::of(values), *value);
        }
        case.run(|sub, cx| {
            descend(
                sub.model(),
                &mut Sweeps::exactly(sweeps),
                0,
                cx.ledger.selection(),
                &mut sub.multipliers,
                &mut cx.arena,
                cx.meter,
            )
            .unwrap();
            scheme::solve(1 << 40, sub, cx).unwrap();
            assert!(cx.ledger.closes(sub) && best < cx.ledger.cutoff() && cx.ledger.value() <= best);
            closed += u64::from(cx.meter.statistics.states > 0);
            inexact += u64::from(cx.ledger.value() < best);
        });
    });
    assert!(closed > CASES / 4 && inexact > CASES / 100, "{closed} closed by lists, {inexact} inexact");
}

#[test]
fn a_pass_on_any_grid_bounds_what_reaches_its_goal() {
    let mut overrated = 0;
    for_each_model(CASES, |case| {
        let (sweeps, best, draw) = (any_sweeps(case), optimum(case.model), case.random.below(60) as u32);
        case.run(|sub, cx| {
            let model = sub.model();
            descend(
                model,
                &mut Sweeps::exactly(sweeps),
                0,
                cx.ledger.selection(),
                &mut sub.multipliers,
                &mut cx.arena,
                cx.meter,
            )
            .unwrap();
            let cx = &mut cx.scope();
            let lagrangian = &Lagrangian::new(model, &sub.multipliers, &mut cx.arena).unwrap();
            let region = &Region::whole(model, lagrangian, Default::default(), &mut cx.arena).unwrap();
            let places = cx.arena.table(model.rows().len(), 0).unwrap();
            let Some(circuit) = Circuit::of(region, places, &mut cx.arena, cx.meter).unwrap() else {
                return assert_eq!(best, BELOW_ALL);
            };
            let scaling =
                &mut Scaling::new(model, circuit, (lagrangian.rate, lagrangian.shift), &mut cx.arena, cx.meter)
                    .unwrap();
            for grid in [draw % (scaling.coarsest().min(bits(model.value_span()) as u32) + 1), 0] {
                let values = cx.arena.table(model.vars().len(), 0).unwrap();
                let rated = scaling.pass(best, grid, values, &mut cx.arena, cx.meter).unwrap();
                assert_eq!(rated.is_some(), best > BELOW_ALL);
                let Some(rated) = rated else { return };
                let value = model.value_of(values).unwrap();
                assert!(rated >= best && scaling.bound() >= best && (grid > 0 || (rated, value) == (best, best)));
                overrated += u64::from(rated > value);
            }
        });
    });
    assert!(overrated > CASES / 10, "{overrated} overrated");
}
