//! The grids against all pairs: exact integer arithmetic on the plane, and textbook trigonometry on the sphere.

use maxcover::geometry::{EARTH_RADIUS, Error, Field, Position, Scene, Space, Wall, build};
use maxcover::{MAX_TOTAL, Problem, SetId};

use crate::common::{self, Rng};

const fn at(x: f64, y: f64) -> Position {
    Position { x, y }
}

/// For each set, its targets and their weights. The workspace grows only as the errors ask.
fn sightings(scene: &Scene) -> Vec<Vec<(usize, u64)>> {
    let mut bytes = 0;
    for _ in 0..3 {
        match build(scene, &mut common::workspace(bytes)) {
            Ok(layout) => {
                let problem = Problem::new(layout.parts).unwrap();
                let offers = |set| problem.offers(set).map(|offer| (offer.element.index(), offer.weight)).collect();
                return problem.sets().map(offers).collect();
            }
            Err(Error::Workspace { needed }) => bytes = needed,
            Err(error) => panic!("{error}"),
        }
    }
    panic!("{bytes} bytes should have sufficed");
}

fn seen(scene: &Scene) -> Vec<Vec<usize>> {
    sightings(scene).iter().map(|offers| offers.iter().map(|offer| offer.0).collect()).collect()
}

type Cell = [i64; 2];

fn side(from: Cell, to: Cell, point: Cell) -> i64 {
    ((to[0] - from[0]) * (point[1] - from[1]) - (to[1] - from[1]) * (point[0] - from[0])).signum()
}

/// Whether `way` lies from `first` to `last` eighths of a turn clockwise from north.
fn in_sector(way: Cell, first: i64, last: i64) -> bool {
    const EIGHTHS: [Cell; 8] = [[0, 1], [1, 1], [1, 0], [1, -1], [0, -1], [-1, -1], [-1, 0], [-1, 1]];
    let edge = |eighth: i64| side([0, 0], EIGHTHS[eighth.rem_euclid(8) as usize], way);
    (first..last).any(|eighth| edge(eighth) <= 0 && edge(eighth + 1) >= 0)
}

/// On a lattice, many targets lie exactly at the range, on the edge of a view, on a wall or behind its end. The
/// coordinates are decimals far from the origin, so none of them is exact in binary.
#[test]
fn a_lattice_matches_exact_arithmetic() {
    let (mut at_range, mut hidden) = (0, 0);
    for seed in 0..600 {
        let rng = &mut Rng::new(seed);
        let (size, offset) = (rng.pick(&[4, 12, 60]), rng.pick(&[0, -7, 1_000_003, 5_400_000_001]));
        let unit = rng.pick(&[1.0, 10.0, 1000.0, 1e40, 1e-40]);
        let (target_count, wall_count) = if seed % 10 == 0 { (300, 10 + seed / 10) } else { (60, seed % 9) };
        let mut cells = |count| Vec::from_iter((0..count).map(|_| [0; 2].map(|_| rng.between(0, size) as i64)));
        let (sensors, targets, ends) = (cells(12), cells(target_count), cells(wall_count));
        let mut far_end = |cell: Cell| cell.map(|x| x + (rng.between(0, 6) as i64 - 3) * rng.pick(&[1, 1, 2, 30]));
        let walls: Vec<[Cell; 2]> = ends.iter().map(|&cell| [cell, far_end(cell)]).collect();
        // Range, heading in eighths of a turn, field of view in quarters, and orientations.
        let mut kit =
            || [rng.pick(&[0, 1, 5, 5, 13, 25, 900]), rng.between(0, 40) as i64 - 20, 1 + rng.below(4) as i64];
        let kits: Vec<_> = (0..12).map(|index| (kit(), [1, 1, 2, 4, 8][index % 5])).collect();

        let mut expected = vec![];
        for (&here, &([range, heading, quarters], ways)) in sensors.iter().zip(&kits) {
            for heading in (0..ways).map(|turn| heading + turn * 8 / ways) {
                let sees = |there: Cell| {
                    let way = [there[0] - here[0], there[1] - here[1]];
                    let spare = range * range - way[0] * way[0] - way[1] * way[1];
                    let blocked = walls.iter().any(|&[from, to]| {
                        side(from, to, here) * side(from, to, there) < 0
                            && side(here, there, from) * side(here, there, to) <= 0
                    });
                    at_range += usize::from(spare == 0);
                    hidden += usize::from(spare >= 0 && blocked);
                    spare >= 0 && !blocked && in_sector(way, heading - quarters, heading + quarters)
                };
                let flags = targets.iter().copied().map(sees).enumerate();
                expected.push(Vec::from_iter(flags.filter(|flag| flag.1).map(|flag| flag.0)));
            }
        }

        let place = |cell: &Cell| at((cell[0] + offset) as f64 / unit, (cell[1] - offset) as f64 / unit);
        let (sensors, targets) = (Vec::from_iter(sensors.iter().map(place)), Vec::from_iter(targets.iter().map(place)));
        let walls = Vec::from_iter(walls.iter().map(|[from, to]| Wall { from: place(from), to: place(to) }));
        let column = |index: usize, scale| Vec::from_iter(kits.iter().map(|kit| kit.0[index] as f64 * scale));
        let (ranges, headings, views) = (column(0, 1.0 / unit), column(1, 45.0), column(2, 90.0));
        let orientations = Vec::from_iter(kits.iter().map(|kit| kit.1 as u32));
        let mut scene = Scene::EMPTY;
        (scene.sensors, scene.targets, scene.walls, scene.ranges) = (&sensors, &targets, &walls, &ranges);
        (scene.headings, scene.fields_of_view, scene.orientations) = (&headings, &views, &orientations);
        assert_eq!(seen(&scene), expected, "seed {seed}");
    }
    assert!(at_range > 1000 && hidden > 1000, "{at_range} at the range, {hidden} hidden");
}

