//! Damages each sample file in many seeded ways. A reader may refuse the result, but may not panic or take much memory,
//! and what it accepts must survive the writers and a round trip through problem JSON.

#[path = "common/workbook.rs"]
mod workbook;

use std::alloc::System;
use std::path::Path;

use cap::Cap;
use fastrand::Rng;
use maxcover_io::model::Model;
use maxcover_io::read::{Format, Input, Side, Source, Sources, pace, result};
use maxcover_io::scaled::Scaled;
use maxcover_io::write::{lp, problem};

/// An allocation past the limit aborts the tests. The samples are under 2 KiB.
#[global_allocator]
static ALLOCATOR: Cap<System> = Cap::new(System, 128 << 20);

/// Raise it with the variable `MAXCOVER_MUTATIONS` for a longer hunt.
const ROUNDS: u64 = 200;

const SPLINTERS: &[&str] = &[
    "\n",
    "\r",
    " ",
    "\t",
    ",",
    ";",
    ":",
    "\"",
    "'",
    "[",
    "]",
    "{",
    "}",
    "(",
    ")",
    "\\",
    "-",
    ".",
    "=",
    "#",
    "0",
    "1",
    "-1",
    "e",
    "é",
    "\0",
    "\u{feff}",
    "１",
    "...",
    "NaN",
    "null",
    "1e400",
    "1e-400",
    "60000000",
    "4000000000",
    "99999999999999999999999",
    "sep=;\n",
    "Total",
    "```",
    "np.",
    "\\u",
    "x,y",
    "target",
    "range",
    "cost",
    "(km)",
    "POINT (",
    "<",
    "&",
];

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join(name)).unwrap()
}

fn mutate(original: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..rng.usize(1..4) {
        let start = rng.usize(..=bytes.len());
        let near = (start + rng.usize(..12)).min(bytes.len());
        let word = start + bytes[start..].iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
        let line = start + bytes[start..].iter().take_while(|&&byte| byte != b'\n').count();
        let splinter = SPLINTERS[rng.usize(..SPLINTERS.len())].as_bytes().to_vec();
        let (range, replacement) = match rng.u8(..10) {
            0 => (start..bytes.len(), Vec::new()),
            1 => (start..near, Vec::new()),
            2 => (start..line, Vec::new()),
            3 => (line..line, bytes[start..line].to_vec()),
            4 => (start..start, vec![rng.u8(..)]),
            5 | 6 => (start..start, splinter),
            _ => (start..word, splinter),
        };
        bytes.splice(range, replacement);
    }
    bytes
}

/// Runs `read` on damaged copies of a file, and checks that it both accepted and refused some.
fn survive(name: &str, read: impl Fn(Source) -> bool) {
    survive_packed(name, &sample(name), <[u8]>::to_vec, read);
}

/// The damage is done before `pack` makes a file of the bytes.
fn survive_packed(name: &str, original: &[u8], pack: impl Fn(&[u8]) -> Vec<u8>, read: impl Fn(Source) -> bool) {
    let rounds = std::env::var("MAXCOVER_MUTATIONS").map_or(ROUNDS, |rounds| rounds.parse().unwrap());
    assert!(read(source(pack(original))), "{name} itself is refused");
    let accepts = |&seed: &u64| {
        let bytes = mutate(original, &mut Rng::with_seed(seed));
        let attempt = || Source::decode("sample".into(), pack(&bytes), &mut None).is_ok_and(&read);
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(attempt));
        outcome.unwrap_or_else(|_| panic!("{name}, seed {seed}:\n{}", String::from_utf8_lossy(&bytes)))
    };
    let accepted = (0..rounds).filter(accepts).count() as u64;
    assert!(0 < accepted && accepted < rounds, "{name}: {accepted} of {rounds} accepted");
}

fn source(bytes: Vec<u8>) -> Source {
    Source::decode("sample".into(), bytes, &mut None).unwrap()
}

fn reads(radius: Option<&str>, files: &Sources) -> bool {
    reads_as(None, radius, files)
}

fn reads_as(format: Option<Format>, radius: Option<&str>, files: &Sources) -> bool {
    let mut input = Input { format, ..Input::default() };
    input.optics.radius = radius.map(|radius| radius.parse().unwrap());
    input.read(files).inspect(|(model, _)| write_back(model)).is_ok()
}

fn write_back(model: &Model) {
    if let Err(error) = Scaled::new(model).and_then(|scaled| scaled.problem().map(drop)) {
        return assert!(["overflow", "\" needs "].iter().any(|word| error.to_string().contains(word)), "{error}");
    }
    assert!(lp::program(model, None, None).text.ends_with("End\n"));
    let text = problem::json(model);
    let (again, _) = Input::default().read(&Sources::new(source(text.clone().into()))).unwrap();
    assert_eq!(problem::json(&again), text);
}

