//! Finds the *loose* variables: those that can take both values within a slack of the core's least penalty.
//!
//! A flip pays its margin in the core. It also pays each priced row that no other loose variable can set right, and those
//! penalties are not in the margin. Ruling out one variable may so rule out another, until none is left to rule out.

use super::growth::Core;
use crate::base::arena::Arena;
use crate::base::meter::{Halt, Meter};
use crate::model::{ByRow, ByVar, Model};

/// A pass that rules out at most this part of the variables is the last.
const LAST_PASS_SHARE: usize = 32;

/// Lists the loose variables in `core.vars`. It stops when a pass rules out few, so it may list some that are not.
#[inline(never)] // Keeps its locals off the stack while the Pareto lists are made.
pub(crate) fn list(
    model: &Model,
    core: &mut Core,
    margins: &ByVar<i64>,
    slack: i64,
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let Core { lagrangian, values, activities, exact, vars, .. } = core;
    // For each row, the coefficients of its loose literals that are false, and true: how far it can rise, and fall.
    let swings: &mut ByRow<[u64; 2]> = arena.table(model.rows().len(), [0; 2])?;
    vars.clear();
    for var in margins.ids().filter(|&var| margins[var] <= slack) {
        vars.push(var);
        for (usage, coefficient) in model.column(var) {
            swings[usage.id()][usize::from(usage.holds(values[var]))] += coefficient;
        }
    }
    meter.tick(margins.len() / 2)?;
    loop {
        let before = vars.len();
        let mut work = 0;
        vars.retain(|var| {
            let mut paid = margins[var];
            work += 3 * model.uses(var).len() + 1;
            for (usage, coefficient) in model.column(var).filter(|(usage, _)| !exact[usage.id()]) {
                let row = usage.id();
                let [rise, fall] = swings[row];
                let (gained, lost) = if usage.holds(values[var]) { (0, coefficient) } else { (coefficient, 0) };
                // The activities that the row can have after the flip.
                let lowest = activities[row] - fall + gained;
                let highest = activities[row] + rise - lost;
                paid = paid.saturating_add(lagrangian.least_penalty(model, row, lowest, highest));
            }
            let is_loose = paid <= slack;
            if !is_loose {
                for (usage, coefficient) in model.column(var) {
                    swings[usage.id()][usize::from(usage.holds(values[var]))] -= coefficient;
                }
            }
            is_loose
        });
        meter.tick(work)?;
        if before - vars.len() <= before / LAST_PASS_SHARE {
            return Ok(());
        }
    }
}
