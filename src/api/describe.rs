//! A problem and its options in words, as a solve sees them.

use core::fmt::{self, Display, Formatter};

use crate::base::ids::UNLIMITED;
use crate::base::progress::Stage;
use crate::problem::{CERTAIN, Parts, Problem};
use crate::solver::{Fraction, Goal, Options};

/// Describes a problem and its options, one fact a line, to show a rule that was lost on the way. The words are for
/// people, and may change between versions.
pub fn describe<'a>(problem: &'a Problem<'a>, options: &'a Options<'a>) -> impl Display {
    Description { parts: problem.parts(), options }
}

struct Description<'a> {
    parts: &'a Parts<'a>,
    options: &'a Options<'a>,
}

impl Display for Description<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_parts(f, self.parts)?;
        write_options(f, self.options)
    }
}

fn write_parts(f: &mut Formatter<'_>, parts: &Parts) -> fmt::Result {
    fn other_than<T: PartialEq>(default: T, values: &[T]) -> usize {
        values.iter().filter(|&value| *value != default).count()
    }

    write_limit(f, "budget", parts.budget)?;
    write_limit(f, "limit on the number of sets", parts.max_selected)?;
    let counts = [
        ("sets", parts.sets()),
        ("sets with a cost other than 1", other_than(1, parts.set_costs)),
        ("sets with a weight", other_than(0, parts.set_weights)),
        ("sets with a charge", other_than(0, parts.set_charges)),
        ("elements", parts.elements()),
        ("elements with a weight other than 1", other_than(1, parts.element_weights)),
        ("elements that need more than 1", parts.element_needs.iter().filter(|&&needs| needs > 1).count()),
        ("offers", parts.offer_elements.len()),
        ("offers with their own weight", parts.offer_weights.len()),
        ("offers with a cost", other_than(0, parts.offer_costs)),
        ("offers with an amount other than 1", other_than(1, parts.offer_amounts)),
        ("conflicts", parts.conflicts.len()),
        ("required sets", parts.required_sets.len()),
        ("forbidden sets", parts.forbidden_sets.len()),
        ("required elements", parts.required_elements.len()),
        ("groups", parts.group_starts.len().saturating_sub(1)),
        ("groups with a minimum", other_than(0, parts.group_mins)),
        ("groups with a maximum", other_than(u32::MAX, parts.group_maxes)),
        ("limits", parts.limit_starts.len().saturating_sub(1)),
        ("limits with a minimum", other_than(i64::MIN, parts.limit_mins)),
        ("limits with a maximum", other_than(i64::MAX, parts.limit_maxes)),
    ];
    let saturation = parts.saturation();
    let where_used = [
        ("elements with returns", saturation.return_starts.windows(2).filter(|ends| ends[0] < ends[1]).count()),
        ("offers that may miss", other_than(CERTAIN, saturation.offer_probabilities)),
    ];
    let mut lines = counts.iter().chain(where_used.iter().filter(|(_, count)| *count > 0));
    lines.try_for_each(|(label, count)| writeln!(f, "{label}: {count}"))
}

/// Only what applies to the goal is written.
fn write_options(f: &mut Formatter<'_>, options: &Options) -> fmt::Result {
    match options.goal {
        Goal::Best if options.stop_at_first => writeln!(f, "goal: the first selection that counts")?,
        Goal::Best => writeln!(f, "goal: the greatest value")?,
        Goal::Cheapest => writeln!(f, "goal: the greatest value, at the least cost")?,
        Goal::Target(value) => writeln!(f, "goal: the least cost of a value of {value}")?,
    }
    let (label, Fraction { numerator, denominator }) =
        if options.goal == Goal::Best { ("epsilon", options.epsilon) } else { ("cost epsilon", options.cost_epsilon) };
    writeln!(f, "{label}: {numerator}/{denominator}")?;
    match options.cutoff {
        Some(cutoff) => writeln!(f, "cutoff: {cutoff}")?,
        None => writeln!(f, "cutoff: none")?,
    }
    write_limit(f, "work limit", options.work_limit)?;
    let mut skipped = Stage::ALL.iter().filter(|&&stage| options.skipped.contains(stage));
    skipped.try_for_each(|stage| writeln!(f, "skipped stage: {}", stage.name()))
}

fn write_limit(f: &mut Formatter<'_>, label: &str, limit: u64) -> fmt::Result {
    if limit == UNLIMITED { writeln!(f, "{label}: none") } else { writeln!(f, "{label}: {limit}") }
}
