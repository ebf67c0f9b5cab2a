//! The entry points that fetch a stage's arguments from the search. A stage that needs none is named in the table itself.

use super::conditions as when;
use super::search::{Prover, Search};
use super::turn::{Loan, Turn};
use crate::base::meter::{ALL_STAGES, Halt};
use crate::base::progress::Stage;
use crate::base::ratio::Ratio;
use crate::base::tuning::{
    BITSET_UNITS, KNAPSACK_FIRST_TURN, KNAPSACK_UNITS, LARGE_WORKSPACE_BYTES, TABU_PASSES_PER_VARIABLE,
};
use crate::bound::Sweeps;
use crate::primal::{self, Annealing};
use crate::search::core_dp::CoreDp;
use crate::search::{count, pricing, scheme, windows};
use crate::solver::answer;
use crate::special::graded::{Narrowed, Screening};
use crate::special::knapsack::{self, BitsetSearch};
use crate::stage::{Context, Subproblem};

// The stages that read the caller's arrays

pub(super) fn open_knapsack(turn: &mut Turn) -> Result<(), Halt> {
    let Some(source) = &turn.search.source else { return Ok(()) };
    knapsack::solve_problem(source.problem, source.objective.budget, &mut turn.context())
}

pub(super) fn open_bitset(turn: &mut Turn) -> Result<(), Halt> {
    let Search { ledger, source: Some(source), memory, .. } = &mut *turn.search else { return Ok(()) };
    source.bitset = BitsetSearch::new(source.problem, source.objective.budget, ledger, memory.vacate(), turn.meter)?;
    Ok(())
}

/// It sets its own limit, as it goes on for longer while the end seems near.
pub(super) fn bitset(turn: &mut Turn) -> Result<(), Halt> {
    let later_work = turn.search.compiled.is_some().then(|| BITSET_UNITS * turn.search.unit());
    let Search { ledger, source: Some(source), .. } = &mut *turn.search else { return Ok(()) };
    source
        .bitset
        .as_mut()
        .map_or(Ok(()), |bitset| bitset.resume(later_work.unwrap_or(bitset.opening_work), ledger, turn.meter))
}

/// Firmware leaves it out, like the large stages. But it keeps no memory, so a large problem has it in its least workspace too.
pub(super) fn first_answer(turn: &mut Turn) -> Result<(), Halt> {
    let has_room = turn.meter.is_roomy() || (ALL_STAGES && turn.search.memory.free_bytes() >= LARGE_WORKSPACE_BYTES);
    let will_anneal = turn.meter.allows(Stage::Annealing) && (when::dense(turn.search) || when::new_dense(turn.search));
    let Search { ledger, source, memory, random, .. } = &mut *turn.search;
    let Some(source) = source.as_mut().filter(|_| has_room) else { return Ok(()) };
    let cx = &mut Context { ledger, arena: memory.scratch(), meter: turn.meter, random };
    primal::first_answer(source.problem, source.objective, will_anneal, source.annealing.as_deref_mut(), cx)
}

pub(super) fn open_annealing(turn: &mut Turn) -> Result<(), Halt> {
    let Search { source: Some(source), memory, .. } = &mut *turn.search else { return Ok(()) };
    source.annealing = Some(Annealing::new(source.problem, source.objective, memory.vacate(), turn.meter)?);
    Ok(())
}

pub(super) fn anneal(turn: &mut Turn) -> Result<(), Halt> {
    let Search { ledger, source: Some(source), memory, random, .. } = &mut *turn.search else { return Ok(()) };
    let Some(annealing) = &mut source.annealing else { return Ok(()) };
    annealing.resume(&mut Context { ledger, arena: memory.scratch(), meter: turn.meter, random })
}

/// Screening stays in the search's slot until it has finished, and the problem is compiled only then.
pub(super) fn screen(turn: &mut Turn) -> Result<(), Halt> {
    let Search { ledger, source: Some(source), memory, random, .. } = &mut *turn.search else { return Ok(()) };
    let problem = source.problem;
    let budget = source.objective.budget;
    let meter = &mut *turn.meter;
    if memory.is_vacant() {
        source.narrowed = Some(Narrowed::new(problem, memory.vacate())?);
        memory.fill(|arena, _| {
            let screening = Screening::new(problem, budget, arena, meter)?;
            Ok::<_, Halt>(Prover::Screening(screening).held_in(arena)?)
        })?;
    }
    let outcome = memory.with(|prover, arena| match (prover, &mut source.narrowed) {
        (Prover::Screening(screening), Some(narrowed)) => {
            screening.resume(narrowed, &mut Context { ledger, arena, meter, random })
        }
        _ => Ok(()),
    });
    if !matches!(outcome, Some(Err(Halt::Spent | Halt::Paused))) {
        memory.vacate();
    }
    outcome.unwrap_or(Ok(()))
}

// The stages that read the model

