//! Decides whether the reduced graph is weakly chordal, from the incidence graph alone.
//!
//! A chordless cycle of sets and elements that holds an element becomes a hole of six or more vertices. If there is no
//! such cycle, every offer is a bridge, and the reduced graph is the problem's own conflicts with cliques and single
//! edges hung from them at cut vertices. It is then chordal, or weakly chordal, exactly when those conflicts are.

use crate::Counts;
use crate::base::arena::{Arena, Full};
use crate::base::forest::{number, unite};
use crate::base::ids::NONE;
use crate::base::meter::{Halt, Meter};
use crate::graph::adjacency::Adjacency;
use crate::graph::cardinality::CardinalitySearch;
use crate::graph::chordal::is_chordal;

/// The work allowed to the search among conflicts, which is quadratic in their number when it finds nothing.
const ALLOWANCE: u64 = 1 << 28;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Chordal,
    WeaklyChordal,
    /// Not weakly chordal, with a witness of this length.
    Holed(usize),
    Unknown,
}

/// Writes any witness to the start of `cycle`, which has an entry for each vertex of the incidence graph.
pub(super) fn classify(
    counts: &Counts,
    incidence: &Adjacency,
    cycle: &mut [u32],
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<Shape, Full> {
    let sets = counts.sets as usize;
    let vertices = sets + counts.elements as usize;
    let previous = arena.alloc(vertices, NONE)?;
    let queue = arena.alloc(vertices, 0)?;
    let mut finder = Finder { incidence, sets: counts.sets, previous, queue, cycle };
    if let Some([set, element]) = finder.offer_on_a_cycle() {
        // The way round avoids that offer, and the vertices of groups and limits.
        let is_allowed = |from, to| (to as usize) < vertices && [from, to] != [set, element];
        return Ok(Shape::Holed(finder.write_path(set, element, is_allowed)));
    }
    match is_chordal(incidence, &mut CardinalitySearch::new(sets, sets, &mut arena.scope())?, meter) {
        Ok(true) => return Ok(Shape::Chordal),
        Ok(false) => {}
        Err(_) => return Ok(Shape::Unknown),
    }
    let mut test = EdgeTest {
        sides: arena.alloc(sets, OUTSIDE)?,
        border: arena.alloc(sets, 0)?,
        seen: arena.alloc(sets, NONE)?,
        has_antihole: false,
    };
    Ok(match meter.within(ALLOWANCE, |meter| test.search(&mut finder, meter)) {
        Ok(Some(len)) => Shape::Holed(len),
        _ if test.has_antihole => Shape::Holed(0),
        Ok(None) => Shape::WeaklyChordal,
        Err(_) => Shape::Unknown,
    })
}

/// Finds cycles of the incidence graph.
struct Finder<'a> {
    incidence: &'a Adjacency<'a>,
    sets: u32,
    previous: &'a mut [u32],
    queue: &'a mut [u32],
    cycle: &'a mut [u32],
}

impl<'a> Finder<'a> {
    /// The sets that a set conflicts with.
    fn rivals(&self, set: u32) -> &'a [u32] {
        let neighbours = self.incidence.of(set);
        &neighbours[..neighbours.partition_point(|&other| other < self.sets)]
    }

    /// A set and an element whose edge lies on a cycle. The conflicts are joined up first, so that none closes one.
    fn offer_on_a_cycle(&mut self) -> Option<[u32; 2]> {
        let leaders = number(self.queue);
        for vertex in 0..leaders.len() as u32 {
            for &set in self.incidence.of(vertex).iter().take_while(|&&set| set < self.sets) {
                let were_apart = unite(leaders, vertex, set);
                if !were_apart && vertex >= self.sets {
                    return Some([set, vertex]);
                }
            }
        }
        None
    }

    /// Writes a shortest path by `allowed` steps, which must exist, to `cycle`, and counts its vertices. It runs once.
    fn write_path(&mut self, start: u32, goal: u32, allowed: impl Fn(u32, u32) -> bool) -> usize {
        self.previous[start as usize] = start;
        self.queue[0] = start;
        let mut head = 0;
        let mut tail = 1;
        while self.previous[goal as usize] == NONE {
            let from = self.queue[head];
            head += 1;
            for &to in self.incidence.of(from) {
                if allowed(from, to) && self.previous[to as usize] == NONE {
                    self.previous[to as usize] = from;
                    self.queue[tail] = to;
                    tail += 1;
                }
            }
        }
        let back = core::iter::successors(Some(goal), |&at| (at != start).then(|| self.previous[at as usize]));
        let mut len = 0;
        for vertex in back {
            self.cycle[len] = vertex;
            len += 1;
        }
        self.cycle[..len].reverse();
        len
    }
}

