//! Finds what one sensor sees, among the targets and walls that the grids place near it.

use super::Scene;
use super::grid::Grid;
use super::shadows::Shadows;
use super::space::{MAX_LENGTH, Vector, allowance, dot, length, minus};
use crate::ElementId;
use crate::base::arena::{Arena, Full};

/// An angle, in degrees, that exceeds the rounding error of a heading or a bearing.
const ANGLE_ALLOWANCE: f64 = 1e-12;

pub(super) struct Survey<'a, 'w> {
    scene: &'a Scene<'a>,
    targets: &'w [Vector],
    walls: &'w [[Vector; 2]],
    target_grid: Grid<'w>,
    wall_grid: Grid<'w>,
    near_walls: &'w mut [u32],
    /// Its first `clear_count` entries are the targets in range of `sensor` that no wall hides, in rising order.
    clear: &'w mut [u32],
    clear_count: usize,
    sensor: Option<usize>,
}

/// The geometric mean of the ranges, which one outlier cannot sway.
fn typical_range(scene: &Scene) -> f64 {
    let ranges = || scene.ranges.iter().filter(|&&range| range > 0.0);
    let mean = ranges().map(|&range| libm::log(range)).sum::<f64>() / ranges().count().max(1) as f64;
    libm::exp(mean).max(1.0 / MAX_LENGTH)
}

impl<'a, 'w> Survey<'a, 'w> {
    pub fn new(scene: &'a Scene<'a>, arena: &mut Arena<'w>) -> Result<Self, Full> {
        let space = scene.space;
        let width = typical_range(scene);
        let targets = arena.alloc(scene.targets.len(), [0.0; 3])?;
        targets.iter_mut().zip(scene.targets).for_each(|(point, &target)| *point = space.point(target));
        let walls = arena.alloc(scene.walls.len(), [[0.0; 3]; 2])?;
        walls.iter_mut().zip(scene.walls).for_each(|(ends, wall)| *ends = [wall.from, wall.to].map(|x| space.point(x)));
        // A wall lies in the ball that has its ends as a diameter, and so does an arc of less than a half circle.
        let wall_ball = |wall: usize| {
            let [from, to] = walls[wall];
            let centre = [0, 1, 2].map(|axis| (from[axis] + to[axis]) / 2.0);
            (centre, length(minus(from, to)) / 2.0 + 4.0 * allowance(&[from, to]))
        };
        Ok(Self {
            scene,
            target_grid: Grid::new(targets.len(), |target| (targets[target], 0.0), width, arena)?,
            wall_grid: Grid::new(walls.len(), wall_ball, width, arena)?,
            near_walls: arena.alloc(walls.len(), 0)?,
            clear: arena.alloc(targets.len(), 0)?,
            clear_count: 0,
            sensor: None,
            targets,
            walls,
        })
    }

    /// Lists the targets that a sensor would see if it faced every way.
    fn look_around(&mut self, index: usize) {
        let space = self.scene.space;
        let sensor = self.scene.sensor(index);
        let here = space.point(sensor.position);
        let radius = sensor.range + 4.0 * allowance(&[here, [sensor.range; 3]]);
        let mut wall_count = 0;
        self.wall_grid.search(here, radius, |wall| {
            self.near_walls[wall_count] = wall;
            wall_count += 1;
        });
        let mut target_count = 0;
        self.target_grid.search(here, radius, |target| {
            let there = self.targets[target as usize];
            if space.distance(here, there) <= sensor.range + allowance(&[here, there]) {
                self.clear[target_count] = target;
                target_count += 1;
            }
        });
        let shadows = Shadows { space, sensor: here, targets: self.targets, walls: self.walls };
        self.clear_count = shadows.keep_visible(&mut self.clear[..target_count], &mut self.near_walls[..wall_count]);
        self.sensor = Some(index);
        self.clear[..self.clear_count].sort_unstable();
    }

    /// The targets that a sensor sees at a heading, each with its weight at that distance.
    pub fn sightings(&mut self, index: usize, heading: f64) -> impl Iterator<Item = (ElementId, u64)> {
        if self.sensor != Some(index) {
            self.look_around(index);
        }
        let Self { scene, targets, .. } = *self;
        let sensor = scene.sensor(index);
        let here = scene.space.point(sensor.position);
        let [east, north] = scene.space.compass(sensor.position);
        let in_view = move |there: Vector| {
            let way = minus(there, here);
            let eastward = dot(way, east);
            let northward = dot(way, north);
            let bearing = libm::atan2(eastward, northward).to_degrees();
            let off_heading = libm::remainder(bearing - heading, 360.0).abs();
            let beyond_edge = off_heading - sensor.field_of_view / 2.0 - ANGLE_ALLOWANCE;
            // The test is on a length, so a target at the sensor itself, which has no bearing, is in every view.
            beyond_edge.to_radians() * libm::hypot(eastward, northward) <= 4.0 * allowance(&[here, there])
        };
        let worth = move |target: usize| {
            let weight = scene.weight(target);
            if sensor.falloff == 0.0 || sensor.range == 0.0 {
                return weight;
            }
            let share = sensor.falloff * (scene.space.distance(here, targets[target]) / sensor.range).min(1.0);
            weight.saturating_sub(libm::round(weight as f64 * share) as u64)
        };
        let clear = self.clear[..self.clear_count].iter();
        let seen = clear.filter(move |&&target| sensor.field_of_view == 360.0 || in_view(targets[target as usize]));
        seen.map(move |&target| (ElementId(target), worth(target as usize)))
    }
}
