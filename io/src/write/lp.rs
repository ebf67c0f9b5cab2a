//! A problem as an integer program in CPLEX's LP format. The objective is in the user's own units.
//!
//! `sN` is 1 if set N is chosen, `eN` if element N is covered, and `oN_K` if the K-th offer of set N is taken. Names
//! appear in comments only, since the format allows few characters in a variable.
//!
//! Rewards that saturate have continuous variables. `rN_K` is the units that fill the K-th step of element N's returns, and
//! `dN_K` the chance that one of its first K offers detects it.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use super::wrapped;
use crate::model::{Model, Step};
use crate::number::Decimal;

/// Solvers drop a coefficient near their tolerances, and refuse or mistrust a huge one.
const SOUND_COEFFICIENTS: RangeInclusive<f64> = 1e-6..=1e12;

/// A row with no more decimal places than this is well above the solvers' tolerances, and is left as it is.
const SOUND_PLACES: u32 = 4;

pub struct Lp {
    pub text: String,
    /// The parts whose numbers a solver may misjudge.
    pub warnings: Vec<String>,
}

/// The value, the cost or a row: a coefficient for each variable that has one.
#[derive(Default)]
struct Linear(Vec<(Decimal, String)>);

impl Linear {
    fn add(&mut self, coefficient: &Decimal, variable: &str) {
        if !coefficient.is_zero() {
            self.0.push((coefficient.clone(), variable.into()));
        }
    }

    /// The power of ten that makes the coefficients whole, or brings them as near to that as is sound.
    fn power(&self) -> i64 {
        let coefficients = || self.0.iter().map(|(coefficient, _)| coefficient.abs());
        let places =
            coefficients().map(|size| size.places()).max().filter(|&places| places > SOUND_PLACES).unwrap_or(0);
        let fits = |&power: &i64| {
            coefficients().max().is_none_or(|most| most.shifted(power).to_f64() <= *SOUND_COEFFICIENTS.end())
        };
        (i64::MIN..=places.into()).rev().find(fits).unwrap_or(0)
    }

    fn sum(&self, power: i64, label: &str, warnings: &mut Vec<String>) -> Sum {
        let scaled = self.0.iter().map(|(coefficient, variable)| (coefficient.shifted(power), variable));
        if let Some((odd, _)) =
            scaled.clone().find(|(coefficient, _)| !SOUND_COEFFICIENTS.contains(&coefficient.to_f64().abs()))
        {
            warnings.push(format!(
                "the {label} row has the coefficient {:e}, which is out of solvers' range; their answer may be wrong",
                odd.to_f64()
            ));
        }
        let sign = |coefficient: &Decimal| if coefficient.is_negative() { '-' } else { '+' };
        Sum(scaled
            .map(|(coefficient, variable)| format!("{} {} {variable}", sign(&coefficient), coefficient.abs()))
            .collect())
    }

    /// A constraint, with both sides scaled.
    fn row(&self, label: &str, relation: &str, limit: &Decimal, warnings: &mut Vec<String>) -> String {
        let power = self.power();
        let comment = if power == 0 { String::new() } else { format!("\\ The next row is multiplied by 1e{power}.\n") };
        comment + &self.sum(power, label, warnings).row(label, &format!("{relation} {}", limit.shifted(power)))
    }
}

/// A sum of variables with their coefficients.
struct Sum(Vec<String>);

impl Sum {
    fn of<'a>(variables: impl IntoIterator<Item = &'a String>) -> Self {
        Self(variables.into_iter().map(|variable| format!("+ {variable}")).collect())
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
    value: Linear,
    cost: Linear,
    rows: String,
    variables: Vec<String>,
    warnings: Vec<String>,
    has_amounts: bool,
}

/// With a target, the program minimises the cost of reaching it. `least` is a value that any solution must have.
pub fn program(model: &Model, target: Option<&Decimal>, least: Option<&Decimal>) -> Lp {
    let sets: Vec<String> = (1..=model.sets.len()).map(|set| format!("s{set}")).collect();
    let mut program = Program { variables: sets.clone(), has_amounts: model.has_amounts(), ..Program::default() };
    let mut offers = vec![Vec::new(); model.elements.len()];
    for (id, set) in model.sets.values().enumerate() {
        program.value.add(&set.weight, &sets[id]);
        program.cost.add(&set.cost, &sets[id]);
        set.offers.iter().enumerate().for_each(|(position, offer)| offers[offer.element].push((id, position)));
    }
    for ((element, offers), saturates) in offers.iter().enumerate().zip(model.saturating_elements()) {
        if saturates {
            program.saturate(model, element, offers, &sets);
        } else {
            program.cover(model, element, offers, &sets);
        }
    }
    program.rules(model, &sets);

    let Program { value, cost, mut rows, variables, mut warnings, .. } = program;
    if let Some(least) = least {
        rows.insert_str(0, &value.row("cutoff", ">=", least, &mut warnings));
    }
    if let Some(target) = target {
        rows.insert_str(0, &value.row("target", ">=", target, &mut warnings));
    }
    if let Some(budget) = &model.budget {
        rows += &cost.row("budget", "<=", budget, &mut warnings);
    }
    let mut text =
        String::from("\\ Written by `maxcover export --lp`. sN: set N is chosen. eN: element N is covered.\n");
    put!(text, "\\ oN_K: the K-th offer of set N is taken.");
    if model.saturates() {
        put!(text, "\\ rN_K: the units in step K of element N. dN_K: the chance that its first K offers detect it.");
    }
    for (prefix, number, name) in (1..)
        .zip(model.sets.keys())
        .map(|(n, name)| ('s', n, name))
        .chain((1..).zip(model.elements.keys()).map(|(n, name)| ('e', n, name)))
    {
        put!(text, "\\ {prefix}{number} = \"{}\"", name.escape_default().take(200).collect::<String>());
    }
    let (sense, label, goal) = if target.is_some() { ("Minimize", "cost", cost) } else { ("Maximize", "value", value) };
    let mut objective = goal.sum(0, label, &mut warnings);
    // SCIP refuses a variable that first appears under "Binary", as a set that covers nothing might.
    let counted: HashSet<&String> = goal.0.iter().map(|(_, variable)| variable).collect();
    let idle = model.sets.values().zip(&sets).filter(|(set, variable)| {
        (set.offers.is_empty() || !set.amounts.is_empty() || !set.probabilities.is_empty())
            && !counted.contains(variable)
    });
    objective.0.extend(idle.map(|(_, variable)| format!("+ 0 {variable}")));
    put!(text, "{sense}\n{}Subject To", objective.row(label, ""));
    put!(
        text,
        "{rows} fixed: zero = 0\nBinary\n{}\nEnd",
        wrapped(variables.into_iter().chain(["zero".into()]), " ", 100)
    );
    Lp { text, warnings }
}

