//! A table of named points: the sites or the targets of a problem, alone or beside a file that says what covers what.

use std::hash::BuildHasher;

use anyhow::Result;
use foldhash::HashMap;

use super::Optics;
use super::facts::{Facts, Listing, Subject};
use super::frame::{Frame, axes};
use super::sides::{self, Main};
use super::table::{Rank, Role, Table};
use crate::model::{Model, Named, Point, intern};
use crate::words::{counted, quoted};

/// Coordinates that lie this many times further from the origin than from each other are not those of a local plan.
const REMOTENESS: f64 = 5.0;

pub struct Points<'t> {
    table: &'t Table<'t>,
    pub frame: Frame,
    /// One for each row.
    points: Vec<Point>,
}

/// Why a column cannot name the rows.
#[derive(Clone, Copy)]
enum Flaw {
    /// A name is blank, or stands for two places.
    Ambiguous,
    /// A name comes again with the same place.
    RepeatedRow,
}

impl<'t> Points<'t> {
    pub fn read(table: &'t Table<'t>, first: Option<&Points>, optics: &Optics) -> Result<Self> {
        let frame = Frame::of(table, first.map(Points::precedent), optics)?;
        if axes(table).is_none()
            && let Some(column) = table.take(&[Role::Geometry])?
        {
            let points = table.rows().iter().map(|&row| frame.read_geometry(table, row, column));
            return Ok(Self { table, frame, points: points.collect::<Result<_>>()? });
        }
        if !table.has_header && table.width() > 3 {
            return Err(table.header_error("with more columns than name, x and y, the table needs a header"));
        }
        if table.has_header && axes(table).is_none() {
            let fix = "give --column x=HEADING --column y=HEADING, or longitude and latitude";
            return Err(table.header_error(format!("no two columns are headed as coordinates; {fix}")));
        }
        // Without a header, the names come first.
        let names = (!table.has_header && table.width() == 3).then(|| table.take_column(0));
        let points = frame.read(table, axes(table).unwrap_or([Role::X, Role::Y]))?;
        names.inspect(|&column| table.release_column(column));
        Ok(Self { table, frame, points })
    }

    fn precedent(&self) -> (Frame, &str) {
        (self.frame, &self.table.source.name)
    }

    /// Takes the first column that names each row once, or `None` if the rows are to be known by their numbers.
    pub fn take_names(&self, roles: &[Role]) -> Result<Option<usize>> {
        let table = self.table;
        let mut columns: Vec<usize> = roles.iter().flat_map(|&role| table.candidates(role)).collect();
        if let Some(&chosen) = columns.iter().find(|&&column| table.rank(column) == Some(Rank::CHOSEN)) {
            return Ok(Some(table.take_column(chosen)));
        }
        let is_label =
            |column| table.is_text(column) || table.is_counter(column) || (column == 0 && !table.has_fractions(0));
        columns.extend(
            table.free().filter(|&column| !table.has_header || (table.role(column).is_none() && is_label(column))),
        );
        let mut passed_over = None;
        for &column in &columns {
            let Some(flaw) = self.first_flaw(column) else {
                passed_over
                    .inspect(|&(other, _)| self.note_passed_over(other, &format!("column {}", table.label(column))));
                return table.assume(Some(column), roles[0]).map(Some);
            };
            passed_over = passed_over.or(table.role(column).map(|_| (column, flaw)));
        }
        match passed_over {
            // The same thing twice, with nothing to tell the two apart, is a mistake that reading the names reports.
            Some((column, Flaw::RepeatedRow)) => return Ok(Some(table.take_column(column))),
            Some((column, _)) => self.note_passed_over(column, "their numbers"),
            None => {}
        }
        Ok(None)
    }

    fn first_flaw(&self, column: usize) -> Option<Flaw> {
        // Sorting hashes clears a sound column far sooner than a map of a million names would.
        let hasher = foldhash::quality::FixedState::default();
        let mut hashes: Vec<u64> = self.table.cells(column).chain([""]).map(|name| hasher.hash_one(name)).collect();
        hashes.sort_unstable();
        hashes.windows(2).find(|pair| pair[0] == pair[1])?;
        let mut seen = HashMap::default();
        self.table.cells(column).zip(&self.points).find_map(|(name, point)| match seen.insert(name, point) {
            Some(earlier) if earlier == point => Some(Flaw::RepeatedRow),
            earlier => (earlier.is_some() || name.is_empty()).then_some(Flaw::Ambiguous),
        })
    }

    fn note_passed_over(&self, column: usize, instead: &str) {
        let column = self.table.label(column);
        self.table.source.note(format!("column {column} has repeats or blanks, so the rows are named by {instead}"));
    }

    /// Adds each row to `all`, which is empty, and returns [`Facts::listed`].
    pub fn enlist<T: Subject>(&self, names: Option<usize>, all: &mut Named<T>) -> Result<String> {
        let mut facts = Facts::take::<T>(self.table)?;
        all.reserve(self.points.len());
        self.enter(names, &mut facts, all).map(|_| facts.listed())
    }

