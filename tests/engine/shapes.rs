//! The least workspace, on large problems in which one count or a few dwarf the others. Small problems hide a wrong
//! term of its formula behind the constant.

use std::ops::ControlFlow;

use maxcover::{Counts, Goal, SetId, Stage, Status, UNLIMITED, curve, score, solve};

use crate::common::judge::patient;
use crate::common::request::all_but;
use crate::common::{self, Cover, Element, Group, Instance, Linear, Rng, Set};

const LARGE: usize = 3000;

/// Every rule holds for the even sets, so that none ends a solve early.
fn is_planted(set: usize) -> bool {
    set.is_multiple_of(2)
}

/// Lists of sets, of one length. If they are to be `large`, there are many of them or of their entries.
fn lists(sets: usize, large: bool, rng: &mut Rng) -> Vec<Vec<usize>> {
    let (count, length) = match large {
        true => rng.pick(&[(LARGE, 0), (LARGE, 1), (LARGE, 2), (LARGE, 3), (LARGE / 80, 80), (1, LARGE), (3, LARGE)]),
        false => rng.pick(&[(0, 0), (1, 3), (1, sets.min(80))]),
    };
    let (stride, starts) = (rng.pick(&[1, 1, 7]), Vec::from_iter((0..count).map(|_| rng.below(sets))));
    starts.into_iter().map(|start| (0..length).map(|at| (start + stride * at) % sets).collect()).collect()
}

fn lopsided(rng: &mut Rng) -> Instance {
    let (sets, most_cost) = (rng.pick(&[2, 5, 80, 80, 80, LARGE]), rng.pick(&[0, 1, 100, 100]));
    let focus = rng.below(7);
    let [elements, conflicts, groups, limits] =
        [focus < 4, focus == 4, focus == 5, focus == 6].map(|x| x || rng.percent(5));
    let [own, charged, graded, costed, amounted, counted, required] =
        [50, 20, 30, 30, 25, 40, 25].map(|x| rng.percent(x));
    let mut instance = Instance::default();
    for _ in 0..sets {
        let (weight, charge) = (rng.between(1, 100) * u64::from(own), rng.between(0, 50) * u64::from(charged));
        instance.sets.push(Set { charge, ..Set::item(rng.between(0, most_cost), weight) });
    }
    for (element, members) in lists(sets, elements, rng).into_iter().chain(lists(sets, false, rng)).enumerate() {
        let planted = members.iter().filter(|&&set| is_planted(set)).collect::<std::collections::BTreeSet<_>>().len();
        let needs = if counted { planted.max(2) as u32 } else { 1 };
        instance.elements.push(Element {
            weight: rng.between(1, 100),
            needs,
            required: required && planted >= needs as usize,
        });
        for set in members {
            let (weight, cost) = (graded.then(|| rng.between(1, 1000)), rng.between(1, 9) * u64::from(costed));
            let amount = if amounted { rng.between(1, 3) as u32 } else { 1 };
            instance.sets[set].covers.push(Cover { weight, cost, amount, ..Cover::plain(element) });
        }
    }
    for _ in 0..if conflicts { LARGE } else { rng.below(2) } {
        let pair = [rng.below(sets), rng.below(sets / 2) * 2 + 1];
        instance.conflicts.extend(Some(pair).filter(|[first, second]| first != second));
    }
    for mut members in lists(sets, groups, rng) {
        members.sort_unstable();
        members.dedup();
        let count = members.iter().filter(|&&set| is_planted(set)).count() as u32;
        instance.groups.push(Group { sets: members, min: count, max: count });
    }
    for members in lists(sets, limits, rng) {
        let entries: Vec<_> = members.into_iter().map(|set| (set, rng.between(0, 40) as i64 - 15)).collect();
        let sum: i64 = entries.iter().filter(|entry| is_planted(entry.0)).map(|entry| entry.1).sum();
        instance.limits.push(Linear { entries, min: sum - 1, max: sum + 1 });
    }
    instance.max_selected = rng.pick(&[UNLIMITED, UNLIMITED, sets.div_ceil(2) as u64]);
    let planted = instance.sets.iter().step_by(2);
    let spent = planted.map(|set| set.cost + if required { set.covers.iter().map(|x| x.cost).sum() } else { 0 }).sum();
    instance.budget = rng.pick(&[UNLIMITED, spent, spent + 20]);
    instance
}

