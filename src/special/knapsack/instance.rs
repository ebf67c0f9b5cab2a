//! A knapsack's items, read from a problem or from a model. Every item gains something, and fits alone.

use super::item::Item;
use crate::base::arena::{Arena, Full};
use crate::base::bits::{BitMatrix, contains, insert, unite, words};
use crate::base::ids::{By, Id, SetId};
use crate::base::lists::Stack;
use crate::model::{Label, Model};
use crate::problem::Problem;
use crate::stage::Incumbent;

pub(crate) struct Knapsack<'a> {
    /// Their ids are labels.
    pub items: &'a mut [Item],
    /// The selection without any item, what it leaves of the budget, and what it earns.
    pub base: &'a mut By<Label, u8>,
    pub room: i64,
    pub value: i64,
}

impl<'a> Knapsack<'a> {
    /// Reads a problem that has only sets and these conflicts, and offers as much of the incumbent's hint as is feasible.
    /// There is no knapsack if the required sets break a rule.
    #[inline(never)]
    pub fn of_problem(
        problem: &Problem,
        budget: u64,
        conflicts: &BitMatrix<&[u64]>,
        incumbent: &mut Incumbent,
        arena: &mut Arena<'a>,
    ) -> Result<Option<Self>, Full> {
        let (parts, sets) = (problem.parts(), problem.set_count());
        let (base, mut items) = (arena.table(incumbent.selection().len(), 0)?, Stack::new(sets, arena)?);
        let barred = arena.alloc(words(sets), 0)?;
        parts.forbidden_sets.iter().for_each(|set| insert(barred, set.index()));
        let (mut room, mut value) = (budget.min(problem.set_costs().sum()) as i64, 0);
        for &set in parts.required_sets {
            if core::mem::replace(&mut base[Label::new(set.index())], 1) == 0 {
                (room, value) = (room - problem.set_cost(set) as i64, value + problem.net_weight(set));
                unite(barred, conflicts.row(set.index()));
            }
        }
        if room < 0 || parts.required_sets.iter().any(|set| contains(barred, set.index())) {
            return Ok(None);
        }
        let (hint, mut left, mut earned) = (By::<SetId, u8>::of_mut(incumbent.selection_mut()), room, value);
        for set in problem.sets() {
            let item = Item::new(problem.set_cost(set) as i64, problem.net_weight(set), set.0);
            let required = base[Label::new(set.index())];
            if item.weight > 0 && item.cost <= room && required == 0 && !contains(barred, set.index()) {
                items.push(item);
            } else {
                hint[set] = required;
            }
        }
        for item in items.iter() {
            let set = SetId(item.id);
            if hint[set] == 1 && item.cost <= left && !contains(barred, set.index()) {
                (left, earned) = (left - item.cost, earned + item.weight);
                unite(barred, conflicts.row(set.index()));
            } else {
                hint[set] = 0;
            }
        }
        incumbent.record(earned);
        Ok(Some(Self { items: items.take(), base, room, value }))
    }

    /// Reads a model that has no rows.
    pub fn of_model(model: &Model, incumbent: &Incumbent, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let (base, mut items) = (By::of_mut(arena.copy(incumbent.fixed())?), Stack::new(model.vars().len(), arena)?);
        for var in model.vars().iter() {
            base[var.label] = 0;
            if var.weight > 0 && var.cost <= model.budget {
                items.push(Item::new(var.cost as i64, var.weight, var.label.index() as u32));
            }
        }
        Ok(Self { items: items.take(), base, room: model.budget as i64, value: model.offset })
    }
}
