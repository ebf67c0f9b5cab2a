//! A reader takes the columns that it uses, so that those left over can be reported.

use anyhow::Result;

use super::{Rank, Role, Table};
use crate::words::{quoted, some_of};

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

    /// Takes the column of the first of these roles that has one.
    pub fn take(&self, roles: &[Role]) -> Result<Option<usize>> {
        let Some((role, columns)) =
            roles.iter().map(|&role| (role, self.candidates(role))).find(|found| !found.1.is_empty())
        else {
            return Ok(None);
        };
        if let [first, second, ..] = columns[..] {
            let [best, next] = [first, second].map(|column| self.rank(column).unwrap_or(Rank::LOOSE));
            // Two names for a thing are as good as each other. Two numbers are not.
            let is_open = if best <= Rank::OWN { best == next } else { role.is_number() && best.tier() == next.tier() };
            if is_open || (best == next && !role.is_name()) {
                let (first, second, role) = (self.label(first), self.label(second), role.word());
                let fix = format!("choose with --column {role}=HEADING, or rename one");
                return Err(self.header_error(format!("both {first} and {second} could be the {role}; {fix}")));
            }
        }
        Ok(Some(self.take_column(columns[0])))
    }

    /// [`Table::take`], or else the first free column whose heading says nothing.
    pub fn need(&self, roles: &[Role]) -> Result<usize> {
        if let Some(column) = self.take(roles)? {
            return Ok(column);
        }
        let mut unknown = self.free().filter(|&column| self.role(column).is_none());
        // Names come first by custom. Nothing says which of several headings is a number.
        let column = unknown.next().filter(|_| roles[0].is_name() || !self.has_header || unknown.next().is_none());
        self.assume(column, roles[0])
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
