//! Decimals are exact, and where they cannot be, the command says so and keeps to the true budget.

use serde_json::json;

use crate::{Folder, has};

fn knapsack(budget: &str, items: &[(&str, &str)]) -> String {
    let item = |(index, (cost, weight))| format!(r#"{{"name": "i{index}", "cost": {cost}, "weight": {weight}}}"#);
    format!(
        r#"{{"budget": {budget}, "items": [{}]}}"#,
        items.iter().copied().enumerate().map(item).collect::<Vec<_>>().join(",")
    )
}

#[test]
fn tenths_add_up() {
    let run = Folder::new()
        .pipe(&knapsack("0.3", &[("0.1", "0.1"), ("2e-1", "0.2"), ("0.3", "0.29")]), "solve - --json")
        .ok();
    has(&run.stdout, &["\"cost\":0.3,", "\"value\":0.3,", "\"bound\":0.3,"]);
    assert_eq!(run.stderr, "");
}

#[test]
fn large_integers_keep_every_digit() {
    let text = knapsack("9007199254740992", &[("9007199254740993", "5"), ("1", "1000000000000000001")]);
    let answer = Folder::new().pipe(&text, "solve - --json").ok().json();
    assert_eq!((&answer["selected"], &answer["value"]), (&json!(["i1"]), &json!(1_000_000_000_000_000_001u64)));
}

#[test]
fn a_selection_that_just_fits_survives_rounding() {
    let third = ("0.3333333333333333333333333", "1");
    let folder = Folder::new();
    let run =
        folder.write("p.json", knapsack("0.9999999999999999999999999", &[third; 4])).run("solve p.json --json").ok();
    has(
        &run.stdout,
        &["\"optimal\"", "\"value\":3,", "\"cost\":0.9999999999999999999999999,", "\"rounded\":{\"costs\":18}"],
    );
    has(&run.stderr, &["costs are rounded"]);
    folder.write("answer.json", run.stdout).run("verify p.json answer.json").ok();
}

#[test]
fn rounding_never_breaks_the_budget_or_claims_a_proof() {
    let text = knapsack("1", &[("0.5000000000000000000000001", "3"), ("0.5", "2")]);
    let answer = Folder::new().pipe(&text, "solve - --json").ok().json();
    assert_eq!((&answer["value"], &answer["bound"]), (&json!(3), &json!(5)));
    assert_eq!((&answer["status"], &answer["limit"]), (&json!("stopped"), &json!("precision")));
}

#[test]
fn a_curve_of_rounded_costs_claims_no_proof() {
    // Both items fit, but not once their costs are rounded up.
    let text = knapsack("0.3", &[("0.1000000000000000000000001", "1"), ("0.1999999999999999999999999", "1")]);
    let curve = Folder::new().pipe(&text, "curve - --json").ok().json();
    assert_eq!((&curve["status"], &curve["limit"]), (&json!("stopped"), &json!("precision")));
    assert_eq!(curve["complete"], false);
}

#[test]
fn a_least_cost_is_proved_only_to_the_last_digit() {
    let status = |costs: [&str; 2], goal: &str| {
        let text = knapsack("3", &costs.map(|cost| (cost, "1")));
        Folder::new().pipe(&text, &format!("solve - --json {goal}")).ok().json()["status"].clone()
    };
    for goal in ["--target 1", "--cheapest"] {
        assert_eq!(status(["2.0000000000000000000000001", "2.0000000000000000000000002"], goal), "stopped");
        assert_eq!(status(["2", "2.5000000000000000000000001"], goal), "optimal");
    }
}

#[test]
fn rounded_weights_are_announced() {
    let run = Folder::new().pipe(&knapsack("1", &[("1", "1000.30000000000000004"), ("1", "7")]), "solve - --json").ok();
    has(&run.stderr, &["weights are rounded to 15 decimal places"]);
    assert_eq!((&run.json()["value"], &run.json()["rounded"]), (&json!(1000.3), &json!({"weights": 15})));
}

#[test]
fn empty_and_free_problems_are_ordinary() {
    let folder = Folder::new();
    assert_eq!(folder.write("empty.json", "{}").solve("empty.json")["value"], 0);
    assert_eq!(folder.solve("paper.json --budget 0")["selected"], json!([]));
    assert_eq!(folder.solve("paper.json --budget 1e30")["value"], 16);
    for command in ["solve", "curve", "analyze", "reduce", "decompose", "export --lp", "export --c"] {
        assert_ne!(folder.run(&format!("{command} empty.json")).ok().stdout, "");
    }
}
