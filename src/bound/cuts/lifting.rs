//! Bounds the chance that an element is missed by a linear function of its sets: a submodular cut (Nemhauser and Wolsey,
//! 1981), strengthened by exact sequential lifting.
//!
//! The cut says `miss + Σ coefficient · x ≥ need`. It begins at some *base* selection of the element's sets, where it is
//! tight. Then one set after another is let free, and gets the best coefficient that keeps the cut valid for every selection
//! of those that are free. The need is the least left side over all selections, so the cut holds whatever the coefficients are.
//!
//! If the sets that are not yet free miss with a chance `q`, a selection of the free ones gives the left side
//! `q · miss + pay`. That is linear in its miss and its pay, so only the selections on the lower convex hull of those two matter.

use arrayvec::ArrayVec;

use crate::model::Detection;
use crate::problem::{MISS_BITS, miss};

/// The chances in a cut have this many bits after the point.
pub(crate) const CHANCE_BITS: u32 = 31;
/// A hull with more corners is relaxed, which only lowers the need.
const MOST_CORNERS: usize = 32;

/// A selection of the free sets: at most its chance of a miss, and at most the sum of its coefficients.
#[derive(Clone, Copy)]
struct Corner {
    miss: i64,
    pay: i64,
}

/// The chance of a miss under a hazard, rounded down.
pub(super) fn chance(hazard: u64) -> i64 {
    if hazard == 0 {
        return 1 << CHANCE_BITS;
    }
    // `miss` may be too high by far less than the last bit that is kept.
    ((miss(hazard) >> (MISS_BITS - CHANCE_BITS)) as i64 - 1).max(0)
}

/// How far below its chance of a miss an element's loss may be, as a part of its weight: by half a unit for the rounding, and
/// by less than a bit where a miss counts as impossible.
pub(super) fn rounding(detection: Detection) -> i64 {
    (1u64 << (CHANCE_BITS - 1)).div_ceil(detection.weight) as i64 + 1
}

/// A cut in the making.
pub(super) struct Lifting {
    detection: Detection,
    /// The activity of the base's sets that are not yet free, and the chance of a miss with those alone.
    base_activity: u64,
    base_miss: i64,
    /// By rising pay and falling miss.
    hull: ArrayVec<Corner, MOST_CORNERS>,
    pub work: usize,
}

impl Lifting {
    /// Begins at a base of this activity.
    pub fn new(detection: Detection, base_activity: u64) -> Self {
        let hull = ArrayVec::from_iter([Corner { miss: chance(0), pay: 0 }]);
        Self { detection, base_activity, base_miss: chance(detection.hazard_at(base_activity)), hull, work: 0 }
    }

    /// Frees a set that has this coefficient in the element's row, and returns its coefficient in the cut.
    pub fn free(&mut self, activity: u64, is_in_base: bool) -> u32 {
        let own_miss = chance(self.detection.unit * activity);
        if is_in_base {
            self.base_activity -= activity;
            self.base_miss = chance(self.detection.hazard_at(self.base_activity));
        }
        // The best selections with the set and without it are to have the same left side.
        let pay = self.least(self.base_miss) - self.least((self.base_miss * own_miss) >> CHANCE_BITS);
        self.extend(Corner { miss: own_miss, pay });
        pay as u32
    }

    /// The need, once every set is free.
    pub fn need(&self) -> u64 {
        debug_assert_eq!(self.base_activity, 0);
        (self.least(self.base_miss) - rounding(self.detection)).max(0) as u64
    }

    /// The least left side, if the other sets miss with this chance.
    fn least(&self, others_miss: i64) -> i64 {
        self.hull.iter().map(|corner| ((others_miss * corner.miss) >> CHANCE_BITS) + corner.pay).min().unwrap_or(0)
    }

    /// Merges the hull with a copy in which each selection has one more set.
    fn extend(&mut self, set: Corner) {
        let old = self.hull.take();
        let mut without = old.iter().copied().peekable();
        let add = |corner: &Corner| Corner { miss: (corner.miss * set.miss) >> CHANCE_BITS, pay: corner.pay + set.pay };
        for with in old.iter().map(add) {
            while let Some(corner) = without.next_if(|corner| corner.pay <= with.pay) {
                self.push(corner);
            }
            self.push(with);
        }
        self.work += 16 * old.len() + 16;
    }

    /// Adds a selection that pays no less than any so far.
    fn push(&mut self, next: Corner) {
        // No chance is above 1, so one that saves no more miss than it pays is never the least.
        if self.hull.last().is_some_and(|last| last.miss - next.miss <= next.pay - last.pay) {
            return;
        }
        // A corner on or above the line between its neighbours is never the least either.
        while let [.., first, middle] = self.hull[..]
            && (middle.pay - first.pay) * (middle.miss - next.miss)
                >= (next.pay - middle.pay) * (first.miss - middle.miss)
        {
            self.hull.pop();
        }
        if self.hull.try_push(next).is_err() {
            self.hull[MOST_CORNERS - 1].miss = next.miss;
        }
    }
}