pub(super) fn complete_hint(turn: &mut Turn) -> Result<(), Halt> {
    match turn.search.source.as_ref().filter(|source| source.objective.target.is_none()) {
        Some(source) => {
            let problem = source.problem;
            turn.on_model(|sub, cx| primal::first_selections(problem, sub, cx))
        }
        None => turn.on_model(primal::from_hint),
    }
}

/// The better the DP has been doing, the more it is worth to sharpen its multipliers.
pub(super) fn price(turn: &mut Turn) -> Result<(), Halt> {
    let least = turn.search.sweeps() >> turn.search.idleness.of(Stage::Core);
    let mut sweeps = Sweeps::before_dp(least);
    sweeps.done = turn.search.compiled.as_ref().map_or(0, |compiled| compiled.swept);
    let outcome = turn.on_model(|sub, cx| pricing::price(&mut sweeps, sub, cx).map(drop));
    if let Some(compiled) = &mut turn.search.compiled {
        compiled.swept = sweeps.done;
    }
    outcome
}

/// The DP is the slot's guest until its turn ends, since a lasting tree may be the tenant.
pub(super) fn core(turn: &mut Turn) -> Result<(), Halt> {
    /// A single run of the knapsack may take this part of the turn.
    const RUN_SHARE: u64 = 4;

    let most_work = turn.work_left() / RUN_SHARE;
    // Between two steps, there must be memory in which to read the incumbent, or a selection that the caller offers.
    let kept_bytes = match &turn.search.source {
        Some(source) if turn.meter.runs_in_steps() => answer::scratch_bytes(source.problem),
        _ => 0,
    };
    let Some(Loan { sub, ledger, memory, meter, random }) = &mut turn.loan() else { return Ok(()) };
    if !memory.has_guest() {
        memory.host(kept_bytes, |arena| CoreDp::at_multipliers(most_work, sub, arena, meter))?;
    }
    let outcome = memory.with_guest(|dp, arena| dp.resume(sub, &mut Context { ledger, arena, meter, random }));
    if outcome != Some(Err(Halt::Paused)) {
        memory.dismiss_guest();
    }
    outcome.unwrap_or(Ok(()))
}

pub(super) fn count_bound(turn: &mut Turn) -> Result<(), Halt> {
    let sweeps = turn.search.sweeps().saturating_mul(2);
    turn.on_other_models(|sub, cx| count::bound(sweeps, sub, cx))
}

pub(super) fn tabu(turn: &mut Turn) -> Result<(), Halt> {
    search_locally(turn, primal::tabu)
}

pub(super) fn row_weighting(turn: &mut Turn) -> Result<(), Halt> {
    search_locally(turn, primal::row_weighting)
}

/// A small model has only so many local optima to visit, so it may not get its whole share.
#[inline(always)]
fn search_locally(
    turn: &mut Turn,
    stage: impl FnOnce(&Subproblem, &mut Context) -> Result<(), Halt>,
) -> Result<(), Halt> {
    turn.on_model(|sub, cx| {
        let passes = TABU_PASSES_PER_VARIABLE * sub.model().vars().len() as u64;
        cx.within(passes.saturating_mul(sub.model().size() as u64), |cx| stage(sub, cx))
    })
}

pub(super) fn windows(turn: &mut Turn) -> Result<(), Halt> {
    let mut size = turn.search.compiled.as_ref().map_or(0, |compiled| compiled.window);
    let outcome = turn.on_other_models(|sub, cx| windows::solve(&mut size, sub, cx));
    if let Some(compiled) = &mut turn.search.compiled {
        compiled.window = size;
    }
    outcome
}

/// No other stage is likelier to finish an exact solve, and a run that is broken off is lost, so its first turn is long. An
/// approximate solve must leave the trimmed lists their share.
pub(super) fn knapsack(turn: &mut Turn) -> Result<(), Halt> {
    let is_exact = turn.search.ledger.demand().epsilon == Ratio::ZERO;
    let work =
        if is_exact && turn.search.round == 0 { KNAPSACK_FIRST_TURN } else { KNAPSACK_UNITS * turn.search.unit() };
    turn.on_model(|sub, cx| cx.within(work, |cx| knapsack::solve_model(sub, cx)))
}

pub(super) fn separators(turn: &mut Turn) -> Result<(), Halt> {
    let Some(problem) = turn.search.source.as_ref().map(|source| source.problem) else { return Ok(()) };
    let work = turn.work_left();
    let mut may_separate = true;
    let outcome = turn.on_model(|sub, cx| {
        let cx = &mut cx.scope();
        let regions = knapsack::regions(problem, &mut cx.arena, cx.meter)?;
        may_separate = regions.is_some();
        regions.map_or(Ok(()), |regions| knapsack::solve_along(&regions, problem, work, sub, cx))
    });
    if let Some(source) = &mut turn.search.source {
        source.may_separate = may_separate;
    }
    outcome
}

pub(super) fn scheme(turn: &mut Turn) -> Result<(), Halt> {
    let work = turn.work_left();
    turn.on_model(|sub, cx| scheme::solve(work, sub, cx))
}
