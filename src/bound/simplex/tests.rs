//! The factors against the matrix that they stand for, and the method against every assignment and strong duality.

use core::mem::MaybeUninit;
use core::ops::ControlFlow;

use super::earnings::{WHOLE_CHANCE, miss_before};
use super::factor::Factor;
use super::markowitz::Markowitz;
use super::program::Program;
use super::sparse::{dot, subtract};
use super::{Basis, Simplex};
use crate::base::arena::Arena;
use crate::base::ids::{By, Id, NONE};
use crate::base::meter::{Halt, Meter};
use crate::base::random::Random;
use crate::bound::cuts::{first_plane, uneven_detection};
use crate::bound::{Multipliers, WHOLE};
use crate::model::{Budgets, Chord, Domain, FREE, Label, Labels, Model, RowId, Term, VarId, compile, linearize};
use crate::testing::{Case, assignments, for_each_model, seeds};
use crate::{ElementId, Parts, Problem};

const CASES: u64 = 4_000;
const NODES: usize = 6;

/// The label after those of a linearized model's variables and rows.
fn budget_label(linear: &Model) -> Label {
    linear.rows().iter().map(|row| row.label.plus(1)).fold(Label::new(linear.vars().len()), Label::max)
}

/// The objective at the stored fractions.
fn primal(model: &Model, multipliers: &Multipliers) -> f64 {
    let share = |var| f64::from(multipliers.fraction(var).unwrap()) / f64::from(WHOLE);
    let soft_rows = model.rows().ids().filter(|&row| !model[row].is_hard());
    let rewards: f64 = soft_rows.map(|row| relaxed_reward(model, row, |var| share(&model[var]))).sum();
    model.offset as f64 + rewards + model.vars().iter().map(|var| var.weight as f64 * share(var)).sum::<f64>()
}

/// What the program lets a soft row earn at these shares of its variables: by its first plane, or along its chords.
fn relaxed_reward(model: &Model, row: RowId, share: impl Fn(VarId) -> f64) -> f64 {
    if let Some(detection) = uneven_detection(model, row) {
        let mut met = 0.0;
        let add = |term: Term| met += f64::from(term.coefficient.0) * share(term.literal.id());
        let need = first_plane(model, row, detection, add);
        let chance = miss_before(detection) + (met - need as f64) / WHOLE_CHANCE;
        return (chance * detection.weight as f64).min(model[row].reward as f64);
    }
    let activity: f64 = model.terms(row).map(|(literal, size)| size as f64 * share(literal.id())).sum();
    let filled = |chord: &Chord| ((activity - chord.from.activity as f64) / chord.units() as f64).clamp(0.0, 1.0);
    model.chords(row).map(|chord| chord.gain() as f64 * filled(&chord)).sum()
}

/// The exact bound that the last solve's multipliers give under the `fixed` values.
fn dual(simplex: &Simplex, fixed: &[u8], arena: &mut Arena) -> i64 {
    simplex.lagrangian(By::of(fixed), &mut arena.scope()).unwrap().value_bound(0)
}

/// Values under which a coverage model is feasible: the slacks stay free, and no set is forced in.
fn some_excluded(model: &Model, random: &mut Random) -> Vec<u8> {
    model.vars().iter().map(|var| if var.cost > 0 && random.below(8) == 0 { 0 } else { FREE }).collect()
}

/// A basis whose factors have room enough, and multipliers.
fn roomy_start<'a>(model: &Model, arena: &mut Arena<'a>) -> (&'a mut Basis<'a>, Multipliers<'a>) {
    let labels = budget_label(model).index() + 1;
    let basis = Basis::new(model, labels, budget_label(model), 0, arena).unwrap();
    basis.factor_room = 256;
    (basis, Multipliers::new(labels, arena).unwrap())
}

