//! A sheet reads as its CSV does, and a small workbook cannot stand for a huge table.

use crate::evidence::{convert, coverage};
use crate::workbook::{marked_workbook, sheet, workbook};
use crate::{Folder, Run, has};

const NO_STRINGS: &str = "<sst></sst>";

#[test]
fn sheets_read_as_their_tables_do() {
    let folder = Folder::new();
    let clean = folder.run("convert pairs.csv --costs costs.csv").ok().stdout;
    let pairs = sheet(&folder.read("pairs.csv").replace("007", "'007"));
    // A sum of binary floats, which a spreadsheet shows as 1100.1.
    let costs = sheet(&folder.read("costs.csv").replace("1100.1", "1100.1000000000001"));
    let cover = sheet("Site survey");
    folder.write("one.xlsx", workbook(&[("Cover", cover.as_bytes()), ("Pairs", pairs.as_bytes())], NO_STRINGS));
    folder.write("two.xlsx", workbook(&[("Pairs", pairs.as_bytes()), ("Costs", costs.as_bytes())], NO_STRINGS));
    let run = folder.run("convert one.xlsx --costs two.xlsx#costs --decimal comma").ok();
    assert_eq!(run.stdout, clean);
    has(&run.stderr, &["the sheet \"Pairs\"", "the sheet \"Costs\""]);
    folder.run("convert two.xlsx").refused(&["\"Pairs\", \"Costs\"", "#Pairs"]);
    folder.run("convert two.xlsx#Walls").refused(&["no sheet \"Walls\""]);
    folder.run("convert two.xlsx#Pairs -o two.xlsx").refused(&["another file of this run"]);
}

#[test]
fn a_workbook_is_not_trusted() {
    let folder = Folder::new();
    let cases = [
        (r#"<row><c r="A1"><v>1</v></c><c r="A4000000000"><v>1</v></c></row>"#, NO_STRINGS, "outside its sheet"),
        (r#"<row><c r="B2"><v>1</v></c><c r="A1"><v>1</v></c></row>"#, NO_STRINGS, "out of order"),
        (r#"<row><c r="A1"><f>B1*2</f></c></row>"#, NO_STRINGS, "no stored value"),
        (r#"<row><c r="A1"><f t="shared" ref="A1" si="4000000000">1</f></c></row>"#, NO_STRINGS, "claims more"),
        ("", r#"<sst uniqueCount="90000000000000"></sst>"#, "claims more"),
    ];
    for (rows, strings, phrase) in cases {
        folder
            .write("book.xlsx", workbook(&[("S", rows.as_bytes())], strings))
            .run("solve book.xlsx")
            .refused(&[phrase]);
    }
}

/// Converts a sheet whose lines are written with `|` between them. A cell `777` is a formula with `stored` after it.
fn convert_sheet(rows: &str, stored: &str, settings: &str, merged: &str, flags: &str) -> Run {
    let rows = sheet(&rows.replace('|', "\n")).replace("<v>777</v>", &format!("<f>3+4</f>{stored}"));
    let ranges: String = merged.split_whitespace().map(|range| format!(r#"<mergeCell ref="{range}"/>"#)).collect();
    let trailer = format!("<mergeCells>{ranges}</mergeCells>");
    let book = marked_workbook(&[("S", rows.as_bytes())], NO_STRINGS, settings, &trailer);
    Folder::new().write("book.xlsx", book).run(&format!("convert book.xlsx {flags}"))
}

#[test]
fn a_merged_cell_counts_wherever_it_is_shown() {
    for (rows, merged, flags, plain) in [
        (
            "name,x,y,forbidden|a,0,0,yes|b,1,0,|c,9,0,no",
            "D2:D3",
            "--radius 2",
            "name,x,y,forbidden|a,0,0,yes|b,1,0,yes|c,9,0,no",
        ),
        ("sensor,target,cost|a,p,3|,q,|b,q,4", "A2:A3 C2:C3", "", "sensor,target,cost|a,p,3|a,q,3|b,q,4"),
        ("sensor,p,q,r|a,x,,|b,,,|c,,,x", "B2:C3", "", "sensor,p,q,r|a,1,1,0|b,1,1,0|c,0,0,1"),
        ("Survey|Kamera,Tor,Hof|a,1,0|b,1,1", "A1:C1", "", "Kamera,Tor,Hof|a,1,0|b,1,1"),
        (
            "name,Position,,cost|,x,y,|a,0,0,3|b,1,0,4",
            "A1:A2 B1:C1 D1:D2",
            "--radius 2",
            "name,x,y,cost|a,0,0,3|b,1,0,4",
        ),
        ("sensor,Targets,|,p,q|a,1,0|b,1,1", "A1:A2 B1:C1", "", "sensor,p,q|a,1,0|b,1,1"),
        ("item,cost,,value|a,5,,9||b,4,,7", "B1:C1 A2:A3 B2:C3 D2:D3 B4:C4", "", "item,cost,value|a,5,9|b,4,7"),
        ("item,cost,value|a,5,9|b,4,7", "B2:B1048576", "", "item,cost,value|a,5,9|b,5,7"),
    ] {
        assert_eq!(convert_sheet(rows, "", "", merged, flags).ok().stdout, convert(plain, flags).ok().stdout, "{rows}");
    }
    convert_sheet("item,cost,value|a,5,9", "", "", "B2:A1", "").refused(&["damaged"]);
}

#[test]
fn a_formula_counts_only_if_it_was_calculated() {
    let [fresh, stale] = [r#"<calcPr calcId="1"/>"#, r#"<calcPr fullCalcOnLoad="1"/>"#];
    let manual = r#"<calcPr calcMode="manual" calcOnSave="0"/>"#;
    let priced = "item,cost,value|a,5,9|b,777,7";
    for (stored, settings) in
        [("", fresh), ("<v/>", stale), ("<v>0</v>", stale), ("<v>0</v>", manual), ("<v>0</v>", "")]
    {
        for rows in [priced, "sensor,p,q|a,1,0|b,777,1", "sensor,target,blocked|a,p,0|b,q,777"] {
            convert_sheet(rows, stored, settings, "", "").refused(&["row 3", "formula", "recalculate"]);
        }
        // Neither an unused column nor a row of totals matters.
        for rows in ["item,cost,value,ratio|a,5,9,777|b,4,7,777", "item,cost,value|a,5,9|b,4,7|Total,777,777"] {
            assert_eq!(convert_sheet(rows, stored, settings, "", "").ok().json()["items"][1]["cost"], 4, "{rows}");
        }
    }
    assert_eq!(convert_sheet(priced, "<v>0</v>", fresh, "", "").ok().json()["items"][1]["cost"], 0);
    let run = convert_sheet(priced, "<v>7</v>", stale, "", "").ok();
    assert_eq!(run.json()["items"][1]["cost"], 7);
    has(&run.stderr, &["stored results"]);
}

#[test]
fn text_that_looks_like_markup_is_no_damage() {
    let rows = r#"sensor,target,notes|a,p,dish si="x" r="north side"|b,q,see ref="manual" uniqueCount="many""#;
    assert_eq!(coverage(convert_sheet(rows, "", "", "", "")), "a:p b:q");
}
