//! Seeded generators of problems shaped like real ones. The same seed gives the same problem on every platform.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use clap::ValueEnum;
use maxcover::Problem;
use maxcover::geometry::{self, Position, Scene};

use crate::common::{self, Cover, Element, Instance, Rng, Set};
use crate::file;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Family {
    /// A meter sees its node of a sparse network and the neighbours
    Grid,
    /// The same on a denser network: five incidences for each set
    Mesh,
    /// A logger hears the pipes within a distance along the network
    Pipes,
    /// Masts see the targets within their range on a plane
    Field,
    /// Masts face one of four ways, and see near targets best
    Cameras,
    /// A grid on which each neighbour needs a channel, bought apart
    Offers,
    /// Sites worth about what they cost, no two of them adjacent
    Conflicts,
    /// A knapsack whose weights follow its costs
    Knapsack,
    /// Stations serve the homes within a range, most of which lie in towns
    Towns,
    /// Anchors on a plane, of which a spot needs two or three
    Redundancy,
    /// A p-median on a plane: every site serves every client, the nearer the better
    Medians,
}

/// The problems of the default comparison, with their names.
pub fn suite(seed: u64) -> impl Iterator<Item = (String, Instance)> {
    use Family::*;
    let sizes: [(Family, &[usize]); 11] = [
        (Grid, &[300, 2000, 10_000]),
        (Mesh, &[1000]),
        (Pipes, &[500, 3000]),
        (Field, &[200, 1000]),
        (Cameras, &[400]),
        (Offers, &[300, 2000]),
        (Conflicts, &[300, 1500]),
        (Knapsack, &[5000]),
        (Towns, &[150, 500]),
        (Redundancy, &[60]),
        (Medians, &[100, 300]),
    ];
    let members = sizes.into_iter().flat_map(|(family, sizes)| sizes.iter().map(move |&sets| (family, sets)));
    members.map(move |(family, sets)| (format!("{family:?}-{sets}").to_lowercase(), family.generate(sets, seed)))
}

impl Family {
    pub fn generate(self, sets: usize, seed: u64) -> Instance {
        let rng = &mut Rng::new(seed);
        let (mut instance, budget_percent) = match self {
            Self::Grid => (meters(&network(sets, 35, rng), rng), 15),
            Self::Mesh => (meters(&network(sets, 100, rng), rng), 10),
            Self::Pipes => (pipes(&network(sets, 20, rng), rng), 8),
            Self::Field => (masts(sets, 1, rng), 15),
            Self::Cameras => (masts(sets / 4, 4, rng), 10),
            Self::Offers => (channels(meters(&network(sets, 35, rng), rng), rng), 12),
            Self::Conflicts => (sites(&network(sets, 35, rng), rng), 25),
            Self::Knapsack => (sites(&vec![vec![]; sets], rng), 30),
            Self::Towns => (towns(sets, rng), 8),
            Self::Redundancy => (redundancy(sets, rng), 40),
            Self::Medians => (medians(sets, rng), 10),
        };
        instance.budget = instance.total_cost() * budget_percent / 100;
        instance
    }
}

/// For each node, its neighbours.
type Network = Vec<Vec<usize>>;

/// A random tree on a square lattice, and `loops` more links for each hundred nodes. A link spans up to two steps.
fn network(nodes: usize, loops: usize, rng: &mut Rng) -> Network {
    let (side, mut neighbours) = (nodes.isqrt().max(3), vec![vec![]; nodes]);
    for node in 1..nodes {
        let mut earlier: Vec<usize> = (0..=2.min(node / side))
            .flat_map(|up| (0..5).map(move |across| (node / side - up, (node % side + across).wrapping_sub(2))))
            .filter(|&(_, column)| column < side)
            .map(|(row, column)| row * side + column)
            .filter(|&other| other < node)
            .collect();
        rng.shuffle(&mut earlier);
        for &other in earlier.iter().take(1 + usize::from(rng.below(100) < loops)) {
            neighbours[node].push(other);
            neighbours[other].push(node);
        }
    }
    neighbours
}