/// Runs a property on linearized coverage problems that are too large for brute force, and whose bases need elimination.
fn for_each_coverage_model(count: u64, mut property: impl FnMut(&Model, &mut Random, &mut Arena, &mut Meter)) {
    let mut block = vec![MaybeUninit::uninit(); 1 << 24];
    for mut random in seeds(count) {
        let sets = 40 + random.below(100);
        let elements = sets + random.below(3 * sets);
        let degree = 4 + random.below(12);
        let range = [1, 100][random.below(2)];
        let starts: Vec<u32> = (0..=sets).map(|set| (set * degree) as u32).collect();
        let covered: Vec<_> = (0..sets * degree).map(|_| ElementId(random.below(elements) as u32)).collect();
        let costs: Vec<u64> = (0..sets).map(|_| 1 + random.below(range) as u64).collect();
        let weights: Vec<u64> = (0..elements).map(|_| 1 + random.below(range) as u64).collect();
        let mut parts = Parts::EMPTY;
        parts.budget = costs.iter().sum::<u64>() / 6;
        (parts.set_costs, parts.element_weights) = (&costs, &weights);
        (parts.offer_starts, parts.offer_elements) = (&starts, &covered);
        let problem = Problem::new(parts).unwrap();
        Meter::observed(&mut |_| ControlFlow::Continue(()), |meter| {
            let arena = &mut Arena::new(&mut block).unwrap();
            let fixed = arena.table(Labels::new(&problem.counts()).var_count(), 0).unwrap();
            let model = compile(&problem, parts.budget, Budgets::Given, fixed, arena, meter).unwrap();
            property(linearize(model, arena, meter).unwrap(), &mut random, arena, meter);
        });
    }
}

fn assert_solves_are_accurate(program: &Program, basic: &[u32], factor: &mut Factor, random: &mut Random) {
    let given: Vec<f64> = basic.iter().map(|_| random.below(5) as f64 - 2.0).collect();
    let (mut primal, mut dual, mut residual) = (given.clone(), given.clone(), given.clone());
    factor.solve(&mut primal);
    factor.solve_transposed(&mut dual);
    for (position, column) in basic.iter().map(|column| program.column(column.index())).enumerate() {
        subtract(&mut residual, primal[position], column);
        assert!((dot(&dual, column) - given[position]).abs() < 1e-6);
    }
    assert!(residual.iter().all(|error| error.abs() < 1e-6));
}

#[test]
fn the_factors_invert_any_basis_through_its_updates() {
    let (mut dropped, mut updates) = (0, 0);
    for_each_coverage_model(40, |model, random, arena, meter| {
        let arena = &mut arena.scope();
        let program = Program::new(model, None, 0, arena).unwrap();
        let size = program.row_count();
        let mut factor = Factor::new(size, 1 << 16, arena).unwrap();
        let mut markowitz = Markowitz::new(size, 1 << 16, arena).unwrap();
        // A random choice of columns is seldom a basis, so the factorization must mend it.
        let mut chosen: Vec<u32> = (0..program.column_count() as u32).filter(|_| random.below(2) == 0).collect();
        chosen.resize(size, NONE);
        let mut basic = chosen.clone();
        markowitz.factorize(&program, &mut basic, &mut factor, meter).unwrap();
        dropped += chosen.iter().filter(|&column| *column != NONE && !basic.contains(column)).count();

        for _ in 0..50 {
            assert_solves_are_accurate(&program, &basic, &mut factor, random);
            let entering = random.below(program.column_count());
            let mut column = vec![0.0; size];
            subtract(&mut column, -1.0, program.column(entering));
            factor.solve_entering(&mut column);
            let position = (0..size).max_by(|&a, &b| column[a].abs().total_cmp(&column[b].abs())).unwrap();
            factor.solve_leaving(position, &mut vec![0.0; size]);
            factor.update(position, column[position]).unwrap();
            updates += usize::from(basic[position] != entering as u32);
            basic[position] = entering as u32;
        }
    });
    assert!(dropped > 100 && updates > 500, "{dropped} columns were dropped, and {updates} exchanged");
}

