//! What a column's heading says: its role and its unit.

use std::sync::LazyLock;

use foldhash::HashMap;

use super::Role;
use super::choice::Choice;
use super::evidence::{
    self, CURRENCIES, FOOT_QUALIFIERS, MEASURES, NAME_SUFFIXES, PLAIN_UNITS, PRODUCTS, RANGE_QUALIFIERS, ROLES,
    Strength, among,
};
use crate::unit::{Dimension, Unit};

/// No heading is longer.
const MAX_BYTES: usize = 200;

/// The order in which the columns of a role are tried; less is earlier.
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

    fn suffixed(self) -> Self {
        Self(Self::SUFFIXED.0 + self.0)
    }

    /// The rank with no regard to which synonym it is.
    pub fn tier(self) -> Self {
        if self < Self::LOOSE { self.min(Self::OWN) } else { self }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Heading {
    pub text: String,
    /// In lower case, without what is in brackets or a unit at the end.
    pub words: Vec<String>,
    pub role: Option<(Role, Rank)>,
    /// The entry of [`ROLES`] that it matches, if any.
    pub known_word: &'static str,
    pub is_aside: bool,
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
        heading.unit = bracketed_unit(inside);
        heading.has_unknown_unit = heading.unit.is_none() && !inside.is_empty();
        let is_product = words.iter().any(|word| among(PRODUCTS, word));
        // Alone, a symbol is more likely a name: a target "m" or "h".
        let last = words.last().filter(|word| !is_product && (words.len() > 1 || word.len() > 1));
        if let Some(unit) = last.and_then(|word| Unit::named(word)) {
            heading.unit = heading.unit.or(Some(unit));
            words.pop();
            words.pop_if(|word| word == "in");
        }
        let measure = MEASURES.iter().find(|(_, list)| !is_product && words.iter().any(|word| among(list, word)));
        heading.dimension = measure.map(|&(dimension, _)| dimension);
        heading.is_aside = evidence::is_aside(&words);
        // A heading spelt exactly as in the flag has the first claim.
        let choice = chosen.iter().filter(|choice| choice.matches(text)).min_by_key(|choice| choice.heading != text);
        if let Some(choice) = choice {
            heading.role = Some((choice.role, Rank::CHOSEN));
        } else if let Some(known) = lookup(&key).or_else(|| heading.suffixed(&key, &words.concat())) {
            (heading.role, heading.known_word) = (Some((known.role, known.rank)), known.word);
        } else {
            let role = heading.loose(&words).filter(|role| role.is_coordinate() || !heading.is_aside);
            heading.role = role.map(|role| (role, Rank::LOOSE));
        }
        heading.dimension = heading.unit.map(|unit| unit.dimension).or(heading.dimension);
        heading.words = words;
        heading
    }

    /// The unit of a column that is known to hold lengths or times. In a place's name, such as "Ft Worth", it is none.
    pub fn unit_of_measure(&self) -> Option<Unit> {
        let is_product = self.words.iter().any(|word| among(PRODUCTS, word));
        // In `distmiles` a unit is joined on, but `shift` has none.
        let is_in = |unit: &&str, word: &String| word == unit || (unit.len() > 2 && word.ends_with(unit));
        let inner = PLAIN_UNITS.split(' ').find(|unit| !is_product && self.words.iter().any(|word| is_in(unit, word)));
        self.unit.or_else(|| inner.and_then(Unit::named))
    }

    pub fn strength(&self) -> Option<Strength> {
        let (role, rank) = self.role?;
        // `sensor_id` is as plain as `sensor`, but `cost_eur` is only one cost.
        let is_own = rank == Rank::OWN || (role.is_name() && rank == Rank::OWN.suffixed());
        Some(match rank {
            Rank::CHOSEN => Strength::Flag,
            Rank::LOOSE => Strength::Word,
            _ if is_own => Strength::Own,
            _ if self.known_word.ends_with('?') => Strength::Vague,
            _ => Strength::Synonym,
        })
    }

    /// `stem` is the key without its unit.
    fn suffixed(&mut self, key: &str, stem: &str) -> Option<Known> {
        let without = |suffix: &str, is_number: bool| {
            lookup(key.strip_suffix(suffix)?).filter(|known| known.role.is_number() == is_number)
        };
        let joined_unit = ["m", "km", "ft", "deg"].into_iter().find(|unit| without(unit, true).is_some());
        self.unit = self.unit.or(joined_unit.and_then(Unit::named));
        let name = NAME_SUFFIXES.split(' ').find_map(|suffix| without(suffix, false));
        let number = CURRENCIES.split(' ').chain(joined_unit).find_map(|suffix| without(suffix, true));
        let known = name.or(number).or_else(|| lookup(stem).filter(|known| known.role.is_number()))?;
        Some(Known { rank: known.rank.suffixed(), ..known })
    }

    fn loose(&self, words: &[String]) -> Option<Role> {
        let by_word = |word: &String| ROLES.iter().find(|it| among(it.last_words, word)).map(|it| it.role);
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

fn bracketed_unit(inside: &str) -> Option<Unit> {
    let inside = inside.strip_prefix("in ").unwrap_or(inside).to_lowercase();
    let rest: Vec<&str> = inside.split_whitespace().filter(|word| !among(FOOT_QUALIFIERS, word)).collect();
    Unit::named(&rest.join(" "))
}

pub fn is_heading_of_names(text: &str) -> bool {
    Heading::read(text, &[]).role.is_some_and(|(role, _)| role.is_name())
}

/// An entry of [`ROLES`].
#[derive(Clone, Copy)]
struct Known {
    role: Role,
    rank: Rank,
    word: &'static str,
}

fn lookup(key: &str) -> Option<Known> {
    static KNOWN: LazyLock<HashMap<&str, Known>> = LazyLock::new(|| {
        let entries = ROLES.iter().flat_map(|evidence| {
            let words = (Rank::OWN.0..).zip(evidence.headings.split_whitespace());
            words.map(|(at, word)| Known { role: evidence.role, rank: Rank(at), word })
        });
        entries.map(|known| (known.word.trim_end_matches('?'), known)).collect()
    });
    KNOWN.get(key).copied()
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
            ("Weg (km)", Some(Role::Distance), Some("km")),
            ("matka (km)", None, Some("km")),
            ("DestinationRank", None, None),
            ("Shape_Length", None, None),
            ("price_range", None, None),
            ("m", None, None),
            ("DemandOID", Some(Role::Target), None),
            ("TotalWeighted_TravelTime", None, None),
            ("r_ohm_per_km", None, None),
            ("year_installed", None, None),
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
