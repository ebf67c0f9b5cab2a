//! Annealing by large steps (Martin, Otto and Felten, 1991), on packed tiles. Each step kicks the selection and descends to a
//! local optimum, which is kept if it is not much worse.
//!
//! | File | Its job |
//! |---|---|
//! | `walk.rs`, `agenda.rs` | keep the selection, its value, its changes and the members that are worth another look |
//! | `candidates.rs`, `guide.rs` | propose the sets to try, mostly those that the relaxation favours |
//! | `descent.rs` | makes the moves that improve |
//! | `kicks.rs` | makes those that need not |
//! | `toll.rs` | charges the sets for their loads |
//! | `elite.rs` | keeps a few good selections, parts of which kicks transplant |
//! | `chain.rs` | keeps or undoes each step, and reports the best selections |
//! | `episodes.rs` | decides what the next step begins with |

mod agenda;
mod candidates;
mod chain;
mod descent;
mod elite;
mod episodes;
mod guide;
mod kicks;
#[cfg(test)]
mod tests;
mod toll;
mod walk;

use core::mem;

use candidates::Candidates;
use chain::Chain;
use episodes::Episodes;
use walk::Walk;

use super::relaxation::{Relaxation, Sample};
use super::tiles::{Cover, Tiles};
use crate::base::arena::Arena;
use crate::base::meter::{Halt, Meter};
use crate::base::tuning::{
    EARLY_RELAXATION_EIGHTHS, GUIDING_ITERATIONS, LATER_RELAXATION_EIGHTHS, MOST_TILE_ITERATIONS,
};
use crate::problem::{Counts, Problem};
use crate::stage::{Context, Objective};

/// What an [`Annealing`] takes of an arena, on every platform.
const ANNEALING_BYTES: usize = 1152;

/// Its state lasts from turn to turn, and it can pause after any move.
pub(crate) struct Annealing<'a> {
    chain: Chain<'a>,
    episodes: Episodes<'a>,
    relaxation: Option<Relaxation<'a>>,
    /// The work that the relaxation may take before the chain goes on. The chain's own work earns it.
    relaxation_credit: i64,
    /// The work of the chain's current step so far, and whether it has found a new incumbent.
    step_work: i64,
    has_step_gained: bool,
    /// Whether the first descent has found nothing better, once it has ended.
    is_start_polished: Option<bool>,
    /// Whether the target takes all that the sets can cover.
    pub seeks_cover: bool,
}

impl<'a> Annealing<'a> {
    /// It takes at most half of the memory that the arena has beyond the problem's least workspace.
    pub fn new(
        problem: &'a Problem<'a>,
        objective: Objective,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<&'a mut Self, Halt> {
        let free_bytes = arena.free_bytes() as u64;
        let allowed = free_bytes.saturating_sub(problem.counts().min_workspace()) / 2;
        let tile_room = allowed.checked_sub(bytes_beside_tiles(problem)).ok_or(Halt::Full)?;
        let Tiles { layout, scale, cover, prices } = Tiles::new(problem, objective.target, tile_room, arena, meter)?;
        let seeks_cover = objective.target.is_some() && scale.enough >= cover.value_of_all() as i64;
        let walk = Walk::new(problem, objective, layout, cover, arena, meter)?;
        let relaxation = match prices {
            Some(prices) => Relaxation::new(problem, objective, scale, layout, prices, arena)?,
            None => None,
        };
        let candidates = Candidates::new(&walk, arena, meter)?;
        let chain = Chain::new(objective, scale, walk, candidates);
        let episodes = Episodes::new(problem.set_count(), arena)?;
        let annealing = Self {
            chain,
            episodes,
            relaxation,
            relaxation_credit: 0,
            step_work: 0,
            has_step_gained: false,
            is_start_polished: None,
            seeks_cover,
        };
        let annealing = arena.hold::<_, ANNEALING_BYTES>(annealing)?;
        debug_assert!(free_bytes - arena.free_bytes() as u64 <= allowed);
        Ok(annealing)
    }

