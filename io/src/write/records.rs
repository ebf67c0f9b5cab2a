//! The chosen sets and the elements as rows of typed fields, from which both CSV and GeoJSON are written.

use serde::Serialize;

use crate::answer::{Fate, Selection, services};
use crate::model::Model;
use crate::number::Decimal;

#[derive(Serialize)]
#[serde(untagged)]
pub enum Field<'m> {
    Text(&'m str),
    Number(Decimal),
    Real(f64),
    Flag(bool),
    Blank,
}

pub struct Records<'m> {
    pub header: Vec<&'static str>,
    /// In the order of the selection, or of the elements.
    pub rows: Box<dyn Iterator<Item = Vec<Field<'m>>> + 'm>,
}

/// The headings of a position.
pub fn axes(model: &Model) -> [&'static str; 2] {
    if model.map.geographic { ["longitude", "latitude"] } else { ["x", "y"] }
}

impl<'m> Records<'m> {
    /// `columns` has each heading, and whether this problem has that column.
    fn new<const N: usize>(
        columns: [(&'static str, bool); N],
        rows: impl Iterator<Item = [Field<'m>; N]> + 'm,
    ) -> Self {
        let kept = move |row: [Field<'m>; N]| {
            row.into_iter().zip(columns).filter(|(_, column)| column.1).map(|(field, _)| field).collect()
        };
        Self {
            header: columns.iter().filter(|column| column.1).map(|column| column.0).collect(),
            rows: Box::new(rows.map(kept)),
        }
    }

    pub fn of_sets(model: &'m Model, selection: &'m Selection) -> Self {
        let placed = !model.sets.is_empty() && model.sets.values().all(|set| set.place.is_some());
        let [x, y] = axes(model);
        let columns = [
            (model.set_noun(), true),
            ("cost", true),
            ("adds", true),
            ("targets", true),
            (x, placed),
            (y, placed),
            ("heading", placed),
            ("status", selection.before.is_some()),
        ];
        let rows = selection.chosen.iter().map(|chosen| {
            let set = &model.sets[chosen.set];
            let place = set.place.as_deref().map(|place| [place.position[0], place.position[1], place.heading]);
            let [x, y, heading] = place.unwrap_or_default().map(Field::Real);
            let [cost, adds, serves] =
                [chosen.cost.clone(), chosen.adds.clone(), (chosen.serves as u64).into()].map(Field::Number);
            [Field::Text(model.set_name(chosen.set)), cost, adds, serves, x, y, heading, Field::Text(set.status())]
        });
        Self::new(columns, rows)
    }

    pub fn of_elements(model: &'m Model, selection: &'m Selection) -> Self {
        let services = services(model, selection);
        let placed = model.elements.values().all(|element| element.position.is_some());
        let [x, y] = axes(model);
        let columns = [
            (model.element_noun(), true),
            ("weight", true),
            ("value", true),
            ("status", true),
            ("sensor", true),
            (
                if model.impact.is_some() { "impact" } else { "distance" },
                services.iter().any(|service| service.distance.is_some()),
            ),
            ("covered_by", true),
            ("covered_before", selection.before.is_some()),
            (x, placed),
            (y, placed),
        ];
        let rows = model.elements.iter().zip(services).enumerate().map(|(id, ((name, element), service))| {
            let fate = selection.fate(id);
            let status = match fate {
                Fate::CoveredBefore | Fate::Covered => "covered",
                Fate::Uncovered => "uncovered",
                Fate::Uncoverable => "uncoverable",
            };
            let [x, y] = element.position.unwrap_or_default().map(Field::Real);
            [
                Field::Text(name),
                Field::Number(element.weight.clone()),
                Field::Number(selection.earned(model, id)),
                Field::Text(status),
                service.set.map_or(Field::Blank, |set| Field::Text(model.set_name(set))),
                service.distance.map_or(Field::Blank, Field::Real),
                Field::Number(u64::from(service.depth).into()),
                Field::Flag(fate == Fate::CoveredBefore),
                x,
                y,
            ]
        });
        Self::new(columns, rows)
    }
}
