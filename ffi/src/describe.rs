//! A problem in words, as the library sees it, with a warning for each field that was probably not meant as it reads.

use core::ffi::c_char;
use core::fmt::{self, Write};
use core::{ptr, slice};

use maxcover::{Goal, Options, Parts, UNLIMITED};

use crate::call::run;
use crate::error::{Fault, maxcover_code, maxcover_error};
use crate::options::{maxcover_goal, maxcover_options};
use crate::problem::maxcover_problem;
use crate::text::Text;

/// Describes a problem and its options as a solve would see them, one fact a line. `options` may be NULL.
///
/// The text starts with a line "warning: ..." for each likely mistake that is no error: a budget of 0, an array whose
/// count is 0, or a target that the goal ignores. Their number goes to `warning_count`, unless that is NULL. The words
/// are for people, and may change between versions.
///
/// If the text and its terminator need more than `capacity` bytes, it returns MAXCOVER_ERROR_BUFFER, cuts the text short
/// and still sets `warning_count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_describe(
    problem: *const maxcover_problem,
    options: *const maxcover_options,
    text: *mut c_char,
    capacity: usize,
    warning_count: *mut usize,
    error: *mut maxcover_error,
) -> maxcover_code {
    unsafe {
        run(error, |call| {
            let checked = call.problem(problem)?;
            let mut settings = Options::DEFAULT;
            call.options(options, &mut settings)?;
            let problem = call.read(problem, "problem")?;
            let options = if options.is_null() { None } else { Some(call.read(options, "options")?) };
            if !warning_count.is_null() {
                call.number(warning_count, "warning_count")?;
            }
            let buffer = if capacity == 0 {
                &mut []
            } else {
                call.check(text, capacity, "text")?;
                ptr::write_bytes(text, 0, capacity);
                slice::from_raw_parts_mut(text, capacity)
            };

            let mut report = Report { text: Text::new(buffer), warnings: 0 };
            report.warn_of_budget(checked.parts());
            report.warn_of_arrays(&problem);
            if let Some(options) = &options {
                report.warn_of_options(options);
            }
            report.facts(checked.parts(), &settings);

            if let Some(count) = warning_count.as_mut() {
                *count = report.warnings;
            }
            match report.text.needed() {
                needed if needed <= capacity => Ok(()),
                needed => Err(call.fail(Fault::new(maxcover_code::MAXCOVER_ERROR_BUFFER, "text").needs(needed as u64))),
            }
        })
    }
}

/// Calls [`Report::warn_of_count`] for each `count: array, ...;` of a C struct, with the names of its fields.
macro_rules! warn_of_counts {
    ($report:expr, $given:expr, $($count:ident: $($array:ident),+;)+) => {
        $($report.warn_of_count(stringify!($count), $given.$count, &[$((stringify!($array), $given.$array.cast())),+]);)+
    };
}

struct Report<'a> {
    text: Text<'a>,
    warnings: usize,
}

impl Report<'_> {
    fn line(&mut self, label: &str, value: impl fmt::Display) {
        // `Text` never fails: it cuts the text short.
        let _ = writeln!(self.text, "{label}: {value}");
    }

    fn limit(&mut self, label: &str, limit: u64) {
        if limit == UNLIMITED { self.line(label, "none") } else { self.line(label, limit) }
    }

    fn warn(&mut self, warning: impl fmt::Display) {
        self.warnings += 1;
        self.line("warning", warning);
    }

    fn warn_of_budget(&mut self, parts: &Parts) {
        if parts.budget == 0 && parts.set_costs.iter().chain(parts.offer_costs).any(|&cost| cost > 0) {
            self.warn("budget is 0, so only what is free can be chosen; for no budget, set it to MAXCOVER_UNLIMITED");
        }
    }

    /// Warns of each of the `arrays` that is given, though the count that they share is 0.
    fn warn_of_count(&mut self, name: &str, count: usize, arrays: &[(&str, *const ())]) {
        for (array, _) in arrays.iter().filter(|(_, start)| count == 0 && !start.is_null()) {
            self.warn(format_args!("{array} is ignored, because {name} is 0"));
        }
    }

    fn warn_of_arrays(&mut self, problem: &maxcover_problem) {
        warn_of_counts!(self, problem,
            set_count: set_costs, set_weights;
            element_count: element_weights, element_needs;
            offer_count: offer_elements, offer_weights, offer_costs;
            conflict_count: conflicts;
            required_set_count: required_sets;
            forbidden_set_count: forbidden_sets;
            required_element_count: required_elements;
            group_count: group_mins, group_maxes;
            group_set_count: group_sets;
        );
    }

    fn warn_of_options(&mut self, options: &maxcover_options) {
        warn_of_counts!(self, options,
            hint_count: hint;
            price_count: prices;
        );
        if options.target != 0 && options.goal != maxcover_goal::MAXCOVER_GOAL_TARGET as u32 {
            self.warn("target is ignored, because goal is not MAXCOVER_GOAL_TARGET");
        }
    }

    fn facts(&mut self, parts: &Parts, options: &Options) {
        self.limit("budget", parts.budget);
        self.limit("limit on the number of sets", parts.max_selected);
        for (label, count) in [
            ("sets", parts.set_costs.len()),
            ("sets with a weight", parts.set_weights.iter().filter(|&&weight| weight > 0).count()),
            ("elements", parts.element_weights.len()),
            ("elements that need several sets", parts.element_needs.iter().filter(|&&need| need > 1).count()),
            ("offers", parts.offer_elements.len()),
            ("offers with their own weight", parts.offer_weights.len()),
            ("offers with a cost", parts.offer_costs.iter().filter(|&&cost| cost > 0).count()),
            ("conflicts", parts.conflicts.len()),
            ("required sets", parts.required_sets.len()),
            ("forbidden sets", parts.forbidden_sets.len()),
            ("required elements", parts.required_elements.len()),
            ("groups", parts.group_starts.len().saturating_sub(1)),
            ("groups with a minimum", parts.group_mins.iter().filter(|&&min| min > 0).count()),
            ("groups with a maximum", parts.group_maxes.iter().filter(|&&max| max < u32::MAX).count()),
        ] {
            self.line(label, count);
        }
        match options.goal {
            Goal::Target(value) => self.line("goal", format_args!("the least cost of a value of {value}")),
            Goal::Cheapest => self.line("goal", "the greatest value, at the least cost"),
            _ => self.line("goal", "the greatest value"),
        }
        self.limit("work limit", options.work_limit);
    }
}
