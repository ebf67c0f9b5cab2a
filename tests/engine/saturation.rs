//! Returns and probabilities, with every other rule and under every option.

use maxcover::{CERTAIN, Error, Field, Goal, Method, Problem, SetId, Solver, Stage, Status};
use maxcover::{curve, score, solve, solve_compact, solve_heuristic};

use crate::common::judge::{AMPLE, Stages, attempt, judge, judge_curve, patient, prove};
use crate::common::request::{Request, all_but, random_goal};
use crate::common::{self, Cover, Element, Front, Instance, Kind, Rng, Rules, Set};
use crate::memory::fenced;

#[test]
fn every_goal_matches_brute_force() {
    let (workspace, mut stages) = (&mut common::workspace(AMPLE), Stages::default());
    common::for_each_of(4000, common::saturating, |instance, rng| {
        let front = Front::of(instance);
        for goal in [Goal::Best, random_goal(&front, rng)] {
            stages.count(&prove(instance, &front, &patient(goal), workspace).statistics);
        }
    });
    assert!(stages.pricing.min(stages.growth).min(stages.knapsack) > stages.solves / 100, "{stages:?}");
}

#[test]
fn any_options_give_a_true_answer_in_any_workspace() {
    let mut stages = Stages::default();
    common::for_each_of(3000, common::saturating, |instance, rng| {
        let front = Front::of(instance);
        let request = Request::random(instance, &front, rng);
        let bytes = request.random_workspace(instance, rng).min(1 << 20) as u64;
        stages.count(&fenced(bytes, rng, |block| prove(instance, &front, &request.options(), block).statistics));
    });
    assert!(stages.branching.min(stages.knapsack) > stages.solves / 100, "{stages:?}");
}

#[test]
fn small_steps_end_in_the_same_proof() {
    let workspace = &mut common::workspace(AMPLE);
    common::for_each_of(500, common::saturating, |instance, rng| {
        let (front, arrays) = (Front::of(instance), instance.arrays());
        let request = Request::random(instance, &front, rng);
        let mut solver = Solver::start(&arrays.problem(), &request.options(), workspace).unwrap();
        let work = rng.pick(&[50, 500, 5000]);
        while !solver.is_done() {
            judge(instance, &front, &request.options(), &solver.step(work).unwrap());
        }
    });
}

#[test]
fn the_whole_curve_matches_brute_force() {
    let workspace = &mut common::workspace(16 * AMPLE);
    common::for_each_of(1000, common::saturating, |instance, _| {
        let found = curve(&instance.arrays().problem(), &patient(Goal::Best), workspace).unwrap();
        judge_curve(instance, &Front::of(instance), &found);
        assert!(found.complete, "{found:?}");
    });
}

/// Past the reach of brute force, the DP, the simplex method and PDHG each prove the optimum by themselves.
#[test]
fn the_provers_agree_on_larger_problems() {
    let larger = |rng: &mut Rng| {
        let instance =
            common::fractional(rng.pick(&[Kind::Bmc, Kind::Blend]), rng.pick(&Rules::ALL), 16 + rng.below(16), rng);
        common::saturate(instance, rng)
    };
    let (workspace, mut stages) = (&mut common::workspace(4 * AMPLE), Stages::default());
    common::for_each_of(150, larger, |instance, _| {
        let provers: [&[Stage]; 3] = [&[Stage::Core], &[Stage::Simplex, Stage::Cuts], &[]];
        let values = provers.map(|own| {
            let mut options = patient(Goal::Best);
            options.skipped = all_but(&[own, &[Stage::Pricing, Stage::Branching]].concat());
            options.work_limit = 3_000_000;
            let solution = solve(&instance.arrays().problem(), &options, workspace).unwrap();
            common::check(instance, &solution).unwrap();
            stages.count(&solution.statistics);
            (
                solution.feasible.then_some(solution.net_value),
                (solution.status != Status::Infeasible).then_some(solution.net_bound),
            )
        });
        assert!(values.iter().all(|first| values.iter().all(|second| first.0 <= second.1)), "{values:?}");
    });
    assert!(stages.knapsack.min(stages.branching).min(stages.cutting) > stages.solves / 20, "{stages:?}");
}

#[test]
fn a_score_has_each_elements_earnings_and_each_sets_contribution() {
    let workspace = &mut common::workspace(AMPLE);
    common::for_each_of(2000, common::saturating, |instance, rng| {
        let free = instance.only(None);
        let arrays = free.arrays();
        let selected: Vec<SetId> = (0..free.sets.len() as u32).filter(|_| rng.percent(50)).map(SetId).collect();
        let least = score::min_workspace(&arrays.problem().counts()) as usize;
        let score = score::score(&arrays.problem(), &selected, None, &mut workspace[..least]).unwrap();
        assert_eq!(common::evaluate(&free, &selected, score.offers), Ok((score.net_value, score.cost)));
        let losses = common::loss_without(&free, &selected, score.offers);
        assert!(losses.iter().map(|loss| &loss.0).eq(score.contributions), "{score:?} against {losses:?}");
        let own: i64 = selected.iter().map(|set| free.sets[set.index()].net_weight()).sum();
        assert!(score.earnings.is_empty() || own + score.earnings.iter().sum::<u64>() as i64 == score.net_value);
    });
}

