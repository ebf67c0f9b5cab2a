//! Limits, amounts, charges and cutoffs.

use serde_json::json;

use crate::{Folder, has};

const TABLES: &str = "signals.csv --costs equipment.csv";

/// A set that must be chosen, and that takes more than the element gives.
const LOSS: &str = r#"{"elements": [{"name": "x", "weight": 2}],
    "sets": [{"name": "a", "weight": -7.5, "required": true}, {"name": "b", "cost": 2, "covers": ["x"]}]}"#;

#[test]
fn decimals_add_up_exactly_and_each_limit_shows_its_use() {
    let folder = Folder::new();
    let answer = folder.solve("linear.json");
    assert_eq!((&answer["selected"], &answer["value"]), (&json!(["north", "south", "hub"]), &json!(12.5)));
    assert_eq!((&answer["contributions"]["hub"], &answer["total_weight"]), (&json!(-1.5), &json!(17)));
    let limits = json!([
        {"name": "power", "used": 0.3, "max": 0.3, "binds": true},
        {"used": 0, "min": 0, "binds": true},
        {"name": "noise", "used": 1, "min": -5, "max": 8, "binds": false},
    ]);
    assert_eq!(answer["limits"], limits);
    has(
        &folder.run("solve linear.json").ok().stdout,
        &["power   0.3    -  0.3    yes", "noise     1   -5    8     no"],
    );
}

#[test]
fn the_other_commands_keep_the_rules() {
    let folder = Folder::new();
    let converted = folder.run("convert linear.json").ok().stdout;
    assert_eq!(folder.write("again.json", &converted).run("convert again.json").ok().stdout, converted);
    let answer = folder.solve("again.json");
    assert_eq!(answer["value"], 12.5);
    folder.write("answer.json", answer.to_string()).run("verify linear.json answer.json").ok();
    assert_eq!(folder.solve("linear.json --warm-start answer.json --forbid hub")["value"], 4);
    let run = folder.write("two.txt", "north\ntower\n").run("verify linear.json two.txt");
    run.refused(&["maximum of 0.3 in the limit \"power\": it uses 0.8"]);
    let steps = json!([{"cost": 0, "value": 0}, {"cost": 2, "value": 4}, {"cost": 6, "value": 12.5}]);
    assert_eq!(folder.run("curve linear.json --json").ok().json()["points"], steps);
    assert_eq!(folder.run("analyze linear.json --json").ok().json()["limits"], 3);
    let rows = [
        "- 1.5 s4",
        "cover1: + 0.3 e1 - 0.1 s1 - 0.2 s2 - 0.25 s3 <= 0",
        "limit2_min: - 1 s2 + 1 s4 >= 0",
        "limit3_min: + 1 s1 + 2 s3 >= -5",
        "limit3_max: + 1 s1 + 2 s3 <= 8",
        ">= 12.1\n",
    ];
    has(&folder.run("export --lp linear.json --cutoff 12").ok().stdout, &rows);
    let arrays = ["set_charges[] = {\n    0, 0, 0, 15,", "INT64_MIN, 0, -5,", "10, 1, 20, 25, 1,", "_WITH_LIMITS("];
    has(&folder.run("export --c linear.json").ok().stdout, &arrays);
}

#[test]
fn the_reduction_refuses_by_name() {
    let folder = Folder::new();
    folder.write("loss.json", LOSS).run("reduce loss.json").refused(&["cannot express negative weights"]);
    folder.run("solve loss.json --method reduction").refused(&["cannot express negative weights"]);
    folder.run("reduce paper.json --implies S1:S2").refused(&["cannot express limits"]);
    folder.run("reduce signals.csv").refused(&["the reduction cannot express"]);
}

#[test]
fn a_value_can_be_negative() {
    let folder = Folder::new();
    let answer = folder.write("loss.json", LOSS).solve("loss.json");
    assert_eq!((&answer["value"], &answer["bound"]), (&json!(-5.5), &json!(-5.5)));
    folder.write("answer.json", answer.to_string()).run("verify loss.json answer.json").ok();
    has(&folder.run("solve loss.json").ok().stdout, &["-5.5 of 2 (-275%)"]);
    let steps = json!([{"cost": 1, "value": -7.5}, {"cost": 3, "value": -5.5}]);
    assert_eq!(folder.run("curve loss.json --json --plot curve.svg").ok().json()["points"], steps);
    has(&folder.read("curve.svg"), &[">-8<"]);
    assert_eq!(folder.solve("loss.json --cutoff -5.51")["value"], -5.5);
    assert_eq!(folder.run("solve loss.json --cutoff -5.5 --json").refused(&[]).json()["bound"], -5.5);
}

#[test]
fn limits_and_implications_from_flags() {
    let folder = Folder::new();
    for (flags, value) in [
        ("", 17),
        ("--limit power=0.3", 14),
        ("--limit POWER=0.29", 4),
        ("--limit east=0", 4),
        ("--limit east=2: --budget 7", 13),
        ("--limit power=0.65:0.75", 3),
        ("--limit cost=5 --limit east=1", 14),
        ("--budget 6 --implies north:south", 14),
        ("--budget 6 --implies tower:south --implies south:tower", 4),
        ("--budget 4 --implies north:south,tower", 3),
        ("--budget 2 --implies north:north", 4),
    ] {
        assert_eq!(folder.solve(&format!("{TABLES} {flags}"))["value"], value, "{flags}");
    }
}

