//! A problem in the user's own names and units. Every reader makes one, and every writer starts from one.

use std::hash::BuildHasher;

use indexmap::IndexMap;
use indexmap::map::raw_entry_v1::{RawEntryApiV1, RawEntryMut};
use serde::{Deserialize, Serialize};

pub use crate::geo::{Map, Place, Point};
use crate::number::Decimal;
use crate::words::clean;

/// The `version` of problem and result files. New keys leave it alone; it rises only if an old key changes meaning.
pub const FORMAT_VERSION: u64 = 1;

/// Things by name, in the order of the file. A position here is the library's id.
pub type Named<T> = IndexMap<String, T, foldhash::fast::RandomState>;

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct Model {
    pub budget: Option<Decimal>,
    pub max_selected: Option<u64>,
    pub sets: Named<Set>,
    pub elements: Named<Element>,
    pub conflicts: Vec<[usize; 2]>,
    pub groups: Vec<Group>,
    pub limits: Vec<Limit>,
    /// What a reduced problem's values exceed the original's by.
    pub offset: Option<Decimal>,
    /// Present when a weight is an impact avoided.
    pub impact: Option<Impact>,
    pub map: Map,
}

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Set {
    pub cost: Decimal,
    /// A negative weight is a charge.
    pub weight: Decimal,
    pub offers: Vec<Offer>,
    /// What each offer gives toward its element's needs; empty means 1.
    pub amounts: Vec<Decimal>,
    /// The chance that each offer detects its element; empty means 1.
    #[serde(default)]
    pub probabilities: Vec<Decimal>,
    pub required: bool,
    pub forbidden: bool,
    /// It is installed already. See [`Set::install`].
    pub existing: bool,
    pub place: Option<Box<Place>>,
    /// What a table gives for each element, in reach or not: a distance, a time or an impact.
    pub distances: Vec<(usize, Decimal)>,
    /// What tables give in the columns that `--limit` names, each with the position of its flag.
    pub figures: Vec<(usize, Decimal)>,
    /// Where a table first names it, for messages.
    pub line: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Element {
    pub weight: Decimal,
    /// What the chosen sets' amounts must add up to, if that is stated. See [`Element::needs`].
    pub needs: Option<Decimal>,
    /// If there are any, it earns by these, and its weight is what they all earn. See [`Element::set_returns`].
    #[serde(default)]
    pub returns: Vec<Step>,
    pub required: bool,
    pub position: Option<Point>,
    /// Where a table first names it, for messages.
    pub line: Option<u32>,
}

/// A step of an element's returns: each of so many units of its chosen sets' amounts earns this weight.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Step {
    pub units: Decimal,
    pub weight: Decimal,
}

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Offer {
    pub element: usize,
    /// Absent when the offer is worth its element's weight and costs nothing, as most are.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub terms: Option<Box<Terms>>,
}

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Terms {
    pub weight: Decimal,
    pub cost: Decimal,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct Group {
    pub name: Option<String>,
    pub sets: Vec<usize>,
    pub min: u32,
    pub max: Option<u32>,
}

/// The amounts of the chosen sets must add up to within `min` and `max`.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct Limit {
    pub name: Option<String>,
    /// Each set comes at most once.
    pub amounts: Vec<(usize, Decimal)>,
    pub min: Option<Decimal>,
    pub max: Option<Decimal>,
}

/// A selection's mean impact is `(undetected - value) / divisor`.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Impact {
    pub undetected: Decimal,
    pub divisor: Decimal,
    /// Each scenario's undetected impact, if a table gave them.
    pub scenarios: Vec<Decimal>,
}

impl Default for Set {
    fn default() -> Self {
        Self {
            cost: 1.into(),
            weight: Decimal::default(),
            offers: Vec::new(),
            amounts: Vec::new(),
            probabilities: Vec::new(),
            required: false,
            forbidden: false,
            existing: false,
            place: None,
            distances: Vec::new(),
            figures: Vec::new(),
            line: None,
        }
    }
}

