//! Reads a selection in the problem's terms: which offer each element takes, and which sets it can do without.
//!
//! An element takes the heaviest offer that costs no more than it has paid, and of those the cheapest. Only an offer that
//! ties with that one can then stand in for it, so a count of the ties decides whether a set is needed, and a pass over
//! the sets is linear.

use core::cmp::Ordering;
use core::mem;

use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, ElementId, NONE, SetId};
use crate::base::lists::{Lists, span};
use crate::base::meter::{Halt, Meter};
use crate::base::optional::IfSaturation;
use crate::problem::{Counts, Offer, Parts, Problem, Supplies, Totals};
use crate::solver::solution::UNSERVED;

/// What tidying has left of a selection.
pub(crate) struct Tidied {
    pub totals: Totals,
    /// Whether it is sure that no more sets can be dropped. Only a stop can come before that.
    pub is_finished: bool,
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
    32 + 9 * sets + 18 * elements + 8 * rules + 8 * entries + counts.supplies_bytes()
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
    let mut has_ever_dropped = false;
    loop {
        let mut has_dropped = false;
        for set in problem.sets().rev().filter(|&set| !required[set]) {
            has_dropped |= selection.try_drop(set);
        }
        has_ever_dropped |= has_dropped;
        let is_finished = !has_dropped || problem.limit_count() == 0;
        if is_finished || meter.tick(4 * problem.size()) == Err(Halt::Stopped) {
            return Ok(Tidied { totals: selection.finish(has_ever_dropped), is_finished });
        }
    }
}

