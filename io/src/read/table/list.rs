//! A list in one cell, as Python prints it or as people type it.

use std::borrow::Cow;

type Parsed<T> = Result<T, &'static str>;

const TRUNCATED: &str = "is truncated: \"...\" stands for entries that pandas or NumPy left out; \
                         turn each cell into a list before saving, as in df['Coverage'].map(list)";
const UNCLOSED: &str = "has a bracket or a quote that is not closed";

/// The names in a cell: a list, array, set or tuple as Python prints it, or plain names between commas or semicolons.
pub fn parse(cell: &str) -> Parsed<Vec<Cow<'_, str>>> {
    if cell.is_empty() {
        return Err("is missing; write [] for a sensor that covers nothing");
    }
    let wrapped = cell.starts_with('<') && cell.contains("Array>")
        || ["array(", "Index("].iter().any(|word| cell.starts_with(word));
    let list = if wrapped { &cell[cell.find('[').ok_or(UNCLOSED)?..] } else { cell };
    let close = match list.as_bytes()[0] {
        b'[' => ']',
        b'{' => '}',
        b'(' => ')',
        _ if cell == "set()" => return Ok(Vec::new()),
        _ => {
            return cell
                .split([',', ';', '|', '\n'])
                .map(str::trim)
                .filter(|name| !name.is_empty())
                .map(bare)
                .collect();
        }
    };
    // With commas and no quotes, as in [north gate, yard], a space is part of a name.
    let spaced = !list.contains(',') || list.contains(['\'', '"']);
    let (mut names, mut rest) = (Vec::new(), &list[1..]);
    loop {
        rest = rest.trim_start_matches(|c: char| c == ',' || c.is_whitespace());
        if let Some(after) = rest.strip_prefix(close) {
            let stated = after
                .split_once("Length:")
                .and_then(|(_, count)| count.split(',').next()?.trim().parse::<usize>().ok());
            return match stated {
                _ if !wrapped && !after.is_empty() => Err("has text after its closing bracket"),
                Some(count) if names.len() != count => Err("does not have as many entries as its \"Length\" says"),
                _ => Ok(names),
            };
        }
        let (name, after) = entry(rest, close, spaced)?;
        if name.trim().is_empty() {
            return Err("has an empty name");
        }
        names.push(name);
        rest = after;
    }
}

/// The first entry of a list, and the text after it.
fn entry(text: &str, close: char, spaced: bool) -> Parsed<(Cow<'_, str>, &str)> {
    if let Some((_, inner)) = text.strip_prefix("np.").and_then(|call| call.split_once('(')) {
        let (name, after) = scalar(inner, ')', true)?;
        return Ok((name, after.strip_prefix(')').ok_or(UNCLOSED)?));
    }
    if text.starts_with('(') {
        // Chama's (scenario, time) pairs are targets in their own right.
        let mut depth = 0;
        let end = text.find(|c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth == 0
        });
        let (name, after) = text.split_at(end.ok_or(UNCLOSED)? + 1);
        return Ok((name.into(), after));
    }
    scalar(text, close, spaced)
}

fn scalar(text: &str, close: char, spaced: bool) -> Parsed<(Cow<'_, str>, &str)> {
    let ends = |c: char| c == ',' || c == close || (spaced && c.is_whitespace());
    let Some(quote) = text.chars().next().filter(|c| matches!(c, '\'' | '"')) else {
        let (name, after) = text.split_at(text.find(ends).ok_or(UNCLOSED)?);
        return Ok((bare(name.trim())?, after));
    };
    let (mut name, mut chars) = (String::new(), text[1..].chars());
    loop {
        match chars.next().ok_or(UNCLOSED)? {
            // pandas does not escape a quote inside a name, as in 'it's'.
            c if c == quote && chars.as_str().starts_with(ends) => return Ok((name.into(), chars.as_str())),
            '\\' => name.extend(unescape(&mut chars)),
            c => name.push(c),
        }
    }
}

/// The character that follows a backslash in a Python string; the backslash itself if nothing is escaped.
fn unescape(chars: &mut std::str::Chars) -> Option<char> {
    let rest = chars.as_str();
    let hex = |digits: usize| Some((char::from_u32(u32::from_str_radix(rest.get(1..=digits)?, 16).ok()?)?, 1 + digits));
    let escape = match rest.chars().next()? {
        'n' => Some(('\n', 1)),
        't' => Some(('\t', 1)),
        'x' => hex(2),
        'u' => hex(4),
        'U' => hex(8),
        c @ ('\\' | '\'' | '"') => Some((c, 1)),
        _ => None,
    };
    let (c, length) = escape.unwrap_or(('\\', 0));
    *chars = rest[length..].chars();
    Some(c)
}

fn bare(name: &str) -> Parsed<Cow<'_, str>> {
    match name {
        "..." | "…" => Err(TRUNCATED),
        "nan" | "NaN" | "None" | "<NA>" => Err("holds a missing value (NaN) in place of a name"),
        _ if name.contains(['[', ']']) => Err("has a bracket out of place"),
        _ => Ok(name.into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_what_python_prints() {
        let cases: [(&str, &[&str]); 11] = [
            ("['a b', \"it's\"]", &["a b", "it's"]),
            ("['a' 'b'\n 'c']", &["a", "b", "c"]),
            ("<StringArray>\n[  'a', 'it's']\nLength: 2, dtype: str", &["a", "it's"]),
            ("array(['a', 'b'], dtype=object)", &["a", "b"]),
            ("[np.str_('x'), np.int64(3)]", &["x", "3"]),
            ("[('S1', 0), ('S2', 10)]", &["('S1', 0)", "('S2', 10)"]),
            ("[ 7 12]", &["7", "12"]),
            ("{'caf\\xe9', '...'}", &["café", "..."]),
            ("[north gate, yard]", &["north gate", "yard"]),
            ("north gate; 007", &["north gate", "007"]),
            ("[]", &[]),
        ];
        for (cell, names) in cases {
            assert_eq!(parse(cell).unwrap(), names, "{cell}");
        }
    }

    #[test]
    fn refuses_a_list_that_lost_entries() {
        let cut = [
            "['a' ... 'z']",
            "['a', 'b', ...]",
            "['a', 'b",
            "['a', 'b'",
            "<StringArray>\n['a']\nLength: 2, dtype: str",
            "[nan]",
        ];
        for cell in cut {
            assert!(parse(cell).is_err(), "{cell}");
        }
    }
}
