//! Decides when a node is rounded to a selection, and when it is handed to the DP.
//!
//! Both are paid from a credit, which bounding the nodes earns and failures spend. So they take little where they are of no
//! use, and as much as they like where they succeed.

use crate::base::ids::UNLIMITED;
use crate::base::meter::Halt;
use crate::base::tuning::{NODE_DP_SHARE, NODE_DP_WORK, ROUNDING_PAUSE};
use crate::bound::Lagrangian;
use crate::primal::round;
use crate::search::core_dp;
use crate::stage::{Context, Subproblem};

/// The running mean forgets at this many nodes.
const MEMORY: u64 = 8;

pub(super) struct Finisher {
    /// The DP is tried on nodes with at most this many free variables. It follows what has worked.
    reach: usize,
    rounding_credit: i64,
    dp_credit: i64,
    /// A running mean of the work of bounding a node.
    pub mean_work: u64,
}

impl Finisher {
    pub fn new(vars: usize) -> Self {
        Self { reach: vars, rounding_credit: 0, dp_credit: 0, mean_work: 0 }
    }

    /// Notes the work of bounding a node, of which the DP earns this share.
    pub fn earn(&mut self, work: u64, dp_share: u64) {
        self.rounding_credit += work as i64;
        self.dp_credit += (work / dp_share) as i64;
        self.mean_work = self.mean_work - self.mean_work / MEMORY + work / MEMORY;
    }

    pub fn may_round(&self) -> bool {
        self.rounding_credit > 0
    }

    pub fn round(&mut self, sub: &mut Subproblem, cx: &mut Context) -> Result<(), Halt> {
        let start = cx.meter.work();
        let value = cx.ledger.value();
        cx.attempt(UNLIMITED, |cx| round(sub, cx))?;
        if cx.ledger.value() == value {
            self.rounding_credit -= ROUNDING_PAUSE * (cx.meter.work() - start) as i64;
        }
        Ok(())
    }

    /// Whether the DP should try a node with so many free variables. It must have earned what a failure would cost, if that
    /// is known from the `bounding_work` of a node. Each refusal lengthens its reach.
    pub fn take_dp_turn(&mut self, vars: usize, bounding_work: u64) -> bool {
        let is_due = vars <= self.reach && self.dp_credit > (NODE_DP_SHARE * bounding_work) as i64;
        self.reach += usize::from(!is_due);
        is_due
    }

    /// Runs the DP on a node's own model, for some multiple of the work that bounding a node takes.
    #[inline(always)]
    pub fn run_dp(
        &mut self,
        lagrangian: &Lagrangian,
        bounding_work: u64,
        part: &mut Subproblem,
        cx: &mut Context,
    ) -> Result<(), Halt> {
        let vars = part.model().vars().len();
        let start = cx.meter.work();
        let work = NODE_DP_SHARE * bounding_work + NODE_DP_WORK;
        if cx.attempt(work, |cx| core_dp::solve(lagrangian, work, part, cx))? {
            self.reach = self.reach.max(vars + vars / 8);
        } else {
            self.reach = vars - vars / 8 - 1;
            self.dp_credit -= (cx.meter.work() - start) as i64;
        }
        Ok(())
    }
}
