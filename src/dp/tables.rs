//! Builds the DP's tables along an elimination order, and records how each row arises as arcs of a circuit.
//!
//! A table holds only the rows that occur, keyed by a bit for each variable in scope and a counter for each term. Tables
//! form a stack: a vertex joins its children's, accounts for its edges to later vertices, and drops out of the key.
//!
//! No penalty is negative. So a row is dropped once its own, those that its key commits to, and the least of every other
//! open table add up to more than its tree may pay.

use super::circuit::{Arc, Circuit, EMPTY, FLIP, Root};
use super::order::{NONE, Order, field};
use super::region::{Graph, Region, Vertex};
use crate::arena::{Arena, Piles};
use crate::control::{Control, Halt};
use crate::prices::INFINITE;
use crate::random::{hash, spread};

#[derive(Clone, Copy)]
#[repr(C)]
struct Row<const WORDS: usize> {
    key: [u64; WORDS],
    /// The least penalty with this key, and the part of it that is in no arc yet.
    penalty: i64,
    extra: i64,
    node: u32,
    /// A table's rows double as its hash index: the first row of a bucket, and the next row in this one's bucket.
    head: u32,
    next: u32,
    padding: u32,
}

/// A finished table on the stack.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Table {
    start: u64,
    least: i64,
}

struct Tables<'s, 'a, const WORDS: usize> {
    graph: &'s Graph<'s>,
    order: &'s Order<'s>,
    piles: Piles<'s, 'a, Row<WORDS>, Arc>,
    /// The vertex of the current bag that each bit of a key belongs to, and which bits are variables.
    owners: &'a mut [u32],
    var_bits: [u64; WORDS],
    /// What the tree may still pay beyond the least penalties of the tables that are not being worked on.
    room: i64,
    nodes: u32,
}

/// Builds the circuit, unless some tree has no state within its limit.
pub(super) fn build<'a, const WORDS: usize>(
    region: &Region,
    graph: &Graph,
    order: &Order,
    roots: &'a mut [Root],
    arena: &mut Arena<'a>,
    control: &mut Control,
) -> Result<Option<Circuit<'a>>, Halt> {
    let (stack, owners) = (arena.alloc(order.bags.len(), Table::default())?, arena.alloc(64 * WORDS, 0)?);
    let mut tables = Tables { graph, order, piles: arena.piles(), owners, var_bits: [0; WORDS], room: 0, nodes: 1 };
    let mut end = order.sequence.len();
    for root in roots.iter_mut() {
        let start = end - order.bags[order.sequence[end - 1] as usize].size as usize;
        let references = order.sequence[start..end].iter().map(|&vertex| graph.vertices[vertex as usize].reference);
        let limit = references.fold(region.slack, i64::saturating_add).min(region.limit).min(INFINITE - 1);
        tables.room = limit;
        for position in start..end {
            match tables.eliminate(position, region.vars, stack, control)? {
                Some(table) => stack[position] = table,
                None => return Ok(None),
            }
        }
        *root = Root { limit, node: tables.nodes - 1, size: (end - start) as u32 };
        tables.piles.truncate(0);
        end = start;
    }
    let nodes = tables.nodes as usize;
    let (_, arcs) = tables.piles.finish();
    arcs.reverse();
    Ok(Some(Circuit::new(arcs, nodes, roots, arena)?))
}

#[inline]
fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}

#[inline]
fn masked<const WORDS: usize>(key: &[u64; WORDS], mask: &[u64; WORDS]) -> [u64; WORDS] {
    core::array::from_fn(|word| key[word] & mask[word])
}

#[inline]
fn bucket(key: &[u64], buckets: usize) -> usize {
    spread(key.iter().fold(1, |state, &word| hash(state, word)), buckets)
}

/// A vertex's counter in a key.
#[derive(Clone, Copy)]
struct Counter<'g> {
    vertex: &'g Vertex,
    word: usize,
    shift: u32,
    field: u64,
}

