//! Builds the DP's tables along an elimination order, and records how each state arises as the arcs of a circuit.
//!
//! The steps are those of a nice tree decomposition. A vertex *joins* the tables of its children, *introduces* its edges
//! to later vertices with the variables that they need, and is then *forgotten*: it pays its penalty, and leaves the key.

use core::ops::Range;

use super::arcs::{Arc, FLIP, Root};
use super::join::{Table, Tables, Wanted};
use super::order::{MOST_WORDS, Order, counter_mask};
use super::region::{BETTER, Graph, Region, VertexId};
use super::states::{Counter, EnclosedRow, Mask, State, pop_bit};
use crate::base::arena::{Arena, Full, Records};
use crate::base::ids::Id;
use crate::base::meter::{Halt, Meter};
use crate::base::tuning::NARROW_WIDTH;
use crate::bound::INFINITE;

/// The first limit under which a wide tree's best assignment is sought is the highest, shifted right by this.
const FIRST_LIMIT_SHIFT: u32 = 4;
/// A failed attempt was cheap if it took less work than this for each vertex.
const CHEAP_WORK_PER_VERTEX: u64 = 100;

/// Whether keys of one word get code of their own. It takes the same steps in the same memory, and a 32-bit core gains
/// nothing by it.
pub(super) const ONE_WORD_PAYS: bool = cfg!(target_pointer_width = "64");

/// What the tables have recorded.
pub(super) struct Recorded<'a> {
    pub arcs: &'a mut [Arc],
    pub gate_count: usize,
    pub roots: &'a [Root],
}

/// Builds the tables of every tree, unless some tree has no assignment within its limit.
pub(super) fn build<'a>(
    region: &Region,
    graph: &Graph,
    order: &Order,
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<Option<Recorded<'a>>, Halt> {
    if order.words == 1 {
        build_for::<ONE_WORD_PAYS>(region, graph, order, arena, meter)
    } else {
        build_for::<false>(region, graph, order, arena, meter)
    }
}

/// The same, with only the code for keys of one word. It fails with `Halt::Full` if the keys are longer.
pub(super) fn build_narrow<'a>(
    region: &Region,
    graph: &Graph,
    order: &Order,
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<Option<Recorded<'a>>, Halt> {
    if order.words == 1 { build_for::<true>(region, graph, order, arena, meter) } else { Err(Halt::Full) }
}

#[inline(never)] // Keeps the masks, which are large, out of the caller's stack frame.
fn build_for<'a, const ONE_WORD: bool>(
    region: &Region,
    graph: &Graph,
    order: &Order,
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<Option<Recorded<'a>>, Halt> {
    let wanted = Wanted { vars: region.vars, slack: region.slack, limit: region.limit };
    let mut forest = Forest::<ONE_WORD>::new(wanted, graph, order, arena)?;
    if !forest.resume(Deepening::Off, meter)? {
        return Ok(None);
    }
    let (recorded, _) = forest.finish();
    Ok(Some(recorded))
}

/// Whether a tree may be tried under rising limits. That pays only if just the best assignment is wanted, and a caller that
/// does without it links less.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Deepening {
    On,
    Off,
}

/// The tables of all trees while they are built, from the last tree of the order to the first.
pub(super) struct Forest<'s, 'a, const ONE_WORD: bool> {
    tables: Tables<'s, 'a, ONE_WORD>,
    roots: &'a mut [Root],
    finished_trees: usize,
    /// The positions of the current tree, and that of the next vertex to eliminate.
    positions: Range<u32>,
    next_position: u32,
    /// The limit on the tree's penalty in this attempt, and the highest that it can be given.
    limit: i64,
    highest_limit: i64,
    /// The work, the gates and the arcs at the start of this attempt.
    work_before: u64,
    gates_before: u32,
    arcs_before: usize,
}

impl<'s, 'a, const ONE_WORD: bool> Forest<'s, 'a, ONE_WORD> {
    #[inline(always)]
    pub fn new(wanted: Wanted<'s>, graph: &'s Graph, order: &'s Order, arena: &'s mut Arena<'a>) -> Result<Self, Full> {
        let end = order.sequence.len() as u32;
        Ok(Self {
            roots: arena.alloc(order.trees, Root::default())?,
            tables: Tables {
                wanted,
                graph,
                order,
                finished: arena.alloc(order.bags.len(), Table::default())?,
                owners: arena.alloc(64 * order.words, VertexId::default())?,
                states: Records::new(arena, order.words as u8),
                var_bits: [0; MOST_WORDS],
                introduced: [0; MOST_WORDS],
                allowance: 0,
                gate_count: 1,
            },
            finished_trees: 0,
            positions: end..end,
            next_position: end,
            limit: 0,
            highest_limit: 0,
            work_before: 0,
            gates_before: 0,
            arcs_before: 0,
        })
    }

