//! The undominated selections that differ from the break solution only in the core, by falling room and rising value.

use super::item::Item;
use crate::base::arena::{Full, Piles};
use crate::base::meter::{Halt, Meter};

/// The steps whose flips a state holds itself.
const BLOCK: u32 = u32::BITS;
/// The states that are merged between two looks at the meter.
const BATCH: usize = 1 << 10;

/// The steps at which a selection has flipped: those of one block as bits, and the earlier ones in a stored trail.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Trail {
    flips: u32,
    /// The trail's number from 1, or 0 for none.
    earlier: u32,
}

/// The trail of a finished block.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct StoredTrail {
    trail: Trail,
    first_step: u32,
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct State {
    /// Negative if it is over the budget.
    pub room: i64,
    pub value: i64,
    /// Its value in the relaxation, with the bonuses.
    pub relaxed: i64,
    pub trail: Trail,
}

impl State {
    #[inline]
    pub fn plus(&self, step: &Self) -> Self {
        let trail = Trail { flips: self.trail.flips | step.trail.flips, ..self.trail };
        Self {
            room: self.room + step.room,
            value: self.value + step.value,
            relaxed: self.relaxed + step.relaxed,
            trail,
        }
    }
}

/// The best ratio that is left to add, and the worst that is left to remove.
pub(super) struct Outlook {
    pub adding: Item,
    pub removing: Item,
    pub cutoff: i64,
    /// The best value so far.
    pub best: i64,
}

impl Outlook {
    /// Whether flips outside the core might take a state to the cutoff. Room is filled at the first ratio at best, an
    /// excess is shed at the second at best, and to do both gains nothing, as the first is no greater.
    #[inline]
    fn admits(&self, state: &State) -> bool {
        let best_ratio = if state.room >= 0 { &self.adding } else { &self.removing };
        best_ratio.makes_up(state.relaxed - self.cutoff, state.room)
    }
}

pub(super) struct States<'s, 'a> {
    /// The list lies in the front pile, and the stored trails in the back one.
    piles: Piles<'s, 'a, State, StoredTrail>,
    start: usize,
    len: usize,
    /// The steps so far.
    pub steps: u32,
}

impl<'s, 'a> States<'s, 'a> {
    pub fn new(first: State, mut piles: Piles<'s, 'a, State, StoredTrail>) -> Result<Self, Full> {
        piles.push(first)?;
        Ok(Self { piles, start: 0, len: 1, steps: 0 })
    }

    pub fn list(&mut self) -> &mut [State] {
        &mut self.piles.front()[self.start..][..self.len]
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Merges the list with itself plus a step, and keeps the states that are undominated and have an outlook. One that
    /// has no less room and no less value than another can take its place in any selection. Returns the best state within
    /// the budget, if it beats the best so far, even if it is not kept.
    #[inline(never)] // A hot loop, which needs the registers to itself.
    pub fn merge(&mut self, mut step: State, outlook: &Outlook, meter: &mut Meter) -> Result<State, Halt> {
        if self.steps.is_multiple_of(BLOCK) {
            self.store_trails()?;
        }
        let start = self.start;
        let end = start + self.len;
        // The merged list goes below this one if there is a list's length of room there, since it then never overtakes
        // what is still to be read. Otherwise it goes above.
        let target = if start >= self.len { 0 } else { end };
        self.piles.extend((target + 2 * self.len).saturating_sub(self.piles.len()), step)?;
        step.trail.flips = 1 << (self.steps % BLOCK);
        let slots = self.piles.front();
        let mut best = State { value: i64::MIN, ..step };
        let mut written = target;
        let mut value_to_beat = i64::MIN;
        let mut keep = |state: State, slots: &mut [State]| {
            if state.value > value_to_beat {
                value_to_beat = state.value;
                if state.value > outlook.best && state.room >= 0 {
                    best = state;
                }
                if outlook.admits(&state) {
                    slots[written] = state;
                    written += 1;
                }
            }
        };
        let mut old = start;
        for new in start..end {
            if (new - start).is_multiple_of(BATCH) {
                meter.tick(6 * BATCH.min(end - new))?;
            }
            let flipped = slots[new].plus(&step);
            while old < end && (slots[old].room, slots[old].value) >= (flipped.room, flipped.value) {
                keep(slots[old], slots);
                old += 1;
            }
            keep(flipped, slots);
        }
        (old..end).for_each(|old| keep(slots[old], slots));
        self.start = target;
        self.len = written - target;
        self.steps += 1;
        Ok(best)
    }

    /// Clears each state's bits for a new block.
    fn store_trails(&mut self) -> Result<(), Full> {
        for at in 0..self.len {
            let trail = self.list()[at].trail;
            if trail.flips != 0 {
                self.piles.push_back(StoredTrail { trail, first_step: self.steps - BLOCK })?;
                let earlier = u32::try_from(self.piles.back().len()).map_err(|_| Full)?;
                self.list()[at].trail = Trail { flips: 0, earlier };
            }
        }
        Ok(())
    }

    /// Visits the steps at which a state flipped, given the steps that had been made when it was in the list.
    pub fn trace(&mut self, trail: Trail, steps: u32, mut visit: impl FnMut(u32)) {
        let stored = self.piles.back();
        let mut block = StoredTrail { trail, first_step: steps.saturating_sub(1) / BLOCK * BLOCK };
        loop {
            (0..BLOCK).filter(|bit| block.trail.flips >> bit & 1 == 1).for_each(|bit| visit(block.first_step + bit));
            // The pile has the newest trail first, and the number 0 lies past its end.
            let Some(&earlier) = stored.get(stored.len() - block.trail.earlier as usize) else { return };
            block = earlier;
        }
    }
}
