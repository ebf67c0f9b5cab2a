//! Writes each group and each limit as a hard row for its minimum and one for its maximum.

use core::mem;

use super::matrix::HARD;
use super::source::Source;
use super::writer::{Fault, Writer};
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, SetId};
use crate::base::meter::Meter;
use crate::problem::Problem;

pub(super) struct Rules<'a> {
    /// Each set's amount in the rule in hand, which may list it twice. All are 0 between rows.
    amounts: &'a mut By<SetId, i64>,
}

impl<'a> Rules<'a> {
    pub fn new(problem: &Problem, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let any = problem.group_count() + problem.limit_count() > 0;
        Ok(Self { amounts: arena.table(if any { problem.set_count() } else { 0 }, 0)? })
    }

    pub fn write(&mut self, source: &Source, writer: &mut Writer, meter: &mut Meter) -> Result<(), Fault> {
        let problem = source.problem;
        for group in 0..problem.group_count() {
            let members = problem.group_sets(group);
            let (min, max) = problem.group_limits(group);
            let min_label = source.labels.groups.plus(2 * group);
            let max_label = min_label.plus(1);
            meter.tick(2 * members.len() + 2)?;
            self.push_members(members, false, source, writer)?;
            writer.close(min.into(), HARD, min_label)?;
            if min > max {
                return Err(Fault::Unmet(max_label));
            }
            let pushed = self.push_members(members, true, source, writer)?;
            writer.close_at_most(pushed, max.into(), max_label)?;
        }
        for limit in 0..problem.limit_count() {
            let (min, max) = problem.limit_range(limit);
            let min_label = source.labels.limits.plus(2 * limit);
            let max_label = min_label.plus(1);
            meter.tick(16 * problem.limit_entries(limit).len() + 2)?;
            let added = self.push_entries(limit, 1, source, writer);
            writer.close(min.saturating_add(added).max(0) as u64, HARD, min_label)?;
            if min > max {
                return Err(Fault::Unmet(max_label));
            }
            // The sum is at most `max` if its negative is at least `-max`.
            let added = self.push_entries(limit, -1, source, writer);
            writer.close(added.saturating_sub(max).max(0) as u64, HARD, max_label)?;
        }
        Ok(())
    }

    /// Pushes each member of a group once, and counts them.
    fn push_members(
        &mut self,
        members: &[SetId],
        negated: bool,
        source: &Source,
        writer: &mut Writer,
    ) -> Result<usize, Full> {
        members.iter().for_each(|&set| self.amounts[set] = 1);
        let mut pushed = 0;
        for &set in members {
            let is_first_mention = mem::take(&mut self.amounts[set]) == 1;
            if is_first_mention {
                writer.push(source.slots[set], negated)?;
                pushed += 1;
            }
        }
        Ok(pushed)
    }

    /// Pushes a limit's amounts times `sign`. A negative one goes on the negated literal, since `-a·x = a·(1 - x) - a`.
    /// Returns how much that adds to the sum.
    fn push_entries(&mut self, limit: usize, sign: i64, source: &Source, writer: &mut Writer) -> i64 {
        let entries = source.problem.limit_entries(limit);
        entries.clone().for_each(|(set, amount)| self.amounts[set] += sign * amount);
        let mut added = 0;
        for (set, _) in entries {
            let amount = mem::take(&mut self.amounts[set]);
            writer.push_term(source.slots[set], amount < 0, amount.unsigned_abs());
            added -= amount.min(0);
        }
        added
    }
}
