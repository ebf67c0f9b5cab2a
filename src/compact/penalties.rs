//! What the bound loses if a set is chosen, and if it is ruled out.
//!
//! A selection that goes against a set's reduced cost is worth that much less than the bound. One step of dual ascent on
//! one of the set's elements shows more. Its *rival* there is the other set with the greatest reduced cost.
//!
//! - If the set is chosen, lower the element's multiplier by as much as the rival's reduced cost. The element keeps that
//!   amount once, while the set and its rival each lose it.
//! - If the set is ruled out, raise the multiplier until the rival's reduced cost is 0. The element loses that amount, and
//!   no other set gains any.
//!
//! Any multiplier from 0 to the ceiling gives a bound, so both hold. A set that lists an element twice is paid twice, which
//! only overstates its reduced cost.

use super::decisions::Decisions;
use super::program::{Column, Program, Row, within};
use crate::base::ids::SetId;

/// The reduced cost of a rival that is missing. Minus this is above every ceiling.
const NO_RIVAL: i32 = i32::MIN / 2;

/// Neither is negative.
pub(super) struct Penalties {
    pub if_chosen: i32,
    pub if_ruled_out: i32,
}

/// A program that sweeps no more. So each row's `activity` and `step` hold the two greatest reduced costs of its sets.
pub(super) struct Rivals<'r, 'a>(&'r Program<'a>);

impl<'r, 'a> Rivals<'r, 'a> {
    pub fn new(decisions: &Decisions, program: &'r mut Program<'a>) -> Self {
        for row in program.rows.iter_mut() {
            row.activity = NO_RIVAL;
            row.step = NO_RIVAL;
        }
        for (&set, column) in decisions.free_sets().iter().zip(program.columns.iter()) {
            let reduced_cost = column.reduced_cost(decisions, set, program.rows, &program.limits);
            for element in decisions.elements(set) {
                let Row { activity: greatest, step: second, .. } = &mut program.rows[element.index()];
                *second = within(reduced_cost, *second, *greatest);
                *greatest = reduced_cost.max(*greatest);
            }
        }
        Self(program)
    }

    pub fn columns(&self) -> &'r [Column] {
        self.0.columns
    }

    /// The penalties of the set in a column. Sets may have been decided since the program was loaded.
    pub fn penalties(&self, decisions: &Decisions, set: SetId, column: &Column) -> Penalties {
        let reduced_cost = column.reduced_cost(decisions, set, self.0.rows, &self.0.limits);
        let mut lowered = 0;
        let mut raised = 0;
        for &element in decisions.elements(set) {
            let Row { multiplier, ceiling, activity: greatest, step: second } = self.0.rows[element.index()];
            let rival = if reduced_cost == greatest { second } else { greatest };
            if rival <= 0 {
                raised = raised.max((-rival).min(ceiling - multiplier));
            } else if multiplier > lowered && decisions.problem.needs(element) == 1 {
                // An element that lacks several sets would keep the amount once for each.
                lowered = lowered.max(rival.min(multiplier));
            }
        }
        Penalties { if_chosen: lowered - reduced_cost.min(0), if_ruled_out: raised + reduced_cost.max(0) }
    }
}
