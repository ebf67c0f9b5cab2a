//! Solves a plain knapsack by a DP over a core that grows around the break item, as Combo does (Martello, Pisinger and
//! Toth, 1999). Items are sorted only as far as the core reaches.

use super::instance::Knapsack;
use super::item::Item;
use super::relaxation::{Count, Relaxation};
use super::states::{Outlook, State, States};
use super::tuning::{KNAPSACK_FIRST_PASSES, KNAPSACK_FIRST_WORK};
use crate::base::heap::Heap;
use crate::base::ids::{By, Id, NONE};
use crate::base::lists::{Stack, retain};
use crate::base::meter::{BELOW_ALL, Halt, Meter};
use crate::base::ratio::gcd;
use crate::model::Label;
use crate::stage::{Context, Ledger};

/// The two heaps of items outside the core: those that a flip would add to the break solution, and would remove from it.
const ADDING: usize = 0;
const REMOVING: usize = 1;

/// Lowers a `bound` for the selections that reach the cutoff, to below the cutoff unless it halts.
#[inline(never)] // It has two callers, and one copy is enough.
pub(super) fn solve(knapsack: &mut Knapsack, bound: &mut i64, cx: &mut Context) -> Result<(), Halt> {
    simplify(knapsack);
    let none = Count::default();
    let plain = Relaxation::new(knapsack, none, none, cx.meter)?;
    *bound = plain.bound().min(*bound);
    // Most knapsacks are solved before a bound on the number of items would have paid for itself.
    let first_work = KNAPSACK_FIRST_PASSES * knapsack.items.len() as u64 + KNAPSACK_FIRST_WORK;
    if cx.attempt(first_work, |cx| expand(&plain, knapsack, bound, cx))? {
        return Ok(());
    }
    let (bound_of_fewer, at_most) = plain.bound_by_count(false, cx.ledger.cutoff(), knapsack, cx.meter)?;
    let (bound_of_more, at_least) = plain.bound_by_count(true, cx.ledger.cutoff(), knapsack, cx.meter)?;
    *bound = bound_of_fewer.max(bound_of_more).min(*bound);
    // A state may stand for one with another number of items, so the DP can use only a count that all selections keep.
    let count = match (bound_of_fewer < cx.ledger.cutoff(), bound_of_more < cx.ledger.cutoff()) {
        (true, true) => return Ok(()),
        (true, false) => at_least,
        (false, true) => at_most,
        (false, false) => none,
    };
    expand(&Relaxation::new(knapsack, none, count, cx.meter)?, knapsack, bound, cx)
}

/// Takes the items that cost nothing, and lowers the room to a multiple of the others' common divisor.
fn simplify(knapsack: &mut Knapsack) {
    let items = core::mem::take(&mut knapsack.items);
    let mut divisor = 0;
    let len = retain(items, |item| {
        if item.cost == 0 {
            knapsack.base[item.label()] = 1;
            knapsack.value += item.weight;
        }
        if divisor != 1 {
            divisor = gcd(divisor, item.cost as u64);
        }
        item.cost > 0
    });
    knapsack.items = &mut items[..len];
    knapsack.room -= (knapsack.room as u64 % divisor.max(1)) as i64;
}

/// Runs the DP from a relaxation's solution. Even when it halts, it offers the best that it found.
#[inline(never)] // It has two callers, and one copy is enough.
pub(super) fn expand(
    relaxation: &Relaxation,
    knapsack: &mut Knapsack,
    bound: &mut i64,
    cx: &mut Context,
) -> Result<(), Halt> {
    let size = knapsack.items.len();
    let cx = &mut cx.scope();
    cx.meter.tick(4 * size)?;
    let reference: &mut By<Label, u8> = By::of_mut(cx.arena.copy(knapsack.base)?);
    let joined = Stack::new(size, &mut cx.arena)?;
    let flipped = cx.arena.alloc(size, false)?;
    let Count { bonus, items: count } = relaxation.count;
    let value = relaxation.value + bonus * (relaxation.taken as i64 - count);
    let first = State { room: relaxation.room, value, relaxed: relaxation.value, ..State::default() };
    let states = States::new(first, cx.arena.piles())?;
    let best = Best { state: first, steps: 0, partner: NONE };
    let (taken, left) = knapsack.items.split_at_mut(relaxation.taken);
    for item in taken.iter_mut() {
        reference[item.label()] = 1;
        // A weight is now what the item's flip gains, so that the heap of taken items yields the worst first.
        item.weight = -item.weight;
    }
    let left_count = left.len();
    let taken_count = taken.len();
    let sides = &mut [Heap::new(left, left_count), Heap::new(taken, taken_count)];
    let core = &mut Core { reference, joined, flipped, states, best };
    let outcome = core.grow(relaxation, first, sides, *bound, cx.ledger, cx.meter);
    core.offer(cx.ledger);
    taken.iter_mut().for_each(|item| item.weight = -item.weight);
    outcome?;
    *bound = BELOW_ALL;
    Ok(())
}

/// A selection: a state as it was after so many steps, and the flip of one item outside the core, or `NONE`.
struct Best {
    state: State,
    steps: u32,
    partner: u32,
}

