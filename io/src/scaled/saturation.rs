//! Returns and probabilities as the library's integers, and the mixes that have no meaning.

use anyhow::{Result, bail, ensure};
use maxcover::CERTAIN;

use super::arrays::{starts, unless_all};
use crate::model::{Element, Model, Step};
use crate::number::{Decimal, RoundingMode};
use crate::words::quoted;

/// The library takes probabilities to this many places.
const PROBABILITY_PLACES: u32 = CERTAIN.ilog10();
/// Weights are scaled until each detection earns this many units, so that rounding it loses at most 2.5e-6 of that.
const LEAST_DETECTED_UNITS: f64 = 2e5;
/// A lower probability has too few digits in the library for a finer scale to help.
const LEAST_SCALED_PROBABILITY: f64 = 1e-4;

/// One element's returns, in a unit of amounts of its own.
struct Returns {
    element: usize,
    /// That unit is `10^-power`.
    power: i64,
    /// The units of each step, and what one earns.
    steps: Vec<(u32, Decimal)>,
}

#[derive(Default)]
pub struct Saturation {
    returns: Vec<Returns>,
    /// The decimal places that the weights need for its sake.
    pub weight_places: u32,
    /// Whether the amounts of an element with returns lost digits.
    pub is_rounded: bool,
    pub return_starts: Vec<u32>,
    pub return_units: Vec<u32>,
    pub probabilities: Vec<u32>,
}

impl Saturation {
    pub fn of(model: &Model) -> Result<Self> {
        let mut saturation = Self::default();
        if !model.saturates() {
            return Ok(saturation);
        }
        check(model)?;
        let mut amounts = vec![Vec::new(); model.elements.len()];
        for set in model.sets.values() {
            for (at, offer) in set.offers.iter().enumerate() {
                let element = &model.elements[offer.element];
                if !element.returns.is_empty() {
                    amounts[offer.element].push(set.amount(at));
                } else if let Some(probability) = set.probabilities.get(at) {
                    saturation.weight_places = saturation.weight_places.max(places_to_detect(element, probability));
                }
            }
        }
        for (id, element) in model.elements.values().enumerate().filter(|(_, element)| !element.returns.is_empty()) {
            saturation.add_returns(id, element, &amounts[id]);
        }
        if !saturation.returns.is_empty() {
            saturation.return_starts = starts(model.elements.values().map(|element| element.returns.len()));
        }
        saturation.return_units = saturation.steps().map(|&(units, _)| units).collect();
        let units = |probability: Decimal| probability.to_units(PROBABILITY_PLACES, RoundingMode::HalfEven) as u32;
        let all = model.sets.values().flat_map(|set| (0..set.offers.len()).map(|at| set.probability(at)));
        saturation.probabilities = unless_all(CERTAIN, all.map(units));
        Ok(saturation)
    }

    fn add_returns(&mut self, id: usize, element: &Element, amounts: &[Decimal]) {
        // Steps that all the offers together cannot fill need not fit.
        let mut left: Decimal = amounts.iter().sum();
        let mut fill = |units: &Decimal| {
            let filled = units.min(&left).clone();
            left = &left - &filled;
            filled
        };
        let filled: Vec<Decimal> = element.returns.iter().map(|step| fill(&step.units)).collect();
        let total: Decimal = filled.iter().sum();
        let partial = amounts.iter().filter(|&amount| *amount < total);
        let needed = i64::from(partial.chain(&filled).map(Decimal::places).max().unwrap_or(0));
        let fits = |&power: &i64| total.shifted(power) <= u64::from(u32::MAX).into();
        let power = (i64::MIN..=needed).rev().find(fits).unwrap_or(0);
        self.is_rounded |= power < needed;
        let step = |(units, step): (&Decimal, &Step)| (whole(units, power), step.weight.shifted(-power));
        let steps: Vec<_> = filled.iter().zip(&element.returns).map(step).collect();
        self.weight_places = steps.iter().map(|(_, weight)| weight.places()).fold(self.weight_places, u32::max);
        self.returns.push(Returns { element: id, power, steps });
    }

