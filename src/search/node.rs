//! Examines a node of the tree: propagates it, prices and cuts its own model, tries the DP on it, and says where to split.

use super::cutting::Cutting;
use super::pricing::{fix_by_reduced_cost, price};
use super::pseudo_costs::PseudoCosts;
use super::{core_dp, quick_bound};
use crate::base::arena::{Arena, Full};
use crate::base::meter::{Halt, Meter};
use crate::base::ratio::{Ratio, bits};
use crate::base::tuning::{NODE_DP_SHARE, NODE_DP_WORK, NODE_SWEEPS, ROOT_SWEEPS, ROUNDING_PAUSE};
use crate::heuristics::round;
use crate::model::{ByVar, Domain, FREE, Literal, Model, VarId};
use crate::relax::{Lagrangian, Sweeps, WHOLE};
use crate::stage::{Incumbent, Subproblem};

/// The literal that a child makes true, and its variable's value in the parent's relaxation.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub literal: Literal,
    pub fraction: i32,
}

/// The current node, and what earlier ones have taught.
pub(super) struct Node<'a> {
    pub domain: Domain<'a>,
    /// A tree's bounds are kept times `2^precision`, so that they show progress within a unit of value.
    pub bound: i64,
    pub precision: u32,
    pub cutting: Option<&'a mut Cutting<'a>>,
    pseudo_costs: PseudoCosts<'a>,
    /// The DP is tried on nodes with at most this many variables. It follows what has worked.
    reach: usize,
    /// The work that rounding and the DP have in hand. Pricing earns it, and failures spend it.
    rounding_credit: i64,
    dp_credit: i64,
}

impl<'a> Node<'a> {
    /// The root. It learns where to branch if that fits in `spare` bytes.
    pub fn new(sub: &Subproblem, spare: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let (vars, (least, most)) = (sub.model().vars().len(), sub.model().value_range());
        let precision = (56 - bits(least.unsigned_abs().max(most.unsigned_abs()))).clamp(0, 16) as u32;
        Ok(Self {
            domain: Domain::new(sub.model(), arena)?,
            bound: ((sub.bound().clamp(least - 1, most) + 1) << precision) - 1,
            precision,
            cutting: None,
            pseudo_costs: PseudoCosts::new(if spare > PseudoCosts::BYTES * vars { vars } else { 0 }, arena)?,
            reach: vars,
            rounding_credit: 0,
            dp_credit: 0,
        })
    }

