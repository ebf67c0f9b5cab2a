//! A knapsack's items, read from a problem or from a model. Every item gains something, and fits alone.

use super::item::Item;
use crate::base::arena::{Arena, Full};
use crate::base::bits::{BitMatrix, contains, insert, unite, words};
use crate::base::ids::{By, Id};
use crate::base::lists::Stack;
use crate::model::{Label, Model};
use crate::problem::{Features, Problem};
use crate::stage::Ledger;

/// Whether a problem is a knapsack, perhaps with conflicts, required sets and forbidden ones.
pub(crate) fn takes(problem: &Problem) -> bool {
    let Features {
        offers,
        required_elements,
        count_limit,
        groups,
        limits,
        conflicts: _,
        required_sets: _,
        forbidden_sets: _,
        set_weights: _,
        set_charges: _,
        // These mean nothing without offers, groups or limits.
        offer_weights: _,
        offer_costs: _,
        offer_amounts: _,
        element_needs: _,
        minimums: _,
        returns: _,
        probabilities: _,
    } = problem.features();
    !(offers || required_elements || count_limit || groups || limits)
}

pub(super) struct Knapsack<'a> {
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
    #[inline(never)] // It has two callers, and one copy is enough.
    pub fn of_problem(
        problem: &Problem,
        budget: u64,
        conflicts: &BitMatrix<&[u64]>,
        ledger: &mut Ledger,
        arena: &mut Arena<'a>,
    ) -> Result<Option<Self>, Full> {
        let parts = problem.parts();
        let sets = problem.set_count();
        let base = arena.table(ledger.selection().len(), 0)?;
        let mut items = Stack::new(sets, arena)?;
        let barred = arena.alloc(words(sets), 0)?;
        parts.forbidden_sets.iter().for_each(|set| insert(barred, set.index()));
        let mut room = budget.min(problem.set_costs().sum()) as i64;
        let mut value = 0;
        for &set in parts.required_sets {
            // A set may be required twice.
            let label = Label::new(set.index());
            if base[label] == 0 {
                base[label] = 1;
                room -= problem.set_cost(set) as i64;
                value += problem.net_weight(set);
                unite(barred, conflicts.row(set.index()));
            }
        }
        if room < 0 || parts.required_sets.iter().any(|set| contains(barred, set.index())) {
            return Ok(None);
        }
        for set in problem.sets() {
            let item = Item::new(problem.set_cost(set) as i64, problem.net_weight(set), set.0);
            let is_open = base[Label::new(set.index())] == 0 && !contains(barred, set.index());
            if is_open && item.weight > 0 && item.cost <= room {
                items.push(item);
            }
        }

        // Keep each of the hint's items that fits, and is in conflict with none before it.
        let arena = &mut arena.scope();
        let kept: &mut By<Label, u8> = By::of_mut(arena.copy(base)?);
        let mut left = room;
        let mut earned = value;
        for item in items.iter() {
            let set = item.id.index();
            if ledger.selection()[item.label()] == 1 && item.cost <= left && !contains(barred, set) {
                kept[item.label()] = 1;
                left -= item.cost;
                earned += item.weight;
                unite(barred, conflicts.row(set));
            }
        }
        ledger.offer_with(earned, |selection| selection.copy_from_slice(kept));
        Ok(Some(Self { items: items.take(), base, room, value }))
    }

    /// Reads a model that has no rows.
    pub fn of_model(model: &Model, ledger: &Ledger, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let base = By::of_mut(arena.copy(ledger.fixed())?);
        let mut items = Stack::new(model.vars().len(), arena)?;
        for var in model.vars().iter() {
            base[var.label] = 0;
            if var.weight > 0 && var.cost <= model.budget {
                items.push(Item::new(var.cost as i64, var.weight, var.label.index() as u32));
            }
        }
        Ok(Self { items: items.take(), base, room: model.budget as i64, value: model.offset })
    }
}
