//! A sheet of an `.xlsx` workbook as CSV, with a line for each row.
//!
//! A workbook is compressed, and names its shared strings and far cells in a few bytes, so both what it unpacks to and
//! the text that comes of it are held to a limit.

mod merges;
mod parts;

use std::borrow::Cow;
use std::io::Cursor;

use anyhow::{Context, Result, bail, ensure};
use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use merges::Place;
use parts::Marks;
use zip::ZipArchive;

use crate::number::significant;
use crate::words::{self, quoted, some_of};

pub const MAX_UNPACKED_BYTES: u64 = 1 << 29;

/// The text of a cell whose formula has no result.
pub const UNCALCULATED: &str = "#UNCALCULATED";

/// A spreadsheet shows no more, and the digits past them are the noise of binary floats.
const SIGNIFICANT_DIGITS: usize = 15;

const SECONDS_PER_DAY: f64 = 86_400.0;

pub struct Sheet {
    pub name: String,
    /// Whether it has a number with a decimal point, which settles the table's decimal mark.
    pub has_fractions: bool,
    /// Whether some cell is [`UNCALCULATED`].
    pub has_uncalculated: bool,
    pub notes: Vec<&'static str>,
    /// Whether it has two rows of two cells, as a title page or a note has not.
    is_table: bool,
}

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// The wanted sheet, or else the only one that holds a table.
pub fn read(bytes: &[u8], wanted: Option<&str>, limit: u64) -> Result<(Sheet, String)> {
    let not_a_workbook = "it is an archive, but not a sound .xlsx workbook; save it as .xlsx or CSV";
    let marks = parts::survey(&mut ZipArchive::new(Cursor::new(bytes)).context(not_a_workbook)?, limit)?;
    let mut book = Xlsx::new(Cursor::new(bytes)).context(not_a_workbook)?;
    let sheets = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let shown = sheets.filter(|sheet| wanted.is_some() || sheet.visible == SheetVisible::Visible);
    let names: Vec<String> = shown.map(|sheet| sheet.name.clone()).collect();
    let listed = some_of(names.iter().map(|name| &**name));
    if let Some(wanted) = wanted {
        let name = names.iter().find(|name| name.to_lowercase() == wanted.to_lowercase());
        let name = name.with_context(|| format!("it has no sheet {}, only {listed}", quoted(wanted)))?;
        return text(&mut book, name, marks, limit);
    }
    let mut best: Option<(Sheet, String)> = None;
    for name in &names {
        let (sheet, text) = text(&mut book, name, marks, limit)?;
        match &best {
            Some((other, _)) if other.is_table && sheet.is_table => {
                let example = words::argument(&other.name);
                bail!(
                    "it has the sheets {listed}; choose one by adding it to the file's name, as in FILE.xlsx#{example}"
                )
            }
            Some((_, other)) if !sheet.is_table && !other.is_empty() => {}
            _ => best = Some((sheet, text)),
        }
    }
    best.context(not_a_workbook)
}

fn text(book: &mut Xlsx<Cursor<&[u8]>>, name: &str, marks: Marks, limit: u64) -> Result<(Sheet, String)> {
    let ranges = if marks.has_merged_cells { book.merge_cells_by_sheet_name(name)? } else { Vec::new() };
    let mut sheet =
        Sheet { name: name.into(), has_fractions: false, has_uncalculated: false, notes: Vec::new(), is_table: false };
    let too_large = || format!("its sheet {} is past the limit of {} as text", quoted(name), words::bytes(limit));
    // Each cell is a span of `fields`, so that a merged one can be repeated at little cost.
    let (mut fields, mut cells) = (String::new(), Vec::<(Place, [usize; 2])>::new());
    let (mut reader, mut has_results) = (book.worksheet_cells_reader(name)?, false);
    while let Some(cell) = reader.next_cell_with_formula_metadata()? {
        let is_uncalculated = cell.formula.is_some() && is_placeholder(&cell.value, marks);
        let value = if is_uncalculated { UNCALCULATED.into() } else { spelling(&cell.value) };
        if value.is_empty() {
            continue;
        }
        ensure!(cells.last().is_none_or(|last| last.0 < cell.pos), "it is damaged: its cells are out of order");
        ensure!((fields.len() + value.len()) as u64 <= limit, too_large());
        let start = fields.len();
        if value.contains([',', '"', '\n', '\r']) {
            fields.extend(["\"", &value.replace('"', "\"\""), "\""]);
        } else {
            fields += &value;
        }
        cells.push((cell.pos, [start, fields.len()]));
        sheet.has_fractions |= matches!(cell.value, DataRef::Float(_)) && value.contains('.');
        sheet.has_uncalculated |= is_uncalculated;
        has_results |= cell.formula.is_some() && !is_uncalculated;
    }
    if has_results && marks.is_stale {
        sheet.notes.push("used the stored results of its formulas, though the workbook asks to be calculated again");
    }
    let rows = cells.chunk_by(|first, second| first.0.0 == second.0.0);
    sheet.is_table = rows.filter(|row| row.len() > 1).nth(1).is_some();
    if !ranges.is_empty() {
        let stored = cells.len();
        cells = merges::spread(cells, &ranges)?;
        sheet
            .notes
            .extend((cells.len() > stored).then_some("a merged cell counts for each row and column of its range"));
    }
    Ok((sheet, lay_out(&cells, &fields, limit).with_context(too_large)?))
}

