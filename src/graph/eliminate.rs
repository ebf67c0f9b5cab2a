//! Elimination orders. Eliminating a vertex joins its neighbours to one another and removes it; an order's width is the
//! greatest degree that a vertex has at its turn, and the least width of any order is the treewidth.

use super::edges::Edges;
use super::shrinking::Shrinking;
use crate::base::arena::{Arena, Full};
use crate::base::heap::Queue;
use crate::base::ids::NONE;
use crate::base::lists::retain;
use crate::base::meter::{Halt, Meter};

/// A graph part of the way through an elimination. After a halt, `order` and `width` still hold, and the graph may
/// have some of the edges of the elimination that was cut short.
pub(super) struct Elimination<'s, 'a> {
    pub graph: Shrinking<'s, 'a>,
    /// The greatest degree of an eliminated vertex.
    pub width: u32,
    order: &'s mut [u32],
    queue: Queue<'a>,
    /// Under min-fill, the edges among each vertex's neighbours. Otherwise empty.
    triangles: &'a mut [u32],
    /// Buffers for the neighbours of the vertex in hand, and for those of one of them.
    neighbours: &'a mut [u32],
    shared: &'a mut [u32],
}

impl<'s, 'a> Elimination<'s, 'a> {
    /// Takes 44 bytes a vertex and 8 an edge, and grows into the rest of the arena. It is either for
    /// `reduce` or for `min_fill`.
    pub fn new(
        graph: &impl Edges,
        min_fill: bool,
        order: &'s mut [u32],
        arena: &'s mut Arena<'a>,
    ) -> Result<Self, Full> {
        let count = graph.vertices();
        let triangles = arena.alloc(if min_fill { count } else { 0 }, 0)?;
        let queue = Queue::new(count, arena)?;
        let neighbours = arena.alloc(count, 0)?;
        let shared = arena.alloc(count, 0)?;
        Ok(Self { graph: Shrinking::new(graph, arena)?, width: 0, order, queue, triangles, neighbours, shared })
    }

    /// The number of vertices eliminated.
    pub fn done(&self) -> usize {
        self.order.len() - self.graph.remaining as usize
    }

    /// Ends the order with the remaining vertices, and returns those.
    pub fn finish(&mut self) -> &[u32] {
        let done = self.done();
        let rest = self.graph.vertices().filter(|&vertex| self.graph.has(vertex));
        self.order[done..].iter_mut().zip(rest).for_each(|(slot, vertex)| *slot = vertex);
        &self.order[done..]
    }

    /// Eliminates every vertex that some best order starts with, and raises `bound`, a lower bound on the treewidth.
    ///
    /// A vertex whose neighbours form a clique is safe: it adds no edge, and the treewidth is at least its degree. So is
    /// one whose neighbours form a clique but for one, if its degree is at most the bound: eliminating it contracts the
    /// edge to that neighbour, which cannot raise the treewidth. Either way, what remains is a minor of the graph.
    pub fn reduce(&mut self, bound: &mut u32, meter: &mut Meter) -> Result<(), Halt> {
        loop {
            let before = self.graph.remaining;
            self.enqueue_all();
            while let Some(vertex) = self.pop() {
                let degree = self.graph.degree(vertex);
                self.graph.copy_neighbours(vertex, self.neighbours);
                match self.missing_edge(degree, NONE, meter)? {
                    None => *bound = (*bound).max(degree),
                    Some(_) if degree > *bound => continue,
                    Some([a, b]) => {
                        // If all the neighbours but one form a clique, that one is an end of every missing edge.
                        let is_almost_simplicial = self.missing_edge(degree, a, meter)?.is_none()
                            || self.missing_edge(degree, b, meter)?.is_none();
                        if !is_almost_simplicial {
                            continue;
                        }
                        self.make_clique(degree, meter)?;
                    }
                }
                self.remove_with_twins(vertex, degree);
            }
            if self.graph.remaining == before {
                return Ok(());
            }
        }
    }

    /// Eliminates a vertex that adds the fewest edges each time, until the rest fits in a bag of the width so far or that
    /// width would reach `limit`.
    pub fn min_fill(&mut self, limit: u32, meter: &mut Meter) -> Result<(), Halt> {
        self.count_triangles(meter)?;
        self.enqueue_all();
        while let Some(vertex) = self.pop() {
            let degree = self.graph.degree(vertex);
            if self.graph.remaining <= self.width + 1 || degree >= limit {
                break;
            }
            self.graph.copy_neighbours(vertex, self.neighbours);
            self.make_clique(degree, meter)?;
            self.remove_with_twins(vertex, degree);
        }
        Ok(())
    }

