//! What a column's heading says: its role and its unit.

use std::str::FromStr;

use clap::ValueEnum;

use super::Role;
use crate::unit::{Dimension, Unit};

/// The headings of each role, in lower case and without punctuation. Where a table has two, the earlier is preferred.
const HEADINGS: &[(Role, &str)] = &[
    (
        Role::Sensor,
        "sensor set camera facility site station mast detector monitor candidate store mote item origin source from \
         input infid",
    ),
    (
        Role::Target,
        "target element entity destination client customer demandpoint zone tract room asset point to dest nearfid",
    ),
    (Role::Scenario, "scenario incident event"),
    (Role::Name, "name id label node location objectid fid oid gid nr"),
    (Role::Coverage, "coverage covers covered targets elements entities sees"),
    (Role::Times, "detectiontimes"),
    (Role::Existing, "existing"),
    (Role::Required, "required"),
    (Role::Forbidden, "forbidden"),
    (Role::Cost, "cost costs price sensorcost unitcost"),
    (Role::Weight, "weight weights demand value population profit importance targetweight"),
    (Role::Needs, "needs"),
    (Role::Distance, "distance dist"),
    (Role::Impact, "impact"),
    (Role::Undetected, "undetected undetectedimpact"),
    (Role::Probability, "probability prob"),
    (Role::X, "x x1 xlocation xloc xcoord xcoordinate xpos xposition easting"),
    (Role::Y, "y y1 ylocation yloc ycoord ycoordinate ypos yposition northing"),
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

/// Words that give a heading its role if it ends in one, as `stop_lat` does.
const LAST_WORDS: &[(Role, &str)] = &[
    (Role::Coverage, "visible visibility seen detected reachable"),
    (Role::Existing, "existing installed"),
    (Role::X, "x easting rechtswert ostwert"),
    (Role::Y, "y northing hochwert nordwert"),
    (Role::Longitude, "longitude lon lng long longitud longitudine längengrad"),
    (Role::Latitude, "latitude lat latitud latitudine breitengrad"),
    (Role::Range, "radius reichweite portée rayon alcance raggio"),
];

/// Words that mark a distance or a time anywhere in a heading, as in `Total_TravelTime`.
const MEASURE_WORDS: &[(Dimension, &str)] = &[
    (Dimension::Length, "distance dist length entfernung distanz distancia distância distanza afstand"),
    (Dimension::Time, "time times traveltime duration zeit fahrzeit dauer durée temps tiempo"),
];

/// Words before `range` that leave it a sensor's, as `price` does not.
const RANGE_QUALIFIERS: &str = "max sensor sensing detection coverage service";

/// A currency may end the heading of a number as a unit may, as in `cost_usd`.
const CURRENCIES: [&str; 3] = ["usd", "eur", "gbp"];

/// No heading is longer.
const MAX_BYTES: usize = 200;

/// How well a heading fits its role; less is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank(usize);

impl Rank {
    /// The user said so.
    pub const CHOSEN: Self = Self(0);
    /// The role's own name. Its synonyms follow.
    pub const OWN: Self = Self(1);
    /// From here on, a synonym with `id`, `name` or a unit after it.
    pub const SUFFIXED: Self = Self(100);
    /// One word of the heading suggests it.
    pub const LOOSE: Self = Self(200);

    /// The rank with no regard to which synonym it is.
    pub fn tier(self) -> Self {
        if self < Self::LOOSE { self.min(Self::OWN) } else { self }
    }
}

/// A `--column` flag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Choice {
    /// The one file that it is for: its name, or that of its flag.
    pub file: Option<String>,
    pub role: Role,
    pub heading: String,
}

impl Choice {
    pub fn matches(&self, heading: &str) -> bool {
        self.heading.to_lowercase() == heading.to_lowercase()
    }
}

impl FromStr for Choice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let choice = text.split_once('=').and_then(|(left, heading)| {
            let (file, role) = left.rsplit_once(':').map_or((None, left), |(file, role)| (Some(file.into()), role));
            let heading = crate::words::clean(heading).into();
            Some(Self { file, role: ValueEnum::from_str(role.trim(), true).ok()?, heading })
        });
        choice.ok_or_else(|| {
            let roles: Vec<String> = Role::value_variants().iter().map(|role| role.word()).collect();
            format!("it should be ROLE=HEADING or FILE:ROLE=HEADING, where ROLE is one of {}", roles.join(", "))
        })
    }
}

#[derive(Clone, Debug, Default)]
pub struct Heading {
    pub text: String,
    pub role: Option<(Role, Rank)>,
    pub unit: Option<Unit>,
    /// What it measures, as its unit or its words show.
    pub dimension: Option<Dimension>,
    /// It has brackets, which hold no unit that is known.
    pub has_unknown_unit: bool,
}

