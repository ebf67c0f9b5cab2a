//! Values as spreadsheets write them: numbers with either decimal mark, thousands separators or a currency sign; yes
//! and no; and the marks of a missing value.

use std::borrow::Cow;

use clap::ValueEnum;

use crate::number::{BadNumber, Decimal};
use crate::unit::Length;

const CURRENCIES: [char; 5] = ['$', '€', '£', '¥', '₹'];

const YES: &[&str] = &[
    "true",
    "yes",
    "y",
    "x",
    "✓",
    "✔",
    "ja",
    "oui",
    "si",
    "sí",
    "sì",
    "sim",
    "tak",
    "да",
    "是",
    "wahr",
    "waar",
    "vrai",
    "vero",
    "verdadero",
    "verdadeiro",
    "истина",
    "evet",
    "igen",
    "kyllä",
];
const NO: &[&str] = &[
    "false", "no", "n", "nein", "nee", "nei", "nej", "non", "não", "nie", "нет", "否", "falsch", "onwaar", "faux",
    "falso", "ложь", "hayır", "nem", "ei",
];

/// Opposites that may say whether a row counts, the yes first. Unlike yes and no, they may as well be names.
const STATES: &[[&str; 2]] = &[
    ["t", "f"],
    ["ano", "ne"],
    ["on", "off"],
    ["open", "closed"],
    ["clear", "blocked"],
    ["unobstructed", "obstructed"],
    ["visible", "hidden"],
    ["seen", "occluded"],
    ["los", "nlos"],
    ["pass", "fail"],
    ["ok", "failed"],
    ["active", "inactive"],
    ["enabled", "disabled"],
    ["covered", "uncovered"],
    ["detected", "missed"],
    ["reachable", "unreachable"],
    ["inside", "outside"],
    ["in range", "out of range"],
    ["in service", "out of service"],
];

const MISSING: &[&str] = &["", "-", "na", "nan", "n/a", "#n/a", "<na>", "null", "<null>", "none"];
const INFINITE: &[&str] = &["inf", "+inf", "infinity", "∞"];
const SHAPES: &[&str] = &["POINT", "MULTIPOINT", "LINESTRING", "MULTILINESTRING", "POLYGON", "MULTIPOLYGON"];

/// The character between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Mark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// What one cell says about the mark of its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// It is the same under both marks, or a number under neither.
    None,
    /// It is a number under this mark only.
    For(Mark),
    /// It is two different numbers, as `1,234` is.
    Ambiguous,
}

pub fn evidence(cell: &str) -> Evidence {
    if !cell.contains(['.', ',']) {
        return Evidence::None;
    }
    match (parse(cell, Mark::Point).is_ok(), parse(cell, Mark::Comma).is_ok()) {
        (true, true) => Evidence::Ambiguous,
        (true, false) => Evidence::For(Mark::Point),
        (false, true) => Evidence::For(Mark::Comma),
        (false, false) => Evidence::None,
    }
}

pub fn is_number(cell: &str) -> bool {
    parse(cell, Mark::Point).is_ok() || parse(cell, Mark::Comma).is_ok()
}

pub fn currency(cell: &str) -> Option<char> {
    cell.chars().find(|c| CURRENCIES.contains(c))
}

/// A number with no separator of thousands, sign of currency or decimal comma, as most are.
pub fn parse_plain(cell: &str, mark: Mark) -> Option<Decimal> {
    Decimal::parse_plain(cell).filter(|_| mark == Mark::Point || !cell.contains('.'))
}

/// A number of either sign.
pub fn parse(cell: &str, mark: Mark) -> Result<Decimal, BadNumber> {
    if let Some(number) = parse_plain(cell, mark) {
        return Ok(number);
    }
    let cell = narrow(cell);
    let (sign, cell) = cell.strip_prefix('-').map_or(("", &*cell), |rest| ("-", rest));
    let cell = cell.strip_prefix(CURRENCIES).or_else(|| cell.strip_suffix(CURRENCIES)).unwrap_or(cell).trim();
    let (point, thousands) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    let (whole, fraction) = cell.split_once(point).map_or((cell, None), |(whole, fraction)| (whole, Some(fraction)));
    let groups: Vec<&str> = whole.split([thousands, ' ', '\'', '’']).collect();
    if let [first, middle @ .., last] = &groups[..] {
        // India groups by twos before the last three digits.
        let sized = (1..=3).contains(&first.len())
            && middle.iter().all(|group| (2..=3).contains(&group.len()))
            && last.len() == 3;
        if !sized
            || first.starts_with('0')
            || !groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()))
        {
            return Err(BadNumber::Malformed);
        }
    }
    let (point, fraction) = fraction.map_or(("", ""), |fraction| (".", fraction));
    Decimal::parse_signed(&[sign, &groups.concat(), point, fraction].concat())
}

