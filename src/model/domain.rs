//! A partial assignment of a model's variables, with undo. It propagates: it fixes whatever the hard rows then force.

use super::labels::Label;
use super::matrix::{ByRow, ByVar, Model, RowId, VarId};
use super::pool::Pool;
use super::writer::{Capacity, Draft, Fault, Slot, Writer};
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, Id};
use crate::base::lists::Stack;
use crate::base::meter::{BELOW_ALL, Halt, Meter};

/// The value of a variable that is not fixed.
pub(crate) const FREE: u8 = 2;

/// Where a row stands under the fixed values.
#[derive(Clone, Copy)]
#[repr(C)]
struct Tally {
    /// The activity still needed; 0 or less once the row is met.
    missing: i64,
    /// How much more of it may be lost to false literals; negative once the row is lost.
    spare: i64,
}

pub(crate) struct Domain<'a> {
    values: &'a mut ByVar<u8>,
    tallies: &'a mut ByRow<Tally>,
    /// The fixed variables, in order. The consequences of the first `propagated` are fixed too.
    trail: Stack<'a, VarId>,
    propagated: usize,
    /// The budget that is left; negative if overspent.
    room: i64,
    /// The value of the fixed variables, and of the rows that they meet.
    earned: i64,
    /// The number of hard rows that are lost.
    broken: i32,
}

impl<'a> Domain<'a> {
    /// Fixes only what is forced from the start.
    pub fn new(model: &Model, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let mut domain = Self::blank(model, arena)?;
        for row in model.rows().ids() {
            domain.propagate_row(model, row);
        }
        Ok(domain)
    }

    /// Fixes nothing.
    pub fn blank(model: &Model, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let domain = Self {
            values: arena.table(model.vars().len(), FREE)?,
            tallies: arena.table(model.rows().len(), Tally { missing: 0, spare: 0 })?,
            trail: Stack::new(model.vars().len(), arena)?,
            propagated: 0,
            room: model.budget as i64,
            earned: model.offset,
            broken: 0,
        };
        for (id, row) in model.rows().entries() {
            // A row that saturates earns something short of its need, so it is never lost.
            let spare = model.capacity(id) - if model.saturation(id).is_some() { 0 } else { row.need };
            domain.tallies[id] = Tally { missing: row.need as i64, spare: spare as i64 };
        }
        Ok(domain)
    }

