//! Large neighbourhood search: solves windows of the best selection exactly. A few neighbourhoods are free, and the rest
//! stays.

use super::ball::Ball;
use super::core_dp;
use super::pricing::price;
use crate::base::ids::Id;
use crate::base::meter::Halt;
use crate::base::tuning::{WINDOW_PASSES, WINDOW_SWEEPS};
use crate::bound::Sweeps;
use crate::model::{ByVar, FREE, Model, VarId};
use crate::stage::{Context, Subproblem};

/// Solves windows of `size` variables until its allowance is spent. The size follows what the DP can do.
#[inline(never)] // Keeps its locals out of the schedule's frame.
pub(crate) fn solve(size: &mut usize, sub: &mut Subproblem, cx: &mut Context) -> Result<(), Halt> {
    let model = sub.model();
    let vars = model.vars().len();
    while cx.ledger.has_incumbent() && !cx.ledger.closes(sub) && vars > 2 {
        let cx = &mut cx.scope();
        *size = (*size).clamp(2, vars - vars / 4);
        let forced = choose(model, *size, cx)?;
        // Presolve may have dropped part of the best selection, and what is left need not fit.
        let Some(window) = model.part(forced, cx.ledger.fixed_mut(), &mut cx.arena, cx.meter)? else {
            *size += *size / 8 + 1;
            continue;
        };
        let solved = cx.attempt(WINDOW_PASSES * window.size() as u64, |cx| {
            let part = &mut sub.part(window);
            let lagrangian = price(&mut Sweeps::exactly(WINDOW_SWEEPS), part, cx)?;
            core_dp::solve(&lagrangian, u64::MAX, part, cx)
        })?;
        *size = if solved { *size + *size / 16 + 1 } else { *size - *size / 8 };
    }
    Ok(())
}

/// The best selection, with `size` variables `FREE` around a few random ones.
#[inline(never)] // Keeps its locals off the stack while the DP runs.
fn choose<'a>(model: &Model, size: usize, cx: &mut Context<'a, '_, '_>) -> Result<&'a ByVar<u8>, Halt> {
    let forced = cx.ledger.values_in(model, &mut cx.arena)?;
    let mut ball = Ball::new(cx.arena.alloc(size, VarId::default())?, |var, _| {
        let is_new = forced[var] != FREE;
        forced[var] = FREE;
        is_new
    });
    let seeds = 1 + cx.random.below(size / 8 + 1);
    while ball.vars.room() > 0 {
        cx.meter.tick(32)?;
        ball.add(VarId::new(cx.random.below(model.vars().len())));
        if ball.vars.len() >= seeds {
            ball.grow(model, cx.meter)?;
        }
    }
    Ok(forced)
}
