//! The knapsack pass over the circuit of a whole model, with values rounded up to a grid: the scaling of Ibarra and Kim
//! (1975), applied to arcs in place of items.
//!
//! Each arc is rounded by what it gains over the cheapest way into its gate. So an assignment is overrated only where it
//! leaves the cheapest ways, and one that holds few sets does that seldom, however long the circuit. The gains in a list
//! differ by whole steps of the grid, so lists are short. The best entry is a bound, and its assignment is nearly as good.

use super::arcs::{Arc, EMPTY};
use super::circuit::{Circuit, UNWANTED};
use super::pareto::{Entry, Pareto, Pruning, rounding_error};
use crate::base::arena::Arena;
use crate::base::ids::{Id, NONE};
use crate::base::meter::{Halt, Meter};
use crate::base::ratio::{Ratio, bits};
use crate::model::{ByVar, Model};

/// The bits that all the rounding of an assignment may add up to.
const ROUNDING_BITS: i32 = 59;

/// The cost and gain of one way into a gate.
#[derive(Clone, Copy)]
#[repr(C)]
struct Way {
    cost: i64,
    gain: i64,
}

/// An arc before any rounding.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct ExactArc {
    penalty: i64,
    /// What it gains over the cheapest way into its gate, if its own inputs are reached by their cheapest ways.
    extra_gain: i64,
}

pub(crate) struct Scaling<'a> {
    model: &'a Model<'a>,
    circuit: Circuit<'a>,
    /// A penalty is the cost at this rate, less the gain.
    rate: Ratio,
    /// Gains are values times `2^shift`, plus a constant.
    shift: u32,
    /// The value and the gain of the cheapest assignment, which give that constant.
    cheapest_value: i64,
    cheapest_gain: i64,
    exact_arcs: &'a [ExactArc],
    /// The last gate that needs each gate's list.
    last_users: &'a [u32],
}

