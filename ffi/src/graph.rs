//! Graphs and their tree decompositions.

use core::ffi::c_void;

use maxcover::graph::{self, Decomposition, Graph, Settings};

use crate::call::{Call, Growable, Outcome, ask, pointer, run_in, saturate};
use crate::error::{maxcover_code, maxcover_error};
use crate::problem::maxcover_problem;
use crate::progress::{Callback, maxcover_callback};

/// An undirected graph. Loops and repeated edges are ignored.
#[repr(C)]
pub struct maxcover_graph {
    /// sizeof(maxcover_graph).
    pub size: usize,
    /// The number of vertices.
    pub vertex_count: usize,
    /// The number of edges.
    pub edge_count: usize,
    /// Two vertices for each edge.
    pub edges: *const u32,
}

/// A tree decomposition: the answer of maxcover_decompose, or one of your own.
#[repr(C)]
pub struct maxcover_decomposition {
    /// sizeof(maxcover_decomposition).
    pub size: usize,
    /// The number of bags.
    pub bag_count: usize,
    /// `bag_count + 1` offsets: bag b holds the `bag_vertices` from bag_starts[b] up to bag_starts[b + 1].
    pub bag_starts: *const u32,
    /// The length of `bag_vertices`.
    pub bag_vertex_count: usize,
    /// The vertices of the bags.
    pub bag_vertices: *const u32,
    /// The number of edges in the tree.
    pub tree_edge_count: usize,
    /// Two bags for each edge of the tree.
    pub tree_edges: *const u32,
    /// Output only: the size of the largest bag less 1, or 0 if there is none.
    pub width: u32,
    /// Output only: no decomposition of the graph is narrower.
    pub lower_bound: u32,
    /// Output only: 1 if the callback cut the search short.
    pub stopped: u32,
}

/// Settings of a search for a narrow decomposition. With all but `size` at 0, they are the defaults.
#[repr(C)]
pub struct maxcover_graph_options {
    /// sizeof(maxcover_graph_options).
    pub size: usize,
    /// The work to spend on improving the greedy result, on a linear scale. 0 means 100, unless `has_effort` is set.
    pub effort: u32,
    /// If not 0, an `effort` of 0 means no improvement.
    pub has_effort: u32,
    /// Seeds the search.
    pub seed: u64,
    /// Sees the width as `value` and its lower bound as `bound`, and may stop the search; or NULL.
    pub callback: maxcover_callback,
    /// Passed to `callback`.
    pub callback_data: *mut c_void,
}

// SAFETY: each starts with its size, and holds only numbers and nullable pointers.
unsafe impl Growable for maxcover_graph {}
unsafe impl Growable for maxcover_decomposition {}
unsafe impl Growable for maxcover_graph_options {}

impl Call {
    unsafe fn graph<'a>(&self, graph: *const maxcover_graph) -> Outcome<Graph<'a>> {
        let graph = unsafe { self.read(graph, "graph") }?;
        let edges = unsafe { self.array(graph.edges.cast(), graph.edge_count, "edges") }?;
        self.accept(Graph::new(graph.vertex_count, edges))
    }

    /// A caller's decomposition, with its shape checked.
    pub(crate) unsafe fn decomposition<'a>(&self, given: *const maxcover_decomposition) -> Outcome<Decomposition<'a>> {
        unsafe {
            let d = self.read(given, "decomposition")?;
            self.accept(Decomposition::new(
                self.offsets(d.bag_starts, d.bag_count, d.bag_count | d.bag_vertex_count, "bag_starts")?,
                self.array(d.bag_vertices, d.bag_vertex_count, "bag_vertices")?,
                self.array(d.tree_edges.cast(), d.tree_edge_count, "tree_edges")?,
            ))
        }
    }

    /// A caller's settings; the defaults for NULL.
    pub(crate) unsafe fn settings(&self, given: *const maxcover_graph_options) -> Outcome<(Settings, Callback)> {
        let mut settings = Settings::DEFAULT;
        if given.is_null() {
            return Ok((settings, Callback::NONE));
        }
        let given = unsafe { self.read(given, "options") }?;
        if given.effort != 0 || given.has_effort != 0 {
            settings.effort = given.effort;
        }
        settings.seed = given.seed;
        Ok((settings, Callback(given.callback, given.callback_data)))
    }
}

