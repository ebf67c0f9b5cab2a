//! Screens a problem of graded offers, such as a p-median or an impact table, before it is compiled.
//!
//! Its model would have a row for each offer. The best-offer relaxation has the same bound at a fraction of the work,
//! and leaves a smaller problem: most sets are decided, and most offers are too poor to be taken.

use super::rankings::{Rankings, rank};
use super::sites::SiteSearch;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, Id, SetId, ids};
use crate::base::lists::Stack;
use crate::base::meter::{BELOW_ALL, Halt, Meter};
use crate::base::tuning::{LONG_RANKING, SCREENING_PASSES, SHORT_RANKING, SITE_TREE_PASSES};
use crate::model::FREE;
use crate::problem::{Features, Problem};
use crate::stage::{Context, Demand, Ledger};

/// What each of these takes of an arena, on every platform.
const NARROWED_BYTES: usize = Problem::BYTES + 64;
const RANKINGS_BYTES: usize = 32;
const SCREENING_BYTES: usize = 416;

/// Whether the offers are graded and free, and one is enough for each element.
fn takes(problem: &Problem) -> bool {
    let Features {
        offer_weights,
        offer_costs,
        offer_amounts,
        element_needs,
        returns,
        probabilities,
        offers: _,
        set_weights: _,
        set_charges: _,
        count_limit: _,
        required_sets: _,
        forbidden_sets: _,
        // The relaxation ignores these, which only raises its bound, and each selection is checked against them.
        required_elements: _,
        conflicts: _,
        groups: _,
        limits: _,
        minimums: _,
    } = problem.features();
    offer_weights && !(offer_costs || offer_amounts || element_needs || returns || probabilities)
}

fn offers_per_element(problem: &Problem) -> usize {
    problem.parts().offer_elements.len() / problem.element_count().max(1)
}

/// Whether screening takes a problem, may spare much of its model, and leaves room for the rest.
pub(crate) fn suits(problem: &Problem, free_bytes: usize) -> bool {
    let kept =
        size_of_val(problem.parts().offer_weights) + size_of::<SetId>() * problem.set_count() + 2 * NARROWED_BYTES;
    let is_worth_it = offers_per_element(problem) >= SHORT_RANKING || problem.size() < SMALL_SIZE;
    is_worth_it && takes(problem) && free_bytes as u64 > problem.counts().min_workspace() + kept as u64
}

/// Screening a problem of less than this size takes next to no time, whatever it gains.
const SMALL_SIZE: usize = 1 << 12;

/// Whether a least cost is found sooner by screening each of a series of budgets, than in one transposed model.
pub(crate) fn has_long_rankings(problem: &Problem) -> bool {
    offers_per_element(problem) > LONG_RANKING && takes(problem)
}

/// What screening leaves of a problem. It outlasts the screening itself.
pub(crate) struct Narrowed<'a> {
    original: &'a Problem<'a>,
    /// Room for the narrowed problem's offer weights, and for its required and forbidden sets.
    weights: &'a mut [u64],
    decided: &'a mut [SetId],
    problem: Option<Problem<'a>>,
}

impl<'a> Narrowed<'a> {
    pub fn new(original: &'a Problem<'a>, arena: &mut Arena<'a>) -> Result<&'a mut Self, Full> {
        let weights = arena.alloc(original.parts().offer_weights.len(), 0)?;
        let decided = arena.alloc(original.set_count(), SetId(0))?;
        arena.hold::<_, NARROWED_BYTES>(Self { original, weights, decided, problem: None })
    }

    /// Each selection that reaches the cutoff is as feasible and worth as much in this problem. No other is worth more than
    /// it was. There is none if screening has not got that far.
    pub fn problem(&self) -> Option<&Problem<'a>> {
        self.problem.as_ref()
    }
}

pub(crate) struct Screening<'a> {
    rankings: &'a Rankings<'a>,
    search: SiteSearch<'a>,
    /// The work that is left to the root, or to the tree once the root has been read.
    work_left: u64,
    is_at_root: bool,
}

