//! A file as people save it reads as the clean one does.

use encoding_rs::{Encoding, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

use crate::{Folder, has};

const CONVERT: &str = "convert pairs.csv --costs costs.csv --weights weights.csv";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn each_line(text: &str, change: impl Fn(usize, &str) -> String) -> Vec<u8> {
    text.lines().enumerate().map(|(index, line)| change(index, line) + "\n").collect::<String>().into()
}

/// Ways to save any text.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    vec![
        format!("\u{feff}{text}").into(),
        utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        format!("```\n{text}```\n").into(),
        text.replace('\n', "\n\n  \n").into(),
    ]
}

/// Ways to lay out a table with no quotes in it.
fn layouts(text: &str) -> Vec<Vec<u8>> {
    let reverse = |line: &str| line.rsplit(',').collect::<Vec<_>>().join(",");
    vec![
        text.replace(',', ";").replace('.', ",").into(),
        text.replace(',', "\t").into(),
        text.replace(',', " , ").into(),
        format!("sep=|\n{}", text.replace(',', "|")).into(),
        format!("Survey of May, revised\n,\n# by the site office\n{text},\n,\n").into(),
        each_line(text, |_, line| format!("\"{}\"", line.replace(',', "\", \""))),
        each_line(text, |index, line| if index == 0 { line.to_uppercase().replace(',', " ,") } else { line.into() }),
        each_line(text, |index, line| format!("{line},{},", if index == 0 { "Remarks" } else { "checked" })),
        each_line(text, |index, line| if index == 0 { format!(",{line}") } else { format!("{},{line}", index - 1) }),
        each_line(text, |_, line| if line.matches(',').count() == 1 { reverse(line) } else { line.into() }),
    ]
}

#[test]
fn tables_in_any_encoding_and_layout() {
    let folder = Folder::new();
    let clean = folder.run(CONVERT).ok().stdout;
    for name in ["pairs.csv", "matrix.csv", "costs.csv", "weights.csv"] {
        let text = folder.read(name);
        let convert = if name == "matrix.csv" { CONVERT.replace("pairs", "matrix") } else { CONVERT.into() };
        for saved in encodings(&text).into_iter().chain(layouts(&text)) {
            let run = folder.write(name, &saved).run(&convert);
            assert_eq!(run.stdout, clean, "{}\n{}", String::from_utf8_lossy(&saved), run.stderr);
        }
        folder.write(name, text);
    }
}

#[test]
fn other_forms_in_any_encoding() {
    let folder = Folder::new();
    for name in ["rules.json", "teva.impact", "ampl.dat", "path.gr"] {
        let clean = folder.run(&format!("convert {name}")).ok().stdout;
        for saved in encodings(&folder.read(name)) {
            assert_eq!(folder.write("saved", saved).run("convert saved").ok().stdout, clean, "{name}");
        }
    }
}

#[test]
fn numbers_in_any_notation() {
    let folder = Folder::new();
    let clean = folder.run(CONVERT).ok().stdout;
    for costs in [
        "sensor,cost\nporch,\"1,100.1\"\neaves,\"1,900.75\"\ngarage,\"1,400.20\"\npost,350\n",
        "sensor;cost\nporch;1.100,1\neaves;1.900,75\ngarage;1.400,2\npost;350\n",
        "sensor;Cost (€)\nporch;1\u{a0}100,10 €\neaves;1 900,75 €\ngarage;1400,2\npost;350\n",
        "sensor,cost_usd\nporch,$1100.1\neaves,1.90075E+03\ngarage,1400.2\npost,350.0\nTotal,4751.05\n",
        "porch,1100.1\neaves,1900.75\ngarage,1400.2\npost,350\npost,350.00\n",
    ] {
        assert_eq!(folder.write("costs.csv", costs).run(CONVERT).ok().stdout, clean, "{costs}");
    }
}

#[test]
fn a_number_with_two_readings_needs_a_flag() {
    let folder = Folder::new();
    folder.write("costs.csv", "sensor;cost\nporch;1.100\neaves;900\ngarage;400\npost;350\n");
    folder.run(CONVERT).refused(&["costs.csv, line 2", "1.100", "--decimal"]);
    let convert = |mark| folder.run(&format!("convert pairs.csv --costs costs.csv --decimal {mark}")).ok().json();
    assert_eq!(convert("comma")["sets"][0]["cost"], 1100);
    assert_eq!(convert("point")["sets"][0]["cost"], 1.1);
}

#[test]
fn code_pages_are_guessed_with_a_note_or_named() {
    let cases: [(&Encoding, &str, &str); 3] =
        [(WINDOWS_1252, "mât café", ""), (WINDOWS_1251, "Северная мачта", ""), (SHIFT_JIS, "北門", "--encoding cp932")];
    for (encoding, name, flags) in cases {
        let folder = Folder::new();
        folder.write("pairs.csv", folder.read("pairs.csv").replace("porch", name));
        folder.write("costs.csv", encoding.encode(&folder.read("costs.csv").replace("porch", name)).0);
        let run = folder.run(&format!("{CONVERT} {flags}")).ok();
        assert_eq!(run.json()["sets"][0]["name"], name);
        assert_eq!(run.stderr.contains("not UTF-8"), flags.is_empty());
    }
}

#[test]
fn accents_match_however_they_are_stored() {
    let folder = Folder::new();
    folder.write("mixed.csv", b"sensor,target\ncaf\xc3\xa9,a1\ncafe\xcc\x81,a2\ncaf\xe9,a3\n");
    let sets = &folder.run("convert mixed.csv").ok().json()["sets"];
    assert_eq!(*sets, serde_json::json!([{"name": "café", "cost": 1, "covers": ["a1", "a2", "a3"]}]));
}

#[test]
fn nothing_is_dropped_silently() {
    let folder = Folder::new();
    folder.write("pairs.csv", "Site survey\nsensor,target,colour\nporch,door,red\nporch,Door,red\n");
    let run = folder.run("convert pairs.csv --costs costs.csv").ok();
    has(
        &run.stderr,
        &["above line 2", "ignored the column \"colour\"", "\"door\" and \"Door\"", "\"eaves\", \"garage\", \"post\""],
    );
    assert_eq!(run.json()["sets"].as_array().unwrap().len(), 4);
}