/// The first element has returns, the second may be missed, and the third is plain.
fn mixed() -> Instance {
    let mut instance = Instance { elements: [0, 1000, 7].map(Element::new).into(), budget: 2, ..Instance::default() };
    instance.returns = vec![vec![(1, 10), (2, 5)]];
    let covers = |probability| vec![Cover::plain(0), Cover { probability, ..Cover::plain(1) }, Cover::plain(2)];
    let set = |probability| Set { covers: covers(probability), ..Set::item(1, 0) };
    instance.sets = [CERTAIN / 2, CERTAIN / 5 * 4, CERTAIN].map(set).into();
    instance.sets[2].cost = 3;
    instance
}

#[test]
fn two_looks_earn_what_the_manual_says() {
    let (instance, workspace) = (mixed(), &mut common::workspace(AMPLE));
    let solution = attempt(&instance, &Front::of(&instance), &patient(Goal::Best), workspace);
    assert_eq!((solution.value, solution.offers), (10 + 5 + 900 + 7, &[0, 4, 2][..]));
}

#[test]
fn what_has_no_meaning_is_refused_by_name() {
    let refusal = |edit: fn(&mut Instance)| {
        let mut instance = mixed();
        edit(&mut instance);
        Problem::new(instance.arrays().parts()).err()
    };
    let meaningless = |field, index| Some(Error::Meaningless { field, index });
    let out_of_range = |field, index| Some(Error::OutOfRange { field, index });
    assert_eq!(refusal(|x| x.returns[0][1].1 = 11), out_of_range(Field::ReturnWeights, 1));
    assert_eq!(refusal(|x| x.sets[1].covers[1].probability = CERTAIN + 1), out_of_range(Field::OfferProbabilities, 4));
    assert_eq!(
        refusal(|x| x.returns[0] = vec![(4, 1 << 60)]),
        Some(Error::Overflow { field: Field::ReturnWeights, index: 0 })
    );
    assert_eq!(refusal(|x| x.elements[0].needs = 2), meaningless(Field::ElementNeeds, 0));
    assert_eq!(refusal(|x| x.elements[1].needs = 2), meaningless(Field::ElementNeeds, 1));
    assert_eq!(refusal(|x| x.sets[1].covers[0].probability = 5), meaningless(Field::OfferProbabilities, 3));
    assert_eq!(refusal(|x| x.sets[1].covers[0].weight = Some(5)), meaningless(Field::OfferWeights, 3));
    assert_eq!(refusal(|x| x.sets[1].covers[0].cost = 5), meaningless(Field::OfferCosts, 3));
    // The last set's offer is certain, but its element may be missed.
    assert_eq!(refusal(|x| x.sets[2].covers[1].weight = Some(5)), meaningless(Field::OfferWeights, 7));
    assert_eq!(refusal(|x| x.sets[2].covers[1].cost = 5), meaningless(Field::OfferCosts, 7));
    assert_eq!(refusal(|x| x.sets[2].covers[1].amount = 5), meaningless(Field::OfferAmounts, 7));
    assert_eq!(refusal(|x| x.sets[2].covers[2] = Cover::priced(2, 3, 4)), None);
    let far = |x: &mut Instance| {
        x.elements.resize(20_000, Element::new(1));
        x.sets[0].covers.extend([9000, 19_999].map(|element| Cover { probability: 5, ..Cover::plain(element) }));
        x.sets[2].covers.extend([Cover::priced(9001, 1, 1), Cover::priced(19_999, 1, 1)]);
    };
    assert_eq!(refusal(far), meaningless(Field::OfferCosts, 12));
}

#[test]
fn the_other_solves_refuse_them_by_name() {
    let workspace = &mut common::workspace(AMPLE);
    let without_returns = Instance { returns: vec![], ..mixed() };
    for (instance, field) in [(mixed(), Field::ReturnStarts), (without_returns, Field::OfferProbabilities)] {
        let (arrays, mut options) = (instance.arrays(), patient(Goal::Best));
        let problem = arrays.problem();
        assert_eq!(solve_compact(&problem, &options, workspace).unwrap_err(), Error::Unsupported { field });
        assert_eq!(solve_heuristic(&problem, &options, workspace).unwrap_err(), Error::Unsupported { field });
        options.method = Method::Reduction;
        assert_eq!(solve(&problem, &options, workspace).unwrap_err(), Error::Irreducible { field });
    }
}
