//! Random problems for the tests of the tiles, on every kind of tile.

use crate::base::random::Random;
use crate::{ElementId, Parts, Problem, SetId};

pub(super) const SETS: usize = 90;

/// Sets that see stretches of a line of elements, some of them twice.
#[derive(Default)]
pub(super) struct Scene {
    costs: Vec<u64>,
    weights: Vec<u64>,
    needs: Vec<u32>,
    starts: Vec<u32>,
    elements: Vec<ElementId>,
    grades: Vec<u64>,
    amounts: Vec<u32>,
}

impl Scene {
    pub fn random(heaviest: usize, random: &mut Random) -> Self {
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

    pub fn problem(&self) -> Problem<'_> {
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
