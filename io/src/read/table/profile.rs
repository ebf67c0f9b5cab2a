//! What a column's cells show about it, whatever its heading says.

use foldhash::{HashMap, HashSet};

use super::grid::SAMPLE_ROWS;
use super::notation::{is_date, is_infinite, is_measure, is_missing, is_number, truth};
use super::{Rank, Table};

/// How many rows are looked at to learn which names a column holds.
const SURVEYED_ROWS: usize = 20_000;

impl Table<'_> {
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows().iter().map(move |&row| self.cell(row, column))
    }

    /// A column's first cells.
    pub fn sample(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.cells(column).take(SAMPLE_ROWS)
    }

    /// A larger sample, for comparing names.
    pub fn surveyed(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.cells(column).take(SURVEYED_ROWS)
    }

    /// A column's first cells that hold a value.
    fn values(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.cells(column).filter(|cell| !is_missing(cell)).take(SAMPLE_ROWS)
    }

    pub fn is_blank(&self, column: usize) -> bool {
        self.values(column).next().is_none()
    }

    pub fn is_mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        2 * self.values(column).filter(|cell| test(cell)).count() > self.values(column).count()
    }

    /// Whether a column is meant to hold yes, no and blanks. A few other cells are mistakes in it.
    pub fn is_binary(&self, column: usize) -> bool {
        *self.columns[column].binary.get_or_init(|| {
            let mut others = self.cells(column).filter(|cell| !cell.is_empty() && truth(cell).is_none());
            others.nth((self.rows().len() / 4).min(10)).is_none()
        })
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.is_mostly(column, |cell| is_number(cell) || is_infinite(cell))
    }

    /// Whether a column could hold distances or times, in any notation.
    pub fn holds_measures(&self, column: usize) -> bool {
        self.is_mostly(column, is_measure)
    }

    /// Whether a column holds numbers that are not all whole, as names seldom are.
    pub fn has_fractions(&self, column: usize) -> bool {
        self.is_numeric(column) && self.values(column).any(|cell| cell.contains(['.', ',']))
    }

    /// Whether a column holds words alone: no number, yes, no or spreadsheet's error.
    pub fn is_text(&self, column: usize) -> bool {
        let is_word =
            |cell: &str| !is_number(cell) && !is_infinite(cell) && truth(cell).is_none() && !cell.starts_with('#');
        !self.is_blank(column) && self.values(column).all(is_word)
    }

    /// Whether a column holds lists as Python prints them.
    pub fn holds_lists(&self, column: usize) -> bool {
        self.sample(column).all(|cell| cell.starts_with(['[', '{']) || cell.contains("Array>"))
    }

    /// Whether a column holds lists with no word in them.
    pub fn holds_number_lists(&self, column: usize) -> bool {
        let has_words = |cell: &str| cell.contains(|c: char| c.is_alphabetic() || c == '\'');
        self.holds_lists(column) && !self.sample(column).any(has_words)
    }

    pub fn holds_dates(&self, column: usize) -> bool {
        self.is_mostly(column, is_date)
    }

    /// Whether a column has a heading for names, and is not just a matrix's column for a target called "room".
    pub fn holds_names(&self, column: usize) -> bool {
        let role = self.columns[column].heading.role;
        role.is_some_and(|(role, rank)| role.is_name() && (rank <= Rank::OWN || column == 0 || !self.is_binary(column)))
    }

    /// Whether a column counts the rows, from 0 or 1.
    pub fn is_counter(&self, column: usize) -> bool {
        [0, 1]
            .into_iter()
            .any(|first| self.sample(column).zip(first..).all(|(cell, count)| cell.parse() == Ok::<u64, _>(count)))
    }

    /// How many different cells the first rows have, and how many rows those are.
    pub fn variety(&self, column: usize) -> (usize, usize) {
        (self.surveyed(column).collect::<HashSet<_>>().len(), self.rows().len().min(SURVEYED_ROWS))
    }

    pub fn repeats(&self, column: usize) -> bool {
        let (different, rows) = self.variety(column);
        different < rows
    }

    /// Whether rows with the same cell in `key` have the same cell in `column`.
    pub fn determines(&self, key: usize, column: usize) -> bool {
        self.count_keys(key, column).is_some()
    }

    /// Whether a column describes what `key` names: many rows repeat a key, and each of them repeats its value.
    pub fn describes(&self, column: usize, key: usize) -> bool {
        self.count_keys(key, column).is_some_and(|keys| 3 * keys <= 2 * self.rows().len())
    }

    /// How many different cells `key` has, if each goes with one cell of `column`.
    fn count_keys(&self, key: usize, column: usize) -> Option<usize> {
        let mut values = HashMap::default();
        let mut rows = self.cells(key).zip(self.cells(column));
        rows.all(|(key, value)| *values.entry(key).or_insert(value) == value).then_some(values.len())
    }

    /// The different pairs of cells that two columns have in the first rows.
    pub fn pairs(&self, first: usize, second: usize) -> HashSet<(&str, &str)> {
        self.surveyed(first).zip(self.surveyed(second)).collect()
    }

    pub fn count_pairs(&self, first: usize, second: usize) -> usize {
        self.pairs(first, second).len()
    }

    /// Whether each of several names in one column has a row with each of several in the other.
    pub fn lists_every_pair(&self, ends: [usize; 2]) -> bool {
        let (mut firsts, mut seconds) = (HashSet::default(), HashSet::default());
        for (first, second) in self.cells(ends[0]).zip(self.cells(ends[1])) {
            firsts.insert(first);
            seconds.insert(second);
            if firsts.len().saturating_mul(seconds.len()) > self.rows().len() {
                return false;
            }
        }
        firsts.len() > 1 && seconds.len() > 1
    }

    /// The share of the names in either column that are in both.
    pub fn shared_names(&self, first: usize, second: usize) -> f64 {
        let [first, second] = [first, second].map(|column| self.surveyed(column).collect::<HashSet<_>>());
        let shared = first.intersection(&second).count();
        shared as f64 / (first.len() + second.len() - shared) as f64
    }
}
