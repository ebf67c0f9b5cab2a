//! Soft rows whose reward grows with their activity, ever more slowly, until the need is met.
//!
//! Such a row earns 0 with no activity, and never less with more. Its returns are concave. Its detection is so only up to
//! [rounding](Detection::rounding), which each rule that relies on concavity allows for.

use crate::base::arena::{Arena, Full};
use crate::base::lists::{Stack, overwrite};
use crate::problem::{CERTAIN_HAZARD, HALVING, MISS_BITS, Tier, detected, miss_slope, returns_at};

/// A detection has at most this many knots. All but the last lie within so many halvings of its start.
const MOST_KNOTS: u64 = 16;
const KNOTTED_HALVINGS: u64 = 6;
/// A detection's peak is found by trying every activity, if its need is no greater than this.
const LONGEST_SCAN: u64 = 64;

/// How a row's reward grows.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Saturation<'a> {
    /// The tiers' weights fall and are positive, and their units add up to the need.
    Returns(&'a [Tier]),
    Detection(Detection),
}

/// An element that its sets may miss.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(crate) struct Detection {
    pub weight: u64,
    /// The hazard that sets outside the model have given it, and what it has earned by that.
    pub start: u64,
    pub earned_before: u64,
    /// The hazard of one unit of activity.
    pub unit: u64,
}

/// A point of a row's reward at which its slope may change.
#[derive(Clone, Copy, Default)]
pub(crate) struct Knot {
    pub activity: u64,
    pub earned: i64,
}

/// The part of a row's reward between two knots.
#[derive(Clone, Copy)]
pub(crate) struct Chord {
    pub from: Knot,
    pub to: Knot,
}

impl Chord {
    pub fn units(&self) -> u64 {
        self.to.activity - self.from.activity
    }

    pub fn gain(&self) -> u64 {
        (self.to.earned - self.from.earned) as u64
    }
}

impl Detection {
    /// An element of this weight, whose activity is its hazard.
    pub fn new(weight: u64) -> Self {
        Self { weight, start: 0, earned_before: 0, unit: 1 }
    }

    #[inline]
    pub fn hazard_at(&self, activity: u64) -> u64 {
        self.start + self.unit * activity
    }

    /// What is left of it once it has this activity.
    pub fn after(&self, activity: u64) -> Self {
        let start = self.hazard_at(activity).min(CERTAIN_HAZARD);
        Self { start, earned_before: detected(self.weight, start), ..*self }
    }

    /// The weight times `1 - 2^-hazard` is concave, and what is earned differs from it by less than this: by a half for the
    /// rounding, and by `2^-32` of the weight where a miss counts as impossible.
    pub fn rounding(&self) -> i64 {
        2 + (self.weight >> 31) as i64
    }

    #[inline]
    fn earned(&self, activity: u64) -> i64 {
        (detected(self.weight, self.hazard_at(activity)) - self.earned_before) as i64
    }

    /// See [`Saturation::peak`]. A concave function lies below its tangent at any point, and nearest to it at its peak.
    fn peak(&self, need: u64, multiplier: u64, shift: u32) -> i128 {
        let whole_reward = i128::from(self.earned(need)) << shift;
        if multiplier == 0 {
            return whole_reward;
        }
        let multiplier = i128::from(multiplier);
        let net = |activity: u64| (i128::from(self.earned(activity)) << shift) - multiplier * i128::from(activity);
        if need <= LONGEST_SCAN {
            return (0..=need).map(net).max().unwrap_or(0);
        }
        // What a halving earns at an activity, and what it pays. The slope is known only short of certainty.
        let slope = |activity| i128::from(miss_slope(self.hazard_at(activity)));
        let gain = |activity| (i128::from(self.weight) * slope(activity)) >> (MISS_BITS - shift);
        let pay = multiplier * i128::from(HALVING) / i128::from(self.unit);
        let (mut touch, mut past) = (0, need);
        while past - touch > 1 {
            let middle = touch.midpoint(past);
            if gain(middle) > pay { touch = middle } else { past = middle }
        }
        let reach = if gain(touch) > pay { need - touch } else { touch };
        let rise = (gain(touch) - pay).abs().saturating_mul((reach * self.unit).into()) / i128::from(HALVING);
        // The third rounding and the rest cover the errors of the slope and of these divisions, over all the halvings.
        let errors = (i128::from(3 * self.rounding()) << shift) + 4 * i128::from(CERTAIN_HAZARD / HALVING);
        whole_reward.min(net(touch) + rise + errors)
    }
}

impl<'a> Saturation<'a> {
    /// What an activity earns.
    #[inline]
    pub fn earned(&self, activity: u64) -> i64 {
        match self {
            Self::Returns(tiers) => returns_at(tiers.iter().copied(), activity) as i64,
            Self::Detection(detection) => detection.earned(activity),
        }
    }

    /// The most that so much more activity can earn, whatever the row has.
    pub fn most_gain(&self, activity: u64) -> i64 {
        match self {
            Self::Returns(_) => self.earned(activity),
            Self::Detection(detection) => self.earned(activity) + 4 * detection.rounding(),
        }
    }

    /// The row's part of the Lagrangian bound. No activity earns more, times `2^shift`, beyond its pay at the multiplier.
    pub fn peak(&self, need: u64, multiplier: u64, shift: u32) -> i128 {
        match self {
            Self::Returns(tiers) => {
                let net = |tier: &Tier| i128::from((tier.weight << shift).saturating_sub(multiplier) * tier.units);
                tiers.iter().map(net).sum()
            }
            Self::Detection(detection) => detection.peak(need, multiplier, shift),
        }
    }