/// The least workspace, in bytes, for maxcover_decompose and maxcover_width_bound; 0 if the graph is invalid.
///
/// Short memory costs width, never validity.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_graph_min_workspace(graph: *const maxcover_graph) -> usize {
    unsafe { ask(0, |call| Ok(saturate(call.graph(graph)?.min_workspace()))) }
}

/// A workspace size, in bytes, beyond which more rarely helps maxcover_decompose; 0 if the graph is invalid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_graph_ample_workspace(graph: *const maxcover_graph) -> usize {
    unsafe { ask(0, |call| Ok(saturate(call.graph(graph)?.ample_workspace()))) }
}

/// The workspace, in bytes, that maxcover_incidence_graph needs; 0 if the problem is invalid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_incidence_graph_min_workspace(problem: *const maxcover_problem) -> usize {
    unsafe { ask(0, |call| Ok(saturate(Graph::incidence_workspace(&call.problem(problem)?)))) }
}

/// Builds the graph that `maxcover_options.decomposition` decomposes. Its vertices are the problem's sets, then its
/// elements, then its groups, then its limits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_incidence_graph(
    problem: *const maxcover_problem,
    workspace: *mut c_void,
    workspace_size: usize,
    graph: *mut maxcover_graph,
    error: *mut maxcover_error,
) -> maxcover_code {
    unsafe {
        run_in(workspace, workspace_size, error, |call, workspace| {
            let problem = call.problem(problem)?;
            let output = call.output(graph, "graph")?;
            let found = call.accept(Graph::incidence(&problem, workspace))?;
            output.write(&maxcover_graph {
                size: 0,
                vertex_count: found.vertex_count(),
                edge_count: found.edges().len(),
                edges: pointer(found.edges()),
            });
            Ok(())
        })
    }
}

/// Finds a narrow tree decomposition. `options` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_decompose(
    graph: *const maxcover_graph,
    options: *const maxcover_graph_options,
    workspace: *mut c_void,
    workspace_size: usize,
    decomposition: *mut maxcover_decomposition,
    error: *mut maxcover_error,
) -> maxcover_code {
    unsafe {
        run_in(workspace, workspace_size, error, |call, workspace| {
            let graph = call.graph(graph)?;
            let (settings, callback) = call.settings(options)?;
            let output = call.output(decomposition, "decomposition")?;
            let found = graph::decompose_with(&graph, &settings, workspace, &mut |progress| callback.observe(progress));
            let found = call.accept(found)?;
            let tree = found.decomposition;
            output.write(&maxcover_decomposition {
                size: 0,
                bag_count: tree.bag_count(),
                bag_starts: pointer(tree.bag_starts()),
                bag_vertex_count: tree.bag_vertices().len(),
                bag_vertices: pointer(tree.bag_vertices()),
                tree_edge_count: tree.tree_edges().len(),
                tree_edges: pointer(tree.tree_edges()),
                width: tree.width(),
                lower_bound: found.lower_bound,
                stopped: found.stopped.into(),
            });
            Ok(())
        })
    }
}

/// Finds a lower bound on a graph's treewidth.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_width_bound(
    graph: *const maxcover_graph,
    workspace: *mut c_void,
    workspace_size: usize,
    bound: *mut u32,
    error: *mut maxcover_error,
) -> maxcover_code {
    unsafe {
        run_in(workspace, workspace_size, error, |call, workspace| {
            let graph = call.graph(graph)?;
            let bound = call.number(bound, "bound")?;
            bound.write(call.accept(graph::lower_bound(&graph, workspace))?);
            Ok(())
        })
    }
}

/// The workspace, in bytes, that maxcover_validate_decomposition needs; 0 if either argument is malformed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_validate_decomposition_min_workspace(
    graph: *const maxcover_graph,
    decomposition: *const maxcover_decomposition,
) -> usize {
    unsafe { ask(0, |call| Ok(saturate(call.decomposition(decomposition)?.validation_workspace(&call.graph(graph)?)))) }
}

/// Checks that `decomposition` is a tree decomposition of `graph`.
///
/// If not, it returns MAXCOVER_ERROR_DECOMPOSITION, and `error->flaw` says why.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_validate_decomposition(
    graph: *const maxcover_graph,
    decomposition: *const maxcover_decomposition,
    workspace: *mut c_void,
    workspace_size: usize,
    error: *mut maxcover_error,
) -> maxcover_code {
    unsafe {
        run_in(workspace, workspace_size, error, |call, workspace| {
            let graph = call.graph(graph)?;
            call.accept(call.decomposition(decomposition)?.validate(&graph, workspace))
        })
    }
}
