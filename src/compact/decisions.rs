//! A partial selection of a plain coverage problem, kept over the caller's own arrays so that it needs no model.
//!
//! The chosen sets are always within the budget and the limit on their number.

use crate::base::ids::{By, ElementId, SetId};
use crate::problem::{Problem, Rule};

pub(crate) struct Decisions<'a> {
    pub problem: &'a Problem<'a>,
    /// Every set: first the decided ones, oldest first, and then the free ones.
    order: &'a mut [SetId],
    decided: usize,
    /// 1 for each set that is chosen.
    chosen: &'a mut By<SetId, u8>,
    /// How many offers the chosen sets make to each element.
    covers: &'a mut By<ElementId, u32>,
    earned: i64,
    room: u64,
    places: usize,
}

impl<'a> Decisions<'a> {
    /// Every set is free. `order` and `covers` are scratch, of an entry for each set and each element. `chosen` is all 0.
    pub fn new(
        problem: &'a Problem,
        order: &'a mut [SetId],
        covers: &'a mut [u32],
        chosen: &'a mut By<SetId, u8>,
    ) -> Self {
        order.iter_mut().zip(problem.sets()).for_each(|(place, set)| *place = set);
        covers.fill(0);
        let room = problem.parts().budget;
        let places = problem.parts().max_selected.min(order.len() as u64) as usize;
        Self { problem, order, decided: 0, chosen, covers: By::of_mut(covers), earned: 0, room, places }
    }

    /// Makes the first decisions: the required sets and the forbidden ones. `marks` is all 0, before and after a success.
    pub fn obey_rules(&mut self, marks: &mut By<SetId, u8>) -> Result<(), Rule> {
        const REQUIRED: u8 = 1;
        const FORBIDDEN: u8 = 2;
        self.problem.parts().required_sets.iter().for_each(|&set| marks[set] = REQUIRED);
        for &set in self.problem.parts().forbidden_sets {
            if marks[set] == REQUIRED {
                return Err(Rule::Forbidden(set));
            }
            marks[set] = FORBIDDEN;
        }
        for at in self.free() {
            let mark = core::mem::take(&mut marks[self.order[at]]);
            if mark == 0 {
                continue;
            }
            let fits = self.decide(at, mark == REQUIRED);
            if !fits {
                return Err(if self.places == 0 { Rule::MaxSelected } else { Rule::Budget });
            }
        }
        Ok(())
    }

    /// The positions of the free sets. Deciding one moves only those before it, so a rising scan may decide as it goes.
    #[inline(always)]
    pub fn free(&self) -> core::ops::Range<usize> {
        self.decided..self.order.len()
    }

    /// The set at a position.
    #[inline]
    pub fn set(&self, at: usize) -> SetId {
        self.order[at]
    }

    /// The elements that a set offers to cover. One may occur twice.
    #[inline]
    pub fn elements(&self, set: SetId) -> &'a [ElementId] {
        let parts = self.problem.parts();
        if parts.offer_starts.is_empty() {
            return &[];
        }
        &parts.offer_elements[parts.offer_starts[set.index()] as usize..parts.offer_starts[set.index() + 1] as usize]
    }

    /// What covering an element would add to the value.
    #[inline]
    pub fn open_weight(&self, element: ElementId) -> u64 {
        if self.covers[element] == 0 { self.problem.element_weight(element) } else { 0 }
    }

    /// What choosing a set would add to the value, or more if it lists an element twice; 0 if it does not fit.
    pub fn gain(&self, set: SetId) -> u64 {
        let mut gain = 0u64;
        if self.fits(set) {
            for &element in self.elements(set) {
                gain = gain.saturating_add(self.open_weight(element));
            }
        }
        gain
    }

    fn fits(&self, set: SetId) -> bool {
        self.places > 0 && self.problem.set_cost(set) <= self.room
    }

    pub fn chosen(&self) -> &By<SetId, u8> {
        self.chosen
    }

    /// The value of the chosen sets.
    pub fn earned(&self) -> i64 {
        self.earned
    }

    /// What they leave of the budget.
    pub fn room(&self) -> u64 {
        self.room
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

    /// Rules out the sets that do not fit or add nothing. Any selection is worth as much without them. Returns the work.
    pub fn drop_useless(&mut self) -> usize {
        let mut work = 1;
        for at in self.free() {
            work += 1 + self.elements(self.order[at]).len();
            if self.gain(self.order[at]) == 0 {
                self.decide(at, false);
            }
        }
        work
    }

    /// Rules out a decided set, if the value is the same without it.
    pub fn drop_if_spare(&mut self, set: SetId) {
        let earned = self.earned;
        if self.chosen[set] == 1 {
            self.flip(set);
        }
        if self.earned < earned {
            self.flip(set);
        }
    }

    fn flip(&mut self, set: SetId) {
        let cost = self.problem.set_cost(set);
        self.chosen[set] ^= 1;
        let adding = self.chosen[set] == 1;
        self.room = if adding { self.room - cost } else { self.room + cost };
        self.places = if adding { self.places - 1 } else { self.places + 1 };
        for &element in self.elements(set) {
            let weight = self.problem.element_weight(element) as i64;
            let covers = &mut self.covers[element];
            *covers = if adding { *covers + 1 } else { *covers - 1 };
            // The value changes with an element's first cover, and with the loss of its last.
            if *covers == u32::from(adding) {
                self.earned += if adding { weight } else { -weight };
            }
        }
    }
}
