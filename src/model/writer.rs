//! Writes a model one row at a time, and simplifies each: fixed variables drop out, a row that they decide vanishes, equal
//! soft rows merge, and coefficients are tightened (Savelsbergh, 1994).

use core::cmp::Reverse;
use core::mem;

use super::labels::Label;
use super::matrix::{HARD, Literal, Model, Row, RowId, Var, VarId};
use super::saturation::{Saturation, SaturationCapacity, SaturationDraft};
use crate::base::arena::{Arena, Full, Piles};
use crate::base::heap::sort;
use crate::base::ids::{By, Id};
use crate::base::lists::{Lists, Stack};
use crate::base::meter::Halt;
use crate::base::optional::IfSaturation;
use crate::base::random::{hash, spread};
use crate::base::ratio::common_divisor;
use crate::problem::Rule;

/// A variable of the model being written, or the value of one that is fixed.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(transparent)]
pub(super) struct Slot(u32);

impl Slot {
    pub const ZERO: Self = Self(u32::MAX - 1);
    pub const ONE: Self = Self(u32::MAX);

    pub fn of(var: VarId) -> Self {
        Self(var.index() as u32)
    }

    pub fn fixed(value: u8) -> Self {
        if value == 1 { Self::ONE } else { Self::ZERO }
    }

    #[inline]
    pub fn var(self) -> Option<VarId> {
        (self.0 < Self::ZERO.0).then(|| VarId::new(self.0 as usize))
    }
}

/// Why no model was written.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault {
    Halt(Halt),
    /// The hard row with this label cannot be met.
    Unmet(Label),
    /// The required sets break this rule by themselves.
    Broken(Rule),
}

impl From<Halt> for Fault {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

impl From<Full> for Fault {
    fn from(_: Full) -> Self {
        Self::Halt(Halt::Full)
    }
}

impl Fault {
    /// The fault of a writer that was given only rows that can be met.
    pub(super) fn halt(self) -> Halt {
        debug_assert!(matches!(self, Self::Halt(_)));
        if let Self::Halt(halt) = self { halt } else { Halt::Full }
    }
}

/// The most that a model will hold.
pub(super) struct Capacity {
    pub vars: usize,
    pub rows: usize,
    /// The terms of all the rows that are written with coefficients.
    pub terms: usize,
    pub saturations: SaturationCapacity,
}

impl Capacity {
    /// Room for so many variables, and as yet for no row.
    pub fn for_vars(vars: usize) -> Self {
        Self { vars, rows: 0, terms: 0, saturations: SaturationCapacity::default() }
    }

    /// Makes room for a [copy](Writer::copy) of a row.
    #[inline(always)]
    pub fn add_row(&mut self, model: &Model, row: RowId) {
        self.rows += 1;
        self.terms += if model.is_unit(row) { 0 } else { model.literals(row).len() };
        self.saturations.add(model.saturation(row));
    }
}

/// The parts of a model whose size is bounded beforehand.
pub(super) struct Draft<'a> {
    pub vars: Stack<'a, Var>,
    pub budget: u64,
    pub offset: i64,
    /// How many of the first variables stand for sets.
    pub set_count: usize,
    coefficients: Stack<'a, u64>,
    coefficient_ends: Stack<'a, u32>,
    saturations: IfSaturation<SaturationDraft<'a>>,
}

/// The literals, and the rows from last to first.
pub(super) type Written<'a> = (&'a [Literal], &'a [Row]);

