//! Columns that say something about a sensor or a target: in the main table, or in a file of costs or weights.

use anyhow::Result;

use super::table::notation::truth;
use super::table::{Rank, Role, Row, Table};
use crate::model::{Element, Named, Place, Point, Set, intern};
use crate::number::Decimal;
use crate::words::{Quoted, quoted};

/// A sensor or a target, as a table describes it.
pub trait Subject: Default {
    const KIND: &str;
    /// The roles of a column that names it.
    const NAMES: &[Role];
    /// The number that a file of its own must give.
    const NUMBER: Role;
    /// The roles of the columns that describe it, in the order in which they are read.
    const FACTS: &[Role];

    /// Takes the fact of one of those roles. A yes is 1 and a no is 0.
    fn learn(&mut self, role: Role, value: Decimal);

    /// Where it keeps the numbers in the columns that `--limit` names, if limits apply to it.
    fn figures(&mut self) -> Option<&mut Vec<(usize, Decimal)>>;

    /// Whether it may go without its number, as an existing sensor may without a cost.
    fn is_exempt(&self) -> bool;

    fn put(&mut self, position: Point);

    fn line(&mut self) -> &mut Option<u32>;
}

impl Subject for Set {
    const KIND: &str = "sensor";
    const NAMES: &[Role] = &[Role::Sensor, Role::Name];
    const NUMBER: Role = Role::Cost;
    const FACTS: &[Role] = &[Role::Existing, Role::Cost, Role::Required, Role::Forbidden];

    fn learn(&mut self, role: Role, value: Decimal) {
        match role {
            Role::Required => self.required = !value.is_zero(),
            Role::Forbidden => self.forbidden = !value.is_zero(),
            Role::Existing => self.existing = !value.is_zero(),
            _ => self.cost = value,
        }
    }

    fn figures(&mut self) -> Option<&mut Vec<(usize, Decimal)>> {
        Some(&mut self.figures)
    }

    fn is_exempt(&self) -> bool {
        self.existing
    }

    fn put(&mut self, position: Point) {
        self.place = Some(Box::new(Place::at(position)));
    }

    fn line(&mut self) -> &mut Option<u32> {
        &mut self.line
    }
}

impl Subject for Element {
    const KIND: &str = "target";
    const NAMES: &[Role] = &[Role::Target, Role::Scenario, Role::Name];
    const NUMBER: Role = Role::Weight;
    const FACTS: &[Role] = &[Role::Weight, Role::Needs, Role::Required];

    fn learn(&mut self, role: Role, value: Decimal) {
        match role {
            Role::Needs => self.needs = Some(value),
            Role::Required => self.required = !value.is_zero(),
            _ => self.weight = value,
        }
    }

    fn figures(&mut self) -> Option<&mut Vec<(usize, Decimal)>> {
        None
    }

    fn is_exempt(&self) -> bool {
        false
    }

    fn put(&mut self, position: Point) {
        self.position = Some(position);
    }

    fn line(&mut self) -> &mut Option<u32> {
        &mut self.line
    }
}

/// The position of a name that a row mentions, which is added if it is new.
pub fn mention<T: Subject>(all: &mut Named<T>, row: Row, name: &str) -> usize {
    let id = intern(all, name);
    all[id].line().get_or_insert(row.line() as u32);
    id
}

/// The row in which a table first lists each name, by the name's position.
#[derive(Default)]
pub struct Listing(Vec<Option<Row>>);

impl Listing {
    pub fn get(&self, id: usize) -> Option<Row> {
        self.0.get(id).copied().flatten()
    }

    /// Returns the earlier row, if there is one.
    pub fn enter(&mut self, id: usize, row: Row) -> Option<Row> {
        let earlier = self.get(id);
        self.0.resize(self.0.len().max(id + 1), None);
        self.0[id].get_or_insert(row);
        earlier
    }
}

/// One column's value for each name. A name may come again, but only with the same value.
pub struct Fact<'t> {
    table: &'t Table<'t>,
    role: Role,
    column: usize,
    pub listing: Listing,
}

impl<'t> Fact<'t> {
    pub fn new(table: &'t Table, role: Role, column: usize) -> Self {
        Self { table, role, column, listing: Listing::default() }
    }

