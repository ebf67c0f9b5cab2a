//! Builds the DP's tables along an elimination order, and records how each row arises as arcs of a circuit.
//!
//! A table holds only the rows that occur. Tables form a stack: a vertex joins its children's, accounts for its edges to
//! later vertices, and drops out of the key.
//!
//! No penalty is negative. So a row is dropped once its own, those that its key commits to, and the least of every other
//! open table add up to more than its tree may pay.

use super::circuit::{Arc, EMPTY, FLIP, Root};
use super::order::{NONE, Order, field};
use super::region::{BETTER, Graph, Region};
use super::rows::{Counter, Row, bucket, masked, ones};
use crate::arena::{Arena, Piles};
use crate::control::{Control, Halt};
use crate::prices::INFINITE;

/// A decomposition up to this wide has tables too small to be worth trying lower limits on.
const NARROW: u32 = 6;

/// A finished table on the stack.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Table {
    start: u64,
    least: i64,
}

struct Tables<'s, 'a, const WORDS: usize> {
    region: &'s Region<'s>,
    graph: &'s Graph<'s>,
    order: &'s Order<'s>,
    piles: Piles<'s, 'a, Row<WORDS>, Arc>,
    /// The table of each position in the order.
    stack: &'a mut [Table],
    /// The vertex of the current bag that each bit of a key belongs to, which bits are variables, and which of those the
    /// top table has given both values.
    owners: &'a mut [u32],
    var_bits: [u64; WORDS],
    assigned: [u64; WORDS],
    /// What the tree may still pay beyond the least penalties of the tables that are not being worked on.
    room: i64,
    nodes: u32,
}

/// The circuit's arcs and its number of nodes, unless some tree has no state within its limit.
pub(super) fn build<'a, const WORDS: usize>(
    region: &Region,
    graph: &Graph,
    order: &Order,
    roots: &mut [Root],
    arena: &mut Arena<'a>,
    control: &mut Control,
) -> Result<Option<(&'a mut [Arc], usize)>, Halt> {
    let (stack, owners) = (arena.alloc(order.bags.len(), Table::default())?, arena.alloc(64 * WORDS, 0)?);
    let (piles, none) = (arena.piles(), [0; WORDS]);
    let mut tables =
        Tables { region, graph, order, piles, stack, owners, var_bits: none, assigned: none, room: 0, nodes: 1 };
    let mut end = order.sequence.len();
    for root in roots.iter_mut() {
        let start = end - order.bags[order.sequence[end - 1] as usize].size as usize;
        let references = order.sequence[start..end].iter().map(|&vertex| graph.vertices[vertex as usize].reference);
        let most = references.fold(region.slack.max(0), i64::saturating_add).min(region.limit).min(INFINITE - 1);
        // Tables grow steeply with the limit. So the best state is sought under a rising one, in shorter steps once the
        // work shows it. Any limit that admits a state admits the best.
        let mut limit = if region.slack == BETTER && order.width > NARROW { most >> crate::tune(20, 4) } else { most };
        loop {
            let (work, nodes, arcs) = (control.work(), tables.nodes, tables.piles.back().len());
            let found = tables.tree(start..end, limit, control)?;
            tables.piles.truncate(0);
            if found {
                break;
            } else if limit == most {
                return Ok(None);
            }
            tables.nodes = nodes;
            tables.piles.truncate_back(arcs);
            let light = control.work() - work < crate::tune(21, 100) as u64 * (end - start) as u64;
            limit = limit.saturating_add(
                if light { limit.saturating_mul(crate::tune(22, 2)) } else { limit / crate::tune(23, 2) } + 1,
            );
            limit = if limit > most - most / 4 { most } else { limit };
        }
        *root = Root { limit, node: tables.nodes - 1, size: (end - start) as u32 };
        end = start;
    }
    let (_, arcs) = tables.piles.finish();
    arcs.reverse();
    Ok(Some((arcs, tables.nodes as usize)))
}

