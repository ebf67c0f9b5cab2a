//! Runs searches on one problem. The selection and the multipliers carry over from each to the next.

use super::checks::too_small;
use super::postsolve::{Totals, settle};
use super::ranks::{given_order, narrow_order};
use super::schedule::{self, Search};
use crate::base::arena::{Arena, Full};
use crate::base::error::Error;
use crate::base::ids::{By, ElementId, Id, UNLIMITED};
use crate::base::meter::{ABOVE_ALL, BELOW_ALL, Gauge, Halt, Meter};
use crate::base::progress::Stage;
use crate::base::tuning::{FIRST_PROBE_WORK, ROUNDS_BEFORE_SURVEY};
use crate::bound::Multipliers;
use crate::model::{Budgets, Fault, Label, Labels, Model, compile};
use crate::primal::first_selections;
use crate::problem::{Problem, Rule};
use crate::solver::options::Options;
use crate::solver::solution::UNSERVED;
use crate::special::graded::{Screened, screen};
use crate::special::knapsack::{self, Opening};
use crate::stage::{Demand, Incumbent};

/// What a [`Runner`] takes of an arena, on every platform.
const RUNNER_BYTES: usize = 192;

pub(crate) struct Runner<'a> {
    pub problem: &'a Problem<'a>,
    pub options: &'a Options<'a>,
    pub incumbent: Incumbent<'a>,
    pub multipliers: Multipliers<'a>,
    /// Whether the multipliers come from an earlier search.
    pub warm: bool,
    /// The caller's elimination order, or none.
    pub ranks: &'a By<Label, u32>,
    /// The rule at fault, if the last model could plainly not meet one.
    pub cause: Option<Rule>,
}

