//! Examines a node of the tree: propagates it, prices and cuts its own model, tries the DP on it, and says where to split.

use super::cutting::Cutting;
use super::pseudo_costs::PseudoCosts;
use super::quick_bound;
use crate::base::arena::{Arena, Full};
use crate::base::ids::UNLIMITED;
use crate::base::meter::Halt;
use crate::base::progress::Stage;
use crate::base::ratio::{Ratio, bits};
use crate::base::tuning::*;
use crate::bound::{Basis, Lagrangian, Simplex, Sweeps, WHOLE, wide_bound};
use crate::model::{Domain, FREE, Literal, Model, VarId};
use crate::primal::round;
use crate::search::core_dp;
use crate::search::pricing::price;
use crate::stage::{Context, Ledger, Subproblem};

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
    /// The sweeps that have priced this node so far, in the caller's earlier steps.
    swept: u32,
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
            swept: 0,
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
        cx: &mut Context<'p, '_, '_>,
    ) -> Result<Option<&'p mut Simplex<'p>>, Halt> {
        let Some(basis) = self.basis.as_ref().filter(|_| cx.meter.allows(Stage::Simplex)) else { return Ok(None) };
        let pool = self.cutting.as_ref().map(|cutting| &cutting.pool);
        let mut load = || {
            let whole = Domain::blank(model, &mut cx.arena)?.restrict(
                model,
                pool,
                cx.ledger.fixed_mut(),
                &mut cx.arena,
                cx.meter,
            )?;
            Simplex::new(whole.ok_or(Full)?, basis, &mut cx.arena, cx.meter)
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
        cx: &mut Context,
    ) -> Result<Verdict, Halt> {
        let (model, mut next) = (sub.model(), None::<Branch>);
        loop {
            if self.is_closed(cx.ledger) || !self.domain.propagate(model, cx.meter)? {
                return Ok(Verdict::Closed);
            }
            if self.domain.trail().len() == model.vars().len() {
                cx.ledger.offer(model, self.domain.values(), self.domain.earned());
                return Ok(Verdict::Closed);
            }
            if let Some(next) = next.filter(|next| self.domain.is_free(next.literal.id())) {
                return Ok(Verdict::Split(next));
            }
            if next.is_some() {
                cx.meter.pause_point()?;
            }
            let relaxed = match simplex.as_mut().filter(|_| cx.meter.allows(Stage::Simplex)) {
                Some(simplex) => self.pivot(taken.take(), simplex, sub, &mut cx.scope()),
                None => self.relax(taken.take(), sub, &mut cx.scope()),
            };
            next = match relaxed {
                Ok(Some(_)) if self.simplex_credit < 0 && self.basis.take().is_some() => return Ok(Verdict::Cut),
                Err(Halt::Full) if simplex.is_some() => {
                    self.basis.iter_mut().for_each(|basis| basis.enlarge_factors());
                    return Ok(Verdict::Cut);
                }
                Err(Halt::Full) => {
                    self.cutting = None;
                    let var = quick_bound::split(model, &self.domain, cx.ledger.cutoff(), cx.meter)?;
                    var.map(|var| Branch { literal: Literal::new(var, false), fraction: 0 })
                }
                next => next?,
            };
            if next.is_none() {
                return Ok(Verdict::Closed);
            }
            if self.is_cutting_root() {
                cx.ledger.tighten(sub, self.bound >> self.precision);
            }
            if cx.meter.is_roomy()
                && let Some(cutting) = &mut self.cutting
                && cutting.is_due(model, cx.meter.statistics.nodes)
            {
                let tight = self.basis.iter().flat_map(|basis| basis.nonbasic());
                cutting.separate(model, self.domain.values(), tight, &mut sub.multipliers, &mut cx.arena, cx.meter)?;
                return Ok(Verdict::Cut);
            }
        }
    }

    fn is_closed(&self, ledger: &Ledger) -> bool {
        self.bound >> self.precision < ledger.cutoff()
    }

    /// Judges the node by the simplex method, and fixes the variables that this decides.
    #[inline(never)]
    fn pivot(
        &mut self,
        taken: Option<Branch>,
        simplex: &mut Simplex,
        sub: &mut Subproblem,
        cx: &mut Context,
    ) -> Result<Option<Branch>, Halt> {
        let (model, start, basis) = (sub.model(), cx.meter.work(), self.basis.as_mut().ok_or(Full)?);
        simplex.solve(self.domain.values(), cx.ledger.cutoff(), basis, &mut sub.multipliers, cx.meter)?;
        let lagrangian = &mut Lagrangian::new(simplex.model(), &sub.multipliers, &mut cx.arena)?;
        lagrangian.restrict(self.domain.values());
        cx.meter.tick(2 * simplex.model().size())?;
        self.learn(taken, simplex.model(), lagrangian, cx.ledger.cutoff(), cx.meter.work() - start);
        self.simplex_credit += self.simplex_wage - (cx.meter.work() - start) as i64;
        if lagrangian.diluted
            && wide_bound(simplex.model(), &sub.multipliers, self.domain.values()) < cx.ledger.cutoff()
        {
            return Ok(None);
        }
        let is_whole = |var| sub.multipliers.fraction(var).is_none_or(|fraction| fraction % WHOLE == 0);
        if !self.is_closed(cx.ledger) && (self.rounding_credit > 0 || model.vars().iter().all(is_whole)) {
            self.round(sub, cx)?;
        }
        Ok((!self.is_closed(cx.ledger))
            .then(|| self.decide(model, simplex.model(), sub, lagrangian, cx.ledger.cutoff())))
    }

    fn round(&mut self, sub: &mut Subproblem, cx: &mut Context) -> Result<(), Halt> {
        let (start, value) = (cx.meter.work(), cx.ledger.value());
        cx.attempt(UNLIMITED, |cx| round(sub, cx))?;
        if cx.ledger.value() == value {
            self.rounding_credit -= ROUNDING_PAUSE * (cx.meter.work() - start) as i64;
        }
        Ok(())
    }

    fn is_cutting_root(&self) -> bool {
        self.cutting.as_ref().is_some_and(|cutting| cutting.is_at_root())
    }

    /// Judges the node by the relaxation of its own model, and fixes the variables that this decides.
    #[inline(always)]
    fn relax(&mut self, taken: Option<Branch>, sub: &mut Subproblem, cx: &mut Context) -> Result<Option<Branch>, Halt> {
        let (model, pool, start) = (sub.model(), self.cutting.as_ref().map(|cutting| &cutting.pool), cx.meter.work());
        let Some(own) = self.domain.restrict(model, pool, cx.ledger.fixed_mut(), &mut cx.arena, cx.meter)? else {
            return Ok(None);
        };
        let fixings = cx.arena.table(own.vars().len(), FREE)?;
        let part = &mut sub.part(own);
        part.keep_fixings(fixings);
        let mut sweeps = Sweeps::new(if self.is_cutting_root() { ROOT_SWEEPS } else { NODE_SWEEPS });
        sweeps.done = self.swept;
        let priced = price(&mut sweeps, part, cx);
        self.swept = if matches!(priced, Err(Halt::Paused)) { sweeps.done } else { 0 };
        let lagrangian = &priced?;
        let work = cx.meter.work() - start;
        self.learn(taken, own, lagrangian, cx.ledger.cutoff(), work);

        if !cx.ledger.closes(part) && self.rounding_credit > 0 {
            self.round(part, cx)?;
        }
        let vars = own.vars().len();
        if vars <= self.reach && !cx.ledger.closes(part) && self.dp_credit > 0 {
            let (start, work) = (cx.meter.work(), NODE_DP_SHARE * work + NODE_DP_WORK);
            if cx.attempt(work, |cx| core_dp::solve(lagrangian, work, part, cx))? {
                self.reach = model.vars().len().min(self.reach + self.reach / 8);
            } else {
                self.reach = vars - vars / 8 - 1;
                self.dp_credit -= (cx.meter.work() - start) as i64;
            }
        } else {
            self.reach += 1;
        }
        Ok((!cx.ledger.closes(part)).then(|| self.decide(model, own, part, lagrangian, cx.ledger.cutoff())))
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