struct Selection<'a> {
    problem: &'a Problem<'a>,
    chosen: &'a mut By<SetId, u8>,
    /// For each element, an offer of the weight and cost that it takes, though perhaps of a set that has been dropped.
    offers: &'a mut By<ElementId, u32>,
    /// How many chosen sets make an offer that ties with each element's.
    ties: &'a mut By<ElementId, u32>,
    /// The sum of their amounts, and the greatest amount of the set in hand. There are none unless an element has needs.
    amounts: &'a mut By<ElementId, u64>,
    own_amounts: &'a mut By<ElementId, u32>,
    flags: &'a mut By<ElementId, Flags>,
    /// Each chosen set's groups and limits, and what each of those adds up to.
    memberships: Lists<'a, SetId, Membership>,
    sums: &'a mut [i64],
    supplies: IfSaturation<Supplies<'a>>,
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
        let ties = arena.table(offers.len(), 0)?;
        let with_needs = if problem.has_thresholds() { offers.len() } else { 0 };
        let amounts = arena.table(with_needs, 0)?;
        let own_amounts = arena.table(with_needs, 0)?;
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
        let sums = arena.alloc(rules, 0)?;
        let supplies = Supplies::of(problem, problem.sets().filter(|&set| chosen[set] == 1), arena)?;
        let mut selection =
            Self { problem, chosen, offers, ties, amounts, own_amounts, flags, memberships, sums, supplies };
        selection.assign();
        for set in problem.sets() {
            if selection.chosen[set] == 1 {
                selection.count_amounts(set, 1);
            }
        }
        for element in selection.amounts.ids() {
            if !selection.has_its_needs(element) {
                selection.offers[element] = UNSERVED;
            }
        }
        Ok(selection)
    }

    /// Gives each element the best offer that costs no more than the one that it holds, and counts the ties. It goes backward,
    /// so that the element is left with the first of them.
    fn assign(&mut self) {
        let (parts, offers, ties) = (self.problem.parts(), &mut *self.offers, &mut *self.ties);
        let do_all_tie = parts.offer_weights.is_empty() && parts.offer_costs.is_empty();
        for set in self.problem.sets().rev().filter(|&set| self.chosen[set] == 1) {
            let indices = span(parts.offer_starts, set.index());
            for (index, &element) in indices.clone().zip(&parts.offer_elements[indices.clone()]).rev() {
                let held = offers[element] as usize;
                // An element that is not served has no ties, and the terms of a free offer that weighs nothing.
                let order =
                    if do_all_tie { Ordering::Equal } else { Terms::of(parts, index).replaces(Terms::of(parts, held)) };
                ties[element] = match order {
                    Ordering::Less => continue,
                    Ordering::Greater => 1,
                    // A set that lists an element twice counts once.
                    Ordering::Equal if indices.contains(&held) => ties[element].max(1),
                    Ordering::Equal => ties[element] + 1,
                };
                offers[element] = index as u32;
            }
        }
    }

    fn taken(&self, element: ElementId) -> Option<Offer> {
        Some(self.offers[element]).filter(|&index| index != UNSERVED).map(|index| self.problem.offer(index))
    }

    fn is_tie(&self, offer: &Offer) -> bool {
        self.taken(offer.element).is_some_and(|taken| (taken.weight, taken.cost) == (offer.weight, offer.cost))
    }

    /// Counts a set in (`step` = 1) or out (-1).
    fn count(&mut self, set: SetId, step: i32) {
        for offer in self.problem.offers(set) {
            self.flags[offer.element].has_own_tie |= self.is_tie(&offer);
        }
        for &element in self.problem.elements_of(set) {
            let has_tie = mem::take(&mut self.flags[element].has_own_tie);
            self.ties[element] = self.ties[element].wrapping_add_signed(step * i32::from(has_tie));
        }
        self.count_amounts(set, step);
    }

    /// The same, for what it gives toward needs, groups and limits.
    fn count_amounts(&mut self, set: SetId, step: i32) {
        if !self.amounts.is_empty() {
            for offer in self.problem.offers(set) {
                let amount = self.problem.amount_toward_needs(&offer);
                self.own_amounts[offer.element] = self.own_amounts[offer.element].max(amount);
            }
            for &element in self.problem.elements_of(set) {
                let amount = i64::from(mem::take(&mut self.own_amounts[element]));
                self.amounts[element] = self.amounts[element].wrapping_add_signed(i64::from(step) * amount);
            }
        }
        for &Membership { rule, entry } in self.memberships.get_or_empty(set) {
            let amount = self.problem.parts().limit_amounts.get(entry as usize).map_or(1, |&amount| amount);
            self.sums[rule as usize] += i64::from(step) * amount;
        }
    }

    fn has_its_needs(&self, element: ElementId) -> bool {
        self.amounts.get(element).is_none_or(|&amount| amount >= self.problem.needs(element).into())
    }

    /// Whether an element still has an offer like the one that it takes, and all that it needs.
    fn is_served(&self, element: ElementId) -> bool {
        self.offers[element] != UNSERVED && self.ties[element] > 0 && self.has_its_needs(element)
    }

    /// Whether it would be a loss to leave an element unserved. What one that saturates would lose is counted apart.
    fn matters(&self, element: ElementId) -> bool {
        let saturates = matches!(self.supplies.get(), Some(supplies) if supplies.saturates(element));
        self.flags[element].is_required || (!saturates && self.taken(element).is_some_and(|taken| taken.weight > 0))
    }

    /// Drops a set if that loses no value and breaks no rule.
    fn try_drop(&mut self, set: SetId) -> bool {
        let problem = self.problem;
        if self.chosen[set] == 0 || problem.net_weight(set) > 0 {
            return false;
        }
        // Most sets are soon seen to be the only one that serves some element.
        if problem
            .offers(set)
            .any(|offer| self.ties[offer.element] == 1 && self.is_tie(&offer) && self.matters(offer.element))
        {
            return false;
        }
        if let Some(supplies) = self.supplies.get_mut()
            && supplies.loss_without(set) > 0
        {
            return false;
        }
        self.count(set, -1);
        let harmless = |element| !self.matters(element) || self.is_served(element);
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
            self.chosen[set] = 0;
            self.supplies.update(|supplies| supplies.remove(set));
        } else {
            self.count(set, 1);
        }
        spare
    }

    /// Leaves each element that is served with the first of its tying offers, and any other with none. One that saturates
    /// gets the offer that gives it most.
    fn finish(mut self, has_dropped: bool) -> Totals {
        if has_dropped {
            self.ties.fill(0);
            self.assign();
        }
        let problem = self.problem;
        let mut totals = Totals::default();
        for set in problem.sets().filter(|&set| self.chosen[set] == 1) {
            totals.cost += problem.set_cost(set);
            totals.value += problem.net_weight(set);
        }
        let parts = problem.parts();
        for element in self.offers.ids() {
            if self.is_served(element) {
                let index = self.offers[element] as usize;
                totals.cost += Terms::of(parts, index).cost;
                let weight = parts.offer_weights.get(index).copied().unwrap_or(problem.element_weight(element));
                totals.value += match self.supplies.get() {
                    Some(supplies) => supplies.worth(element, weight),
                    None => weight,
                } as i64;
            } else {
                self.offers[element] = UNSERVED;
            }
        }
        self.supplies.update(|supplies| supplies.assign(open_offers(problem, self.chosen), self.offers));
        totals
    }
}

/// What sets an offer apart from the others to its element. The weight is 0 if all have the element's. Both are 0 for
/// `UNSERVED`.
#[derive(Clone, Copy)]
struct Terms {
    weight: u64,
    cost: u64,
}

impl Terms {
    #[inline(always)]
    fn of(parts: &Parts, index: usize) -> Self {
        Self {
            weight: *parts.offer_weights.get(index).unwrap_or(&0),
            cost: *parts.offer_costs.get(index).unwrap_or(&0),
        }
    }

    /// `Greater` if it is better at no more cost, and `Equal` if it ties.
    #[inline(always)]
    fn replaces(self, held: Self) -> Ordering {
        if self.cost > held.cost {
            Ordering::Less
        } else {
            self.weight.cmp(&held.weight).then(held.cost.cmp(&self.cost))
        }
    }
}
