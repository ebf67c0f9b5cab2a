//! Where headings or flags decide the roles, no other column, order of columns or unused heading changes the problem.

use std::collections::BTreeSet;

use clap::Parser;
use fastrand::Rng;
use maxcover_io::model::Model;
use maxcover_io::read::{Input, Side, Source, Sources};

/// Raise it with the variable `MAXCOVER_MUTATIONS` for a longer hunt.
const ROUNDS: u64 = 12;

/// A table with `|` between its lines, and its flags.
const TABLES: &[(&str, &str)] = &[
    ("sensor,target|a,p|a,q|b,q|b,r|c,r", ""),
    ("sensor,target|1,1|1,2|2,3|3,3", ""),
    ("camera,room,cost,weight|a,p,3,1|a,q,3,5|b,q,2,5|c,r,4,2", ""),
    ("site,zone,visible|a,p,1|a,q,0|b,p,0|b,q,1|c,r,1", ""),
    ("Kamera,Tor|a,p|a,q|b,q|c,r", "--column sensor=Kamera --column target=Tor"),
    ("FacilityID,DemandID,Weight,Total_Minutes|1,1,40,3|1,2,30,9|2,1,40,2|2,2,30,4|3,3,20,1", "--radius 5min"),
    ("origin,destination,cost|7,8,2.5|7,9,12|6,9,3|6,8,6", "--radius 5"),
    ("InputID,TargetID,Distance|1,1,2|1,2,12|2,1,7|2,2,3", "--radius 5"),
    ("origin_stop,destination_stop,minutes|a,p,2|a,q,12|b,p,7|b,q,3", "--radius 5"),
    ("from_bus,to_bus,length_km|1,2,2.8|2,3,4.4|3,4,0.6|3,5,0.5|5,6,1.5", "--format edges"),
    ("bus0,bus1,length|n,s,2|s,e,4|s,w,1|w,x,1", "--format edges --radius 3"),
    ("source,target|n,s|s,e|s,w|w,x", "--format edges"),
    ("item,weight,value|lamp,5,10|rope,4,7|map,3,6", ""),
    ("name,cost,weight|lamp,5,10|rope,4,7|map,3,6", ""),
    ("Sensor,Coverage|a,p;q|b,q;r|c,s", ""),
    ("name,x,y,cost|a,0,0,2|b,3,4,3|c,30,9,4|d,31,9,4", "--radius 5"),
    ("name,INTPTLAT,INTPTLONG|a,60.5,5.25|b,60.5,5.258|c,60.508,5.25", "--radius 500"),
    ("Scenario,Sensor,Impact,Undetected|s,a,2,10|t,a,9,20|t,b,3,20|u,c,1,30", ""),
];

/// In a matrix, any other heading would name one more target.
const MATRICES: &[(&str, &str)] = &[
    ("sensor,door,hall,yard|a,1,0,1|b,0,1,1|c,0,0,1", ""),
    ("target,north,south,west|p,1,0,1|q,0,1,1|r,0,0,1", ""),
    ("site,h1,h2,h3|A,1,9,4|B,9,2,7", "--radius 5"),
];

const FILES_BESIDE: &[(Side, &str)] = &[
    (Side::Costs, "sensor,cost|2,5|1,7|3,9"),
    (Side::Costs, "id,price|1,5|2,7|3,9"),
    (Side::Weights, "name,population|3,50|1,70|2,90"),
];

type Cell = fn(&mut Rng, usize) -> String;

const WORD: Cell = |rng, _| rng.choice(["red", "blue"]).unwrap().into();
const YEAR: Cell = |rng, _| rng.u32(2015..2025).to_string();
const SMALL: Cell = |rng, _| rng.u32(0..4).to_string();
const FRACTION: Cell = |rng, _| format!("{}.{}", rng.u32(0..9), rng.u32(1..9));
const DATE: Cell = |rng, _| format!("2021-03-{:02}", rng.u32(1..28));
const PHRASE: Cell = |_, row| format!("seen on visit {row}");
const COUNTER: Cell = |_, row| row.to_string();
const SELDOM: Cell = |rng, _| if rng.bool() { "check".into() } else { String::new() };
const MARK: Cell = |rng, _| rng.u32(0..2).to_string();

/// Columns that many tables have, and that are no cause to refuse one.
const ORDINARY: &[(&str, Cell)] = &[
    ("year", YEAR),
    ("floor", SMALL),
    ("Height (m)", FRACTION),
    ("install_date", DATE),
    ("last_seen", DATE),
    ("std_type", WORD),
    ("colour", WORD),
    ("notes", SELDOM),
    ("description", PHRASE),
    ("capacity", YEAR),
];

/// Headings that say nothing, over any cells.
const UNKNOWN: [&str; 4] = ["zork", "Qx_7", "field three", "ämne"];
const ANY: &[Cell] = &[WORD, YEAR, SMALL, FRACTION, DATE, PHRASE, COUNTER, SELDOM, MARK];

#[derive(Parser)]
struct Flags {
    #[command(flatten)]
    input: Input,
}

/// Each column's heading, then its cells.
#[derive(Clone)]
struct Columns(Vec<Vec<String>>);

impl Columns {
    fn parse(table: &str) -> Self {
        let rows: Vec<Vec<&str>> = table.split('|').map(|row| row.split(',').collect()).collect();
        Self((0..rows[0].len()).map(|column| rows.iter().map(|row| row[column].into()).collect()).collect())
    }

