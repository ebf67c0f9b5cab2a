//! The input of [`build`](super::build). After `validate`, every number is finite and no product of two can overflow.

use super::space::MAX_LENGTH;
use super::{Error, Field, Position, Space};
use crate::MAX_COUNT;

/// A straight wall; on the Earth, the shorter arc of a great circle.
///
/// It blocks a line of sight that crosses it or touches one of its ends, so nothing is seen through a corner. It does
/// not hide a sensor or a target that stands on it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Wall {
    /// One end.
    pub from: Position,
    /// The other end.
    pub to: Position,
}

/// Sensors, targets and walls. Start from [`Scene::EMPTY`] and set the fields that you need.
///
/// An array that describes sensors or targets has an entry for each, or one entry for all. All but `ranges` may also
/// be empty.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Scene<'a> {
    /// How to read the positions.
    pub space: Space,
    /// Where sensors could stand.
    pub sensors: &'a [Position],
    /// How far they see.
    pub ranges: &'a [f64],
    /// What they cost; empty means 1.
    pub costs: &'a [u64],
    /// Where they face, in degrees clockwise from north; empty means 0.
    pub headings: &'a [f64],
    /// The angle that they see, in degrees, half on each side of the heading; empty means 360.
    pub fields_of_view: &'a [f64],
    /// How many evenly spaced ways they can face, starting at the heading; empty means 1. Each way is a set, and a
    /// group allows one of them.
    pub orientations: &'a [u32],
    /// The share of a target's weight that is lost at full range, from 0 to 1; empty means 0. The loss grows in
    /// proportion to distance and is rounded to a whole number, so give targets weights such as 1000.
    pub falloffs: &'a [f64],
    /// Where the targets are.
    pub targets: &'a [Position],
    /// What they are worth; empty means 1.
    pub weights: &'a [u64],
    /// What blocks sight.
    pub walls: &'a [Wall],
}

/// One sensor's entries.
#[derive(Clone, Copy)]
pub(super) struct Sensor {
    pub position: Position,
    pub range: f64,
    pub cost: u64,
    pub field_of_view: f64,
    pub orientations: u32,
    pub falloff: f64,
    first_heading: f64,
}

impl Sensor {
    pub fn heading(&self, turn: u32) -> f64 {
        let turned = libm::fmod(self.first_heading, 360.0) + 360.0 * f64::from(turn) / f64::from(self.orientations);
        libm::fmod(if turned < 0.0 { turned + 360.0 } else { turned }, 360.0)
    }
}

fn entry<T: Copy>(values: &[T], index: usize, default: T) -> T {
    values.get(index).or(values.first()).copied().unwrap_or(default)
}

fn check<T: Copy>(field: Field, values: &[T], expected: usize, valid: impl Fn(T) -> bool) -> Result<(), Error> {
    if values.len() != expected && (values.len() > 1 || (values.is_empty() && field == Field::Ranges)) {
        return Err(Error::Length { field, expected });
    }
    values.iter().position(|&value| !valid(value)).map_or(Ok(()), |index| Err(Error::Invalid { field, index }))
}

impl Scene<'_> {
    /// An empty plane.
    pub const EMPTY: Self = Self {
        space: Space::Planar,
        sensors: &[],
        ranges: &[],
        costs: &[],
        headings: &[],
        fields_of_view: &[],
        orientations: &[],
        falloffs: &[],
        targets: &[],
        weights: &[],
        walls: &[],
    };

    /// The least workspace, in bytes, that [`build`](super::build) accepts. It holds all but the pairs in sight.
    pub fn min_workspace(&self) -> u64 {
        let (sets, groups, members) = self.set_counts();
        let fixed = 128 + 56 * self.targets.len() as u64 + 72 * self.walls.len() as u64;
        sets.saturating_mul(24).saturating_add(members.saturating_mul(4)).saturating_add(8 * groups + fixed)
    }

    /// The numbers of sets, of groups, and of sets in groups.
    pub(super) fn set_counts(&self) -> (u64, u64, u64) {
        let orientations = (0..self.sensors.len()).map(|sensor| u64::from(entry(self.orientations, sensor, 1)));
        let (groups, members) =
            orientations.filter(|&ways| ways > 1).fold((0, 0u64), |sum, ways| (sum.0 + 1, sum.1.saturating_add(ways)));
        (members.saturating_add(self.sensors.len() as u64 - groups), groups, members)
    }

    pub(super) fn sensor(&self, index: usize) -> Sensor {
        Sensor {
            position: self.sensors[index],
            range: entry(self.ranges, index, 0.0),
            cost: entry(self.costs, index, 1),
            field_of_view: entry(self.fields_of_view, index, 360.0),
            orientations: entry(self.orientations, index, 1),
            falloff: entry(self.falloffs, index, 0.0),
            first_heading: entry(self.headings, index, 0.0),
        }
    }

    pub(super) fn weight(&self, target: usize) -> u64 {
        entry(self.weights, target, 1)
    }

    pub(super) fn validate(&self) -> Result<(), Error> {
        let sensors = self.sensors.len();
        let targets = self.targets.len();
        let walls = self.walls.len();
        if sensors.max(targets).max(walls) > MAX_COUNT || self.set_counts().0 > MAX_COUNT as u64 {
            return Err(Error::TooLarge);
        }
        // NaN fails every comparison, so it fails each of these tests.
        let placed = |position| self.space.holds(position);
        check(Field::Sensors, self.sensors, sensors, placed)?;
        check(Field::Ranges, self.ranges, sensors, |range| (0.0..=MAX_LENGTH).contains(&range))?;
        check(Field::Costs, self.costs, sensors, |_| true)?;
        check(Field::Headings, self.headings, sensors, f64::is_finite)?;
        check(Field::FieldsOfView, self.fields_of_view, sensors, |angle| angle > 0.0 && angle <= 360.0)?;
        check(Field::Orientations, self.orientations, sensors, |ways| ways > 0)?;
        check(Field::Falloffs, self.falloffs, sensors, |share| (0.0..=1.0).contains(&share))?;
        check(Field::Targets, self.targets, targets, placed)?;
        check(Field::Weights, self.weights, targets, |_| true)?;
        check(Field::Walls, self.walls, walls, |wall| placed(wall.from) && placed(wall.to))
    }
}
