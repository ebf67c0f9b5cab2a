//! A solve in one call: a single step with no limit.

use super::answer::{Arrays, Found};
use super::checks::{check, too_small};
use super::engine::Engine;
use super::goals::{Pursuit, board};
use super::options::Options;
use super::solution::Solution;
use crate::base::arena::{Arena, Full};
use crate::base::error::Error;
use crate::base::progress::Observer;
use crate::problem::Problem;

/// Solves in what is left of an arena, which must be the problem's least workspace. Epsilon is measured against the value
/// less `baseline`. Without `METHODS`, the options must have no decomposition.
pub(crate) fn solve_in<'w, const METHODS: bool>(
    problem: &Problem,
    options: &Options,
    baseline: u64,
    arena: &mut Arena<'w>,
    observer: &mut Observer,
) -> Result<Solution<'w>, Error> {
    let short = |_: Full| too_small(problem, options);
    let spare = check(problem, options, arena)?;
    let mut arrays = Arrays::for_engine(problem, arena).map_err(short)?;
    let board = board(problem, options);
    let meter = &mut options.meter(&board, observer);
    meter.set_spare(spare);

    let mut scope = arena.scope();
    let engine = Engine::new::<METHODS>(problem, options, arrays.lend(), &mut scope)?;
    let pursuit = Pursuit::new(engine, options, baseline as i64, &board, scope).map_err(short)?;
    pursuit.resume(meter).map_err(short)?;
    let found = Found { stopped: meter.stopped(), ..pursuit.found() };
    meter.statistics.workspace_bytes = arena.peak_bytes();
    Ok(found.solution(arrays.selected, arrays.offers, arrays.prices.or_none(), options, &meter.statistics))
}
