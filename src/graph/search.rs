//! Finds a narrow decomposition: safe reductions (Bodlaender, Koster and van den Eijkhof, 2005), then a sweep and
//! greedy orders of the kernel that they leave, then annealing.
//!
//! A valid order is in hand throughout, so a stop or a lack of memory costs width and nothing else.

use core::ops::ControlFlow;

use super::adjacency::Adjacency;
use super::anneal::{self, Best, Extent};
use super::decomposition::Decomposition;
use super::edges::{Edges, Graph};
use super::eliminate::Elimination;
use super::min_degree::{Bag, MinDegree};
use super::{bags, bound, sweep};
use crate::base::arena::{Arena, Full, Workspace};
use crate::base::error::Error;
use crate::base::forest::number;
use crate::base::meter::{BELOW_ALL, Halt, Meter};
use crate::base::progress::Observer;

/// The annealing that one unit of effort buys.
const WORK_PER_EFFORT: u64 = 2_500_000;

/// How hard to look for a narrow decomposition. Start from [`Settings::DEFAULT`] and set the fields that you need.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// How long to improve on the greedy orders: 0 for not at all. It counts work, not time, so the result is the same
    /// on every platform. The search ends sooner if it meets the lower bound.
    pub effort: u32,
    /// Seeds the improvement.
    pub seed: u64,
}

impl Settings {
    /// An effort of 100, which takes under a second on a desktop.
    pub const DEFAULT: Self = Self { effort: 100, seed: 0 };
}

impl Default for Settings {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// The answer to [`decompose`]. Its arrays live in the workspace.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Decomposed<'w> {
    /// The narrowest decomposition found. Each bag is in rising order.
    pub decomposition: Decomposition<'w>,
    /// No decomposition is narrower than this.
    pub lower_bound: u32,
    /// Whether the observer cut the search short.
    pub stopped: bool,
}

impl Graph<'_> {
    /// The least workspace, in bytes, that [`decompose`] and [`lower_bound`] accept. More memory buys a narrower result.
    pub fn min_workspace(&self) -> u64 {
        min_workspace(self.vertex_count.into(), self.edges.len() as u64)
    }

    /// A workspace size, in bytes, beyond which more memory rarely helps. A call touches only the part that it uses.
    pub fn ample_workspace(&self) -> u64 {
        ample_workspace(self.min_workspace())
    }
}

/// Finds a tree decomposition of small width, working only in `workspace`. It is optimal for a chordal graph.
pub fn decompose<'w>(
    graph: &Graph,
    settings: &Settings,
    workspace: &'w mut Workspace,
) -> Result<Decomposed<'w>, Error> {
    decompose_with(graph, settings, workspace, &mut |_| ControlFlow::Continue(()))
}

/// [`decompose`], with an observer that may stop it.
///
/// [`Progress::value`](crate::Progress::value) is the best width so far, and its `bound` the lower bound.
pub fn decompose_with<'w>(
    graph: &Graph,
    settings: &Settings,
    workspace: &'w mut Workspace,
    observer: &mut Observer,
) -> Result<Decomposed<'w>, Error> {
    Meter::observed(observer, |meter| {
        within(graph.min_workspace(), workspace, |arena| decompose_in(graph, settings, arena, meter))
    })
}

/// A width that no tree decomposition of the graph goes below. It is exact for a chordal graph.
pub fn lower_bound(graph: &Graph, workspace: &mut Workspace) -> Result<u32, Error> {
    within(graph.min_workspace(), workspace, |arena| {
        let order = arena.alloc(graph.vertices(), 0)?;
        Meter::observed(&mut |_| ControlFlow::Continue(()), |meter| Ok(reduce(graph, order, arena, meter)?.bound))
    })
}

/// Runs a stage that `needed` bytes suffice for, and refuses a workspace with fewer.
pub(crate) fn within<'w, T>(
    needed: u64,
    workspace: &'w mut Workspace,
    stage: impl FnOnce(&mut Arena<'w>) -> Result<T, Full>,
) -> Result<T, Error> {
    if (workspace.len() as u64) < needed {
        return Err(Error::Workspace { needed });
    }
    Arena::new(workspace).and_then(|mut arena| stage(&mut arena)).map_err(|Full| Error::Workspace { needed })
}

/// Enough for three orders, the kernel's edges and an elimination, with some room for new edges.
pub(crate) const fn min_workspace(vertices: u64, edges: u64) -> u64 {
    256 + 80 * vertices + 24 * edges
}

pub(crate) const fn ample_workspace(min_workspace: u64) -> u64 {
    (128 << 20) + 8 * min_workspace
}

/// The work allowed to a stage that is near-linear on all but wide graphs, where more would gain little.
fn allowance(graph: &impl Edges) -> u64 {
    (1 << 26) + 256 * (graph.vertices() + graph.edge_count()) as u64
}

/// What the safe reductions leave. The graph's treewidth is the greater of the kernel's and `bound`.
struct Kernel<'a> {
    /// Its vertex `v` is the one at `v` in the part of the order that follows the eliminated vertices.
    graph: Graph<'a>,
    bound: u32,
}

/// Raises a lower bound on the treewidth by contracting edges.
fn raise_bound(graph: &impl Edges, bound: &mut u32, arena: &mut Arena, meter: &mut Meter) {
    // The bound holds however far the contractions get.
    let _ = meter.within(allowance(graph), |meter| bound::contract(graph, bound, &mut arena.scope(), meter));
    meter.board().value.bound.set((*bound).into());
}

