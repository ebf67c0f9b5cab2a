//! Builds the DP's tables along an elimination order, and records how each row arises as arcs of a circuit.
//!
//! A table holds only the rows that occur. Tables form a stack: a vertex joins its children's, accounts for its edges to
//! later vertices, and drops out of the key.
//!
//! No penalty is negative. So a row is dropped once its own, those that its key commits to, and the least of every other
//! open table add up to more than its tree may pay.

use super::circuit::{Arc, EMPTY, FLIP, Root};
use super::order::{MOST_WORDS, NONE, Order, field};
use super::region::{BETTER, Graph, Region};
use super::rows::{Counter, Filter, Mask, Row, agree, bucket, pop_bit};
use crate::arena::{Arena, Records};
use crate::control::{Control, Halt};
use crate::prices::INFINITE;
use crate::ratio::plus;

/// A decomposition up to this wide has tables too small to be worth trying lower limits on.
const NARROW: u32 = 6;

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
    rows: Records<'s, 'a, Row, Arc, ONE>,
    /// The table of each position in the order.
    stack: &'a mut [Table],
    /// The vertex of the current bag that each bit of a key belongs to, which bits are variables, and which of those the
    /// top table has given both values.
    owners: &'a mut [u32],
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
    control: &mut Control,
) -> Result<Option<(&'a mut [Arc], usize)>, Halt> {
    // Both take the same steps in the same memory, so firmware leaves out the fast one.
    if order.words == 1 && !cfg!(target_os = "none") {
        build_for::<true>(region, graph, order, roots, arena, control)
    } else {
        build_for::<false>(region, graph, order, roots, arena, control)
    }
}

#[inline(never)]
fn build_for<'a, const ONE: bool>(
    region: &Region,
    graph: &Graph,
    order: &Order,
    roots: &mut [Root],
    arena: &mut Arena<'a>,
    control: &mut Control,
) -> Result<Option<(&'a mut [Arc], usize)>, Halt> {
    let (stack, owners) = (arena.alloc(order.bags.len(), Table::default())?, arena.alloc(64 * order.words, 0)?);
    let (rows, var_bits, assigned) = (Records::new(arena, order.words as u8), [0; MOST_WORDS], [0; MOST_WORDS]);
    let mut tables = Tables::<ONE> { region, graph, order, rows, stack, owners, var_bits, assigned, room: 0, nodes: 1 };
    let mut end = order.sequence.len();
    for root in roots.iter_mut() {
        let start = end - order.bags[order.sequence[end - 1] as usize].size as usize;
        let references = order.sequence[start..end].iter().map(|&vertex| graph.vertices[vertex as usize].reference);
        let most = references.fold(region.slack.max(0), plus).min(region.limit).min(INFINITE - 1);
        // Tables grow steeply with the limit. So the best state is sought under a rising one, in shorter steps once the
        // work shows it. Any limit that admits a state admits the best.
        let mut limit = if region.slack == BETTER && order.width > NARROW { most >> 4 } else { most };
        loop {
            let (work, nodes, arcs) = (control.work(), tables.nodes, tables.rows.back_len());
            let found = tables.tree(start..end, limit, control)?;
            tables.rows.truncate(0);
            if found {
                break;
            } else if limit == most {
                return Ok(None);
            }
            tables.nodes = nodes;
            tables.rows.truncate_back(arcs);
            let light = control.work() - work < 100 * (end - start) as u64;
            // The limit is below 2^62, so this cannot overflow.
            let next = limit as u64 + if light { 2 * limit as u64 } else { limit as u64 / 2 } + 1;
            limit = if next > most as u64 - most as u64 / 4 { most } else { next as i64 };
        }
        *root = Root { limit, node: tables.nodes - 1, size: (end - start) as u32 };
        end = start;
    }
    let arcs = tables.rows.finish();
    arcs.reverse();
    Ok(Some((arcs, tables.nodes as usize)))
}

