//! What a range means on a map. With a unit it is a distance on the ground; a bare number is in the map's own unit.

use crate::geo::{Crs, Frame, Point, bounds, resemble_degrees};
use crate::model::Model;
use crate::number::significant;
use crate::unit::{Dimension, Length, Unit};

/// A plane stands in for the ground where their lengths differ by at most this share, as they do within a UTM zone.
/// Targets that lie exactly at the range on such a grid are then covered.
const TRUE_TO_SCALE: f64 = 0.001;

/// A bare range gets a note where it differs from metres on the ground by more than this share.
const NOTABLE_DISTORTION: f64 = 0.01;

/// About this many positions are sampled for the distortion, beside the outermost.
const SAMPLES: usize = 1000;

/// Coordinates that lie this many times further from the origin than from each other are not those of a local plan.
const REMOTENESS: f64 = 5.0;

/// Ranges this many times as long as all the positions span are not meant for a plan of that size.
const OVERREACH: f64 = 10.0;

/// How the ranges were understood.
pub struct Measure {
    /// The unit that they are now in, if it is known.
    pub unit: Option<Unit>,
    pub note: Option<String>,
}

/// Gives each placed sensor its range. `frame` is that of the map.
pub fn set_ranges(model: &mut Model, ranges: &[Length], frame: &Frame) -> Result<Measure, String> {
    let unit = frame.unit;
    let has_unit = |range: &Length| range.unit.is_some();
    let bare = ranges.iter().find(|range| !has_unit(range));
    if let Some(time) = ranges.iter().filter_map(|range| range.unit).find(|own| own.dimension == Dimension::Time)
        && unit.is_none()
    {
        return Err(format!(
            "the range is in {time}, and x and y give no travel times; give a distance, or a table of times"
        ));
    }
    let mut measure = Measure { unit, note: None };
    match model.map.crs.clone().filter(|crs| !model.map.geographic && !crs.is_local()) {
        Some(crs) if crs.is_projected() => {
            let stretch = stretch_over(model, &crs);
            let is_about = |metres: f64, share: f64| stretch.iter().all(|found| (found / metres - 1.0).abs() <= share);
            let is_true = unit.is_some() && crs.metres_per_unit().is_some_and(|metres| is_about(metres, TRUE_TO_SCALE));
            if !is_true && ranges.iter().any(has_unit) {
                if bare.is_some() {
                    return Err(format!("{crs} is not true to scale here, so all ranges should have a unit, or none"));
                }
                model.map.on_ground = true;
                measure.unit = Some(Unit::METRE);
            } else if !is_about(1.0, NOTABLE_DISTORTION) {
                measure.note = bare.map(|range| distortion_note(&crs, range, stretch));
            }
        }
        Some(crs) if unit.is_none() => {
            if ranges.iter().any(has_unit) && resemble_degrees(model.positions()) {
                return Err(format!(
                    "the system {crs} is not known, and x and y look like degrees; give --geographic if they are \
                     longitude and latitude"
                ));
            }
            if ranges.iter().any(has_unit) {
                return Err(format!(
                    "the system {crs} is not known, so a range cannot be laid on the ground; convert the points to one \
                     of EPSG's or, if x and y are true to scale, give their own unit, as in --unit m or --unit ft"
                ));
            }
            measure.note = Some(format!("the system {crs} is not known, so the range is in the unit of x and y"));
        }
        _ => {}
    }

    let largest = model.positions().flatten().fold(0.0, |largest: f64, value| value.abs().max(largest));
    let cure = if resemble_degrees(model.positions()) { ", or --geographic if they are degrees" } else { "" };
    let cure = format!("give their own unit, as in --unit m or --unit ft, or their system with --crs{cure}");
    let mut places = model.sets.values_mut().filter_map(|set| set.place.as_deref_mut());
    // Most often all have one range, which is then converted once.
    for run in ranges.chunk_by(|first, second| first == second) {
        let range = run[0].express(measure.unit, largest, "x and y", &cure)?.number.to_f64().min(f64::MAX);
        places.by_ref().take(run.len()).for_each(|place| place.range = range);
    }
    refuse_degrees(model, frame, bare.is_none())?;
    // A unit that a note has called in doubt is not to be named beside the range.
    measure.unit =
        measure.unit.or(ranges.iter().any(has_unit).then_some(Unit::METRE)).filter(|_| measure.note.is_none());
    Ok(measure)
}

