//! The entry points.

mod answer;
mod curve;
mod engine;
mod goals;
pub(crate) mod ranks;

use core::ops::ControlFlow;

pub use curve::{curve, curve_with};
use engine::Engine;

use crate::arena::{Arena, Full};
use crate::model::Labels;
use crate::ratio::Ratio;
use crate::{
    Error, Field, Goal, Method, Observer, Options, Problem, SetId, Solution, Statistics, Status, UNSERVED, Workspace,
    reduction,
};

/// Finds the best selection, working only in `workspace`.
pub fn solve<'w>(problem: &Problem, options: &Options, workspace: &'w mut Workspace) -> Result<Solution<'w>, Error> {
    solve_with(problem, options, workspace, &mut |_| ControlFlow::Continue(()))
}

/// [`solve`], with an observer that sees the progress and may stop it.
pub fn solve_with<'w>(
    problem: &Problem,
    options: &Options,
    workspace: &'w mut Workspace,
    observer: &mut Observer,
) -> Result<Solution<'w>, Error> {
    match (options.method, Arena::new(workspace)) {
        (Method::Auto, Ok(mut arena)) => solve_in(problem, options, &mut arena, observer),
        (Method::Auto, Err(Full)) => Err(too_small(problem, options)),
        (Method::Reduction, Ok(mut arena)) => reduction::solve(problem, options, &mut arena, observer),
        (Method::Reduction, Err(Full)) => Err(Error::Workspace { needed: reduction::min_workspace(problem) }),
    }
}

/// [`solve_with`] in what is left of an arena, whatever the method. It needs the problem's least workspace there.
pub(crate) fn solve_in<'w>(
    problem: &Problem,
    options: &Options,
    arena: &mut Arena<'w>,
    observer: &mut Observer,
) -> Result<Solution<'w>, Error> {
    solve_offset_in(problem, options, 0, arena, observer)
}

/// [`solve_in`], with epsilon measured against the value less `offset`.
pub(crate) fn solve_offset_in<'w>(
    problem: &Problem,
    options: &Options,
    offset: u64,
    arena: &mut Arena<'w>,
    observer: &mut Observer,
) -> Result<Solution<'w>, Error> {
    let epsilon = options.epsilon;
    check(problem, options, arena)?;
    let short = |_: Full| too_small(problem, options);
    let prices = arena.alloc(Labels::new(&problem.counts()).count as usize, 0).map_err(short)?;
    let offers = arena.alloc(problem.element_count(), UNSERVED).map_err(short)?;
    let selected = arena.alloc(problem.set_count(), SetId(0)).map_err(short)?;

    let mut scope = arena.scope();
    let mut engine = Engine::new(problem, options, prices, &mut scope, observer)?;
    if options.goal == Goal::Best {
        engine.context.epsilon = Ratio::new(epsilon.numerator.into(), epsilon.denominator.into());
        engine.context.baseline = offset as i64;
    }
    let found = goals::pursue(&mut engine, problem, options.goal, offers, &mut scope).map_err(short)?;
    let (context, mut count) = (&engine.context, 0);
    for set in problem.sets().filter(|set| found.point.is_some() && context.chosen[set.index()] == 1) {
        (selected[count], count) = (set, count + 1);
    }
    let (limit, bound, statistics) = (context.control.stopped, context.control.bound, context.control.statistics);
    let (cost, value) = found.point.map_or((0, 0), |point| (point.cost, point.value));
    // A stop that comes once the gap has closed takes nothing away.
    let limit = limit.filter(|_| !(options.goal == Goal::Best && found.point.is_some() && value == bound));
    let status = status(limit.is_none(), found.point.is_some(), value == bound);
    let cause = engine.cause.filter(|_| status == Status::Infeasible);
    Ok(Solution {
        status,
        limit,
        cause,
        feasible: found.point.is_some(),
        value,
        cost,
        bound: if status == Status::Infeasible { 0 } else { bound },
        cost_bound: found.cost_bound,
        selected: &selected[..count],
        offers,
        prices: if statistics.sweeps > 0 { prices } else { &[] },
        statistics: Statistics { workspace_bytes: arena.peak_bytes(), ..statistics },
    })
}

fn status(finished: bool, feasible: bool, tight: bool) -> Status {
    match (finished, feasible, tight) {
        (false, ..) => Status::Stopped,
        (true, false, _) => Status::Infeasible,
        (true, true, true) => Status::Optimal,
        (true, true, false) => Status::Approximate,
    }
}

/// The least workspace for a call. A decomposition takes a rank for each label.
fn least_workspace(problem: &Problem, options: &Options) -> u64 {
    let counts = problem.counts();
    counts.min_workspace() + options.decomposition.map_or(0, |_| 4 * u64::from(Labels::new(&counts).count) + 8)
}

fn too_small(problem: &Problem, options: &Options) -> Error {
    Error::Workspace { needed: least_workspace(problem, options) }
}

/// Checks the options and the room for a call. Returns the bytes that the arena has beyond the least.
fn check(problem: &Problem, options: &Options, arena: &Arena) -> Result<usize, Error> {
    if options.epsilon.numerator >= options.epsilon.denominator {
        return Err(Error::OutOfRange { field: Field::Epsilon, index: 0 });
    }
    let length = arena.block_bytes();
    length.checked_sub(least_workspace(problem, options)).map(|spare| spare as usize).ok_or(too_small(problem, options))
}
