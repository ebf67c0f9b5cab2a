//! What is wrong or ambiguous is refused, with the file, the line and the cause.

use crate::Folder;

#[test]
fn files_of_costs() {
    let folder = Folder::new();
    let rest = "eaves,2\ngarage,3\npost,4\n";
    let cases: [(&str, &[&str]); 9] = [
        ("", &["costs.csv", "no cost", "\"porch\" of pairs.csv, line 2"]),
        ("Porch,1\n", &["costs.csv, line 2", "\"Porch\"", "did you mean \"porch\""]),
        ("porch,1\n\nporch,2\n", &["costs.csv, line 4", "\"porch\"", "two values", "line 2"]),
        ("porch,NaN\n", &["costs.csv, line 2", "\"porch\"", "NaN"]),
        ("porch,-1\n", &["costs.csv, line 2", "negative"]),
        ("porch,\n", &["costs.csv, line 2", "missing"]),
        ("porch,1,200\n", &["costs.csv, line 2", "3 fields"]),
        ("\"porch,1\n", &["costs.csv, line 2", "never closed"]),
        ("porch,1e999999999\n", &["costs.csv, line 2", "out of range"]),
    ];
    for (rows, phrases) in cases {
        folder
            .write("costs.csv", format!("sensor,cost\n{rows}{rest}"))
            .run("solve pairs.csv --costs costs.csv")
            .refused(phrases);
    }
}

#[test]
fn a_name_that_differs_between_files() {
    let folder = Folder::new();
    let solve = |main: &str| folder.write("main.csv", main).run("solve main.csv --weights weights.csv");
    folder.write("weights.csv", "target,weight\nnorth door,1\nsouth door,2\n");
    for main in [
        "sensor,target\na,north door\nb,south door\nb,North door\n",
        "sensor,covers\na,north door\nb,south door\nc,North door\n",
    ] {
        solve(main).refused(&["no weight", "\"North door\" of main.csv, line 4 (did you mean \"north door\"?)"]);
    }
    // A name that has its own row is no candidate for the one that is lacking.
    let run = solve("sensor,target\na,gate\nb,south door\n").refused(&["no target \"north door\"", "\"gate\""]);
    assert!(!run.stderr.contains("did you mean"), "{}", run.stderr);
}

