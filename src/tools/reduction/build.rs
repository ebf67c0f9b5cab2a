//! Writes out the reduced problem.
//!
//! Presence items have their sets' numbers, so every rule on sets carries over to them as it is. No rule mentions an
//! absence item, except to ask for it or for its presence, so an optimal solution still holds one of the two.

use super::edges::{ReducedGraph, each_absence_edge, pairs, plain_edge_count};
use super::items::{absence, cover, item_count};
use crate::base::arena::{ARENA_BYTES, Arena, Full};
use crate::graph::edges::Edges;
use crate::{Counts, ElementId, Error, Field, MAX_COUNT, MAX_TOTAL, Offer, Parts, Problem, Rule, SetId, Workspace};

/// The answer to [`reduce`]. Its arrays live in the workspace.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Reduced<'w> {
    /// The knapsack with conflicts. [`vertex`](super::vertex) says what each item stands for.
    pub problem: Problem<'w>,
    /// Γ: how much its optimum exceeds the original's.
    pub offset: u64,
}

/// Reduces a problem to a knapsack with conflicts, as the paper defines it.
///
/// The conflicts are those of presence with absence, then of absence with cover, then of the covers of each element
/// with one another. Beyond the paper, a set's own weight is added to its presence item, and side rules follow as
/// conflicts, groups and required or forbidden items. Refused are limits, charges, offers with an amount of 0, elements
/// that need more than one set, and rewards that saturate.
///
/// An element in `f` sets makes `f(f - 1)/2` conflicts, and counting them takes memory. So the size in an
/// [`Error::Workspace`] is exact if the workspace had [`min_workspace`](super::min_workspace) bytes, and may be far more
/// than enough otherwise.
pub fn reduce<'w>(original: &Problem, workspace: &'w mut Workspace) -> Result<Reduced<'w>, Error> {
    let mut plan = Plan::new(original);
    plan.check()?;
    // Until the covers are sorted, all that is known is that every two offers may be to the same element.
    let offers = original.parts().offer_elements.len() as u64;
    let most_conflicts = (plain_edge_count(original) + pairs(offers)).min(MAX_COUNT as u64);
    let short = |plan: &Plan, conflicts: u64| Error::Workspace { needed: ARENA_BYTES + plan.bytes(conflicts) };
    let mut arena = Arena::new(workspace).map_err(|_| short(&plan, most_conflicts))?;
    let mut groups = Groups::new(&plan, &mut arena).map_err(|_| short(&plan, most_conflicts))?;
    let graph = groups.sort_covers(original);
    let size = graph.size();
    if size > MAX_COUNT as u64 {
        return Err(Error::ReductionTooLarge);
    }
    // The conflicts stand for the cliques, which stay as groups only to say that an element is required.
    plan.cliques = plan.pairs;
    let conflicts = list_conflicts(size, &|visit| graph.each_edge(visit), &mut arena);
    let parts = conflicts.and_then(|conflicts| plan.parts(conflicts, groups, &mut arena));
    Ok(Reduced { problem: Problem::new(parts.map_err(|_| short(&plan, size))?)?, offset: plan.offset() })
}

/// The layout of a reduced problem. Its groups are those of the elements, the original's own, the limit on the number of
/// sets, and those of the pairs.
pub(super) struct Plan<'a> {
    original: &'a Problem<'a>,
    /// Room for the arrays.
    pub counts: Counts,
    /// Whether each element's covers form a group that allows one.
    cliques: bool,
    /// Whether a group of all presence items limits the number of sets.
    limited: bool,
    /// Whether each presence and absence form a group that asks for one. Otherwise a required element could take a cover
    /// with neither, which the repair would drop.
    pairs: bool,
    /// Whether an offer that no selection can afford counts as weightless. No optimum changes, and Γ is then at most
    /// the number of sets plus the optimum for each offer, which keeps an approximate solve polynomial.
    pub trimmed: bool,
}

