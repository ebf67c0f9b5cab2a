//! The stages that make, price and search a model, short of the tree.

// Compiling

/// The stronger forms of a model are used only if they leave this many bytes for each variable and row.
pub(crate) const ELBOW_ROOM: usize = 96;
/// Layers take space quadratic in the number of an element's offers, so longer lists are written explicitly.
pub(crate) const MOST_LAYERS: usize = 256;
/// Once cliques have taken this many literals, or this much work, for each conflict, the rest stay pairs.
pub(crate) const CLIQUE_LITERALS_PER_CONFLICT: usize = 8;
pub(crate) const CLIQUE_WORK_PER_CONFLICT: u64 = 2048;

// Screening

/// The work that its root may take, in passes over the offers, and its tree, in passes over the model that it would leave:
/// fewer where there are rules that its relaxation ignores.
pub(crate) const SCREENING_PASSES: u64 = 1 << 13;
pub(crate) const SITE_TREE_PASSES: [u64; 2] = [1 << 14, 1 << 8];
/// How often the subgradient method's step is halved, in turn, and by how many the failures may outnumber the successes.
pub(crate) const ROOT_STEPS: ([i32; 7], u32) = ([-1, 0, 1, 2, 3, 4, 5], 16);
pub(crate) const NODE_STEPS: ([i32; 2], u32) = ([-1, 1], 8);
/// With fewer offers than this for each element, the model is no larger than the problem, and the DP is the better choice.
pub(crate) const SHORT_RANKING: usize = 6;
/// The swaps that improve one selection may take so many passes over the problem.
pub(crate) const INTERCHANGE_PASSES: u64 = 128;
/// With more offers than this for each element, a least cost is found sooner by screening each of a series of budgets.
pub(crate) const LONG_RANKING: usize = 32;
/// The eighths of each step's direction that carry over to the next.
pub(crate) const SUBGRADIENT_MOMENTUM: i64 = 5;

// Presolve

/// A round that removes less than this share of the model is the last.
pub(crate) const PRESOLVE_SHARE: usize = 8;
/// The work that one round's tests for dominance may take, in passes over the model.
pub(crate) const DOMINANCE_PASSES: u64 = 64;

// Pricing

/// The sweeps of the first round, from nothing and from an earlier solve's multipliers. Each round doubles them.
pub(crate) const COLD_SWEEPS: u32 = 100;
pub(crate) const WARM_SWEEPS: u32 = 32;
/// A round may sweep this many times more, while each period moves the bound by more than this share of the gap.
pub(crate) const SWEEP_OVERRUN: u32 = 8;
pub(crate) const SWEEP_PATIENCE: u32 = 64;
/// It does not once the bound is within a part in 2 to this of the best value.
pub(crate) const NEAR_GOAL_BITS: u32 = 10;
/// The sweeps between two restarts of PDHG: this share of those so far, within these limits.
pub(crate) const PERIOD_SHARE: u32 = 4;
pub(crate) const SHORTEST_PERIOD: u32 = 16;
pub(crate) const LONGEST_PERIOD: u32 = 256;
/// A variable or multiplier that rests on a bound shortens its neighbours' steps at least a part in 2 to this.
pub(crate) const MOST_DISCOUNT: u32 = 4;
/// A period that raises the bound by this share of the gap is undone.
pub(crate) const SETBACK_SHARE: u64 = 4;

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

// The approximation scheme

/// Building its circuit may take this part of its work.
pub(crate) const SCHEME_CIRCUIT_SHARE: u64 = 64;
/// The pass on the coarsest grid gets this part of its work.
pub(crate) const FIRST_GRID_SHARE: u64 = 8;
/// The first exact pass looks this part of the gap below the bound.
pub(crate) const FIRST_GOAL_SHARE: i64 = 16;

// Heuristics on the model

/// A phase of the repair is repeated at most this often, for the flips that it has itself made possible.
pub(crate) const REPAIR_REPEATS: usize = 4;
/// A tabu move looks at about this many variables to swap out.
pub(crate) const TABU_SAMPLE: usize = 24;
/// A variable that leaves stays out for up to this many moves.
pub(crate) const TABU_TENURE: usize = 8;
/// An episode ends after this many moves that find nothing better.
pub(crate) const TABU_PATIENCE: u32 = 100;
/// Row weighting and annealing look at this many sets to drop.
pub(crate) const REMOVAL_SAMPLE: usize = 64;
/// A cover with more variables than this for each row gets a search of a core, which has so many for each.
pub(crate) const VARIABLES_PER_ROW_FOR_CORE: usize = 8;
pub(crate) const CORE_COLUMNS_PER_ROW: usize = 5;
/// The variables in the first window, the sweeps that price one, and the passes over it that solving it may take.
pub(crate) const FIRST_WINDOW: usize = 64;
pub(crate) const WINDOW_SWEEPS: u32 = 128;
pub(crate) const WINDOW_PASSES: u64 = 2048;
