//! What the commands found, in the user's units, for the writers to present.

mod nearest;
mod service;
mod usage;

use std::cmp::Reverse;
use std::ops::ControlFlow;

use anyhow::{Result, anyhow};
use maxcover::score::{self, Error};
use maxcover::{ElementId, Observer, Rule, SetId, Statistics, Status, UNSERVED};
use serde::{Deserialize, Serialize};
pub use service::{Service, services};
pub use usage::Usage;

use crate::model::Model;
use crate::number::{Decimal, RoundingMode};
use crate::scaled::{Scale, Scaled};
use crate::words::{quoted, short};
use crate::workspace::Block;

/// A scored selection.
#[derive(Default)]
pub struct Selection {
    pub chosen: Vec<Chosen>,
    /// For each element, the set that serves it and the position of the offer among that set's.
    pub served: Vec<Option<(usize, usize)>>,
    /// What each element earns, if any saturates. See [`Selection::earned`].
    pub(crate) earnings: Vec<Decimal>,
    pub value: Decimal,
    /// From the costs as given, whatever digits the solver had to drop.
    pub cost: Decimal,
    pub uncovered: Vec<usize>,
    pub uncoverable: Vec<usize>,
    /// One for each limit.
    pub usages: Vec<Usage>,
    pub broken: Option<Rule>,
    /// If the search for the best offers was stopped: the most that these sets can be worth.
    pub open_bound: Option<Decimal>,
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
    /// The value that is lost without it; negative if its charge is more than it gains.
    pub adds: Decimal,
    /// How many elements it serves.
    pub serves: usize,
}

/// Why an answer is not proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Stop {
    Time,
    Work,
    Interrupt,
    /// Costs or amounts had to be rounded, and that may have ruled out a better selection.
    Precision,
    /// The first selection was asked for.
    First,
    /// A step has ended, and the next goes on from there.
    Step,
    /// The heuristic solve seeks no proof.
    Heuristic,
}

impl Stop {
    pub fn phrase(self) -> &'static str {
        match self {
            Self::Time => "the time limit",
            Self::Work => "the work limit",
            Self::Interrupt => "Ctrl-C",
            Self::Precision => "the rounding of the numbers",
            Self::First => "--stop-at-first",
            Self::Step => "the end of a step",
            Self::Heuristic => "--heuristic",
        }
    }
}

/// Rules that no selection obeys, even without all the others.
pub struct Clash {
    pub rules: Vec<Rule>,
    /// Whether it is proved that none of them can be left out.
    pub irreducible: bool,
}

/// How a call of the solver ended.
pub struct Outcome {
    pub status: Status,
    pub stop: Option<Stop>,
    /// Why there is no selection.
    pub message: Option<String>,
    pub clash: Option<Clash>,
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
    pub cutoff: Option<Decimal>,
    pub prices: Vec<u32>,
    /// If there is no selection, the elements that none could cover.
    pub uncoverable: Vec<usize>,
}

pub struct Curve {
    pub outcome: Outcome,
    pub complete: bool,
    /// The budget at which it was asked to start.
    pub least_budget: Option<Decimal>,
    pub steps: Vec<Step>,
}

pub struct Step {
    pub cost: Decimal,
    pub value: Decimal,
    pub count: usize,
    /// Kept only for the steps that were asked for.
    pub selected: Option<Vec<usize>>,
    /// None on a complete curve, where both are the value, and none by rounded numbers, where they would not hold.
    pub bounds: Option<Box<StepBounds>>,
}

/// The most that a selection can be worth at a step's cost, and at any budget short of the next step.
#[derive(Serialize)]
pub struct StepBounds {
    pub bound: Decimal,
    pub bound_before_next: Decimal,
}

impl Curve {
    /// Either every step has them, or none.
    pub fn has_bounds(&self) -> bool {
        self.steps.first().is_some_and(|step| step.bounds.is_some())
    }
}

impl Step {
    /// Whether it has bounds, and they leave no room for a better selection of the same cost.
    pub fn is_proved(&self) -> bool {
        self.bounds.as_ref().is_some_and(|bounds| bounds.bound == self.value)
    }
}

/// A part of a whole, as a percentage with one decimal. It is 100% only for the whole, and 0% only for nothing.
pub fn share(part: &Decimal, whole: &Decimal) -> String {
    if part.is_negative() {
        return if whole.is_zero() { "0%".into() } else { format!("-{}", share(&-part, whole)) };
    }
    let Some(ratio) = part.divided(whole, 20) else { return "100%".into() };
    let tenths = ratio
        .to_units(3, RoundingMode::HalfUp)
        .clamp((!part.is_zero()).into(), if part < whole { 999 } else { u64::MAX });
    format!("{}%", Decimal::from_units(tenths, 1))
}

/// How far a value may be below the best: a percentage of its bound or, for a negative value, the difference.
pub fn gap(value: &Decimal, bound: &Decimal) -> String {
    if value.is_negative() { (bound - value).to_string() } else { guarantee(&(bound - value), bound) }
}

/// How far a cost may be above the least: a percentage of its bound or, if that is 0, the difference.
pub fn cost_gap(cost: &Decimal, bound: &Decimal) -> String {
    if bound.is_zero() { short(cost) } else { guarantee(&(cost - bound), bound) }
}

