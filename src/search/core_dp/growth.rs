//! Grows the core: the few variables and rows that the multipliers leave undecided.
//!
//! At first each variable is *frozen* at the sign of its reduced cost, and each row is only *priced*: its penalty is left
//! out. Free variables and exact rows form parts, and the DP finds each part's least penalty. A row that the result makes
//! pay becomes exact, and a variable that could undercut it is freed. When nothing changes, every assignment pays at
//! least the parts' sum, and any that flips a frozen variable pays more than `slack` on top.

use arrayvec::ArrayVec;

use super::job::DpSlot;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{Id, NONE};
use crate::base::lists::Stack;
use crate::base::meter::{Halt, Meter};
use crate::base::tuning::{
    DP_BYTES_PER_VARIABLE, FIRST_LARGEST_PART, LONGEST_COUNTER, LONGEST_LOCAL_ROW, PART_TIMES_MODEL,
};

use crate::bound::{INFINITE, Lagrangian, WHOLE};
use crate::dp::{BETTER, Region};
use crate::model::{ByRow, ByVar, Literal, Model, RowId, VarId};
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

/// It outlasts a step, so it cannot borrow its model. Each call must be given the same one.
pub(crate) struct Core<'a> {
    pub lagrangian: &'a Lagrangian<'a>,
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
    /// How far a paused `grow` or `margins` has got.
    scan: Option<Scan>,
}