impl<'a> Draft<'a> {
    pub fn new(capacity: &Capacity, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self {
            vars: Stack::new(capacity.vars, arena)?,
            budget: 0,
            offset: 0,
            set_count: 0,
            coefficients: Stack::new(capacity.terms, arena)?,
            coefficient_ends: Stack::new(if capacity.terms > 0 { capacity.rows } else { 0 }, arena)?,
            saturations: IfSaturation::make_if(!capacity.saturations.is_empty(), || {
                SaturationDraft::new(capacity.rows, capacity.saturations, arena)
            })?,
        })
    }

    /// Empties the draft.
    pub fn start(&mut self, budget: u64, offset: i64) {
        self.budget = budget;
        self.offset = offset;
        self.vars.clear();
        self.coefficients.clear();
        self.coefficient_ends.clear();
        self.saturations.update(SaturationDraft::clear);
    }

    pub fn add(&mut self, var: Var) -> Slot {
        self.vars.push(var);
        Slot::of(VarId::new(self.vars.len() - 1))
    }

    /// The model, given what `write` has written in a scope of the arena, of which nothing else is kept.
    #[inline(always)]
    pub fn write(
        &mut self,
        arena: &mut Arena<'a>,
        write: impl for<'x> FnOnce(&mut Self, &mut Arena<'x>) -> Result<Written<'x>, Fault>,
    ) -> Result<&'a mut Model<'a>, Fault> {
        let (items, rows) = arena.keep(|arena| write(self, arena))?;
        rows.reverse();
        Ok(self.finish(Lists { heads: By::of_mut(rows), items }, arena)?)
    }

    fn finish(
        &mut self,
        rows: Lists<'a, RowId, Literal, Row>,
        arena: &mut Arena<'a>,
    ) -> Result<&'a mut Model<'a>, Full> {
        if self.coefficients.is_empty() {
            self.coefficient_ends.clear();
        }
        let coefficients = Lists { heads: By::of_mut(self.coefficient_ends.take()), items: self.coefficients.take() };
        let model = Model::new(By::of_mut(self.vars.take()), rows, coefficients, self.budget, self.offset, arena)?;
        self.saturations.update(|draft| model.saturations = IfSaturation::new(draft.finish()));
        model.sets_end = VarId::new(self.set_count);
        Ok(model)
    }
}

/// Terms sort by falling coefficient.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C)]
struct Term {
    coefficient: Reverse<u64>,
    literal: Literal,
    padding: u32,
}

/// Writes rows, one at a time: either `push` literals or `push_term`s, and then `close` the row.
pub(super) struct Writer<'s, 'd, 'a> {
    pub draft: &'s mut Draft<'d>,
    /// The literals at the front, and the rows at the back.
    piles: Piles<'s, 'a, Literal, Row>,
    /// A hash table of the soft unit rows, with linear probing. An entry is 1 more than a row's number, or 0 if vacant.
    table: &'a mut [u32],
    /// Where the open row's literals start.
    start: usize,
    /// The open row's terms, if it has coefficients.
    terms: Stack<'a, Term>,
    /// The activity that fixed variables give the open row.
    fixed_activity: u64,
}

impl<'s, 'd, 'a> Writer<'s, 'd, 'a> {
    /// At most `soft_rows` soft rows may follow.
    pub fn new(draft: &'s mut Draft<'d>, soft_rows: usize, arena: &'s mut Arena<'a>) -> Result<Self, Full> {
        let table = arena.alloc(soft_rows + soft_rows / 2 + 1, 0)?;
        let most_vars = draft.vars.len() + draft.vars.room();
        let terms = Stack::new(draft.coefficients.room().min(most_vars), arena)?;
        Ok(Self { draft, piles: arena.piles(), table, start: 0, terms, fixed_activity: 0 })
    }

    /// Adds a literal to the open unit row.
    #[inline]
    pub fn push(&mut self, slot: Slot, negated: bool) -> Result<(), Full> {
        if let Some(var) = slot.var() {
            return self.piles.push(Literal::new(var, negated));
        }
        self.fixed_activity += u64::from((slot == Slot::ONE) != negated);
        Ok(())
    }

    /// Adds a variable to the open unit row.
    #[inline(always)]
    pub fn push_plain(&mut self, slot: Slot) -> Result<(), Full> {
        self.push(slot, false)
    }

    /// Adds a variable's negation to the open unit row.
    #[inline(always)]
    pub fn push_negated(&mut self, slot: Slot) -> Result<(), Full> {
        self.push(slot, true)
    }

    /// Adds a term to the open row.
    #[inline]
    pub fn push_term(&mut self, slot: Slot, negated: bool, coefficient: u64) {
        match slot.var() {
            Some(var) if coefficient > 0 => {
                self.terms.push(Term {
                    coefficient: Reverse(coefficient),
                    literal: Literal::new(var, negated),
                    padding: 0,
                });
            }
            _ => self.fixed_activity += coefficient * u64::from((slot == Slot::ONE) != negated),
        }
    }