    fn steps(&self) -> impl Iterator<Item = &(u32, Decimal)> {
        self.returns.iter().flat_map(|returns| &returns.steps)
    }

    /// What each unit of each step earns.
    pub fn return_weights(&self) -> impl Iterator<Item = &Decimal> {
        self.steps().map(|(_, weight)| weight)
    }

    /// Puts the amounts of the offers to elements with returns among those of all offers, which may be left out.
    pub fn set_amounts(&self, model: &Model, amounts: &mut Vec<u32>) {
        let mut powers = vec![None; model.elements.len()];
        self.returns.iter().for_each(|returns| powers[returns.element] = Some(returns.power));
        if self.returns.is_empty() || (!model.has_amounts() && self.returns.iter().all(|returns| returns.power == 0)) {
            return;
        }
        let offers =
            model.sets.values().flat_map(|set| set.offers.iter().enumerate().map(move |(at, offer)| (set, at, offer)));
        let scaled = offers.enumerate().map(|(index, (set, at, offer))| match powers[offer.element] {
            Some(power) => whole(&set.amount(at), power),
            None => amounts.get(index).copied().unwrap_or(1),
        });
        *amounts = unless_all(1, scaled);
    }
}

/// An amount in units of `10^-power`. One too large for that fills every step anyway.
fn whole(amount: &Decimal, power: i64) -> u32 {
    amount.shifted(power).to_units(0, RoundingMode::HalfEven).try_into().unwrap_or(u32::MAX)
}

/// The decimal places of a unit of weight of which one detection earns enough.
fn places_to_detect(element: &Element, probability: &Decimal) -> u32 {
    if element.weight.is_zero() || probability.is_zero() || *probability == 1.into() {
        return 0;
    }
    let earned = element.weight.to_f64() * probability.to_f64().max(LEAST_SCALED_PROBABILITY);
    let scaled = std::iter::successors(Some(earned.max(f64::MIN_POSITIVE)), |units| Some(10.0 * units));
    scaled.take_while(|&units| units < LEAST_DETECTED_UNITS).count() as u32
}

/// Refuses what has no meaning beside returns or probabilities.
fn check(model: &Model) -> Result<()> {
    let saturating = model.saturating_elements();
    let cause = |id: usize| {
        let kind = if model.elements[id].returns.is_empty() { "is detected with a probability" } else { "has returns" };
        format!("{} {kind}", quoted(model.element_name(id)))
    };
    for (id, element) in model.elements.values().enumerate().filter(|&(id, _)| saturating[id]) {
        ensure!(element.needs() == 1.into(), "{}, so it cannot have needs too", cause(id));
        let rise = element.returns.windows(2).find(|pair| pair[1].weight > pair[0].weight);
        if let Some([before, after]) = rise {
            let name = quoted(model.element_name(id));
            bail!(
                "the returns of {name} rise from {} to {}; each step earns at most what the one before does",
                before.weight,
                after.weight
            );
        }
        let has_own_weight = !element.returns.is_empty() && element.weight != element.full_returns();
        ensure!(!has_own_weight, "{}, so it cannot have a weight too", cause(id));
    }
    let mut last_set = vec![None; model.elements.len()];
    for (name, set) in &model.sets {
        for (at, offer) in set.offers.iter().enumerate().filter(|(_, offer)| saturating[offer.element]) {
            let element = &model.elements[offer.element];
            let has_returns = !element.returns.is_empty();
            let is_repeated = last_set[offer.element].replace(name) == Some(name);
            let faults = [
                (*model.offer_weight(offer) != element.weight, "a weight of its own"),
                (!offer.is_free(), "a cost"),
                (has_returns && set.probability(at) != 1.into(), "a probability"),
                (!has_returns && set.amount(at) != 1.into(), "an amount"),
                (!has_returns && is_repeated, "a second probability; combine the two, or keep one"),
            ];
            if let Some((_, what)) = faults.into_iter().find(|&(has, _)| has) {
                bail!("{}, so the offer of {} to it cannot have {what}", cause(offer.element), quoted(name));
            }
        }
    }
    Ok(())
}