/// Trying each wall against each target would take ten billion tests.
#[test]
fn many_walls_around_many_targets_are_not_tried_in_pairs() {
    const SIDE: u32 = 300;
    let targets = Vec::from_iter((0..SIDE * SIDE).map(|cell| at((cell % SIDE).into(), (cell / SIDE).into())));
    // A fence of short panels hides the last ten rows from a sensor that stands before the first.
    let post = |number: u32| at(f64::from(number) / 256.0 - 50.0, f64::from(SIDE) - 10.5);
    let walls = Vec::from_iter((0..400 * 256).map(|panel| Wall { from: post(panel), to: post(panel + 1) }));
    let (sensors, mut scene) = ([at(150.0, -1.0)], Scene::EMPTY);
    (scene.sensors, scene.targets, scene.walls, scene.ranges) = (&sensors, &targets, &walls, &[1000.0]);
    let layout_bytes = scene.min_workspace() + 4 * targets.len() as u64;
    let workspace = &mut common::workspace(layout_bytes);
    let visible = build(&scene, workspace).unwrap().parts.offer_elements;
    assert!(visible.iter().map(|target| target.0).eq(0..SIDE * (SIDE - 10)));
}

/// The haversine distance in radians, and the initial bearing in radians.
fn course(from: Position, to: Position) -> (f64, f64) {
    let (first, second, across) = (from.y.to_radians(), to.y.to_radians(), (to.x - from.x).to_radians());
    let haversine = ((second - first) / 2.0).sin().powi(2) + first.cos() * second.cos() * (across / 2.0).sin().powi(2);
    let north = first.cos() * second.sin() - first.sin() * second.cos() * across.cos();
    (2.0 * haversine.sqrt().asin(), (across.sin() * second.cos()).atan2(north))
}

/// Whether a wall is hit on a bearing, and before a distance: the cotangent of the distance to a great circle is
/// a sinusoid in the bearing.
fn hits(here: Position, wall: &Wall, (distance, bearing): (f64, f64)) -> bool {
    let ((first_distance, first), (second_distance, second)) = (course(here, wall.from), course(here, wall.to));
    let span = (second - first).sin();
    let (first_share, second_share) = ((second - bearing).sin() / span, (bearing - first).sin() / span);
    let cotangent = first_share / first_distance.tan() + second_share / second_distance.tan();
    first_share > 0.0 && second_share > 0.0 && cotangent > 1.0 / distance.tan()
}

