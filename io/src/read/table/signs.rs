//! What a column's heading shows, once its cells have had their say.

use foldhash::HashMap;

use super::evidence::{AXIS_TWINS, Strength, among};
use super::{Rank, Role, Table};

impl Table<'_> {
    pub fn strength(&self, column: usize) -> Option<Strength> {
        self.columns[column].heading.strength()
    }

    /// The known heading that a column's is a form of: one for both `OriginID` and `OriginName`.
    pub fn known_word(&self, column: usize) -> &'static str {
        self.columns[column].heading.known_word
    }

    pub fn words(&self, column: usize) -> &[String] {
        &self.columns[column].heading.words
    }

    pub fn opens_with(&self, column: usize, words: &str) -> bool {
        self.words(column).first().is_some_and(|word| among(words, word))
    }

    pub fn ends_with(&self, column: usize, words: &str) -> bool {
        self.words(column).last().is_some_and(|word| among(words, word))
    }

    /// Whether the whole heading is one of these words, but for its case, its spaces and its unit.
    pub fn is_headed(&self, column: usize, words: &str) -> bool {
        among(words, &self.words(column).concat())
    }

    /// Whether a column only describes its rows, as a year or a remark does.
    pub fn is_aside(&self, column: usize) -> bool {
        self.strength(column).is_none_or(|strength| strength >= Strength::Vague)
            && self.columns[column].heading.is_aside
    }

    /// Whether nothing says that a column holds something other than names.
    pub fn could_name(&self, column: usize) -> bool {
        self.role(column).is_none_or(Role::is_name) && !self.is_blank(column)
    }

    /// Drops the roles that one word suggests and the cells deny, and finds coordinates under twin headings.
    pub(super) fn weigh_cells(&mut self) {
        for column in 0..self.width() {
            if self.strength(column) == Some(Strength::Word) && self.holds_dates(column) {
                self.columns[column].heading.role = None;
            }
        }
        if self.has(Role::Latitude) && self.has(Role::Longitude) {
            return;
        }
        for [latitude, longitude] in self.axis_twins() {
            self.columns[latitude].heading.role = Some((Role::Latitude, Rank::LOOSE));
            self.columns[longitude].heading.role = Some((Role::Longitude, Rank::LOOSE));
        }
    }

    fn axis_twins(&self) -> Vec<[usize; 2]> {
        let unknown = (0..self.width()).filter(|&column| self.role(column).is_none());
        let keys: HashMap<String, usize> = unknown.map(|column| (self.words(column).concat(), column)).collect();
        let mut twins = Vec::new();
        for (key, &latitude) in &keys {
            for [first, second] in AXIS_TWINS {
                let respelt = |(at, _)| format!("{}{second}{}", &key[..at], &key[at + first.len()..]);
                let longitudes = key.match_indices(first).filter_map(|found| keys.get(&respelt(found)));
                twins.extend(longitudes.map(|&longitude| [latitude, longitude]));
            }
        }
        twins.retain(|axes| axes.iter().all(|&column| self.has_fractions(column)));
        twins
    }
}