#[test]
fn it_reaches_the_optimum_of_larger_programs_through_halts_and_full_factors() {
    let (mut halts, mut enlargements) = (0, 0);
    for_each_coverage_model(40, |model, random, arena, meter| {
        let arena = &mut arena.scope();
        let (basis, mut multipliers) = roomy_start(model, arena);
        basis.factor_room = 1;
        // Any guess at all is a valid start.
        model.vars().iter().for_each(|var| multipliers.set_fraction(var, WHOLE / 2 * random.below(3) as i32));
        model.rows().iter().for_each(|row| multipliers.set(row, random.below(2) as u64, 1, 0));
        basis.crash(model, &multipliers);
        for _ in 0..NODES {
            let fixed = some_excluded(model, random);
            let bound = loop {
                let arena = &mut arena.scope();
                let simplex = Simplex::new(model, None, basis, arena, meter).unwrap();
                match meter.within(300_000, |meter| simplex.solve(By::of(&fixed), 0, basis, meter)) {
                    Ok(()) => {
                        simplex.store(&mut multipliers);
                        break dual(simplex, &fixed, arena);
                    }
                    Err(Halt::Full) => {
                        basis.enlarge_factors();
                        enlargements += 1;
                    }
                    Err(_) => halts += 1,
                }
            };
            let gap = primal(model, &multipliers) - bound as f64;
            assert!((-0.2..1.2).contains(&gap), "the primal is {gap} above the bound's whole part");
        }
    });
    assert!(halts > 40 && enlargements > 40, "{halts} halts, {enlargements} enlargements");
}

#[test]
fn pauses_between_pivots_add_no_pivots() {
    for_each_coverage_model(10, |model, random, arena, meter| {
        let fixed = some_excluded(model, random);
        let [whole, stepped] = [u64::MAX, 1].map(|step| {
            let arena = &mut arena.scope();
            let (basis, _) = roomy_start(model, arena);
            let simplex = Simplex::new(model, None, basis, arena, meter).unwrap();
            let pivots_before = meter.statistics.sweeps;
            let mut pauses = 0;
            meter.begin_step(step, 0);
            while simplex.solve(By::of(&fixed), 0, basis, meter) == Err(Halt::Paused) {
                meter.begin_step(step, 0);
                pauses += 1;
            }
            let pivots = meter.statistics.sweeps - pivots_before;
            assert!(if step == 1 { pauses >= pivots } else { pauses == 0 });
            (pivots, dual(simplex, &fixed, arena))
        });
        assert_eq!(stepped, whole);
    });
}

#[test]
fn bounds_are_valid_and_meet_the_primal() {
    let (mut feasible, mut refuted) = (0, 0);
    for_each_model(CASES, |Case { model, ledger, arena, meter, random, .. }| {
        if model.rows().is_empty() {
            return;
        }
        let linear = &*linearize(model, arena, meter).unwrap();
        let (vars, budget_label) = (linear.vars().len(), budget_label(linear));
        let fixed = arena.table(vars.max(ledger.fixed().len()), 0).unwrap();
        let Some(whole) = Domain::blank(linear, arena).unwrap().restrict(linear, None, fixed, arena, meter).unwrap()
        else {
            return assert!(assignments(model).is_empty());
        };
        let mut multipliers = Multipliers::new(budget_label.index() + 1, arena).unwrap();
        let basis = Basis::new(whole, budget_label.index() + 1, budget_label, 0, arena).unwrap();
        basis.factor_room = 64;
        let simplex = Simplex::new(whole, None, basis, arena, meter).unwrap();
        let (all, least) = (assignments(model), whole.value_range().0);
        for _ in 0..NODES {
            let mut values = vec![FREE; vars];
            values[..model.vars().len()].fill_with(|| [0, 1, FREE, FREE, FREE, FREE][random.below(6)]);
            simplex.solve(By::of(&values), least, basis, meter).unwrap();
            simplex.store(&mut multipliers);
            let bound = dual(simplex, &values, arena);

            let agrees = |own: &[u8]| own.iter().zip(&values).all(|(&own, &value)| value == FREE || own == value);
            if let Some(&(best, _)) = all.iter().find(|(_, own)| agrees(own)) {
                assert!(bound >= best);
                let tolerance = whole.value_step() as f64 + whole.value_span() as f64 / 1000.0;
                assert!((bound as f64 - primal(whole, &multipliers)).abs() <= tolerance);
                feasible += 1;
            } else {
                refuted += u64::from(bound < least);
            }
        }
    });
    assert!(feasible > CASES && refuted > CASES / 4, "{feasible} nodes were feasible, and {refuted} refuted");
}