impl<'s, const WORDS: usize> Tables<'s, '_, WORDS> {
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
        Counter { vertex, word: slot as usize / 64, shift: slot % 64, field: field(vertex.cap) }
    }

    fn bits_of_vars(&self, vertices: &[u32]) -> [u64; WORDS] {
        let mut bits = [0; WORDS];
        for &vertex in vertices {
            let slot = self.order.bags[vertex as usize].slot as usize;
            bits[slot / 64 % WORDS] |= u64::from((vertex as usize) < self.graph.vars) << (slot % 64);
        }
        bits
    }

    /// Whether a penalty, with the variables that a key has yet to pay for, is within the tree's limit.
    #[inline]
    fn is_live(&self, key: &[u64; WORDS], mut penalty: i64) -> bool {
        if penalty > self.room {
            return false;
        }
        for (word, bits) in masked(key, &self.var_bits).into_iter().enumerate() {
            for bit in ones(bits) {
                penalty = penalty.saturating_add(self.graph.vertices[self.owners[64 * word + bit] as usize].price);
            }
        }
        penalty <= self.room
    }

    /// Replaces the tables of a vertex's children by its own.
    fn eliminate(&mut self, position: usize, control: &mut Control) -> Result<Option<Table>, Halt> {
        let (graph, order) = (self.graph, self.order);
        let vertex = order.sequence[position] as usize;
        let own = self.counter(vertex);
        for &member in order.scope(vertex).iter().chain(&[vertex as u32]) {
            let (slot, cap) = (order.bags[member as usize].slot as usize, graph.vertices[member as usize].cap);
            self.owners[slot] = member;
            if cap > 1 {
                self.owners[slot..slot + field(cap).trailing_ones() as usize].fill(member);
            }
        }
        (self.var_bits, self.assigned) = (self.bits_of_vars(order.scope(vertex)), [0; WORDS]);
        own.set(&mut self.var_bits, u32::from(vertex < graph.vars));
        control.tick(4 * order.scope(vertex).len() + 16)?;

        let mut top = None;
        for child in order.children(position) {
            let (below, member) = (self.stack[child], order.sequence[child] as usize);
            if self.is_filter(member) {
                continue;
            }
            let bits = self.bits_of_vars(order.scope(member));
            self.room += below.least;
            if let Some(middle) = top.replace(below.start as usize)
                && self.join(below.start as usize, middle, &masked(&bits, &self.assigned), control)?.is_none()
            {
                return Ok(None);
            }
            self.assigned = core::array::from_fn(|word| self.assigned[word] | bits[word]);
        }
        let start = top.unwrap_or(self.piles.len());
        if top.is_none() {
            self.piles.push(Row::EMPTY)?;
        }
        for member in order.children(position).map(|child| order.sequence[child] as usize) {
            if self.is_filter(member) {
                self.filter(start, member, control)?;
            }
        }

        for edge in graph.edges.get(vertex).iter().filter(|edge| order.bags[edge.index()].position as usize > position)
        {
            let other = self.counter(edge.index());
            let (var, term) = if vertex < graph.vars { (own, other) } else { (other, own) };
            self.assign(start, var, |_| 0)?;
            let rows = &mut self.piles.front()[start..];
            control.tick(2 * WORDS * rows.len())?;
            for row in rows.iter_mut().filter(|row| edge.holds(var.get(&row.key) as u8)) {
                term.advance(row, 1);
            }
        }
        if vertex < graph.vars {
            self.assign(start, own, |_| 0)?;
        }
        let mut end = start;
        control.tick(8 * WORDS * (self.piles.len() - start))?;
        for at in start..self.piles.len() {
            let mut row = self.piles.front()[at];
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
            if self.is_live(&row.key, row.penalty) {
                self.piles.front()[end] = row;
                end += 1;
            }
        }
        self.piles.truncate(end);
        self.merge(start, start)
    }

    /// Gives the top table, whose rows have a variable's bit at 0, rows with it at 1, unless it is `assigned` already.
    /// `foreseen` gives a penalty that a key is sure to pay later.
    #[inline]
    fn assign(&mut self, start: usize, var: Counter, foreseen: impl Fn(&[u64; WORDS]) -> i64) -> Result<(), Halt> {
        if var.get(&self.assigned) == 0 {
            var.set(&mut self.assigned, 1);
            if var.vertex.price > self.room {
                return Ok(());
            }
            for at in start..self.piles.len() {
                let mut row = self.piles.front()[at];
                var.set(&mut row.key, 1);
                if self.is_live(&row.key, row.penalty.saturating_add(foreseen(&row.key))) {
                    self.piles.push(row)?;
                }
            }
        }
        Ok(())
    }

    /// Makes the rows of the top table pay for a term whose variables are all in the bag.
    fn filter(&mut self, start: usize, term: usize, control: &mut Control) -> Result<(), Halt> {
        let (edges, vertex) = (self.graph.edges.get(term), &self.graph.vertices[term]);
        let (mut members, mut inverted) = ([0; WORDS], [0; WORDS]);
        for edge in edges {
            let slot = self.order.bags[edge.index()].slot as usize;
            members[slot / 64 % WORDS] |= 1 << (slot % 64);
            inverted[slot / 64 % WORDS] |= u64::from(edge.negated()) << (slot % 64);
        }
        let count = |key: &[u64; WORDS], known: &[u64; WORDS]| -> u32 {
            (0..WORDS).map(|word| ((key[word] ^ inverted[word]) & members[word] & known[word]).count_ones()).sum()
        };
        for word in 0..WORDS {
            for bit in ones(members[word] & !self.assigned[word]) {
                let (var, mut known) = (self.counter(self.owners[64 * word + bit] as usize), self.assigned);
                var.set(&mut known, 1);
                control.tick(4 * WORDS * (self.piles.len() - start))?;
                self.assign(start, var, |key| vertex.overflow(count(key, &known)))?;
            }
        }
        let mut end = start;
        control.tick(2 * WORDS * (self.piles.len() - start) + 2 * edges.len())?;
        for at in start..self.piles.len() {
            let mut row = self.piles.front()[at];
            let count = count(&row.key, &members);
            let penalty = if count > vertex.cap { vertex.overflow(count) } else { vertex.closing(count) };
            row.pay(penalty);
            if penalty == 0 || self.is_live(&row.key, row.penalty) {
                self.piles.front()[end] = row;
                end += 1;
            }
        }
        self.piles.truncate(end);
        Ok(())
    }

    /// Joins the two top tables, which start at `start` and `middle` and must agree on the `shared` variables.
    fn join(
        &mut self,
        start: usize,
        middle: usize,
        shared: &[u64; WORDS],
        control: &mut Control,
    ) -> Result<Option<Table>, Halt> {
        let end = self.piles.len();
        let rows = &mut self.piles.front()[middle..];
        rows.iter_mut().for_each(|row| row.head = NONE);
        for at in 0..rows.len() {
            let bucket = bucket(&masked(&rows[at].key, shared), rows.len());
            rows[at].next = core::mem::replace(&mut rows[bucket].head, at as u32);
        }
        for at in start..middle {
            let first = self.piles.front()[at];
            let common = masked(&first.key, shared);
            let (mut next, mut work) = (self.piles.front()[middle + bucket(&common, end - middle)].head, 4);
            while next != NONE {
                let second = self.piles.front()[middle + next as usize];
                (next, work) = (second.next, work + 2);
                if first.penalty + second.penalty > self.room || masked(&second.key, shared).iter().ne(&common) {
                    continue;
                }
                let mut row = first;
                (row.penalty, row.extra) = (first.penalty + second.penalty, first.extra + second.extra);
                (row.left, row.right) = (first.left.max(second.left), first.left.min(second.left));
                row.flips += second.flips;
                for word in 0..WORDS {
                    row.key[word] |= second.key[word] & self.var_bits[word];
                    for bit in ones(second.key[word] & !self.var_bits[word]) {
                        let term = self.counter(self.owners[64 * word + bit] as usize);
                        term.advance(&mut row, 1 << (bit as u32 - term.shift));
                    }
                }
                work += 12;
                if self.is_live(&row.key, row.penalty) {
                    self.piles.push(row)?;
                }
            }
            control.tick(WORDS * work)?;
        }
        self.merge(end, start)
    }

    /// Keeps a row for each distinct key among those from `from` on, and moves them down to `to`.
    ///
    /// A row that pays more than the slack beyond its best twin is in no state that is wanted, as the twin can replace it.
    fn merge(&mut self, from: usize, to: usize) -> Result<Option<Table>, Halt> {
        /// Marks a row's `next` as the number of its best twin.
        const TWIN: u32 = 1 << 31;
        let (rows, fresh) = (&mut self.piles.front()[from..], self.nodes);
        let count = rows.len();
        if count >= TWIN as usize {
            return Err(Halt::Full);
        }
        rows.iter_mut().for_each(|row| row.head = NONE);
        for at in 0..count {
            let row = rows[at];
            let bucket = bucket(&row.key, count);
            let mut twin = rows[bucket].head;
            while rows.get(twin as usize).is_some_and(|other| other.key.iter().ne(&row.key)) {
                twin = rows[twin as usize].next;
            }
            let Some(&best) = rows.get(twin as usize) else {
                rows[at].next = core::mem::replace(&mut rows[bucket].head, at as u32) & !TWIN;
                continue;
            };
            if (row.penalty, row.flips) < (best.penalty, best.flips) {
                rows.swap(at, twin as usize);
                (rows[twin as usize].head, rows[twin as usize].next, rows[at].head) = (best.head, best.next, row.head);
            }
            rows[at].next = TWIN | twin;
        }
        for at in (from..from + count).filter(|_| self.region.slack != BETTER) {
            let rows = self.piles.front();
            let (row, best) = (rows[at], from + (rows[at].next & !TWIN) as usize);
            if row.next >= TWIN && row.penalty - rows[best].penalty <= self.region.slack {
                if rows[best].left < fresh {
                    self.give_node(best)?;
                }
                let node = self.piles.front()[best].left;
                self.piles.push_back(Arc::new(&row, node))?;
            }
        }
        let (mut end, mut least) = (to, INFINITE);
        for at in from..from + count {
            let row = self.piles.front()[at];
            if row.next < TWIN {
                self.piles.front()[end] = row;
                if row.right != EMPTY {
                    self.give_node(end)?;
                }
                (end, least) = (end + 1, least.min(row.penalty));
            }
        }
        self.piles.truncate(end);
        Ok((count > 0).then_some(Table { start: to as u64, least }))
    }

    /// Records how a row is reached as an arc into a new node.
    #[inline]
    fn give_node(&mut self, at: usize) -> Result<(), Halt> {
        let row = &mut self.piles.front()[at];
        let arc = Arc::new(row, self.nodes);
        (row.left, row.right, row.extra) = (self.nodes, EMPTY, 0);
        self.nodes += 1;
        if self.nodes == FLIP { Err(Halt::Full) } else { Ok(self.piles.push_back(arc)?) }
    }
}
