//! Reads a selection in the problem's terms: which offer each element takes, and which sets it can do without.
//!
//! An element takes the heaviest offer that costs no more than it has paid, and of those the cheapest. Only an offer that
//! ties with that one can then stand in for it, so a count of the ties decides whether a set is needed, and a pass over
//! the sets is linear.

use core::cmp::Reverse;
use core::mem;

use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, ElementId, NONE, SetId};
use crate::base::lists::Lists;
use crate::base::meter::{Halt, Meter};
use crate::problem::{Counts, Offer, Problem, Totals};
use crate::solver::solution::UNSERVED;

/// What tidying has left of a selection.
pub(crate) struct Tidied {
    pub totals: Totals,
    /// Whether it is sure that no more sets can be dropped. Only a stop can come before that.
    pub is_finished: bool,
}

/// What the chosen sets give an element.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Supply {
    /// The sum of their amounts.
    amount: u64,
    /// How many of them make an offer that ties with the element's.
    ties: u32,
    /// The greatest amount of the set in hand, and otherwise 0.
    own_amount: u32,
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Flags {
    is_required: bool,
    /// Whether the set in hand makes an offer that ties with the element's.
    has_own_tie: bool,
}

/// A group or a limit, with one of its entries.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Membership {
    rule: u32,
    entry: u32,
}

/// The memory that tidying takes.
pub(crate) fn tidy_bytes(counts: &Counts) -> u64 {
    let [sets, elements, rules, entries] =
        [counts.sets, counts.elements, counts.groups + counts.limits, counts.group_members + counts.limit_entries]
            .map(u64::from);
    32 + 9 * sets + 18 * elements + 8 * rules + 8 * entries
}

