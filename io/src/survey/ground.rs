//! Ranges on the ground, on a plane that is not true to scale.
//!
//! Headings and walls belong to the plane, so sight is still worked out there. Each sensor looks just far enough to
//! reach every target that is in range on the ground, and the others that it then sees are dropped.

use anyhow::{Context, Result};
use maxcover::geometry::{Position, Scene, Space};

use super::library::{position, with_layout};
use crate::geo::{Crs, Point};
use crate::model::{Map, Model};
use crate::words::quoted;

/// A distance on the library's sphere is within 0.6 % of that on the ellipsoid, so this much further misses nothing.
const SPHERE_MARGIN: f64 = 1.01;

pub struct Ground<'m> {
    map: &'m Map,
    /// Where each lies in space.
    sites: Vec<[f64; 3]>,
    targets: Vec<[f64; 3]>,
    /// For each site, how far it has to look on the plane.
    pub reaches: Vec<f64>,
}

impl<'m> Ground<'m> {
    /// `sites`, their `ranges` and `targets` are the model's.
    pub fn new(model: &'m Model, crs: &Crs, sites: &[Point], ranges: &[f64], targets: &[Point]) -> Result<Self> {
        let globe_sites = unprojected(crs, sites, model.sets.keys())?;
        let globe_targets = unprojected(crs, targets, model.elements.keys())?;
        let wider: Vec<f64> = ranges.iter().map(|range| range * SPHERE_MARGIN).collect();
        let mut scene = Scene::EMPTY;
        scene.space = Space::Geographic;
        scene.sensors = &globe_sites;
        scene.ranges = &wider;
        scene.targets = &globe_targets;
        let reaches = with_layout(&scene, |layout| {
            let farthest = |(offers, [x, y]): (&[u32], &Point)| {
                let near = &layout.parts.offer_elements[offers[0] as usize..offers[1] as usize];
                near.iter()
                    .map(|id| targets[id.index()])
                    .map(|there| (there[0] - x).hypot(there[1] - y))
                    .fold(0.0, f64::max)
            };
            Ok(layout.parts.offer_starts.windows(2).zip(sites).map(farthest).collect())
        })?;
        let locate = |points: &[Point]| points.iter().map(|&point| model.map.locate(point)).collect();
        Ok(Self { map: &model.map, sites: locate(sites), targets: locate(targets), reaches })
    }

    /// In metres.
    pub fn distance(&self, site: usize, target: usize) -> f64 {
        let (here, there) = (self.sites[site], self.targets[target]);
        let squared_chord: f64 = (0..3).map(|axis| (here[axis] - there[axis]).powi(2)).sum();
        self.map.way(squared_chord.sqrt())
    }
}

fn unprojected<'a>(crs: &Crs, points: &[Point], names: impl Iterator<Item = &'a String>) -> Result<Vec<Position>> {
    let unproject = |(&[x, y], name): (&Point, &String)| {
        let found = crs.unproject([x, y]).map(position);
        found.with_context(|| format!("{}, at {x}, {y}, is nowhere on the Earth in {crs}", quoted(name)))
    };
    points.iter().zip(names).map(unproject).collect()
}
