//! Brute force: every subset of the sets, and for each of them every assignment that no other dominates.

use maxcover::Point;

use super::check::{check_sets, open_offers};
use super::instance::Instance;

/// The exact budget curve, up to the instance's budget. It is empty if nothing is feasible.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Front(pub Vec<Point>);

impl Front {
    /// Takes time exponential in the number of sets.
    pub fn of(instance: &Instance) -> Self {
        let mut points = vec![];
        let mut chosen = vec![false; instance.sets.len()];
        for mask in 0..1u32 << chosen.len() {
            (0..).zip(&mut chosen).for_each(|(set, on)| *on = mask >> set & 1 == 1);
            points.extend(selection_front(instance, &chosen).0);
        }
        Self::from_points(points)
    }

    /// Keeps the points that no other beats.
    pub fn from_points(mut points: Vec<Point>) -> Self {
        points.sort_by_key(|point| (point.cost, !point.value));
        points.dedup_by(|later, kept| later.value <= kept.value);
        Self(points)
    }

    /// The optimum.
    pub fn best(&self) -> Option<u64> {
        self.0.last().map(|point| point.value)
    }

    /// The optimum at its least cost.
    pub fn cheapest(&self) -> Option<Point> {
        self.0.last().copied()
    }

    /// The least cost at which the value reaches `target`, with the best value at that cost.
    pub fn target(&self, target: u64) -> Option<Point> {
        self.0.iter().find(|point| point.value >= target).copied()
    }

    /// The optimum under a smaller budget.
    pub fn at(&self, budget: u64) -> Option<u64> {
        self.0.iter().rfind(|point| point.cost <= budget).map(|point| point.value)
    }
}

/// The curve of the assignments of one choice of sets.
pub fn selection_front(instance: &Instance, chosen: &[bool]) -> Front {
    let sets = || instance.sets.iter().zip(chosen).filter(|(_, on)| **on).map(|(set, _)| set);
    let start = Point { cost: sets().map(|set| set.cost).sum(), value: sets().map(|set| set.weight).sum() };
    if start.cost > instance.budget || check_sets(instance, chosen).is_err() {
        return Front(vec![]);
    }
    let mut front = Front(vec![start]);
    for (offers, element) in open_offers(instance, chosen).iter().zip(&instance.elements) {
        let mut points = if element.required { vec![] } else { front.0.clone() };
        for &(_, cover) in offers {
            let weight = instance.weight_of(cover);
            let taken =
                front.0.iter().map(|point| Point { cost: point.cost + cover.cost, value: point.value + weight });
            points.extend(taken.filter(|point| point.cost <= instance.budget));
        }
        front = Front::from_points(points);
    }
    front
}
