//! A problem as an integer program in CPLEX's LP format, in the user's own units.
//!
//! `sN` is 1 if set N is chosen, `eN` if element N is covered, and `oN_K` if the K-th offer of set N is taken. Names
//! appear in comments only, since the format allows few characters in a variable.

use super::wrapped;
use crate::model::Model;
use crate::number::Decimal;

/// A sum of variables with their coefficients.
#[derive(Default)]
struct Sum(Vec<String>);

impl Sum {
    fn of<'a>(variables: impl IntoIterator<Item = &'a String>) -> Self {
        Self(variables.into_iter().map(|variable| format!("+ {variable}")).collect())
    }

    fn add(&mut self, coefficient: &Decimal, variable: &str) {
        if !coefficient.is_zero() {
            self.0.push(format!("+ {coefficient} {variable}"));
        }
    }

    fn minus<'a>(mut self, variables: impl IntoIterator<Item = &'a String>) -> Self {
        self.0.extend(variables.into_iter().map(|variable| format!("- {variable}")));
        self
    }

    /// The format has no empty sum, so `zero`, which is fixed at 0, stands for one.
    fn row(self, label: &str, relation: &str) -> String {
        let terms = if self.0.is_empty() { vec!["0 zero".into()] } else { self.0 };
        let relation = Some(relation.to_owned()).filter(|relation| !relation.is_empty());
        wrapped([format!("{label}:")].into_iter().chain(terms).chain(relation), " ", 100) + "\n"
    }
}

#[derive(Default)]
struct Program {
    value: Sum,
    cost: Sum,
    rows: String,
    variables: Vec<String>,
}

/// With a target, the program minimises the cost of reaching it.
pub fn program(model: &Model, target: Option<&Decimal>) -> String {
    let sets: Vec<String> = (1..=model.sets.len()).map(|set| format!("s{set}")).collect();
    let mut program = Program { variables: sets.clone(), ..Program::default() };
    let mut offers = vec![Vec::new(); model.elements.len()];
    for (id, set) in model.sets.values().enumerate() {
        program.value.add(&set.weight, &sets[id]);
        program.cost.add(&set.cost, &sets[id]);
        set.offers.iter().enumerate().for_each(|(position, offer)| offers[offer.element].push((id, position)));
    }
    offers.iter().enumerate().for_each(|(element, offers)| program.cover(model, element, offers, &sets));
    program.rules(model, &sets);

    let Program { value, cost, mut rows, variables } = program;
    if let Some(budget) = &model.budget {
        rows += &Sum(cost.0.clone()).row("budget", &format!("<= {budget}"));
    }
    let mut text =
        String::from("\\ Written by `maxcover export --lp`. sN: set N is chosen. eN: element N is covered.\n");
    put!(text, "\\ oN_K: the K-th offer of set N is taken.");
    for (prefix, number, name) in (1..)
        .zip(model.sets.keys())
        .map(|(n, name)| ('s', n, name))
        .chain((1..).zip(model.elements.keys()).map(|(n, name)| ('e', n, name)))
    {
        put!(text, "\\ {prefix}{number} = \"{}\"", name.escape_default().take(200).collect::<String>());
    }
    match target {
        Some(target) => put!(
            text,
            "Minimize\n{}Subject To\n{}",
            cost.row("cost", ""),
            value.row("target", &format!(">= {target}")).trim_end()
        ),
        None => put!(text, "Maximize\n{}Subject To", value.row("value", "")),
    }
    put!(
        text,
        "{rows} fixed: zero = 0\nBinary\n{}\nEnd",
        wrapped(variables.into_iter().chain(["zero".into()]), " ", 100)
    );
    text
}

impl Program {
    /// `offers` holds the set and the position of each offer to the element.
    fn cover(&mut self, model: &Model, id: usize, offers: &[(usize, usize)], sets: &[String]) {
        let (element, number) = (&model.elements[id], id + 1);
        let covered = format!("e{number}");
        let mut coverers: Vec<&String> = offers.iter().map(|&(set, _)| &sets[set]).collect();
        coverers.dedup();
        let mut needed = Sum::default();
        needed.add(&u64::from(element.needs).into(), &covered);
        self.rows += &needed.minus(coverers).row(&format!("cover{number}"), "<= 0");
        if element.required {
            self.rows += &Sum::of([&covered]).row(&format!("must{number}"), "= 1");
        }
        if offers.iter().all(|&(set, position)| model.sets[set].offers[position].terms.is_none()) {
            self.value.add(&element.weight, &covered);
        } else {
            let first = self.variables.len();
            for &(set, position) in offers {
                let (offer, taken) = (&model.sets[set].offers[position], format!("o{}_{}", set + 1, position + 1));
                self.value.add(model.offer_weight(offer), &taken);
                offer.terms.iter().for_each(|terms| self.cost.add(&terms.cost, &taken));
                self.rows += &Sum::of([&taken]).minus([&sets[set]]).row(&format!("open_{taken}"), "<= 0");
                self.variables.push(taken);
            }
            self.rows += &Sum::of(&self.variables[first..]).minus([&covered]).row(&format!("one{number}"), "= 0");
        }
        self.variables.push(covered);
    }

    fn rules(&mut self, model: &Model, sets: &[String]) {
        if let Some(most) = model.max_selected {
            self.rows += &Sum::of(sets).row("count", &format!("<= {most}"));
        }
        for (set, variable) in model.sets.values().zip(sets) {
            for (_, label, relation) in
                [(set.required, "require", "= 1"), (set.forbidden, "forbid", "= 0")].into_iter().filter(|rule| rule.0)
            {
                self.rows += &Sum::of([variable]).row(&format!("{label}_{variable}"), relation);
            }
        }
        for (number, pair) in (1..).zip(&model.conflicts) {
            self.rows += &Sum::of(pair.map(|set| &sets[set])).row(&format!("conflict{number}"), "<= 1");
        }
        for (number, group) in (1..).zip(&model.groups) {
            let mut members = group.sets.clone();
            members.sort_unstable();
            members.dedup();
            let sum = || Sum::of(members.iter().map(|&set| &sets[set]));
            if group.min > 0 {
                self.rows += &sum().row(&format!("least{number}"), &format!(">= {}", group.min));
            }
            if let Some(max) = group.max {
                self.rows += &sum().row(&format!("most{number}"), &format!("<= {max}"));
            }
        }
    }
}