impl<'s, const ONE: bool> Tables<'s, '_, ONE> {
    /// Builds the tables of one tree. If it has a state within `limit`, the last node is its root.
    fn tree(&mut self, positions: core::ops::Range<usize>, limit: i64, control: &mut Control) -> Result<bool, Halt> {
        self.room = limit;
        for position in positions {
            if !self.is_filter(self.order.sequence[position] as usize) {
                let Some(table) = self.eliminate(position, control)? else { return Ok(false) };
                (self.stack[position], self.room) = (table, self.room - table.least);
            }
        }
        self.give_node(0)?;
        Ok(true)
    }

    /// Whether a vertex is a term that precedes all of its variables, and holds each once. It needs no table of its own.
    #[inline]
    fn is_filter(&self, vertex: usize) -> bool {
        vertex >= self.graph.vars
            && self.order.bags[vertex].size == 1
            && self.order.scope(vertex).len() == self.graph.edges.get(vertex).len()
    }

    #[inline]
    fn counter(&self, vertex: usize) -> Counter<'s> {
        let (slot, vertex) = (self.order.bags[vertex].slot, &self.graph.vertices[vertex]);
        Counter { vertex, word: if ONE { 0 } else { slot as usize / 64 }, shift: slot % 64, field: field(vertex.cap) }
    }

    /// Sets `bits` to those of the variables in a vertex's scope.
    fn mark_vars(&self, vertex: usize, bits: &mut Mask) {
        bits[..self.rows.words()].fill(0);
        for &member in self.order.scope(vertex) {
            let slot = self.order.bags[member as usize].slot as usize;
            bits[if ONE { 0 } else { slot / 64 }] |= u64::from((member as usize) < self.graph.vars) << (slot % 64);
        }
    }

    /// Whether a row is within the tree's limit, with the variables that its key has yet to pay for and `foreseen` more.
    #[inline]
    fn is_live(&self, at: usize, foreseen: i64) -> bool {
        let row = self.rows.get(at);
        let mut penalty = plus(row.penalty, foreseen);
        if penalty > self.room {
            return false;
        }
        for word in 0..row.key.len() {
            let mut bits = row.key[word] & self.var_bits[word];
            while let Some(bit) = pop_bit(&mut bits) {
                penalty = plus(penalty, self.graph.vertices[self.owners[64 * word + bit] as usize].price);
            }
        }
        penalty <= self.room
    }

    /// Replaces the tables of a vertex's children by its own.
    fn eliminate(&mut self, position: usize, control: &mut Control) -> Result<Option<Table>, Halt> {
        let (graph, order, words) = (self.graph, self.order, self.rows.words());
        let vertex = order.sequence[position] as usize;
        let (own, scope, mut bits) = (self.counter(vertex), order.scope(vertex), [0; MOST_WORDS]);
        for at in 0..scope.len() + 1 {
            let member = scope.get(at).map_or(vertex as u32, |&member| member);
            let (slot, cap) = (order.bags[member as usize].slot as usize, graph.vertices[member as usize].cap);
            self.owners[slot] = member;
            if cap > 1 {
                self.owners[slot..slot + field(cap).trailing_ones() as usize].fill(member);
            }
        }
        self.mark_vars(vertex, &mut bits);
        own.set(&mut bits, u32::from(vertex < graph.vars));
        (self.var_bits, self.assigned) = (bits, [0; MOST_WORDS]);
        control.tick(4 * scope.len() + 16)?;

        let mut top = None;
        for child in order.children(position) {
            let (below, member) = (self.stack[child], order.sequence[child] as usize);
            if self.is_filter(member) {
                continue;
            }
            self.mark_vars(member, &mut bits);
            for (shared, assigned) in bits[..words].iter_mut().zip(&mut self.assigned) {
                (*shared, *assigned) = (*shared & *assigned, *shared | *assigned);
            }
            self.room += below.least;
            if let Some(middle) = top.replace(below.start as usize)
                && self.join(below.start as usize, middle, &bits, control)?.is_none()
            {
                return Ok(None);
            }
        }
        let start = match top {
            Some(start) => start,
            None => self.rows.push(Row::EMPTY)?,
        };
        for child in order.children(position) {
            if self.is_filter(order.sequence[child] as usize) {
                self.filter(start, order.sequence[child] as usize, control)?;
            }
        }
        for edge in graph.edges.get(vertex) {
            if order.bags[edge.index()].position as usize > position {
                let other = self.counter(edge.index());
                let (var, term) = if vertex < graph.vars { (&own, &other) } else { (&other, &own) };
                self.assign(start, var, None, control)?;
                for at in start..self.rows.len() {
                    control.tick(2 * words)?;
                    let row = self.rows.get_mut(at);
                    if edge.holds(var.get(&row.key) as u8) {
                        term.advance(row, 1);
                    }
                }
            }
        }
        if vertex < graph.vars {
            self.assign(start, &own, None, control)?;
        }
        let mut end = start;
        for at in start..self.rows.len() {
            control.tick(4 * words)?;
            let row = self.rows.get_mut(at);
            let count = own.get(&row.key);
            own.set(&mut row.key, 0);
            if let Some(&var) = self.region.vars.get(vertex) {
                row.pay(own.vertex.price * i64::from(count));
                if count != own.vertex.current {
                    (row.right, row.flips) = (FLIP | var, row.flips + 1);
                }
            } else {
                row.pay(own.vertex.closing(count));
            }
            if self.is_live(at, 0) {
                self.rows.copy(at, end);
                end += 1;
            }
        }
        self.rows.truncate(end);
        self.merge(start, start, control)
    }

    /// Gives the top table, whose rows have a variable's bit at 0, rows with it at 1, unless it is `assigned` already.
    /// If it is for a filter, the new rows must also afford what that is sure to charge them.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn assign(
        &mut self,
        start: usize,
        var: &Counter,
        filter: Option<&Filter>,
        control: &mut Control,
    ) -> Result<(), Halt> {
        if var.get(&self.assigned) == 0 {
            var.set(&mut self.assigned, 1);
            if var.vertex.price > self.room {
                return Ok(());
            }
            for at in start..self.rows.len() {
                control.tick(3 * self.rows.words())?;
                let new = self.rows.duplicate(at)?;
                let key = &mut self.rows.get_mut(new).key;
                var.set(key, 1);
                let foreseen = filter.map_or(0, |filter| filter.term.overflow(filter.count(key, &self.assigned)));
                if !self.is_live(new, foreseen) {
                    self.rows.truncate(new);
                }
            }
        }
        Ok(())
    }

    /// Makes the rows of the top table pay for a term whose variables are all in the bag.
    #[cfg_attr(target_os = "none", inline(never))]
    fn filter(&mut self, start: usize, vertex: usize, control: &mut Control) -> Result<(), Halt> {
        let (edges, term, words) = (self.graph.edges.get(vertex), &self.graph.vertices[vertex], self.rows.words());
        let mut filter = Filter { term, members: [0; MOST_WORDS], inverted: [0; MOST_WORDS] };
        for edge in edges {
            let var = self.counter(edge.index());
            var.set(&mut filter.members, 1);
            var.set(&mut filter.inverted, edge.negated().into());
        }
        for word in 0..words {
            let mut unassigned = filter.members[word] & !self.assigned[word];
            while let Some(bit) = pop_bit(&mut unassigned) {
                self.assign(start, &self.counter(self.owners[64 * word + bit] as usize), Some(&filter), control)?;
            }
        }
        let mut end = start;
        control.tick(2 * edges.len())?;
        for at in start..self.rows.len() {
            control.tick(2 * words)?;
            let row = self.rows.get_mut(at);
            let count = filter.count(&row.key, &self.assigned);
            let penalty = if count > term.cap { term.overflow(count) } else { term.closing(count) };
            row.pay(penalty);
            if penalty == 0 || self.is_live(at, 0) {
                self.rows.copy(at, end);
                end += 1;
            }
        }
        self.rows.truncate(end);
        Ok(())
    }

    /// Empties the hash index of the rows from `from` on.
    fn clear_index(&mut self, from: usize) {
        for at in from..self.rows.len() {
            self.rows.get_mut(at).head = NONE;
        }
    }

    /// The row that heads the bucket of row `at`, in an index of the rows from `from` up to `end`.
    #[inline]
    fn head(&self, at: usize, mask: &Mask, from: usize, end: usize) -> usize {
        from + bucket(&self.rows.get(at).key, mask, end - from)
    }

    /// Joins the two top tables, which start at `start` and `middle` and must agree on the `shared` variables.
    #[cfg_attr(target_os = "none", inline(never))]
    fn join(
        &mut self,
        start: usize,
        middle: usize,
        shared: &Mask,
        control: &mut Control,
    ) -> Result<Option<Table>, Halt> {
        let end = self.rows.len();
        self.clear_index(middle);
        for at in middle..end {
            control.tick(1)?;
            let head = self.rows.get_mut(self.head(at, shared, middle, end));
            self.rows.get_mut(at).next = core::mem::replace(&mut head.head, (at - middle) as u32);
        }
        for at in start..middle {
            let (mut next, mut work) = (self.rows.get(self.head(at, shared, middle, end)).head, 3);
            while next != NONE {
                let other = middle + next as usize;
                let (first, second) = (self.rows.get(at), self.rows.get(other));
                (next, work) = (second.next, work + 2);
                if first.penalty + second.penalty <= self.room && agree(&first.key, &second.key, shared) {
                    self.push_sum(at, other)?;
                    work += 8;
                }
            }
            control.tick(self.rows.words() * work)?;
        }
        self.merge(end, start, control)
    }

    /// Pushes the row that two rows make together, if it is live.
    #[inline]
    fn push_sum(&mut self, first: usize, second: usize) -> Result<(), Halt> {
        let new = self.rows.duplicate(first)?;
        let (other, row) = self.rows.pair(second, new);
        (row.penalty, row.extra) = (row.penalty + other.penalty, row.extra + other.extra);
        (row.left, row.right) = (row.left.max(other.left), row.left.min(other.left));
        row.flips += other.flips;
        for word in 0..self.rows.words() {
            let bits = self.rows.get(second).key[word];
            self.rows.get_mut(new).key[word] |= bits & self.var_bits[word];
            let mut counted = bits & !self.var_bits[word];
            while let Some(bit) = pop_bit(&mut counted) {
                let term = self.counter(self.owners[64 * word + bit] as usize);
                term.advance(self.rows.get_mut(new), 1 << (bit as u32 - term.shift));
            }
        }
        if !self.is_live(new, 0) {
            self.rows.truncate(new);
        }
        Ok(())
    }

    /// Keeps a row for each distinct key among those from `from` on, and moves them down to `to`.
    ///
    /// A row that pays more than the slack beyond its best twin is in no state that is wanted, as the twin can replace it.
    fn merge(&mut self, from: usize, to: usize, control: &mut Control) -> Result<Option<Table>, Halt> {
        /// Marks a row's `next` as the number of its best twin. Without the mark, `NONE` ends a bucket.
        const TWIN: u32 = 1 << 31;
        const WHOLE: &Mask = &[u64::MAX; MOST_WORDS];
        let (last, fresh) = (self.rows.len(), self.nodes);
        if last - from >= TWIN as usize {
            return Err(Halt::Full);
        }
        self.clear_index(from);
        for at in from..last {
            control.tick(3)?;
            let head = self.head(at, WHOLE, from, last);
            let first = self.rows.get(head).head & !TWIN;
            let mut twin = first;
            while twin != !TWIN && !agree(&self.rows.get(from + twin as usize).key, &self.rows.get(at).key, WHOLE) {
                twin = self.rows.get(from + twin as usize).next;
            }
            if twin == !TWIN {
                (self.rows.get_mut(head).head, self.rows.get_mut(at).next) = ((at - from) as u32, first);
                continue;
            }
            let (best, row) = self.rows.pair(from + twin as usize, at);
            if (row.penalty, row.flips) < (best.penalty, best.flips) {
                let links = (best.head, best.next, row.head);
                core::mem::swap(&mut **best, &mut **row);
                (best.head, best.next, row.head) = links;
            }
            row.next = TWIN | twin;
        }
        for at in from..if self.region.slack == BETTER { from } else { last } {
            let row = self.rows.get(at);
            let best = from + (row.next & !TWIN) as usize;
            if row.next >= TWIN && row.penalty - self.rows.get(best).penalty <= self.region.slack {
                if self.rows.get(best).left < fresh {
                    self.give_node(best)?;
                }
                self.rows.push_back(Arc::new(self.rows.get(at), self.rows.get(best).left))?;
            }
        }
        let (mut end, mut least) = (to, INFINITE);
        for at in from..last {
            control.tick(1)?;
            let row = self.rows.get(at);
            if row.next < TWIN {
                least = least.min(row.penalty);
                if row.right != EMPTY {
                    self.give_node(at)?;
                }
                self.rows.copy(at, end);
                end += 1;
            }
        }
        self.rows.truncate(end);
        Ok((last > from).then_some(Table { start: to as u64, least }))
    }

    /// Records how a row is reached as an arc into a new node.
    #[inline]
    fn give_node(&mut self, at: usize) -> Result<(), Halt> {
        let row = self.rows.get_mut(at);
        let arc = Arc::new(row, self.nodes);
        (row.left, row.right, row.extra) = (self.nodes, EMPTY, 0);
        self.nodes += 1;
        if self.nodes == FLIP { Err(Halt::Full) } else { Ok(self.rows.push_back(arc)?) }
    }
}
