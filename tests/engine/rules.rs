//! Side rules, in random mixes and one at a time.

use maxcover::{ElementId, Goal, Rule, SetId, Status};

use crate::common::judge::{AMPLE, Stages, patient, prove};
use crate::common::{self, Front, Group, Instance, Linear};

#[test]
fn mixes_of_rules_match_brute_force() {
    let (workspace, mut stages, mut infeasible) = (&mut common::workspace(AMPLE), Stages::default(), 0);
    common::for_all(1200, |instance, _| {
        let solution = prove(instance, &Front::of(instance), &patient(Goal::Best), workspace);
        stages.count(&solution.statistics);
        infeasible += u64::from(solution.status == Status::Infeasible);
    });
    assert!(infeasible > stages.solves / 20, "{infeasible} are infeasible");
    assert!(stages.pricing.min(stages.growth).min(stages.knapsack) > stages.solves / 100, "{stages:?}");
}

#[test]
fn a_simple_rule_at_fault_is_named() {
    let cause = |goal, edit: &dyn Fn(&mut Instance)| {
        let mut instance = common::paper_example();
        edit(&mut instance);
        let mut workspace = common::workspace(AMPLE);
        let solution = prove(&instance, &Front::of(&instance), &patient(goal), &mut workspace);
        assert_eq!(solution.status, Status::Infeasible);
        solution.cause.expect("a rule is named")
    };
    fn require(instance: &mut Instance, sets: [usize; 2]) -> &mut Instance {
        sets.into_iter().for_each(|set| instance.sets[set].required = true);
        instance
    }
    let best = |edit: fn(&mut Instance)| cause(Goal::Best, &edit);
    assert_eq!(best(|x| _ = require(x, [1, 2])), Rule::Budget);
    assert_eq!(best(|x| require(x, [0, 3]).max_selected = 1), Rule::MaxSelected);
    assert_eq!(best(|x| require(x, [0, 3]).conflicts = vec![[1, 2], [3, 0]]), Rule::Conflict(1));
    assert_eq!(best(|x| x.groups = vec![Group { sets: vec![0, 3, 0], min: 3, max: 9 }]), Rule::GroupMin(0));
    assert_eq!(
        best(|x| require(x, [0, 3]).groups = vec![Group { sets: vec![0, 3], min: 0, max: 1 }]),
        Rule::GroupMax(0)
    );
    assert_eq!(best(|x| (x.elements[3].required, x.elements[3].needs) = (true, 2)), Rule::Element(ElementId(3)));
    assert_eq!(best(|x| (x.elements[3].required, x.sets[3].forbidden) = (true, true)), Rule::Element(ElementId(3)));
    let both = best(|x| require(x, [0, 3]).sets[3].forbidden = true);
    assert!(matches!(both, Rule::Required(SetId(3)) | Rule::Forbidden(SetId(3))), "{both:?}");
    let limit = |min, max| vec![Linear { entries: vec![(0, 5), (1, -3), (0, 2)], min, max }];
    assert_eq!(cause(Goal::Best, &|x| x.limits = limit(8, 9)), Rule::LimitMin(0));
    assert_eq!(cause(Goal::Best, &|x| x.limits = limit(-9, -4)), Rule::LimitMax(0));
    assert_eq!(cause(Goal::Target(17), &|_| {}), Rule::Target);
}
