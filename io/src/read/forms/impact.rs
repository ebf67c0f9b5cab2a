//! Impact tables, from Chama and TEVA-SPOT. A scenario is an element, and an offer is worth the impact that it avoids.

use std::collections::HashMap;

use anyhow::Result;

use crate::model::{Impact, Model, Offer, Set, intern};
use crate::number::Decimal;
use crate::read::Source;
use crate::read::facts::{Fact, Facts, Subject, check_names, mention};
use crate::read::table::{Role, Table};
use crate::words::{counted, quoted};

struct Detection {
    line: usize,
    sensor: usize,
    scenario: usize,
    impact: Decimal,
}

#[derive(Clone, Default)]
struct Scenario {
    undetected: Decimal,
    probability: Option<Decimal>,
}

/// `Scenario,Sensor,Impact`. The undetected impacts and the probabilities are in `scenarios`, or else in more columns.
pub fn chama(table: &Table, scenarios: Option<&Table>) -> Result<Model> {
    let roles = [Role::Scenario, Role::Target, Role::Name];
    let (sensor, impact) = (table.need(Set::NAMES)?, table.need(&[Role::Impact])?);
    let scenario = table.need(&roles)?;
    let mut facts = Facts::take::<Set>(table)?;
    let (mut model, mut detections) = (Model::default(), Vec::new());
    for &row in table.rows() {
        detections.push(Detection {
            line: row.line(),
            sensor: facts.add(&mut model.sets, row, table.name(row, sensor, "sensor")?)?,
            scenario: mention(&mut model.elements, row, table.name(row, scenario, "scenario")?),
            impact: table.number(row, impact, "the impact")?,
        });
    }

    let (list, names) = match scenarios {
        Some(list) => (list, list.need(&roles)?),
        None if table.has(Role::Undetected) => (table, scenario),
        None => {
            return Err(table
                .source
                .error("an impact table needs each scenario's \"Undetected Impact\": give --scenarios FILE"));
        }
    };
    let mut undetected = Fact::new(list, Role::Undetected, list.need(&[Role::Undetected, Role::Impact])?);
    let mut probability =
        list.take(&[Role::Probability, Role::Weight])?.map(|column| Fact::new(list, Role::Probability, column));
    let known = model.elements.len();
    let mut details = vec![Scenario::default(); known];
    for &row in list.rows() {
        let name = list.name(row, names, "scenario")?;
        let id = intern(&mut model.elements, name);
        details.resize_with(model.elements.len(), Scenario::default);
        let probability = probability.as_mut().map(|fact| fact.read(row, id, name)).transpose()?.flatten();
        if let Some(undetected) = undetected.read(row, id, name)? {
            details[id] = Scenario { undetected, probability };
        }
    }
    check_names(&undetected, &mut model.elements, known, &table.source.name, false)?;
    scenarios.inspect(|list| list.finish());
    assemble(table.source, model, detections, &details)
}

/// Two header lines, then `scenario node minutes impact`. Node -1 stands for no detection.
pub fn teva(source: &Source) -> Result<Model> {
    let (mut model, mut detections) = (Model::default(), Vec::new());
    let mut undetected: Vec<(usize, Option<Decimal>)> = Vec::new();
    let lines = (1..).zip(source.text.lines()).filter(|(_, text)| !text.trim().is_empty());
    for (index, (line, text)) in lines.enumerate() {
        let fields: Vec<&str> = text.split_whitespace().take(5).collect();
        let [name, node, minutes, impact] = fields[..] else {
            if index < 2 {
                continue;
            }
            return Err(source.error_on(line, "a row should have four fields: scenario, node, minutes and impact"));
        };
        let number = |text: &str, what| {
            text.parse::<Decimal>().map_err(|bad| source.error_on(line, format!("the {what}, {}, {bad}", quoted(text))))
        };
        number(minutes, "time")?;
        let (scenario, impact) = (intern(&mut model.elements, name), number(impact, "impact")?);
        undetected.resize(model.elements.len(), (line, None));
        if node != "-1" {
            detections.push(Detection { line, sensor: intern(&mut model.sets, node), scenario, impact });
        } else if undetected[scenario].1.replace(impact.clone()).is_some_and(|before| before != impact) {
            return Err(source.error_on(line, format!("scenario {} has two undetected impacts", quoted(name))));
        }
    }
    let scenario =
        |(name, (line, undetected)): (&String, (usize, Option<Decimal>))| match undetected {
            Some(undetected) => Ok(Scenario { undetected, probability: None }),
            None => Err(source
                .error_on(line, format!("scenario {} has no row for node -1, its undetected impact", quoted(name)))),
        };
    let details = model.elements.keys().zip(undetected).map(scenario).collect::<Result<Vec<_>>>()?;
    assemble(source, model, detections, &details)
}

fn assemble(source: &Source, mut model: Model, detections: Vec<Detection>, scenarios: &[Scenario]) -> Result<Model> {
    let one = Decimal::from(1);
    let chance = |id: usize| scenarios[id].probability.as_ref().unwrap_or(&one);
    for (id, element) in model.elements.values_mut().enumerate() {
        element.weight = chance(id) * &scenarios[id].undetected;
    }
    let (mut seen, mut worse) = (HashMap::new(), Vec::new());
    for detection @ &Detection { line, sensor, scenario, ref impact } in &detections {
        if let Some(before) = seen.insert((sensor, scenario), detection) {
            if before.impact == *impact {
                continue;
            }
            let (sensor, scenario) = (quoted(model.set_name(sensor)), quoted(model.element_name(scenario)));
            return Err(source.error_on(
                line,
                format!("sensor {sensor} has another impact for scenario {scenario} on line {}", before.line),
            ));
        }
        let avoided = &scenarios[scenario].undetected - impact;
        if avoided.is_negative() {
            worse.push(line);
        } else {
            model.sets[sensor].offers.push(Offer::with_terms(
                scenario,
                chance(scenario) * &avoided,
                Decimal::default(),
            ));
        }
    }
    if let Some(line) = worse.first() {
        let rows = counted(worse.len(), "row");
        source.note(format!("{rows} with more impact than no detection at all, the first on line {line}, cannot help and will not be used"));
    }
    let divisor: Decimal = (0..scenarios.len()).map(chance).sum();
    if divisor.is_zero() {
        return Err(source.error("there is no scenario with a probability above 0"));
    }
    if scenarios[0].probability.is_some() && (divisor.to_f64() - 1.0).abs() > 1e-6 {
        source.note(format!("the probabilities add up to {divisor}, so the mean impact is divided by that"));
    }
    model.impact = Some(Impact { undetected: model.elements.values().map(|element| &element.weight).sum(), divisor });
    Ok(model)
}
