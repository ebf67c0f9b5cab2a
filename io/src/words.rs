//! Small pieces of messages.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// The start of a text that may be very long, in quotes and with control characters escaped.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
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

/// A size in the largest binary unit that leaves it at least 1.
pub fn bytes(count: u64) -> String {
    match ["KiB", "MiB", "GiB", "TiB"].into_iter().zip(1..).filter(|&(_, power)| count >> (10 * power) > 0).last() {
        Some((unit, power)) => format!("{:.1} {unit}", count as f64 / 1024f64.powi(power)),
        None => format!("{count} bytes"),
    }
}
