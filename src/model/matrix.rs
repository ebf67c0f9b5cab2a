//! 0/1 variables with costs and signed weights, a budget, and rows `Σ coefficient · literal ≥ need`.
//!
//! A hard row must hold: an at-most-one rule is a hard row over negated literals. A soft row earns its reward when it
//! holds, and has only plain literals. A row's *activity* is the sum of the coefficients of its true literals. A soft
//! row that [saturates](super::saturation) earns a part of its reward before it holds.
//!
//! Every model keeps these invariants:
//!
//! - A variable occurs in a row at most once.
//! - A *unit* row, whose coefficients are all 1, stores none. A soft unit row lists its variables in rising order.
//! - Any other row lists its terms by falling coefficient, and no coefficient is above the need.
//! - The costs, the sizes of the weights and rewards, and each row's coefficients add up to at most
//!   [`MAX_TOTAL`](crate::MAX_TOTAL).

use core::ops::Index;

use super::labels::Label;
use super::saturation::{Chord, Knot, Saturation, Saturations};
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, Id, Signed, id};
use crate::base::lists::{Head, Lists};
use crate::base::optional::IfSaturation;
use crate::base::ratio::common_divisor;

id!(
    /// A variable of one model.
    VarId
);
id!(
    /// A row of one model.
    RowId
);

pub(crate) type ByVar<T> = By<VarId, T>;
pub(crate) type ByRow<T> = By<RowId, T>;
/// A variable or its negation.
pub(crate) type Literal = Signed<VarId>;
/// A row that holds a variable, with the variable's sign there.
pub(crate) type Use = Signed<RowId>;

/// The reward that marks a hard row.
pub(crate) const HARD: i64 = -1;

#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(crate) struct Var {
    pub cost: u64,
    pub weight: i64,
    pub label: Label,
    /// Where its uses end among those of all variables.
    end: u32,
}

impl Var {
    pub fn new(cost: u64, weight: i64, label: Label) -> Self {
        Self { cost, weight, label, end: 0 }
    }
}

#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(crate) struct Row {
    /// What meeting the need earns, or `HARD`.
    pub reward: i64,
    /// At least 1, and at most the sum of the coefficients.
    pub need: u64,
    pub label: Label,
    /// Where its literals end among those of all rows.
    pub end: u32,
}

impl Row {
    #[inline]
    pub fn is_hard(&self) -> bool {
        self.reward < 0
    }

    /// What meeting the need earns.
    #[inline]
    pub fn reward(&self) -> i64 {
        self.reward.max(0)
    }
}

macro_rules! head {
    ($($name:ty),+) => {$(
        impl Head for $name {
            #[inline]
            fn end(&self) -> u32 {
                self.end
            }

            #[inline]
            fn end_mut(&mut self) -> &mut u32 {
                &mut self.end
            }
        }
    )+};
}
head!(Var, Row);

pub(crate) struct Model<'a> {
    rows: Lists<'a, RowId, Literal, Row>,
    /// Each variable's uses, by rising row.
    columns: Lists<'a, VarId, Use, Var>,
    /// The coefficients, in step with those lists. A list of ones is left empty, and a unit model has no lists at all.
    row_coefficients: Lists<'a, RowId, u64>,
    column_coefficients: Lists<'a, VarId, u64>,
    /// There are none unless some row saturates.
    pub(super) saturations: IfSaturation<Saturations<'a>>,
    /// At most the sum of the costs.
    pub budget: u64,
    /// The value that variables outside the model have already earned.
    pub offset: i64,
    /// The variables before this one stand for sets. The others follow from those: they are offers, or the slacks of rows.
    pub(super) sets_end: VarId,
    /// The assignment that a test follows: see the `audit` module.
    #[cfg(test)]
    pub(super) witness: core::cell::Cell<Option<&'static &'static ByVar<u8>>>,
}

/// What a [`Model`] takes of an arena, on every platform.
const MODEL_BYTES: usize = 208;

