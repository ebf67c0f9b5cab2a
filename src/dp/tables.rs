//! Builds the DP's tables along an elimination order, and records how each state arises as arcs of a circuit.
//!
//! A table holds only the states that occur. Tables form a stack: a vertex joins its children's, accounts for its edges to
//! later vertices, and drops out of the key.
//!
//! No penalty is negative. So a state is dropped once its own, those that its key commits to, and the least of every other
//! open table add up to more than its tree may pay.

use super::nodes::{Arc, EMPTY, FLIP, Root};
use super::order::{MOST_WORDS, Order, field};
use super::region::{BETTER, Graph, Region, VertexId};
use super::states::{Counter, Filter, Mask, State, agree, bucket, pop_bit};
use crate::base::arena::{Arena, Records};
use crate::base::ids::{Id, NONE};
use crate::base::meter::{Halt, Meter};
use crate::base::tuning::NARROW_WIDTH;
use crate::bound::INFINITE;

/// A finished table on the stack.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Table {
    start: u64,
    least: i64,
}

/// With `ONE`, it is compiled for keys of one word.
struct Tables<'s, 'a, const ONE: bool> {
    region: &'s Region<'s>,
    graph: &'s Graph<'s>,
    order: &'s Order<'s>,
    states: Records<'s, 'a, State, Arc, ONE>,
    /// The table of each position in the order.
    stack: &'a mut [Table],
    /// The vertex of the current bag that each bit of a key belongs to, which bits are variables, and which of those the
    /// top table has given both values.
    owners: &'a mut [VertexId],
    var_bits: Mask,
    assigned: Mask,
    /// What the tree may still pay beyond the least penalties of the tables that are not being worked on.
    room: i64,
    nodes: u32,
}

/// The circuit's arcs and its number of nodes, unless some tree has no state within its limit.
pub(super) fn build<'a>(
    region: &Region,
    graph: &Graph,
    order: &Order,
    roots: &mut [Root],
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<Option<(&'a mut [Arc], usize)>, Halt> {
    // Both take the same steps in the same memory, and a 32-bit core gains nothing by the first.
    if order.words == 1 && cfg!(target_pointer_width = "64") {
        build_for::<true>(region, graph, order, roots, arena, meter)
    } else {
        build_for::<false>(region, graph, order, roots, arena, meter)
    }
}

#[inline(never)]
fn build_for<'a, const ONE: bool>(
    region: &Region,
    graph: &Graph,
    order: &Order,
    roots: &mut [Root],
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<Option<(&'a mut [Arc], usize)>, Halt> {
    let (stack, owners) =
        (arena.alloc(order.bags.len(), Table::default())?, arena.alloc(64 * order.words, VertexId::default())?);
    let (states, var_bits, assigned) = (Records::new(arena, order.words as u8), [0; MOST_WORDS], [0; MOST_WORDS]);
    let mut tables =
        Tables::<ONE> { region, graph, order, states, stack, owners, var_bits, assigned, room: 0, nodes: 1 };
    let mut end = order.sequence.len();
    for root in roots.iter_mut() {
        let start = order.subtree_start(end - 1);
        let references = order.sequence[start..end].iter().map(|&vertex| graph.vertices[vertex].reference);
        let most = references.fold(region.slack.max(0), i64::saturating_add).min(region.limit).min(INFINITE - 1);
        // Tables grow steeply with the limit. So the best state is sought under a rising one, in shorter steps once the
        // work shows it. Any limit that admits a state admits the best.
        let mut limit = if region.slack == BETTER && order.width > NARROW_WIDTH { most >> 4 } else { most };
        loop {
            let (work, nodes, arcs) = (meter.work(), tables.nodes, tables.states.back_len());
            let found = tables.tree(start..end, limit, meter)?;
            tables.states.truncate(0);
            if found {
                break;
            } else if limit == most {
                return Ok(None);
            }
            tables.nodes = nodes;
            tables.states.truncate_back(arcs);
            let light = meter.work() - work < 100 * (end - start) as u64;
            // The limit is below 2^62, so this cannot overflow.
            let next = limit as u64 + if light { 2 * limit as u64 } else { limit as u64 / 2 } + 1;
            limit = if next > most as u64 - most as u64 / 4 { most } else { next as i64 };
        }
        *root = Root { limit, node: tables.nodes - 1, size: (end - start) as u32 };
        end = start;
    }
    let arcs = tables.states.finish();
    arcs.reverse();
    Ok(Some((arcs, tables.nodes as usize)))
}

