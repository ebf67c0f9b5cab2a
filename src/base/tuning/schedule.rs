//! The rounds and the shares of the schedule.

/// The least work of a round.
pub(crate) const LEAST_ROUND_WORK: u64 = 1 << 16;
/// Before there is a model, the unit of the first round's shares is so many passes over the problem.
pub(crate) const OPENING_PASSES: u32 = 8;
/// Annealing keeps the provers waiting for at most so many rounds, and only while the gap is above 2 to the minus this.
pub(crate) const MOST_OPENING_ROUNDS: u32 = 6;
pub(crate) const ANNEALED_GAP_BITS: u32 = 7;
/// A tree that hardly closes a gap above 2 to the minus this counts as stalled.
pub(crate) const STALLED_GAP_BITS: u32 = 8;
/// The work of a round doubles at most this often.
pub(crate) const MOST_DOUBLINGS: u32 = 24;
/// A stage that cannot pause may overrun a step by the step's own work, and by so many passes over the problem.
pub(crate) const STEP_GRACE_PASSES: u64 = 4;
/// A gap above 2 to the minus this counts as wide: proofs get less of the work, and heuristics more.
pub(crate) const WIDE_GAP_BITS: u32 = 5;
/// No tree soon closes a gap above 2 to the minus this, on a model of this size.
pub(crate) const HOPELESS_GAP_BITS: u32 = 4;
pub(crate) const HOPELESS_SIZE: usize = 1 << 14;
/// A model counts as huge until the rounds have doubled its work once for each doubling of its variables past 2 to this.
pub(crate) const HUGE_BITS: u32 = 14;
/// A model below this size is never hopeless: local search soon has nothing more to find there.
pub(crate) const HOPEFUL_SIZE: usize = 1 << 12;
/// An earned share is halved at most this often. A prover has earned its whole share if it closes this part of the gap.
pub(crate) const MOST_IDLE: u8 = 3;
pub(crate) const GAP_PROGRESS: u64 = 16;
/// A turn of local search on the model takes at most so many passes over it for each variable.
pub(crate) const TABU_PASSES_PER_VARIABLE: u64 = 256;
/// The work of the knapsack's DP in the first round of an exact solve, and its share otherwise.
pub(crate) const KNAPSACK_FIRST_TURN: u64 = 1 << 32;
pub(crate) const KNAPSACK_UNITS: u64 = 64;
/// That of the bitset search, before it extends it.
pub(crate) const BITSET_UNITS: u64 = 64;
/// While the gap is narrow, the tree and local search on the model wait until the rounds have doubled their work once for
/// each doubling of its variables past 2 to this. The DP is then far likelier to finish.
pub(crate) const LARGE_BITS: u32 = 10;
/// The DP keeps its whole share while the gap is below 2 to the minus this, since its progress is all or nothing.
pub(crate) const TINY_GAP_BITS: u32 = 9;
/// The first probe of the objective lies this part of the gap below the bound.
pub(crate) const FIRST_ASPIRATION: i64 = 8;
/// A probe is given up if its first round leaves more than this many eighths of the model.
pub(crate) const ASPIRATION_EIGHTHS: usize = 6;
/// A lasting tree is begun anew once the model has shrunk to this many eighths of its size.
pub(crate) const RESTART_EIGHTHS: usize = 5;
/// The work first allowed to each independent component, in passes over it. Each round doubles it so often.
pub(crate) const COMPONENT_PASSES: u64 = 1 << 12;
pub(crate) const COMPONENT_GROWTH_BITS: u32 = 3;
/// The rounds after which a solve looks for a narrow order of the whole model.
pub(crate) const ROUNDS_BEFORE_SURVEY: u32 = 2;
/// The work first allowed to each of many solves, beyond 16 for each byte of the least workspace.
pub(crate) const FIRST_PROBE_WORK: u64 = 1 << 22;
/// When the budget is plainly not what limits the best value, a cheaper selection of it gets this part of the work so far,
/// and at least so much.
pub(crate) const THRIFT_SHARE: u64 = 8;
pub(crate) const THRIFT_WORK: u64 = 1 << 18;
