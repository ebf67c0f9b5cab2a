//! The analysis, against exhaustive search on the graphs that it describes.

mod common;
mod graph_oracle;

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use common::judge::patient;
use common::{Element, Front, Group, Instance, Kind, Rng, Rules, Set, workspace};
use graph_oracle::Bits;
use maxcover::analysis::{Analysis, Guarantee, Width, ample_workspace, analyze, analyze_with, min_workspace};
use maxcover::graph::{Graph, Settings, decompose};
use maxcover::reduction::reduce;
use maxcover::{Error, Goal, Options, Problem, Stage, Statistics, Status, Workspace, solve, solve_with};

fn quick() -> Settings {
    let mut settings = Settings::DEFAULT;
    settings.effort = 0;
    settings
}

fn with_analysis<T>(instance: &Instance, test: impl FnOnce(&Problem, Analysis) -> T) -> T {
    let arrays = instance.arrays();
    let problem = arrays.problem();
    test(&problem, analyze(&problem, &quick(), &mut workspace(ample_workspace(&problem))).unwrap())
}

fn incidence_graph(problem: &Problem) -> Bits {
    let mut block = workspace(1 << 16);
    let graph = Graph::incidence(problem, &mut block).unwrap();
    Bits::new(graph.vertex_count(), graph.edges().iter().copied())
}

fn reduced_graph(problem: &Problem) -> Bits {
    let mut block = workspace(1 << 16);
    let reduced = reduce(problem, &mut block).unwrap().problem;
    Bits::new(reduced.set_count(), reduced.parts().conflicts.iter().map(|pair| pair.map(|item| item.0)))
}

/// Offers and conflicts between random pairs, with repeats.
fn web(sets: usize, elements: usize, offers: usize, conflicts: usize, rng: &mut Rng) -> Instance {
    let mut instance = Instance {
        sets: vec![Set::item(1, 0); sets],
        elements: vec![Element::new(1); elements],
        ..Instance::default()
    };
    for _ in 0..offers {
        instance.sets[rng.below(sets)].covers.push(common::Cover::plain(rng.below(elements)));
    }
    instance.conflicts.extend((0..conflicts).map(|_| [rng.below(sets), rng.below(sets)]).filter(|[a, b]| a != b));
    instance
}

/// Checks the verdict against a search for holes and antiholes, and the witness against the incidence graph.
fn check_shape(problem: &Problem, analysis: &Analysis) {
    let (reduced, incidence, cycle) = (reduced_graph(problem), incidence_graph(problem), analysis.cycle);
    let holed = reduced.has_hole(5);
    assert_eq!(analysis.weakly_chordal, Some(!holed && !reduced.complement().has_hole(5)));
    assert_eq!(analysis.guarantee == Guarantee::Chordal, !reduced.has_hole(4));
    assert_eq!(!cycle.is_empty(), holed);
    let members: u64 = cycle.iter().map(|vertex| 1 << vertex).sum();
    for (at, &vertex) in cycle.iter().enumerate() {
        let [before, after] = [cycle.len() - 1, 1].map(|step| 1 << cycle[(at + step) % cycle.len()]);
        assert_eq!(incidence.0[vertex as usize] & members, before + after, "{cycle:?} is no chordless cycle");
    }
    assert!(!holed || cycle.len() >= 5 || cycle.iter().any(|&vertex| vertex as usize >= problem.set_count()));
}

#[test]
fn the_papers_example() {
    with_analysis(&common::paper_example(), |problem, analysis| {
        assert_eq!((analysis.reduced_vertices, analysis.reduced_edges), (18, 24));
        assert_eq!((analysis.components, analysis.largest_component, analysis.max_frequency), (1, 4, 4));
        let treewidth = reduced_graph(problem).treewidth();
        assert_eq!(analysis.reduced_width, Width { lower: treewidth, upper: treewidth });
        assert_eq!((analysis.weakly_chordal, analysis.guarantee), (Some(false), Guarantee::BoundedWidth));
        check_shape(problem, &analysis);
    });
}

#[test]
fn the_forest_test_agrees_with_a_search_for_holes() {
    let mut verdicts = [0; 2];
    let make = |rng: &mut Rng| {
        let conflicts = if rng.percent(30) { rng.below(5) } else { 0 };
        web(1 + rng.below(7), 1 + rng.below(7), rng.below(14), conflicts, rng)
    };
    common::for_each_of(3000, make, |instance, _| {
        with_analysis(instance, |problem, analysis| {
            check_shape(problem, &analysis);
            verdicts[usize::from(analysis.cycle.is_empty())] += 1;
        });
    });
    assert!(verdicts.iter().all(|&count| count > 300), "{verdicts:?}");
}

