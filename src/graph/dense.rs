//! Connectivity in a graph that is a matrix of bits.

use crate::base::arena::{Arena, Full};
use crate::base::bits::{BitMatrix, insert, meet, members, next, remove, subtract, unite};
use crate::base::meter::{Halt, Meter};

pub(super) struct Dense<'a> {
    pub matrix: BitMatrix<&'a [u64]>,
    pub vertices: &'a [u64],
    /// The vertices that a search has reached and not yet left.
    pending: &'a mut [u64],
}

impl<'a> Dense<'a> {
    pub fn new(matrix: BitMatrix<&'a [u64]>, count: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let vertices = arena.alloc(matrix.words(), 0)?;
        let pending = arena.alloc(matrix.words(), 0)?;
        (0..count).for_each(|vertex| insert(vertices, vertex));
        Ok(Self { matrix, vertices, pending })
    }

    /// Removes a vertex and its neighbours from a set.
    pub fn clear_around(&self, vertex: usize, set: &mut [u64]) {
        subtract(set, self.matrix.row(vertex));
        remove(set, vertex);
    }

    /// Moves a connected component of `rest` to `part`. Returns false if `rest` is empty.
    pub fn take_component(&mut self, rest: &mut [u64], part: &mut [u64], meter: &mut Meter) -> Result<bool, Halt> {
        let Some(seed) = next(rest, 0) else { return Ok(false) };
        part.copy_from_slice(rest);
        self.pending.fill(0);
        insert(self.pending, seed);
        remove(rest, seed);
        while let Some(vertex) = next(self.pending, 0) {
            meter.tick(rest.len() + 4)?;
            remove(self.pending, vertex);
            let mut left = 0;
            for ((rest, pending), row) in rest.iter_mut().zip(&mut *self.pending).zip(self.matrix.row(vertex)) {
                *pending |= *rest & row;
                *rest &= !row;
                left |= *rest;
            }
            if left == 0 {
                break;
            }
        }
        subtract(part, rest);
        Ok(true)
    }

    /// Writes the vertices outside a set that have a neighbour in it.
    pub fn border(&self, set: &[u64], border: &mut [u64], meter: &mut Meter) -> Result<(), Halt> {
        border.fill(0);
        for vertex in members(set) {
            meter.tick(set.len() / 2 + 2)?;
            unite(border, self.matrix.row(vertex));
        }
        subtract(border, set);
        Ok(())
    }

    /// The first vertex of a set that has the most neighbours among `others`, and the number of those that it misses.
    pub fn closest(&self, set: &[u64], others: &[u64], meter: &mut Meter) -> Result<Option<(usize, u32)>, Halt> {
        let mut best = None;
        let mut fewest = u32::MAX;
        for vertex in members(set) {
            let row = self.matrix.row(vertex);
            let mut missed = 0;
            let mut word = 0;
            while word < row.len() && missed < fewest {
                missed += (others[word] & !row[word]).count_ones();
                word += 1;
            }
            meter.tick(2 * word + 2)?;
            if missed < fewest {
                best = Some((vertex, missed));
                fewest = missed;
            }
            if fewest == 0 {
                break;
            }
        }
        Ok(best)
    }

    /// Whether each of `others` has a neighbour in a set.
    pub fn reaches_all(&self, set: &[u64], others: &[u64], meter: &mut Meter) -> Result<bool, Halt> {
        for vertex in members(others) {
            meter.tick(set.len() / 2 + 2)?;
            if !meet(set, self.matrix.row(vertex)) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
