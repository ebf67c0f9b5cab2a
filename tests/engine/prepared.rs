//! A prepared problem gives the answers of a plain one, for less work.

use maxcover::{Error, Goal, Prepared, Stage, Stages, solve};

use crate::common::judge::{AMPLE, judge, patient};
use crate::common::request::random_goal;
use crate::common::{self, Front, Instance, Rng, Set};

#[test]
fn any_problem_may_use_any_preparation() {
    let (workspace, mut last) = (&mut common::workspace(AMPLE), Instance::default());
    common::for_all(300, |instance, rng| {
        // Only the conflicts of the first are the instance's.
        let sets = instance.sets.iter().map(|_| Set::item(1, 1)).collect();
        let bare = Instance { sets, conflicts: instance.conflicts.clone(), ..Instance::default() };
        let (arrays, front) = (instance.arrays(), Front::of(instance));
        for structure in [bare.arrays(), last.arrays()] {
            let needed = Prepared::bytes(&structure.problem());
            let memory = &mut common::workspace(needed);
            assert_eq!(Prepared::new(&structure.problem(), &mut memory[1..]).unwrap_err(), Error::Workspace { needed });
            let prepared = Prepared::new(&structure.problem(), memory).unwrap();
            let (problem, mut options) = (prepared.problem(arrays.parts()).unwrap(), patient(random_goal(&front, rng)));
            options.skipped = rng.pick(&[Stages::NONE, Stages::NONE.with(Stage::Bitset)]);
            let bytes = rng.pick(&[AMPLE, problem.counts().min_workspace()]);
            let solution = solve(&problem, &options, &mut workspace[..bytes as usize]).unwrap();
            judge(instance, &front, &options, &solution);
            assert_eq!(solution.limit, None, "{options:?} in {bytes} bytes gave {solution:?}");
        }
        last = instance.clone();
    });
}

#[test]
fn conflicts_are_paid_for_once() {
    let (rng, workspace) = (&mut Rng::new(1), &mut common::workspace(16 * AMPLE));
    let sets = (0..200).map(|_| rng.between(20, 100)).map(|cost| Set::item(cost, cost + cost % 7)).collect();
    let conflicts = (0..200).flat_map(|a| (0..a).map(move |b| [a, b])).filter(|_| rng.percent(90)).collect();
    let arrays = Instance { budget: 100, sets, conflicts, ..Instance::default() }.arrays();
    let memory = &mut common::workspace(Prepared::bytes(&arrays.problem()));
    let prepared = Prepared::new(&arrays.problem(), memory).unwrap();
    for skipped in [Stages::NONE, Stages::NONE.with(Stage::Bitset)] {
        let mut options = patient(Goal::Best);
        options.skipped = skipped;
        let [plain, quick] = [arrays.problem(), prepared.problem(arrays.parts()).unwrap()]
            .map(|problem| solve(&problem, &options, workspace).map(|x| (x.value, x.statistics.work)).unwrap());
        assert!(quick.0 == plain.0 && quick.1 + 2 * arrays.conflicts.len() as u64 <= plain.1, "{quick:?}, {plain:?}");
    }
}
