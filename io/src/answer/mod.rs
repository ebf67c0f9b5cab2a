//! What the commands found, in the user's units, for the writers to present.

mod service;

use std::cmp::Reverse;

use anyhow::{Result, anyhow};
use maxcover::score::{self, Error};
use maxcover::{ElementId, Rule, SetId, Statistics, Status, UNSERVED};
use serde::Serialize;
pub use service::{Service, services};

use crate::model::Model;
use crate::number::{Decimal, RoundingMode};
use crate::scaled::{Scale, Scaled};
use crate::words::quoted;
use crate::workspace::Block;

/// A scored selection.
#[derive(Default)]
pub struct Selection {
    pub chosen: Vec<Chosen>,
    /// For each element, the set that serves it and the position of the offer among that set's.
    pub served: Vec<Option<(usize, usize)>>,
    pub value: Decimal,
    /// From the costs as given, whatever digits the solver had to drop.
    pub cost: Decimal,
    pub uncovered: Vec<usize>,
    pub uncoverable: Vec<usize>,
    pub broken: Option<Rule>,
    /// The existing sets alone, if there are any.
    pub before: Option<Box<Selection>>,
}

/// Which offer each element takes, as the library numbers them.
#[derive(Clone, Copy)]
pub enum Assignment<'a> {
    /// The best that the budget allows, and of equal ones the nearest.
    Best,
    /// The solver's, or an equal one that is nearer.
    Found(&'a [u32]),
    /// Exactly these.
    Stated(&'a [u32]),
}

/// What became of an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Fate {
    /// The existing sets cover it.
    CoveredBefore,
    Covered,
    Uncovered,
    Uncoverable,
}

pub struct Chosen {
    pub set: usize,
    /// Its own cost and that of the offers taken from it.
    pub cost: Decimal,
    /// The value that is lost without it.
    pub adds: Decimal,
    /// How many elements it serves.
    pub serves: usize,
}

/// Why an answer is not proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Stop {
    Time,
    Work,
    Interrupt,
    /// Costs had to be rounded, and that may have ruled out a better selection.
    Precision,
}

impl Stop {
    pub fn phrase(self) -> &'static str {
        match self {
            Self::Time => "the time limit",
            Self::Work => "the work limit",
            Self::Interrupt => "Ctrl-C",
            Self::Precision => "the rounding of the costs",
        }
    }
}

/// How a call of the solver ended.
pub struct Outcome {
    pub status: Status,
    pub stop: Option<Stop>,
    /// Why there is no selection.
    pub message: Option<String>,
    pub seconds: f64,
    pub statistics: Statistics,
    pub costs: Scale,
    pub weights: Scale,
}

pub struct Answer {
    pub outcome: Outcome,
    pub selection: Option<Selection>,
    pub bound: Decimal,
    /// For `--target` and `--cheapest`.
    pub cost_bound: Option<Decimal>,
    pub target: Option<Decimal>,
    pub prices: Vec<u32>,
    /// If there is no selection, the elements that none could cover.
    pub uncoverable: Vec<usize>,
}

pub struct Curve {
    pub outcome: Outcome,
    pub complete: bool,
    pub steps: Vec<Step>,
}

pub struct Step {
    pub cost: Decimal,
    pub value: Decimal,
    pub count: usize,
    /// Kept only for the steps that were asked for.
    pub selected: Option<Vec<usize>>,
}

/// A part of a whole, as a percentage with one decimal. It is 100% only for the whole, and 0% only for nothing.
pub fn share(part: &Decimal, whole: &Decimal) -> String {
    let Some(ratio) = part.divided(whole, 20) else { return "100%".into() };
    let tenths = ratio
        .to_units(3, RoundingMode::HalfUp)
        .clamp((!part.is_zero()).into(), if part < whole { 999 } else { u64::MAX });
    format!("{}%", Decimal::from_units(tenths, 1))
}

/// How far a value may be below the best, as a percentage of its bound. It is rounded up, since it is a guarantee.
pub fn gap(value: &Decimal, bound: &Decimal) -> String {
    let ratio = (bound - value).divided(bound, 40).unwrap_or_default();
    format!("{}%", Decimal::from_units(ratio.to_units(4, RoundingMode::Ceiling), 2))
}

impl Selection {
    pub fn score(scaled: &Scaled, selected: &[SetId], assignment: Assignment) -> Result<Self> {
        let existing: Vec<SetId> = scaled.model.existing().map(|set| SetId(set as u32)).collect();
        let before =
            (!existing.is_empty()).then(|| Self::score_alone(scaled, &existing, Assignment::Best)).transpose()?;
        Ok(Self { before: before.map(Box::new), ..Self::score_alone(scaled, selected, assignment)? })
    }

