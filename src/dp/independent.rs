//! The circuit of a graph's independent sets, from its regions.

use super::circuit::Circuit;
use super::nodes::{Arc, EMPTY, FLIP, Root};
use crate::base::arena::{Arena, Full, Piles};
use crate::base::ids::Id;
use crate::base::meter::{Halt, Meter};
use crate::base::ratio::{Ratio, bits};
use crate::bound::INFINITE;
use crate::graph::separators::Regions;
use crate::model::{Model, VarId};

/// The bits that the scaled weights may add up to.
const WEIGHT_BITS: i32 = 58;
/// The halvings that find the rate.
const RATE_STEPS: u32 = 28;

/// The circuit in which each vertex that has a variable may be chosen, with the rate and the shift that its penalties are
/// for. Each of those variables gains something, and fits.
#[inline(never)]
pub(crate) fn independent_sets<'a>(
    regions: &Regions,
    var_of: impl Fn(usize) -> Option<VarId>,
    model: &Model,
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<(Circuit<'a>, (Ratio, u32)), Halt> {
    let (nodes, roots) = (arena.alloc(regions.len(), EMPTY)?, arena.alloc(regions.roots().len(), Root::default())?);
    let mut writer = Writer { arcs: arena.piles(), last: EMPTY };
    for split in regions.splits() {
        meter.tick(8 * (split.with.len() + split.without.len() + 2))?;
        nodes[split.region] = writer.join(split.without, nodes)?;
        if let Some(var) = var_of(split.pivot) {
            let with = writer.join(split.with, nodes)?;
            nodes[split.region] = writer.node(&[[with, FLIP | var.index() as u32], [nodes[split.region], EMPTY]])?;
        }
    }
    for (root, region) in roots.iter_mut().zip(regions.roots()) {
        (root.node, root.limit) = (nodes[region.index()], INFINITE - 1);
    }
    let (count, arcs) = (writer.last.index() + 1, writer.arcs.finish().0);

    // No higher rate is of use than that at which the budget buys every weight, and the bound is convex in it.
    let shift = (WEIGHT_BITS - bits(model.value_span())).max(0) as u32;
    let (mut low, mut high) = (0, model.value_span() << shift);
    let mut pricing = Pricing { model, shift, best: arena.alloc(count, [0; 2])? };
    for _ in 0..RATE_STEPS {
        let middle = low + (high - low) / 2;
        pricing.run(Ratio::new(middle, model.budget), arcs, meter)?;
        let cost: i64 = roots.iter().map(|root| pricing.best[root.node.index()][1]).sum();
        *(if cost as u64 > model.budget { &mut low } else { &mut high }) = middle;
    }
    let rate = Ratio::new(low, model.budget);
    pricing.run(rate, arcs, meter)?;
    // Measured from the best way into its node, no arc's penalty is negative.
    arcs.iter_mut().for_each(|arc| arc.penalty = pricing.through(rate, arc)[0] - pricing.best[arc.to.index()][0]);
    Ok((Circuit::new(arcs, count, roots, arena, meter)?, (rate, shift)))
}

struct Writer<'s, 'a> {
    arcs: Piles<'s, 'a, Arc>,
    last: u32,
}

impl Writer<'_, '_> {
    /// A new node with these ways into it.
    fn node(&mut self, ways: &[[u32; 2]]) -> Result<u32, Full> {
        self.last = Some(self.last + 1).filter(|&node| node < FLIP).ok_or(Full)?;
        for &[left, right] in ways {
            self.arcs.push(Arc { penalty: 0, to: self.last, left, right, sibling: 0 })?;
        }
        Ok(self.last)
    }

    /// The node that holds an assignment of each of these regions.
    fn join(&mut self, regions: &[u32], nodes: &[u32]) -> Result<u32, Full> {
        let mut parts = regions.iter().map(|region| nodes[region.index()]).filter(|&node| node != EMPTY);
        let first = parts.next().unwrap_or(EMPTY);
        parts.try_fold(first, |joined, part| self.node(&[[joined, part]]))
    }
}

struct Pricing<'p> {
    model: &'p Model<'p>,
    shift: u32,
    /// For each node, the least that an assignment's priced cost exceeds its weight by, and that assignment's cost.
    best: &'p mut [[i64; 2]],
}

impl Pricing<'_> {
    fn through(&self, rate: Ratio, arc: &Arc) -> [i64; 2] {
        let flipped = |var: VarId| {
            let var = &self.model[var];
            [rate.times(var.cost) as i64 - (var.weight << self.shift), var.cost as i64]
        };
        let (left, right) =
            (self.best[arc.left.index()], arc.flip().map_or_else(|| self.best[arc.right.index()], flipped));
        [left[0] + right[0], left[1] + right[1]]
    }

    fn run(&mut self, rate: Ratio, arcs: &[Arc], meter: &mut Meter) -> Result<(), Halt> {
        self.best[1..].fill([INFINITE; 2]);
        for arc in arcs {
            meter.tick(4)?;
            self.best[arc.to.index()] = self.best[arc.to.index()].min(self.through(rate, arc));
        }
        Ok(())
    }
}
