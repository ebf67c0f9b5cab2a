//! Answers for people. Unless `all` is asked for, a report fits a screen of 80 columns and 24 lines, and
//! any limits follow in a short table.

use std::cmp::Reverse;

use maxcover::Status;
use unicode_width::UnicodeWidthStr;

use crate::answer::{Answer, Chosen, Curve, Outcome, Selection, Stop, cost_gap, gap, share};
use crate::model::Model;
use crate::number::Decimal;
use crate::words::{self, clipped, counted, printable, short};

const MOST_ROWS: usize = 10;
const NAME_COLUMNS: usize = 32;
const SCREEN_COLUMNS: usize = 80;

/// What a set adds: for an impact table, how far the mean impact rises without it.
pub fn adds(model: &Model, chosen: &Chosen) -> String {
    let mean = model.impact.as_ref().and_then(|impact| chosen.adds.divided(&impact.divisor, 15));
    short(mean.as_ref().unwrap_or(&chosen.adds))
}

/// What was proved, in a sentence.
pub fn headline(model: &Model, answer: &Answer) -> String {
    let (Some(selection), None) = (&answer.selection, &answer.outcome.message) else { return failure(&answer.outcome) };
    let gap = format!("within {} of the best (at most {})", gap(&selection.value, &answer.bound), short(&answer.bound));
    match (answer.outcome.stop, &answer.target, &answer.cost_bound) {
        (Some(stop), Some(_), Some(least)) => {
            format!("Stopped by {}: the target is met; it takes at least {}.", stop.phrase(), short(least))
        }
        (Some(stop), None, Some(least)) if answer.bound == selection.value => {
            format!("Stopped by {}: the value is the best; it takes at least {}.", stop.phrase(), short(least))
        }
        (Some(stop), ..) => format!("Stopped by {}: {gap}.", stop.phrase()),
        (None, target, Some(least)) if answer.outcome.status == Status::Approximate => {
            let goal = if target.is_some() { "the target is met" } else { "the value is the best" };
            let gap = cost_gap(&selection.cost, least);
            format!("Approximate: {goal}, within {gap} of the least cost (at least {}).", short(least))
        }
        _ if answer.outcome.status == Status::Approximate => format!("Approximate: proved {gap}."),
        (None, Some(target), _) => match &model.impact {
            Some(impact) => {
                format!(
                    "Optimal: proved the cheapest selection with a mean impact of at most {}.",
                    short(&impact.mean(target))
                )
            }
            None => format!("Optimal: proved the cheapest selection worth at least {}.", short(target)),
        },
        (None, None, Some(_)) => "Optimal: proved the best selection, and the cheapest of the best.".into(),
        (None, None, None) => "Optimal: proved the best selection.".into(),
    }
}

fn failure(outcome: &Outcome) -> String {
    let word = if outcome.status == Status::Infeasible { "Infeasible" } else { "Stopped" };
    format!("{word}: {}.", outcome.message.as_deref().unwrap_or_default())
}

pub fn solve(model: &Model, answer: &Answer, all: bool) -> String {
    let mut text = headline(model, answer) + "\n";
    if let Some(selection) = &answer.selection {
        if answer.cost_bound.is_none() && answer.outcome.status == Status::Optimal && may_overspend(model, selection) {
            put!(text, "A cheaper one may be worth as much; --cheapest finds the least cost.");
        }
        text += &score(model, selection, all);
        put!(text, "\n{}", effort(&answer.outcome));
    }
    text
}

/// Whether nothing pressed a best selection to be cheap: it covers all that can be covered, or sets differ in cost and
/// there is no budget.
fn may_overspend(model: &Model, selection: &Selection) -> bool {
    let covers_all = !model.elements.is_empty() && selection.uncovered.len() == selection.uncoverable.len();
    let is_full = covers_all && selection.short(model).is_empty();
    let costs = || model.sets.values().filter(|set| !set.required).map(|set| &set.cost);
    let is_bought = |chosen: &Chosen| !chosen.cost.is_zero() && !model.sets[chosen.set].required;
    selection.chosen.iter().any(is_bought) && (is_full || (model.budget.is_none() && costs().min() != costs().max()))
}

pub fn verdict_headline(fault: Option<&str>) -> String {
    fault.map_or("Valid: the selection meets every rule.".into(), |fault| format!("Invalid: {fault}."))
}

pub fn verdict(model: &Model, selection: Option<&Selection>, fault: Option<&str>, all: bool) -> String {
    format!(
        "{}\n{}",
        verdict_headline(fault),
        selection.map_or(String::new(), |selection| score(model, selection, all))
    )
}

fn effort(outcome: &Outcome) -> String {
    let time = if outcome.seconds < 1.0 {
        format!("{:.2} ms", 1000.0 * outcome.seconds)
    } else {
        format!("{:.2} s", outcome.seconds)
    };
    format!("Took {time} and {} of workspace.", words::bytes(outcome.statistics.workspace_bytes))
}

