//! The memory of a curve's steps. It grows as they are found, and lends what lies between its two ends to the searches.

use super::answer::{Point, Record};
use super::steps::{Bounds, Ceiling, Head, Step, Steps, WORD_SETS};
use crate::base::arena::{Arena, Full, Piles};
use crate::base::ids::MAX_TOTAL;
use crate::base::lists::Stack;
use crate::base::ratio::gcd;
use crate::base::tuning::{CEILING_SHARE, MOST_CEILINGS};
use crate::bound::Line;
use crate::problem::Problem;
use crate::solver::options::Options;

pub(super) struct Table<'s, 'a> {
    piles: Piles<'s, 'a, Step, u32>,
    head: Head<'a>,
}

impl<'s, 'a> Table<'s, 'a> {
    /// An empty table, whose steps may come to take half of the `spare` bytes, and which always has room for one.
    pub fn new(problem: &Problem, options: &Options, spare: usize, arena: &'s mut Arena<'a>) -> Result<Self, Full> {
        let parts = problem.parts();
        let words = problem.set_count().div_ceil(WORD_SETS);
        let unit = problem.set_costs().chain(parts.offer_costs.iter().copied()).fold(0, gcd).max(1);
        let lowest = options.least_budget.min(MAX_TOTAL) / unit * unit;
        let most_cost = parts.budget.min(MAX_TOTAL);
        let budgets = (most_cost - lowest) / unit + 1;
        let step_bytes = size_of::<Step>() + size_of::<Point>() + words * size_of::<u32>();
        let most_steps = ((spare / 2 / step_bytes) as u64).clamp(1, options.max_points.into());
        let most_ceilings = (spare / CEILING_SHARE / size_of::<Ceiling>()).min(MOST_CEILINGS);
        let blank = Ceiling { line: Line::flat(0), spent: 0, until: 0 };
        let head = Head {
            lowest,
            unit,
            bounds: Bounds { least_cost: 0, most_cost, most_value: problem.total_weight() },
            ceilings: Stack::over(arena.alloc(most_ceilings, blank)?),
            words,
            most_steps: most_steps.min(budgets) as usize,
            overflowed: false,
            low: 0,
            high: 0,
        };
        Ok(Self { piles: arena.piles(), head })
    }

    /// Makes room for `count` more steps, or for as many as may be kept.
    pub fn reserve(&mut self, count: usize) -> Result<(), Full> {
        let len = self.steps().len();
        if self.piles.len() < len.saturating_add(count).min(self.head.most_steps) {
            self.steps().move_gap(len);
            // Moving the gap takes linear time, so the table grows by a share of its length.
            let capacity = (len + len / 8).saturating_add(count).min(self.head.most_steps);
            for slot in self.piles.len()..capacity {
                self.piles.push(Step { slot: slot as u64, ..Step::default() })?;
                (0..self.head.words).try_for_each(|_| self.piles.push_back(0))?;
            }
        }
        Ok(())
    }

    /// The steps, and the memory that they do not use.
    pub fn lend(&mut self) -> (Steps<'_, 'a>, Arena<'_>) {
        let (records, selections, arena) = self.piles.lend();
        (Steps { head: &mut self.head, records, selections }, arena)
    }

    pub fn steps(&mut self) -> Steps<'_, 'a> {
        self.lend().0
    }

    pub fn finish(mut self, keep_unproved: bool) -> Record<'a> {
        let mut steps = self.steps();
        if !keep_unproved {
            steps.remove_unproved();
        }
        steps.move_gap(steps.len());
        let (steps, selections) = self.piles.finish();
        let Head { low, words, bounds, mut ceilings, .. } = self.head;
        Record { steps: &steps[..low], selections, words, ceilings: ceilings.take(), bounds }
    }
}