    /// The weight of every unit from one activity to a greater one, if they all earn the same.
    pub fn even_weight(&self, from: u64, to: u64) -> Option<u64> {
        let Self::Returns(tiers) = self else { return None };
        let first = clipped(tiers, from, to).next().unwrap_or(Tier { units: to - from, weight: 0 });
        (first.units == to - from).then_some(first.weight)
    }

    /// Every reward is a multiple of the common divisor of these.
    pub fn steps(&self) -> impl Iterator<Item = u64> + use<'a> {
        let (tiers, other) = match *self {
            Self::Returns(tiers) => (tiers, None),
            Self::Detection(_) => (&[][..], Some(1)),
        };
        tiers.iter().map(|tier| tier.weight).chain(other)
    }

    /// At least the number of chords, in any row that is left of this one.
    pub fn most_chords(&self, need: u64) -> usize {
        match self {
            Self::Returns(tiers) => tiers.len(),
            Self::Detection(_) => need.min(MOST_KNOTS) as usize,
        }
    }

    /// The chord of this number, which begins at a knot. Those of returns are exact, and so are those of a short detection.
    pub(super) fn chord(&self, need: u64, number: usize, from: Knot) -> Chord {
        let to = match self {
            Self::Returns(tiers) => {
                let Tier { units, weight } = tiers[number];
                Knot { activity: from.activity + units, earned: from.earned + (units * weight) as i64 }
            }
            Self::Detection(detection) => {
                let stride = need.min(KNOTTED_HALVINGS * HALVING / detection.unit + 1).div_ceil(MOST_KNOTS);
                let is_last = number as u64 + 1 == MOST_KNOTS;
                let activity = if is_last { need } else { need.min(from.activity + stride) };
                Knot { activity, earned: detection.earned(activity) }
            }
        };
        Chord { from, to }
    }
}

/// The parts of some tiers that lie between two activities.
fn clipped(tiers: &[Tier], from: u64, to: u64) -> impl Iterator<Item = Tier> {
    let parts = tiers.iter().scan(0, move |end, &tier| {
        let start = from.max(*end);
        *end += tier.units;
        (start < to).then(|| Tier { units: to.min(*end).saturating_sub(start), ..tier })
    });
    parts.filter(|tier| tier.units > 0)
}

/// How much [`Saturations`] hold, beside its rows that do not saturate.
#[derive(Clone, Copy, Default)]
pub(crate) struct SaturationCapacity {
    pub tiers: usize,
    pub detections: usize,
}

impl SaturationCapacity {
    /// Makes room for a copy of a row, or of a part of it.
    pub fn add(&mut self, saturation: Option<Saturation>) {
        match saturation {
            Some(Saturation::Returns(tiers)) => self.tiers += tiers.len(),
            Some(Saturation::Detection(_)) => self.detections += 1,
            None => {}
        }
    }

    pub fn is_empty(&self) -> bool {
        self.tiers + self.detections == 0
    }
}

/// Where a row's tiers and its detection end among those of all rows.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Ends {
    tiers: u32,
    detections: u32,
}

/// For each of a list of rows, how it saturates, if it does.
pub(crate) struct Saturations<'a> {
    ends: &'a mut [Ends],
    tiers: &'a mut [Tier],
    detections: &'a mut [Detection],
}

impl Saturations<'_> {
    #[inline]
    pub fn get(&self, row: usize) -> Option<Saturation<'_>> {
        let start = self.ends.get(row.wrapping_sub(1)).copied().unwrap_or_default();
        let end = self.ends[row];
        if end.tiers > start.tiers {
            return Some(Saturation::Returns(&self.tiers[start.tiers as usize..end.tiers as usize]));
        }
        (end.detections > start.detections).then(|| Saturation::Detection(self.detections[start.detections as usize]))
    }

    pub fn has_detections(&self) -> bool {
        !self.detections.is_empty()
    }

    /// Becomes a copy of rows that hold no more.
    pub(super) fn overwrite(&mut self, smaller: &Saturations) {
        overwrite(&mut self.ends, smaller.ends);
        overwrite(&mut self.tiers, smaller.tiers);
        overwrite(&mut self.detections, smaller.detections);
    }
}

/// [`Saturations`] in the making. What is added belongs to the row that is closed next.
pub(crate) struct SaturationDraft<'a> {
    ends: Stack<'a, Ends>,
    tiers: Stack<'a, Tier>,
    detections: Stack<'a, Detection>,
}

impl<'a> SaturationDraft<'a> {
    pub fn new(rows: usize, capacity: SaturationCapacity, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self {
            ends: Stack::new(rows, arena)?,
            tiers: Stack::new(capacity.tiers, arena)?,
            detections: Stack::new(capacity.detections, arena)?,
        })
    }

    /// Adds what a row earns from one activity to a greater one. A unit of the new row is `unit` of the old one's; for
    /// returns, that must be 1.
    pub fn add(&mut self, whole: Saturation, from: u64, to: u64, unit: u64) {
        match whole {
            Saturation::Returns(tiers) => clipped(tiers, from, to).for_each(|tier| self.tiers.push(tier)),
            Saturation::Detection(detection) => {
                self.detections.push(Detection { unit: detection.unit * unit, ..detection.after(from) });
            }
        }
    }

    pub fn close_row(&mut self) {
        self.ends.push(Ends { tiers: self.tiers.len() as u32, detections: self.detections.len() as u32 });
    }

    pub(super) fn clear(&mut self) {
        self.ends.clear();
        self.tiers.clear();
        self.detections.clear();
    }

    /// The rows, unless none saturates.
    pub fn finish(&mut self) -> Option<Saturations<'a>> {
        let is_empty = self.tiers.is_empty() && self.detections.is_empty();
        let rows = Saturations { ends: self.ends.take(), tiers: self.tiers.take(), detections: self.detections.take() };
        (!is_empty).then_some(rows)
    }
}