    /// Copies a row of another model, whose variables have these slots.
    #[inline]
    pub fn copy(&mut self, model: &Model, row: RowId, slot: impl Fn(VarId) -> Slot, label: Label) -> Result<(), Fault> {
        if model.is_unit(row) {
            model.literals(row).iter().try_for_each(|literal| self.push(slot(literal.id()), literal.negated()))?;
        } else {
            model.terms(row).for_each(|(literal, size)| self.push_term(slot(literal.id()), literal.negated(), size));
        }
        match model.saturation(row) {
            Some(saturation) => self.close_saturating(saturation, model[row].need, label),
            None => self.close(model[row].need, model[row].reward, label),
        }
    }

    /// Closes the open row as one that saturates at `need`, or as something simpler that earns the same.
    #[inline(never)] // Keeps it out of the loops that copy other rows.
    pub fn close_saturating(&mut self, saturation: Saturation, need: u64, label: Label) -> Result<(), Fault> {
        let from = mem::take(&mut self.fixed_activity).min(need);
        self.terms.iter_mut().for_each(|term| term.coefficient.0 = term.coefficient.0.min(need - from));
        let coefficients = self.terms.iter().map(|term| term.coefficient.0);
        let capacity = (self.piles.len() - self.start) as u64 + coefficients.clone().sum::<u64>();
        let need = capacity.min(need - from);
        let earned_before = saturation.earned(from);
        let reward = saturation.earned(from + need) - earned_before;
        self.draft.offset += earned_before;

        if let Some(weight) = saturation.even_weight(from, from + capacity).or((reward == 0).then_some(0)) {
            self.dissolve(weight);
            return Ok(());
        }
        if coefficients.clone().min().unwrap_or(1) >= need {
            // Any one literal earns all of the reward.
            return self.close(need, reward, label);
        }
        // Dividing returns would leave their tiers with fractions of a unit.
        let is_divisible = matches!(saturation, Saturation::Detection(_));
        let unit = if is_divisible { common_divisor(coefficients.clone()).max(1) } else { 1 };
        let is_unit = coefficients.clone().all(|coefficient| coefficient == unit);
        sort(&mut self.terms);
        for term in self.terms.iter() {
            self.piles.push(term.literal)?;
            if !is_unit {
                self.draft.coefficients.push(term.coefficient.0 / unit);
            }
        }
        self.terms.clear();
        self.draft.saturations.update(|saturations| saturations.add(saturation, from, from + need, unit));
        let end = u32::try_from(self.piles.len()).map_err(|_| Full)?;
        self.keep(Row { reward, need: need.div_ceil(unit), label, end })
    }

    /// Drops the open row, each unit of whose activity earns this weight, and gives that to its variables.
    fn dissolve(&mut self, weight: u64) {
        let ones = self.piles.front()[self.start..].iter().map(|&literal| (literal, 1));
        for (literal, coefficient) in ones.chain(self.terms.iter().map(|term| (term.literal, term.coefficient.0))) {
            self.draft.vars[literal.id().index()].weight += (weight * coefficient) as i64;
        }
        self.terms.clear();
        self.piles.truncate(self.start);
    }

    /// Closes the open row as a rule that at most `max` of its `pushed` literals are false.
    pub fn close_at_most(&mut self, pushed: usize, max: u64, label: Label) -> Result<(), Fault> {
        self.close((pushed as u64).saturating_sub(max), HARD, label)
    }

