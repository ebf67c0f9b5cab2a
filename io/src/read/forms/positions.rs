//! Sensors and targets by their coordinates. The library's geometry works out who sees what.

use anyhow::{Result, bail};
use clap::Args;
use maxcover::geometry::{self, Layout, Position, Scene, Space, Wall};

use crate::model::{Element, Group, Map, Model, Named, Offer, Place, Point, Set};
use crate::number::Decimal;
use crate::read::facts::{Facts, Subject};
use crate::read::table::{Role, Row, Table};
use crate::values;
use crate::words::quoted;
use crate::workspace::Block;

/// The quality of a view is worked out to this many decimal places, and then multiplied by the target's weight.
const QUALITY_PLACES: u32 = 6;

/// What every sensor is like, unless a column of the same name says otherwise.
#[derive(Args, Clone, Default)]
pub struct Optics {
    /// How far a sensor sees, for distances and positions; metres for latitude and longitude
    #[arg(long, visible_alias = "range", value_name = "DISTANCE", allow_negative_numbers = true)]
    pub radius: Option<Decimal>,
    /// The direction in which a sensor looks, clockwise from north [default: 0]
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true, value_parser = |text: &str| values::real(text, Role::Heading))]
    pub heading: Option<f64>,
    /// Its field of view [default: 360]
    #[arg(long, value_name = "DEGREES", value_parser = |text: &str| values::real(text, Role::Fov))]
    pub fov: Option<f64>,
    /// Try this many evenly spaced headings at each site, and choose at most one [default: 1]
    #[arg(long, value_name = "N", value_parser = |text: &str| values::real(text, Role::Orientations))]
    pub orientations: Option<f64>,
    /// The share of a target's weight that is lost at full range, from 0 to 1 [default: 0]
    #[arg(long, value_name = "SHARE", value_parser = |text: &str| values::real(text, Role::Falloff))]
    pub falloff: Option<f64>,
}

/// A model with a set for each site and no offers yet, so that files of costs and weights can be applied to it.
pub struct Sites {
    pub model: Model,
    orientations: Vec<u32>,
    falloffs: Vec<f64>,
}

/// Without a table of targets, each site is a target too.
pub fn read(sensors: &Table, targets: Option<&Table>, walls: Option<&Table>, optics: &Optics) -> Result<Sites> {
    let geographic = is_geographic(sensors);
    if let Some(other) =
        [targets, walls].into_iter().flatten().find(|other| other.has_header && is_geographic(other) != geographic)
    {
        let cause =
            format!("this file and {} should both use x and y, or both latitude and longitude", sensors.source.name);
        return Err(other.header_error(cause));
    }
    if optics.radius.is_none() && !sensors.has(Role::Range) {
        return Err(sensors.source.error("positions need a range: give --radius, or add a \"range\" column"));
    }
    let mut model = Model { map: Map { geographic, walls: Vec::new() }, ..Model::default() };
    let layout = Columns::take::<Set>(sensors, geographic)?;
    let points = layout.read(&mut model.sets)?;
    let ranges = setting(sensors, Role::Range, optics.radius.as_ref().map(|radius| radius.to_f64().min(f64::MAX)))?;
    let headings = setting(sensors, Role::Heading, optics.heading.or(Some(0.0)))?;
    let fovs = setting(sensors, Role::Fov, optics.fov.or(Some(360.0)))?;
    for (at, set) in model.sets.values_mut().enumerate() {
        set.place =
            Some(Box::new(Place { position: points[at], range: ranges[at], heading: headings[at], fov: fovs[at] }));
    }
    let layout = targets.map_or(Ok(layout), |targets| Columns::take::<Element>(targets, geographic))?;
    let points = layout.read(&mut model.elements)?;
    model.elements.values_mut().zip(points).for_each(|(element, point)| element.position = Some(point));
    if let Some(table) = walls {
        let (from, to) = (axes(table, geographic)?, [table.need(&[Role::X2])?, table.need(&[Role::Y2])?]);
        let wall = |&row| Ok([point(table, row, from, geographic)?, point(table, row, to, geographic)?]);
        model.map.walls = table.rows().iter().map(wall).collect::<Result<_>>()?;
    }
    let orientations = setting(sensors, Role::Orientations, optics.orientations.or(Some(1.0)))?;
    let falloffs = setting(sensors, Role::Falloff, optics.falloff.or(Some(0.0)))?;
    Ok(Sites { model, orientations: orientations.into_iter().map(|count| count as u32).collect(), falloffs })
}

fn is_geographic(table: &Table) -> bool {
    table.has(Role::Latitude) && table.has(Role::Longitude)
}

fn axes(table: &Table, geographic: bool) -> Result<[usize; 2]> {
    if geographic && !table.has_header {
        return Err(table.header_error("a header should say which column is the latitude and which the longitude"));
    }
    let [x, y] = if geographic { [Role::Longitude, Role::Latitude] } else { [Role::X, Role::Y] };
    Ok([table.need(&[x])?, table.need(&[y])?])
}

fn real(table: &Table, row: Row, column: usize, role: Role) -> Result<f64> {
    let value = table.signed(row, column, format_args!("the {}", role.word()))?.to_f64();
    role.check(value)
        .map_err(|rule| table.error(row, format!("the {}, {}, {rule}", role.word(), quoted(table.cell(row, column)))))
}

