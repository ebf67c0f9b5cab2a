//! The tables of a problem, each with the `--column` flags that are meant for it.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::table::{Choice, Dialect, Rank, Table};
use super::{Format, Input, Side, Source, Sources};
use crate::words::{quoted, suggestion};

/// What `--column` calls the main file.
const MAIN: &str = "main";

pub struct Tables<'a> {
    pub main: Option<Table<'a>>,
    sides: BTreeMap<Side, Table<'a>>,
}

impl<'a> Tables<'a> {
    pub fn read(input: &Input, files: &'a Sources, format: Format) -> Result<Self> {
        let dialect = |flag: &str, source, has_header| Dialect {
            columns: input.columns.iter().filter(|choice| is_for(choice, flag, source)).collect(),
            decimal: input.decimal,
            has_header,
        };
        // Marxan's files always have headings, and few of them are common ones.
        let is_marxan = format == Format::Marxan;
        let side_header = |side| matches!(side, Side::Units | Side::Features).then_some(true);
        let main_dialect = dialect(MAIN, &files.main, is_marxan.then_some(true).or(input.header));
        let main = (format.is_table() || is_marxan).then(|| Table::read(&files.main, &main_dialect)).transpose()?;
        let sides = files.sides.iter().filter(|&(&side, _)| side != Side::Nodemap);
        let sides = sides
            .map(|(&side, source)| Ok((side, Table::read(source, &dialect(&side.flag(), source, side_header(side)))?)));
        let mut tables = Self { main, sides: sides.collect::<Result<_>>()? };
        input.columns.iter().try_for_each(|choice| tables.resolve(choice))?;
        tables.spare_main(&main_dialect.columns);
        tables.main.iter_mut().chain(tables.sides.values_mut()).try_for_each(Table::drop_ignored)?;
        for (position, limit) in input.limits.iter().enumerate() {
            let all = tables.main.iter_mut().chain(tables.sides.values_mut());
            all.for_each(|table| table.mark_limit(position, &limit.heading));
        }
        Ok(tables)
    }

    pub fn side(&self, side: Side) -> Option<&Table<'a>> {
        self.sides.get(&side)
    }

    fn all(&self) -> impl Iterator<Item = (String, &Table<'a>)> + Clone {
        let main = self.main.iter().map(|table| (MAIN.into(), table));
        main.chain(self.sides.iter().map(|(side, table)| (side.flag(), table)))
    }

    pub fn headings(&self) -> impl Iterator<Item = &str> {
        self.all().flat_map(|(_, table)| (0..table.width()).map(move |column| table.heading(column)))
    }

    /// Refuses a formula with no result in a column that was used or has a role. After a failure, it may be the cause
    /// in any column but an aside.
    pub fn check_formulas(&self, has_failed: bool) -> Result<()> {
        for (_, table) in self.all() {
            let is_idle = |&column: &usize| table.role(column).is_none() && (!has_failed || table.is_aside(column));
            let idle: Vec<usize> = table.free().filter(is_idle).collect();
            let mut columns = (0..table.width()).filter(|column| idle.binary_search(column).is_err());
            columns.try_for_each(|column| table.check_formulas(column))?;
        }
        Ok(())
    }

    /// Says which columns were never taken.
    pub fn finish(&self) {
        self.all().for_each(|(_, table)| table.finish());
    }

    /// Applies a flag that lists columns to ignore, or gives a column's number. Refuses one that names no column: the
    /// problem would be solved without what it asks for.
    fn resolve(&mut self, choice: &Choice) -> Result<()> {
        let flags: Vec<String> = self.all().map(|(flag, _)| flag).collect();
        let all = flags.iter().zip(self.main.iter_mut().chain(self.sides.values_mut()));
        let mut tables: Vec<_> =
            all.filter(|(flag, table)| is_for(choice, flag, table.source)).map(|it| it.1).collect();
        if let (Some(file), true) = (&choice.file, tables.is_empty()) {
            bail!("--column: there is no table {}; give a file's name, or one of: {}", quoted(file), flags.join(", "));
        }
        let headings = tables.iter().flat_map(|table| (0..table.width()).map(|column| table.heading(column)));
        let headings: Vec<String> = headings.map(String::from).collect();
        if headings.iter().any(|heading| choice.matches(heading)) {
            return Ok(());
        }
        for part in choice.parts() {
            let mut is_found = false;
            for table in &mut tables {
                for column in 0..table.width() {
                    let is_numbered = choice.file.is_some() && table.label(column) == part.heading;
                    if is_numbered || part.matches(table.heading(column)) {
                        table.assign(column, choice.role);
                        is_found = true;
                    }
                }
            }
            let hint = suggestion(&part.heading, &headings);
            ensure!(is_found, "--column: no column is headed {}{hint}", quoted(&part.heading));
        }
        Ok(())
    }

    /// A flag for every file is kept from the main one, if that has its own column for the role and a side file has the
    /// heading too. Headings such as `name` mean one thing here and another there.
    fn spare_main(&mut self, chosen: &[&Choice]) {
        let Some(main) = &mut self.main else { return };
        let columns = |table: &Table| 0..table.width();
        let is_for_a_side = |choice: &Choice| {
            let has_own = |column| main.role(column) == Some(choice.role) && main.rank(column) != Some(Rank::CHOSEN);
            let has_heading = |table: &Table| columns(table).any(|column| choice.matches(table.heading(column)));
            choice.file.is_none()
                && choice.role.is_name()
                && columns(main).any(has_own)
                && self.sides.values().any(has_heading)
        };
        let (spared, kept): (Vec<&Choice>, Vec<&Choice>) = chosen.iter().partition(|choice| is_for_a_side(choice));
        for column in columns(main) {
            if spared.iter().any(|choice| choice.matches(main.heading(column))) {
                main.reread_heading(column, &kept);
            }
        }
    }
}

fn is_for(choice: &Choice, flag: &str, source: &Source) -> bool {
    choice.file.as_deref().is_none_or(|file| file == flag || Path::new(&source.name).ends_with(file))
}
