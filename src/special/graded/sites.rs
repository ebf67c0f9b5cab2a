//! Searches the sets of a problem of graded offers by its best-offer relaxation: at the root, and then depth first.
//!
//! It can be resumed after it halts, at any point.

use super::best_offer::BestOffers;
use super::interchange::Interchange;
use super::rankings::Rankings;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, SetId};
use crate::base::lists::Stack;
use crate::base::meter::{BELOW_ALL, Halt, Meter};
use crate::base::tuning::{INTERCHANGE_PASSES, NODE_STEPS, ROOT_STEPS};
use crate::model::FREE;
use crate::problem::{Problem, Rule};
use crate::stage::Context;

/// A set's value in a child of a node, and where that node's fixings end on the relaxation's trail.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Child {
    depth: u32,
    set: u32,
    value: u32,
}

/// How far the subgradient method has got at a node.
#[derive(Clone, Copy, Default)]
struct Descent {
    has_begun: bool,
    /// The step sizes that it has finished with.
    sizes_done: usize,
    /// By how many the steps of the current size that failed outnumber those that lowered the bound.
    stalls: u32,
}

pub(super) struct SiteSearch<'a> {
    problem: &'a Problem<'a>,
    pub relaxation: BestOffers<'a>,
    selection: Interchange<'a>,
    /// The best value found at this node, though perhaps against rules that the relaxation ignores. Steps aim at it.
    target: i64,
    descent: Descent,
    /// The root's step sizes before which a selection has been sought.
    roundings: usize,
    /// The second children that are yet to be searched, and whether the current node is below the root.
    pending: Stack<'a, Child>,
    is_below_root: bool,
}

impl<'a> SiteSearch<'a> {
    pub fn new(
        problem: &'a Problem,
        rankings: &'a Rankings,
        fixings: &'a mut By<SetId, u8>,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Full> {
        Ok(Self {
            problem,
            relaxation: BestOffers::new(problem, rankings, fixings, arena)?,
            selection: Interchange::new(problem, rankings, arena)?,
            target: BELOW_ALL,
            descent: Descent::default(),
            roundings: 0,
            pending: Stack::new(problem.set_count(), arena)?,
            is_below_root: false,
        })
    }

    /// Bounds the problem, and fixes the sets that this decides. It looks for a selection whenever the steps shorten.
    pub fn root(&mut self, cx: &mut Context) -> Result<(), Halt> {
        let (halvings, patience) = ROOT_STEPS;
        self.begin_node(cx.meter)?;
        while !cx.ledger.is_closed() {
            if self.roundings <= self.descent.sizes_done {
                self.find_selection(cx)?;
                self.roundings += 1;
            }
            let Some(&halvings) = halvings.get(self.descent.sizes_done) else { break };
            let outcome = self.descend(halvings, patience, cx.ledger.cutoff(), cx.meter);
            // With nothing to beat, a bound below all would hide which rule cannot be met.
            cx.ledger.tighten_all(self.relaxation.best_bound().max(BELOW_ALL + 1));
            if !outcome? {
                break;
            }
        }
        Ok(())
    }

    /// Finds the best selection that reaches the cutoff, unless it halts.
    pub fn branch(&mut self, cx: &mut Context) -> Result<(), Halt> {
        loop {
            let is_open = !self.is_below_root || self.bound_node(cx.ledger.cutoff(), cx.meter)?;
            let split = if is_open { self.split(cx)? } else { None };
            let child = match split {
                Some((set, value)) => {
                    let first = Child { depth: self.relaxation.depth() as u32, set: set.0, value: value.into() };
                    self.pending.push(Child { value: 1 - first.value, ..first });
                    Some(first)
                }
                None => self.pending.pop(),
            };
            let Some(child) = child else { return Ok(()) };
            self.relaxation.branch(child.depth as usize, SetId(child.set), child.value as u8);
            self.descent = Descent::default();
            self.target = BELOW_ALL;
            self.is_below_root = true;
            cx.meter.statistics.nodes += 1;
            cx.meter.pause_point()?;
        }
    }

    fn begin_node(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        if self.descent.has_begun {
            return Ok(());
        }
        self.descent.has_begun = true;
        self.relaxation.evaluate(meter)
    }

    /// Bounds a node below the root. Returns whether it may still reach the cutoff.
    fn bound_node(&mut self, cutoff: i64, meter: &mut Meter) -> Result<bool, Halt> {
        let (halvings, patience) = NODE_STEPS;
        self.begin_node(meter)?;
        while let Some(&halvings) = halvings.get(self.descent.sizes_done) {
            if !self.descend(halvings, patience, cutoff, meter)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The set to branch on, with its value in the first child. There is none if the node has only the one selection that
    /// has just been tried, or breaks a rule throughout.
    fn split(&mut self, cx: &mut Context) -> Result<Option<(SetId, u8)>, Halt> {
        let Some(rule) = self.find_selection(cx)? else {
            return Ok(self.relaxation.most_fractional().map(|set| (set, 1)));
        };
        let chosen = &self.selection.chosen;
        let fixings = &self.relaxation.fixings;
        let remedy = self.problem.remedy(rule, &|&set| chosen[set] == 1, &|&set| fixings[set] == FREE);
        Ok(remedy.map(|set| (set, 1 - chosen[set])))
    }

    /// Takes steps of one size until they stall, and fixes sets. Returns whether the node may still reach the cutoff.
    fn descend(&mut self, halvings: i32, patience: u32, cutoff: i64, meter: &mut Meter) -> Result<bool, Halt> {
        let Self { relaxation, descent, target, .. } = self;
        while relaxation.best_bound() >= cutoff {
            if descent.stalls == patience {
                relaxation.recall(meter)?;
                relaxation.fix_sets(cutoff);
                descent.sizes_done += 1;
                descent.stalls = 0;
                return Ok(true);
            }
            let before = relaxation.best_bound();
            relaxation.step((*target).max(cutoff - 1), halvings);
            let outcome = relaxation.evaluate(meter);
            let has_fallen = relaxation.best_bound() < before;
            descent.stalls = if has_fallen { descent.stalls.saturating_sub(1) } else { descent.stalls + 1 };
            outcome?;
            meter.pause_point()?;
        }
        Ok(false)
    }

    /// Improves the relaxation's selection by swaps, and offers it if it obeys every rule. Returns a rule on sets that it
    /// breaks.
    fn find_selection(&mut self, cx: &mut Context) -> Result<Option<Rule>, Halt> {
        let Self { problem, relaxation, selection, target, .. } = self;
        problem.sets().for_each(|set| selection.chosen[set] = u8::from(relaxation.takes(set)));
        selection.assess(cx.meter)?;
        let work = INTERCHANGE_PASSES * problem.size() as u64;
        cx.meter.attempt(work, |meter| selection.descend(relaxation.fixings, meter))?;
        *target = selection.value.max(*target);

        let is_chosen = |set: &SetId| selection.chosen[*set] == 1;
        let broken = problem.broken_rule(&is_chosen, &mut cx.arena)?;
        let serves_required = problem.parts().required_elements.iter().all(|&element| selection.serves(element));
        if broken.is_none() && serves_required && selection.cost <= problem.parts().budget {
            cx.ledger.offer_sets(problem.sets().filter(is_chosen), selection.value);
        }
        cx.meter.tick(problem.size() - problem.parts().offer_elements.len())?;
        Ok(broken)
    }
}
