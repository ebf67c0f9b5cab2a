//! Turns the core's assignment into a selection. Around each term that the core left out and that pays, the DP first
//! finds the best values for a few variables, with all else fixed.

use super::ball::Ball;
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
        let limit = if core.is_cut(index) { prices.penalty(index, term, counts[index]) } else { 0 };
        if limit == 0 {
            continue;
        }
        let mut ball = Ball { vars: &mut [0; PATCH], len: 0, done: 0 };
        let mut admit = |var: usize, others: &[u32]| {
            prices.net[var].abs() < limit && others.iter().all(|&other| other as usize != var)
        };
        ball.add_term(model, index, &mut admit);
        ball.grow(model, &mut admit, &mut context.control)?;
        let (vars, ranks) = (&ball.vars[..ball.len], context.ranks);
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
