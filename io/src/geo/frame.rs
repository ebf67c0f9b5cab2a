//! What the coordinates of a problem mean. Each source and the flags may say something, and all must agree.

use super::crs::Crs;
use super::point::Point;
use crate::unit::Unit;

/// What a source, or the flags, say about coordinates.
#[derive(Clone, Default)]
pub struct Claim {
    /// They are longitude and latitude.
    pub geographic: bool,
    pub crs: Option<Crs>,
    pub unit: Option<Unit>,
}

#[derive(Clone)]
pub struct Frame {
    /// The file or the argument that says the most.
    source: String,
    pub is_geographic: bool,
    pub crs: Option<Crs>,
    /// A source states the system itself, and not only a flag.
    pub is_declared: bool,
    /// The unit of lengths, if it is known.
    pub unit: Option<Unit>,
    /// The coordinates fit a globe, and no known system says what they are.
    could_be_degrees: bool,
    /// See [`resemble_degrees`].
    resembles_degrees: bool,
    /// All points are as far from the origin as those of a national grid are.
    resembles_grid: bool,
}

/// No plan of a site, in metres or in feet, lies this far from its origin.
const GRID_DISTANCE: f64 = 100_000.0;

/// Whether a point could be a longitude and a latitude, in either order.
pub fn fits_globe([x, y]: Point) -> bool {
    x.abs().min(y.abs()) <= 90.0 && x.abs().max(y.abs()) <= 180.0
}

/// Whether all points fit a globe, and some coordinate is not a whole number.
pub fn resemble_degrees(mut points: impl Iterator<Item = Point> + Clone) -> bool {
    points.clone().all(fits_globe) && points.any(|[x, y]| x.fract() != 0.0 || y.fract() != 0.0)
}

impl Frame {
    /// The frame of one source, from its `own` claim and that of the flags.
    pub fn new(source: &str, own: Claim, flags: Claim) -> Result<Self, String> {
        let contradiction = |found: &dyn std::fmt::Display, flag: &Crs| {
            format!(
                "{source} is in {found}, not {flag}; leave out --crs, which names the input's system and converts nothing"
            )
        };
        let is_plane = |crs: &&Crs| crs.is_projected() || crs.is_local();
        match (&own.crs, &flags.crs) {
            (Some(found), Some(flag)) if found != flag => return Err(contradiction(found, flag)),
            (_, Some(flag)) if own.geographic && is_plane(&flag) => {
                return Err(contradiction(&"longitude and latitude", flag));
            }
            _ => {}
        }
        let is_declared = own.crs.is_some();
        let crs = own.crs.or(flags.crs);
        if let Some(plane) = crs.as_ref().filter(is_plane).filter(|_| flags.geographic) {
            return Err(format!("{source} is in {plane}, which has no longitude and latitude; leave out --geographic"));
        }
        let is_geographic = own.geographic || flags.geographic || crs.as_ref().is_some_and(Crs::is_geographic);
        let unit = if is_geographic { Some(Unit::METRE) } else { own.unit.or(flags.unit) };
        let frame = Self {
            source: source.into(),
            is_geographic,
            crs,
            is_declared,
            unit,
            could_be_degrees: false,
            resembles_degrees: false,
            resembles_grid: false,
        };
        frame.with_unit_of_system()
    }

    /// Takes the source's coordinates as evidence, and joins the frame of the sources before it.
    pub fn holding(
        mut self,
        points: impl Iterator<Item = Point> + Clone,
        earlier: Option<&Self>,
    ) -> Result<Self, String> {
        self.could_be_degrees = !self.crs.as_ref().is_some_and(Crs::is_known) && points.clone().all(fits_globe);
        self.resembles_grid = points.clone().all(|[x, y]| x.hypot(y) > GRID_DISTANCE);
        self.resembles_degrees = resemble_degrees(points);
        match earlier {
            Some(earlier) => earlier.join(&self),
            None => Ok(self),
        }
    }

    /// The frame of two sources together. One that names no system is taken to be in the other's.
    fn join(&self, other: &Self) -> Result<Self, String> {
        let refuse = |cure: &str| {
            let (first, second) = (self.system(), other.system());
            Err(format!("{} is in {first}, and {} in {second}; {cure}", self.source, other.source))
        };
        let convert = "convert one with to_crs, ogr2ogr or a GIS";
        if self.is_geographic != other.is_geographic {
            let [globe, plane] = if self.is_geographic { [self, other] } else { [other, self] };
            if plane.could_be_degrees {
                // GeoJSON that names no system counts as WGS 84, and may yet be a floor plan.
                let is_presumed = globe.crs.as_ref().is_some_and(Crs::is_wgs84);
                let otherwise = if is_presumed { ", or --crs local if both are a plan" } else { "" };
                return refuse(&format!(
                    "give --geographic if {} holds longitude and then latitude{otherwise}",
                    plane.source
                ));
            }
            return refuse(convert);
        }
        let (named, unnamed) = if self.crs.is_none() && other.crs.is_some() { (other, self) } else { (self, other) };
        let is_compatible = match (&named.crs, &unnamed.crs) {
            (Some(first), Some(second)) => first == second,
            (Some(crs), None) if crs.is_geographic() => crs.has_usual_degrees(),
            (Some(crs), None) => !crs.is_projected() || named.resembles_degrees || !unnamed.resembles_degrees,
            (None, _) => !self.is_degrees_beside_grid(other) && !other.is_degrees_beside_grid(self),
        };
        if !is_compatible {
            return refuse(convert);
        }
        Self { unit: self.unit.or(other.unit), ..named.clone() }.with_unit_of_system()
    }

    fn is_degrees_beside_grid(&self, other: &Self) -> bool {
        self.resembles_degrees && other.resembles_grid && self.unit.is_none()
    }

    fn with_unit_of_system(self) -> Result<Self, String> {
        let Some(crs) = self.crs.as_ref().filter(|crs| crs.is_projected()) else { return Ok(self) };
        match self.unit {
            Some(unit) if crs.unit() != Some(unit) => {
                let own = crs.unit().map_or("another unit".into(), |own| own.to_string());
                Err(format!(
                    "{} is in {crs}, whose x and y are in {own}, but --unit or a heading says {unit}",
                    self.source
                ))
            }
            _ => Ok(Self { unit: crs.unit(), ..self }),
        }
    }

    fn system(&self) -> String {
        match &self.crs {
            Some(crs) if self.is_geographic => format!("longitude and latitude ({crs})"),
            Some(crs) => crs.to_string(),
            None if self.is_geographic => "longitude and latitude".into(),
            None if self.resembles_degrees => "x and y that look like degrees".into(),
            None => "x and y".into(),
        }
    }
}
