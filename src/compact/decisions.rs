//! A partial selection of a coverage problem, kept over the caller's own arrays so that it needs no model.
//!
//! The chosen sets are always within the budget, the limit on their number, the groups' maximums and the conflicts. They
//! may still lack what the groups' minimums, the required elements and a target ask for.

use super::groups::{Groups, Quota};
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, ElementId, Id, SetId, ids};
use crate::problem::{Problem, Rule, Totals};
use crate::stage::Objective;

/// An element's word counts the offers that the chosen sets make to it, or those sets if it needs several.
const COUNT: u32 = COUNTED - 1;
/// While a set is flipped, this marks the elements that have counted it.
const COUNTED: u32 = 1 << 30;
/// This marks an element that every wanted selection covers.
const REQUIRED: u32 = 1 << 31;

pub(crate) struct Decisions<'a> {
    pub problem: &'a Problem<'a>,
    objective: Objective,
    /// Every set: first the decided ones, oldest first, and then the free ones.
    order: &'a mut [SetId],
    decided: usize,
    /// How many of them the problem itself requires or forbids.
    given: usize,
    /// 1 for each set that is chosen.
    chosen: &'a mut By<SetId, u8>,
    covers: &'a mut By<ElementId, u32>,
    groups: Option<&'a mut Groups<'a>>,
    totals: Totals,
    places: usize,
    /// The value, with the weight of the required elements that are not covered yet.
    promised: i64,
    /// The sets that the required elements and the groups' minimums lack, added up.
    unmet: i64,
}

/// What choosing a set would bring, or more if it lists an element twice.
#[derive(Clone, Copy, Default)]
pub(crate) struct Gain {
    /// The weight of the elements that it would cover or bring nearer to that, as far as weight is wanted.
    pub weight: u64,
    /// How many required elements and groups that lack sets it is in.
    pub demands: u32,
    /// What it took to find that out.
    pub work: u32,
}

impl Gain {
    pub fn is_none(self) -> bool {
        self.weight == 0 && self.demands == 0
    }
}

/// The sets that an element lacks, by its word.
pub(crate) fn lack_of(problem: &Problem, element: ElementId, word: u32) -> u32 {
    problem.needs(element).saturating_sub(word & COUNT)
}

impl<'a> Decisions<'a> {
    /// Every set is free. `order` and `covers` are scratch, of an entry for each set and each element. `chosen` is all 0.
    pub fn new(
        problem: &'a Problem,
        order: &'a mut [SetId],
        covers: &'a mut [u32],
        chosen: &'a mut By<SetId, u8>,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Full> {
        order.iter_mut().zip(problem.sets()).for_each(|(place, set)| *place = set);
        covers.fill(0);
        Ok(Self {
            problem,
            objective: Objective::most_value(problem.parts().budget),
            places: problem.parts().max_selected.min(order.len() as u64) as usize,
            order,
            decided: 0,
            given: 0,
            groups: Groups::new(problem, chosen, arena)?,
            chosen,
            covers: By::of_mut(covers),
            totals: Totals::default(),
            promised: 0,
            unmet: 0,
        })
    }

    /// Notes what the rules ask for, and decides the required sets and the forbidden ones. `marks` is all 0, before and
    /// after a success.
    pub fn obey_rules(&mut self, marks: &mut By<SetId, u8>) -> Result<(), Rule> {
        const CHOOSE: u8 = 1;
        const RULE_OUT: u8 = 2;
        let parts = self.problem.parts();
        self.unmet = self.quotas().iter().map(|quota| i64::from(quota.lack)).sum();
        parts.required_elements.iter().for_each(|&element| self.require(element));
        parts.required_sets.iter().for_each(|&set| marks[set] = CHOOSE);
        for &set in parts.forbidden_sets {
            if marks[set] == CHOOSE {
                return Err(Rule::Forbidden(set));
            }
            marks[set] = RULE_OUT;
        }
        for at in self.free() {
            let set = self.order[at];
            let mark = core::mem::take(&mut marks[set]);
            if mark != 0 && !self.decide(at, mark == CHOOSE) {
                return Err(match self.full_group(set) {
                    Some(group) => Groups::rule(self.problem, group),
                    None if self.places == 0 => Rule::MaxSelected,
                    None => Rule::Budget,
                });
            }
        }
        self.given = self.decided;
        Ok(())
    }

    /// Frees all but the given sets, and takes up an objective. A target holds for every later objective too.
    pub fn pursue(&mut self, objective: Objective) {
        self.undo(self.given);
        self.objective = objective;
        let Some(target) = objective.target else { return };
        // A selection that misses a heavier element falls short of the target.
        let spare = self.problem.total_weight() - target;
        for element in ids(self.covers.len()) {
            if self.weight(element) as i64 > spare.max(0) {
                self.require(element);
            }
        }
    }

