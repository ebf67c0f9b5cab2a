//! Gives these stages their turns after each round of the others.

use super::search::Search;
use crate::base::ids::UNLIMITED;
use crate::base::meter::{Halt, Meter};
use crate::base::progress::Stage;
use crate::base::ratio::Ratio;
use crate::base::tuning::SCHEME_SHARE;
use crate::search::scheme;
use crate::special::knapsack::Turns;
use crate::special::knapsack::expanding_core;
use crate::special::knapsack::instance::Knapsack;
use crate::special::knapsack::separators;
use crate::special::knapsack::tuning::{BITSET_ROUND_SHARE, KNAPSACK_ROUND_SHARE, SEPARATORS_ROUND_SHARE};
use crate::stage::Incumbent;

#[inline(never)]
pub(crate) fn take_turns(
    search: &mut Search,
    turns: Option<&mut Turns>,
    incumbent: &mut Incumbent,
    meter: &mut Meter,
) -> Result<(), Halt> {
    if !meter.is_roomy() {
        return Ok(());
    }
    let (work, rounds) = (search.work(), search.rounds());
    search.lend(|sub, arena| {
        if sub.model().rows().is_empty() && !sub.is_closed(incumbent) {
            // No other stage is likelier to finish an exact solve, so once the first round has failed, only memory limits
            // this one. An approximate solve must leave the trimmed lists their share.
            let unlimited = rounds == 1 && incumbent.demand().epsilon == Ratio::ZERO;
            meter.stage(Stage::Knapsack, if unlimited { UNLIMITED } else { KNAPSACK_ROUND_SHARE * work }, |meter| {
                let arena = &mut arena.scope();
                let (knapsack, mut bound) = (&mut Knapsack::of_model(sub.model(), incumbent, arena)?, sub.bound());
                let outcome = expanding_core::solve(knapsack, &mut bound, incumbent, arena, meter);
                sub.tighten(bound, incumbent);
                outcome
            })?;
        }
        let Some(Turns { separable, bitset }) = turns else { return Ok(()) };
        if let Some(problem) = separable.filter(|_| !sub.is_closed(incumbent)) {
            let work = SEPARATORS_ROUND_SHARE * work;
            meter.stage(Stage::Separators, work, |meter| {
                let arena = &mut arena.scope();
                let regions = separators::regions(problem, arena, meter)?;
                *separable = regions.as_ref().and(Some(problem));
                regions
                    .map_or(Ok(()), |regions| separators::solve(&regions, problem, work, sub, incumbent, arena, meter))
            })?;
        }
        if let Some(bitset) = bitset.as_mut().filter(|_| !sub.is_closed(incumbent)) {
            let bound = bitset.resume(BITSET_ROUND_SHARE * work, incumbent, meter)?;
            sub.tighten(bound, incumbent);
        }
        Ok(())
    })
}

/// Gives the scheme its turn, if the solve has a tolerance.
#[inline(never)]
pub(crate) fn take_scheme_turn(search: &mut Search, incumbent: &mut Incumbent, meter: &mut Meter) -> Result<(), Halt> {
    let work = search.share();
    search.lend(|sub, arena| {
        if !sub.is_closed(incumbent) && incumbent.tolerance(sub.bound()) > 0 && sub.model().has_budget() {
            meter
                .stage(Stage::Scheme, SCHEME_SHARE * work, |meter| scheme::solve(work, sub, incumbent, arena, meter))?;
        }
        Ok(())
    })
}
