//! Covers the conflicts with cliques. One price on a clique bounds far better than a price on each edge.
//!
//! A chordal graph, such as one of overlapping intervals, gets all its maximal cliques. Any other is covered greedily.

use super::compile::Source;
use super::writer::{Fault, ONE, Writer, ZERO};
use crate::arena::Arena;
use crate::control::{Control, Halt};
use crate::lists::Lists;
use crate::tallies::Tallies;

/// Once cliques have taken this many literals, or this much work, for each conflict, the rest stay pairs.
const LITERALS_PER_CONFLICT: usize = 8;
const WORK_PER_CONFLICT: u64 = 2048;
/// Marks a neighbour whose edge already lies in a clique.
const COVERED: u32 = 1 << 31;

pub(super) struct Conflicts<'a> {
    /// For each variable: a neighbour, and the conflict that makes it one.
    neighbours: Lists<'a, [u32; 2]>,
    /// For each candidate, the number of members that it is adjacent to, and how many of those edges are uncovered.
    tallies: &'a mut [[u32; 2]],
    /// The members of the growing clique, and the candidates.
    members: &'a mut [u32],
    candidates: &'a mut [u32],
    /// Counts each variable's visited neighbours, and `seen` holds the step of the last.
    search: Tallies<'a>,
    seen: &'a mut [u32],
}

impl<'a> Conflicts<'a> {
    pub fn new(source: &Source, arena: &mut Arena<'a>, control: &mut Control) -> Result<Self, Halt> {
        let conflicts = if source.lean { &[] } else { source.problem.parts().conflicts };
        let count = if conflicts.is_empty() { 0 } else { source.slots.len() };
        let neighbours = Lists::gather(arena, count, |sink| {
            for (index, pair) in conflicts.iter().enumerate() {
                let [a, b] = pair.map(|set| source.slots[set.index()]);
                if a.max(b) < ZERO {
                    sink.put(a as usize, [b, index as u32]);
                    sink.put(b as usize, [a, index as u32]);
                }
            }
        })?;
        control.tick(4 * conflicts.len())?;
        let (members, candidates) = (arena.alloc(count, 0)?, arena.alloc(count, 0)?);
        let (search, seen) = (Tallies::new(count, count, arena)?, arena.alloc(count, 0)?);
        Ok(Self { neighbours, tallies: arena.alloc(count, [0; 2])?, members, candidates, search, seen })
    }

    pub fn write(&mut self, source: &Source, writer: &mut Writer, control: &mut Control) -> Result<(), Fault> {
        let conflicts = source.problem.parts().conflicts;
        for (index, pair) in conflicts.iter().enumerate() {
            let slots = pair.map(|set| source.slots[set.index()]);
            if source.lean || slots.contains(&ONE) {
                control.tick(4)?;
                slots.into_iter().try_for_each(|slot| writer.push(slot, true))?;
                writer.close_limit(2, 1, source.labels.conflicts + index as u32)?;
            }
        }
        if self.is_chordal(control)? {
            // A variable and its earlier neighbours are a maximal clique, unless the next variable extends it.
            let mut next = 0;
            for &var in self.search.order.iter().rev() {
                let earlier = &self.neighbours.get(var as usize)[..self.search.items[var as usize][1] as usize];
                control.tick(earlier.len() + 1)?;
                if let Some(&[_, conflict]) = earlier.first().filter(|_| next <= earlier.len()) {
                    writer.push(var, true)?;
                    earlier.iter().try_for_each(|&[other, _]| writer.push(other, true))?;
                    writer.close_limit(earlier.len() + 1, 1, source.labels.conflicts + conflict)?;
                }
                next = earlier.len();
            }
            return Ok(());
        }
        let most_literals = writer.literal_count() + LITERALS_PER_CONFLICT * conflicts.len();
        let most_work = control.work() + WORK_PER_CONFLICT * conflicts.len() as u64;
        for var in 0..self.members.len() {
            for at in 0..self.neighbours.get(var).len() {
                // Each edge is taken from its lower end. The mark on a covered one makes it negative.
                let [other, conflict] = self.neighbours.get(var)[at];
                if other as i32 > var as i32 {
                    control.tick(4)?;
                    self.members[..2].copy_from_slice(&[var as u32, other]);
                    let enlarge = writer.literal_count() < most_literals && control.work() < most_work;
                    let size = if enlarge { self.grow(var as u32, other, control)? } else { 2 };
                    self.members[..size].iter().try_for_each(|&member| writer.push(member, true))?;
                    writer.close_limit(size, 1, source.labels.conflicts + conflict)?;
                }
            }
        }
        Ok(())
    }