#[test]
fn problem_json() {
    let folder = Folder::new();
    let cases: [(&str, &[&str]); 15] = [
        ("{\n\"bugdet\": 3}", &["line 2", "\"bugdet\"", "did you mean \"budget\""]),
        (r#"{"sets": [{"name": "a", "cots": 3}]}"#, &["\"cots\"", "set \"a\""]),
        (r#"{"sets": [{"name": "a", "cost": 1, "cost": 2}]}"#, &["\"cost\" twice"]),
        (r#"{"sets": [{"name": "a", "cost": -1}]}"#, &["set \"a\"", "negative"]),
        (r#"{"sets": [{"name": "a", "cost": null}]}"#, &["set \"a\"", "null"]),
        (r#"{"sets": [{"name": "a", "cost": NaN}]}"#, &["NaN"]),
        (r#"{"sets": [{"name": "a"}], "items": [{"name": "a"}]}"#, &["\"a\" is repeated"]),
        (
            r#"{"sets": [{"name": "a", "covers": ["dor"]}], "elements": [{"name": "door"}]}"#,
            &["\"a\"", "\"dor\"", "\"door\""],
        ),
        (r#"{"items": [{"name": "a"}], "conflicts": [["a", "a"]]}"#, &["\"a\" twice"]),
        (r#"{"groups": [{"sets": ["ghost"]}]}"#, &["group 1", "\"ghost\""]),
        (r#"{"items": [{"name": "a", "weight": 2e18}, {"name": "b", "weight": 2e18}]}"#, &["overflow", "\"b\""]),
        (r#"{"max_selected": 1.5}"#, &["max_selected", "whole number"]),
        (r#"{"version": 2, "lasers": []}"#, &["version 2"]),
        ("{\"budget\": 1,\n}", &["line 2", "comma"]),
        ("[1, 2]", &["should be an object"]),
    ];
    for (text, phrases) in cases {
        folder.pipe(text, "solve -").refused(phrases);
    }
    folder
        .write("deep.json", format!("{{\"sets\": {}", "[".repeat(100_000)))
        .run("solve deep.json")
        .refused(&["invalid JSON"]);
}

#[test]
fn other_forms() {
    let folder = Folder::new();
    let cases: [(&str, &str, &[&str]); 17] = [
        ("sensor,target\na,t\nb,NaN\n", "", &["line 3", "missing value", "NaN"]),
        ("Sensor,Coverage\na,['S0' 'S1' ... 'S99']\n", "", &["line 2", "truncated", "..."]),
        ("sensor,room,hall\na,1,0\nb,NaN,1\nc,0,1\nd,1,1\n", "", &["line 3", "\"room\"", "NaN"]),
        ("sensor,p,q\na,1,0\nb,,1\n", "", &["line 3", "empty"]),
        ("sensor,p,q\na,1,0\na,0,1\n", "", &["line 3", "two rows"]),
        ("nord,tor\nsued,hof\n", "", &["line 1", "--header"]),
        ("sensor,target,distance\na,b,1\n", "", &["--radius"]),
        ("sensor,target,distance,demand\na,t,1,5\nb,t,2,6\n", "--radius 3", &["line 3", "\"t\"", "weight"]),
        ("name,x,y\na,3,4\n", "", &["--radius"]),
        ("name,lat,lon\na,95,0\n", "--radius 1", &["line 2", "latitude"]),
        ("Scenario,Sensor,Impact\nS1,A,1\n", "", &["--scenarios"]),
        ("Scenario,Sensor,Impact\nS9,A,1\n", "--scenarios scenarios.csv", &["scenarios.csv", "\"S9\""]),
        ("1\n1 0\n1 4 0 0\n", "", &["line 3", "-1"]),
        ("3 10\n1 2\n3 4\n", "", &["line 3", "item 3 of 3"]),
        ("sensor,cost\na,2\n", "", &["--costs"]),
        ("{}", "--radius 3", &["--radius does not apply"]),
        ("\n", "", &["empty"]),
    ];
    for (text, flags, phrases) in cases {
        folder.pipe(text, &format!("solve - {flags}")).refused(phrases);
    }
    folder.write("book.xlsx", b"PK\x03\x04rest").run("solve book.xlsx").refused(&["book.xlsx", "CSV"]);
    folder.run("solve absent.json").refused(&["absent.json"]);
    folder.run("solve paper.json --forbid S9").refused(&["--forbid", "\"S9\""]);
}

#[test]
fn a_header_is_not_trusted() {
    let folder = Folder::new();
    for count in ["60000000", "9000000000"] {
        for text in [
            "N 5\n1 1\n",
            "N N\n1 2 3\n",
            "N N 5\n1 1\n",
            "m=N n=N knapsack size=5\n1\n",
            "p tw N 0\n",
            "p tw 2 N\n1 2\n",
        ] {
            folder.pipe(&text.replace('N', count), "solve -").refused(&["standard input, line", count]);
        }
        folder.write("huge.td", format!("s td {count} 1 6\nb 1 1\n")).run("verify path.gr huge.td").refused(&[count]);
    }
}

#[test]
fn wrong_usage_has_its_own_status() {
    let folder = Folder::new();
    let flags = [
        "--budget -1",
        "--budget x",
        "--epsilon 1",
        "--target 101%",
        "--memory 3Q",
        "--time-limit nan",
        "--json --csv",
        "--plot a.png",
    ];
    for arguments in flags
        .map(|flags| format!("solve paper.json {flags}"))
        .into_iter()
        .chain(["solve".into(), "export paper.json".into()])
    {
        assert_eq!(folder.run(&arguments).code, 2, "{arguments}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_lack_of_memory_is_an_error_and_no_abort() {
    let folder = Folder::new();
    folder.write("long.csv", format!("sensor,target\n{}", format!("a,{}\n", "p".repeat(1000)).repeat(40_000)));
    let solve = |file: &str| {
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", r#"ulimit -v 80000 && exec "$0" solve "$1""#, env!("CARGO_BIN_EXE_maxcover"), file]);
        crate::Run::from(shell.current_dir(folder.0.path()).output().unwrap())
    };
    solve("long.csv").refused(&["out of memory"]);
    // The solver asks for ample memory first, and makes do with less.
    solve("paper.json").ok();
}
