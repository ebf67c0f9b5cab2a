//! Names as text, and small pieces of messages.

use std::borrow::Cow;
use std::fmt;

use unicode_normalization::UnicodeNormalization;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::number::{Decimal, RoundingMode};

/// A name or a cell without padding, and in one spelling where Unicode has several that look the same.
pub fn clean(cell: &str) -> Cow<'_, str> {
    let is_bare = |end: Option<&u8>| end.is_some_and(u8::is_ascii_graphic);
    if is_bare(cell.as_bytes().first()) && is_bare(cell.as_bytes().last()) && cell.is_ascii() {
        return cell.into();
    }
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{200b}' | '\u{feff}'));
    if cell.is_ascii() {
        return cell.into();
    }
    cell.nfc().map(|c| if matches!(c, '\u{a0}' | '\u{202f}' | '\u{2009}') { ' ' } else { c }).collect::<String>().into()
}

/// The start of a text that may be very long, in quotes and with control characters escaped.
pub fn quoted(text: &str) -> String {
    Quoted(text).to_string()
}

/// [`quoted`], for a message that is seldom shown.
pub struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.char_indices().nth(80) {
            Some((end, _)) => write!(f, "{:?}...", &self.0[..end]),
            None => write!(f, "{:?}", self.0),
        }
    }
}

/// A text as one word for a shell: in quotes, unless it needs none.
pub(crate) fn argument(text: &str) -> String {
    let text = printable(text);
    if text.chars().all(|c| c.is_alphanumeric() || "_-.,/".contains(c)) {
        text
    } else if text.contains(['"', '$', '`', '\\', '!']) {
        format!("'{}'", text.replace('\'', r"'\''"))
    } else {
        format!("\"{text}\"")
    }
}

/// ` (did you mean "x"?)` if one of the known names is close to this one, or else nothing.
pub fn suggestion<S: AsRef<str>>(name: &str, known: impl IntoIterator<Item = S>) -> String {
    let wanted = name.trim().to_lowercase();
    let reach = (wanted.chars().count() / 3).clamp(1, 3);
    let near = known.into_iter().filter(|other| name.len() < 100 && other.as_ref().len().abs_diff(name.len()) <= 8);
    near.map(|other| (strsim::osa_distance(&wanted, &other.as_ref().trim().to_lowercase()), other))
        .filter(|&(distance, _)| distance <= reach)
        .min_by_key(|&(distance, _)| distance)
        .map_or_else(String::new, |(_, other)| format!(" (did you mean {}?)", quoted(other.as_ref())))
}

/// A number to at most four decimal places, or four significant digits if that shows more.
pub fn short(number: &Decimal) -> String {
    let small = number.divided(&1.into(), 4).filter(|_| number.to_f64().abs() < 0.1);
    small.unwrap_or_else(|| number.rounded(4, RoundingMode::HalfEven)).to_string()
}

/// `1 sensor`, `2 sensors`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few names in quotes, and how many more there are.
pub fn some_of<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut names = names.into_iter();
    let shown = names.by_ref().take(5).map(quoted).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// A name that cannot move the cursor, reorder a line or break an XML file: such characters appear as escapes.
pub fn printable(name: &str) -> String {
    let unsafe_char = |c: char| {
        c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    let mut text = String::new();
    for c in name.chars() {
        if unsafe_char(c) { text.extend(c.escape_default()) } else { text.push(c) }
    }
    text
}

/// [`printable`], cut to a number of terminal columns.
pub fn clipped(name: &str, columns: usize) -> String {
    let text = printable(name);
    if text.width() <= columns {
        return text;
    }
    let mut used = 3;
    let fits = |c: &char| {
        used += c.width().unwrap_or(0);
        used <= columns
    };
    text.chars().take_while(fits).chain("...".chars()).collect()
}

/// A spreadsheet runs a cell that starts with one of these as a formula.
fn is_formula(cell: &str) -> bool {
    let cell = cell.trim_start_matches('\'');
    let bare = cell.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
    cell.starts_with(['\t', '\r', '\n']) || bare.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// The cells that a name falls into where a spreadsheet splits on semicolons or tabs, and so misses its quotes.
fn pieces(name: &str) -> impl Iterator<Item = &str> {
    name.split_inclusive([';', '\t', '\r', '\n'])
}

/// A name as a cell. An apostrophe in front of each piece that would be a formula keeps it text.
pub fn guarded(name: &str) -> String {
    pieces(name).flat_map(|piece| [if is_formula(piece) { "'" } else { "" }, piece]).collect()
}

/// The name that [`guarded`] made a cell of.
pub(crate) fn name_in(cell: &str) -> String {
    pieces(cell).map(unguarded).collect()
}

/// One piece of a cell, without its guard.
pub fn unguarded(piece: &str) -> &str {
    piece.strip_prefix('\'').filter(|name| is_formula(name)).unwrap_or(piece)
}

/// A size in the largest binary unit that leaves it at least 1.
pub fn bytes(count: u64) -> String {
    match ["KiB", "MiB", "GiB", "TiB"].into_iter().zip(1..).filter(|&(_, power)| count >> (10 * power) > 0).last() {
        Some((unit, power)) => format!("{:.1} {unit}", count as f64 / 1024f64.powi(power)),
        None => format!("{count} bytes"),
    }
}
