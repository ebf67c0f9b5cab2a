//! The model as the library's flat arrays of integers, and the way back to the user's units.

mod amounts;
mod arrays;
mod limits;
mod saturation;

use amounts::Amounts;
use anyhow::{Context, Result, anyhow};
use arrays::{starts, unless_all};
use limits::Limits;
use maxcover::{ElementId, Error, Field, Fraction, MAX_TOTAL, Parts, Prepared, Problem, SetId, UNLIMITED};
use saturation::Saturation;

use crate::model::{Element, Model, Set};
use crate::number::{Decimal, RoundingMode};
use crate::values::Target;

/// The most that the weights of all offers add up to, if digits must be dropped anyway. The solver's Lagrangian bound pays
/// a multiplier for every offer within 59 bits, and is very weak if it has to shrink them to fit.
const ROUNDED_OFFERS_TOTAL: u64 = 1 << 54;

/// A value that rests on probabilities is right to within 10 to this power of itself.
pub const CHANCE_TOLERANCE: i64 = -5;
/// Such values are rounded, so a gap this small counts as none. With the rounding of two values, it is within that tolerance.
pub const CHANCE_EPSILON: Fraction = Fraction { numerator: 1, denominator: 500_000 };

/// How one kind of number, costs or weights, becomes an integer: a unit is `10^-places`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale {
    pub places: u32,
    /// Whether some number has more places than that, because the total would not fit otherwise.
    pub rounded: bool,
}

impl Scale {
    /// The finest scale that the numbers need, with at least `least_places`, and that their total, rounded up, allows.
    fn fit<'a>(numbers: impl Iterator<Item = &'a Decimal> + Clone, least_places: u32) -> Self {
        let needed = numbers.clone().map(Decimal::places).fold(least_places, u32::max);
        if needed == 0 {
            return Self { places: 0, rounded: false };
        }
        let count = numbers.clone().count() as u64;
        let total = numbers.fold(Decimal::default(), |total, number| &total + &number.abs());
        let fits = |&places: &u32| {
            let rounding = if places == needed { 0 } else { count };
            total.to_units(places, RoundingMode::Ceiling).saturating_add(rounding) <= MAX_TOTAL
        };
        let places = (0..=needed).rev().find(fits).unwrap_or(0);
        Self { places, rounded: places < needed }
    }

    pub fn number(self, units: u64) -> Decimal {
        Decimal::from_units(units, self.places)
    }

    pub fn signed(self, units: i64) -> Decimal {
        Decimal::from_signed_units(units, self.places)
    }
}

pub struct Scaled<'m> {
    pub model: &'m Model,
    pub costs: Scale,
    pub weights: Scale,
    set_costs: Vec<u64>,
    set_weights: Vec<u64>,
    set_charges: Vec<u64>,
    element_weights: Vec<u64>,
    offer_starts: Vec<u32>,
    offer_elements: Vec<ElementId>,
    offer_weights: Vec<u64>,
    offer_costs: Vec<u64>,
    conflicts: Vec<[SetId; 2]>,
    required_sets: Vec<SetId>,
    forbidden_sets: Vec<SetId>,
    amounts: Amounts,
    required_elements: Vec<ElementId>,
    group_starts: Vec<u32>,
    group_sets: Vec<SetId>,
    group_mins: Vec<u32>,
    group_maxes: Vec<u32>,
    limits: Limits,
    saturation: Saturation,
    return_weights: Vec<u64>,
    prepared: Option<Prepared<'m>>,
}

impl<'m> Scaled<'m> {
    /// Costs that must lose digits are rounded up, so that what fits the scaled budget fits the true one. Likewise, what
    /// meets the scaled needs meets the true ones.
    pub fn new(model: &'m Model) -> Result<Self> {
        Self::rounding_costs(model, RoundingMode::Ceiling)
    }

