//! From a model or an answer to text. A name is always escaped for the language that it is written in.

/// Appends a line to a `String`.
macro_rules! put {
    ($text:expr, $($argument:tt)*) => {{
        $text.push_str(&format!($($argument)*));
        $text.push('\n');
    }};
}

pub mod c;
pub mod csv;
pub mod geojson;
pub mod lp;
pub mod pace;
pub mod picture;
pub mod problem;
pub mod records;
pub mod report;
pub mod result;
pub mod structure;

/// Joins words with spaces into indented lines.
fn wrapped(words: impl IntoIterator<Item = String>, indent: &str, columns: usize) -> String {
    let (mut text, mut line_start) = (String::new(), 0);
    for word in words {
        if text.is_empty() {
            text.push_str(indent);
        } else if text.len() - line_start + word.len() >= columns {
            line_start = text.len() + 1;
            text.extend(["\n", indent]);
        } else {
            text.push(' ');
        }
        text.push_str(&word);
    }
    text
}
