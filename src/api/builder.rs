//! Writes a small problem step by step, in storage of fixed capacity. A refused step changes nothing.
//!
//! ```
//! use maxcover::builder::Builder;
//!
//! // Room for 2 sets, 2 elements, 3 offers and 1 rule of each kind.
//! let mut builder = Builder::<2, 2, 3, 1>::new();
//! let door = builder.element(2)?;
//! let hall = builder.element(5)?;
//! let dome = builder.set(4, &[door, hall])?;
//! let bullet = builder.set(3, &[door])?;
//! builder.conflict(dome, bullet)?;
//! let problem = builder.budget(6).problem()?;
//! assert_eq!(problem.set_cost(dome), 4);
//! # Ok::<(), maxcover::builder::Error>(())
//! ```

use core::fmt;

use heapless::{Vec, VecView};

use crate::{ElementId, Field, Parts, Problem, SetId, UNLIMITED};

/// A refused step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The builder has no room for more of this array.
    Full(Field),
    /// The builder has no such set.
    UnknownSet(SetId),
    /// The builder has no such element.
    UnknownElement(ElementId),
    /// An offer came before any set.
    NoSet,
    /// The problem is not valid.
    Invalid(crate::Error),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Full(field) => {
                let capacity = match field {
                    Field::SetCosts => "SETS",
                    Field::ElementWeights => "ELEMENTS",
                    Field::OfferElements => "OFFERS",
                    _ => "RULES",
                };
                write!(f, "the builder has no room for more {}: raise {capacity}", field.name())
            }
            Self::UnknownSet(set) => write!(f, "the builder has no set {}", set.0),
            Self::UnknownElement(element) => write!(f, "the builder has no element {}", element.0),
            Self::NoSet => write!(f, "an offer must follow the set that makes it"),
            Self::Invalid(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for Error {}

/// Offsets into an array of up to `N` runs. They number `N + 1`, which is not a length that a type can state.
#[derive(Clone, Debug)]
struct Starts<const N: usize>([[u32; N]; 2]);

impl<const N: usize> Starts<N> {
    fn end_run(&mut self, run: usize, end: usize) {
        self.0.as_flattened_mut()[run + 1] = end as u32;
    }

    fn of(&self, runs: usize) -> &[u32] {
        if runs == 0 { &[] } else { &self.0.as_flattened()[..=runs] }
    }
}

/// A problem under construction.
///
/// `OFFERS` counts the (set, element) pairs of all sets together. `RULES` limits each of these on its own: conflicts,
/// groups, the members of all groups, limits, the entries of all limits, required sets, forbidden sets, required elements,
/// and the steps of all returns.
#[derive(Clone, Debug)]
pub struct Builder<const SETS: usize, const ELEMENTS: usize, const OFFERS: usize, const RULES: usize = 0> {
    budget: u64,
    max_selected: u64,
    set_costs: Vec<u64, SETS>,
    set_weights: [u64; SETS],
    set_charges: [u64; SETS],
    offer_starts: Starts<SETS>,
    element_weights: Vec<u64, ELEMENTS>,
    element_needs: [u32; ELEMENTS],
    offer_elements: Vec<ElementId, OFFERS>,
    offer_weights: [u64; OFFERS],
    offer_costs: [u64; OFFERS],
    offer_amounts: [u32; OFFERS],
    conflicts: Vec<[SetId; 2], RULES>,
    required_sets: Vec<SetId, RULES>,
    forbidden_sets: Vec<SetId, RULES>,
    required_elements: Vec<ElementId, RULES>,
    group_mins: Vec<u32, RULES>,
    group_maxes: [u32; RULES],
    group_starts: Starts<RULES>,
    group_sets: Vec<SetId, RULES>,
    limit_mins: Vec<i64, RULES>,
    limit_maxes: [i64; RULES],
    limit_starts: Starts<RULES>,
    limit_sets: Vec<SetId, RULES>,
    limit_amounts: [i64; RULES],
    #[cfg(feature = "saturation")]
    saturation: Saturation<ELEMENTS, OFFERS, RULES>,
}

/// The arrays of rewards that saturate.
#[cfg(feature = "saturation")]
#[derive(Clone, Debug)]
struct Saturation<const ELEMENTS: usize, const OFFERS: usize, const RULES: usize> {
    starts: Starts<ELEMENTS>,
    units: Vec<u32, RULES>,
    weights: [u64; RULES],
    probabilities: [u32; OFFERS],
}

/// Appends a value and returns its index.
fn push<T>(list: &mut VecView<T>, field: Field, value: T) -> Result<usize, Error> {
    list.push(value).map_err(|_| Error::Full(field))?;
    Ok(list.len() - 1)
}

fn ensure_room<T>(list: &VecView<T>, field: Field, extra: usize) -> Result<(), Error> {
    if extra <= list.capacity() - list.len() { Ok(()) } else { Err(Error::Full(field)) }
}

/// An array of defaults is left out, which spares the solver the memory that it would reserve for it.
fn unless_all<T: PartialEq>(default: T, values: &[T]) -> &[T] {
    if values.iter().all(|value| *value == default) { &[] } else { values }
}

impl<const SETS: usize, const ELEMENTS: usize, const OFFERS: usize, const RULES: usize>
    Builder<SETS, ELEMENTS, OFFERS, RULES>
{
    /// No sets, no elements and no limits.
    pub const fn new() -> Self {
        Self {
            budget: UNLIMITED,
            max_selected: UNLIMITED,
            set_costs: Vec::new(),
            set_weights: [0; SETS],
            set_charges: [0; SETS],
            offer_starts: Starts([[0; SETS]; 2]),
            element_weights: Vec::new(),
            element_needs: [0; ELEMENTS],
            offer_elements: Vec::new(),
            offer_weights: [0; OFFERS],
            offer_costs: [0; OFFERS],
            offer_amounts: [1; OFFERS],
            conflicts: Vec::new(),
            required_sets: Vec::new(),
            forbidden_sets: Vec::new(),
            required_elements: Vec::new(),
            group_mins: Vec::new(),
            group_maxes: [0; RULES],
            group_starts: Starts([[0; RULES]; 2]),
            group_sets: Vec::new(),
            limit_mins: Vec::new(),
            limit_maxes: [0; RULES],
            limit_starts: Starts([[0; RULES]; 2]),
            limit_sets: Vec::new(),
            limit_amounts: [0; RULES],
            #[cfg(feature = "saturation")]
            saturation: Saturation {
                starts: Starts([[0; ELEMENTS]; 2]),
                units: Vec::new(),
                weights: [0; RULES],
                probabilities: [crate::CERTAIN; OFFERS],
            },
        }
    }

    /// Sets the budget.
    pub fn budget(&mut self, budget: u64) -> &mut Self {
        self.budget = budget;
        self
    }

    /// Limits the number of sets chosen.
    pub fn max_selected(&mut self, count: u64) -> &mut Self {
        self.max_selected = count;
        self
    }

    /// Adds an element.
    pub fn element(&mut self, weight: u64) -> Result<ElementId, Error> {
        let index = push(&mut self.element_weights, Field::ElementWeights, weight)?;
        #[cfg(feature = "saturation")]
        self.saturation.starts.end_run(index, self.saturation.units.len());
        Ok(ElementId(index as u32))
    }

    /// Adds an element with returns. Each step is a number of units, and what each of those earns: see
    /// [`Parts::return_starts`].
    #[cfg(feature = "saturation")]
    pub fn element_with_returns(&mut self, steps: &[(u32, u64)]) -> Result<ElementId, Error> {
        let Saturation { units, weights, .. } = &mut self.saturation;
        if let Some(before) = steps.windows(2).position(|pair| pair[1].1 > pair[0].1) {
            let index = units.len() + before + 1;
            return Err(Error::Invalid(crate::Error::OutOfRange { field: Field::ReturnWeights, index }));
        }
        ensure_room(&self.element_weights, Field::ElementWeights, 1)?;
        ensure_room(units, Field::ReturnUnits, steps.len())?;
        for &(count, weight) in steps {
            weights[push(units, Field::ReturnUnits, count)?] = weight;
        }
        self.element(0)
    }

    /// Has the last set detect an element with a probability, out of [`CERTAIN`](crate::CERTAIN).
    #[cfg(feature = "saturation")]
    pub fn detect(&mut self, element: ElementId, probability: u32) -> Result<(), Error> {
        let index = self.offer_elements.len();
        if probability > crate::CERTAIN {
            return Err(Error::Invalid(crate::Error::OutOfRange { field: Field::OfferProbabilities, index }));
        }
        self.contribute(element, 1)?;
        self.saturation.probabilities[index] = probability;
        Ok(())
    }

    /// Adds a set that covers these elements, each at its own weight and at no extra cost.
    pub fn set(&mut self, cost: u64, covers: &[ElementId]) -> Result<SetId, Error> {
        covers.iter().try_for_each(|&element| self.known_element(element))?;
        ensure_room(&self.offer_elements, Field::OfferElements, covers.len())?;
        let set = self.item(cost, 0)?;
        covers.iter().try_for_each(|&element| self.offer(element, self.element_weights[element.index()], 0))?;
        Ok(set)
    }

    /// Adds a set with a weight of its own: an item of a knapsack. Offers may follow.
    pub fn item(&mut self, cost: u64, weight: u64) -> Result<SetId, Error> {
        let index = push(&mut self.set_costs, Field::SetCosts, cost)?;
        self.set_weights[index] = weight;
        self.offer_starts.end_run(index, self.offer_elements.len());
        Ok(SetId(index as u32))
    }

    /// Gives the last set an offer with its own weight and cost, as in generalized coverage.
    pub fn offer(&mut self, element: ElementId, weight: u64, cost: u64) -> Result<(), Error> {
        let set = self.set_costs.len().checked_sub(1).ok_or(Error::NoSet)?;
        self.known_element(element)?;
        let index = push(&mut self.offer_elements, Field::OfferElements, element)?;
        (self.offer_weights[index], self.offer_costs[index]) = (weight, cost);
        self.offer_starts.end_run(set, index + 1);
        Ok(())
    }

    /// Has the last set cover an element, at its own weight, and give it `amount` toward its needs.
    pub fn contribute(&mut self, element: ElementId, amount: u32) -> Result<(), Error> {
        self.known_element(element)?;
        self.offer_amount(element, self.element_weights[element.index()], 0, amount)
    }

    /// Gives the last set an offer with its own weight, cost and amount.
    pub fn offer_amount(&mut self, element: ElementId, weight: u64, cost: u64, amount: u32) -> Result<(), Error> {
        self.offer(element, weight, cost)?;
        self.offer_amounts[self.offer_elements.len() - 1] = amount;
        Ok(())
    }

    /// Takes `charge` from the value when a set is chosen.
    pub fn charge(&mut self, set: SetId, charge: u64) -> Result<(), Error> {
        self.known_set(set)?;
        self.set_charges[set.index()] = charge;
        Ok(())
    }

    /// Asks that the amounts of the chosen sets among these add up to at least `min` and at most `max`.
    pub fn limit(&mut self, amounts: &[(SetId, i64)], min: i64, max: i64) -> Result<(), Error> {
        amounts.iter().try_for_each(|&(set, _)| self.known_set(set))?;
        ensure_room(&self.limit_sets, Field::LimitSets, amounts.len())?;
        let index = push(&mut self.limit_mins, Field::LimitMins, min)?;
        for &(set, amount) in amounts {
            self.limit_amounts[push(&mut self.limit_sets, Field::LimitSets, set)?] = amount;
        }
        self.limit_maxes[index] = max;
        self.limit_starts.end_run(index, self.limit_sets.len());
        Ok(())
    }

    /// Forbids choosing both sets.
    pub fn conflict(&mut self, first: SetId, second: SetId) -> Result<(), Error> {
        self.known_set(first).and(self.known_set(second))?;
        if first == second {
            return Err(Error::Invalid(crate::Error::SelfConflict { index: self.conflicts.len() }));
        }
        push(&mut self.conflicts, Field::Conflicts, [first, second]).map(drop)
    }

    /// Asks for at least `min` and at most `max` of these sets.
    pub fn group(&mut self, sets: &[SetId], min: u32, max: u32) -> Result<(), Error> {
        sets.iter().try_for_each(|&set| self.known_set(set))?;
        ensure_room(&self.group_mins, Field::GroupMins, 1)?;
        self.group_sets.extend_from_slice(sets).map_err(|_| Error::Full(Field::GroupSets))?;
        let index = push(&mut self.group_mins, Field::GroupMins, min)?;
        self.group_maxes[index] = max;
        self.group_starts.end_run(index, self.group_sets.len());
        Ok(())
    }

    /// Asks that a set be chosen.
    pub fn require(&mut self, set: SetId) -> Result<(), Error> {
        self.known_set(set)?;
        push(&mut self.required_sets, Field::RequiredSets, set).map(drop)
    }

    /// Rules a set out.
    pub fn forbid(&mut self, set: SetId) -> Result<(), Error> {
        self.known_set(set)?;
        push(&mut self.forbidden_sets, Field::ForbiddenSets, set).map(drop)
    }

    /// Asks that an element be covered.
    pub fn require_element(&mut self, element: ElementId) -> Result<(), Error> {
        self.known_element(element)?;
        push(&mut self.required_elements, Field::RequiredElements, element).map(drop)
    }

    /// Counts an element only when this many chosen sets cover it, or their amounts add up to this.
    pub fn needs(&mut self, element: ElementId, count: u32) -> Result<(), Error> {
        self.known_element(element)?;
        self.element_needs[element.index()] = count;
        Ok(())
    }

    /// The problem so far. It is refused only if its totals are too large, or an element that saturates has what it cannot have.
    pub fn problem(&self) -> Result<Problem<'_>, Error> {
        let (sets, offers, groups) = (self.set_costs.len(), self.offer_elements.len(), self.group_mins.len());
        let plain = (self.offer_elements.iter().zip(&self.offer_weights))
            .all(|(element, &weight)| weight == self.element_weights[element.index()]);
        let parts = Parts {
            budget: self.budget,
            max_selected: self.max_selected,
            set_count: 0,
            element_count: 0,
            set_costs: &self.set_costs,
            set_weights: unless_all(0, &self.set_weights[..sets]),
            element_weights: &self.element_weights,
            offer_starts: self.offer_starts.of(sets),
            offer_elements: &self.offer_elements,
            offer_weights: if plain { &[] } else { &self.offer_weights[..offers] },
            offer_costs: unless_all(0, &self.offer_costs[..offers]),
            conflicts: &self.conflicts,
            required_sets: &self.required_sets,
            forbidden_sets: &self.forbidden_sets,
            element_needs: unless_all(0, &self.element_needs[..self.element_weights.len()]),
            required_elements: &self.required_elements,
            group_starts: self.group_starts.of(groups),
            group_sets: &self.group_sets,
            group_mins: &self.group_mins,
            group_maxes: &self.group_maxes[..groups],
            set_charges: unless_all(0, &self.set_charges[..sets]),
            offer_amounts: unless_all(1, &self.offer_amounts[..offers]),
            limit_starts: self.limit_starts.of(self.limit_mins.len()),
            limit_sets: &self.limit_sets,
            limit_amounts: &self.limit_amounts[..self.limit_sets.len()],
            limit_mins: &self.limit_mins,
            limit_maxes: &self.limit_maxes[..self.limit_mins.len()],
            #[cfg(feature = "saturation")]
            return_starts: self.saturation.starts.of(if self.saturation.units.is_empty() {
                0
            } else {
                self.element_weights.len()
            }),
            #[cfg(feature = "saturation")]
            return_units: &self.saturation.units,
            #[cfg(feature = "saturation")]
            return_weights: &self.saturation.weights[..self.saturation.units.len()],
            #[cfg(feature = "saturation")]
            offer_probabilities: unless_all(crate::CERTAIN, &self.saturation.probabilities[..offers]),
        };
        Problem::new(parts).map_err(Error::Invalid)
    }

    fn known_set(&self, set: SetId) -> Result<(), Error> {
        if set.index() < self.set_costs.len() { Ok(()) } else { Err(Error::UnknownSet(set)) }
    }

    fn known_element(&self, element: ElementId) -> Result<(), Error> {
        if element.index() < self.element_weights.len() { Ok(()) } else { Err(Error::UnknownElement(element)) }
    }
}

impl<const SETS: usize, const ELEMENTS: usize, const OFFERS: usize, const RULES: usize> Default
    for Builder<SETS, ELEMENTS, OFFERS, RULES>
{
    fn default() -> Self {
        Self::new()
    }
}