/// A part of a whole as a percentage, rounded up.
fn guarantee(part: &Decimal, whole: &Decimal) -> String {
    let ratio = part.divided(whole, 40).unwrap_or_default();
    format!("{}%", Decimal::from_units(ratio.to_units(4, RoundingMode::Ceiling), 2))
}

impl Selection {
    /// The observer may cut short the search for the best offers, which is a knapsack if they have costs.
    pub fn score(scaled: &Scaled, selected: &[SetId], assignment: Assignment, observer: &mut Observer) -> Result<Self> {
        let selection = Self::score_alone(scaled, selected, assignment, observer)?;
        let existing: Vec<SetId> = scaled.model.existing().map(|set| SetId(set as u32)).collect();
        let before = (!existing.is_empty()).then(|| Self::score_alone(scaled, &existing, Assignment::Best, observer));
        Ok(Self { before: before.transpose()?.map(Box::new), ..selection })
    }

    fn score_alone(
        scaled: &Scaled,
        selected: &[SetId],
        assignment: Assignment,
        observer: &mut Observer,
    ) -> Result<Self> {
        let ((needs, unmet), mut kept) = (scaled.exact_needs(selected), Vec::new());
        let offers = match assignment {
            Assignment::Best => None,
            Assignment::Stated(offers) => Some(offers),
            Assignment::Found(offers) => {
                // Rounded amounts may have let the solver count an element that is not quite covered.
                kept.extend(offers);
                unmet.into_iter().for_each(|element| kept[element] = UNSERVED);
                Some(&kept[..])
            }
        };
        let (model, problem) = (scaled.model, scaled.problem_needing(&needs)?);
        let least = score::min_workspace(&problem.counts());
        let mut block =
            Block::up_to(if offers.is_some() { least } else { least + problem.counts().ample_workspace() }, least)?;
        let score = score::score_with(&problem, selected, offers, block.bytes(), observer)
            .map_err(|error| explain(error, model, selected))?;
        let source = |&offer: &u32| {
            let set = (offer != UNSERVED).then(|| problem.offer_set(offer).index())?;
            Some((set, (offer - problem.parts().offer_starts[set]) as usize))
        };
        let mut served: Vec<_> = score.offers.iter().map(source).collect();
        if !matches!(assignment, Assignment::Stated(_)) {
            nearest::prefer_nearest(model, selected, &mut served);
        }
        // A target of no weight needs no offer, and is covered all the same.
        let mut in_view = vec![false; model.elements.len()];
        let mut chosen = Vec::new();
        for (&id, &gain) in selected.iter().zip(score.contributions) {
            let (set, adds) = (id.index(), gain as i64 + problem.net_weight(id).min(0));
            let offers = &model.sets[set].offers;
            let taken = offers.iter().enumerate().filter(|&(at, offer)| served[offer.element] == Some((set, at)));
            let extra = taken.clone().filter_map(|(_, offer)| Some(&offer.terms.as_ref()?.cost));
            let cost = extra.chain([&model.sets[set].cost]).sum();
            chosen.push(Chosen { set, cost, adds: scaled.weights.signed(adds), serves: taken.count() });
            for (_, offer) in offers.iter().zip(problem.offers(id)).filter(|(stated, _)| stated.is_free()) {
                in_view[offer.element.index()] |= offer.amount >= problem.needs(offer.element);
            }
        }
        let cost: Decimal = chosen.iter().map(|chosen| &chosen.cost).sum();
        let unseen = |ids: &[ElementId]| ids.iter().map(|id| id.index()).filter(|&element| !in_view[element]).collect();
        Ok(Self {
            broken: model.budget.as_ref().is_some_and(|budget| cost > *budget).then_some(Rule::Budget).or(score.broken),
            value: scaled.weights.signed(score.net_value),
            earnings: score.earnings.iter().map(|&earned| scaled.weights.number(earned)).collect(),
            open_bound: (score.net_bound > score.net_value).then(|| scaled.weights.signed(score.net_bound)),
            usages: usage::usages(model, selected),
            uncovered: unseen(score.uncovered),
            uncoverable: unseen(score.uncoverable),
            chosen,
            served,
            cost,
            before: None,
        })
    }

    /// What an element earns.
    pub fn earned(&self, model: &Model, element: usize) -> Decimal {
        let offered = || self.served[element].map(|(set, taken)| model.offer_weight(&model.sets[set].offers[taken]));
        self.earnings.get(element).or_else(offered).cloned().unwrap_or_default()
    }

    /// The covered elements that saturate, and earn less than their weight.
    pub fn short(&self, model: &Model) -> Vec<usize> {
        let saturating = model.saturating_elements();
        let is_short = |&id: &usize| {
            saturating[id] && self.served[id].is_some() && self.earned(model, id) < model.elements[id].weight
        };
        (0..self.earnings.len()).filter(is_short).collect()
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
        let uncoverable =
            Selection::score_alone(scaled, &[], Assignment::Best, &mut |_| ControlFlow::Continue(()))?.uncoverable;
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
        Error::TooFewSets { element } if model.has_amounts() => {
            let needs = model.elements[element.index()].needs();
            anyhow!(
                "{} is assigned, but the selected sensors give it less than the {needs} that it needs",
                name(element)
            )
        }
        Error::TooFewSets { element } => {
            anyhow!(
                "{} is assigned, but it needs {} selected sensors",
                name(element),
                model.elements[element.index()].needs()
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