    /// The value in a row, for the thing with this position and name, unless an earlier row gave it.
    pub fn read(&mut self, row: Row, id: usize, name: &str) -> Result<Option<Decimal>> {
        let Some(first) = self.listing.enter(id, row) else { return self.value(row, name).map(Some) };
        let (before, now) = (self.table.cell(first, self.column), self.table.cell(row, self.column));
        if before != now && self.value(first, name)? != self.value(row, name)? {
            let (name, role, line) = (quoted(name), self.role.word(), first.line());
            let (heading, ignore) = (self.table.label(self.column), self.table.flag(Role::Ignore, &[self.column]));
            let cause = format!(
                "{name} has two values for its {role}: {now} here and {before} on line {line}; if the column {heading} is \
                 something else, give it another role with --column, or leave it out with {ignore}"
            );
            return Err(self.table.error(row, cause));
        }
        Ok(None)
    }

    fn value(&self, row: Row, name: &str) -> Result<Decimal> {
        let cell = self.table.cell(row, self.column);
        match self.role {
            Role::Required | Role::Forbidden | Role::Existing if cell.is_empty() => Ok(0.into()),
            Role::Limit => {
                let heading = self.table.heading(self.column);
                self.table.signed(row, self.column, format_args!("the {heading} of {}", Quoted(name)))
            }
            Role::Needs if cell.is_empty() => Ok(1.into()),
            Role::Required | Role::Forbidden | Role::Existing => {
                truth(cell).map(|yes| u64::from(yes).into()).ok_or_else(|| {
                    self.table.error(row, format!("{:?} should be yes or no, not {}", self.role.word(), quoted(cell)))
                })
            }
            role => self.table.number(row, self.column, format_args!("the {role} of {}", Quoted(name))),
        }
    }
}

/// The columns of a table that describe one kind of subject.
#[derive(Default)]
pub struct Facts<'t> {
    columns: Vec<Fact<'t>>,
    /// The position of the previous row's name. Tables of pairs are often sorted by it.
    previous: usize,
}

impl<'t> Facts<'t> {
    /// Takes whichever of them the table has.
    pub fn take<T: Subject>(table: &'t Table) -> Result<Self> {
        let mut facts = Vec::new();
        for &role in T::FACTS {
            // "installed" may well head a date.
            let is_meant = |&column: &usize| table.rank(column) < Some(Rank::LOOSE) || table.is_binary(column);
            if table.candidates(role).first().is_some_and(is_meant) {
                facts.extend(table.take(&[role])?.map(|column| Fact::new(table, role, column)));
            }
        }
        if T::default().figures().is_some() {
            let limited = (0..table.width()).filter(|&column| !table.limits(column).is_empty());
            facts.extend(limited.map(|column| Fact::new(table, Role::Limit, column)));
            for column in table.candidates(Role::Limit) {
                table.take_column(column);
            }
        }
        Ok(Self { columns: facts, previous: 0 })
    }

    pub fn has(&self, role: Role) -> bool {
        self.columns.iter().any(|fact| fact.role == role)
    }

    pub fn push(&mut self, fact: Fact<'t>) {
        self.columns.push(fact);
    }

    /// Their roles, as in `, with cost and required`, for the line that says how the table was read.
    pub fn listed(&self) -> String {
        let word = |fact: &Fact| match fact.role {
            Role::Limit => format!("a limit on {}", fact.table.label(fact.column)),
            role => role.word(),
        };
        let roles: Vec<String> = self.columns.iter().map(word).collect();
        if roles.is_empty() { String::new() } else { format!(", with {}", roles.join(" and ")) }
    }

    /// Adds the name if it is new, gives it what the row says, and returns its position.
    pub fn add<T: Subject>(&mut self, all: &mut Named<T>, row: Row, name: &str) -> Result<usize> {
        let is_previous = all.get_index(self.previous).is_some_and(|(previous, _)| previous == name);
        let id = if is_previous { self.previous } else { mention(all, row, name) };
        self.previous = id;
        self.teach(&mut all[id], id, row, name).map(|()| id)
    }

    /// Gives the subject with this position and name what the row says.
    pub fn teach<T: Subject>(&mut self, subject: &mut T, id: usize, row: Row, name: &str) -> Result<()> {
        for fact in &mut self.columns {
            if fact.role == T::NUMBER && subject.is_exempt() {
                continue;
            }
            let Some(value) = fact.read(row, id, name)? else { continue };
            match subject.figures().filter(|_| fact.role == Role::Limit) {
                Some(figures) => {
                    figures.extend(fact.table.limits(fact.column).iter().map(|&flag| (flag, value.clone())))
                }
                None => subject.learn(fact.role, value),
            }
        }
        Ok(())
    }
}