#[test]
fn the_sphere_matches_trigonometry_at_the_antimeridian_and_the_poles() {
    // Longitudes, latitudes and the longest range.
    let regions = [
        ((179.9, 180.1), (-17.1, -16.9), 2e4),
        ((-180.0, 180.0), (89.9, 90.0), 2e4),
        ((0.0, 360.0), (-90.0, -89.0), 2e5),
        ((-0.002, 0.002), (51.499, 51.501), 300.0),
        ((-180.0, 180.0), (-90.0, 90.0), 2.5e7),
    ];
    for (seed, &(longitudes, latitudes, longest)) in (0..200).zip(regions.iter().cycle()) {
        let rng = &mut Rng::new(seed);
        let mut place = || {
            let longitude: f64 = rng.real(longitudes.0, longitudes.1);
            let wrapped = longitude > 180.0 && rng.percent(70);
            at(if wrapped { longitude - 360.0 } else { longitude }, rng.real(latitudes.0, latitudes.1))
        };
        let (sensors, targets) = ([0; 10].map(|_| place()), [0; 80].map(|_| place()));
        let wall_count = if seed % 7 == 0 { 24 } else { seed % 4 };
        let walls = Vec::from_iter((0..wall_count).map(|_| Wall { from: place(), to: place() }));
        let mut column = |low, high| [0; 10].map(|_| rng.real(low, high));
        let (ranges, headings, views) = (column(0.0, longest), column(-720.0, 720.0), column(30.0, 360.0));
        let sees = |sensor: usize, target: usize| {
            let (distance, bearing) = course(sensors[sensor], targets[target]);
            distance * EARTH_RADIUS <= ranges[sensor]
                && (bearing - headings[sensor].to_radians()).cos() >= (views[sensor] / 2.0).to_radians().cos()
                && !walls.iter().any(|wall| hits(sensors[sensor], wall, (distance, bearing)))
        };
        let expected = Vec::from_iter((0..10).map(|sensor| Vec::from_iter((0..80).filter(|&x| sees(sensor, x)))));
        let mut scene = Scene::EMPTY;
        (scene.space, scene.sensors, scene.targets, scene.walls) = (Space::Geographic, &sensors, &targets, &walls);
        (scene.ranges, scene.headings, scene.fields_of_view) = (&ranges, &headings, &views);
        assert_eq!(seen(&scene), expected, "seed {seed}");
    }
}

#[test]
fn a_range_on_the_sphere_is_inclusive_and_sharp() {
    let degree = EARTH_RADIUS.to_radians();
    let ranges = [degree, degree - 1e-6, 0.0, 0.0];
    let mut scene = Scene::EMPTY;
    (scene.space, scene.ranges) = (Space::Geographic, &ranges);
    scene.sensors = const { &[at(179.5, 0.0), at(179.5, 0.0), at(10.0, 90.0), at(-180.0, 0.0)] };
    scene.targets = const { &[at(-179.5, 0.0), at(179.5, -1.0), at(-120.0, 90.0), at(180.0, 0.0)] };
    assert_eq!(seen(&scene), [vec![0, 1, 3], vec![3], vec![2], vec![3]]);
}

#[test]
fn quality_falls_with_distance() {
    let mut scene = Scene::EMPTY;
    scene.sensors = const { &[at(0.0, 0.0); 4] };
    scene.targets = const { &[at(0.0, 0.0), at(3.0, 4.0), at(0.0, -10.0)] };
    (scene.ranges, scene.falloffs, scene.weights) = (&[10.0, 10.0, 10.0, 0.0], &[0.0, 0.5, 1.0, 1.0], &[7, 1001, 100]);
    let weights: Vec<Vec<u64>> = sightings(&scene).iter().map(|set| set.iter().map(|x| x.1).collect()).collect();
    assert_eq!(weights, [vec![7, 1001, 100], vec![7, 751, 50], vec![7, 500, 0], vec![7]]);
}