impl<'s, const ONE: bool> Tables<'s, '_, ONE> {
    /// Builds the tables of one tree. If it has a state within `limit`, the last node is its root.
    fn tree(&mut self, positions: core::ops::Range<usize>, limit: i64, meter: &mut Meter) -> Result<bool, Halt> {
        self.room = limit;
        for position in positions {
            if !self.is_filter(self.order.sequence[position]) {
                let Some(table) = self.eliminate(position, meter)? else { return Ok(false) };
                (self.stack[position], self.room) = (table, self.room - table.least);
            }
        }
        self.give_node(0)?;
        Ok(true)
    }

    /// Whether a vertex is a unit row that precedes all of its variables. It needs no table of its own.
    #[inline]
    fn is_filter(&self, vertex: VertexId) -> bool {
        !self.graph.is_var(vertex)
            && self.order.bags[vertex].size == 1
            && self.graph.steps.get_or_empty(vertex).iter().all(|&step| step == 1)
    }

    #[inline]
    fn counter(&self, vertex: VertexId) -> Counter<'s> {
        let (slot, vertex) = (self.order.places[vertex].slot, &self.graph.vertices[vertex]);
        Counter { vertex, word: if ONE { 0 } else { slot as usize / 64 }, shift: slot % 64, field: field(vertex.cap) }
    }

    /// Sets `bits` to those of the variables in a vertex's scope.
    fn mark_vars(&self, vertex: VertexId, bits: &mut Mask) {
        bits[..self.states.words()].fill(0);
        for member in self.order.scope(vertex) {
            let slot = self.order.places[member].slot as usize;
            bits[if ONE { 0 } else { slot / 64 }] |= u64::from(self.graph.is_var(member)) << (slot % 64);
        }
    }

    /// Whether a state is within the tree's limit, with the variables that its key has yet to pay for and `foreseen` more.
    #[inline]
    fn is_live(&self, at: usize, foreseen: i64) -> bool {
        let state = self.states.get(at);
        let mut penalty = state.penalty.saturating_add(foreseen);
        if penalty > self.room {
            return false;
        }
        for word in 0..state.key.len() {
            let mut bits = state.key[word] & self.var_bits[word];
            while let Some(bit) = pop_bit(&mut bits) {
                penalty = penalty.saturating_add(self.graph.vertices[self.owners[64 * word + bit]].price);
            }
        }
        penalty <= self.room
    }

    /// Replaces the tables of a vertex's children by its own.
    fn eliminate(&mut self, position: usize, meter: &mut Meter) -> Result<Option<Table>, Halt> {
        let (graph, order, words) = (self.graph, self.order, self.states.words());
        let vertex = order.sequence[position];
        let (own, mut bits) = (self.counter(vertex), [0; MOST_WORDS]);
        for member in order.scope(vertex).chain([vertex]) {
            let (slot, cap) = (order.places[member].slot as usize, graph.vertices[member].cap);
            self.owners[slot] = member;
            if cap > 1 {
                self.owners[slot..slot + field(cap).trailing_ones() as usize].fill(member);
            }
        }
        self.mark_vars(vertex, &mut bits);
        own.set(&mut bits, u32::from(graph.is_var(vertex)));
        (self.var_bits, self.assigned) = (bits, [0; MOST_WORDS]);
        meter.tick(4 * order.scope(vertex).len() + 16)?;

        let mut top = None;
        for child in order.children(position) {
            let (below, member) = (self.stack[child], order.sequence[child]);
            if self.is_filter(member) {
                continue;
            }
            self.mark_vars(member, &mut bits);
            for (shared, assigned) in bits[..words].iter_mut().zip(&mut self.assigned) {
                (*shared, *assigned) = (*shared & *assigned, *shared | *assigned);
            }
            self.room += below.least;
            if let Some(middle) = top.replace(below.start as usize)
                && self.join(below.start as usize, middle, &bits, meter)?.is_none()
            {
                return Ok(None);
            }
        }
        let start = match top {
            Some(start) => start,
            None => self.states.push(State::EMPTY)?,
        };
        for child in order.children(position) {
            if self.is_filter(order.sequence[child]) {
                self.filter(start, order.sequence[child], meter)?;
            }
        }
        for (at, edge) in graph.edges.get(vertex).iter().enumerate() {
            if order.places[edge.id()].position as usize > position {
                let step = graph.steps.get_or_empty(vertex).get(at).map_or(1, |&step| step);
                let other = self.counter(edge.id());
                let (var, row) = if graph.is_var(vertex) { (&own, &other) } else { (&other, &own) };
                self.assign(start, var, None, meter)?;
                for at in start..self.states.len() {
                    meter.tick(2 * words)?;
                    let state = self.states.get_mut(at);
                    if edge.holds(var.get(&state.key) as u8) {
                        row.advance(state, step);
                    }
                }
            }
        }
        if graph.is_var(vertex) {
            self.assign(start, &own, None, meter)?;
        }
        let mut end = start;
        for at in start..self.states.len() {
            meter.tick(4 * words)?;
            let state = self.states.get_mut(at);
            let count = own.get(&state.key);
            own.set(&mut state.key, 0);
            if let Some(var) = self.region.vars.get(vertex.index()) {
                state.pay(own.vertex.price * i64::from(count));
                if count != own.vertex.current {
                    (state.right, state.flips) = (FLIP | var.index() as u32, state.flips + 1);
                }
            } else {
                state.pay(own.vertex.closing(count));
            }
            if self.is_live(at, 0) {
                self.states.copy(at, end);
                end += 1;
            }
        }
        self.states.truncate(end);
        self.merge(start, start, meter)
    }

    /// Gives the top table, whose states have a variable's bit at 0, states with it at 1, unless it is `assigned` already.
    /// If it is for a filter, the new states must also afford what that is sure to charge them.
    #[inline]
    fn assign(&mut self, start: usize, var: &Counter, filter: Option<&Filter>, meter: &mut Meter) -> Result<(), Halt> {
        if var.get(&self.assigned) == 0 {
            var.set(&mut self.assigned, 1);
            if var.vertex.price > self.room {
                return Ok(());
            }
            for at in start..self.states.len() {
                meter.tick(3 * self.states.words())?;
                let new = self.states.duplicate(at)?;
                let key = &mut self.states.get_mut(new).key;
                var.set(key, 1);
                let foreseen = filter.map_or(0, |filter| filter.row.overflow(filter.count(key, &self.assigned).into()));
                if !self.is_live(new, foreseen) {
                    self.states.truncate(new);
                }
            }
        }
        Ok(())
    }

    /// Makes the states of the top table pay for a row whose variables are all in the bag.
    #[inline(never)]
    fn filter(&mut self, start: usize, vertex: VertexId, meter: &mut Meter) -> Result<(), Halt> {
        let (edges, row, words) = (self.graph.edges.get(vertex), &self.graph.vertices[vertex], self.states.words());
        let mut filter = Filter { row, members: [0; MOST_WORDS], inverted: [0; MOST_WORDS] };
        for edge in edges {
            let var = self.counter(edge.id());
            var.set(&mut filter.members, 1);
            var.set(&mut filter.inverted, edge.negated().into());
        }
        for word in 0..words {
            let mut unassigned = filter.members[word] & !self.assigned[word];
            while let Some(bit) = pop_bit(&mut unassigned) {
                self.assign(start, &self.counter(self.owners[64 * word + bit]), Some(&filter), meter)?;
            }
        }
        let mut end = start;
        meter.tick(2 * edges.len())?;
        for at in start..self.states.len() {
            meter.tick(2 * words)?;
            let state = self.states.get_mut(at);
            let count = filter.count(&state.key, &self.assigned);
            let penalty = if count > row.cap { row.overflow(count.into()) } else { row.closing(count) };
            state.pay(penalty);
            if penalty == 0 || self.is_live(at, 0) {
                self.states.copy(at, end);
                end += 1;
            }
        }
        self.states.truncate(end);
        Ok(())
    }

    /// Empties the hash index of the states from `from` on.
    fn clear_index(&mut self, from: usize) {
        for at in from..self.states.len() {
            self.states.get_mut(at).head = NONE;
        }
    }

    /// The state that heads the bucket of state `at`, in an index of the states from `from` up to `end`.
    #[inline]
    fn head(&self, at: usize, mask: &Mask, from: usize, end: usize) -> usize {
        from + bucket(&self.states.get(at).key, mask, end - from)
    }

    /// Joins the two top tables, which start at `start` and `middle` and must agree on the `shared` variables.
    #[inline(never)]
    fn join(&mut self, start: usize, middle: usize, shared: &Mask, meter: &mut Meter) -> Result<Option<Table>, Halt> {
        let end = self.states.len();
        self.clear_index(middle);
        for at in middle..end {
            meter.tick(1)?;
            let head = self.states.get_mut(self.head(at, shared, middle, end));
            self.states.get_mut(at).next = core::mem::replace(&mut head.head, (at - middle) as u32);
        }
        for at in start..middle {
            let (mut next, mut work) = (self.states.get(self.head(at, shared, middle, end)).head, 3);
            while next != NONE {
                let other = middle + next as usize;
                let (first, second) = (self.states.get(at), self.states.get(other));
                (next, work) = (second.next, work + 2);
                if first.penalty + second.penalty <= self.room && agree(&first.key, &second.key, shared) {
                    self.push_sum(at, other)?;
                    work += 8;
                }
            }
            meter.tick(self.states.words() * work)?;
        }
        self.merge(end, start, meter)
    }

    /// Pushes the state that two states make together, if it is live.
    #[inline]
    fn push_sum(&mut self, first: usize, second: usize) -> Result<(), Halt> {
        let new = self.states.duplicate(first)?;
        let (other, state) = self.states.pair(second, new);
        (state.penalty, state.extra) = (state.penalty + other.penalty, state.extra + other.extra);
        (state.left, state.right) = (state.left.max(other.left), state.left.min(other.left));
        state.flips += other.flips;
        for word in 0..self.states.words() {
            let bits = self.states.get(second).key[word];
            self.states.get_mut(new).key[word] |= bits & self.var_bits[word];
            let mut counted = bits & !self.var_bits[word];
            while counted != 0 {
                let row = self.counter(self.owners[64 * word + counted.trailing_zeros() as usize]);
                row.advance(self.states.get_mut(new), counted >> row.shift & u64::from(row.field));
                counted &= !(u64::from(row.field) << row.shift);
            }
        }
        if !self.is_live(new, 0) {
            self.states.truncate(new);
        }
        Ok(())
    }

    /// Keeps a state for each distinct key among those from `from` on, and moves them down to `to`.
    ///
    /// A state that pays more than the slack beyond its best twin is in no state that is wanted, as the twin can replace it.
    fn merge(&mut self, from: usize, to: usize, meter: &mut Meter) -> Result<Option<Table>, Halt> {
        /// Marks a state's `next` as the number of its best twin. Without the mark, `NONE` ends a bucket.
        const TWIN: u32 = 1 << 31;
        const WHOLE: &Mask = &[u64::MAX; MOST_WORDS];
        let (last, fresh) = (self.states.len(), self.nodes);
        if last - from >= TWIN as usize {
            return Err(Halt::Full);
        }
        self.clear_index(from);
        for at in from..last {
            meter.tick(3)?;
            let head = self.head(at, WHOLE, from, last);
            let first = self.states.get(head).head & !TWIN;
            let mut twin = first;
            while twin != !TWIN && !agree(&self.states.get(from + twin as usize).key, &self.states.get(at).key, WHOLE) {
                twin = self.states.get(from + twin as usize).next;
            }
            if twin == !TWIN {
                (self.states.get_mut(head).head, self.states.get_mut(at).next) = ((at - from) as u32, first);
                continue;
            }
            let (best, state) = self.states.pair(from + twin as usize, at);
            if (state.penalty, state.flips) < (best.penalty, best.flips) {
                let links = (best.head, best.next, state.head);
                core::mem::swap(&mut **best, &mut **state);
                (best.head, best.next, state.head) = links;
            }
            state.next = TWIN | twin;
        }
        for at in from..if self.region.slack == BETTER { from } else { last } {
            let state = self.states.get(at);
            let best = from + (state.next & !TWIN) as usize;
            if state.next >= TWIN && state.penalty - self.states.get(best).penalty <= self.region.slack {
                if self.states.get(best).left < fresh {
                    self.give_node(best)?;
                }
                self.states.push_back(self.states.get(at).arc_to(self.states.get(best).left))?;
            }
        }
        let (mut end, mut least) = (to, INFINITE);
        for at in from..last {
            meter.tick(1)?;
            let state = self.states.get(at);
            if state.next < TWIN {
                least = least.min(state.penalty);
                if state.right != EMPTY {
                    self.give_node(at)?;
                }
                self.states.copy(at, end);
                end += 1;
            }
        }
        self.states.truncate(end);
        Ok((last > from).then_some(Table { start: to as u64, least }))
    }

    /// Records how a state is reached as an arc into a new node.
    #[inline]
    fn give_node(&mut self, at: usize) -> Result<(), Halt> {
        let state = self.states.get_mut(at);
        let arc = state.arc_to(self.nodes);
        (state.left, state.right, state.extra) = (self.nodes, EMPTY, 0);
        self.nodes += 1;
        if self.nodes == FLIP { Err(Halt::Full) } else { Ok(self.states.push_back(arc)?) }
    }
}