/// Which ends of the conflict in hand a set conflicts with.
const OUTSIDE: u8 = 0;
const LEFT: u8 = 1;
const RIGHT: u8 = 2;
const BOTH: u8 = LEFT | RIGHT;

/// The test of Berry, Bordat and Heggernes. Remove the ends of an edge and their neighbours, and take the border of each
/// component that is left. A graph is weakly chordal exactly when no such border has a path of non-edges from a neighbour
/// of the left end alone to one of the right end alone. A single such non-edge closes a hole through the component.
struct EdgeTest<'a> {
    sides: &'a mut [u8],
    border: &'a mut [u32],
    /// For each set, the first set of the last component that reached it.
    seen: &'a mut [u32],
    /// Whether a longer path has turned up, which shows a hole in the complement.
    has_antihole: bool,
}

impl EdgeTest<'_> {
    /// The length of a hole among the conflicts.
    fn search(&mut self, finder: &mut Finder, meter: &mut Meter) -> Result<Option<usize>, Halt> {
        for left in 0..finder.sets {
            for &right in finder.rivals(left).iter().filter(|&&right| right > left) {
                if let Some(len) = self.search_edge(left, right, finder, meter)? {
                    return Ok(Some(len));
                }
            }
        }
        Ok(None)
    }

    fn search_edge(
        &mut self,
        left: u32,
        right: u32,
        finder: &mut Finder,
        meter: &mut Meter,
    ) -> Result<Option<usize>, Halt> {
        meter.tick(self.sides.len() / 8 + finder.rivals(left).len() + finder.rivals(right).len())?;
        self.sides.fill(OUTSIDE);
        self.seen.fill(NONE);
        for (end, side) in [(left, LEFT), (right, RIGHT)] {
            finder.rivals(end).iter().for_each(|&rival| self.sides[rival as usize] |= side);
        }
        // Only a component that borders a neighbour of the left end alone matters.
        for &near in finder.rivals(left) {
            if self.sides[near as usize] != LEFT {
                continue;
            }
            meter.tick(finder.rivals(near).len())?;
            for &first in finder.rivals(near) {
                if self.sides[first as usize] != OUTSIDE || self.seen[first as usize] != NONE {
                    continue;
                }
                let len = self.list_border(first, finder, meter)?;
                if let Some([start, goal]) = self.test_border(len, finder.incidence, meter)? {
                    let len = finder
                        .write_path(start, goal, |_, to| to == goal || self.sides.get(to as usize) == Some(&OUTSIDE));
                    finder.cycle[len..len + 2].copy_from_slice(&[right, left]);
                    return Ok(Some(len + 2));
                }
            }
        }
        Ok(None)
    }

    /// Lists the border of the component of `first`, and counts it.
    fn list_border(&mut self, first: u32, finder: &mut Finder, meter: &mut Meter) -> Result<usize, Halt> {
        self.seen[first as usize] = first;
        // The finder's queue serves as the stack of a depth-first search.
        finder.queue[0] = first;
        let mut pending = 1;
        let mut len = 0;
        while pending > 0 {
            pending -= 1;
            let rivals = finder.rivals(finder.queue[pending]);
            meter.tick(4 + rivals.len())?;
            for &set in rivals {
                if self.seen[set as usize] == first {
                    continue;
                }
                self.seen[set as usize] = first;
                if self.sides[set as usize] == OUTSIDE {
                    finder.queue[pending] = set;
                    pending += 1;
                } else {
                    self.border[len] = set;
                    len += 1;
                }
            }
        }
        Ok(len)
    }

    /// Searches the border's non-edges, breadth first, from its sets on the left. Returns a non-edge straight across.
    fn test_border(&mut self, len: usize, graph: &Adjacency, meter: &mut Meter) -> Result<Option<[u32; 2]>, Halt> {
        let side = |set: u32| self.sides[set as usize];
        let border = &mut self.border[..len];
        border.sort_unstable_by_key(|&set| (side(set), set));
        // The reached sets are kept at the front of the border, which is then the search's queue.
        let mut reached = border.partition_point(|&set| side(set) == LEFT);
        let mut head = 0;
        while head < reached {
            meter.tick(8 * (len - reached))?;
            let from = border[head];
            head += 1;
            let unreached = reached..len;
            for at in unreached {
                let to = border[at];
                if graph.joins(from, to) {
                    continue;
                }
                if side(to) == BOTH {
                    border.swap(reached, at);
                    reached += 1;
                } else if side(from) == LEFT {
                    return Ok(Some([from, to]));
                } else {
                    self.has_antihole = true;
                }
            }
        }
        Ok(None)
    }
}
