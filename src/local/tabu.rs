//! Tabu search over feasible assignments. A move adds a variable, or swaps one in for another.

use super::walk::Walk;
use crate::arena::Arena;
use crate::context::Context;
use crate::control::Halt;
use crate::model::Model;

/// A move looks at about this many variables to swap out.
const SAMPLE: usize = 24;

/// Searches from the best selection until its allowance is spent, or the bound is met.
pub(crate) fn tabu(model: &Model, context: &mut Context, arena: &mut Arena) -> Result<(), Halt> {
    let mut arena = arena.scope();
    let (vars, chosen) = (model.vars.len(), &*context.chosen);
    let mut walk = Walk::new(model, &|var| chosen[model.vars[var].label as usize], &mut arena, &mut context.control)?;
    // The move until which each variable may not flip.
    let until = arena.alloc(vars, 0u32)?;
    let (mut peak, mut patience) = (0, 0);
    for step in 1..u32::MAX {
        if !walk.is_feasible() {
            walk.repair(&mut arena, &mut context.control)?;
        }
        walk.report(context);
        if context.is_closed() || vars == 0 {
            break;
        }
        let selected = walk.values.iter().filter(|&&value| value == 1).count();
        let (mut best, mut work) =
            (best_addition(&walk, until, step, context.value).map(|(value, var)| (value, var, None)), 2 * vars);
        for out in 0..vars {
            if walk.values[out] == 1
                && walk.harms[out] <= 0
                && until[out] <= step
                && context.random.below(selected) < SAMPLE
            {
                until[out] = u32::MAX;
                work += walk.flip(out) + vars;
                let swap = best_addition(&walk, until, step, context.value).map(|(value, var)| (value, var, Some(out)));
                best = if swap.map(|swap| swap.0) > best.map(|best| best.0) { swap } else { best };
                context.control.tick(core::mem::take(&mut work) + walk.flip(out))?;
                until[out] = 0;
            }
        }
        (peak, patience) = if walk.value > peak { (walk.value, 0) } else { (peak, patience + 1) };
        let mut flip = |walk: &mut Walk, var: usize, context: &mut Context| {
            let tenure = if walk.values[var] == 1 {
                crate::tune(10, 8) as usize
            } else {
                (selected / crate::tune(11, 4) as usize).min(8) + 1
            };
            until[var] = step.saturating_add(1 + (tenure + context.random.below(tenure + 1)) as u32 / 2);
            walk.flip(var)
        };
        if let Some((_, var, out)) = best.filter(|_| patience < crate::tune(12, 500)) {
            work += out.map_or(0, |out| flip(&mut walk, out, context)) + flip(&mut walk, var, context);
        } else {
            // Stuck: drop a random part of the selection.
            let drops = if best.is_some() { (selected / 2).min(SAMPLE) } else { 1 };
            for var in 0..vars {
                if walk.values[var] == 1 && context.random.below(selected) < drops {
                    work += flip(&mut walk, var, context);
                }
            }
            (peak, patience) = if best.is_some() { (0, 0) } else { (peak, patience) };
        }
        context.control.tick(work)?;
    }
    Ok(())
}

/// The value after the best feasible addition, and its variable. A tabu one must beat `record`.
fn best_addition(walk: &Walk, until: &[u32], step: u32, record: i64) -> Option<(i64, usize)> {
    let (mut best, mut most) = (None, 0);
    for (var, &gain) in walk.gains.iter().enumerate() {
        // Only an unchosen variable gains by a flip.
        if gain > most
            && walk.model.vars[var].cost as i64 <= walk.room
            && walk.harms[var] <= 0
            && (until[var] <= step || (walk.value + gain > record && until[var] != u32::MAX))
        {
            (best, most) = (Some(var), gain);
        }
    }
    best.map(|var| (walk.value + most, var))
}
