//! Tries a problem that has only items before it is compiled, which takes longer than many of these searches do.

use super::bitset::BitsetSearch;
use super::expanding_core;
use super::instance::Knapsack;
use super::tuning::{BITSET_DEPTH, KNAPSACK_FIRST_WORK, KNAPSACK_OPENING_PASSES};
use crate::base::arena::{Arena, Full};
use crate::base::meter::{ABOVE_ALL, Halt, Meter};
use crate::base::progress::Stage;
use crate::problem::{MATRIX_SETS, Problem};
use crate::stage::Incumbent;

/// What a [`Turns`] takes of an arena, on every platform.
const TURNS_BYTES: usize = 24;

/// What the stages for a knapsack with conflicts keep from round to round.
pub(crate) struct Turns<'a> {
    /// The problem, until its conflicts turn out not to split along separators.
    pub separable: Option<&'a Problem<'a>>,
    pub bitset: Option<&'a mut BitsetSearch<'a>>,
}

impl<'a> Turns<'a> {
    pub(crate) fn new(
        problem: &'a Problem,
        bitset: Option<&'a mut BitsetSearch<'a>>,
        arena: &mut Arena<'a>,
    ) -> Result<&'a mut Self, Full> {
        arena.hold::<_, TURNS_BYTES>(Self { separable: Some(problem), bitset })
    }
}

/// What is left to do.
pub(crate) enum Opening<'a> {
    /// Nothing that matters.
    Closed,
    /// The other stages must run, in turns with these if the problem has only items, and conflicts.
    Open(Option<&'a mut Turns<'a>>),
}

/// The incumbent holds at most a hint. Only the turns that are returned keep any of the arena.
#[inline(never)]
pub(crate) fn open<'a>(
    problem: &'a Problem,
    budget: u64,
    incumbent: &mut Incumbent,
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<Opening<'a>, Halt> {
    let (counts, mut search, mut bound) = (problem.counts(), None, ABOVE_ALL);
    let (size, spare) = (u64::from(counts.sets + counts.conflicts), arena.free_bytes() as u64);
    // Where any selection will do, these searches would answer with the empty one.
    if !meter.is_roomy() || !problem.has_only_items() || incumbent.demand().enough <= 0 {
        return Ok(Opening::Open(None));
    }
    if counts.conflicts == 0 {
        meter.stage(Stage::Knapsack, KNAPSACK_OPENING_PASSES * size + KNAPSACK_FIRST_WORK, |meter| {
            let arena = &mut arena.scope();
            meter.tick(4 * problem.set_count())?;
            let knapsack = &mut Knapsack::of_problem(problem, budget, &Default::default(), incumbent, arena)?;
            let Some(knapsack) = knapsack else { return Ok(()) };
            let outcome = expanding_core::solve(knapsack, &mut bound, incumbent, arena, meter);
            incumbent.show_bound(bound);
            outcome
        })?;
    } else if holds_few(problem, budget) && counts.min_workspace() + 2 * BitsetSearch::most_bytes(problem) <= spare {
        meter.stage(Stage::Bitset, u64::MAX, |meter| {
            BitsetSearch::new(problem, budget, incumbent, arena, meter).map(|new| search = new)
        })?;
    }
    if let Some(search) = &mut search {
        bound = search.resume(search.opening_work, incumbent, meter)?;
    }
    if bound < incumbent.cutoff() {
        return Ok(Opening::Closed);
    }
    Ok(Opening::Open((counts.conflicts > 0).then(|| Turns::new(problem, search, arena)).transpose()?))
}

/// Whether the problem is small enough for a matrix of its conflicts, and a selection is expected to hold few items.
fn holds_few(problem: &Problem, budget: u64) -> bool {
    let (sets, conflicts) = (problem.set_count() as u64, problem.parts().conflicts.len() as u64);
    // Turán's bound is about a third of a random graph's independence number, and the best items cost half the mean.
    sets <= MATRIX_SETS as u64
        && (3 * sets * sets <= BITSET_DEPTH * (2 * conflicts + sets)
            || budget / (BITSET_DEPTH / 2) <= problem.set_costs().sum::<u64>() / sets)
}
