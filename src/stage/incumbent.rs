//! The best selection so far, and the cutoff that follows from it.

use crate::base::arena::{Arena, Full};
use crate::base::ids::By;
use crate::base::meter::{ABOVE_ALL, BELOW_ALL, Gauge};
use crate::base::ratio::Ratio;
use crate::model::{ByVar, Label, Model};

/// Which selections a search is after.
#[derive(Clone, Copy)]
pub(crate) struct Demand {
    /// One that is worth less does not matter.
    pub least: i64,
    /// One that is worth this much ends the search.
    pub enough: i64,
    /// The share of the incumbent's distance from `baseline` by which a selection may be better, and not matter.
    pub epsilon: Ratio,
    pub baseline: i64,
}

impl Demand {
    pub const OPTIMUM: Self = Self { least: BELOW_ALL + 1, enough: ABOVE_ALL, epsilon: Ratio::ZERO, baseline: 0 };

    /// The best selection, if it is worth at least `least`.
    pub fn at_least(least: i64) -> Self {
        Self { least, ..Self::OPTIMUM }
    }

    /// Any selection that is worth at least `value`.
    pub fn reach(value: i64) -> Self {
        Self { least: value, enough: value, ..Self::OPTIMUM }
    }
}

pub(crate) struct Incumbent<'a> {
    /// The value of each variable label. While `value` is `BELOW_ALL`, it is only a hint.
    selection: &'a mut By<Label, u8>,
    value: i64,
    /// For the postsolve, the values of the variables that are not in the current model.
    fixed: &'a mut By<Label, u8>,
    demand: Demand,
    cutoff: i64,
    /// A higher cutoff, for a while.
    aspiration: i64,
    gauge: Option<&'a Gauge>,
}

impl<'a> Incumbent<'a> {
    /// No selection yet, over so many variable labels.
    pub fn new(labels: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let (selection, fixed, demand) = (arena.table(labels, 0)?, arena.table(labels, 0)?, Demand::OPTIMUM);
        Ok(Self {
            selection,
            value: BELOW_ALL,
            fixed,
            demand,
            cutoff: demand.least,
            aspiration: BELOW_ALL,
            gauge: None,
        })
    }

    /// Starts another search, to which the selection is a hint. The gauge is shown its progress.
    pub fn restart(&mut self, demand: Demand, gauge: Option<&'a Gauge>) {
        (self.value, self.demand, self.cutoff, self.gauge) = (BELOW_ALL, demand, demand.least, gauge);
    }

    pub fn selection(&self) -> &By<Label, u8> {
        self.selection
    }

    /// The selection's value for each variable of a model.
    pub fn values_in<'b>(&self, model: &Model, arena: &mut Arena<'b>) -> Result<&'b mut ByVar<u8>, Full> {
        let values = arena.table(model.vars().len(), 0)?;
        model.vars().entries().for_each(|(id, var)| values[id] = self.selection[var.label]);
        Ok(values)
    }

    /// For giving a hint, and for tidying the answer.
    pub fn selection_mut(&mut self) -> &mut By<Label, u8> {
        self.selection
    }

    /// Where a model that loses variables records their values.
    pub fn fixed_mut(&mut self) -> &mut By<Label, u8> {
        self.fixed
    }

    pub fn fixed(&self) -> &By<Label, u8> {
        self.fixed
    }

    /// The selection's value, or `BELOW_ALL`.
    pub fn value(&self) -> i64 {
        self.value
    }

    pub fn exists(&self) -> bool {
        self.value > BELOW_ALL
    }

    pub fn demand(&self) -> &Demand {
        &self.demand
    }

    pub fn gauge(&self) -> Option<&'a Gauge> {
        self.gauge
    }

    /// Shows the gauge a bound for all the selections that reach the cutoff.
    pub fn show_bound(&self, bound: i64) {
        self.gauge.inspect(|gauge| gauge.lower_bound_to(bound.max(self.cutoff() - 1)));
    }

    /// The least value that still matters. It falls only when an aspiration ends.
    #[inline]
    pub fn cutoff(&self) -> i64 {
        self.cutoff.max(self.aspiration)
    }

    /// Runs a search that looks only for selections worth `goal` or more. What it fixes holds for no longer than it runs.
    #[inline(always)]
    pub fn aspire<T>(&mut self, goal: i64, search: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.aspiration;
        self.aspiration = outer.max(goal);
        let result = search(self);
        self.aspiration = outer;
        result
    }

    fn tolerance_at(&self, value: i64) -> i64 {
        self.demand.epsilon.times(value.abs_diff(self.demand.baseline)) as i64
    }

    /// By how much a selection may be better and not matter, for this incumbent and any later one up to `bound`. It is 0
    /// until the incumbent itself matters.
    pub fn tolerance(&self, bound: i64) -> i64 {
        let nearest = self.demand.baseline.min(bound).max(self.value);
        if self.value >= self.demand.least { self.tolerance_at(nearest) } else { 0 }
    }

    /// Takes a feasible assignment of a model, if it is the best yet.
    pub fn offer(&mut self, model: &Model, values: &ByVar<u8>, value: i64) {
        debug_assert!(value <= self.value || model.value_of(values) >= Some(value));
        self.adopt(model.labelled(values), value);
    }

    /// Takes a selection from another search, if it is the best yet: the value of each of these labels, and the fixed
    /// values for all else.
    pub fn adopt(&mut self, labels: impl Iterator<Item = (Label, u8)>, value: i64) {
        if value > self.value {
            self.store(labels);
            self.record(value);
        }
    }

    /// Makes these labels' values the selection, with the fixed values for all else.
    pub fn store(&mut self, labels: impl Iterator<Item = (Label, u8)>) {
        self.selection.copy_from_slice(self.fixed);
        labels.for_each(|(label, value)| self.selection[label] = value);
    }

    /// Takes the selection as feasible, and as worth `value`.
    pub fn record(&mut self, value: i64) {
        self.value = value;
        if value >= self.demand.least {
            let next = if value >= self.demand.enough { ABOVE_ALL } else { value + self.tolerance_at(value) + 1 };
            self.cutoff = next.clamp(self.cutoff, ABOVE_ALL);
            self.gauge.inspect(|gauge| gauge.value.set(value.max(gauge.value.get())));
        }
    }
}
