//! Problem JSON with whole numbers. `maxcover convert` makes it from other forms.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use maxcover::{Problem, UNLIMITED};
use serde::{Deserialize, Serialize};

use crate::common::{Cover, Element, Group, Instance, Set};

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct File {
    #[serde(skip_serializing_if = "Option::is_none")]
    budget: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_selected: Option<u64>,
    elements: Vec<FileElement>,
    #[serde(skip_serializing)]
    items: Vec<FileSet>,
    sets: Vec<FileSet>,
    conflicts: Vec<[String; 2]>,
    groups: Vec<FileGroup>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct FileElement {
    name: String,
    weight: Option<u64>,
    needs: Option<u32>,
    required: bool,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct FileSet {
    name: String,
    cost: Option<u64>,
    weight: u64,
    covers: Vec<FileCover>,
    required: bool,
    forbidden: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged, deny_unknown_fields)]
enum FileCover {
    Plain(String),
    Offer { element: String, weight: Option<u64>, cost: Option<u64> },
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct FileGroup {
    sets: Vec<String>,
    min: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    max: Option<u32>,
}

fn index<'a>(names: impl Iterator<Item = &'a String>) -> impl Fn(&String) -> Result<usize> {
    let positions: HashMap<_, _> = names.zip(0..).collect();
    move |name| positions.get(name).copied().with_context(|| format!("unknown name {name:?}"))
}

fn parse(text: &str) -> Result<Instance> {
    let file: File = serde_json::from_str(text)?;
    let sets = || file.items.iter().chain(&file.sets);
    let (set_index, element_index) = (index(sets().map(|x| &x.name)), index(file.elements.iter().map(|x| &x.name)));
    let cover = |cover: &FileCover| match *cover {
        FileCover::Plain(ref name) => element_index(name).map(Cover::plain),
        FileCover::Offer { ref element, weight, cost } => {
            element_index(element).map(|element| Cover { element, weight, cost: cost.unwrap_or(0), amount: 1 })
        }
    };
    let set = |&FileSet { cost, weight, ref covers, required, forbidden, .. }| {
        let covers = covers.iter().map(cover).collect::<Result<_>>()?;
        Ok(Set { cost: cost.unwrap_or(1), weight, charge: 0, covers, required, forbidden })
    };
    let element = |&FileElement { weight, needs, required, .. }| Element {
        weight: weight.unwrap_or(1),
        needs: needs.unwrap_or(1),
        required,
    };
    let group = |&FileGroup { ref sets, min, max }| {
        Ok(Group { sets: sets.iter().map(&set_index).collect::<Result<_>>()?, min, max: max.unwrap_or(u32::MAX) })
    };
    let instance = Instance {
        budget: file.budget.unwrap_or(UNLIMITED),
        max_selected: file.max_selected.unwrap_or(UNLIMITED),
        sets: sets().map(set).collect::<Result<_>>()?,
        elements: file.elements.iter().map(element).collect(),
        conflicts: file.conflicts.iter().map(|[a, b]| Ok([set_index(a)?, set_index(b)?])).collect::<Result<_>>()?,
        groups: file.groups.iter().map(group).collect::<Result<_>>()?,
        limits: vec![],
    };
    Problem::new(instance.arrays().parts())?;
    Ok(instance)
}

fn print(instance: &Instance) -> Result<String> {
    let (set_name, element_name) = (|index: usize| format!("s{index}"), |index: usize| format!("x{index}"));
    let cover = |&cover: &Cover| match (element_name(cover.element), cover.weight, cover.cost) {
        (element, None, 0) => FileCover::Plain(element),
        (element, _, cost) => FileCover::Offer { element, weight: Some(instance.weight_of(cover)), cost: Some(cost) },
    };
    let set = |(index, &Set { cost, weight, ref covers, required, forbidden, .. })| {
        let covers = covers.iter().map(cover).collect();
        FileSet { name: set_name(index), cost: Some(cost), weight, covers, required, forbidden }
    };
    let element = |(index, &Element { weight, needs, required })| FileElement {
        name: element_name(index),
        weight: Some(weight),
        needs: Some(needs),
        required,
    };
    let group = |&Group { ref sets, min, max }| FileGroup {
        sets: sets.iter().copied().map(set_name).collect(),
        min,
        max: (max != u32::MAX).then_some(max),
    };
    let limit = |limit| (limit != UNLIMITED).then_some(limit);
    Ok(serde_json::to_string(&File {
        budget: limit(instance.budget),
        max_selected: limit(instance.max_selected),
        elements: instance.elements.iter().enumerate().map(element).collect(),
        items: vec![],
        sets: instance.sets.iter().enumerate().map(set).collect(),
        conflicts: instance.conflicts.iter().map(|pair| pair.map(set_name)).collect(),
        groups: instance.groups.iter().map(group).collect(),
    })?)
}

pub fn read(path: &Path) -> Result<Instance> {
    let instance = fs::read_to_string(path).map_err(Into::into).and_then(|text| parse(&text));
    instance.with_context(|| format!("cannot read {}", path.display()))
}

pub fn write(instance: &Instance, path: &Path) -> Result<()> {
    fs::write(path, print(instance)?).with_context(|| format!("cannot write {}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::common::{self, Front, Kind, Rules};

    #[test]
    fn a_written_problem_reads_back_with_the_same_curve() {
        common::for_each(&Kind::ALL, Rules::Mixed, 25, |instance, _| {
            assert_eq!(Front::of(&parse(&print(instance).unwrap()).unwrap()), Front::of(instance));
        });
    }

    #[test]
    fn a_missing_cost_or_weight_is_one() {
        let instance = parse(r#"{"elements": [{"name": "x"}], "items": [{"name": "s", "covers": ["x"]}]}"#).unwrap();
        assert_eq!((instance.sets, instance.elements), (vec![Set::covering(1, [0])], vec![Element::new(1)]));
    }
}
