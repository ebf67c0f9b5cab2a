//! The tables of a problem, each with the `--column` flags that are meant for it.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, bail};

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
        input.columns.iter().try_for_each(|choice| tables.check(choice))?;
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

    /// Says which columns were never taken.
    pub fn finish(&self) {
        self.all().for_each(|(_, table)| table.finish());
    }

    /// Refuses a flag that names no column: the problem would be solved without what it asks for.
    fn check(&self, choice: &Choice) -> Result<()> {
        let tables = self.all().filter(|(flag, table)| is_for(choice, flag, table.source));
        if let (Some(file), None) = (&choice.file, tables.clone().next()) {
            let flags: Vec<String> = self.all().map(|(flag, _)| flag).collect();
            bail!("--column: there is no table {}; give a file's name, or one of: {}", quoted(file), flags.join(", "));
        }
        let headings = tables.flat_map(|(_, table)| (0..table.width()).map(move |column| table.heading(column)));
        if !headings.clone().any(|heading| choice.matches(heading)) {
            bail!("--column: no column is headed {}{}", quoted(&choice.heading), suggestion(&choice.heading, headings));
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
