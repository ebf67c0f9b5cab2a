//! One basis, taken from node to node of small models, against every assignment and against strong duality.

use super::{Program, Simplex};
use crate::base::ids::{By, Id};
use crate::bound::{Lagrangian, Multipliers, WHOLE};
use crate::model::{ByVar, Domain, FREE, Label, Model, linearize};
use crate::testing::{Case, assignments, for_each_model};

const CASES: u64 = 4_000;
const NODES: usize = 6;

/// The objective at the stored fractions.
fn primal(model: &Model, multipliers: &Multipliers) -> f64 {
    let share = |var| f64::from(multipliers.fraction(var).unwrap()) / f64::from(WHOLE);
    model.offset as f64 + model.vars().iter().map(|var| var.weight as f64 * share(var)).sum::<f64>()
}

#[test]
fn bounds_are_valid_and_meet_the_primal() {
    let (mut feasible, mut met) = (0, 0);
    for_each_model(CASES, |Case { model, incumbent, arena, meter, random, .. }| {
        if model.rows().is_empty() {
            return;
        }
        let linear = &*linearize(model, arena, meter).unwrap();
        let (vars, spare) = (linear.vars().len(), linear.vars().len() + model.rows().len());
        let fixed = arena.table(vars.max(incumbent.fixed().len()), 0).unwrap();
        let Some(whole) = Domain::blank(linear, arena).unwrap().restrict(linear, None, fixed, arena, meter).unwrap()
        else {
            return assert!(assignments(model).is_empty());
        };
        let mut multipliers = Multipliers::new(spare + Program::LABELS, arena).unwrap();
        let simplex = Simplex::new(spare + Program::LABELS, Label::new(spare), vars, arena).unwrap();
        let (program, all) = (simplex.load(whole, arena, meter).unwrap(), assignments(model));
        for _ in 0..NODES {
            let mut values = vec![FREE; vars];
            values[..model.vars().len()].fill_with(|| [0, 1, FREE, FREE, FREE, FREE][random.below(6)]);
            let (fixed, arena): (&ByVar<u8>, _) = (By::of(&values), &mut arena.scope());
            simplex.solve(program, fixed, whole.value_range().0, &mut multipliers, arena, meter).unwrap();
            let mut lagrangian = Lagrangian::new(whole, &multipliers, arena).unwrap();
            lagrangian.restrict(fixed);

            let agrees = |own: &[u8]| own.iter().zip(&values).all(|(&own, &value)| value == FREE || own == value);
            if let Some(&(best, _)) = all.iter().find(|(_, own)| agrees(own)) {
                let bound = lagrangian.fine_bound(0);
                assert!(bound >= best);
                feasible += 1;
                met += u64::from(
                    (bound as f64 - primal(whole, &multipliers)).abs() <= 1.0 + whole.value_span() as f64 / 1000.0,
                );
            }
        }
    });
    // Rounding may cost the method a basis now and then, which only weakens the bound.
    assert!(feasible > CASES && met >= feasible - feasible / 200, "{met} of {feasible} relaxations were solved");
}
