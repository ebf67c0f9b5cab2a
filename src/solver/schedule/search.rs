//! All that a search keeps between two turns. It lies in the workspace, so that a solve can pause.

use super::share::{Idleness, Outlook};
use super::transposed::Transposed;
use crate::base::arena::{Arena, Full, Slot, Tenant};
use crate::base::ids::By;
use crate::base::meter::{BELOW_ALL, Meter};
use crate::base::progress::{Stage, Stages};
use crate::base::random::Random;
use crate::base::tuning::{
    COLD_SWEEPS, FIRST_WINDOW, HOPEFUL_SIZE, HOPELESS_GAP_BITS, HOPELESS_SIZE, HUGE_BITS, LARGE_BITS, LEAST_ROUND_WORK,
    MOST_DOUBLINGS, OPENING_PASSES, WARM_SWEEPS, WIDE_GAP_BITS,
};
use crate::model::{ByVar, FREE, Label, Model};
use crate::primal::Annealing;
use crate::problem::{Problem, Rule};
use crate::search::core_dp::{CoreDps, leaves_rewards_priced};
use crate::search::tree::{BranchAndCut, Tree};
use crate::special::graded::{Narrowed, Screening};
use crate::special::knapsack::BitsetSearch;
use crate::stage::{Ledger, Objective};

/// What a [`Search`] and a [`Prover`] take of an arena, on every platform.
const SEARCH_BYTES: usize = 488;
const PROVER_BYTES: usize = 32;

/// A round's pricing takes so many of the units in which shares are given.
const UNITS_PER_PRICING: u32 = 4;

pub(crate) struct Search<'a> {
    pub ledger: Ledger<'a>,
    /// There is none in a sub-search, which starts from a model.
    pub source: Option<Source<'a>>,
    pub(super) compiled: Option<Compiled<'a>>,
    /// The free memory, the stage that keeps a part of it from turn to turn, and the core's DP while that is paused.
    pub memory: Slot<'a, Provers, CoreDps>,
    pub(super) random: Random,
    /// The stages that this search does without, beyond those that the caller has switched off.
    pub(super) skipped: Stages,
    /// Whether the multipliers come from an earlier search.
    pub(super) is_warm: bool,
    /// The rounds that have ended since the search began, or since its model was compiled.
    pub(super) round: u32,
    row: u8,
    /// The work at which the current row's turn has spent its share, once that turn has begun.
    pub(super) turn_end: Option<u64>,
    /// The value and the gap against which the next turn's gain is measured.
    pub(super) last_value: i64,
    pub(super) last_gap: u64,
    pub(super) idleness: Idleness,
}

/// The problem that a search is of, and what the stages that read it keep.
pub(crate) struct Source<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub objective: Objective,
    /// The caller's elimination order, or none.
    pub(super) ranks: &'a By<Label, u32>,
    /// The rule at fault, if compiling has shown that one plainly cannot be met.
    pub cause: Option<Rule>,
    pub(super) bitset: Option<&'a mut BitsetSearch<'a>>,
    /// Whether the conflicts may yet turn out to split along separators.
    pub(super) may_separate: bool,
    pub(super) annealing: Option<&'a mut Annealing<'a>>,
    /// What screening has left of the problem, once it has begun.
    pub(super) narrowed: Option<&'a mut Narrowed<'a>>,
}

/// The model under search, and what the stages that read it keep.
pub(super) struct Compiled<'a> {
    pub model: &'a mut Model<'a>,
    /// Under a target, the model is a transposed one, with labels of its own.
    pub transposed: Option<&'a mut Transposed<'a>>,
    /// The fixings that presolve has yet to apply.
    pub fixings: &'a mut ByVar<u8>,
    /// Room for a narrow elimination order of the whole model, if memory allows, and whether one has been found.
    pub ranks: &'a mut By<Label, u32>,
    pub has_narrow_order: bool,
    /// The sweeps of this round's pricing so far.
    pub swept: u32,
    /// The variables in the next window.
    pub window: usize,
    /// How far below the bound the next probe of the objective lies.
    pub probe_depth: i64,
    /// Whether the tree waits in this round, as the components or the probes are still making headway.
    pub is_split: bool,
    pub is_probing: bool,
}

