//! Improves the best selection by solving windows of it exactly: a few neighbourhoods are free, and the rest stays.

use super::ball::Ball;
use super::exact;
use crate::arena::Arena;
use crate::context::{Context, NOTHING};
use crate::control::Halt;
use crate::model::{FREE, Model};

/// The passes over a window that solving it may take.
const PASSES: u64 = 2048;
const SWEEPS: u32 = 128;

/// Solves windows of `size` variables until its allowance is spent. The size follows what the DP can do.
pub(super) fn windows(model: &Model, size: &mut usize, context: &mut Context, arena: &mut Arena) -> Result<(), Halt> {
    let vars = model.vars.len();
    while context.value != NOTHING && !context.is_closed() && vars > 2 {
        let mut arena = arena.scope();
        *size = (*size).clamp(2, vars - vars / 4);
        let forced = choose(model, *size, context, &mut arena)?;
        // Presolve may have dropped part of the best selection, and what is left need not fit.
        let Some(window) = model.part(forced, context.outside, &mut arena, &mut context.control)? else {
            *size += *size / 8 + 1;
            continue;
        };
        let solved = context.aside(|context| {
            context.attempt(PASSES * window.size() as u64, |context| {
                let prices = super::price(&window, SWEEPS, context, &mut arena)?;
                exact::solve(&window, &prices, u64::MAX, &mut [], context, &mut arena)
            })
        })?;
        *size = if solved { *size + *size / 16 + 1 } else { *size - *size / 8 };
    }
    Ok(())
}

/// The best selection, with `size` variables `FREE` around a few random ones.
fn choose<'a>(model: &Model, size: usize, context: &mut Context, arena: &mut Arena<'a>) -> Result<&'a [u8], Halt> {
    let forced = arena.alloc(model.vars.len(), 0)?;
    for (value, var) in forced.iter_mut().zip(model.vars.iter()) {
        *value = context.chosen[var.label as usize];
    }
    let mut ball = Ball { vars: arena.alloc(size, 0)?, len: 0, done: 0 };
    let seeds = 1 + context.random.below(size / 8 + 1);
    let mut admit = |var: usize, _: &[u32]| core::mem::replace(&mut forced[var], FREE) != FREE;
    while ball.len < size {
        context.control.tick(32)?;
        ball.add(context.random.below(model.vars.len()), &mut admit);
        if ball.len >= seeds {
            ball.grow(model, &mut admit, &mut context.control)?;
        }
    }
    Ok(forced)
}
