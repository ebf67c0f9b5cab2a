//! Gives each role to the column with the strongest evidence for it. A reader takes the columns that it uses, so that
//! those left over can be reported.

use anyhow::{Error, Result};

use super::evidence::{CALENDAR, FEATURE_IDS, Strength, prefer};
use super::{Role, Table};
use crate::words::{argument, quoted, some_of};

impl Table<'_> {
    /// The columns that no one has taken.
    pub fn free(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.width()).filter(|&column| !self.columns[column].used.get())
    }

    pub fn take_column(&self, column: usize) -> usize {
        self.columns[column].used.set(true);
        column
    }

    pub fn release_column(&self, column: usize) {
        self.columns[column].used.set(false);
    }

    /// The free columns of a role, the best fit first.
    pub fn candidates(&self, role: Role) -> Vec<usize> {
        let mut columns: Vec<usize> = self.free().filter(|&column| self.role(column) == Some(role)).collect();
        columns.sort_by_key(|&column| self.rank(column));
        columns
    }

    /// The one of some columns that has the strongest evidence for a role. Two that stand level are refused.
    pub fn choose(&self, role: Role, mut columns: Vec<usize>) -> Result<Option<usize>> {
        let standing = |&column: &usize| {
            let is_empty = role.is_name() && self.strength(column) != Some(Strength::Flag) && self.is_blank(column);
            (is_empty, self.strength(column), self.is_aside(column))
        };
        let best = columns.iter().map(standing).min();
        columns.retain(|column| Some(standing(column)) == best);
        let [first, second, ..] = columns[..] else { return Ok(columns.first().copied()) };
        // A GIS's own numbers for its rows mean less to the user than any other name.
        columns.sort_by_key(|&column| self.ends_with(column, FEATURE_IDS));
        let stands_for_all = |&column: &usize| columns.iter().all(|&it| it == column || self.stands_for(column, it));
        let column = columns.iter().copied().find(|column| role.is_name() && stands_for_all(column));
        column.map(Some).ok_or_else(|| self.level(role, first, second))
    }

    /// Whether a column names the same things as another, or is the finer of an id and a name for one kind of thing.
    fn stands_for(&self, column: usize, other: usize) -> bool {
        let is_one_kind = self.known_word(column) == self.known_word(other) || self.role(column) == Some(Role::Name);
        self.strength(column) != Some(Strength::Flag)
            && self.words(column) != self.words(other)
            && self.determines(column, other)
            && (is_one_kind || self.determines(other, column))
    }

    /// The free column with the strongest evidence for any of these roles. Of two own names, the earlier role's wins.
    pub fn strongest(&self, roles: &[Role]) -> Result<Option<usize>> {
        let mut columns: Vec<usize> = roles.iter().flat_map(|&role| self.candidates(role)).collect();
        let best = columns.iter().copied().min_by_key(|&column| self.strength(column));
        if let Some(best) = best.filter(|&column| self.strength(column) <= Some(Strength::Own)) {
            columns.retain(|&column| self.role(column) == self.role(best));
        }
        self.choose(roles[0], columns)
    }

    /// The refusal of two columns that stand level for a role.
    pub fn level(&self, role: Role, first: usize, second: usize) -> Error {
        let is_same = self.heading(first).to_lowercase() == self.heading(second).to_lowercase();
        let fix = match [first, second].map(|column| self.flag(role, &[column])) {
            _ if is_same && !self.heading(first).is_empty() => "rename one".into(),
            _ if self.strength(second) == Some(Strength::Flag) => "name only one with --column".into(),
            [first, second] => format!("give {first} or {second}"),
        };
        self.header_error(format!("both {} and {} could be the {role}; {fix}", self.label(first), self.label(second)))
    }

    /// The flag that gives columns a role, as it would be typed.
    pub fn flag(&self, role: Role, columns: &[usize]) -> String {
        let has_headings = columns.iter().all(|&column| !self.heading(column).is_empty());
        let name = |&column: &usize| match self.heading(column) {
            "" => self.label(column),
            heading => heading.into(),
        };
        let scope = if has_headings { String::new() } else { format!("{}:", argument(&self.source.name)) };
        format!("--column {scope}{role}={}", argument(&columns.iter().map(name).collect::<Vec<_>>().join(",")))
    }

    /// Takes the column of the first of these roles that has one.
    pub fn take(&self, roles: &[Role]) -> Result<Option<usize>> {
        let role = roles.iter().copied().find(|&role| !self.candidates(role).is_empty());
        let column = role.map(|role| self.strongest(&[role])).transpose()?.flatten();
        Ok(column.map(|column| self.take_column(column)))
    }

    /// Takes the column that `--column` has given a role, whose usual headings mean something else here.
    pub fn take_flagged(&self, role: Role) -> Result<Option<usize>> {
        let mut columns = self.candidates(role);
        columns.retain(|&column| self.strength(column) == Some(Strength::Flag));
        Ok(self.choose(role, columns)?.map(|column| self.take_column(column)))
    }

    /// [`Table::take`], or else the one free column whose heading says nothing and whose cells fit.
    pub fn need(&self, roles: &[Role]) -> Result<usize> {
        if let Some(column) = self.take(roles)? {
            return Ok(column);
        }
        let role = roles[0];
        let mut columns: Vec<usize> = self.free().filter(|&column| self.role(column).is_none()).collect();
        if !self.has_header {
            return self.assume(columns.first().copied(), role);
        }
        if role.is_number() {
            columns.retain(|&column| !self.is_headed(column, CALENDAR));
            prefer(&mut columns, |&column| self.is_numeric(column));
        } else {
            prefer(&mut columns, |&column| !self.is_aside(column));
            prefer(&mut columns, |&column| !self.repeats(column));
        }
        match columns[..] {
            // Any column that names each row once will do, and names come first by custom.
            [first, second, ..] if !role.is_name() || self.repeats(first) => Err(self.level(role, first, second)),
            _ => self.assume(columns.first().copied(), role),
        }
    }

    /// Takes a column for a role that its heading may not state. Without one, the error says how to name it.
    pub fn assume(&self, column: Option<usize>, role: Role) -> Result<usize> {
        let role = role.word();
        let column = column.ok_or_else(|| {
            self.header_error(format!("no column is headed {role:?}; name one with --column {role}=HEADING"))
        })?;
        if !self.heading(column).is_empty() && self.role(column).is_none() {
            self.source.note(format!("took the column {} as the {role}", quoted(self.heading(column))));
        }
        Ok(self.take_column(column))
    }

    /// Says which columns were never taken.
    pub fn finish(&self) {
        let name = |column| match self.heading(column) {
            "" => format!("column {}", self.label(column)),
            heading => heading.to_owned(),
        };
        let ignored: Vec<String> = self.free().map(name).collect();
        if !ignored.is_empty() {
            let plural = if ignored.len() == 1 { "" } else { "s" };
            self.source.note(format!("ignored the column{plural} {}", some_of(ignored.iter().map(|name| &**name))));
        }
    }
}
