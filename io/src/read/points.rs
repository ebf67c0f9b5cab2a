//! A table of named points: the sites or the targets of a problem, alone or beside a file that says what covers what.

use std::hash::BuildHasher;

use anyhow::Result;
use foldhash::HashMap;

use super::facts::{Facts, Listing, Subject};
use super::frame::axes;
use super::sides::{self, Main};
use super::table::{Rank, Role, Table};
use super::{Optics, coordinates};
use crate::geo::{Frame, Point, Polygon, Shape, interior_point};
use crate::model::{Model, Named, intern};
use crate::survey;
use crate::words::{counted, quoted};

pub struct Points<'t> {
    table: &'t Table<'t>,
    /// That of this file and those before it.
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
    pub fn read(table: &'t Table<'t>, earlier: Option<&Frame>, optics: &Optics) -> Result<Self> {
        if axes(table).is_none() && table.has(Role::Geometry) {
            let (frame, shapes) = coordinates::from_shapes(table, false, earlier, optics)?;
            let point = |(&row, shape): (_, Shape)| match shape {
                Shape::Point(point) => Ok(point),
                other => Err(table.error(row, format!("this is {}, not a point; export centroids", other.noun()))),
            };
            let points = table.rows().iter().zip(shapes).map(point).collect::<Result<_>>()?;
            return Ok(Self { table, frame, points });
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
        let (frame, points) =
            coordinates::from_columns(table, axes(table).unwrap_or([Role::X, Role::Y]), earlier, optics)?;
        names.inspect(|&column| table.release_column(column));
        Ok(Self { table, frame, points })
    }

    /// Each row's area, and a point for it: from the columns of coordinates if there are any, and else from within.
    pub fn of_areas(table: &'t Table<'t>, optics: &Optics) -> Result<(Self, Vec<Vec<Polygon>>)> {
        let placed = axes(table).map(|_| Self::read(table, None, optics)).transpose()?;
        let earlier = placed.as_ref().map(|placed| &placed.frame);
        let is_geographic = earlier.is_some_and(|frame| frame.is_geographic);
        let (frame, shapes) = coordinates::from_shapes(table, is_geographic, earlier, optics)?;
        let area =
            |(&row, shape): (_, Shape)| shape.into_area(frame.is_geographic).map_err(|cause| table.error(row, cause));
        let areas = table.rows().iter().zip(shapes).map(area).collect::<Result<Vec<_>>>()?;
        let points = match placed {
            Some(placed) => placed.points,
            None => areas.iter().map(|area| interior_point(area).unwrap_or_default()).collect(),
        };
        Ok((Self { table, frame, points }, areas))
    }

    /// The point of the row at a position.
    pub fn point(&self, at: usize) -> Point {
        self.points[at]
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

    /// Makes the rows the targets of a model that has none yet.
    pub fn enlist_targets(self, model: &mut Model) -> Result<Frame> {
        let names = self.take_names(&[Role::Target, Role::Scenario, Role::Name, Role::Sensor])?;
        self.summarise("target", names, &self.enlist(names, &mut model.elements)?);
        Ok(self.frame)
    }

    /// Gives a model's sets their positions, and any costs.
    pub fn place_sites(self, model: &mut Model, main: Main) -> Result<Frame> {
        let names = sides::take_names(self.table, &model.sets)?;
        self.summarise("sensor", Some(names), &self.join(names, &mut model.sets, main, true)?);
        Ok(self.frame)
    }

    pub fn summarise(&self, noun: &str, names: Option<usize>, details: &str) {
        self.summarise_as("positions", self.points.len(), noun, names, details);
    }

    pub fn summarise_as(&self, form: &str, count: usize, noun: &str, names: Option<usize>, details: &str) {
        let [x, y] = coordinates::roles(&self.frame);
        let system = self.frame.crs.as_ref().filter(|crs| !crs.is_wgs84());
        let system = system.map_or(String::new(), |crs| format!(" ({crs})"));
        let names = names.map_or("row number".into(), |column| format!("column {}", self.table.label(column)));
        let count = counted(count, noun);
        self.table.source.read_as(format_args!("{form} in {x} and {y}{system}: {count} named by {names}{details}"));
    }
}

/// Gives `--crs` to a map that came with its problem, as that of problem JSON does.
pub fn name_system(model: &mut Model, optics: &Optics) -> Result<(), String> {
    let Some(crs) = &optics.crs else { return Ok(()) };
    if model.positions().next().is_none() {
        return Err("it gives no positions for --crs to apply to; give --sites and --targets".into());
    }
    model.map.check_system(crs)?;
    model.map.crs.get_or_insert_with(|| crs.clone());
    Ok(())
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
    let optics = &Optics { unit: None, ..optics.clone() };
    let sites = Points::read(table, None, optics)?;
    model.map.adopt(sites.frame.clone());
    let names = sides::take_names(table, &model.sets)?;
    let mut facts = sites.join(names, &mut model.sets, main, true)?;
    // Offers that have weights of their own would not follow a target's.
    let weighs = model.offers().all(|offer| offer.terms.is_none());
    match targets {
        Some(table) => {
            let targets = Points::read(table, Some(&sites.frame), optics)?;
            model.map.adopt(targets.frame.clone());
            let names = sides::take_names(table, &model.elements)?;
            targets.summarise("target", Some(names), &targets.join(names, &mut model.elements, main, weighs)?);
        }
        None if model.elements.keys().all(|name| model.sets.contains_key(name)) && !model.elements.is_empty() => {
            facts += &sites.join(names, &mut model.elements, main, weighs)?;
        }
        None => table.source.note("a map needs the targets' positions too: give --targets FILE"),
    }
    sites.summarise("sensor", Some(names), &facts);
    survey::degrees_note(model, sites.frame.unit).inspect(|note| table.source.note(note));
    Ok(())
}
