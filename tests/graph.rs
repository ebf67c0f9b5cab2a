//! Tree decompositions, against their definition and against exhaustive search.

mod common;
mod graph_oracle;

use std::ops::ControlFlow;

use common::{Group, Rng, workspace};
use graph_oracle::Bits;
use maxcover::graph::{Decomposition, Flaw, Graph, Settings, decompose, decompose_with, lower_bound};
use maxcover::{Error, Field};

type EdgeList = Vec<[u32; 2]>;

fn effort(effort: u32) -> Settings {
    let mut settings = Settings::DEFAULT;
    settings.effort = effort;
    settings
}

/// Loops and repeats included.
fn random_edges(vertices: usize, count: usize, rng: &mut Rng) -> EdgeList {
    (0..count).map(|_| [0; 2].map(|_| rng.below(vertices) as u32)).collect()
}

fn grid(rows: u32, columns: u32) -> EdgeList {
    let across = (0..rows * columns).filter(|at| (at + 1) % columns != 0).map(|at| [at, at + 1]);
    across.chain((columns..rows * columns).map(|at| [at - columns, at])).collect()
}

/// A random chordal graph whose largest cliques have `width + 1` vertices.
fn clique_tree(vertices: u32, width: u32, rng: &mut Rng) -> EdgeList {
    let mut edges: EdgeList = (0..=width).flat_map(|a| (0..a).map(move |b| [a, b])).collect();
    let mut cliques = vec![(0..=width).collect::<Vec<_>>()];
    for vertex in width + 1..vertices {
        let mut clique = cliques[cliques.len() - 1 - rng.below(cliques.len().min(4))].clone();
        clique.swap_remove(rng.below(clique.len()));
        edges.extend(clique.iter().map(|&other| [vertex, other]));
        clique.push(vertex);
        cliques.push(clique);
    }
    edges
}

/// A decomposition that is easy to edit.
#[derive(Debug)]
struct Owned {
    bags: Vec<Vec<u32>>,
    tree: EdgeList,
}

impl Owned {
    fn of(decomposition: &Decomposition) -> Self {
        let bags = (0..decomposition.bag_count()).map(|bag| decomposition.bag(bag).to_vec()).collect();
        Self { bags, tree: decomposition.tree_edges().to_vec() }
    }

    /// The definition, for at most 64 bags.
    fn fits(&self, graph: &Graph) -> bool {
        let tree = Bits::new(self.bags.len(), self.tree.iter().copied());
        let holders =
            |vertex| (0..).zip(&self.bags).filter(|(_, bag)| bag.contains(&vertex)).map(|x| 1u64 << x.0).sum();
        let connected = |bags: u64| bags != 0 && tree.reach(bags.trailing_zeros() as usize, bags) & bags == bags;
        let vertices = 0..graph.vertex_count() as u32;
        let entries: u32 = vertices.clone().map(|vertex| u64::count_ones(holders(vertex))).sum();
        entries as usize == self.bags.iter().map(Vec::len).sum()
            && self.tree.len() == self.bags.len().saturating_sub(1)
            && (self.bags.is_empty() || connected((1 << self.bags.len()) - 1))
            && vertices.map(holders).all(connected)
            && graph.edges().iter().all(|&[a, b]| holders(a) & holders(b) != 0)
    }

    /// The library's verdict, in the workspace that it asks for.
    fn validate(&self, graph: &Graph) -> Result<(), Error> {
        let mut starts = vec![0];
        self.bags.iter().for_each(|bag| starts.push(starts[starts.len() - 1] + bag.len() as u32));
        let vertices = self.bags.concat();
        let decomposition = Decomposition::new(&starts, &vertices, &self.tree)?;
        let Err(Error::Workspace { needed }) = decomposition.validate(graph, &mut []) else { panic!("no workspace") };
        decomposition.validate(graph, &mut workspace(needed))
    }
}

/// The lower bound and the width of a decomposition that has been validated.
fn bounds(vertices: u32, edges: &[[u32; 2]], settings: &Settings) -> (u32, u32) {
    let graph = Graph::new(vertices as usize, edges).unwrap();
    let mut block = workspace(graph.ample_workspace());
    let found = decompose(&graph, settings, &mut block).unwrap();
    Owned::of(&found.decomposition).validate(&graph).unwrap();
    (found.lower_bound, found.decomposition.width())
}

