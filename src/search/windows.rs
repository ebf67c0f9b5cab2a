//! Large neighbourhood search: solves windows of the best selection exactly. A few neighbourhoods are free, and the rest
//! stays.

use super::ball::Ball;
use super::core_dp;
use super::pricing::price;
use crate::base::arena::Arena;
use crate::base::ids::Id;
use crate::base::meter::{Halt, Meter};
use crate::base::random::Random;
use crate::base::tuning::{WINDOW_PASSES, WINDOW_SWEEPS};
use crate::bound::Sweeps;
use crate::model::{ByVar, FREE, Model, VarId};
use crate::stage::{Incumbent, Subproblem};

/// Solves windows of `size` variables until its allowance is spent. The size follows what the DP can do.
#[inline(never)]
pub(crate) fn windows(
    size: &mut usize,
    random: &mut Random,
    sub: &mut Subproblem,
    incumbent: &mut Incumbent,
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let (model, vars) = (sub.model(), sub.model().vars().len());
    while incumbent.exists() && !sub.is_closed(incumbent) && vars > 2 {
        let arena = &mut arena.scope();
        *size = (*size).clamp(2, vars - vars / 4);
        let forced = choose(model, *size, random, incumbent, arena, meter)?;
        // Presolve may have dropped part of the best selection, and what is left need not fit.
        let Some(window) = model.part(forced, incumbent.fixed_mut(), arena, meter)? else {
            *size += *size / 8 + 1;
            continue;
        };
        let solved = meter.attempt(WINDOW_PASSES * window.size() as u64, |meter| {
            let part = &mut sub.part(window);
            let lagrangian = price(&Sweeps::exactly(WINDOW_SWEEPS), part, incumbent, arena, meter)?;
            core_dp::solve(&lagrangian, u64::MAX, part, incumbent, arena, meter)
        })?;
        *size = if solved { *size + *size / 16 + 1 } else { *size - *size / 8 };
    }
    Ok(())
}

/// The best selection, with `size` variables `FREE` around a few random ones.
#[inline(never)]
fn choose<'a>(
    model: &Model,
    size: usize,
    random: &mut Random,
    incumbent: &Incumbent,
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<&'a ByVar<u8>, Halt> {
    let forced = incumbent.values_in(model, arena)?;
    let mut ball =
        Ball::new(arena.alloc(size, VarId::default())?, |var, _| core::mem::replace(&mut forced[var], FREE) != FREE);
    let seeds = 1 + random.below(size / 8 + 1);
    while ball.vars.room() > 0 {
        meter.tick(32)?;
        ball.add(VarId::new(random.below(model.vars().len())));
        if ball.vars.len() >= seeds {
            ball.grow(model, meter)?;
        }
    }
    Ok(forced)
}
