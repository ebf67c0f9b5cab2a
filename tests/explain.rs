//! An explanation names rules that clash, and no more than it says, as brute force finds them.

#[path = "common/rng.rs"]
#[allow(dead_code)]
mod rng;

use std::ops::ControlFlow;

use maxcover::builder::Builder;
use maxcover::{ElementId, Error, Goal, Limit, Options, Problem, Rule, SetId, UNLIMITED, Workspace};
use maxcover::{explain, explain_with, explain_workspace};
use rng::Rng;

type Small = Builder<8, 6, 32, 32>;

fn workspace(bytes: u64) -> Box<Workspace> {
    Box::new_uninit_slice(bytes as usize)
}

/// A few sets under rules of every kind, each of which is mild alone.
fn draw(rng: &mut Rng) -> Result<(Small, Options<'static>), maxcover::builder::Error> {
    let (mut builder, mut options) = (Small::new(), Options::DEFAULT);
    let (sets, elements, costed) = (2 + rng.below(6), 1 + rng.below(4), rng.percent(25));
    let set = |rng: &mut Rng| SetId(rng.below(sets) as u32);
    let element = |rng: &mut Rng| ElementId(rng.below(elements) as u32);
    for _ in 0..elements {
        let id = builder.element(rng.between(0, 9))?;
        builder.needs(id, rng.pick(&[1, 1, 1, 2, 3]))?;
    }
    for _ in 0..sets {
        let id = builder.item(rng.between(0, 6), rng.pick(&[0, 0, 3]))?;
        builder.charge(id, rng.pick(&[0, 0, 0, 5]))?;
        for _ in 0..rng.below(4) {
            let cost = if costed { rng.between(0, 3) } else { 0 };
            builder.offer_amount(element(rng), rng.between(1, 9), cost, rng.pick(&[1, 1, 2]))?;
        }
    }
    builder.budget(if rng.percent(70) { rng.between(4, 16) } else { UNLIMITED });
    builder.max_selected(rng.pick(&[2, 3, 4, UNLIMITED]));
    for _ in 0..rng.below(7) {
        let members: Vec<_> = (0..2 + rng.below(3)).map(|_| set(rng)).collect();
        match rng.below(6) {
            0 => builder.require(members[0])?,
            1 => builder.forbid(members[0])?,
            2 if members[0] != members[1] => builder.conflict(members[0], members[1])?,
            3 => builder.group(&members, rng.pick(&[0, 1, 1, 2]), rng.pick(&[1, 2, u32::MAX]))?,
            4 => {
                let amounts: Vec<_> = members.iter().map(|&set| (set, rng.between(0, 8) as i64 - 3)).collect();
                builder.limit(&amounts, rng.pick(&[i64::MIN, -1, 1, 3]), rng.pick(&[-1, 2, 4, i64::MAX]))?;
            }
            _ => builder.require_element(element(rng))?,
        }
    }
    if rng.percent(30) {
        options.goal = Goal::Target(rng.pick(&[0, 5, 10, 15, u64::MAX]));
    }
    options.cutoff = rng.percent(30).then(|| rng.pick(&[i64::MIN, -4, 3, 8, 14]));
    Ok((builder, options))
}

fn all_rules(problem: &Problem) -> Vec<Rule> {
    let parts = problem.parts();
    let mut rules = vec![Rule::Budget, Rule::MaxSelected, Rule::Target, Rule::Cutoff];
    rules.extend(parts.required_sets.iter().map(|&set| Rule::Required(set)));
    rules.extend(parts.forbidden_sets.iter().map(|&set| Rule::Forbidden(set)));
    rules.extend(parts.required_elements.iter().map(|&element| Rule::Element(element)));
    rules.extend((0..parts.conflicts.len() as u32).map(Rule::Conflict));
    rules.extend((0..problem.group_count() as u32).flat_map(|group| [Rule::GroupMin(group), Rule::GroupMax(group)]));
    rules.extend((0..problem.limit_count() as u32).flat_map(|limit| [Rule::LimitMin(limit), Rule::LimitMax(limit)]));
    rules
}

/// The cost and value of every assignment of offers to a selection that serves the elements that `rules` require.
fn outcomes(problem: &Problem, chosen: &[SetId], rules: &[Rule]) -> Vec<(u64, i64)> {
    let cost = chosen.iter().map(|&set| problem.set_cost(set)).sum();
    let mut outcomes = vec![(cost, chosen.iter().map(|&set| problem.net_weight(set)).sum())];
    for element in (0..problem.element_count() as u32).map(ElementId) {
        let offers = |&set: &SetId| problem.offers(set).filter(move |offer| offer.element == element);
        let amount: u32 = chosen.iter().filter_map(|set| offers(set).map(|offer| offer.amount).max()).sum();
        let open = chosen.iter().flat_map(offers).filter(|_| amount >= problem.needs(element));
        let unserved = (!rules.contains(&Rule::Element(element))).then_some((0, 0));
        let choices = open.map(|offer| (offer.cost, offer.weight as i64)).chain(unserved);
        outcomes = choices.flat_map(|x| outcomes.iter().map(move |sum| (sum.0 + x.0, sum.1 + x.1))).collect();
    }
    outcomes
}

