//! Drops the targets that walls hide from a sensor, without trying each wall against each target.
//!
//! The targets are halved again and again, as in a k-d tree. A wall follows them only into the boxes that the edge of its
//! shadow may cross. A straight edge crosses about the square root of their number.

use core::ops::Range;

use arrayvec::ArrayVec;

use super::space::{Extent, Shade, Space, Vector};
use crate::MAX_COUNT;

/// With no more targets than this, or no more walls, it is quicker to try the pairs.
const FEW_TARGETS: usize = 16;
const FEW_WALLS: usize = 8;

/// Each halving leaves one part waiting.
const MOST_WAITING: usize = MAX_COUNT.ilog2() as usize + 1;

pub(super) struct Shadows<'a> {
    pub space: Space,
    pub sensor: Vector,
    pub targets: &'a [Vector],
    pub walls: &'a [[Vector; 2]],
}

impl Shadows<'_> {
    /// Moves those of `targets` that none of `walls` hides to the front, and returns their number.
    pub fn keep_visible(&self, targets: &mut [u32], walls: &mut [u32]) -> usize {
        // A part comes with the number of walls that may shade it. Its sibling only reorders those among themselves.
        let mut waiting = ArrayVec::<(Range<u32>, u32), MOST_WAITING>::new();
        waiting.push((0..targets.len() as u32, walls.len() as u32));
        let mut kept = 0;
        while let Some((range, wall_count)) = waiting.pop() {
            let places = range.start as usize..range.end as usize;
            let mut walls = &mut walls[..wall_count as usize];
            if places.len() > FEW_TARGETS && walls.len() > FEW_WALLS {
                let part = &mut targets[places.clone()];
                let extent = Extent::of(part.iter().map(|&target| self.targets[target as usize]));
                let Some(shading) = self.shading(&extent, walls) else { continue };
                walls = shading;
                if walls.len() > FEW_WALLS {
                    let half = self.halve(part, extent.longest_axis());
                    let middle = range.start + half as u32;
                    waiting.extend([middle..range.end, range.start..middle].map(|part| (part, walls.len() as u32)));
                    continue;
                }
            }
            for place in places {
                targets[kept] = targets[place];
                kept += usize::from(!self.is_hidden(targets[place], walls));
            }
        }
        kept
    }

    /// The walls that may hide a part of a box, moved to the front; none if one hides all of it.
    fn shading<'w>(&self, extent: &Extent, walls: &'w mut [u32]) -> Option<&'w mut [u32]> {
        let mut count = 0;
        for place in 0..walls.len() {
            match self.space.shade(self.walls[walls[place] as usize], self.sensor, extent) {
                Shade::All => return None,
                Shade::Unknown => {
                    walls.swap(count, place);
                    count += 1;
                }
                Shade::None => {}
            }
        }
        Some(&mut walls[..count])
    }

    /// Puts the lower half along an axis first, and returns its length.
    fn halve(&self, part: &mut [u32], axis: usize) -> usize {
        let half = part.len() / 2;
        let along = |&target: &u32| self.targets[target as usize][axis];
        part.select_nth_unstable_by(half, |first, second| along(first).total_cmp(&along(second)));
        half
    }

    fn is_hidden(&self, target: u32, walls: &mut [u32]) -> bool {
        let there = self.targets[target as usize];
        let found = walls.iter().position(|&wall| self.space.blocks(self.walls[wall as usize], self.sensor, there));
        let Some(found) = found else { return false };
        // The wall that hides one target is likely to hide the next, so it moves to the front.
        walls[..=found].rotate_right(1);
        true
    }
}
