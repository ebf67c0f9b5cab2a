//! Finds the balls that may reach a given ball, in memory that depends on their number alone.
//!
//! Each ball is filed under the cell of its centre, in a grid whose cells are at least as wide as it is. Only cells
//! that hold something are stored, sorted, so a search skips empty space.

use super::space::Vector;
use crate::base::arena::{Arena, Full};

/// A grid's level, and a cell in it.
type Key = [i32; 4];

#[derive(Clone, Copy)]
#[repr(C)]
struct Entry {
    key: Key,
    item: u32,
}

pub(super) struct Grid<'w> {
    entries: &'w [Entry],
    scale: Scale,
}

/// Level -1 holds points, in cells of the given width. Level `n` holds balls, in cells 2^n times as wide.
#[derive(Clone, Copy)]
struct Scale {
    origin: Vector,
    width: f64,
}

impl Scale {
    fn level(self, radius: f64) -> i32 {
        if radius == 0.0 { -1 } else { libm::frexp(2.0 * radius / self.width).1.max(0) }
    }

    /// The largest radius at a level.
    fn reach(self, level: i32) -> f64 {
        if level < 0 { 0.0 } else { libm::scalbn(self.width, level - 1) }
    }

    /// The cell of a point moved by `shift` along each axis. Rounding and saturation both keep the order of cells,
    /// which is all that a search relies on.
    fn key(self, level: i32, point: Vector, shift: f64) -> Key {
        let width = libm::scalbn(self.width, level.max(0));
        let cell = |axis: usize| libm::floor((point[axis] + shift - self.origin[axis]) / width) as i32;
        [level, cell(0), cell(1), cell(2)]
    }
}

impl<'w> Grid<'w> {
    /// Files `count` balls, each a centre and a radius. Searches are quickest when their radius is about `width`.
    pub fn new(
        count: usize,
        ball: impl Fn(usize) -> (Vector, f64),
        width: f64,
        arena: &mut Arena<'w>,
    ) -> Result<Self, Full> {
        let scale = Scale { origin: if count == 0 { [0.0; 3] } else { ball(0).0 }, width };
        let entries = arena.alloc(count, Entry { key: [0; 4], item: 0 })?;
        for (item, entry) in entries.iter_mut().enumerate() {
            let (centre, radius) = ball(item);
            *entry = Entry { key: scale.key(scale.level(radius), centre, 0.0), item: item as u32 };
        }
        entries.sort_unstable_by_key(|entry| entry.key);
        Ok(Self { entries, scale })
    }

    /// Visits each ball that reaches the given one, and some others nearby, once.
    pub fn search(&self, centre: Vector, radius: f64, mut visit: impl FnMut(u32)) {
        let mut rest = self.entries;
        while let Some(first) = rest.first() {
            let level = first.key[0];
            let radius = radius + self.scale.reach(level);
            let low = self.scale.key(level, centre, -radius);
            let high = self.scale.key(level, centre, radius);
            while let Some(&Entry { key, item }) = rest.first().filter(|entry| entry.key[0] == level) {
                let skipped = match (1..4).find(|&axis| key[axis] < low[axis] || key[axis] > high[axis]) {
                    None => {
                        visit(item);
                        1
                    }
                    // Short of the box along an axis: go to where this row enters it. Past it: go to the next row.
                    Some(axis) => rest.partition_point(|entry| {
                        entry.key[..axis] == key[..axis] && (key[axis] > high[axis] || entry.key[axis] < low[axis])
                    }),
                };
                rest = &rest[skipped..];
            }
        }
    }
}
