//! The log, the stages, and what the command says of least costs.

use serde_json::json;

use crate::limits::hard;
use crate::{Folder, has};

#[test]
fn the_log_shows_the_stages_that_run() {
    let folder = hard();
    let solve = "solve hard.csv --budget 2000 --work-limit 2e6 --memory 4M --json";
    let (quiet, verbose) = (folder.run(solve).ok(), folder.run(&format!("{solve} --verbose")).ok());
    assert_eq!(quiet.json()["selected"], verbose.json()["selected"]);
    has(&verbose.stderr, &["Best value", "Bound", "greedy", "pricing", "Share", &verbose.json()["value"].to_string()]);
    let without = folder.run(&format!("{solve} --verbose --skip greedy,tabu")).ok().stderr;
    assert!(!without.contains("greedy") && !without.contains("tabu") && without.contains("pricing"), "{without}");
    assert_eq!(folder.run(&format!("{solve} --skip nothing")).code, 2);
}

#[test]
fn a_least_cost_can_be_approximate() {
    let run = hard().run("solve hard.csv --target 100% --cost-epsilon 60% --json --verbose").ok();
    has(&run.stderr, &["Best cost"]);
    let answer = run.json();
    let [cost, least] = ["cost", "cost_bound"].map(|key| answer[key].as_u64().unwrap());
    assert!(answer["status"] == "approximate" && least < cost && 10 * cost <= 16 * least, "{cost}, {least}");
    let folder = Folder::new();
    assert_eq!(folder.solve("paper.json --target 13 --epsilon 0.9")["cost"], 6);
    assert_eq!(folder.run("solve paper.json --cost-epsilon 0.1").code, 2);
}

#[test]
fn a_target_out_of_reach_gives_the_most_that_can_be_reached() {
    let folder = Folder::new();
    for (flags, bound, uncoverable, phrase) in [
        ("--budget 9", 13, json!([]), "within the budget of 9: at most 13 of 16"),
        ("--forbid S4", 13, json!(["d"]), "--target 13"),
        (
            "--forbid S4 --budget 2",
            2,
            json!(["d"]),
            "2 of 16 can be reached; ask for the most with --cheapest and no target; --budget none",
        ),
    ] {
        let run = folder.run(&format!("solve paper.json --target 100% {flags} --json"));
        let answer = run.refused(&[phrase, "--cheapest"]).json();
        assert_eq!((&answer["bound"], &answer["uncoverable"]), (&json!(bound), &uncoverable), "{flags}");
    }
}

#[test]
fn a_solve_that_nothing_presses_to_be_cheap_says_so() {
    let folder = Folder::new();
    for (flags, is_mentioned) in [("--budget none", true), ("--budget 9", false), ("--budget none --cheapest", false)] {
        let report = folder.run(&format!("solve paper.json {flags}")).ok().stdout;
        assert_eq!(report.contains("--cheapest"), is_mentioned, "{report}");
    }
}
