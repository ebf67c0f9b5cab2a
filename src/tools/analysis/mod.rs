//! What a problem's structure promises, before it is solved.
//!
//! Two graphs matter. The *incidence graph* ([`Graph::incidence`](crate::graph::Graph::incidence)) is the one that the
//! engine decomposes. The *reduced graph* is the conflict graph of the [`reduction`](crate::reduction), in which the paper
//! states its results.

mod guarantee;
mod holes;
mod tables;
mod widths;

use core::ops::ControlFlow;

pub use guarantee::Guarantee;
pub use widths::Width;

use crate::base::arena::{Arena, Full};
use crate::base::forest::{find, number, unite};
use crate::base::meter::Meter;
use crate::base::tuning::ELBOW_ROOM;
use crate::dp::Survey;
use crate::graph::adjacency::Adjacency;
use crate::graph::edges::Edges;
use crate::graph::{Settings, search};
use crate::model::Labels;
use crate::solver::rank_if_narrow;
use crate::special::knapsack::regions;
use crate::tools::reduction::edges::ReducedGraph;
use crate::{Counts, Error, Observer, Problem, SetId, Stage, Workspace};

/// The work allowed to splitting the conflicts along their separators.
const SEPARATORS_WORK: u64 = 1 << 31;

/// The answer to [`analyze`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Analysis<'w> {
    /// The problem's sizes.
    pub counts: Counts,
    /// How many parts the sets fall into, with no element, conflict, group or limit shared between two parts.
    pub components: u32,
    /// The number of sets in the largest part.
    pub largest_component: u32,
    /// The most sets that cover one element.
    pub max_frequency: u32,
    /// The treewidth of the incidence graph.
    pub incidence_width: Width,
    /// The treewidth of the reduced graph.
    pub reduced_width: Width,
    /// The reduced graph's vertices.
    pub reduced_vertices: u64,
    /// Its edges: as many as [`reduce`](crate::reduction::reduce) would write.
    pub reduced_edges: u64,
    /// Whether the reduced graph is weakly chordal: whether neither it nor its complement has a chordless cycle of five
    /// or more vertices. `None` if a large web of conflicts, or a stop, left that open.
    pub weakly_chordal: Option<bool>,
    /// If it is not, a cycle of the incidence graph that makes such a cycle in the reduced graph. An entry below the
    /// number of sets is a set, and any other is that number plus an element.
    ///
    /// It is empty if the only cycle found is in the complement of the problem's own conflicts.
    pub cycle: &'w [u32],
    /// The strongest guarantee that applies.
    pub guarantee: Guarantee,
    /// A workspace size, in bytes, that is certain to suffice for an exact solve, given time.
    pub min_workspace: u64,
    /// A workspace size, in bytes, in which the DP's tables and lists are certain to fit, if the structure gives one of
    /// at most 16 GiB. It is a worst case, far above typical use.
    pub table_workspace: Option<u64>,
    /// Whether the observer cut the analysis short. All that it says still holds, but its bounds are looser.
    pub stopped: bool,
}

/// The least workspace, in bytes, that [`analyze`] accepts. More memory buys tighter bounds on the widths,
/// and the guarantees that rest on the solver's own order need about as much as a solve does.
pub fn min_workspace(problem: &Problem) -> u64 {
    let vertices = problem.vertices() as u64;
    let edges = problem.edge_count() as u64;
    72 + 12 * vertices + 4 * edges + search::min_workspace(vertices, edges)
}

/// A workspace size, in bytes, beyond which more memory rarely helps. A call touches only the part that it uses.
pub fn ample_workspace(problem: &Problem) -> u64 {
    search::ample_workspace(min_workspace(problem)).max(problem.counts().ample_workspace())
}

/// Analyzes a problem, working only in `workspace`. The reduced graph gets half the effort of `settings`.
pub fn analyze<'w>(
    problem: &Problem,
    settings: &Settings,
    workspace: &'w mut Workspace,
) -> Result<Analysis<'w>, Error> {
    analyze_with(problem, settings, workspace, &mut |_| ControlFlow::Continue(()))
}

/// [`analyze`], with an observer that may stop it. The [`Progress`](crate::Progress) is that of the decomposition in hand.
pub fn analyze_with<'w>(
    problem: &Problem,
    settings: &Settings,
    workspace: &'w mut Workspace,
    observer: &mut Observer,
) -> Result<Analysis<'w>, Error> {
    Meter::observed(observer, |meter| {
        search::within(min_workspace(problem), workspace, |arena| analyze_in(problem, settings, arena, meter))
    })
}

