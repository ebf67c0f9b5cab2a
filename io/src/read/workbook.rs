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
const COUNT_ATTRIBUTES: [&str; 2] = ["uniqueCount", " si="];
const LEAST_ENTRY_BYTES: usize = 8;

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
        let xml = String::from_utf8_lossy(&part);
        for after in COUNT_ATTRIBUTES.iter().flat_map(|attribute| xml.split(attribute).skip(1)) {
            let digits = after.trim_start_matches(|c: char| c.is_whitespace() || "=\"'+".contains(c));
            let count = digits.split(|c: char| !c.is_ascii_digit()).next().unwrap_or_default();
            let fits =
                count.is_empty() || count.parse().is_ok_and(|count: usize| count <= part.len() / LEAST_ENTRY_BYTES);
            ensure!(fits, "it is damaged: it claims more strings or formulas than it holds");
        }
    }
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
