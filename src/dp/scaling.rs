//! The knapsack pass over the circuit of a whole model, with values rounded up to a grid.
//!
//! Each arc is rounded by what it gains over the cheapest way into its node. So an assignment is overrated only where it
//! leaves the cheapest ways, and one that holds few sets does that seldom, however long the circuit. The gains in a list
//! differ by whole steps of the grid, so lists are short. The best entry is a bound, and its assignment is nearly as good.

use super::circuit::Circuit;
use super::nodes::{Arc, EMPTY};
use super::pareto::{Entry, Pareto, Pruning};
use crate::base::arena::Arena;
use crate::base::ids::{Id, NONE};
use crate::base::meter::{Halt, Meter};
use crate::base::ratio::{Ratio, bits};
use crate::model::{ByVar, Model, VarId};

/// The bits that all the rounding of an assignment may add up to.
const ROUNDING_BITS: i32 = 59;

/// The cheapest way into a node.
#[derive(Clone, Copy)]
#[repr(C)]
struct Way {
    cost: i64,
    gain: i64,
}

pub(crate) struct Scaling<'a> {
    model: &'a Model<'a>,
    circuit: Circuit<'a>,
    /// Gains are values times `2^shift`, plus a constant. A penalty is the cost at this rate, less the gain.
    rate: Ratio,
    shift: u32,
    /// The value and the gain of one assignment, which give that constant.
    value: i64,
    gain: i64,
    /// Each arc's penalty before rounding, and what it gains over the cheapest way into its node.
    arcs: &'a [[i64; 2]],
    /// The last node that needs each node's list.
    last_users: &'a [u32],
}

impl<'a> Scaling<'a> {
    /// The circuit's reference assignment is all 0, and every assignment of it meets the model's hard rows.
    #[inline(never)]
    pub fn new(
        model: &'a Model<'a>,
        circuit: Circuit<'a>,
        (rate, shift): (Ratio, u32),
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<Self, Halt> {
        let nodes = circuit.nodes.len();
        let (arcs, last_users) = (arena.alloc(circuit.arcs.len(), [0; 2])?, arena.alloc(nodes, 0)?);
        let scratch = &mut arena.scope();
        let (ways, cheapest) = (scratch.alloc(nodes, Way { cost: i64::MAX, gain: 0 })?, scratch.alloc(nodes, 0)?);
        ways[EMPTY.index()].cost = 0;
        let through = |arc: &Arc, ways: &[Way]| {
            let flipped = |var: VarId| Way { cost: model[var].cost as i64, gain: rate.times(model[var].cost) as i64 };
            let (left, right) = (ways[arc.left.index()], arc.flip().map_or_else(|| ways[arc.right.index()], flipped));
            Way { cost: left.cost + right.cost, gain: left.gain + right.gain - arc.penalty }
        };
        for (index, arc) in circuit.arcs.iter().enumerate() {
            meter.tick(16)?;
            let (way, best) = (through(arc, ways), &mut ways[arc.to.index()]);
            if (way.cost, best.gain) < (best.cost, way.gain) {
                (*best, cheapest[arc.to.index()]) = (way, index as u64);
            }
            for from in [arc.left, arc.right] {
                last_users.get_mut(from.index()).into_iter().for_each(|user| *user = arc.to.max(*user));
            }
        }
        let (taken, values) = (scratch.alloc(nodes, false)?, scratch.table(model.vars().len(), 0)?);
        let mut gain = 0;
        for root in circuit.roots.iter().map(|root| root.node.index()) {
            (taken[root], last_users[root], gain) = (true, NONE, gain + ways[root].gain);
        }
        for (index, arc) in circuit.arcs.iter().enumerate().rev() {
            meter.tick(8)?;
            arcs[index] = [arc.penalty, through(arc, ways).gain - ways[arc.to.index()].gain];
            if taken[arc.to.index()] && cheapest[arc.to.index()] == index as u64 {
                taken[arc.left.index()] = true;
                match arc.flip() {
                    Some(var) => values[var] = 1,
                    None => taken[arc.right.index()] = true,
                }
            }
        }
        meter.tick(model.size())?;
        let (_, value) = model.evaluate(values).ok_or(Halt::Spent)?;
        Ok(Self { model, circuit, rate, shift, value, gain, arcs, last_users })
    }

    /// No affordable assignment of the circuit is worth more.
    pub fn bound(&self) -> i64 {
        self.value_of(self.most_gain())
    }

    /// The most bits that a step of the grid may have.
    pub fn coarsest(&self) -> u32 {
        (ROUNDING_BITS - self.shift as i32 - bits(self.arcs.len() as u64)).max(0) as u32
    }

    /// The priced budget, less the least penalty of each tree.
    fn most_gain(&self) -> i64 {
        let least = self.circuit.roots.iter().map(|root| self.circuit.nodes[root.node.index()].least);
        self.rate.times(self.model.budget) as i64 - least.sum::<i64>()
    }

    fn value_of(&self, gain: i64) -> i64 {
        self.value + ((gain - self.gain) >> self.shift)
    }

    /// Rounds values to steps of `2^grid`, and returns a bound for the affordable assignments that are worth `goal`. If
    /// there may be one, `values`, which are all 0, become the assignment that is rated at that bound.
    #[inline(never)]
    pub fn pass(
        &mut self,
        goal: i64,
        grid: u32,
        values: &mut ByVar<u8>,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<Option<i64>, Halt> {
        let (model, goal) = (self.model, goal.max(self.model.value_range().0));
        if goal > self.bound().min(model.value_range().1) {
            return Ok(None);
        }
        let slack = self.most_gain() - (self.gain + ((goal - self.value) << self.shift));
        meter.tick(12 * self.arcs.len())?;
        // What a node is allowed comes from the true penalties. Rounding lowers them, so it drops nothing that they keep.
        self.round(0);
        self.circuit.nodes.iter_mut().for_each(|node| node.allowed = -1);
        self.circuit.within(slack, |_, _| {});
        self.round(if grid == 0 { 0 } else { grid + self.shift });

        // Each cost is priced and rounded alone, and the pruning rounds their sum.
        let (vars, arena, circuit) = (model.vars().len(), &mut arena.scope(), &mut self.circuit);
        let mut pruning =
            Pruning { rate: self.rate, least: -(vars as i64) - 2, most_cost: model.budget as i64, trim: 0 };
        let (mut lists, mut crowded) = (Pareto::empty(circuit, vars, arena)?, circuit.nodes.len());
        for node in 1..circuit.nodes.len() {
            lists.fill(node, circuit, model, values, pruning, meter)?;
            if lists.len() > crowded {
                lists.release(node, self.last_users);
                crowded = 2 * lists.len() + circuit.nodes.len();
            }
        }
        let start = lists.len();
        lists.push(Entry::default())?;
        pruning.least -= slack;
        for (tree, root) in circuit.roots.iter().enumerate() {
            pruning.least -= circuit.nodes[root.node.index()].least;
            lists.extend(start, lists.tree(tree), &pruning, meter)?;
            lists.seal(start, meter)?;
        }
        let Some(&best) = lists.entries()[start..].last() else { return Ok(None) };
        lists.apply(best.flips, values);
        Ok(Some(self.value_of(best.gain)))
    }

    /// Gives each arc the penalty that rounds its gain up to a multiple of `2^bits`.
    fn round(&mut self, bits: u32) {
        for (arc, &[penalty, gain]) in self.circuit.arcs.iter_mut().zip(self.arcs) {
            arc.penalty = penalty - (-gain & ((1 << bits) - 1));
        }
    }
}