    /// Lends its cover to a greedy, if the values of the tiles are exact.
    pub(super) fn lend_cover(&mut self) -> Option<&mut (dyn Cover + 'a)> {
        self.chain.lend_cover()
    }

    /// Goes on until it halts, or has nothing to improve on.
    pub fn resume(&mut self, cx: &mut Context) -> Result<(), Halt> {
        while !cx.ledger.is_closed() {
            let start = cx.meter.work();
            let old_value = cx.ledger.value();
            let is_relaxing = self.relaxation_credit > 0 && self.chain.is_at_rest();
            let outcome = if is_relaxing { self.relax(cx).map(|()| true) } else { self.advance(cx) };
            let work = (cx.meter.work() - start) as i64;
            if is_relaxing {
                self.relaxation_credit -= work;
            } else {
                self.credit_relaxation(work, cx.ledger.value() > old_value);
            }
            if !outcome? {
                break;
            }
            cx.meter.pause_point()?;
        }
        Ok(())
    }

    /// Credits the relaxation for the chain's work, once a step has ended. A step that has gained takes as much from
    /// it instead, so it gets little while steps often gain.
    fn credit_relaxation(&mut self, work: i64, has_gained: bool) {
        self.step_work += work;
        self.has_step_gained |= has_gained;
        if self.chain.is_at_rest() {
            self.is_start_polished.get_or_insert(!self.has_step_gained);
            let eighths = self.relaxation_eighths();
            let credit = mem::take(&mut self.step_work) * eighths / (8 - eighths);
            self.relaxation_credit =
                if mem::take(&mut self.has_step_gained) { -credit } else { self.relaxation_credit + credit };
        }
    }

    /// The relaxation's part of the work. It is large until the relaxation is good enough to guide the chain. But a polished
    /// start is most likely the last plan of a planner's short cycles, in which the relaxation would not get that far.
    fn relaxation_eighths(&self) -> i64 {
        match self.relaxation.as_ref().map(|relaxation| relaxation.iterations) {
            Some(..GUIDING_ITERATIONS) if self.is_start_polished == Some(false) => EARLY_RELAXATION_EIGHTHS,
            Some(..MOST_TILE_ITERATIONS) => LATER_RELAXATION_EIGHTHS,
            Some(MOST_TILE_ITERATIONS..) | None => 0,
        }
    }

    /// Makes an iteration of the relaxation, or begins its next period and updates the guide.
    fn relax(&mut self, cx: &mut Context) -> Result<(), Halt> {
        let Some(relaxation) = &mut self.relaxation else { return Ok(()) };
        if !relaxation.is_between_periods() {
            return relaxation.iterate(&self.chain.walk.selection, cx.meter);
        }
        let capacity = self.chain.toll.capacity;
        let Chain { walk, candidates: Candidates { guide, .. }, .. } = &mut self.chain;
        let sample = Sample { selection: &walk.selection, value: walk.value, loads: walk.loads, capacity };
        guide.take_shares(relaxation);
        relaxation.begin_period(sample, |findings| guide.take_regrets(findings, walk), cx)
    }

    /// Makes a move of the chain, or begins its next step. Returns whether it can go on.
    fn advance(&mut self, cx: &mut Context) -> Result<bool, Halt> {
        if !self.chain.is_at_rest() {
            return self.chain.descend(cx).map(|()| true);
        }
        let is_guided = self.relaxation.as_ref().is_none_or(|relaxation| relaxation.iterations >= GUIDING_ITERATIONS);
        self.episodes.begin_step(&mut self.chain, is_guided, cx)
    }
}

/// All that does not grow with the offers takes less than three times what the least workspace allows for the same.
fn bytes_beside_tiles(problem: &Problem) -> u64 {
    3 * Counts { amounts: 0, ..problem.counts().with_offers(0) }.min_workspace()
}
