//! Sparse vectors, and the two ways in which the factors of a basis store them.

use crate::base::arena::{Arena, Full};
use crate::base::ids::Id;
use crate::base::lists::Stack;

/// A number that is smaller than this is taken to be a rounding error of 0.
pub(super) const NEGLIGIBLE: f64 = 1e-12;

/// A nonzero of a sparse vector.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(super) struct Entry {
    pub value: f64,
    index: u32,
}

impl Entry {
    #[inline]
    pub fn new(index: usize, value: f64) -> Self {
        Self { value, index: index as u32 }
    }

    #[inline]
    pub fn index(self) -> usize {
        self.index.index()
    }
}

/// Subtracts a multiple of a sparse vector from a dense one.
#[inline]
pub(super) fn subtract(dense: &mut [f64], multiple: f64, sparse: &[Entry]) {
    for entry in sparse {
        dense[entry.index()] -= multiple * entry.value;
    }
}

#[inline]
pub(super) fn dot(dense: &[f64], sparse: &[Entry]) -> f64 {
    sparse.iter().map(|entry| dense[entry.index()] * entry.value).sum()
}

/// It keeps several sums, so that no addition waits for the one before.
pub(super) fn squared_norm(dense: &[f64]) -> f64 {
    let mut sums = [0.0; 8];
    let (chunks, rest) = dense.as_chunks::<8>();
    for chunk in chunks {
        sums.iter_mut().zip(chunk).for_each(|(sum, value)| *sum += value * value);
    }
    sums.iter().sum::<f64>() + rest.iter().map(|value| value * value).sum::<f64>()
}

/// Lists the nonzeros of a dense vector at the start of `slots`, which is as long, and counts them.
pub(super) fn gather(dense: &[f64], slots: &mut [Entry]) -> usize {
    let mut len = 0;
    for (index, &value) in dense.iter().enumerate() {
        // Which are 0 cannot be predicted, so each is written, and only counted if it is not.
        slots[len] = Entry::new(index, value);
        len += usize::from(value.abs() > NEGLIGIBLE);
    }
    len
}

/// Where a line lies in its pool.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Span {
    start: u32,
    len: u32,
    capacity: u32,
}

/// The rows or the columns of a matrix that changes. They share one pool, and a line that outgrows its place moves to the
/// pool's end. The places that lines leave are reused only after `clear`.
pub(super) struct Lines<'a, T> {
    spans: &'a mut [Span],
    pool: &'a mut [T],
    used: usize,
}

impl<'a, T: Copy + Default> Lines<'a, T> {
    pub fn new(lines: usize, capacity: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self { spans: arena.alloc(lines, Span::default())?, pool: arena.alloc(capacity, T::default())?, used: 0 })
    }

    pub fn clear(&mut self) {
        self.spans.fill(Span::default());
        self.used = 0;
    }

    #[inline]
    pub fn get(&self, line: usize) -> &[T] {
        let Span { start, len, .. } = self.spans[line];
        &self.pool[start.index()..][..len.index()]
    }

    #[inline]
    pub fn get_mut(&mut self, line: usize) -> &mut [T] {
        let Span { start, len, .. } = self.spans[line];
        &mut self.pool[start.index()..][..len.index()]
    }

    /// Moves a line to a place for so many items.
    pub fn reserve(&mut self, line: usize, capacity: usize) -> Result<(), Full> {
        let span = &mut self.spans[line];
        debug_assert!(span.len.index() <= capacity);
        if capacity > self.pool.len() - self.used {
            return Err(Full);
        }
        if span.len > 0 {
            self.pool.copy_within(span.start.index()..(span.start + span.len).index(), self.used);
        }
        span.start = self.used as u32;
        span.capacity = capacity as u32;
        self.used += capacity;
        Ok(())
    }

    #[inline]
    pub fn push(&mut self, line: usize, item: T) -> Result<(), Full> {
        let Span { len, capacity, .. } = self.spans[line];
        if len == capacity {
            self.reserve(line, 2 * len.index() + 4)?;
        }
        let span = &mut self.spans[line];
        self.pool[(span.start + len).index()] = item;
        span.len += 1;
        Ok(())
    }

    /// Removes an item, whose place the line's last one takes.
    #[inline]
    pub fn swap_remove(&mut self, line: usize, at: usize) -> T {
        let items = self.get_mut(line);
        let item = items[at];
        items[at] = items[items.len() - 1];
        self.spans[line].len -= 1;
        item
    }

    pub fn clear_line(&mut self, line: usize) {
        self.spans[line].len = 0;
    }
}

impl Lines<'_, Entry> {
    /// Removes a line's entry at an index, if it has one, and returns its value.
    #[inline]
    pub fn remove(&mut self, line: usize, index: usize) -> Option<f64> {
        let at = self.get(line).iter().position(|entry| entry.index() == index)?;
        Some(self.swap_remove(line, at).value)
    }
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Eta {
    pivot: u32,
    start: u32,
    end: u32,
}

/// A product of *eta matrices*: each differs from the identity in one column, or in one row, which is that of its pivot.
pub(super) struct Etas<'a> {
    etas: Stack<'a, Eta>,
    entries: Stack<'a, Entry>,
}

impl<'a> Etas<'a> {
    pub fn new(etas: usize, capacity: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self { etas: Stack::new(etas, arena)?, entries: Stack::new(capacity, arena)? })
    }

    pub fn clear(&mut self) {
        self.etas.clear();
        self.entries.clear();
    }

    pub fn nonzeros(&self) -> usize {
        self.entries.len()
    }

    /// Appends a matrix with these entries off its diagonal.
    pub fn push(&mut self, pivot: usize, entries: impl ExactSizeIterator<Item = Entry>) -> Result<(), Full> {
        if entries.len() == 0 {
            return Ok(());
        }
        if self.etas.room() == 0 || self.entries.room() < entries.len() {
            return Err(Full);
        }
        let start = self.entries.len() as u32;
        entries.for_each(|entry| self.entries.push(entry));
        self.etas.push(Eta { pivot: pivot as u32, start, end: self.entries.len() as u32 });
        Ok(())
    }

    /// Each matrix's pivot and entries, from the first.
    #[inline]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (usize, &[Entry])> {
        self.etas.iter().map(|eta| (eta.pivot.index(), &self.entries[eta.start.index()..eta.end.index()]))
    }
}

/// Applies the inverses of eta matrices whose entries lie in a column. Returns the work.
#[inline]
pub(super) fn apply_columns<'e>(etas: impl Iterator<Item = (usize, &'e [Entry])>, vector: &mut [f64]) -> usize {
    let mut work = 0;
    for (pivot, entries) in etas {
        work += 1;
        if vector[pivot].abs() > NEGLIGIBLE {
            subtract(vector, vector[pivot], entries);
            work += entries.len();
        }
    }
    work
}

/// The same where the entries lie in a row.
#[inline]
pub(super) fn apply_rows<'e>(etas: impl Iterator<Item = (usize, &'e [Entry])>, vector: &mut [f64]) -> usize {
    let mut work = 0;
    for (pivot, entries) in etas {
        vector[pivot] -= dot(vector, entries);
        work += entries.len() + 1;
    }
    work
}