impl Counter<'_> {
    #[inline]
    fn get<const WORDS: usize>(&self, key: &[u64; WORDS]) -> u32 {
        (key[self.word % WORDS] >> self.shift & self.field) as u32
    }

    #[inline]
    fn set<const WORDS: usize>(&self, key: &mut [u64; WORDS], count: u32) {
        key[self.word % WORDS] ^= u64::from(self.get(key) ^ count) << self.shift;
    }

    /// Advances a term's counter, and pays for what passes its cap.
    #[inline]
    fn advance<const WORDS: usize>(&self, row: &mut Row<WORDS>, steps: u32) {
        let count = self.get(&row.key) + steps;
        self.set(&mut row.key, count.min(self.vertex.cap));
        if count > self.vertex.cap {
            row.pay(self.vertex.overflow(count - self.vertex.cap));
        }
    }
}

impl<const WORDS: usize> Row<WORDS> {
    #[inline]
    fn pay(&mut self, penalty: i64) {
        (self.penalty, self.extra) = (self.penalty.saturating_add(penalty), self.extra.saturating_add(penalty));
    }
}

impl<'s, const WORDS: usize> Tables<'s, '_, WORDS> {
    #[inline]
    fn counter(&self, vertex: usize) -> Counter<'s> {
        let (slot, vertex) = (self.order.bags[vertex].slot, &self.graph.vertices[vertex]);
        Counter { vertex, word: slot as usize / 64, shift: slot % 64, field: field(vertex.cap) }
    }

    fn bits_of_vars(&self, vertices: &[u32]) -> [u64; WORDS] {
        let mut bits = [0; WORDS];
        for &vertex in vertices.iter().filter(|&&vertex| (vertex as usize) < self.graph.vars) {
            self.counter(vertex as usize).set(&mut bits, 1);
        }
        bits
    }

    /// Whether a row, with the variables that its key has yet to pay for, is within the tree's limit.
    #[inline]
    fn is_live(&self, row: &Row<WORDS>) -> bool {
        let mut penalty = row.penalty;
        for (word, bits) in masked(&row.key, &self.var_bits).into_iter().enumerate() {
            for bit in ones(bits) {
                penalty = penalty.saturating_add(self.graph.vertices[self.owners[64 * word + bit] as usize].price);
            }
        }
        penalty <= self.room
    }

    /// Replaces the tables of a vertex's children by its own.
    fn eliminate(
        &mut self,
        position: usize,
        vars: &[u32],
        stack: &[Table],
        control: &mut Control,
    ) -> Result<Option<Table>, Halt> {
        let (graph, order) = (self.graph, self.order);
        let vertex = order.sequence[position] as usize;
        let own = self.counter(vertex);
        for &member in order.scope(vertex).iter().chain(&[vertex as u32]) {
            let slot = order.bags[member as usize].slot as usize;
            self.owners[slot..slot + field(graph.vertices[member as usize].cap).trailing_ones() as usize].fill(member);
        }
        self.var_bits = self.bits_of_vars(order.scope(vertex));
        own.set(&mut self.var_bits, u32::from(vertex < graph.vars));
        control.tick(4 * order.scope(vertex).len() + 16)?;

        let (mut table, mut assigned) = (Table { start: self.piles.len() as u64, least: 0 }, [0; WORDS]);
        let (mut child, first) = (position, position + 1 - order.bags[vertex].size as usize);
        if child == first {
            self.piles.push(Row {
                key: [0; WORDS],
                penalty: 0,
                extra: 0,
                node: EMPTY,
                head: 0,
                next: 0,
                padding: 0,
            })?;
        }
        while child > first {
            let (below, member) = (stack[child - 1], order.sequence[child - 1] as usize);
            let bits = self.bits_of_vars(order.scope(member));
            self.room += below.least;
            table = if child == position {
                below
            } else {
                let shared = masked(&bits, &assigned);
                let Some(joined) = self.join(below.start as usize, table.start as usize, &shared, control)? else {
                    return Ok(None);
                };
                joined
            };
            assigned = core::array::from_fn(|word| assigned[word] | bits[word]);
            child -= order.bags[member].size as usize;
        }

        let start = table.start as usize;
        for edge in graph.edges.get(vertex).iter().filter(|edge| order.bags[edge.index()].position as usize > position)
        {
            let other = self.counter(edge.index());
            let (var, term) = if vertex < graph.vars { (own, other) } else { (other, own) };
            self.assign(start, var, &mut assigned)?;
            let rows = &mut self.piles.front()[start..];
            control.tick(2 * WORDS * rows.len())?;
            for row in rows.iter_mut().filter(|row| edge.holds(var.get(&row.key) as u8)) {
                term.advance(row, 1);
            }
        }
        if vertex < graph.vars {
            self.assign(start, own, &mut assigned)?;
        }
        let mut end = start;
        control.tick(8 * WORDS * (self.piles.len() - start))?;
        for at in start..self.piles.len() {
            let mut row = self.piles.front()[at];
            let count = own.get(&row.key);
            own.set(&mut row.key, 0);
            let (penalty, right) = match vars.get(vertex) {
                Some(&var) => {
                    (own.vertex.price * i64::from(count), if count == own.vertex.current { EMPTY } else { FLIP | var })
                }
                None => (own.vertex.closing(count), EMPTY),
            };
            row.pay(penalty);
            if self.is_live(&row) {
                self.piles.push_back(Arc::new(row.extra, row.node, right))?;
                self.piles.front()[end] = row;
                end += 1;
            }
        }
        self.piles.truncate(end);
        let table = self.merge(start, start)?;
        self.room -= table.map_or(0, |table| table.least);
        Ok(table)
    }

    /// Gives the top table, whose rows have a variable's bit at 0, rows with it at 1, unless it is `assigned` already.
    fn assign(&mut self, start: usize, var: Counter, assigned: &mut [u64; WORDS]) -> Result<(), Halt> {
        if var.get(assigned) == 0 {
            var.set(assigned, 1);
            for at in start..self.piles.len() {
                let mut row = self.piles.front()[at];
                var.set(&mut row.key, 1);
                if self.is_live(&row) {
                    self.piles.push(row)?;
                }
            }
        }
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
            let left = self.piles.front()[at];
            let common = masked(&left.key, shared);
            let (mut next, mut work) = (self.piles.front()[middle + bucket(&common, end - middle)].head, 4);
            while next != NONE {
                let right = self.piles.front()[middle + next as usize];
                (next, work) = (right.next, work + 2);
                if left.penalty + right.penalty > self.room || masked(&right.key, shared).iter().ne(&common) {
                    continue;
                }
                let mut row = Row { penalty: left.penalty + right.penalty, ..left };
                for word in 0..WORDS {
                    row.key[word] |= right.key[word] & self.var_bits[word];
                    for bit in ones(right.key[word] & !self.var_bits[word]) {
                        let term = self.counter(self.owners[64 * word + bit] as usize);
                        term.advance(&mut row, 1 << (bit as u32 - term.shift));
                    }
                }
                work += 12;
                if self.is_live(&row) {
                    self.piles.push_back(Arc::new(row.extra, left.node, right.node))?;
                    self.piles.push(row)?;
                }
            }
            control.tick(WORDS * work)?;
        }
        self.merge(end, start)
    }

    /// Makes a node of each distinct key among the rows from `from` on, one for each of the newest arcs, and moves those
    /// rows down to `to`.
    fn merge(&mut self, from: usize, to: usize) -> Result<Option<Table>, Halt> {
        let (rows, arcs) = self.piles.both();
        let fresh = &mut rows[from..];
        let (count, mut distinct, mut least) = (fresh.len(), 0, INFINITE);
        if self.nodes as usize + count >= FLIP as usize || arcs.len() >= FLIP as usize {
            return Err(Halt::Full);
        }
        fresh.iter_mut().for_each(|row| row.head = NONE);
        for at in 0..count {
            let Row { key, penalty, .. } = fresh[at];
            let bucket = bucket(&key, count);
            let mut twin = fresh[bucket].head;
            while fresh.get(twin as usize).is_some_and(|row| row.key.iter().ne(&key)) {
                twin = fresh[twin as usize].next;
            }
            if twin == NONE {
                fresh[at].next = core::mem::replace(&mut fresh[bucket].head, at as u32);
                (twin, fresh[at].node, distinct) = (at as u32, self.nodes + distinct, distinct + 1);
            } else {
                fresh[at].node = NONE;
            }
            let twin = &mut fresh[twin as usize];
            (twin.penalty, least) = (twin.penalty.min(penalty), least.min(penalty));
            arcs[count - 1 - at].to = twin.node;
        }
        let mut end = to;
        for at in from..from + count {
            if rows[at].node != NONE {
                rows[end] = Row { extra: 0, ..rows[at] };
                end += 1;
            }
        }
        self.nodes += distinct;
        self.piles.truncate(end);
        Ok((count > 0).then_some(Table { start: to as u64, least }))
    }
}
