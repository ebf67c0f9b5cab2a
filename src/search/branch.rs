//! Branch and bound by hybrid best-first search (Allouche, de Givry, Katsirelos, Schiex and Zytnicki, 2015): short
//! depth-first probes, each from the open node of best bound. Each node is priced, and handed to the DP, as far as memory
//! allows.
//!
//! With no room for open nodes it is one depth-first search, which needs no more than a domain and a path. So it
//! completes the proof in any workspace that holds those. It can be resumed after it halts.

use super::core_dp;
use super::frontier::{Chain, Frontier, ROOT};
use super::pricing::{fix_by_reduced_cost, price};
use super::pseudo_costs::PseudoCosts;
use super::quick_bound;
use crate::base::arena::{Arena, Full};
use crate::base::lists::Stack;
use crate::base::meter::{BELOW_ALL, Halt, Meter};
use crate::base::ratio::{Ratio, bits};
use crate::base::tuning::{FRONTIER_DECISIONS, NODE_SWEEPS, SAVED_DEPTHS};
use crate::heuristics::round;
use crate::model::{ByVar, Domain, FREE, Literal, Model, VarId};
use crate::relax::{Lagrangian, WHOLE};
use crate::stage::{Incumbent, Subproblem};

/// What a [`Tree`] takes of an arena, on every platform.
const TREE_BYTES: usize = 320;

/// A split on the path from the start of a probe to the current node.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Split {
    /// The bound of the node that was split.
    bound: i64,
    /// Where its variable lies on the domain's trail.
    position: u32,
    /// The variable's value in that node's relaxation.
    fraction: u16,
    /// Whether the path goes through the second child.
    second: u16,
}

/// The literal that a node's first child makes true, and the fraction of its variable.
type Verdict = Option<(Literal, i32)>;

/// Bounds are kept times `2^precision`, so that they show progress within a unit of value.
pub(super) struct Tree<'a> {
    domain: Domain<'a>,
    /// The length of the root's trail.
    root: usize,
    /// The open node at which the probe began, the splits since, and how often it has backtracked.
    origin: Chain,
    path: Stack<'a, Split>,
    backtracks: usize,
    /// The bound of the current node.
    bound: i64,
    precision: u32,
    frontier: Frontier<'a>,
    pseudo_costs: PseudoCosts<'a>,
    /// The multipliers of the root, and of the node that was split at each depth of the path.
    saved: &'a mut [u32],
    /// The DP is tried on nodes with at most this many variables. It follows what has worked.
    reach: usize,
}

impl<'a> Tree<'a> {
    /// The bytes that a tree cannot do without.
    pub fn least_bytes(model: &Model) -> usize {
        TREE_BYTES + 32 + (5 + size_of::<Split>()) * model.vars().len() + 16 * model.rows().len()
    }

