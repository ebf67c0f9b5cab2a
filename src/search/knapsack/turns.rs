//! Gives these stages their turns after each round of the others.

use super::bitset::BitsetSearch;
use super::expanding_core;
use super::instance::Knapsack;
use super::separators;
use super::tuning::{BITSET_ROUND_SHARE, KNAPSACK_ROUND_SHARE, SEPARATORS_ROUND_SHARE};
use crate::base::arena::{Arena, Full};
use crate::base::ids::UNLIMITED;
use crate::base::meter::{Halt, Meter};
use crate::base::progress::Stage;
use crate::base::ratio::Ratio;
use crate::problem::Problem;
use crate::search::Search;
use crate::stage::Incumbent;

/// What a [`Turns`] takes of an arena, on every platform.
const TURNS_BYTES: usize = 24;

/// What the stages for a knapsack with conflicts keep from round to round.
pub(crate) struct Turns<'a> {
    /// The problem, until its conflicts turn out not to split along separators.
    separable: Option<&'a Problem<'a>>,
    bitset: Option<&'a mut BitsetSearch<'a>>,
}

impl<'a> Turns<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        bitset: Option<&'a mut BitsetSearch<'a>>,
        arena: &mut Arena<'a>,
    ) -> Result<&'a mut Self, Full> {
        arena.hold::<_, TURNS_BYTES>(Self { separable: Some(problem), bitset })
    }
}

#[inline(never)]
pub(in crate::search) fn take_turns(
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