/// The one stage whose state is large, and outlasts a turn or a step.
pub(crate) enum Prover<'a> {
    Screening(&'a mut Screening<'a>),
    /// A depth-first search that ends with its turn, and the multipliers to go back to then.
    BriefTree(&'a mut Tree<'a>, &'a [u32]),
    LastingTree(&'a mut BranchAndCut<'a>),
}

impl<'a> Prover<'a> {
    pub(super) fn held_in(self, arena: &mut Arena<'a>) -> Result<&'a mut Self, Full> {
        arena.hold::<_, PROVER_BYTES>(self)
    }

    /// The free memory without which a search cannot be sure to finish.
    pub(super) fn least_bytes(model: &Model) -> usize {
        PROVER_BYTES + Tree::least_bytes(model)
    }
}

/// Lets a [`Slot`] hold a [`Prover`].
pub(crate) struct Provers;

impl Tenant for Provers {
    type In<'x> = Prover<'x>;
}

/// Lets a [`Slot`] hold a [`Search`].
pub(crate) struct Searches;

impl Tenant for Searches {
    type In<'x> = Search<'x>;
}

impl<'a> Source<'a> {
    pub fn new(problem: &'a Problem<'a>, objective: Objective, ranks: &'a By<Label, u32>) -> Self {
        Self {
            problem,
            objective,
            ranks,
            cause: None,
            bitset: None,
            may_separate: true,
            annealing: None,
            narrowed: None,
        }
    }
}

impl<'a> Compiled<'a> {
    /// Fails unless it leaves the memory that branching needs.
    pub fn new(model: &'a mut Model<'a>, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let fixings = arena.table(model.vars().len(), FREE)?;
        if arena.free_bytes() < Prover::least_bytes(model) {
            return Err(Full);
        }
        Ok(Self {
            model,
            transposed: None,
            fixings,
            ranks: Default::default(),
            has_narrow_order: false,
            swept: 0,
            window: FIRST_WINDOW,
            probe_depth: 0,
            is_split: false,
            is_probing: false,
        })
    }
}

impl<'a> Search<'a> {
    /// A search at its first row, which takes the rest of the arena. It is out of line, to keep the value off the stack.
    #[inline(never)]
    pub fn new(
        ledger: Ledger<'a>,
        source: Option<Source<'a>>,
        seed: u64,
        is_warm: bool,
        arena: &mut Arena<'a>,
    ) -> Result<&'a mut Self, Full> {
        Ok(arena.reserve::<_, SEARCH_BYTES>()?.write(Self {
            ledger,
            source,
            compiled: None,
            memory: Slot::new(arena.take_rest()),
            random: Random::new(seed),
            skipped: Stages::NONE,
            is_warm,
            round: 0,
            row: 0,
            turn_end: None,
            last_value: BELOW_ALL,
            last_gap: u64::MAX,
            idleness: Idleness::default(),
        }))
    }