    /// Fixes the values in `forced`, which may be short or hold `FREE`, and all that follows. There is none if that fails.
    pub fn with(
        model: &Model,
        forced: &ByVar<u8>,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Halt> {
        let mut domain = Self::new(model, arena)?;
        for (var, &value) in forced.entries().filter(|&(_, &value)| value != FREE) {
            let is_consistent = domain.require(model, var, value);
            if !is_consistent {
                return Ok(None);
            }
        }
        let is_feasible = domain.propagate(model, meter)?;
        Ok(is_feasible.then_some(domain))
    }

    /// Each variable's value, or `FREE`.
    pub fn values(&self) -> &ByVar<u8> {
        self.values
    }

    /// The fixed variables, in the order of their fixing.
    pub fn trail(&self) -> &[VarId] {
        &self.trail
    }

    pub fn room(&self) -> i64 {
        self.room
    }

    /// The value of the fixed variables, and of the rows that they meet.
    pub fn earned(&self) -> i64 {
        self.earned
    }

    /// The same, with what they earn in the saturating rows that they do not meet.
    pub fn value(&self, model: &Model) -> i64 {
        if !model.saturates() {
            return self.earned;
        }
        let open_rows = model.rows().ids().filter(|&row| self.missing(row) > 0);
        self.earned + open_rows.map(|row| model.earned(row, model[row].need - self.missing(row))).sum::<i64>()
    }

    #[inline]
    pub fn is_free(&self, var: VarId) -> bool {
        self.values[var] == FREE
    }

    /// The activity that a row still needs, or 0 if it is already met or lost.
    #[inline]
    pub fn missing(&self, row: RowId) -> u64 {
        let Tally { missing, spare } = self.tallies[row];
        if spare < 0 { 0 } else { missing.max(0) as u64 }
    }

    /// How much more of a row's activity may be lost.
    pub fn spare(&self, row: RowId) -> i64 {
        self.tallies[row].spare
    }

    /// Whether an assignment has all the fixed values.
    pub fn admits(&self, values: &ByVar<u8>) -> bool {
        self.trail.iter().all(|&var| values[var] == self.values[var])
    }

    /// Fixes a free variable. Call `propagate` afterwards.
    pub fn fix(&mut self, model: &Model, var: VarId, value: u8) {
        debug_assert!(self.is_free(var));
        self.values[var] = value;
        self.trail.push(var);
        self.account(model, var, 1);
    }

    /// Fixes a variable if it is free. Returns false if it has the other value.
    pub fn require(&mut self, model: &Model, var: VarId, value: u8) -> bool {
        if self.is_free(var) {
            self.fix(model, var, value);
        }
        self.values[var] == value
    }

    /// Gives each variable the value that it has in another domain, if any. Returns false if one has the other value.
    pub fn require_all(&mut self, model: &Model, other: &Domain) -> bool {
        other.trail.iter().all(|&var| self.require(model, var, other.values[var]))
    }

    /// Takes an open row as met, for good, because another that stays implies it.
    pub(super) fn grant(&mut self, model: &Model, row: RowId) {
        self.earned += model[row].reward();
        self.tallies[row] = Tally { missing: 0, spare: i64::MAX };
    }

    /// Frees all but the first `len` fixed variables, which must have been propagated.
    pub fn undo(&mut self, model: &Model, len: usize) {
        while self.trail.len() > len {
            let Some(var) = self.trail.pop() else { break };
            self.account(model, var, -1);
            self.values[var] = FREE;
        }
        self.propagated = len;
    }

    /// Counts a fixed variable in (`step` = 1) or out (-1).
    fn account(&mut self, model: &Model, var: VarId, step: i64) {
        let value = self.values[var];
        self.earned += step * model[var].weight * i64::from(value);
        self.room -= step * model[var].cost as i64 * i64::from(value);
        for (usage, coefficient) in model.column(var) {
            let row = &model[usage.id()];
            let tally = &mut self.tallies[usage.id()];
            if usage.holds(value) {
                let was_met = tally.missing <= 0;
                tally.missing -= step * coefficient as i64;
                self.earned += row.reward() * (i64::from(tally.missing <= 0) - i64::from(was_met));
            } else {
                let was_lost = tally.spare < 0;
                tally.spare -= step * coefficient as i64;
                self.broken += i32::from(row.is_hard()) * (i32::from(tally.spare < 0) - i32::from(was_lost));
            }
        }
    }

    /// Fixes a variable to the only value that it can take.
    fn imply(&mut self, model: &Model, var: VarId, value: u8) {
        model.audit(BELOW_ALL, "propagation", |optimum, _| optimum[var] == value || !self.admits(optimum));
        self.fix(model, var, value);
    }

    /// A hard row needs each free literal whose coefficient is more than it can spare. Returns the work.
    #[inline]
    fn propagate_row(&mut self, model: &Model, row: RowId) -> usize {
        let Tally { missing, spare } = self.tallies[row];
        // A coefficient of 1 is more than the row can spare only if it can spare nothing.
        let may_force = spare == 0 || (spare > 0 && model.is_weighted());
        if missing <= 0 || !may_force || !model[row].is_hard() {
            return 0;
        }
        let mut work = 0;
        for (literal, _) in model.terms(row).take_while(|&(_, coefficient)| coefficient as i64 > spare) {
            work += 1;
            if self.is_free(literal.id()) {
                self.imply(model, literal.id(), u8::from(!literal.negated()));
            }
        }
        work
    }

    /// Fixes all that the hard rows force. Returns false if they or the budget cannot be met.
    pub(super) fn propagate_rows(&mut self, model: &Model, meter: &mut Meter) -> Result<bool, Halt> {
        while self.broken == 0
            && let Some(&var) = self.trail.get(self.propagated)
        {
            let value = self.values[var];
            let mut work = 2 * model.uses(var).len() + 1;
            for usage in model.uses(var).iter().filter(|usage| !usage.holds(value)) {
                work += self.propagate_row(model, usage.id());
            }
            self.propagated += 1;
            meter.tick(work)?;
        }
        Ok(self.broken == 0 && self.room >= 0)
    }

    /// Fixes all that the hard rows and the budget force. Returns false if they cannot be met.
    pub fn propagate(&mut self, model: &Model, meter: &mut Meter) -> Result<bool, Halt> {
        loop {
            if !self.propagate_rows(model, meter)? {
                return Ok(false);
            }
            meter.tick(model.vars().len() + 1)?;
            for (id, var) in model.vars().entries() {
                if var.cost > self.room as u64 && self.is_free(id) {
                    self.imply(model, id, 0);
                }
            }
            if self.propagated == self.trail.len() {
                return Ok(true);
            }
        }
    }

    /// The model of the free variables of a propagated domain, with the cuts of a pool. There is none if one of those
    /// cannot be met. The other values go into `fixed`, for the postsolve.
    #[inline(never)] // Keeps the draft off the stack while the caller searches the model.
    pub fn restrict<'b>(
        &self,
        model: &Model,
        pool: Option<&Pool>,
        fixed: &mut By<Label, u8>,
        arena: &mut Arena<'b>,
        meter: &mut Meter,
    ) -> Result<Option<&'b mut Model<'b>>, Halt> {
        let open_rows = model.rows().ids().filter(|&row| self.missing(row) > 0);
        let mut capacity = Capacity {
            rows: pool.map_or(0, Pool::len),
            terms: pool.map_or(0, Pool::term_count),
            ..Capacity::for_vars(model.vars().len() - self.trail.len())
        };
        let mut soft_rows = 0;
        for row in open_rows.clone() {
            capacity.add_row(model, row);
            soft_rows += usize::from(!model[row].is_hard());
        }
        meter.tick(model.vars().len() + model.rows().len())?;
        let mut draft = Draft::new(&capacity, arena)?;
        draft.start(self.room as u64, self.earned);
        draft.set_count = self.values.iter().take(model.sets_end.index()).filter(|&&value| value == FREE).count();
        let smaller = draft.write(arena, |draft, arena| {
            let slots = arena.table(model.vars().len(), Slot::ZERO)?;
            for (id, var) in model.vars().entries() {
                slots[id] = if self.is_free(id) { draft.add(*var) } else { Slot::fixed(self.values[id]) };
            }
            let mut writer = Writer::new(draft, soft_rows, arena)?;
            for row in open_rows {
                meter.tick(3 * model.literals(row).len())?;
                writer.copy(model, row, |var| slots[var], model[row].label)?;
            }
            if let Some(pool) = pool {
                pool.write(|var| slots[var], &mut writer, meter)?;
            }
            Ok(writer.finish())
        });
        let smaller = match smaller {
            Ok(smaller) => smaller,
            Err(Fault::Halt(halt)) => return Err(halt),
            Err(_) => return Ok(None),
        };
        self.trail.iter().for_each(|&var| fixed[model[var].label] = self.values[var]);
        if let Some(witness) = model.witness().filter(|witness| self.admits(witness)) {
            let free = witness.entries().filter(|&(var, _)| self.is_free(var)).map(|(_, &value)| value);
            smaller.follow("restricting", free, model.value_of(witness));
        }
        Ok(Some(smaller))
    }
}

impl Model<'_> {
    /// The model that is left once the values in `forced` are fixed, if they can be. See [`Domain::restrict`].
    #[inline(never)] // Keeps the domain off the stack while the caller searches the model.
    pub fn part<'b>(
        &self,
        forced: &ByVar<u8>,
        fixed: &mut By<Label, u8>,
        arena: &mut Arena<'b>,
        meter: &mut Meter,
    ) -> Result<Option<&'b mut Model<'b>>, Halt> {
        meter.tick(self.size())?;
        let Some(domain) = Domain::with(self, forced, arena, meter)? else { return Ok(None) };
        domain.restrict(self, None, fixed, arena, meter)
    }
}
