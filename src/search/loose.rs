//! Finds the *loose* variables: those that can take both values within a slack of the core's least penalty.
//!
//! A flip pays its margin in the core. It also pays each priced term that no other loose variable can set right, and those
//! penalties are not in the margin. Ruling out one variable may so rule out another, until none is left to rule out.

use super::growth::Core;
use crate::arena::Arena;
use crate::control::{Control, Halt};
use crate::ratio::plus;

/// Lists the loose variables at the start of `core.vars`, and returns their number. It stops peeling when a pass removes
/// few, so it may list some that are not loose.
pub(super) fn list(
    core: &mut Core,
    margins: &[i64],
    slack: i64,
    arena: &mut Arena,
    control: &mut Control,
) -> Result<usize, Halt> {
    let Core { model, prices, values, counts, exact, vars, .. } = core;
    // For each term, its loose literals that are false, and true.
    let (loose, mut len) = (arena.alloc(model.terms.len(), [0u32; 2])?, 0);
    for var in (0..margins.len()).filter(|&var| margins[var] <= slack) {
        (vars[len], len) = (var as u32, len + 1);
        model.uses(var).iter().for_each(|usage| loose[usage.index()][usize::from(usage.holds(values[var]))] += 1);
    }
    control.tick(margins.len() / 2)?;
    loop {
        let before = core::mem::take(&mut len);
        for at in 0..before {
            let (var, mut cost) = (vars[at] as usize, margins[vars[at] as usize]);
            let uses = model.uses(var);
            control.tick(3 * uses.len() + 1)?;
            for usage in uses.iter().filter(|usage| !exact[usage.index()]) {
                let (index, falls) = (usage.index(), u32::from(usage.holds(values[var])));
                let (term, [rising, falling]) = (&model.terms[index], loose[index]);
                // The counts that the term can have after the flip. Its penalty rises on both sides of its need.
                let (fewest, most) = (counts[index] - falling + 1 - falls, counts[index] + rising - falls);
                if !(fewest..=most).contains(&term.need) {
                    cost = plus(cost, prices.penalty(index, term, fewest));
                }
            }
            if cost <= slack {
                (vars[len], len) = (var as u32, len + 1);
            } else {
                uses.iter().for_each(|usage| loose[usage.index()][usize::from(usage.holds(values[var]))] -= 1);
            }
        }
        if len >= before - before / 32 {
            return Ok(len);
        }
    }
}
