//! The memory of the one DP that the core runs at a time, in which that DP outlasts a pause.

use super::run::{KnapsackRun, RunningKnapsack};
use crate::base::arena::{Arena, Slot, Tenant};
use crate::base::meter::{Halt, Meter};
use crate::dp::{Region, Tabulation};
use crate::model::{ByRow, VarId};
use crate::stage::Ledger;

/// What a [`Job`] takes of an arena, on every platform.
const JOB_BYTES: usize = 400;

/// The DP on one region.
struct Job<'a> {
    tabulation: Tabulation<'a>,
    /// The Pareto lists, once a run of the knapsack has got to them.
    knapsack: Option<&'a mut RunningKnapsack<'a>>,
    /// The work at which it gives up.
    work_end: u64,
}

/// Lets a [`Slot`] hold a [`Job`].
struct Jobs;

impl Tenant for Jobs {
    type In<'x> = Job<'x>;
}

/// After a pause, the call that paused must be made again. After any other halt, the slot must be dropped.
pub(crate) struct DpSlot<'a>(Slot<'a, Jobs>);

impl<'a> DpSlot<'a> {
    pub fn new(arena: Arena<'a>) -> Self {
        Self(Slot::new(arena))
    }

    /// The memory, while no DP is under way.
    pub fn scratch(&mut self) -> Arena<'_> {
        debug_assert!(self.0.is_vacant());
        self.0.scratch()
    }

    /// Builds the circuit of a region within `most_work`, and keeps it for `take_flips`. `places` is scratch.
    #[inline(never)] // It has several callers, and one copy is enough.
    pub fn tabulate(
        &mut self,
        region: &Region,
        places: &mut ByRow<u32>,
        most_work: u64,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        if self.0.is_vacant() {
            meter.pause_point()?;
            self.begin(region, places, most_work, meter)?;
        }
        let outcome = self.0.with(|job, _| {
            meter.capped(job.work_end.saturating_sub(meter.work()), |meter| job.tabulation.resume(meter))
        });
        outcome.unwrap_or(Ok(()))
    }

    #[inline(never)] // Keeps the job's copy off the stack while the tables are built.
    fn begin(
        &mut self,
        region: &Region,
        places: &mut ByRow<u32>,
        most_work: u64,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let work_end = meter.work().saturating_add(most_work);
        self.0.fill(|arena, _| {
            let place = arena.reserve::<_, JOB_BYTES>()?;
            let tabulation = meter.within(most_work, |meter| Tabulation::new(region, places, arena, meter))?;
            Ok(place.write(Job { tabulation, knapsack: None, work_end }))
        })
    }

    /// Calls [`Circuit::within`](crate::dp::Circuit::within), if the region has a circuit, and then drops it.
    pub fn take_flips(&mut self, slack: i64, on_flip: impl FnMut(VarId, i64)) {
        self.0.with(|job, _| {
            if let Some((circuit, _)) = job.tabulation.circuit() {
                circuit.within(slack, on_flip);
            }
        });
        self.0.vacate();
    }

    /// Builds the circuit of a region and makes a run of the knapsack on it, both within `most_work`.
    #[inline(always)]
    pub fn run_knapsack(
        &mut self,
        run: &KnapsackRun,
        region: &Region,
        places: &mut ByRow<u32>,
        most_work: u64,
        ledger: &mut Ledger,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        self.tabulate(region, places, most_work, meter)?;
        self.0.with(|job, _| job.list(run, region, ledger, meter)).unwrap_or(Ok(()))?;
        self.0.vacate();
        Ok(())
    }
}

impl Job<'_> {
    fn list(&mut self, run: &KnapsackRun, region: &Region, ledger: &mut Ledger, meter: &mut Meter) -> Result<(), Halt> {
        let Some((circuit, arena)) = self.tabulation.circuit() else { return Ok(()) };
        let knapsack = match &mut self.knapsack {
            Some(knapsack) => knapsack,
            none => none.insert(RunningKnapsack::new(run, circuit, region, ledger, arena)?),
        };
        meter
            .capped(self.work_end.saturating_sub(meter.work()), |meter| knapsack.resume(circuit, region, ledger, meter))
    }
}