/// Weights that span three orders of magnitude, as loads and populations do.
fn loads(count: usize, rng: &mut Rng) -> Vec<u64> {
    (0..count).map(|_| 1 + (rng.between(0, 2000) >> rng.below(8))).collect()
}

fn covering(sets: Vec<Set>, weights: &[u64]) -> Instance {
    Instance { sets, elements: weights.iter().copied().map(Element::new).collect(), ..Instance::default() }
}

fn meters(network: &Network, rng: &mut Rng) -> Instance {
    let meter = |(node, neighbours): (usize, &Vec<usize>)| {
        Set::covering(rng.between(200, 400) + 30 * neighbours.len() as u64, [&[node], &neighbours[..]].concat())
    };
    covering(network.iter().enumerate().map(meter).collect(), &loads(network.len(), rng))
}

fn channels(mut instance: Instance, rng: &mut Rng) -> Instance {
    for cover in instance.sets.iter_mut().flat_map(|set| &mut set.covers[1..]) {
        let weight = instance.elements[cover.element].weight * rng.between(60, 100) / 100;
        (cover.weight, cover.cost) = (Some(weight), rng.between(20, 80));
    }
    instance
}

fn pipes(network: &Network, rng: &mut Rng) -> Instance {
    const HEARING: u64 = 300;
    let (mut lengths, mut links) = (vec![], vec![vec![]; network.len()]);
    for (node, neighbours) in network.iter().enumerate() {
        for &other in neighbours.iter().filter(|&&other| other < node) {
            links[node].push((other, lengths.len()));
            links[other].push((node, lengths.len()));
            lengths.push(rng.between(30, 400));
        }
    }
    let logger = |start: usize| {
        let (mut heard, mut reached) = (BTreeSet::new(), BTreeSet::new());
        let mut queue = BinaryHeap::from([Reverse((0, start))]);
        while let Some(Reverse((distance, node))) = queue.pop().filter(|next| next.0.0 < HEARING) {
            if reached.insert(node) {
                heard.extend(links[node].iter().map(|link| link.1));
                queue.extend(links[node].iter().map(|&(other, pipe)| Reverse((distance + lengths[pipe], other))));
            }
        }
        Set::covering(rng.between(80, 160), heard)
    };
    covering((0..network.len()).map(logger).collect(), &lengths)
}

/// Positions spread evenly over a square of this area.
pub fn scatter(count: usize, area: usize, rng: &mut Rng) -> Vec<Position> {
    let side = (area as f64).sqrt();
    (0..count).map(|_| Position { x: rng.real(0.0, side), y: rng.real(0.0, side) }).collect()
}

fn masts(count: usize, orientations: u32, rng: &mut Rng) -> Instance {
    let (sensors, targets) = (scatter(count, count, rng), scatter(4 * count, count, rng));
    let ranges: Vec<f64> = (0..count).map(|_| rng.real(0.7, 1.3) * if orientations > 1 { 1.5 } else { 1.0 }).collect();
    let costs: Vec<u64> = ranges.iter().map(|range| (100.0 * range) as u64 + rng.between(0, 50)).collect();
    let (weights, orientations) = (loads(targets.len(), rng), [orientations]);
    let mut scene = Scene::EMPTY;
    (scene.sensors, scene.ranges, scene.costs) = (&sensors, &ranges, &costs);
    (scene.targets, scene.weights, scene.orientations) = (&targets, &weights, &orientations);
    if orientations[0] > 1 {
        (scene.fields_of_view, scene.falloffs) = (&[100.0], &[0.5]);
    }
    let mut workspace = common::workspace(scene.min_workspace() + 2000 * count as u64);
    let layout = geometry::build(&scene, &mut workspace).expect("the scene is valid, and its workspace is ample");
    file::instance_of(&Problem::new(layout.parts).expect("a layout is valid"))
}