    fn require(&mut self, element: ElementId) {
        let lack = self.lack(element);
        if !self.is_required(element) && lack > 0 {
            self.unmet += i64::from(lack);
            self.promised += self.weight(element) as i64;
        }
        self.covers[element] |= REQUIRED;
    }

    pub fn objective(&self) -> &Objective {
        &self.objective
    }

    pub fn seeks_least_cost(&self) -> bool {
        self.objective.target.is_some()
    }

    pub fn element_count(&self) -> usize {
        self.covers.len()
    }

    #[inline(never)] // It has many callers, and firmware needs only one copy.
    pub fn cost(&self, set: SetId) -> u64 {
        self.problem.set_cost(set)
    }

    #[inline(never)] // As above.
    pub fn weight(&self, element: ElementId) -> u64 {
        self.problem.element_weight(element)
    }

    /// The positions of the free sets. Deciding one moves only those before it, so a rising scan may decide as it goes.
    #[inline(always)]
    pub fn free(&self) -> core::ops::Range<usize> {
        self.decided..self.order.len()
    }

    pub fn free_count(&self) -> usize {
        self.order.len() - self.decided
    }

    pub fn free_sets(&self) -> &[SetId] {
        &self.order[self.decided..]
    }

    /// The positions of the sets that the problem neither requires nor forbids.
    pub fn optional(&self) -> core::ops::Range<usize> {
        self.given..self.order.len()
    }

    /// The set at a position.
    pub fn set(&self, at: usize) -> SetId {
        self.order[at]
    }

