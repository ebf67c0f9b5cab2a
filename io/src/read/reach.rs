//! Distances and times against a radius: their units, missing routes, and the loss of quality with distance.

use std::cell::Cell;

use anyhow::Result;

use super::Optics;
use super::table::notation::{is_infinite, is_missing};
use super::table::{Role, Row, Table, list};
use crate::model::Model;
use crate::number::Decimal;
use crate::survey::QUALITY_PLACES;
use crate::unit::{Length, Unit};
use crate::words::{counted, quoted};

/// A radius may well be this many times a network's usual link, as 2 km is beside streets of 80 m.
const LINKS_IN_A_RADIUS: f64 = 100.0;

/// The longest radius that makes sense along links of these lengths.
pub fn span_of_links(mut lengths: Vec<f64>) -> f64 {
    lengths.sort_unstable_by(f64::total_cmp);
    let median = lengths.get(lengths.len() / 2).copied().unwrap_or_default();
    lengths.last().map_or(0.0, |longest| longest.max(LINKS_IN_A_RADIUS * median))
}

/// Reads a table's distances, and compares them with the radius.
pub struct Gauge<'t> {
    table: &'t Table<'t>,
    /// In the unit of the distances.
    pub radius: Length,
    /// How many distances are missing, and the line of the first.
    missing: Cell<(usize, usize)>,
}

impl<'t> Gauge<'t> {
    /// `stated` is the column whose heading may state the unit of the distances in `columns`.
    pub fn new(
        table: &'t Table<'t>,
        stated: Option<usize>,
        columns: &[usize],
        radius: &Length,
        optics: &Optics,
    ) -> Result<Self> {
        Self::spanning(table, stated, columns, radius, optics, |distances| distances.into_iter().fold(0.0, f64::max))
    }

    /// For the lengths of a network's links, of which a radius may span many.
    pub fn of_links(table: &'t Table<'t>, column: usize, radius: &Length, optics: &Optics) -> Result<Self> {
        Self::spanning(table, Some(column), &[column], radius, optics, span_of_links)
    }

    /// `span` gives the longest radius that makes sense for some distances, which tells metres from kilometres.
    fn spanning(
        table: &'t Table<'t>,
        stated: Option<usize>,
        columns: &[usize],
        radius: &Length,
        optics: &Optics,
        span: fn(Vec<f64>) -> f64,
    ) -> Result<Self> {
        let unit = match stated.and_then(|column| table.unit_of_measure(column)).or(optics.unit) {
            None => table.take_unit()?,
            unit => unit,
        };
        if let Some((column, own)) = stated.zip(radius.unit) {
            table.check_unit(column)?;
            if table.dimension(column).is_some_and(|dimension| dimension != own.dimension) {
                return Err(
                    table.header_error(format!("a radius in {own} does not measure column {}", table.label(column)))
                );
            }
        }
        let mut gauge = Self { table, radius: radius.clone(), missing: Cell::default() };
        let mut distances = Vec::new();
        for &row in table.rows().iter().take_while(|_| unit.is_none() && radius.unit == Some(Unit::KILOMETRE)) {
            for &column in columns {
                distances.extend(gauge.distance(row, column)?.map(|distance| distance.to_f64()));
            }
        }
        gauge.missing.take();
        gauge.radius =
            radius.express_for_distances(unit, span(distances)).map_err(|cause| table.header_error(cause))?;
        Ok(gauge)
    }

    /// `None` if there is no route, for which routing tools write `inf`, `NA` or nothing.
    pub fn distance(&self, row: Row, column: usize) -> Result<Option<Decimal>> {
        let cell = self.table.cell(row, column);
        if !cell.starts_with(|c: char| c.is_ascii_digit()) {
            if is_missing(cell) {
                let (count, first) = self.missing.get();
                self.missing.set((count + 1, if count == 0 { row.line() } else { first }));
            }
            if is_missing(cell) || is_infinite(cell) {
                return Ok(None);
            }
            if self.table.role(column) == Some(Role::Times) {
                return earliest(self.table, row, column);
            }
        }
        self.table.number(row, column, "the distance").map(Some)
    }

    pub fn reaches(&self, distance: &Decimal) -> bool {
        *distance <= self.radius.number
    }

    /// Notes the missing distances, and returns the radius.
    pub fn finish(self) -> Decimal {
        if let (count @ 1.., line) = self.missing.get() {
            let cells = counted(count, "cell");
            self.table
                .source
                .note(format!("took {cells} with no distance, the first on line {line}, to mean no route"));
        }
        self.radius.number
    }
}

/// The least of a cell's list of detection times, or `None` if it has none.
pub fn earliest(table: &Table, row: Row, column: usize) -> Result<Option<Decimal>> {
    let times = list::parse(table.cell(row, column));
    let times = times.map_err(|cause| table.error(row, format!("the list of times {cause}")))?;
    let time = |text: &str| text.parse().map_err(|bad| table.error(row, format!("the time {} {bad}", quoted(text))));
    Ok(times.iter().map(|text| time(text)).collect::<Result<Vec<Decimal>>>()?.into_iter().min())
}

/// Makes each offer lose a share of its probability, or else of its weight, that grows with its distance, up to `falloff` at
/// the radius.
pub fn fade(model: &mut Model, falloff: f64, radius: &Decimal) {
    if falloff == 0.0 || radius.is_zero() {
        return;
    }
    let full = 10u64.pow(QUALITY_PLACES);
    let (radius, mut least) = (radius.to_f64(), vec![0.0f64; model.elements.len()]);
    for set in model.sets.values_mut() {
        set.distances.iter().for_each(|&(element, _)| least[element] = f64::INFINITY);
        set.distances.iter().for_each(|(element, distance)| least[*element] = least[*element].min(distance.to_f64()));
        for position in 0..set.offers.len() {
            let element = set.offers[position].element;
            let lost = (full as f64 * falloff * (least[element] / radius).min(1.0)).round() as u64;
            set.fade(position, &Decimal::from_units(full - lost, QUALITY_PLACES), &model.elements[element].weight);
        }
    }
}