    /// Closes the open row. `reward` may be `HARD`.
    pub fn close(&mut self, need: u64, reward: i64, label: Label) -> Result<(), Fault> {
        let mut need = need.saturating_sub(mem::take(&mut self.fixed_activity));
        let coefficients_before = self.draft.coefficients.len();
        if !self.terms.is_empty() {
            debug_assert_eq!(self.piles.len(), self.start, "a row has either literals or terms");
            need = self.write_tightened_terms(need)?;
        }
        let is_unit = self.draft.coefficients.len() == coefficients_before;
        let end = self.piles.len();
        let row = Row { reward, need, label, end: u32::try_from(end).map_err(|_| Full)? };
        let can_be_met = !is_unit || need <= (end - self.start) as u64;

        let is_kept = if need == 0 {
            self.draft.offset += row.reward();
            false
        } else if row.is_hard() && !can_be_met {
            return Err(Fault::Unmet(label));
        } else if row.is_hard() || !is_unit {
            true
        } else if can_be_met {
            let is_merged = self.merge_soft_row(&row);
            !is_merged
        } else {
            false
        };
        if !is_kept {
            self.piles.truncate(self.start);
            return Ok(());
        }
        self.keep(row)
    }

    /// Ends the open row, whose literals and coefficients have been written.
    #[inline(always)]
    fn keep(&mut self, row: Row) -> Result<(), Fault> {
        if self.draft.coefficient_ends.room() > 0 {
            self.draft.coefficient_ends.push(self.draft.coefficients.len() as u32);
        }
        self.draft.saturations.update(SaturationDraft::close_row);
        self.start = row.end as usize;
        Ok(self.piles.push_back(row)?)
    }

    /// Writes the open terms in the tightest form that admits the same assignments, and returns the need of that form. If
    /// the need is 0, or the terms cannot meet it, none is written.
    fn write_tightened_terms(&mut self, need: u64) -> Result<u64, Full> {
        // A literal that meets the need alone does so with any coefficient from the need up.
        self.terms.iter_mut().for_each(|term| term.coefficient.0 = term.coefficient.0.min(need));
        sort(&mut self.terms);
        let largest_first = self.terms.iter().map(|term| term.coefficient.0);
        let Some(fewest) = count_to_reach(need, largest_first.clone()).filter(|_| need > 0) else {
            self.terms.clear();
            return Ok(need);
        };
        let need = if count_to_reach(need, largest_first.clone().rev()) == Some(fewest) {
            // As many of the smallest are enough as are needed of the largest, so only their number counts.
            self.terms.iter_mut().for_each(|term| term.coefficient.0 = 1);
            sort(&mut self.terms);
            fewest
        } else {
            // The activity is a multiple of the common divisor, so the need rounds up to one.
            let divisor = common_divisor(largest_first.clone());
            largest_first.for_each(|coefficient| self.draft.coefficients.push(coefficient / divisor));
            need.div_ceil(divisor)
        };
        self.terms.iter().try_for_each(|term| self.piles.push(term.literal))?;
        self.terms.clear();
        Ok(need)
    }

    /// Adds a soft unit row's reward to its only variable, or to an equal row. If there is neither, it enters the row in
    /// the hash table and returns false, and the caller must keep the row.
    fn merge_soft_row(&mut self, row: &Row) -> bool {
        let (literals, rows) = self.piles.both();
        let own = &literals[self.start..];
        if let [only] = own {
            self.draft.vars[only.id().index()].weight += row.reward;
            return true;
        }
        let key = own.iter().fold(1, |state, literal| hash(state, literal.code().into()));
        let mut at = spread(key, self.table.len());
        while self.table[at] != 0 {
            // The pile has the newest row first.
            let other = rows.len() - self.table[at] as usize;
            let start = rows.get(other + 1).map_or(0, |previous| previous.end);
            if rows[other].need == row.need && literals[start as usize..rows[other].end as usize].iter().eq(own) {
                rows[other].reward += row.reward;
                return true;
            }
            at = if at + 1 == self.table.len() { 0 } else { at + 1 };
        }
        self.table[at] = rows.len() as u32 + 1;
        false
    }

    pub fn finish(self) -> Written<'a> {
        let (literals, rows) = self.piles.finish();
        (literals, rows)
    }
}

/// How many of the numbers it takes, in order, to reach `need`.
fn count_to_reach(need: u64, mut numbers: impl Iterator<Item = u64>) -> Option<u64> {
    let mut sum = 0;
    let last = numbers.position(|number| {
        sum += number;
        sum >= need
    });
    last.map(|last| last as u64 + 1)
}
