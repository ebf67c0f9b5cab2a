//! Decides the sets that logic alone decides.

use super::decisions::Decisions;
use crate::base::arena::Arena;
use crate::base::ids::{ElementId, Id};
use crate::base::meter::{Halt, Meter};

pub(crate) enum Propagated {
    /// No completion is feasible.
    Infeasible,
    /// Some sets have been chosen, so another pass may decide more.
    Chose,
    /// Every free set fits, and the free sets are enough for each demand by itself.
    Settled,
}

/// Rules out the sets that do not fit or bring nothing: any selection is as good without them. Then, if a required element
/// or a group lacks as many sets as it has free ones, chooses them all.
#[inline(never)] // Keeps its locals off the stack while the DP runs.
pub(crate) fn propagate(decisions: &mut Decisions, arena: &mut Arena, meter: &mut Meter) -> Result<Propagated, Halt> {
    let mut work = 1;
    for at in decisions.free() {
        let gain = decisions.gain(decisions.set(at));
        work += gain.work as usize;
        if gain.is_none() {
            decisions.decide(at, false);
        }
    }
    meter.tick(work)?;
    if decisions.meets_demands() {
        return Ok(Propagated::Settled);
    }

    // An entry for each element and then each group. A set that lists an element twice counts twice, which only hides some
    // of what could be inferred.
    let element_count = decisions.element_count();
    let surplus = arena.scope().alloc(element_count + decisions.quotas().len(), 0u32)?;
    meter.tick(work + surplus.len())?;
    for &set in decisions.free_sets() {
        for row in decisions.rows(set) {
            surplus[row] += 1;
        }
    }
    for (row, surplus) in surplus.iter_mut().enumerate() {
        let lack = match row.checked_sub(element_count) {
            Some(group) => decisions.quotas()[group].lack.max(0) as u32,
            None if decisions.is_required(ElementId::new(row)) => decisions.lack(ElementId::new(row)),
            None => 0,
        };
        let Some(left) = surplus.checked_sub(lack) else { return Ok(Propagated::Infeasible) };
        *surplus = left;
    }

    let mut outcome = Propagated::Settled;
    for at in decisions.free() {
        if decisions.rows(decisions.set(at)).any(|row| surplus[row] == 0) {
            let fits = decisions.decide(at, true);
            if !fits {
                return Ok(Propagated::Infeasible);
            }
            outcome = Propagated::Chose;
        }
    }
    Ok(outcome)
}
