//! The constants of these stages that were chosen by measurement. None affects what is proved, only how soon.

// The bitset search

/// It takes problems of which a selection is expected to hold at most so many sets.
pub(super) const BITSET_DEPTH: u64 = 48;
/// A budget below this many times the greatest cost is taken to bind.
pub(super) const FEW_ITEMS: i64 = 6;
/// Its work before the problem is compiled, for each set and conflict: about what compiling and a first round take.
pub(super) const BITSET_FIRST_PASSES: u64 = 512;
/// Its work before then if the conflicts are chordal. Those compile in linear time, and are priced exactly.
pub(super) const BITSET_CHORDAL_WORK: u64 = 1 << 15;
/// It goes on for up to so many allowances in a row, while its estimate of the whole tree is within so many.
pub(super) const BITSET_TURNS: u64 = 32;
pub(super) const BITSET_HORIZON: u64 = 512;
/// Its work before it bounds by cliques, beyond that of making all the rows of conflicts.
pub(super) const PLAIN_WORK: usize = 1 << 15;
/// Nodes share a rate with those whose room is in the same one of so many parts of the budget.
pub(super) const RATE_ROOM_CLASSES: usize = 16;
/// The first so many nodes of a class try another rate, and then one in so many.
pub(super) const RATE_FIRST_TRIALS: u64 = 12;
pub(super) const RATE_TRIAL_INTERVAL: u64 = 32;
/// A trial changes the rate by at least the mean ratio, less so many bits.
pub(super) const RATE_LEAST_STEP_BITS: u32 = 5;

// The expanding core

/// The work of the DP that runs before the number of items is bounded: for each item, and besides.
pub(super) const KNAPSACK_FIRST_PASSES: u64 = 64;
pub(super) const KNAPSACK_FIRST_WORK: u64 = 1 << 14;
/// The work, for each item, that the whole stage may take before the first round: a little more than that round takes.
pub(super) const KNAPSACK_OPENING_PASSES: u64 = 256;
/// The multiplier on the number of items is sought up to this many times the greatest weight.
pub(super) const BONUS_REACH: i64 = 16;
