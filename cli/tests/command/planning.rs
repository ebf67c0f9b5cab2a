//! Adding to a network, and the tables and maps that a planner takes away.

use serde_json::{Value, json};

use crate::outputs::texts;
use crate::{Folder, has};

const TOWN: &str = "town.csv --targets homes.csv --radius 5";

fn town() -> Folder {
    let folder = Folder::new();
    folder.write("town.csv", "name,x,y,cost\n007,0,0,9\nmid,6,0,2\neast,20,0,3\n");
    folder.write("homes.csv", "name,x,y,weight\na,-3,4,1\nb,4,0,2\nc,9,4,8\nd,20,3,4\nisland,6,40,1\n");
    folder
}

#[test]
fn existing_sensors_are_free_and_only_new_ones_are_counted() {
    let folder = town();
    folder.write("open.txt", "007\n").write("open.csv", "id,since\n007,1998\n");
    folder.write("marked.csv", "name,x,y,cost,existing\n007,0,0,,yes\nmid,6,0,2,no\neast,20,0,3,\n");
    folder.run(&format!("convert {TOWN} --existing 007 -o saved.json")).ok();
    let flags = ["007", "@open.txt", "@open.csv"].map(|names| format!("{TOWN} --existing {names}"));
    for problem in flags.into_iter().chain([TOWN.replace("town", "marked"), "saved.json".into()]) {
        let answer = folder.solve(&format!("{problem} --add 1"));
        let figures = ["value", "cost", "existing", "added", "newly_covered"].map(|key| &answer[key]);
        assert_eq!(json!(figures), json!([11, 2, ["007"], ["mid"], ["c"]]), "{problem}");
        assert_eq!(answer["before"]["value"], 3);
    }
    let report = folder.run("solve saved.json --add 1 --csv chosen.csv").ok().stdout;
    has(&report, &["Before       3 of 16", "1 new sensor of at most 1, and 1 existing", "007     existing"]);
    has(&folder.read("chosen.csv"), &["heading,status\n", "007,0,1,1,0,0,0,existing\n", ",new\n"]);
    assert_eq!(folder.pipe("east\n", "verify saved.json - --json").ok().json()["value"], 7);
    folder.run("solve saved.json --max-selected 0 --json").refused(&["--add"]);
    folder.run(&format!("solve {TOWN} --existing 007 --orientations 2")).refused(&["007@0"]);
}

#[test]
fn any_list_of_names_may_be_a_file() {
    let folder = town();
    folder.write("two.txt", "mid\r\n\"east\"\r\n").write("d.txt", "d\n").write("typo.txt", "mid\neats\n");
    for (flags, value) in [("--forbid @two.txt", 3), ("--at-most 1:@two.txt", 11), ("--must-cover @d.txt --add 1", 4)] {
        assert_eq!(folder.solve(&format!("{TOWN} {flags}"))["value"], value, "{flags}");
    }
    folder.run(&format!("solve {TOWN} --require @typo.txt")).refused(&["typo.txt", "did you mean \"east\""]);
    folder.run(&format!("solve {TOWN} --forbid @two.txt --csv two.txt")).refused(&["another file of this run"]);
}

#[test]
fn each_target_has_a_row_with_its_nearest_sensor() {
    let folder = town();
    let table = |arguments: &str| folder.run(&format!("solve {arguments} --target-csv -")).ok().stdout;
    assert_eq!(
        table(&format!("{TOWN} --existing 007 --add 1")),
        "target,weight,value,status,sensor,distance,covered_by,covered_before,x,y\n\
         a,1,1,covered,007,5,1,yes,-3,4\n\
         b,2,2,covered,mid,2,2,yes,4,0\n\
         c,8,8,covered,mid,5,1,no,9,4\n\
         d,4,0,uncovered,mid,14.3178211,0,no,20,3\n\
         island,1,0,uncoverable,mid,40,0,no,6,40\n"
    );
    let routes = "routes.csv --radius 5 --require 11,12";
    has(&table(routes), &["21,1,1,covered,11,0.75,2\n", "22,1,1,covered,12,1.5,2\n"]);
    assert_eq!(folder.solve(routes)["assignment"], json!({"21": "11", "22": "12", "23": "12"}));
    has(&table("routes.csv --radius 1 --forbid 12"), &["22,1,0,uncoverable,11,4.2,0\n"]);
    has(
        &table("impact.csv --scenarios scenarios.csv --forbid C"),
        &["sensor,impact", "covered,B,3,2\n", "uncoverable,,30,0\n"],
    );
    // A hundredth of a degree of latitude.
    has(&table("stations.csv --targets places.csv --forbid hill"), &["market,2,2,covered,quay,1111.9508,"]);
}

