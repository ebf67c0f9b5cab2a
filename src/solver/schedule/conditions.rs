//! The conditions in the table: when each row gets a turn. Each reads after `when::`, and "new" means in the first round.

use super::search::{Compiled, Search, Source};
use crate::base::tuning::{ELBOW_ROOM, ROUNDS_BEFORE_SURVEY, TREE_BYTES_PER_SIZE, TREE_FIXED_SIZE};
use crate::model::{FREE, Model};
use crate::primal::{is_counted, is_cover};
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

/// Whether screening is under way, or should begin.
pub fn screening(search: &Search) -> bool {
    let suits = |source: &Source| search.round == 0 && graded::suits(source.problem, search.memory.free_bytes());
    uncompiled(search).is_some_and(|source| search.is_screening() || suits(source))
}

pub fn ready_to_compile(search: &Search) -> bool {
    search.compiled.is_none() && !search.is_screening()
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

/// In the first round a narrow gap is left to the DP, which finds the selection too.
pub fn worth_rounding(search: &Search) -> bool {
    search.model().is_some_and(|model| !model.rows().is_empty()) && (search.round > 0 || search.has_wide_gap())
}

/// Rounding seldom finds a good cover, and the core is only as small as the incumbent is good.
pub fn new_cover(search: &Search) -> bool {
    search.round == 0 && search.model().is_some_and(is_cover)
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

pub fn later_packing(search: &Search) -> bool {
    search.round > 0 && !search.is_left_to_dp() && whole(search).is_some_and(|compiled| !is_cover(compiled.model))
}

pub fn later_cover(search: &Search) -> bool {
    search.round > 0 && whole(search).is_some_and(|compiled| is_cover(compiled.model))
}

pub fn later_count(search: &Search) -> bool {
    search.round > 0 && whole(search).is_some_and(|compiled| is_counted(compiled.model))
}

/// Whether the solve has an epsilon, and the model a budget for the approximation scheme to spend.
pub fn tolerance(search: &Search) -> bool {
    search.ledger.tolerance(search.ledger.bound()) > 0 && search.model().is_some_and(Model::has_budget)
}

pub fn worth_probing(search: &Search) -> bool {
    search.ledger.has_incumbent() && for_tree(search).is_some_and(|model| has_elbow_room(search, model))
}

/// The model, if it is the tree's turn.
fn for_tree<'s, 'a>(search: &'s Search<'a>) -> Option<&'s Model<'a>> {
    whole(search).filter(|compiled| !compiled.is_probing && !search.is_left_to_dp()).map(|compiled| &*compiled.model)
}

/// Whether there is a tree that lasts from round to round, or room for one.
pub fn lasting_tree(search: &Search) -> bool {
    let fits = |model: &Model| search.memory.free_bytes() / TREE_BYTES_PER_SIZE >= model.size() + TREE_FIXED_SIZE;
    for_tree(search).is_some_and(|model| search.has_tree() || fits(model))
}

/// Otherwise each round starts a depth-first search anew. It gets less work, which is lost unless it finishes.
pub fn brief_tree(search: &Search) -> bool {
    for_tree(search).is_some() && !search.has_tree()
}
