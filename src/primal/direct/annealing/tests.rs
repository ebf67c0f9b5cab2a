//! What the walk takes a selection to be worth, against the caller's arrays.

use core::mem::MaybeUninit;
use core::ops::ControlFlow;

use super::Annealing;
use super::chain::Chain;
use super::descent::{grow, replace};
use crate::SetId;
use crate::base::arena::Arena;
use crate::base::meter::Meter;
use crate::base::random::Random;
use crate::base::ratio::Ratio;
use crate::primal::direct::scenes::Scene;
use crate::stage::Objective;

/// Kicks, transplants and descends at random. After each step, the walk must obey the rules and know its value, to within
/// `error`. Returns the number of steps that have changed it.
fn wander(chain: &mut Chain, error: i64, arena: &mut Arena, random: &mut Random) -> usize {
    let problem = chain.walk.selection.problem;
    let state =
        |chain: &Chain| (chain.walk.value, chain.walk.load, chain.walk.selection.chosen_sets().collect::<Vec<_>>());
    let mut changes = 0;
    for _ in 0..12 {
        let before = state(chain);
        let first = SetId(random.below(problem.set_count()) as u32);
        let is_transplant = random.below(3) == 0 && chain.walk.selection.is_open(first);
        let mut kicker = chain.kicker(random);
        let obeys_rules =
            if is_transplant { kicker.transplant(first, 4, |set| set.0 % 5 == first.0 % 5) } else { kicker.kick() };
        let Chain { walk, candidates, .. } = chain;
        while obeys_rules && (walk.agenda.len() > 0 || grow(Ratio::ZERO, walk, candidates, random)) {
            let value = walk.value;
            if let Some(member) = walk.agenda.pop().filter(|&set| walk.selection.is_member(set)) {
                replace(member, Ratio::ZERO, walk, candidates, random);
            }
            assert!(walk.value >= value);
        }
        if obeys_rules && random.below(3) > 0 {
            walk.commit();
        } else {
            walk.undo();
            assert_eq!(state(chain), before);
        }
        changes += usize::from(state(chain) != before);

        let walk = &chain.walk;
        let marks: Vec<u8> = problem.sets().map(|set| walk.selection.is_chosen(set).into()).collect();
        let totals = problem.appraise(&marks, arena).unwrap().expect("a feasible selection");
        assert!((totals.value..=totals.value + error).contains(&walk.value), "{} for {totals:?}", walk.value);
    }
    changes
}

#[test]
fn a_walk_obeys_the_rules_and_knows_its_value() {
    const CASES: u64 = 120;
    let block = &mut vec![MaybeUninit::uninit(); 200 << 20];
    let mut changes = 0;
    let mut with_needs = 0;
    for seed in 0..CASES {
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
        changes += wander(&mut annealing.chain, error, arena, random);
        with_needs += usize::from(problem.has_thresholds());
    }
    assert!(changes >= 3 * CASES as usize && with_needs >= 10, "{changes} changes, {with_needs} with needs");
}