#[test]
fn conflict_graphs_are_searched_for_holes_and_antiholes() {
    let mut verdicts = BTreeSet::new();
    let make = |rng: &mut Rng| web(5 + rng.below(6), 2, rng.below(3), rng.below(70), rng);
    common::for_each_of(4000, make, |instance, _| {
        with_analysis(instance, |problem, analysis| {
            check_shape(problem, &analysis);
            verdicts.insert((analysis.weakly_chordal, analysis.cycle.is_empty(), analysis.guarantee.name()));
        });
    });
    // Chordal, weakly chordal, holed and antiholed.
    assert_eq!(verdicts.len(), 4, "{verdicts:?}");
}

#[test]
fn three_sets_that_share_one_element_make_no_hole() {
    let star =
        Instance { sets: vec![Set::covering(1, [0]); 3], elements: vec![Element::new(1)], ..Instance::default() };
    with_analysis(&star, |_, analysis| assert_eq!(analysis.weakly_chordal, Some(true)));
}

#[test]
fn the_widths_lie_between_their_bounds() {
    let make = |rng: &mut Rng| {
        let (sets, conflicts) = (1 + rng.below(4), if rng.percent(40) { rng.below(6) } else { 0 });
        let mut instance = web(sets, 1 + rng.below(4), rng.below(10), conflicts, rng);
        for _ in 2..rng.below(6) {
            instance.groups.push(Group { sets: (0..sets).filter(|_| rng.percent(80)).collect(), min: 0, max: 1 });
        }
        instance
    };
    common::for_each_of(500, make, |instance, _| {
        with_analysis(instance, |problem, full| {
            let (narrow, wide) = (incidence_graph(problem).treewidth(), reduced_graph(problem).treewidth());
            // With no room for the reduced graph, or no time, its bounds come from the incidence graph alone.
            let (mut small, mut ample) = (workspace(min_workspace(problem)), workspace(1 << 16));
            let cramped = analyze(problem, &quick(), &mut small).unwrap();
            let stopped = analyze_with(problem, &quick(), &mut ample, &mut |_| ControlFlow::Break(())).unwrap();
            for Analysis { incidence_width, reduced_width, .. } in [full, cramped, stopped] {
                assert!((incidence_width.lower..=incidence_width.upper).contains(&narrow));
                assert!((reduced_width.lower..=reduced_width.upper).contains(&wide));
            }
            // The answer to the paper's open question, where each offer has a pair to itself.
            let pairs: BTreeSet<_> = instance.offers().map(|(set, cover)| (set, cover.element)).collect();
            let plain = instance.conflicts.is_empty() && instance.groups.is_empty();
            if plain && narrow >= 1 && pairs.len() == instance.offers().count() {
                let frequency = full.max_frequency;
                assert!((narrow.max(frequency - 1)..(narrow + 1) * frequency).contains(&wide));
            }
        });
    });
}

#[test]
fn sizes_components_and_frequency_match_a_direct_count() {
    common::for_all(60, |instance, _| {
        with_analysis(instance, |problem, analysis| {
            let (graph, sets) = (incidence_graph(problem), instance.sets.len());
            let parts: BTreeSet<u64> = (0..sets).map(|set| graph.reach(set, u64::MAX) & ((1 << sets) - 1)).collect();
            assert_eq!(analysis.components as usize, parts.len());
            assert_eq!(analysis.largest_component, parts.iter().map(|part| part.count_ones()).max().unwrap_or(0));
            let frequencies = graph.0[sets..sets + instance.elements.len()].iter().map(|row| row.count_ones());
            assert_eq!(analysis.max_frequency, frequencies.max().unwrap_or(0));
            if let Ok(reduced) = reduce(problem, &mut workspace(1 << 18)) {
                let counts = reduced.problem.counts();
                assert_eq!(analysis.reduced_vertices, u64::from(counts.sets));
                assert_eq!(analysis.reduced_edges, u64::from(counts.conflicts));
            }
            let needed = min_workspace(problem);
            assert_eq!(analyze(problem, &quick(), &mut []).err(), Some(Error::Workspace { needed }));
            assert_eq!(analyze(problem, &quick(), &mut workspace(needed)).unwrap().cycle, analysis.cycle);
        });
    });
}

#[test]
fn a_wide_problem_earns_the_greedy_guarantee_only_without_rules() {
    let mut instance = web(60, 60, 1500, 0, &mut Rng::new(1));
    with_analysis(&instance, |_, analysis| assert_eq!(analysis.guarantee, Guarantee::Greedy));
    instance.conflicts.push([0, 1]);
    with_analysis(&instance, |_, analysis| assert_eq!(analysis.guarantee, Guarantee::BoundOnly));
}

