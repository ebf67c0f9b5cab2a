//! The compact solve: exact in every workspace and at every stop, and refusing by name what it leaves out.

use std::ops::ControlFlow;

use maxcover::{
    CompactSolver, Error, Field, Fraction, Goal, Limit, Method, Options, Progress, SetId, Solution, Solver,
};
use maxcover::{Stage, Stages, Status, UNLIMITED, Workspace, solve_compact, solve_compact_with};

use crate::common::judge::{AMPLE, ids, judge, judge_progress, patient, transcript, wanted};
use crate::common::request::random_goal;
use crate::common::{self, Front, Instance, Kind, Rng, Rules, line};
use crate::memory::fenced;

/// Any of the rules that the compact solve takes. They are at times infeasible.
fn generate(make: impl Fn(Rules, &mut Rng) -> Instance, rng: &mut Rng) -> Instance {
    let mut instance = make(rng.pick(&[Rules::None, Rules::None, Rules::Mixed, Rules::Mixed, Rules::Cover]), rng);
    instance.limits.clear();
    for set in &mut instance.sets {
        (set.weight, set.charge) = (0, 0);
        set.covers.iter_mut().for_each(|cover| cover.amount = 1);
    }
    if rng.percent(15) {
        instance.max_selected = rng.between(0, instance.sets.len() as u64 / 2 + 1);
        instance.budget = rng.pick(&[instance.budget, instance.budget, UNLIMITED]);
    }
    instance
}

fn small(rng: &mut Rng) -> Instance {
    generate(|rules, rng| common::small(Kind::Bmc, rules, rng), rng)
}

/// An instance whose relaxation is far from whole, and which a plain DP can solve.
fn fractional(rng: &mut Rng) -> Instance {
    let mut instance = generate(|rules, rng| common::fractional(Kind::Bmc, rules, 8 + rng.below(30), rng), rng);
    // If most optional elements need several sets, the relaxation is so weak that the least workspace leaves only enumeration.
    if instance.sets.len() > 16 {
        instance.elements.iter_mut().filter(|x| !x.required && rng.percent(90)).for_each(|element| element.needs = 1);
    }
    if instance.budget != UNLIMITED {
        instance.budget = instance.budget * rng.between(2, 3) / 3;
    }
    instance
}

fn least(instance: &Instance) -> u64 {
    instance.arrays().problem().counts().min_compact_workspace()
}

/// Whether a selection may be infeasible for having too few sets.
pub fn has_demands(instance: &Instance) -> bool {
    instance.elements.iter().any(|element| element.required) || instance.groups.iter().any(|group| group.min > 0)
}

/// Runs a property on so many small instances, and on a tenth as many that need branching.
pub fn for_each(count: u64, mut property: impl FnMut(&Instance, &Front, &mut Rng)) {
    common::for_each_of(count, small, |instance, rng| property(instance, &Front::of(instance), rng));
    common::for_each_of(count / 10, fractional, |instance, rng| {
        line::front(instance).inspect(|front| property(instance, front, rng));
    });
}

/// Solves, and checks the answer and all that an observer is shown. It is stopped at poll `last`.
fn run<'w>(
    instance: &Instance,
    front: &Front,
    options: &Options,
    last: usize,
    block: &'w mut Workspace,
) -> Solution<'w> {
    let (bytes, mut polls) = (block.len() as u64, 0);
    let observer = &mut |progress: &Progress| {
        judge_progress(front, options, progress);
        polls += 1;
        assert!(polls <= last, "the observer is called after it has stopped the solve");
        if polls == last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let solution = solve_compact_with(&instance.arrays().problem(), options, block, observer).unwrap();
    judge(instance, front, options, &solution);
    assert!(solution.statistics.workspace_bytes <= bytes);
    solution
}

fn prove<'w>(instance: &Instance, front: &Front, options: &Options, block: &'w mut Workspace) -> Solution<'w> {
    let solution = run(instance, front, options, usize::MAX, block);
    assert!(matches!(solution.limit, None | Some(Limit::FirstFound)), "{solution:?}");
    solution
}