impl<'a> Screening<'a> {
    /// It gives up if a set is both required and forbidden, which is for the model to explain.
    pub fn new(
        problem: &'a Problem,
        budget: u64,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<&'a mut Self, Halt> {
        let problem = &*arena.hold::<_, { Problem::BYTES }>(problem.with_budget(budget))?;
        let fixings = arena.table(problem.set_count(), FREE)?;
        problem.parts().required_sets.iter().for_each(|&set| fixings[set] = 1);
        for &set in problem.parts().forbidden_sets {
            if fixings[set] == 1 {
                return Err(Halt::Spent);
            }
            fixings[set] = 0;
        }
        let rankings = rank(problem, arena, meter)?;
        let rankings = &*arena.hold::<_, RANKINGS_BYTES>(rankings)?;
        let search = SiteSearch::new(problem, rankings, fixings, arena)?;
        let work_left = SCREENING_PASSES * problem.size() as u64;
        Ok(arena.hold::<_, SCREENING_BYTES>(Self { rankings, search, work_left, is_at_root: true })?)
    }

    /// Goes on with the root, and then with a tree of its own. Returns once it has nothing more to give.
    pub fn resume(&mut self, narrowed: &mut Narrowed, cx: &mut Context) -> Result<(), Halt> {
        if self.is_at_root {
            self.run(cx, SiteSearch::root)?;
            if cx.ledger.is_closed() {
                return Ok(());
            }
            self.search.relaxation.recall(cx.meter)?;
            self.narrow(narrowed, cx)?;
        }
        if self.work_left > 0 && self.run(cx, SiteSearch::branch)? && has_something_to_beat(cx.ledger) {
            cx.ledger.tighten_all(BELOW_ALL);
        }
        Ok(())
    }

    /// Runs a part of the search for the work that is left to it. Returns whether it finished.
    fn run(
        &mut self,
        cx: &mut Context,
        part: impl FnOnce(&mut SiteSearch<'a>, &mut Context) -> Result<(), Halt>,
    ) -> Result<bool, Halt> {
        let start = cx.meter.work();
        let outcome = cx.within(self.work_left, |cx| part(&mut self.search, cx));
        self.work_left = self.work_left.saturating_sub(cx.meter.work() - start);
        match outcome {
            Err(Halt::Spent) if self.work_left == 0 => Ok(false),
            outcome => outcome.map(|()| true),
        }
    }

    /// Drops the offers and decides the sets that the root's relaxation rules out, and sets the work of the tree.
    fn narrow(&mut self, narrowed: &mut Narrowed, cx: &mut Context) -> Result<(), Full> {
        let (problem, relaxation) = (narrowed.original, &self.search.relaxation);
        let arena = &mut cx.arena.scope();
        let fixings: &mut By<SetId, u8> = arena.table(problem.set_count(), FREE)?;
        let weights = core::mem::take(&mut narrowed.weights);
        // The model would have a row for each offer that is left, over the sets of all that are as good.
        let mut literals = 0;
        for element in ids(problem.element_count()) {
            let mut admitted: u64 = 0;
            for bid in
                self.rankings.get(element).iter().filter(|bid| relaxation.admits(element, bid, cx.ledger.cutoff()))
            {
                weights[bid.offer.index()] = bid.weight as u64;
                admitted += 1;
            }
            literals += admitted * admitted / 2;
        }
        for set in problem.sets().filter(|&set| relaxation.fixings[set] != FREE) {
            cx.ledger.fix_set(fixings, set, relaxation.fixings[set]);
        }

        // The more that the model would outgrow the problem, the longer a tree of these cheap nodes is the better choice.
        let has_other_rules = problem.size() > problem.set_count() + problem.element_count() + weights.len() + 1;
        let passes = SITE_TREE_PASSES[usize::from(has_other_rules)];
        self.work_left = literals.saturating_sub(weights.len() as u64).saturating_mul(passes);
        self.is_at_root = false;

        if has_something_to_beat(cx.ledger) {
            let mut decided = Stack::over(core::mem::take(&mut narrowed.decided));
            problem.sets().filter(|&set| fixings[set] == 1).for_each(|set| decided.push(set));
            let required = decided.len();
            problem.sets().filter(|&set| fixings[set] == 0).for_each(|set| decided.push(set));
            narrowed.problem = Some(problem.narrowed(decided.take().split_at(required), weights));
        }
        Ok(())
    }
}

/// With nothing to beat the problem may be infeasible, and only its own model can say by which rule.
fn has_something_to_beat(ledger: &Ledger) -> bool {
    ledger.cutoff() > Demand::OPTIMUM.least
}
