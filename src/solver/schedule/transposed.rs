//! The search for the least cost of a target is the usual one, on the [`transpose`]d model. There the value is minus the
//! cost, and the budget is the weight that may be lost. A full cover may lose none, and so has no budget.

use crate::base::arena::Arena;
use crate::base::ids::{By, Id};
use crate::base::meter::{BELOW_ALL, Halt, Meter};
use crate::base::progress::Stage;
use crate::base::ratio::Ratio;
use crate::base::tuning::ELBOW_ROOM;
use crate::bound::Multipliers;
use crate::model::{Budgets, ByVar, Label, Model, is_complemented, presolve, slacks, transpose};
use crate::primal::repair;
use crate::problem::Problem;
use crate::stage::{Demand, Ledger, Subproblem};

/// What a [`Transposed`] takes of an arena, on every platform.
const TRANSPOSED_BYTES: usize = 144;

/// The ledger and the multipliers of a transposed model, which has labels of its own.
pub(super) struct Transposed<'a> {
    /// The model that was transposed. Its labels are the problem's.
    original: &'a Model<'a>,
    pub ledger: Ledger<'a>,
    pub multipliers: Multipliers<'a>,
}

impl<'a> Transposed<'a> {
    /// Presolves a problem's model and transposes it. There is nothing to search if the target is plainly out of reach.
    #[inline(never)]
    pub fn new(
        original: &'a mut Model<'a>,
        problem: &Problem,
        target: i64,
        outer: &mut Ledger<'a>,
        multipliers: Multipliers,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<Option<(&'a mut Model<'a>, &'a mut Self)>, Halt> {
        let is_feasible = presolve(original, Budgets::Any, Default::default(), outer.fixed_mut(), arena, meter)?;
        let original = &*original;
        let most_value = original.value_range().1;
        if !is_feasible || most_value < target {
            return Ok(None);
        }
        let entries = original.vars().len() + original.rows().len() + original.size() / 8;
        if arena.free_bytes() / (2 * ELBOW_ROOM) < entries {
            return Err(Halt::Full);
        }

        // Reaching the target greedily gives a hint, and a first guess at the multiplier of the budget.
        let hint = outer.values_in(original, arena)?;
        let sub = &mut Subproblem::whole(original, most_value, multipliers, Default::default());
        if meter.allows(Stage::Greedy) {
            repair(hint, target, sub, arena, meter)?;
        }

        let spent = problem.cost_of_labels(outer.fixed());
        let model = transpose(original, target, spent, arena, meter)?;
        let mut multipliers = Multipliers::new(model.vars().len() + original.rows().len(), arena)?;
        multipliers.suggest_rate(sub.multipliers.rate().inverse());
        // The original's budget may stand for a limit on the number of sets too.
        let least = outer.demand().least.max(-((spent + original.budget) as i64));
        let mut ledger = Ledger::new(model.vars().len(), Demand { least, ..*outer.demand() }, outer.gauge(), arena)?;
        ledger.tighten_all(model.value_range().1.min(outer.bound()));
        write_transposed(original, hint, ledger.hint_mut());
        Ok(Some((model, arena.hold::<_, TRANSPOSED_BYTES>(Self { original, ledger, multipliers })?)))
    }

    /// Passes the better selection from either ledger to the other, and the bound and the budget's multiplier outward.
    pub fn reconcile(&mut self, outer: &mut Ledger, outer_multipliers: &mut Multipliers, arena: &mut Arena) {
        let Self { original, ledger, multipliers } = self;
        if ledger.meets_demand() {
            let values = original.vars().iter().zip(ledger.selection().iter());
            let labels = values.map(|(var, value)| (var.label, value ^ u8::from(is_complemented(var))));
            outer.offer_labels(labels, ledger.value());
        }
        if outer.meets_demand() && outer.value() > ledger.value() {
            // Presolve may have dropped a part of that selection, so it need not be feasible here.
            let values = outer.values_in(original, arena);
            ledger.adopt_value(outer.value(), |selection| {
                if let Ok(values) = values {
                    write_transposed(original, values, selection);
                }
            });
        }
        // A selection that costs more than the original's budget allows is no selection.
        let has_none = ledger.is_closed() && !ledger.meets_demand();
        outer.tighten_all(if has_none { BELOW_ALL } else { ledger.bound() });
        if multipliers.rate() != Ratio::ZERO {
            outer_multipliers.set_rate(multipliers.rate().inverse());
        }
    }
}

/// Writes an assignment of the original model in the labels of the transposed one.
fn write_transposed(original: &Model, values: &ByVar<u8>, selection: &mut By<Label, u8>) {
    let flipped = original.vars().iter().zip(values.iter()).map(|(var, value)| value ^ u8::from(is_complemented(var)));
    for (index, value) in flipped.chain(slacks(original, values)).enumerate() {
        selection[Label::new(index)] = value;
    }
}
