//! The conditions in the table: when each row gets a turn. Each reads after `when::`, and "new" means in the first round.

use super::search::{Compiled, Search, Source};
use crate::base::progress::Stage;
use crate::base::tuning::{
    ANNEALED_GAP_BITS, DENSE_SETS, ELBOW_ROOM, GAP_PROGRESS, HOPELESS_SIZE, MANY_OFFERS, MOST_OPENING_ROUNDS,
    ROUNDS_BEFORE_SURVEY, STALLED_GAP_BITS, TREE_BYTES_PER_SIZE, TREE_FIXED_SIZE, VERY_DENSE_SETS,
};
use crate::model::{FREE, Model};
use crate::primal::{can_anneal, has_first_answer, is_cover, is_quick_to_pack};
use crate::search::core_dp::leaves_rewards_priced;
use crate::search::cover;
use crate::special::{graded, knapsack};

// Before there is a model

/// The source, while the most value is sought and there is no model yet.
fn uncompiled<'s, 'a>(search: &'s Search<'a>) -> Option<&'s Source<'a>> {
    search.source.as_ref().filter(|source| search.compiled.is_none() && source.objective.target.is_none())
}

/// The same, for a problem of items that has just been posed. Where any selection will do, the stages for knapsacks would
/// answer with the empty one.
fn new_items<'s, 'a>(search: &'s Search<'a>) -> Option<&'s Source<'a>> {
    let is_new = search.round == 0 && search.ledger.demand().enough > 0;
    uncompiled(search).filter(|source| is_new && knapsack::takes(source.problem))
}

pub fn new_knapsack(search: &Search) -> bool {
    new_items(search).is_some_and(|source| source.problem.parts().conflicts.is_empty())
}

pub fn new_dense_knapsack(search: &Search) -> bool {
    let free_bytes = search.memory.free_bytes();
    new_items(search).is_some_and(|source| knapsack::suits_bitsets(source.problem, source.objective.budget, free_bytes))
}

pub fn opening_bitset(search: &Search) -> bool {
    uncompiled(search).is_some_and(|source| source.bitset.is_some())
}

/// Whether a problem has just been posed that the first answer takes. The stages for knapsacks have their own.
pub fn new_problem(search: &Search) -> bool {
    let suits = |source: &Source| has_first_answer(source.problem) && !knapsack::takes(source.problem);
    search.round == 0 && !model(search) && search.source.as_ref().is_some_and(suits)
}

fn is_annealing(search: &Search) -> bool {
    search.source.as_ref().is_some_and(|source| source.annealing.is_some())
}

/// Whether annealing has begun, and is worth more than its first round. For a cover, row weighting is far better.
fn keeps_annealing(search: &Search) -> bool {
    search.source.as_ref().and_then(|source| source.annealing.as_ref()).is_some_and(|annealing| !annealing.seeks_cover)
}

fn may_begin_annealing(search: &Search) -> bool {
    !is_annealing(search) && search.source.as_ref().is_some_and(|source| can_anneal(source.problem))
}

/// Whether the problem has so many offers in all, and for each set on average. The longer the sets
/// are, the dearer a model is beside a move of annealing.
fn is_denser_than(search: &Search, offers: usize, offers_per_set: usize) -> bool {
    let is_dense = |source: &Source| {
        let count = source.problem.parts().offer_elements.len();
        count >= offers && count / offers_per_set >= source.problem.set_count()
    };
    search.source.as_ref().is_some_and(is_dense)
}

pub fn new_dense(search: &Search) -> bool {
    search.round == 0 && !model(search) && is_denser_than(search, 0, DENSE_SETS) && may_begin_annealing(search)
}

pub fn quick_to_pack(search: &Search) -> bool {
    new_dense(search) && search.source.as_ref().is_some_and(|source| is_quick_to_pack(source.problem))
}

pub fn dense(search: &Search) -> bool {
    !model(search) && is_annealing(search)
}

pub fn very_dense(search: &Search) -> bool {
    dense(search) && is_denser_than(search, MANY_OFFERS, VERY_DENSE_SETS)
}