    /// Any other mode than `Ceiling` also rounds amounts so that no true cover is lost.
    ///
    /// The library is faster without the optional arrays, so each stays empty unless the model needs it.
    pub fn rounding_costs(model: &'m Model, mode: RoundingMode) -> Result<Self> {
        let (sets, elements, groups) = (model.sets.values(), model.elements.values(), model.groups.iter());
        let terms = model.offers().filter_map(|offer| offer.terms.as_deref());
        let own_costs = terms.clone().any(|terms| !terms.cost.is_zero());
        let own_weights = model.offers().any(|offer| {
            offer.terms.as_ref().is_some_and(|terms| terms.weight != model.elements[offer.element].weight)
        });
        let offer_weights = model.offers().map(|offer| model.offer_weight(offer));
        let offer_weights = offer_weights.take(if own_weights { usize::MAX } else { 0 });
        let set_weights = sets.clone().map(|set| &set.weight);
        let element_weights = elements.clone().map(|element| &element.weight);

        let costs = Scale::fit(sets.clone().map(|set| &set.cost).chain(terms.map(|terms| &terms.cost)), 0);
        let saturation = Saturation::of(model)?;
        let all_weights = set_weights.chain(element_weights).chain(offer_weights);
        let mut weights = Scale::fit(all_weights, saturation.weight_places);
        if weights.rounded {
            let offered: Decimal = model.offers().map(|offer| model.offer_weight(offer)).sum();
            let fits = |&places: &u32| offered.to_units(places, RoundingMode::Ceiling) <= ROUNDED_OFFERS_TOTAL;
            weights.places = (0..=weights.places).rev().find(fits).unwrap_or(weights.places);
        }
        weights.rounded |= saturation.is_rounded;
        let cost = |number: &Decimal| number.to_units(costs.places, mode);
        let weight = |number: &Decimal| number.to_units(weights.places, RoundingMode::HalfEven);
        let own =
            |set: &Set, is_charge| if set.weight.is_negative() == is_charge { weight(&set.weight.abs()) } else { 0 };
        let offer_costs = model.offers().map(|offer| offer.terms.as_ref().map_or(0, |terms| cost(&terms.cost)));
        // An element with returns has no other weight.
        let worth = |element: &Element, number| if element.returns.is_empty() { weight(number) } else { 0 };
        let offer_weights =
            model.offers().map(|offer| worth(&model.elements[offer.element], model.offer_weight(offer)));
        let mut amounts = Amounts::of(model, mode == RoundingMode::Ceiling)?;
        saturation.set_amounts(model, &mut amounts.offers);
        Ok(Self {
            model,
            costs,
            weights,
            set_costs: sets.clone().map(|set| cost(&set.cost)).collect(),
            set_weights: unless_all(0, sets.clone().map(|set| own(set, false))),
            set_charges: unless_all(0, sets.clone().map(|set| own(set, true))),
            element_weights: elements.clone().map(|element| worth(element, &element.weight)).collect(),
            offer_starts: starts(sets.clone().map(|set| set.offers.len())),
            offer_elements: model.offers().map(|offer| ElementId(offer.element as u32)).collect(),
            offer_weights: if own_weights { offer_weights.collect() } else { Vec::new() },
            offer_costs: if own_costs { offer_costs.collect() } else { Vec::new() },
            conflicts: model.conflicts.iter().map(|pair| pair.map(|set| SetId(set as u32))).collect(),
            required_sets: positions(sets.clone().map(|set| set.required)).map(SetId).collect(),
            forbidden_sets: positions(sets.map(|set| set.forbidden)).map(SetId).collect(),
            amounts,
            required_elements: positions(elements.map(|element| element.required)).map(ElementId).collect(),
            group_starts: starts(groups.clone().map(|group| group.sets.len())),
            group_sets: groups.clone().flat_map(|group| &group.sets).map(|&set| SetId(set as u32)).collect(),
            group_mins: groups.clone().map(|group| group.min).collect(),
            group_maxes: groups.map(|group| group.max.unwrap_or(u32::MAX)).collect(),
            limits: Limits::of(model)?,
            return_weights: saturation.return_weights().map(weight).collect(),
            saturation,
            prepared: None,
        })
    }

    /// Spares its problems the work that a preparation of the same conflicts has done.
    #[must_use]
    pub fn reusing(self, prepared: Option<Prepared<'m>>) -> Self {
        Self { prepared, ..self }
    }