impl<'a> Plan<'a> {
    pub fn new(original: &'a Problem) -> Self {
        let given = original.counts();
        let limited = original.parts().max_selected < given.sets.into();
        let pairs = !original.parts().required_elements.is_empty();
        let limit_groups = u32::from(limited);
        let pair_groups = if pairs { given.sets } else { 0 };
        let counts = Counts {
            sets: item_count(original) as u32,
            conflicts: plain_edge_count(original) as u32,
            groups: given.elements + given.groups + limit_groups + pair_groups,
            group_members: given.incidences + given.group_members + limit_groups * given.sets + 2 * pair_groups,
            ..Counts::ZERO
        };
        Self { original, counts, cliques: true, limited, pairs, trimmed: false }
    }

    /// The bytes that the arrays take, with this many conflicts.
    pub fn bytes(&self, conflicts: u64) -> u64 {
        let Counts { sets, groups, group_members, .. } = self.counts;
        let parts = self.original.parts();
        let array_of_u32 = |count: u64| (4 * count).next_multiple_of(8);
        let costs_and_weights = 16 * u64::from(sets);
        let group_arrays =
            array_of_u32(u64::from(groups) + 1) + 2 * array_of_u32(groups.into()) + array_of_u32(group_members.into());
        let fixed_sets =
            array_of_u32(parts.required_sets.len() as u64) + array_of_u32(parts.forbidden_sets.len() as u64);
        costs_and_weights + 8 * conflicts + group_arrays + fixed_sets
    }

    /// Refuses what the reduction cannot express.
    pub fn check(&self) -> Result<(), Error> {
        let original = self.original;
        let parts = original.parts();
        let Counts { sets, conflicts, groups, group_members, .. } = self.counts;
        for (field, used) in [
            (Field::ElementNeeds, parts.element_needs.iter().any(|&needs| needs > 1)),
            (Field::SetCharges, parts.set_charges.iter().any(|&charge| charge > 0)),
            (Field::OfferAmounts, parts.offer_amounts.contains(&0)),
            (Field::LimitStarts, original.limit_count() > 0),
            (Field::ReturnStarts, original.features().returns),
            (Field::OfferProbabilities, original.features().probabilities),
        ] {
            if used {
                return Err(Error::Irreducible { field });
            }
        }
        if sets.max(conflicts).max(groups).max(group_members) as usize > MAX_COUNT {
            return Err(Error::ReductionTooLarge);
        }
        let offset = self.offset();
        // Presence, absence and cover items each count every offer once.
        let own: u64 = original.parts().set_weights.iter().sum();
        if offset > MAX_TOTAL || 3 * offset - original.set_count() as u64 + own > MAX_TOTAL {
            return Err(Error::ReductionOverflow);
        }
        Ok(())
    }

    /// Γ.
    pub fn offset(&self) -> u64 {
        self.original.sets().fold(0, |sum, set| sum.saturating_add(self.pair_weight(set)))
    }

    /// The weight of a set's presence and of its absence: more than all its covers together.
    fn pair_weight(&self, set: SetId) -> u64 {
        self.original.offers(set).fold(1, |sum, offer| sum.saturating_add(self.cover_weight(set, offer)))
    }

    fn cover_weight(&self, set: SetId, offer: Offer) -> u64 {
        let affordable = self.original.set_cost(set) + offer.cost <= self.original.parts().budget;
        if affordable || !self.trimmed { offer.weight } else { 0 }
    }

