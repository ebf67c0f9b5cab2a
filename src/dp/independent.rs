//! The circuit of a graph's independent sets, from the [`Regions`] into which its minimal separators split it.
//!
//! An independent set of a region either leaves out the region's pivot, or holds it and none of its neighbours. Either
//! way the rest falls into smaller regions, so each region becomes a gate with at most two arcs.

use super::arcs::{Arc, EMPTY, FLIP, Root};
use super::circuit::Circuit;
use crate::base::arena::{Arena, Full, Piles};
use crate::base::ids::Id;
use crate::base::meter::{Halt, Meter};
use crate::base::ratio::{Ratio, bits};
use crate::bound::INFINITE;
use crate::graph::separators::Regions;
use crate::model::{Model, VarId};

/// The bits that the scaled weights may add up to.
const WEIGHT_BITS: i32 = 58;
/// The steps of the bisection that finds the budget's multiplier.
const BISECTIONS: u32 = 28;

/// The circuit in which each vertex that has a variable may be chosen, with the budget's multiplier and the shift that its
/// penalties are for. Each of those variables gains something, and fits.
#[inline(never)] // Keeps its locals off the stack during the passes over the circuit.
pub(crate) fn independent_sets<'a>(
    regions: &Regions,
    var_of: impl Fn(usize) -> Option<VarId>,
    model: &Model,
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<(Circuit<'a>, (Ratio, u32)), Halt> {
    let region_gates = arena.alloc(regions.len(), EMPTY)?;
    let roots = arena.alloc(regions.roots().len(), Root::default())?;
    let mut writer = GateWriter { arcs: arena.piles(), last_gate: EMPTY };
    for split in regions.splits() {
        meter.tick(8 * (split.with.len() + split.without.len() + 2))?;
        let without_pivot = writer.join(split.without, region_gates)?;
        region_gates[split.region] = match var_of(split.pivot) {
            Some(pivot) => {
                let beside_pivot = writer.join(split.with, region_gates)?;
                writer.add_gate(&[[beside_pivot, FLIP | pivot.index() as u32], [without_pivot, EMPTY]])?
            }
            None => without_pivot,
        };
    }
    for (root, region) in roots.iter_mut().zip(regions.roots()) {
        root.gate = region_gates[region.index()];
        root.limit = INFINITE - 1;
    }
    let gate_count = writer.last_gate.index() + 1;
    let (arcs, _) = writer.arcs.finish();

    let shift = (WEIGHT_BITS - bits(model.value_span())).max(0) as u32;
    let mut relaxation = Relaxation { model, shift, best: arena.alloc(gate_count, Priced::default())? };
    let rate = relaxation.best_rate(arcs, roots, meter)?;
    relaxation.solve(rate, arcs, meter)?;
    // Measured from the best way into its gate, no arc's penalty is negative.
    for arc in arcs.iter_mut() {
        arc.penalty = relaxation.through(rate, arc).loss - relaxation.best[arc.to.index()].loss;
    }
    Ok((Circuit::new(arcs, gate_count, roots, arena, meter)?, (rate, shift)))
}

struct GateWriter<'s, 'a> {
    arcs: Piles<'s, 'a, Arc>,
    last_gate: u32,
}

impl GateWriter<'_, '_> {
    /// A new gate, with an arc from each of these pairs of inputs.
    fn add_gate(&mut self, inputs: &[[u32; 2]]) -> Result<u32, Full> {
        self.last_gate += 1;
        if self.last_gate >= FLIP {
            return Err(Full);
        }
        for &[left, right] in inputs {
            self.arcs.push(Arc { penalty: 0, to: self.last_gate, left, right, sibling: 0 })?;
        }
        Ok(self.last_gate)
    }

    /// The gate that holds an assignment of each of these regions.
    fn join(&mut self, regions: &[u32], region_gates: &[u32]) -> Result<u32, Full> {
        let mut gates = regions.iter().map(|region| region_gates[region.index()]).filter(|&gate| gate != EMPTY);
        let first = gates.next().unwrap_or(EMPTY);
        gates.try_fold(first, |joined, gate| self.add_gate(&[[joined, gate]]))
    }
}

/// An assignment under a multiplier of the budget. The lesser is the better.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C)]
struct Priced {
    /// The price of its cost, less its scaled weight.
    loss: i64,
    cost: i64,
}

/// The Lagrangian relaxation of the budget, which one pass over the arcs solves.
struct Relaxation<'p> {
    model: &'p Model<'p>,
    shift: u32,
    /// The best assignment of each gate.
    best: &'p mut [Priced],
}

impl Relaxation<'_> {
    /// The multiplier at which the best assignment just passes the budget. The bound is convex, and is least there.
    fn best_rate(&mut self, arcs: &[Arc], roots: &[Root], meter: &mut Meter) -> Result<Ratio, Halt> {
        // These are prices of the whole budget. None above the sum of the weights is of use.
        let mut low = 0;
        let mut high = self.model.value_span() << self.shift;
        for _ in 0..BISECTIONS {
            let middle = low + (high - low) / 2;
            self.solve(Ratio::new(middle, self.model.budget), arcs, meter)?;
            let cost: i64 = roots.iter().map(|root| self.best[root.gate.index()].cost).sum();
            if cost as u64 > self.model.budget {
                low = middle;
            } else {
                high = middle;
            }
        }
        Ok(Ratio::new(low, self.model.budget))
    }

    /// The best assignment that takes an arc.
    fn through(&self, rate: Ratio, arc: &Arc) -> Priced {
        let left = self.best[arc.left.index()];
        let right = match arc.flip().map(|var| &self.model[var]) {
            Some(var) => {
                Priced { loss: rate.times(var.cost) as i64 - (var.weight << self.shift), cost: var.cost as i64 }
            }
            None => self.best[arc.right.index()],
        };
        Priced { loss: left.loss + right.loss, cost: left.cost + right.cost }
    }

    fn solve(&mut self, rate: Ratio, arcs: &[Arc], meter: &mut Meter) -> Result<(), Halt> {
        self.best[1..].fill(Priced { loss: INFINITE, cost: INFINITE });
        for arc in arcs {
            meter.tick(4)?;
            self.best[arc.to.index()] = self.best[arc.to.index()].min(self.through(rate, arc));
        }
        Ok(())
    }
}
