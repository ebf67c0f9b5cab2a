//! The heuristics that read the caller's arrays.

// The first answer

/// It runs in a workspace that is not roomy if so much is free. No microcontroller has that.
pub(crate) const LARGE_WORKSPACE_BYTES: usize = 4 << 20;
/// A hint that is worth so many sixteenths of the bound goes straight to annealing.
pub(crate) const GOOD_HINT_SIXTEENTHS: i64 = 11;
/// A limit counts toward the sets' loads if it has an entry for at least one set in so many.
pub(crate) const WIDE_LIMIT_SHARE: usize = 8;
/// Where gains can rise, all are evaluated again each time that the selection has grown by this part.
pub(crate) const GREEDY_BATCH_SHARE: usize = 4;
/// Evaluating a set counts as so much work, and as one unit more for each tile, or for so many offers.
pub(crate) const WORK_PER_TRIAL: usize = 8;
pub(crate) const OFFERS_PER_WORK: usize = 2;

// Annealing

/// It runs before compiling if the sets make so many offers on average. With fewer, pricing finds good selections as soon.
pub(crate) const DENSE_SETS: usize = 24;
/// It runs for longer then if they make this many, and there are so many offers in all.
pub(crate) const VERY_DENSE_SETS: usize = 128;
pub(crate) const MANY_OFFERS: usize = 1 << 15;
/// The elements are numbered anew unless so many of a set's offers in a row lie in one block, on average.
pub(crate) const LEAST_OFFERS_PER_RUN: usize = 4;
/// A move tries so many rivals, so many sets near the lifted one, and so many from anywhere.
pub(crate) const RIVALS: usize = 8;
pub(crate) const NEAR_DRAWS: usize = 24;
pub(crate) const FAR_DRAWS: usize = 3;
/// The work of proposing a set, and of looking at a tile when one is lifted.
pub(crate) const WORK_PER_DRAW: usize = 8;
pub(crate) const WORK_PER_UNLINK: usize = 4;
/// A run starts at a temperature of a member's mean gain divided by this, which it halves so often.
pub(crate) const ANNEALING_COLDNESS: u64 = 30;
pub(crate) const ANNEALING_HALVINGS: u64 = 3;
/// The sweeps of a quench, and of the run after a kick.
pub(crate) const QUENCH_SWEEPS: u64 = 2;
pub(crate) const KICK_SWEEPS: u64 = 16;
/// A kick moves up to so many members. Each is the weakest of so many, and gives way to the best of so many outsiders, each of
/// which is the largest of so many.
pub(crate) const MOST_KICKS: usize = 2;
pub(crate) const KICKED_DRAWS: usize = 3;
pub(crate) const OUTSIDERS: usize = 8;
pub(crate) const OUTSIDER_DRAWS: usize = 4;
/// The members from which their mean gain is taken.
pub(crate) const GAIN_SAMPLE: usize = 64;
/// A kick that has lost is kept at a temperature of a member's mean gain divided by this.
pub(crate) const KICK_COLDNESS: u64 = 24;
/// The members of a region, and the blocks of each in which it looks for neighbours.
pub(crate) const REGION_SIZE: usize = 24;
pub(crate) const NEIGHBOUR_DRAWS: usize = 16;
/// The price starts at the members' mean rate over 2 to the first of these, and stays above that over 2 to the second.
pub(crate) const FIRST_PRICE_BITS: i32 = 2;
pub(crate) const LEAST_PRICE_BITS: i32 = 4;
/// It rises or falls by so many 256ths in a sweep, to keep this part of a member's mean load free.
pub(crate) const PRICE_RISE: u64 = 4;
pub(crate) const PRICE_FALL: u64 = 8;
pub(crate) const FREE_LOAD_SHARE: u64 = 3;
/// It falls to 0 in this part of a run.
pub(crate) const RUN_TAIL_SHARE: u64 = 10;
/// The moves between two reports take so many times the work of one.
pub(crate) const REPORT_PAUSE: u64 = 4;