/// As [`tidy_offers`], where `paid` has a 1 for each offer that has been paid for, or is empty.
pub(super) fn tidy(
    problem: &Problem,
    chosen: &mut By<SetId, u8>,
    paid: &[u8],
    offers: &mut By<ElementId, u32>,
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<Tidied, Full> {
    offers.fill(UNSERVED);
    if !paid.is_empty() {
        for offer in open_offers(problem, chosen).filter(|offer| paid[offer.index as usize] == 1) {
            offers[offer.element] = offer.index;
        }
    }
    tidy_offers(problem, chosen, offers, arena, meter)
}

/// Serves each element as well as it can at no more cost, and drops from a feasible selection every set that it can lose
/// with no loss of value. `offers` holds the offers that have been paid for, and receives those that are taken.
///
/// Dropping one set can release another only through a limit. Those further passes end when the solve is stopped.
#[inline(never)]
pub(crate) fn tidy_offers(
    problem: &Problem,
    chosen: &mut By<SetId, u8>,
    offers: &mut By<ElementId, u32>,
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<Tidied, Full> {
    let arena = &mut arena.scope();
    let mut selection = Selection::new(problem, chosen, offers, arena)?;
    let required = arena.table(problem.set_count(), false)?;
    problem.parts().required_sets.iter().for_each(|&set| required[set] = true);
    loop {
        let mut has_dropped = false;
        for set in problem.sets().rev().filter(|&set| !required[set]) {
            has_dropped |= selection.try_drop(set);
        }
        let is_finished = !has_dropped || problem.limit_count() == 0;
        if is_finished || meter.tick(4 * problem.size()) == Err(Halt::Stopped) {
            return Ok(Tidied { totals: selection.finish(), is_finished });
        }
    }
}

struct Selection<'a> {
    problem: &'a Problem<'a>,
    chosen: &'a mut By<SetId, u8>,
    /// For each element, an offer of the weight and cost that it takes, though perhaps of a set that has been dropped.
    offers: &'a mut By<ElementId, u32>,
    supplies: &'a mut By<ElementId, Supply>,
    flags: &'a mut By<ElementId, Flags>,
    /// Each chosen set's groups and limits, and what each of those adds up to.
    memberships: Lists<'a, SetId, Membership>,
    sums: &'a mut [i64],
}

fn open_offers<'p>(problem: &'p Problem, chosen: &'p By<SetId, u8>) -> impl Iterator<Item = Offer> + 'p {
    problem.sets().filter(|&set| chosen[set] == 1).flat_map(|set| problem.offers(set))
}

impl<'a> Selection<'a> {
    fn new(
        problem: &'a Problem,
        chosen: &'a mut By<SetId, u8>,
        offers: &'a mut By<ElementId, u32>,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Full> {
        let rank = |offer: Offer| (offer.weight, Reverse(offer.cost));
        for offer in open_offers(problem, chosen) {
            let held = Some(offers[offer.element]).filter(|&held| held != UNSERVED).map(|held| problem.offer(held));
            let is_better_at_no_more_cost = match held {
                Some(held) => offer.cost <= held.cost && rank(offer) > rank(held),
                None => offer.cost == 0,
            };
            if is_better_at_no_more_cost {
                offers[offer.element] = offer.index;
            }
        }
        let supplies = arena.table(offers.len(), Supply::default())?;
        let flags = arena.table(offers.len(), Flags::default())?;
        problem.parts().required_elements.iter().for_each(|&element| flags[element].is_required = true);

        let groups = problem.group_count() as u32;
        let rules = problem.group_count() + problem.limit_count();
        // A group counts a set once, however often it lists it.
        let last_group = arena.table(if groups > 0 { chosen.len() } else { 0 }, NONE)?;
        let memberships = Lists::gather(arena, if rules > 0 { chosen.len() } else { 0 }, |sink| {
            last_group.fill(NONE);
            for rule in 0..groups {
                for &set in problem.group_sets(rule as usize) {
                    if chosen[set] == 1 && last_group[set] != rule {
                        last_group[set] = rule;
                        sink.put(set, Membership { rule, entry: NONE });
                    }
                }
            }
            for (rule, ends) in (groups..).zip(problem.parts().limit_starts.windows(2)) {
                let entries = (ends[0]..ends[1]).map(|entry| (problem.parts().limit_sets[entry as usize], entry));
                entries
                    .filter(|&(set, _)| chosen[set] == 1)
                    .for_each(|(set, entry)| sink.put(set, Membership { rule, entry }));
            }
        })?;
        let mut selection =
            Self { problem, chosen, offers, supplies, flags, memberships, sums: arena.alloc(rules, 0)? };
        for set in problem.sets() {
            if selection.chosen[set] == 1 {
                selection.count(set, 1);
            }
        }
        for element in selection.offers.ids() {
            if selection.supplies[element].amount < problem.needs(element).into() {
                selection.offers[element] = UNSERVED;
            }
        }
        Ok(selection)
    }

    fn taken(&self, element: ElementId) -> Option<Offer> {
        Some(self.offers[element]).filter(|&index| index != UNSERVED).map(|index| self.problem.offer(index))
    }

    fn ties(&self, offer: &Offer) -> bool {
        self.taken(offer.element).is_some_and(|taken| (taken.weight, taken.cost) == (offer.weight, offer.cost))
    }

    /// Counts a set in (`step` = 1) or out (-1).
    fn count(&mut self, set: SetId, step: i32) {
        for offer in self.problem.offers(set) {
            self.flags[offer.element].has_own_tie |= self.ties(&offer);
            let supply = &mut self.supplies[offer.element];
            supply.own_amount = supply.own_amount.max(offer.amount);
        }
        for offer in self.problem.offers(set) {
            let supply = &mut self.supplies[offer.element];
            let amount = mem::take(&mut supply.own_amount);
            let has_tie = mem::take(&mut self.flags[offer.element].has_own_tie);
            supply.amount = supply.amount.wrapping_add_signed(i64::from(step) * i64::from(amount));
            supply.ties = supply.ties.wrapping_add_signed(step * i32::from(has_tie));
        }
        for &Membership { rule, entry } in self.memberships.get_or_empty(set) {
            let amount = self.problem.parts().limit_amounts.get(entry as usize).map_or(1, |&amount| amount);
            self.sums[rule as usize] += i64::from(step) * amount;
        }
    }

    /// Whether an element still has an offer like the one that it takes, and all that it needs.
    fn is_served(&self, element: ElementId) -> bool {
        let supply = &self.supplies[element];
        self.offers[element] != UNSERVED && supply.ties > 0 && supply.amount >= self.problem.needs(element).into()
    }

    /// Drops a set if that loses no value and breaks no rule.
    fn try_drop(&mut self, set: SetId) -> bool {
        let problem = self.problem;
        if self.chosen[set] == 0 || problem.net_weight(set) > 0 {
            return false;
        }
        self.count(set, -1);
        let harmless = |element| {
            let matters = self.flags[element].is_required || self.taken(element).is_some_and(|taken| taken.weight > 0);
            !matters || self.is_served(element)
        };
        let holds = |membership: &Membership| {
            let rule = membership.rule as usize;
            let (min, max) = match rule.checked_sub(problem.group_count()) {
                Some(limit) => problem.limit_range(limit),
                None => (problem.group_limits(rule).0.into(), i64::MAX),
            };
            (min..=max).contains(&self.sums[rule])
        };
        let spare = problem.offers(set).all(|offer| harmless(offer.element))
            && self.memberships.get_or_empty(set).iter().all(holds);
        if spare {
            self.chosen[set] = 0
        } else {
            self.count(set, 1)
        }
        spare
    }

    /// Gives each element that is served the first of its tying offers.
    fn finish(self) -> Totals {
        let problem = self.problem;
        for element in self.offers.ids() {
            if !self.is_served(element) {
                self.offers[element] = UNSERVED;
            }
        }
        let mut totals = Totals::default();
        for set in problem.sets().filter(|&set| self.chosen[set] == 1) {
            totals.cost += problem.set_cost(set);
            totals.value += problem.net_weight(set);
            for offer in problem.offers(set) {
                if self.ties(&offer) && self.supplies[offer.element].ties > 0 {
                    // No later offer that ties is to be taken too.
                    self.supplies[offer.element].ties = 0;
                    self.offers[offer.element] = offer.index;
                    totals.cost += offer.cost;
                    totals.value += offer.weight as i64;
                }
            }
        }
        totals
    }
}
