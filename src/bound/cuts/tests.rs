//! Cuts at arbitrary points, against every assignment of small models.

use super::{Separator, round_rows, sum_rows};
use crate::base::ids::{By, Id};
use crate::bound::{Multipliers, WHOLE};
use crate::model::{Domain, Label, Pool, linearize, slacks};
use crate::testing::{Case, assignments, for_each_model};

const CASES: u64 = 12_000;
const CUTS: usize = 64;

#[test]
fn no_cut_excludes_a_feasible_assignment() {
    let mut found = [0; 2];
    for_each_model(CASES, |Case { model, arena, meter, random, .. }| {
        let linear = &*linearize(model, arena, meter).unwrap();
        let first = linear.vars().len() + model.rows().len();
        let mut pool = Pool::new(Label::new(first), CUTS, CUTS * linear.vars().len(), arena).unwrap();
        let mut multipliers = Multipliers::new(first + CUTS, arena).unwrap();
        let domain = Domain::new(linear, arena).unwrap();
        for parts in [2, 2, 3, 4, 16] {
            let arena = &mut arena.scope();
            for var in linear.vars().iter() {
                multipliers.set_fraction(var, WHOLE / parts * random.below(parts as usize + 1) as i32);
            }
            let mut separator = Separator::new(linear, domain.values(), &mut pool, &mut multipliers, arena).unwrap();
            round_rows(&mut separator, arena, meter).unwrap();
            let rounded = separator.added() as u64;
            sum_rows(&mut separator, 0, arena, meter).unwrap();
            (found[0], found[1]) = (found[0] + rounded, found[1] + separator.added() as u64 - rounded);
        }
        for (_, mut values) in assignments(model) {
            values.extend(slacks(model, By::of(&values.clone())));
            assert!(pool.admits(By::of(&values)));
        }
    });
    assert!(found.iter().all(|&cuts| cuts > CASES / 20), "{found:?} cuts of each kind");
}