/// With a cutoff just below the optimum, or a budget of just the least cost, a rule that prunes too much cannot hide behind
/// a good incumbent.
#[test]
fn it_proves_the_optimum_by_branching_and_by_the_dp() {
    let (mut branched, mut tabled) = (0, 0);
    for_each(8000, |instance, front, rng| {
        let (mut instance, mut front) = (instance.clone(), front.clone());
        let mut options = patient(random_goal(&front, rng));
        if options.goal == Goal::Best {
            options.cutoff = front.best().map(|best| best - 1).filter(|_| rng.percent(30));
        } else if let Some(step) = wanted(&front, &options).filter(|_| rng.percent(30)) {
            instance.budget = step.cost;
            front.0.retain(|other| other.cost <= step.cost);
        }
        let spare = rng.pick(&[0, 0, 3000, 6000, 12_000, 60_000]);
        let statistics =
            fenced(least(&instance) + spare, rng, |block| prove(&instance, &front, &options, block).statistics);
        (branched, tabled) = (branched + u32::from(statistics.nodes > 1), tabled + u32::from(statistics.states > 0));
    });
    assert!(branched > 300 && tabled > 300, "{branched} branched and {tabled} ran the DP");
}

#[test]
fn it_keeps_the_promise_of_each_option_whatever_it_starts_from() {
    let block = &mut common::workspace(AMPLE);
    for_each(3000, |instance, front, rng| {
        let mut options = patient(random_goal(front, rng));
        let mut prices = prove(instance, front, &options, block).prices.to_vec();
        let noise = rng.pick(&[0, 10, 100]);
        for price in &mut prices {
            *price = if rng.percent(noise) { rng.bits() as u32 >> rng.below(32) } else { *price };
        }
        let hint: Vec<_> = (0..rng.below(8)).map(|_| SetId(rng.below(instance.sets.len() + 2) as u32)).collect();
        (options.hint, options.prices, options.stop_at_first) = (&hint, &prices, rng.percent(15));
        options.epsilon = Fraction { numerator: rng.pick(&[0, 0, 1, 10, 60]), denominator: 100 };
        options.cost_epsilon = options.epsilon;
        options.cutoff = front.best().map(|best| best - 3 + rng.below(6) as i64).filter(|_| rng.percent(30));
        prove(instance, front, &options, &mut block[..rng.pick(&[least(instance), 8000, AMPLE]) as usize]);
    });
}

/// Each step of 8 bytes lets one more request for memory succeed at most.
#[test]
fn every_size_of_workspace_is_refused_or_gives_the_optimum() {
    for_each(60, |instance, front, rng| {
        let (needed, options) = (least(instance), patient(random_goal(front, rng)));
        for bytes in (0..needed).step_by(37).chain([needed - 1]) {
            let error = fenced(bytes, rng, |block| solve_compact(&instance.arrays().problem(), &options, block).err());
            assert_eq!(error, Some(Error::Workspace { needed }));
        }
        for bytes in (needed..needed + 6000).step_by(8) {
            let answer = |block: &mut Workspace| transcript(&prove(instance, front, &options, block));
            let first = fenced(bytes, rng, answer);
            assert!(bytes % 256 > 7 || first == fenced(bytes, rng, answer), "the answer depends on more than the size");
        }
    });
}

#[test]
fn any_stop_leaves_a_valid_answer() {
    let (block, mut stops) = (&mut common::workspace(8000), [0; 2]);
    for_each(300, |instance, front, rng| {
        let block = &mut block[..rng.pick(&[least(instance), 8000]) as usize];
        let mut options = patient(random_goal(front, rng));
        let work = prove(instance, front, &options, block).statistics.work;
        let stopped = |&last: &usize| run(instance, front, &options, last, block).limit == Some(Limit::Observer);
        stops[0] += (1..20).take_while(stopped).count();
        options.work_limit = 0;
        while options.work_limit <= work {
            let solution = run(instance, front, &options, usize::MAX, block);
            if options.goal == Goal::Best && !has_demands(instance) {
                assert_eq!(solution.feasible, front.best().is_some());
            }
            stops[1] += usize::from(solution.status == Status::Stopped);
            options.work_limit += 1 + rng.between(0, options.work_limit / 20);
        }
    });
    assert!(stops[0] > 100 && stops[1] > 5000, "only {stops:?} stops");
}

