//! One run of the knapsack on a circuit: its Pareto lists, and the best choice from each tree's.

use crate::base::arena::Arena;
use crate::base::meter::{Halt, Meter};
use crate::base::ratio::bits;
use crate::bound::Lagrangian;
use crate::dp::{Choice, Circuit, Pareto, Pruning, Region};
use crate::stage::Ledger;

/// What a [`RunningKnapsack`] takes of an arena, on every platform.
const RUNNING_BYTES: usize = 320;

/// What a run looks for among the assignments within `slack` of the least penalty.
#[derive(Clone, Copy)]
pub(crate) struct KnapsackRun {
    /// The least value that it must find.
    pub goal: i64,
    pub slack: i64,
    /// The most that an assignment may pay in all, and reach the cutoff.
    pub gap: i64,
    /// No assignment is worth more.
    pub bound: i64,
}

impl KnapsackRun {
    /// Offers a selection within the tolerance of the best in a region's circuit, if that is worth the goal. It cannot go on
    /// after a pause, so it must run in an attempt.
    pub fn choose(
        &self,
        circuit: &mut Circuit,
        region: &Region,
        ledger: &mut Ledger,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        RunningKnapsack::new(self, circuit, region, ledger, &mut arena.scope())?.resume(circuit, region, ledger, meter)
    }
}

/// A run that is under way.
pub(super) struct RunningKnapsack<'a> {
    choice: Choice<'a>,
    lists: Pareto<'a, 'a>,
    pruning: Pruning,
}

impl<'a> RunningKnapsack<'a> {
    /// It takes the rest of the arena.
    #[inline(never)] // Keeps its copy off the stack while the lists are made.
    pub fn new<'c: 'a>(
        run: &KnapsackRun,
        circuit: &mut Circuit<'c>,
        region: &Region,
        ledger: &Ledger,
        arena: &mut Arena<'a>,
    ) -> Result<&'a mut Self, Halt> {
        let place = arena.reserve::<_, RUNNING_BYTES>()?;
        let model = region.model;
        let Lagrangian { rate, shift, .. } = *region.lagrangian;
        // Each list that an assignment passes through may lose less than 2^trim of its scaled value: `trimmed` in all.
        let tolerance = (ledger.tolerance(run.bound) as u64).min(model.value_span()) << shift;
        let stages = circuit.stages().max(1);
        let trim = (bits(tolerance / stages) - 1).max(0) as u32;
        let trimmed = (((1 << trim) - 1) * stages) as i64;

        // The cutoff may have risen past the goal while the circuit was paused.
        let above_cutoff = (run.goal - ledger.cutoff()).max(0);
        // A selection a little short of the goal is worth having too: it narrows the gap.
        let near = ((run.slack >> shift) + 1).saturating_mul(4).min(above_cutoff);
        let mut choice = Choice::new(region, circuit.trees(), arena)?;
        choice.wanted = run.goal - (trimmed >> shift) - near;
        choice.best = ledger.value();
        choice.enough = ledger.demand().enough.min(run.bound);
        let lists = Pareto::begin(circuit, region, run.slack, arena.hold_rest()?)?;
        let pruning = Pruning { rate, least: -trimmed, most_cost: model.budget as i64, trim };
        Ok(place.write(Self { choice, lists, pruning }))
    }

    /// Goes on to the end of the run. Even when it halts, it offers the best that it has found.
    #[inline(always)]
    pub fn resume(
        &mut self,
        circuit: &Circuit,
        region: &Region,
        ledger: &mut Ledger,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        self.lists.resume(circuit, region, self.pruning, meter)?;
        let outcome = self.choice.resume(&mut self.lists, region, self.pruning.trim, meter);
        let best = self.choice.best;
        if best > ledger.value() {
            self.choice.with_best(&mut self.lists, |values| ledger.offer(region.model, values, best));
        }
        outcome
    }
}