    /// A sub-search of a model, which does without the `skipped` stages.
    pub(super) fn of_model(
        model: &'a mut Model<'a>,
        mut ledger: Ledger<'a>,
        skipped: Stages,
        seed: u64,
        arena: &mut Arena<'a>,
    ) -> Result<&'a mut Self, Full> {
        ledger.tighten_all(model.value_range().1);
        let search = Self::new(ledger, None, seed, false, arena)?;
        search.compiled = Some(Compiled::new(model, search.memory.vacate())?);
        search.skipped = skipped;
        Ok(search)
    }

    pub fn is_closed(&self) -> bool {
        self.ledger.is_closed()
    }

    /// Whether screening is under way. Before there is a model, no other stage uses the slot.
    pub(super) fn is_screening(&self) -> bool {
        self.compiled.is_none() && !self.memory.is_vacant()
    }

    /// Whether the slot holds a tree.
    pub(super) fn has_tree(&self) -> bool {
        self.compiled.is_some() && !self.memory.is_vacant()
    }

    /// The position of the current row in the table.
    pub(super) fn row(&self) -> usize {
        self.row.into()
    }

    pub(super) fn next_row(&mut self) {
        self.row += 1;
        self.turn_end = None;
    }

    pub(super) fn next_round(&mut self) {
        self.row = 0;
        self.round = self.round.saturating_add(1);
        if let Some(compiled) = &mut self.compiled {
            compiled.swept = 0;
            compiled.is_split = false;
            compiled.is_probing = false;
        }
    }

    /// Whether a row's stage is switched on. It is inlined, so that it is a constant for a stage that the build lacks.
    #[inline(always)]
    pub(super) fn allows(&self, stage: Option<Stage>, meter: &Meter) -> bool {
        stage.is_none_or(|stage| meter.allows(stage) && !self.skipped.contains(stage))
    }

    pub(super) fn model(&self) -> Option<&Model<'a>> {
        self.compiled.as_ref().map(|compiled| &*compiled.model)
    }

    /// Whether the DP has an elimination order of the whole model to follow.
    pub(super) fn has_order(&self) -> bool {
        self.source.as_ref().is_some_and(|source| !source.ranks.is_empty())
            || self.compiled.as_ref().is_some_and(|compiled| compiled.has_narrow_order)
    }

    /// The least sweeps of this round's pricing.
    pub(super) fn sweeps(&self) -> u32 {
        let first = if self.is_warm { WARM_SWEEPS } else { COLD_SWEEPS };
        first << self.round.min(MOST_DOUBLINGS)
    }

    /// The work of one pass over the model, or over the problem while there is none.
    pub(super) fn size(&self) -> usize {
        match (self.model(), &self.source) {
            (Some(model), _) => model.size(),
            (None, source) => source.as_ref().map_or(1, |source| source.problem.size()),
        }
    }

    /// The unit of this round's shares.
    pub(super) fn unit(&self) -> u64 {
        let passes = match self.compiled {
            None => OPENING_PASSES,
            // The caller's prices shorten the pricing alone. With smaller shares the DP could miss a proof that it has without them.
            Some(_) if self.is_warm && self.source.is_none() => WARM_SWEEPS / UNITS_PER_PRICING,
            Some(_) => COLD_SWEEPS / UNITS_PER_PRICING,
        };
        let passes = passes << self.round.min(MOST_DOUBLINGS);
        (u64::from(passes) * self.size() as u64).max(LEAST_ROUND_WORK / u64::from(UNITS_PER_PRICING))
    }

    /// Whether the model has so many variables that better multipliers are still the best use of work, since each step of
    /// the other stages scans them all.
    pub(super) fn is_huge(&self) -> bool {
        self.has_variables_beyond(HUGE_BITS)
    }

    /// Whether the model has so many variables, and so narrow a gap, that the DP is still the best use of work.
    pub(super) fn is_left_to_dp(&self) -> bool {
        self.has_variables_beyond(LARGE_BITS)
            && !self.has_wide_gap()
            && !self.model().is_some_and(leaves_rewards_priced)
    }

    /// Whether the model has at least twice `2^bits` variables. That figure doubles with each round that has ended.
    fn has_variables_beyond(&self, bits: u32) -> bool {
        let least = 2u64 << (bits + self.round.min(MOST_DOUBLINGS));
        self.model().is_some_and(|model| model.vars().len() as u64 >= least)
    }

    /// By how much the bound exceeds all that does not matter.
    pub(super) fn gap(&self) -> u64 {
        self.ledger.bound().abs_diff(self.ledger.cutoff() - 1)
    }

    pub(super) fn has_wide_gap(&self) -> bool {
        self.has_gap_above(WIDE_GAP_BITS)
    }

    /// Whether the gap is more than a part in `2^bits` of the bound.
    pub(super) fn has_gap_above(&self, bits: u32) -> bool {
        self.gap() > self.ledger.bound().abs_diff(self.ledger.demand().baseline) >> bits
    }

    pub(super) fn outlook(&self) -> Outlook {
        let is_large = self.model().is_some_and(|model| model.size() >= HOPELESS_SIZE);
        if is_large && self.has_gap_above(HOPELESS_GAP_BITS) {
            Outlook::Hopeless
        } else if self.round == 0 || !self.has_wide_gap() {
            Outlook::Narrow
        } else if self.idleness.of(Stage::Branching) == 0 || self.size() < HOPEFUL_SIZE {
            Outlook::Wide
        } else {
            Outlook::Hopeless
        }
    }
}
