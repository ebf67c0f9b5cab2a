//! Covers the conflicts with cliques. One multiplier on a clique bounds far better than one on each edge.
//!
//! A chordal graph, such as one of overlapping intervals, gets all its maximal cliques. Any other is covered greedily.

use super::labels::{Label, Labels};
use super::matrix::VarId;
use super::source::Source;
use super::writer::{Fault, Slot, Writer};
use crate::base::arena::Arena;
use crate::base::ids::{By, Id, NONE, SetId};
use crate::base::lists::{Lists, Stack};
use crate::base::meter::{Halt, Meter};
use crate::base::tuning::{CLIQUE_LITERALS_PER_CONFLICT, CLIQUE_WORK_PER_CONFLICT};
use crate::graph::adjacency::Adjacency;
use crate::graph::cardinality::CardinalitySearch;
use crate::graph::chordal::is_chordal;
use crate::graph::edges::Edges;
use crate::problem::{ConflictIndex, Counts, Problem};

/// Marks a neighbour whose edge already lies in a clique.
const COVERED: u32 = 1 << 31;

/// The conflicts among the first so many variables, which are the sets'.
struct ConflictGraph<'s> {
    source: &'s Source<'s>,
    set_vars: usize,
}

/// The index whose cliques are to be written, if there is one.
fn prepared<'s>(source: &Source<'s>) -> Option<&'s ConflictIndex<'s>> {
    source.problem.conflict_index().filter(|_| !source.lean)
}

/// Cliques that cover all of a problem's conflicts, as a [`ConflictIndex`] lists them. It leaves scratch in the arena too.
pub(crate) fn cover_conflicts<'a>(
    problem: &Problem,
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<&'a [u32], Halt> {
    let labels = &Labels::new(&problem.counts());
    let slots = arena.table(problem.set_count(), Slot::ZERO)?;
    problem.sets().for_each(|set| slots[set] = Slot::of(VarId::new(set.index())));
    let mut graph = Conflicts::new(&Source { problem, labels, slots, lean: false }, slots.len(), arena, meter)?;
    let mut members = arena.piles::<u32, u32>();
    graph.cover(problem.parts().conflicts.len(), meter, |clique| {
        clique.iter().chain(&[NONE]).try_for_each(|&member| members.push(member)).map_err(Halt::from)
    })?;
    Ok(members.finish().0)
}

/// The most of an arena that [`cover_conflicts`] takes. Each conflict has two places in the adjacency lists, its share of the
/// cliques that are grown, and perhaps a clique of its own.
pub(crate) const fn cover_bytes(counts: &Counts) -> u64 {
    128 + 48 * counts.sets as u64 + 4 * (2 + CLIQUE_LITERALS_PER_CONFLICT as u64 + 3) * counts.conflicts as u64
}

impl ConflictGraph<'_> {
    /// The conflicts that are still to be covered.
    fn conflicts(&self) -> &[[SetId; 2]] {
        if self.source.lean || prepared(self.source).is_some() { &[] } else { self.source.problem.parts().conflicts }
    }

    /// Each conflict between two variables, with its label.
    fn edges(&self) -> impl Iterator<Item = ([VarId; 2], Label)> {
        let Source { labels, slots, .. } = self.source;
        let conflicts = self.conflicts().iter().enumerate();
        conflicts
            .filter_map(|(index, &[a, b])| Some(([slots[a].var()?, slots[b].var()?], labels.conflicts.plus(index))))
    }
}

impl Edges for ConflictGraph<'_> {
    fn vertices(&self) -> usize {
        if self.edge_count() == 0 { 0 } else { self.set_vars }
    }

    fn edge_count(&self) -> usize {
        self.conflicts().len()
    }

    #[inline]
    fn each_edge(&self, mut visit: impl FnMut(u32, u32)) {
        self.edges().for_each(|([a, b], _)| visit(a.index() as u32, b.index() as u32));
    }
}

/// How a candidate is joined to the growing clique.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Tally {
    /// The members that it is adjacent to, and how many of those edges are uncovered.
    adjacent: u32,
    uncovered: u32,
}

pub(super) struct Conflicts<'a> {
    neighbours: Lists<'a, u32, u32>,
    /// The search that showed the graph to be chordal, if it is.
    chordal: Option<CardinalitySearch<'a>>,
    tallies: &'a mut By<u32, Tally>,
    members: Stack<'a, u32>,
    candidates: Stack<'a, u32>,
}

impl<'a> Conflicts<'a> {
    /// `sets` is the number of the sets' variables.
    pub fn new(source: &Source, sets: usize, arena: &mut Arena<'a>, meter: &mut Meter) -> Result<Self, Halt> {
        let graph = ConflictGraph { source, set_vars: sets };
        let count = graph.vertices();
        let adjacency = Adjacency::new(&graph, arena)?;
        meter.tick(6 * graph.edge_count())?;
        let mut search = CardinalitySearch::new(count, count, arena)?;
        Ok(Self {
            chordal: is_chordal(&adjacency, &mut search, meter)?.then_some(search),
            neighbours: adjacency.into_lists(),
            tallies: arena.table(count, Tally::default())?,
            members: Stack::new(count, arena)?,
            candidates: Stack::new(count, arena)?,
        })
    }