    fn enter<T: Subject>(&self, names: Option<usize>, facts: &mut Facts, all: &mut Named<T>) -> Result<Listing> {
        let (table, mut listing) = (self.table, Listing::default());
        // In a loop of their own, the look-ups wait for memory together.
        let name = |at| table.name_or_number(at, names, T::KIND);
        let ids = (0..self.points.len()).map(|at| Ok(intern(all, &name(at)?))).collect::<Result<Vec<_>>>()?;
        for ((&row, &point), id) in table.rows().iter().zip(&self.points).zip(ids) {
            let Some((name, subject)) = all.get_index_mut(id) else { continue };
            subject.line().get_or_insert(row.line() as u32);
            facts.teach(subject, id, row, name)?;
            if listing.enter(id, row).is_some() {
                return Err(table.error(row, format!("the {} {} has two rows", T::KIND, quoted(name))));
            }
            subject.put(point);
        }
        Ok(listing)
    }

    /// Gives a position to each name of the main file. With `with_facts`, columns such as a cost apply too.
    fn join<T: Subject>(&self, names: usize, all: &mut Named<T>, main: Main, with_facts: bool) -> Result<String> {
        let mut facts = if with_facts { Facts::take::<T>(self.table)? } else { Facts::default() };
        let known = all.len();
        let listing = self.enter(Some(names), &mut facts, all)?;
        sides::check_names(&listing, self.table, Role::Geometry, all, known, main).map(|()| facts.listed())
    }

    pub fn summarise(&self, noun: &str, names: Option<usize>, details: &str) {
        let [x, y] = self.frame.roles();
        let names = names.map_or("row number".into(), |column| format!("column {}", self.table.label(column)));
        let count = counted(self.points.len(), noun);
        self.table.source.read_as(format_args!("positions in {x} and {y}: {count} named by {names}{details}"));
    }

    /// The largest coordinate, of either sign.
    pub fn largest(&self) -> f64 {
        self.points.as_flattened().iter().fold(0.0, |largest, value| value.abs().max(largest))
    }

    /// Warns of x and y that fit a globe, and either are far from the origin or all lie within one range.
    pub fn note_degrees(&self, range: f64) {
        let fits = |&[x, y]: &Point| x.abs().min(y.abs()) <= 90.0 && x.abs().max(y.abs()) <= 180.0;
        let span = |axis: usize| {
            let along = || self.points.iter().map(|point| point[axis]);
            along().fold(f64::MIN, f64::max) - along().fold(f64::MAX, f64::min)
        };
        let extent = span(0).hypot(span(1));
        if self.frame.unit.is_none()
            && self.points.iter().all(fits)
            && self.points.as_flattened().iter().any(|value| value.fract() != 0.0)
            && (range > extent || self.largest() > REMOTENESS * extent)
        {
            self.table.source.note("x and y look like degrees, but are read as plane coordinates; give --geographic if they are longitude and latitude");
        }
    }
}

pub fn walls(table: &Table, sites: &Points, optics: &Optics) -> Result<Vec<[Point; 2]>> {
    let frame = Frame::of(table, Some(sites.precedent()), optics)?;
    let starts = frame.read(table, axes(table).unwrap_or([Role::X, Role::Y]))?;
    let ends = frame.read(table, [Role::X2, Role::Y2])?;
    table.source.read_as(counted(starts.len(), "wall"));
    Ok(starts.into_iter().zip(ends).map(Into::into).collect())
}

/// Puts on a map a problem that says what covers what. Without `targets`, the targets are the sites, as in a network.
pub fn place(
    model: &mut Model,
    sites: Option<&Table>,
    targets: Option<&Table>,
    optics: &Optics,
    main: Main,
) -> Result<()> {
    let Some(table) = sites else { return Ok(()) };
    // `--unit` is that of the main file's distances.
    let optics = &Optics { geographic: optics.geographic, ..Optics::default() };
    let sites = Points::read(table, None, optics)?;
    model.map.geographic = sites.frame.is_geographic;
    let names = sides::take_names(table, &model.sets)?;
    let mut facts = sites.join(names, &mut model.sets, main, true)?;
    // Offers that have weights of their own would not follow a target's.
    let weighs = model.offers().all(|offer| offer.terms.is_none());
    match targets {
        Some(table) => {
            let targets = Points::read(table, Some(&sites), optics)?;
            let names = sides::take_names(table, &model.elements)?;
            targets.summarise("target", Some(names), &targets.join(names, &mut model.elements, main, weighs)?);
        }
        None if model.elements.keys().all(|name| model.sets.contains_key(name)) && !model.elements.is_empty() => {
            facts += &sites.join(names, &mut model.elements, main, weighs)?;
        }
        None => table.source.note("a map needs the targets' positions too: give --targets FILE"),
    }
    sites.summarise("sensor", Some(names), &facts);
    sites.note_degrees(0.0);
    Ok(())
}
