//! Holds each claim of an answer against the true budget curve.

use std::ops::ControlFlow;

use maxcover::{Curve, Fraction, Goal, Limit, Options, Progress, Rule, SetId, Solution, Statistics, Status};
use maxcover::{Workspace, solve_with};

use super::brute::{Front, Step, selection_front};
use super::check::check;
use super::instance::Instance;

/// More than any small instance can use.
pub const AMPLE: u64 = 4 << 20;

/// Options with a work limit that no small instance should reach, so that a solve that never ends fails its test.
pub fn patient<'a>(goal: Goal) -> Options<'a> {
    let mut options = Options::DEFAULT;
    (options.goal, options.work_limit) = (goal, 100_000_000);
    options
}

/// The least value that counts.
fn least_value(options: &Options) -> i128 {
    let target = if let Goal::Target(target) = options.goal { target.into() } else { i128::MIN };
    options.cutoff.map_or(target, |cutoff| target.max(i128::from(cutoff) + 1))
}

/// The step of the curve that answers the options' question.
pub fn wanted(front: &Front, options: &Options) -> Option<Step> {
    let first = front.target(least_value(options));
    if matches!(options.goal, Goal::Target(_)) { first } else { first.and(front.cheapest()) }
}

/// Whether `gap` is at most a share of `whole`.
fn is_within(gap: u64, share: Fraction, whole: u64) -> bool {
    u128::from(gap) * u128::from(share.denominator) <= u128::from(whole) * u128::from(share.numerator)
}

/// Checks a solution of any status.
pub fn judge(instance: &Instance, front: &Front, options: &Options, solution: &Solution) {
    let &Solution { status, limit, feasible, net_value: value, cost, net_bound: bound, cost_bound, .. } = solution;
    let (wanted, targeted) = (wanted(front, options), matches!(options.goal, Goal::Target(_)));
    let context = || format!("{options:?}\ngave {solution:?}\nagainst {wanted:?}, and the best {:?}", front.cheapest());
    check(instance, solution).unwrap_or_else(|fault| panic!("{fault}\n{}", context()));
    let holds = |claim: bool, what: &str| assert!(claim, "{what}\n{}", context());
    let to_blame = match solution.cause {
        None => true,
        Some(Rule::Target) => {
            matches!(options.goal, Goal::Target(x) if front.best().is_some() && front.target(x).is_none())
        }
        Some(Rule::Cutoff) => front.best().is_some() && front.best() <= options.cutoff,
        Some(rule) => front.best().is_none() && instance.only(Some(rule)) != instance.only(None),
    };
    holds(to_blame, "the cause is not to blame");
    holds(limit != Some(Limit::Work) || solution.statistics.work >= options.work_limit, "stopped within its work");
    let first = options.stop_at_first && options.goal == Goal::Best && feasible;
    holds(limit != Some(Limit::FirstFound) || first, "stopped at a first selection unasked");
    // An infeasible answer has a bound only if it blames the target or the cutoff.
    let bounded = status != Status::Infeasible || matches!(solution.cause, Some(Rule::Target | Rule::Cutoff));
    let best = if targeted && feasible { front.at(cost) } else { front.best() };
    holds(if bounded { Some(bound) >= best } else { bound == 0 }, "invalid bound");
    holds(options.goal != Goal::Best || cost_bound == 0, "a bound on cost that was not asked for");
    holds(!feasible || i128::from(value) >= least_value(options), "a selection that does not count");
    let Some(wanted) = wanted else { return };
    holds(status != Status::Infeasible, "wrongly infeasible");
    holds(cost_bound <= wanted.cost, "invalid bound on cost");
    match (status, options.goal) {
        (Status::Optimal, Goal::Best) => holds(value == bound, "optimal with a gap"),
        (Status::Optimal, _) => {
            holds([wanted; 2] == [Step { cost, value }, Step { cost: cost_bound, value: bound }], "a gap")
        }
        (Status::Approximate, Goal::Best) => {
            let size = if value < 0 { value } else { bound }.unsigned_abs();
            holds(value < bound && is_within(bound.abs_diff(value), options.epsilon, size), "epsilon is not proved");
        }
        (Status::Approximate, _) => {
            holds(
                (cost > cost_bound || value < bound) && is_within(cost - cost_bound, options.cost_epsilon, cost_bound),
                "not within epsilon",
            );
            holds(targeted || value == bound, "the cheapest of a value that is not the best");
        }
        _ => {}
    }
}

/// Checks what an observer is shown.
pub fn judge_progress(front: &Front, options: &Options, progress: &Progress) {
    let holds = |claim: bool| assert!(claim, "{progress:?} against {:?} under {options:?}", wanted(front, options));
    let unsigned = |net: i64| net.max(0) as u64;
    holds((progress.value, progress.bound) == (progress.net_value.map(unsigned), unsigned(progress.net_bound)));
    holds(progress.net_value <= front.best());
    if matches!(options.goal, Goal::Target(_)) {
        holds(progress.value.is_some() == progress.cost.is_some());
        holds(progress.net_value.is_none_or(|value| i128::from(value) >= least_value(options)));
    }
    // Once a target has been reached, the bound is that of the selections that cost no more.
    let reached = progress.cost.filter(|_| matches!(options.goal, Goal::Target(_)));
    holds(Some(progress.net_bound) >= reached.map_or(front.best(), |cost| front.at(cost)));
    match wanted(front, options) {
        Some(wanted) => {
            holds(progress.cost_bound <= wanted.cost && progress.cost.is_none_or(|cost| cost >= wanted.cost))
        }
        None => holds(progress.cost.is_none()),
    }
}

