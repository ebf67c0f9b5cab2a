//! Builds a problem from the positions of sensors, targets and walls.
//!
//! A sensor sees a target that is within its range and its field of view, and not behind a wall. Boundaries are
//! inclusive, with an allowance for the rounding of the coordinates: a few parts in 10^15 of their size.
//!
//! ```
//! use core::mem::MaybeUninit;
//! use maxcover::geometry::{Position, Scene, build};
//! use maxcover::{ElementId, Problem};
//!
//! let mut scene = Scene::EMPTY;
//! scene.sensors = &[Position { x: 0.1, y: 0.2 }];
//! scene.ranges = &[0.5];
//! scene.targets = &[Position { x: 0.4, y: 0.7 }, Position { x: 0.4, y: 0.6 }];
//! let mut workspace = [MaybeUninit::uninit(); 1024];
//! let mut parts = build(&scene, &mut workspace)?.parts;
//! assert_eq!(parts.offer_elements, [ElementId(1)]);
//! parts.budget = 1;
//! let problem = Problem::new(parts)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod grid;
mod scene;
mod shadows;
mod space;
mod survey;

pub use error::{Error, Field};
pub use scene::{Scene, Wall};
pub use space::{EARTH_RADIUS, Position, Space};

use crate::base::arena::{Arena, Full};
use crate::{ElementId, MAX_COUNT, Parts, Problem, SetId, Workspace};
use survey::Survey;

/// The problem that a scene makes. Its arrays live in the workspace.
///
/// Element `i` is target `i`. Each sensor makes one set for each of its orientations, in order.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Layout<'w> {
    /// Valid arrays with no budget. Set one, add any rules, and pass them to [`Problem::new`].
    pub parts: Parts<'w>,
    /// The index of each set's sensor.
    pub set_sensors: &'w [u32],
    /// Each set's heading, from 0 up to 360 degrees.
    pub set_headings: &'w [f64],
}

/// Finds what each sensor sees. One with `t` targets and `w` walls near it takes time about `t log t + w √t`, and `t`
/// more for each orientation.
///
/// The workspace needs [`Scene::min_workspace`] bytes, and 4 more for each (set, target) pair in sight, or 12 if any
/// sensor has a falloff.
pub fn build<'w>(scene: &Scene, workspace: &'w mut Workspace) -> Result<Layout<'w>, Error> {
    scene.validate()?;
    let least = scene.min_workspace();
    let full = |_: Full| Error::Workspace { needed: least };
    if (workspace.len() as u64) < least {
        return Err(full(Full));
    }
    let arena = &mut Arena::new(workspace).map_err(full)?;
    let mut layout = lay_out_sets(scene, arena).map_err(full)?;
    let starts = arena.alloc(layout.set_sensors.len() + 1, 0).map_err(full)?;
    let mut survey = Survey::new(scene, arena).map_err(full)?;

    // Once the offers no longer fit they are only counted, so that the error can say how much room they take.
    let graded = scene.falloffs.iter().any(|&falloff| falloff > 0.0);
    let mut offers = arena.piles::<ElementId, u64>();
    let mut count = 0;
    let mut fit = true;
    for (set, (&sensor, &heading)) in layout.set_sensors.iter().zip(layout.set_headings).enumerate() {
        for (target, weight) in survey.sightings(sensor as usize, heading) {
            count += 1;
            if fit {
                fit = offers.push(target).is_ok();
            }
            if fit && graded {
                fit = offers.push_back(weight).is_ok();
            }
        }
        if count > MAX_COUNT {
            return Err(Error::TooLarge);
        }
        starts[set + 1] = count as u32;
    }
    if !fit {
        return Err(Error::Workspace { needed: least + count as u64 * if graded { 12 } else { 4 } });
    }
    let (elements, weights) = offers.finish();
    weights.reverse();
    layout.parts.offer_starts = starts;
    layout.parts.offer_elements = elements;
    layout.parts.offer_weights = weights;
    // Lengths, offsets and indices are right by construction, so only a total can be at fault.
    Problem::new(layout.parts).map_err(|_| Error::Overflow)?;
    Ok(layout)
}

/// All of the layout but its offers.
fn lay_out_sets<'w>(scene: &Scene, arena: &mut Arena<'w>) -> Result<Layout<'w>, Full> {
    let (sets, groups, members) = scene.set_counts();
    let (sets, groups, members) = (sets as usize, groups as usize, members as usize);
    let set_costs = arena.alloc(sets, 0)?;
    let set_sensors = arena.alloc(sets, 0)?;
    let set_headings = arena.alloc(sets, 0.0)?;
    let group_starts = arena.alloc(if groups == 0 { 0 } else { groups + 1 }, 0)?;
    let group_sets = arena.alloc(members, SetId(0))?;
    let mut set = 0;
    let mut group = 0;
    let mut member = 0;
    for index in 0..scene.sensors.len() {
        let sensor = scene.sensor(index);
        for turn in 0..sensor.orientations {
            set_costs[set] = sensor.cost;
            set_sensors[set] = index as u32;
            set_headings[set] = sensor.heading(turn);
            if sensor.orientations > 1 {
                group_sets[member] = SetId(set as u32);
                member += 1;
            }
            set += 1;
        }
        if sensor.orientations > 1 {
            group += 1;
            group_starts[group] = member as u32;
        }
    }
    let element_weights = arena.alloc(scene.targets.len(), 0)?;
    element_weights.iter_mut().enumerate().for_each(|(target, weight)| *weight = scene.weight(target));
    let group_maxes = arena.alloc(groups, 1)?;
    let parts = Parts { set_costs, element_weights, group_starts, group_sets, group_maxes, ..Parts::EMPTY };
    Ok(Layout { parts, set_sensors, set_headings })
}
