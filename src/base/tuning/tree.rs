//! Branch and cut.

// Branching

/// The least and most sweeps that price a node from its parent's multipliers, and their patience.
pub(crate) const NODE_SWEEPS: [u32; 3] = [32, 512, 64];
/// A node's model is made anew after a pause. That takes the work of about so many sweeps, and counts towards those limits.
pub(crate) const SWEEPS_PER_PAUSE: u32 = 48;
/// The DP may take this many times the work of a node's pricing, and this much more.
pub(crate) const NODE_DP_SHARE: u64 = 4;
pub(crate) const NODE_DP_WORK: u64 = 1 << 14;
/// A tree that rounds in vain waits until pricing has taken this many times the work.
pub(crate) const ROUNDING_PAUSE: i64 = 8;
/// A probe backtracks this often, and once more for so many decisions in the frontier.
pub(crate) const PROBE_BACKTRACKS: usize = 20;
pub(crate) const DECISIONS_PER_BACKTRACK: usize = 64;
/// The depths at which the multipliers are kept for a node's second child.
pub(crate) const SAVED_DEPTHS: usize = 48;
/// The most decisions that the open nodes can hold. Past that, the search is depth first.
pub(crate) const FRONTIER_DECISIONS: usize = 1 << 14;
/// A tree is kept from round to round if the free memory has this many bytes for each unit of the model's size.
pub(crate) const TREE_BYTES_PER_SIZE: usize = 512;
/// The parts of that tree that do not grow with the model count as this many more units.
pub(crate) const TREE_FIXED_SIZE: usize = 16;

// The simplex method

/// Its program and factors get so many bytes for each unit of the model's size, or half of the free memory.
pub(crate) const PROGRAM_BYTES_PER_SIZE: usize = 2048;
/// The DP may fail on its nodes for this share of its work.
pub(crate) const SIMPLEX_DP_SHARE: u64 = 16;
/// The program is loaded anew once the root has fixed this share of its variables.
pub(crate) const RELOAD_SHARE: usize = 8;

// Cuts

/// A cut is added if the point misses it by this many 65,536ths of its largest coefficient.
pub(crate) const LEAST_VIOLATION: i64 = 1 << 11;
/// The most divisors, and the most literals to complement beyond the true ones, that are tried on one row.
pub(crate) const MOST_DIVISORS: usize = 6;
/// The most rows in an odd cycle, and the walks that look for one from each row.
pub(crate) const LONGEST_CYCLE: usize = 7;
pub(crate) const CYCLE_STARTS: usize = 3;
/// The sweeps that price the root between two rounds of cuts.
pub(crate) const ROOT_SWEEPS: [u32; 3] = [96, 2048, 256];
/// The search for odd cycles gets so many times the work of bounding the root, and this share of that of the other nodes.
pub(crate) const ROOT_CYCLE_FACTOR: u64 = 2;
pub(crate) const CYCLE_SHARE: u64 = 8;
/// It waits until it has earned so many passes over the model.
pub(crate) const CYCLE_PASSES: i64 = 32;
/// The root's rounds end after this many in a row that close less than this share of the gap.
pub(crate) const ROOT_PATIENCE: u32 = 2;
pub(crate) const ROOT_PROGRESS: i64 = 128;
/// A cut leaves the pool after this many rounds at the root, or nodes, in which it has no multiplier.
pub(crate) const ROOT_CUT_AGE: u32 = 1;
pub(crate) const NODE_CUT_AGE: u32 = 8;
/// The pool holds this many terms for each unit of the model's size.
pub(crate) const POOL_TERMS_PER_SIZE: usize = 6;

// The planes of detections

/// There is room for this many for each row.
pub(crate) const PLANES_PER_ROW: usize = 8;
/// One is added if the point misses it by this much, where a chance of 1 is 2^31: at a fractional point, and at a whole one.
pub(crate) const LEAST_PLANE_VIOLATION: i64 = 1 << 20;
pub(crate) const LEAST_WHOLE_VIOLATION: i64 = 1 << 10;
/// A node gets at most so many rounds of them, and another only if the last has taken this share of its gap: at the root, and
/// elsewhere.
pub(crate) const ROOT_PLANE_ROUNDS: (u32, u64) = (32, 16);
pub(crate) const NODE_PLANE_ROUNDS: (u32, u64) = (8, 1);
/// A plane is dropped after this many rounds in which it is not tight.
pub(crate) const PLANE_AGE: u32 = 3;