    pub fn problem(&self) -> Result<Problem<'_>> {
        self.problem_needing(&self.amounts.needs)
    }

    /// Whether values rest on probabilities, and so hold only to the [`CHANCE_TOLERANCE`].
    pub fn has_probabilities(&self) -> bool {
        !self.saturation.probabilities.is_empty()
    }

    /// Whether the amounts of some element lost digits.
    pub fn has_rounded_amounts(&self) -> bool {
        self.amounts.is_rounded()
    }

    /// Whether the library's selections may differ from the true ones, because costs or amounts lost digits.
    pub fn is_inexact(&self) -> bool {
        self.costs.rounded || self.has_rounded_amounts()
    }

    /// The needs under which a selection covers just what it truly does, and the elements with rounded amounts that it
    /// leaves short.
    pub(crate) fn exact_needs(&self, selected: &[SetId]) -> (Vec<u32>, Vec<usize>) {
        let mut is_chosen = vec![false; self.model.sets.len()];
        selected.iter().for_each(|set| is_chosen[set.index()] = true);
        (self.amounts.needs_for(&is_chosen), self.amounts.unmet(&is_chosen).collect())
    }

    pub(crate) fn problem_needing<'a>(&'a self, needs: &'a [u32]) -> Result<Problem<'a>> {
        let mut parts = Parts::EMPTY;
        // Every total cost is a whole number of units, so rounding the budget down loses nothing.
        let budget = self.model.budget.as_ref();
        parts.budget = budget.map_or(UNLIMITED, |budget| budget.to_units(self.costs.places, RoundingMode::Floor));
        parts.max_selected = self.model.max_selected.unwrap_or(UNLIMITED);
        parts.set_costs = &self.set_costs;
        parts.set_weights = &self.set_weights;
        parts.set_charges = &self.set_charges;
        parts.element_weights = &self.element_weights;
        parts.offer_starts = &self.offer_starts;
        parts.offer_elements = &self.offer_elements;
        parts.offer_weights = &self.offer_weights;
        parts.offer_costs = &self.offer_costs;
        parts.conflicts = &self.conflicts;
        parts.required_sets = &self.required_sets;
        parts.forbidden_sets = &self.forbidden_sets;
        parts.element_needs = needs;
        parts.offer_amounts = &self.amounts.offers;
        parts.required_elements = &self.required_elements;
        parts.group_starts = &self.group_starts;
        parts.group_sets = &self.group_sets;
        parts.group_mins = &self.group_mins;
        parts.group_maxes = &self.group_maxes;
        parts.limit_starts = &self.limits.starts;
        parts.limit_sets = &self.limits.sets;
        parts.limit_amounts = &self.limits.amounts;
        parts.limit_mins = &self.limits.mins;
        parts.limit_maxes = &self.limits.maxes;
        parts.return_starts = &self.saturation.return_starts;
        parts.return_units = &self.saturation.return_units;
        parts.return_weights = &self.return_weights;
        parts.offer_probabilities = &self.saturation.probabilities;
        let problem = self.prepared.as_ref().map_or_else(|| Problem::new(parts), |prepared| prepared.problem(parts));
        problem.map_err(|error| self.explain(error))
    }

    /// [`Model::total_weight`] of the weights that the library is given. No selection is worth more.
    pub fn total_weight(&self) -> Decimal {
        self.weight_of(self.model.gains())
    }

    /// The sum of some weights, each rounded as the library is given it.
    pub fn weight_of<'a>(&self, worths: impl Iterator<Item = &'a Decimal>) -> Decimal {
        let units = worths.map(|worth| worth.to_units(self.weights.places, RoundingMode::HalfEven));
        self.weights.number(units.fold(0, u64::saturating_add))
    }

    /// The weight that reaches a target.
    pub fn target(&self, target: &Target) -> Result<Decimal> {
        Ok(match target {
            Target::Weight(weight) => weight.clone(),
            Target::Share(share) => share * &self.total_weight(),
            Target::MeanImpact(mean) => {
                let impact =
                    self.model.impact.as_ref().context("--mean-impact needs a table of impacts; use --target")?;
                (&impact.undetected - &(mean * &impact.divisor)).max(Decimal::default())
            }
        })
    }

    /// The most units of weight that are no more than a cutoff.
    pub fn cutoff(&self, cutoff: &Decimal) -> i64 {
        cutoff.to_signed_units(self.weights.places, RoundingMode::Floor)
    }

    /// The library's refusal of these arrays, in the user's names.
    fn explain(&self, error: Error) -> anyhow::Error {
        let Error::Overflow { field, index } = error else { return error.into() };
        let model = self.model;
        let item = match field {
            Field::SetCosts | Field::SetWeights | Field::SetCharges => format!("{:?}", model.set_name(index)),
            Field::ElementWeights => format!("{:?}", model.element_name(index)),
            Field::ReturnWeights => {
                let element = self.saturation.return_starts.partition_point(|&start| start as usize <= index) - 1;
                format!("the returns of {:?}", model.element_name(element))
            }
            _ => {
                let set = self.offer_starts.partition_point(|&start| start as usize <= index) - 1;
                let element = self.offer_elements[index].index();
                format!("the offer of {:?} to {:?}", model.set_name(set), model.element_name(element))
            }
        };
        let kind = if matches!(field, Field::SetCosts | Field::OfferCosts) { "cost" } else { "weight" };
        anyhow!("overflow: the {kind} of {item} takes the total past the limit of {MAX_TOTAL}; use a larger unit")
    }
}

fn positions(flags: impl Iterator<Item = bool>) -> impl Iterator<Item = u32> {
    (0..).zip(flags).filter_map(|(position, flag)| flag.then_some(position))
}
