//! Exact decimal numbers. No cost or weight ever passes through a binary float.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, Mul, Sub};
use std::str::FromStr;

pub use bigdecimal::RoundingMode;
use bigdecimal::{BigDecimal, Signed, ToPrimitive, Zero};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

/// The most digits in a number, and its largest exponent. Any double fits in full, and no number costs much to scale.
const MAX_DIGITS: usize = 2000;
const MAX_EXPONENT: usize = 400;

/// A decimal number of any precision.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Decimal(BigDecimal);

/// Why a text is not a cost or a weight. It displays as the end of a sentence about that text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BadNumber {
    Malformed,
    Negative,
    OutOfRange,
}

impl fmt::Display for BadNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Malformed => write!(f, "is not a number"),
            Self::Negative => write!(f, "is negative"),
            Self::OutOfRange => {
                write!(f, "is out of range: the limit is {MAX_DIGITS} digits and an exponent of {MAX_EXPONENT}")
            }
        }
    }
}

impl std::error::Error for BadNumber {}

impl Decimal {
    /// Reads `-12.5e3` and the like, of either sign.
    pub fn parse_signed(text: &str) -> Result<Self, BadNumber> {
        if let Ok(whole) = text.parse::<u64>() {
            return Ok(whole.into());
        }
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        let unsigned = mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let power = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        if whole.len() + fraction.len() == 0 || power.is_empty() || ![whole, fraction, power].into_iter().all(digits) {
            return Err(BadNumber::Malformed);
        }
        if unsigned.len() > MAX_DIGITS || !power.parse().is_ok_and(|power: usize| power <= MAX_EXPONENT) {
            return Err(BadNumber::OutOfRange);
        }
        BigDecimal::from_str(text).map(Self).map_err(|_| BadNumber::Malformed)
    }

    /// The number that `units` stands for when one unit is `10^-places`.
    pub fn from_units(units: u64, places: u32) -> Self {
        Self(BigDecimal::new(units.into(), places.into()))
    }

    /// The number in units of `10^-places`, or `u64::MAX` if it is more than that.
    pub fn to_units(&self, places: u32, mode: RoundingMode) -> u64 {
        let (digits, scale) = self.0.as_bigint_and_scale();
        let shift = u32::try_from(i64::from(places) - scale).ok();
        let exact = || digits.to_u64()?.checked_mul(10u64.checked_pow(shift?)?);
        let rounded = || self.0.with_scale_round(places.into(), mode).into_bigint_and_scale().0.to_u64();
        exact().or_else(rounded).unwrap_or(u64::MAX)
    }

    /// How many decimal places it takes to write the number exactly.
    pub fn places(&self) -> u32 {
        if self.0.fractional_digit_count() <= 0 {
            return 0;
        }
        u32::try_from(self.0.normalized().fractional_digit_count()).unwrap_or(0)
    }

    /// The number, if it is a whole one that fits.
    pub fn to_whole(&self) -> Option<u64> {
        self.0.to_u64().filter(|_| self.places() == 0)
    }

    /// The nearest float, for geometry and pictures.
    pub fn to_f64(&self) -> f64 {
        self.to_string().parse().unwrap_or(f64::NAN)
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    pub fn is_negative(&self) -> bool {
        self.0.is_negative()
    }

    /// The quotient to `digits` significant digits, or `None` for a divisor of zero.
    pub fn divided(&self, divisor: &Self, digits: u64) -> Option<Self> {
        (!divisor.is_zero()).then(|| Self((&self.0 / &divisor.0).with_prec(digits)))
    }

    pub fn rounded(&self, places: u32, mode: RoundingMode) -> Self {
        Self(self.0.with_scale_round(places.into(), mode))
    }
}

/// Reads a number that is not negative.
impl FromStr for Decimal {
    type Err = BadNumber;

    fn from_str(text: &str) -> Result<Self, BadNumber> {
        Self::parse_signed(text)
            .and_then(|number| if number.is_negative() { Err(BadNumber::Negative) } else { Ok(number) })
    }
}

impl From<u64> for Decimal {
    fn from(whole: u64) -> Self {
        Self(whole.into())
    }
}

/// Plain digits with no exponent, and no zeros at the end of a fraction.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_whole() {
            Some(whole) => f.pad(&whole.to_string()),
            None => f.pad(&self.0.normalized().to_plain_string()),
        }
    }
}

impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.to_string()).map_err(serde::ser::Error::custom)?.serialize(serializer)
    }
}

impl Add for &Decimal {
    type Output = Decimal;

    fn add(self, other: Self) -> Decimal {
        Decimal(&self.0 + &other.0)
    }
}

impl Sub for &Decimal {
    type Output = Decimal;

    fn sub(self, other: Self) -> Decimal {
        Decimal(&self.0 - &other.0)
    }
}

impl Mul for &Decimal {
    type Output = Decimal;

    fn mul(self, other: Self) -> Decimal {
        Decimal(&self.0 * &other.0)
    }
}

impl<'a> Sum<&'a Decimal> for Decimal {
    fn sum<I: Iterator<Item = &'a Decimal>>(numbers: I) -> Self {
        Self(numbers.map(|number| &number.0).sum())
    }
}
