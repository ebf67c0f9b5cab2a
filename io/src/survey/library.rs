//! Calls the library's geometry.

use anyhow::Result;
use maxcover::geometry::{self, Layout, Position, Scene};

use crate::geo::Point;
use crate::workspace::Block;

/// Room for each target's offers, so that the survey is seldom repeated. Pages that it leaves alone cost nothing.
const AMPLE_OFFER_BYTES: u64 = 256;

pub fn position([x, y]: Point) -> Position {
    Position { x, y }
}

/// Surveys a scene, in as much memory as that takes.
pub fn with_layout<T>(scene: &Scene, read: impl FnOnce(&Layout) -> Result<T>) -> Result<T> {
    let least = scene.min_workspace();
    let mut block = Block::up_to(least + AMPLE_OFFER_BYTES * scene.targets.len() as u64, least)?;
    loop {
        match geometry::build(scene, block.bytes()) {
            Err(geometry::Error::Workspace { needed }) => block.grow(needed)?,
            layout => return read(&layout?),
        }
    }
}
