//! What a column can hold.

use std::fmt;

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Role {
    Sensor,
    Target,
    Scenario,
    /// A name of whichever kind the table needs.
    Name,
    /// A list of targets, or whether a pair counts.
    Coverage,
    /// Whether a pair does not count.
    Blocked,
    /// A list of the times at which a sensor detects a scenario.
    Times,
    /// A point in well-known text.
    Geometry,
    Existing,
    Required,
    Forbidden,
    Cost,
    Weight,
    Needs,
    /// What a pair gives toward its target's needs.
    Amount,
    /// A column that `--limit` names.
    #[value(skip)]
    Limit,
    Distance,
    Impact,
    Undetected,
    /// A scenario's, or the chance that a sensor detects a target.
    Probability,
    X,
    Y,
    Longitude,
    Latitude,
    Range,
    Heading,
    Fov,
    Orientations,
    Falloff,
    X2,
    Y2,
    /// The user has said to leave it out.
    Ignore,
}

impl Role {
    pub fn is_name(self) -> bool {
        self <= Self::Name
    }

    pub fn is_number(self) -> bool {
        (Self::Cost..Self::Ignore).contains(&self)
    }

    pub fn is_coordinate(self) -> bool {
        (Self::X..=Self::Latitude).contains(&self)
    }

    /// Refuses a coordinate or a property of a sensor that is outside its range.
    pub fn check(self, value: f64) -> Result<f64, &'static str> {
        let (holds, rule) = match self {
            Self::Longitude => (value.abs() <= 360.0, "should be from -360 to 360"),
            Self::Latitude => (value.abs() <= 90.0, "should be from -90 to 90"),
            Self::Range => (value >= 0.0 && value.is_finite(), "is negative or too large"),
            Self::Fov => (value > 0.0 && value <= 360.0, "should be above 0 and at most 360"),
            Self::Orientations => {
                ((1.0..=360.0).contains(&value) && value.fract() == 0.0, "should be a whole number from 1 to 360")
            }
            Self::Falloff | Self::Probability => ((0.0..=1.0).contains(&value), "should be from 0 to 1"),
            _ => (value.abs() <= 1e100, "is out of range"),
        };
        if holds { Ok(value) } else { Err(rule) }
    }

    pub fn word(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.word())
    }
}