    fn with(mut self, heading: &str, cell: Cell, rng: &mut Rng) -> Self {
        let cells: Vec<String> = (1..self.0[0].len()).map(|row| cell(rng, row)).collect();
        self.0.insert(rng.usize(..=self.0.len()), [vec![heading.into()], cells].concat());
        self
    }

    fn with_ordinary(self, rng: &mut Rng) -> Self {
        let count = rng.usize(1..4);
        let extras = rng.choose_multiple(ORDINARY, count);
        extras.into_iter().fold(self, |columns, &(heading, cell)| columns.with(heading, cell, rng))
    }

    fn with_unknown(self, rng: &mut Rng) -> Self {
        let count = rng.usize(1..3);
        let headings = rng.choose_multiple(UNKNOWN, count);
        headings.into_iter().fold(self, |columns, heading| columns.with(heading, ANY[rng.usize(..ANY.len())], rng))
    }

    /// An ordinary column's cells under a heading that says nothing.
    fn with_renamed(self, rng: &mut Rng) -> Self {
        self.with(UNKNOWN[rng.usize(..UNKNOWN.len())], ORDINARY[rng.usize(..ORDINARY.len())].1, rng).with_ordinary(rng)
    }

    fn shuffled(mut self, rng: &mut Rng) -> Self {
        rng.shuffle(&mut self.0);
        self
    }

    fn text(&self) -> String {
        let row = |row: usize| self.0.iter().map(|column| &*column[row]).collect::<Vec<_>>().join(",") + "\n";
        (0..self.0[0].len()).map(row).collect()
    }
}

/// All that a solver is told, whatever the order of the names.
fn facts(model: &Model) -> BTreeSet<String> {
    let mut facts = BTreeSet::new();
    for (name, set) in &model.sets {
        facts.insert(format!("{name} costs {} and gains {}", set.cost, set.weight));
        facts.extend(set.offers.iter().map(|offer| format!("{name} covers {}", model.element_name(offer.element))));
    }
    facts.extend(model.elements.iter().map(|(name, element)| format!("{name} weighs {}", element.weight)));
    facts
}

/// Reads a table as the main file, or beside a file of pairs.
fn read(text: &str, flags: &str, side: Option<Side>) -> Result<BTreeSet<String>, String> {
    let input = Flags::parse_from(["maxcover", "-"].into_iter().chain(flags.split_whitespace())).input;
    let source = |text| Source::from_text("table.csv", text).unwrap();
    let files = match side {
        Some(side) => Sources::new(source("sensor,target\n1,1\n1,2\n2,3\n3,3\n")).with(side, source(text)),
        None => Sources::new(source(text)),
    };
    input.read(&files).map(|(model, _)| facts(&model)).map_err(|error| error.to_string())
}

/// Checks that changed tables give the first problem or a refusal, and returns the refusals and the number of tries.
fn refusals(with_matrices: bool, change: fn(Columns, &mut Rng) -> Columns) -> (Vec<String>, usize) {
    let mains =
        TABLES.iter().chain(MATRICES.iter().filter(|_| with_matrices)).map(|&(text, flags)| (text, flags, None));
    let rounds = std::env::var("MAXCOVER_MUTATIONS").map_or(ROUNDS, |rounds| rounds.parse().unwrap());
    let (mut refusals, mut tries) = (Vec::new(), 0);
    for (table, flags, side) in mains.chain(FILES_BESIDE.iter().map(|&(side, table)| (table, "", Some(side)))) {
        let columns = Columns::parse(table);
        let problem = read(&columns.text(), flags, side).unwrap_or_else(|error| panic!("{table}: {error}"));
        for _ in 0..rounds {
            let text = change(columns.clone(), &mut Rng::with_seed(tries as u64)).text();
            match read(&text, flags, side) {
                Ok(other) => assert_eq!(other, problem, "{flags}\n{text}"),
                Err(error) => refusals.push(format!("{flags}\n{text}{error}\n")),
            }
            tries += 1;
        }
    }
    (refusals, tries)
}

#[track_caller]
fn assert_none((refusals, _): (Vec<String>, usize)) {
    assert!(refusals.is_empty(), "{} refusals, as of {}", refusals.len(), refusals[0]);
}

#[test]
fn the_order_of_the_columns_changes_nothing() {
    assert_none(refusals(true, Columns::shuffled));
}

#[test]
fn an_ordinary_column_changes_nothing() {
    assert_none(refusals(false, |columns, rng| columns.with_ordinary(rng).shuffled(rng)));
    assert_none(refusals(true, |columns, rng| columns.with("year", YEAR, rng).with("description", PHRASE, rng)));
}

#[test]
fn an_unknown_or_renamed_column_gives_the_same_problem_or_a_refusal() {
    for change in [
        |columns: Columns, rng: &mut Rng| columns.with_unknown(rng).shuffled(rng),
        |columns: Columns, rng: &mut Rng| columns.with_renamed(rng).shuffled(rng),
    ] {
        let (refusals, tries) = refusals(false, change);
        assert!(5 * refusals.len() < tries, "{} of {tries} were refused", refusals.len());
        for refusal in refusals {
            let message = refusal.lines().last().unwrap();
            assert!(UNKNOWN.iter().any(|heading| message.contains(heading)), "it names no new column: {refusal}");
        }
    }
}