impl<'a> Scaling<'a> {
    /// The circuit's reference assignment is all 0, and every assignment of it meets the model's hard rows.
    #[inline(never)] // Keeps its locals off the stack during the passes.
    pub fn new(
        model: &'a Model<'a>,
        circuit: Circuit<'a>,
        (rate, shift): (Ratio, u32),
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<Self, Halt> {
        let gate_count = circuit.gates.len();
        let exact_arcs = arena.alloc(circuit.arcs.len(), ExactArc::default())?;
        let last_users = arena.alloc(gate_count, 0)?;
        let scratch = &mut arena.scope();
        let cheapest_ways = scratch.alloc(gate_count, Way { cost: i64::MAX, gain: 0 })?;
        let cheapest_arcs = scratch.alloc(gate_count, 0)?;
        cheapest_ways[EMPTY.index()].cost = 0;
        let way_through = |arc: &Arc, cheapest_ways: &[Way]| {
            let left = cheapest_ways[arc.left.index()];
            let right = match arc.flip() {
                Some(var) => Way { cost: model[var].cost as i64, gain: rate.times(model[var].cost) as i64 },
                None => cheapest_ways[arc.right.index()],
            };
            Way { cost: left.cost + right.cost, gain: left.gain + right.gain - arc.penalty }
        };

        // From the leaves up: the cheapest way into each gate, and among those the one that gains the most.
        for (index, arc) in circuit.arcs.iter().enumerate() {
            meter.tick(16)?;
            let way = way_through(arc, cheapest_ways);
            let cheapest = &mut cheapest_ways[arc.to.index()];
            if way.cost < cheapest.cost || (way.cost == cheapest.cost && way.gain > cheapest.gain) {
                *cheapest = way;
                cheapest_arcs[arc.to.index()] = index as u64;
            }
            for input in [arc.left, arc.right] {
                if let Some(last_user) = last_users.get_mut(input.index()) {
                    *last_user = arc.to.max(*last_user);
                }
            }
        }

        // From the roots down: each arc's extra gain, and the assignment that takes only cheapest ways.
        let is_taken = scratch.alloc(gate_count, false)?;
        let values = scratch.table(model.vars().len(), 0)?;
        let mut cheapest_gain = 0;
        for root in circuit.roots.iter().map(|root| root.gate.index()) {
            is_taken[root] = true;
            last_users[root] = NONE;
            cheapest_gain += cheapest_ways[root].gain;
        }
        for (index, arc) in circuit.arcs.iter().enumerate().rev() {
            meter.tick(8)?;
            let extra_gain = way_through(arc, cheapest_ways).gain - cheapest_ways[arc.to.index()].gain;
            exact_arcs[index] = ExactArc { penalty: arc.penalty, extra_gain };
            if is_taken[arc.to.index()] && cheapest_arcs[arc.to.index()] == index as u64 {
                is_taken[arc.left.index()] = true;
                match arc.flip() {
                    Some(var) => values[var] = 1,
                    None => is_taken[arc.right.index()] = true,
                }
            }
        }
        meter.tick(model.size())?;
        let (_, cheapest_value) = model.evaluate(values).ok_or(Halt::Spent)?;
        Ok(Self { model, circuit, rate, shift, cheapest_value, cheapest_gain, exact_arcs, last_users })
    }

    /// No affordable assignment of the circuit is worth more.
    pub fn bound(&self) -> i64 {
        self.value_of(self.most_gain())
    }

    /// The most bits that a step of the grid may have.
    pub fn coarsest(&self) -> u32 {
        (ROUNDING_BITS - self.shift as i32 - bits(self.exact_arcs.len() as u64)).max(0) as u32
    }

    /// The priced budget, less the least penalty of each tree.
    fn most_gain(&self) -> i64 {
        let least_penalties = self.circuit.roots.iter().map(|root| self.circuit.gates[root.gate.index()].least);
        self.rate.times(self.model.budget) as i64 - least_penalties.sum::<i64>()
    }

    fn value_of(&self, gain: i64) -> i64 {
        self.cheapest_value + ((gain - self.cheapest_gain) >> self.shift)
    }

    fn gain_of(&self, value: i64) -> i64 {
        self.cheapest_gain + ((value - self.cheapest_value) << self.shift)
    }

    /// Rounds values to steps of `2^grid`, and returns a bound for the affordable assignments that are worth `goal`. If
    /// there may be one, `values`, which are all 0, become the assignment that is rated at that bound.
    #[inline(never)] // Keeps the lists out of the caller's stack frame.
    pub fn pass(
        &mut self,
        goal: i64,
        grid: u32,
        values: &mut ByVar<u8>,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<Option<i64>, Halt> {
        debug_assert!(grid <= self.coarsest() && values.iter().all(|&value| value == 0));
        let model = self.model;
        let (least_value, most_value) = model.value_range();
        let goal = goal.max(least_value);
        if goal > self.bound().min(most_value) {
            return Ok(None);
        }
        let slack = self.most_gain() - self.gain_of(goal);
        meter.tick(12 * self.exact_arcs.len())?;
        // What a gate is allowed comes from the true penalties. Rounding lowers them, so it drops nothing that they keep.
        self.round_gains_up(0);
        self.circuit.gates.iter_mut().for_each(|gate| gate.allowed = UNWANTED);
        self.circuit.within(slack, |_, _| {});
        if grid > 0 {
            self.round_gains_up(grid + self.shift);
        }

        let arena = &mut arena.scope();
        let circuit = &mut self.circuit;
        let least = -rounding_error(model.vars().len());
        let mut pruning = Pruning { rate: self.rate, least, most_cost: model.budget as i64, trim: 0 };
        let mut lists = Pareto::empty(circuit, model.vars().len(), arena)?;
        let mut next_collection = circuit.gates.len();
        for gate in 1..circuit.gates.len() {
            lists.list_gate(gate, circuit, model, values, pruning, meter)?;
            if lists.len() > next_collection {
                lists.collect_garbage(gate, self.last_users);
                next_collection = 2 * lists.len() + circuit.gates.len();
            }
        }

        // The trees so far may together pay their least penalties and the slack.
        let start = lists.len();
        lists.push(Entry::default())?;
        pruning.least -= slack;
        for (tree, root) in circuit.roots.iter().enumerate() {
            pruning.least -= circuit.gates[root.gate.index()].least;
            lists.extend(start, lists.tree(tree), &pruning, meter)?;
            lists.seal(start, meter)?;
        }
        let Some(&best) = lists.entries()[start..].last() else { return Ok(None) };
        lists.apply(best.flips, values);
        Ok(Some(self.value_of(best.gain)))
    }

    /// Gives each arc the penalty that rounds its extra gain up to a multiple of `2^bits`.
    fn round_gains_up(&mut self, bits: u32) {
        for (arc, exact) in self.circuit.arcs.iter_mut().zip(self.exact_arcs) {
            let to_next_multiple = -exact.extra_gain & ((1 << bits) - 1);
            arc.penalty = exact.penalty - to_next_multiple;
        }
    }
}