/// Full-width digits and the typographic minus, as ASCII.
fn narrow(cell: &str) -> Cow<'_, str> {
    let ascii = |c: char| match c {
        '！'..='～' => char::from_u32(c as u32 - 0xfee0).unwrap_or(c),
        '−' => '-',
        _ => c,
    };
    if cell.is_ascii() { cell.into() } else { cell.chars().map(ascii).collect::<String>().into() }
}

/// A yes or a no, as people and programs write them.
pub fn truth(cell: &str) -> Option<bool> {
    match cell {
        "0" => Some(false),
        "1" => Some(true),
        _ => match &*cell.to_lowercase() {
            word if YES.contains(&word) => Some(true),
            word if NO.contains(&word) => Some(false),
            _ => {
                let number = parse(&cell.replace(',', "."), Mark::Point).ok()?.to_whole()?;
                (number <= 1).then_some(number == 1)
            }
        },
    }
}

/// A yes or a no, or a state such as `open`, `closed` or `not visible`.
pub fn verdict(cell: &str) -> Option<bool> {
    truth(cell).or_else(|| state(cell))
}

fn state(cell: &str) -> Option<bool> {
    let cell = cell.to_ascii_lowercase().replace(['_', '-'], " ");
    let (word, is_denied) = cell.strip_prefix("not ").map_or((&*cell, false), |word| (word, true));
    let is_yes = STATES.iter().find_map(|pair| pair.iter().position(|known| *known == word))? == 0;
    Some(is_yes != is_denied)
}

/// Whether a cell starts with a date, as `2021-03-04T10:00` and `4/3/2021` do.
pub fn is_date(cell: &str) -> bool {
    let day = cell.split([' ', 'T']).next().unwrap_or_default();
    let parts: Vec<&str> = day.split(['-', '/', '.']).collect();
    parts.len() == 3 && parts[1].len() <= 2 && parts.iter().all(|part| part.parse::<u16>().is_ok())
}

pub fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

pub fn is_infinite(cell: &str) -> bool {
    INFINITE.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether a cell could be a distance or a time: `12`, `1.5 km` or `0:12:30`.
pub fn is_measure(cell: &str) -> bool {
    let is_clock = || cell.split(':').all(is_number);
    is_infinite(cell) || is_clock() || cell.replace(',', ".").parse::<Length>().is_ok()
}

/// Whether a cell is a shape in well-known text.
pub fn is_geometry(cell: &str) -> bool {
    let Some((before, _)) = cell.split_once('(').filter(|_| cell.ends_with(')')) else { return false };
    let shape = before.rsplit(';').next().and_then(|words| words.split(' ').next()).unwrap_or_default();
    let numbers = cell[before.len()..].trim_start_matches(['(', ' ', '-']);
    let has_pair = numbers.starts_with(|c: char| c.is_ascii_digit()) && numbers.contains(' ');
    has_pair && SHAPES.iter().any(|known| shape.trim_end_matches(['Z', 'M']).eq_ignore_ascii_case(known))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_mark_reads_its_own_numbers_only() {
        let cases = [
            ("1,234.5", Some("1234.5"), None),
            ("1.234,5", None, Some("1234.5")),
            ("1 234,5", None, Some("1234.5")),
            ("1'234'567", Some("1234567"), Some("1234567")),
            ("12,34,567", Some("1234567"), None),
            ("1,234", Some("1234"), Some("1.234")),
            ("0,125", None, Some("0.125")),
            ("1,5E+02", None, Some("150")),
            ("-$1.5", Some("-1.5"), None),
            ("12,5 €", None, Some("12.5")),
            ("１２．５", Some("12.5"), None),
            ("1,23,4", None, None),
            ("1 2", None, None),
            ("--1", None, None),
            ("$", None, None),
        ];
        for (cell, point, comma) in cases {
            let read = |mark| parse(cell, mark).ok().map(|number| number.to_string());
            assert_eq!((read(Mark::Point).as_deref(), read(Mark::Comma).as_deref()), (point, comma), "{cell}");
        }
    }
}