#[test]
fn a_target_out_of_reach_names_the_cause_and_the_cure() {
    let run = town().run(&format!("solve {TOWN} --target 100% --json"));
    let answer = run.refused(&["\"island\"", "15 of 16", "--target 15"]).json();
    assert_eq!((&answer["uncoverable"], &answer["bound"]), (&json!(["island"]), &json!(15)));
    assert_eq!(answer["cost_bound"], 0);
}

#[test]
fn a_target_may_be_a_mean_impact() {
    let folder = Folder::new();
    let chama = "impact.csv --scenarios scenarios.csv";
    for (mean, cost) in [("18.5", 0), ("10", 1), ("4.3", 2), ("4.29", 3)] {
        assert_eq!(folder.solve(&format!("{chama} --mean-impact {mean}"))["cost"], cost, "{mean}");
    }
    folder.run(&format!("solve {chama} --mean-impact 0.1 --json")).refused(&["mean impact of 0.1", "\"S4\""]);
    folder.run("solve pairs.csv --mean-impact 3").refused(&["impacts", "--target"]);
    has(&folder.run(&format!("export --lp {chama} --mean-impact 4.3")).ok().stdout, &[">= 14.2"]);
    has(&folder.run(&format!("solve {chama} --needs 2")).ok().stderr, &["the first detection counts"]);
}

#[test]
fn geojson_keeps_names_as_text() {
    let folder = town();
    let run = folder.run(&format!("solve {TOWN} --existing 007 --add 1 --geojson - --crs EPSG:25832")).ok();
    let layer = run.json();
    assert_eq!(layer["crs"]["properties"]["name"], "EPSG:25832");
    let features = layer["features"].as_array().unwrap();
    let keys = |feature: &Value, keys: [&str; 3]| json!(keys.map(|key| &feature["properties"][key]));
    assert_eq!(features.len(), 7);
    assert_eq!(keys(&features[0], ["kind", "name", "status"]), json!(["sensor", "007", "existing"]));
    assert_eq!(keys(&features[2], ["kind", "sensor", "distance"]), json!(["target", "007", 5.0]));
    assert_eq!(features[2]["geometry"], json!({"type": "Point", "coordinates": [-3.0, 4.0]}));
    has(&folder.run(&format!("solve {TOWN} --geojson -")).ok().stderr, &["--crs"]);
    folder.run("solve pairs.csv --geojson out.geojson").refused(&["position", "--sites"]);
}

#[test]
fn maps_tell_old_from_new_and_uncoverable_from_uncovered() {
    let folder = town();
    let legend =
        ["new sensor", "existing sensor", "covered before", "uncovered target", "uncoverable target", "weight"];
    for command in [format!("solve {TOWN} --add 1"), format!("verify {TOWN} new.txt")] {
        let picture = folder.write("new.txt", "mid\n").run(&format!("{command} --existing 007 --plot -")).ok().stdout;
        has(&texts(&picture).join("\n"), &legend);
    }
}

#[test]
fn a_crowd_is_enlarged() {
    let folder = Folder::new();
    let crowd: String = (0..400).map(|at| format!("{},{}\n", at % 20, at / 20)).collect();
    for (outlier, is_enlarged) in [("900,900\n", true), ("", false)] {
        folder.write("crowd.csv", format!("x,y\n{crowd}{outlier}"));
        let picture = folder.run("solve crowd.csv --radius 1 --max-selected 1 --plot -").ok().stdout;
        assert_eq!(texts(&picture).iter().any(|text| text.contains("enlarged")), is_enlarged);
    }
}
