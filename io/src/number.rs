//! Exact decimal numbers. No cost or weight ever passes through a binary float.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::iter::Sum;
use std::ops::{Add, Mul, Neg, Sub};
use std::str::FromStr;

pub use bigdecimal::RoundingMode;
use bigdecimal::{BigDecimal, Signed, ToPrimitive, Zero};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;

/// The most digits in a number, and its largest exponent. Any double fits in full, and no number costs much to scale.
const MAX_DIGITS: usize = 2000;
const MAX_EXPONENT: usize = 400;

/// The most digits, and decimal places, that always fit a machine word.
const WORD_DIGITS: u32 = 18;

/// A decimal number of any precision.
#[derive(Clone, Debug)]
pub struct Decimal(Repr);

/// Nearly every number in a file fits a word, and then needs no allocation.
#[derive(Clone, Debug)]
enum Repr {
    /// `digits / 10^places`, with no zero at the end of a fraction.
    Word {
        digits: i64,
        places: u32,
    },
    Big(Box<BigDecimal>),
}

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
    fn new(digits: i128, places: u32) -> Self {
        let big = || Self(Repr::Big(Box::new(BigDecimal::new(digits.into(), places.into()))));
        let Ok(mut digits) = i64::try_from(digits) else { return big() };
        let mut places = places;
        while places > 0 && digits % 10 == 0 {
            (digits, places) = (digits / 10, places - 1);
        }
        if places <= WORD_DIGITS { Self(Repr::Word { digits, places }) } else { big() }
    }

    fn from_big(number: BigDecimal) -> Self {
        let (digits, scale) = number.as_bigint_and_scale();
        match digits.to_i128().zip(u32::try_from(scale).ok()) {
            Some((digits, places)) => Self::new(digits, places),
            None => Self(Repr::Big(Box::new(number))),
        }
    }

    fn big(&self) -> Cow<'_, BigDecimal> {
        match &self.0 {
            &Repr::Word { digits, places } => Cow::Owned(BigDecimal::new(digits.into(), places.into())),
            Repr::Big(number) => Cow::Borrowed(number),
        }
    }

    fn word(&self) -> Option<(i128, u32)> {
        if let Repr::Word { digits, places } = self.0 { Some((digits.into(), places)) } else { None }
    }

    /// The digits of two words at the finer of their scales, and that scale.
    fn aligned(&self, other: &Self) -> Option<(i128, i128, u32)> {
        let ((first, first_places), (second, second_places)) = (self.word()?, other.word()?);
        if first_places == second_places {
            return Some((first, second, first_places));
        }
        let places = first_places.max(second_places);
        let factor = |own: u32| i128::from(10i64.pow(places - own));
        Some((first * factor(first_places), second * factor(second_places), places))
    }

    /// Reads `-12.5` and the like, if it fits a word. It is the fast path of every reader.
    pub fn parse_plain(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix('-').unwrap_or(text);
        if unsigned.is_empty() || unsigned == "." || unsigned.len() > WORD_DIGITS as usize + 1 {
            return None;
        }
        let (mut digits, mut places) = (0u64, None);
        for (at, byte) in unsigned.bytes().enumerate() {
            match byte {
                b'0'..=b'9' => digits = 10 * digits + u64::from(byte - b'0'),
                b'.' if places.is_none() => places = Some((unsigned.len() - at - 1) as u32),
                _ => return None,
            }
        }
        let sign = if unsigned.len() < text.len() { -1 } else { 1 };
        Some(Self::new(sign * i128::from(digits), places.unwrap_or(0)))
    }

    /// Reads `-12.5e3` and the like, of either sign.
    pub fn parse_signed(text: &str) -> Result<Self, BadNumber> {
        if let Some(number) = Self::parse_plain(text) {
            return Ok(number);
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
        BigDecimal::from_str(text).map(Self::from_big).map_err(|_| BadNumber::Malformed)
    }

    /// The number that `units` stands for when one unit is `10^-places`.
    pub fn from_units(units: u64, places: u32) -> Self {
        Self::new(units.into(), places)
    }

    /// [`Decimal::from_units`], of either sign.
    pub fn from_signed_units(units: i64, places: u32) -> Self {
        Self::new(units.into(), places)
    }

    /// The shortest number that rounds to a finite float.
    pub fn from_f64(number: f64) -> Self {
        Self::parse_signed(&number.to_string()).unwrap_or_default()
    }

    /// The number in units of `10^-places`, or the end of the range that it lies beyond.
    pub fn to_signed_units(&self, places: u32, mode: RoundingMode) -> i64 {
        let units = self.big().with_scale_round(places.into(), mode).into_bigint_and_scale().0;
        units.to_i64().unwrap_or(if self.is_negative() { i64::MIN } else { i64::MAX })
    }

    /// The number in units of `10^-places`, or `u64::MAX` if it is more than that.
    pub fn to_units(&self, places: u32, mode: RoundingMode) -> u64 {
        let exact = |(digits, own): (i128, u32)| {
            u64::try_from(digits).ok()?.checked_mul(10u64.checked_pow(places.checked_sub(own)?)?)
        };
        let rounded = || self.big().with_scale_round(places.into(), mode).into_bigint_and_scale().0.to_u64();
        self.word().and_then(exact).or_else(rounded).unwrap_or(u64::MAX)
    }

    /// How many decimal places it takes to write the number exactly.
    pub fn places(&self) -> u32 {
        match &self.0 {
            &Repr::Word { places, .. } => places,
            Repr::Big(number) if number.fractional_digit_count() <= 0 => 0,
            Repr::Big(number) => u32::try_from(number.normalized().fractional_digit_count()).unwrap_or(0),
        }
    }

    /// The number, if it is a whole one that fits.
    pub fn to_whole(&self) -> Option<u64> {
        let whole = self.word().map_or_else(|| self.big().to_u64(), |(digits, _)| digits.try_into().ok());
        whole.filter(|_| self.places() == 0)
    }

    /// The nearest float, for geometry and pictures.
    pub fn to_f64(&self) -> f64 {
        match self.0 {
            // Both operands are exact, so the quotient is rounded once.
            Repr::Word { digits, places } if digits.unsigned_abs() < 1 << f64::MANTISSA_DIGITS => {
                digits as f64 / 10i64.pow(places) as f64
            }
            _ => self.to_string().parse().unwrap_or(f64::NAN),
        }
    }

    pub fn is_zero(&self) -> bool {
        self.word().map_or_else(|| self.big().is_zero(), |(digits, _)| digits == 0)
    }

    pub fn is_negative(&self) -> bool {
        self.word().map_or_else(|| self.big().is_negative(), |(digits, _)| digits < 0)
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The quotient to `digits` significant digits, or `None` for a divisor of zero.
    pub fn divided(&self, divisor: &Self, digits: u64) -> Option<Self> {
        (!divisor.is_zero()).then(|| Self::from_big((&*self.big() / &*divisor.big()).with_prec(digits)))
    }

    pub fn rounded(&self, places: u32, mode: RoundingMode) -> Self {
        Self::from_big(self.big().with_scale_round(places.into(), mode))
    }

    /// The number times `10^power`.
    pub fn shifted(&self, power: i64) -> Self {
        self * &Self::from_big(BigDecimal::new(1.into(), -power))
    }
}

impl Default for Decimal {
    fn default() -> Self {
        Self(Repr::Word { digits: 0, places: 0 })
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        match self.aligned(other) {
            Some((first, second, _)) => first.cmp(&second),
            None => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Decimal {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Decimal {}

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
        Self::new(whole.into(), 0)
    }
}

/// Plain digits with no exponent, and no zeros at the end of a fraction.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_whole() {
            Some(whole) => f.pad(&whole.to_string()),
            None => f.pad(&self.big().normalized().to_plain_string()),
        }
    }
}

impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.to_string()).map_err(serde::ser::Error::custom)?.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Decimal {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::parse_signed(<&RawValue>::deserialize(deserializer)?.get()).map_err(serde::de::Error::custom)
    }
}

impl Add for &Decimal {
    type Output = Decimal;

    fn add(self, other: Self) -> Decimal {
        match self.aligned(other) {
            Some((first, second, places)) => Decimal::new(first + second, places),
            None => Decimal::from_big(&*self.big() + &*other.big()),
        }
    }
}

impl Sub for &Decimal {
    type Output = Decimal;

    fn sub(self, other: Self) -> Decimal {
        match self.aligned(other) {
            Some((first, second, places)) => Decimal::new(first - second, places),
            None => Decimal::from_big(&*self.big() - &*other.big()),
        }
    }
}

impl Neg for &Decimal {
    type Output = Decimal;

    fn neg(self) -> Decimal {
        &Decimal::default() - self
    }
}

impl Mul for &Decimal {
    type Output = Decimal;

    fn mul(self, other: Self) -> Decimal {
        match self.word().zip(other.word()) {
            Some((first, second)) => Decimal::new(first.0 * second.0, first.1 + second.1),
            None => Decimal::from_big(&*self.big() * &*other.big()),
        }
    }
}

impl<'a> Sum<&'a Decimal> for Decimal {
    fn sum<I: Iterator<Item = &'a Decimal>>(numbers: I) -> Self {
        numbers.fold(Self::default(), |sum, number| &sum + number)
    }
}

/// A float to so many significant digits, which rids it of the noise of binary arithmetic.
pub fn significant(number: f64, digits: usize) -> f64 {
    format!("{number:.0$e}", digits - 1).parse().unwrap_or(number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_agree_with_big_numbers() {
        let texts = "0 -0.0 1 .5 5. -2.50 0.1 100 1e3 671.5733459664615 0.000000000000000001 1e-19 9007199254740993 \
                     999999999999999999 9223372036854775807 -9223372036854775808 9999999999999999999 0.30000000000000001";
        let both = |text: &str| (Decimal::parse_signed(text).unwrap(), BigDecimal::from_str(text).unwrap());
        for text in texts.split_whitespace() {
            let (number, big) = both(text);
            assert_eq!(number.to_f64(), text.parse::<f64>().unwrap(), "{text}");
            assert_eq!(number.to_string(), big.normalized().to_plain_string());
            for (other, other_big) in texts.split_whitespace().map(both) {
                assert_eq!(number.cmp(&other), big.cmp(&other_big), "{number}, {other}");
                assert_eq!(*(&number + &other).big(), &big + &other_big);
                assert_eq!(*(&number - &other).big(), &big - &other_big);
                assert_eq!(*(&number * &other).big(), &big * &other_big);
            }
        }
    }
}
