//! Reports, pictures and exported files.

use std::process::Command;

use serde_json::json;

use crate::{Folder, example, has};

const NAMES: [&str; 5] = ["=1+1", "<b>&\"x\"</b>", "a\nEnd\u{1b}[2J", "*/ ??/ \\", "é,'@"];

/// A problem whose best selection has all the awkward names.
fn awkward(placed: bool) -> Folder {
    let map = |x: usize| placed.then(|| json!({"x": x, "y": x % 2}));
    let elements: Vec<_> = NAMES.iter().enumerate().map(|(x, name)| json!({"name": name, "map": map(x)})).collect();
    let sets: Vec<_> =
        NAMES.iter().enumerate().map(|(x, name)| json!({"name": name, "covers": [name], "map": map(x)})).collect();
    let folder = Folder::new();
    folder.write("p.json", json!({"elements": elements, "sets": sets}).to_string());
    folder
}

/// The text in a picture, which must be well-formed.
pub fn texts(svg: &str) -> Vec<String> {
    assert!(!svg.contains("NaN") && !svg.contains("inf"));
    let picture = roxmltree::Document::parse(svg).unwrap();
    assert!(!picture.descendants().any(|node| node.has_tag_name("b")));
    picture
        .descendants()
        .filter(|node| node.has_tag_name("text"))
        .filter_map(|node| node.text().map(String::from))
        .collect()
}

#[test]
fn the_report_says_what_a_planner_asks() {
    let run = Folder::new().run("solve pairs.csv --costs costs.csv --weights weights.csv --budget 2500.3").ok();
    let figures = ["9.75 of 10.5 (92.9%), 4 of 5 targets", "2500.3 of a budget of 2500.3, 2 sensors"];
    has(&run.stdout, &["Optimal", figures[0], figures[1], "garage  1400.2  3.25", "Uncovered    lawn"]);
}

#[test]
fn the_report_fits_a_screen() {
    let folder = Folder::new();
    let long = |kind: &str, index: u32| format!("{}{index}", kind.repeat(index as usize % 60 + 1));
    folder.write(
        "many.csv",
        (0..200)
            .fold(String::from("sensor,target\n"), |text, at| text + &format!("{},{}\n", long("s", at), long("t", at))),
    );
    for command in ["solve", "curve"] {
        let report = folder.run(&format!("{command} many.csv --max-selected 50")).ok().stdout;
        assert!(report.lines().count() <= 24 && report.lines().all(|line| line.len() <= 80), "{report}");
        assert!(folder.run(&format!("{command} many.csv --max-selected 50 --all")).ok().stdout.lines().count() > 50);
    }
}

#[test]
fn names_stay_text_in_reports_tables_and_pictures() {
    for placed in [false, true] {
        let folder = awkward(placed);
        let report = folder.run("solve p.json --csv chosen.csv --plot picture.svg").ok().stdout;
        assert!(!report.contains('\u{1b}'));
        has(&folder.read("chosen.csv"), &["\n'=1+1,1,1,1", "\n\"é,'@\","]);
        assert_eq!(folder.run("verify p.json chosen.csv --json").ok().json()["selected"], json!(NAMES));
        let texts = texts(&folder.read("picture.svg"));
        assert!(texts.contains(&NAMES[1].into()));
        assert_eq!(texts.contains(&"uncovered target".into()), placed);
    }
}

#[test]
fn names_stay_comments_in_the_lp() {
    let program = awkward(false).run("export --lp p.json").ok().stdout;
    assert!(
        program.is_ascii()
            && program.lines().filter(|line| !line.starts_with('\\')).all(|line| !line.contains(['"', '*', '?']))
    );
    assert_eq!(program.lines().filter(|line| line.starts_with("End")).count(), 1);
}

#[test]
fn the_lp_has_every_rule() {
    let program = Folder::new().run("export --lp rules.json").ok().stdout;
    let rows = [
        "cover1: + 2 e1 - s1 - s2 <= 0",
        "must2: + e2 = 1",
        "open_o4_2: + o4_2 - s4 <= 0",
        "one3: + o2_2 + o3_1 + o4_2 + o4_3 - e3 = 0",
        "require_s1: + s1 = 1",
        "forbid_s5: + s5 = 0",
        "conflict1: + s2 + s3 <= 1",
        "least1: + s6 + s7 >= 1",
        "most1: + s6 + s7 <= 1",
        "+ s7 <= 4",
        "+ 1.5 o4_2 + 9 o4_3 <= 12.5",
    ];
    has(&program, &rows);
}

#[test]
fn the_lp_suits_other_solvers() {
    let export = |problem: serde_json::Value| Folder::new().pipe(&problem.to_string(), "export --lp -").ok();
    let idle = export(json!({"elements": [{"name": "x"}], "sets": [{"name": "a", "covers": ["x"]}, {"name": "b"}]}));
    has(&idle.stdout, &["value: + 1 e1 + 0 s2\n"]);
    let items = |costs: [f64; 2]| costs.map(|cost| json!({"name": cost.to_string(), "cost": cost, "weight": 1}));
    let tiny = export(json!({"budget": 3e-11, "items": items([1e-11, 2.5e-11])}));
    has(&tiny.stdout, &["budget: + 10 s1 + 25 s2 <= 30\n"]);
    assert_eq!(tiny.stderr, "");
    has(&export(json!({"budget": 5, "items": items([1e-20, 4.0])})).stderr, &["budget row", "out of solvers' range"]);
}

