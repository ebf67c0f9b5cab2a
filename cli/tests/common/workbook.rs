//! The least that makes an `.xlsx` workbook.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// Rows of cells, written with commas. A cell is a number if it reads as one; `'` in front keeps it text.
pub fn sheet(text: &str) -> String {
    let cell = |(column, cell): (char, &str), row| match cell.parse::<f64>() {
        Ok(_) => format!(r#"<c r="{column}{row}"><v>{cell}</v></c>"#),
        Err(_) => {
            format!(r#"<c r="{column}{row}" t="inlineStr"><is><t>{}</t></is></c>"#, cell.trim_start_matches('\''))
        }
    };
    let row = |(row, line): (u32, &str)| {
        format!(
            r#"<row r="{row}">{}</row>"#,
            ('A'..).zip(line.split(',')).map(|each| cell(each, row)).collect::<String>()
        )
    };
    (1..).zip(text.lines()).map(row).collect()
}

/// Each sheet is a name and the XML of its rows. `strings` is the part that holds the shared strings.
pub fn workbook(sheets: &[(&str, &[u8])], strings: &str) -> Vec<u8> {
    marked_workbook(sheets, strings, "", "")
}

/// `settings` is XML that follows the list of sheets, and `trailer` follows each sheet's rows.
pub fn marked_workbook(sheets: &[(&str, &[u8])], strings: &str, settings: &str, trailer: &str) -> Vec<u8> {
    let kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let each = |entry: &dyn Fn(&str) -> String| sheets.iter().map(|(name, _)| entry(name)).collect::<String>();
    let listed = each(&|name| format!(r#"<sheet name="{name}" r:id="{name}"/>"#));
    let linked =
        each(&|name| format!(r#"<Relationship Id="{name}" Type="{kind}/worksheet" Target="worksheets/{name}.xml"/>"#));
    let root = format!(r#"<Relationship Id="book" Type="{kind}/officeDocument" Target="xl/workbook.xml"/>"#);
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, content: &[u8]| {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    };
    add("_rels/.rels", format!("<Relationships>{root}</Relationships>").as_bytes());
    add(
        "xl/workbook.xml",
        format!(r#"<workbook xmlns:r="{kind}"><sheets>{listed}</sheets>{settings}</workbook>"#).as_bytes(),
    );
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{linked}</Relationships>").as_bytes());
    add("xl/sharedStrings.xml", strings.as_bytes());
    for (name, rows) in sheets {
        add(
            &format!("xl/worksheets/{name}.xml"),
            &[b"<worksheet><sheetData>", *rows, b"</sheetData>", trailer.as_bytes(), b"</worksheet>"].concat(),
        );
    }
    archive.finish().unwrap().into_inner()
}
