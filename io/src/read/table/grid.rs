//! Splits text into clean cells, after finding the separator.

use std::borrow::Cow;
use std::collections::BTreeMap;

use anyhow::Result;

use super::choice::Choice;
use super::heading::{Heading, Rank};
use crate::geo::Crs;
use crate::read::Source;
use crate::words::clean;

/// How many rows are looked at to find the separator and the header.
pub const SAMPLE_ROWS: usize = 50;

/// The most rows times columns.
pub const MAX_CELLS: usize = 1 << 28;

/// The separator of a file whose fields are set apart by any run of spaces and tabs.
const SPACES: u8 = b' ';

/// The rows that are not blank. All cells share one string, so a large table costs little more than its file.
pub struct Grid {
    pub separator: u8,
    text: String,
    /// Where each cell starts in `text`, and where the last one ends.
    starts: Vec<u32>,
    pub rows: Vec<Row>,
    /// Present if the rows are the features of a GeoJSON file.
    pub layer: Option<Layer>,
}

pub struct Layer {
    pub crs: Option<Crs>,
    /// Whether all its points could be longitude and latitude.
    pub fits_globe: bool,
}

/// A row, without the empty cells at its end.
#[derive(Clone, Copy)]
pub struct Row {
    line: u32,
    first: u32,
    len: u32,
}

impl Row {
    pub fn line(self) -> usize {
        self.line as usize
    }

    pub(super) fn len(self) -> usize {
        self.len as usize
    }
}

impl Grid {
    pub fn read(source: &Source, chosen: &[&Choice]) -> Result<Self> {
        let first_line = source.text.lines().next().unwrap_or_default();
        let (text, separator) = match *first_line.trim_matches('"').as_bytes() {
            _ if source.sheet.is_some() => (&*source.text, b','),
            [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator] => (&source.text[first_line.len()..], separator),
            _ => (&*source.text, find_separator(&source.text, chosen)),
        };
        let text = tidy_quotes(text, separator).map_err(|(offset, cause)| source.error_at(&text[offset..], cause))?;
        Ok(Self::split(&text, separator, usize::MAX))
    }

    pub fn new(separator: u8) -> Self {
        Self { separator, text: String::new(), starts: vec![0], rows: Vec::new(), layer: None }
    }

    fn split(text: &str, separator: u8, most_rows: usize) -> Self {
        let mut grid = Self::new(separator);
        if text.contains('"') {
            grid.push_quoted_rows(text, most_rows);
        } else {
            grid.push_plain_rows(text, most_rows);
        }
        grid
    }

    /// Without quotes a line is a row, and splitting it is quicker than parsing it.
    fn push_plain_rows(&mut self, text: &str, most_rows: usize) {
        for (line, row) in (1..).zip(pieces(text, b'\n')) {
            if self.rows.len() == most_rows {
                break;
            }
            self.push_fields(line, pieces(row, self.separator));
        }
    }

    fn push_quoted_rows(&mut self, text: &str, most_rows: usize) {
        let mut builder = csv::ReaderBuilder::new();
        let mut reader =
            builder.has_headers(false).flexible(true).delimiter(self.separator).from_reader(text.as_bytes());
        let mut record = csv::StringRecord::new();
        while self.rows.len() < most_rows && reader.read_record(&mut record).unwrap_or(false) {
            // A record's position is that of any blank lines before it.
            let (byte, line) = record.position().map_or((0, 0), |at| (at.byte() as usize, at.line() as usize));
            let blank = text.as_bytes()[byte..].iter().take_while(|&&byte| byte == b'\n').count();
            self.push_fields(line + blank, record.iter());
        }
    }