/// The main figures of a selection, each with its label.
pub fn figures(model: &Model, selection: &Selection) -> Vec<(&'static str, String)> {
    let (total, value) = (model.total_weight(), &selection.value);
    let covered = |selection: &Selection| {
        let count = model.elements.len();
        format!("{} of {}", count - selection.uncovered.len(), counted(count, model.element_noun()))
    };
    let worth = |selection: &Selection| {
        let worth = format!("{} of {} ({})", short(&selection.value), short(&total), share(&selection.value, &total));
        match &model.impact {
            Some(impact) => {
                format!("a mean impact of {}, {}", short(&impact.mean(&selection.value)), covered(selection))
            }
            None if model.elements.is_empty() => worth,
            None => format!("{worth}, {}", covered(selection)),
        }
    };
    let mut figures = match &model.impact {
        Some(impact) => vec![
            (
                "Mean impact",
                format!("{}, down from {}", short(&impact.mean(value)), short(&impact.mean(&Decimal::default()))),
            ),
            ("Coverage", format!("{} of the avoidable impact, {}", share(value, &total), covered(selection))),
        ],
        None => vec![(if model.elements.is_empty() { "Value" } else { "Coverage" }, worth(selection))],
    };
    figures.extend(selection.before.as_deref().map(|before| ("Before", worth(before))));
    if let Some(offset) = &model.offset {
        figures.push(("Original", format!("{}, the value less the offset of {offset}", short(&(value - offset)))));
    }
    let budget = model.budget.as_ref().map_or(String::new(), |budget| format!(" of a budget of {budget}"));
    let existing = selection.chosen.iter().filter(|chosen| model.sets[chosen.set].existing).count();
    let most = model
        .max_selected
        .map_or(String::new(), |most| format!(" of at most {}", most.saturating_sub(existing as u64)));
    let count = match existing {
        0 => counted(selection.chosen.len(), model.set_noun()) + &most,
        _ => {
            let new = counted(selection.chosen.len() - existing, &format!("new {}", model.set_noun()));
            format!("{new}{most}, and {existing} existing")
        }
    };
    figures.push(("Cost", format!("{}{budget}, {count}", selection.cost)));
    figures
}

fn score(model: &Model, selection: &Selection, all: bool) -> String {
    let mut text = String::from("\n");
    for (label, figure) in figures(model, selection) {
        put!(text, "{label:12} {figure}");
    }
    let shown = if all { usize::MAX } else { MOST_ROWS };
    let name = |name| if all { printable(name) } else { clipped(name, NAME_COLUMNS) };
    let has_existing = selection.before.is_some();
    let mut header = match &model.impact {
        _ if model.elements.is_empty() => vec!["Item", "Cost", "Adds"],
        Some(_) => vec!["Sensor", "Cost", "Adds", "Scenarios served"],
        None => vec!["Sensor", "Cost", "Adds", "Targets served"],
    };
    header.splice(1..1, has_existing.then_some("Status"));
    let rows = selection.ranked(model).into_iter().take(shown).map(|chosen| {
        let status = has_existing.then(|| model.sets[chosen.set].status().into());
        let figures = [short(&chosen.cost), adds(model, chosen), chosen.serves.to_string()];
        [name(model.set_name(chosen.set))].into_iter().chain(status).chain(figures).collect()
    });
    if !selection.chosen.is_empty() {
        text += &table(&header, rows.collect(), 1 + usize::from(has_existing));
    }
    if selection.chosen.len() > shown {
        put!(text, "and {} more; --all lists them", selection.chosen.len() - shown);
    }
    text += &limits(model, selection, all);
    let worths = model.element_worths();
    let mut uncoverable = selection.uncoverable.iter().peekable();
    let (hopeless, mut missed): (Vec<usize>, Vec<usize>) =
        selection.uncovered.iter().partition(|element| uncoverable.next_if_eq(element).is_some());
    // A line has room for fewer names than it has columns, so the rest need no order.
    let (order, listed) =
        (|&element: &usize| (Reverse(worths[element]), element), if all { usize::MAX } else { SCREEN_COLUMNS });
    let heaviest = if missed.len() > listed { missed.select_nth_unstable_by_key(listed, order).0 } else { &mut missed };
    heaviest.sort_unstable_by_key(order);
    // Those that leave the most unearned come first.
    let mut short = selection.short(model);
    short.sort_by_cached_key(|&element| &selection.earned(model, element) - worths[element]);
    if !selection.uncovered.is_empty() || !short.is_empty() {
        text.push('\n');
    }
    for (label, elements) in [("In part", short), ("Uncovered", missed), ("Uncoverable", hopeless)]
        .into_iter()
        .filter(|(_, elements)| !elements.is_empty())
    {
        put!(text, "{label:12} {}", names(elements.iter().map(|&element| model.element_name(element)), all));
    }
    text
}