/// Whether a formula's stored value is no result. Programs that do not calculate store nothing, or 0.
fn is_placeholder(value: &DataRef, marks: Marks) -> bool {
    let is_nought = || matches!(&*spelling(value), "" | "0");
    *value == DataRef::Empty || (marks.may_have_placeholders() && is_nought())
}

/// The cells as CSV, unless that is longer than the limit.
fn lay_out(cells: &[(Place, [usize; 2])], fields: &str, limit: u64) -> Option<String> {
    let (mut text, mut last_row, mut last_column) = (String::new(), 0, 0);
    for &((row, column), [start, end]) in cells {
        let breaks = (row - last_row) as usize;
        let commas = if breaks == 0 { column - last_column } else { column } as usize;
        if (text.len() + breaks + commas + end - start) as u64 > limit {
            return None;
        }
        text.extend(std::iter::repeat_n('\n', breaks).chain(std::iter::repeat_n(',', commas)));
        text += &fields[start..end];
        (last_row, last_column) = (row, column);
    }
    Some(text)
}

fn spelling<'a>(value: &'a DataRef) -> Cow<'a, str> {
    match value {
        DataRef::Empty => "".into(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.into(),
        DataRef::Int(number) => number.to_string().into(),
        DataRef::Float(number) => significant(*number, SIGNIFICANT_DIGITS).to_string().into(),
        DataRef::Bool(yes) => yes.to_string().into(),
        DataRef::DateTime(time) => clock(time).into(),
        DataRef::Error(error) => error.to_string().into(),
    }
}

/// A time is stored as a number of days, which must not pass for a number of minutes.
fn clock(time: &ExcelDateTime) -> String {
    if time.is_duration() || time.as_f64() < 1.0 {
        let seconds = (time.as_f64() * SECONDS_PER_DAY).round() as u64;
        return format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    }
    match time.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, _) => {
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    const LIMIT: u64 = 50_000;

    fn pack(parts: &[(&str, &str)]) -> Vec<u8> {
        let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (name, content) in parts {
            archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
            archive.write_all(content.as_bytes()).unwrap();
        }
        archive.finish().unwrap().into_inner()
    }

    fn refusal(bytes: &[u8]) -> String {
        assert!((bytes.len() as u64) < LIMIT / 10);
        format!("{:#}", read(bytes, None, LIMIT).err().unwrap())
    }

    #[test]
    fn the_limit_holds_whatever_size_is_stated() {
        let size = 4 * LIMIT as u32;
        let mut bytes = pack(&[("padding", &" ".repeat(size as usize))]);
        assert!(refusal(&bytes).contains("unpacks to more than the limit"));
        while let Some(at) = bytes.windows(4).position(|field| field == size.to_le_bytes()) {
            bytes[at..at + 4].copy_from_slice(&100u32.to_le_bytes());
        }
        let refusal = refusal(&bytes);
        assert!(refusal.contains("the limit") || refusal.contains("damaged"), "{refusal}");
    }

    #[test]
    fn the_limit_holds_for_shared_strings() {
        let link = |kind, to| {
            format!(
                r#"<Relationships><Relationship Id="s" Type="/relationships/{kind}" Target="{to}"/></Relationships>"#
            )
        };
        let cells = r#"<c t="s"><v>0</v></c>"#.repeat(100);
        let bytes = pack(&[
            ("_rels/.rels", &link("officeDocument", "xl/workbook.xml")),
            ("xl/workbook.xml", r#"<workbook><sheets><sheet name="S" r:id="s"/></sheets></workbook>"#),
            ("xl/_rels/workbook.xml.rels", &link("worksheet", "worksheets/s.xml")),
            ("xl/sharedStrings.xml", &format!("<sst><si><t>{}</t></si></sst>", "a".repeat(1000))),
            ("xl/worksheets/s.xml", &format!("<worksheet><sheetData><row>{cells}</row></sheetData></worksheet>")),
        ]);
        assert!(refusal(&bytes).contains("as text"), "{}", refusal(&bytes));
        assert_eq!(read(&bytes, None, 10 * LIMIT).unwrap().1.len(), 100 * 1001 - 1);
    }
}
