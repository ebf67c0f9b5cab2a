//! Sets up a solve, and words its answer.

use super::checks::{check, price_count, too_small};
use super::goals::{Found, pursue};
use super::runner::Runner;
use crate::base::arena::{Arena, Full};
use crate::base::error::Error;
use crate::base::ids::{By, SetId};
use crate::base::lists::Stack;
use crate::base::meter::{Board, Meter};
use crate::base::progress::{Limit, Observer};
use crate::problem::Problem;
use crate::solver::options::{Goal, Options};
use crate::solver::solution::{Solution, Status, UNSERVED};

/// Solves in what is left of an arena, which must be the problem's least workspace. Epsilon is measured against the value
/// less `baseline`. Without `METHODS`, the options must have no decomposition.
pub(crate) fn solve_in<'w, const METHODS: bool>(
    problem: &Problem,
    options: &Options,
    baseline: u64,
    arena: &mut Arena<'w>,
    observer: &mut Observer,
) -> Result<Solution<'w>, Error> {
    let spare = check(problem, options, arena)?;
    let mut arrays = Arrays::new(problem, price_count(problem), arena).map_err(|Full| too_small(problem, options))?;
    let board = Board::new(problem.total_weight());
    let (scope, meter) = (&mut arena.scope(), &mut Meter::new(options.work_limit, options.skipped, &board, observer));
    meter.set_spare(spare);
    let runner = Runner::with::<METHODS>(problem, options, arrays.prices, scope)?;
    let found = pursue(runner, baseline as i64, By::of_mut(arrays.offers), scope, meter)
        .map_err(|Full| too_small(problem, options))?;
    let chosen = By::<SetId, u8>::of(runner.incumbent.selection());
    problem.sets().filter(|&set| found.totals.is_some() && chosen[set] == 1).for_each(|set| arrays.selected.push(set));
    meter.statistics.workspace_bytes = scope.peak_bytes();
    Ok(arrays.answer(&found, options, meter))
}

/// The arrays of a solution.
pub(crate) struct Arrays<'w> {
    pub prices: &'w mut [u32],
    pub offers: &'w mut [u32],
    pub selected: Stack<'w, SetId>,
}

impl<'w> Arrays<'w> {
    #[inline(never)]
    pub fn new(problem: &Problem, prices: usize, arena: &mut Arena<'w>) -> Result<Self, Full> {
        Ok(Self {
            prices: arena.alloc(prices, 0)?,
            offers: arena.alloc(problem.element_count(), UNSERVED)?,
            selected: Stack::over(arena.alloc(problem.set_count(), SetId(0))?),
        })
    }

    #[inline(never)]
    pub fn answer(mut self, found: &Found, options: &Options, meter: &Meter) -> Solution<'w> {
        let (cost, value) = found.totals.map_or((0, 0), |totals| (totals.cost, totals.value));
        let (feasible, bound) = (found.totals.is_some(), meter.board().value.bound.get());
        let tight = feasible && value == bound && (options.goal == Goal::Best || found.cost_bound == cost);
        let first = (feasible && options.stop_at_first && options.goal == Goal::Best).then_some(Limit::FirstFound);
        // A stop that comes once the gap has closed takes nothing away.
        let limit = first.or(meter.stopped()).filter(|_| !tight);
        let status = Status::of(limit.is_none(), feasible, tight);
        let bound = if status == Status::Infeasible && !found.has_bound { 0 } else { bound };
        Solution {
            status,
            limit,
            cause: found.cause.filter(|_| status == Status::Infeasible),
            feasible,
            value: value.max(0) as u64,
            net_value: value,
            cost,
            bound: bound.max(0) as u64,
            net_bound: bound,
            cost_bound: found.cost_bound,
            selected: self.selected.take(),
            offers: self.offers,
            prices: if meter.statistics.sweeps > 0 { self.prices } else { &[] },
            statistics: meter.statistics,
        }
    }
}
