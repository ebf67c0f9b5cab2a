//! [`solve_compact`]: what it takes, and how its search is set up and read.

use core::ops::ControlFlow;

use super::decisions::Decisions;
use super::in_place::InPlace;
use super::search::CompactSearch;
use crate::base::arena::{Arena, Full, Workspace};
use crate::base::error::{Error, Field};
use crate::base::ids::{By, Id, SetId};
use crate::base::lists::{Stack, span};
use crate::base::meter::{Board, Gauge};
use crate::base::progress::{Observer, Stages};
use crate::model::Label;
use crate::problem::{Features, Problem, Rule, Totals};
use crate::solver::{Arrays, Found, Goal, Method, Options, Solution, UNSERVED, check_epsilons, demand};
use crate::stage::Ledger;

/// Finds the best selection as [`solve`](crate::solve) does, in far less code, and from
/// [`Counts::min_compact_workspace`](crate::Counts::min_compact_workspace) bytes up. Large problems take it far longer.
///
/// It takes budgeted coverage with required and forbidden sets and a limit on their number, under [`Goal::Best`]. It
/// refuses any other rule, a method, a decomposition and skipped stages with [`Error::Unsupported`].
pub fn solve_compact<'w>(
    problem: &Problem,
    options: &Options,
    workspace: &'w mut Workspace,
) -> Result<Solution<'w>, Error> {
    solve_compact_with(problem, options, workspace, &mut |_| ControlFlow::Continue(()))
}

/// [`solve_compact`], with an observer that sees the progress and may stop it.
pub fn solve_compact_with<'w>(
    problem: &Problem,
    options: &Options,
    workspace: &'w mut Workspace,
    observer: &mut Observer,
) -> Result<Solution<'w>, Error> {
    let short = |_: Full| Error::Workspace { needed: problem.counts().min_compact_workspace() };
    check(problem, options, workspace.len())?;
    let arena = &mut Arena::new(workspace).map_err(short)?;
    let entries = InPlace::entries_for(problem.set_count(), problem.element_count());
    let mut arrays = Arrays::new(problem, entries, arena).map_err(short)?;
    let chosen = arena.table(problem.set_count(), 0).map_err(short)?;
    let board = Board::new(problem.total_weight());
    let meter = &mut options.meter(&board, observer);
    let found = match set_up(problem, options, &mut arrays, chosen, &board.value, arena.scope()).map_err(short)? {
        Ok(search) => {
            search.run(meter);
            read_answer(search)
        }
        Err(rule) => Found { cause: Some(rule), ..Found::default() },
    };
    let set_count = assign(problem, found.totals.map(|_| &*chosen), &mut arrays);
    let found = Found { set_count, bound: board.value.bound.get(), stopped: meter.stopped(), ..found };
    meter.statistics.workspace_bytes = arena.peak_bytes();
    Ok(found.solution(arrays.selected, arrays.offers, arrays.prices, options, &meter.statistics))
}

/// Refuses what the compact solve leaves out, and too small a workspace. An array that holds only its default is no rule.
#[inline(never)]
fn check(problem: &Problem, options: &Options, bytes: usize) -> Result<(), Error> {
    let Features {
        set_weights,
        set_charges,
        offer_weights,
        offer_costs,
        offer_amounts,
        conflicts,
        element_needs,
        required_elements,
        groups,
        limits,
        count_limit: _,
        offers: _,
        required_sets: _,
        forbidden_sets: _,
        minimums: _,
    } = problem.features();
    let left_out = [
        (Field::SetWeights, set_weights),
        (Field::SetCharges, set_charges),
        (Field::OfferWeights, offer_weights),
        (Field::OfferCosts, offer_costs),
        (Field::OfferAmounts, offer_amounts),
        (Field::Conflicts, conflicts),
        (Field::ElementNeeds, element_needs),
        (Field::RequiredElements, required_elements),
        (Field::GroupStarts, groups),
        (Field::LimitStarts, limits),
        (Field::Goal, options.goal != Goal::Best),
        (Field::Method, options.method != Method::Auto),
        (Field::Decomposition, options.decomposition.is_some()),
        (Field::SkippedStages, options.skipped != Stages::NONE),
    ];
    if let Some(&(field, _)) = left_out.iter().find(|(_, used)| *used) {
        return Err(Error::Unsupported { field });
    }
    check_epsilons(options)?;
    let needed = problem.counts().min_compact_workspace();
    if (bytes as u64) < needed { Err(Error::Workspace { needed }) } else { Ok(()) }
}

/// What a [`CompactSearch`] takes of an arena, on every platform.
const SEARCH_BYTES: usize = 320;

/// The search, which works in the answer's arrays; or the rule that the required sets break.
#[inline(never)]
fn set_up<'a>(
    problem: &'a Problem,
    options: &Options,
    arrays: &'a mut Arrays,
    chosen: &'a mut By<SetId, u8>,
    gauge: &'a Gauge,
    mut arena: Arena<'a>,
) -> Result<Result<&'a mut CompactSearch<'a>, Rule>, Full> {
    let (place, marks) = (arena.reserve::<_, SEARCH_BYTES>()?, arena.table(chosen.len(), 0)?);
    let mut decisions = Decisions::new(problem, arrays.selected, arrays.offers, chosen);
    if let Err(rule) = decisions.obey_rules(marks) {
        return Ok(Err(rule));
    }
    let mut ledger = Ledger::new(marks.len(), demand(options, 0), Some(gauge), &mut arena)?;
    for set in options.hint.iter().filter(|set| set.index() < problem.set_count()) {
        ledger.hint_mut()[Label::new(set.index())] = 1;
    }
    let pricing = InPlace::new(&decisions, arrays.prices, options.prices)?;
    Ok(Ok(place.write(CompactSearch::new(decisions, ledger, pricing, marks, arena))))
}

/// Chooses the incumbent's sets, but for those that add nothing.
#[inline(never)]
fn read_answer(CompactSearch { decisions, ledger, .. }: &mut CompactSearch) -> Found {
    if !ledger.meets_demand() {
        return Found { cause: Some(Rule::Cutoff), has_bound: true, ..Found::default() };
    }
    let free = decisions.free();
    for at in free.clone() {
        decisions.decide(at, ledger.selection()[Label::new(decisions.set(at).index())] == 1);
    }
    free.for_each(|at| decisions.drop_if_spare(decisions.set(at)));
    let cost = decisions.problem.parts().budget - decisions.room();
    Found { totals: Some(Totals { cost, value: decisions.earned() }), ..Found::default() }
}

/// Lists the chosen sets, if there is a selection, and gives each element the first of their offers. Returns their
/// number.
#[inline(never)]
fn assign(problem: &Problem, chosen: Option<&By<SetId, u8>>, arrays: &mut Arrays) -> usize {
    let mut selected = Stack::over(arrays.selected);
    arrays.offers.fill(UNSERVED);
    for set in problem.sets().filter(|&set| chosen.is_some_and(|chosen| chosen[set] == 1)) {
        selected.push(set);
        for offer in span(problem.parts().offer_starts, set.index()) {
            let taken = &mut arrays.offers[problem.parts().offer_elements[offer].index()];
            *taken = (offer as u32).min(*taken);
        }
    }
    selected.len()
}