    /// Bounds the node, and says where to split it unless that closes it. `taken` is the branch that has just led here.
    pub fn examine(
        &mut self,
        mut taken: Option<Branch>,
        sub: &mut Subproblem,
        incumbent: &mut Incumbent,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<Option<Branch>, Halt> {
        let (model, mut next) = (sub.model(), None::<Branch>);
        loop {
            if self.bound >> self.precision < incumbent.cutoff() || !self.domain.propagate(model, meter)? {
                return Ok(None);
            }
            if self.domain.trail().len() == model.vars().len() {
                incumbent.offer(model, self.domain.values(), self.domain.earned());
                return Ok(None);
            }
            if next.is_some_and(|next| self.domain.is_free(next.literal.id())) && !self.is_cutting_root() {
                return Ok(next);
            }
            next = match self.relax(taken.take(), sub, incumbent, &mut arena.scope(), meter) {
                Err(Halt::Full) => {
                    self.cutting = None;
                    let var = quick_bound::split(model, &self.domain, incumbent.cutoff(), meter)?;
                    var.map(|var| Branch { literal: Literal::new(var, false), fraction: 0 })
                }
                next => next?,
            };
            if next.is_none() {
                return Ok(None);
            }
            if let Some(cutting) = self.cutting.as_mut().filter(|_| meter.is_roomy()) {
                cutting.separate(model, self.domain.values(), &mut sub.multipliers, arena, meter)?;
            }
            if self.is_cutting_root() {
                sub.tighten(self.bound >> self.precision, incumbent);
            }
        }
    }

    fn is_cutting_root(&self) -> bool {
        self.cutting.as_ref().is_some_and(|cutting| cutting.is_at_root())
    }

    /// Judges the node by the relaxation of its own model, and fixes the variables that this decides.
    #[inline(always)]
    fn relax(
        &mut self,
        taken: Option<Branch>,
        sub: &mut Subproblem,
        incumbent: &mut Incumbent,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<Option<Branch>, Halt> {
        let (model, pool, start) = (sub.model(), self.cutting.as_ref().map(|cutting| &cutting.pool), meter.work());
        let Some(own) = self.domain.restrict(model, pool, incumbent.fixed_mut(), arena, meter)? else {
            return Ok(None);
        };
        let fixings = arena.table(own.vars().len(), FREE)?;
        let part = &mut sub.part(own);
        part.keep_fixings(fixings);
        let sweeps = Sweeps::new(if self.is_cutting_root() { ROOT_SWEEPS } else { NODE_SWEEPS });
        let lagrangian = &price(&sweeps, part, incumbent, arena, meter)?;
        let work = meter.work() - start;
        self.learn(taken, own, lagrangian, incumbent.cutoff(), work);

        if !part.is_closed(incumbent) && self.rounding_credit > 0 {
            let (start, value) = (meter.work(), incumbent.value());
            round(part, incumbent, arena, meter)?;
            if incumbent.value() == value {
                self.rounding_credit -= ROUNDING_PAUSE * (meter.work() - start) as i64;
            }
        }
        let vars = own.vars().len();
        if vars <= self.reach && !part.is_closed(incumbent) && self.dp_credit > 0 {
            let (start, work) = (meter.work(), NODE_DP_SHARE * work + NODE_DP_WORK);
            if meter.attempt(work, |meter| core_dp::solve(lagrangian, work, part, incumbent, arena, meter))? {
                self.reach = model.vars().len().min(self.reach + self.reach / 8);
            } else {
                self.reach = vars - vars / 8 - 1;
                self.dp_credit -= (meter.work() - start) as i64;
            }
        } else {
            self.reach += 1;
        }
        if part.is_closed(incumbent) {
            return Ok(None);
        }
        fix_by_reduced_cost(lagrangian, part, incumbent);
        Ok(Some(self.decide(model, part, lagrangian)))
    }

    /// Takes the bound of the node's own model, whose pricing took so much `work`, and learns from its fall.
    #[inline(never)]
    fn learn(&mut self, taken: Option<Branch>, own: &Model, lagrangian: &Lagrangian, cutoff: i64, work: u64) {
        let floor = (cutoff - 1).saturating_mul(1 << self.precision);
        let bound = lagrangian.fine_bound(self.precision).max(floor).min(self.bound);
        if let Some(Branch { literal, fraction }) = taken {
            self.pseudo_costs.learn(literal.id(), fraction, u8::from(!literal.negated()), self.bound.abs_diff(bound));
        }
        self.bound = bound;
        if let Some(cutting) = &mut self.cutting {
            cutting.review(own, lagrangian, (bound, bound.saturating_sub(floor)), work);
        }
        self.rounding_credit += work as i64;
        self.dp_credit += work as i64;
    }

    /// Makes the fixings of the node's own model, and picks the most promising of its other variables.
    #[inline(never)]
    fn decide(&mut self, model: &Model, part: &Subproblem, lagrangian: &Lagrangian) -> Branch {
        let (own, fixings): (_, &ByVar<u8>) = (part.model(), part.fixings());
        let (mut originals, mut best) = (model.vars().ids(), None::<(Ratio, VarId, i32, u64)>);
        for (id, var) in own.vars().entries() {
            let original: VarId = originals.find(|&var| self.domain.is_free(var)).unwrap_or_default();
            let fraction = part.multipliers.fraction(var).unwrap_or(WHOLE / 2);
            let (mut score, mut size) = (Ratio::ZERO, 0);
            if fixings[id] != FREE {
                self.domain.fix(model, original, fixings[id]);
            } else if (1..WHOLE).contains(&fraction) || best.is_none_or(|(score, ..)| score == Ratio::ZERO) {
                size = lagrangian.size_of(own, id, self.precision);
                score = self.pseudo_costs.score(original, fraction, size);
            }
            if best.is_none_or(|(most, ..)| score > most) {
                best = Some((score, original, fraction, size));
            }
        }
        let (_, var, fraction, size) = best.unwrap_or_default();
        self.pseudo_costs.choose(var, size);
        Branch { literal: Literal::new(var, fraction < WHOLE / 4), fraction }
    }
}