#[test]
fn the_first_selection_keeps_the_greedy_guarantee() {
    // Just under (1 - 1/e)/2 and (1 - 1/e)/3, in thousandths.
    for (kind, share) in [(Kind::Bmc, 316), (Kind::Gmc, 210)] {
        let (block, mut short) = (&mut workspace(1 << 20), 0);
        common::for_each(&[kind], Rules::None, 3000, |instance, _| {
            let (arrays, best) = (instance.arrays(), Front::of(instance).best().unwrap());
            let first = first_selection(&arrays.problem(), block);
            assert!(i128::from(first) * 1000 >= i128::from(best) * share, "{first} of {best}");
            short += usize::from(first < best);
        });
        assert!(short > 30, "only {short} first selections were not the best");
    }
    // By gain for cost alone, the crumb would crowd out the loaf.
    let (sets, elements) = (vec![Set::covering(1, [0]), Set::covering(1000, [1])], [2, 1000].map(Element::new).into());
    let arrays = Instance { budget: 1000, sets, elements, ..Instance::default() }.arrays();
    assert_eq!(first_selection(&arrays.problem(), &mut workspace(1 << 20)), 1000);
}

/// The value that a solve has when its greedy stage ends, without the selections that screening finds before it.
fn first_selection(problem: &Problem, block: &mut Workspace) -> i64 {
    let (mut first, mut options) = (0, Options::DEFAULT);
    options.skipped = options.skipped.with(Stage::Screening);
    let solution = solve_with(problem, &options, block, &mut |progress| {
        if progress.stage == Some(Stage::Greedy) {
            first = progress.net_value.unwrap_or(0);
        } else if progress.stage.is_some() {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    });
    assert!(solution.unwrap().net_value >= first);
    first
}

/// A chain of cliques of conflicts, each of which shares half of its items with the next.
fn chain_of_cliques(size: usize, rng: &mut Rng) -> Instance {
    let sets: Vec<_> = (0..2 * size).map(|_| rng.between(100, 200)).map(|cost| Set::item(cost, cost + 10)).collect();
    let first_rival = |item: usize| (item / (size / 2)).saturating_sub(1) * (size / 2);
    let conflicts =
        (0..sets.len()).flat_map(|item| (first_rival(item)..item).map(move |rival| [rival, item])).collect();
    Instance { budget: 333, sets, conflicts, ..Instance::default() }
}

#[test]
fn chordal_conflicts_keep_their_promise_with_cliques_longer_than_a_key() {
    for size in [40, 600] {
        let instance = chain_of_cliques(size, &mut Rng::new(size as u64));
        with_analysis(&instance, |_, analysis| assert_eq!(analysis.guarantee, Guarantee::Chordal));
        let (arrays, block) = (instance.arrays(), &mut workspace(1 << 28));
        let solution = solve(&arrays.problem(), &only_the_dp(), block).unwrap();
        assert_eq!(solution.status, Status::Optimal);
        common::check(&instance, &solution).unwrap();
    }
}

fn only_the_dp() -> Options<'static> {
    let mut options = patient(Goal::Best);
    options.skipped = common::request::all_but(&[Stage::Presolve, Stage::Pricing, Stage::Core]);
    options
}

#[test]
fn huge_cliques_are_never_built() {
    let sets = vec![Set::covering(1, [0]); 100_000];
    let arrays = Instance { sets, elements: vec![Element::new(1)], ..Instance::default() }.arrays();
    let mut block = workspace(2 * min_workspace(&arrays.problem()));
    let analysis = analyze(&arrays.problem(), &Settings::DEFAULT, &mut block).unwrap();
    assert_eq!(analysis.reduced_edges, 200_000 + 100_000 * 99_999 / 2);
    assert_eq!(analysis.reduced_width, Width { lower: 99_999, upper: 99_999 });
    assert_eq!((analysis.incidence_width, analysis.guarantee), (Width { lower: 1, upper: 1 }, Guarantee::Chordal));
}

/// Solves with memory to spare, along the decomposition that the analysis finds.
fn solve_along(problem: &Problem) -> Statistics {
    let (mut edges, mut bags) = (workspace(1 << 18), workspace(1 << 22));
    let graph = Graph::incidence(problem, &mut edges).unwrap();
    let mut options = Options::DEFAULT;
    options.decomposition = Some(decompose(&graph, &quick(), &mut bags).unwrap().decomposition);
    let mut block = workspace(1 << 28);
    let solution = solve(problem, &options, &mut block).unwrap();
    assert!(matches!(solution.status, Status::Optimal | Status::Infeasible));
    solution.statistics
}

