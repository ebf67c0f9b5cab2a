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
/// Evaluating a set counts as so much work, and as one unit more for each tile. Greedy counts one for so many offers: on the
/// caller's arrays, and on tiles.
pub(crate) const WORK_PER_TRIAL: usize = 8;
pub(crate) const OFFERS_PER_WORK: usize = 2;
pub(crate) const OFFERS_PER_TILE: usize = 12;

// Tiles

/// They are made before compiling if the sets make so many offers on average. With fewer, pricing finds good selections as soon.
pub(crate) const DENSE_SETS: usize = 24;
/// Annealing may run for longer then if there are so many offers in all, and does if the sets also make this many.
pub(crate) const VERY_DENSE_SETS: usize = 128;
pub(crate) const MANY_OFFERS: usize = 1 << 15;
/// The elements are numbered anew unless so many of a set's offers in a row lie in one block, on average.
pub(crate) const LEAST_OFFERS_PER_RUN: usize = 4;
/// So many sets show that well enough to decide whether greedy waits for the tiles.
pub(crate) const PACKING_SAMPLE: usize = 8;
/// An open element is drawn from the best of so many tiles, each of which is sought among at most so many.
pub(crate) const SPOT_DRAWS: usize = 2;
pub(crate) const SPOT_SCAN: usize = 1024;

// The relaxation on tiles

/// It gets so many eighths of annealing's work until it has made enough iterations to guide that, fewer afterwards, and none
/// after the most.
pub(crate) const EARLY_RELAXATION_EIGHTHS: i64 = 7;
pub(crate) const LATER_RELAXATION_EIGHTHS: i64 = 2;
pub(crate) const GUIDING_ITERATIONS: u32 = 24;
pub(crate) const MOST_TILE_ITERATIONS: u32 = 1024;
/// The iterations of the first period. Each is half as long again as the last, up to the longest.
pub(crate) const FIRST_PERIOD: u32 = 2;
pub(crate) const LONGEST_TILE_PERIOD: u32 = 64;
/// Each price starts at so many eighths of its element's weight.
pub(crate) const FIRST_PRICE_EIGHTHS: i16 = 3;
/// Beside those that have a share, a period works on sets that would fill the capacity so many times.
pub(crate) const WORKING_CAPACITIES: u64 = 4;
/// A step changes a set's share by so many eighths of what it is worth beyond its toll, over its size.
pub(crate) const SHARE_STEP: u64 = 16;
/// Its size counts this part of its toll at the base rate too.
pub(crate) const LEAST_SIZE_SHARE: u64 = 16;
/// It changes a price by this, over 2 to the 17 and the number of its element's working sets and so many more, for each set that
/// supplies the element beyond one.
pub(crate) const PRICE_STEP: usize = 96_000;
pub(crate) const LEAST_DEGREE: usize = 3;
/// The work of pricing a tile, that of ranking a set by its worth, and the elements whose step is one unit of work.
pub(crate) const WORK_PER_PRICED_TILE: usize = 2;
pub(crate) const WORK_PER_RANKING: usize = 24;
pub(crate) const LANES_PER_WORK: usize = 4;

// Annealing

/// A move tries so many rivals, the sets at so many open elements of the lifted one, and in so many eighths of the moves
/// those at one from anywhere.
pub(crate) const RIVALS: usize = 6;
pub(crate) const NEAR_SPOTS: usize = 1;
pub(crate) const FAR_SPOT_EIGHTHS: usize = 2;
/// A move that adds a set tries so many that have lately changed, and the sets at so many open elements.
pub(crate) const RECENT_CHANGES: usize = 4;
pub(crate) const GROWTH_SPOTS: usize = 2;
/// It looks at no more tiles of a block, and tries no more sets.
pub(crate) const BLOCK_WINDOW: usize = 256;
pub(crate) const MOST_CANDIDATES: usize = 256;
/// The regret that it always tolerates is so many eighths of the relaxation's gap for each member.
pub(crate) const TOLERATED_GAP_EIGHTHS: u64 = 3;
/// That gap counts up to the walk's value over 2 to this.
pub(crate) const WIDEST_GAP_BITS: u32 = 4;
/// The work of a move or of drawing an element, of proposing a set, and of looking at a chosen set's tile in a block's list.
pub(crate) const WORK_PER_MOVE: usize = 64;
pub(crate) const WORK_PER_DRAW: usize = 4;
pub(crate) const WORK_PER_LINK: usize = 4;
/// The boldest episodes begin a step with up to so many kicks, and at so many times the first heat.
pub(crate) const MOST_BOLDNESS: usize = 3;
/// So many eighths of the kicks draw a set by the relaxation's shares, with so many attempts. So many eighths of the others
/// shift a member.
pub(crate) const FAVOURITE_EIGHTHS: usize = 6;
pub(crate) const FAVOURITE_DRAWS: usize = 64;
pub(crate) const SHIFT_EIGHTHS: usize = 3;
/// So many eighths evict the weakest of at most so many neighbours, and the others the weakest of so many members.
pub(crate) const CROWDED_EIGHTHS: usize = 5;
pub(crate) const MOST_CROWDED: usize = 12;
pub(crate) const EVICTION_DRAWS: usize = 3;
/// A transplant takes up to so many sets, and looks for each at so many open elements.
pub(crate) const LONGEST_TRANSPLANT: usize = 16;
pub(crate) const TRANSPLANT_SPOTS: usize = 3;
/// An episode has so many steps of each kind for each member, or for so many members if there are fewer.
pub(crate) const KICKS_PER_MEMBER: u64 = 4;
pub(crate) const TRANSPLANTS_PER_MEMBER: u64 = 3;
pub(crate) const LEAST_MEMBERS: usize = 8;
/// So many eighths of the episodes start from an earlier one's result.
pub(crate) const BREEDING_EIGHTHS: usize = 4;
/// It cools from the first of these heats to the last.
pub(crate) const FIRST_HEAT_EIGHTHS: u64 = 5;
pub(crate) const LAST_HEAT_EIGHTHS: u64 = 3;
/// Rounding counts each set as having so many eighths more of a share, and varies its load by up to so many eighths.
pub(crate) const ROUNDING_BASE_EIGHTHS: u64 = 2;
pub(crate) const ROUNDING_NOISE_EIGHTHS: u64 = 4;
/// Two selections are alike if they differ in at most this part of their members.
pub(crate) const ALIKE_SHARE: usize = 5;
/// The members from which their mean gain is taken.
pub(crate) const GAIN_SAMPLE: usize = 64;
/// The toll starts at so many eighths of the members' mean rate, and stays above that rate over 2 to this.
pub(crate) const FIRST_TOLL_EIGHTHS: u64 = 3;
pub(crate) const LEAST_TOLL_BITS: i32 = 4;
/// It rises or falls by so many 256ths in a step. In the first episode it keeps so many eighths of a member's mean load free, and
/// in each other up to so many.
pub(crate) const TOLL_STEP: u64 = 8;
pub(crate) const FIRST_FREE_EIGHTHS: u64 = 2;
pub(crate) const MOST_FREE_EIGHTHS: usize = 8;
/// The members that are tried against heavier sets, to fill the room.
pub(crate) const FILLED_MEMBERS: usize = 8;
/// The steps between two reports take so many times the work of one.
pub(crate) const REPORT_PAUSE: u64 = 4;
