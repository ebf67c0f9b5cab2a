//! Solving through the reduction, against brute force on the original problem.

mod common;

use std::ops::ControlFlow;

use common::judge::judge;
use common::request::Request;
use common::{Element, Front, Group, Instance, Kind, Rng, Rules, Set, workspace};
use maxcover::graph::Decomposition;
use maxcover::reduction::{ample_workspace, min_workspace, reduce};
use maxcover::{
    ElementId, Error, Field, Fraction, Goal, Method, Options, Rule, SetId, Solution, Stage, Status, solve, solve_with,
};

fn options() -> Options<'static> {
    let mut options = Options::DEFAULT;
    options.method = Method::Reduction;
    options
}

/// Solves in the least workspace or a roomy one, and checks the answer's own claims before `test` does the rest.
/// A problem that cannot be reduced must be refused for the same reason.
fn with_solution(instance: &Instance, options: &Options, rng: &mut Rng, test: impl FnOnce(Solution)) {
    let arrays = instance.arrays();
    let problem = arrays.problem();
    let mut block = workspace(min_workspace(&problem) + rng.pick(&[0, 1 << 20, 1 << 20]));
    match (solve(&problem, options, &mut block), reduce(&problem, &mut workspace(1 << 18))) {
        (Ok(solution), Ok(_)) => {
            common::check(instance, &solution).unwrap();
            test(solution);
        }
        (solution, reduced) => assert_eq!(solution.err(), reduced.err()),
    }
}

#[test]
fn any_request_matches_brute_force_or_is_refused_by_name() {
    let (mut cases, mut solved) = (0, 0);
    common::for_all(400, |instance, rng| {
        let front = Front::of(instance);
        let request = Request::random(instance, &front, rng);
        let mut options = request.options();
        (options.method, options.decomposition) = (Method::Reduction, None);
        options.work_limit = rng.pick(&[300, 5_000, 3_000_000, 3_000_000, 3_000_000]);
        cases += 1;
        with_solution(instance, &options, rng, |solution| {
            judge(instance, &front, &options, &solution);
            solved += usize::from(solution.status != Status::Stopped);
        });
    });
    assert!(solved > cases / 3, "only {solved} of {cases} problems were reduced and solved");
}

#[test]
fn a_gap_that_lifting_closes_is_a_proof() {
    let sets = vec![Set::covering(1, [1]), Set::covering(1, []), Set::covering(1, [0])];
    let elements = vec![Element { required: true, ..Element::new(0) }; 2];
    let (instance, mut options) = (Instance { sets, elements, ..Instance::default() }, options());
    (options.goal, options.hint) = (Goal::Target(0), &[SetId(2), SetId(1)]);
    options.cost_epsilon = Fraction { numerator: 9, denominator: 10 };
    options.skipped = maxcover::Stages::NONE.with(Stage::Pricing);
    with_solution(&instance, &options, &mut Rng::new(0), |solution| {
        assert_eq!((solution.status, solution.cost, solution.bound), (Status::Optimal, 2, 0));
    });
}

#[test]
fn a_stop_leaves_a_selection_and_a_bound() {
    let mut stops = 0;
    common::for_each(&Kind::ALL, Rules::None, 100, |instance, rng| {
        let (best, mut options) = (Front::of(instance).best().unwrap(), options());
        for work in [0, rng.between(1, 300), rng.between(300, 30_000)] {
            options.work_limit = work;
            with_solution(instance, &options, rng, |solution| {
                assert!(solution.feasible && solution.net_bound >= best);
                assert_eq!(solution.status == Status::Optimal, solution.value == solution.bound);
                stops += u32::from(solution.status == Status::Stopped);
            });
        }
    });
    assert!(stops > 100, "only {stops} solves were stopped");
}

#[test]
fn the_observer_sees_the_original_problems_numbers() {
    let mut rng = Rng::new(1);
    let mut instance = Instance { budget: 400, ..Instance::default() };
    instance.elements = (0..120).map(|_| Element::new(rng.between(1, 100))).collect();
    for at in 0..120 {
        instance.sets.push(Set::covering(rng.between(10, 30), [0; 3].map(|_| (at + rng.below(6)) % 120)));
    }
    let (arrays, mut seen) = (instance.arrays(), vec![]);
    let problem = arrays.problem();
    let mut block = workspace(ample_workspace(&problem));
    let best = solve(&problem, &Options::DEFAULT, &mut block).unwrap().value;
    let solution = solve_with(&problem, &options(), &mut block, &mut |progress| {
        seen.push(*progress);
        ControlFlow::Continue(())
    });
    assert_eq!(solution.unwrap().value, best);
    assert!(seen.iter().all(|progress| progress.value <= Some(best) && best <= progress.bound));
    assert!(seen.iter().any(|progress| progress.value > Some(best / 2) && progress.bound < 2 * best));
}

#[test]
fn a_cause_names_the_original_problems_rule() {
    let cause = |edit: fn(&mut Instance)| {
        let (mut instance, mut cause) = (common::paper_example(), None);
        edit(&mut instance);
        with_solution(&instance, &options(), &mut Rng::new(0), |solution| cause = solution.cause);
        cause
    };
    let uncoverable = |x: &mut Instance| x.elements.push(Element { required: true, ..Element::new(1) });
    assert_eq!(cause(uncoverable), Some(Rule::Element(ElementId(4))));
    assert_eq!(cause(|x| x.groups.push(Group { sets: vec![0], min: 2, max: 2 })), Some(Rule::GroupMin(0)));
    assert_eq!(cause(|x| (x.max_selected, x.sets[0].required) = (0, true)), Some(Rule::MaxSelected));
    let rivals = |x: &mut Instance| (x.conflicts, x.sets[0].required, x.sets[3].required) = (vec![[0, 3]], true, true);
    assert_eq!(cause(rivals), Some(Rule::Conflict(0)));
}

#[test]
fn a_short_workspace_and_a_decomposition_are_refused() {
    let arrays = common::paper_example().arrays();
    let (problem, mut options) = (arrays.problem(), options());
    let needed = min_workspace(&problem);
    for bytes in [0, 64, needed - 1] {
        assert_eq!(solve(&problem, &options, &mut workspace(bytes)).err(), Some(Error::Workspace { needed }));
    }
    options.decomposition = Some(Decomposition::new(&[0, 8], &[0, 1, 2, 3, 4, 5, 6, 7], &[]).unwrap());
    let refusal = solve(&problem, &options, &mut workspace(needed)).err();
    assert_eq!(refusal, Some(Error::Irreducible { field: Field::Decomposition }));
}

#[test]
fn what_no_selection_can_afford_does_not_change_the_work() {
    let mut rng = Rng::new(2);
    let mut instance = Instance { budget: 400, ..Instance::default() };
    instance.elements = (0..41).map(|_| Element::new(rng.between(1, 100))).collect();
    instance.sets = (0..39).map(|at| Set::covering(rng.between(10, 90), [at, at + 1])).collect();
    instance.sets.push(Set::covering(401, [0, 40]));
    let mut options = options();
    options.epsilon = Fraction { numerator: 1, denominator: 1000 };
    let [light, heavy] = [1, 1 << 50].map(|weight| {
        instance.elements[40].weight = weight;
        let (arrays, mut block) = (instance.arrays(), workspace(1 << 22));
        let solution = solve(&arrays.problem(), &options, &mut block).unwrap();
        (solution.value, solution.bound, solution.statistics.work)
    });
    assert_eq!(light, heavy);
}