    fn push_fields<'a>(&mut self, line: usize, fields: impl Iterator<Item = &'a str>) {
        if self.separator == SPACES {
            self.push(line, fields.flat_map(|cell| cell.split('\t')).filter(|cell| !cell.is_empty()));
        } else {
            self.push(line, fields);
        }
    }

    pub fn push<'a>(&mut self, line: usize, cells: impl Iterator<Item = &'a str>) {
        let first = self.starts.len() - 1;
        let mut len = 0;
        for (index, cell) in cells.map(clean).enumerate() {
            self.text.push_str(&cell);
            self.starts.push(self.text.len() as u32);
            len = if cell.is_empty() { len } else { index + 1 };
        }
        self.starts.truncate(first + len + 1);
        if len > 0 {
            self.rows.push(Row { line: line as u32, first: first as u32, len: len as u32 });
        }
    }

    pub fn cell(&self, row: Row, column: usize) -> &str {
        let at = row.first as usize + column;
        if column < row.len() { &self.text[self.starts[at] as usize..self.starts[at + 1] as usize] } else { "" }
    }

    pub fn cells(&self, row: Row) -> impl Iterator<Item = &str> + Clone {
        (0..row.len()).map(move |column| self.cell(row, column))
    }

    /// How many different roles a row's cells would have as headings. A loose match is too common in data to count.
    pub fn roles_in(&self, row: Row, chosen: &[&Choice]) -> usize {
        let roles = self.cells(row).take(200).filter_map(|cell| Heading::read(cell, chosen).role);
        let firm = roles.filter(|&(_, rank)| rank < Rank::LOOSE);
        firm.fold(0u64, |seen, (role, _)| seen | 1 << role as u32).count_ones() as usize
    }

    /// The commonest length above 1 among the first rows, and how many rows have it.
    pub fn usual_width(&self) -> (usize, usize) {
        let mut counts = BTreeMap::new();
        for row in self.rows.iter().take(SAMPLE_ROWS).filter(|row| row.len() > 1) {
            *counts.entry(row.len()).or_insert(0) += 1;
        }
        counts.into_iter().max_by_key(|&(_, count)| count).unwrap_or((1, 0))
    }
}

/// The parts of a text between its separators, which are ASCII. For short parts it is quicker than `str::split`.
fn pieces(text: &str, separator: u8) -> impl Iterator<Item = &str> {
    let mut start = 0;
    text.as_bytes().split(move |&byte| byte == separator).map(move |bytes| {
        let piece = &text[start..start + bytes.len()];
        start += bytes.len() + 1;
        piece
    })
}

/// The separator under which a row reads as headings or, failing that, the most rows are split alike.
fn find_separator(text: &str, chosen: &[&Choice]) -> u8 {
    let fit = |separator| {
        let grid = Grid::split(text, separator, SAMPLE_ROWS);
        let split = grid.rows.iter().filter(|row| row.len() > 1);
        let headings = split.clone().any(|&row| grid.roles_in(row, chosen) > 1);
        let usable = headings || 2 * split.count() > grid.rows.len();
        usable.then_some((headings, grid.usual_width().1, separator))
    };
    // Of equal fits the last wins: a file with both semicolons and commas has decimal commas.
    let best =
        [b'|', b',', b';', b'\t'].into_iter().filter_map(fit).max_by_key(|&(headings, rows, _)| (headings, rows));
    best.or_else(|| fit(SPACES)).map_or(b',', |(.., separator)| separator)
}

/// Drops the spaces before an opening quote, and refuses a quote that would swallow the rows after it.
fn tidy_quotes(text: &str, separator: u8) -> Result<Cow<'_, str>, (usize, &'static str)> {
    let ends_field = |c: char| c == char::from(separator) || c == '\n';
    let (mut tidy, mut copied, mut at) = (String::new(), 0, 0);
    while let Some(open) = text[at..].find('"').map(|offset| at + offset) {
        let before = text[..open].trim_end_matches(|c| c == ' ' && separator != SPACES);
        at = open + 1;
        if !before.chars().next_back().is_none_or(ends_field) {
            continue;
        }
        if before.len() < open {
            tidy.push_str(&text[copied..before.len()]);
            copied = open;
        }
        loop {
            at += 1 + text[at..].find('"').ok_or((open, "a quote opens here and is never closed"))?;
            if !text[at..].starts_with('"') {
                break;
            }
            at += 1;
        }
        let after = text[at..].chars().find(|&c| c != ' ' || separator == SPACES);
        if !after.is_none_or(ends_field) && text[open..at].contains('\n') {
            return Err((open, "a quote opens here and is not closed at the end of its field"));
        }
    }
    Ok(if copied == 0 { text.into() } else { (tidy + &text[copied..]).into() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_without_quotes_splits_as_the_parser_splits_it() {
        const PIECES: [&str; 6] = ["a", "é", ",", " ", "\t", "\n"];
        const LENGTH: u32 = 4;
        let rows = |grid: &Grid| -> Vec<(usize, Vec<String>)> {
            grid.rows.iter().map(|&row| (row.line(), grid.cells(row).map(String::from).collect())).collect()
        };
        for number in 0..PIECES.len().pow(LENGTH) {
            let text: String = (0..LENGTH).map(|at| PIECES[number / PIECES.len().pow(at) % PIECES.len()]).collect();
            for separator in [b',', b'\t', SPACES] {
                let (mut plain, mut parsed) = (Grid::new(separator), Grid::new(separator));
                plain.push_plain_rows(&text, 2);
                parsed.push_quoted_rows(&text, 2);
                assert_eq!(rows(&plain), rows(&parsed), "{text:?}");
            }
        }
    }
}