impl Heading {
    pub fn read(text: &str, chosen: &[&Choice]) -> Self {
        let mut heading = Self { text: text.into(), ..Self::default() };
        if text.is_empty() || text.len() > MAX_BYTES {
            return heading;
        }
        let (before, bracketed) = text.split_once(['(', '[']).unwrap_or((text, ""));
        let mut words = words(before);
        let key = words.concat();
        let inside = bracketed.trim_end_matches([')', ']']);
        heading.unit = Unit::named(inside.strip_prefix("in ").unwrap_or(inside));
        heading.has_unknown_unit = heading.unit.is_none() && !inside.is_empty();
        // Alone, a symbol is more likely a name: a target "m" or "h".
        if let Some(unit) =
            words.last().filter(|word| words.len() > 1 || word.len() > 1).and_then(|word| Unit::named(word))
        {
            heading.unit = heading.unit.or(Some(unit));
            words.pop();
            words.pop_if(|word| word == "in");
        }
        let measure = MEASURE_WORDS.iter().find(|(_, list)| words.iter().any(|word| among(list, word)));
        heading.dimension = measure.map(|&(dimension, _)| dimension);
        // A heading spelt exactly as in the flag has the first claim.
        let choice = chosen.iter().filter(|choice| choice.matches(text)).min_by_key(|choice| choice.heading != text);
        heading.role = choice.map(|choice| (choice.role, Rank::CHOSEN)).or_else(|| lookup(&key));
        if heading.role.is_none() {
            heading.role =
                heading.suffixed(&key, &words.concat()).or_else(|| Some((heading.loose(&words)?, Rank::LOOSE)));
        }
        heading.dimension = heading.unit.map(|unit| unit.dimension).or(heading.dimension);
        heading
    }

    /// `stem` is the key without its unit.
    fn suffixed(&mut self, key: &str, stem: &str) -> Option<(Role, Rank)> {
        let without = |suffix: &str, is_number: bool| {
            lookup(key.strip_suffix(suffix)?).filter(|(role, _)| role.is_number() == is_number)
        };
        let joined_unit = ["m", "km", "ft", "deg"].into_iter().find(|unit| without(unit, true).is_some());
        self.unit = self.unit.or(joined_unit.and_then(Unit::named));
        let name = ["name", "id"].into_iter().find_map(|suffix| without(suffix, false));
        let number = CURRENCIES.into_iter().chain(joined_unit).find_map(|suffix| without(suffix, true));
        let (role, rank) = name.or(number).or_else(|| lookup(stem).filter(|(role, _)| role.is_number()))?;
        Some((role, Rank(Rank::SUFFIXED.0 + rank.0)))
    }

    fn loose(&self, words: &[String]) -> Option<Role> {
        let by_word = |word: &String| LAST_WORDS.iter().find(|(_, list)| among(list, word)).map(|&(role, _)| role);
        let is_reach = self.unit.is_some_and(|unit| unit.dimension != Dimension::Angle);
        match words {
            // ArcGIS adds the length of the line that it drew.
            [first, ..] if first == "shape" => None,
            [first, last] if last == "range" && among(RANGE_QUALIFIERS, first) => Some(Role::Range),
            [.., last] if by_word(last).is_some() => by_word(last),
            _ if self.dimension.is_some() => Some(Role::Distance),
            [] => is_reach.then_some(Role::Distance),
            [only] if only == "total" => is_reach.then_some(Role::Distance),
            [first, ..] => by_word(first).filter(|role| role.is_coordinate()),
        }
    }
}

pub fn is_heading_of_names(text: &str) -> bool {
    Heading::read(text, &[]).role.is_some_and(|(role, _)| role.is_name())
}

fn among(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|known| known == word)
}

fn lookup(key: &str) -> Option<(Role, Rank)> {
    let rank = |words: &str| words.split_whitespace().position(|word| word == key).map(|at| Rank(Rank::OWN.0 + at));
    HEADINGS.iter().find_map(|&(role, words)| Some((role, rank(words)?)))
}

/// The words of `Total_TravelTime` and the like, in lower case.
fn words(text: &str) -> Vec<String> {
    let (mut words, mut previous) = (Vec::<String>::new(), ' ');
    for c in text.chars() {
        if c.is_alphanumeric() {
            let goes_on = previous.is_alphanumeric() && !(previous.is_lowercase() && c.is_uppercase());
            match words.last_mut().filter(|_| goes_on) {
                Some(word) => word.extend(c.to_lowercase()),
                None => words.push(c.to_lowercase().collect()),
            }
        }
        previous = c;
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heading_gives_its_role_and_unit() {
        let cases = [
            ("Radius (km)", Some(Role::Range), Some("km")),
            ("radius in miles", Some(Role::Range), Some("mi")),
            ("RANGEFT", Some(Role::Range), Some("ft")),
            ("maxRange [m]", Some(Role::Range), Some("m")),
            ("Total_Kilometers", Some(Role::Distance), Some("km")),
            ("travel_time_p50", Some(Role::Distance), None),
            ("Minuten", Some(Role::Distance), Some("min")),
            ("decimalLatitude", Some(Role::Latitude), None),
            ("X_UTM", Some(Role::X), None),
            ("DestinationID", Some(Role::Target), None),
            ("cost_eur", Some(Role::Cost), None),
            ("Weg (km)", None, Some("km")),
            ("DestinationRank", None, None),
            ("Shape_Length", None, None),
            ("price_range", None, None),
            ("m", None, None),
        ];
        for (text, role, unit) in cases {
            let heading = Heading::read(text, &[]);
            assert_eq!(
                (heading.role.map(|(role, _)| role), heading.unit),
                (role, unit.and_then(Unit::named)),
                "{text}"
            );
        }
    }
}
