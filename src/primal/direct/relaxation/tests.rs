//! The bound at any prices, against brute force.

use core::ops::ControlFlow;

use super::lagrangian::Lagrangian;
use crate::audited::common::{self, Front};
use crate::base::arena::Arena;
use crate::base::meter::Meter;
use crate::primal::direct::can_anneal;
use crate::primal::direct::selection::Selection;
use crate::primal::direct::tiles::{Tiles, WHOLE_PRICE};
use crate::problem::Problem;
use crate::stage::Objective;

/// The bound at prices that are these fractions, if the problem has one.
fn bound(
    problem: &Problem,
    objective: Objective,
    fraction: impl FnMut(usize) -> i16,
    meter: &mut Meter,
) -> Option<i64> {
    let block = &mut common::workspace(1 << 20);
    let arena = &mut Arena::new(block).unwrap();
    let tiles = Tiles::new(problem, objective.target, u64::MAX, arena, meter).ok()?;
    let lagrangian = Lagrangian::new(problem, objective, tiles.scale, tiles.layout, tiles.prices?, arena).unwrap()?;
    lagrangian.prices.set(&(0..lagrangian.prices.lane_count()).map(fraction).collect::<Vec<_>>());
    let selection = &Selection::new(problem, objective.budget, arena).unwrap();
    let worths = &lagrangian.worths(selection, arena, meter).unwrap();
    Some(lagrangian.bound(worths, selection, arena).unwrap())
}

#[test]
fn no_selection_beats_the_bound_and_it_is_often_exact() {
    let (mut bounded, mut exact) = (0, 0);
    common::for_all(300, |instance, rng| {
        let (arrays, front) = (instance.arrays(), Front::of(instance));
        let problem = &arrays.problem();
        let Some(best) = front.best().filter(|_| can_anneal(problem)) else { return };
        let step = rng.pick(&front.0);
        let budget = problem.parts().budget;
        let questions = [
            (Objective::most_value(budget), best),
            (Objective { budget, target: Some(step.value) }, -(step.cost as i64)),
        ];
        for (objective, optimum) in questions {
            let most = rng.pick(&[0, WHOLE_PRICE / 4, WHOLE_PRICE]);
            let fraction = |_| if rng.percent(30) { most } else { rng.below(most as usize + 1) as i16 };
            let find = |meter: &mut Meter| bound(problem, objective, fraction, meter);
            if let Some(bound) = Meter::observed(&mut |_| ControlFlow::Continue(()), find) {
                assert!(bound >= optimum, "a bound of {bound} on {optimum}");
                bounded += 1;
                exact += u32::from(bound == optimum && optimum != 0);
            }
        }
    });
    assert!(bounded > 1000 && exact > bounded / 50, "{exact} of {bounded} were exact");
}