impl Program {
    /// `offers` holds the set and the position of each offer to the element.
    fn cover(&mut self, model: &Model, id: usize, offers: &[(usize, usize)], sets: &[String]) {
        let (element, number) = (&model.elements[id], id + 1);
        let covered = format!("e{number}");
        let (label, needs) = (format!("cover{number}"), element.needs());
        let by_set = offers.chunk_by(|first, second| first.0 == second.0);
        let amount = |own: &[(usize, usize)]| own.iter().map(|&(set, at)| model.sets[set].amount(at)).max();
        let givers = by_set.filter_map(|own| Some((&sets[own[0].0], amount(own).filter(|amount| !amount.is_zero())?)));
        if self.has_amounts && !needs.is_zero() {
            let mut shortfall = Linear(vec![(needs.clone(), covered.clone())]);
            givers.for_each(|(variable, amount)| shortfall.add(&-(&amount).min(&needs), variable));
            self.rows += &shortfall.row(&label, "<=", &Decimal::default(), &mut self.warnings);
        } else {
            let needed = Sum(vec![format!("+ {} {covered}", needs.max(1.into()))]);
            self.rows += &needed.minus(givers.map(|(variable, _)| variable)).row(&label, "<= 0");
        }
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

    /// The same, for an element whose reward saturates.
    fn saturate(&mut self, model: &Model, id: usize, offers: &[(usize, usize)], sets: &[String]) {
        let (element, number) = (&model.elements[id], id + 1);
        let by_set = offers.chunk_by(|first, second| first.0 == second.0);
        if element.required {
            self.rows += &Sum::of(by_set.clone().map(|own| &sets[own[0].0])).row(&format!("must{number}"), ">= 1");
        }
        if element.returns.is_empty() {
            let chances = offers.iter().map(|&(set, at)| (&sets[set], model.sets[set].probability(at)));
            return self.detect(number, &element.weight, chances);
        }
        let mut excess = Linear::default();
        for (step, Step { units, weight }) in (1..).zip(&element.returns) {
            let filled = format!("r{number}_{step}");
            self.value.add(weight, &filled);
            self.rows += &Sum::of([&filled]).row(&format!("step_{filled}"), &format!("<= {units}"));
            excess.add(&1.into(), &filled);
        }
        for own in by_set {
            let amount = own.iter().map(|&(set, at)| model.sets[set].amount(at)).max().unwrap_or_default();
            excess.add(&-&amount, &sets[own[0].0]);
        }
        self.rows += &excess.row(&format!("fill{number}"), "<=", &Decimal::default(), &mut self.warnings);
    }

    /// A chain of first detections. An offer adds at most its probability if its set is chosen, and at most that share of the
    /// chance that the offers before it leave. It is exact wherever the sets are 0 or 1.
    fn detect<'a>(&mut self, number: usize, weight: &Decimal, chances: impl Iterator<Item = (&'a String, Decimal)>) {
        let one = Decimal::from(1);
        let mut before: Option<String> = None;
        for (position, (set, probability)) in (1..).zip(chances) {
            let detected = format!("d{number}_{position}");
            let mut by_set = Linear(vec![(one.clone(), detected.clone())]);
            if let Some(before) = &before {
                let mut by_rest = Linear(by_set.0.clone());
                by_rest.add(&(&probability - &one), before);
                self.rows += &by_rest.row(&format!("rest_{detected}"), "<=", &probability, &mut self.warnings);
                by_set.add(&-&one, before);
            }
            by_set.add(&-&probability, set);
            self.rows += &by_set.row(&format!("open_{detected}"), "<=", &Decimal::default(), &mut self.warnings);
            before = Some(detected);
        }
        before.inspect(|last| self.value.add(weight, last));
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
        for (number, limit) in (1..).zip(&model.limits) {
            let mut sum = Linear::default();
            limit.amounts.iter().for_each(|(set, amount)| sum.add(amount, &sets[*set]));
            for (kind, relation, end) in [("min", ">=", &limit.min), ("max", "<=", &limit.max)] {
                if let Some(end) = end {
                    self.rows += &sum.row(&format!("limit{number}_{kind}"), relation, end, &mut self.warnings);
                }
            }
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
