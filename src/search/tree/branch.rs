//! Branch and bound by hybrid best-first search (Allouche, de Givry, Katsirelos, Schiex and Zytnicki, 2015): short
//! depth-first probes, each from the open node of best bound. Each node is priced, and handed to the DP, as far as memory
//! allows.
//!
//! With no room for open nodes it is one depth-first search, which needs no more than a domain and a path. So it
//! completes the proof in any workspace that holds those. It can be resumed after it halts.

use super::frontier::{Chain, Frontier, ROOT};
use super::node::{Branch, Node};
use super::relaxation::Relaxation;
use crate::base::arena::{Arena, Full};
use crate::base::lists::Stack;
use crate::base::meter::{BELOW_ALL, Halt, Meter};
use crate::base::tuning::{DECISIONS_PER_BACKTRACK, FRONTIER_DECISIONS, PROBE_BACKTRACKS, SAVED_DEPTHS};
use crate::bound::WHOLE;
use crate::model::{Literal, Model};
use crate::stage::{Context, Ledger, Subproblem};

/// What a [`Tree`] takes of an arena, on every platform.
const TREE_BYTES: usize = 352;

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

pub(crate) struct Tree<'a> {
    pub(super) node: Node<'a>,
    pub(super) relaxation: Relaxation<'a>,
    /// The length of the root's trail.
    root: usize,
    /// The open node at which the probe began, the splits since, and how often it has backtracked.
    origin: Chain,
    path: Stack<'a, Split>,
    backtracks: usize,
    frontier: Frontier<'a>,
    /// The multipliers of the root, and of the node that was split at each depth of the path.
    saved: &'a mut [u32],
}

impl<'a> Tree<'a> {
    /// The bytes that a tree cannot do without.
    pub fn least_bytes(model: &Model) -> usize {
        TREE_BYTES + 32 + (5 + size_of::<Split>()) * model.vars().len() + 16 * model.rows().len()
    }

    /// A tree of the subproblem, which takes about `spare` bytes beyond the least.
    #[inline(never)]
    pub fn new(sub: &Subproblem, spare: usize, arena: &mut Arena<'a>) -> Result<&'a mut Self, Full> {
        let (vars, entries) = (sub.model().vars().len(), sub.multipliers.entries());
        let tree = Self {
            node: Node::new(sub.model(), spare / 4, arena)?,
            relaxation: Relaxation::default(),
            root: 0,
            origin: ROOT,
            path: Stack::new(vars, arena)?,
            backtracks: 0,
            frontier: Frontier::new((spare / 4 / Frontier::BYTES).min(FRONTIER_DECISIONS), arena)?,
            saved: arena
                .alloc((spare / 2 / size_of_val(entries)).min(SAVED_DEPTHS).min(vars + 1) * entries.len(), 0)?,
        };
        arena.hold::<_, TREE_BYTES>(tree)
    }

    /// Closes the subproblem, unless it halts.
    #[inline(never)]
    pub fn search(&mut self, sub: &mut Subproblem, cx: &mut Context) -> Result<(), Halt> {
        while !cx.ledger.closes(sub) {
            let parent = self.path.last().filter(|split| split.bound == self.node.bound);
            let taken = parent.map(|split| Branch { literal: self.decision(split), fraction: split.fraction.into() });
            match self.relaxation.examine(&mut self.node, taken, sub, cx)? {
                Some(branch) => self.split(branch, sub),
                None => self.leave(sub, cx.ledger, cx.meter)?,
            }
            cx.meter.statistics.nodes += 1;
            cx.meter.pause_point()?;
        }
        Ok(())
    }

    /// Goes from a node that is closed to one that is open, if there is any.
    #[inline(never)]
    fn leave(&mut self, sub: &mut Subproblem, ledger: &mut Ledger, meter: &mut Meter) -> Result<(), Halt> {
        sub.model().audit(ledger.cutoff(), "closing a node", |optimum, _| !self.node.domain.admits(optimum));
        let open = self.backtrack(sub, ledger.cutoff()) || self.next_probe(sub, ledger.cutoff(), meter)?;
        ledger.tighten(sub, if open { self.best_bound() >> self.node.precision } else { BELOW_ALL });
        Ok(())
    }

    /// The best bound of any node that is not closed.
    fn best_bound(&self) -> i64 {
        let pending = self.path.iter().find(|split| split.second == 0).map(|split| split.bound);
        pending.into_iter().chain(self.frontier.best_bound()).fold(self.node.bound, i64::max)
    }

    /// The place of the multipliers that are saved at a level: 0 for the root's, and then one for each split.
    fn saved(&mut self, level: usize, sub: &Subproblem) -> &mut [u32] {
        self.saved.chunks_exact_mut(sub.multipliers.entries().len()).nth(level).unwrap_or_default()
    }

    fn split(&mut self, Branch { literal, fraction }: Branch, sub: &Subproblem) {
        let position = self.node.domain.trail().len();
        let at_root = core::mem::take(&mut self.node.is_root);
        if at_root {
            self.root = position;
        }
        self.path.push(Split {
            bound: self.node.bound,
            position: position as u32,
            fraction: fraction.min(WHOLE - 1) as u16,
            second: 0,
        });
        for level in usize::from(!at_root) * self.path.len()..=self.path.len() {
            self.saved(level, sub).iter_mut().zip(sub.multipliers.entries()).for_each(|(saved, &entry)| *saved = entry);
        }
        self.node.domain.fix(sub.model(), literal.id(), u8::from(!literal.negated()));
    }

    /// The literal that the path makes true at a split.
    fn decision(&self, split: &Split) -> Literal {
        let var = self.node.domain.trail()[split.position as usize];
        Literal::new(var, self.node.domain.values()[var] == 0)
    }

    /// Goes to the probe's next node. Returns false if it has none, or has gone on long enough to leave the rest open.
    #[inline(never)]
    fn backtrack(&mut self, sub: &mut Subproblem, cutoff: i64) -> bool {
        while self.path.last().is_some_and(|split| split.second == 1 || split.bound >> self.node.precision < cutoff) {
            self.path.pop();
        }
        let Some(&split) = self.path.last() else { return false };
        self.backtracks += 1;
        // Probes lengthen as the frontier fills.
        if self.backtracks > PROBE_BACKTRACKS + self.frontier.used() / DECISIONS_PER_BACKTRACK
            && self.frontier.holds(self.path.len())
        {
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
        self.node.domain.undo(sub.model(), split.position as usize);
        self.node.domain.fix(sub.model(), literal.id(), u8::from(literal.negated()));
        (self.path[depth - 1].second, self.node.bound) = (1, split.bound);
        sub.multipliers.restore(self.saved(depth, sub));
        true
    }

    /// Goes to the best open node. Returns false if none matters.
    #[inline(never)]
    fn next_probe(&mut self, sub: &mut Subproblem, cutoff: i64, meter: &mut Meter) -> Result<bool, Halt> {
        let model = sub.model();
        while let Some(open) = self.frontier.pop().filter(|open| open.bound >> self.node.precision >= cutoff) {
            self.node.domain.undo(model, self.root);
            let mut decisions = self.frontier.decisions(open.chain);
            if decisions.all(|literal| self.node.domain.require(model, literal.id(), u8::from(!literal.negated()))) {
                drop(decisions);
                (self.origin, self.backtracks, self.node.bound) = (open.chain, 0, open.bound);
                sub.multipliers.restore(self.saved(0, sub));
                meter.tick(model.size() / 4)?;
                return Ok(true);
            }
        }
        Ok(false)
    }
}
