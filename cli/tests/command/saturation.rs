//! Returns and probabilities.

use serde_json::{Value, json};

use crate::{Folder, has};

const CHANCES: &str = "chances.csv --column probability=chance";

/// Three masts in a row, 10 apart. Each is also a target.
const MASTS: &str = "name,x,y,skill\nwest,0,0,0.9\nmiddle,10,0,0.5\neast,20,0,0.2\n";

#[track_caller]
fn assert_near(found: &Value, expected: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() <= 1e-5 * expected, "{found} is not {expected}");
}

#[test]
fn every_question_takes_both_kinds() {
    let folder = Folder::new();
    let answer = folder.solve("saturating.json");
    assert_eq!((&answer["selected"], &answer["assignment"]), (&json!(["a", "b"]), &json!({"door": "a", "hall": "b"})));
    assert_near(&answer["value"], 9.0 + 4.0);
    assert_near(&answer["contributions"]["b"], 1.0 + 4.0);
    assert_near(&answer["total_weight"], 10.0 + 7.0);
    assert_near(&folder.solve("saturating.json --budget none")["value"], 9.0 + 7.0);
    assert_near(&folder.solve("saturating.json --at-most 1:a,b")["value"], 5.0 + 4.0);
    assert_eq!(folder.solve("saturating.json --budget none --target 80%")["selected"], json!(["a", "c"]));
    let curve = folder.run("curve saturating.json --budget none --json").ok().json();
    let points = curve["points"].as_array().unwrap();
    assert_eq!(points.len(), 5);
    points.iter().zip([0.0, 9.0, 13.0, 14.0, 16.0]).for_each(|(point, value)| assert_near(&point["value"], value));
}

#[test]
fn the_other_commands_keep_both_kinds() {
    let folder = Folder::new();
    let converted = folder.run("convert saturating.json").ok().stdout;
    assert_eq!(folder.write("again.json", &converted).run("convert again.json").ok().stdout, converted);
    let mut answer = folder.solve("again.json");
    folder.write("answer.json", answer.to_string()).run("verify saturating.json answer.json").ok();
    answer["value"] = json!(12.99);
    folder.write("answer.json", answer.to_string()).run("verify saturating.json answer.json").refused(&["12.99"]);

    has(&folder.run("solve saturating.json --target-csv targets.csv").ok().stdout, &["In part", "hall, door"]);
    has(&folder.read("targets.csv"), &["door,10,9,covered", "hall,7,4,covered"]);
    let rows = [
        "rest_d1_2: + 1 d1_2 - 0.5 d1_1 <= 0.5",
        "open_d1_2: + 1 d1_2 - 1 d1_1 - 0.5 s2 <= 0",
        "fill2: + 1 r2_1 + 1 r2_2 - 1 s2 - 2 s3 <= 0",
        "+ 10 d1_2 + 4 r2_1 + 2 r2_2",
    ];
    has(&folder.run("export --lp saturating.json").ok().stdout, &rows);
    has(&folder.run("export --c saturating.json").ok().stdout, &["800000000", "return_units", "_WITH_SATURATION("]);
    for (command, cause) in
        [("reduce", "cannot express"), ("solve --compact", "returns"), ("solve --heuristic", "returns")]
    {
        folder.run(&format!("{command} saturating.json")).refused(&[cause]);
    }
}

#[test]
fn tables_take_a_column_of_probabilities_only_by_a_flag() {
    let folder = Folder::new();
    assert_near(&folder.solve(&format!("{CHANCES} --max-selected 2"))["value"], 0.8 + 1.0);
    assert_eq!(folder.solve("chances.csv --max-selected 1")["value"], 2);
    assert_near(&folder.solve("chances.csv --probability 0.5")["value"], 0.75 + 0.75);
    assert_eq!(folder.solve("chances.csv --returns 1,0.25 --max-selected 2")["value"], 2.25);
    assert_eq!(folder.solve("chances.csv --returns 2:1")["value"], 4);

    folder.run(&format!("solve {CHANCES} --probability 0.5")).refused(&["leave out --probability"]);
    folder.run(&format!("solve {CHANCES} --returns 1,0.5")).refused(&["has returns", "a probability"]);
    folder.run(&format!("solve {CHANCES} --needs 2")).refused(&["\"door\"", "needs"]);
    folder.run("solve chances.csv --returns 0.5,1").refused(&["rise from 0.5 to 1"]);
    let table = folder.read("chances.csv");
    for (row, cause) in [("c,door,1.2", "1.2"), ("c,door,-0.1", "-0.1"), ("a,door,0.1", "a second probability")] {
        folder
            .write("chances.csv", format!("{table}{row}\n"))
            .run(&format!("solve {CHANCES}"))
            .refused(&["line 6", cause]);
    }
}

#[test]
fn a_probability_fades_with_distance() {
    let folder = Folder::new();
    let masts = "masts.csv --radius 10 --falloff 0.5";
    let alike = folder.write("masts.csv", MASTS).solve(&format!("{masts} --probability 0.8 --max-selected 1"));
    assert_near(&alike["value"], 0.4 + 0.8 + 0.4);
    let own = folder.solve(&format!("{masts} --column probability=skill --max-selected 2 --plot map.svg"));
    assert_near(&own["value"], (1.0 - 0.1 * 0.75) + (1.0 - 0.55 * 0.5) + 0.25);
    has(&folder.read("map.svg"), &["opacity"]);
}

#[test]
fn a_mix_without_a_meaning_is_refused_by_name() {
    let folder = Folder::new();
    let steps = r#""returns": [{"units": 2, "weight": 3}]"#;
    for (element, offer, cause) in [
        (r#""needs": 2"#, r#""probability": 0.5"#, "cannot have needs"),
        (r#""weight": 2"#, r#""probability": 0.5, "cost": 1"#, "cannot have a cost"),
        (r#""weight": 2"#, r#""probability": 0.5, "weight": 1"#, "cannot have a weight of its own"),
        (r#""weight": 2"#, r#""probability": 0.5, "amount": 2"#, "cannot have an amount"),
        (r#""weight": 2"#, r#""probability": 1.5"#, "1.5"),
        (&format!(r#"{steps}, "weight": 2"#), r#""amount": 2"#, "in place of its \"weight\""),
        (&format!(r#"{steps}, "needs": 2"#), r#""amount": 2"#, "in place of its \"needs\""),
        (steps, r#""probability": 0.5"#, "cannot have a probability"),
        (steps, r#""cost": 1"#, "cannot have a cost"),
        (r#""returns": [{"units": 2}]"#, r#""amount": 2"#, "weight"),
    ] {
        let elements = format!(r#"[{{"name": "x", {element}}}]"#);
        let problem = format!(
            r#"{{"elements": {elements}, "sets": [{{"name": "a", "covers": [{{"element": "x", {offer}}}]}}]}}"#
        );
        folder.pipe(&problem, "solve -").refused(&[cause]);
    }
}
