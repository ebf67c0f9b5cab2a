//! Conflicts that form cliques: chordal graphs, and graphs that are a few conflicts away from chordal.

mod common;

use common::{Front, Instance, Rng, Rules, Set, workspace};
use maxcover::{Options, Stage, Stages, Status, solve};

/// Each item conflicts with part of an earlier item's clique. Then come `strays`, repeats and a shuffle.
fn chordal(items: usize, strays: usize, rng: &mut Rng) -> Instance {
    let (mut cliques, mut conflicts, chance) = (vec![vec![]], vec![], rng.between(50, 100));
    for item in 0..items {
        let mut clique: Vec<usize> = cliques[cliques.len() - 1 - rng.below(cliques.len().min(3))].clone();
        clique.retain(|_| rng.percent(chance));
        conflicts.extend(clique.iter().map(|&other| [other, item]));
        clique.push(item);
        cliques.push(clique);
    }
    conflicts.extend((0..strays).map(|_| [rng.below(items), rng.below(items)]).filter(|[a, b]| a != b));
    let repeats: Vec<_> = conflicts.iter().filter(|_| rng.percent(20)).map(|&[a, b]| [b, a]).collect();
    conflicts.extend(repeats);
    let mut places: Vec<usize> = (0..items).collect();
    rng.shuffle(&mut places);
    rng.shuffle(&mut conflicts);
    conflicts.as_flattened_mut().iter_mut().for_each(|item| *item = places[*item]);
    let scale = rng.pick(&[5, 100, 1 << 50]);
    let sets = (0..items).map(|_| Set::item(rng.between(0, scale), rng.between(0, scale))).collect();
    Instance { budget: rng.between(0, 4 * scale), sets, conflicts, ..Instance::default() }
}

#[test]
fn chordal_and_nearly_chordal_conflicts_match_brute_force() {
    let make = |rng: &mut Rng| {
        let mut instance = chordal(2 + rng.below(11), rng.pick(&[0, 0, 1, 3]), rng);
        rng.pick(&[Rules::None, Rules::None, Rules::None, Rules::Mixed, Rules::Linear]).add(&mut instance, rng);
        instance
    };
    let block = &mut workspace(4 << 20);
    common::for_each_of(3000, make, |instance, _| {
        let solution = solve(&instance.arrays().problem(), &Options::DEFAULT, block).unwrap();
        common::check(instance, &solution).unwrap();
        assert_eq!((solution.status == Status::Optimal).then_some(solution.net_value), Front::of(instance).best());
    });
}

#[test]
fn large_cliques_are_covered_in_linear_work() {
    // Items on a line, in any order, each in conflict with those less than 200 places away.
    let mut places: Vec<usize> = (0..1000).collect();
    Rng::new(1).shuffle(&mut places);
    let pairs = (0..1000usize).flat_map(|last| (last.saturating_sub(199)..last).map(move |first| [first, last]));
    let conflicts: Vec<_> = pairs.map(|pair| pair.map(|item| places[item])).collect();
    let instance = Instance { budget: 1, sets: vec![Set::item(1, 1); 1000], conflicts, ..Instance::default() };
    let mut options = Options::DEFAULT;
    options.work_limit = 150 * instance.conflicts.len() as u64;
    let mut block = workspace(64 << 20);
    let solution = solve(&instance.arrays().problem(), &options, &mut block).unwrap();
    assert_eq!((solution.status, solution.value), (Status::Optimal, 1));
}

#[test]
fn chordal_conflicts_are_priced_exactly() {
    // With no budget to spend, the best prices prove the optimum alone, and the gradient method has nothing to do.
    let (block, mut options) = (&mut workspace(16 << 20), Options::DEFAULT);
    options.skipped = Stages::NONE.with(Stage::Bitset).with(Stage::Separators);
    let make = |rng: &mut Rng| {
        let mut instance = Instance { budget: u64::MAX, ..chordal(300, 0, rng) };
        instance.sets.iter_mut().for_each(|set| set.weight %= 1000);
        instance
    };
    for seed in 0..50 {
        let instance = make(&mut Rng::new(seed));
        let solution = solve(&instance.arrays().problem(), &options, block).unwrap();
        common::check(&instance, &solution).unwrap();
        assert_eq!((solution.status, solution.statistics.sweeps, solution.statistics.nodes), (Status::Optimal, 0, 0));
    }
}
