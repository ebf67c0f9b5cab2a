//! Time, work, memory and Ctrl-C.

use serde_json::{Value, json};

use crate::{Folder, Run, has};

/// A dense random problem that no solver proves.
pub fn hard() -> Folder {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut text = String::from("sensor,target,cost,weight\n");
    for (set, element) in (0..400).flat_map(|set| (0..400).map(move |element| (set, element))) {
        if rng.u8(..20) == 0 {
            text += &format!("s{set},e{element},{},{}\n", 100 + set * 37 % 100, 100 + element * 53 % 100);
        }
    }
    let folder = Folder::new();
    folder.write("hard.csv", text);
    folder
}

const SOLVE: &str = "solve hard.csv --budget 2000";

#[track_caller]
fn stopped_by(folder: &Folder, run: Run, limit: &str) -> Value {
    let answer = run.json();
    assert_eq!((answer["status"].as_str(), answer["limit"].as_str()), (Some("stopped"), Some(limit)));
    folder.write("answer.json", run.ok().stdout).run("verify hard.csv answer.json --budget 2000").ok();
    answer
}

#[test]
fn a_limit_gives_the_best_answer_so_far_and_is_named() {
    let folder = hard();
    stopped_by(&folder, folder.run(&format!("{SOLVE} --json --time-limit 0.05")), "time");
    let by_work = || stopped_by(&folder, folder.run(&format!("{SOLVE} --json --work-limit 2e6 --memory 4M")), "work");
    let (first, second) = (by_work(), by_work());
    assert!(first["value"].as_u64() > Some(0));
    assert_eq!(first["selected"], second["selected"]);
    has(&folder.run(&format!("{SOLVE} --work-limit 2e6")).ok().stdout, &["Stopped by the work limit: within"]);
}

#[test]
fn the_first_selection_past_a_cutoff_ends_the_search() {
    let folder = hard();
    let answer = stopped_by(&folder, folder.run(&format!("{SOLVE} --json --cutoff 20000 --stop-at-first")), "first");
    assert!(answer["value"].as_u64() > Some(20000) && answer["bound"].as_u64() > answer["value"].as_u64());
}

#[test]
fn scoring_costed_offers_is_exact_or_says_that_it_is_not() {
    let mut rng = fastrand::Rng::with_seed(2);
    let costs: Vec<u64> = (0..60).map(|_| rng.u64(1000..2000)).collect();
    let offer = |(element, cost)| json!({"element": element, "weight": cost + 100, "cost": cost});
    let elements: Vec<Value> = (0..costs.len()).map(|name| json!({"name": name})).collect();
    let covers: Vec<Value> = costs.iter().enumerate().map(offer).collect();
    let mut best = vec![0; 40_001];
    for &cost in &costs {
        (cost as usize..best.len()).rev().for_each(|at| best[at] = best[at].max(best[at - cost as usize] + cost + 100));
    }
    let problem = json!({"budget": 40_000, "elements": elements, "sets": [{"name": "a", "cost": 0, "covers": covers}]});
    let folder = Folder::new();
    folder.write("offers.json", problem.to_string()).write("one.txt", "a");
    let exact = folder.run("verify offers.json one.txt --json --time-limit 1e6").ok().json();
    assert_eq!((&exact["value"], &exact["value_bound"]), (&json!(best[40_000]), &Value::Null));
    let hurried = folder.run("verify offers.json one.txt --json --time-limit 0").ok();
    has(&hurried.stderr, &["cut short"]);
    assert!(hurried.json()["value_bound"].as_u64() >= Some(best[40_000]));
}

/// Linux shows when a process has begun to catch a signal.
#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_prints_the_answer_so_far() {
    let folder = hard();
    let child = folder.command(&format!("{SOLVE} --json --time-limit 60")).spawn().unwrap();
    let catches_interrupt = || {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        assert!(!status.contains("zombie"), "the command ended by itself");
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() & 2 != 0
    };
    while !catches_interrupt() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    let kill = std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status();
    assert!(kill.unwrap().success());
    let output = child.wait_with_output().unwrap();
    let run = Run {
        code: output.status.code().unwrap(),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::new(),
    };
    stopped_by(&folder, run, "interrupt");
}

