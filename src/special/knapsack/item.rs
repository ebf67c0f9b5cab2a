//! An item, and the exact order of weight for cost.

use core::cmp::Ordering;

use crate::base::ids::Id;
use crate::model::Label;

/// Items order by weight for cost. Among equals the cheaper is the greater, and then the one with the lower id.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub(super) struct Item {
    pub cost: i64,
    pub weight: i64,
    pub id: u32,
    padding: u32,
}

impl Item {
    /// Stand for the ratios 0 and infinity.
    pub const WORTHLESS: Self = Self::new(1, 0, 0);
    pub const FREE: Self = Self::new(0, 1, 0);

    pub const fn new(cost: i64, weight: i64, id: u32) -> Self {
        Self { cost, weight, id, padding: 0 }
    }

    /// Where a selection says whether it holds the item.
    #[inline]
    pub fn label(&self) -> Label {
        Label::new(self.id.index())
    }

    /// Whether `surplus`, plus `room` at this item's ratio, is at least 0.
    #[inline]
    pub fn makes_up(&self, surplus: i64, room: i64) -> bool {
        compare_products(surplus, self.cost, -room, self.weight).is_ge()
    }
}

/// A Lagrangian multiplier on the budget: the price of a unit of cost, in weights that are scaled up by `shift` bits.
#[derive(Clone, Copy)]
pub(super) struct Rate {
    pub price: i64,
    pub shift: u32,
}

impl Rate {
    /// An item's reduced weight.
    #[inline]
    pub fn reduce(&self, item: &Item) -> i64 {
        (item.weight << self.shift) - self.price * item.cost
    }
}

/// Compares `a * b` with `c * d`, exactly.
#[inline]
fn compare_products(a: i64, b: i64, c: i64, d: i64) -> Ordering {
    (i128::from(a) * i128::from(b)).cmp(&(i128::from(c) * i128::from(d)))
}

impl Ord for Item {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        compare_products(self.weight, other.cost, other.weight, self.cost)
            .then_with(|| (other.cost, other.id).cmp(&(self.cost, self.id)))
    }
}

impl PartialOrd for Item {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
