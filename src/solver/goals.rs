//! Answers each goal by searches for the most value and for the least cost.

use super::least_cost::{Question, minimize};
use super::postsolve::Totals;
use super::runner::Runner;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, ElementId};
use crate::base::meter::{ABOVE_ALL, BELOW_ALL, Meter};
use crate::base::ratio::Ratio;
use crate::base::tuning::THRIFT_WORK;
use crate::problem::Rule;
use crate::solver::options::{Fraction, Goal, Options};
use crate::stage::Demand;

/// What was found. The selection is the incumbent's, and the bound on its value is on the meter's board.
#[derive(Default)]
pub(crate) struct Found {
    pub totals: Option<Totals>,
    pub cost_bound: u64,
    /// If there is no selection: the rule at fault, and whether the bound holds for those that obey the other rules.
    pub cause: Option<Rule>,
    pub has_bound: bool,
}

/// Pursues the options' goal, and leaves the offer that each element takes in `offers`.
#[inline(always)]
pub(crate) fn pursue<'a, 'b: 'a>(
    runner: &mut Runner<'a>,
    baseline: i64,
    offers: &mut By<ElementId, u32>,
    arena: &mut Arena,
    meter: &mut Meter<'b>,
) -> Result<Found, Full> {
    let options = runner.options;
    let demand = demand(options, baseline);
    let least = demand.least;
    if let Goal::Target(target) = options.goal {
        return reach(runner, target.min(ABOVE_ALL as u64) as i64, least, offers, arena, meter);
    }
    runner.maximize(runner.problem.parts().budget, demand, Some(&meter.board().value), arena, meter)?;
    if runner.incumbent.value() < least {
        return Ok(nothing(runner, options.cutoff.map(|_| Rule::Cutoff)));
    }
    let best = runner.settle(offers, arena, meter)?;
    let mut question =
        Question { target: best.value, epsilon: ratio(options.cost_epsilon), best: Some(best), cost_bound: 0 };
    if options.goal == Goal::Cheapest {
        minimize(&mut question, runner, offers, arena, meter)?;
    } else if is_wasteful(runner, best) && meter.board().value.bound.get() == best.value {
        meter.within((meter.work() / 8).max(THRIFT_WORK), |meter| {
            minimize(&mut question, runner, offers, arena, meter)
        })?;
        question.cost_bound = 0;
    }
    Ok(Found { totals: question.best, cost_bound: question.cost_bound, ..Found::default() })
}

/// The selections that a search for the most value is after.
pub(crate) fn demand(options: &Options, baseline: i64) -> Demand {
    let least = options.cutoff.map_or(BELOW_ALL, |cutoff| cutoff.clamp(BELOW_ALL, ABOVE_ALL - 1)) + 1;
    let mut demand = Demand { baseline, ..Demand::at_least(least) };
    if options.goal == Goal::Best {
        (demand.epsilon, demand.enough) =
            (ratio(options.epsilon), if options.stop_at_first { least } else { ABOVE_ALL });
    }
    demand
}

fn ratio(fraction: Fraction) -> Ratio {
    Ratio::new(fraction.numerator.into(), fraction.denominator.into())
}

/// The answer when no selection is worth enough, for which `rule` is to blame if the others can be met.
fn nothing(runner: &Runner, rule: Option<Rule>) -> Found {
    let has_bound =
        runner.cause.is_none() && rule.is_some() && (runner.incumbent.exists() || runner.problem.allows_nothing());
    Found { cause: runner.cause.or(rule.filter(|_| has_bound)), has_bound, ..Found::default() }
}

/// Whether a cover leaves enough of the budget for any set, so that nothing has pressed it to be cheap.
#[inline(never)]
fn is_wasteful(runner: &Runner, best: Totals) -> bool {
    let parts = runner.problem.parts();
    let dearest = runner.problem.set_costs().max().unwrap_or(0);
    let covers_only = parts.set_weights.iter().chain(parts.set_charges).all(|&weight| weight == 0);
    let count_binds =
        parts.max_selected < runner.problem.set_count() as u64 && best.value < runner.problem.total_weight();
    best.cost > 0 && parts.budget - best.cost >= dearest && covers_only && !count_binds
}

/// The cheapest selection that is worth `target` and `least`, and of those the best.
#[inline(always)]
fn reach<'a, 'b: 'a>(
    runner: &mut Runner<'a>,
    target: i64,
    least: i64,
    offers: &mut By<ElementId, u32>,
    arena: &mut Arena,
    meter: &mut Meter<'b>,
) -> Result<Found, Full> {
    let epsilon = ratio(runner.options.cost_epsilon);
    let mut question = Question { target: target.max(least), epsilon, best: None, cost_bound: 0 };
    minimize(&mut question, runner, offers, arena, meter)?;
    let gauge = &meter.board().value;
    let Some(mut best) = question.best else {
        if meter.stopped().is_none() && runner.cause.is_none() {
            // What can be reached explains why the target cannot. It is proved only as far as that is quick.
            gauge.lower_bound_to(question.target - 1);
            let work = runner.first_allowance().max(meter.work());
            meter.within(work, |meter| {
                runner.maximize(runner.problem.parts().budget, Demand::OPTIMUM, Some(gauge), arena, meter)
            })?;
        }
        return Ok(Found {
            cost_bound: question.cost_bound,
            ..nothing(runner, Some(if least > target { Rule::Cutoff } else { Rule::Target }))
        });
    };
    gauge.value.set(best.value);
    if best.value < gauge.bound.get() && question.cost_bound == best.cost && meter.stopped().is_none() {
        let mut arena = arena.scope();
        let kept = arena.copy(runner.incumbent.selection())?;
        runner.maximize(best.cost, Demand::at_least(best.value + 1), Some(gauge), &mut arena, meter)?;
        if runner.incumbent.value() > best.value {
            best = runner.settle(offers, &mut arena, meter)?;
        } else {
            runner.incumbent.selection_mut().copy_from_slice(kept);
        }
    }
    Ok(Found { totals: Some(best), cost_bound: question.cost_bound, ..Found::default() })
}
