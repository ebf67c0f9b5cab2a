//! A problem as const C arrays, to be included after or in place of `maxcover.h`.

use std::collections::hash_map::{Entry, HashMap};

use maxcover::{Counts, Problem, UNLIMITED};

use super::wrapped;
use crate::scaled::Scaled;

struct File<'a> {
    name: &'a str,
    arrays: String,
    /// The name of each array so far, by its type and entries.
    written: HashMap<(&'static str, String), String>,
    fields: String,
}

pub fn arrays(scaled: &Scaled, problem: &Problem, name: &str) -> String {
    let (model, parts, counts) = (scaled.model, problem.parts(), problem.counts());
    let mut file = File { name, arrays: String::new(), written: HashMap::new(), fields: String::new() };
    file.field("size", "sizeof(maxcover_problem)");
    file.field("budget", &if parts.budget == UNLIMITED { "MAXCOVER_UNLIMITED".into() } else { literal(parts.budget) });
    if parts.max_selected < counts.sets.into() {
        file.field("max_selected", &literal(parts.max_selected));
        file.field("has_max_selected", "1");
    }
    file.count("set", problem.set_count());
    file.wide("set_costs", parts.set_costs);
    file.wide("set_weights", parts.set_weights);
    file.wide("set_charges", parts.set_charges);
    file.count("element", problem.element_count());
    file.wide("element_weights", parts.element_weights);
    file.narrow("element_needs", parts.element_needs.iter().copied());
    file.count("offer", parts.offer_elements.len());
    file.narrow("offer_starts", parts.offer_starts.iter().copied().filter(|_| counts.incidences > 0));
    file.narrow("offer_elements", parts.offer_elements.iter().map(|id| id.0));
    file.wide("offer_weights", parts.offer_weights);
    file.wide("offer_costs", parts.offer_costs);
    file.narrow("offer_amounts", parts.offer_amounts.iter().copied());
    file.count("conflict", parts.conflicts.len());
    file.narrow("conflicts", parts.conflicts.iter().flatten().map(|id| id.0));
    for (kind, sets) in [
        ("required_set", parts.required_sets),
        ("forbidden_set", parts.forbidden_sets),
        ("group_set", parts.group_sets),
    ] {
        file.count(kind, sets.len());
        file.narrow(&format!("{kind}s"), sets.iter().map(|id| id.0));
    }
    file.count("required_element", parts.required_elements.len());
    file.narrow("required_elements", parts.required_elements.iter().map(|id| id.0));
    file.count("group", problem.group_count());
    for (field, numbers) in
        [("group_starts", parts.group_starts), ("group_mins", parts.group_mins), ("group_maxes", parts.group_maxes)]
    {
        file.narrow(field, numbers.iter().copied());
    }
    file.count("limit", problem.limit_count());
    file.count("limit_entry", parts.limit_sets.len());
    file.narrow("limit_starts", parts.limit_starts.iter().copied());
    file.narrow("limit_sets", parts.limit_sets.iter().map(|id| id.0));
    file.signed("limit_amounts", parts.limit_amounts);
    file.signed("limit_mins", parts.limit_mins);
    file.signed("limit_maxes", parts.limit_maxes);
    file.count("return_step", parts.return_units.len());
    file.narrow("return_starts", parts.return_starts.iter().copied());
    file.narrow("return_units", parts.return_units.iter().copied());
    file.wide("return_weights", parts.return_weights);
    file.narrow("offer_probabilities", parts.offer_probabilities.iter().copied());
    file.array("char *const", "set_names", model.sets.keys().map(|name| string(name)));
    file.array("char *const", "element_names", model.elements.keys().map(|name| string(name)));

    let prefix = name.to_uppercase();
    let Counts { sets, elements, incidences, offers, conflicts, groups, group_members, .. } = counts;
    let mut sizes = vec![sets, elements, incidences, offers, conflicts, groups, group_members];
    let linear = [counts.amounts, counts.limits, counts.limit_entries];
    let suffix = if counts.return_steps > 0 || counts.probabilities > 0 {
        sizes.extend(linear.into_iter().chain([counts.return_steps]));
        "_WITH_SATURATION"
    } else if counts.amounts > 0 || counts.limits > 0 {
        sizes.extend(linear);
        "_WITH_LIMITS"
    } else {
        ""
    };
    let mut text = String::from("/* Written by `maxcover export --c`. */\n\n#include <maxcover.h>\n\n");
    put!(
        text,
        "#define {prefix}_MIN_WORKSPACE MAXCOVER_MIN_WORKSPACE{suffix}({})\n",
        sizes.iter().map(u32::to_string).collect::<Vec<_>>().join(", ")
    );
    let sizes = format!("{sets}, {elements}, {conflicts}, {groups}, {group_members}");
    put!(text, "#define {prefix}_MIN_COMPACT_WORKSPACE MAXCOVER_MIN_COMPACT_WORKSPACE_WITH_RULES({sizes})");
    put!(text, "#define {prefix}_MIN_HEURISTIC_WORKSPACE MAXCOVER_MIN_HEURISTIC_WORKSPACE({sizes})\n");
    put!(text, "#define {prefix}_SET_COUNT {sets}\n#define {prefix}_ELEMENT_COUNT {elements}\n");
    put!(text, "/* A cost or a weight here is the file's, times 10 to this power. */");
    put!(text, "#define {prefix}_COST_DECIMALS {}", scaled.costs.places);
    put!(text, "#define {prefix}_WEIGHT_DECIMALS {}\n", scaled.weights.places);
    put!(text, "{}static const maxcover_problem {name} = {{\n{}}};", file.arrays, file.fields);
    text
}

