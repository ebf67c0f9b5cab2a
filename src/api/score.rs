//! Evaluates a given selection: what it is worth, which rule it breaks, what each set adds and what is left out.
//!
//! A selection that breaks a rule is still scored. Only one that makes no sense for the problem is an error.

use core::cmp::Reverse;
use core::ops::ControlFlow;
use core::{fmt, mem};

use crate::api::engine::solve_in;
use crate::base::arena::{Arena, Full};
use crate::base::lists::span;
use crate::{Counts, ElementId, Goal, Offer, Options, Parts, Problem, Rule, SetId, UNLIMITED, UNSERVED, Workspace};
use crate::{Observer, Status};

/// What [`score`] found. Its arrays live in the workspace.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Score<'w> {
    /// A rule that the selection breaks, or `None` if it is feasible.
    pub broken: Option<Rule>,
    /// The weight of the chosen sets and of the offers taken, less the sets' charges; 0 if that is negative.
    pub value: u64,
    /// The value with its sign.
    pub net_value: i64,
    /// No assignment of offers to these sets is worth more. It is above `net_value` only if the scoring was stopped.
    pub net_bound: i64,
    /// Whether the observer cut short the search for the best assignment.
    pub stopped: bool,
    /// Their cost.
    pub cost: u64,
    /// For each element, the index of the offer that it takes, or [`UNSERVED`].
    pub offers: &'w [u32],
    /// For each set of the selection, in the order given, the value that is lost if it alone fails, its charge aside.
    /// Each element that it serves then falls back on the heaviest offer left that costs no more.
    pub contributions: &'w [u64],
    /// The elements that take no offer, in rising order.
    pub uncovered: &'w [ElementId],
    /// Those of them that no selection covers: without the forbidden sets, all sets together give them less than they need.
    pub uncoverable: &'w [ElementId],
}

/// A refused call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The selection names a set that the problem does not have.
    UnknownSet {
        /// Its position in the selection.
        index: usize,
    },
    /// The selection names a set twice.
    RepeatedSet {
        /// The second position.
        index: usize,
    },
    /// The assignment does not have one entry for each element.
    AssignmentLength {
        /// The number of elements.
        expected: usize,
    },
    /// An element is assigned something other than an offer that a chosen set makes to it.
    WrongOffer {
        /// The element.
        element: ElementId,
    },
    /// An element is assigned an offer, though fewer chosen sets cover it than it needs.
    TooFewSets {
        /// The element.
        element: ElementId,
    },
    /// The workspace is too small.
    Workspace {
        /// A size in bytes that suffices.
        needed: u64,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::UnknownSet { index } => write!(f, "selected[{index}] is out of range"),
            Self::RepeatedSet { index } => write!(f, "selected[{index}] repeats an earlier set"),
            Self::AssignmentLength { expected } => write!(f, "the assignment should have {expected} entries"),
            Self::WrongOffer { element } => {
                write!(f, "element {} is assigned an offer that no chosen set makes to it", element.0)
            }
            Self::TooFewSets { element } => {
                write!(f, "element {} is assigned an offer, but needs more chosen sets", element.0)
            }
            Self::Workspace { needed } => crate::Error::Workspace { needed }.fmt(f),
        }
    }
}

impl core::error::Error for Error {}

/// The least workspace, in bytes, that [`score`] accepts.
pub const fn min_workspace(counts: &Counts) -> u64 {
    let knapsack = if counts.offers == 0 { 0 } else { counts.min_workspace() };
    128 + 10 * counts.sets as u64 + 24 * counts.elements as u64 + knapsack
}

/// Scores the sets in `selected`, which may come in any order.
///
/// `assignment` gives each element's offer, as [`Solution::offers`](crate::Solution::offers) does. Without it, the
/// elements take the best offers that the budget allows, at the least cost. This takes linear time, unless offers have
/// costs and the budget cannot buy all the best ones: that is a knapsack, which is solved exactly, and sooner in a
/// larger workspace. [`score_with`] can limit the time that it takes.
pub fn score<'w>(
    problem: &Problem,
    selected: &[SetId],
    assignment: Option<&[u32]>,
    workspace: &'w mut Workspace,
) -> Result<Score<'w>, Error> {
    score_with(problem, selected, assignment, workspace, &mut |_| ControlFlow::Continue(()))
}

