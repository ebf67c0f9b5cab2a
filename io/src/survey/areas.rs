//! Sites that serve an area, and outlines that enclose targets.

use crate::geo::{Locator, Point, Polygon, interior_point};
use crate::model::{Model, Offer, Place};
use crate::words::counted;

/// Finds targets in polygons. Longitudes may run from -180 in one file and from 0 in another, so each is filed a turn
/// to either side as well.
fn locator(model: &Model) -> Locator {
    let turn = 360.0 / model.map.degrees_per_unit();
    let shifts: &[f64] = if model.map.geographic { &[-turn, 0.0, turn] } else { &[0.0] };
    let targets = model.elements.values().enumerate().filter_map(|(id, element)| Some((element.position?, id)));
    Locator::new(targets.flat_map(|([x, y], id): (Point, usize)| shifts.iter().map(move |shift| ([x + shift, y], id))))
}

/// Gives the first sets these areas, and an offer for each target inside. One with no position is marked in its area.
pub fn serve_areas(model: &mut Model, areas: Vec<Vec<Polygon>>) {
    let targets = locator(model);
    for (set, area) in model.sets.values_mut().zip(areas) {
        set.offers = targets.within(&area).into_iter().map(Offer::plain).collect();
        let position = set.place.as_ref().map(|place| place.position).or_else(|| interior_point(&area));
        set.place = position.map(|position| Box::new(Place { area, ..Place::at(position) }));
    }
}

/// Points out targets that an outline hides from all sides, as it does the address of a building.
pub fn enclosure_note(model: &Model) -> Option<String> {
    let outlines = &model.map.outlines;
    let enclosed = if outlines.is_empty() { 0 } else { locator(model).within(outlines).len() };
    (enclosed > 0).then(|| {
        format!(
            "the outlines hold {}; one that is inside is hidden from every sensor outside",
            counted(enclosed, "target")
        )
    })
}
