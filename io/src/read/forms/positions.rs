//! Sensors and targets by their coordinates. The library's geometry works out who sees what.

use anyhow::Result;

use crate::geo::Frame;
use crate::model::{Element, Model};
use crate::read::points::Points;
use crate::read::table::{Rank, Role, Table};
use crate::read::{Optics, walls};
use crate::survey::{self, Sites};
use crate::unit::{Length, Unit};
use crate::words::short;

/// Without a table of targets, each site is a target too.
pub fn read(sensors: &Table, targets: Option<&Table>, walls: Option<&Table>, optics: &Optics) -> Result<Sites> {
    if optics.radius.is_none() && !sensors.has(Role::Range) {
        return Err(sensors.source.error("positions need a range: give --radius, or --column range=HEADING"));
    }
    let sites = Points::read(sensors, None, optics)?;
    let mut model = Model::default();
    let names = sites.take_names(&[Role::Sensor, Role::Name, Role::Target])?;
    let mut facts = sites.enlist(names, &mut model.sets)?;
    let mut frame = sites.frame.clone();
    match targets {
        Some(table) => frame = Points::read(table, Some(&frame), optics)?.enlist_targets(&mut model)?,
        None => facts += &sites.enlist::<Element>(names, &mut model.elements)?,
    }
    if let Some(table) = walls {
        frame = walls::read(table, &mut model.map, &frame, optics)?;
    }
    model.map.adopt(frame.clone());
    survey::enclosure_note(&model).zip(walls).inspect(|(note, table)| table.source.note(note));

    let reach = read_ranges(sensors, optics, &frame, &mut model)?;
    let headings = setting(sensors, Role::Heading, optics.heading, 0.0)?;
    let fovs = setting(sensors, Role::Fov, optics.fov, 360.0)?;
    for (at, place) in model.sets.values_mut().filter_map(|set| set.place.as_deref_mut()).enumerate() {
        (place.heading, place.fov) = (headings[at], fovs[at]);
    }
    let orientations = setting(sensors, Role::Orientations, optics.orientations, 1.0)?;
    let falloffs = setting(sensors, Role::Falloff, optics.falloff, 0.0)?;
    let probabilities = match (sensors.take_flagged(Role::Probability)?, optics.probability) {
        (None, None) => Vec::new(),
        (column, flag) => setting_in(sensors, column, Role::Probability, flag, 1.0)?,
    };
    let twofold = if targets.is_none() { "; each is also a target" } else { "" };
    sites.summarise("sensor", names, &format!("{facts}, {reach}{twofold}"));
    survey::degrees_note(&model, frame.unit).inspect(|note| sensors.source.note(note));
    Ok(Sites {
        model,
        orientations: orientations.into_iter().map(|count| count as u32).collect(),
        falloffs,
        probabilities,
    })
}

/// Gives each sensor its range, and returns a phrase for where those come from.
fn read_ranges(table: &Table, optics: &Optics, frame: &Frame, model: &mut Model) -> Result<String> {
    let radius = optics.radius.as_ref();
    // A heading that only hints at a range, as "crown_radius" does, yields to the flag.
    let is_meant = radius.is_none() || table.best_rank(Role::Range) < Some(Rank::LOOSE);
    let column = if is_meant { table.take(&[Role::Range])? } else { None };
    column.map_or(Ok(()), |column| table.check_unit(column))?;
    // Where x and y have no unit, the range shares theirs.
    let unit = match column.map(|column| table.unit(column)) {
        Some(None) if frame.unit.is_some() => table.take_unit()?,
        unit => unit.flatten(),
    };
    let range = |&row| match column.filter(|&column| !table.cell(row, column).is_empty()) {
        Some(column) => {
            let number = table.number(row, column, "the range")?;
            table.checked(row, column, Role::Range, number.to_f64())?;
            Ok(Length { number, unit })
        }
        None => radius.cloned().ok_or_else(|| table.error(row, "the range is missing")),
    };
    let ranges = table.rows().iter().map(range).collect::<Result<Vec<_>>>()?;
    if let Some(crs) = optics.crs.as_ref().filter(|crs| crs.is_geographic() && !optics.geographic)
        && ranges.iter().all(|range| range.unit.is_none() && range.number < 1.into())
    {
        return Err(table.source.error(format!(
            "in {crs} a range is in metres, and this one looks like degrees; give it a unit, as in 500m"
        )));
    }
    let measure = survey::set_ranges(model, &ranges, frame).map_err(|cause| table.source.error(cause))?;
    measure.note.inspect(|note| table.source.note(note));

    let on_ground = if model.map.on_ground { " on the ground" } else { "" };
    let Some(column) = column else {
        let range = model.sets.values().find_map(|set| set.place.as_ref()).map_or(0.0, |place| place.range);
        let range = short(&range.to_string().parse()?);
        return Ok(format!(
            "a range of {range}{}{on_ground}",
            measure.unit.map_or(String::new(), |unit| format!(" {unit}"))
        ));
    };
    if radius.is_some() {
        note_override(table, column, "radius");
    }
    let label = table.label(column);
    Ok(format!("ranges from {label}{}{on_ground}", measure.unit.map_or(String::new(), |unit| format!(" as {unit}"))))
}

/// Points out a column that a flag yields to. It may be something else, as the `range` of a land survey is.
fn note_override(table: &Table, column: usize, flag: &str) {
    if !table.is_blank(column) {
        let label = table.label(column);
        let cure = format!("if it is something else, give --column ignore={label}");
        table.source.note(format!("column {label} overrides --{flag} in the rows where it has a value; {cure}"));
    }
}

/// Each row's value in a column, or else the flag's or the default, where the column or the cell is missing.
fn setting(table: &Table, role: Role, flag: Option<f64>, default: f64) -> Result<Vec<f64>> {
    setting_in(table, table.take(&[role])?, role, flag, default)
}

/// The same, for a column that has been taken.
fn setting_in(table: &Table, column: Option<usize>, role: Role, flag: Option<f64>, default: f64) -> Result<Vec<f64>> {
    let default = flag.unwrap_or(default);
    let Some(column) = column else { return Ok(vec![default; table.rows().len()]) };
    if flag.is_some() {
        note_override(table, column, &role.word());
    }
    let is_angle = matches!(role, Role::Heading | Role::Fov);
    if is_angle || table.heading(column).contains('%') {
        table.check_unit(column)?;
    }
    let factor = table.factor(column, is_angle.then_some(Unit::DEGREE))?;
    let value =
        |&row| if table.cell(row, column).is_empty() { Ok(default) } else { table.real(row, column, role, factor) };
    table.rows().iter().map(value).collect()
}
