//! The schedule as one table, and the loop that runs it.
//!
//! A search goes through the table in *rounds*, and gives a *turn* to each row whose condition holds. The rows above
//! `compile` read the caller's arrays, and those below it the model. A turn has a [share](super::share) of the round's work,
//! which doubles every round, so a stage that is hopeless on a problem wastes only a constant part of the time.

use super::conditions as when;
use super::search::Search;
use super::share::Share::{All, Earned, Flat};
use super::share::Shares;
use super::turn::Pacing::{GivesWay, Pauses, Restarts, Whole};
use super::turn::{Pacing, Turn};
use super::{aspiration, branching, compiling, components, turns};
use crate::base::meter::{Halt, Meter};
use crate::base::progress::Stage;
use crate::primal;
use crate::search::{cover, pricing};

/// Declares the table. Its conditions and entry points become plain calls, and not pointers to functions, so that firmware
/// drops the stages that it never runs, and its stack has a bound that can be read off the code.
macro_rules! schedule {
    ($($stage:tt  $condition:path, $shares:expr, $pacing:expr, $entry:expr;)+) => {
        const ROWS: &[Row] = &[$(Row { stage: stage!($stage), shares: Shares::of($shares), pacing: $pacing }),+];

        /// Whether the current row is switched on, and its condition holds.
        fn applies(search: &Search, meter: &Meter) -> bool {
            // A macro cannot number its rows, so this counts them. The compiler folds each count to a constant.
            let mut rows = 0..;
            $(if rows.next() == Some(search.row()) {
                return is_on!($stage, search, meter) && $condition(search);
            })+
            false
        }

        /// Calls the current row's entry point. It tests again that the row is on, so that the call is dead code in a
        /// build that lacks the stage.
        fn enter(turn: &mut Turn) -> Result<(), Halt> {
            let mut rows = 0..;
            $(if rows.next() == Some(turn.search.row()) && is_on!($stage, turn.search, turn.meter) {
                return turn.call($entry);
            })+
            Ok(())
        }
    };
}

/// A row's stage. One with `_` has none, and cannot be switched off. One in brackets runs only in a roomy
/// workspace, although the stage has other rows that always run.
macro_rules! stage {
    (_) => {
        None
    };
    ([$stage:ident]) => {
        Some(Stage::$stage)
    };
    ($stage:ident) => {
        Some(Stage::$stage)
    };
}

/// Whether a row is switched on. For one that the build lacks, that is a constant.
macro_rules! is_on {
    ([$stage:ident], $search:expr, $meter:expr) => {
        $meter.is_roomy() && is_on!($stage, $search, $meter)
    };
    ($stage:tt, $search:expr, $meter:expr) => {
        $search.allows(stage!($stage), $meter)
    };
}