impl Default for Element {
    fn default() -> Self {
        Self { weight: 1.into(), needs: None, returns: Vec::new(), required: false, position: None, line: None }
    }
}

impl Element {
    /// Needs of 0 are met by any amount above 0.
    pub fn needs(&self) -> Decimal {
        self.needs.clone().unwrap_or_else(|| 1.into())
    }

    /// Has it earn by these steps, in place of its weight.
    pub fn set_returns(&mut self, steps: Vec<Step>) {
        self.returns = steps;
        self.weight = self.full_returns();
    }

    /// What all of its steps earn.
    pub fn full_returns(&self) -> Decimal {
        self.returns.iter().fold(Decimal::default(), |sum, step| &sum + &(&step.units * &step.weight))
    }
}

impl Set {
    /// What the offer at a position gives toward its element's needs.
    pub fn amount(&self, position: usize) -> Decimal {
        self.amounts.get(position).cloned().unwrap_or_else(|| 1.into())
    }

    /// The chance that the offer at a position detects its element.
    pub fn probability(&self, position: usize) -> Decimal {
        self.probabilities.get(position).cloned().unwrap_or_else(|| 1.into())
    }

    /// Has each offer detect its element with this probability, unless they have their own.
    pub fn detect_with(&mut self, probability: &Decimal) {
        self.probabilities.resize(self.offers.len(), probability.clone());
    }

    /// Leaves the offer at a position a share of its probability, if it has one, or else of its element's `weight`.
    pub fn fade(&mut self, position: usize, share: &Decimal, weight: &Decimal) {
        let offer = &mut self.offers[position];
        match self.probabilities.get_mut(position) {
            Some(probability) => *probability = share * probability,
            None => *offer = Offer::with_terms(offer.element, share * weight, Decimal::default()),
        }
    }

    /// Marks it as existing: it is in every selection, and costs nothing.
    pub fn install(&mut self) {
        (self.existing, self.required, self.cost) = (true, true, Decimal::default());
    }

    /// What a chosen set is called beside the others.
    pub fn status(&self) -> &'static str {
        if self.existing { "existing" } else { "new" }
    }
}

impl Offer {
    pub fn plain(element: usize) -> Self {
        Self { element, terms: None }
    }

    pub fn with_terms(element: usize, weight: Decimal, cost: Decimal) -> Self {
        Self { element, terms: Some(Box::new(Terms { weight, cost })) }
    }

    pub fn is_free(&self) -> bool {
        self.terms.as_ref().is_none_or(|terms| terms.cost.is_zero())
    }
}

impl Impact {
    pub fn mean(&self, value: &Decimal) -> Decimal {
        (&self.undetected - value).divided(&self.divisor, 15).unwrap_or_default()
    }
}

/// The position of a name, which is added with default properties if it is new.
pub fn intern<T: Default>(all: &mut Named<T>, name: &str) -> usize {
    let hash = all.hasher().hash_one(name);
    match all.raw_entry_mut_v1().from_key_hashed_nocheck(hash, name) {
        RawEntryMut::Occupied(entry) => entry.index(),
        RawEntryMut::Vacant(entry) => {
            entry.insert_hashed_nocheck(hash, name.into(), T::default());
            all.len() - 1
        }
    }
}

/// The position of a name that may have gained or lost padding on its way through a table or a shell.
pub fn find<T>(all: &Named<T>, name: &str) -> Option<usize> {
    all.get_index_of(name).or_else(|| all.get_index_of(&*clean(name))).or_else(|| {
        let name = clean(name);
        let mut alike = all.keys().enumerate().filter(|(_, other)| clean(other) == name);
        alike.next().filter(|_| alike.next().is_none()).map(|(position, _)| position)
    })
}

/// Things named `1`, `2` and so on.
pub fn numbered<T>(things: impl IntoIterator<Item = T>) -> Named<T> {
    (1u64..).map(|number| number.to_string()).zip(things).collect()
}