/// [`score`], with an observer that may stop the search for the best assignment. The score is then that of the best one
/// so far.
pub fn score_with<'w>(
    problem: &Problem,
    selected: &[SetId],
    assignment: Option<&[u32]>,
    workspace: &'w mut Workspace,
    observer: &mut Observer,
) -> Result<Score<'w>, Error> {
    let needed = min_workspace(&problem.counts());
    let full = |_: Full| Error::Workspace { needed };
    if (workspace.len() as u64) < needed {
        return Err(full(Full));
    }
    let arena = &mut Arena::new(workspace).map_err(full)?;
    let chosen = arena.alloc(problem.set_count(), false).map_err(full)?;
    for (index, set) in selected.iter().enumerate() {
        let flag = chosen.get_mut(set.index()).ok_or(Error::UnknownSet { index })?;
        if mem::replace(flag, true) {
            return Err(Error::RepeatedSet { index });
        }
    }
    let depths = depths(problem, chosen, arena).map_err(full)?;
    let selection = Selection { problem, selected, chosen, depths };
    let offers = match assignment {
        Some(assignment) => {
            selection.check_assignment(assignment)?;
            arena.copy(assignment).map(|offers| (offers, None))
        }
        None => selection.best_assignment(arena, observer),
    };
    let (offers, open_bound) = offers.map_err(full)?;
    let score = selection.report(offers, arena).map_err(full)?;
    Ok(Score { net_bound: open_bound.unwrap_or(score.net_value), stopped: open_bound.is_some(), ..score })
}

/// For each element, what the flagged sets give it toward its needs.
fn depths<'w>(problem: &Problem, flagged: &[bool], arena: &mut Arena<'w>) -> Result<&'w [u64], Full> {
    let depths = arena.alloc(problem.element_count(), 0)?;
    let amounts = arena.scope().alloc(problem.element_count(), 0)?;
    for set in problem.sets().filter(|set| flagged[set.index()]) {
        each_amount(problem, set, amounts, |element, amount| depths[element.index()] += u64::from(amount));
    }
    Ok(depths)
}

/// Visits each element to which a set gives an amount, once, with its greatest. `scratch` is 0 for each element.
fn each_amount(problem: &Problem, set: SetId, scratch: &mut [u32], mut visit: impl FnMut(ElementId, u32)) {
    problem
        .offers(set)
        .for_each(|offer| scratch[offer.element.index()] = scratch[offer.element.index()].max(offer.amount));
    for element in problem.offers(set).map(|offer| offer.element) {
        if let amount @ 1.. = mem::take(&mut scratch[element.index()]) {
            visit(element, amount);
        }
    }
}

/// The ids below `count` that pass a test.
fn list<'w, T: Copy>(
    count: usize,
    id: fn(u32) -> T,
    test: impl Fn(T) -> bool,
    arena: &mut Arena<'w>,
) -> Result<&'w [T], Full> {
    let ids = || (0..count as u32).map(id).filter(|&id| test(id));
    let list = arena.alloc(ids().count(), id(0))?;
    list.iter_mut().zip(ids()).for_each(|(slot, id)| *slot = id);
    Ok(list)
}

/// Distinct sets of the problem, with what they give each element.
struct Selection<'a> {
    problem: &'a Problem<'a>,
    selected: &'a [SetId],
    chosen: &'a [bool],
    depths: &'a [u64],
}