fn analyze_in<'w>(
    problem: &Problem,
    settings: &Settings,
    arena: &mut Arena<'w>,
    meter: &mut Meter,
) -> Result<Analysis<'w>, Full> {
    let counts = problem.counts();
    let cycle = arena.alloc(problem.vertices(), 0)?;
    let (components, largest_component) = count_components(problem, &mut arena.scope())?;
    let (shape, max_frequency, repeats) = {
        let arena = &mut arena.scope();
        let adjacency = Adjacency::new(problem, arena)?;
        let frequencies = (0..counts.elements).map(|element| adjacency.of(counts.sets + element).len() as u32);
        let repeats = frequencies.clone().sum::<u32>() < counts.incidences;
        (holes::classify(&counts, &adjacency, cycle, arena, meter)?, frequencies.max().unwrap_or(0), repeats)
    };

    let survey = survey_if_narrow(problem, &mut arena.scope(), meter);
    let separable = survey.is_none()
        && !matches!(shape, holes::Shape::Holed(_))
        && meter.allows(Stage::Separators)
        && meter.within(SEPARATORS_WORK, |meter| matches!(regions(problem, &mut arena.scope(), meter), Ok(Some(_))));
    let starts = arena.alloc(problem.element_count(), 0)?;
    let reduced = ReducedGraph::new(problem, starts, arena.alloc(counts.incidences as usize, SetId(0))?);
    let (incidence_width, mut reduced_width) = {
        let arena = &mut arena.scope();
        let found = search::decompose_in(problem, settings, arena, meter)?;
        // Each element and group could also have a bag of its own, with all the sets.
        let width = Width { lower: found.lower_bound, upper: found.decomposition.width().min(counts.sets) };
        (width, widths::derive(problem, &reduced, &found))
    };
    if shape == holes::Shape::Chordal && counts.conflicts == 0 && !repeats {
        // A chordal graph's width is that of its largest clique, and here that is an element's or a single edge.
        reduced_width.upper = reduced_width.lower;
    }
    let settings = Settings { effort: settings.effort.div_ceil(2), ..*settings };
    widths::tighten(&mut reduced_width, &reduced, &settings, arena, meter);

    let (weakly_chordal, cycle) = match shape {
        holes::Shape::Chordal | holes::Shape::WeaklyChordal => (Some(true), &cycle[..0]),
        holes::Shape::Holed(len) => (Some(false), &cycle[..len]),
        holes::Shape::Unknown => (None, &cycle[..0]),
    };
    Ok(Analysis {
        counts,
        components,
        largest_component,
        max_frequency,
        incidence_width,
        reduced_width,
        reduced_vertices: reduced.vertices() as u64,
        reduced_edges: reduced.size(),
        weakly_chordal,
        cycle,
        guarantee: Guarantee::of(problem, shape == holes::Shape::Chordal, survey.is_some(), separable),
        min_workspace: counts.min_workspace(),
        table_workspace: survey.and_then(|survey| tables::workspace(problem, &survey)),
        stopped: meter.stopped().is_some(),
    })
}

/// The components of the incidence graph that hold a set, and the most sets in one.
fn count_components(problem: &Problem, arena: &mut Arena) -> Result<(u32, u32), Full> {
    let leaders = number(arena.alloc(problem.vertices(), 0)?);
    let sizes = arena.alloc(problem.vertices(), 0)?;
    problem.each_edge(|a, b| _ = unite(leaders, a, b));
    problem.sets().for_each(|set| sizes[find(leaders, set.0) as usize] += 1);
    Ok((sizes.iter().filter(|&&size| size > 0).count() as u32, sizes.iter().copied().max().unwrap_or(0)))
}

/// The measure of the model's minimum degree order, if that is narrow and there is ample room to find it.
fn survey_if_narrow(problem: &Problem, arena: &mut Arena, meter: &mut Meter) -> Option<Survey> {
    let labels = Labels::new(&problem.counts()).count();
    if arena.free_bytes() / ELBOW_ROOM < labels {
        return None;
    }
    rank_if_narrow(problem, problem.parts().budget, arena.table(labels, 0).ok()?, arena, meter).ok()
}
