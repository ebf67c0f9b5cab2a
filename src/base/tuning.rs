//! Every constant that was chosen by measurement. None affects what is proved, only how soon.

/// Work between two calls of the observer: well under a millisecond on a desktop.
pub(crate) const POLL_INTERVAL: u64 = 1 << 14;

// Compiling

/// The stronger forms of a model are used only if they leave this many bytes for each variable and row.
pub(crate) const ELBOW_ROOM: usize = 96;
/// Layers take space quadratic in the number of an element's offers, so longer lists are written explicitly.
pub(crate) const MOST_LAYERS: usize = 256;
/// Once cliques have taken this many literals, or this much work, for each conflict, the rest stay pairs.
pub(crate) const CLIQUE_LITERALS_PER_CONFLICT: usize = 8;
pub(crate) const CLIQUE_WORK_PER_CONFLICT: u64 = 2048;

// Presolve

/// A round that removes less than this share of the model is the last.
pub(crate) const PRESOLVE_SHARE: usize = 8;
/// The work that one round's tests for dominance may take, in passes over the model.
pub(crate) const DOMINANCE_PASSES: u64 = 64;

// Pricing

/// The sweeps of the first round, from nothing and from an earlier solve's multipliers. Each round doubles them.
pub(crate) const COLD_SWEEPS: u32 = 100;
pub(crate) const WARM_SWEEPS: u32 = 32;
/// The sweeps between two restarts of PDHG.
pub(crate) const SHORTEST_PERIOD: u32 = 16;
pub(crate) const LONGEST_PERIOD: u32 = 256;

// The core and the DP

/// A row with a longer counter than this stays priced while the core grows, as it would join all parts into one, unless
/// it has coefficients and at most so many literals.
pub(crate) const LONGEST_COUNTER: u64 = 8;
pub(crate) const LONGEST_LOCAL_ROW: usize = 16;
/// The variables at which a part is cut off, at first. The DP's work grows faster than a part does.
pub(crate) const FIRST_LARGEST_PART: usize = 48;
/// Small models get larger parts: this many variables, over the model's.
pub(crate) const PART_TIMES_MODEL: usize = 1 << 21;
/// About the least that the DP needs, by which a small workspace cuts parts sooner.
pub(crate) const DP_BYTES_PER_VARIABLE: usize = 512;
/// A decomposition up to this wide has tables too small to be worth trying lower limits on.
pub(crate) const NARROW_WIDTH: u32 = 6;
/// The first slack is narrowed until it leaves at most this many variables loose.
pub(crate) const FIRST_LOOSE: usize = 64;
/// A model with more rows than this for each variable is shrunk before the last step.
pub(crate) const ROWS_PER_VARIABLE: usize = 8;
/// The variables that may change around a row that was cut from its part.
pub(crate) const PATCH: usize = 24;
/// A neighbourhood grows through rows of at most this many literals.
pub(crate) const LONGEST_NEIGHBOURING_ROW: usize = 128;
/// The most states in one table at which an order of the whole model counts as narrow.
pub(crate) const NARROW_STATES: u64 = 1 << 20;
/// The work that finding that order may take, in passes over the model.
pub(crate) const SURVEY_PASSES: u64 = 1024;

// Heuristics

/// A phase of the repair is repeated at most this often, for the flips that it has itself made possible.
pub(crate) const REPAIR_REPEATS: usize = 4;
/// A tabu move looks at about this many variables to swap out.
pub(crate) const TABU_SAMPLE: usize = 24;
/// A variable that leaves stays out for up to this many moves.
pub(crate) const TABU_TENURE: usize = 8;
/// An episode ends after this many moves that find nothing better.
pub(crate) const TABU_PATIENCE: u32 = 100;
/// Row weighting looks at this many sets to drop.
pub(crate) const REMOVAL_SAMPLE: usize = 64;
/// The variables in the first window, the sweeps that price one, and the passes over it that solving it may take.
pub(crate) const FIRST_WINDOW: usize = 64;
pub(crate) const WINDOW_SWEEPS: u32 = 128;
pub(crate) const WINDOW_PASSES: u64 = 2048;

// Branching

/// The sweeps that price a node, from its parent's multipliers.
pub(crate) const NODE_SWEEPS: u32 = 64;
/// The depths at which the multipliers are kept for a node's second child.
pub(crate) const SAVED_DEPTHS: usize = 48;
/// The most decisions that the open nodes can hold. Past that, the search is depth first.
pub(crate) const FRONTIER_DECISIONS: usize = 1 << 14;
/// A tree is kept from round to round if the free memory has this many bytes for each unit of the model's size.
pub(crate) const TREE_BYTES_PER_SIZE: usize = 512;

// The schedule

/// The least work of a round.
pub(crate) const LEAST_ROUND_WORK: u64 = 1 << 16;
/// A gap above 2 to the minus this counts as wide: proofs get less of the work, and heuristics more.
pub(crate) const WIDE_GAP_BITS: u32 = 5;
/// In a model of 2 to this many variables, better multipliers are the best use of work at first, since each step of
/// the other stages scans it all.
pub(crate) const HUGE_BITS: u32 = 14;
/// The work first allowed to each independent component, in passes over it. Each round allows eight times more.
pub(crate) const COMPONENT_PASSES: u64 = 1 << 12;
/// The rounds after which a solve looks for a narrow order of the whole model.
pub(crate) const ROUNDS_BEFORE_SURVEY: u32 = 2;
/// The work first allowed to each of many solves, beyond 16 for each byte of the least workspace.
pub(crate) const FIRST_PROBE_WORK: u64 = 1 << 22;
/// The least work spent on a cheaper selection of the best value, when the budget is plainly not what limits it.
pub(crate) const THRIFT_WORK: u64 = 1 << 18;
/// The work that a curve's single DP may take before the grid is used instead.
pub(crate) const CURVE_DP_WORK: u64 = 1 << 31;
/// The most budgets in that grid.
pub(crate) const CURVE_GRID: usize = 33;
