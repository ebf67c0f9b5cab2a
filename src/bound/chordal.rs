//! The best multipliers for a model whose rows are the cliques of a chordal graph, on which PDHG is slow.
//!
//! A clique lets at most one of its literals be false, and that variable then *occupies* it. At a given multiplier of the
//! budget, one pass from the leaves of the clique tree gives each clique a multiplier, and a pass back finds an occupant
//! for each that has one (Frank, 1975). If no two occupants clash, their value meets the bound, so no multipliers of the
//! cliques are better.
//!
//! The budget's multiplier is found by intersecting lines: the next one to try is that at which the last affordable
//! assignment and the last unaffordable one are worth the same.

use super::multipliers::{Multipliers, WHOLE};
use crate::base::arena::Arena;
use crate::base::ids::{Id, NONE};
use crate::base::meter::{Halt, Meter};
use crate::base::ratio::{Ratio, bits};
use crate::graph::cardinality::CardinalitySearch;
use crate::model::{ByRow, ByVar, Model, RowId, VarId};

/// The most passes. The search ends by itself, as a rule in a quarter as many.
const MOST_PASSES: usize = 64;
/// The bits that the scaled weights may add up to, and the most bits after the point.
const WEIGHT_BITS: i32 = 61;
const MOST_SHIFT: i32 = 40;
/// A tie is broken by a part in 2 to this of a priced cost.
const NUDGE_SHIFT: u32 = 32;

/// A clique's multiplier, and the variable that sets it.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Clique {
    multiplier: i64,
    occupant: VarId,
    padding: u32,
}

/// The cost and value of an assignment.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Point {
    cost: u64,
    value: i64,
}

impl Point {
    fn of(model: &Model, values: &ByVar<u8>) -> Option<Self> {
        model.evaluate(values).map(|(cost, value)| Self { cost, value })
    }
}

/// At the best multiplier of the budget, many assignments may tie. Making the first so many variables a little dearer, and
/// the others a little cheaper, picks one of them. That number is bisected, to spend as much of the budget as can be.
#[derive(Clone, Copy)]
struct TieBreak {
    /// A number at which the assignment is affordable, and a lower one at which it is not.
    affordable: usize,
    unaffordable: usize,
}

impl TieBreak {
    fn middle(self) -> usize {
        (self.affordable + self.unaffordable) / 2
    }
}

struct CliqueTree<'a> {
    model: &'a Model<'a>,
    /// The cliques, from the roots to the leaves.
    order: &'a [u32],
    /// The first clique in that order that holds each variable.
    top_cliques: &'a ByVar<u32>,
    /// Gains and multipliers are weights times `2^shift`.
    shift: i32,
    /// What each variable would gain by occupying its cliques, less the multipliers that those have so far.
    gains: &'a mut ByVar<i64>,
    cliques: &'a mut ByRow<Clique>,
    values: &'a mut ByVar<u8>,
}

