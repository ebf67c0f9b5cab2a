//! Coordinates and what they mean: shapes, coordinate reference systems, and how those lie on the ground.

mod crs;
mod frame;
mod ground;
mod map;
mod point;
mod polygon;
mod shape;

pub use crs::Crs;
pub use frame::{Claim, Frame, fits_globe, resemble_degrees};
pub use ground::Stretch;
pub use map::{Map, Place};
pub use point::{Point, bounds};
pub use polygon::{Locator, Polygon, interior_point};
pub use shape::Shape;
