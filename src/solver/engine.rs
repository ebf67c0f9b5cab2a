//! Runs searches on one problem, one after another. The answer and the multipliers carry over from each to the next.

use super::answer::{Answer, Arrays};
use super::checks::too_small;
use super::options::Options;
use super::ranks::given_order;
use super::schedule::{self, Search, Searches, Source, Turn};
use crate::base::arena::{Arena, Deferred, Full, Slot};
use crate::base::error::Error;
use crate::base::ids::{By, SetId};
use crate::base::meter::{BELOW_ALL, Gauge, Halt, Meter};
use crate::base::progress::Stage;
use crate::base::random::hash;
use crate::base::tuning::FIRST_PROBE_WORK;
use crate::bound::Multipliers;
use crate::model::{Label, Labels};
use crate::problem::{Problem, Rule, Totals};
use crate::stage::{Auditor, Demand, Ledger, Objective};

/// What an [`Engine`] takes of an arena, on every platform.
const ENGINE_BYTES: usize = 160;

/// The memory in which a search lasts.
pub(super) type SearchSlot<'s> = Slot<'s, Searches>;

pub(super) struct Engine<'a> {
    pub problem: &'a Problem<'a>,
    pub answer: Answer<'a>,
    /// The entries of the multipliers.
    pub prices: Deferred<'a>,
    /// Whether the multipliers come from an earlier search.
    pub is_warm: bool,
    /// The caller's elimination order, or none.
    pub ranks: &'a By<Label, u32>,
    /// The rule at fault, if the last search could plainly not meet one.
    pub cause: Option<Rule>,
    /// Whether the last search has found a selection that obeys the rules, whatever it is worth.
    pub has_met_rules: bool,
    seed: u64,
    /// The current search's value for the selection that was last collected from it.
    collected: i64,
}