/// Whether annealing has found a better selection in one of its last two turns, and the gap is too wide for the provers to
/// close at once.
fn is_annealing_gaining(search: &Search) -> bool {
    keeps_annealing(search) && search.idleness.of(Stage::Annealing) < 2 && search.has_gap_above(ANNEALED_GAP_BITS)
}

/// Whether annealing is worth another round before the provers begin.
fn is_still_annealing(search: &Search) -> bool {
    very_dense(search) && is_annealing_gaining(search) && search.round + 1 < MOST_OPENING_ROUNDS
}

/// Whether screening is under way, or should begin.
pub fn screening(search: &Search) -> bool {
    let is_due = |source: &Source| source.narrowed.is_none() && !is_still_annealing(search);
    let suits = |source: &Source| graded::suits(source.problem, search.memory.free_bytes());
    uncompiled(search).is_some_and(|source| search.is_screening() || (is_due(source) && suits(source)))
}

pub fn ready_to_compile(search: &Search) -> bool {
    let has_screened = search.source.as_ref().is_some_and(|source| source.narrowed.is_some());
    search.compiled.is_none() && !search.is_screening() && (has_screened || !is_still_annealing(search))
}

// Once there is one

pub fn model(search: &Search) -> bool {
    search.compiled.is_some()
}

pub fn new_model(search: &Search) -> bool {
    model(search) && search.round == 0
}

pub fn fixings(search: &Search) -> bool {
    search.compiled.as_ref().is_some_and(|compiled| compiled.fixings.iter().any(|&fixing| fixing != FREE))
}

pub fn huge(search: &Search) -> bool {
    search.is_huge()
}

pub fn not_huge(search: &Search) -> bool {
    model(search) && !search.is_huge()
}

/// Whether there is room for a sub-search of the model.
fn has_elbow_room(search: &Search, model: &Model) -> bool {
    search.memory.free_bytes() / ELBOW_ROOM > model.size()
}

/// Without a budget to share, each connected component is a problem of its own.
pub fn unbudgeted(search: &Search) -> bool {
    search.model().is_some_and(|model| !model.rows().is_empty() && has_elbow_room(search, model) && !model.has_budget())
}

/// In the first round a narrow gap is left to the DP, if that can find the selection too.
pub fn worth_rounding(search: &Search) -> bool {
    let is_due = |model: &Model| search.round > 0 || search.has_wide_gap() || leaves_rewards_priced(model);
    search.model().is_some_and(|model| !model.rows().is_empty() && is_due(model))
}

/// Rounding seldom finds a good cover, and the core is only as small as the incumbent is good.
pub fn new_cover(search: &Search) -> bool {
    search.round == 0 && search.model().is_some_and(is_cover)
}

/// Whether presolve has left a large and dense model, which takes long to price, while annealing is still gaining.
pub fn slow_to_price(search: &Search) -> bool {
    let is_large = search.model().is_some_and(|model| model.size() >= MANY_OFFERS);
    is_large && is_denser_than(search, MANY_OFFERS, DENSE_SETS) && is_annealing_gaining(search)
}

pub fn no_rows(search: &Search) -> bool {
    search.model().is_some_and(|model| model.rows().is_empty())
}

/// The knapsack's DP gets a long turn, and can spend all of it on sums that a short dive would have matched to the budget.
pub fn before_knapsack(search: &Search) -> bool {
    search.round == 0 && no_rows(search) && search.memory.is_vacant()
}

pub fn separable(search: &Search) -> bool {
    let is_separable = |source: &Source| {
        source.may_separate && source.objective.target.is_none() && knapsack::may_separate(source.problem)
    };
    model(search) && search.source.as_ref().is_some_and(is_separable)
}

pub fn bitset(search: &Search) -> bool {
    model(search) && search.source.as_ref().is_some_and(|source| source.bitset.is_some())
}

/// Whether the DP's own orders have had their rounds, and there is room for an order of the whole model.
pub fn time_for_order(search: &Search) -> bool {
    let has_room = search.compiled.as_ref().is_some_and(|compiled| !compiled.ranks.is_empty());
    has_room && search.round == ROUNDS_BEFORE_SURVEY - 1
}

// The stages that search the model as a whole