/// Fills `order` with the vertices that the safe reductions eliminate, and then the kernel's.
fn reduce<'a>(
    graph: &impl Edges,
    order: &mut [u32],
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<Kernel<'a>, Full> {
    let mut bound = 0;
    meter.board().value.value.set(BELOW_ALL);
    meter.board().value.bound.set(0);
    raise_bound(graph, &mut bound, arena, meter);

    // A contraction adds fewer edges than it removes, but one that was cut short has only added.
    let edges = arena.alloc(graph.edge_count() + graph.vertices(), [0; 2])?;
    let mut scope = arena.scope();
    let labels = scope.alloc(order.len(), 0)?;
    let mut elimination = Elimination::new(graph, false, order, &mut scope)?;
    let finished = meter.within(4 * allowance(graph), |meter| elimination.reduce(&mut bound, meter)).is_ok();
    elimination.finish().iter().zip(0..).for_each(|(&vertex, label)| labels[vertex as usize] = label);
    let mut count = 0;
    for a in elimination.graph.vertices() {
        if elimination.graph.has(a) {
            for &b in elimination.graph.neighbours(a).iter().take_while(|&&b| b < a) {
                edges[count] = [labels[a as usize], labels[b as usize]];
                count += 1;
            }
        }
    }
    let kernel = Graph { vertex_count: elimination.graph.remaining, edges: &edges[..count] };
    // After a halt the kernel may not be a minor, and so says nothing of the graph's treewidth.
    if finished {
        raise_bound(&kernel, &mut bound, arena, meter);
    }
    Ok(Kernel { graph: kernel, bound })
}

/// [`decompose_with`] in what is left of an arena. It takes no more than `min_workspace` there to succeed.
pub(crate) fn decompose_in<'a>(
    graph: &impl Edges,
    settings: &Settings,
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<Decomposed<'a>, Full> {
    let order = arena.alloc(graph.vertices(), 0)?;
    let (steps, lower_bound) = {
        let arena = &mut arena.scope();
        let kernel = reduce(graph, order, arena, meter)?;
        let best = order_kernel(&kernel, settings, arena, meter)?;
        let reduced = order.len() - best.order.len();
        best.order.iter_mut().for_each(|label| *label = order[reduced + *label as usize]);
        order[reduced..].copy_from_slice(best.order);
        (reduced + best.steps, kernel.bound)
    };
    let decomposition = bags::build(graph, order, steps, arena)?;
    Ok(Decomposed { decomposition, lower_bound, stopped: meter.stopped().is_some() })
}

fn order_kernel<'a>(
    &Kernel { ref graph, bound }: &Kernel,
    settings: &Settings,
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<Best<'a>, Full> {
    let count = graph.vertices();
    let mut best = Best { order: number(arena.alloc(count, 0)?), steps: 0, width: count.saturating_sub(1) as u32 };
    let mut trial = arena.alloc(count, 0)?;
    if let Ok(width) = sweep::order(graph, trial, &mut arena.scope(), meter) {
        best.replace(&mut trial, Extent { steps: count, width });
    }
    // A kernel of a few vertices has few orders to try.
    let work = u64::from(settings.effort) * WORK_PER_EFFORT.min((count as u64).saturating_pow(3).saturating_mul(64));
    for greedy in [min_degree, min_fill] {
        if best.width <= bound || meter.stopped().is_some() {
            break;
        }
        let allowed = allowance(graph).max(work / 4);
        let extent = meter.within(allowed, |meter| greedy(graph, best.width, trial, &mut arena.scope(), meter))?;
        if extent.width < best.width {
            best.replace(&mut trial, extent);
        }
        meter.board().value.value.set(best.width.max(bound).into());
    }
    if best.width > bound && settings.effort > 0 && meter.stopped().is_none() {
        let _: Result<(), Halt> = anneal::improve(graph, &mut best, bound, work, settings.seed, arena, meter);
    }
    Ok(best)
}

/// Writes the minimum degree order, as far as it is narrower than `limit`.
fn min_degree(
    graph: &Graph,
    limit: u32,
    order: &mut [u32],
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<Extent, Full> {
    let count = order.len();
    let adjacency = Adjacency::new(graph, arena)?;
    let bags = arena.alloc(count, Bag::EMPTY)?;
    let is_eliminated = arena.alloc(count, false)?;
    let mut elimination = MinDegree::new(adjacency.lists(), bags, arena)?;
    let mut steps = 0;
    let mut width = 0;
    // Once the rest fit in a bag of this width, any order of them will do.
    while count - steps > width + 1 {
        let Ok((vertex, degree)) = elimination.eliminate(None, meter) else { break };
        if degree >= limit as usize {
            break;
        }
        order[steps] = vertex;
        is_eliminated[vertex as usize] = true;
        steps += 1;
        width = width.max(degree);
    }
    let rest = (0..count as u32).filter(|&vertex| !is_eliminated[vertex as usize]);
    order[steps..].iter_mut().zip(rest).for_each(|(slot, vertex)| *slot = vertex);
    let remaining = count - steps;
    if remaining > width + 1 {
        return Ok(Extent { steps, width: remaining as u32 - 1 });
    }
    Ok(Extent { steps: count, width: width as u32 })
}

/// The same for the minimum fill order.
fn min_fill(
    graph: &Graph,
    limit: u32,
    order: &mut [u32],
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<Extent, Full> {
    let mut elimination = Elimination::new(graph, true, order, arena)?;
    let finished = elimination.min_fill(limit, meter).is_ok();
    let remaining = elimination.finish().len();
    let width = elimination.width.max(remaining.saturating_sub(1) as u32);
    Ok(Extent { steps: if finished { graph.vertices() } else { elimination.done() }, width })
}
