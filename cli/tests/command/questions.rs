//! Side rules, curves, targets, replanning and scoring.

use serde_json::{Value, json};

use crate::{Folder, has};

#[test]
fn rules_from_flags() {
    let folder = Folder::new();
    for (flags, value) in [
        ("--require S2", 13),
        ("--forbid S3,S2", 10),
        ("--forbid S3 --forbid S4", 13),
        ("--max-selected 1", 13),
        ("--max-selected 1 --must-cover d", 10),
        ("--at-most 1:S3,S4", 13),
        ("--at-least 1:S1,S2", 13),
        ("--exactly 2:S1,S4", 10),
        ("--needs 2", 7),
        ("--needs 2 --budget none", 13),
    ] {
        assert_eq!(folder.solve(&format!("paper.json {flags}"))["value"], value, "{flags}");
    }
}

#[test]
fn infeasibility_names_the_rule() {
    let folder = Folder::new();
    let cases: [(&str, &[&str]); 6] = [
        ("paper.json --require S2,S3", &["budget of 11", "\"S2\", \"S3\"", "15"]),
        ("paper.json --require S1 --forbid S1", &["\"S1\"", "required and forbidden"]),
        ("paper.json --must-cover d --forbid S4", &["\"d\" must be covered"]),
        ("paper.json --at-least 3:S1,S4", &["minimum of 3", "\"S1\", \"S4\""]),
        ("paper.json --target 17", &["target of 17"]),
        ("hifi.txt --require 1,2", &["conflict between \"1\" and \"2\""]),
    ];
    for (arguments, phrases) in cases {
        let answer = folder.run(&format!("solve {arguments} --json")).refused(phrases).json();
        assert_eq!((&answer["status"], &answer["selected"]), (&json!("infeasible"), &json!([])));
        has(&folder.run(&format!("solve {arguments}")).refused(&[]).stdout, phrases);
    }
}

#[test]
fn the_curve_and_the_selection_at_a_step() {
    let folder = Folder::new();
    let steps = [(0, 0), (2, 2), (4, 10), (6, 13), (10, 16)].map(|(cost, value)| json!({"cost": cost, "value": value}));
    assert_eq!(folder.run("curve paper.json --json").ok().json()["points"], json!(steps));
    let points = &folder.run("curve paper.json --json --at 9.5").ok().json()["points"];
    assert_eq!((&points[3]["selected"], &points[4]["selected"]), (&json!(["S3"]), &Value::Null));
    has(&folder.run("curve paper.json --at 10").ok().stdout, &["every budget", "At cost 10, worth 16: S3, S4"]);
    has(&folder.run("curve knapsack.txt --selections --csv").ok().stdout, &["0.3,3.75,2,1 | 2\n"]);
}

#[test]
fn a_curve_over_a_range_of_budgets() {
    let folder = Folder::new();
    let curve = folder.run("curve paper.json --least-budget 5 --budget 9 --json --plot part.svg").ok().json();
    assert_eq!(curve["points"], json!([{"cost": 4, "value": 10}, {"cost": 6, "value": 13}]));
    assert_eq!((&curve["least_budget"], &curve["complete"]), (&json!(5), &json!(true)));
    has(&folder.read("part.svg"), &["every budget from 5, in 2 steps"]);
    has(&folder.run("curve paper.json --least-budget 5 --at 3").ok().stderr, &["--at 3: no point"]);
    folder.run("curve paper.json --least-budget 12").refused(&["--least-budget 12 is above the budget of 11"]);
}

#[test]
fn a_curve_of_a_few_points_bounds_what_lies_between() {
    let folder = Folder::new();
    let run = folder.run("curve paper.json --max-points 2 --at 7 --json --csv few.csv").ok();
    let (curve, last) = (run.json(), json!({"cost": 10, "value": 16, "bound": 16, "bound_before_next": 16}));
    assert_eq!((&curve["status"], &curve["complete"], &curve["points"][1]), (&json!("optimal"), &json!(false), &last));
    // The steps in between reach 13.
    assert_eq!((&curve["points"][0]["cost"], &curve["points"][0]["bound"]), (&json!(0), &json!(0)));
    assert!((13..=16).contains(&curve["points"][0]["bound_before_next"].as_u64().unwrap()), "{curve}");
    has(&run.stderr, &["--at 7: the point below it is not proved"]);
    has(&folder.read("few.csv"), &["count,selected,bound,bound_before_next\n", "\n10,16,2,,16,16\n"]);
    assert_eq!(folder.run("curve paper.json --max-points 0").code, 2);
}