/// The model, unless it is huge or its components are being solved apart.
fn whole<'s, 'a>(search: &'s Search<'a>) -> Option<&'s Compiled<'a>> {
    search.compiled.as_ref().filter(|compiled| !compiled.is_split && !search.is_huge())
}

pub fn later_round(search: &Search) -> bool {
    search.round > 0 && whole(search).is_some()
}

/// A *packing* is any model that is not a cover.
pub fn first_packing(search: &Search) -> bool {
    search.round == 0 && whole(search).is_some_and(|compiled| !is_cover(compiled.model))
}

/// Where sets may miss, the tree's root takes long and finds no selection meanwhile.
pub fn first_detections(search: &Search) -> bool {
    first_packing(search) && search.has_wide_gap() && search.model().is_some_and(Model::has_detections)
}

pub fn later_packing(search: &Search) -> bool {
    search.round > 0 && !search.is_left_to_dp() && whole(search).is_some_and(|compiled| !is_cover(compiled.model))
}

pub fn later_cover(search: &Search) -> bool {
    search.round > 0 && whole(search).is_some_and(|compiled| is_cover(compiled.model))
}

pub fn many_columns(search: &Search) -> bool {
    search.round > 0
        && search.model().is_some_and(|model| has_elbow_room(search, model) && cover::has_many_columns(model))
}

/// Its memory lies below the tree's, so it must begin before the tree does.
pub fn yet_to_anneal(search: &Search) -> bool {
    new_model(search) && may_begin_annealing(search)
}

/// The tree's first turn is long, and does better with a good incumbent.
pub fn first_annealing(search: &Search) -> bool {
    search.round == 0 && for_tree(search).is_some() && keeps_annealing(search)
}

/// Annealing reads the caller's arrays, so a huge model does not slow it.
pub fn later_annealing(search: &Search) -> bool {
    search.round > 0 && model(search) && keeps_annealing(search) && !search.is_left_to_dp()
}

/// Whether the tree's last turn has closed little of a gap that is not nearly closed, so that a better selection is all that
/// the caller can hope for. On a small model, annealing has long since found what it can.
pub fn provers_stalled(search: &Search) -> bool {
    let is_far_from_proof = search.gap() > GAP_PROGRESS && search.has_gap_above(STALLED_GAP_BITS);
    let can_improve = search.ledger.has_incumbent() && search.size() >= HOPELESS_SIZE;
    later_annealing(search) && search.idleness.of(Stage::Branching) > 0 && is_far_from_proof && can_improve
}

/// Whether the solve has an epsilon, and the model a budget for the approximation scheme to spend.
pub fn tolerance(search: &Search) -> bool {
    let suits = |model: &Model| model.has_budget() && !model.has_detections();
    search.ledger.tolerance(search.ledger.bound()) > 0 && search.model().is_some_and(suits)
}

/// A probe relies on pricing, whose bound is weak where sets may miss.
pub fn worth_probing(search: &Search) -> bool {
    let suits = |model: &Model| has_elbow_room(search, model) && !model.has_detections();
    search.ledger.has_incumbent() && for_tree(search).is_some_and(suits)
}

/// The model, if it is the tree's turn.
fn for_tree<'s, 'a>(search: &'s Search<'a>) -> Option<&'s Model<'a>> {
    whole(search).filter(|compiled| !compiled.is_probing && !search.is_left_to_dp()).map(|compiled| &*compiled.model)
}

/// Whether there is a tree that lasts from round to round, or room for one. Its cuts would take the DP beyond the width of a
/// decomposition that the caller has given, so there is none then.
pub fn lasting_tree(search: &Search) -> bool {
    if search.source.as_ref().is_some_and(|source| !source.ranks.is_empty()) {
        return false;
    }
    let fits = |model: &Model| search.memory.free_bytes() / TREE_BYTES_PER_SIZE >= model.size() + TREE_FIXED_SIZE;
    for_tree(search).is_some_and(|model| search.has_tree() || fits(model))
}

/// Otherwise each round starts a depth-first search anew. It gets less work, which is lost unless it finishes.
pub fn brief_tree(search: &Search) -> bool {
    for_tree(search).is_some() && !search.has_tree()
}