    /// The elements that a set offers to cover. One may occur twice.
    #[inline]
    pub fn elements(&self, set: SetId) -> &'a [ElementId] {
        let parts = self.problem.parts();
        // A problem with no offers may have no offsets.
        let Some(&end) = parts.offer_starts.get(set.index() + 1) else { return &[] };
        let start = parts.offer_starts[set.index()];
        parts.offer_elements.get(start as usize..end as usize).unwrap_or_default()
    }

    /// The groups and conflicts that a set is in.
    #[inline]
    pub fn groups(&self, set: SetId) -> &[u32] {
        self.groups.as_ref().map_or(&[], |groups| groups.of_set.get(set))
    }

    /// A set's elements, and then its groups, which are numbered after all elements.
    pub fn rows(&self, set: SetId) -> impl Iterator<Item = usize> {
        let element_count = self.element_count();
        let groups = self.groups(set).iter().map(move |group| element_count + group.index());
        self.elements(set).iter().map(|element| element.index()).chain(groups)
    }

    #[inline(never)] // As for `cost`.
    pub fn quotas(&self) -> &[Quota] {
        self.groups.as_ref().map_or(&[], |groups| groups.quotas)
    }

    /// Each element's word, for [`lack_of`].
    pub fn covers(&self) -> &[u32] {
        self.covers
    }

    /// How many more sets must cover an element before it counts.
    pub fn lack(&self, element: ElementId) -> u32 {
        lack_of(self.problem, element, self.covers[element])
    }

    #[inline]
    pub fn is_required(&self, element: ElementId) -> bool {
        self.covers[element] & REQUIRED != 0
    }

    /// The weight that the elements that are not required must still earn, if there is a target.
    pub fn shortfall(&self) -> Option<i64> {
        self.objective.target.map(|target| target - self.promised)
    }

    /// Whether more weight is of any use. It is of none once a target is sure to be reached.
    #[inline(never)] // As for `cost`.
    pub fn wants_weight(&self) -> bool {
        self.shortfall().is_none_or(|shortfall| shortfall > 0)
    }

    /// What choosing a set would bring: nothing if it does not fit.
    pub fn gain(&self, set: SetId) -> Gain {
        let mut gain = Gain { work: 3, ..Gain::default() };
        if !self.fits(set) {
            return gain;
        }
        let elements = self.elements(set);
        let covers: &[u32] = self.covers;
        let has_needs = !self.problem.parts().element_needs.is_empty();
        for &element in elements {
            let word = covers[element.index()];
            if word & COUNT > 0 && (!has_needs || self.lack(element) == 0) {
                continue;
            }
            if word & REQUIRED != 0 {
                gain.demands += 1;
            } else {
                gain.weight = gain.weight.saturating_add(self.problem.element_weight(element));
            }
        }
        if !self.wants_weight() {
            gain.weight = 0;
        }
        if self.unmet > 0 {
            gain.demands += self.lacking_groups(set);
        }
        gain.work += 2 + elements.len() as u32;
        gain
    }

    /// How many of a set's groups lack sets.
    fn lacking_groups(&self, set: SetId) -> u32 {
        self.groups(set).iter().filter(|group| self.quotas()[group.index()].lack > 0).count() as u32
    }

    fn fits(&self, set: SetId) -> bool {
        self.places > 0 && self.problem.set_cost(set) <= self.room() && self.full_group(set).is_none()
    }

    fn full_group(&self, set: SetId) -> Option<u32> {
        self.groups.as_ref()?.full_group(set)
    }

    /// Copies the chosen sets to the start of a selection.
    pub fn write_chosen(&self, selection: &mut [u8]) {
        selection[..self.chosen.len()].copy_from_slice(self.chosen);
    }

    pub fn chosen(&self) -> &By<SetId, u8> {
        self.chosen
    }

    /// The cost and the value of the chosen sets.
    pub fn totals(&self) -> Totals {
        self.totals
    }

    /// Whether they cover the required elements and meet the groups' minimums.
    pub fn meets_demands(&self) -> bool {
        self.unmet == 0
    }

    /// What they are worth to the search, if they are feasible.
    pub fn value(&self) -> Option<i64> {
        self.objective.value_of(self.totals).filter(|_| self.meets_demands())
    }

    /// What a feasible completion is worth to the search, before the costs or the optional elements that it adds.
    pub fn base_value(&self) -> i64 {
        if self.seeks_least_cost() { -(self.totals.cost as i64) } else { self.promised }
    }

    /// What the chosen sets leave of the budget.
    pub fn room(&self) -> u64 {
        self.objective.budget - self.totals.cost
    }

    /// How many more sets may be chosen.
    pub fn places(&self) -> usize {
        self.places
    }

    /// Chooses the free set at a position, or rules it out. Returns false, and leaves it free, if it does not fit.
    pub fn decide(&mut self, at: usize, choose: bool) -> bool {
        let set = self.order[at];
        if choose {
            if !self.fits(set) {
                return false;
            }
            self.flip(set);
        }
        self.order.swap(self.decided, at);
        self.decided += 1;
        true
    }

    /// Frees the sets that were decided after the first `kept`. They keep their positions.
    pub fn undo(&mut self, kept: usize) {
        while self.decided > kept {
            self.decided -= 1;
            if self.chosen[self.order[self.decided]] == 1 {
                self.flip(self.order[self.decided]);
            }
        }
    }

    /// Makes the optional sets those of a selection, whatever has been decided of them, and returns whether they all fit.
    /// Nothing may be decided or undone until the earlier selection has been assumed again.
    pub fn assume(&mut self, selection: &[u8]) -> bool {
        let mut all_fit = true;
        for wanted in [0, 1] {
            for at in self.optional() {
                let set = self.order[at];
                if selection[set.index()] != wanted || self.chosen[set] == wanted {
                    continue;
                }
                if wanted == 0 || self.fits(set) {
                    self.flip(set);
                } else {
                    all_fit = false;
                }
            }
        }
        all_fit
    }

    /// Drops each chosen set from a position on that no demand needs, and without which the value is the same or `enough`.
    pub fn drop_spare_sets(&mut self, first: usize, enough: i64) {
        for at in first..self.order.len() {
            let set = self.order[at];
            if self.chosen[set] == 1 {
                let value = self.totals.value.min(enough);
                let unmet = self.unmet;
                self.flip(set);
                if self.totals.value < value || self.unmet > unmet {
                    self.flip(set);
                }
            }
        }
    }

    fn flip(&mut self, set: SetId) {
        let problem = self.problem;
        self.chosen[set] ^= 1;
        let is_added = self.chosen[set] == 1;
        let change = if is_added { 1 } else { -1 };
        let mut demands = self.groups.as_mut().map_or(0, |groups| groups.count_set(set, change));
        // The weight of the elements that are covered only with this set, and that of the optional ones among them.
        let mut weight = 0;
        let mut optional_weight = 0;
        let elements = self.elements(set);
        let covers: &mut [u32] = self.covers;
        for &element in elements {
            let needs = problem.needs(element);
            let word = &mut covers[element.index()];
            if *word & COUNTED != 0 {
                continue;
            }
            let count_without_set = (*word & COUNT) - u32::from(!is_added);
            *word = word.wrapping_add_signed(change) | if needs > 1 { COUNTED } else { 0 };
            if count_without_set >= needs {
                continue;
            }
            let is_required = *word & REQUIRED != 0;
            demands += u32::from(is_required);
            if count_without_set + 1 == needs {
                let own = problem.element_weight(element) as i64;
                weight += own;
                optional_weight += if is_required { 0 } else { own };
            }
        }
        if !problem.parts().element_needs.is_empty() {
            for element in elements {
                covers[element.index()] &= !COUNTED;
            }
        }

        let signed = |number: i64| if is_added { number } else { -number };
        self.totals.cost = self.totals.cost.wrapping_add_signed(signed(self.cost(set) as i64));
        self.totals.value += signed(weight);
        self.promised += signed(optional_weight);
        self.unmet -= signed(demands.into());
        self.places = self.places.wrapping_add_signed(-change as isize);
    }
}
