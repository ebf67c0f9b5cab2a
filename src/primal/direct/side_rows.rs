//! The conflicts, groups and limits of a problem, as linear rows whose activities follow a selection.

use core::mem;

use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, Id, SetId, id};
use crate::base::lists::{Lists, Sink};
use crate::problem::Problem;

id! {
    /// A conflict, a group or a limit, in that order.
    SideRowId
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Row {
    /// The sum of the chosen sets' amounts.
    activity: i64,
    min: i64,
    max: i64,
}

impl Row {
    fn between(min: i64, max: i64) -> Self {
        Self { activity: 0, min, max }
    }

    /// By how much it would miss its range, if its activity changed by `amount`.
    #[inline]
    fn violation_after(&self, amount: i64) -> u64 {
        let activity = self.activity + amount;
        if activity < self.min { self.min.abs_diff(activity) } else { activity.max(self.max).abs_diff(self.max) }
    }

    #[inline]
    fn is_broken_after(&self, amount: i64) -> bool {
        self.violation_after(amount) > 0
    }

    fn is_mended_by(&self, amount: i64) -> bool {
        self.violation_after(amount) < self.violation_after(0)
    }

    #[inline]
    fn is_harmed_by(&self, amount: i64) -> bool {
        self.violation_after(amount) > self.violation_after(0)
    }
}

/// A set's amount in a row. A set has at most one term in each row.
#[derive(Clone, Copy, Default)]
#[repr(C, align(8))]
pub(super) struct Term {
    pub amount: i64,
    pub row: SideRowId,
}

pub(super) struct SideRows<'a> {
    rows: &'a mut By<SideRowId, Row>,
    /// There are no lists if there are no rows.
    terms: Lists<'a, SetId, Term>,
    /// The number of rows that are out of their range.
    broken: u32,
}

impl<'a> SideRows<'a> {
    /// The rows of the empty selection.
    pub fn new(problem: &Problem, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let conflicts = problem.parts().conflicts.iter().map(|_| Row::between(0, 1));
        let groups = (0..problem.group_count()).map(|group| problem.group_limits(group));
        let groups = groups.map(|(min, max)| Row::between(min.into(), max.into()));
        let limits = (0..problem.limit_count()).map(|limit| problem.limit_range(limit));
        let limits = limits.map(|(min, max)| Row::between(min, max));

        let count = problem.parts().conflicts.len() + problem.group_count() + problem.limit_count();
        let rows: &mut By<SideRowId, Row> = arena.table(count, Row::default())?;
        rows.iter_mut().zip(conflicts.chain(groups).chain(limits)).for_each(|(slot, row)| *slot = row);
        let sets = if count > 0 { problem.set_count() } else { 0 };
        let amounts = arena.table(sets, 0)?;
        let terms = Lists::gather(arena, sets, |sink| put_terms(problem, amounts, sink))?;
        let broken = rows.iter().filter(|row| row.is_broken_after(0)).count() as u32;
        Ok(Self { rows, terms, broken })
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    #[inline]
    pub fn terms(&self, set: SetId) -> &[Term] {
        self.terms.get_or_empty(set)
    }

    #[inline]
    pub fn all_hold(&self) -> bool {
        self.broken == 0
    }

    /// Whether every row would hold with one more set.
    #[inline]
    pub fn all_hold_with(&self, set: SetId) -> bool {
        let mut broken = self.broken;
        for &Term { amount, row } in self.terms(set) {
            broken += u32::from(self.rows[row].is_broken_after(amount));
            broken -= u32::from(self.rows[row].is_broken_after(0));
        }
        broken == 0
    }

    /// Whether one more set would bring a broken row nearer to its range.
    pub fn is_mended_by(&self, set: SetId) -> bool {
        !self.all_hold() && self.terms(set).iter().any(|term| self.rows[term.row].is_mended_by(term.amount))
    }

    /// Whether a broken row would come nearer to its range without a chosen set.
    pub fn is_mended_without(&self, set: SetId) -> bool {
        self.terms(set).iter().any(|term| self.rows[term.row].is_mended_by(-term.amount))
    }

    /// Whether a row would go out of range, or further out, without a chosen set.
    pub fn needs(&self, set: SetId) -> bool {
        self.terms(set).iter().any(|term| self.rows[term.row].is_harmed_by(-term.amount))
    }

    /// A term of a set that would take its row out of range, or further out.
    #[inline]
    pub fn obstacle_to(&self, set: SetId) -> Option<Term> {
        self.terms(set).iter().copied().find(|term| self.rows[term.row].is_harmed_by(term.amount))
    }

    /// Counts a set in, with a `sign` of 1, or out, with -1.
    #[inline]
    pub fn count(&mut self, set: SetId, sign: i64) {
        for &Term { amount, row } in self.terms.get_or_empty(set) {
            let row = &mut self.rows[row];
            self.broken += u32::from(row.is_broken_after(sign * amount));
            self.broken -= u32::from(row.is_broken_after(0));
            row.activity += sign * amount;
        }
    }
}

/// Puts each term in its set's list. `amounts` holds zeros, before and after.
fn put_terms(problem: &Problem, amounts: &mut By<SetId, i64>, sink: &mut Sink<SetId, Term, u32>) {
    let mut rows = (0..).map(SideRowId::new);
    for (pair, row) in problem.parts().conflicts.iter().zip(&mut rows) {
        pair.iter().for_each(|&set| sink.put(set, Term { amount: 1, row }));
    }
    let mut put_once = |set: SetId, row: SideRowId, amounts: &mut By<SetId, i64>| match mem::take(&mut amounts[set]) {
        0 => {}
        amount => sink.put(set, Term { amount, row }),
    };
    for (group, row) in (0..problem.group_count()).zip(&mut rows) {
        problem.group_sets(group).iter().for_each(|&set| amounts[set] = 1);
        problem.group_sets(group).iter().for_each(|&set| put_once(set, row, amounts));
    }
    for (limit, row) in (0..problem.limit_count()).zip(&mut rows) {
        problem.limit_entries(limit).for_each(|(set, amount)| amounts[set] += amount);
        problem.limit_entries(limit).for_each(|(set, _)| put_once(set, row, amounts));
    }
}
