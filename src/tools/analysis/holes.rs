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
    let (sets, vertices) = (counts.sets, counts.sets + counts.elements);
    let (previous, queue) = (arena.alloc(vertices as usize, NONE)?, arena.alloc(vertices as usize, 0)?);
    let mut finder = Finder { incidence, sets, previous, queue, cycle };
    if let Some([set, element]) = finder.closing_offer() {
        let len = finder.path(set, element, |from, to| to < vertices && [from, to] != [set, element]);
        return Ok(Shape::Holed(len));
    }
    match is_chordal(incidence, &mut CardinalitySearch::new(sets as usize, sets as usize, &mut arena.scope())?, meter) {
        Ok(true) => return Ok(Shape::Chordal),
        Ok(false) => {}
        Err(_) => return Ok(Shape::Unknown),
    }
    let (sides, border) = (arena.alloc(sets as usize, OUTSIDE)?, arena.alloc(sets as usize, 0)?);
    let (seen, mut antihole) = (arena.alloc(sets as usize, NONE)?, false);
    let mut edges = Sides { sides, border, seen, antihole: &mut antihole };
    Ok(match meter.within(ALLOWANCE, |meter| edges.search(&mut finder, meter)) {
        Ok(Some(len)) => Shape::Holed(len),
        _ if antihole => Shape::Holed(0),
        Ok(None) => Shape::WeaklyChordal,
        Err(_) => Shape::Unknown,
    })
}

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
    fn closing_offer(&mut self) -> Option<[u32; 2]> {
        let leaders = number(self.queue);
        for vertex in 0..leaders.len() as u32 {
            for &set in self.incidence.of(vertex).iter().take_while(|&&set| set < self.sets) {
                if !unite(leaders, vertex, set) && vertex >= self.sets {
                    return Some([set, vertex]);
                }
            }
        }
        None
    }

    /// Writes a shortest path by `allowed` steps, which must exist, to `cycle`, and counts its vertices. It runs once.
    fn path(&mut self, start: u32, goal: u32, allowed: impl Fn(u32, u32) -> bool) -> usize {
        (self.previous[start as usize], self.queue[0]) = (start, start);
        let (mut head, mut tail) = (0, 1);
        while self.previous[goal as usize] == NONE {
            let from = self.queue[head];
            head += 1;
            for &to in self.incidence.of(from) {
                if allowed(from, to) && self.previous[to as usize] == NONE {
                    (self.previous[to as usize], self.queue[tail]) = (from, to);
                    tail += 1;
                }
            }
        }
        let back = core::iter::successors(Some(goal), |&at| (at != start).then(|| self.previous[at as usize]));
        let len = self.cycle.iter_mut().zip(back).map(|(slot, vertex)| *slot = vertex).count();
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
struct Sides<'a> {
    sides: &'a mut [u8],
    border: &'a mut [u32],
    /// For each set, the first set of the last component that reached it.
    seen: &'a mut [u32],
    /// Whether a longer path has turned up.
    antihole: &'a mut bool,
}

impl Sides<'_> {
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
                    let len =
                        finder.path(start, goal, |_, to| to == goal || self.sides.get(to as usize) == Some(&OUTSIDE));
                    finder.cycle[len..len + 2].copy_from_slice(&[right, left]);
                    return Ok(Some(len + 2));
                }
            }
        }
        Ok(None)
    }

    /// Lists the border of the component of `first`, and counts it.
    fn list_border(&mut self, first: u32, finder: &mut Finder, meter: &mut Meter) -> Result<usize, Halt> {
        (self.seen[first as usize], finder.queue[0]) = (first, first);
        let (mut pending, mut len) = (1, 0);
        while pending > 0 {
            pending -= 1;
            let rivals = finder.rivals(finder.queue[pending]);
            meter.tick(4 + rivals.len())?;
            for &set in rivals {
                if core::mem::replace(&mut self.seen[set as usize], first) == first {
                    continue;
                }
                let outside = self.sides[set as usize] == OUTSIDE;
                let (list, count) =
                    if outside { (&mut *finder.queue, &mut pending) } else { (&mut *self.border, &mut len) };
                list[*count] = set;
                *count += 1;
            }
        }
        Ok(len)
    }

    /// Searches the border's non-edges, breadth first, from its sets on the left. Returns a non-edge straight across.
    fn test_border(&mut self, len: usize, graph: &Adjacency, meter: &mut Meter) -> Result<Option<[u32; 2]>, Halt> {
        let (border, side) = (&mut self.border[..len], |set: u32| self.sides[set as usize]);
        border.sort_unstable_by_key(|&set| (side(set), set));
        let (mut head, mut reached) = (0, border.partition_point(|&set| side(set) == LEFT));
        while head < reached {
            meter.tick(8 * (len - reached))?;
            let (from, unreached) = (border[head], reached..len);
            head += 1;
            for at in unreached {
                match (graph.joins(from, border[at]), side(from), side(border[at])) {
                    (true, ..) => {}
                    (false, _, BOTH) => {
                        border.swap(reached, at);
                        reached += 1;
                    }
                    (false, LEFT, _) => return Ok(Some([from, border[at]])),
                    (false, ..) => *self.antihole = true,
                }
            }
        }
        Ok(None)
    }
}