impl<'a> Runner<'a> {
    /// `prices` is for the multipliers.
    pub fn new<'w: 'a>(
        problem: &'a Problem,
        options: &'a Options,
        prices: &'a mut [u32],
        arena: &mut Arena<'w>,
    ) -> Result<&'a mut Self, Error> {
        Self::with::<true>(problem, options, prices, arena)
    }

    /// Without `METHODS`, it does not link the code that reads a decomposition.
    #[inline(never)]
    pub fn with<'w: 'a, const METHODS: bool>(
        problem: &'a Problem,
        options: &'a Options,
        prices: &'a mut [u32],
        arena: &mut Arena<'w>,
    ) -> Result<&'a mut Self, Error> {
        let short = |_: Full| too_small(problem, options);
        let (warm, multipliers) = (options.prices.len() == prices.len(), Multipliers::over(prices, options.prices));
        let mut incumbent = Incumbent::new(Labels::new(&problem.counts()).var_count(), arena).map_err(short)?;
        for set in options.hint.iter().filter(|set| set.index() < problem.set_count()) {
            incumbent.selection_mut()[Label::new(set.index())] = 1;
        }
        let ranks = if METHODS && let Some(given) = &options.decomposition {
            given_order(problem, options, given, arena)?
        } else {
            Default::default()
        };
        arena
            .hold::<_, RUNNER_BYTES>(Self { problem, options, incumbent, multipliers, warm, ranks, cause: None })
            .map_err(short)
    }

    /// The work first allowed to each of many searches. Most need less; the rest are left until the easy ones are done.
    pub fn first_allowance(&self) -> u64 {
        FIRST_PROBE_WORK + 16 * self.problem.counts().min_workspace()
    }

    /// Compiles the problem, or what screening has left of it. There is no model if a rule plainly cannot be met.
    #[inline(never)]
    pub fn model<'m>(
        &mut self,
        problem: &Problem,
        budget: u64,
        budgets: Budgets,
        arena: &mut Arena<'m>,
        meter: &mut Meter,
    ) -> Result<Option<&'m mut Model<'m>>, Halt> {
        self.cause = match compile(problem, budget, budgets, self.incumbent.fixed_mut(), arena, meter) {
            Ok(model) => {
                model.follow_optimum(budget, self.incumbent.cutoff());
                return Ok(Some(model));
            }
            Err(Fault::Halt(halt)) => return Err(halt),
            Err(Fault::Unmet(label)) => Labels::new(&self.problem.counts()).rule(label),
            Err(Fault::Broken(rule)) => Some(rule),
        };
        Ok(None)
    }

    /// The cost of the variables that the current model has lost. No others outside it can have been paid for.
    pub fn spent(&self) -> u64 {
        let costs = self.problem.set_costs().chain(self.problem.parts().offer_costs.iter().copied());
        costs.zip(self.incumbent.fixed().iter()).map(|(cost, &value)| cost * u64::from(value)).sum()
    }

    /// Searches for the selections in demand within a budget, starting from the incumbent's. Returns whether it finished
    /// within the meter's allowance, and before the solve was stopped.
    #[inline(never)]
    pub fn maximize(
        &mut self,
        budget: u64,
        demand: Demand,
        gauge: Option<&'a Gauge>,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<bool, Full> {
        self.incumbent.restart(demand, gauge);
        let outcome = self.search(budget, &mut arena.scope(), meter);
        if outcome == Err(Halt::Full) {
            return Err(Full);
        }
        if !self.incumbent.exists() && outcome.is_err() && self.problem.allows_nothing() {
            self.incumbent.selection_mut().fill(0);
            self.incumbent.record(0);
        }
        Ok(outcome.is_ok())
    }

    #[inline(always)]
    fn search<'s>(&mut self, budget: u64, arena: &mut Arena<'s>, meter: &mut Meter) -> Result<(), Halt>
    where
        'a: 's,
    {
        let Opening::Open(mut turns) = knapsack::open(self.problem, budget, &mut self.incumbent, arena, meter)? else {
            return Ok(());
        };
        let Screened { problem, bound } = screen(self.problem, budget, &mut self.incumbent, arena, meter)?;
        let open = bound >= self.incumbent.cutoff();
        let Some(model) = (if open { self.model(problem, budget, Budgets::Given, arena, meter)? } else { None }) else {
            // What screening has ruled out is no fault of a rule.
            let screened = bound < ABOVE_ALL;
            self.cause = self.cause.filter(|_| !screened);
            self.incumbent
                .gauge()
                .inspect(|gauge| gauge.lower_bound_to(if screened { self.incumbent.cutoff() - 1 } else { BELOW_ALL }));
            return Ok(());
        };
        let Self { options, incumbent, multipliers, warm, ranks, .. } = self;
        let search = Search::new(model, multipliers.reborrow(), core::mem::take(warm), options.seed, arena.scope())?;
        search.follow(ranks, true);
        search.lend(|sub, arena| {
            sub.tighten(bound, incumbent);
            meter.stage(Stage::Greedy, UNLIMITED, |meter| first_selections(problem, sub, incumbent, arena, meter))
        })?;
        search.presolve(incumbent, meter)?;
        for rounds in [ROUNDS_BEFORE_SURVEY, u32::MAX] {
            schedule::run(search, turns.as_deref_mut(), rounds, incumbent, meter)?;
            // The DP's own orders are those of ever different regions. One of the whole model is sure to stay narrow.
            if ranks.is_empty() && !search.is_closed(incumbent) {
                let order = narrow_order(problem, budget, search.arena(), meter);
                order.into_iter().for_each(|(ranks, _)| search.follow(ranks, false));
            }
        }
        Ok(())
    }

    /// The cost and value of the incumbent, once it is rid of spare sets. `offers` receives each element's offer.
    pub fn settle(
        &mut self,
        offers: &mut By<ElementId, u32>,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<Totals, Full> {
        let (sets, rest) = self.incumbent.selection_mut().split_at_mut(self.problem.set_count());
        let taken = &mut rest[..self.problem.counts().offers as usize];
        offers.fill(UNSERVED);
        for (offer, _) in (0..).zip(taken.iter()).filter(|&(_, &taken)| taken == 1) {
            offers[self.problem.offer(offer).element] = offer;
        }
        let totals = settle(self.problem, By::of_mut(sets), offers, arena, meter)?;
        taken.fill(0);
        for offer in offers.iter() {
            taken.get_mut(offer.index()).into_iter().for_each(|taken| *taken = 1);
        }
        Ok(totals)
    }
}
