//! Small pieces of messages.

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