impl<'a> Model<'a> {
    /// As `unit`, and lists the coefficients by variable too.
    pub(super) fn new(
        vars: &'a mut ByVar<Var>,
        rows: Lists<'a, RowId, Literal, Row>,
        row_coefficients: Lists<'a, RowId, u64>,
        budget: u64,
        offset: i64,
        arena: &mut Arena<'a>,
    ) -> Result<&'a mut Self, Full> {
        let model = Self::unit(vars, rows, budget, offset, arena)?;
        model.row_coefficients = row_coefficients;
        if model.is_weighted() {
            model.column_coefficients = model.transposed_coefficients(arena)?;
        }
        if cfg!(debug_assertions) {
            model.rows().ids().for_each(|row| model.assert_invariants(row));
        }
        Ok(model)
    }

    /// Lists each variable's uses, and lowers the budget to a sum that the costs could reach.
    pub fn unit(
        vars: &'a mut ByVar<Var>,
        rows: Lists<'a, RowId, Literal, Row>,
        budget: u64,
        offset: i64,
        arena: &mut Arena<'a>,
    ) -> Result<&'a mut Self, Full> {
        // Every selection costs a multiple of the costs' common divisor, and no more than their sum.
        let costs = vars.iter().map(|var| var.cost);
        let divisor = common_divisor(costs.clone()).max(1);
        let budget = (budget - budget % divisor).min(costs.sum());
        let columns = Lists::gather_into(
            vars,
            |len| arena.alloc(len, Use::default()),
            |sink| {
                for row in rows.heads.ids() {
                    rows.get(row).iter().for_each(|literal| sink.put(literal.id(), Use::new(row, literal.negated())));
                }
            },
        )?;
        arena.hold::<_, MODEL_BYTES>(Self {
            sets_end: VarId::new(columns.len()),
            rows,
            columns,
            row_coefficients: Lists::default(),
            column_coefficients: Lists::default(),
            saturations: IfSaturation::NONE,
            budget,
            offset,
            #[cfg(test)]
            witness: None.into(),
        })
    }

    fn transposed_coefficients(&self, arena: &mut Arena<'a>) -> Result<Lists<'a, VarId, u64>, Full> {
        let weighted = arena.table(self.vars().len(), false)?;
        for row in self.rows().ids().filter(|&row| !self.is_unit(row)) {
            self.terms(row).for_each(|(literal, coefficient)| weighted[literal.id()] |= coefficient > 1);
        }
        Lists::gather(arena, weighted.len(), |sink| {
            for (literal, coefficient) in self.rows().ids().flat_map(|row| self.terms(row)) {
                if weighted[literal.id()] {
                    sink.put(literal.id(), coefficient);
                }
            }
        })
    }

    /// Checks that a row keeps the module's invariants.
    fn assert_invariants(&self, row: RowId) {
        /// Longer columns are not searched for a repeated row, which would take quadratic time.
        const LONGEST_COLUMN: usize = 31;
        let literals = self.literals(row);
        let coefficients = self.row_coefficients.get_or_empty(row);
        assert!((1..=self.capacity(row)).contains(&self[row].need));
        assert!(coefficients.is_empty() || coefficients.len() == literals.len());
        assert!(self.largest_coefficient(row) <= self[row].need);
        assert!(coefficients.is_sorted_by(|first, second| first >= second));
        for literal in literals {
            assert!(self[row].is_hard() || !literal.negated());
            let uses = self.uses(literal.id());
            assert!(uses.len() > LONGEST_COLUMN || uses.iter().filter(|usage| usage.id() == row).count() == 1);
        }
    }

    #[inline]
    pub fn vars(&self) -> &ByVar<Var> {
        self.columns.heads
    }

    #[inline]
    pub fn is_set(&self, var: VarId) -> bool {
        var < self.sets_end
    }

    /// For changing costs and weights.
    pub fn vars_mut(&mut self) -> &mut ByVar<Var> {
        self.columns.heads
    }

    #[inline]
    pub fn rows(&self) -> &ByRow<Row> {
        self.rows.heads
    }

    #[inline]
    pub fn literals(&self, row: RowId) -> &[Literal] {
        self.rows.get(row)
    }

    #[inline]
    pub fn uses(&self, var: VarId) -> &[Use] {
        self.columns.get(var)
    }

    /// A row's literals, each with its coefficient.
    #[inline]
    pub fn terms(&self, row: RowId) -> impl Iterator<Item = (Literal, u64)> + Clone {
        with_coefficients(self.literals(row), self.row_coefficients.get_or_empty(row))
    }

    /// A variable's uses, each with its coefficient.
    #[inline]
    pub fn column(&self, var: VarId) -> impl Iterator<Item = (Use, u64)> + Clone {
        with_coefficients(self.uses(var), self.column_coefficients.get_or_empty(var))
    }

    /// Whether any row has coefficients.
    #[inline]
    pub fn is_weighted(&self) -> bool {
        !self.row_coefficients.items.is_empty()
    }

    #[inline]
    pub fn is_unit(&self, row: RowId) -> bool {
        self.row_coefficients.get_or_empty(row).is_empty()
    }

    #[inline]
    pub fn largest_coefficient(&self, row: RowId) -> u64 {
        self.row_coefficients.get_or_empty(row).first().map_or(1, |&largest| largest)
    }

    /// The sum of a row's coefficients.
    #[inline]
    pub fn capacity(&self, row: RowId) -> u64 {
        match self.row_coefficients.get_or_empty(row) {
            [] => self.literals(row).len() as u64,
            coefficients => coefficients.iter().sum(),
        }
    }

    /// Whether any row saturates.
    #[inline(always)]
    pub fn saturates(&self) -> bool {
        self.saturations.get().is_some()
    }

    /// Whether any row is an element that its sets may miss.
    pub fn has_detections(&self) -> bool {
        self.saturations.get().is_some_and(|saturations| saturations.has_detections())
    }

    /// How a row's reward grows, unless it is all earned at the need.
    #[inline(always)]
    pub fn saturation(&self, row: RowId) -> Option<Saturation<'_>> {
        self.saturations.get()?.get(row.index())
    }

    /// What a row earns by this activity.
    #[inline(always)]
    pub fn earned(&self, row: RowId, activity: u64) -> i64 {
        if activity >= self[row].need {
            return self[row].reward();
        }
        if let Some(saturation) = self.saturation(row) { saturation.earned(activity) } else { 0 }
    }

    /// A soft row's reward as a linear program sees it: the chords from no activity to the need.
    pub fn chords(&self, row: RowId) -> impl Iterator<Item = Chord> {
        let Row { need, reward, .. } = self[row];
        let saturation = self.saturation(row);
        (0..).scan(Knot::default(), move |knot, number| {
            let whole = Chord { from: *knot, to: Knot { activity: need, earned: reward } };
            let chord =
                (knot.activity < need).then(|| saturation.map_or(whole, |own| own.chord(need, number, *knot)))?;
            *knot = chord.to;
            Some(chord)
        })
    }

    /// The work of one pass over the model.
    pub fn size(&self) -> usize {
        self.vars().len() + self.rows().len() + self.rows.items.len() + 1
    }

    pub fn has_negations(&self) -> bool {
        // The sign is a code's lowest bit. With no early exit, the loop vectorizes.
        self.rows.items.iter().fold(0, |codes, literal| codes | literal.code()) & 1 == 1
    }

    /// Whether some assignment costs more than the budget.
    pub fn has_budget(&self) -> bool {
        self.budget < self.vars().iter().map(|var| var.cost).sum()
    }

    /// The most that choosing a variable can earn.
    pub fn most_gain(&self, var: VarId) -> i64 {
        if self.saturates() {
            return self[var].weight
                + self.column(var).map(|(usage, size)| self.most_gain_in(usage.id(), size)).sum::<i64>();
        }
        self[var].weight + self.uses(var).iter().map(|usage| self[usage.id()].reward()).sum::<i64>()
    }

    /// The most that a literal with this coefficient can earn in a row.
    #[inline(always)]
    pub fn most_gain_in(&self, row: RowId, coefficient: u64) -> i64 {
        let reward = self[row].reward();
        if let Some(saturation) = self.saturation(row) { saturation.most_gain(coefficient).min(reward) } else { reward }
    }

    /// No assignment is worth less than the first, or more than the second.
    pub fn value_range(&self) -> (i64, i64) {
        let mut least = self.offset;
        let mut most = self.offset + self.rows().iter().map(Row::reward).sum::<i64>();
        for var in self.vars().iter() {
            least += var.weight.min(0);
            most += var.weight.max(0);
        }
        (least, most)
    }

    /// The sum of the sizes of all weights and rewards.
    pub fn value_span(&self) -> u64 {
        let (least, most) = self.value_range();
        most.abs_diff(least)
    }

    /// The greatest common divisor of the weights and rewards. Any two assignments differ in value by a multiple of it.
    pub fn value_step(&self) -> u64 {
        let weights = self.rows().iter().map(Row::reward).chain(self.vars().iter().map(|var| var.weight));
        let divisor = common_divisor(weights.map(i64::unsigned_abs));
        if self.saturates() {
            let steps = self.rows().ids().filter_map(|row| self.saturation(row)).flat_map(|own| own.steps());
            return common_divisor(steps.chain([divisor]));
        }
        divisor.max(1)
    }

    /// The sum of the coefficients of a row's true literals.
    #[inline]
    pub fn activity(&self, row: RowId, values: &ByVar<u8>) -> u64 {
        self.terms(row).map(|(literal, coefficient)| coefficient * u64::from(literal.holds(values[literal.id()]))).sum()
    }

    /// Flips a variable, and keeps each row's activity in step.
    pub fn flip(&self, var: VarId, values: &mut ByVar<u8>, activities: &mut ByRow<u64>) {
        values[var] ^= 1;
        for (usage, coefficient) in self.column(var) {
            let activity = &mut activities[usage.id()];
            *activity = if usage.holds(values[var]) { *activity + coefficient } else { *activity - coefficient };
        }
    }

    /// The cost and value of an assignment, unless it breaks a hard row. It may be over the budget.
    pub fn evaluate(&self, values: &ByVar<u8>) -> Option<(u64, i64)> {
        let mut cost = 0;
        let mut value = self.offset;
        for (var, &chosen) in self.vars().iter().zip(values.iter()) {
            cost += var.cost * u64::from(chosen);
            value += var.weight * i64::from(chosen);
        }
        for (id, row) in self.rows().entries() {
            let activity = self.activity(id, values);
            if activity < row.need && row.is_hard() {
                return None;
            }
            value += self.earned(id, activity);
        }
        Some((cost, value))
    }

    /// Each variable's label, with its value.
    pub fn labelled(&self, values: &[u8]) -> impl Iterator<Item = (Label, u8)> {
        self.vars().iter().map(|var| var.label).zip(values.iter().copied())
    }

    /// The value of an assignment, if it is feasible.
    pub fn value_of(&self, values: &ByVar<u8>) -> Option<i64> {
        self.evaluate(values).filter(|&(cost, _)| cost <= self.budget).map(|(_, value)| value)
    }

    /// Becomes a copy of a model that is nowhere larger.
    pub(super) fn overwrite(&mut self, smaller: &Model) {
        self.rows.overwrite(&smaller.rows);
        self.columns.overwrite(&smaller.columns);
        self.row_coefficients.overwrite(&smaller.row_coefficients);
        self.column_coefficients.overwrite(&smaller.column_coefficients);
        match (self.saturations.get_mut(), smaller.saturations.get()) {
            (Some(own), Some(fewer)) => own.overwrite(fewer),
            _ => self.saturations = IfSaturation::NONE,
        }
        self.budget = smaller.budget;
        self.offset = smaller.offset;
        self.sets_end = smaller.sets_end;
        #[cfg(test)]
        self.witness.set(smaller.witness.get());
    }
}

#[inline]
fn with_coefficients<T: Copy>(items: &[T], coefficients: &[u64]) -> impl Iterator<Item = (T, u64)> + Clone {
    items.iter().enumerate().map(|(at, &item)| (item, coefficients.get(at).map_or(1, |&coefficient| coefficient)))
}

impl Index<VarId> for Model<'_> {
    type Output = Var;

    #[inline]
    fn index(&self, var: VarId) -> &Var {
        &self.vars()[var]
    }
}

impl Index<RowId> for Model<'_> {
    type Output = Row;

    #[inline]
    fn index(&self, row: RowId) -> &Row {
        &self.rows()[row]
    }
}