/// Solves, and checks the answer and all that an observer is shown.
pub fn attempt<'w>(
    instance: &Instance,
    front: &Front,
    options: &Options,
    workspace: &'w mut Workspace,
) -> Solution<'w> {
    let (bytes, arrays) = (workspace.len() as u64, instance.arrays());
    let observer = &mut |progress: &Progress| {
        judge_progress(front, options, progress);
        ControlFlow::Continue(())
    };
    let solution = solve_with(&arrays.problem(), options, workspace, observer).unwrap();
    judge(instance, front, options, &solution);
    assert!(solution.statistics.workspace_bytes <= bytes, "{:?} in {bytes} bytes", solution.statistics);
    assert_ne!(solution.limit, Some(Limit::Observer));
    solution
}

/// As `attempt`, and checks that the work sufficed.
pub fn prove<'w>(instance: &Instance, front: &Front, options: &Options, workspace: &'w mut Workspace) -> Solution<'w> {
    let bytes = workspace.len();
    let solution = attempt(instance, front, options, workspace);
    assert_ne!(solution.limit, Some(Limit::Work), "{options:?} in {bytes} bytes gave {solution:?}");
    solution
}

/// A curve's points with their signs.
pub fn steps(curve: &Curve) -> Vec<Step> {
    curve
        .points
        .iter()
        .map(|point| Step { cost: point.cost, value: point.value as i64 - curve.offset as i64 })
        .collect()
}

/// Checks a curve of any status.
pub fn judge_curve(instance: &Instance, front: &Front, curve: &Curve) {
    judge_curve_from(instance, front, 0, curve);
}

/// Checks a curve that starts at a budget.
pub fn judge_curve_from(instance: &Instance, front: &Front, lowest: u64, curve: &Curve) {
    let steps = steps(curve);
    assert_eq!(curve.limit.is_some(), curve.status == Status::Stopped, "{curve:?}");
    assert!(curve.offset == 0 || curve.points[0].value == 0, "{curve:?} has too great an offset");
    assert!(steps.is_sorted_by(|a, b| a.cost < b.cost && a.value < b.value), "{curve:?}");
    for (at, step) in steps.iter().enumerate() {
        let mut chosen = vec![false; instance.sets.len()];
        curve.selected(at).for_each(|set| chosen[set.index()] = true);
        let reached = selection_front(instance, &chosen).at(step.cost);
        assert!(step.cost <= instance.budget && reached >= Some(step.value), "step {at} of {curve:?}");
    }
    assert_eq!(curve.selected(steps.len()).count(), 0);
    assert!(steps.iter().skip(1).all(|step| step.cost > lowest), "{curve:?} starts too low");

    // The bound never falls, so it holds everywhere if it does at the true steps.
    let bound = |budget| i128::from(curve.bound(budget)) - i128::from(curve.offset);
    let budgets = front.0.iter().flat_map(|step| [step.cost.saturating_sub(1), step.cost]).chain([u64::MAX]);
    assert!(budgets.map(bound).is_sorted(), "{curve:?} has a bound that falls");
    assert!(front.0.iter().all(|step| bound(step.cost) >= step.value.into()), "{curve:?} against {front:?}");
    if curve.complete {
        let above = |steps: &[Step]| steps.iter().copied().filter(|step| step.cost > lowest).collect::<Vec<_>>();
        let first = steps.first().filter(|step| step.cost <= lowest).map(|step| step.value);
        assert_eq!((first, above(&steps)), (front.at(lowest), above(&front.0)), "{curve:?}");
        assert!(steps.windows(2).all(|pair| bound(pair[1].cost - 1) == pair[0].value.into()), "{curve:?}");
    }
    match curve.status {
        Status::Stopped => {}
        Status::Infeasible => assert!(front.0.is_empty(), "wrongly infeasible: {front:?}"),
        status => {
            assert_eq!((status, steps.is_empty()), (Status::Optimal, false));
            assert!(steps.iter().all(|step| front.at(step.cost) == Some(step.value)), "{curve:?} against {front:?}");
            assert!(steps.iter().all(|step| bound(step.cost) == step.value.into()), "{curve:?} hides a proof");
            assert_eq!(steps.last().map(|step| step.value), front.best(), "{curve:?} ends short");
        }
    }
}

/// All of a solution, owned, to compare with another.
pub fn transcript(solution: &Solution) -> String {
    format!("{solution:?}")
}

/// Counts the solves that reached each stage of the engine.
#[derive(Debug, Default)]
pub struct Stages {
    pub solves: u64,
    pub pricing: u64,
    pub growth: u64,
    pub knapsack: u64,
    pub branching: u64,
    pub cutting: u64,
}

impl Stages {
    pub fn count(&mut self, statistics: &Statistics) {
        self.solves += 1;
        self.pricing += u64::from(statistics.sweeps > 0);
        self.growth += u64::from(statistics.rounds > 1);
        self.knapsack += u64::from(statistics.states > 0);
        self.branching += u64::from(statistics.nodes > 1);
        self.cutting += u64::from(statistics.cuts > 0);
    }
}

pub fn ids(sets: impl IntoIterator<Item = u32>) -> Vec<SetId> {
    sets.into_iter().map(SetId).collect()
}