#[test]
fn too_little_memory_says_how_much_is_enough() {
    let folder = Folder::new();
    for method in ["auto", "reduction"] {
        let run = folder
            .run(&format!("solve paper.json --method {method} --memory 100"))
            .refused(&["--memory 100 is too small"]);
        let needed: u64 = run.stderr.split_whitespace().rev().nth(1).unwrap().parse().unwrap();
        let answer = folder.solve(&format!("paper.json --method {method} --memory {needed}"));
        assert!(answer["workspace_bytes"].as_u64() <= Some(needed));
    }
}

#[test]
fn a_stopped_curve_says_which_points_are_proved() {
    let (folder, command) = (hard(), "curve hard.csv --budget 2000 --work-limit 20000000");
    let curve = folder.run(&format!("{command} --json")).ok().json();
    assert_eq!((&curve["status"], &curve["limit"]), (&json!("stopped"), &json!("work")));
    let points = curve["points"].as_array().unwrap();
    let figures = |point: &Value| ["value", "bound", "bound_before_next"].map(|key| point[key].as_u64().unwrap());
    assert!(points.len() > 1 && points.iter().all(|point| figures(point).is_sorted()), "{curve}");
    let proved = points.iter().filter(|point| point["bound"] == point["value"]).count();
    has(&folder.run(command).ok().stdout, &[&format!("points so far, {proved} proved the best"), "Before next"]);
}

#[test]
fn the_compact_solve_works_in_less_memory_and_names_what_it_leaves_out() {
    let folder = hard();
    folder.run(&format!("{SOLVE} --memory 24K")).refused(&["too small"]);
    stopped_by(&folder, folder.run(&format!("{SOLVE} --compact --memory 24K --work-limit 1000000 --json")), "work");
    let value = |flags: &str| folder.solve(&format!("hard.csv --budget 250 {flags}"))["value"].clone();
    assert_eq!(value("--compact --memory 24K"), value(""));
    assert_eq!(value("--compact --memory 24K --step 2000"), value(""));
    let cost = |flags: &str| folder.solve(&format!("hard.csv --budget 250 --cheapest {flags}"))["cost"].clone();
    assert_eq!(cost("--compact --memory 24K"), cost(""));
    stopped_by(&folder, folder.run(&format!("{SOLVE} --heuristic --memory 12K --json")), "heuristic");

    folder.write("items.json", r#"{"budget": 9, "items": [{"name": "a", "cost": 4, "weight": 7}]}"#);
    folder.run("solve items.json --compact").refused(&["--compact and --heuristic do not take items"]);
}

#[test]
fn threads_end_in_the_proof_or_at_a_limit() {
    let folder = hard();
    for (question, figures) in [
        ("--budget 250", ["status", "value"]),
        ("--budget 250 --cheapest", ["value", "cost"]),
        ("--target 7000", ["status", "cost"]),
        ("--budget 250 --cutoff 50000", ["status", "selected"]),
    ] {
        let outcome = |threads: u8| {
            let result = folder.run(&format!("solve hard.csv {question} --threads {threads} --json")).json();
            figures.map(|figure| result[figure].clone())
        };
        assert_eq!([outcome(2), outcome(5)], [outcome(1), outcome(1)], "{question}");
    }
    stopped_by(&folder, folder.run(&format!("{SOLVE} --threads 3 --work-limit 2e6 --json")), "work");
    stopped_by(&folder, folder.run(&format!("{SOLVE} --threads 3 --time-limit 0.1 --json")), "time");
    stopped_by(&folder, folder.run(&format!("{SOLVE} --threads 3 --cutoff 20000 --stop-at-first --json")), "first");
    folder.run(&format!("{SOLVE} --threads 2 --compact")).refused(&["run on one thread"]);
    folder.run(&format!("{SOLVE} --threads 2 --step 2000")).refused(&["cannot run in steps"]);
}

#[test]
fn steps_end_in_the_proof_or_at_a_limit() {
    let folder = hard();
    let outcome = |flags: &str| {
        let result = folder.solve(&format!("hard.csv --budget 250 {flags}"));
        [result["status"].clone(), result["value"].clone()]
    };
    assert_eq!(outcome("--step 2000 --poll-interval 100"), outcome(""));
    stopped_by(&folder, folder.run(&format!("{SOLVE} --step 2000 --work-limit 1000000 --json")), "work");
    stopped_by(&folder, folder.run(&format!("{SOLVE} --step 2000 --time-limit 0.1 --json")), "time");
    folder.run(&format!("{SOLVE} --step 2000 --method reduction")).refused(&["cannot run in steps"]);
}
