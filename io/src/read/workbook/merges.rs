//! Merged cells. A spreadsheet shows the first cell's value across the whole range, and stores it only once.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, ensure};
use calamine::Dimensions;

/// The most cells that the merged ranges of a sheet may span, in its rows and columns that hold anything.
const MAX_MERGED_CELLS: usize = 1 << 22;

/// A row and a column, from 0.
pub type Place = (u32, u32);

/// Gives each cell of a range the value of the first. `cells` are those that hold anything, in order.
///
/// A row or a column that holds nothing of its own only widens a cell, and stays empty. A range that is alone in its
/// row is a title, and stays one cell wide.
pub fn spread<T: Copy>(cells: Vec<(Place, T)>, ranges: &[Dimensions]) -> Result<Vec<(Place, T)>> {
    let rows: BTreeSet<u32> = cells.iter().map(|&((row, _), _)| row).collect();
    let columns: BTreeSet<u32> = cells.iter().map(|&((_, column), _)| column).collect();
    let mut cells: BTreeMap<Place, T> = cells.into_iter().collect();
    let is_title = |range: &Dimensions| {
        let (top, left) = range.start;
        cells.range((top, 0)..=(top, u32::MAX)).all(|(&(_, column), _)| column == left)
    };
    // A row may have only one value of its own beside those that reach it from above.
    let continued: BTreeSet<u32> = continued_rows(&rows, ranges);
    let titles: Vec<bool> = ranges.iter().map(|it| is_title(it) && !continued.contains(&it.start.0)).collect();
    let mut spanned = 0;
    for (&Dimensions { start, end }, is_title) in ranges.iter().zip(titles) {
        let value = cells.get(&start).copied();
        let right = if is_title { start.1 } else { end.1 };
        for &row in rows.range(start.0..).take_while(|&&row| row <= end.0) {
            spanned += 1;
            for &column in columns.range(start.1..).take_while(|&&column| column <= right) {
                spanned += 1;
                match value {
                    Some(value) => cells.insert((row, column), value),
                    None => cells.remove(&(row, column)),
                };
            }
            ensure!(spanned <= MAX_MERGED_CELLS, "its merged cells are past the limit of {MAX_MERGED_CELLS}");
        }
    }
    Ok(cells.into_iter().collect())
}

/// The rows into which a range reaches from above.
fn continued_rows(rows: &BTreeSet<u32>, ranges: &[Dimensions]) -> BTreeSet<u32> {
    let mut fresh = rows.clone();
    for range in ranges {
        while let Some(&row) = fresh.range(range.start.0 + 1..).next().filter(|&&row| row <= range.end.0) {
            fresh.remove(&row);
        }
    }
    rows - &fresh
}