/// Stores the multipliers, and the fractions of an affordable assignment. Returns false if the model is not of this kind.
#[inline(never)] // Keeps its locals off the stack while PDHG runs.
pub(super) fn solve(
    model: &Model,
    stored: &mut Multipliers,
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<bool, Halt> {
    let length = |row: RowId| model.literals(row).len();
    let is_clique = |row: RowId| model[row].is_hard() && model[row].need + 1 == length(row) as u64;
    if model.is_weighted() || !model.rows().ids().all(is_clique) {
        return Ok(false);
    }
    let var_count = model.vars().len();
    let longest = model.rows().ids().map(length).max().unwrap_or(0);
    let mut search = CardinalitySearch::new(model.rows().len(), longest, arena)?;
    let top_cliques = arena.table(var_count, NONE)?;
    if !order_cliques(model, &mut search, top_cliques, meter)? {
        return Ok(false);
    }
    let mut tree = CliqueTree {
        model,
        order: search.order(),
        top_cliques,
        shift: (WEIGHT_BITS - bits(model.value_span())).clamp(0, MOST_SHIFT),
        gains: arena.table(var_count, 0)?,
        cliques: arena.table(model.rows().len(), Clique::default())?,
        values: arena.table(var_count, 0)?,
    };
    let affordable_values = arena.alloc(var_count, 0)?;
    let Some(nothing) = Point::of(model, tree.values) else { return Ok(false) };
    let largest_cost = model.vars().iter().map(|var| var.cost).max().unwrap_or(0);

    let mut rate = Ratio::ZERO;
    let mut affordable = nothing;
    let mut unaffordable = nothing;
    let mut tie_break: Option<TieBreak> = None;
    for _ in 0..MOST_PASSES {
        tree.price_variables(rate, tie_break);
        tree.choose_occupants(meter)?;
        let Some(point) = Point::of(model, tree.values) else { return Ok(false) };
        let is_repeated = point == affordable || point == unaffordable;
        let fits = point.cost <= model.budget;
        if fits {
            affordable = point;
            affordable_values.copy_from_slice(tree.values);
        } else {
            unaffordable = point;
        }

        if let Some(tie_break) = &mut tie_break {
            if fits {
                tie_break.affordable = tie_break.middle();
            } else {
                tie_break.unaffordable = tie_break.middle();
            }
        } else if is_repeated || unaffordable == nothing {
            // No assignment beats those two at this rate, or else the budget does not bind. So this rate is the best.
            for (id, row) in model.rows().entries() {
                stored.set(row, tree.cliques[id].multiplier as u64, 1, tree.shift);
            }
            stored.set_rate(rate);
            tie_break = Some(TieBreak { affordable: var_count, unaffordable: 0 });
        } else {
            rate =
                Ratio::new((unaffordable.value - affordable.value).max(0) as u64, unaffordable.cost - affordable.cost);
        }

        let Some(tie_break) = tie_break else { continue };
        let is_bisected = tie_break.affordable - tie_break.unaffordable < 2;
        if is_bisected || unaffordable.cost <= affordable.cost + largest_cost {
            for (var, &value) in model.vars().iter().zip(affordable_values.iter()) {
                stored.set_fraction(var, WHOLE * i32::from(value));
            }
            return Ok(true);
        }
    }
    Ok(false)
}

/// Orders the cliques by a maximum cardinality search, and finds each variable's top clique. Returns false if some
/// variable occurs with both signs.
fn order_cliques(
    model: &Model,
    search: &mut CardinalitySearch,
    top_cliques: &mut ByVar<u32>,
    meter: &mut Meter,
) -> Result<bool, Halt> {
    while let Some(row) = search.visit() {
        for literal in model.literals(RowId::new(row.index())) {
            if top_cliques[literal.id()] != NONE {
                continue;
            }
            top_cliques[literal.id()] = row;
            meter.tick(4 * model.uses(literal.id()).len())?;
            for usage in model.uses(literal.id()) {
                if usage.negated() != literal.negated() {
                    return Ok(false);
                }
                search.raise(usage.id().index() as u32);
            }
        }
    }
    Ok(true)
}

impl CliqueTree<'_> {
    /// Gives each variable the value at which it occupies no clique, and finds what the other value would gain.
    fn price_variables(&mut self, rate: Ratio, tie_break: Option<TieBreak>) {
        let rate = rate.shifted(self.shift);
        for (id, var) in self.model.vars().entries() {
            let price = rate.times(var.cost).min(1 << WEIGHT_BITS) as i64;
            let nudge = match tie_break {
                Some(tie_break) if id.index() < tie_break.middle() => price >> NUDGE_SHIFT,
                Some(_) => -(price >> NUDGE_SHIFT),
                None => 0,
            };
            let gain_at_1 = (var.weight << self.shift) - price - nudge;
            // A variable that is in no clique just takes its better value.
            let starts_at_1 = self.model.uses(id).first().map_or(gain_at_1 > 0, |usage| !usage.negated());
            self.values[id] = starts_at_1.into();
            self.gains[id] = if starts_at_1 { -gain_at_1 } else { gain_at_1 };
        }
    }

    /// Frank's two passes.
    fn choose_occupants(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        let model = self.model;
        let order = self.order.iter().map(|row| RowId::new(row.index()));
        // A clique is the last chance to charge the variables whose top clique it is, so it takes the most that any has left.
        for row in order.clone().rev() {
            let members = model.literals(row).iter().map(|literal| literal.id());
            meter.tick(4 * members.len() + 16)?;
            let mut clique = Clique::default();
            for var in members.clone() {
                if self.gains[var] > clique.multiplier && self.top_cliques[var].index() == row.index() {
                    clique.multiplier = self.gains[var];
                    clique.occupant = var;
                }
            }
            members.for_each(|var| self.gains[var] = self.gains[var].saturating_sub(clique.multiplier));
            self.cliques[row] = clique;
        }
        for row in order {
            let Clique { multiplier, occupant, .. } = self.cliques[row];
            let is_vacant = || model.activity(row, self.values) == model.literals(row).len() as u64;
            if multiplier > 0 && is_vacant() {
                self.values[occupant] ^= 1;
            }
        }
        Ok(())
    }
}
