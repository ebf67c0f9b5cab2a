//! Which chosen set serves each element, and from how far.

use super::Selection;
use super::nearest::{Ruler, squared_chord};
use crate::model::Model;
use crate::number::significant;

/// The significant digits of a distance that is worked out from positions.
const DISTANCE_DIGITS: usize = 9;

/// How a selection serves one element.
#[derive(Clone, Copy, Default)]
pub struct Service {
    /// The set that serves it or, if it is not covered, the nearest chosen one.
    pub set: Option<usize>,
    /// The distance from that set; in an impact problem, the scenario's impact.
    pub distance: Option<f64>,
    /// How many chosen sets cover it.
    pub depth: u32,
}

pub fn services(model: &Model, selection: &Selection) -> Vec<Service> {
    let start = |element: usize| Service {
        set: selection.served[element].map(|(set, _)| set),
        distance: model.impact.as_ref().and_then(|impact| Some(impact.scenarios.get(element)?.to_f64())),
        depth: 0,
    };
    let mut services: Vec<Service> = (0..model.elements.len()).map(start).collect();
    let (mut counted_for, mut origins) = (vec![None; services.len()], Vec::new());
    for id in selection.chosen.iter().map(|chosen| chosen.set) {
        let ruler = Ruler::new(model, &model.sets[id]);
        for element in model.sets[id].offers.iter().map(|offer| offer.element) {
            let service = &mut services[element];
            service.depth += u32::from(counted_for[element].replace(id) != Some(id));
            if selection.served[element].is_some_and(|(set, _)| set == id) {
                service.distance = ruler.to(element);
            }
        }
        for (&element, &distance) in ruler.listed.iter().filter(|_| model.impact.is_none()) {
            let service = &mut services[element];
            if selection.served[element].is_none() && service.distance.is_none_or(|least| distance < least) {
                (service.set, service.distance) = (Some(id), Some(distance));
            }
        }
        origins.extend(ruler.origin.map(|origin| (id, origin)));
    }
    for (service, element) in services.iter_mut().zip(model.elements.values()).filter(|_| !origins.is_empty()) {
        if let (None, Some(here)) = (service.set, element.position.map(|position| model.map.locate(position))) {
            let chords = origins.iter().map(|&(id, origin)| (id, squared_chord(origin, here)));
            let nearest = chords.min_by(|first, second| first.1.total_cmp(&second.1));
            (service.set, service.distance) = nearest.map(|(id, squared)| (id, model.map.way(squared.sqrt()))).unzip();
        }
        service.distance = service.distance.map(|distance| significant(distance, DISTANCE_DIGITS));
    }
    services
}
