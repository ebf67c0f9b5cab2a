//! Treewidth and holes by exhaustive search, on graphs of at most 64 vertices.

#![allow(dead_code)]

use std::collections::HashSet;

/// Each vertex's neighbours, as bits.
pub struct Bits(pub Vec<u64>);

fn members(bits: u64) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(bits), |&rest| Some(rest & rest.wrapping_sub(1)))
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

impl Bits {
    pub fn new(vertices: usize, edges: impl IntoIterator<Item = [u32; 2]>) -> Self {
        let mut rows = vec![0; vertices];
        for [a, b] in edges.into_iter().filter(|[a, b]| a != b) {
            rows[a as usize] |= 1 << b;
            rows[b as usize] |= 1 << a;
        }
        Self(rows)
    }

    fn all(&self) -> u64 {
        (0..self.0.len()).map(|vertex| 1 << vertex).sum()
    }

    pub fn complement(&self) -> Self {
        Self(self.0.iter().enumerate().map(|(vertex, row)| self.all() & !row & !(1 << vertex)).collect())
    }

    /// `start` and the vertices that it reaches by way of `through`.
    pub fn reach(&self, start: usize, through: u64) -> u64 {
        let (mut reached, mut before) = (1 << start | self.0[start], 0);
        while reached != before {
            before = reached;
            reached = members(before & through).fold(before, |bits, vertex| bits | self.0[vertex]);
        }
        reached
    }

    /// Tries every elimination order, merging those that have eliminated the same vertices.
    pub fn treewidth(&self) -> u32 {
        let fits = |width: u32| {
            let (mut seen, mut pending) = (HashSet::from([0]), vec![0]);
            while let Some(gone) = pending.pop() {
                if gone == self.all() {
                    return true;
                }
                for vertex in members(self.all() & !gone) {
                    if (self.reach(vertex, gone) & !gone).count_ones() <= width + 1 && seen.insert(gone | 1 << vertex) {
                        pending.push(gone | 1 << vertex);
                    }
                }
            }
            false
        };
        (0..64).find(|&width| fits(width)).unwrap()
    }

    /// Whether some chordless cycle has at least `least` vertices: tries every chordless path from its lowest vertex.
    pub fn has_hole(&self, least: u32) -> bool {
        fn extend(rows: &[u64], first: usize, last: usize, barred: u64, len: u32, least: u32) -> bool {
            members(rows[last] & !barred).any(|next| match rows[first] >> next & 1 {
                1 => len + 1 >= least,
                _ => extend(rows, first, next, barred | rows[last], len + 1, least),
            })
        }
        (0..self.0.len()).any(|first| {
            let lower = u64::MAX >> (63 - first);
            members(self.0[first] & !lower).any(|next| extend(&self.0, first, next, lower | 1 << next, 2, least))
        })
    }
}
