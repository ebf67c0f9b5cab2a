//! What a column's heading says that it holds.

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Role {
    Sensor,
    Target,
    Scenario,
    /// A name of whichever kind the table needs.
    Name,
    Coverage,
    Required,
    Forbidden,
    Cost,
    Weight,
    Needs,
    Distance,
    Impact,
    Undetected,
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
}

/// The headings of each role, as [`key`] writes them. Where a table has two, the first of a list is preferred.
const HEADINGS: &[(Role, &str)] = &[
    (
        Role::Sensor,
        "sensor set camera facility site station mast detector monitor candidate store mote item origin source from",
    ),
    (Role::Target, "target element entity destination client customer demandpoint zone tract room asset point to"),
    (Role::Scenario, "scenario incident event"),
    (Role::Name, "name id label node location"),
    (Role::Coverage, "coverage covers covered targets elements entities sees"),
    (Role::Required, "required"),
    (Role::Forbidden, "forbidden"),
    (Role::Cost, "cost costs price sensorcost unitcost"),
    (Role::Weight, "weight weights demand value population profit importance targetweight"),
    (Role::Needs, "needs"),
    (Role::Distance, "distance dist"),
    (Role::Impact, "impact"),
    (Role::Undetected, "undetected undetectedimpact"),
    (Role::Probability, "probability prob"),
    (Role::X, "x x1 xlocation xcoord xcoordinate xpos xposition easting"),
    (Role::Y, "y y1 ylocation ycoord ycoordinate ypos yposition northing"),
    (Role::Longitude, "longitude lon lng long lon1"),
    (Role::Latitude, "latitude lat lat1"),
    (Role::Range, "range radius"),
    (Role::Heading, "heading bearing azimuth"),
    (Role::Fov, "fov fieldofview"),
    (Role::Orientations, "orientations"),
    (Role::Falloff, "falloff"),
    (Role::X2, "x2 lon2"),
    (Role::Y2, "y2 lat2"),
];

/// A unit that may end the heading of a number, as in `cost_usd`.
const UNITS: &[&str] = &["usd", "eur", "gbp", "m", "km", "ft", "deg"];

/// How well a heading fits its role; less is better. 0 is the user's own choice, and 1 the role's own name.
pub type Rank = usize;

impl Role {
    /// The role of a heading. `chosen` holds the user's `--column` flags.
    pub fn of(heading: &str, chosen: &[(Role, String)]) -> Option<(Self, Rank)> {
        if heading.is_empty() || heading.len() > 200 {
            return None;
        }
        if let Some(&(role, _)) = chosen.iter().find(|(_, name)| name.trim().to_lowercase() == heading.to_lowercase()) {
            return Some((role, 0));
        }
        let key = key(heading);
        let lookup = |key: &str| {
            HEADINGS.iter().find_map(|&(role, words)| Some((role, 1 + words.split(' ').position(|word| word == key)?)))
        };
        let suffixed = |suffixes: &[&str], number: bool| {
            let stems = suffixes.iter().filter_map(|suffix| key.strip_suffix(suffix));
            stems.filter_map(lookup).find(|(role, _)| role.is_number() == number).map(|(role, rank)| (role, rank + 100))
        };
        lookup(&key).or_else(|| suffixed(&["name", "id"], false)).or_else(|| suffixed(UNITS, true))
    }

    pub fn is_name(self) -> bool {
        self <= Self::Name
    }

    pub fn is_number(self) -> bool {
        self >= Self::Cost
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
            Self::Falloff => ((0.0..=1.0).contains(&value), "should be from 0 to 1"),
            _ => (value.abs() <= 1e100, "is out of range"),
        };
        if holds { Ok(value) } else { Err(rule) }
    }

    pub fn word(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// A heading in lower case, without spaces, punctuation or a unit in brackets.
fn key(heading: &str) -> String {
    let before_unit = heading.split(['(', '[']).next().unwrap_or_default();
    before_unit.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
