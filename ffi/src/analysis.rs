//! A problem's structure, before it is solved.

use core::ffi::{c_char, c_void};

use maxcover::analysis::{self, Guarantee, Width};

use crate::call::{Growable, ask, pointer, run_in, saturate};
use crate::error::{maxcover_code, maxcover_error};
use crate::graph::maxcover_graph_options;
use crate::problem::maxcover_problem;
use crate::text::{c_string, c_strings};

/// The strongest guarantee that a problem's structure gives.
#[repr(u32)]
pub enum maxcover_guarantee {
    /// Only that the answer comes with a valid bound.
    MAXCOVER_GUARANTEE_BOUND_ONLY = 0,
    /// The first selection found is already within a constant factor of the optimum.
    MAXCOVER_GUARANTEE_GREEDY = 1,
    /// The width is small: an exact solve is pseudo-polynomial, and, without side rules or charges, one with an epsilon
    /// is polynomial.
    MAXCOVER_GUARANTEE_BOUNDED_WIDTH = 2,
    /// The reduced graph is chordal: the same holds, however large its cliques.
    MAXCOVER_GUARANTEE_CHORDAL = 3,
    /// The conflicts of a knapsack split along few minimal separators, as weakly chordal ones do: the same holds.
    MAXCOVER_GUARANTEE_FEW_SEPARATORS = 4,
}

/// A name for a maxcover_guarantee, such as "bounded_width". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn maxcover_guarantee_text(guarantee: u32) -> *const c_char {
    let texts = c_strings!["bound_only", "greedy", "bounded_width", "chordal", "few_separators", "unknown"];
    c_string(texts, guarantee).as_ptr().cast()
}

/// The answer to a question that may have been left open.
#[repr(u32)]
pub enum maxcover_verdict {
    /// It was left open.
    MAXCOVER_VERDICT_UNKNOWN = 0,
    /// Yes.
    MAXCOVER_VERDICT_YES = 1,
    /// No.
    MAXCOVER_VERDICT_NO = 2,
}

/// Bounds on a graph's treewidth.
#[repr(C)]
pub struct maxcover_width {
    /// It is at least this.
    pub lower: u32,
    /// It is at most this.
    pub upper: u32,
}

impl From<Width> for maxcover_width {
    fn from(width: Width) -> Self {
        Self { lower: width.lower, upper: width.upper }
    }
}

/// The answer of maxcover_analyze. Its array lies in the workspace.
#[repr(C)]
pub struct maxcover_analysis {
    /// sizeof(maxcover_analysis).
    pub size: usize,
    /// The number of parts that share nothing but the budget.
    pub components: u32,
    /// The number of sets in the largest part.
    pub largest_component: u32,
    /// The most sets that cover one element.
    pub max_frequency: u32,
    /// The guarantee that applies.
    pub guarantee: maxcover_guarantee,
    /// The width of the graph of maxcover_incidence_graph.
    pub incidence_width: maxcover_width,
    /// The width of the reduced graph: the conflicts of maxcover_reduce.
    pub reduced_width: maxcover_width,
    /// The number of its vertices.
    pub reduced_vertices: u64,
    /// The number of its edges.
    pub reduced_edges: u64,
    /// Whether it is weakly chordal.
    pub weakly_chordal: maxcover_verdict,
    /// Whether the callback cut the analysis short.
    pub stopped: bool,
    /// The length of `cycle`.
    pub cycle_length: usize,
    /// If it is not weakly chordal, a cycle of vertices of maxcover_incidence_graph that shows why. It is empty if the
    /// only cycle found is in the complement of the problem's own conflicts.
    pub cycle: *const u32,
    /// A workspace size, in bytes, that suffices for an exact solve, given time.
    pub min_workspace: u64,
    /// A workspace size in which the DP's tables are certain to fit, in a plain solve. It is 0 if the structure gives none
    /// within 16 GiB.
    pub table_workspace: u64,
}

// SAFETY: it starts with its size, and is only written.
unsafe impl Growable for maxcover_analysis {}

/// The least workspace, in bytes, that maxcover_analyze accepts; 0 if the problem is invalid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_analysis_min_workspace(problem: *const maxcover_problem) -> usize {
    unsafe { ask(0, |call| Ok(saturate(analysis::min_workspace(&call.problem(problem)?)))) }
}

/// A workspace size, in bytes, beyond which more rarely helps maxcover_analyze; 0 if the problem is invalid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_analysis_ample_workspace(problem: *const maxcover_problem) -> usize {
    unsafe { ask(0, |call| Ok(saturate(analysis::ample_workspace(&call.problem(problem)?)))) }
}

/// Measures a problem's structure, and says which guarantee it gives. `options` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_analyze(
    problem: *const maxcover_problem,
    options: *const maxcover_graph_options,
    workspace: *mut c_void,
    workspace_size: usize,
    analysis: *mut maxcover_analysis,
    error: *mut maxcover_error,
) -> maxcover_code {
    use {maxcover_guarantee::*, maxcover_verdict::*};

    unsafe {
        run_in(workspace, workspace_size, error, |call, workspace| {
            let problem = call.problem(problem)?;
            let (settings, callback) = call.settings(options)?;
            let output = call.output(analysis, "analysis")?;
            let found = analysis::analyze_with(&problem, &settings, workspace, &mut |now| callback.observe(now));
            let found = call.accept(found)?;
            output.write(&maxcover_analysis {
                size: 0,
                components: found.components,
                largest_component: found.largest_component,
                max_frequency: found.max_frequency,
                guarantee: match found.guarantee {
                    Guarantee::Chordal => MAXCOVER_GUARANTEE_CHORDAL,
                    Guarantee::FewSeparators => MAXCOVER_GUARANTEE_FEW_SEPARATORS,
                    Guarantee::BoundedWidth => MAXCOVER_GUARANTEE_BOUNDED_WIDTH,
                    Guarantee::Greedy => MAXCOVER_GUARANTEE_GREEDY,
                    _ => MAXCOVER_GUARANTEE_BOUND_ONLY,
                },
                incidence_width: found.incidence_width.into(),
                reduced_width: found.reduced_width.into(),
                reduced_vertices: found.reduced_vertices,
                reduced_edges: found.reduced_edges,
                weakly_chordal: match found.weakly_chordal {
                    Some(true) => MAXCOVER_VERDICT_YES,
                    Some(false) => MAXCOVER_VERDICT_NO,
                    None => MAXCOVER_VERDICT_UNKNOWN,
                },
                stopped: found.stopped,
                cycle_length: found.cycle.len(),
                cycle: pointer(found.cycle),
                min_workspace: found.min_workspace,
                table_workspace: found.table_workspace.unwrap_or(0),
            });
            Ok(())
        })
    }
}
