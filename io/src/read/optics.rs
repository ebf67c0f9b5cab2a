//! The flags that say how far, and which way, a sensor sees.

use clap::Args;

use crate::geo::{Claim, Crs};
use crate::role::Role;
use crate::unit::{Length, Unit};
use crate::values;

/// How lengths are measured, and what every sensor is like unless a column of the same name says otherwise.
#[derive(Args, Clone, Default)]
pub struct Optics {
    /// How far a sensor sees, as in 500, 2km, 300ft or 15min; a bare number is in the file's unit, or metres for degrees
    #[arg(long, visible_alias = "range", value_name = "DISTANCE", allow_negative_numbers = true)]
    pub radius: Option<Length>,
    /// The unit of the distances, or of x and y, where no heading states it
    #[arg(long, value_name = "UNIT")]
    pub unit: Option<Unit>,
    /// x and y are longitude and latitude
    #[arg(long, conflicts_with = "unit")]
    pub geographic: bool,
    /// The system of x and y where no file states it, as in EPSG:27700; nothing is converted
    #[arg(long, value_name = "NAME")]
    pub crs: Option<Crs>,
    /// The direction in which a sensor looks, clockwise from north [default: 0]
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true, value_parser = |text: &str| values::real(text, Role::Heading))]
    pub heading: Option<f64>,
    /// Its field of view [default: 360]
    #[arg(long, value_name = "DEGREES", value_parser = |text: &str| values::real(text, Role::Fov))]
    pub fov: Option<f64>,
    /// Try this many evenly spaced headings at each site, and choose at most one [default: 1]
    #[arg(long, value_name = "N", value_parser = |text: &str| values::real(text, Role::Orientations))]
    pub orientations: Option<f64>,
    /// The share of a target's weight, or of the probability, that is lost at full range, from 0 to 1 [default: 0]
    #[arg(long, value_name = "SHARE", value_parser = |text: &str| values::real(text, Role::Falloff))]
    pub falloff: Option<f64>,
    /// The chance that a sensor detects a target that it covers; a target then earns its weight times the chance that some does
    #[arg(long, value_name = "P", allow_negative_numbers = true, value_parser = |text: &str| values::real(text, Role::Probability))]
    pub probability: Option<f64>,
}

impl Optics {
    /// What the flags say about coordinates.
    pub fn claim(&self) -> Claim {
        Claim { geographic: self.geographic, crs: self.crs.clone(), unit: self.unit }
    }
}