    /// The problem with each clique as a group, so that its size is linear in the original's.
    pub fn grouped<'w>(&self, arena: &mut Arena<'w>) -> Result<Parts<'w>, Full> {
        let original = self.original;
        let mut groups = Groups::new(self, arena)?;
        groups.sort_covers(original);
        let each_edge = |visit: &mut dyn FnMut(u32, u32)| {
            each_absence_edge(original, visit);
            original.parts().conflicts.iter().for_each(|&[a, b]| visit(a.0, b.0));
        };
        self.parts(list_conflicts(self.counts.conflicts.into(), &each_edge, arena)?, groups, arena)
    }

    /// The original's rule that a rule of the grouped problem stands for, if any.
    pub fn lift_rule(&self, rule: Rule) -> Option<Rule> {
        let Counts { sets, elements, incidences, groups, .. } = self.original.counts();
        let own = |group: u32| group.checked_sub(elements).filter(|&group| group < groups);
        match rule {
            Rule::Conflict(index) => index.checked_sub(sets + incidences).map(Rule::Conflict),
            Rule::GroupMin(group) if group < elements => Some(Rule::Element(ElementId(group))),
            Rule::GroupMax(group) if self.limited && group == elements + groups => Some(Rule::MaxSelected),
            Rule::GroupMin(group) => own(group).map(Rule::GroupMin),
            Rule::GroupMax(group) => own(group).map(Rule::GroupMax),
            rule => Some(rule),
        }
    }

    fn parts<'w>(
        &self,
        conflicts: &'w [[SetId; 2]],
        mut groups: Groups<'w>,
        arena: &mut Arena<'w>,
    ) -> Result<Parts<'w>, Full> {
        let original = self.original;
        let given = original.parts();
        let costs = arena.alloc(item_count(original), 0)?;
        let weights = arena.alloc(item_count(original), 0)?;
        for set in original.sets() {
            let weight = self.pair_weight(set);
            costs[set.index()] = original.set_cost(set);
            weights[set.index()] = weight + original.set_weight(set);
            weights[absence(original, set).index()] = weight;
            for offer in original.offers(set) {
                let item = cover(original, offer.index).index();
                costs[item] = offer.cost;
                weights[item] = self.cover_weight(set, offer);
            }
        }

        if self.cliques {
            groups.count = original.element_count();
            given.required_elements.iter().for_each(|element| groups.mins[element.index()] = 1);
        }
        for group in 0..original.group_count() {
            groups.push(&mut original.group_sets(group).iter().copied(), original.group_limits(group));
        }
        if self.limited {
            groups.push(&mut original.sets(), (0, given.max_selected as u32));
        }
        for set in original.sets().filter(|_| self.pairs) {
            groups.push(&mut [set, absence(original, set)].into_iter(), (1, 1));
        }

        let Groups { starts, members, mins, maxes, count } = groups;
        Ok(Parts {
            budget: given.budget,
            set_costs: costs,
            set_weights: weights,
            conflicts,
            required_sets: arena.copy(given.required_sets)?,
            forbidden_sets: arena.copy(given.forbidden_sets)?,
            group_sets: &members[..starts[count] as usize],
            group_starts: &starts[..count + usize::from(count > 0)],
            group_mins: &mins[..count],
            group_maxes: &maxes[..count],
            ..Parts::EMPTY
        })
    }
}

type EachEdge<'a> = dyn Fn(&mut dyn FnMut(u32, u32)) + 'a;

fn list_conflicts<'w>(count: u64, each_edge: &EachEdge, arena: &mut Arena<'w>) -> Result<&'w [[SetId; 2]], Full> {
    let conflicts = arena.alloc(count as usize, [SetId(0); 2])?;
    let mut next = 0;
    each_edge(&mut |a, b| {
        conflicts[next] = [SetId(a), SetId(b)];
        next += 1;
    });
    Ok(conflicts)
}

/// The group arrays, as they are filled.
struct Groups<'w> {
    starts: &'w mut [u32],
    members: &'w mut [SetId],
    mins: &'w mut [u32],
    maxes: &'w mut [u32],
    count: usize,
}

impl<'w> Groups<'w> {
    fn new(plan: &Plan, arena: &mut Arena<'w>) -> Result<Self, Full> {
        let groups = plan.counts.groups as usize;
        Ok(Self {
            starts: arena.alloc(groups + 1, 0)?,
            members: arena.alloc(plan.counts.group_members as usize, SetId(0))?,
            mins: arena.alloc(groups, 0)?,
            maxes: arena.alloc(groups, 1)?,
            count: 0,
        })
    }

    /// Writes the elements' cliques where the first groups go.
    fn sort_covers<'s>(&'s mut self, original: &'s Problem) -> ReducedGraph<'s> {
        ReducedGraph::new(original, &mut self.starts[1..=original.element_count()], self.members)
    }

    fn push(&mut self, members: &mut dyn Iterator<Item = SetId>, (min, max): (u32, u32)) {
        let mut end = self.starts[self.count];
        for member in members {
            self.members[end as usize] = member;
            end += 1;
        }
        self.mins[self.count] = min;
        self.maxes[self.count] = max;
        self.count += 1;
        self.starts[self.count] = end;
    }
}
