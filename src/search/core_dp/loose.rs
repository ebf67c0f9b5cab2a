//! Finds the *loose* variables: those that can take both values within a slack of the core's least penalty.
//!
//! A flip pays its margin in the core. It also pays each priced row that no other loose variable can set right, and those
//! penalties are not in the margin. Ruling out one variable may so rule out another, until none is left to rule out.

use super::growth::Core;
use crate::base::arena::Arena;
use crate::base::meter::{Halt, Meter};
use crate::model::{ByRow, ByVar};

/// Lists the loose variables in `core.vars`. It stops peeling when a pass removes few, so it may list some that are not.
#[inline(never)]
pub(crate) fn list(
    core: &mut Core,
    margins: &ByVar<i64>,
    slack: i64,
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let Core { model, lagrangian, values, activities, exact, vars, .. } = core;
    // For each row, the coefficients of its loose literals that are false, and true.
    let loose: &mut ByRow<[u64; 2]> = arena.table(model.rows().len(), [0; 2])?;
    vars.clear();
    for var in margins.ids().filter(|&var| margins[var] <= slack) {
        vars.push(var);
        model.column(var).for_each(|(usage, size)| loose[usage.id()][usize::from(usage.holds(values[var]))] += size);
    }
    meter.tick(margins.len() / 2)?;
    loop {
        let (before, mut work) = (vars.len(), 0);
        vars.retain(|var| {
            let mut cost = margins[var];
            work += 3 * model.uses(var).len() + 1;
            for (usage, coefficient) in model.column(var).filter(|(usage, _)| !exact[usage.id()]) {
                let (row, [rising, falling]) = (usage.id(), loose[usage.id()]);
                let (gained, lost) = if usage.holds(values[var]) { (0, coefficient) } else { (coefficient, 0) };
                // The activities that the row can have after the flip. Its penalty rises with them on both sides of
                // its need, so unless they span the need, the lowest pays the least.
                let (lowest, highest) = (activities[row] - falling + gained, activities[row] + rising - lost);
                if !(lowest..=highest).contains(&model[row].need) {
                    cost = cost.saturating_add(lagrangian.penalty(row, &model[row], lowest));
                }
            }
            if cost > slack {
                model
                    .column(var)
                    .for_each(|(usage, size)| loose[usage.id()][usize::from(usage.holds(values[var]))] -= size);
            }
            cost <= slack
        });
        meter.tick(work)?;
        if vars.len() >= before - before / 32 {
            return Ok(());
        }
    }
}
