//! Finds where a table starts, and whether its first row holds headings or data.

use anyhow::Result;

use super::choice::Choice;
use super::grid::{Grid, Row, SAMPLE_ROWS};
use super::heading::is_heading_of_names;
use super::notation::{is_geometry, is_number, truth};
use crate::read::Source;

/// Fewer rising numbers in a row are chance.
const LEAST_IDS: usize = 3;

/// Removes any title and the header from the grid's rows, and returns the header.
pub fn take(source: &Source, grid: &mut Grid, chosen: &[&Choice], declared: Option<bool>) -> Result<Option<Row>> {
    let roles = |row: Row| grid.roles_in(row, chosen);
    let sample = &grid.rows[..grid.rows.len().min(SAMPLE_ROWS)];
    let width = grid.usual_width().0;
    let filled = |row: Row| grid.cells(row).filter(|cell| !cell.is_empty()).count();
    let is_comment = |row: Row| grid.cell(row, 0).starts_with("# ") && row.len() != width;
    let is_title = |row: Row| is_comment(row) || (width > 1 && row.len() == 1) || filled(row) + 1 < width;

    // A title in a file of words and spaces has many cells, and may well use two of the headings' words.
    let named = (0..sample.len()).rev().filter(|&at| roles(sample[at]) > 1 && !is_comment(sample[at]));
    let named =
        named.max_by_key(|&at| (sample[at].len() == width, roles(sample[at]))).filter(|_| declared != Some(false));
    let start = named.or_else(|| sample.iter().position(|&row| !is_title(row))).unwrap_or(0);
    let Some(&first) = sample.get(start) else { return Err(source.error("the table has no rows")) };
    let is_header = match declared
        .or_else(|| if roles(first) > 1 { Some(true) } else { judge(grid, start, roles(first)) })
    {
        Some(verdict) => verdict,
        None => {
            let cause = "cannot tell whether this is a header or data; name the columns as in \"sensor,target\", or give \
                         --header yes or --header no";
            return Err(source.error_on(first.line(), cause));
        }
    };
    let start = start + usize::from(is_header && heads_groups(grid, start));
    let first = grid.rows[start];
    if start > 0 {
        source.note(format!("skipped the text above line {} as a title", first.line()));
    }
    grid.rows.drain(..start + usize::from(is_header));
    Ok(is_header.then(|| if start > 0 { with_name_of_rows(grid, first) } else { first }))
}

/// Under two rows of headings, pandas names the columns in the corner, and the rows on a line of their own below it.
/// Moves that name into the corner, where a matrix has it.
fn with_name_of_rows(grid: &mut Grid, header: Row) -> Row {
    let is_name = |row: &Row| row.len() == 1 && header.len() > 2 && is_heading_of_names(grid.cell(*row, 0));
    let Some(name) = grid.rows.first().copied().filter(is_name) else { return header };
    let headings: Vec<String> = grid.cells(name).chain(grid.cells(header).skip(1)).map(String::from).collect();
    grid.rows.remove(0);
    grid.push(header.line(), headings.iter().map(String::as_str));
    grid.rows.pop().unwrap_or(header)
}

/// Whether a row only groups the headings below it: one of its cells is merged across, and its first is merged down
/// or blank.
fn heads_groups(grid: &Grid, start: usize) -> bool {
    let [upper, lower, ..] = grid.rows[start..] else { return false };
    let mut neighbours = grid.cells(upper).zip(grid.cells(upper).skip(1));
    let is_merged_across = neighbours.any(|(first, second)| !first.is_empty() && first == second && !is_number(first));
    let has_words = grid.cells(lower).all(|cell| !cell.is_empty() && !is_number(cell) && truth(cell).is_none());
    let are_headings = has_words || is_heading_of_names(grid.cell(lower, 0));
    let is_blank_above_headings = grid.cell(upper, 0).is_empty() && are_headings;
    is_merged_across && (grid.cell(upper, 0) == grid.cell(lower, 0) || is_blank_above_headings)
}

/// Whether a row with at most one known heading is a header, if the rows below it show that.
fn judge(grid: &Grid, start: usize, roles: usize) -> Option<bool> {
    let (first, rest) = (grid.rows[start], &grid.rows[start + 1..]);
    let sample = &rest[..rest.len().min(SAMPLE_ROWS)];
    let columns = || (0..first.len().min(200)).map(|column| (column, grid.cell(first, column)));
    let mostly = |column, test: &dyn Fn(&str) -> bool| {
        let cells = sample.iter().map(|&row| grid.cell(row, column)).filter(|cell| !cell.is_empty());
        2 * cells.clone().filter(|cell| test(cell)).count() > cells.count()
    };
    let is_value = |cell: &str| is_number(cell) || truth(cell).is_some() || is_geometry(cell);
    let has_digit = |cell: &str| cell.contains(|c: char| c.is_ascii_digit());
    let recurs = |(column, cell): (usize, &str)| rest.iter().any(|&row| grid.cell(row, column) == cell);
    let all_values = first.len() > 1 && columns().skip(1).all(|(_, cell)| is_value(cell));

    if grid.cell(first, 0).is_empty() {
        Some(true)
    } else if roles > 0 {
        // "camera,120" is a row of data, while "sensor,1,2,3" heads a matrix of numbered targets.
        Some(
            !all_values
                || (first.len() > 2 && !columns().skip(1).all(|(_, cell)| truth(cell).is_some()))
                || grid.cell(first, 0).eq_ignore_ascii_case("sensor"),
        )
    } else if columns().any(|(column, cell)| !is_value(cell) && mostly(column, &is_value)) {
        Some(true)
    } else if let Some([least, most]) =
        rising_ids(grid, first).filter(|_| sample.iter().all(|&row| rising_ids(grid, row).is_none()))
    {
        // "Wache,1,2,3" heads a matrix. "Wache,104,230,317" may.
        (least <= 1 && most - least == first.len() as u64 - 2).then_some(true)
    } else if first.len() == 1 || columns().any(|(_, cell)| has_digit(cell) || is_value(cell)) || columns().any(recurs)
    {
        Some(false)
    } else {
        columns().any(|(column, _)| mostly(column, &has_digit)).then_some(true)
    }
}

/// The first and the last of a row's whole numbers, if they follow a word and each is larger than the one before.
fn rising_ids(grid: &Grid, row: Row) -> Option<[u64; 2]> {
    let ids: Vec<u64> = grid.cells(row).skip(1).map(|cell| cell.parse().ok()).collect::<Option<_>>()?;
    let rises = ids.len() >= LEAST_IDS && ids.is_sorted_by(|first, second| first < second);
    (rises && !is_number(grid.cell(row, 0))).then(|| [ids[0], ids[ids.len() - 1]])
}
