//! Gives these stages their turns after each round of the others.

use super::bitset::BitsetSearch;
use super::expanding_core;
use super::instance::Knapsack;
use super::tuning::{BITSET_ROUND_SHARE, KNAPSACK_ROUND_SHARE};
use crate::base::ids::UNLIMITED;
use crate::base::meter::{Halt, Meter};
use crate::base::progress::Stage;
use crate::base::ratio::Ratio;
use crate::search::Search;
use crate::stage::Incumbent;

#[inline(never)]
pub(in crate::search) fn take_turns(
    search: &mut Search,
    bitset: Option<&mut BitsetSearch>,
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
        if let Some(bitset) = bitset.filter(|_| !sub.is_closed(incumbent)) {
            let bound = bitset.resume(BITSET_ROUND_SHARE * work, incumbent, meter)?;
            sub.tighten(bound, incumbent);
        }
        Ok(())
    })
}