impl<'a> Engine<'a> {
    /// It copies what it needs of the options' arrays. Without `METHODS`, it does not link the code that reads a
    /// decomposition.
    #[inline(never)]
    pub fn new<'w: 'a, const METHODS: bool>(
        problem: &'a Problem,
        options: &Options,
        arrays: Arrays<'a, Deferred<'a>>,
        arena: &mut Arena<'w>,
    ) -> Result<&'a mut Self, Error> {
        let short = |_: Full| too_small(problem, options);
        let mut answer = Answer::new(arrays.selected, arrays.offers);
        let scratch = &mut arena.scope();
        let hinted = marks(problem, options.hint, scratch).map_err(short)?;
        answer.suggest(problem.sets().filter(|&set| hinted[set] == 1));
        let ranks = match &options.decomposition {
            Some(given) if METHODS => given_order(problem, options, given, arena)?,
            _ => Default::default(),
        };
        let mut prices = arrays.prices;
        let is_warm = options.prices.len() == prices.capacity();
        if is_warm {
            Multipliers::ready(prices.reborrow()).restore(options.prices);
        }
        // A planner that passes each answer back as a hint then explores anew in each cycle, with the same options.
        let seed = answer.selected.iter().fold(options.seed, |seed, set| hash(seed, u64::from(set.0) + 1));
        let engine = Self {
            problem,
            answer,
            prices,
            is_warm,
            ranks,
            cause: None,
            has_met_rules: false,
            seed,
            collected: BELOW_ALL,
        };
        arena.hold::<_, ENGINE_BYTES>(engine).map_err(short)
    }

    /// The work first allowed to each of many searches. Most need less; the rest are left until the easy ones are done.
    pub fn first_allowance(&self) -> u64 {
        FIRST_PROBE_WORK + 16 * self.problem.counts().min_workspace()
    }

    /// Shows the answer's cost to a gauge of minus the cost.
    pub fn show_cost(&self, gauge: &Gauge) {
        if let Some(best) = self.answer.totals {
            gauge.raise_value_to(-(best.cost as i64));
        }
    }

    /// Replaces the slot's search by a new one, to which the answer is a hint. If the search admits the hint as it is, that
    /// is its first incumbent. The gauge is shown its progress.
    #[inline(never)]
    pub fn begin<'s>(
        &mut self,
        objective: Objective,
        demand: Demand,
        gauge: Option<&'s Gauge>,
        slot: &mut SearchSlot<'s>,
    ) -> Result<(), Full>
    where
        'a: 's,
    {
        let problem: &'s Problem<'s> = self.problem;
        let ranks: &'s By<Label, u32> = self.ranks;
        self.collected = BELOW_ALL;
        slot.fill(|arena, _| {
            let mut ledger = Ledger::new(Labels::new(&problem.counts()).var_count(), demand, gauge, arena)?;
            ledger.auditor = Auditor::of(problem, objective);
            ledger.tighten_all(if objective.target.is_some() { 0 } else { problem.total_weight() });
            if !self.answer.selected.is_empty() {
                self.answer.write(problem, ledger.hint_mut());
                let totals = problem.appraise(ledger.selection(), arena)?;
                if let Some(value) = totals.and_then(|totals| objective.value_of(totals)) {
                    ledger.accept_hint(value);
                }
            }
            let source = Source::new(problem, objective, ranks);
            Search::new(ledger, Some(source), self.seed, core::mem::take(&mut self.is_warm), arena)
        })
    }

    /// Goes on with the slot's search until it is closed.
    #[inline(always)]
    pub fn resume(&mut self, slot: &mut SearchSlot, meter: &mut Meter) -> Result<(), Halt> {
        let outcome = slot.with(|search, _| {
            let outcome = self.run(search, meter);
            self.cause = search.source.as_ref().and_then(|source| source.cause);
            self.has_met_rules = search.ledger.has_incumbent();
            outcome
        });
        outcome.unwrap_or(Ok(()))
    }

    /// Runs the schedule. The multipliers are filled only once it is past the first answer and the rows that improve on it.
    #[inline(always)]
    fn run(&mut self, search: &mut Search, meter: &mut Meter) -> Result<(), Halt> {
        while !search.is_closed() {
            let until = (!self.prices.is_filled()).then_some(Stage::Screening);
            let multipliers = Multipliers::if_ready(self.prices.reborrow());
            schedule::resume(&mut Turn { search, multipliers, meter }, until)?;
            if !search.is_closed() {
                self.multipliers();
            }
        }
        Ok(())
    }

    pub fn multipliers(&mut self) -> Multipliers<'_> {
        Multipliers::ready(self.prices.reborrow())
    }

    /// Makes the search's incumbent the answer, if it meets the demand and is new. Returns whether it meets the
    /// demand, new or not.
    #[inline(never)]
    pub fn collect(&mut self, slot: &mut SearchSlot, meter: &mut Meter) -> Result<bool, Full> {
        let outcome = slot.with(|search, _| {
            let Search { ledger, source: Some(source), memory, .. } = search else { return Ok(false) };
            if ledger.meets_demand() && ledger.value() > self.collected {
                ledger.improve(|selection| {
                    let totals = self.answer.take(self.problem, selection, &mut memory.scratch(), meter)?;
                    Ok(source.objective.value_of(totals).unwrap_or(BELOW_ALL))
                })?;
                self.collected = ledger.value();
                Turn { search, multipliers: Multipliers::if_ready(self.prices.reborrow()), meter }.reconcile();
            }
            Ok(search.ledger.meets_demand())
        });
        outcome.unwrap_or(Ok(false))
    }

    /// Ends a search that has run out of memory, and so has none in which to tidy its incumbent. If that meets the demand and
    /// is new, it becomes the hint, and the next search starts with it.
    pub fn salvage(&mut self, slot: &mut SearchSlot) {
        slot.with(|Search { ledger, .. }, _| {
            if ledger.meets_demand() && ledger.value() > self.collected {
                let chosen = By::<SetId, u8>::of(ledger.selection());
                self.answer.suggest(self.problem.sets().filter(|&set| chosen[set] == 1));
            }
        });
        slot.vacate();
    }

    /// Offers the empty selection to a search for the most value, if it obeys the rules. A search that goes on and has no
    /// incumbent yet keeps its hint instead.
    pub fn offer_empty_selection(&self, is_stopped: bool, slot: &mut SearchSlot) {
        slot.with(|search, _| {
            if (is_stopped || search.ledger.has_incumbent())
                && search.ledger.value() < 0
                && self.problem.allows_empty_selection()
            {
                search.ledger.offer_sets(core::iter::empty(), 0);
            }
        });
    }

    /// Makes a feasible selection of the caller's the answer if it `is_better`, and tells the search of it.
    pub fn offer(
        &mut self,
        sets: &[SetId],
        is_better: impl FnOnce(Totals) -> bool,
        slot: &mut SearchSlot,
        meter: &mut Meter,
    ) -> Result<bool, Full> {
        let take = |arena: &mut Arena| -> Result<Option<Totals>, Full> {
            let chosen = marks(self.problem, sets, arena)?;
            if !self.problem.appraise(chosen, arena)?.is_some_and(is_better) {
                return Ok(None);
            }
            self.answer.take(self.problem, chosen, arena, meter).map(Some)
        };
        // A search holds all the free memory.
        let taken = if slot.is_vacant() {
            take(&mut slot.scratch())
        } else {
            slot.with(|search, _| take(&mut search.memory.scratch())).unwrap_or(Ok(None))
        };
        let Some(totals) = taken? else { return Ok(false) };
        slot.with(|search, _| {
            if let Some(value) = search.source.as_ref().and_then(|source| source.objective.value_of(totals)) {
                search.ledger.offer_sets(self.answer.selected.iter().copied(), value);
                self.collected = self.collected.max(value);
                Turn { search, multipliers: Multipliers::if_ready(self.prices.reborrow()), meter }.reconcile();
            }
        });
        Ok(true)
    }
}

/// A 1 for each of these sets. Those that the problem lacks are ignored.
fn marks<'m>(problem: &Problem, sets: &[SetId], arena: &mut Arena<'m>) -> Result<&'m mut By<SetId, u8>, Full> {
    let marks = arena.table(problem.set_count(), 0)?;
    sets.iter().filter(|set| set.index() < problem.set_count()).for_each(|&set| marks[set] = 1);
    Ok(marks)
}