/// A scan of the rows for the seeds of parts.
#[derive(Clone, Copy, Default)]
struct Scan {
    next_row: u32,
    /// Whether the part of that row has been gathered, and is now being solved.
    is_gathered: bool,
    has_found_part: bool,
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

/// Whether most rows saturate along so long a counter that the core leaves them priced. The DP then does little.
#[inline(always)]
pub(crate) fn leaves_rewards_priced(model: &Model) -> bool {
    let is_priced = |&row: &RowId| model.saturation(row).is_some() && is_global(model, row);
    model.saturates() && 2 * model.rows().ids().filter(is_priced).count() > model.rows().len()
}

impl<'a> Core<'a> {
    /// Every variable is frozen, and every row only priced.
    #[inline(never)] // Keeps the core's copy off the caller's stack.
    pub fn new(
        sub: &Subproblem,
        lagrangian: &'a Lagrangian<'a>,
        most_table_work: u64,
        arena: &mut Arena<'a>,
    ) -> Result<&'a mut Self, Full> {
        let model = sub.model();
        let vars = model.vars().len();
        let rows = model.rows().len();
        let core = Self {
            lagrangian,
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
            scan: None,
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
    /// After a pause, it must be called again with the same arguments.
    pub fn grow(
        &mut self,
        sub: &Subproblem,
        slack: i64,
        gap: i64,
        dp: &mut DpSlot,
        meter: &mut Meter,
    ) -> Result<i64, Halt> {
        if slack > self.slack {
            self.slack = slack;
            self.var_flags.iter_mut().for_each(|flags| *flags |= STALE);
        }
        loop {
            if self.scan.is_none() {
                meter.statistics.rounds += 1;
                self.review(sub.model(), gap, meter)?;
                self.scan = Some(Scan::default());
            }
            let is_stale = |core: &Self, row| core.row_flags[row] == STALE && core.exact[row];
            while let Some(seed) = self.next_part(sub.model(), is_stale, STALE, meter)? {
                self.solve_part(sub, seed, gap, dp, meter)?;
                self.leave_part();
            }
            if !self.scan.take().is_some_and(|scan| scan.has_found_part) {
                return Ok(self.losses.iter().copied().fold(0, i64::saturating_add).min(INFINITE));
            }
        }
    }

    /// Scans on to a row that `is_seed`, gathers its part with that `mark`, and returns the row. Until `leave_part`, it
    /// returns the same one again.
    #[inline(always)]
    fn next_part(
        &mut self,
        model: &Model,
        is_seed: impl Fn(&Self, RowId) -> bool,
        mark: u8,
        meter: &mut Meter,
    ) -> Result<Option<RowId>, Halt> {
        let Some(scan) = self.scan else { return Ok(None) };
        if scan.is_gathered {
            return Ok(Some(RowId::new(scan.next_row.index())));
        }
        meter.pause_point()?;
        let mut rows_left = (scan.next_row.index()..self.exact.len()).map(RowId::new);
        let Some(seed) = rows_left.find(|&row| is_seed(self, row)) else { return Ok(None) };
        self.gather(model, seed, mark, meter)?;
        self.scan = Some(Scan { next_row: seed.index() as u32, is_gathered: true, has_found_part: true });
        Ok(Some(seed))
    }

    fn leave_part(&mut self) {
        if let Some(scan) = &mut self.scan {
            scan.next_row += 1;
            scan.is_gathered = false;
        }
    }

    /// Frees the stale variables that could undercut their parts, and makes exact the stale rows that pay.
    #[inline(never)] // Keeps its locals off the stack while the DP runs.
    fn review(&mut self, model: &Model, gap: i64, meter: &mut Meter) -> Result<(), Halt> {
        meter.tick((self.values.len() + self.exact.len()) / 2 + 1)?;
        for var in self.values.ids() {
            if self.var_flags[var] & (STALE | FREED) == STALE {
                self.var_flags[var] = 0;
                meter.tick(self.free_if_near(model, var, gap))?;
            }
        }
        for row in self.exact.ids() {
            if self.row_flags[row] == STALE && !self.exact[row] {
                self.exact[row] = !self.is_cut(row) && self.penalty(model, row) > 0 && !is_global(model, row);
                self.row_flags[row] = if self.exact[row] { STALE } else { 0 };
                if self.exact[row] && self.penalty(model, row) == INFINITE {
                    meter.tick(self.mend_hard_row(model, row))?;
                }
            }
        }
        Ok(())
    }

    /// Frees and flips the frozen variable that helps a broken hard row most cheaply. A part that pays a finite penalty
    /// frees far fewer of its neighbours. Returns the work.
    fn mend_hard_row(&mut self, model: &Model, row: RowId) -> usize {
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
    fn penalty(&self, model: &Model, row: RowId) -> i64 {
        self.lagrangian.penalty(model, row, self.activities[row])
    }

    /// The variables in which an assignment differs from the core's.
    pub fn flips(&self, values: &ByVar<u8>) -> impl Iterator<Item = VarId> {
        values.ids().filter(|&var| values[var] != self.values[var])
    }

    /// Whether `grow` or `margins` has paused.
    pub fn is_paused(&self) -> bool {
        self.scan.is_some()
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
    fn cut_off(&mut self, model: &Model, row: RowId) -> usize {
        self.exact[row] = false;
        self.parts[row] = no_part();
        self.losses[row] = 0;
        self.row_flags[row] = 0;
        // The rows that shared a free variable with it must be solved again, unless they are being gathered now.
        let mut work = 0;
        for literal in model.literals(row).iter().filter(|literal| self.var_flags[literal.id()] & FREED == FREED) {
            for usage in model.uses(literal.id()) {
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
    /// A flip saves a row at most [`Lagrangian::most_saving`] if the literal turns true, and the literal's pay if
    /// false. It saves a part no more than that part pays. These savings add up over several flips, so each variable
    /// can be judged alone.
    fn free_if_near(&mut self, model: &Model, var: VarId, gap: i64) -> usize {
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
                self.lagrangian.most_saving(model, row, coefficient)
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
    fn gather(&mut self, model: &Model, seed: RowId, mark: u8, meter: &mut Meter) -> Result<(), Halt> {
        let mut done = 0;
        let mut work = 0;
        self.vars.clear();
        self.rows.clear();
        self.rows.push(seed);
        self.row_flags[seed] = GATHERED;
        while let Some(&row) = self.rows.get(done) {
            let literals = model.literals(row);
            let is_new = |literal: &Literal| self.var_flags[literal.id()] & (FREED | GATHERED) == FREED;
            if self.vars.len() >= self.largest_part && literals.iter().any(is_new) {
                work += self.cut_off(model, row);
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
                for other in model.uses(var).iter().map(|usage| usage.id()) {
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
    pub fn region<'r>(&'r mut self, sub: &Subproblem<'r>, slack: i64, limit: i64) -> (Region<'r>, &'r mut ByRow<u32>) {
        let Self { lagrangian, values, activities, exact, vars, places, .. } = self;
        let all_rows = Default::default();
        let region = Region {
            model: sub.model(),
            lagrangian,
            vars,
            values,
            activities,
            exact: all_rows,
            counted: exact,
            ranks: sub.ranks(),
            slack,
            limit,
        };
        (region, places)
    }

    /// Builds the circuit of the gathered part, in which only the core's rows are exact.
    #[inline(always)]
    fn tabulate(
        &mut self,
        sub: &Subproblem,
        slack: i64,
        limit: i64,
        dp: &mut DpSlot,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let most_table_work = self.most_table_work;
        let (mut region, places) = self.region(sub, slack, limit);
        region.exact = region.counted;
        dp.tabulate(&region, places, most_table_work, meter)
    }

    /// What the gathered part pays.
    fn loss(&self, model: &Model) -> i64 {
        // A variable pays its reduced cost if it is set against that cost's sign.
        let of_vars = self.vars.iter().map(|&var| {
            let gain = self.lagrangian.reduced_costs[var];
            if self.values[var] == 1 { (-gain).max(0) } else { gain.max(0) }
        });
        let of_rows = self.rows.iter().map(|&row| self.penalty(model, row));
        of_vars.chain(of_rows).fold(0, i64::saturating_add)
    }

    /// Gives the gathered part its values of least penalty.
    fn solve_part(
        &mut self,
        sub: &Subproblem,
        seed: RowId,
        gap: i64,
        dp: &mut DpSlot,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let model = sub.model();
        let mut loss = self.loss(model);
        if !self.vars.is_empty() && loss > 0 {
            self.tabulate(sub, BETTER, gap.min(loss - 1), dp, meter)?;
            dp.take_flips(0, |var, _| {
                model.flip(var, self.values, self.activities);
                for usage in model.uses(var) {
                    self.row_flags[usage.id()] |= if self.exact[usage.id()] { 0 } else { STALE };
                }
            });
            loss = self.loss(model);
        }
        for &row in self.rows.iter() {
            self.parts[row] = seed;
            self.losses[row] = 0;
        }
        self.losses[seed] = loss.min(gap + 1);
        Ok(())
    }

    /// After `grow`, finds what any assignment that flips each variable pays beyond the least penalty, priced rows aside.
    /// It is `INFINITE` if that is more than the slack. After a pause, it must be called again with the same arguments.
    #[inline(never)] // Keeps its locals off the stack while the Pareto lists are made.
    pub fn margins(
        &mut self,
        sub: &Subproblem,
        margins: &mut ByVar<i64>,
        dp: &mut DpSlot,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        if self.scan.is_none() {
            for (var, gain) in self.lagrangian.reduced_costs.entries() {
                margins[var] = if self.var_flags[var] & FREED == FREED { gain.abs() } else { INFINITE };
            }
            self.scan = Some(Scan::default());
        }
        let slack = self.slack;
        let is_first_of_part = |core: &Self, row| core.exact[row] && core.parts[row] == row;
        while self.next_part(sub.model(), is_first_of_part, 0, meter)?.is_some() {
            if !self.vars.is_empty() {
                self.tabulate(sub, slack, INFINITE, dp, meter)?;
                self.vars.iter().for_each(|&var| margins[var] = INFINITE);
                dp.take_flips(slack, |var, unused| margins[var] = margins[var].min(slack - unused));
            }
            self.leave_part();
        }
        self.scan = None;
        Ok(())
    }
}
