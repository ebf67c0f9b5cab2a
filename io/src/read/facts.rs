//! Columns that say something about a sensor or a target: in the main table, or in a file of costs or weights.

use std::collections::{HashMap, HashSet};

use anyhow::Result;

use super::table::{Role, Row, Table, truth};
use crate::model::{Element, Named, Set, intern};
use crate::number::Decimal;
use crate::words::{quoted, some_of, suggestion};

/// A sensor or a target, as a table describes it.
pub trait Subject: Default {
    const KIND: &str;
    /// The roles of a column that names it.
    const NAMES: &[Role];
    /// The roles of the columns that describe it. A file of its own must have the first.
    const FACTS: &[Role];

    /// Takes the fact of one of those roles. A yes is 1 and a no is 0.
    fn learn(&mut self, role: Role, value: Decimal) -> Option<()>;

    fn line(&mut self) -> &mut Option<u32>;
}

impl Subject for Set {
    const KIND: &str = "sensor";
    const NAMES: &[Role] = &[Role::Sensor, Role::Name];
    const FACTS: &[Role] = &[Role::Cost, Role::Required, Role::Forbidden];

    fn learn(&mut self, role: Role, value: Decimal) -> Option<()> {
        match role {
            Role::Required => self.required = !value.is_zero(),
            Role::Forbidden => self.forbidden = !value.is_zero(),
            _ => self.cost = value,
        }
        Some(())
    }

    fn line(&mut self) -> &mut Option<u32> {
        &mut self.line
    }
}

impl Subject for Element {
    const KIND: &str = "target";
    const NAMES: &[Role] = &[Role::Target, Role::Scenario, Role::Name];
    const FACTS: &[Role] = &[Role::Weight, Role::Needs, Role::Required];

    fn learn(&mut self, role: Role, value: Decimal) -> Option<()> {
        match role {
            Role::Needs => self.needs = u32::try_from(value.to_whole()?).ok()?.max(1),
            Role::Required => self.required = !value.is_zero(),
            _ => self.weight = value,
        }
        Some(())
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

/// One column's value for each name. A name may come again, but only with the same value.
pub struct Fact<'t> {
    table: &'t Table<'t>,
    role: Role,
    column: usize,
    first_rows: HashMap<usize, Row>,
}

impl<'t> Fact<'t> {
    pub fn new(table: &'t Table, role: Role, column: usize) -> Self {
        Self { table, role, column, first_rows: HashMap::new() }
    }

    /// The value in a row, for the thing with this position and name, unless an earlier row gave it.
    pub fn read(&mut self, row: Row, id: usize, name: &str) -> Result<Option<Decimal>> {
        let Some(&first) = self.first_rows.get(&id) else {
            self.first_rows.insert(id, row);
            return self.value(row, name).map(Some);
        };
        let (before, now) = (self.table.cell(first, self.column), self.table.cell(row, self.column));
        if before != now && self.value(first, name)? != self.value(row, name)? {
            let (name, role, line) = (quoted(name), self.role.word(), first.line());
            return Err(self
                .table
                .error(row, format!("{name} has two values for its {role}: {now} here and {before} on line {line}")));
        }
        Ok(None)
    }

    fn value(&self, row: Row, name: &str) -> Result<Decimal> {
        let cell = self.table.cell(row, self.column);
        match self.role {
            Role::Required | Role::Forbidden | Role::Needs if cell.is_empty() => Ok(0.into()),
            Role::Required | Role::Forbidden => truth(cell).map(|yes| u64::from(yes).into()).ok_or_else(|| {
                self.table.error(row, format!("{:?} should be yes or no, not {}", self.role.word(), quoted(cell)))
            }),
            role => self.table.number(row, self.column, format_args!("the {} of {}", role.word(), quoted(name))),
        }
    }
}

/// The columns of a table that describe one kind of subject.
pub struct Facts<'t>(Vec<Fact<'t>>);

impl<'t> Facts<'t> {
    /// Takes whichever of them the table has.
    pub fn take<T: Subject>(table: &'t Table) -> Result<Self> {
        let fact =
            |&role| table.take(&[role]).map(|found| found.map(|column| Fact::new(table, role, column))).transpose();
        T::FACTS.iter().filter_map(fact).collect::<Result<_>>().map(Self)
    }

