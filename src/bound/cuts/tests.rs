//! Cuts at arbitrary points, against every assignment of small models.

use core::mem::MaybeUninit;
use core::ops::ControlFlow;

use super::{CycleSearch, Separator, add_cardinality_cuts, round_rows};
use crate::base::arena::Arena;
use crate::base::ids::{By, Id};
use crate::base::meter::Meter;
use crate::bound::{Multipliers, WHOLE};
use crate::model::{Budgets, Domain, Label, Pool, compile, linearize, slacks};
use crate::testing::{Case, assignments, for_each_model, seeds};
use crate::{Parts, Problem};

const CASES: u64 = 12_000;
const CUTS: usize = 64;

#[test]
fn no_cut_excludes_a_feasible_assignment() {
    let mut found = [0; 3];
    for_each_model(CASES, |Case { model, arena, meter, random, .. }| {
        let linear = &*linearize(model, arena, meter).unwrap();
        let first = linear.vars().len() + model.rows().len();
        let mut pool = Pool::new(Label::new(first), CUTS, CUTS * linear.vars().len(), arena).unwrap();
        let mut multipliers = Multipliers::new(first + CUTS, arena).unwrap();
        let domain = Domain::new(linear, arena).unwrap();
        add_cardinality_cuts(linear, &mut pool, arena, meter).unwrap();
        found[2] += pool.len() as u64;
        for parts in [2, 2, 3, 4, 16] {
            let arena = &mut arena.scope();
            for var in linear.vars().iter() {
                multipliers.set_fraction(var, WHOLE / parts * random.below(parts as usize + 1) as i32);
            }
            let before = pool.len();
            let scratch = &mut arena.scope();
            let mut separator = Separator::new(linear, domain.values(), &mut pool, &mut multipliers, scratch).unwrap();
            round_rows(&mut separator, &mut 0, scratch, meter).unwrap();
            let between = pool.len();
            let mut separator = Separator::new(linear, domain.values(), &mut pool, &mut multipliers, arena).unwrap();
            let room = &mut arena.scope_of(CycleSearch::most_bytes(linear) as u64);
            CycleSearch::new(&separator, 0, room).unwrap().resume(&mut separator, meter).unwrap();
            found[0] += (between - before) as u64;
            found[1] += (pool.len() - between) as u64;
        }
        for (_, mut values) in assignments(model) {
            values.extend(slacks(model, By::of(&values.clone())));
            assert!(pool.admits(By::of(&values)));
        }
    });
    assert!(found.iter().all(|&cuts| cuts > CASES / 20), "{found:?} cuts of each kind");
}

#[test]
fn cardinality_cuts_keep_every_selection_of_nearly_equal_items() {
    let mut block = vec![MaybeUninit::uninit(); 1 << 16];
    let mut with_two_cuts = 0;
    for mut random in seeds(CASES / 4) {
        let base = [20, 1000, 1 << 40][random.below(3)];
        let spread = 1 + random.below(6);
        let mut costs: Vec<u64> = (0..4 + random.below(6)).map(|_| base + random.below(spread) as u64).collect();
        if random.below(3) == 0 {
            costs[0] = random.below(20) as u64;
        }
        let mut parts = Parts::EMPTY;
        parts.set_costs = &costs;
        parts.budget = base * (1 + random.below(costs.len() - 1)) as u64 + random.below(4 * spread) as u64;
        let problem = Problem::new(parts).unwrap();
        Meter::observed(&mut |_| ControlFlow::Continue(()), |meter| {
            let arena = &mut Arena::new(&mut block).unwrap();
            let fixed = arena.table(costs.len(), 0).unwrap();
            let model = compile(&problem, parts.budget, Budgets::Given, fixed, arena, meter).unwrap();
            let mut pool = Pool::new(Label::new(costs.len()), CUTS, CUTS * costs.len(), arena).unwrap();
            add_cardinality_cuts(model, &mut pool, arena, meter).unwrap();
            assert!(assignments(model).iter().all(|(_, values)| pool.admits(By::of(values))));
            with_two_cuts += u64::from(pool.len() == 2);
        });
    }
    assert!(with_two_cuts > CASES / 100, "{with_two_cuts} budgets gave both cuts");
}
