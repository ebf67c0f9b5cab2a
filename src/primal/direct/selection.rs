//! A selection that changes one set at a time, and knows which rules on sets it obeys.

use core::mem;

use super::side_rows::SideRows;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, NONE, SetId};
use crate::base::lists::Stack;
use crate::problem::{Problem, Totals};
use crate::stage::{Context, Objective};

/// It always holds the required sets, and never a forbidden one.
pub(super) struct Selection<'a> {
    pub problem: &'a Problem<'a>,
    /// A 1 for each chosen set.
    marks: &'a mut By<SetId, u8>,
    /// Whether each set may be added: it is neither chosen nor forbidden.
    is_open: &'a mut By<SetId, bool>,
    /// The chosen sets that are not required, in no order.
    members: Stack<'a, SetId>,
    /// Each member's position among them; for any other set, `NONE`.
    positions: &'a mut By<SetId, u32>,
    pub rows: SideRows<'a>,
    pub budget: u64,
    cost: u64,
    count: u64,
    /// The cost and the number of the required sets.
    required_cost: u64,
    required_count: u64,
    /// The least cost of a set that is neither required nor forbidden.
    least_cost: u64,
}

impl<'a> Selection<'a> {
    /// The required sets alone.
    pub fn new(problem: &'a Problem<'a>, budget: u64, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let sets = problem.set_count();
        let mut selection = Self {
            problem,
            marks: arena.table(sets, 0)?,
            is_open: arena.table(sets, true)?,
            members: Stack::over(arena.alloc(sets, SetId(0))?),
            positions: arena.table(sets, NONE)?,
            rows: SideRows::new(problem, arena)?,
            budget,
            cost: 0,
            count: 0,
            required_cost: 0,
            required_count: 0,
            least_cost: 0,
        };
        for &set in problem.parts().required_sets {
            if selection.is_open[set] {
                selection.add(set);
            }
        }
        selection.required_cost = selection.cost;
        selection.required_count = selection.count;
        selection.members.clear();
        selection.positions.fill(NONE);
        problem.parts().forbidden_sets.iter().for_each(|&set| selection.is_open[set] = false);
        selection.least_cost = selection.open_sets().map(|set| problem.set_cost(set)).min().unwrap_or(u64::MAX);
        Ok(selection)
    }

    pub fn members(&self) -> &[SetId] {
        &self.members
    }

    /// The members and the required sets.
    pub fn chosen_sets(&self) -> impl Iterator<Item = SetId> {
        self.problem.sets().filter(|&set| self.marks[set] == 1)
    }

    pub fn open_sets(&self) -> impl Iterator<Item = SetId> + Clone {
        self.problem.sets().filter(|&set| self.is_open[set])
    }

    /// Each required set, once.
    pub fn required_sets(&self) -> impl Iterator<Item = SetId> {
        self.chosen_sets().filter(|&set| !self.is_member(set))
    }

    /// The open sets and the members.
    pub fn free_sets(&self) -> impl Iterator<Item = SetId> + Clone {
        self.problem.sets().filter(|&set| self.is_open[set] || self.is_member(set))
    }

    pub fn is_member(&self, set: SetId) -> bool {
        self.positions[set] != NONE
    }

    pub fn is_chosen(&self, set: SetId) -> bool {
        self.marks[set] == 1
    }

    #[inline]
    pub fn is_open(&self, set: SetId) -> bool {
        self.is_open[set]
    }

    #[inline]
    pub fn cost(&self) -> u64 {
        self.cost
    }

    pub fn required_cost(&self) -> u64 {
        self.required_cost
    }

    /// The most members that the count allows.
    pub fn most_members(&self) -> u64 {
        self.problem.parts().max_selected.saturating_sub(self.required_count)
    }

    /// Whether it is within the budget and the count.
    pub fn fits(&self) -> bool {
        self.cost <= self.budget && self.count <= self.problem.parts().max_selected
    }

    /// What is left of the budget.
    #[inline]
    pub fn slack(&self) -> u64 {
        self.budget.saturating_sub(self.cost)
    }

    /// How many more sets may be chosen.
    #[inline]
    pub fn places(&self) -> u64 {
        self.problem.parts().max_selected.saturating_sub(self.count)
    }

    /// Whether the budget or the count leaves no room for any set.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.places() == 0 || self.slack() < self.least_cost
    }

    /// Tests whether a set is open, and the budget and the count have room for it. It has no branch on the set.
    #[inline]
    pub fn room_test(&self) -> impl Fn(SetId) -> bool {
        let (is_open, costs) = (&*self.is_open, self.problem.parts().set_costs);
        let (has_place, slack) = (self.places() > 0, self.slack());
        move |set| is_open[set] & has_place & (*costs.get(set.index()).unwrap_or(&1) <= slack)
    }

    /// The set becomes the last member.
    #[inline]
    pub fn add(&mut self, set: SetId) {
        debug_assert!(self.is_open[set]);
        self.marks[set] = 1;
        self.is_open[set] = false;
        self.positions[set] = self.members.len() as u32;
        self.members.push(set);
        self.rows.count(set, 1);
        self.cost += self.problem.set_cost(set);
        self.count += 1;
    }

    /// The last member takes the position of the one that is removed.
    #[inline]
    pub fn remove(&mut self, member: SetId) {
        let position = mem::replace(&mut self.positions[member], NONE);
        self.members.swap_remove(position as usize);
        if let Some(&moved) = self.members.get(position as usize) {
            self.positions[moved] = position;
        }
        self.marks[member] = 0;
        self.is_open[member] = true;
        self.rows.count(member, -1);
        self.cost -= self.problem.set_cost(member);
        self.count -= 1;
    }

    /// The work of `report`.
    pub fn report_work(&self) -> usize {
        let parts = self.problem.parts();
        let offers = parts.offer_elements.len() / self.marks.len().max(1) * self.count as usize;
        (self.problem.size() - parts.offer_elements.len()) / 4 + offers
    }

    /// Appraises the selection by the caller's arrays, and offers it to the ledger if it is feasible. Returns whether it is.
    pub fn report(&self, objective: Objective, cx: &mut Context) -> Result<bool, Full> {
        let totals = self.problem.appraise(self.marks, &mut cx.arena)?;
        if let Some(totals) = totals {
            self.offer(totals, objective, cx);
        }
        Ok(totals.is_some())
    }

    /// Offers the ledger a feasible selection, which has these totals.
    pub fn offer(&self, totals: Totals, objective: Objective, cx: &mut Context) {
        debug_assert!(!matches!(self.problem.appraise(self.marks, &mut cx.arena), Ok(found) if found != Some(totals)));
        if let Some(value) = objective.value_of(totals).filter(|&value| !cx.ledger.auditor.withholds(value)) {
            cx.ledger.offer_sets(self.chosen_sets(), value);
        }
    }
}
