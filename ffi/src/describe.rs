//! A problem in words, as the library sees it, with a warning for each field that was probably not meant as it reads.

use core::ffi::c_char;
use core::fmt::{self, Write};
use core::{ptr, slice};

use maxcover::Problem;

use crate::call::run;
use crate::error::{Fault, maxcover_code, maxcover_error};
use crate::options::{maxcover_goal, maxcover_options};
use crate::problem::maxcover_problem;
use crate::text::Text;

/// Describes a problem and its options as a solve would see them, one fact a line. `options` may be NULL.
///
/// The text starts with a line "warning: ..." for each likely mistake that is no error: a budget of 0, an array whose
/// count is 0, or an option that the goal ignores. Their number goes to `warning_count`, unless that is NULL. The words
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
            let (settings, _) = call.options(options)?;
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
            report.warn_of_budget(&checked);
            report.warn_of_arrays(&problem);
            if let Some(options) = &options {
                report.warn_of_options(options);
            }
            report.write(maxcover::describe(&checked, &settings));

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
    fn write(&mut self, words: impl fmt::Display) {
        // `Text` never fails: it cuts the text short.
        let _ = write!(self.text, "{words}");
    }

    fn warn(&mut self, warning: impl fmt::Display) {
        self.warnings += 1;
        self.write(format_args!("warning: {warning}\n"));
    }

    fn warn_of_budget(&mut self, problem: &Problem) {
        let parts = problem.parts();
        let set_costs = problem.sets().map(|set| problem.set_cost(set));
        if parts.budget == 0 && set_costs.chain(parts.offer_costs.iter().copied()).any(|cost| cost > 0) {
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
            set_count: set_costs, set_weights, set_charges;
            element_count: element_weights, element_needs;
            offer_count: offer_elements, offer_weights, offer_costs, offer_amounts, offer_probabilities;
            conflict_count: conflicts;
            required_set_count: required_sets;
            forbidden_set_count: forbidden_sets;
            required_element_count: required_elements;
            group_count: group_mins, group_maxes;
            group_set_count: group_sets;
            limit_count: limit_mins, limit_maxes;
            limit_entry_count: limit_sets, limit_amounts;
            return_step_count: return_units, return_weights;
        );
    }

    fn warn_of_options(&mut self, options: &maxcover_options) {
        warn_of_counts!(self, options,
            hint_count: hint;
            price_count: prices;
        );
        let is_best = options.goal == maxcover_goal::MAXCOVER_GOAL_BEST as u32;
        let is_target = options.goal == maxcover_goal::MAXCOVER_GOAL_TARGET as u32;
        for (field, ignored, reason) in [
            ("target", options.target != 0 && !is_target, "not MAXCOVER_GOAL_TARGET"),
            ("epsilon_numerator", options.epsilon_numerator != 0 && !is_best, "not MAXCOVER_GOAL_BEST"),
            ("stop_at_first", options.stop_at_first != 0 && !is_best, "not MAXCOVER_GOAL_BEST"),
            ("cost_epsilon_numerator", options.cost_epsilon_numerator != 0 && is_best, "MAXCOVER_GOAL_BEST"),
        ] {
            if ignored {
                self.warn(format_args!("{field} is ignored, because goal is {reason}"));
            }
        }
    }
}