#[test]
fn small_graphs_get_their_treewidth_between_valid_bounds() {
    let (mut rng, mut narrowed, mut missed) = (Rng::new(1), 0, 0);
    for _ in 0..1000 {
        let vertices = rng.below(16);
        let edges = random_edges(vertices, rng.below(1 + vertices * vertices * 2 / 3), &mut rng);
        let graph = Graph::new(vertices, &edges).unwrap();
        let treewidth = Bits::new(vertices, edges.iter().copied()).treewidth();
        let mut block = workspace(1 << 16);
        let bound = lower_bound(&graph, &mut block).unwrap();
        assert!(bound <= treewidth, "{edges:?}");
        let [greedy, improved] = [0, 30].map(|level| {
            let found = decompose(&graph, &effort(level), &mut block).unwrap();
            assert!(Owned::of(&found.decomposition).fits(&graph), "{edges:?}");
            assert_eq!(found.lower_bound, bound);
            found.decomposition.width()
        });
        assert!(treewidth <= improved && improved <= greedy, "{edges:?}");
        narrowed += greedy - improved;
        missed += improved - treewidth;
    }
    // An unsafe reduction would lose width that no later stage can win back.
    assert_eq!(missed, 0);
    assert!(narrowed > 0);
}

#[test]
fn validation_agrees_with_the_definition() {
    let (mut rng, mut verdicts) = (Rng::new(2), [0; 2]);
    for _ in 0..20_000 {
        let vertices = 1 + rng.below(10);
        let edges = random_edges(vertices, rng.below(2 * vertices), &mut rng);
        let graph = Graph::new(vertices, &edges).unwrap();
        let mut owned = Owned::of(&decompose(&graph, &effort(0), &mut workspace(4096)).unwrap().decomposition);
        for _ in 0..1 + rng.below(2) {
            let (bags, Owned { bags: all, tree }) = (owned.bags.len(), &mut owned);
            let bag = &mut all[rng.below(bags)];
            rng.shuffle(bag);
            rng.shuffle(tree);
            match rng.below(6) {
                0 | 1 => bag.push(rng.below(vertices + 1) as u32),
                2 => _ = bag.pop(),
                3 => _ = tree.pop(),
                4 => tree.extend(random_edges(bags, 1, &mut rng)),
                _ => {
                    tree.push([bags as u32, rng.below(bags) as u32]);
                    all.push(vec![]);
                }
            }
        }
        let fits = owned.fits(&graph);
        assert_eq!(owned.validate(&graph).is_ok(), fits, "{edges:?} {owned:?}");
        verdicts[usize::from(fits)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 2000), "{verdicts:?}");
}

#[test]
fn flaws_name_their_cause() {
    let path = Graph::new(3, &[[0, 1], [1, 2]]).unwrap();
    let check = |bags: &[&[u32]], tree: &[[u32; 2]], flaw| {
        let owned = Owned { bags: bags.iter().map(|bag| bag.to_vec()).collect(), tree: tree.to_vec() };
        assert_eq!(owned.validate(&path), Err(Error::Decomposition(flaw)));
    };
    check(&[&[0, 1], &[1, 2, 3]], &[[0, 1]], Flaw::UnknownVertex { bag: 1, vertex: 3 });
    check(&[&[0, 1], &[1, 2, 1]], &[[0, 1]], Flaw::RepeatedVertex { bag: 1, vertex: 1 });
    check(&[&[0, 1], &[1, 2]], &[[0, 1], [1, 0]], Flaw::Cycle { edge: 1 });
    check(&[&[0, 1], &[1, 2], &[]], &[[0, 2]], Flaw::Disconnected { bag: 1 });
    check(&[&[0, 1]], &[], Flaw::MissingVertex { vertex: 2 });
    check(&[], &[], Flaw::MissingVertex { vertex: 0 });
    check(&[&[0, 1], &[2]], &[[0, 1]], Flaw::MissingEdge { ends: [1, 2] });
    check(&[&[0, 1], &[2], &[1, 2]], &[[0, 1], [1, 2]], Flaw::SplitVertex { vertex: 1 });
}

#[test]
fn malformed_arrays_are_refused() {
    assert_eq!(Graph::new(2, &[[0, 1], [2, 0]]).err(), Some(Error::OutOfRange { field: Field::Edges, index: 1 }));
    assert_eq!(Graph::new(usize::MAX, &[]).err(), Some(Error::TooLarge { field: Field::Vertices }));
    for (starts, index) in [(&[1, 2][..], 0), (&[0, 3, 2], 2), (&[0, 1], 1), (&[0, 3], 1), (&[], 0)] {
        let refusal = Decomposition::new(starts, &[0, 1], &[]).err();
        assert_eq!(refusal, Some(Error::Offsets { field: Field::BagStarts, index }));
    }
    let refusal = Decomposition::new(&[0, 2], &[0, 1], &[[0, 1]]).err();
    assert_eq!(refusal, Some(Error::OutOfRange { field: Field::TreeEdges, index: 0 }));
    assert_eq!(Decomposition::new(&[0, 2], &[0, 1], &[]).unwrap().bag(usize::MAX), []);
}

