//! A problem in the user's own names and units. Every reader makes one, and every writer starts from one.

use indexmap::IndexMap;

use crate::number::Decimal;

/// The `version` of problem and result files. New keys leave it alone; it rises only if an old key changes meaning.
pub const FORMAT_VERSION: u64 = 1;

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
    /// What a reduced problem's values exceed the original's by.
    pub offset: Option<Decimal>,
    /// Present when a weight is an impact avoided.
    pub impact: Option<Impact>,
    pub map: Map,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Set {
    pub cost: Decimal,
    pub weight: Decimal,
    pub offers: Vec<Offer>,
    pub required: bool,
    pub forbidden: bool,
    pub place: Option<Box<Place>>,
    /// Where a table first names it, for messages.
    pub line: Option<u32>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Element {
    pub weight: Decimal,
    pub needs: u32,
    pub required: bool,
    pub position: Option<Point>,
    /// Where a table first names it, for messages.
    pub line: Option<u32>,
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

/// A selection's mean impact is `(undetected - value) / divisor`.
#[derive(Clone, Debug, PartialEq)]
pub struct Impact {
    pub undetected: Decimal,
    pub divisor: Decimal,
}

/// `[x, y]`, or `[longitude, latitude]` on a geographic map.
pub type Point = [f64; 2];

/// What only a picture needs. The offers already say who covers what.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Map {
    pub geographic: bool,
    pub walls: Vec<[Point; 2]>,
}

/// Where a sensor stands and looks. Angles are in degrees, clockwise from north.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub position: Point,
    pub range: f64,
    pub heading: f64,
    pub fov: f64,
}

impl Default for Set {
    fn default() -> Self {
        Self {
            cost: 1.into(),
            weight: Decimal::default(),
            offers: Vec::new(),
            required: false,
            forbidden: false,
            place: None,
            line: None,
        }
    }
}

impl Default for Element {
    fn default() -> Self {
        Self { weight: 1.into(), needs: 1, required: false, position: None, line: None }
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

impl Impact {
    pub fn mean(&self, value: &Decimal) -> Decimal {
        (&self.undetected - value).divided(&self.divisor, 15).unwrap_or_default()
    }
}

/// The position of a name, which is added with default properties if it is new.
pub fn intern<T: Default>(all: &mut Named<T>, name: &str) -> usize {
    all.get_index_of(name).unwrap_or_else(|| all.insert_full(name.to_owned(), T::default()).0)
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
        for offer in self.offers() {
            best[offer.element] = best[offer.element].max(Some(self.offer_weight(offer)));
        }
        best.into_iter().zip(self.elements.values()).map(|(best, element)| best.unwrap_or(&element.weight)).collect()
    }

    /// The whole that shares and percentages refer to.
    pub fn total_weight(&self) -> Decimal {
        self.element_worths().into_iter().chain(self.sets.values().map(|set| &set.weight)).sum()
    }

    /// What the user would call a set.
    pub fn set_noun(&self) -> &'static str {
        if self.elements.is_empty() { "item" } else { "sensor" }
    }
}
