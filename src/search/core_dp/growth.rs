//! Grows the core: the few variables and rows that the multipliers leave undecided.
//!
//! At first each variable is *frozen* at the sign of its reduced cost, and each row is only *priced*: its penalty is left
//! out. Free variables and exact rows form parts, and the DP finds each part's least penalty. A row that the result makes
//! pay becomes exact, and a variable that could undercut it is freed. When nothing changes, every assignment pays at
//! least the parts' sum, and any that flips a frozen variable pays more than `slack` on top.

use arrayvec::ArrayVec;

use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, Id, NONE};
use crate::base::lists::Stack;
use crate::base::meter::{Halt, Meter};
use crate::base::tuning::{
    DP_BYTES_PER_VARIABLE, FIRST_LARGEST_PART, LONGEST_COUNTER, LONGEST_LOCAL_ROW, PART_TIMES_MODEL,
};

use crate::bound::{INFINITE, Lagrangian, WHOLE};
use crate::dp::{BETTER, Circuit, Region};
use crate::model::{ByRow, ByVar, Label, Literal, Model, RowId, VarId};
use crate::stage::Subproblem;

/// A flag of a variable: it is not frozen.
const FREED: u8 = 1;
/// A flag of a variable or row: it must be looked at again.
const STALE: u8 = 2;
/// A flag of a variable or row: it is in the part that is being gathered.
const GATHERED: u8 = 4;
/// The parts whose savings are added up when a variable is judged. Any more are taken to save all they pay at each row.
const TRACKED_PARTS: usize = 8;

/// What a [`Core`] takes of an arena, on every platform.
const CORE_BYTES: usize = 256;

pub(crate) struct Core<'a> {
    pub model: &'a Model<'a>,
    pub lagrangian: &'a Lagrangian<'a>,
    ranks: &'a By<Label, u32>,
    /// An assignment of least penalty, and each row's activity in it.
    pub values: &'a mut ByVar<u8>,
    pub activities: &'a mut ByRow<u64>,
    pub exact: &'a mut ByRow<bool>,
    var_flags: &'a mut ByVar<u8>,
    row_flags: &'a mut ByRow<u8>,
    /// For each exact row, the first row of its part; and for that one, the part's least penalty.
    parts: &'a mut ByRow<RowId>,
    losses: &'a mut ByRow<i64>,
    /// The part being gathered.
    pub vars: Stack<'a, VarId>,
    rows: Stack<'a, RowId>,
    /// Scratch for the DP.
    pub places: &'a mut ByRow<u32>,
    /// The core holds every assignment that pays at most this much more than the least.
    pub slack: i64,
    /// The variables at which a part is cut off.
    pub largest_part: usize,
    /// Tables that take more work than this at once are given up, as they are often hopeless.
    most_table_work: u64,
}

/// In place of a part: the row was cut from one that grew too large, and is only priced for now.
fn no_part() -> RowId {
    RowId::new(NONE.index())
}

/// Whether a row's counter would be so long that the row is better only priced.
fn is_global(model: &Model, id: RowId) -> bool {
    let row = &model[id];
    // A hard row may count its false literals, if that is shorter.
    let has_long_counter =
        row.need > LONGEST_COUNTER && (!row.is_hard() || model.capacity(id) - row.need > LONGEST_COUNTER);
    has_long_counter && (model.is_unit(id) || model.literals(id).len() > LONGEST_LOCAL_ROW)
}