#[test]
fn padded_names_survive_their_own_table() {
    let folder = Folder::new();
    let sets = [json!({"name": "cam ", "weight": 2}), json!({"name": "cam"}), json!({"name": " pole", "weight": 1})];
    folder
        .write("p.json", json!({"items": sets, "max_selected": 2}).to_string())
        .run("solve p.json --csv chosen.csv")
        .ok();
    assert_eq!(folder.run("verify p.json chosen.csv --json").ok().json()["selected"], json!(["cam ", " pole"]));
    assert_eq!(folder.pipe("pole\n", "verify p.json - --json").ok().json()["value"], 1);
}

#[test]
fn exported_c_holds_equal_arrays_once() {
    let folder = Folder::new();
    folder
        .write("unit.json", r#"{"budget": 1, "elements": [{"name": "x"}], "sets": [{"name": "a", "covers": ["x"]}]}"#);
    let text = folder.run("export --c unit.json").ok().stdout;
    assert!(text.contains("#define problem_element_weights problem_set_costs\n"), "{text}");
    assert_eq!(text.matches("static const uint64_t").count(), 1);
}

#[cfg(unix)]
#[test]
fn exported_c_compiles_and_keeps_the_names() {
    let folder = awkward(false);
    folder.run("export --c p.json --name odd -o odd.h").ok();
    folder.run("export --c rules.json -o rules.h").ok();
    folder.write(
        "main.c",
        "#include <stdio.h>\n#include \"odd.h\"\n#include \"rules.h\"\n\
         static char workspace[PROBLEM_MIN_WORKSPACE];\n\
         int main(void) {\n\
           for (unsigned set = 0; set < odd.set_count; set++) printf(\"%s|\", odd_set_names[set]);\n\
           printf(\"%d %d\", (int)problem.budget, PROBLEM_COST_DECIMALS);\n\
           return workspace[0];\n\
         }\n",
    );
    let mut compile = Command::new("cc");
    compile.current_dir(folder.0.path()).args([
        "-std=c99",
        "-Wall",
        "-Wextra",
        "-pedantic",
        "-Werror",
        "main.c",
        "-o",
        "main",
        "-I",
    ]);
    assert!(compile.arg(example("../../include")).status().unwrap().success());
    let printed = Command::new(folder.0.path().join("main")).output().unwrap().stdout;
    assert_eq!(String::from_utf8(printed).unwrap(), NAMES.join("|") + "|125 1");
}

#[test]
fn pictures_of_the_example_and_of_edge_cases() {
    let folder = Folder::new();
    folder
        .write("depot.json", std::fs::read(example("depot.json")).unwrap())
        .write("point.csv", "name,x,y\nonly,5,5\n");
    let picture = |arguments: &str| texts(&folder.run(&format!("{arguments} --plot -")).ok().stdout).join("\n");
    has(&picture("solve depot.json"), &["Optimal", "wall", "chosen sensor"]);
    has(&picture("solve stations.csv --targets places.csv"), &["quay", "00 m"]);
    has(&picture("solve point.csv --radius 0"), &["only"]);
    has(&picture("solve paper.json --budget 0"), &["Nothing is chosen"]);
    has(&picture("curve paper.json"), &["Budget", "A cost of 10 buys 16 of 16"]);
    has(&picture("curve paper.json --budget 0"), &["Budget"]);
    has(&picture("curve teva.impact"), &["mean impact"]);
}

#[test]
fn a_failed_run_leaves_files_alone() {
    let folder = Folder::new();
    let pairs = folder.write("kept", "precious").read("pairs.csv");
    for arguments in [
        "solve absent.json --csv kept",
        "solve paper.json --require S2,S3 --plot kept",
        "solve paper.json --csv kept --plot nowhere/picture.svg",
        "solve paper.json --csv kept --plot kept",
        "convert costs.csv -o kept",
        "solve pairs.csv --csv ./pairs.csv",
    ] {
        folder.run(arguments).refused(&[]);
        assert_eq!((&*folder.read("kept"), &folder.read("pairs.csv")), ("precious", &pairs), "{arguments}");
    }
}

#[test]
fn a_closed_pipe_is_quiet() {
    let folder = Folder::new();
    for arguments in ["solve paper.json", "convert paper.json"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(arguments).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
    }
}

#[test]
fn every_help_page_has_an_example() {
    let folder = Folder::new();
    for command in ["", "solve", "curve", "verify", "analyze", "convert", "export", "reduce", "decompose"] {
        has(&folder.run(&format!("{command} --help")).ok().stdout, &["Example", &format!("  maxcover {command}")]);
    }
}

#[test]
fn no_separator_makes_a_formula_of_a_name() {
    let names = ["a;=2+2", "b\t@x", "c\n-1", "d; +1", "e;\"=1", "f;'=1", "g;h"];
    let folder = Folder::new();
    let sets = names.map(|name| json!({"name": name, "covers": [name]}));
    folder.write("p.json", json!({"sets": sets, "elements": names.map(|name| json!({"name": name}))}).to_string());
    folder.run("solve p.json --csv chosen.csv --target-csv served.csv").ok();
    folder.run("curve p.json --selections --csv steps.csv").ok();
    for file in ["chosen.csv", "served.csv", "steps.csv"] {
        for cell in folder.read(file).split([';', ',', '\t', '\n']) {
            assert!(!cell.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']), "{file}: {cell}");
        }
    }
    assert_eq!(folder.run("verify p.json chosen.csv --json").ok().json()["selected"], json!(names));
}
