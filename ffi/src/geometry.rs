//! Problems from positions.

use core::ffi::c_void;

use maxcover::geometry::{self, Error, Position, Scene, Space, Wall};

use crate::call::{Call, Growable, Outcome, ask, pointer, run_in, saturate};
use crate::error::maxcover_code::{self, *};
use crate::error::{Cause, Fault, maxcover_error};
use crate::problem::maxcover_problem;

/// How positions are to be read.
#[repr(u32)]
pub enum maxcover_space {
    /// As points in a plane, in the unit of the ranges.
    MAXCOVER_SPACE_PLANAR = 0,
    /// As longitude (x) and latitude (y) in degrees. Ranges are in metres along great circles.
    MAXCOVER_SPACE_GEOGRAPHIC = 1,
}

/// A place.
#[repr(C)]
pub struct maxcover_position {
    /// Eastward, or the longitude.
    pub x: f64,
    /// Northward, or the latitude.
    pub y: f64,
}

/// A segment that blocks sight.
#[repr(C)]
pub struct maxcover_wall {
    /// One end.
    pub from: maxcover_position,
    /// The other.
    pub to: maxcover_position,
}

const _: () =
    assert!(size_of::<maxcover_position>() == size_of::<Position>() && size_of::<maxcover_wall>() == size_of::<Wall>());

/// Sensors, targets and walls. Each property of the sensors or the targets has one entry for each of them, or a single
/// entry for all, or none for its default.
#[repr(C)]
pub struct maxcover_scene {
    /// sizeof(maxcover_scene).
    pub size: usize,
    /// A maxcover_space.
    pub space: u32,

    /// The length of `sensors`.
    pub sensor_count: usize,
    /// Where each sensor could stand.
    pub sensors: *const maxcover_position,
    /// The length of `ranges`.
    pub range_count: usize,
    /// How far a sensor sees; a target at exactly that distance is covered. It has no default.
    pub ranges: *const f64,
    /// The length of `costs`.
    pub cost_count: usize,
    /// What a sensor costs; by default 1.
    pub costs: *const u64,
    /// The length of `headings`.
    pub heading_count: usize,
    /// Where a sensor looks, in degrees clockwise from north; by default 0.
    pub headings: *const f64,
    /// The length of `fields_of_view`.
    pub field_of_view_count: usize,
    /// The angle that a sensor sees, in degrees above 0 and up to 360; by default 360.
    pub fields_of_view: *const f64,
    /// The length of `orientations`.
    pub orientation_count: usize,
    /// A sensor with k orientations makes k sets, 360/k degrees apart, of which at most one is chosen; by default 1.
    pub orientations: *const u32,
    /// The length of `falloffs`.
    pub falloff_count: usize,
    /// The share of a target's weight, from 0 to 1, that is lost at full range, in proportion to distance; by default 0.
    pub falloffs: *const f64,

    /// The length of `targets`.
    pub target_count: usize,
    /// Where each target is. Target i becomes element i.
    pub targets: *const maxcover_position,
    /// The length of `weights`.
    pub weight_count: usize,
    /// What a target is worth; by default 1.
    pub weights: *const u64,

    /// The length of `walls`.
    pub wall_count: usize,
    /// The walls.
    pub walls: *const maxcover_wall,
}

/// What each set of a problem from maxcover_build_problem stands for. Its arrays lie in the workspace.
#[repr(C)]
pub struct maxcover_layout {
    /// sizeof(maxcover_layout).
    pub size: usize,
    /// The length of both arrays.
    pub set_count: usize,
    /// Each set's sensor.
    pub set_sensors: *const u32,
    /// Each set's heading.
    pub set_headings: *const f64,
}

// SAFETY: each starts with its size, and holds only numbers and pointers.
unsafe impl Growable for maxcover_scene {}
unsafe impl Growable for maxcover_layout {}

impl Cause for Error {
    fn fault(&self) -> Fault {
        match *self {
            Self::Length { field, expected } => Fault::new(MAXCOVER_ERROR_LENGTH, field.name()).needs(expected as u64),
            Self::Invalid { field, index } => Fault::new(MAXCOVER_ERROR_RANGE, field.name()).at(index),
            Self::TooLarge => Fault::new(MAXCOVER_ERROR_TOO_LARGE, "scene"),
            Self::Overflow => Fault::new(MAXCOVER_ERROR_OVERFLOW, "scene"),
            Self::Workspace { needed } => Fault::workspace(needed),
            _ => Fault::new(MAXCOVER_ERROR_INTERNAL, ""),
        }
    }
}

impl Call {
    unsafe fn scene<'a>(&self, given: *const maxcover_scene) -> Outcome<Scene<'a>> {
        use maxcover_space::*;

        let mut scene = Scene::EMPTY;
        unsafe {
            let s = self.read(given, "scene")?;
            scene.space = match s.space {
                space if space == MAXCOVER_SPACE_PLANAR as u32 => Space::Planar,
                space if space == MAXCOVER_SPACE_GEOGRAPHIC as u32 => Space::Geographic,
                _ => return Err(self.refuse(MAXCOVER_ERROR_UNSUPPORTED, "space")),
            };
            scene.sensors = self.array(s.sensors.cast(), s.sensor_count, "sensors")?;
            scene.ranges = self.array(s.ranges, s.range_count, "ranges")?;
            scene.costs = self.array(s.costs, s.cost_count, "costs")?;
            scene.headings = self.array(s.headings, s.heading_count, "headings")?;
            scene.fields_of_view = self.array(s.fields_of_view, s.field_of_view_count, "fields_of_view")?;
            scene.orientations = self.array(s.orientations, s.orientation_count, "orientations")?;
            scene.falloffs = self.array(s.falloffs, s.falloff_count, "falloffs")?;
            scene.targets = self.array(s.targets.cast(), s.target_count, "targets")?;
            scene.weights = self.array(s.weights, s.weight_count, "weights")?;
            scene.walls = self.array(s.walls.cast(), s.wall_count, "walls")?;
        }
        Ok(scene)
    }
}

/// The workspace, in bytes, with which maxcover_build_problem can tell its exact need; 0 if the struct or its pointers
/// are wrong.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_scene_min_workspace(scene: *const maxcover_scene) -> usize {
    unsafe { ask(0, |call| Ok(saturate(call.scene(scene)?.min_workspace()))) }
}

/// Works out what each sensor sees, and makes a problem of it in the workspace. `layout` may be NULL.
///
/// The problem has no budget yet: set it, add any rules, and solve in another workspace. This is the only function that
/// uses floating point; a library built without geometry lacks it and maxcover_scene_min_workspace.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_build_problem(
    scene: *const maxcover_scene,
    workspace: *mut c_void,
    workspace_size: usize,
    problem: *mut maxcover_problem,
    layout: *mut maxcover_layout,
    error: *mut maxcover_error,
) -> maxcover_code {
    unsafe {
        run_in(workspace, workspace_size, error, |call, workspace| {
            let scene = call.scene(scene)?;
            let problem = call.output(problem, "problem")?;
            let layout = if layout.is_null() { None } else { Some(call.output(layout, "layout")?) };
            let found = call.accept(geometry::build(&scene, workspace))?;
            problem.write(&(&found.parts).into());
            if let Some(layout) = layout {
                layout.write(&maxcover_layout {
                    size: 0,
                    set_count: found.set_sensors.len(),
                    set_sensors: pointer(found.set_sensors),
                    set_headings: pointer(found.set_headings),
                });
            }
            Ok(())
        })
    }
}