/// Refuses x and y that only `--crs` or the unit of the ranges makes lengths, and that are far more likely degrees.
fn refuse_degrees(model: &Model, frame: &Frame, ranges_have_units: bool) -> Result<(), String> {
    let [low, high] = bounds(model.positions());
    let extent = (high[0] - low[0]).hypot(high[1] - low[1]);
    let mut places = model.sets.values().filter_map(|set| set.place.as_deref());
    let overreach = extent > 0.0 && places.all(|place| place.range > OVERREACH * extent);
    if model.map.geographic || !overreach || !resemble_degrees(model.positions()) {
        return Ok(());
    }
    let sign = "x and y look like degrees, and as lengths they all lie well within one range";
    match &model.map.crs {
        Some(crs) if crs.is_projected() && !frame.is_declared => {
            Err(format!("{sign}, so they are hardly in {crs}; in place of --crs, give --geographic"))
        }
        None if ranges_have_units && frame.unit.is_none() => {
            Err(format!("{sign}; give --geographic if they are longitude and latitude, or --unit m if they are metres"))
        }
        _ => Ok(()),
    }
}

/// The least and the most metres on the ground that a unit of the plane is, among the positions and in their middle.
/// The most is infinite if one of them is off the globe.
fn stretch_over(model: &Model, crs: &Crs) -> [f64; 2] {
    let [low, high] = bounds(model.positions());
    let on_side = |axis: usize, end: f64| model.positions().find(|point| point[axis] == end);
    let outermost = [0, 1].into_iter().flat_map(|axis| [on_side(axis, low[axis]), on_side(axis, high[axis])]).flatten();
    let sampled = model.positions().step_by(1 + model.positions().count() / SAMPLES);
    let middle: Point = [0, 1].map(|axis| low[axis].midpoint(high[axis]));
    let stretches = outermost.chain(sampled).chain([middle]).map(|point| crs.stretch(point));
    let extremes = stretches.map(|stretch| stretch.map_or([f64::INFINITY; 2], |stretch| stretch.extremes()));
    extremes.fold([f64::INFINITY, 0.0], |[least, most], [low, high]| [least.min(low), most.max(high)])
}

fn distortion_note(crs: &Crs, range: &Length, stretch: [f64; 2]) -> String {
    let [least, most] = stretch.map(|metres| significant(metres * range.number.to_f64(), 3));
    let ground = match most.is_finite() {
        false => "and some points are off its globe".into(),
        true if least == most => format!("so {range} is {least} m on the ground"),
        true => format!("so {range} is {least} to {most} m on the ground"),
    };
    format!("a bare range is in the units of {crs}, {ground}; for metres, give the range a unit, as in {range}m")
}

/// Warns of x and y that fit a globe, and either are far from the origin or all lie within one range.
///
/// `unit` is that of the map. Where the user has stated it, they are not degrees.
pub fn degrees_note(model: &Model, unit: Option<Unit>) -> Option<String> {
    let places = || model.sets.values().filter_map(|set| set.place.as_deref());
    let sites = || places().map(|place| place.position);
    if model.map.geographic || !resemble_degrees(sites()) {
        return None;
    }
    let [low, high] = bounds(sites());
    let extent = (high[0] - low[0]).hypot(high[1] - low[1]);
    let is_remote = low.iter().chain(&high).any(|value| value.abs() > REMOTENESS * extent);
    let cure = match &model.map.crs {
        Some(crs) if crs.is_local() => return None,
        Some(crs) if crs.is_known() => format!("check that they are in {crs}"),
        _ if unit.is_some() => return None,
        _ => "give --geographic if they are longitude and latitude".into(),
    };
    (is_remote || places().any(|place| place.range > extent))
        .then(|| format!("x and y look like degrees, but are read as plane coordinates; {cure}"))
}