    /// Visits a variable with the most visited neighbours each time, and moves those to the front of its list. The graph
    /// is chordal exactly when they always form a clique (Tarjan and Yannakakis, 1984).
    fn is_chordal(&mut self, control: &mut Control) -> Result<bool, Halt> {
        let Self { neighbours, search, seen, .. } = self;
        while let Some(var) = search.visit() {
            let (list, step) = (neighbours.get_mut(var), search.visited);
            control.tick(4 * list.len() + 1)?;
            let (mut count, mut latest) = (0, 0);
            for at in 0..list.len() {
                // A conflict may be listed twice.
                let other = list[at][0] as usize;
                if core::mem::replace(&mut seen[other], step) != step && !search.raise(other) {
                    list.swap(at, count);
                    (count, latest) = (count + 1, latest.max(search.items[other][0]));
                }
            }
            // The latest of them has a clique of earlier neighbours, which must hold all the others.
            if count > 1 {
                let parent = search.order[latest as usize] as usize;
                let clique = &neighbours.get(parent)[..search.items[parent][1] as usize];
                control.tick(clique.len())?;
                if clique.iter().filter(|&&[other, _]| seen[other as usize] == step).count() + 1 < count {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Grows a clique from an edge, taking the candidate that covers the most new edges each time. Returns its size.
    #[inline(never)]
    fn grow(&mut self, first: u32, second: u32, control: &mut Control) -> Result<usize, Halt> {
        let (mut size, mut count, mut next) = (0, 0, Some(first));
        while let Some(member) = next {
            self.members[size] = member;
            let neighbours = self.neighbours.get(member as usize);
            control.tick(2 * neighbours.len())?;
            for &[other, _] in neighbours {
                let [adjacent, fresh] = &mut self.tallies[(other & !COVERED) as usize];
                let hit = u32::from(*adjacent == size as u32);
                if size == 0 && hit == 1 {
                    self.candidates[count] = other & !COVERED;
                    count += 1;
                }
                (*adjacent, *fresh) = (*adjacent + hit, *fresh + (hit & u32::from(other < COVERED)));
            }
            size += 1;
            for at in 0..core::mem::take(&mut count) {
                let candidate = self.candidates[at];
                if self.tallies[candidate as usize][0] == size as u32 {
                    self.candidates[count] = candidate;
                    count += 1;
                } else {
                    self.tallies[candidate as usize] = [0; 2];
                }
            }
            let mut best = None;
            for &other in &self.candidates[..count] {
                let beats = |best: u32| self.tallies[other as usize][1] > self.tallies[best as usize][1];
                best = if best.is_none_or(beats) { Some(other) } else { best };
            }
            next = if size == 1 { Some(second) } else { best };
        }
        let members = &self.members[..size];
        members.iter().for_each(|&member| self.tallies[member as usize][0] = COVERED);
        for &member in members {
            for [other, _] in self.neighbours.get_mut(member as usize) {
                *other |= self.tallies[(*other & !COVERED) as usize][0];
            }
        }
        members.iter().for_each(|&member| self.tallies[member as usize][0] = 0);
        Ok(size)
    }
}