#[test]
fn the_least_workspace_holds_a_lopsided_problem_under_every_goal() {
    let mut branched = 0;
    for case in common::cases(250) {
        let rng = &mut Rng::new(case);
        let instance = lopsided(rng);
        let arrays = instance.arrays();
        let (problem, counts) = (arrays.problem(), arrays.problem().counts());
        let planted: Vec<SetId> = problem.sets().filter(|set| is_planted(set.index())).collect();
        let block = &mut common::workspace(score::min_workspace(&counts));
        let mut polls = 0..20;
        let observer = &mut |_: &_| polls.next().map_or(ControlFlow::Break(()), |_| ControlFlow::Continue(()));
        let scored = score::score_with(&problem, &planted, None, block, observer);
        let scored = scored.unwrap_or_else(|error| panic!("case {case}, scoring {counts:?}: {error}"));
        assert_eq!(scored.broken, None);

        let (value, least) = (scored.net_value, counts.min_workspace());
        // With more room, the model takes larger forms, which must leave enough too.
        let (block, mut options) = (&mut common::workspace(6 * least), patient(Goal::Best));
        (options.work_limit, options.skipped) = (least, all_but(&[Stage::Branching]));
        for bytes in [1, 2, 3, 5].map(|times| times * least + rng.between(0, least)) {
            let outcome = solve(&problem, &options, &mut block[..bytes as usize]);
            outcome.unwrap_or_else(|error| panic!("case {case}, {counts:?} in {bytes} bytes: {error}"));
        }
        let block = &mut block[..least as usize];
        for goal in [Goal::Best, Goal::Cheapest, Goal::Target(0), Goal::Target(value.max(0) as u64)] {
            let mut options = patient(goal);
            (options.work_limit, options.hint) =
                (least / 2 + 100_000, if rng.percent(50) { &planted[..] } else { &[] });
            if rng.percent(50) {
                options.skipped = all_but(&[Stage::Greedy, Stage::Branching]);
            }
            let context = format!("case {case}, {goal:?} of {counts:?}");
            let solution = solve(&problem, &options, block).unwrap_or_else(|error| panic!("{context}: {error}"));
            common::check(&instance, &solution).unwrap_or_else(|fault| panic!("{context}: {fault}"));
            assert!(solution.status != Status::Infeasible || value < 0, "{context}");
            assert!(solution.net_bound >= value || matches!(goal, Goal::Target(_)), "{context}");
            branched += usize::from(solution.statistics.nodes > 0);
            if goal == Goal::Best {
                curve(&problem, &options, block).unwrap_or_else(|error| panic!("{context}, the curve: {error}"));
            }
        }
    }
    assert!(branched > 100, "only {branched} solves came to branch");
}

/// Firmware has buffers of this size compiled in.
#[test]
fn a_problem_without_amounts_or_limits_needs_no_more_than_version_0_1_asked() {
    for case in common::cases(1000) {
        let (rng, mut counts) = (&mut Rng::new(case), Counts::ZERO);
        let mut promised = 4096;
        let Counts { sets, elements, incidences, offers, conflicts, groups, group_members, .. } = &mut counts;
        let fields = [sets, elements, incidences, offers, conflicts, groups, group_members];
        for (count, bytes) in fields.into_iter().zip([88, 64, 14, 208, 80, 128, 16]) {
            *count = (rng.between(0, 1 << 26) >> rng.below(40)) as u32;
            promised += bytes * u64::from(*count);
        }
        assert!(counts.min_workspace() <= promised, "{counts:?}");
    }
}