fn can_obey(problem: &Problem, options: &Options, rules: &[Rule]) -> bool {
    let parts = problem.parts();
    (0..1u32 << problem.set_count()).any(|mask| {
        let has = |set: &SetId| mask >> set.0 & 1 == 1;
        let chosen: Vec<_> = problem.sets().filter(has).collect();
        let members = |group| chosen.iter().filter(|set| problem.group_sets(group).contains(set)).count() as u32;
        let used = |limit| problem.limit_entries(limit).filter(|entry| has(&entry.0)).map(|entry| entry.1).sum::<i64>();
        let sets_obey = |rule: &Rule| match *rule {
            Rule::MaxSelected => chosen.len() as u64 <= parts.max_selected,
            Rule::Required(set) => has(&set),
            Rule::Forbidden(set) => !has(&set),
            Rule::Conflict(index) => !parts.conflicts[index as usize].iter().all(has),
            Rule::GroupMin(group) => members(group as usize) >= problem.group_limits(group as usize).0,
            Rule::GroupMax(group) => members(group as usize) <= problem.group_limits(group as usize).1,
            Rule::LimitMin(limit) => used(limit as usize) >= problem.limit_range(limit as usize).0,
            Rule::LimitMax(limit) => used(limit as usize) <= problem.limit_range(limit as usize).1,
            _ => true,
        };
        let totals_obey = |&(cost, value): &(u64, i64)| {
            rules.iter().all(|rule| match (rule, options.goal) {
                (Rule::Budget, _) => cost <= parts.budget,
                (Rule::Target, Goal::Target(target)) => i128::from(value) >= target.into(),
                (Rule::Cutoff, _) => Some(value) > options.cutoff,
                _ => true,
            })
        };
        rules.iter().all(sets_obey) && outcomes(problem, &chosen, rules).iter().any(totals_obey)
    })
}

fn is_irreducible(problem: &Problem, options: &Options, rules: &[Rule]) -> bool {
    (0..rules.len()).all(|gone| can_obey(problem, options, &[&rules[..gone], &rules[gone + 1..]].concat()))
}

#[test]
fn the_rules_named_clash_and_none_is_spare() {
    let (mut feasible, mut large) = (0, 0);
    for seed in 0..1500 {
        let rng = &mut Rng::new(seed);
        let (builder, options) = draw(rng).unwrap();
        let problem = builder.problem().unwrap();
        let mut block = workspace(explain_workspace(&problem) + rng.pick(&[0, 1 << 20]));
        let found = explain(&problem, &options, &mut block).unwrap();
        let all = all_rules(&problem);
        assert_eq!(found.limit, None, "seed {seed}");
        assert_eq!(found.rules.is_empty(), can_obey(&problem, &options, &all), "seed {seed}: {found:?}");
        assert_eq!(found.irreducible, !found.rules.is_empty(), "seed {seed}");
        if found.irreducible {
            assert!(found.rules.iter().all(|rule| all.contains(rule)), "seed {seed}: {found:?}");
            assert!(!can_obey(&problem, &options, found.rules), "seed {seed}: {found:?}");
            assert!(is_irreducible(&problem, &options, found.rules), "seed {seed}: {found:?}");
        }
        feasible += usize::from(found.rules.is_empty());
        large += usize::from(found.rules.len() >= 3);
    }
    assert!(feasible > 100 && large > 20, "{feasible} feasible, {large} with three rules");
}

#[test]
fn a_stopped_explanation_still_holds() {
    let mut partial = [0, 0];
    for seed in 0..600 {
        let rng = &mut Rng::new(seed);
        let (builder, mut options) = draw(rng).unwrap();
        let problem = builder.problem().unwrap();
        let mut block = workspace(explain_workspace(&problem));
        let stop = rng.between(0, explain(&problem, &options, &mut block).unwrap().work);
        let (by_observer, mut told_to_stop, mut seen) = (rng.percent(50), false, 0);
        options.work_limit = if by_observer { UNLIMITED } else { stop };
        let found = explain_with(&problem, &options, &mut block, &mut |progress| {
            assert!(!told_to_stop && progress.work >= seen, "seed {seed}");
            (told_to_stop, seen) = (by_observer && progress.work >= stop, progress.work);
            if told_to_stop { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let found = found.unwrap();
        assert!(found.rules.is_empty() || !can_obey(&problem, &options, found.rules), "seed {seed}: {found:?}");
        match found.limit {
            Some(limit) => {
                assert_eq!(limit, if by_observer { Limit::Observer } else { Limit::Work }, "seed {seed}");
                assert!(!found.irreducible, "seed {seed}");
                partial[usize::from(by_observer)] += usize::from(!found.rules.is_empty());
            }
            None if found.rules.is_empty() => {
                assert!(can_obey(&problem, &options, &all_rules(&problem)), "seed {seed}")
            }
            None => assert!(found.irreducible && is_irreducible(&problem, &options, found.rules), "seed {seed}"),
        }
    }
    assert!(partial.iter().all(|&count| count > 20), "{partial:?}");
}

#[test]
fn a_clash_among_many_rules_takes_few_solves() {
    const SETS: u32 = 1000;
    let mut builder = Box::new(Builder::<1000, 0, 0, 1000>::new());
    for set in 0..SETS {
        builder.item(1, 1).unwrap();
        (set > 0).then(|| builder.conflict(SetId(set - 1), SetId(set)).unwrap());
    }
    [100, 700, 701].into_iter().for_each(|set| builder.require(SetId(set)).unwrap());
    let problem = builder.problem().unwrap();
    let needed = explain_workspace(&problem);
    let short = explain(&problem, &Options::DEFAULT, &mut workspace(needed - 1)).err();
    assert_eq!(short, Some(Error::Workspace { needed }));

    let mut block = workspace(needed);
    let found = explain(&problem, &Options::DEFAULT, &mut block).unwrap();
    assert_eq!(found.rules, [Rule::Required(SetId(700)), Rule::Required(SetId(701)), Rule::Conflict(700)]);
    // A solve for each rule would spend this much on stating the probes alone.
    assert!(found.irreducible && found.work < 2 * u64::from(SETS * SETS), "{}", found.work);
}