#[test]
fn targets_and_the_cheapest_best() {
    let folder = Folder::new();
    for (flags, cost) in
        [("--target 10", 4), ("--target 10.5", 6), ("--target 62.5%", 4), ("--target 63%", 6), ("--target 100%", 10)]
    {
        assert_eq!(folder.solve(&format!("paper.json {flags}"))["cost"], cost, "{flags}");
    }
    assert_eq!(folder.solve("paper.json --budget 9 --cheapest")["cost"], 6);
}

#[test]
fn epsilon_keeps_its_promise() {
    let answer = Folder::new().run("solve paper.json --epsilon 25% --json").ok().json();
    let [value, bound] = ["value", "bound"].map(|key| answer[key].as_u64().unwrap());
    assert!(bound >= 16 && 4 * value >= 3 * bound, "{answer}");
}

#[test]
fn a_stale_warm_start_is_harmless() {
    let folder = Folder::new();
    assert_eq!(folder.solve("paper.json --warm-start result.json --forbid S3")["value"], 13);
    let run = folder.run("solve items.csv --budget 8 --warm-start result.json --json").ok();
    has(&run.stderr, &["without \"S3\", \"S4\""]);
    assert_eq!(run.json()["value"], 16);
}

#[test]
fn verify_accepts_what_solve_writes() {
    let folder = Folder::new();
    for (problem, goal) in
        [("rules.json", ""), ("paper.json", "--target 10"), ("teva.impact --max-selected 1", "--cheapest")]
    {
        let answer = folder.run(&format!("solve {problem} {goal} --json --csv chosen.csv")).ok();
        folder.write("answer.json", &answer.stdout);
        for file in ["answer.json", "chosen.csv"] {
            assert_eq!(
                folder.run(&format!("verify {problem} {file} --json")).ok().json()["value"],
                answer.json()["value"]
            );
        }
    }
    folder.run("verify paper.json result.json").ok();
}

#[test]
fn verify_refuses_each_false_claim() {
    let folder = Folder::new();
    for (from, to, phrase) in [
        ("\"value\": 16", "\"value\": 17", "the value is 16"),
        ("\"cost\": 10", "\"cost\": 9", "the cost is 10"),
        ("\"bound\": 16", "\"bound\": 15", "below"),
        ("\"bound\": 16", "\"bound\": 18", "optimal"),
        ("[\"S3\", \"S4\"]", "[\"S3\", \"S4\", \"S1\"]", "budget of 11"),
        ("[\"S3\", \"S4\"]", "[\"S3\", \"S4\", \"S4\"]", "twice"),
        ("[\"S3\", \"S4\"]", "[\"S3\", \"S5\"]", "\"S5\""),
        ("\"c\": \"S3\"", "\"c\": \"S4\"", "does not cover"),
        ("\"c\": \"S3\"", "\"c\": \"S2\"", "not selected"),
        ("\"feasible\": true", "\"feasible\": false", "no selection"),
    ] {
        folder.write("forged.json", folder.read("result.json").replace(from, to));
        assert_eq!(folder.run("verify paper.json forged.json --json").refused(&[phrase]).json()["valid"], false);
    }
    folder.run("verify paper.json result.json --forbid S4").refused(&["\"S4\" is forbidden"]);
}

#[test]
fn a_list_of_names_is_scored() {
    let score = Folder::new().pipe("S1\nS3\n", "verify paper.json - --forbid S4 --json").ok().json();
    assert_eq!((&score["value"], &score["contributions"]), (&json!(13), &json!({"S1": 0, "S3": 11})));
    assert_eq!((&score["uncovered"], &score["uncoverable"]), (&json!(["d"]), &json!(["d"])));
}