struct Core<'s, 'a> {
    /// The break solution.
    reference: &'a By<Label, u8>,
    /// The id of each item in the core with the step at which it joined, and room for a mark on each step.
    joined: Stack<'a, [u32; 2]>,
    flipped: &'a mut [bool],
    states: States<'s, 'a>,
    best: Best,
}

impl Core<'_, '_> {
    /// Adds an item and removes one in turn, until no state is left or the best reaches the bound.
    fn grow(
        &mut self,
        relaxation: &Relaxation,
        first: State,
        sides: &mut [Heap<Item>; 2],
        bound: i64,
        ledger: &mut Ledger,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let size = self.reference.len() as u64;
        let start = meter.work();
        let mut next_offer = start;
        let mut next_pairing = start + size;
        let mut side = ADDING;
        let mut bundle_sizes = [1u32; 2];
        while self.states.len() > 0 && sides.iter().any(|side| side.peek().is_some()) {
            if meter.work() >= next_pairing {
                self.pair(sides, relaxation.count.bonus, meter)?;
                // The next is due when the work has doubled.
                next_pairing = 2 * meter.work() - start;
            }
            // To offer takes a pass over the selection.
            if self.best.state.value > ledger.value() && meter.work() >= next_offer {
                self.offer(ledger);
                next_offer = meter.work() + 16 * size;
            }
            let cutoff = ledger.cutoff().max(self.best.state.value + 1);
            if cutoff > bound {
                break;
            }
            side = if side == ADDING { REMOVING } else { ADDING };
            let Some(item) = sides[side].peek() else { continue };
            let sign = if side == ADDING { 1 } else { -1 };
            // An item cannot be flipped if that alone, at the break item's ratio, loses too much (Dembo and Hammer).
            let surplus = first.relaxed + item.weight - cutoff;
            if !relaxation.break_item.makes_up(surplus, first.room - sign * item.cost) {
                sides[side].pop();
                meter.tick(32)?;
                continue;
            }
            // Equal items join in bundles of 1, 2, 4 and so on, and then the rest, which add up to any number of them.
            let is_equal = |other: &Item| (other.cost, other.weight) == (item.cost, item.weight);
            let mut copies = 0;
            while let Some(copy) = sides[side].peek().filter(|copy| is_equal(copy) && copies < bundle_sizes[side]) {
                sides[side].pop();
                self.joined.push([copy.id, self.states.steps]);
                copies += 1;
            }
            let has_more_copies = sides[side].peek().is_some_and(|next| is_equal(&next));
            bundle_sizes[side] = if has_more_copies { 2 * copies } else { 1 };
            meter.tick(32 * copies as usize)?;
            let copies = i64::from(copies);
            let true_weight = item.weight + sign * relaxation.count.bonus;
            let step = State {
                room: -sign * copies * item.cost,
                value: copies * true_weight,
                relaxed: copies * item.weight,
                ..first
            };
            let adding = sides[ADDING].peek().filter(|item| item.weight > 0).unwrap_or(Item::WORTHLESS);
            let removing = sides[REMOVING].peek().map_or(Item::FREE, |item| Item::new(item.cost, -item.weight, 0));
            let outlook = Outlook { adding, removing, cutoff, best: self.best.state.value };
            let state = self.states.merge(step, &outlook, meter)?;
            meter.statistics.states += self.states.len() as u64;
            if state.value > self.best.state.value {
                self.best = Best { state, steps: self.states.steps, partner: NONE };
            }
        }
        Ok(())
    }

    /// Pairs each item outside the core with the best state that leaves room for its flip. That often fills the budget
    /// exactly, long before the core could.
    fn pair(&mut self, sides: &[Heap<Item>; 2], bonus: i64, meter: &mut Meter) -> Result<(), Halt> {
        for (side, sign) in sides.iter().zip([1, -1]) {
            meter.tick(8 * side.entries().len())?;
            for item in side.entries() {
                let gain = item.weight + sign * bonus;
                // Along the list the room falls and the value rises.
                let list = self.states.list();
                let with_room = list.partition_point(|state| state.room >= sign * item.cost);
                if let Some(&state) = list[..with_room].last()
                    && state.value + gain > self.best.state.value
                {
                    let state = State { value: state.value + gain, ..state };
                    self.best = Best { state, steps: self.states.steps, partner: item.id };
                }
            }
        }
        Ok(())
    }

    /// Offers the best selection so far.
    #[inline(never)] // It has two callers, and one copy is enough.
    fn offer(&mut self, ledger: &mut Ledger) {
        ledger.offer_with(self.best.state.value, |selection| {
            self.flipped.fill(false);
            self.states.trace(self.best.state.trail, self.best.steps, |step| self.flipped[step.index()] = true);
            selection.copy_from_slice(self.reference);
            for &[id, step] in self.joined.iter() {
                selection[Label::new(id.index())] ^= u8::from(self.flipped[step.index()]);
            }
            if self.best.partner != NONE {
                selection[Label::new(self.best.partner.index())] ^= 1;
            }
        });
    }
}
