//! The reduction, the analysis and tree decompositions.

use serde_json::json;

use crate::{Folder, has};

#[test]
fn the_papers_example_reduces_as_published() {
    let folder = Folder::new();
    let run = folder.run("reduce paper.json").ok();
    let [items, conflicts] = ["items", "conflicts"].map(|key| run.json()[key].as_array().unwrap().len());
    assert_eq!((items, conflicts, &run.json()["offset"]), (18, 24, &json!(42)));
    assert_eq!(folder.write("reduced.json", run.stdout).solve("reduced.json")["value"], 58);
    assert_eq!(folder.solve("paper.json --method reduction")["value"], 16);
}

#[test]
fn analysis_gives_a_witness_by_name() {
    let folder = Folder::new();
    let ring = folder.pipe("sensor,target\na,p\na,q\nb,p\nb,q\nc,r\n", "analyze - --json").ok().json();
    let mut cycle: Vec<&str> = ring["cycle"].as_array().unwrap().iter().map(|name| name.as_str().unwrap()).collect();
    cycle.sort_unstable();
    assert_eq!(
        (&ring["weakly_chordal"], &ring["components"], cycle),
        (&json!(false), &json!(2), vec!["a", "b", "p", "q"])
    );
    has(&folder.pipe("sensor,target\na,p\nb,p\n", "analyze -").ok().stdout, &["Weakly chordal   yes"]);
}

#[test]
fn decompositions_are_written_checked_and_followed() {
    let folder = Folder::new();
    for file in ["path.gr", "paper.json", "rules.json"] {
        folder.run(&format!("decompose {file} --effort 1 -o found.td")).ok();
        folder.run(&format!("verify {file} found.td")).ok();
        assert_eq!(folder.solve(&format!("{file} --decomposition found.td"))["value"], folder.solve(file)["value"]);
    }
    folder.run("export --gr rules.json -o incidence.gr").ok();
    folder.run("verify incidence.gr found.td").ok();
    assert_eq!(folder.run("verify path.gr path.td --json").ok().json()["width"], 1);
    folder.run("solve paper.json --decomposition path.td").refused(&["path.td", "6 vertices"]);
}

#[test]
fn a_flawed_decomposition_is_refused() {
    let folder = Folder::new();
    for (from, to, phrase) in [
        ("b 5 5 6", "b 5 5", "vertex 6 is in no bag"),
        ("b 3 3 4", "b 3 3", "edge 3 4"),
        ("\n4 5\n", "\n1 5\n", "vertex 5 are not connected"),
        ("\n4 5\n", "\n4 1\n", "cycle"),
        ("\n4 5\n", "\n", "not joined"),
        ("b 5 5 6", "b 4 5 6", "bag 4 is listed twice"),
        ("b 5 5 6", "b 5 5 7", "out of range"),
        ("td 5 2 6", "td 5 3 6", "largest bag"),
    ] {
        folder
            .write("flawed.td", folder.read("path.td").replace(from, to))
            .run("verify path.gr flawed.td")
            .refused(&[phrase]);
    }
}
