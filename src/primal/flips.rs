//! An assignment that knows what flipping each variable would change.

use crate::base::arena::Arena;
use crate::base::meter::{Halt, Meter};
use crate::base::ratio::bits;
use crate::model::{ByRow, ByVar, Model, Row, RowId, Saturation, VarId};
use crate::stage::Ledger;

/// A row's violation is measured in units such that its largest coefficient has at most this many bits.
const VIOLATION_BITS: i32 = 4;

pub(super) struct Flips<'a> {
    pub model: &'a Model<'a>,
    pub values: &'a mut ByVar<u8>,
    activities: &'a mut ByRow<u64>,
    /// What a flip adds to `value`, and about what it adds to the violation of the hard rows.
    pub gains: &'a mut ByVar<i64>,
    pub harms: &'a mut ByVar<i32>,
    /// The budget that is left; negative if overspent.
    pub room: i64,
    pub value: i64,
    /// The number of hard rows that are not met.
    pub broken: usize,
}

/// What flipping a literal that is false, or true, adds to a soft row's rewards earned or to a hard row's violation.
#[inline]
fn effects(row: &Row, activity: u64, coefficient: u64, shift: i32) -> [i32; 2] {
    let lack = row.need as i64 - activity as i64;
    let coefficient = coefficient as i64;
    if row.is_hard() {
        let units = |change: i64| ((change.clamp(0, coefficient) + (1 << shift) - 1) >> shift) as i32;
        [-units(lack), units(lack + coefficient)]
    } else {
        [i32::from(0 < lack && lack <= coefficient), -i32::from(-coefficient < lack && lack <= 0)]
    }
}

impl<'a> Flips<'a> {
    /// Starts from `values`.
    #[inline(never)] // It has several callers, and one copy is enough.
    pub fn new(
        model: &'a Model<'a>,
        values: &'a mut ByVar<u8>,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<Self, Halt> {
        let mut flips = Self {
            model,
            activities: arena.table(model.rows().len(), 0)?,
            gains: arena.table(values.len(), 0)?,
            harms: arena.table(values.len(), 0)?,
            values,
            room: model.budget as i64,
            value: model.offset,
            broken: 0,
        };
        for (id, var) in model.vars().entries() {
            let value = i64::from(flips.values[id]);
            flips.gains[id] = var.weight * (1 - 2 * value);
            flips.room -= var.cost as i64 * value;
            flips.value += var.weight * value;
        }
        for (id, row) in model.rows().entries() {
            let activity = model.activity(id, flips.values);
            flips.activities[id] = activity;
            flips.value += model.earned(id, activity);
            flips.broken += usize::from(row.is_hard() && activity < row.need);
            flips.spread(id, None, activity);
        }
        meter.tick(2 * model.size())?;
        Ok(flips)
    }

    /// Tells a row's variables that its activity has changed. Returns the work.
    #[inline]
    fn spread(&mut self, id: RowId, old: Option<u64>, new: u64) -> usize {
        let model = self.model;
        if let Some(saturation) = model.saturation(id) {
            return self.spread_saturating(id, saturation, old, new);
        }
        let row = &model[id];
        let largest = model.largest_coefficient(id);
        let shift = (bits(largest) - VIOLATION_BITS).max(0);
        let change = |coefficient| {
            let before = old.map_or([0; 2], |old| effects(row, old, coefficient, shift));
            let after = effects(row, new, coefficient, shift);
            [after[0] - before[0], after[1] - before[1]]
        };
        if largest > 1 {
            // No single flip matters to a row that is met by this much.
            if old.is_some_and(|old| old.min(new) >= row.need + largest) {
                return 1;
            }
            for (literal, coefficient) in model.terms(id) {
                let change = change(coefficient)[usize::from(literal.holds(self.values[literal.id()]))];
                self.harms[literal.id()] += change * i32::from(row.is_hard());
                self.gains[literal.id()] += i64::from(change) * row.reward();
            }
            return 3 * model.literals(id).len() + 4;
        }
        // All coefficients are 1, so every literal is told the same.
        let change = change(1);
        if change == [0; 2] {
            return 1;
        }
        let literals = model.literals(id);
        if row.is_hard() {
            literals.iter().for_each(|x| self.harms[x.id()] += change[usize::from(x.holds(self.values[x.id()]))]);
        } else {
            let change = change.map(|rewards| i64::from(rewards) * row.reward());
            literals.iter().for_each(|x| self.gains[x.id()] += change[usize::from(self.values[x.id()] & 1)]);
        }
        literals.len() + 4
    }

    /// The same, for a row that saturates.
    #[inline(never)] // Keeps it out of the loops over other rows.
    fn spread_saturating(&mut self, id: RowId, saturation: Saturation, old: Option<u64>, new: u64) -> usize {
        /// About the work of finding what an activity earns.
        const EARNING_WORK: usize = 4;
        let model = self.model;
        let earned_before = old.map(|old| (old, saturation.earned(old)));
        let earned_now = saturation.earned(new);
        let change = |coefficient: u64, is_true: bool| {
            // The variable that has just been flipped may be true, and yet no part of the old activity.
            let flipped =
                |activity: u64| if is_true { activity.saturating_sub(coefficient) } else { activity + coefficient };
            let gain_before = earned_before.map_or(0, |(old, earned)| saturation.earned(flipped(old)) - earned);
            saturation.earned(flipped(new)) - earned_now - gain_before
        };
        let literals = model.literals(id);
        if !model.is_unit(id) {
            for (literal, coefficient) in model.terms(id) {
                self.gains[literal.id()] += change(coefficient, self.values[literal.id()] == 1);
            }
            return 2 * EARNING_WORK * (literals.len() + 1);
        }
        let changes = [change(1, false), change(1, true)];
        if changes == [0; 2] {
            return 4 * EARNING_WORK;
        }
        literals.iter().for_each(|x| self.gains[x.id()] += changes[usize::from(self.values[x.id()] & 1)]);
        literals.len() + 4 * EARNING_WORK
    }

    /// Flips a variable. Returns the work.
    pub fn flip(&mut self, var: VarId) -> usize {
        let model = self.model;
        let value = self.values[var] ^ 1;
        let gain = self.gains[var];
        let harm = self.harms[var];
        self.values[var] = value;
        self.room += model[var].cost as i64 * (1 - 2 * i64::from(value));
        self.value += gain;
        let mut work = 4;
        for (usage, coefficient) in model.column(var) {
            let row = &model[usage.id()];
            let old = self.activities[usage.id()];
            let new = if usage.holds(value) { old + coefficient } else { old - coefficient };
            self.activities[usage.id()] = new;
            if row.is_hard() {
                self.broken = self.broken + usize::from(new < row.need) - usize::from(old < row.need);
            }
            work += self.spread(usage.id(), Some(old), new);
        }
        // To flip it back undoes all this.
        self.gains[var] = -gain;
        self.harms[var] = -harm;
        work
    }

    pub fn is_feasible(&self) -> bool {
        self.broken == 0 && self.room >= 0
    }

    /// Offers the assignment, if it is feasible.
    pub fn report(&self, ledger: &mut Ledger) {
        if self.is_feasible() && !self.model.withholds(self.value) {
            ledger.offer(self.model, self.values, self.value);
        }
    }
}