    /// Builds the tables that are left, and may pause after each. Returns whether every tree has an assignment that is
    /// wanted.
    #[inline(always)]
    pub fn resume(&mut self, deepening: Deepening, meter: &mut Meter) -> Result<bool, Halt> {
        while self.finished_trees < self.roots.len() {
            if self.next_position == self.positions.end {
                self.begin_tree();
                if deepening == Deepening::On {
                    self.begin_deepening(meter.work());
                }
            }
            if self.tables.advance(self.next_position as usize, meter)? {
                self.next_position += 1;
                if self.next_position == self.positions.end {
                    self.finish_tree()?;
                }
            } else if deepening == Deepening::On && self.limit < self.highest_limit {
                self.retry_tree(meter.work());
            } else {
                return Ok(false);
            }
            meter.pause_point()?;
        }
        Ok(true)
    }

    /// Turns to the tree before the current one.
    fn begin_tree(&mut self) {
        let Tables { wanted, graph, order, .. } = self.tables;
        let end = self.positions.start as usize;
        let start = order.subtree_start(end - 1);
        self.positions = start as u32..end as u32;
        let reference_penalties =
            order.sequence[start..end].iter().map(|&vertex| graph.vertices[vertex].reference_penalty);
        let reference_and_slack = reference_penalties.fold(wanted.slack.max(0), i64::saturating_add);
        self.highest_limit = reference_and_slack.min(wanted.limit).min(INFINITE - 1);
        self.begin_attempt(self.highest_limit);
    }

    /// Tables grow steeply with the limit, and any limit that admits an assignment admits the best. So if only the best
    /// is wanted, the limit starts low and rises, as in iterative deepening.
    fn begin_deepening(&mut self, work: u64) {
        self.work_before = work;
        self.gates_before = self.tables.gate_count;
        self.arcs_before = self.tables.states.back_len();
        if self.tables.wanted.slack == BETTER && self.tables.order.width > NARROW_WIDTH {
            self.begin_attempt(self.highest_limit >> FIRST_LIMIT_SHIFT);
        }
    }

    /// Drops the tree's tables, of which one was empty, and starts again under a higher limit.
    fn retry_tree(&mut self, work: u64) {
        self.tables.states.truncate(0);
        self.tables.states.truncate_back(self.arcs_before);
        self.tables.gate_count = self.gates_before;
        let was_cheap = work - self.work_before < CHEAP_WORK_PER_VERTEX * self.positions.len() as u64;
        self.work_before = work;
        self.begin_attempt(raised_limit(self.limit, self.highest_limit, was_cheap));
    }

    fn begin_attempt(&mut self, limit: i64) {
        self.limit = limit;
        self.tables.allowance = limit;
        self.next_position = self.positions.start;
    }

    fn finish_tree(&mut self) -> Result<(), Halt> {
        debug_assert_eq!(self.tables.states.len(), 1, "the root's scope is empty, so its table has one key");
        self.tables.give_gate(0)?;
        self.tables.states.truncate(0);
        let gate = self.tables.gate_count - 1;
        self.roots[self.finished_trees] = Root { limit: self.limit, gate, size: self.positions.len() as u32 };
        self.finished_trees += 1;
        Ok(())
    }

    /// What it has recorded once every tree is finished, and the arena.
    #[inline(always)]
    pub fn finish(self) -> (Recorded<'a>, &'s mut Arena<'a>) {
        debug_assert_eq!(self.positions.start, 0, "there is a root for each tree");
        let (arcs, arena) = self.tables.states.finish();
        arcs.reverse();
        (Recorded { arcs, gate_count: self.tables.gate_count as usize, roots: self.roots }, arena)
    }
}

/// The limit to try after one that admitted no assignment: three times as high while attempts are cheap, and then half
/// as high again. One that would come close to the `highest` goes all the way.
fn raised_limit(limit: i64, highest: i64, was_cheap: bool) -> i64 {
    debug_assert!((0..INFINITE).contains(&limit), "so the sums below fit");
    let rise = if was_cheap { 2 * limit as u64 } else { limit as u64 / 2 };
    let raised = limit as u64 + rise + 1;
    if raised > highest as u64 - highest as u64 / 4 { highest } else { raised as i64 }
}

