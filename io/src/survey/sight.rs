//! Sensors that see as far as their range, within their field of view and up to the walls.

use anyhow::{Result, bail};
use maxcover::geometry::{Layout, Scene, Space, Wall};

use super::ground::Ground;
use super::library::{position, with_layout};
use crate::geo::Point;
use crate::model::{Group, Model, Offer, Place};
use crate::number::Decimal;
use crate::words::quoted;

/// The quality of a view is worked out to this many decimal places, and then multiplied by the target's weight or the
/// probability.
pub const QUALITY_PLACES: u32 = 6;
const FULL_QUALITY: u64 = 10u64.pow(QUALITY_PLACES);

/// A model with a set for each site and no offers yet, so that files of costs and weights can be applied to it.
pub struct Sites {
    pub model: Model,
    pub orientations: Vec<u32>,
    pub falloffs: Vec<f64>,
    /// Each site's chance of detecting a target at no distance. If there are any, it is these that fall off, not the weights.
    pub probabilities: Vec<f64>,
}

impl Sites {
    /// The model with a set for each orientation of each site, and its offers.
    pub fn survey(mut self) -> Result<Model> {
        // An existing sensor already faces one way.
        for (set, count) in self.model.sets.values().zip(&mut self.orientations) {
            *count = if set.existing { 1 } else { *count };
        }
        let (model, map) = (&self.model, &self.model.map);
        let places = || model.sets.values().filter_map(|set| set.place.as_deref());
        let each = |part: fn(&Place) -> f64| places().map(part).collect::<Vec<_>>();
        let ranges = each(|place| place.range);
        let headings = each(|place| place.heading);
        let fovs = each(|place| place.fov);
        let sites: Vec<Point> = places().map(|place| place.position).collect();
        let targets: Vec<Point> = model.elements.values().filter_map(|element| element.position).collect();
        let ground = map.ground().map(|crs| Ground::new(model, crs, &sites, &ranges, &targets)).transpose()?;

        let placed = |point| position(map.in_degrees(point));
        let sites: Vec<_> = sites.into_iter().map(placed).collect();
        let targets: Vec<_> = targets.into_iter().map(placed).collect();
        let walls: Vec<_> = map.segments().map(|[from, to]| Wall { from: placed(from), to: placed(to) }).collect();
        let mut scene = Scene::EMPTY;
        scene.space = if map.geographic { Space::Geographic } else { Space::Planar };
        scene.sensors = &sites;
        scene.ranges = ground.as_ref().map_or(&ranges, |ground| &ground.reaches);
        scene.headings = &headings;
        scene.fields_of_view = &fovs;
        scene.orientations = &self.orientations;
        scene.falloffs = &self.falloffs;
        scene.targets = &targets;
        scene.weights = &[FULL_QUALITY];
        scene.walls = &walls;
        let Model { sets, groups, .. } = with_layout(&scene, |layout| self.expand(layout, &ranges, ground.as_ref()))?;
        Ok(Model { sets, groups, ..self.model })
    }

    /// The sets and the groups of a layout.
    fn expand(&self, layout: &Layout, ranges: &[f64], ground: Option<&Ground>) -> Result<Model> {
        let (sites, parts) = (&self.model, &layout.parts);
        let view = |site: usize, at: usize| {
            let element = parts.offer_elements[at].index();
            let mut quality = parts.offer_weights.get(at).copied();
            if let Some(ground) = ground {
                let on_ground = quality_at(ground.distance(site, element), ranges[site], self.falloffs[site])?;
                quality = quality.and(Some(on_ground));
            }
            Some((element, quality))
        };
        let mut model = Model::default();
        for (id, (&site, &heading)) in layout.set_sensors.iter().zip(layout.set_headings).enumerate() {
            let is_first = id == 0 || layout.set_sensors[id - 1] != site;
            let site = site as usize;
            let (mut name, mut set) = (sites.set_name(site).to_owned(), sites.sets[site].clone());
            if let Some(&[start, end]) = parts.offer_starts.get(id..id + 2) {
                let probability = self.probabilities.get(site).copied().map(Decimal::from_f64);
                set.offers = Vec::with_capacity((end - start) as usize);
                for (position, (element, quality)) in (start..end).filter_map(|at| view(site, at as usize)).enumerate()
                {
                    set.offers.push(Offer::plain(element));
                    set.probabilities.extend(probability.clone());
                    if let Some(share) = quality.map(|quality| Decimal::from_units(quality, QUALITY_PLACES)) {
                        set.fade(position, &share, &sites.elements[element].weight);
                    }
                }
            }
            set.place.iter_mut().for_each(|place| place.heading = heading);
            if self.orientations[site] > 1 {
                if is_first {
                    let sets = (id..id + self.orientations[site] as usize).collect();
                    model.groups.push(Group { name: Some(name.clone()), sets, min: set.required.into(), max: Some(1) });
                }
                set.required = false;
                name = format!("{name}@{}", (heading.rem_euclid(360.0) * 10.0).round() / 10.0);
            }
            if model.sets.insert(name.clone(), set).is_some() {
                bail!("{} names both a sensor and an orientation of another; rename that sensor", quoted(&name));
            }
        }
        Ok(model)
    }
}

/// The quality of a view at a distance, or `None` beyond the range.
fn quality_at(distance: f64, range: f64, falloff: f64) -> Option<u64> {
    let share = if distance == 0.0 { 0.0 } else { distance / range };
    (share <= 1.0).then(|| FULL_QUALITY - (FULL_QUALITY as f64 * falloff * share).round() as u64)
}