    fn score_alone(scaled: &Scaled, selected: &[SetId], assignment: Assignment) -> Result<Self> {
        let offers = match assignment {
            Assignment::Best => None,
            Assignment::Found(offers) | Assignment::Stated(offers) => Some(offers),
        };
        let (model, problem) = (scaled.model, scaled.problem()?);
        let least = score::min_workspace(&problem.counts());
        let mut block =
            Block::up_to(if offers.is_some() { least } else { least + problem.counts().ample_workspace() }, least)?;
        let score =
            score::score(&problem, selected, offers, block.bytes()).map_err(|error| explain(error, model, selected))?;
        let source = |&offer: &u32| {
            let set = (offer != UNSERVED).then(|| problem.offer_set(offer).index())?;
            Some((set, (offer - problem.parts().offer_starts[set]) as usize))
        };
        let mut served: Vec<_> = score.offers.iter().map(source).collect();
        if !matches!(assignment, Assignment::Stated(_)) {
            service::prefer_nearest(model, selected, &mut served);
        }
        // A target of no weight needs no offer, and is covered all the same.
        let mut in_view = vec![false; model.elements.len()];
        let mut chosen = Vec::new();
        for (set, &adds) in selected.iter().map(|set| set.index()).zip(score.contributions) {
            let offers = &model.sets[set].offers;
            let taken = offers.iter().enumerate().filter(|&(at, offer)| served[offer.element] == Some((set, at)));
            let extra = taken.clone().filter_map(|(_, offer)| Some(&offer.terms.as_ref()?.cost));
            let cost = extra.chain([&model.sets[set].cost]).sum();
            chosen.push(Chosen { set, cost, adds: scaled.weights.number(adds), serves: taken.count() });
            offers
                .iter()
                .filter(|offer| offer.is_free())
                .for_each(|offer| in_view[offer.element] = model.elements[offer.element].needs == 1);
        }
        let cost: Decimal = chosen.iter().map(|chosen| &chosen.cost).sum();
        let unseen = |ids: &[ElementId]| ids.iter().map(|id| id.index()).filter(|&element| !in_view[element]).collect();
        Ok(Self {
            broken: model.budget.as_ref().is_some_and(|budget| cost > *budget).then_some(Rule::Budget).or(score.broken),
            value: scaled.weights.number(score.value),
            uncovered: unseen(score.uncovered),
            uncoverable: unseen(score.uncoverable),
            chosen,
            served,
            cost,
            before: None,
        })
    }

    pub fn fate(&self, element: usize) -> Fate {
        let is_covered = |selection: &Self| selection.uncovered.binary_search(&element).is_err();
        match is_covered(self) {
            true if self.before.as_deref().is_some_and(is_covered) => Fate::CoveredBefore,
            true => Fate::Covered,
            false if self.uncoverable.binary_search(&element).is_ok() => Fate::Uncoverable,
            false => Fate::Uncovered,
        }
    }

    /// The chosen sets: the new before the existing, and those that add most first.
    pub fn ranked(&self, model: &Model) -> Vec<&Chosen> {
        let mut ranked: Vec<&Chosen> = self.chosen.iter().collect();
        ranked.sort_by_key(|&chosen| (model.sets[chosen.set].existing, Reverse(&chosen.adds)));
        ranked
    }
}

/// What lies beyond every selection, whatever the budget.
pub struct Ceiling {
    pub uncoverable: Vec<usize>,
    /// The weight of all the rest. No selection is worth more.
    pub reachable: Decimal,
}

impl Ceiling {
    pub fn of(scaled: &Scaled) -> Result<Self> {
        let uncoverable = Selection::score_alone(scaled, &[], Assignment::Best)?.uncoverable;
        let worths = scaled.model.element_worths();
        let lost = scaled.weight_of(uncoverable.iter().map(|&element| worths[element]));
        Ok(Self { reachable: &scaled.total_weight() - &lost, uncoverable })
    }
}

fn explain(error: Error, model: &Model, selected: &[SetId]) -> anyhow::Error {
    let name = |element: ElementId| quoted(model.element_name(element.index()));
    match error {
        Error::RepeatedSet { index } => {
            anyhow!("{} is selected twice", quoted(model.set_name(selected[index].index())))
        }
        Error::WrongOffer { element } => anyhow!("{} is assigned to a sensor that is not selected", name(element)),
        Error::TooFewSets { element } => {
            anyhow!(
                "{} is assigned, but it needs {} selected sensors",
                name(element),
                model.elements[element.index()].needs
            )
        }
        other => other.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_is_never_understated() {
        for (value, bound, text) in [(2, 3, "33.34%"), (999_999, 1_000_000, "0.01%"), (3, 4, "25%"), (0, 0, "0%")] {
            assert_eq!(gap(&value.into(), &bound.into()), text);
        }
    }
}