/// The constant factor that the other stages may add to the DP's work.
const MOST_SLOWDOWN: u64 = 1000;

/// Checks that in `table_workspace` the DP needs no other stage's help, and that a plain solve keeps up with it.
/// Returns the bytes used, as a multiple of the least workspace.
fn use_of_the_promised_workspace(instance: &Instance) -> Option<u64> {
    with_analysis(instance, |problem, analysis| {
        let promised = analysis.table_workspace?;
        let block = &mut workspace(promised.min(1 << 28));
        let alone = solve(problem, &only_the_dp(), block).unwrap();
        assert_ne!(alone.status, Status::Stopped, "in {promised} bytes");
        let (answer, statistics, mut options) = ((alone.status, alone.net_value), alone.statistics, Options::DEFAULT);
        options.work_limit = MOST_SLOWDOWN * statistics.work.max(10_000);
        let plain = solve(problem, &options, block).unwrap();
        assert_eq!((plain.status, plain.net_value), answer, "{:?} against {statistics:?}", plain.statistics);
        let used = statistics.workspace_bytes.max(plain.statistics.workspace_bytes);
        Some(used / analysis.min_workspace)
    })
}

/// A tree in which each element has many sets. Its offers have two weights, and are free for about half of the elements.
fn tree_of_offers(rng: &mut Rng) -> Instance {
    let mut instance = Instance { sets: vec![Set::item(10, 0)], ..Instance::default() };
    for element in 0..6 {
        let (first, most_cost) = (instance.sets.len(), rng.pick(&[0, 3]));
        instance.elements.push(Element { needs: rng.pick(&[1, 1, 1, 2]), ..Element::new(1) });
        instance.sets.extend((0..20).map(|_| Set::item(rng.between(10, 12), rng.between(10, 12))));
        for set in (first..instance.sets.len()).chain([rng.below(first)]) {
            let (weight, cost) = (rng.pick(&[20, 22]), rng.between(0, most_cost));
            instance.sets[set].covers.push(common::Cover::priced(element, weight, cost));
        }
    }
    Instance { budget: rng.between(20, 200), ..instance }
}

#[test]
fn a_given_decomposition_bounds_the_width_for_any_mix_of_offers() {
    let mut widest = 0;
    for seed in 0..100 {
        let instance = tree_of_offers(&mut Rng::new(seed));
        widest = widest.max(solve_along(&instance.arrays().problem()).width);
    }
    // A bag is a set and an element, and an element has at most three variables and terms besides those of its offers.
    assert!((2..=3).contains(&widest), "the DP's width reached {widest}");
}

#[test]
fn the_promised_workspace_suffices_for_narrow_problems() {
    let mut promises = 0;
    for seed in 0..400 {
        let rng = &mut Rng::new(seed);
        let (kind, rules) = (rng.pick(&Kind::ALL), rng.pick(&Rules::ALL));
        let instance = common::narrow(kind, rules, 15 + rng.below(30), rng);
        promises += u32::from(use_of_the_promised_workspace(&instance).is_some());
    }
    assert!(promises > 100, "only {promises} problems had a size for their tables");
}

#[test]
fn the_promised_workspaces_suffice() {
    let mut promises = 0;
    common::for_all(60, |instance, _| {
        promises += u32::from(use_of_the_promised_workspace(instance).is_some());
        with_analysis(instance, |problem, analysis| {
            let mut block = workspace(analysis.min_workspace);
            let solution = solve(problem, &Options::DEFAULT, &mut block).unwrap();
            assert_eq!((solution.status == Status::Optimal).then_some(solution.net_value), Front::of(instance).best());
        });
    });
    assert!(promises > 200, "only {promises} problems had a size for their tables");
}

#[test]
fn the_promised_workspace_holds_long_lists() {
    // Each set is worth about its cost and few fit, so prices prune little.
    let mut most = 0;
    for seed in 0..6 {
        let rng = &mut Rng::new(seed);
        let mut instance = Instance { budget: 9_900, ..Instance::default() };
        instance.elements = (0..=40).map(|_| Element::new(rng.between(0, 10))).collect();
        for set in 0..40 {
            let weight = rng.between(1_000, 1_100);
            let cost = weight + instance.elements[set].weight + instance.elements[set + 1].weight + 30;
            instance.sets.push(Set { weight, ..Set::covering(cost, [set, set + 1]) });
        }
        most = most.max(use_of_the_promised_workspace(&instance).unwrap());
    }
    assert!(most > 8, "the lists took only {most} times the least workspace");
}
