//! The compact solve, and the solve without a proof.

// The compact solve

/// The sweeps between two looks at the sets' penalties.
pub(crate) const IN_PLACE_PERIOD: u32 = 12;
/// The root and any other node are priced again while a period closes a part in 2 to this of the gap, up to so many periods.
pub(crate) const IN_PLACE_ROOT_PATIENCE: u32 = 3;
pub(crate) const IN_PLACE_NODE_PATIENCE: u32 = 1;
pub(crate) const IN_PLACE_MOST_PERIODS: u16 = 32;
/// A greedy pass takes the sets whose gain for their cost is within this many 256ths of an octave of the best.
pub(crate) const GREEDY_STEP: i32 = 48;
/// The first greedy takes long steps, since a better selection soon follows.
pub(crate) const FIRST_GREEDY_STEP: i32 = 256;
/// To load a node, and to find its penalties, take about as long as so many sweeps.
pub(crate) const IN_PLACE_LOAD_SWEEPS: usize = 2;
pub(crate) const IN_PLACE_PENALTY_SWEEPS: usize = 2;
/// The primal steps are longer, and the dual steps shorter, by 2 to this. Most multipliers start near their optimum, and
/// the reduced costs that must move the fractions are small.
pub(crate) const IN_PLACE_PRIMAL_WEIGHT: i32 = 1;
/// A period moves the loss rate by the ratio of the weight that is lost to that which may be, to the power of so many parts
/// in 2^15, and by at most so many 256ths of an octave.
pub(crate) const LOSS_RATE_DAMPING: i32 = (1 << 15) / 3;
pub(crate) const MOST_LOSS_RATE_STEP: i32 = 96;
/// The DP is first tried on at most this many sets, and on no more than one for so many free bytes.
pub(crate) const FIRST_DP_SETS: usize = 64;
pub(crate) const COMPACT_BYTES_PER_SET: usize = 512;
/// The work that the DP may take for each set.
pub(crate) const COMPACT_DP_WORK: u64 = 1024;
/// One node in this many runs the DP on its least certain sets. They are found by a threshold that falls from the
/// first certainty by a quarter and the least step.
pub(crate) const NODES_PER_CORE: u64 = 2;
pub(crate) const FIRST_CERTAINTY: i32 = 1 << 16;
pub(crate) const LEAST_CERTAINTY_STEP: i32 = 64;

// The heuristic solve

/// The sweeps before it first rounds the relaxation, and those between later roundings.
pub(crate) const COARSE_FIRST_SWEEPS: u32 = 24;
pub(crate) const COARSE_SWEEPS: u32 = 5;
/// Without a work limit, it rounds the first number of times, and then up to the second while it has taken less work than this.
pub(crate) const COARSE_ROUNDINGS: (usize, usize) = (3, 32);
pub(crate) const COARSE_WORK: u64 = 1 << 17;
/// The 256ths by which a fraction may have to exceed a half grow by the first with each rounding, up to the second.
pub(crate) const ROUNDING_NOISE: (usize, usize) = (2, 96);
/// A sweep multiplies the rate by at most 1 and 256 over 2 to this.
pub(crate) const COARSE_RATE_STEP: i32 = 10;
/// The weight responds so many times less to the rate than the cost does.
pub(crate) const COARSE_TARGET_GAIN: i32 = 4;