impl File<'_> {
    fn field(&mut self, field: &str, value: &str) {
        put!(self.fields, "    .{field} = {value},");
    }

    fn count(&mut self, kind: &str, count: usize) {
        if count > 0 {
            self.field(&format!("{kind}_count"), &count.to_string());
        }
    }

    fn wide(&mut self, field: &str, numbers: &[u64]) {
        if self.array("uint64_t", field, numbers.iter().copied().map(literal)) {
            self.field(field, &format!("{}_{field}", self.name));
        }
    }

    fn signed(&mut self, field: &str, numbers: &[i64]) {
        let literal = |&number: &i64| match number {
            i64::MIN => "INT64_MIN".into(),
            i64::MAX => "INT64_MAX".into(),
            _ => number.to_string(),
        };
        if self.array("int64_t", field, numbers.iter().map(literal)) {
            self.field(field, &format!("{}_{field}", self.name));
        }
    }

    fn narrow(&mut self, field: &str, numbers: impl Iterator<Item = u32>) {
        if self.array("uint32_t", field, numbers.map(|number| literal(number.into()))) {
            self.field(field, &format!("{}_{field}", self.name));
        }
    }

    /// Returns whether there was anything to write: C has no empty arrays. One that repeats another is only a second name.
    fn array(&mut self, kind: &'static str, field: &str, entries: impl Iterator<Item = String>) -> bool {
        let body = wrapped(entries.map(|entry| entry + ","), "    ", 100);
        if body.is_empty() {
            return false;
        }
        let name = format!("{}_{field}", self.name);
        match self.written.entry((kind, body)) {
            Entry::Occupied(first) => put!(self.arrays, "#define {name} {}\n", first.get()),
            Entry::Vacant(new) => {
                put!(self.arrays, "static const {kind} {name}[] = {{\n{}\n}};\n", new.key().1);
                new.insert(name);
            }
        }
        true
    }
}

fn literal(number: u64) -> String {
    if i32::try_from(number).is_ok() { number.to_string() } else { format!("{number}u") }
}

/// Octal escapes have a fixed length, and an escaped `?` starts no trigraph.
fn string(name: &str) -> String {
    let escape = |byte: u8| match byte {
        b'"' | b'\\' | b'?' | ..b' ' | 0x7f.. => format!("\\{byte:03o}"),
        _ => char::from(byte).into(),
    };
    format!("\"{}\"", name.bytes().map(escape).collect::<String>())
}
