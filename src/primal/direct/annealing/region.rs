//! The members that one run may move. They stand last in the selection.
//!
//! A large selection is many small problems side by side. A run over all of them would lose in one place what it gains in
//! another, so most runs take a few neighbours, and are undone if they have lost.

use super::tile::Tile;
use super::walk::Walk;
use crate::base::arena::{Arena, Full};
use crate::base::ids::SetId;
use crate::base::lists::Stack;
use crate::base::random::Random;
use crate::base::ratio::Ratio;
use crate::base::tuning::{MOST_KICKS, NEIGHBOUR_DRAWS, REGION_SIZE, WORK_PER_TRIAL};

pub(super) struct Region<'a> {
    /// The position of its first member.
    pub start: usize,
    /// The members that it began with. There are none while it is the whole selection.
    originals: Stack<'a, SetId>,
}

impl<'a> Region<'a> {
    pub fn new(arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self { start: 0, originals: Stack::over(arena.alloc(REGION_SIZE, SetId(0))?) })
    }

    pub fn is_whole(&self) -> bool {
        self.originals.is_empty()
    }

    pub fn become_whole(&mut self) {
        self.start = 0;
        self.originals.clear();
    }

    /// Kicks a weak member or two, and becomes the region around where they were and where they went. Returns the work.
    ///
    /// A *kick* puts an outsider from anywhere in a member's stead. No temperature would carry a set from a crowded place to
    /// an empty one, since it gains there only once its new neighbours have made way.
    pub fn kick<T: Tile>(&mut self, walk: &mut Walk<T>, price: Ratio, random: &mut Random) -> usize {
        self.start = walk.selection.members().len();
        self.originals.clear();
        let mut work = 0;
        let kicks = self.start.min(1 + random.below(MOST_KICKS));
        let mut newcomers = [SetId(0); MOST_KICKS];
        for newcomer in &mut newcomers[..kicks] {
            self.enlist(walk.weak_position(self.start, random), walk);
            let (lifted, lifting) = walk.lift(self.start);
            let (outsider, drawing) = walk.outsider(price, random);
            *newcomer = outsider.unwrap_or(lifted);
            work += lifting + drawing + walk.add(*newcomer);
        }
        for &newcomer in &newcomers[..kicks] {
            work += self.enlist_neighbours(newcomer, walk, random);
        }

        // It grows breadth first, and goes on elsewhere if it runs out of neighbours.
        let mut visited = 0;
        while self.start > 0 && self.originals.room() > 0 {
            match self.originals.get(visited) {
                Some(&member) if self.start > self.originals.room() => {
                    work += self.enlist_neighbours(member, walk, random);
                    visited += 1;
                }
                _ => self.enlist(random.below(self.start), walk),
            }
        }
        work
    }

    /// Takes in the member at a position outside it.
    fn enlist<T: Tile>(&mut self, position: usize, walk: &mut Walk<T>) {
        self.originals.push(walk.selection.members()[position]);
        self.start -= 1;
        walk.selection.swap(position, self.start);
    }

    /// Takes in some members that share a block with a set, as far as it has room. Returns the work.
    fn enlist_neighbours<T: Tile>(&mut self, set: SetId, walk: &mut Walk<T>, random: &mut Random) -> usize {
        let blocks = walk.cover.packing.blocks_of(set);
        let draws = blocks.len().min(NEIGHBOUR_DRAWS);
        for _ in 0..draws {
            let holders = walk.cover.holders(blocks[random.below(blocks.len())]);
            let outside = holders.filter_map(|holder| walk.selection.position_of(holder)).find(|&at| at < self.start);
            if let Some(position) = outside.filter(|_| self.originals.room() > 0) {
                self.enlist(position, walk);
            }
        }
        draws * WORK_PER_TRIAL
    }

    /// Brings back the members that it began with. Returns the work.
    pub fn undo<T: Tile>(&self, walk: &mut Walk<T>) -> usize {
        let mut work = 0;
        for position in (self.start..walk.selection.members().len()).rev() {
            if !self.originals.contains(&walk.selection.members()[position]) {
                work += walk.lift(position).1;
            }
        }
        for &set in self.originals.iter() {
            if walk.selection.is_open(set) {
                work += walk.add(set);
            }
        }
        work
    }
}
