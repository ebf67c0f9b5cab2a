//! Simulated annealing by swaps, on packed tiles.
//!
//! | File | Its job |
//! |---|---|
//! | `levels.rs`, `tile.rs`, `packing.rs` | pack each set's offers, so that its gain is a few dozen vector operations |
//! | `cover.rs` | keeps what the chosen sets cover |
//! | `candidates.rs` | proposes the sets that might replace a chosen one |
//! | `walk.rs`, `choice.rs` | make one move |
//! | `region.rs` | chooses the members that a run may move |
//! | `cooling.rs` | sets the temperature and the price, and reports the best selections |

mod candidates;
mod choice;
mod cooling;
mod cover;
mod levels;
mod packing;
mod region;
#[cfg(test)]
mod tests;
mod tile;
mod walk;

use cooling::Cooling;
use cover::Cover;
use levels::{Contents, Levels};
use packing::{Numbering, Packing};
use tile::{Amounts, Bits, Bytes, Thresholds, Tile, Words};
use walk::Walk;

use crate::base::arena::Arena;
use crate::base::meter::{Halt, Meter};
use crate::problem::{Counts, Problem};
use crate::stage::{Context, Objective};

/// What an [`Annealing`] takes of an arena, on every platform.
const ANNEALING_BYTES: usize = 640;

/// Its state lasts from turn to turn, and it can pause after any move.
pub(crate) struct Annealing<'a> {
    walk: AnyWalk<'a>,
    cooling: Cooling<'a>,
    /// Whether the target takes all that the sets can cover.
    pub seeks_cover: bool,
}

/// A walk on the narrowest tiles that hold the problem's levels.
enum AnyWalk<'a> {
    Bits(Walk<'a, Bits>),
    Bytes(Walk<'a, Bytes>),
    Words(Walk<'a, Words>),
    Amounts(Walk<'a, Amounts>),
}

impl<'a> Annealing<'a> {
    /// It takes at most half of the memory that the arena has beyond the problem's least workspace.
    pub fn new(
        problem: &'a Problem<'a>,
        objective: Objective,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<&'a mut Self, Halt> {
        let allowed = (arena.free_bytes() as u64).saturating_sub(problem.counts().min_workspace()) / 2;
        let tile_room = allowed.checked_sub(bytes_beside_tiles(problem)).ok_or(Halt::Full)?;
        let levels = &Levels::new(problem, objective.target, arena)?.ok_or(Halt::Full)?;
        let maker = &mut WalkMaker { problem, objective, levels, tile_room, seeks_cover: false, arena, meter };
        let walk = match (levels.contents, levels.highest) {
            (Contents::Amounts, _) => AnyWalk::Amounts(maker.make(set_thresholds)?),
            (_, ..=1) => AnyWalk::Bits(maker.make(|_, _, _, _| {})?),
            (_, 2..=255) => AnyWalk::Bytes(maker.make(|_, _, _, _| {})?),
            (_, 256..) => AnyWalk::Words(maker.make(|_, _, _, _| {})?),
        };
        let seeks_cover = maker.seeks_cover;
        let cooling = Cooling::new(objective, levels, arena)?;
        Ok(arena.hold::<_, ANNEALING_BYTES>(Self { walk, cooling, seeks_cover })?)
    }

    /// Goes on until it halts, or has nothing to improve on.
    pub fn resume(&mut self, cx: &mut Context) -> Result<(), Halt> {
        match &mut self.walk {
            AnyWalk::Bits(walk) => self.cooling.resume(walk, cx),
            AnyWalk::Bytes(walk) => self.cooling.resume(walk, cx),
            AnyWalk::Words(walk) => self.cooling.resume(walk, cx),
            AnyWalk::Amounts(walk) => self.cooling.resume(walk, cx),
        }
    }
}

/// All that does not grow with the offers takes less than twice what the least workspace allows for the same.
fn bytes_beside_tiles(problem: &Problem) -> u64 {
    2 * Counts { amounts: 0, ..problem.counts().with_offers(0) }.min_workspace()
}

struct WalkMaker<'w, 'a, 'm> {
    problem: &'a Problem<'a>,
    objective: Objective,
    levels: &'w Levels<'a>,
    /// The bytes that the tiles may take.
    tile_room: u64,
    seeks_cover: bool,
    arena: &'w mut Arena<'a>,
    meter: &'w mut Meter<'m>,
}

impl<'a> WalkMaker<'_, 'a, '_> {
    /// `prepare` tells the blocks what they must know of their elements.
    fn make<T: Tile>(
        &mut self,
        prepare: impl FnOnce(&mut [T::Supply], &Problem, &Levels, &Numbering),
    ) -> Result<Walk<'a, T>, Halt> {
        /// Beside itself a tile takes its block's number, a link of the cover, and an entry among the candidates.
        const BYTES_BESIDE_TILE: usize = 12;

        let Self { problem, objective, levels, tile_room, ref mut arena, ref mut meter, .. } = *self;
        let numbering = Numbering::new::<T>(problem, arena, meter)?;
        if numbering.most_tiles as u64 * (size_of::<T>() + BYTES_BESIDE_TILE) as u64 > tile_room {
            return Err(Halt::Full);
        }
        let cover = Cover::new(Packing::new(problem, levels, &numbering, arena, meter)?, arena)?;
        prepare(cover.supplies, problem, levels, &numbering);
        if objective.target.is_some() {
            let most_value = cover.gain_of_all(arena)? * levels.unit;
            self.seeks_cover = levels.enough >= most_value as i64;
        }
        Walk::new(problem, objective, cover, levels, arena, meter)
    }
}

fn set_thresholds(blocks: &mut [Thresholds], problem: &Problem, levels: &Levels, numbering: &Numbering) {
    for (element, &level) in levels.of_element.entries() {
        if let Some(number) = numbering.number(element) {
            blocks[number / Amounts::WIDTH].set(number % Amounts::WIDTH, problem.needs(element) as u16, level);
        }
    }
}