    pub fn write(&mut self, source: &Source, writer: &mut Writer, meter: &mut Meter) -> Result<(), Fault> {
        let conflicts = source.problem.parts().conflicts;
        let prepared = prepared(source);
        // The graph has no required sets, so their conflicts are written as pairs. A prepared clique does hold them, but
        // could not name the conflict that two of them break.
        let needs_own_row =
            |slots: [Slot; 2]| if prepared.is_some() { slots == [Slot::ONE; 2] } else { slots.contains(&Slot::ONE) };
        for (index, pair) in conflicts.iter().enumerate() {
            let slots = pair.map(|set| source.slots[set]);
            if source.lean || needs_own_row(slots) {
                meter.tick(4)?;
                slots.into_iter().try_for_each(|slot| writer.push_negated(slot))?;
                writer.close_at_most(2, 1, source.labels.conflicts.plus(index))?;
            }
        }
        for (index, clique) in prepared.into_iter().flat_map(ConflictIndex::cliques).enumerate() {
            meter.tick(2 * clique.len())?;
            clique.iter().try_for_each(|&set| writer.push_negated(source.slots[SetId(set)]))?;
            writer.close_at_most(clique.len(), 1, source.labels.conflicts.plus(index))?;
        }
        // Each clique covers an edge that none before it does, so there is a conflict's label for each.
        let graph = ConflictGraph { source, set_vars: self.neighbours.len() };
        let mut labels = graph.edges().map(|(_, label)| label);
        self.cover(conflicts.len(), meter, |members| {
            members.iter().try_for_each(|&member| writer.push_negated(Slot::of(VarId::new(member.index()))))?;
            writer.close_at_most(members.len(), 1, labels.next().unwrap_or(source.labels.conflicts))
        })
    }

    /// Visits cliques that cover the graph, which was made of so many conflicts.
    #[inline(always)]
    fn cover<E: From<Halt>>(
        &mut self,
        conflicts: usize,
        meter: &mut Meter,
        mut visit: impl FnMut(&[u32]) -> Result<(), E>,
    ) -> Result<(), E> {
        if let Some(search) = &self.chordal {
            // A vertex and its earlier neighbours are a clique. It is maximal unless the next vertex has more of those.
            let mut next_tally = 0;
            for &vertex in search.order().iter().rev() {
                meter.tick(self.neighbours.get(vertex).len() + 1)?;
                if search.tally(vertex) >= next_tally.max(1) {
                    self.members.clear();
                    self.members.push(vertex);
                    let earlier =
                        self.neighbours.get(vertex).iter().filter(|&&other| search.turn(other) < search.turn(vertex));
                    earlier.for_each(|&other| self.members.push(other));
                    visit(&self.members)?;
                }
                next_tally = search.tally(vertex);
            }
            return Ok(());
        }
        let mut literals_left = CLIQUE_LITERALS_PER_CONFLICT * conflicts;
        let most_work = meter.work() + CLIQUE_WORK_PER_CONFLICT * conflicts as u64;
        for vertex in self.tallies.ids() {
            for at in self.neighbours.range(vertex) {
                let other = self.neighbours.items[at];
                // Each edge is taken from its lower end.
                if other < vertex || other >= COVERED {
                    continue;
                }
                meter.tick(4)?;
                if literals_left > 0 && meter.work() < most_work {
                    self.grow_clique(vertex, other, meter)?;
                    literals_left = literals_left.saturating_sub(self.members.len());
                    visit(&self.members)?;
                } else {
                    visit(&[vertex, other])?;
                }
            }
        }
        Ok(())
    }

    /// Grows a maximal clique in `members` from an edge, taking the candidate that covers the most new edges each time.
    /// Marks its edges as covered.
    fn grow_clique(&mut self, first: u32, second: u32, meter: &mut Meter) -> Result<(), Halt> {
        let Self { neighbours, tallies, members, candidates, .. } = self;
        members.clear();
        neighbours.get(first).iter().for_each(|&other| candidates.push(other & !COVERED));
        let mut next = Some(first);
        while let Some(member) = next {
            let earlier_members = members.len() as u32;
            members.push(member);
            meter.tick(2 * neighbours.get(member).len())?;
            for &other in neighbours.get(member) {
                let tally = &mut tallies[other & !COVERED];
                let is_candidate = u32::from(tally.adjacent == earlier_members);
                tally.adjacent += is_candidate;
                tally.uncovered += is_candidate & u32::from(other < COVERED);
            }
            // A candidate that the new member is not adjacent to drops out, and its tally is cleared for the next clique.
            candidates.retain(|candidate| {
                let stays = tallies[candidate].adjacent > earlier_members;
                tallies[candidate] = if stays { tallies[candidate] } else { Tally::default() };
                stays
            });
            let best = candidates.iter().rev().copied().max_by_key(|&candidate| tallies[candidate].uncovered);
            next = if earlier_members == 0 { Some(second) } else { best };
        }
        debug_assert!(candidates.is_empty());
        // Every tally is 0 again, so the members' tallies can hold the mark that the edges between them get.
        members.iter().for_each(|&member| tallies[member].adjacent = COVERED);
        for &member in members.iter() {
            neighbours.get_mut(member).iter_mut().for_each(|other| *other |= tallies[*other & !COVERED].adjacent);
        }
        members.iter().for_each(|&member| tallies[member].adjacent = 0);
        Ok(())
    }
}
