//! Weakly chordal conflicts, of any width.

use std::ops::ControlFlow;

use maxcover::analysis::{Guarantee, analyze};
use maxcover::graph::Settings;
use maxcover::{Goal, Progress, Stage, Status, solve_with};

use crate::common::judge::{AMPLE, judge, patient};
use crate::common::request::{all_but, random_epsilon};
use crate::common::shapes::{permutation, weakly_chordal};
use crate::common::{self, Front, Instance, Kind, Rng, Set};

#[test]
fn the_dp_along_separators_matches_brute_force() {
    let (workspace, mut closed) = (&mut common::workspace(AMPLE), 0);
    let make = |rng: &mut Rng| {
        let mut instance = common::generate(Kind::Kcg, rng.between(4, 13) as usize, 0, rng);
        instance.conflicts = weakly_chordal(instance.sets.len(), rng);
        instance.sets.iter_mut().for_each(|set| (set.required, set.forbidden) = (rng.percent(3), rng.percent(3)));
        instance
    };
    common::for_each_of(2000, make, |instance, rng| {
        let (mut options, mut last) = (patient(Goal::Best), None);
        let other = rng.pick(&[Stage::Separators, Stage::Greedy, Stage::Presolve]);
        options.skipped = all_but(&[Stage::Separators, other]);
        if rng.percent(50) {
            options.epsilon = random_epsilon(rng);
        }
        let observer = &mut |progress: &Progress| {
            last = progress.stage.or(last);
            ControlFlow::Continue(())
        };
        if !instance.conflicts.is_empty() {
            let solution = solve_with(&instance.arrays().problem(), &options, workspace, observer).unwrap();
            judge(instance, &Front::of(instance), &options, &solution);
            assert_ne!(solution.status, Status::Stopped);
            closed += usize::from(last == Some(Stage::Separators) && solution.statistics.states > 0);
        }
    });
    assert!(closed > 500, "{closed} closed along separators");
}

#[test]
fn wide_weakly_chordal_conflicts_have_a_guarantee_and_keep_it() {
    let (workspace, mut wide) = (&mut common::workspace(16 * AMPLE), 0);
    for case in common::cases(24) {
        let (rng, count) = (&mut Rng::new(case), 90);
        let conflicts = if case % 4 == 0 { permutation(count, rng) } else { weakly_chordal(count, rng) };
        let sets = (0..count).map(|_| rng.between(20, 100)).map(|cost| Set::item(cost, cost + 10)).collect();
        let arrays = Instance { budget: 400, sets, conflicts, ..Instance::default() }.arrays();
        let mut settings = Settings::DEFAULT;
        settings.effort = 0;
        let guarantee = analyze(&arrays.problem(), &settings, workspace).unwrap().guarantee;
        assert!(matches!(guarantee, Guarantee::FewSeparators | Guarantee::Chordal | Guarantee::BoundedWidth), "{case}");
        wide += usize::from(guarantee == Guarantee::FewSeparators);
        let [alone, without] =
            [all_but(&[Stage::Separators]), maxcover::Stages::NONE.with(Stage::Separators)].map(|skipped| {
                let mut options = patient(Goal::Best);
                options.skipped = skipped;
                maxcover::solve(&arrays.problem(), &options, workspace)
                    .map(|found| (found.status, found.value))
                    .unwrap()
            });
        assert_eq!((alone, alone.0), (without, Status::Optimal), "{case}");
    }
    assert!(wide > 6, "{wide} wide");
}

/// In this graph, a pivot that left a known region, though not a block, once led to a region without a good pivot.
#[test]
fn a_large_permutation_graph_splits() {
    let (rng, count) = (&mut Rng::new(1), 400);
    let (conflicts, sets) = (permutation(count, rng), vec![Set::item(1, 1); count]);
    let (arrays, mut options) =
        (Instance { budget: 5, sets, conflicts, ..Instance::default() }.arrays(), patient(Goal::Best));
    (options.skipped, options.work_limit) = (all_but(&[Stage::Separators]), 1 << 30);
    let workspace = &mut common::workspace(16 * AMPLE);
    let solution = maxcover::solve(&arrays.problem(), &options, workspace).unwrap();
    assert_eq!((solution.status, solution.value), (Status::Optimal, 5));
}
