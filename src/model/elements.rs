//! Writes each element as rows, in the first of four forms that can express it.
//!
//! - *Saturating*: it has returns, or an offer that may miss. One row over the sets, with their supplies as coefficients.
//! - *Plain*: its offers are free and equal. One row over the sets.
//! - *Layered*: its offers are free, and one is enough. A row for each weight on offer, over the sets that offer at least
//!   that much, which earns the step down to the next weight. Elements that rank their sets alike share these rows.
//! - *Explicit*: a variable for each offer, which needs its set, and at most one of which is taken.

use super::labels::Label;
use super::matrix::{HARD, Var, VarId};
use super::saturation::{Detection, Saturation, SaturationCapacity};
use super::source::Source;
use super::writer::{Fault, Slot, Writer};
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, ElementId, Id, SetId, ids};
use crate::base::lists::{Lists, Stack, retain, span};
use crate::base::meter::{Halt, Meter};
use crate::base::optional::IfSaturation;
use crate::base::tuning::MOST_LAYERS;
use crate::problem::{CERTAIN_HAZARD, Offer, Problem, Tier};

/// About the work of turning a probability into a hazard.
const HAZARD_WORK: usize = 64;

/// Whether some element may need more than any one of its sets gives.
fn has_counts(problem: &Problem) -> bool {
    problem.parts().element_needs.iter().any(|&needs| needs > 1) || !problem.parts().offer_amounts.is_empty()
}

/// The most elements that get a variable for going unserved. Each has two offers or more.
fn most_unserved(problem: &Problem) -> usize {
    if has_counts(problem) { problem.element_count().min(problem.counts().offers as usize / 2) } else { 0 }
}

/// The most variables that the elements can add.
pub(super) fn most_vars(problem: &Problem) -> usize {
    problem.counts().offers as usize + most_unserved(problem)
}

/// The most terms with coefficients that they can write.
pub(super) fn most_terms(problem: &Problem) -> usize {
    let counts = problem.counts();
    let weighted = counts.amounts > 0 || (counts.offers > 0 && has_counts(problem)) || problem.has_probabilities();
    if weighted { counts.incidences as usize + most_unserved(problem) } else { 0 }
}

/// The most that their saturating rows can hold.
pub(super) fn most_saturations(problem: &Problem) -> SaturationCapacity {
    SaturationCapacity {
        tiers: problem.parts().saturation().return_units.len(),
        detections: if problem.has_probabilities() { problem.element_count() } else { 0 },
    }
}

#[derive(Clone, Copy)]
#[repr(C)]
struct Entry {
    set: SetId,
    offer: u32,
}

impl Default for Entry {
    fn default() -> Self {
        Self { set: SetId(0), offer: 0 }
    }
}

pub(super) struct Offers<'a> {
    /// For each element, the offers of the sets that may be chosen, by rising set.
    by_element: Lists<'a, ElementId, Entry>,
    required: &'a By<ElementId, bool>,
    saturating: IfSaturation<Saturating<'a>>,
}

struct Saturating<'a> {
    elements: &'a By<ElementId, bool>,
    /// Scratch for one element's returns.
    tiers: Stack<'a, Tier>,
}

impl<'a> Offers<'a> {
    pub fn new(source: &Source, arena: &mut Arena<'a>, meter: &mut Meter) -> Result<Self, Halt> {
        let problem = source.problem;
        let parts = problem.parts();
        let by_element = Lists::gather(arena, problem.element_count(), |sink| {
            for set in problem.sets().filter(|&set| source.slots[set] != Slot::ZERO) {
                for offer in span(parts.offer_starts, set.index()) {
                    sink.put(parts.offer_elements[offer], Entry { set, offer: offer as u32 });
                }
            }
        })?;
        meter.tick(2 * parts.offer_elements.len())?;
        let required = arena.table(problem.element_count(), false)?;
        parts.required_elements.iter().for_each(|&element| required[element] = true);
        let saturating = IfSaturation::make_if(problem.counts().may_saturate(), || {
            let most_tiers = required.ids().map(|element| problem.returns(element).len()).max().unwrap_or(0);
            Ok::<_, Full>(Saturating {
                elements: problem.saturating_elements(arena)?,
                tiers: Stack::new(most_tiers, arena)?,
            })
        })?;
        Ok(Self { by_element, required, saturating })
    }

