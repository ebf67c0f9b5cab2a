//! Which problems these stages take, and how the DP reads a problem or a model.

use super::bitset::BitsetSearch;
use super::expanding_core;
use super::instance::Knapsack;
use super::tuning::{BITSET_DEPTH, KNAPSACK_FIRST_WORK, KNAPSACK_OPENING_PASSES};
use crate::base::meter::{ABOVE_ALL, Halt};
use crate::problem::{MATRIX_SETS, Problem};
use crate::stage::{Context, Subproblem};

/// Tries the DP on a knapsack without conflicts before it is compiled, which takes longer than many of these DPs do.
pub(crate) fn solve_problem(problem: &Problem, budget: u64, cx: &mut Context) -> Result<(), Halt> {
    let knapsack = &mut Knapsack::of_problem(problem, budget, &Default::default(), cx.ledger, &mut cx.arena)?;
    let Some(knapsack) = knapsack else { return Ok(()) };
    let mut bound = ABOVE_ALL;
    let outcome = cx.within(KNAPSACK_OPENING_PASSES * problem.set_count() as u64 + KNAPSACK_FIRST_WORK, |cx| {
        cx.meter.tick(4 * problem.set_count())?;
        expanding_core::solve(knapsack, &mut bound, cx)
    });
    cx.ledger.tighten_all(bound);
    outcome
}

/// Runs the DP on a model that has no rows.
pub(crate) fn solve_model(sub: &mut Subproblem, cx: &mut Context) -> Result<(), Halt> {
    let knapsack = &mut Knapsack::of_model(sub.model(), cx.ledger, &mut cx.arena)?;
    let mut bound = sub.bound();
    let outcome = expanding_core::solve(knapsack, &mut bound, cx);
    cx.ledger.tighten(sub, bound);
    outcome
}

/// Whether a knapsack has conflicts that suit the bitset search, and that search leaves room for a model.
pub(crate) fn suits_bitsets(problem: &Problem, budget: u64, free_bytes: usize) -> bool {
    let needed = problem.counts().min_workspace() + 2 * BitsetSearch::most_bytes(problem);
    !problem.parts().conflicts.is_empty() && holds_few(problem, budget) && needed <= free_bytes as u64
}

/// Whether the problem is small enough for a matrix of its conflicts, and a selection is expected to hold few items.
fn holds_few(problem: &Problem, budget: u64) -> bool {
    let sets = problem.set_count() as u64;
    let conflicts = problem.parts().conflicts.len() as u64;
    // Turán's bound is about a third of a random graph's independence number.
    let conflicts_allow_few = || 3 * sets * sets <= BITSET_DEPTH * (2 * conflicts + sets);
    // The best items cost about half the mean.
    let budget_allows_few = || budget / (BITSET_DEPTH / 2) <= problem.set_costs().sum::<u64>() / sets;
    sets <= MATRIX_SETS as u64 && (conflicts_allow_few() || budget_allows_few())
}
