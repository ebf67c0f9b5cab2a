//! Every constant that was chosen by measurement. None affects what is proved, only how soon.

/// Work between two calls of the observer: well under a millisecond on a desktop.
pub(crate) const POLL_INTERVAL: u64 = 1 << 14;
/// The large stages run only in a workspace that has this much beyond the least. That is so on every platform, so
/// firmware that has less need not link them to give the same answer.
pub(crate) const ROOMY_BYTES: usize = 256 << 10;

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

// The schedule

/// The least work of a round.
pub(crate) const LEAST_ROUND_WORK: u64 = 1 << 16;
/// Before there is a model, the unit of the first round's shares is so many passes over the problem.
pub(crate) const OPENING_PASSES: u32 = 8;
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

// Curves

/// The first pass cuts the budgets into at most this many parts, and each pass cuts a part into so many more.
pub(crate) const FIRST_GRID_PARTS: u64 = 8;
pub(crate) const GRID_REFINEMENT: u64 = 4;
/// Once this share of the budgets is proved, the next pass takes all the rest.
pub(crate) const LAST_PASS_SHARE: u64 = 8;
/// The factor by which a solve's allowance grows after a pass in which most failed.
pub(crate) const CURVE_ALLOWANCE_GROWTH: u64 = 4;
/// A solve gets a byte for so much of its allowance, beyond so many times the least workspace.
pub(crate) const CURVE_WORK_PER_BYTE: u64 = 2;
pub(crate) const CURVE_LEAST_WORKSPACES: u64 = 4;
/// The bounds that are kept for the budgets that are not proved: so many, in this share of the spare memory.
pub(crate) const MOST_CEILINGS: usize = 128;
pub(crate) const CEILING_SHARE: usize = 16;
/// The steps that the table has room for before the first band.
pub(crate) const LEAST_HEADROOM: usize = 256;
/// The first band's slack is this share of a typical variable's priced cost, and none has less than the second.
pub(crate) const FIRST_REACH: u64 = 16;
pub(crate) const LEAST_REACH: u64 = 1 << 12;
/// A band is priced by so many sweeps, at this share of the last one's width below the budget that it must reach.
pub(crate) const BAND_SWEEPS: u32 = 128;
pub(crate) const BAND_LEAD: u64 = 3;
/// A band may take so many times the work of its pricing, and a list that it could do without so many.
pub(crate) const BAND_PATIENCE: u64 = 16;
pub(crate) const WIDENING_PATIENCE: u64 = 4;
/// The slack doubles while a list takes less than this share of that work, and halves if it takes so many times more.
pub(crate) const LEAST_LIST_SHARE: u64 = 3;
pub(crate) const MOST_LIST_FACTOR: u64 = 2;
/// Bands may save up so many of their allowances.
pub(crate) const BAND_CREDIT: u64 = 4;
/// The share of the single solves' work that pays for bands that gain nothing.
pub(crate) const BAND_TRIAL_SHARE: u64 = 8;

// The compact solve

/// The sweeps between two looks at the reduced costs.
pub(crate) const IN_PLACE_PERIOD: u32 = 12;
/// The root and any other node take at most so many periods, while each closes a part in 2 to this of the gap.
pub(crate) const ROOT_PERIODS: (u32, u32) = (512, 6);
pub(crate) const NODE_PERIODS: (u32, u32) = (16, 1);
/// A greedy pass takes the sets whose gain for their cost is within this many 256ths of an octave of the best.
pub(crate) const GREEDY_STEP: i32 = 48;
/// To load a node and read its reduced costs takes about as long as so many sweeps.
pub(crate) const IN_PLACE_LOAD_SWEEPS: usize = 3;
/// A period moves the loss rate by this root of the ratio of the weight that is lost to that which may be, and by at most so
/// many 256ths of an octave.
pub(crate) const LOSS_RATE_DAMPING: i32 = 3;
pub(crate) const MOST_LOSS_RATE_STEP: i32 = 96;
/// The DP is first tried on at most this many sets, and on no more than one for so many free bytes.
pub(crate) const FIRST_DP_SETS: usize = 64;
pub(crate) const COMPACT_BYTES_PER_SET: usize = 640;
/// The work that the DP may take for each set.
pub(crate) const COMPACT_DP_WORK: u64 = 1024;
/// One node in this many runs the DP on its least certain sets. They are found by a threshold that falls from the
/// first certainty by a quarter and the least step.
pub(crate) const NODES_PER_CORE: u64 = 16;
pub(crate) const FIRST_CERTAINTY: i32 = 1 << 16;
pub(crate) const LEAST_CERTAINTY_STEP: i32 = 64;

// The heuristic solve

/// Its first greedy takes long steps, since a better selection soon follows.
pub(crate) const FIRST_GREEDY_STEP: i32 = 256;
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
