//! Numbers as spreadsheets write them: either decimal mark, thousands separators and a currency sign.

use std::borrow::Cow;

use clap::ValueEnum;

use crate::number::{BadNumber, Decimal};

const CURRENCIES: [char; 5] = ['$', '€', '£', '¥', '₹'];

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

/// A number of either sign.
pub fn parse(cell: &str, mark: Mark) -> Result<Decimal, BadNumber> {
    if cell.bytes().all(|byte| byte.is_ascii_digit()) {
        return Decimal::parse_signed(cell);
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
            "true" | "yes" | "y" | "x" | "✓" | "✔" => Some(true),
            "false" | "no" | "n" => Some(false),
            _ => {
                let number = parse(&cell.replace(',', "."), Mark::Point).ok()?.to_whole()?;
                (number <= 1).then_some(number == 1)
            }
        },
    }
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
