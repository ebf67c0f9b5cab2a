//! The groups that each set is in, and how many more sets each group needs and allows.
//!
//! A conflict is a group of two sets that allows one. The conflicts are numbered after the problem's own groups.

use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, Id, MAX_COUNT, SetId};
use crate::base::lists::Lists;
use crate::problem::{Problem, Rule};

/// What [`Groups`] take of an arena beside their arrays, on every platform.
const GROUPS_BYTES: usize = 48;

/// What a group's chosen sets leave of its limits.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Quota {
    /// The sets that it still needs, if that is positive.
    pub lack: i32,
    /// The sets that it still allows.
    pub room: i32,
}

pub(crate) struct Groups<'a> {
    pub of_set: Lists<'a, SetId, u32>,
    pub quotas: &'a mut [Quota],
}

impl<'a> Groups<'a> {
    /// The number of a problem's groups and conflicts.
    pub fn count(problem: &Problem) -> usize {
        problem.group_count() + problem.parts().conflicts.len()
    }

    /// No set is chosen. There are none if the problem has no such rule. `marks` is all 0, before and after.
    #[inline(never)] // Keeps its locals off the stack while the DP runs.
    pub fn new(
        problem: &Problem,
        marks: &mut By<SetId, u8>,
        arena: &mut Arena<'a>,
    ) -> Result<Option<&'a mut Self>, Full> {
        let count = Self::count(problem);
        if count == 0 {
            return Ok(None);
        }
        let quotas = arena.alloc(count, Quota { lack: 0, room: 1 })?;
        for (group, quota) in quotas[..problem.group_count()].iter_mut().enumerate() {
            // No group has more members than this.
            let within_reach = |sets: u32| sets.min(MAX_COUNT as u32 + 1) as i32;
            let (min, max) = problem.group_limits(group);
            *quota = Quota { lack: within_reach(min), room: within_reach(max) };
        }
        let of_set = Lists::gather(arena, problem.set_count(), |sink| {
            for group in 0..count {
                // A set that is listed twice counts once.
                for &set in members(problem, group) {
                    if core::mem::replace(&mut marks[set], 1) == 0 {
                        sink.put(set, group as u32);
                    }
                }
                members(problem, group).iter().for_each(|&set| marks[set] = 0);
            }
        })?;
        arena.hold::<_, GROUPS_BYTES>(Self { of_set, quotas }).map(Some)
    }

    /// One of a set's groups that allows no more sets.
    pub fn full_group(&self, set: SetId) -> Option<u32> {
        self.of_set.get(set).iter().copied().find(|group| self.quotas[group.index()].room <= 0)
    }

    /// The rule that a group's maximum stands for.
    pub fn rule(problem: &Problem, group: u32) -> Rule {
        group.checked_sub(problem.group_count() as u32).map_or(Rule::GroupMax(group), Rule::Conflict)
    }

    /// Counts a set as chosen if `change` is 1, and takes that back if it is -1. Returns how many minimums that bears on.
    pub fn count_set(&mut self, set: SetId, change: i32) -> u32 {
        let mut minimums = 0;
        for group in self.of_set.get(set) {
            let quota = &mut self.quotas[group.index()];
            let lack_without_set = quota.lack.max(quota.lack - change);
            minimums += u32::from(lack_without_set > 0);
            quota.lack -= change;
            quota.room -= change;
        }
        minimums
    }
}

fn members<'p>(problem: &Problem<'p>, group: usize) -> &'p [SetId] {
    match group.checked_sub(problem.group_count()) {
        Some(conflict) => &problem.parts().conflicts[conflict],
        None => problem.group_sets(group),
    }
}
