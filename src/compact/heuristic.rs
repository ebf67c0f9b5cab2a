//! [`solve_heuristic`]: a greedy selection, and then roundings of a coarse relaxation, with a bound and no proof.

use core::ops::ControlFlow;

use super::answer::solution;
use super::checks::check;
use super::coarse::{Coarse, ONE};
use super::decisions::Decisions;
use super::threshold::Fill;
use crate::base::arena::{Arena, Full, Workspace};
use crate::base::error::{Error, Field};
use crate::base::ids::{By, SetId, UNLIMITED};
use crate::base::meter::{BELOW_ALL, Gauge, Halt, Meter};
use crate::base::progress::{Limit, Observer};
use crate::base::random::Random;
use crate::base::tuning::*;
use crate::problem::Problem;
use crate::solver::{Arrays, Found, Goal, Options, Solution, board, least_value};
use crate::stage::Objective;

/// Finds a good selection and a bound, in the least code, and from
/// [`Counts::min_heuristic_workspace`](crate::Counts::min_heuristic_workspace) bytes. More memory does not help.
///
/// It takes what [`solve_compact`](crate::solve_compact) does but [`Goal::Cheapest`], and has no use for prices or an
/// epsilon. It searches until the options' work limit or, if there is none, for about a hundred passes over the problem. Unless the bound
/// happens to be tight, the status is [`Status::Stopped`](crate::Status::Stopped). It may miss every feasible selection.
pub fn solve_heuristic<'w>(
    problem: &Problem,
    options: &Options,
    workspace: &'w mut Workspace,
) -> Result<Solution<'w>, Error> {
    solve_heuristic_with(problem, options, workspace, &mut |_| ControlFlow::Continue(()))
}

/// [`solve_heuristic`], with an observer that sees the progress and may stop it.
pub fn solve_heuristic_with<'w>(
    problem: &Problem,
    options: &Options,
    workspace: &'w mut Workspace,
    observer: &mut Observer,
) -> Result<Solution<'w>, Error> {
    let needed = problem.counts().min_heuristic_workspace();
    let short = |_: Full| Error::Workspace { needed };
    check(problem, options, workspace.len(), needed)?;
    if options.goal == Goal::Cheapest {
        return Err(Error::Unsupported { field: Field::Goal });
    }
    let arena = &mut Arena::new(workspace).map_err(short)?;
    let arrays = Arrays::new(problem, 0, arena).map_err(short)?;
    let chosen = arena.table(problem.set_count(), 0).map_err(short)?;
    let best = arena.table(problem.set_count(), 0).map_err(short)?;
    let board = board(problem, options);
    let meter = &mut options.meter(&board, observer);

    let mut found = Found::default();
    let scope = &mut arena.scope();
    let mut decisions = Decisions::new(problem, arrays.selected, arrays.offers, chosen, scope).map_err(short)?;
    found.cause = decisions.obey_rules(best).err();
    if found.cause.is_none() {
        decisions.pursue(Objective { budget: problem.parts().budget, target: board.target });
        let gauge = if board.target.is_some() { &board.saving } else { &board.value };
        let least = if board.target.is_some() { BELOW_ALL } else { least_value(options) };
        let record = &mut Record { selection: best, gauge, least };
        if search(&mut decisions, options, record, scope, meter) == Err(Halt::Full) {
            return Err(short(Full));
        }
        if gauge.found().is_some() {
            decisions.assume(record.selection);
            decisions.drop_spare_sets(decisions.optional().start, i64::MAX);
            found.totals = Some(decisions.totals());
        }
        found.stopped = meter.stopped().or(Some(Limit::Heuristic));
    }

    found.bound = board.value.bound.get();
    found.cost_bound = board.saving.bound.get().unsigned_abs();
    meter.statistics.workspace_bytes = arena.peak_bytes();
    Ok(solution(problem, options, &mut found, chosen, arrays, &meter.statistics))
}

/// The best selection so far. The gauge holds its value and the bound.
struct Record<'a> {
    selection: &'a mut By<SetId, u8>,
    gauge: &'a Gauge,
    /// A selection that is worth less does not count.
    least: i64,
}

impl Record<'_> {
    fn offer(&mut self, decisions: &Decisions) {
        if let Some(value) = decisions.value().filter(|&value| value >= self.least && value > self.gauge.value.get()) {
            self.gauge.raise_value_to(value);
            decisions.write_chosen(self.selection);
        }
    }
}

/// Completes the hint, and then rounds the relaxation again and again as it converges.
fn search(
    decisions: &mut Decisions,
    options: &Options,
    record: &mut Record,
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let gauge = record.gauge;
    let root = decisions.free().start;
    let relaxation = &mut Coarse::new(decisions, arena)?;
    let mut random = Random::new(options.seed);
    // The selection holds the hint until there is a record.
    for &set in options.hint {
        if let Some(mark) = record.selection.get_mut(set) {
            *mark = 1;
        }
    }
    let mut roundings = 0;
    loop {
        let noise = (ROUNDING_NOISE.0 * roundings).min(ROUNDING_NOISE.1);
        for at in decisions.free() {
            let set = decisions.set(at);
            let excess = relaxation.fraction(set) - ONE / 2;
            let is_favoured = excess > noise as i32 || (excess > 0 && excess > random.below(noise) as i32);
            if is_favoured || (roundings == 0 && record.selection[set] == 1) {
                decisions.decide(at, true);
            }
        }
        let step = if roundings == 0 { FIRST_GREEDY_STEP } else { GREEDY_STEP };
        let filled = Fill::new(decisions, step).resume(decisions, meter);
        if let Some(target) = decisions.objective().target {
            decisions.drop_spare_sets(root, target);
        }
        record.offer(decisions);
        decisions.undo(root);
        filled?;

        let is_first = gauge.found().is_some() && options.stop_at_first && options.goal == Goal::Best;
        let most_roundings = if meter.work() < COARSE_WORK { COARSE_ROUNDINGS.1 } else { COARSE_ROUNDINGS.0 };
        let is_last = roundings >= most_roundings && options.work_limit == UNLIMITED;
        let is_closed = gauge.value.get().max(record.least - 1) >= gauge.bound.get();
        if is_first || is_last || is_closed {
            return Ok(());
        }
        for _ in 0..if roundings == 0 { COARSE_FIRST_SWEEPS } else { COARSE_SWEEPS } {
            meter.tick(decisions.problem.size())?;
            gauge.lower_bound_to(relaxation.sweep(decisions));
        }
        roundings = (roundings + 1).min(ROUNDING_NOISE.1);
    }
}
