//! All that a search has found and proved: its best selection, the *incumbent*; its bound; and its fixed variables.
//!
//! Every stage reports here, so this is where the [audit](super::audit) sees each claim, and where the observer's figures
//! come from.

use super::audit::Auditor;
use super::demand::Demand;
use super::subproblem::Subproblem;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, Id, SetId};
use crate::base::meter::{ABOVE_ALL, BELOW_ALL, Gauge};
use crate::model::{ByVar, Label, Model, VarId};

pub(crate) struct Ledger<'a> {
    /// The incumbent's value for each variable label. While `value` is `BELOW_ALL`, it is only a hint.
    selection: &'a mut By<Label, u8>,
    value: i64,
    /// The values of the variables that are not in the current model.
    fixed: &'a mut By<Label, u8>,
    demand: Demand,
    cutoff: i64,
    /// No selection is worth more.
    bound: i64,
    /// Where the observer is shown the value and the bound.
    gauge: Option<&'a Gauge>,
    pub auditor: Auditor<'a>,
}

impl<'a> Ledger<'a> {
    /// Nothing is known yet of a search over so many variable labels.
    pub fn new(labels: usize, demand: Demand, gauge: Option<&'a Gauge>, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self::over(arena.table(labels, 0)?, arena.table(labels, 0)?, demand, gauge))
    }

    /// As `new`, in the caller's arrays. What `selection` holds is the hint.
    pub fn over(
        selection: &'a mut By<Label, u8>,
        fixed: &'a mut By<Label, u8>,
        demand: Demand,
        gauge: Option<&'a Gauge>,
    ) -> Self {
        let bound = ABOVE_ALL - 1;
        Self { selection, value: BELOW_ALL, fixed, demand, cutoff: demand.least, bound, gauge, auditor: Auditor::NONE }
    }

    /// Forgets all but the selection, which becomes the hint of another search.
    pub fn restart(&mut self, demand: Demand, gauge: Option<&'a Gauge>) {
        (self.value, self.bound) = (BELOW_ALL, ABOVE_ALL - 1);
        (self.demand, self.cutoff, self.gauge) = (demand, demand.least, gauge);
    }

