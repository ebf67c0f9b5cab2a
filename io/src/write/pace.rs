//! PACE graphs and tree decompositions, which count from 1.

use maxcover::graph::Decomposed;

use crate::model::Model;
use crate::read::pace::GraphFile;

pub fn graph(graph: &GraphFile, model: &Model) -> String {
    let mut edges: Vec<[u32; 2]> = graph.edges.iter().map(|&[a, b]| [a.min(b), a.max(b)]).collect();
    edges.sort_unstable();
    edges.dedup();
    let mut text = String::new();
    put!(
        text,
        "c the vertices are {} sets, then {} elements, then {} groups{}",
        model.sets.len(),
        model.elements.len(),
        model.groups.len(),
        if model.limits.is_empty() { String::new() } else { format!(", then {} limits", model.limits.len()) }
    );
    put!(text, "p tw {} {}", graph.vertices, edges.len());
    push_edges(&mut text, &edges);
    text
}

pub fn tree(found: &Decomposed, vertices: usize) -> String {
    let (tree, mut text) = (&found.decomposition, String::new());
    put!(text, "s td {} {} {vertices}", tree.bag_count(), tree.largest_bag());
    for bag in 0..tree.bag_count() {
        put!(
            text,
            "b {}{}",
            bag + 1,
            tree.bag(bag).iter().map(|vertex| format!(" {}", vertex + 1)).collect::<String>()
        );
    }
    push_edges(&mut text, tree.tree_edges());
    put!(text, "c width {}; none is narrower than {}", tree.width(), found.lower_bound);
    text
}

fn push_edges(text: &mut String, edges: &[[u32; 2]]) {
    edges.iter().for_each(|[first, second]| put!(text, "{} {}", first + 1, second + 1));
}
