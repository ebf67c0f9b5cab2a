//! The best value at every budget.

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