impl<const ONE_WORD: bool> Tables<'_, '_, ONE_WORD> {
    /// Puts the table of the vertex at a position on the stack, if it needs one. Returns false if that table is empty.
    #[inline(always)]
    fn advance(&mut self, position: usize, meter: &mut Meter) -> Result<bool, Halt> {
        if !self.is_enclosed_row(self.order.sequence[position]) {
            let Some(table) = self.eliminate(position, meter)? else { return Ok(false) };
            self.finished[position] = table;
            self.allowance -= table.least_penalty;
        }
        Ok(true)
    }

    /// Whether a vertex is a unit row that precedes all of its variables. They are then all in its parent's bag, and it
    /// needs no table of its own.
    #[inline]
    fn is_enclosed_row(&self, vertex: VertexId) -> bool {
        !self.graph.is_var(vertex)
            && self.order.bags[vertex].size == 1
            && self.graph.coefficients.get_or_empty(vertex).iter().all(|&coefficient| coefficient == 1)
    }

    /// Replaces the tables of a vertex's children by its own, unless that would be empty.
    fn eliminate(&mut self, position: usize, meter: &mut Meter) -> Result<Option<Table>, Halt> {
        let order = self.order;
        let vertex = order.sequence[position];
        let own = self.counter(vertex);
        self.enter_bag(vertex, &own);
        meter.tick(4 * order.scope(vertex).len() + 16)?;

        let Some(start) = self.join_children(position, meter)? else { return Ok(None) };
        for child in order.children(position) {
            if self.is_enclosed_row(order.sequence[child]) {
                self.pay_enclosed_row(start, order.sequence[child], meter)?;
            }
        }
        self.introduce_edges(start, position, &own, meter)?;
        if self.graph.is_var(vertex) {
            self.introduce_var(start, &own, None, meter)?;
        }
        self.forget(start, vertex, &own, meter)?;
        self.merge_equal_keys(start, start, meter)
    }

    /// Notes what each bit of a key means in a vertex's bag.
    #[inline(always)]
    fn enter_bag(&mut self, vertex: VertexId, own: &Counter) {
        for member in self.order.scope(vertex).chain([vertex]) {
            let first_bit = self.order.places[member].first_bit as usize;
            let cap = self.graph.vertices[member].cap;
            self.owners[first_bit] = member;
            if cap > 1 {
                self.owners[first_bit..first_bit + counter_mask(cap).trailing_ones() as usize].fill(member);
            }
        }
        Self::mark_vars_in_scope(self.graph, self.order, vertex, &mut self.var_bits[..self.states.words()]);
        own.set(&mut self.var_bits, u32::from(self.graph.is_var(vertex)));
        self.introduced = [0; MOST_WORDS];
    }

    /// Sets `bits` to those of the variables in a vertex's scope.
    fn mark_vars_in_scope(graph: &Graph, order: &Order, vertex: VertexId, bits: &mut [u64]) {
        bits.fill(0);
        for member in order.scope(vertex) {
            let bit = order.places[member].first_bit as usize;
            bits[if ONE_WORD { 0 } else { bit / 64 }] |= u64::from(graph.is_var(member)) << (bit % 64);
        }
    }

    /// Joins the tables of a vertex's children, from the top of the stack down. Returns where the result starts, unless
    /// it is empty.
    #[inline(always)]
    fn join_children(&mut self, position: usize, meter: &mut Meter) -> Result<Option<usize>, Halt> {
        let order = self.order;
        let words = self.states.words();
        let mut shared: Mask = [0; MOST_WORDS];
        let mut joined_start = None;
        for child in order.children(position) {
            if self.is_enclosed_row(order.sequence[child]) {
                continue;
            }
            // The child shares with the tables joined so far those of its variables that they have introduced.
            Self::mark_vars_in_scope(self.graph, order, order.sequence[child], &mut shared[..words]);
            for (shared, introduced) in shared[..words].iter_mut().zip(&mut self.introduced) {
                let child_vars = *shared;
                *shared &= *introduced;
                *introduced |= child_vars;
            }
            let table = self.finished[child];
            self.allowance += table.least_penalty;
            if let Some(middle) = joined_start {
                let joined = self.join(table.start as usize, middle, &shared, meter)?;
                if joined.is_none() {
                    return Ok(None);
                }
            }
            joined_start = Some(table.start as usize);
        }
        match joined_start {
            Some(start) => Ok(Some(start)),
            None => Ok(Some(self.states.push(State::EMPTY)?)),
        }
    }

