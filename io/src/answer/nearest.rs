//! How far a set is from each element, and which of equal offers is the nearest.

use foldhash::HashMap;
use maxcover::SetId;

use crate::model::{Model, Set};

/// One set's distances: those of its table, or else straight lines if those are what it sees along.
pub struct Ruler<'m> {
    model: &'m Model,
    pub listed: HashMap<usize, f64>,
    pub origin: Option<[f64; 3]>,
}

pub fn squared_chord(from: [f64; 3], to: [f64; 3]) -> f64 {
    (0..3).map(|axis| (from[axis] - to[axis]).powi(2)).sum()
}

impl<'m> Ruler<'m> {
    pub fn new(model: &'m Model, set: &Set) -> Self {
        let mut listed = HashMap::<usize, f64>::default();
        for (element, distance) in &set.distances {
            let least = listed.entry(*element).or_insert(f64::INFINITY);
            *least = least.min(distance.to_f64());
        }
        let place = set.place.as_deref().filter(|place| place.range > 0.0);
        Self { model, listed, origin: place.map(|place| model.map.locate(place.position)) }
    }

    pub fn to(&self, element: usize) -> Option<f64> {
        let map = &self.model.map;
        let Some(origin) = self.origin else { return self.listed.get(&element).copied() };
        Some(map.way(squared_chord(origin, map.locate(self.model.elements[element].position?)).sqrt()))
    }
}

/// Moves each element to the nearest chosen set whose offer is as good. No value or cost changes.
pub fn prefer_nearest(model: &Model, selected: &[SetId], served: &mut [Option<(usize, usize)>]) {
    let mut least = vec![f64::INFINITY; served.len()];
    // An element that saturates stays with the set that gives it most.
    let saturating = model.saturating_elements();
    for id in selected.iter().map(|set| set.index()) {
        let ruler = Ruler::new(model, &model.sets[id]);
        for (position, offer) in model.sets[id].offers.iter().enumerate() {
            let Some((set, taken)) = served[offer.element] else { continue };
            let supply = |set: &Set, position| (set.amount(position), set.probability(position));
            let gives_as_much = || supply(&model.sets[id], position) == supply(&model.sets[set], taken);
            let is_equal = offer.is_free()
                && offer.terms == model.sets[set].offers[taken].terms
                && (!saturating[offer.element] || gives_as_much());
            if let Some(distance) =
                ruler.to(offer.element).filter(|&distance| is_equal && distance < least[offer.element])
            {
                (least[offer.element], served[offer.element]) = (distance, Some((id, position)));
            }
        }
    }
}