    /// Queues a vertex by the edges that it would add, under min-fill, and then by its degree.
    fn enqueue(&mut self, vertex: u32) {
        let degree = u64::from(self.graph.degree(vertex));
        let pairs = degree * degree.saturating_sub(1) / 2;
        let fill = self.triangles.get(vertex as usize).map_or(0, |&joined| pairs - u64::from(joined));
        self.queue.set(vertex, fill.min(u32::MAX.into()) << 32 | degree);
    }

    fn enqueue_all(&mut self) {
        for vertex in self.graph.vertices() {
            if self.graph.has(vertex) {
                self.enqueue(vertex);
            }
        }
    }

    fn pop(&mut self) -> Option<u32> {
        core::iter::from_fn(|| self.queue.pop()).find(|&vertex| self.graph.has(vertex))
    }

    /// Two of the `degree` vertices in `neighbours`, other than `spared`, that no edge joins.
    fn missing_edge(&mut self, degree: u32, spared: u32, meter: &mut Meter) -> Result<Option<[u32; 2]>, Halt> {
        let neighbours = &self.neighbours[..degree as usize];
        for (at, &a) in neighbours.iter().enumerate().filter(|&(_, &a)| a != spared) {
            meter.tick(neighbours.len() - at)?;
            let mut joins = self.graph.scan(a);
            if let Some(&b) = neighbours[at + 1..].iter().find(|&&b| b != spared && !joins(b)) {
                return Ok(Some([a, b]));
            }
        }
        Ok(None)
    }

    /// Joins all of the `degree` vertices in `neighbours`.
    fn make_clique(&mut self, degree: u32, meter: &mut Meter) -> Result<(), Halt> {
        let degree = degree as usize;
        for first in 0..degree {
            meter.tick(degree - first)?;
            let a = self.neighbours[first];
            let mut next = first + 1;
            loop {
                let mut joins = self.graph.scan(a);
                next += self.neighbours[next..degree].iter().take_while(|&&b| joins(b)).count();
                drop(joins);
                let Some(&b) = self.neighbours[..degree].get(next) else { break };
                self.join(a, b, meter)?;
                next += 1;
            }
        }
        Ok(())
    }

    fn join(&mut self, a: u32, b: u32, meter: &mut Meter) -> Result<(), Halt> {
        meter.tick(8 + (self.graph.degree(a) + self.graph.degree(b)) as usize / 64)?;
        self.graph.join(a, b)?;
        if !self.triangles.is_empty() {
            let count = self.list_shared(a, b, meter)?;
            self.triangles[a as usize] += count as u32;
            self.triangles[b as usize] += count as u32;
            for at in 0..count {
                self.triangles[self.shared[at] as usize] += 1;
                self.enqueue(self.shared[at]);
            }
        }
        Ok(())
    }

    /// Lists the common neighbours of two vertices in `shared`, and counts them.
    fn list_shared(&mut self, a: u32, b: u32, meter: &mut Meter) -> Result<usize, Halt> {
        let (few, many) = if self.graph.degree(a) < self.graph.degree(b) { (a, b) } else { (b, a) };
        let candidates = self.graph.copy_neighbours(few, self.shared);
        meter.tick(2 * candidates.len())?;
        Ok(retain(candidates, self.graph.scan(many)))
    }

    fn count_triangles(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        for a in 0..self.triangles.len() as u32 {
            let lower_neighbours = self.graph.copy_neighbours(a, self.neighbours).partition_point(|&b| b < a);
            for at in 0..lower_neighbours {
                let count = self.list_shared(a, self.neighbours[at], meter)?;
                self.shared[..count].iter().for_each(|&apex| self.triangles[apex as usize] += 1);
            }
        }
        Ok(())
    }

    /// Removes a vertex whose neighbours, in `neighbours`, form a clique, and then each of them that has no neighbour outside
    /// it. Those need no test, so a large clique costs no more than its edges.
    fn remove_with_twins(&mut self, vertex: u32, degree: u32) {
        self.width = self.width.max(degree);
        self.remove(vertex);
        let mut clique = degree;
        for at in 0..degree as usize {
            if self.graph.degree(self.neighbours[at]) + 1 == clique {
                self.remove(self.neighbours[at]);
                clique -= 1;
            }
        }
        for at in 0..degree as usize {
            if self.graph.has(self.neighbours[at]) {
                self.enqueue(self.neighbours[at]);
            }
        }
    }

    fn remove(&mut self, vertex: u32) {
        if !self.triangles.is_empty() {
            let degree = self.graph.degree(vertex);
            self.graph.neighbours(vertex).iter().for_each(|&other| self.triangles[other as usize] -= degree - 1);
        }
        self.order[self.done()] = vertex;
        self.graph.remove(vertex);
    }
}
