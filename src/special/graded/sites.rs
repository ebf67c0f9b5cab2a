//! Searches the sets of a problem of graded offers by its best-offer relaxation: at the root, and then depth first.

use super::best_offer::BestOffers;
use super::interchange::Interchange;
use super::rankings::Rankings;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, SetId};
use crate::base::lists::Stack;
use crate::base::meter::{BELOW_ALL, Halt, Meter};
use crate::base::tuning::{NODE_STEPS, ROOT_STEPS};
use crate::graph::edges::Edges;
use crate::model::FREE;
use crate::problem::{Problem, Rule};
use crate::stage::Incumbent;

pub(super) struct SiteSearch<'a> {
    problem: &'a Problem<'a>,
    pub relaxation: BestOffers<'a>,
    selection: Interchange<'a>,
    /// The best value found at this node, though perhaps against rules that the relaxation ignores. Steps aim at it.
    target: i64,
}

impl<'a> SiteSearch<'a> {
    pub fn new(
        problem: &'a Problem,
        rankings: &'a Rankings,
        fixings: &'a mut By<SetId, u8>,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Full> {
        let relaxation = BestOffers::new(problem, rankings, fixings, arena)?;
        Ok(Self { problem, relaxation, selection: Interchange::new(problem, rankings, arena)?, target: BELOW_ALL })
    }

    /// Bounds the problem, and fixes the sets that this decides.
    pub fn root(&mut self, incumbent: &mut Incumbent, arena: &mut Arena, meter: &mut Meter) -> Result<(), Halt> {
        let (halvings, patience) = ROOT_STEPS;
        self.relaxation.evaluate(meter)?;
        for halvings in halvings {
            self.round(incumbent, arena, meter)?;
            let open = self.descend(halvings, patience, incumbent.cutoff(), meter)?;
            let bound = self.relaxation.best_bound().max(incumbent.cutoff() - 1);
            incumbent.gauge().inspect(|gauge| gauge.lower_bound_to(bound));
            if !open {
                return Ok(());
            }
        }
        self.round(incumbent, arena, meter).map(drop)
    }

    /// Finds the best selection that reaches the cutoff, unless it halts.
    pub fn branch(&mut self, incumbent: &mut Incumbent, arena: &mut Arena, meter: &mut Meter) -> Result<(), Halt> {
        // The second children that are yet to be searched: where each starts on the trail, its set and that set's value.
        let mut pending = Stack::over(arena.alloc(self.problem.set_count(), [0; 3])?);
        let mut open = true;
        loop {
            if let Some((set, value)) = if open { self.split(incumbent, arena, meter)? } else { None } {
                pending.push([self.relaxation.depth() as u32, set.0, u32::from(1 - value)]);
                self.relaxation.branch(self.relaxation.depth(), set, value);
            } else if let Some([depth, set, value]) = pending.pop() {
                self.relaxation.branch(depth as usize, SetId(set), value as u8);
            } else {
                return Ok(());
            }
            let (halvings, patience) = NODE_STEPS;
            (open, self.target, meter.statistics.nodes) = (true, BELOW_ALL, meter.statistics.nodes + 1);
            self.relaxation.evaluate(meter)?;
            for halvings in halvings {
                open = open && self.descend(halvings, patience, incumbent.cutoff(), meter)?;
            }
        }
    }

    /// The set to branch on, with its value in the first child. There is none if the node has only the one selection that
    /// has just been tried, or breaks a rule throughout.
    fn split(
        &mut self,
        incumbent: &mut Incumbent,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<Option<(SetId, u8)>, Halt> {
        let Some(rule) = self.round(incumbent, arena, meter)? else {
            return Ok(self.relaxation.most_fractional().map(|set| (set, 1)));
        };
        let (chosen, fixings) = (&self.selection.chosen, &self.relaxation.fixings);
        let remedy = self.problem.remedy(rule, &|&set| chosen[set] == 1, &|&set| fixings[set] == FREE);
        Ok(remedy.map(|set| (set, 1 - chosen[set])))
    }

    /// Takes steps of one size until they stall, and fixes sets. Returns whether the node may still reach the cutoff.
    fn descend(&mut self, halvings: i32, patience: u32, cutoff: i64, meter: &mut Meter) -> Result<bool, Halt> {
        let (relaxation, mut stalled) = (&mut self.relaxation, 0);
        while relaxation.best_bound() >= cutoff {
            if stalled == patience {
                relaxation.recall(meter)?;
                relaxation.fix_sets(cutoff);
                return Ok(true);
            }
            let before = relaxation.best_bound();
            relaxation.step(self.target.max(cutoff - 1), halvings);
            relaxation.evaluate(meter)?;
            stalled = if relaxation.best_bound() < before { stalled.saturating_sub(1) } else { stalled + 1 };
        }
        Ok(false)
    }

    /// Improves the relaxation's selection by swaps. It becomes the incumbent if it is the best yet and obeys every rule.
    /// Returns a rule on sets that it breaks.
    fn round(&mut self, incumbent: &mut Incumbent, arena: &mut Arena, meter: &mut Meter) -> Result<Option<Rule>, Halt> {
        let Self { problem, relaxation, selection, target } = self;
        problem.sets().for_each(|set| selection.chosen[set] = u8::from(relaxation.takes(set)));
        selection.assess(meter)?;
        selection.descend(relaxation.fixings, meter)?;
        *target = selection.value.max(*target);
        let broken = problem.broken_rule(&|&set| selection.chosen[set] == 1, arena)?;
        meter.tick(problem.edge_count() - problem.parts().offer_elements.len() + problem.set_count())?;
        if broken.is_none()
            && selection.value > incumbent.value()
            && selection.cost <= problem.parts().budget
            && problem.parts().required_elements.iter().all(|&element| selection.serves(element))
        {
            let values = selection.chosen.iter().copied().chain(core::iter::repeat(0));
            incumbent.selection_mut().iter_mut().zip(values).for_each(|(own, value)| *own = value);
            incumbent.record(selection.value);
        }
        Ok(broken)
    }
}
