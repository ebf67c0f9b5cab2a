//! A problem in the user's own names and units. Every reader makes one, and every writer starts from one.

use indexmap::IndexMap;

use crate::number::Decimal;

/// Things by name, in the order of the file. A position here is the library's id.
pub type Named<T> = IndexMap<String, T>;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model {
    pub budget: Option<Decimal>,
    pub max_selected: Option<u64>,
    pub sets: Named<Set>,
    pub elements: Named<Element>,
    pub conflicts: Vec<[usize; 2]>,
    pub groups: Vec<Group>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Set {
    pub cost: Decimal,
    pub weight: Decimal,
    pub offers: Vec<Offer>,
    pub required: bool,
    pub forbidden: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Element {
    pub weight: Decimal,
    pub needs: u32,
    pub required: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Offer {
    pub element: usize,
    /// Absent when the offer is worth its element's weight and costs nothing, as most are.
    pub terms: Option<Box<Terms>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Terms {
    pub weight: Decimal,
    pub cost: Decimal,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Group {
    pub name: Option<String>,
    pub sets: Vec<usize>,
    pub min: u32,
    pub max: Option<u32>,
}

impl Default for Set {
    fn default() -> Self {
        Self { cost: 1.into(), weight: Decimal::default(), offers: Vec::new(), required: false, forbidden: false }
    }
}

impl Default for Element {
    fn default() -> Self {
        Self { weight: 1.into(), needs: 1, required: false }
    }
}

impl Offer {
    pub fn plain(element: usize) -> Self {
        Self { element, terms: None }
    }

    pub fn with_terms(element: usize, weight: Decimal, cost: Decimal) -> Self {
        Self { element, terms: Some(Box::new(Terms { weight, cost })) }
    }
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
}