    /// A tree of the subproblem, which takes about `spare` bytes beyond the least.
    #[inline(never)]
    pub fn new(sub: &Subproblem, spare: usize, arena: &mut Arena<'a>) -> Result<&'a mut Self, Full> {
        let (model, entries) = (sub.model(), sub.multipliers.entries());
        let (vars, (least, most)) = (model.vars().len(), model.value_range());
        let precision = (56 - bits(least.unsigned_abs().max(most.unsigned_abs()))).clamp(0, 16) as u32;
        let tree = Self {
            domain: Domain::new(model, arena)?,
            root: 0,
            origin: ROOT,
            path: Stack::new(vars, arena)?,
            backtracks: 0,
            bound: ((sub.bound().clamp(least - 1, most) + 1) << precision) - 1,
            precision,
            frontier: Frontier::new((spare / 4 / Frontier::BYTES).min(FRONTIER_DECISIONS), arena)?,
            pseudo_costs: PseudoCosts::new(if spare / 4 > 32 * vars { vars } else { 0 }, arena)?,
            saved: arena
                .alloc((spare / 2 / size_of_val(entries)).min(SAVED_DEPTHS).min(vars + 1) * entries.len(), 0)?,
            reach: vars,
        };
        arena.hold::<_, TREE_BYTES>(tree)
    }

    /// Closes the subproblem, unless it halts.
    #[inline(never)]
    pub fn search(
        &mut self,
        sub: &mut Subproblem,
        incumbent: &mut Incumbent,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        while !sub.is_closed(incumbent) {
            meter.statistics.nodes += 1;
            if let Some((literal, fraction)) = self.examine(sub, incumbent, arena, meter)? {
                self.split(literal, fraction, sub);
                continue;
            }
            sub.model().audit(incumbent.cutoff(), "closing a node", |optimum, _| !self.domain.admits(optimum));
            let open = self.backtrack(sub, incumbent.cutoff()) || self.next_probe(sub, incumbent.cutoff(), meter)?;
            sub.tighten(if open { self.best_bound() >> self.precision } else { BELOW_ALL }, incumbent);
        }
        Ok(())
    }

    /// The best bound of any node that is not closed.
    fn best_bound(&self) -> i64 {
        let pending = self.path.iter().find(|split| split.second == 0).map(|split| split.bound);
        pending.into_iter().chain(self.frontier.best_bound()).fold(self.bound, i64::max)
    }

    /// The place of the multipliers that are saved at a level: 0 for the root's, and then one for each split.
    fn saved(&mut self, level: usize, sub: &Subproblem) -> &mut [u32] {
        self.saved.chunks_exact_mut(sub.multipliers.entries().len()).nth(level).unwrap_or_default()
    }

    fn split(&mut self, literal: Literal, fraction: i32, sub: &Subproblem) {
        let position = self.domain.trail().len();
        let at_root = self.origin == ROOT && self.path.is_empty() && self.backtracks == 0;
        if at_root {
            self.root = position;
        }
        self.path.push(Split {
            bound: self.bound,
            position: position as u32,
            fraction: fraction.min(WHOLE - 1) as u16,
            second: 0,
        });
        for level in usize::from(!at_root) * self.path.len()..=self.path.len() {
            self.saved(level, sub).iter_mut().zip(sub.multipliers.entries()).for_each(|(saved, &entry)| *saved = entry);
        }
        self.domain.fix(sub.model(), literal.id(), u8::from(!literal.negated()));
    }

    /// The literal that the path makes true at a split.
    fn decision(&self, split: &Split) -> Literal {
        let var = self.domain.trail()[split.position as usize];
        Literal::new(var, self.domain.values()[var] == 0)
    }

    /// Goes to the probe's next node. Returns false if it has none, or has gone on long enough to leave the rest open.
    #[inline(never)]
    fn backtrack(&mut self, sub: &mut Subproblem, cutoff: i64) -> bool {
        while self.path.last().is_some_and(|split| split.second == 1 || split.bound >> self.precision < cutoff) {
            self.path.pop();
        }
        let Some(&split) = self.path.last() else { return false };
        self.backtracks += 1;
        // Probes lengthen as the frontier fills.
        if self.backtracks > 2 + self.frontier.used() / 64 && self.frontier.holds(self.path.len()) {
            let mut chain = self.origin;
            for split in self.path.iter() {
                let literal = self.decision(split);
                if split.second == 0 {
                    let sibling = self.frontier.extend(chain, literal.opposite());
                    self.frontier.push(split.bound, sibling);
                }
                chain = self.frontier.extend(chain, literal);
            }
            self.path.clear();
            return false;
        }
        let (literal, depth) = (self.decision(&split), self.path.len());
        self.domain.undo(sub.model(), split.position as usize);
        self.domain.fix(sub.model(), literal.id(), u8::from(literal.negated()));
        (self.path[depth - 1].second, self.bound) = (1, split.bound);
        sub.multipliers.restore(self.saved(depth, sub));
        true
    }

    /// Goes to the best open node. Returns false if none matters.
    #[inline(never)]
    fn next_probe(&mut self, sub: &mut Subproblem, cutoff: i64, meter: &mut Meter) -> Result<bool, Halt> {
        let model = sub.model();
        while let Some(open) = self.frontier.pop().filter(|open| open.bound >> self.precision >= cutoff) {
            self.domain.undo(model, self.root);
            let mut decisions = self.frontier.decisions(open.chain);
            if decisions.all(|literal| self.domain.require(model, literal.id(), u8::from(!literal.negated()))) {
                drop(decisions);
                (self.origin, self.backtracks, self.bound) = (open.chain, 0, open.bound);
                sub.multipliers.restore(self.saved(0, sub));
                meter.tick(model.size() / 4)?;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Bounds the current node, and says where to split it unless that closes it.
    fn examine(
        &mut self,
        sub: &mut Subproblem,
        incumbent: &mut Incumbent,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<Verdict, Halt> {
        let (model, mut verdict) = (sub.model(), None::<(Literal, i32)>);
        loop {
            if self.bound >> self.precision < incumbent.cutoff() || !self.domain.propagate(model, meter)? {
                return Ok(None);
            }
            if self.domain.trail().len() == model.vars().len() {
                incumbent.offer(model, self.domain.values(), self.domain.earned());
                return Ok(None);
            }
            if verdict.is_some_and(|(literal, _)| self.domain.is_free(literal.id())) {
                return Ok(verdict);
            }
            verdict = match self.relax(sub, incumbent, &mut arena.scope(), meter) {
                Err(Halt::Full) => quick_bound::split(model, &self.domain, incumbent.cutoff(), meter)?
                    .map(|var| (Literal::new(var, false), 0)),
                verdict => verdict?,
            };
            if verdict.is_none() {
                return Ok(None);
            }
        }
    }

    /// Judges a node by the relaxation of its own model, and fixes the variables that this decides.
    #[inline(always)]
    fn relax(
        &mut self,
        sub: &mut Subproblem,
        incumbent: &mut Incumbent,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<Verdict, Halt> {
        let (model, node) = (sub.model(), &*self.domain.restrict(sub.model(), incumbent.fixed_mut(), arena, meter)?);
        let (vars, fixings, work) = (node.vars().len(), arena.table(node.vars().len(), FREE)?, meter.work());
        let mut part = sub.part(node);
        part.keep_fixings(fixings);
        let lagrangian = price(NODE_SWEEPS, &mut part, incumbent, arena, meter)?;
        self.learn(
            lagrangian.fine_bound(self.precision).max((incumbent.cutoff() - 1).saturating_mul(1 << self.precision)),
        );
        if !part.is_closed(incumbent) {
            round(&mut part, incumbent, arena, meter)?;
        }
        if vars <= self.reach && !part.is_closed(incumbent) {
            let allowance = 4 * (meter.work() - work) + (1 << 14);
            let solved = meter.attempt(allowance, |meter| {
                core_dp::solve(&lagrangian, allowance, &mut part, incumbent, arena, meter)
            })?;
            self.reach = if solved { self.reach + self.reach / 8 } else { vars - vars / 8 - 1 }.min(model.vars().len());
        } else {
            self.reach += 1;
        }
        if part.is_closed(incumbent) {
            return Ok(None);
        }
        fix_by_reduced_cost(&lagrangian, &mut part, incumbent);
        Ok(Some(self.decide(model, &part, &lagrangian)))
    }

    /// Takes the current node's own bound, and learns from its fall.
    fn learn(&mut self, bound: i64) {
        if let Some(split) = self.path.last().filter(|split| split.bound == self.bound) {
            let literal = self.decision(split);
            let fall = split.bound.saturating_sub(bound).max(0) as u64;
            self.pseudo_costs.learn(literal.id(), split.fraction.into(), u8::from(!literal.negated()), fall);
        }
        self.bound = self.bound.min(bound);
    }

    /// Makes a node's fixings, and picks the most promising of its other variables.
    #[inline(never)]
    fn decide(&mut self, model: &Model, part: &Subproblem, lagrangian: &Lagrangian) -> (Literal, i32) {
        let (node, fixings): (_, &ByVar<u8>) = (part.model(), part.fixings());
        let (mut originals, mut best) = (model.vars().ids(), None::<(Ratio, VarId, i32, u64)>);
        for (id, var) in node.vars().entries() {
            let original: VarId = originals.find(|&var| self.domain.is_free(var)).unwrap_or_default();
            let fraction = part.multipliers.fraction(var).unwrap_or(WHOLE / 2);
            let (mut score, mut size) = (Ratio::ZERO, 0);
            if fixings[id] != FREE {
                self.domain.fix(model, original, fixings[id]);
            } else if (1..WHOLE).contains(&fraction) || best.is_none_or(|(score, ..)| score == Ratio::ZERO) {
                size = lagrangian.size_of(node, id, self.precision);
                score = self.pseudo_costs.score(original, fraction, size);
            }
            if best.is_none_or(|(most, ..)| score > most) {
                best = Some((score, original, fraction, size));
            }
        }
        let (_, var, fraction, size) = best.unwrap_or_default();
        self.pseudo_costs.choose(var, size);
        (Literal::new(var, fraction < WHOLE / 4), fraction)
    }
}