schedule! {
//  stage        condition                 share while the gap is              in steps  entry point
//                                          narrow     wide       hopeless
    Knapsack     when::new_knapsack,       [All],                              GivesWay, turns::open_knapsack;
    Bitset       when::new_dense_knapsack, [All],                              Whole,    turns::open_bitset;
    Bitset       when::opening_bitset,     [All],                              Pauses,   turns::bitset;
    Annealing    when::quick_to_pack,      [All],                              Whole,    turns::open_annealing;
    Greedy       when::new_problem,        [All],                              GivesWay, turns::first_answer;
    Annealing    when::new_dense,          [All],                              Whole,    turns::open_annealing;
    Annealing    when::dense,              [Flat(1)],                          Pauses,   turns::anneal;
    Annealing    when::very_dense,         [Flat(4)],                          Pauses,   turns::anneal;
    Screening    when::screening,          [Flat(64)],                         Pauses,   turns::screen;
    _            when::ready_to_compile,   [All],                              Whole,    compiling::compile;
    Greedy       when::new_model,          [All],                              Whole,    turns::complete_hint;
    Presolve     when::new_model,          [All],                              Whole,    compiling::presolve;
    Components   when::unbudgeted,         [All],                              GivesWay, |turn| components::solve(turn, resume);
    Presolve     when::fixings,            [All],                              Whole,    compiling::presolve;
    CountBound   when::new_cover,          [All],                              Whole,    |turn| turn.on_model(cover::bound_by_shares);
    Annealing    when::slow_to_price,      [Flat(16)],                         Pauses,   turns::anneal;
    Pricing      when::model,              [All],                              Pauses,   turns::price;
    Rounding     when::worth_rounding,     [All],                              Whole,    |turn| turn.on_model(primal::round);
    RowWeighting when::new_cover,          [Flat(2)],                          Restarts, turns::row_weighting;
    Core         when::huge,               [Flat(12),  Flat(4),   Flat(4)],    Pauses,   turns::core;
    Core         when::not_huge,           [Earned(32), Earned(4), Earned(4)], Pauses,   turns::core;
    Pricing      when::model,              [All],                              Whole,    |turn| turn.on_model(pricing::fix_variables);
    Presolve     when::fixings,            [All],                              Whole,    compiling::presolve;
    CountBound   when::model,              [Flat(8)],                          GivesWay, turns::count_bound;
    Tabu         when::first_packing,      [Flat(1)],                          Restarts, turns::tabu;
    Tabu         when::first_detections,   [Flat(16)],                         Restarts, turns::tabu;
    Annealing    when::yet_to_anneal,      [All],                              Whole,    turns::open_annealing;
    Annealing    when::first_annealing,    [Flat(8)],                          Pauses,   turns::anneal;
    Annealing    when::later_annealing,    [Earned(64), Earned(48), Flat(48)], Pauses,   turns::anneal;
    Annealing    when::provers_stalled,    [Flat(256), Flat(128), Flat(16)],   Pauses,   turns::anneal;
    Tabu         when::later_packing,      [Flat(20),  Earned(8), Flat(64)],   Restarts, turns::tabu;
    Aspiration   when::many_columns,       [Flat(32)],                         GivesWay, |turn| aspiration::search_core(turn, resume);
    RowWeighting when::later_cover,        [Flat(20),  Earned(8), Flat(64)],   Restarts, turns::row_weighting;
    Windows      when::later_round,        [Earned(8), Earned(4), Earned(4)],  Restarts, turns::windows;
    Branching    when::before_knapsack,    [Flat(4)],                          Pauses,   branching::brief_tree;
    Knapsack     when::no_rows,            [All],                              GivesWay, turns::knapsack;
    Separators   when::separable,          [Flat(512)],                        GivesWay, turns::separators;
    Bitset       when::bitset,             [All],                              Pauses,   turns::bitset;
    Scheme       when::tolerance,          [Flat(1024)],                       GivesWay, turns::scheme;
    Aspiration   when::worth_probing,      [Flat(256)],                        GivesWay, |turn| aspiration::probe(turn, resume);
    [Branching]  when::lasting_tree,       [Flat(256), Earned(256), Earned(64)], Pauses, branching::lasting_tree;
    Branching    when::brief_tree,         [Flat(32)],                         Pauses,   branching::brief_tree;
    Core         when::time_for_order,     [All],                              GivesWay, compiling::find_narrow_order;
}

// A search keeps its row's position in a byte.
const _: () = assert!(ROWS.len() <= u8::MAX as usize);

struct Row {
    stage: Option<Stage>,
    shares: Shares,
    pacing: Pacing,
}

/// Goes on with a search until nothing is left that matters, or until it comes to a row of the stage `until`.
///
/// It halts when the solve is stopped, the step is over or the meter's allowance is spent, and can then be resumed. It is
/// out of memory only if the model does not fit.
#[inline(never)]
pub(crate) fn resume(turn: &mut Turn, until: Option<Stage>) -> Result<(), Halt> {
    while !turn.search.is_closed() {
        turn.meter.tick(0)?;
        turn.meter.pause_point()?;
        let Some(row) = ROWS.get(turn.search.row()) else {
            turn.end_round()?;
            continue;
        };
        if until.is_some() && row.stage == until {
            break;
        }
        if !turn.is_under_way() {
            if !applies(turn.search, turn.meter) {
                turn.search.next_row();
                continue;
            }
            turn.begin(row.stage, &row.shares);
        }
        turn.take(row.stage, row.pacing, enter)?;
        turn.end(row.stage, &row.shares);
    }
    Ok(())
}
