//! The manual shows the schedule as it is.

#[test]
fn the_design_page_has_every_row_of_the_schedule() {
    let source = include_str!("../../src/solver/schedule/table.rs");
    let (_, rest) = source.split_once("\nschedule! {\n").unwrap();
    let (rows, _) = rest.split_once("\n}\n").unwrap();
    assert!(include_str!("../../docs/design.md").contains(rows), "copy the table to docs/design.md:\n{rows}");
}
