//! Improves the best selection by solving windows of it exactly: a few neighbourhoods are free, and the rest stays.

use super::exact;
use crate::arena::Arena;
use crate::context::{Context, NOTHING};
use crate::control::Halt;
use crate::model::{Domain, FREE, Model};
use crate::prices::WHOLE;
use crate::ratio::root;

/// A window grows through terms of at most this many literals.
const LONGEST_TERM: usize = 128;
/// The passes over a window that solving it may take.
const PASSES: u64 = 2048;
const SWEEPS: u32 = 128;

/// Solves windows of `size` variables until its allowance is spent. The size follows what the DP can do.
pub(super) fn windows(model: &Model, size: &mut usize, context: &mut Context, arena: &mut Arena) -> Result<(), Halt> {
    let vars = model.vars.len();
    while context.value != NOTHING && !context.is_closed() && vars > 2 {
        let mut arena = arena.scope();
        *size = (*size).clamp(2, vars - vars / 4);
        let inside = choose(model, *size, context, &mut arena)?;
        let mut domain = Domain::new(model, &mut arena)?;
        for (index, var) in model.vars.iter().enumerate() {
            if !inside[index] && domain.values[index] == FREE {
                domain.fix(model, index, context.chosen[var.label as usize]);
            }
        }
        context.control.tick(model.size())?;
        // Presolve may have dropped part of the best selection, and what is left need not fit.
        if !domain.settle(model, &mut context.control)? {
            *size += *size / 8 + 1;
            continue;
        }
        let window = domain.restrict(model, context.outside, &mut arena, &mut context.control)?;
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

/// Marks `size` variables around a few random ones, preferring those on which the relaxation disagrees.
fn choose<'a>(model: &Model, size: usize, context: &mut Context, arena: &mut Arena<'a>) -> Result<&'a [bool], Halt> {
    let inside = arena.alloc(model.vars.len(), false)?;
    let mut arena = arena.scope();
    let (queue, mut len, mut done) = (arena.alloc(size, 0u32)?, 0, 0);
    let seeds = 1 + context.random.below(root(size as u64) as usize);
    while len < size {
        let mut add = |var: usize, len: &mut usize, queue: &mut [u32]| {
            if *len < size && !core::mem::replace(&mut inside[var], true) {
                (queue[*len], *len) = (var as u32, *len + 1);
            }
        };
        if len < seeds || done == len {
            let (mut seed, mut most) = (0, 0);
            for _ in 0..8 {
                let index = context.random.below(model.vars.len());
                let (var, chosen) = (&model.vars[index], i32::from(context.chosen[model.vars[index].label as usize]));
                let disagreement = (context.memory.share(var).unwrap_or(0) - WHOLE * chosen).abs() + chosen;
                if disagreement >= most {
                    (seed, most) = (index, disagreement);
                }
            }
            add(seed, &mut len, queue);
            context.control.tick(32)?;
            continue;
        }
        for usage in model.uses(queue[done] as usize) {
            let literals = model.literals(usage.index());
            if literals.len() <= LONGEST_TERM {
                context.control.tick(literals.len())?;
                literals.iter().for_each(|literal| add(literal.index(), &mut len, queue));
            }
        }
        done += 1;
    }
    Ok(inside)
}
