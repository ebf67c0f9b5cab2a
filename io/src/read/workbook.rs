//! A sheet of an `.xlsx` workbook as CSV, with a line for each row.
//!
//! A workbook is compressed, and names its shared strings and far cells in a few bytes, so both what it unpacks to and
//! the text that comes of it are held to a limit.

use std::borrow::Cow;
use std::io::{Cursor, Read};

use anyhow::{Context, Result, bail, ensure};
use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use crate::number::significant;
use crate::words::{self, quoted, some_of};

pub const MAX_UNPACKED_BYTES: u64 = 1 << 29;

/// The parser reserves room for as many shared strings and formulas as these claim.
const COUNT_ATTRIBUTES: [&str; 2] = ["uniqueCount", " si"];
const LEAST_ENTRY_BYTES: usize = 8;

/// These hold a cell or a range. The last cell of a sheet is XFD1048576.
const CELL_ATTRIBUTES: [&str; 2] = [" r", " ref"];
const MAX_COLUMN_LETTERS: usize = 3;
const MAX_ROW_DIGITS: usize = 7;

/// A spreadsheet shows no more, and the digits past them are the noise of binary floats.
const SIGNIFICANT_DIGITS: usize = 15;

const SECONDS_PER_DAY: f64 = 86_400.0;

pub struct Sheet {
    pub name: String,
    /// Whether it has a number with a decimal point, which settles the table's decimal mark.
    pub has_fractions: bool,
    /// Whether it has two rows of two cells, as a title page or a note has not.
    is_table: bool,
}

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// The wanted sheet, or else the only one that holds a table.
pub fn read(bytes: &[u8], wanted: Option<&str>, limit: u64) -> Result<(Sheet, String)> {
    let not_a_workbook = "it is an archive, but not a sound .xlsx workbook; save it as .xlsx or CSV";
    check_unpacked(&mut ZipArchive::new(Cursor::new(bytes)).context(not_a_workbook)?, limit)?;
    let mut book = Xlsx::new(Cursor::new(bytes)).context(not_a_workbook)?;
    let sheets = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let shown = sheets.filter(|sheet| wanted.is_some() || sheet.visible == SheetVisible::Visible);
    let names: Vec<String> = shown.map(|sheet| sheet.name.clone()).collect();
    let listed = some_of(names.iter().map(|name| &**name));
    if let Some(wanted) = wanted {
        let name = names.iter().find(|name| name.to_lowercase() == wanted.to_lowercase());
        return text(
            &mut book,
            name.with_context(|| format!("it has no sheet {}, only {listed}", quoted(wanted)))?,
            limit,
        );
    }
    let mut best: Option<(Sheet, String)> = None;
    for name in &names {
        let (sheet, text) = text(&mut book, name, limit)?;
        match &best {
            Some((other, _)) if other.is_table && sheet.is_table => {
                bail!(
                    "it has the sheets {listed}; choose one by adding it to the file's name, as in FILE.xlsx#{}",
                    other.name
                )
            }
            Some((_, other)) if !sheet.is_table && !other.is_empty() => {}
            _ => best = Some((sheet, text)),
        }
    }
    best.context(not_a_workbook)
}

/// Unpacks every part once, since the sizes and counts that a workbook states may be false.
fn check_unpacked(archive: &mut ZipArchive<Cursor<&[u8]>>, limit: u64) -> Result<()> {
    let too_large = || format!("it unpacks to more than the limit of {}", words::bytes(limit));
    ensure!(archive.decompressed_size().is_none_or(|size| size <= limit.into()), too_large());
    let (mut left, mut part) = (limit, Vec::new());
    for index in 0..archive.len() {
        part.clear();
        archive.by_index(index)?.take(left + 1).read_to_end(&mut part).context("it is damaged")?;
        left = left.checked_sub(part.len() as u64).with_context(too_large)?;
        check_attributes(&String::from_utf8_lossy(&part))?;
    }
    Ok(())
}

/// Refuses the counts and the cell references that the parser would take on trust.
fn check_attributes(xml: &str) -> Result<()> {
    let values = |names: [&'static str; 2]| {
        let after = names.into_iter().flat_map(|name| xml.split(name).skip(1));
        after.filter_map(|rest| {
            rest.trim_start().strip_prefix('=')?.trim_start().strip_prefix(['"', '\''])?.split(['"', '\'']).next()
        })
    };
    let fits =
        |count: &str| count.parse().map_or(count.is_empty(), |count: usize| count <= xml.len() / LEAST_ENTRY_BYTES);
    ensure!(values(COUNT_ATTRIBUTES).all(fits), "it is damaged: it claims more strings or formulas than it holds");
    let is_on_sheet = |cell: &str| {
        let letters = cell.bytes().filter(u8::is_ascii_alphabetic).count();
        letters <= MAX_COLUMN_LETTERS && cell.len() - letters <= MAX_ROW_DIGITS
    };
    let mut cells = values(CELL_ATTRIBUTES).flat_map(|range| range.split(':'));
    ensure!(!xml.contains("sheetData") || cells.all(is_on_sheet), "it is damaged: a cell lies outside its sheet");
    Ok(())
}

fn text(book: &mut Xlsx<Cursor<&[u8]>>, name: &str, limit: u64) -> Result<(Sheet, String)> {
    let mut cells = book.worksheet_cells_reader(name)?;
    let mut sheet = Sheet { name: name.into(), has_fractions: false, is_table: false };
    let (mut text, mut last, mut first_wide_row) = (String::new(), None, None);
    while let Some(cell) = cells.next_cell_with_formula_metadata()? {
        let (row, column) = cell.pos;
        let is_stale = cell.value == DataRef::Empty && cell.formula.is_some();
        ensure!(
            !is_stale,
            "a formula in row {} has no stored value; open the workbook and save it again",
            u64::from(row) + 1
        );
        let value = spelling(&cell.value);
        if value.is_empty() {
            continue;
        }
        ensure!(last < Some(cell.pos), "it is damaged: its cells are out of order");
        let (last_row, last_column) = last.unwrap_or_default();
        let (breaks, commas) = (row - last_row, if row == last_row { column - last_column } else { column });
        let size = (text.len() + value.len()) as u64 + u64::from(breaks) + u64::from(commas);
        ensure!(size <= limit, "its sheet {} is past the limit of {} as text", quoted(name), words::bytes(limit));
        text.extend(std::iter::repeat_n('\n', breaks as usize).chain(std::iter::repeat_n(',', commas as usize)));
        if value.contains([',', '"', '\n', '\r']) {
            text.extend(["\"", &value.replace('"', "\"\""), "\""]);
        } else {
            text += &value;
        }
        sheet.has_fractions |= matches!(cell.value, DataRef::Float(_)) && value.contains('.');
        sheet.is_table |= last.is_some() && breaks == 0 && *first_wide_row.get_or_insert(row) != row;
        last = Some(cell.pos);
    }
    Ok((sheet, text))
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
