//! Builds a region's circuit as [`Circuit::of`] does, with all of its state in the arena, so that it can pause.
//!
//! It pauses between two vertices of the order, between two tables, and between two batches of arcs.

use core::mem;

use super::circuit::Circuit;
use super::join::Wanted;
use super::order::Elimination;
use super::region::{Graph, Region};
use super::tables::{Deepening, Forest, ONE_WORD_PAYS, Recorded};
use crate::base::arena::{Arena, Full};
use crate::base::meter::{Halt, Meter};
use crate::graph::min_degree::Bag;
use crate::model::ByRow;

/// What a graph and an order take of an arena, on every platform.
const GRAPH_BYTES: usize = 128;
const ORDER_BYTES: usize = 88;
/// The arcs that are evaluated between two chances to pause.
const ARC_BATCH: usize = 256;

pub(crate) struct Tabulation<'a> {
    phase: Phase<'a>,
    /// The width of its order, once it has one.
    width: u32,
}

/// Each phase has the free memory, and hands it on to the next.
enum Phase<'a> {
    Ordering {
        elimination: Elimination<'a, 'a>,
        graph: &'a Graph<'a>,
        wanted: Wanted<'a>,
    },
    OneWordTables(Forest<'a, 'a, ONE_WORD_PAYS>),
    Tables(Forest<'a, 'a, false>),
    /// The last phase. The circuit is finished once all its arcs are evaluated.
    Evaluating {
        circuit: Circuit<'a>,
        evaluated: usize,
        arena: &'a mut Arena<'a>,
    },
    /// Some tree has no assignment within its limit.
    NoCircuit,
}

impl<'a> Tabulation<'a> {
    /// Reads the region, which it does not need again, and takes the rest of the arena. `places` is scratch.
    #[inline(always)]
    pub fn new(
        region: &Region,
        places: &mut ByRow<u32>,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<Self, Halt> {
        let Some(graph) = region.graph::<false>(places, arena)? else {
            return Ok(Self { phase: Phase::NoCircuit, width: 0 });
        };
        meter.tick(graph.work())?;
        let graph = &*arena.hold::<_, GRAPH_BYTES>(graph)?;
        let wanted = Wanted { vars: arena.copy(region.vars)?, slack: region.slack, limit: region.limit };
        let bags = arena.alloc(graph.vertices.len(), Bag::EMPTY)?;
        let elimination = Elimination::new(graph, bags, arena.hold_rest()?)?;
        Ok(Self { phase: Phase::Ordering { elimination, graph, wanted }, width: 0 })
    }

    /// Goes on until the circuit is finished, or is known not to exist. After any halt but a pause it must be dropped.
    #[inline(never)] // It holds the hot loops of the tables.
    pub fn resume(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        loop {
            let has_circuit = match &mut self.phase {
                Phase::Ordering { elimination, .. } => {
                    elimination.resume(meter)?;
                    self.begin_tables()?;
                    continue;
                }
                Phase::OneWordTables(forest) => resume_tables(forest, meter)?,
                Phase::Tables(forest) => resume_tables(forest, meter)?,
                Phase::Evaluating { circuit, evaluated, .. } => {
                    while *evaluated < circuit.arcs.len() {
                        let end = circuit.arcs.len().min(*evaluated + ARC_BATCH);
                        circuit.evaluate(*evaluated..end, meter)?;
                        *evaluated = end;
                        meter.pause_point()?;
                    }
                    return Ok(());
                }
                Phase::NoCircuit => return Ok(()),
            };
            meter.statistics.width = meter.statistics.width.max(self.width);
            if has_circuit {
                self.begin_evaluating()?;
            } else {
                self.phase = Phase::NoCircuit;
            }
        }
    }

    /// The circuit, if there is one, and the memory that it leaves. `resume` must have finished.
    pub fn circuit(&mut self) -> Option<(&mut Circuit<'a>, &mut Arena<'a>)> {
        let Phase::Evaluating { circuit, evaluated, arena } = &mut self.phase else { return None };
        debug_assert_eq!(*evaluated, circuit.arcs.len());
        Some((circuit, arena))
    }

    #[inline(never)] // Keeps the copies of the phases off the stack while the tables are built.
    fn begin_tables(&mut self) -> Result<(), Halt> {
        let Phase::Ordering { elimination, graph, wanted } = mem::replace(&mut self.phase, Phase::NoCircuit) else {
            return Ok(());
        };
        let (order, arena) = elimination.finish()?;
        let order = &*arena.hold::<_, ORDER_BYTES>(order)?;
        self.width = order.width;
        self.phase = if order.words == 1 && ONE_WORD_PAYS {
            Phase::OneWordTables(Forest::new(wanted, graph, order, arena)?)
        } else {
            Phase::Tables(Forest::new(wanted, graph, order, arena)?)
        };
        Ok(())
    }

    #[inline(never)] // As `begin_tables`.
    fn begin_evaluating(&mut self) -> Result<(), Full> {
        let (Recorded { arcs, gate_count, roots }, arena) = match mem::replace(&mut self.phase, Phase::NoCircuit) {
            Phase::OneWordTables(forest) => forest.finish(),
            Phase::Tables(forest) => forest.finish(),
            _ => return Ok(()),
        };
        let circuit = Circuit::unevaluated(arcs, gate_count, roots, arena)?;
        self.phase = Phase::Evaluating { circuit, evaluated: 0, arena };
        Ok(())
    }
}

#[inline(never)] // On a 32-bit core both kinds of forest are one type, and one copy is enough.
fn resume_tables<const ONE_WORD: bool>(forest: &mut Forest<ONE_WORD>, meter: &mut Meter) -> Result<bool, Halt> {
    forest.resume(Deepening::On, meter)
}
