//! Holds each claim of an answer against the true budget curve.

use maxcover::{Curve, Goal, Options, Rule, SetId, Solution, Statistics, Status, Workspace, solve};

use crate::common::{self, Front, Instance, Rng};

/// More than any small instance can use.
pub const AMPLE: u64 = 4 << 20;

/// Options with a work limit that no small instance should reach, so that a solve that never ends fails its test.
pub fn patient<'a>(goal: Goal) -> Options<'a> {
    let mut options = Options::DEFAULT;
    (options.goal, options.work_limit) = (goal, 100_000_000);
    options
}

/// A target at a step of the curve, next to one, or anywhere.
pub fn random_target(front: &Front, rng: &mut Rng) -> Goal {
    let step = if front.0.is_empty() { 0 } else { rng.pick(&front.0).value };
    let anywhere = rng.between(0, front.best().unwrap_or(5));
    Goal::Target(rng.pick(&[step, step, step, step + 1, step + 1, step.saturating_sub(1), anywhere, 0, u64::MAX]))
}

pub fn random_goal(front: &Front, rng: &mut Rng) -> Goal {
    let target = random_target(front, rng);
    rng.pick(&[Goal::Best, Goal::Best, Goal::Cheapest, target])
}

/// Checks a solution of any status.
pub fn judge(instance: &Instance, front: &Front, options: &Options, solution: &Solution) {
    let &Solution { status, feasible, value, cost, bound, cost_bound, .. } = solution;
    let context = || format!("{options:?}\ngave {solution:?}\nagainst the best {:?}", front.cheapest());
    common::check(instance, solution).unwrap_or_else(|fault| panic!("{fault}\n{}", context()));
    let holds = |claim: bool, what: &str| assert!(claim, "{what}\n{}", context());
    if let Some(rule) = solution.cause {
        let exists = instance.only(Some(rule)) != instance.only(None);
        holds(exists || (rule == Rule::Target && matches!(options.goal, Goal::Target(_))), "no such rule");
    }
    let wanted = if let Goal::Target(target) = options.goal { front.target(target) } else { front.cheapest() };
    let Some(wanted) = wanted else { return holds(!feasible, "a selection where there is none") };
    holds(status != Status::Infeasible, "wrongly infeasible");
    if let Goal::Target(target) = options.goal {
        holds(!feasible || (value >= target && Some(bound) >= front.at(cost)), "short of the target, or a bad bound");
    } else {
        holds(bound >= wanted.value, "invalid bound");
        holds(status != Status::Optimal || value == bound, "optimal with a gap");
    }
    if options.goal == Goal::Best {
        holds(cost_bound == 0, "a bound on cost that was not asked for");
    } else {
        holds(cost_bound <= wanted.cost, "invalid bound on cost");
        holds(status != Status::Optimal || cost == cost_bound, "optimal with a gap in cost");
    }
    if status == Status::Approximate {
        let (share, whole) = (u128::from(options.epsilon.numerator), u128::from(options.epsilon.denominator));
        holds(options.goal == Goal::Best && share > 0, "approximate though asked to be exact");
        holds(u128::from(value) * whole >= u128::from(bound) * (whole - share), "the bound does not prove epsilon");
    }
}

/// Solves, and checks that the answer is right and that no limit stopped it.
pub fn prove<'w>(instance: &Instance, front: &Front, options: &Options, workspace: &'w mut Workspace) -> Solution<'w> {
    let bytes = workspace.len() as u64;
    let solution = solve(&instance.arrays().problem(), options, workspace).unwrap();
    judge(instance, front, options, &solution);
    assert_ne!(solution.status, Status::Stopped, "{options:?} in {bytes} bytes gave {solution:?}");
    assert!(solution.statistics.workspace_bytes <= bytes, "{:?} in {bytes} bytes", solution.statistics);
    solution
}

/// Checks a curve of any status.
pub fn judge_curve(instance: &Instance, front: &Front, curve: &Curve) {
    assert_eq!(curve.limit.is_some(), curve.status == Status::Stopped, "{curve:?}");
    assert!(curve.points.is_sorted_by(|a, b| a.cost < b.cost && a.value < b.value), "{curve:?}");
    for (step, point) in curve.points.iter().enumerate() {
        let mut chosen = vec![false; instance.sets.len()];
        curve.selected(step).for_each(|set| chosen[set.index()] = true);
        let reached = common::selection_front(instance, &chosen).at(point.cost);
        assert!(point.cost <= instance.budget && reached >= Some(point.value), "step {step} of {curve:?}");
    }
    assert_eq!(curve.selected(curve.points.len()).count(), 0);
    match curve.status {
        Status::Stopped => assert!(!curve.complete || curve.points == front.0, "{curve:?} against {front:?}"),
        Status::Infeasible => assert!(front.0.is_empty(), "wrongly infeasible: {front:?}"),
        status => {
            assert_eq!(status, Status::Optimal);
            assert!(!front.0.is_empty() && (!curve.complete || curve.points == front.0), "{curve:?} against {front:?}");
            assert!(curve.points.iter().all(|x| front.at(x.cost) == Some(x.value)), "{curve:?} against {front:?}");
            assert_eq!(curve.points.last().map(|point| point.value), front.best(), "{curve:?} ends short");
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
}

impl Stages {
    pub fn count(&mut self, statistics: &Statistics) {
        self.solves += 1;
        self.pricing += u64::from(statistics.sweeps > 0);
        self.growth += u64::from(statistics.rounds > 1);
        self.knapsack += u64::from(statistics.states > 0);
        self.branching += u64::from(statistics.nodes > 1);
    }
}

pub fn ids(sets: impl IntoIterator<Item = u32>) -> Vec<SetId> {
    sets.into_iter().map(SetId).collect()
}