    /// Adds the name if it is new, gives it what the row says, and returns its position.
    pub fn add<T: Subject>(&mut self, all: &mut Named<T>, row: Row, name: &str) -> Result<usize> {
        let id = mention(all, row, name);
        for fact in &mut self.0 {
            if let Some(value) = fact.read(row, id, name)? {
                let cause = || format!("{:?} of {} should be a whole number", fact.role.word(), quoted(name));
                all[id].learn(fact.role, value).ok_or_else(|| fact.table.error(row, cause()))?;
            }
        }
        Ok(id)
    }
}

/// Applies a file of costs or weights, which must list every name. `complete` says that the main file lists every
/// name too; a table of pairs cannot mention a sensor that covers nothing, or a target that nothing covers.
pub fn apply<T: Subject>(table: &Table, all: &mut Named<T>, main: &str, complete: bool) -> Result<()> {
    // Sensors that are also the targets keep their heading.
    let names = table.need(&[T::NAMES, &[Role::Sensor]].concat())?;
    let number = T::FACTS[0];
    let roles: &[Role] = if number == Role::Weight { &[number, Role::Probability] } else { &[number] };
    let mut facts = vec![Fact::new(table, number, table.need(roles)?)];
    facts.extend(Facts::take::<T>(table)?.0.into_iter().filter(|fact| fact.role != number));
    let mut facts = Facts(facts);
    let known = all.len();
    for &row in table.rows() {
        facts.add(all, row, table.name(row, names, T::KIND)?)?;
    }
    check_names(&facts.0[0], all, known, main, complete)?;
    table.finish();
    Ok(())
}

/// Respells a matrix's targets as the file of weights does, where they differ in case alone: they are headings, and a
/// heading's case means nothing.
pub fn match_case(table: &Table, elements: &mut Named<Element>) {
    let cells = || table.rows().iter().flat_map(|&row| (0..table.width()).map(move |column| table.cell(row, column)));
    let exact: HashSet<&str> = cells().collect();
    let spellings: HashMap<String, &str> = cells().map(|cell| (cell.to_lowercase(), cell)).collect();
    for id in 0..elements.len() {
        let name = elements.get_index(id).map_or("", |(name, _)| name);
        if let Some(&spelling) = spellings.get(&name.to_lowercase()).filter(|_| !exact.contains(name)) {
            // It fails if another target has that spelling, and the lack of a weight is then reported.
            let _ = elements.replace_index(id, spelling.into());
        }
    }
}

/// Compares the names that a fact was given for with the first `known` names, which are the main file's.
pub fn check_names<T: Subject>(
    fact: &Fact,
    all: &mut Named<T>,
    known: usize,
    main: &str,
    complete: bool,
) -> Result<()> {
    let (table, role) = (fact.table, fact.role.word());
    let kind = if fact.role == Role::Undetected { "scenario" } else { T::KIND };
    let is_missing = |id: &usize| !fact.first_rows.contains_key(id);
    let line = (0..known).find(is_missing).and_then(|id| *all[id].line());
    let name = |id: usize| all.get_index(id).map_or("", |(name, _)| name);
    let missing: Vec<&str> = (0..known).filter(is_missing).map(name).collect();
    let extra = known..all.len();
    if let (Some(row), true) = (fact.first_rows.get(&known), complete || !missing.is_empty()) {
        let near = extra.clone().take(100).find(|&id| !suggestion(name(id), missing.iter().take(1000)).is_empty());
        let (id, row) = near.map_or((known, row), |id| (id, &fact.first_rows[&id]));
        let lacking = if missing.is_empty() {
            String::new()
        } else {
            format!(", and there is no {role} for {}", some_of(missing.iter().copied()))
        };
        let hint = if missing.is_empty() {
            suggestion(name(id), (0..known).map(name))
        } else {
            suggestion(name(id), &missing)
        };
        return Err(table.error(*row, format!("{main} has no {kind} {}{hint}{lacking}", quoted(name(id)))));
    }
    if let Some(&first) = missing.first() {
        let hint = suggestion(first, (0..known).filter(|id| !is_missing(id)).map(name));
        let line = line.map_or(String::new(), |line| format!(", line {line}"));
        let others = if missing.len() > 1 {
            format!(", nor for {}", some_of(missing[1..].iter().copied()))
        } else {
            String::new()
        };
        let cause = format!("there is no {role} for the {kind} {} of {main}{line}{hint}{others}", quoted(first));
        return Err(table.source.error(cause));
    }
    if !extra.is_empty() {
        table.source.note(format!("{main} never mentions {}: kept, with no coverage", some_of(extra.map(name))));
    }
    Ok(())
}