#[test]
fn the_orientations_of_a_mast_form_a_group() {
    let mut scene = Scene::EMPTY;
    scene.sensors = const { &[at(0.0, 0.0); 3] };
    (scene.ranges, scene.costs, scene.headings, scene.orientations) = (&[1.0], &[5, 6, 7], &[-90.0], &[3, 1, 2]);
    let mut workspace = common::workspace(scene.min_workspace());
    let layout = build(&scene, &mut workspace).unwrap();
    assert_eq!(layout.set_sensors, [0, 0, 0, 1, 2, 2]);
    assert_eq!(layout.set_headings, [270.0, 30.0, 150.0, 270.0, 270.0, 90.0]);
    assert_eq!(layout.parts.set_costs, [5, 5, 5, 6, 7, 7]);
    assert_eq!(layout.parts.group_sets, [0, 1, 2, 4, 5].map(SetId));
    assert_eq!((layout.parts.group_starts, layout.parts.group_maxes), (&[0, 3, 5][..], &[1, 1][..]));
    assert!(seen(&Scene::EMPTY).is_empty());
}

#[test]
fn cells_too_far_out_to_number_are_still_searched() {
    let mut scene = Scene::EMPTY;
    scene.sensors = const { &[at(-1e100, 1e100), at(1e12, 1e12), at(0.0, 0.0)] };
    scene.targets = const { &[at(0.0, 0.0), at(1e12 + 1.0, 1e12), at(1e12, 1e12), at(-1e100, 1e100), at(1e100, 0.0)] };
    scene.walls = const { &[Wall { from: at(1e99, -1e100), to: at(1e99, 1e100) }] };
    scene.ranges = &[f64::MIN_POSITIVE, 1e-3, 1e100];
    assert_eq!(seen(&scene), [vec![3], vec![2], vec![0, 1, 2]]);
}

#[test]
fn a_bad_scene_gets_an_error_that_names_the_entry() {
    let refusal = |spoil: fn(&mut Scene)| {
        let mut scene = Scene::EMPTY;
        (scene.sensors, scene.targets) = const { (&[at(0.0, 0.0); 3], &[at(0.0, 95.0); 2]) };
        scene.ranges = &[100.0];
        spoil(&mut scene);
        build(&scene, &mut common::workspace(4096)).unwrap_err()
    };
    let invalid = |field, index| Error::Invalid { field, index };
    assert_eq!(refusal(|x| x.sensors = const { &[at(0.0, 0.0), at(f64::NAN, 0.0)] }), invalid(Field::Sensors, 1));
    assert_eq!(refusal(|x| x.targets = const { &[at(0.0, f64::NEG_INFINITY)] }), invalid(Field::Targets, 0));
    assert_eq!(refusal(|x| x.space = Space::Geographic), invalid(Field::Targets, 0));
    const FAR: Wall = Wall { from: at(0.0, 0.0), to: at(1e200, 0.0) };
    assert_eq!(refusal(|x| x.walls = &[FAR]), invalid(Field::Walls, 0));
    assert_eq!(refusal(|x| x.ranges = &[1.0, 1.0, -1.0]), invalid(Field::Ranges, 2));
    assert_eq!(refusal(|x| x.ranges = &[f64::INFINITY]), invalid(Field::Ranges, 0));
    assert_eq!(refusal(|x| x.headings = &[f64::NAN]), invalid(Field::Headings, 0));
    assert_eq!(refusal(|x| x.fields_of_view = &[360.0, 0.0, 1.0]), invalid(Field::FieldsOfView, 1));
    assert_eq!(refusal(|x| x.orientations = &[0]), invalid(Field::Orientations, 0));
    assert_eq!(refusal(|x| x.falloffs = &[1.5]).to_string(), "falloffs[0] must be from 0 to 1");
    assert_eq!(refusal(|x| x.ranges = &[]), Error::Length { field: Field::Ranges, expected: 3 });
    assert_eq!(refusal(|x| x.costs = &[1, 1]), Error::Length { field: Field::Costs, expected: 3 });
    assert_eq!(refusal(|x| x.weights = &[1, 1, 1]), Error::Length { field: Field::Weights, expected: 2 });
    assert_eq!(refusal(|x| x.orientations = &[u32::MAX]), Error::TooLarge);
    assert_eq!(refusal(|x| x.costs = &[MAX_TOTAL]), Error::Overflow);
    assert_eq!(refusal(|x| (x.weights, x.falloffs) = (&[u64::MAX], &[0.5])), Error::Overflow);
}