fn data(name: &str) -> String {
    format!("tests/data/{name}")
}

#[test]
fn problem_json() {
    for name in ["paper.json", "rules.json", "linear.json"] {
        survive(&data(name), |main| reads(None, &Sources::new(main)));
    }
}

#[test]
fn tables() {
    for name in
        ["pairs.csv", "matrix.csv", "lists.csv", "items.csv", "stations.csv", "stations.geojson", "detections.csv"]
    {
        survive(&data(name), |main| reads(None, &Sources::new(main)));
    }
    survive(&data("signals.csv"), |main| reads(None, &Sources::new(main)));
    for name in ["distances.csv", "positions.txt"] {
        survive(&data(name), |main| reads(Some("5"), &Sources::new(main)));
    }
    for name in ["routes.csv", "shapes.csv"] {
        survive(&data(name), |main| reads(Some("1km"), &Sources::new(main)));
    }
    for radius in [None, Some("400")] {
        survive(&data("links.csv"), |main| reads_as(Some(Format::Edges), radius, &Sources::new(main)));
    }
}

#[test]
fn workbooks() {
    let rows = workbook::sheet(&String::from_utf8(sample(&data("stations.csv"))).unwrap());
    let pack = |rows: &[u8]| workbook::workbook(&[("Sites", rows)], "<sst></sst>");
    let read = |main| reads(None, &Sources::new(main));
    survive_packed("a sheet", rows.as_bytes(), pack, read);
    survive_packed("a workbook", &pack(rows.as_bytes()), <[u8]>::to_vec, read);
}

#[test]
fn files_that_go_together() {
    let whole = |name| source(sample(&data(name)));
    let beside = |name| Sources::new(whole(name));
    survive(&data("costs.csv"), |costs| reads(None, &beside("pairs.csv").with(Side::Costs, costs)));
    survive(&data("weights.csv"), |weights| reads(None, &beside("matrix.csv").with(Side::Weights, weights)));
    survive(&data("impact.csv"), |main| reads(None, &Sources::new(main).with(Side::Scenarios, whole("scenarios.csv"))));
    survive(&data("scenarios.csv"), |list| reads(None, &beside("impact.csv").with(Side::Scenarios, list)));
    survive(&data("places.csv"), |targets| reads(None, &beside("stations.csv").with(Side::Targets, targets)));
    survive(&data("teva.nodemap"), |map| reads(None, &beside("teva.impact").with(Side::Nodemap, map)));
    survive(&data("detections.csv"), |main| {
        reads(None, &Sources::new(main).with(Side::Scenarios, whole("scenarios.csv")))
    });
    survive(&data("tracts.csv"), |targets| {
        reads(Some("1"), &beside("distances.csv").with(Side::Sites, whole("sites.csv")).with(Side::Targets, targets))
    });
    survive(&data("walls.csv"), |walls| reads(Some("5"), &beside("positions.txt").with(Side::Walls, walls)));
}

#[test]
fn marxan() {
    let whole = |name| source(sample(&data(name)));
    let problem = |amounts, units, features| {
        reads(None, &Sources::new(amounts).with(Side::Units, units).with(Side::Features, features))
    };
    survive(&data("puvspr.dat"), |amounts| problem(amounts, whole("pu.dat"), whole("spec.dat")));
    survive(&data("pu.dat"), |units| problem(whole("puvspr.dat"), units, whole("spec.dat")));
    survive(&data("spec.dat"), |features| problem(whole("puvspr.dat"), whole("pu.dat"), features));
    let folder = tempfile::TempDir::new().unwrap();
    for name in ["pu.dat", "spec.dat", "puvspr.dat"] {
        std::fs::write(folder.path().join(name), sample(&data(name))).unwrap();
    }
    let input = Input { file: folder.path().into(), ..Input::default() };
    survive(&data("input.dat"), |parameters| {
        std::fs::write(folder.path().join("input.dat"), parameters.text).unwrap();
        input.open().is_ok_and(|files| reads(None, &files))
    });
}

#[test]
fn plain_numbers() {
    for name in ["teva.impact", "path.gr", "orlib.txt", "bmcp.txt", "knapsack.txt", "hifi.txt", "ampl.dat"] {
        survive(&data(name), |main| reads(None, &Sources::new(main)));
    }
}

#[test]
fn stored_answers() {
    survive(&data("path.td"), |source| pace::tree(&source).is_ok());
    for name in ["result.json", "costs.csv"] {
        survive(&data(name), |source| result::read(&source, |_| false).is_ok());
    }
}