#[test]
fn a_limit_finds_its_column_in_any_table_of_sensors() {
    let folder = Folder::new();
    for (text, flags) in [
        ("sensor,target,rf\na,x,1\na,y,1\nb,z,0\n", ""),
        ("sensor,rf,x1st,y2nd,z3rd\na,1,1,1,0\nb,0,0,0,1\n", ""),
        ("sensor,rf,coverage\na,1,x; y\nb,0,z\n", ""),
        ("name,rf,x,y\na,1,0,0\nb,0,9,9\n", "--radius 1"),
        ("name,cost,weight,rf\na,3,2,1\nb,4,1,0\n", ""),
        ("sensor,target\na,x\na,y\nb,z\n", "--costs rf.csv"),
    ] {
        folder.write("table.csv", text).write("rf.csv", "sensor,rf\na,1\nb,0\n");
        let answer = folder.solve(&format!("table.csv --limit rf=0 {flags}"));
        assert_eq!((&answer["selected"], &answer["value"]), (&json!(["b"]), &json!(1)), "{text}");
    }
}

#[test]
fn what_is_not_understood_is_refused() {
    let folder = Folder::new();
    let problem = folder.read("linear.json");
    for (old, new, phrase) in [
        (r#""max": 0.3"#, r#""maximum": 0.3"#, "unknown key \"maximum\" in limit 1"),
        (r#""max": 0.3"#, r#""max": null"#, "the max of limit 1"),
        (r#""hub": 1"#, r#""hubs": 1"#, "unknown set \"hubs\""),
        (r#""hub": 1"#, r#""south": 1"#, "two amounts for \"south\""),
        (r#""amount": 0.1"#, r#""amount": -0.1"#, "is negative"),
        (r#""tower": 0.7"#, r#""tower": 1e18"#, "in the limit \"power\", the amount of \"tower\""),
    ] {
        folder.write("bad.json", problem.replace(old, new)).run("solve bad.json").refused(&[phrase]);
    }
    folder.run(&format!("solve {TABLES} --limit powr=1")).refused(&["\"powr\" (did you mean \"power\"?)"]);
    folder.run(&format!("solve {TABLES} --implies north:west")).refused(&["no sensor \"west\""]);
    folder.run("solve paper.json --needs 1.5").refused(&["whole number"]);
    folder
        .write("twice.csv", "sensor,target,amount\na,x,1\na,x,2\n")
        .run("solve twice.csv")
        .refused(&["line 3", "second"]);
    folder.write("gap.csv", "sensor,target,rf\na,x,1\nb,y,\n").run("solve gap.csv --limit rf=1").refused(&["missing"]);
    for flag in ["--limit power", "--limit power=:", "--limit power=2:1", "--implies north"] {
        assert_eq!(folder.run(&format!("solve {TABLES} {flag}")).code, 2, "{flag}");
    }
}

#[test]
fn a_cutoff_is_passed_or_proved_out_of_reach() {
    let folder = Folder::new();
    assert_eq!(folder.solve("paper.json --cutoff 15.9")["value"], 16);
    let answer = folder.run("solve paper.json --cutoff 16 --json").refused(&["more than the cutoff of 16"]).json();
    assert_eq!(
        (&answer["status"], &answer["bound"], &answer["cutoff"]),
        (&json!("infeasible"), &json!(16), &json!(16))
    );
    let answer = folder.run("solve paper.json --cutoff 13 --require S2 --json").refused(&[]).json();
    assert_eq!(answer["bound"], 13);
}

#[test]
fn amounts_with_too_many_digits_never_give_a_false_cover() {
    let folder = Folder::new();
    let problem = |second: &str| {
        let rows = format!("sensor,target,amount,cost\na,x,0.1000000000001,1\nb,x,{second},1\nc,x,0.25,5\n");
        folder.write("fine.csv", rows).write("both.txt", "a\nb\n");
    };
    problem("0.1999999999999");
    assert_eq!(folder.solve("fine.csv --needs 0.3 --target 1")["cost"], 2);
    assert_eq!(folder.run("verify fine.csv both.txt --needs 0.3 --json").ok().json()["value"], 1);
    problem("0.1999999999998");
    assert_eq!(folder.run("verify fine.csv both.txt --needs 0.3 --json").ok().json()["value"], 0);
    for (flags, cost, value) in [("--target 1", 6, 1), ("--must-cover x --cheapest", 6, 1), ("--budget 2", 0, 0)] {
        let answer = folder.run(&format!("solve fine.csv --needs 0.3 {flags} --json")).ok().json();
        assert_eq!(
            (&answer["cost"], &answer["value"], &answer["limit"]),
            (&json!(cost), &json!(value), &json!("precision"))
        );
    }
    let curve = folder.run("curve fine.csv --needs 0.3 --json").ok().json();
    assert_eq!((&curve["points"][1]["cost"], &curve["limit"]), (&json!(6), &json!("precision")));
}

#[test]
fn a_clash_names_only_the_rules_that_take_part() {
    let folder = Folder::new();
    let rules =
        "--implies north:south --implies south:tower --require north --limit power=0.9 --budget 90 --limit east=5";
    for command in ["solve", "curve"] {
        let run = folder.run(&format!("{command} {TABLES} {rules} --json"));
        let answer = run.refused(&["these 4 rules together", "\"north\" is required", "limit \"power\""]).json();
        let rules = answer["clash"]["rules"].as_array().unwrap();
        let names: Vec<_> = rules.iter().map(|rule| [&rule["kind"], &rule["name"]]).collect();
        let expected = json!([
            ["limit_max", "power"],
            ["limit_min", "north implies south"],
            ["limit_min", "south implies tower"],
            ["required", "north"],
        ]);
        assert_eq!((json!(names), &answer["clash"]["irreducible"]), (expected, &json!(true)));
    }
    let run = folder.run(&format!("solve {TABLES} --target 15 --budget 90 --limit power=0.7 --json"));
    run.refused(&["reaches the target of 15 within the maximum of 0.7 in the limit \"power\": at most"]);
}
