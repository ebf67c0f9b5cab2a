//! A model as a linear program: minimize `costs · x` subject to `A x = needs`, with each column between two bounds.
//!
//! The *structural* columns are the model's variables, and their costs are minus the weights. Each row, and the budget if it
//! can bind, is divided by its largest coefficient and gets a *logical* column, which is minus its activity beyond the need.

use super::sparse::Entry;
use crate::base::arena::{Arena, Full};
use crate::base::ids::Id;
use crate::base::lists::Lists;
use crate::base::random::{Random, hash};
use crate::model::{Label, Model, RowId, VarId};

/// Ties would stall the method, so each weight is raised by between one and two times a perturbation. It is the greater of
/// this share of the step between values, and this share of the heaviest weight.
const PERTURBATION_OF_STEP: f64 = 1e-5;
const PERTURBATION_OF_HEAVIEST: f64 = 2e-8;
/// A solve goes this share past its cutoff, since its objective has rounding errors.
const CUTOFF_MARGIN: f64 = 1e-6;

pub(super) struct Program<'a> {
    /// Its rows are all hard.
    pub model: &'a Model<'a>,
    columns: Lists<'a, u32, Entry>,
    rows: Lists<'a, u32, Entry>,
    pub costs: &'a [f64],
    pub needs: &'a [f64],
    /// What each row was divided by, and what the weights were.
    pub row_scales: &'a [f64],
    pub weight_scale: f64,
    /// At least the sum of all that the weights were raised by.
    total_perturbation: f64,
    value_range: (i64, i64),
    value_step: u64,
    budget_label: Label,
}

impl<'a> Program<'a> {
    #[inline(never)]
    pub fn new(model: &'a Model<'a>, budget_label: Label, seed: u64, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let structurals = model.vars().len();
        let budget_row = model.has_budget().then_some(model.rows().len());
        let row_count = model.rows().len() + usize::from(budget_row.is_some());

        let row_scales = arena.alloc(row_count, 1.0)?;
        let needs = arena.alloc(row_count, 0.0)?;
        for (id, row) in model.rows().entries() {
            // A negated literal is 1 less its variable, and the 1 moves to the other side.
            let constant: u64 = model.terms(id).filter(|(literal, _)| literal.negated()).map(|(_, size)| size).sum();
            row_scales[id.index()] = model.largest_coefficient(id) as f64;
            needs[id.index()] = (row.need as i64 - constant as i64) as f64 / row_scales[id.index()];
        }
        if let Some(row) = budget_row {
            row_scales[row] = model.vars().iter().map(|var| var.cost).fold(1, u64::max) as f64;
            needs[row] = -(model.budget as f64) / row_scales[row];
        }

        let columns = Lists::gather(arena, structurals + row_count, |sink| {
            for (id, var) in model.vars().entries() {
                let mut put =
                    |row: usize, value: f64| sink.put(id.index() as u32, Entry::new(row, value / row_scales[row]));
                for (usage, size) in model.column(id) {
                    put(usage.id().index(), if usage.negated() { -(size as f64) } else { size as f64 });
                }
                if let Some(row) = budget_row.filter(|_| var.cost > 0) {
                    put(row, -(var.cost as f64));
                }
            }
            (0..row_count).for_each(|row| sink.put((structurals + row) as u32, Entry::new(row, 1.0)));
        })?;
        let rows = Lists::gather(arena, row_count, |sink| {
            for column in 0..columns.len() {
                for entry in columns.get(column as u32) {
                    sink.put(entry.index() as u32, Entry::new(column, entry.value));
                }
            }
        })?;

        let weight_scale = model.vars().iter().map(|var| var.weight.unsigned_abs()).fold(1, u64::max) as f64;
        let value_step = model.value_step();
        let perturbation = (PERTURBATION_OF_STEP * value_step as f64 / weight_scale).max(PERTURBATION_OF_HEAVIEST);
        let costs = arena.alloc(columns.len(), 0.0)?;
        for (cost, var) in costs.iter_mut().zip(model.vars().iter()) {
            // It follows the label, so that a basis stays optimal in a program that has lost some variables.
            let share = Random::new(hash(seed, var.label.index() as u64)).next() as f64 / u64::MAX as f64;
            *cost = -(var.weight as f64 / weight_scale + perturbation * (1.0 + share));
        }
        Ok(Self {
            model,
            columns,
            rows,
            costs,
            needs,
            row_scales,
            weight_scale,
            total_perturbation: 2.0 * perturbation * structurals as f64,
            value_range: model.value_range(),
            value_step,
            budget_label,
        })
    }

    pub fn row_count(&self) -> usize {
        self.needs.len()
    }

    pub fn column_count(&self) -> usize {
        self.costs.len()
    }

    pub fn nonzeros(&self) -> usize {
        self.rows.items.len()
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[Entry] {
        self.rows.get(row as u32)
    }

    #[inline]
    pub fn column(&self, column: usize) -> &[Entry] {
        self.columns.get(column as u32)
    }

    /// A row's logical column.
    #[inline]
    pub fn logical(&self, row: usize) -> usize {
        self.model.vars().len() + row
    }

    /// A lower bound for a row's logical column, which no values of the variables reach. Its upper bound is 0.
    pub fn logical_lower_bound(&self, row: usize) -> f64 {
        // The logical's own entry is the margin.
        self.needs[row] - self.row(row).iter().map(|entry| entry.value.max(0.0)).sum::<f64>()
    }

    /// The label of a column's variable or row.
    pub fn label(&self, column: usize) -> Label {
        match column.checked_sub(self.model.vars().len()) {
            None => self.model[VarId::new(column)].label,
            Some(row) => self.model.rows().get(RowId::new(row)).map_or(self.budget_label, |row| row.label),
        }
    }

    /// The budget's row, if it can bind.
    pub fn budget_row(&self) -> Option<usize> {
        Some(self.model.rows().len()).filter(|&row| row < self.row_count())
    }

    /// A column's cost without its perturbation.
    pub fn unperturbed_cost(&self, column: usize) -> f64 {
        self.model.vars().get(VarId::new(column)).map_or(0.0, |var| -(var.weight as f64) / self.weight_scale)
    }

    /// The objective of the least value that reaches the cutoff, and that an assignment could have.
    fn objective_at(&self, cutoff: i64) -> f64 {
        let (least, most) = self.value_range;
        let above_least = cutoff.clamp(least, most + 1).abs_diff(least).next_multiple_of(self.value_step);
        (self.model.offset - least - above_least as i64) as f64 / self.weight_scale
    }

    /// An objective above this shows that no assignment reaches the cutoff.
    pub fn objective_limit(&self, cutoff: i64) -> f64 {
        let objective = self.objective_at(cutoff);
        objective + CUTOFF_MARGIN * (1.0 + objective.abs())
    }

    /// Whether it may be the perturbation alone that keeps an objective from showing that.
    pub fn is_nearly_cut_off(&self, objective: f64, cutoff: i64) -> bool {
        objective + self.total_perturbation >= self.objective_at(cutoff)
    }
}
