//! Writes each element as terms, in the first of three forms that can express it.
//!
//! - *Plain*: its offers are free and equal. One term over the sets.
//! - *Layered*: its offers are free. A term for each weight on offer, over the sets that offer at least that much, which
//!   earns the step down to the next weight. Elements that rank their sets alike share these terms.
//! - *Explicit*: a variable for each offer, which needs its set, and at most one of which is taken.

use super::compile::Source;
use super::writer::{Fault, ONE, Writer, ZERO};
use super::{HARD, Var};
use crate::arena::Arena;
use crate::control::{Control, Halt};
use crate::lists::Lists;
use crate::{ElementId, Offer, Problem};

/// Layers take space quadratic in the number of offers, so longer lists are written explicitly.
const MOST_LAYERS: usize = 256;
/// Keeps positions within 32 bits.
const MOST_LITERALS: usize = 1 << 30;

/// The most variables that the elements can add.
pub(super) fn most_vars(problem: &Problem) -> usize {
    let offers = problem.counts().offers as usize;
    let counted = offers > 0 && problem.parts().element_needs.iter().any(|&needs| needs > 1);
    offers + if counted { problem.element_count() } else { 0 }
}

/// A set's slot, and one of its offers.
type Entry = [u32; 2];

pub(super) struct Offers<'a> {
    /// For each element, the offers of the sets that may be chosen, by rising set.
    by_element: Lists<'a, Entry>,
    required: &'a [bool],
    budget: u64,
}

impl<'a> Offers<'a> {
    pub fn new(source: &Source, budget: u64, arena: &mut Arena<'a>, control: &mut Control) -> Result<Self, Halt> {
        let (problem, parts) = (source.problem, source.problem.parts());
        let by_element = Lists::gather(arena, problem.element_count(), |sink| {
            for (set, &slot) in source.slots.iter().enumerate().filter(|&(_, &slot)| slot != ZERO) {
                for offer in crate::problem::span(parts.offer_starts, set) {
                    sink.put(
                        parts.offer_elements[offer].index(),
                        [if slot == ONE { !(set as u32) } else { slot }, offer as u32],
                    );
                }
            }
        })?;
        control.tick(2 * parts.offer_elements.len())?;
        let required = arena.alloc(problem.element_count(), false)?;
        for element in parts.required_elements {
            required[element.index()] = true;
        }
        Ok(Self { by_element, required, budget })
    }

    /// Writes every element. `count` is the number of variables in use.
    pub fn write(
        &mut self,
        source: &Source,
        writer: &mut Writer,
        count: &mut usize,
        control: &mut Control,
    ) -> Result<(), Fault> {
        let problem = source.problem;
        for index in 0..problem.element_count() {
            let entries = self.by_element.get_mut(index);
            control.tick(entries.len() + 1)?;
            let mut element = Element { source, writer, index: index as u32, required: self.required[index] };
            let needs = problem.needs(ElementId(index as u32));
            let (mut weight, mut free, mut equal) = (None, true, true);
            for entry in entries.iter() {
                let offer = problem.offer(entry[1]);
                (free, equal) = (free && offer.cost == 0, equal && *weight.get_or_insert(offer.weight) == offer.weight);
            }
            if free && equal {
                element.plain(entries, needs, weight.unwrap_or(0))?;
            } else if free && needs == 1 && !source.lean && entries.len() <= MOST_LAYERS {
                if element.writer.literal_count() > MOST_LITERALS {
                    return Err(Halt::Full.into());
                }
                control.tick(entries.len() * entries.len())?;
                element.layered(entries)?;
            } else {
                element.explicit(entries, needs, self.budget, count)?;
            }
        }
        Ok(())
    }
}

/// A required set is listed by the complement of its index, so that two of them differ.
fn slot(entry: &Entry) -> u32 {
    if (entry[0] as i32) < 0 { ONE } else { entry[0] }
}

struct Element<'s, 'w, 'a> {
    source: &'s Source<'s>,
    writer: &'s mut Writer<'w, 'a>,
    index: u32,
    required: bool,
}

impl Element<'_, '_, '_> {
    /// Pushes the sets of entries in which equal sets are adjacent.
    fn push_sets(&mut self, entries: &[Entry]) -> Result<(), Fault> {
        for (at, entry) in entries.iter().enumerate() {
            if at == 0 || entries[at - 1][0] != entry[0] {
                self.writer.push(slot(entry), false)?;
            }
        }
        Ok(())
    }

    fn plain(&mut self, entries: &[Entry], needs: u32, mut weight: u64) -> Result<(), Fault> {
        if self.required {
            *self.writer.offset += core::mem::replace(&mut weight, HARD);
        } else if weight == 0 {
            return Ok(());
        }
        self.push_sets(entries)?;
        self.writer.close(needs, weight, self.source.labels.elements + self.index)
    }

    fn layered(&mut self, entries: &mut [Entry]) -> Result<(), Fault> {
        let problem = self.source.problem;
        let weight = |entry: &Entry| problem.offer(entry[1]).weight;
        self.plain(entries, 1, 0)?;
        // From the lightest layer up: each drops the lightest offers that remain, and the rest stay ordered by set.
        let (mut count, mut below) = (entries.len(), 0);
        while count > 0 {
            let (mut level, mut label) = (u64::MAX, 0);
            for entry in &entries[..count] {
                if weight(entry) < level {
                    (level, label) = (weight(entry), self.source.labels.offer_terms + entry[1]);
                }
            }
            if level > below {
                self.push_sets(&entries[..count])?;
                self.writer.close(1, level - below, label)?;
            }
            below = level;
            for at in 0..core::mem::take(&mut count) {
                entries[count] = entries[at];
                count += usize::from(weight(&entries[at]) > level);
            }
        }
        Ok(())
    }

    fn explicit(&mut self, entries: &[Entry], needs: u32, budget: u64, count: &mut usize) -> Result<(), Fault> {
        let (labels, first) = (self.source.labels, *count as u32);
        let sets = entries.chunk_by(|a, b| a[0] == b[0]).count();
        for entry in entries {
            let Offer { index, weight, cost, .. } = self.source.problem.offer(entry[1]);
            let set_cost = self.writer.vars.get(slot(entry) as usize).map_or(0, |set| set.cost);
            if set_cost + cost <= budget && (weight > 0 || self.required) && sets >= needs as usize {
                self.writer.vars[*count] = Var { cost, weight, label: labels.offers + index, uses_end: 0 };
                self.writer.push(slot(entry), false)?;
                self.writer.push(*count as u32, true)?;
                self.writer.close(1, HARD, labels.offer_terms + index)?;
                *count += 1;
            }
        }
        if self.required {
            (first..*count as u32).try_for_each(|offer| self.writer.push(offer, false))?;
            self.writer.close(1, HARD, labels.served + self.index)?;
        }
        if needs > 1 && *count as u32 > first {
            self.push_sets(entries)?;
            if !self.required {
                // Going unserved excludes the offers, and meets the whole need by itself.
                self.writer.vars[*count] = Var { label: labels.unserved + self.index, ..Var::default() };
                (0..needs).try_for_each(|_| self.writer.push(*count as u32, false))?;
                *count += 1;
            }
            self.writer.close(needs, HARD, labels.needs + self.index)?;
        }
        (first..*count as u32).try_for_each(|var| self.writer.push(var, true))?;
        self.writer.close_limit(*count - first as usize, 1, labels.elements + self.index)
    }
}