#[test]
fn a_rule_that_it_leaves_out_is_refused_by_name_and_never_ignored() {
    let (block, mut refused) = (&mut common::workspace(AMPLE), vec![]);
    common::for_all(300, |instance, _| {
        let options = patient(Goal::Best);
        match solve_compact(&instance.arrays().problem(), &options, block) {
            Ok(solution) => judge(instance, &Front::of(instance), &options, &solution),
            Err(Error::Unsupported { field }) => refused.push(field.name()),
            Err(error) => panic!("{error}"),
        }
    });
    refused.sort();
    refused.dedup();
    let names = "limit_starts offer_amounts offer_costs offer_weights set_charges set_weights";
    assert_eq!(refused.join(" "), names);

    let (arrays, mut options) = (common::paper_example().arrays(), [Options::DEFAULT; 2]);
    options[0].method = Method::Reduction;
    options[1].skipped = Stages::NONE.with(Stage::Core);
    for (options, field) in options.iter().zip([Field::Method, Field::SkippedStages]) {
        assert_eq!(solve_compact(&arrays.problem(), options, block).unwrap_err(), Error::Unsupported { field });
    }
}

/// The greater, the better in what a goal seeks first.
fn rank(goal: Goal, value: i64, cost: u64) -> i64 {
    if matches!(goal, Goal::Target(_)) { -(cost as i64) } else { value }
}

#[test]
fn steps_of_any_size_end_in_the_proof_and_take_each_better_offer() {
    let (mut steps, mut taken) = (0, 0);
    for_each(1000, |instance, front, rng| {
        let (arrays, options) = (instance.arrays(), patient(random_goal(front, rng)));
        let bytes = least(instance) + Solver::EXTRA_WORKSPACE + rng.pick(&[0, 0, 12_000]);
        let size = rng.pick(&[1, 30, 300, 3000]);
        fenced(bytes, &mut rng.clone(), |block| {
            let (mut solver, mut best) = (CompactSolver::start(&arrays.problem(), &options, block).unwrap(), None);
            while !solver.is_done() {
                if rng.percent(10) {
                    let chosen: Vec<bool> = instance.sets.iter().map(|_| rng.percent(35)).collect();
                    let sets = ids((0..chosen.len() as u32).filter(|&set| chosen[set as usize]));
                    let is_taken = solver.offer(&sets).unwrap();
                    let offered = wanted(&common::selection_front(instance, &chosen), &options);
                    assert!(!is_taken || offered.is_some(), "an infeasible offer was taken");
                    best = best.max(offered.map(|step| rank(options.goal, step.value, step.cost)));
                    taken += u32::from(is_taken);
                }
                let is_interrupted = rng.percent(10);
                let observer = &mut |progress: &Progress| {
                    judge_progress(front, &options, progress);
                    if is_interrupted { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
                };
                let solution = solver.step_with(size, observer).unwrap();
                judge(instance, front, &options, &solution);
                let now = solution.feasible.then(|| rank(options.goal, solution.net_value, solution.cost));
                assert!(now >= best, "a selection was lost: {solution:?}");
                assert_eq!(solution.limit.is_none(), solver.is_done());
                best = now;
                steps += 1;
            }
            let answer = transcript(&solver.solution().unwrap());
            judge(instance, front, &options, &solver.solution().unwrap());
            assert_eq!(transcript(&solver.step(size).unwrap()), answer, "a step on a finished solver");
        });
    });
    assert!(steps > 10_000 && taken > 20, "only {steps} steps, and {taken} offers taken");
}
