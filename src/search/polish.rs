//! Turns the core's assignment into a selection. Around each term that the core left out and that pays, the DP first
//! finds the best values for a few variables, with all else fixed.

use super::growth::Core;
use crate::arena::Arena;
use crate::context::Context;
use crate::control::Halt;
use crate::dp::{BETTER, Circuit, Region};
use crate::local;
use crate::prices::INFINITE;

/// The variables that may change around one term.
const PATCH: usize = 24;

#[inline(never)]
pub(super) fn polish(core: &mut Core, context: &mut Context, arena: &mut Arena) -> Result<(), Halt> {
    let (model, prices, mut arena) = (core.model, core.prices, arena.scope());
    let (values, counts) = (arena.copy(core.values)?, arena.copy(core.counts)?);
    for (index, term) in model.terms.iter().enumerate() {
        let limit = prices.penalty(index, term, counts[index]);
        if !core.is_cut(index) || limit == 0 {
            continue;
        }
        let (vars, mut len, mut done) = (&mut *core.vars, 0, 0);
        let add = |term: usize, len: &mut usize, vars: &mut [u32]| {
            for var in model.literals(term).iter().take(4 * PATCH).map(|literal| literal.index() as u32) {
                if *len < PATCH && prices.net[var as usize].abs() < limit && !vars[..*len].contains(&var) {
                    (vars[*len], *len) = (var, *len + 1);
                }
            }
        };
        add(index, &mut len, vars);
        while done < len && len < PATCH {
            model.uses(vars[done] as usize).iter().for_each(|usage| add(usage.index(), &mut len, vars));
            done += 1;
        }
        context.control.tick(32 * len + 1)?;
        let (vars, ranks) = (&vars[..len], context.ranks);
        let region = Region {
            model,
            prices,
            vars,
            values,
            counts,
            exact: &[],
            ranks,
            slack: BETTER,
            limit: INFINITE,
            breach: INFINITE,
        };
        if let Some(mut circuit) = Circuit::of(&region, core.places, &mut arena.scope(), &mut context.control)? {
            circuit.within(0, &mut |var, _| model.flip(var, values, counts));
        }
    }
    local::complete(model, &|var| values[var], context, &mut arena)
}
