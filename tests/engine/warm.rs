//! Warm starts: a good one is kept, and no other does harm.

use maxcover::{Goal, solve};

use crate::common::{self, Front, Instance, Kind, Rng, Rules};
use crate::judge::{AMPLE, ids, judge, patient, prove, random_goal};

/// What may change between two plans.
fn drift(instance: &Instance, rng: &mut Rng) -> Instance {
    let mut changed = instance.clone();
    for set in &mut changed.sets {
        set.cost = if rng.percent(20) { rng.between(0, set.cost) } else { set.cost };
        set.forbidden |= rng.percent(15);
    }
    for element in &mut changed.elements {
        element.weight = if rng.percent(20) { rng.between(0, element.weight) } else { element.weight };
    }
    changed.budget = rng.pick(&[changed.budget, changed.budget / 2, changed.budget.saturating_mul(2)]);
    changed
}

#[test]
fn a_stale_start_is_harmless() {
    let (earlier, later, mut priced) = (&mut common::workspace(AMPLE), &mut common::workspace(AMPLE), 0);
    for rules in [Rules::None, Rules::Mixed] {
        common::for_each(&Kind::ALL, rules, 400, |instance, rng| {
            let old = solve(&drift(instance, rng).arrays().problem(), &patient(Goal::Best), earlier).unwrap();
            let front = Front::of(instance);
            let mut options = patient(random_goal(&front, rng));
            (options.hint, options.prices) = (old.selected, old.prices);
            prove(instance, &front, &options, later);
            priced += usize::from(!old.prices.is_empty());
        });
    }
    assert!(priced > 100, "only {priced} starts had prices");
}

#[test]
fn a_garbage_start_is_harmless() {
    let workspace = &mut common::workspace(AMPLE);
    common::for_each(&Kind::ALL, Rules::Mixed, 600, |instance, rng| {
        let front = Front::of(instance);
        let mut prices = prove(instance, &front, &patient(Goal::Best), workspace).prices.to_vec();
        // Prices of the right length get past any check of their shape.
        if rng.percent(25) {
            prices.resize(rng.below(40), 1);
        }
        let chance = rng.pick(&[10, 50, 100]);
        for price in &mut prices {
            let noise = [0, 1, u32::MAX, 1 << 31, i32::MAX as u32, rng.bits() as u32, rng.bits() as u32 >> 16];
            *price = if rng.percent(chance) { rng.pick(&noise) } else { *price };
        }
        let hint = ids((0..rng.below(15)).map(|_| if rng.percent(5) { u32::MAX } else { rng.below(13) as u32 }));
        let mut options = patient(random_goal(&front, rng));
        (options.hint, options.prices) = (&hint, &prices);
        prove(instance, &front, &options, workspace);
    });
}

#[test]
fn the_first_answer_is_no_worse_than_a_feasible_hint() {
    let (earlier, later, mut kept) = (&mut common::workspace(AMPLE), &mut common::workspace(AMPLE), 0);
    common::for_each(&[Kind::Bmc, Kind::Kcg], Rules::None, 500, |instance, _| {
        let (arrays, front, mut options) = (instance.arrays(), Front::of(instance), patient(Goal::Best));
        let best = prove(instance, &front, &options, earlier);
        options.hint = best.selected;
        options.work_limit = solve(&arrays.problem(), &options, later).unwrap().statistics.work * 3 / 4;
        let stopped = solve(&arrays.problem(), &options, later).unwrap();
        judge(instance, &front, &options, &stopped);
        // A stop that comes before the hint is read leaves the empty selection.
        assert!(stopped.selected.is_empty() || stopped.value == best.value, "{stopped:?}");
        kept += usize::from(stopped.limit.is_some() && !stopped.selected.is_empty());
    });
    assert!(kept > 100, "only {kept} stops came after the hint");
}