impl<'a> Core<'a> {
    /// Every variable is frozen, and every row only priced.
    #[inline(never)] // Keeps the core's copy off the caller's stack.
    pub fn new<'s: 'a>(
        sub: &Subproblem<'s>,
        lagrangian: &'a Lagrangian<'a>,
        most_table_work: u64,
        arena: &mut Arena<'a>,
    ) -> Result<&'a mut Self, Full> {
        let model = sub.model();
        let vars = model.vars().len();
        let rows = model.rows().len();
        let core = Self {
            model,
            lagrangian,
            ranks: sub.ranks(),
            values: arena.table(vars, 0)?,
            activities: arena.table(rows, 0)?,
            exact: arena.table(rows, false)?,
            var_flags: arena.table(vars, 0)?,
            row_flags: arena.table(rows, STALE)?,
            parts: arena.table(rows, RowId::default())?,
            losses: arena.table(rows, 0)?,
            vars: Stack::new(vars, arena)?,
            rows: Stack::new(rows, arena)?,
            places: arena.table(rows, 0)?,
            slack: -1,
            most_table_work,
            largest_part: FIRST_LARGEST_PART
                .max(PART_TIMES_MODEL / (vars + 1))
                .min(2 + arena.free_bytes() / DP_BYTES_PER_VARIABLE),
        };
        for (id, var) in model.vars().entries() {
            // A reduced cost of 0 has either sign, so the relaxation decides.
            let tie_break = i64::from(sub.multipliers.fraction(var) == Some(WHOLE));
            core.values[id] = u8::from(lagrangian.reduced_costs[id] + tie_break > 0);
        }
        model.rows().ids().for_each(|row| core.activities[row] = model.activity(row, core.values));
        arena.hold::<_, CORE_BYTES>(core)
    }

    /// Grows until it holds every assignment within `slack` of the least penalty, which it returns.
    ///
    /// That leaves out assignments that pay more than `gap`, and so may the result if it is more than `gap` too.
    pub fn grow(&mut self, slack: i64, gap: i64, arena: &mut Arena, meter: &mut Meter) -> Result<i64, Halt> {
        if slack > self.slack {
            self.slack = slack;
            self.var_flags.iter_mut().for_each(|flags| *flags |= STALE);
        }
        loop {
            meter.statistics.rounds += 1;
            self.review(gap, meter)?;
            let mut has_changed = false;
            for seed in self.exact.ids() {
                if self.row_flags[seed] == STALE && self.exact[seed] {
                    self.solve_part(seed, gap, &mut arena.scope(), meter)?;
                    has_changed = true;
                }
            }
            if !has_changed {
                return Ok(self.losses.iter().copied().fold(0, i64::saturating_add).min(INFINITE));
            }
        }
    }

    /// Frees the stale variables that could undercut their parts, and makes exact the stale rows that pay.
    #[inline(never)] // Keeps its locals off the stack while the DP runs.
    fn review(&mut self, gap: i64, meter: &mut Meter) -> Result<(), Halt> {
        meter.tick((self.values.len() + self.exact.len()) / 2 + 1)?;
        for var in self.values.ids() {
            if self.var_flags[var] & (STALE | FREED) == STALE {
                self.var_flags[var] = 0;
                meter.tick(self.free_if_near(var, gap))?;
            }
        }
        for row in self.exact.ids() {
            if self.row_flags[row] == STALE && !self.exact[row] {
                self.exact[row] = !self.is_cut(row) && self.penalty(row) > 0 && !is_global(self.model, row);
                self.row_flags[row] = if self.exact[row] { STALE } else { 0 };
                if self.exact[row] && self.penalty(row) == INFINITE {
                    meter.tick(self.mend_hard_row(row))?;
                }
            }
        }
        Ok(())
    }

    /// Frees and flips the frozen variable that helps a broken hard row most cheaply. A part that pays a finite penalty
    /// frees far fewer of its neighbours. Returns the work.
    fn mend_hard_row(&mut self, row: RowId) -> usize {
        let model = self.model;
        let literals = model.literals(row);
        let false_literals = literals.iter().filter(|literal| !literal.holds(self.values[literal.id()]));
        let helpful = false_literals.map(|literal| literal.id());
        let cheapest = helpful.min_by_key(|&var| self.lagrangian.reduced_costs[var].abs());
        if let Some(var) = cheapest {
            self.var_flags[var] = FREED;
            model.flip(var, self.values, self.activities);
            model.uses(var).iter().for_each(|usage| self.row_flags[usage.id()] = STALE);
        }
        2 * literals.len()
    }

    /// What a row pays in the core's assignment.
    fn penalty(&self, row: RowId) -> i64 {
        self.lagrangian.penalty(row, &self.model[row], self.activities[row])
    }

    /// The variables in which an assignment differs from the core's.
    pub fn flips(&self, values: &ByVar<u8>) -> impl Iterator<Item = VarId> {
        values.ids().filter(|&var| values[var] != self.values[var])
    }

    pub fn is_cut(&self, row: RowId) -> bool {
        self.parts[row] == no_part()
    }

    /// Makes the rows that were cut exact again, and lets parts be larger. Returns whether there were any.
    pub fn rejoin(&mut self) -> bool {
        let before = self.largest_part;
        for row in self.exact.ids() {
            if self.is_cut(row) {
                self.parts[row] = row;
                self.exact[row] = true;
                self.row_flags[row] = STALE;
                self.largest_part = before.saturating_mul(2);
            }
        }
        self.largest_part > before
    }

    /// Leaves a row only priced. That drops a penalty, so the bound stays valid. Returns the work.
    fn cut_off(&mut self, row: RowId) -> usize {
        self.exact[row] = false;
        self.parts[row] = no_part();
        self.losses[row] = 0;
        self.row_flags[row] = 0;
        // The rows that shared a free variable with it must be solved again, unless they are being gathered now.
        let mut work = 0;
        for literal in self.model.literals(row).iter().filter(|literal| self.var_flags[literal.id()] & FREED == FREED) {
            for usage in self.model.uses(literal.id()) {
                if self.row_flags[usage.id()] == 0 {
                    self.row_flags[usage.id()] = STALE;
                }
                work += 2;
            }
        }
        work
    }

    /// Frees a frozen variable, unless flipping it must cost more than the slack. Returns the work.
    ///
    /// A flip saves a row at most its greatest penalty short of the need if the literal turns true, and the literal's pay
    /// if false. It saves a part no more than that part pays. These savings add up over several flips, so each variable
    /// can be judged alone.
    fn free_if_near(&mut self, var: VarId, gap: i64) -> usize {
        let model = self.model;
        let mut cost = self.lagrangian.reduced_costs[var].abs();
        if cost > gap {
            return 1;
        }
        // The parts met so far, each with what it pays that the flip has not yet been taken to save.
        let mut unsaved = ArrayVec::<(RowId, i64), TRACKED_PARTS>::new();
        for (usage, coefficient) in model.column(var).filter(|(usage, _)| self.exact[usage.id()]) {
            let row = usage.id();
            let part = self.parts[row];
            let mut saving = if usage.holds(self.values[var]) {
                self.lagrangian.multipliers[row] * coefficient as i64
            } else {
                self.lagrangian.penalty(row, &model[row], model[row].need - 1)
            };
            if let Some((_, left)) = unsaved.iter_mut().find(|(other, _)| *other == part) {
                saving = saving.min(*left);
                *left -= saving;
            } else {
                saving = saving.min(self.losses[part]);
                let _ = unsaved.try_push((part, self.losses[part] - saving));
            }
            cost = cost.saturating_sub(saving);
        }
        if cost <= self.slack {
            self.var_flags[var] = FREED;
            let exact = model.uses(var).iter().filter(|usage| self.exact[usage.id()]);
            exact.for_each(|usage| self.row_flags[usage.id()] = STALE);
        }
        3 * model.uses(var).len()
    }

    /// Lists the part that holds an exact row, and gives its frozen neighbours the flags `mark`.
    #[inline(never)] // Keeps its locals off the stack while the DP runs.
    fn gather(&mut self, seed: RowId, mark: u8, meter: &mut Meter) -> Result<(), Halt> {
        let mut done = 0;
        let mut work = 0;
        self.vars.clear();
        self.rows.clear();
        self.rows.push(seed);
        self.row_flags[seed] = GATHERED;
        while let Some(&row) = self.rows.get(done) {
            let literals = self.model.literals(row);
            let is_new = |literal: &Literal| self.var_flags[literal.id()] & (FREED | GATHERED) == FREED;
            if self.vars.len() >= self.largest_part && literals.iter().any(is_new) {
                work += self.cut_off(row);
                self.rows.swap_remove(done);
                continue;
            }
            for var in literals.iter().map(|literal| literal.id()) {
                work += 2;
                if self.var_flags[var] & (FREED | GATHERED) != FREED {
                    self.var_flags[var] |= mark;
                    continue;
                }
                self.var_flags[var] |= GATHERED;
                self.vars.push(var);
                for other in self.model.uses(var).iter().map(|usage| usage.id()) {
                    work += 4;
                    if self.exact[other] && self.row_flags[other] != GATHERED {
                        self.row_flags[other] = GATHERED;
                        self.rows.push(other);
                    }
                }
            }
            done += 1;
        }
        self.vars.iter().for_each(|&var| self.var_flags[var] = FREED);
        self.rows.iter().for_each(|&row| self.row_flags[row] = 0);
        meter.tick(work)
    }

    /// The listed variables as a region in which every row is exact, and the scratch for its DP.
    #[inline(always)]
    pub fn region(&mut self, slack: i64, limit: i64) -> (Region<'_>, &mut ByRow<u32>) {
        let Self { model, lagrangian, ranks, values, activities, exact, vars, places, .. } = self;
        let all_rows = Default::default();
        let region = Region {
            model,
            lagrangian,
            vars,
            values,
            activities,
            exact: all_rows,
            counted: exact,
            ranks,
            slack,
            limit,
        };
        (region, places)
    }

    /// The circuit of the gathered part, in which only the core's rows are exact.
    #[inline(always)]
    fn circuit<'c>(
        &mut self,
        slack: i64,
        limit: i64,
        arena: &mut Arena<'c>,
        meter: &mut Meter,
    ) -> Result<Option<Circuit<'c>>, Halt> {
        let most_table_work = self.most_table_work;
        let (mut region, places) = self.region(slack, limit);
        region.exact = region.counted;
        meter.within(most_table_work, |meter| Circuit::of(&region, places, arena, meter))
    }

    /// What the gathered part pays.
    fn loss(&self) -> i64 {
        // A variable pays its reduced cost if it is set against that cost's sign.
        let of_vars = self.vars.iter().map(|&var| {
            let gain = self.lagrangian.reduced_costs[var];
            if self.values[var] == 1 { (-gain).max(0) } else { gain.max(0) }
        });
        let of_rows = self.rows.iter().map(|&row| self.penalty(row));
        of_vars.chain(of_rows).fold(0, i64::saturating_add)
    }

    /// Gives the part that holds an exact row its values of least penalty.
    fn solve_part(&mut self, seed: RowId, gap: i64, arena: &mut Arena, meter: &mut Meter) -> Result<(), Halt> {
        self.gather(seed, STALE, meter)?;
        let mut loss = self.loss();
        if !self.vars.is_empty()
            && loss > 0
            && let Some(mut circuit) = self.circuit(BETTER, gap.min(loss - 1), arena, meter)?
        {
            circuit.within(0, |var, _| {
                self.model.flip(var, self.values, self.activities);
                for usage in self.model.uses(var) {
                    self.row_flags[usage.id()] |= if self.exact[usage.id()] { 0 } else { STALE };
                }
            });
            loss = self.loss();
        }
        for &row in self.rows.iter() {
            self.parts[row] = seed;
            self.losses[row] = 0;
        }
        self.losses[seed] = loss.min(gap + 1);
        Ok(())
    }

    /// After `grow`, finds what any assignment that flips each variable pays beyond the least penalty, priced rows aside.
    /// It is `INFINITE` if that is more than the slack.
    #[inline(never)] // Keeps its locals off the stack while the Pareto lists are made.
    pub fn margins(&mut self, margins: &mut ByVar<i64>, arena: &mut Arena, meter: &mut Meter) -> Result<(), Halt> {
        for (var, gain) in self.lagrangian.reduced_costs.entries() {
            margins[var] = if self.var_flags[var] & FREED == FREED { gain.abs() } else { INFINITE };
        }
        let slack = self.slack;
        for seed in self.exact.ids() {
            if self.exact[seed] && self.parts[seed] == seed {
                self.gather(seed, 0, meter)?;
                self.vars.iter().for_each(|&var| margins[var] = INFINITE);
                if !self.vars.is_empty()
                    && let Some(mut circuit) = self.circuit(slack, INFINITE, &mut arena.scope(), meter)?
                {
                    circuit.within(slack, |var, unused| margins[var] = margins[var].min(slack - unused));
                }
            }
        }
        Ok(())
    }
}
