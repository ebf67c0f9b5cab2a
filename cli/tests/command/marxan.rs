//! Marxan's folders. In the sample, heath needs 50 and the otter 2.5; unit 2 is locked in, and unit 3 out.

use std::fs;

use serde_json::json;

use crate::{Folder, has};

const FILES: [&str; 3] = ["pu.dat", "spec.dat", "puvspr.dat"];

#[test]
fn the_cheapest_reserve_meets_every_target_and_keeps_the_locks() {
    let folder = Folder::new();
    for path in [".", "input.dat"] {
        let answer = folder.solve(&format!("{path} --target 100%"));
        assert_eq!((&answer["selected"], &answer["cost"]), (&json!(["1", "2", "5", "8"]), &json!(12.25)));
        folder.write("answer.json", answer.to_string()).run(&format!("verify {path} answer.json")).ok();
    }
    let run = folder.run("solve . --budget 9").ok();
    has(&run.stdout, &["1 of 2 targets", "Uncovered    heath"]);
    has(&run.stderr, &["6 planning units", "boundary penalty is not modelled", "1 locked in", "left out \"gorse\""]);
    assert_eq!(folder.solve(". --budget 9 --column weight=spf")["value"], 10);
    assert_eq!(folder.solve(". --target 100% --limit cost=12.3:")["cost"], 12.5);
    folder.run("solve . --csv pu.dat").refused(&["another file of this run"]);
}

#[test]
fn the_parameters_name_the_files_as_on_windows() {
    let folder = Folder::new();
    fs::create_dir_all(folder.0.path().join("Data/Run 2")).unwrap();
    for name in FILES {
        folder.write(&format!("Data/Run 2/new-{name}"), folder.read(name).replace(',', "\t").replace("\t4.5", "\t9"));
    }
    let parameters = folder.read("input.dat").replace("NAME ", "NAME NEW-").replace("DIR input", "DIR data\\run 2\\");
    folder.write("input.dat", &parameters).write("second.dat", &parameters);
    for path in [".", "second.dat --format marxan"] {
        assert_eq!(folder.solve(&format!("{path} --target 100%"))["cost"], 16.75);
    }
    folder.write("input.dat", parameters.replace("0.0E+0000", "50"));
    has(&folder.run("solve .").ok().stderr, &["cost threshold is not applied"]);
    folder
        .write("input.dat", parameters.replace("NEW-spec", "old"))
        .run("solve .")
        .refused(&["\"old.dat\" is missing"]);
    folder.write("input.dat", parameters + "BLOCKDEFNAME blocks.dat\n").run("solve .").refused(&["block definitions"]);
    folder.run("solve Data").refused(&["it is a folder", "pu.dat"]);
}

#[test]
fn what_would_change_the_answer_is_refused() {
    for (file, old, new, phrase) in [
        ("pu.dat", "2,2,2,", "2,2,4,", "line 3: the status should be"),
        ("pu.dat", "\n8,", "\n5,3.25,1,0,10\n8,", "\"5\" is listed twice"),
        ("pu.dat", "status", "pu_status", "may be meant as \"status\""),
        ("pu.dat", "4.5", "", "is missing"),
        ("spec.dat", "0.5", "50", "a share from 0 to 1"),
        ("spec.dat", "spf", "targetocc", "line 2: targetocc states"),
        ("spec.dat", "prop", "proportion", "may be meant as \"prop\""),
        ("spec.dat", "12,", "11,", "\"11\" is listed twice"),
        ("puvspr.dat", "11,9", "11,7", "pu.dat has no planning unit \"7\""),
        ("puvspr.dat", "11,9", "13,9", "spec.dat has no feature \"13\""),
        ("puvspr.dat", "11,9", "10,9", "a second amount"),
        ("puvspr.dat", "species", "kind", "--column target=HEADING"),
    ] {
        let folder = Folder::new();
        folder.write(file, folder.read(file).replace(old, new)).run("solve .").refused(&[phrase]);
    }
}

#[test]
fn parameters_are_known_by_their_keys_and_the_last_of_a_key_counts() {
    let folder = Folder::new();
    folder.write("dear.dat", folder.read("pu.dat").replace(",4.5", ",9"));
    folder.write("low.dat", format!("Second run, for review, in May\n{}PUNAME dear.dat\n", folder.read("input.dat")));
    assert_eq!(folder.solve("low.dat --target 100%")["cost"], 16.75);
    has(&folder.run("solve low.dat").stderr, &["PUNAME is repeated", "\"dear.dat\""]);
    fs::remove_file(folder.0.path().join("input.dat")).unwrap();
    has(&folder.run("solve .").ok().stderr, &["low.dat is not used"]);
    fs::remove_file(folder.0.path().join("pu.dat")).unwrap();
    folder.run("solve .").refused(&["low.dat instead"]);
    assert_eq!(folder.solve("low.dat --target 100%")["cost"], 16.75);
}

#[test]
fn an_id_is_a_number_however_it_is_written() {
    let folder = Folder::new();
    folder.write("pu.dat", "id,cost\n1,5\n1e+05,3\n").write("spec.dat", "id,target\n7,4\n");
    folder.write("puvspr.dat", "species,pu,amount\n7.0,1.0,2\n7,100000,4\n");
    assert_eq!(folder.solve(". --target 100%")["cost"], 3);
    folder.write("puvspr.dat", "species,pu,amount\n7,1.000,4\n").run("solve .").refused(&["no planning unit"]);
}
