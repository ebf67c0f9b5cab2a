//! The packed gains against plain ones, on every kind of tile.

use core::mem::MaybeUninit;
use core::ops::ControlFlow;

use super::choice::Climate;
use super::region::Region;
use super::{Annealing, AnyWalk, Tile, Walk};
use crate::base::arena::Arena;
use crate::base::meter::Meter;
use crate::base::random::Random;
use crate::base::ratio::Ratio;
use crate::stage::Objective;
use crate::{ElementId, Parts, Problem, SetId};

const SETS: usize = 90;

/// Sets that see stretches of a line of elements, some of them twice.
#[derive(Default)]
struct Scene {
    costs: Vec<u64>,
    weights: Vec<u64>,
    needs: Vec<u32>,
    starts: Vec<u32>,
    elements: Vec<ElementId>,
    grades: Vec<u64>,
    amounts: Vec<u32>,
}

impl Scene {
    fn random(heaviest: usize, random: &mut Random) -> Self {
        // The longest sets have more tiles than a vector of sums can take.
        let longest = [3, 40, 300, 6000][random.below(4)];
        let count = 2 * longest + 100;
        let stride = [1, 1, 7919][random.below(3)];
        let mut scene = Self { starts: vec![0], ..Self::default() };
        for _ in 0..SETS {
            let first = random.below(count);
            for at in (first..count).take(random.below(longest + 1)) {
                let times = [0, 2, 1, 1, 1, 1, 1, 1][random.below(8)];
                scene.elements.extend([ElementId((at * stride % count) as u32)].repeat(times));
            }
            scene.starts.push(scene.elements.len() as u32);
        }
        let offers = scene.elements.len();
        let mut draw =
            |count, most: usize| (0..count).map(|_| random.below(most + 1).max(most / 2) as u64).collect::<Vec<_>>();
        scene.costs = draw(SETS, 9);
        scene.weights = draw(count, heaviest);
        match draw(1, 4)[0] {
            3 => scene.grades = draw(offers, heaviest),
            4 => {
                scene.needs = draw(count, 3).into_iter().map(|needs| needs as u32).collect();
                scene.amounts = draw(offers, 2).into_iter().map(|amount| amount as u32).collect();
            }
            _ => {}
        }
        scene
    }

    fn problem(&self) -> Problem<'_> {
        let mut parts = Parts::EMPTY;
        parts.budget = 200;
        parts.required_sets = &[SetId(0)];
        parts.conflicts = &[[SetId(1), SetId(2)], [SetId(2), SetId(3)]];
        parts.set_costs = &self.costs;
        parts.element_weights = &self.weights;
        parts.element_needs = &self.needs;
        parts.offer_starts = &self.starts;
        parts.offer_elements = &self.elements;
        parts.offer_weights = &self.grades;
        parts.offer_amounts = &self.amounts;
        Problem::new(parts).unwrap()
    }
}

/// Makes moves and kicks at random. After each, the walk must obey the rules and know its value, to within `error`.
fn wander<T: Tile>(walk: &mut Walk<T>, error: i64, arena: &mut Arena, random: &mut Random) {
    let problem = walk.selection.problem;
    let region = &mut Region::new(arena).unwrap();
    let climate = Climate { temperature: Ratio::whole(50), price: Ratio::ZERO };
    for _ in 0..6 {
        let before = (walk.value, walk.selection.chosen_sets().collect::<Vec<_>>());
        region.kick(walk, climate.price, random);
        for _ in 0..40 {
            let members = walk.selection.members().len();
            walk.exchange(
                region.start + random.below(members + 1 - region.start + 8).min(members - region.start),
                climate,
                random,
            );
        }
        if random.below(3) == 0 {
            region.undo(walk);
            assert_eq!((walk.value, walk.selection.chosen_sets().collect()), before);
        }
        let marks: Vec<u8> = problem.sets().map(|set| walk.selection.is_chosen(set).into()).collect();
        let totals = problem.appraise(&marks, arena).unwrap().expect("a feasible selection");
        assert!((totals.value..=totals.value + error).contains(&walk.value), "{} for {totals:?}", walk.value);

        let sets: Vec<SetId> = problem.sets().collect();
        let [mut vector, mut portable] = [[0; SETS]; 2];
        walk.cover.gains(&sets, &mut vector);
        walk.cover.portable_gains(&sets, &mut portable);
        assert_eq!(vector, portable);
    }
}

#[test]
fn a_walk_knows_its_value_and_the_vector_kernels_are_the_portable_ones() {
    let block = &mut vec![MaybeUninit::uninit(); 200 << 20];
    let mut walks = [0; 4];
    for seed in 0..120 {
        let random = &mut Random::new(seed);
        let heaviest = [1, 255, 32_767, 1 << 30][seed as usize % 4];
        let scene = Scene::random(heaviest, random);
        let problem = &scene.problem();
        // Each element's level is rounded up by less than one unit.
        let error = (heaviest >> 15 << 1) as i64 * problem.element_count() as i64;
        let arena = &mut Arena::new(block).unwrap();
        let objective = Objective::most_value(problem.parts().budget);
        let new = |meter: &mut Meter| Annealing::new(problem, objective, arena, meter);
        let annealing = Meter::observed(&mut |_| ControlFlow::Continue(()), new).unwrap();
        let kind = match &mut annealing.walk {
            AnyWalk::Bits(walk) => (0, wander(walk, error, arena, random)),
            AnyWalk::Bytes(walk) => (1, wander(walk, error, arena, random)),
            AnyWalk::Words(walk) => (2, wander(walk, error, arena, random)),
            AnyWalk::Amounts(walk) => (3, wander(walk, error, arena, random)),
        };
        walks[kind.0] += 1;
    }
    assert!(walks.iter().all(|&count| count >= 10), "{walks:?}");
}
