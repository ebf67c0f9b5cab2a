//! A first pass over a workbook's parts: it refuses what the parser would take on trust, and finds the marks that the
//! parser passes over.

use std::io::{Cursor, Read};

use anyhow::{Context, Result, ensure};
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use crate::words;

/// A shared string or a formula takes at least this many bytes, so a part cannot hold more than its size allows.
const LEAST_ENTRY_BYTES: usize = 8;

/// Some writers overstate their counts, and room for this many entries costs little.
const HARMLESS_COUNT: usize = 1 << 16;

/// The last cell of a sheet is XFD1048576.
const MAX_COLUMN_LETTERS: usize = 3;
const MAX_ROW_DIGITS: usize = 7;

/// What a workbook says of itself.
#[derive(Clone, Copy, Default)]
pub struct Marks {
    /// It has a spreadsheet's settings for calculation.
    has_settings: bool,
    /// It asks to be calculated when it is opened, or says that it was saved without that.
    pub is_stale: bool,
    pub has_merged_cells: bool,
}

impl Marks {
    /// Whether a formula's stored 0 may be what a program wrote for want of a result.
    pub fn may_have_placeholders(self) -> bool {
        self.is_stale || !self.has_settings
    }
}

/// Unpacks every part once, since the sizes and counts that a workbook states may be false.
pub fn survey(archive: &mut ZipArchive<Cursor<&[u8]>>, limit: u64) -> Result<Marks> {
    let too_large = || format!("it unpacks to more than the limit of {}", words::bytes(limit));
    ensure!(archive.decompressed_size().is_none_or(|size| size <= limit.into()), too_large());
    let (mut left, mut part, mut marks) = (limit, Vec::new(), Marks::default());
    for index in 0..archive.len() {
        part.clear();
        archive.by_index(index)?.take(left + 1).read_to_end(&mut part).context("it is damaged")?;
        left = left.checked_sub(part.len() as u64).with_context(too_large)?;
        let xml = String::from_utf8_lossy(&part);
        let mut reader = Reader::from_str(&xml);
        let config = reader.config_mut();
        (config.check_end_names, config.allow_unmatched_ends, config.allow_dangling_amp) = (false, true, true);
        // A part that is not XML is a picture, or else the parser will refuse it at the same place.
        loop {
            match reader.read_event() {
                Ok(Event::Start(tag) | Event::Empty(tag)) => read_tag(&tag, part.len(), &mut marks)?,
                Ok(Event::Eof) | Err(_) => break,
                Ok(_) => {}
            }
        }
    }
    Ok(marks)
}

fn read_tag(tag: &BytesStart, part_bytes: usize, marks: &mut Marks) -> Result<()> {
    let name = tag.local_name();
    let name: &str = name.as_ref();
    marks.has_settings |= name == "calcPr";
    marks.has_merged_cells |= name == "mergeCell";
    if !matches!(name, "sst" | "f" | "c" | "row" | "dimension" | "mergeCell" | "calcPr" | "sheetCalcPr") {
        return Ok(());
    }
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.context("it is damaged")?;
        match (attribute.key.as_ref(), &*attribute.value) {
            ("fullCalcOnLoad", "1" | "true") | ("calcOnSave" | "calcCompleted", "0" | "false") => marks.is_stale = true,
            ("uniqueCount" | "si", count) => {
                let most = HARMLESS_COUNT.max(part_bytes / LEAST_ENTRY_BYTES);
                let fits = count.parse().map_or(count.is_empty(), |count: usize| count <= most);
                ensure!(fits, "it is damaged: it claims more strings or formulas than it holds");
            }
            ("r" | "ref", range) => ensure!(is_on_sheet(range), "it is damaged: a cell lies outside its sheet"),
            _ => {}
        }
    }
    Ok(())
}

/// Whether a cell, or a range from its top left to its bottom right, lies on a sheet.
fn is_on_sheet(range: &str) -> bool {
    // Columns and rows are in the order of their lengths, and then of their characters.
    let place = |cell: &str| {
        let (column, row) = cell.split_at(cell.trim_end_matches(|c: char| c.is_ascii_digit()).len());
        [column, row.trim_start_matches('0')].map(|part| (part.len(), part.trim_matches('$').to_ascii_uppercase()))
    };
    let fits = |cell: &str| {
        let letters = cell.bytes().filter(u8::is_ascii_alphabetic).count();
        letters <= MAX_COLUMN_LETTERS && cell.bytes().filter(u8::is_ascii_digit).count() <= MAX_ROW_DIGITS
    };
    let is_in_order = |(first, last)| place(first).iter().zip(&place(last)).all(|(first, last)| first <= last);
    range.split(':').all(fits) && range.split_once(':').is_none_or(is_in_order)
}