    /// Adds to the rows' counters in the top table along each edge from the vertex at a position to a later vertex.
    #[inline(always)]
    fn introduce_edges(&mut self, start: usize, position: usize, own: &Counter, meter: &mut Meter) -> Result<(), Halt> {
        let graph = self.graph;
        let vertex = self.order.sequence[position];
        for (index, edge) in graph.edges.get(vertex).iter().enumerate() {
            if self.order.places[edge.id()].position as usize <= position {
                continue;
            }
            let coefficient = graph.coefficients.get_or_empty(vertex).get(index).copied().unwrap_or(1);
            let other = self.counter(edge.id());
            let (var, row) = if graph.is_var(vertex) { (own, &other) } else { (&other, own) };
            self.introduce_var(start, var, None, meter)?;
            for at in start..self.states.len() {
                meter.tick(2 * self.states.words())?;
                let state = self.states.get_mut(at);
                if edge.holds(var.get(&state.key) as u8) {
                    row.add(state, coefficient);
                }
            }
        }
        Ok(())
    }

    /// Gives each state of the top table a copy with a variable's bit at 1, unless the variable is introduced already.
    /// A copy is kept only if it can also afford what the `enclosed` row is by then sure to charge it.
    #[inline]
    fn introduce_var(
        &mut self,
        start: usize,
        var: &Counter,
        enclosed: Option<&EnclosedRow>,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        if var.get(&self.introduced) == 1 {
            return Ok(());
        }
        var.set(&mut self.introduced, 1);
        if var.vertex.unit_penalty > self.allowance {
            return Ok(());
        }
        for at in start..self.states.len() {
            meter.tick(3 * self.states.words())?;
            let copy = self.states.duplicate(at)?;
            let key = &mut self.states.get_mut(copy).key;
            var.set(key, 1);
            let foreseen = match enclosed {
                Some(enclosed) => enclosed.row.overflow_penalty(enclosed.count(key, &self.introduced).into()),
                None => 0,
            };
            if !self.is_live(copy, foreseen) {
                self.states.truncate(copy);
            }
        }
        Ok(())
    }

    /// Makes the states of the top table pay for a row whose variables are all in the bag.
    #[inline(never)] // Keeps its two masks off the stack during the joins.
    fn pay_enclosed_row(&mut self, start: usize, vertex: VertexId, meter: &mut Meter) -> Result<(), Halt> {
        let edges = self.graph.edges.get(vertex);
        let row = &self.graph.vertices[vertex];
        let words = self.states.words();
        let mut enclosed = EnclosedRow { row, members: [0; MOST_WORDS], inverted: [0; MOST_WORDS] };
        for edge in edges {
            let var = self.counter(edge.id());
            var.set(&mut enclosed.members, 1);
            var.set(&mut enclosed.inverted, edge.negated().into());
        }
        for word in 0..words {
            let mut missing = enclosed.members[word] & !self.introduced[word];
            while let Some(bit) = pop_bit(&mut missing) {
                self.introduce_var(start, &self.counter(self.owners[64 * word + bit]), Some(&enclosed), meter)?;
            }
        }
        meter.tick(2 * edges.len())?;
        let mut kept_end = start;
        for at in start..self.states.len() {
            meter.tick(2 * words)?;
            let state = self.states.get_mut(at);
            let count = enclosed.count(&state.key, &self.introduced);
            let penalty = self.graph.final_penalty(vertex, count.min(row.cap)) + row.overflow_penalty(count.into());
            state.pay(penalty);
            if penalty == 0 || self.is_live(at, 0) {
                self.states.copy(at, kept_end);
                kept_end += 1;
            }
        }
        self.states.truncate(kept_end);
        Ok(())
    }

    /// Makes the states of the top table pay for a vertex, and clears its counter. Some may then have equal keys.
    #[inline(always)]
    fn forget(&mut self, start: usize, vertex: VertexId, own: &Counter, meter: &mut Meter) -> Result<(), Halt> {
        let mut kept_end = start;
        for at in start..self.states.len() {
            meter.tick(4 * self.states.words())?;
            let state = self.states.get_mut(at);
            let count = own.get(&state.key);
            own.set(&mut state.key, 0);
            if let Some(var) = self.wanted.vars.get(vertex.index()) {
                state.pay(own.vertex.unit_penalty * i64::from(count));
                if count != own.vertex.reference_bit {
                    state.right = FLIP | var.index() as u32;
                    state.flips += 1;
                }
            } else {
                state.pay(self.graph.final_penalty(vertex, count));
            }
            if self.is_live(at, 0) {
                self.states.copy(at, kept_end);
                kept_end += 1;
            }
        }
        self.states.truncate(kept_end);
        Ok(())
    }
}
