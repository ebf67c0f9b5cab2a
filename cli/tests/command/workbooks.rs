//! A sheet reads as its CSV does, and a small workbook cannot stand for a huge table.

use crate::workbook::{sheet, workbook};
use crate::{Folder, has};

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
