//! The current node of a tree, and what it makes of a relaxation: a bound, fixings and a variable to branch on.

use super::cutting::Cutting;
use super::finisher::Finisher;
use super::pseudo_costs::PseudoCosts;
use crate::base::arena::{Arena, Full};
use crate::base::meter::{Halt, Meter};
use crate::base::ratio::{Ratio, bits};
use crate::bound::{Lagrangian, WHOLE};
use crate::model::{Domain, FREE, Literal, Model, VarId};
use crate::stage::{Context, Ledger, Subproblem};

/// The bits of a bound, and the most of them that lie after the point.
const BOUND_BITS: i32 = 56;
const MOST_PRECISION: i32 = 16;
/// About how many leading bits of a bound its multipliers get right.
const MULTIPLIER_BITS: u32 = 20;

/// The literal that a child makes true, and its variable's value in the parent's relaxation.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub literal: Literal,
    pub fraction: i32,
}

impl Branch {
    /// A branch that no relaxation has suggested.
    pub fn chosen(var: VarId) -> Self {
        Self { literal: Literal::new(var, false), fraction: 0 }
    }

    /// Choosing a variable decides more than leaving it out, so that comes first unless the relaxation hardly wants it.
    fn on(var: VarId, fraction: i32) -> Self {
        Self { literal: Literal::new(var, fraction < WHOLE / 4), fraction }
    }
}

/// What a relaxation has shown of a node.
pub(super) enum Verdict {
    Closed,
    Split(Branch),
    /// The node or its relaxation has changed, so it must be bounded again.
    Again,
}

/// How good a variable is to branch on. The first fields count the most.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Promise {
    is_free: bool,
    is_fractional: bool,
    /// Once the sets are fixed, the offers and the slacks are easy.
    is_set: bool,
    score: Ratio,
}

/// The current node, and what earlier ones have taught.
pub(super) struct Node<'a> {
    pub domain: Domain<'a>,
    /// A tree's bounds are kept times `2^precision`, so that they show progress within a unit of value. They come
    /// from its own relaxations alone: a better bound from elsewhere would make many nodes tie, and teach nothing.
    pub bound: i64,
    pub precision: u32,
    pub is_root: bool,
    /// It needs a linearized model.
    pub cutting: Option<&'a mut Cutting<'a>>,
    pseudo_costs: PseudoCosts<'a>,
    /// The sweeps that have priced this node so far, in the caller's earlier steps.
    pub swept: u32,
    pub finisher: Finisher,
}

impl<'a> Node<'a> {
    /// The root. It learns where to branch if that fits in `spare` bytes.
    pub fn new(model: &Model, spare: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let vars = model.vars().len();
        let (least, most) = model.value_range();
        let whole_bits = bits(least.unsigned_abs().max(most.unsigned_abs()));
        let precision = (BOUND_BITS - whole_bits).clamp(0, MOST_PRECISION) as u32;
        Ok(Self {
            domain: Domain::new(model, arena)?,
            bound: ((most + 1) << precision) - 1,
            precision,
            is_root: true,
            cutting: None,
            pseudo_costs: PseudoCosts::new(if spare > PseudoCosts::BYTES * vars { vars } else { 0 }, arena)?,
            swept: 0,
            finisher: Finisher::new(vars),
        })
    }

    pub fn is_closed(&self, ledger: &Ledger) -> bool {
        self.bound >> self.precision < ledger.cutoff()
    }

    /// Whether the bound is above the cutoff by no more than the multipliers' rounding could explain.
    pub fn is_tied(&self, ledger: &Ledger) -> bool {
        let bound = self.bound >> self.precision;
        bound.abs_diff(ledger.cutoff()) < bound.unsigned_abs() >> MULTIPLIER_BITS
    }

    pub fn is_cutting_root(&self) -> bool {
        self.cutting.as_ref().is_some_and(|cutting| cutting.is_at_root())
    }

    #[inline(always)] // It is a constant in a build without the large stages.
    pub fn is_due_for_cuts(&self, model: &Model, meter: &Meter) -> bool {
        meter.is_roomy() && self.cutting.as_ref().is_some_and(|cutting| cutting.is_due(model, meter.statistics.nodes))
    }

    /// The model of the free variables, with the cuts. There is none if one of those cannot be met.
    #[inline(always)]
    pub fn own_model<'c>(
        &self,
        model: &Model,
        cx: &mut Context<'c, '_, '_>,
    ) -> Result<Option<&'c mut Model<'c>>, Halt> {
        let pool = self.cutting.as_ref().map(|cutting| &cutting.pool);
        self.domain.restrict(model, pool, cx.ledger.fixed_mut(), &mut cx.arena, cx.meter)
    }

    /// Takes the bound of the node's `own` model, whose relaxation took so much `work`, and learns from its fall. `whole` is
    /// that bound in units of value, which is far better than the Lagrangian's if that is diluted.
    #[inline(never)]
    pub fn learn(
        &mut self,
        taken: Option<Branch>,
        own: &Model,
        lagrangian: &Lagrangian,
        whole: i64,
        cutoff: i64,
        work: u64,
    ) {
        let scaled = |value: i64| value.saturating_mul(1 << self.precision);
        let floor = scaled(cutoff - 1);
        let bound = if whole < cutoff {
            floor
        } else if lagrangian.diluted {
            scaled(whole)
        } else {
            lagrangian.fine_bound(self.precision)
        };
        let bound = bound.min(self.bound);
        if let Some(Branch { literal, fraction }) = taken {
            self.pseudo_costs.learn(literal.id(), fraction, u8::from(!literal.negated()), self.bound.abs_diff(bound));
        }
        self.bound = bound;
        if let Some(cutting) = &mut self.cutting {
            cutting.review(own, lagrangian, bound, bound.saturating_sub(floor), work);
        }
    }

    /// Makes the fixings that the relaxation of the node's `own` model gives, and picks the most promising variable left.
    #[inline(never)]
    pub fn decide(
        &mut self,
        model: &Model,
        own: &Model,
        sub: &Subproblem,
        lagrangian: &Lagrangian,
        cutoff: i64,
    ) -> Verdict {
        let gap = lagrangian.gap(cutoff);
        let mut originals = model.vars().ids();
        let mut best = Branch::on(VarId::default(), 0);
        let mut best_promise = Promise::default();
        let mut best_size = 0;
        for (id, var) in own.vars().entries() {
            let original = originals.find(|&original| model[original].label == var.label);
            let Some(original) = original.filter(|&original| self.domain.is_free(original)) else { continue };
            let fixing = sub.fixings().get(id).copied().filter(|&value| value != FREE);
            if let Some(value) = fixing.or(lagrangian.forced(id, gap)) {
                model
                    .audit(cutoff, "a fixing", |optimum, _| optimum[original] == value || !self.domain.admits(optimum));
                self.domain.fix(model, original, value);
                continue;
            }
            let fraction = sub.multipliers.fraction(var).unwrap_or(WHOLE / 2);
            let is_fractional = (1..WHOLE).contains(&fraction);
            let size = if is_fractional { lagrangian.size_of(own, id, self.precision) } else { 0 };
            let score = if is_fractional { self.pseudo_costs.score(original, fraction, size) } else { Ratio::ZERO };
            let promise = Promise { is_free: true, is_fractional, is_set: own.is_set(id), score };
            if promise > best_promise {
                best = Branch::on(original, fraction);
                best_promise = promise;
                best_size = size;
            }
        }
        if !best_promise.is_free {
            return Verdict::Again;
        }
        self.pseudo_costs.choose(best.literal.id(), best_size);
        Verdict::Split(best)
    }
}