/// Each limit's use, with those that bind first.
fn limits(model: &Model, selection: &Selection, all: bool) -> String {
    if model.limits.is_empty() {
        return String::new();
    }
    let mut order: Vec<usize> = (0..model.limits.len()).collect();
    order.sort_by_key(|&limit| !selection.usages[limit].binds);
    let (shown, hidden) = order.split_at(order.len().min(if all { usize::MAX } else { MOST_ROWS }));
    let row = |&id: &usize| {
        let (name, limit, usage) = (model.limit_name(id), &model.limits[id], &selection.usages[id]);
        let [min, max] = [&limit.min, &limit.max].map(|end| end.as_ref().map_or("-".into(), short));
        let name = if all { printable(&name) } else { clipped(&name, NAME_COLUMNS) };
        vec![name, short(&usage.used), min, max, if usage.binds { "yes" } else { "no" }.into()]
    };
    let mut text = table(&["Limit", "Used", "Min", "Max", "Binds"], shown.iter().map(row).collect(), 1);
    if !hidden.is_empty() {
        let binding = hidden.iter().filter(|&&limit| selection.usages[limit].binds).count();
        put!(text, "and {} more, {binding} of them binding; --all lists them", hidden.len());
    }
    text
}

/// As many names as fit the rest of a line.
fn names<'a>(names: impl ExactSizeIterator<Item = &'a str>, all: bool) -> String {
    if all {
        return names.map(printable).collect::<Vec<_>>().join(", ");
    }
    let (count, mut used) = (names.len(), "Uncoverable  and 1000000 more".len());
    let fits = |name: &String| {
        used += name.width() + 2;
        used <= SCREEN_COLUMNS
    };
    let shown: Vec<String> = names.map(|name| clipped(name, NAME_COLUMNS)).take_while(fits).collect();
    match count - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// A table after a blank line. The first `text_columns` are set to the left, and the numbers to the right.
fn table(header: &[&str], mut rows: Vec<Vec<String>>, text_columns: usize) -> String {
    rows.insert(0, header.iter().map(|&heading| heading.into()).collect());
    let widths: Vec<usize> =
        (0..header.len()).map(|column| rows.iter().map(|row| row[column].width()).max().unwrap_or(0)).collect();
    let mut text = String::from("\n");
    for row in &rows {
        let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, width))| {
            let padding = " ".repeat(width - cell.width());
            if column < text_columns { format!("{cell}{padding}") } else { format!("{padding}{cell}") }
        });
        put!(text, "{}", cells.collect::<Vec<_>>().join("  "));
    }
    text
}

/// What a curve's points are, in a sentence.
pub fn curve_headline(curve: &Curve) -> String {
    let count = curve.steps.len();
    match curve.outcome.stop {
        _ if count == 0 => failure(&curve.outcome),
        Some(Stop::Precision) => {
            format!("With rounded numbers: {}, not proved the best for the exact ones.", counted(count, "point"))
        }
        Some(stop) => {
            let proved = curve.steps.iter().filter(|step| step.is_proved()).count();
            format!("Stopped by {}: {} so far, {proved} proved the best.", stop.phrase(), counted(count, "point"))
        }
        None if curve.complete => {
            let start = curve.least_budget.as_ref().map_or(String::new(), |least| format!(" from {}", short(least)));
            format!("Optimal: the exact best value at every budget{start}, in {}.", counted(count, "step"))
        }
        None => format!("Optimal on a grid of budgets: {}; there may be steps between them.", counted(count, "point")),
    }
}

pub fn curve(model: &Model, curve: &Curve, all: bool) -> String {
    let mut text = curve_headline(curve) + "\n";
    let (count, total) = (curve.steps.len(), model.total_weight());
    if count == 0 {
        return text;
    }
    let shown = if all { count } else { count.min(MOST_ROWS + 7) };
    let rows = (0..shown).map(|row| &curve.steps[row * (count - 1) / (shown - 1).max(1)]).map(|step| {
        let mean = model.impact.as_ref().map(|impact| short(&impact.mean(&step.value)));
        let mut row = vec![short(&step.cost), short(&step.value), share(&step.value, &total), step.count.to_string()];
        row.extend(mean);
        row.extend(step.bounds.iter().flat_map(|most| [short(&most.bound), short(&most.bound_before_next)]));
        row
    });
    let mut header = vec!["Cost", "Value", "Share", "Chosen"];
    header.extend(model.impact.as_ref().map(|_| "Mean impact"));
    header.extend(["Bound", "Before next"].into_iter().filter(|_| curve.has_bounds()));
    text += &table(&header, rows.collect(), 0);
    if shown < count {
        put!(text, "and {} more between these; --all lists them", count - shown);
    }
    text.push('\n');
    for (step, sets) in curve.steps.iter().filter_map(|step| Some((step, step.selected.as_ref()?))) {
        let chosen =
            if sets.is_empty() { "nothing".into() } else { names(sets.iter().map(|&set| model.set_name(set)), true) };
        put!(text, "At cost {}, worth {}: {chosen}", short(&step.cost), short(&step.value));
    }
    text + &effort(&curve.outcome) + "\n"
}