fn point(table: &Table, row: Row, axes: [usize; 2], geographic: bool) -> Result<Point> {
    let [x, y] = if geographic { [Role::Longitude, Role::Latitude] } else { [Role::X, Role::Y] };
    Ok([real(table, row, axes[0], x)?, real(table, row, axes[1], y)?])
}

/// Each row's value in a column, or the default where the column or the cell is missing.
fn setting(table: &Table, role: Role, default: Option<f64>) -> Result<Vec<f64>> {
    let column = table.take(&[role])?;
    let value = |&row| match column.filter(|&column| !table.cell(row, column).is_empty()) {
        Some(column) => real(table, row, column, role),
        None => default.ok_or_else(|| table.error(row, format!("the {} is missing", role.word()))),
    };
    table.rows().iter().map(value).collect()
}

/// Where a table has its names and coordinates.
struct Columns<'t> {
    table: &'t Table<'t>,
    /// Without names, rows are known by their numbers.
    names: Option<usize>,
    axes: [usize; 2],
    geographic: bool,
}

impl<'t> Columns<'t> {
    fn take<T: Subject>(table: &'t Table, geographic: bool) -> Result<Self> {
        if !table.has_header && table.width() > 3 {
            return Err(table.header_error("with more columns than name, x and y, the table needs a header"));
        }
        let unknown =
            table.free().any(|column| table.role(column).is_none()) && (table.has_header || table.width() > 2);
        let names = match table.take(&[T::NAMES, &[Role::Sensor, Role::Target]].concat())? {
            None if unknown => Some(table.need(T::NAMES)?),
            names => names,
        };
        Ok(Self { table, names, axes: axes(table, geographic)?, geographic })
    }

    fn read<T: Subject>(&self, all: &mut Named<T>) -> Result<Vec<Point>> {
        let (table, mut points) = (self.table, Vec::new());
        let mut facts = Facts::take::<T>(table)?;
        for &row in table.rows() {
            let number = (points.len() + 1).to_string();
            let name = self.names.map_or(Ok(&*number), |column| table.name(row, column, T::KIND))?;
            if facts.add(all, row, name)? < points.len() {
                return Err(table.error(row, format!("the {} {} has two rows", T::KIND, quoted(name))));
            }
            points.push(point(table, row, self.axes, self.geographic)?);
        }
        Ok(points)
    }
}

impl Sites {
    /// The model with a set for each orientation of each site, and its offers.
    pub fn survey(self) -> Result<Model> {
        let position = |[x, y]: Point| Position { x, y };
        let places = || self.model.sets.values().filter_map(|set| set.place.as_deref());
        let each = |part: fn(&Place) -> f64| places().map(part).collect::<Vec<_>>();
        let (ranges, headings, fovs) =
            (each(|place| place.range), each(|place| place.heading), each(|place| place.fov));
        let sensors: Vec<_> = places().map(|place| position(place.position)).collect();
        let targets: Vec<_> =
            self.model.elements.values().filter_map(|element| element.position).map(position).collect();
        let walls: Vec<_> =
            self.model.map.walls.iter().map(|&[from, to]| Wall { from: position(from), to: position(to) }).collect();
        let full_quality = [10u64.pow(QUALITY_PLACES)];
        let mut scene = Scene::EMPTY;
        scene.space = if self.model.map.geographic { Space::Geographic } else { Space::Planar };
        (scene.sensors, scene.ranges, scene.headings, scene.fields_of_view) = (&sensors, &ranges, &headings, &fovs);
        (scene.orientations, scene.falloffs) = (&self.orientations, &self.falloffs);
        (scene.targets, scene.weights, scene.walls) = (&targets, &full_quality, &walls);
        let mut block = Block::new(scene.min_workspace())?;
        loop {
            match geometry::build(&scene, block.bytes()) {
                Err(geometry::Error::Workspace { needed }) => block.grow(needed)?,
                layout => return self.expand(&layout?),
            }
        }
    }

    fn expand(&self, layout: &Layout) -> Result<Model> {
        let (sites, parts) = (&self.model, &layout.parts);
        let mut model = Model { elements: sites.elements.clone(), map: sites.map.clone(), ..Model::default() };
        let offer = |at: usize| {
            let element = parts.offer_elements[at].index();
            let weight = |&quality| &Decimal::from_units(quality, QUALITY_PLACES) * &sites.elements[element].weight;
            let graded = |weight| Offer::with_terms(element, weight, Decimal::default());
            parts.offer_weights.get(at).map(weight).map_or(Offer::plain(element), graded)
        };
        for (id, (&site, &heading)) in layout.set_sensors.iter().zip(layout.set_headings).enumerate() {
            let (mut name, mut set) = (sites.set_name(site as usize).to_owned(), sites.sets[site as usize].clone());
            if let Some(&[start, end]) = parts.offer_starts.get(id..id + 2) {
                set.offers = (start as usize..end as usize).map(offer).collect();
            }
            set.place.iter_mut().for_each(|place| place.heading = heading);
            if self.orientations[site as usize] > 1 {
                if id == 0 || layout.set_sensors[id - 1] != site {
                    let sets = (id..id + self.orientations[site as usize] as usize).collect();
                    model.groups.push(Group { name: Some(name.clone()), sets, min: set.required.into(), max: Some(1) });
                }
                set.required = false;
                name = format!("{name}@{}", (heading.rem_euclid(360.0) * 10.0).round() / 10.0);
            }
            if model.sets.insert(name.clone(), set).is_some() {
                bail!("{} names both a sensor and an orientation of another; rename that sensor", quoted(&name));
            }
        }
        Ok(model)
    }
}
