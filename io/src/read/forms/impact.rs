//! Impact tables, from Chama and TEVA-SPOT. A scenario is an element, and an offer is worth the impact that it avoids.

use anyhow::{Result, ensure};
use foldhash::HashMap;

use super::ends::{self, Rows};
use super::links;
use crate::model::{Impact, Model, Named, Offer, Set, intern};
use crate::number::Decimal;
use crate::read::facts::{Fact, Facts, mention};
use crate::read::sides::{self, Main, check_names};
use crate::read::table::{Role, Table};
use crate::read::{Source, reach, review};
use crate::words::{counted, quoted};

struct Detection {
    line: usize,
    sensor: usize,
    scenario: usize,
    impact: Decimal,
}

#[derive(Clone, Default)]
pub struct Scenario {
    pub undetected: Decimal,
    pub probability: Option<Decimal>,
}

/// `Scenario,Sensor,Impact`, or detection times, of which the earliest is the impact. The undetected impacts and the
/// probabilities are in `scenarios`, or else in more columns.
pub fn chama(table: &Table, scenarios: Option<&Table>) -> Result<Model> {
    let roles = [Role::Scenario, Role::Target, Role::Name];
    if !table.has(Role::Scenario) && !table.has(Role::Target) && !table.has(Role::Sensor) {
        let fix = "give --column scenario=HEADING --column sensor=HEADING";
        return Err(table.header_error(format!("cannot tell the scenarios from the sensors; {fix}")));
    }
    let [sensor, scenario] = ends::take(table, Rows::Detections)?;
    let impact = table.need(&[Role::Impact, Role::Times, Role::Distance])?;
    let mut facts = Facts::take::<Set>(table)?;
    let (mut model, mut detections) = (Model::default(), Vec::new());
    for &row in table.rows() {
        let sensor = facts.add(&mut model.sets, row, table.name(row, sensor, "sensor")?)?;
        let scenario = mention(&mut model.elements, row, table.name(row, scenario, "scenario")?);
        let impact = match table.cell(row, impact).starts_with('[') || table.role(impact) == Some(Role::Times) {
            true => reach::earliest(table, row, impact)?,
            false => Some(table.number(row, impact, "the impact")?),
        };
        detections.extend(impact.map(|impact| Detection { line: row.line(), sensor, scenario, impact }));
    }

    let (list, names) = match scenarios {
        Some(list) => (list, sides::take_names_headed(list, &roles, &model.elements)?),
        None if table.has(Role::Undetected) => (table, scenario),
        None => {
            return Err(table
                .source
                .error("an impact table needs each scenario's \"Undetected Impact\": give --scenarios FILE"));
        }
    };
    let column = list.need(&[Role::Undetected, Role::Impact])?;
    if let Some((own, other)) = table.unit(impact).zip(list.unit(column)).filter(|(own, other)| own != other) {
        return Err(list.header_error(format!("the impacts are in {own}, and the undetected in {other}; use one unit")));
    }
    let mut undetected = Fact::new(list, Role::Undetected, column);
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
    let main = Main { name: &table.source.name, is_complete: false };
    check_names(&undetected.listing, list, Role::Undetected, &mut model.elements, known, main)?;
    links::refuse_verdicts(table)?;
    let model = assemble(table.source, model, detections, &details)?;
    let earliest = if table.holds_lists(impact) { "the earliest of " } else { "" };
    review::summarise(table.source, format_args!("impacts, from {earliest}column {}", table.label(impact)), &model);
    let chances = if probability.is_some() { "with probabilities" } else { "equally likely" };
    scenarios.inspect(|list| list.source.read_as(format_args!("{}, {chances}", counted(details.len(), "scenario"))));
    Ok(model)
}

/// Two header lines, then `scenario node minutes impact`. Node -1 stands for no detection.
pub fn teva(source: &Source, node_map: Option<&Source>) -> Result<Model> {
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
    match node_map {
        Some(node_map) => model.sets = rename(model.sets, node_map)?,
        None => {
            source.note("the sensors are TEVA-SPOT's indices, not the network's ids; give --nodemap FILE for those")
        }
    }
    assemble(source, model, detections, &details)
}

/// A node map has an index and a junction's id on each line.
fn rename(sets: Named<Set>, node_map: &Source) -> Result<Named<Set>> {
    let mut junctions = HashMap::default();
    for line in node_map.lines().filter(|line| !line.starts_with('#')) {
        let fields = line.split_once(char::is_whitespace).filter(|(index, _)| index.parse::<u64>().is_ok());
        let (index, id) =
            fields.ok_or_else(|| node_map.error_at(line, "a line should hold an index and a junction's id"))?;
        if junctions.insert(index, id.trim()).is_some() {
            return Err(node_map.error_at(line, format!("the index {index} is repeated")));
        }
    }
    let mut renamed = Named::default();
    for (index, set) in sets {
        let id =
            *junctions.get(&*index).ok_or_else(|| node_map.error(format!("it has no index {}", quoted(&index))))?;
        if renamed.insert(id.into(), set).is_some() {
            return Err(node_map.error_at(id, format!("the junction {} has two indices", quoted(id))));
        }
    }
    node_map.read_as(format_args!("a node map of {}", counted(junctions.len(), "junction")));
    Ok(renamed)
}

fn assemble(source: &Source, mut model: Model, detections: Vec<Detection>, scenarios: &[Scenario]) -> Result<Model> {
    let (mut seen, mut worse) = (HashMap::default(), Vec::new());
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
        if *impact > scenarios[scenario].undetected {
            worse.push(line);
        } else {
            model.sets[sensor].distances.push((scenario, impact.clone()));
        }
    }
    if let Some(line) = worse.first() {
        let rows = counted(worse.len(), "row");
        source.note(format!("{rows} with more impact than no detection at all, the first on line {line}, cannot help and will not be used"));
    }
    let caveat = weigh_impacts(&mut model, scenarios).map_err(|error| source.error(error))?;
    caveat.inspect(|caveat| source.note(caveat));
    Ok(model)
}

/// Makes an offer of each of the sets' distances, which are impacts and no more than the undetected ones. There is a
/// scenario for each element. Returns a note if their probabilities do not add up to 1.
pub fn weigh_impacts(model: &mut Model, scenarios: &[Scenario]) -> Result<Option<String>> {
    let one = Decimal::from(1);
    let chance = |id: usize| scenarios[id].probability.as_ref().unwrap_or(&one);
    for (id, element) in model.elements.values_mut().enumerate() {
        element.weight = chance(id) * &scenarios[id].undetected;
    }
    let offer = |&(id, ref impact): &(usize, Decimal)| {
        Offer::with_terms(id, chance(id) * &(&scenarios[id].undetected - impact), Decimal::default())
    };
    for set in model.sets.values_mut() {
        set.offers = set.distances.iter().map(offer).collect();
    }
    let divisor: Decimal = (0..scenarios.len()).map(chance).sum();
    ensure!(!divisor.is_zero(), "there is no scenario with a probability above 0");
    let caveat = (scenarios[0].probability.is_some() && (divisor.to_f64() - 1.0).abs() > 1e-6)
        .then(|| format!("the probabilities add up to {divisor}, so the mean impact is divided by that"));
    model.impact = Some(Impact {
        undetected: model.elements.values().map(|element| &element.weight).sum(),
        divisor,
        scenarios: scenarios.iter().map(|scenario| scenario.undetected.clone()).collect(),
    });
    Ok(caveat)
}