fn distance(from: Position, to: Position) -> f64 {
    let (across, up) = (from.x - to.x, from.y - to.y);
    (across * across + up * up).sqrt()
}

/// A set at each site, which covers the targets within a range.
fn in_range(sites: &[Position], targets: &[Position], range: f64, weights: &[u64]) -> Instance {
    let set = |&site| Set::covering(1, (0..targets.len()).filter(|&target| distance(site, targets[target]) <= range));
    covering(sites.iter().map(set).collect(), weights)
}

/// Four in five homes and sites lie in towns of various sizes, and the rest between them.
fn towns(count: usize, rng: &mut Rng) -> Instance {
    const RANGE: f64 = 1.2;
    let centres: Vec<_> = scatter(1 + count / 40, count, rng).into_iter().map(|at| (at, rng.real(0.8, 2.5))).collect();
    let mut place = |_| {
        if rng.percent(20) {
            return scatter(1, count, rng)[0];
        }
        let (centre, size) = rng.pick(&centres);
        // A sum of three is nearly normal, and needs no function that differs between platforms.
        let mut spread = || (0..3).map(|_| rng.real(-size, size)).sum::<f64>();
        Position { x: centre.x + spread(), y: centre.y + spread() }
    };
    let places: Vec<Position> = (0..7 * count).map(&mut place).collect();
    let (sites, homes) = places.split_at(count);
    in_range(sites, homes, RANGE, &loads(homes.len(), rng))
}

/// Each spot needs two anchors, and every third one needs three.
fn redundancy(count: usize, rng: &mut Rng) -> Instance {
    const RANGE: f64 = 1.6;
    let (anchors, spots) = (scatter(count, count, rng), scatter(4 * count, count, rng));
    let weights: Vec<u64> = spots.iter().map(|_| rng.between(1, 10)).collect();
    let mut instance = in_range(&anchors, &spots, RANGE, &weights);
    (0..).zip(&mut instance.elements).for_each(|(spot, element)| element.needs = 2 + u32::from(spot % 3 == 0));
    instance
}

/// Every node offers every node a constant less the distance, so the best value is the least total distance.
fn medians(count: usize, rng: &mut Rng) -> Instance {
    const SIDE: usize = 1000;
    const BEYOND_ALL: u64 = 1415;
    let nodes = scatter(count, SIDE * SIDE, rng);
    let set = |&site| {
        let offer = |(client, &at)| Cover::priced(client, BEYOND_ALL - distance(site, at) as u64, 0);
        Set { covers: nodes.iter().enumerate().map(offer).collect(), ..Set::item(1, 0) }
    };
    covering(nodes.iter().map(set).collect(), &vec![BEYOND_ALL; count])
}

fn sites(network: &Network, rng: &mut Rng) -> Instance {
    let site = |_| {
        let cost = rng.between(100, 1000);
        Set::item(cost, cost + rng.between(50, 150))
    };
    let pairs = network.iter().enumerate().flat_map(|(node, others)| others.iter().map(move |&other| [other, node]));
    let conflicts = pairs.filter(|[first, second]| first < second).collect();
    Instance { sets: network.iter().map(site).collect(), conflicts, ..Instance::default() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_family_is_valid_repeatable_and_short_of_money() {
        for family in Family::value_variants() {
            let instance = family.generate(400, 7);
            assert_eq!(instance.arrays().problem().set_count(), 400);
            assert!((1..instance.total_cost()).contains(&instance.budget));
            assert!(instance == family.generate(400, 7) && instance != family.generate(400, 8));
        }
    }

    #[test]
    fn a_mesh_has_five_incidences_for_each_set() {
        assert!((4990..=5000).contains(&Family::Mesh.generate(1000, 1).offers().count()));
    }
}
