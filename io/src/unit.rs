//! Units of length and time, as flags and headings write them.

use std::fmt;
use std::str::FromStr;

use crate::number::Decimal;
use crate::words::short;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimension {
    Length,
    Time,
    Angle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unit {
    pub dimension: Dimension,
    /// In metres, seconds or degrees.
    size: &'static str,
    /// Its symbol, then its other spellings.
    names: &'static str,
}

const fn unit(dimension: Dimension, size: &'static str, names: &'static str) -> Unit {
    Unit { dimension, size, names }
}

const UNITS: &[Unit] = &[
    Unit::METRE,
    Unit::KILOMETRE,
    unit(Dimension::Length, "0.01", "cm centimetres centimeters"),
    unit(Dimension::Length, "0.001", "mm millimetres millimeters"),
    unit(Dimension::Length, "0.3048", "ft foot feet usft ftus"),
    unit(Dimension::Length, "0.9144", "yd yard yards"),
    unit(Dimension::Length, "1609.344", "mi mile miles"),
    unit(Dimension::Length, "1852", "nmi"),
    unit(Dimension::Time, "1", "s sec secs second seconds sekunden secondes segundos"),
    unit(Dimension::Time, "60", "min mins minute minutes minuten minutos minuti minutter"),
    unit(Dimension::Time, "3600", "h hr hrs hour hours stunden heures horas"),
    Unit::DEGREE,
    unit(Dimension::Angle, "57.29577951308232", "rad radian radians"),
];

/// The significant digits of a conversion that does not come out even.
const CONVERTED_DIGITS: u64 = 18;

/// Lengths that differ by at most this share are one unit, as the international and the US survey foot are.
const SAME_UNIT: f64 = 1e-4;

impl Unit {
    pub const METRE: Self = unit(Dimension::Length, "1", "m metre metres meter meters mètres metros metri м");
    pub const KILOMETRE: Self =
        unit(Dimension::Length, "1000", "km kms kilometre kilometres kilometer kilometers kilomètres kilómetros км");
    pub const DEGREE: Self = unit(Dimension::Angle, "1", "deg ° degree degrees dd");

    pub fn named(word: &str) -> Option<Self> {
        let word = word.trim().trim_end_matches('.').to_lowercase();
        UNITS.iter().copied().find(|unit| unit.names.split(' ').any(|name| name == word))
    }

    /// The unit of length of this size.
    pub fn of_metres(metres: f64) -> Option<Self> {
        let has_size = |unit: &Self| unit.size.parse().is_ok_and(|size: f64| (size / metres - 1.0).abs() <= SAME_UNIT);
        UNITS.iter().copied().filter(|unit| unit.dimension == Dimension::Length).find(has_size)
    }

    /// A number of this unit in another, if both measure the same thing.
    pub fn convert(self, number: &Decimal, to: Self) -> Option<Decimal> {
        if self == to {
            return Some(number.clone());
        }
        let size = |unit: Self| unit.size.parse::<Decimal>().ok();
        (number * &size(self)?).divided(&size(to)?, CONVERTED_DIGITS).filter(|_| self.dimension == to.dimension)
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.names.split(' ').next().unwrap_or_default())
    }
}

/// Reads a unit of length or time.
impl FromStr for Unit {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let is_wanted = |unit: &Self| unit.dimension != Dimension::Angle;
        Self::named(text).filter(is_wanted).ok_or_else(|| {
            let known: Vec<String> = UNITS.iter().copied().filter(is_wanted).map(|unit| unit.to_string()).collect();
            format!("the unit should be one of {}", known.join(", "))
        })
    }
}

/// A distance or a travel time, such as `5`, `2km` or `30 min`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Length {
    pub number: Decimal,
    pub unit: Option<Unit>,
}

impl Length {
    /// This range in the `unit` of some numbers, which `what` names and of which `largest` is the largest.
    ///
    /// Numbers of no stated unit are taken as metres beside a metric length, unless kilometres fit them better.
    /// Otherwise the error ends in `cure`, which says how to state their unit.
    pub fn express(&self, unit: Option<Unit>, largest: f64, what: &str, cure: &str) -> Result<Self, String> {
        let Some(own) = self.unit else { return Ok(Self { number: self.number.clone(), unit }) };
        let to = unit.unwrap_or(Unit::METRE);
        match own.convert(&self.number, to) {
            Some(number) if unit.is_some() || own == to || (own == Unit::KILOMETRE && number.to_f64() < largest) => {
                Ok(Self { number, unit: Some(to) })
            }
            _ if unit.is_some() => Err(format!("the range is in {own}, and {what} are in {to}")),
            _ => Err(format!("the range is in {own}, and nothing states the unit of {what}; {cure}")),
        }
    }

    /// [`Length::express`], for a table of distances or times.
    pub fn express_for_distances(&self, unit: Option<Unit>, largest: f64) -> Result<Self, String> {
        let examples = match self.unit.map(|own| own.dimension) {
            Some(Dimension::Time) => "--unit s or --unit min",
            _ => "--unit m, --unit km or --unit ft",
        };
        self.express(unit, largest, "the distances", &format!("give the unit that they are in, as in {examples}"))
    }
}

impl FromStr for Length {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
        let number = number.trim().parse().map_err(|bad| format!("it {bad}"))?;
        Ok(Self { number, unit: (!unit.is_empty()).then(|| unit.parse()).transpose()? })
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&short(&self.number))?;
        self.unit.map_or(Ok(()), |unit| write!(f, " {unit}"))
    }
}
