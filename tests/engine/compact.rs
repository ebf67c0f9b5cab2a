//! The compact solve: exact in every workspace and at every stop, and refusing by name what it leaves out.

use std::ops::ControlFlow;

use maxcover::{
    Error, Field, Fraction, Goal, Limit, Method, Options, Progress, SetId, Solution, Stage, Stages, Status,
};
use maxcover::{UNLIMITED, Workspace, solve_compact, solve_compact_with};

use crate::common::judge::{AMPLE, judge, judge_progress, patient, transcript};
use crate::common::{self, Front, Instance, Kind, Rng, Rules, line};
use crate::memory::fenced;

/// Adds some of the rules that the compact solve takes. They are at times infeasible.
fn with_rules(mut instance: Instance, rng: &mut Rng) -> Instance {
    let chance = rng.pick(&[0, 0, 100 / (instance.sets.len() as u64 + 4)]);
    instance.sets.iter_mut().for_each(|set| (set.required, set.forbidden) = (rng.percent(chance), rng.percent(chance)));
    if rng.percent(35) {
        instance.max_selected = rng.between(0, instance.sets.len() as u64 / 2 + 1);
        instance.budget = rng.pick(&[instance.budget, instance.budget, UNLIMITED]);
    }
    instance
}

fn small(rng: &mut Rng) -> Instance {
    with_rules(common::small(Kind::Bmc, Rules::None, rng), rng)
}

/// An instance whose relaxation is far from whole, and which a plain DP can solve.
fn fractional(rng: &mut Rng) -> Instance {
    let mut instance = common::fractional(Kind::Bmc, Rules::None, 8 + rng.below(30), rng);
    instance.elements.iter_mut().for_each(|element| element.needs = 1);
    instance.budget = instance.budget * 2 / 3;
    with_rules(instance, rng)
}

fn least(instance: &Instance) -> u64 {
    instance.arrays().problem().counts().min_compact_workspace()
}

/// Runs a property on so many small instances, and on a tenth as many that need branching.
fn for_each(count: u64, mut property: impl FnMut(&Instance, &Front, &mut Rng)) {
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

/// With a cutoff just below the optimum and no hint, a rule that prunes too much cannot hide behind a good incumbent.
#[test]
fn it_proves_the_optimum_by_branching_and_by_the_dp() {
    let (mut branched, mut tabled) = (0, 0);
    for_each(6000, |instance, front, rng| {
        let mut options = patient(Goal::Best);
        options.cutoff = front.best().map(|best| best - 1).filter(|_| rng.percent(30));
        let spare = rng.pick(&[0, 0, 3000, 6000, 12_000, 60_000]);
        let statistics =
            fenced(least(instance) + spare, rng, |block| prove(instance, front, &options, block).statistics);
        (branched, tabled) = (branched + u32::from(statistics.nodes > 1), tabled + u32::from(statistics.states > 0));
    });
    assert!(branched > 300 && tabled > 300, "{branched} branched and {tabled} ran the DP");
}

#[test]
fn it_keeps_the_promise_of_each_option_whatever_it_starts_from() {
    let block = &mut common::workspace(AMPLE);
    for_each(3000, |instance, front, rng| {
        let mut options = patient(Goal::Best);
        let mut prices = prove(instance, front, &options, block).prices.to_vec();
        let noise = rng.pick(&[0, 10, 100]);
        for price in &mut prices {
            *price = if rng.percent(noise) { rng.bits() as u32 >> rng.below(32) } else { *price };
        }
        let hint: Vec<_> = (0..rng.below(8)).map(|_| SetId(rng.below(instance.sets.len() + 2) as u32)).collect();
        (options.hint, options.prices, options.stop_at_first) = (&hint, &prices, rng.percent(15));
        options.epsilon = Fraction { numerator: rng.pick(&[0, 0, 1, 10, 60]), denominator: 100 };
        options.cutoff = front.best().map(|best| best - 3 + rng.below(6) as i64).filter(|_| rng.percent(30));
        prove(instance, front, &options, &mut block[..rng.pick(&[least(instance), 8000, AMPLE]) as usize]);
    });
}

/// Each step of 8 bytes lets one more request for memory succeed at most.
#[test]
fn every_size_of_workspace_is_refused_or_gives_the_optimum() {
    for_each(60, |instance, front, rng| {
        let (needed, options) = (least(instance), patient(Goal::Best));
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
        let (block, mut options) = (&mut block[..rng.pick(&[least(instance), 8000]) as usize], patient(Goal::Best));
        let work = prove(instance, front, &options, block).statistics.work;
        let stopped = |&last: &usize| run(instance, front, &options, last, block).limit == Some(Limit::Observer);
        stops[0] += (1..20).take_while(stopped).count();
        options.work_limit = 0;
        while options.work_limit <= work {
            let solution = run(instance, front, &options, usize::MAX, block);
            assert_eq!(solution.feasible, front.best().is_some());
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
    let names = "conflicts element_needs group_starts limit_starts offer_amounts offer_costs offer_weights \
                 required_elements set_charges set_weights";
    assert_eq!(refused.join(" "), names);

    let (arrays, mut options) = (common::paper_example().arrays(), [Options::DEFAULT; 3]);
    (options[0].goal, options[1].method) = (Goal::Cheapest, Method::Reduction);
    options[2].skipped = Stages::NONE.with(Stage::Core);
    for (options, field) in options.iter().zip([Field::Goal, Field::Method, Field::SkippedStages]) {
        assert_eq!(solve_compact(&arrays.problem(), options, block).unwrap_err(), Error::Unsupported { field });
    }
}
