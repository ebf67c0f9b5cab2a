//! Examines a node of the tree: propagates it, prices and cuts its own model, tries the DP on it, and says where to split.

use super::cutting::Cutting;
use super::pseudo_costs::PseudoCosts;
use super::quick_bound;
use crate::base::arena::{Arena, Full};
use crate::base::meter::{Halt, Meter};
use crate::base::progress::Stage;
use crate::base::ratio::{Ratio, bits};
use crate::base::tuning::*;
use crate::bound::{Basis, Lagrangian, Simplex, Sweeps, WHOLE, wide_bound};
use crate::model::{Domain, FREE, Literal, Model, VarId};
use crate::primal::round;
use crate::search::core_dp;
use crate::search::pricing::price;
use crate::stage::{Incumbent, Subproblem};

/// The literal that a child makes true, and its variable's value in the parent's relaxation.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub literal: Literal,
    pub fraction: i32,
}

/// What is to become of a node.
pub(super) enum Verdict {
    Closed,
    Split(Branch),
    /// The cuts have changed, so it must be examined again.
    Cut,
}

/// The current node, and what earlier ones have taught.
pub(super) struct Node<'a> {
    pub domain: Domain<'a>,
    /// A tree's bounds are kept times `2^precision`, so that they show progress within a unit of value. They come
    /// from its own relaxations alone: a better bound from elsewhere would make many nodes tie, and teach nothing.
    pub bound: i64,
    pub precision: u32,
    /// These two need a model whose rows are all hard. Without the simplex method, PDHG prices each node's own model.
    pub cutting: Option<&'a mut Cutting<'a>>,
    basis: Option<&'a mut Basis<'a>>,
    pseudo_costs: PseudoCosts<'a>,
    /// The DP is tried on nodes with at most this many variables. It follows what has worked.
    reach: usize,
    /// The work that rounding and the DP have in hand. Pricing earns it, and failures spend it.
    rounding_credit: i64,
    dp_credit: i64,
    /// The same for the simplex method, which earns a wage for each node.
    simplex_credit: i64,
    simplex_wage: i64,
}

impl<'a> Node<'a> {
    /// The root. It learns where to branch if that fits in `spare` bytes.
    pub fn new(sub: &Subproblem, spare: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let (vars, (least, most)) = (sub.model().vars().len(), sub.model().value_range());
        let precision = (56 - bits(least.unsigned_abs().max(most.unsigned_abs()))).clamp(0, 16) as u32;
        Ok(Self {
            domain: Domain::new(sub.model(), arena)?,
            bound: ((most + 1) << precision) - 1,
            precision,
            cutting: None,
            basis: None,
            pseudo_costs: PseudoCosts::new(if spare > PseudoCosts::BYTES * vars { vars } else { 0 }, arena)?,
            reach: vars,
            rounding_credit: 0,
            dp_credit: 0,
            simplex_credit: 0,
            simplex_wage: 0,
        })
    }

    /// Has the simplex method solve the nodes, for as long as it takes at most so many passes over the model for each.
    pub fn use_simplex(&mut self, basis: &'a mut Basis<'a>, passes: i64, model: &Model) {
        (self.basis, self.simplex_wage) = (Some(basis), passes * model.size() as i64);
        self.simplex_credit = SIMPLEX_ADVANCE * self.simplex_wage;
    }

    pub fn has_given_up_simplex(&self) -> bool {
        self.simplex_credit < 0
    }