#[test]
fn any_workspace_from_the_least_up_gives_a_valid_result() {
    let mut rng = Rng::new(3);
    for _ in 0..100 {
        let (vertices, width) = (20 + rng.below(150) as u32, 1 + rng.below(12) as u32);
        let mut edges = clique_tree(vertices, width, &mut rng);
        let kept = rng.between(20, 100);
        edges.retain(|_| rng.percent(kept));
        let graph = Graph::new(vertices as usize, &edges).unwrap();
        let needed = graph.min_workspace();
        assert_eq!(decompose(&graph, &effort(0), &mut workspace(needed - 1)).err(), Some(Error::Workspace { needed }));
        for bytes in [needed, needed * 9 / 8, needed * 3 / 2, 3 * needed] {
            let mut block = workspace(bytes);
            let found = decompose(&graph, &effort(1), &mut block).unwrap();
            Owned::of(&found.decomposition).validate(&graph).unwrap();
            assert!(found.lower_bound <= width.min(found.decomposition.width()));
        }
    }
    // A wide graph, whose bags outgrow the least workspace.
    let edges = random_edges(2000, 4000, &mut rng);
    let graph = Graph::new(2000, &edges).unwrap();
    for eighths in 8..24 {
        let mut block = workspace(graph.min_workspace() * eighths / 8);
        Owned::of(&decompose(&graph, &effort(0), &mut block).unwrap().decomposition).validate(&graph).unwrap();
    }
}

#[test]
fn a_stop_at_any_poll_gives_a_valid_result() {
    let mut rng = Rng::new(4);
    let mut edges = clique_tree(400, 12, &mut rng);
    edges.retain(|_| rng.percent(60));
    edges.extend(grid(20, 20));
    let graph = Graph::new(400, &edges).unwrap();
    let (bound, width) = bounds(400, &edges, &effort(1));
    let mut block = workspace(1 << 22);
    for polls in (0..).map(|step| step + step * step / 8) {
        let (mut left, mut promised) = (polls + 1, None);
        let found = decompose_with(&graph, &effort(1), &mut block, &mut |progress| {
            (left, promised) = (left - 1, progress.value);
            if left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let found = found.unwrap();
        Owned::of(&found.decomposition).validate(&graph).unwrap();
        assert!(found.lower_bound <= bound && promised.is_none_or(|it| u64::from(found.decomposition.width()) <= it));
        assert_eq!(found.stopped, left == 0);
        if !found.stopped {
            assert_eq!(found.decomposition.width(), width);
            return assert!(polls > 20);
        }
    }
}

#[test]
fn effort_recovers_width_that_the_greedy_orders_miss() {
    let (mut rng, mut missed) = (Rng::new(5), 0);
    for _ in 0..20 {
        let mut edges = clique_tree(300, 10, &mut rng);
        edges.retain(|_| rng.percent(55));
        missed += u32::from(bounds(300, &edges, &effort(0)).1 > 10);
        assert!(bounds(300, &edges, &effort(10)).1 <= 10);
    }
    assert!(missed >= 5, "only {missed} of the graphs need any effort");
}

#[test]
fn chordal_graphs_get_their_optimum_however_large_their_cliques() {
    let mut rng = Rng::new(6);
    for (vertices, width) in [(30_000, 1), (5000, 7), (500, 100), (700, 699)] {
        assert_eq!(bounds(vertices, &clique_tree(vertices, width, &mut rng), &effort(0)), (width, width));
    }
}

#[test]
fn large_sparse_graphs_get_their_optimum() {
    assert_eq!(bounds(30_000, &grid(2500, 12), &effort(0)).1, 12);
    let rim = 50_000;
    let spokes: EdgeList = (0..rim).flat_map(|at| [[at, (at + 1) % rim], [at, rim], [at, rim + 1]]).collect();
    assert_eq!(bounds(rim + 2, &spokes, &effort(0)), (4, 4));
}

#[test]
fn the_incidence_graph_numbers_sets_then_elements_then_groups() {
    let mut instance = common::paper_example();
    instance.sets.truncate(2);
    instance.conflicts.push([1, 0]);
    instance.groups.push(Group { sets: vec![1], min: 0, max: 1 });
    let arrays = instance.arrays();
    let Err(Error::Workspace { needed }) = Graph::incidence(&arrays.problem(), &mut []) else { panic!("no workspace") };
    let mut block = workspace(needed);
    let graph = Graph::incidence(&arrays.problem(), &mut block).unwrap();
    assert_eq!((graph.vertex_count(), graph.edges()), (7, &[[0, 2], [1, 2], [1, 3], [1, 4], [1, 0], [1, 6]][..]));
}