    /// A copy, for a search of its own that looks only for selections worth `goal` or more.
    pub fn copy_with_cutoff<'c>(&self, goal: i64, arena: &mut Arena<'c>) -> Result<Ledger<'c>, Full>
    where
        'a: 'c,
    {
        let selection = By::of_mut(arena.copy(self.selection)?);
        let fixed = By::of_mut(arena.copy(self.fixed)?);
        Ok(Ledger { selection, fixed, cutoff: self.cutoff.max(goal), ..*self })
    }

    /// Keeps a copy's bounds to itself, for a search that leaves out selections which may matter.
    pub fn detach(&mut self) {
        self.gauge = None;
        self.auditor = Auditor::NONE;
    }

    /// The incumbent, or the hint while there is none.
    pub fn selection(&self) -> &By<Label, u8> {
        self.selection
    }

    /// The selection's value for each variable of a model.
    pub fn values_in<'b>(&self, model: &Model, arena: &mut Arena<'b>) -> Result<&'b mut ByVar<u8>, Full> {
        let values = arena.table(model.vars().len(), 0)?;
        model.vars().entries().for_each(|(id, var)| values[id] = self.selection[var.label]);
        Ok(values)
    }

    /// The selection, for giving a hint while there is no incumbent.
    pub fn hint_mut(&mut self) -> &mut By<Label, u8> {
        debug_assert!(!self.has_incumbent());
        self.selection
    }

    /// Where a model that loses variables records their values.
    pub fn fixed_mut(&mut self) -> &mut By<Label, u8> {
        self.fixed
    }

    pub fn fixed(&self) -> &By<Label, u8> {
        self.fixed
    }

    /// The incumbent's value, or `BELOW_ALL`.
    pub fn value(&self) -> i64 {
        self.value
    }

    pub fn has_incumbent(&self) -> bool {
        self.value > BELOW_ALL
    }

    /// Whether there is an incumbent that is worth as much as is demanded.
    pub fn meets_demand(&self) -> bool {
        self.value >= self.demand.least
    }

    pub fn demand(&self) -> &Demand {
        &self.demand
    }

    pub fn gauge(&self) -> Option<&'a Gauge> {
        self.gauge
    }

    /// The least value that still matters. It never falls.
    #[inline]
    pub fn cutoff(&self) -> i64 {
        self.cutoff
    }

    /// No selection is worth more.
    pub fn bound(&self) -> i64 {
        self.bound
    }

    /// Whether no selection is left that matters.
    #[inline]
    pub fn is_closed(&self) -> bool {
        self.bound < self.cutoff
    }

    fn tolerance_at(&self, value: i64) -> i64 {
        self.demand.epsilon.times(value.abs_diff(self.demand.baseline)) as i64
    }

    /// By how much a selection may be better and not matter, for this incumbent and any later one up to `bound`. It is 0
    /// until the incumbent itself matters.
    pub fn tolerance(&self, bound: i64) -> i64 {
        // The tolerance is least at the value that lies nearest to the baseline.
        let nearest = self.demand.baseline.min(bound).max(self.value);
        if self.meets_demand() { self.tolerance_at(nearest) } else { 0 }
    }

    /// Takes a feasible assignment of a model, if it is the best yet.
    pub fn offer(&mut self, model: &Model, values: &ByVar<u8>, value: i64) {
        debug_assert!(value <= self.value || model.value_of(values) >= Some(value));
        self.offer_labels(model.labelled(values), value);
    }

    /// Takes a feasible selection, if it is the best yet: the value of each of these labels, and the fixed values for all
    /// else.
    pub fn offer_labels(&mut self, labels: impl Iterator<Item = (Label, u8)>, value: i64) {
        if value > self.value {
            self.selection.copy_from_slice(self.fixed);
            labels.for_each(|(label, value)| self.selection[label] = value);
            self.record(value);
        }
    }

    /// Takes a feasible selection of these sets, which pays for no offer, if it is the best yet.
    pub fn offer_sets(&mut self, sets: impl Iterator<Item = SetId>, value: i64) {
        self.offer_with(value, |selection| {
            selection.fill(0);
            sets.for_each(|set| selection[Label::new(set.index())] = 1);
        });
    }

    /// If `value` is the best yet, has `write` turn the selection into a feasible one that is worth that much.
    pub fn offer_with(&mut self, value: i64, write: impl FnOnce(&mut By<Label, u8>)) {
        if value > self.value {
            write(self.selection);
            self.record(value);
        }
    }

    /// Takes the hint as it is, which must be feasible and worth `value`.
    pub fn accept_hint(&mut self, value: i64) {
        self.offer_with(value, |_| {});
    }

    /// Takes the value of a selection that another ledger of the same search holds, if it is the best yet. This ledger's
    /// selection then need not be feasible, or worth as much: `write` only makes it a good place for heuristics to start.
    pub fn adopt_value(&mut self, value: i64, write: impl FnOnce(&mut By<Label, u8>)) {
        self.offer_with(value, write);
    }

    /// Has `tidy` turn the incumbent into one that is no worse, and return its value.
    pub fn improve(&mut self, tidy: impl FnOnce(&mut By<Label, u8>) -> Result<i64, Full>) -> Result<(), Full> {
        let value = tidy(self.selection)?;
        assert!(value >= self.value, "a selection is worth less than a stage has claimed");
        self.record(value);
        Ok(())
    }

    /// Takes the selection as feasible, and as worth `value`.
    fn record(&mut self, value: i64) {
        self.auditor.check_selection(self.selection, value);
        self.value = value;
        if self.meets_demand() {
            let next = if value >= self.demand.enough { ABOVE_ALL } else { value + self.tolerance_at(value) + 1 };
            self.cutoff = next.clamp(self.cutoff, ABOVE_ALL);
            if let Some(gauge) = self.gauge {
                gauge.raise_value_to(value);
            }
        }
    }

    /// Takes a bound that holds for all of the search's selections that reach the cutoff.
    #[cfg_attr(test, track_caller)]
    pub fn tighten_all(&mut self, bound: i64) {
        self.bound = self.bound.min(bound.max(self.cutoff - 1));
        self.auditor.check_bound(self.bound);
        if let Some(gauge) = self.gauge {
            gauge.lower_bound_to(self.bound);
        }
    }

    /// Takes a bound that holds for the subproblem's assignments that reach the cutoff.
    #[cfg_attr(test, track_caller)]
    pub fn tighten(&mut self, sub: &mut Subproblem, bound: i64) {
        sub.model().audit(self.cutoff, "a bound", |_, value| value <= bound);
        sub.bound = sub.bound.min(bound);
        if sub.is_whole {
            self.tighten_all(sub.bound);
        }
    }

    /// Takes a value that a variable has in each of the subproblem's assignments that reach the cutoff.
    #[cfg_attr(test, track_caller)]
    pub fn fix(&self, sub: &mut Subproblem, var: VarId, value: u8) {
        sub.model().audit(self.cutoff, "a fixing", |optimum, _| optimum[var] == value);
        sub.note_fixing(var, value);
    }

    /// Takes values that some variables have, all together, in one of the subproblem's best assignments.
    #[cfg_attr(test, track_caller)]
    pub fn fix_together(&self, sub: &mut Subproblem, vars: &[VarId], values: &ByVar<u8>) {
        sub.model().hand_on("a component", |var, old| if vars.contains(&var) { values[var] } else { old });
        vars.iter().for_each(|&var| sub.note_fixing(var, values[var]));
    }

    /// Takes a value that a set has in each of the problem's selections that reach the cutoff, and notes it in `fixings`.
    #[cfg_attr(test, track_caller)]
    pub fn fix_set(&self, fixings: &mut By<SetId, u8>, set: SetId, value: u8) {
        self.auditor.check_fixing(self.cutoff, set, value);
        fixings[set] = value;
    }

    /// Whether a subproblem holds nothing that matters.
    #[inline]
    pub fn closes(&self, sub: &Subproblem) -> bool {
        sub.bound < self.cutoff
    }
}