    pub fn write(&mut self, source: &Source, writer: &mut Writer, meter: &mut Meter) -> Result<(), Fault> {
        let problem = source.problem;
        for id in self.required.ids() {
            let entries = self.by_element.get_mut(id);
            meter.tick(entries.len() + 1)?;
            let element = Element { source, id, required: self.required[id], needs: problem.needs(id).into() };
            if let Some(saturating) = self.saturating.get_mut()
                && saturating.elements[id]
            {
                meter.tick(
                    problem.returns(id).len() + if problem.has_returns(id) { 0 } else { HAZARD_WORK * entries.len() },
                )?;
                element.write_saturating(entries, &mut saturating.tiers, writer)?;
                continue;
            }
            match element.form(entries) {
                Form::Plain { weight } => element.write_plain(entries, weight as i64, writer)?,
                Form::Layered { most_layers } => {
                    meter.tick(most_layers * most_layers)?;
                    element.write_layered(entries, writer)?;
                }
                Form::Explicit { one_is_enough } => element.write_explicit(entries, one_is_enough, writer)?,
            }
        }
        Ok(())
    }
}

/// The forms of an element that does not saturate.
enum Form {
    Plain {
        weight: u64,
    },
    Layered {
        most_layers: usize,
    },
    Explicit {
        /// Whether each offer meets the element's needs by itself.
        one_is_enough: bool,
    },
}

struct Element<'s> {
    source: &'s Source<'s>,
    id: ElementId,
    required: bool,
    needs: u64,
}