impl Model {
    pub fn set_name(&self, set: usize) -> &str {
        self.sets.get_index(set).map_or("", |(name, _)| name)
    }

    pub fn element_name(&self, element: usize) -> &str {
        self.elements.get_index(element).map_or("", |(name, _)| name)
    }

    /// All offers, in the library's order.
    pub fn offers(&self) -> impl Iterator<Item = &Offer> + Clone {
        self.sets.values().flat_map(|set| &set.offers)
    }

    pub fn offer_weight<'a>(&'a self, offer: &'a Offer) -> &'a Decimal {
        offer.terms.as_ref().map_or_else(|| &self.elements[offer.element].weight, |terms| &terms.weight)
    }

    /// What each element can be worth: its best offer, or its weight if it has no offer.
    pub fn element_worths(&self) -> Vec<&Decimal> {
        let mut best = vec![None; self.elements.len()];
        let is_graded = self.offers().any(|offer| offer.terms.is_some());
        for offer in self.offers().take_while(|_| is_graded) {
            best[offer.element] = best[offer.element].max(Some(self.offer_weight(offer)));
        }
        best.into_iter().zip(self.elements.values()).map(|(best, element)| best.unwrap_or(&element.weight)).collect()
    }

    /// Every weight that a selection can gain. Charges are not among them.
    pub fn gains(&self) -> impl Iterator<Item = &Decimal> {
        let own = self.sets.values().map(|set| &set.weight).filter(|weight| !weight.is_negative());
        self.element_worths().into_iter().chain(own)
    }

    /// The whole that shares and percentages refer to.
    pub fn total_weight(&self) -> Decimal {
        self.gains().sum()
    }

    pub fn has_amounts(&self) -> bool {
        self.sets.values().any(|set| !set.amounts.is_empty())
    }

    pub fn has_returns(&self) -> bool {
        self.elements.values().any(|element| !element.returns.is_empty())
    }

    /// Whether some offer may miss.
    pub fn has_probabilities(&self) -> bool {
        self.sets.values().flat_map(|set| &set.probabilities).any(|probability| *probability != 1.into())
    }

    /// Whether some element has returns, or an offer that may miss.
    pub fn saturates(&self) -> bool {
        self.has_returns() || self.has_probabilities()
    }

    /// Whether each element does.
    pub fn saturating_elements(&self) -> Vec<bool> {
        let mut saturates: Vec<bool> = self.elements.values().map(|element| !element.returns.is_empty()).collect();
        for (offer, probability) in self.sets.values().flat_map(|set| set.offers.iter().zip(&set.probabilities)) {
            saturates[offer.element] |= *probability != 1.into();
        }
        saturates
    }

    /// A limit's name, or else its number.
    pub fn limit_name(&self, limit: usize) -> String {
        self.limits[limit].name.clone().unwrap_or_else(|| (limit + 1).to_string())
    }

    pub fn existing(&self) -> impl Iterator<Item = usize> {
        self.sets.values().enumerate().filter_map(|(id, set)| set.existing.then_some(id))
    }

    /// Whether there is something to put on a map, and everything has a position.
    pub fn is_placed(&self) -> bool {
        !self.sets.is_empty()
            && self.sets.values().all(|set| set.place.is_some())
            && self.elements.values().all(|element| element.position.is_some())
    }

    /// Those of the sets, and then those of the elements.
    pub fn positions(&self) -> impl Iterator<Item = Point> + Clone {
        let sites = self.sets.values().filter_map(|set| Some(set.place.as_ref()?.position));
        sites.chain(self.elements.values().filter_map(|element| element.position))
    }

    /// What the user would call an element.
    pub fn element_noun(&self) -> &'static str {
        if self.impact.is_some() { "scenario" } else { "target" }
    }

    /// What the user would call a set.
    pub fn set_noun(&self) -> &'static str {
        if self.elements.is_empty() { "item" } else { "sensor" }
    }
}