impl Selection<'_> {
    fn covers(&self, element: ElementId) -> bool {
        self.depths[element.index()] >= self.problem.needs(element).into()
    }

    /// The offers that an element may take, with the set that makes each.
    fn open_offers(&self) -> impl Iterator<Item = (SetId, Offer)> {
        let sets = self.problem.sets().filter(|set| self.chosen[set.index()]);
        let offers = sets.flat_map(|set| self.problem.offers(set).map(move |offer| (set, offer)));
        offers.filter(|(_, offer)| self.covers(offer.element))
    }

    fn taken(&self, offers: &[u32], element: ElementId) -> Option<Offer> {
        Some(offers[element.index()]).filter(|&index| index != UNSERVED).map(|index| self.problem.offer(index))
    }

    /// Value and cost. Each term is a distinct number of the problem, so neither sum passes its limit on totals.
    fn totals(&self, offers: &[u32]) -> (i64, u64) {
        let problem = self.problem;
        let sets = self.selected.iter().map(|&set| (problem.net_weight(set), problem.set_cost(set)));
        let taken = offers.iter().filter(|&&index| index != UNSERVED).map(|&index| problem.offer(index));
        sets.chain(taken.map(|offer| (offer.weight as i64, offer.cost)))
            .fold((0, 0), |sum, x| (sum.0 + x.0, sum.1 + x.1))
    }

    fn check_assignment(&self, assignment: &[u32]) -> Result<(), Error> {
        let problem = self.problem;
        if assignment.len() != problem.element_count() {
            return Err(Error::AssignmentLength { expected: problem.element_count() });
        }
        for (element, &index) in (0..).map(ElementId).zip(assignment).filter(|&(_, &index)| index != UNSERVED) {
            let offered = problem.parts().offer_elements.get(index as usize) == Some(&element);
            if !offered || !self.chosen[problem.offer_set(index).index()] {
                return Err(Error::WrongOffer { element });
            }
            if !self.covers(element) {
                return Err(Error::TooFewSets { element });
            }
        }
        Ok(())
    }

    /// Moves each element to the open offer that ranks highest among those allowed, if it beats the one it has.
    fn improve<K: Ord>(&self, offers: &mut [u32], allowed: impl Fn(Offer) -> bool, rank: impl Fn(Offer) -> K) {
        for (_, offer) in self.open_offers().filter(|&(_, offer)| allowed(offer)) {
            if self.taken(offers, offer.element).is_none_or(|taken| rank(offer) > rank(taken)) {
                offers[offer.element.index()] = offer.index;
            }
        }
    }

    /// The best assignment found, and a bound on the value if the search was stopped.
    fn best_assignment<'w>(
        &self,
        arena: &mut Arena<'w>,
        observer: &mut Observer,
    ) -> Result<(&'w mut [u32], Option<i64>), Full> {
        let (problem, elements) = (self.problem, self.problem.element_count());
        let offers = arena.alloc(elements, UNSERVED)?;
        let arena = &mut arena.scope();
        let required = arena.alloc(elements, false)?;
        problem.parts().required_elements.iter().for_each(|&element| required[element.index()] = self.covers(element));
        let unavoidable = |offer: Offer| offer.cost == 0 || required[offer.element.index()];

        // The cheapest assignment that serves the required elements. If even that is over budget, it is the answer.
        self.improve(offers, unavoidable, |offer| (Reverse(offer.cost), offer.weight));
        let budget = problem.parts().budget;
        if self.totals(offers).1 > budget {
            return Ok((offers, None));
        }
        let heaviest = arena.copy(offers)?;
        self.improve(heaviest, |offer| offer.weight > 0, |offer| (offer.weight, Reverse(offer.cost)));
        if self.totals(heaviest).1 <= budget {
            offers.copy_from_slice(heaviest);
            return Ok((offers, None));
        }

        let parts = Parts {
            max_selected: UNLIMITED,
            required_sets: self.selected,
            forbidden_sets: list(problem.set_count(), SetId, |set| !self.chosen[set.index()], arena)?,
            required_elements: list(elements, ElementId, |element| required[element.index()], arena)?,
            conflicts: &[],
            group_starts: &[],
            group_sets: &[],
            group_mins: &[],
            group_maxes: &[],
            limit_starts: &[],
            limit_sets: &[],
            limit_amounts: &[],
            limit_mins: &[],
            limit_maxes: &[],
            ..*problem.parts()
        };
        // The arrays are those of a valid problem, so only memory can fail.
        let knapsack = Problem::new(parts).map_err(|_| Full)?;
        let options = Options { goal: Goal::Cheapest, ..Options::DEFAULT };
        let best = solve_in(&knapsack, &options, 0, arena, observer).map_err(|_| Full)?;
        if best.feasible && best.net_value >= self.totals(offers).0 {
            // An element that the solver leaves out keeps its free offer, which is then worth nothing.
            offers
                .iter_mut()
                .zip(best.offers)
                .filter(|(_, best)| **best != UNSERVED)
                .for_each(|(slot, best)| *slot = *best);
        }
        Ok((offers, (best.status == Status::Stopped).then_some(best.net_bound)))
    }

    fn report<'w>(&self, offers: &'w [u32], arena: &mut Arena<'w>) -> Result<Score<'w>, Full> {
        let problem = self.problem;
        let (value, cost) = self.totals(offers);
        let broken = self.broken_rule(offers, cost, &mut arena.scope())?;
        let contributions = self.contributions(offers, arena)?;
        let unserved = |element: ElementId| offers[element.index()] == UNSERVED;
        let allowed = arena.alloc(problem.set_count(), true)?;
        problem.parts().forbidden_sets.iter().for_each(|set| allowed[set.index()] = false);
        let (uncoverable, _) = arena.keep(|arena| {
            let reach = depths(problem, allowed, arena)?;
            let hopeless =
                |element: ElementId| unserved(element) && reach[element.index()] < problem.needs(element).into();
            Ok::<_, Full>((list(offers.len(), ElementId, hopeless, arena)?, &*arena.alloc(0, 0u32)?))
        })?;
        let uncovered = list(offers.len(), ElementId, unserved, arena)?;
        let (net_value, net_bound, stopped) = (value, value, false);
        Ok(Score {
            broken,
            value: value.max(0) as u64,
            net_value,
            net_bound,
            stopped,
            cost,
            offers,
            contributions,
            uncovered,
            uncoverable,
        })
    }

    fn broken_rule(&self, offers: &[u32], cost: u64, arena: &mut Arena) -> Result<Option<Rule>, Full> {
        let (problem, parts) = (self.problem, self.problem.parts());
        let chosen = |set: &SetId| self.chosen[set.index()];
        let last_group = arena.alloc(problem.set_count(), u32::MAX)?;
        let broken_group = |group: u32| {
            let members = problem.group_sets(group as usize).iter().filter(|set| chosen(set));
            let count = members.filter(|set| mem::replace(&mut last_group[set.index()], group) != group).count();
            let (min, max) = problem.group_limits(group as usize);
            let too_few = (count < min as usize).then_some(Rule::GroupMin(group));
            too_few.or((count > max as usize).then_some(Rule::GroupMax(group)))
        };
        let broken_limit = |limit: u32| {
            let used: i64 =
                problem.limit_entries(limit as usize).filter(|(set, _)| chosen(set)).map(|(_, amount)| amount).sum();
            let (min, max) = problem.limit_range(limit as usize);
            (used < min).then_some(Rule::LimitMin(limit)).or((used > max).then_some(Rule::LimitMax(limit)))
        };
        let rules = [
            (cost > parts.budget).then_some(Rule::Budget),
            (self.selected.len() as u64 > parts.max_selected).then_some(Rule::MaxSelected),
            parts.required_sets.iter().find(|set| !chosen(set)).map(|&set| Rule::Required(set)),
            parts.forbidden_sets.iter().find(|set| chosen(set)).map(|&set| Rule::Forbidden(set)),
            parts.conflicts.iter().position(|pair| pair.iter().all(chosen)).map(|index| Rule::Conflict(index as u32)),
            (0..problem.group_count() as u32).find_map(broken_group),
            (0..problem.limit_count() as u32).find_map(broken_limit),
            parts.required_elements.iter().find(|x| offers[x.index()] == UNSERVED).map(|&x| Rule::Element(x)),
        ];
        Ok(rules.into_iter().flatten().next())
    }

    fn contributions<'w>(&self, offers: &[u32], arena: &mut Arena<'w>) -> Result<&'w [u64], Full> {
        let problem = self.problem;
        let contributions = arena.alloc(self.selected.len(), 0)?;
        let arena = &mut arena.scope();
        let fallbacks = arena.alloc(offers.len(), 0)?;
        for (set, offer) in self.open_offers() {
            let own = span(problem.parts().offer_starts, set.index());
            let taken = self.taken(offers, offer.element);
            if taken.is_some_and(|taken| offer.cost <= taken.cost && !own.contains(&(taken.index as usize))) {
                let fallback = &mut fallbacks[offer.element.index()];
                *fallback = offer.weight.max(*fallback);
            }
        }
        let amounts = arena.alloc(offers.len(), 0)?;
        for (&set, lost) in self.selected.iter().zip(contributions.iter_mut()) {
            let fall = |taken: &Offer| taken.weight.saturating_sub(fallbacks[taken.element.index()]);
            let own = problem.offers(set).filter(|offer| offers[offer.element.index()] == offer.index);
            *lost = problem.set_weight(set) + own.map(|taken| fall(&taken)).sum::<u64>();
            // An element that cannot spare the set's amount loses the rest of its weight too.
            each_amount(problem, set, amounts, |element, amount| {
                let short = self.depths[element.index()] - u64::from(amount) < problem.needs(element).into();
                if let Some(taken) = self.taken(offers, element).filter(|_| short) {
                    let own = span(problem.parts().offer_starts, set.index()).contains(&(taken.index as usize));
                    *lost += taken.weight - if own { fall(&taken) } else { 0 };
                }
            });
        }
        Ok(contributions)
    }
}