impl Element<'_> {
    fn label(&self, first: Label) -> Label {
        first.plus(self.id.index())
    }

    fn offer(&self, entry: &Entry) -> Offer {
        self.source.problem.offer(entry.offer)
    }

    fn form(&self, entries: &[Entry]) -> Form {
        let offers = entries.iter().map(|entry| self.offer(entry));
        let weight = offers.clone().next().map_or(0, |offer| offer.weight);
        // This count is 0 unless offers have weights or costs of their own.
        if self.source.problem.counts().offers == 0 {
            return Form::Plain { weight };
        }
        let mut all_free = true;
        let mut all_equal = true;
        let mut one_is_enough = true;
        let mut most_layers = 0;
        for offer in offers {
            all_free &= offer.cost == 0;
            all_equal &= offer.weight == weight;
            one_is_enough &= u64::from(offer.amount) >= self.needs;
            most_layers += usize::from(offer.weight > 0);
        }
        if all_free && all_equal {
            Form::Plain { weight }
        } else if all_free && one_is_enough && !self.source.lean && most_layers <= MOST_LAYERS {
            Form::Layered { most_layers }
        } else {
            Form::Explicit { one_is_enough }
        }
    }

    /// The distinct sets of entries in which equal sets are adjacent, each with its greatest amount.
    fn sets(&self, entries: &[Entry]) -> impl Iterator<Item = (Slot, u64)> {
        let amount = |entry: &Entry| {
            self.source.problem.parts().offer_amounts.get(entry.offer as usize).map_or(1, |&amount| amount)
        };
        let runs = entries.chunk_by(|first, second| first.set == second.set);
        runs.map(move |run| (self.source.slots[run[0].set], run.iter().map(amount).max().unwrap_or(0).into()))
    }

    fn write_saturating(&self, entries: &[Entry], tiers: &mut Stack<Tier>, writer: &mut Writer) -> Result<(), Fault> {
        let Source { problem, labels, slots, .. } = self.source;
        let runs = entries.chunk_by(|first, second| first.set == second.set);
        if self.required {
            runs.clone().try_for_each(|run| writer.push_plain(slots[run[0].set]))?;
            writer.close(1, HARD, self.label(labels.served))?;
        }
        let is_unit = problem.has_returns(self.id) && problem.parts().offer_amounts.is_empty();
        for run in runs {
            let slot = slots[run[0].set];
            if is_unit {
                writer.push_plain(slot)?;
            } else {
                writer.push_term(
                    slot,
                    false,
                    run.iter().map(|entry| problem.supply(&self.offer(entry))).fold(0, u64::max),
                );
            }
        }
        let label = self.label(labels.elements);
        if !problem.has_returns(self.id) {
            let detection = Detection::new(problem.element_weight(self.id));
            return writer.close_saturating(Saturation::Detection(detection), CERTAIN_HAZARD, label);
        }
        tiers.clear();
        for tier in problem.tiers(self.id).filter(|tier| tier.units > 0 && tier.weight > 0) {
            match tiers.last_mut() {
                Some(last) if last.weight == tier.weight => last.units += tier.units,
                _ => tiers.push(tier),
            }
        }
        writer.close_saturating(Saturation::Returns(tiers), tiers.iter().map(|tier| tier.units).sum(), label)
    }

    fn write_plain(&self, entries: &[Entry], weight: i64, writer: &mut Writer) -> Result<(), Fault> {
        if self.required {
            writer.draft.offset += weight;
        } else if weight == 0 {
            return Ok(());
        }
        if self.source.problem.parts().offer_amounts.is_empty() {
            self.sets(entries).try_for_each(|(slot, _)| writer.push_plain(slot))?;
        } else {
            self.sets(entries).for_each(|(slot, amount)| writer.push_term(slot, false, amount));
        }
        writer.close(self.needs, if self.required { HARD } else { weight }, self.label(self.source.labels.elements))
    }

    fn write_layered(&self, mut entries: &mut [Entry], writer: &mut Writer) -> Result<(), Fault> {
        // This writes the hard row of a required element, and nothing for any other.
        self.write_plain(entries, 0, writer)?;
        // From the lightest layer up: each drops the lightest offers that remain, and the rest stay ordered by set.
        let mut below = 0;
        while let Some(lightest) = entries.iter().map(|entry| self.offer(entry)).min_by_key(|offer| offer.weight) {
            if lightest.weight > below {
                self.sets(entries).try_for_each(|(slot, _)| writer.push_plain(slot))?;
                let label = self.source.labels.offer_rows.plus(lightest.index as usize);
                writer.close(1, (lightest.weight - below) as i64, label)?;
            }
            below = lightest.weight;
            let heavier = retain(entries, |entry| self.offer(&entry).weight > below);
            entries = &mut entries[..heavier];
        }
        Ok(())
    }

    fn write_explicit(&self, entries: &[Entry], one_is_enough: bool, writer: &mut Writer) -> Result<(), Fault> {
        let labels = self.source.labels;
        let first_own = writer.draft.vars.len();
        let own_vars = |writer: &Writer| ids::<VarId>(writer.draft.vars.len()).skip(first_own).map(Slot::of);

        // An offer can be taken only if its set is chosen.
        let is_coverable = self.sets(entries).map(|(_, amount)| amount).sum::<u64>() >= self.needs;
        for entry in entries.iter().filter(|_| is_coverable) {
            let Offer { index, weight, cost, .. } = self.offer(entry);
            let set = self.source.slots[entry.set];
            let set_cost = set.var().map_or(0, |set| writer.draft.vars[set.index()].cost);
            if set_cost + cost <= writer.draft.budget && (weight > 0 || self.required) {
                let offer = writer.draft.add(Var::new(cost, weight as i64, labels.offers.plus(index as usize)));
                writer.push_plain(set)?;
                writer.push_negated(offer)?;
                writer.close(1, HARD, labels.offer_rows.plus(index as usize))?;
            }
        }
        // A required element takes an offer.
        if self.required {
            own_vars(writer).try_for_each(|offer| writer.push_plain(offer))?;
            writer.close(1, HARD, self.label(labels.served))?;
        }
        // An element that takes an offer gets all that it needs from the chosen sets.
        if !one_is_enough && writer.draft.vars.len() > first_own {
            self.sets(entries).for_each(|(slot, amount)| writer.push_term(slot, false, amount));
            if !self.required {
                // Going unserved excludes the offers, and meets the whole need by itself.
                let unserved = writer.draft.add(Var::new(0, 0, self.label(labels.unserved)));
                writer.push_term(unserved, false, self.needs);
            }
            writer.close(self.needs, HARD, self.label(labels.needs))?;
        }
        // It takes at most one offer.
        own_vars(writer).try_for_each(|var| writer.push_negated(var))?;
        writer.close_at_most(writer.draft.vars.len() - first_own, 1, self.label(labels.elements))
    }
}
