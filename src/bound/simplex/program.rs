//! A model as a linear program: minimize `costs · x` subject to `A x = needs`, with each column between two bounds.
//!
//! The *structural* columns are the model's variables, and their costs are minus the weights. Each row, and the budget if it
//! can bind, is divided by its largest coefficient and gets a *logical* column, which is minus its activity beyond the need.
//! The columns of the soft rows' [earnings](super::earnings) come last.

use super::basis::Basis;
use super::earnings::{Earning, Earnings, TreePlanes};
use super::sparse::Entry;
use crate::base::arena::{Arena, Full};
use crate::base::ids::Id;
use crate::base::lists::Lists;
use crate::base::optional::IfSaturation;
use crate::base::random::{Random, hash};
use crate::model::{Label, Model, RowId, VarId};

/// Ties would stall the method, so each weight is raised by between one and two times a perturbation. It is the greater of
/// this share of the step between values, and this share of the heaviest weight.
const PERTURBATION_OF_STEP: f64 = 1e-5;
const PERTURBATION_OF_HEAVIEST: f64 = 2e-8;
/// A solve goes this share past its cutoff, since its objective has rounding errors.
const CUTOFF_MARGIN: f64 = 1e-6;

pub(super) struct Program<'a> {
    pub model: &'a Model<'a>,
    /// There are none if its rows are all hard.
    pub earnings: IfSaturation<&'a Earnings<'a>>,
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
    budget_row: Option<u32>,
}

impl<'a> Program<'a> {
    #[inline(never)]
    pub fn new(
        model: &'a Model<'a>,
        planes: Option<TreePlanes>,
        seed: u64,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Full> {
        let structurals = model.vars().len();
        let budget_row = model.has_budget().then_some(model.rows().len());
        let first_plane_row = model.rows().len() + usize::from(budget_row.is_some());
        let has_soft_rows = model.rows().iter().any(|row| !row.is_hard());
        let earnings = IfSaturation::make_if(has_soft_rows, || Earnings::new(model, planes, first_plane_row, arena))?;
        let row_count = first_plane_row + earnings.get().map_or(0, |earnings| earnings.further_planes().len());
        let earning_columns = earnings.get().map_or(&[][..], |earnings| earnings.columns);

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
        earnings.get().inspect(|earnings| earnings.set_rows(model, needs, row_scales));

        let first_earning = structurals + row_count;
        let is_replaced = |row: RowId| earnings.get().is_some_and(|earnings| earnings.has_planes(row));
        let columns = Lists::gather(arena, first_earning + earning_columns.len(), |sink| {
            for (id, var) in model.vars().entries() {
                let mut put =
                    |row: usize, value: f64| sink.put(id.index() as u32, Entry::new(row, value / row_scales[row]));
                for (usage, size) in model.column(id).filter(|(usage, _)| !is_replaced(usage.id())) {
                    put(usage.id().index(), if usage.negated() { -(size as f64) } else { size as f64 });
                }
                if let Some(row) = budget_row.filter(|_| var.cost > 0) {
                    put(row, -(var.cost as f64));
                }
            }
            (0..row_count).for_each(|row| sink.put((structurals + row) as u32, Entry::new(row, 1.0)));
            if let Some(earnings) = earnings.get() {
                earnings.each_entry(first_earning, |column, entry| sink.put(column as u32, entry));
            }
        })?;
        let rows = Lists::gather(arena, row_count, |sink| {
            for column in 0..columns.len() {
                for entry in columns.get(column as u32) {
                    sink.put(entry.index() as u32, Entry::new(column, entry.value));
                }
            }
        })?;

        let heaviest_var = model.vars().iter().map(|var| var.weight.unsigned_abs()).fold(1, u64::max) as f64;
        let weight_scale = earning_columns.iter().map(|column| column.weight).fold(heaviest_var, f64::max);
        let value_step = model.value_step();
        let perturbation = (PERTURBATION_OF_STEP * value_step as f64 / weight_scale).max(PERTURBATION_OF_HEAVIEST);
        let costs = arena.alloc(columns.len(), 0.0)?;
        // It follows the label, so that a basis stays optimal in a program that has lost some variables.
        let perturbed_cost = |weight: f64, label: Label| {
            let share = Random::new(hash(seed, label.index() as u64)).next() as f64 / u64::MAX as f64;
            -(weight / weight_scale + perturbation * (1.0 + share))
        };
        for (cost, var) in costs.iter_mut().zip(model.vars().iter()) {
            *cost = perturbed_cost(var.weight as f64, var.label);
        }
        for (cost, column) in costs[first_earning..].iter_mut().zip(earning_columns) {
            *cost = perturbed_cost(column.weight, model[column.row].label);
        }
        let total_range = structurals as f64 + earning_columns.iter().map(|column| column.range).sum::<f64>();
        Ok(Self {
            model,
            earnings,
            columns,
            rows,
            costs,
            needs,
            row_scales,
            weight_scale,
            total_perturbation: 2.0 * perturbation * total_range,
            value_range: model.value_range(),
            value_step,
            budget_row: budget_row.map(|row| row as u32),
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

    /// The columns that earn, each with its index.
    pub fn earning_columns(&self) -> impl Iterator<Item = (usize, &Earning)> {
        (self.logical(self.row_count())..).zip(self.earnings.get().map_or(&[][..], |earnings| earnings.columns))
    }

    /// What a column earns, if it is one of those.
    pub fn earning(&self, column: usize) -> Option<&Earning> {
        self.earnings.get()?.columns.get(column.checked_sub(self.logical(self.row_count()))?)
    }

    /// The label under which a basis keeps a column.
    pub fn label(&self, column: usize, basis: &Basis) -> Label {
        let Some(row) = column.checked_sub(self.model.vars().len()) else {
            return self.model[VarId::new(column)].label;
        };
        if let Some(row) = self.model.rows().get(RowId::new(row)) {
            return row.label;
        }
        if let Some(earning) = self.earning(column) {
            return basis.earning_label(self.model[earning.row].label, earning.number);
        }
        let planes = self.earnings.get().map_or(&[][..], |earnings| earnings.further_planes());
        let place = (row + planes.len()).checked_sub(self.row_count());
        place.map_or(basis.budget_label, |place| planes[place].label)
    }

    /// The budget's row, if it can bind.
    pub fn budget_row(&self) -> Option<usize> {
        self.budget_row.map(Id::index)
    }

    /// A column's cost without its perturbation.
    pub fn unperturbed_cost(&self, column: usize) -> f64 {
        let of_var = self.model.vars().get(VarId::new(column)).map(|var| var.weight as f64);
        of_var.or(self.earning(column).map(|earning| earning.weight)).map_or(0.0, |weight| -weight / self.weight_scale)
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