    /// The simplex method on the model with the current cuts, if it is in use.
    #[inline(never)]
    pub fn simplex<'p>(
        &mut self,
        model: &Model,
        incumbent: &mut Incumbent,
        arena: &mut Arena<'p>,
        meter: &mut Meter,
    ) -> Result<Option<&'p mut Simplex<'p>>, Halt> {
        let Some(basis) = self.basis.as_ref().filter(|_| meter.allows(Stage::Simplex)) else { return Ok(None) };
        let pool = self.cutting.as_ref().map(|cutting| &cutting.pool);
        let mut load = || {
            let whole = Domain::blank(model, arena)?.restrict(model, pool, incumbent.fixed_mut(), arena, meter)?;
            Simplex::new(whole.ok_or(Full)?, basis, arena, meter)
        };
        match load() {
            Err(Halt::Full) => {
                self.basis = None;
                Ok(None)
            }
            simplex => simplex.map(Some),
        }
    }

    /// Bounds the node, and says what is to become of it. `taken` is the branch that has just led here.
    pub fn examine(
        &mut self,
        mut taken: Option<Branch>,
        mut simplex: Option<&mut Simplex>,
        sub: &mut Subproblem,
        incumbent: &mut Incumbent,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<Verdict, Halt> {
        let (model, mut next) = (sub.model(), None::<Branch>);
        loop {
            if self.is_closed(incumbent) || !self.domain.propagate(model, meter)? {
                return Ok(Verdict::Closed);
            }
            if self.domain.trail().len() == model.vars().len() {
                incumbent.offer(model, self.domain.values(), self.domain.earned());
                return Ok(Verdict::Closed);
            }
            if let Some(next) = next.filter(|next| self.domain.is_free(next.literal.id())) {
                return Ok(Verdict::Split(next));
            }
            let relaxed = match simplex.as_mut().filter(|_| meter.allows(Stage::Simplex)) {
                Some(simplex) => self.pivot(taken.take(), simplex, sub, incumbent, &mut arena.scope(), meter),
                None => self.relax(taken.take(), sub, incumbent, &mut arena.scope(), meter),
            };
            next = match relaxed {
                Ok(Some(_)) if self.simplex_credit < 0 && self.basis.take().is_some() => return Ok(Verdict::Cut),
                Err(Halt::Full) if simplex.is_some() => {
                    self.basis.iter_mut().for_each(|basis| basis.enlarge_factors());
                    return Ok(Verdict::Cut);
                }
                Err(Halt::Full) => {
                    self.cutting = None;
                    let var = quick_bound::split(model, &self.domain, incumbent.cutoff(), meter)?;
                    var.map(|var| Branch { literal: Literal::new(var, false), fraction: 0 })
                }
                next => next?,
            };
            if next.is_none() {
                return Ok(Verdict::Closed);
            }
            if self.is_cutting_root() {
                sub.tighten(self.bound >> self.precision, incumbent);
            }
            if meter.is_roomy()
                && let Some(cutting) = &mut self.cutting
                && cutting.is_due(model, meter.statistics.nodes)
            {
                let tight = self.basis.iter().flat_map(|basis| basis.nonbasic());
                cutting.separate(model, self.domain.values(), tight, &mut sub.multipliers, arena, meter)?;
                return Ok(Verdict::Cut);
            }
        }
    }

    fn is_closed(&self, incumbent: &Incumbent) -> bool {
        self.bound >> self.precision < incumbent.cutoff()
    }

    /// Judges the node by the simplex method, and fixes the variables that this decides.
    #[inline(never)]
    fn pivot(
        &mut self,
        taken: Option<Branch>,
        simplex: &mut Simplex,
        sub: &mut Subproblem,
        incumbent: &mut Incumbent,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<Option<Branch>, Halt> {
        let (model, start, basis) = (sub.model(), meter.work(), self.basis.as_mut().ok_or(Full)?);
        simplex.solve(self.domain.values(), incumbent.cutoff(), basis, &mut sub.multipliers, meter)?;
        let lagrangian = &mut Lagrangian::new(simplex.model(), &sub.multipliers, arena)?;
        lagrangian.restrict(self.domain.values());
        meter.tick(2 * simplex.model().size())?;
        self.learn(taken, simplex.model(), lagrangian, incumbent.cutoff(), meter.work() - start);
        self.simplex_credit += self.simplex_wage - (meter.work() - start) as i64;
        if lagrangian.diluted
            && wide_bound(simplex.model(), &sub.multipliers, self.domain.values()) < incumbent.cutoff()
        {
            return Ok(None);
        }
        let is_whole = |var| sub.multipliers.fraction(var).is_none_or(|fraction| fraction % WHOLE == 0);
        if !self.is_closed(incumbent) && (self.rounding_credit > 0 || model.vars().iter().all(is_whole)) {
            self.round(sub, incumbent, arena, meter)?;
        }
        Ok((!self.is_closed(incumbent))
            .then(|| self.decide(model, simplex.model(), sub, lagrangian, incumbent.cutoff())))
    }

    fn round(
        &mut self,
        sub: &mut Subproblem,
        incumbent: &mut Incumbent,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let (start, value) = (meter.work(), incumbent.value());
        round(sub, incumbent, arena, meter)?;
        if incumbent.value() == value {
            self.rounding_credit -= ROUNDING_PAUSE * (meter.work() - start) as i64;
        }
        Ok(())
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
            self.round(part, incumbent, arena, meter)?;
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
        Ok((!part.is_closed(incumbent)).then(|| self.decide(model, own, part, lagrangian, incumbent.cutoff())))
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

    /// Makes the fixings that the relaxation of the node's `own` model gives, and picks the most promising variable left.
    #[inline(never)]
    fn decide(&mut self, model: &Model, own: &Model, sub: &Subproblem, lagrangian: &Lagrangian, cutoff: i64) -> Branch {
        let (mut originals, mut best) = (model.vars().ids(), None::<(Ratio, VarId, i32, u64)>);
        let gap = lagrangian.gap(cutoff);
        for (id, var) in own.vars().entries() {
            let original = originals.find(|&original| model[original].label == var.label);
            let Some(original) = original.filter(|&original| self.domain.is_free(original)) else { continue };
            let fraction = sub.multipliers.fraction(var).unwrap_or(WHOLE / 2);
            let fixing = sub.fixings().get(id).copied().filter(|&value| value != FREE);
            let (mut score, mut size) = (Ratio::ZERO, 0);
            if let Some(value) = fixing.or(lagrangian.forced(id, gap)) {
                model
                    .audit(cutoff, "a fixing", |optimum, _| optimum[original] == value || !self.domain.admits(optimum));
                self.domain.fix(model, original, value);
            } else if (1..WHOLE).contains(&fraction) {
                size = lagrangian.size_of(own, id, self.precision);
                score = self.pseudo_costs.score(original, fraction, size);
            } else {
                score = Ratio::MIN_POSITIVE;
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
