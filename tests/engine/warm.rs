//! Warm starts: a good one is kept, and no other does harm.

use maxcover::{Goal, Stage, solve};

use crate::common::judge::{AMPLE, attempt, judge, patient, prove};
use crate::common::request::{own_prices, random_goal, random_skips, scramble};
use crate::common::{self, Cover, Element, Front, Instance, Kind, Rng, Rules, Set};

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
    common::for_all(240, |instance, rng| {
        let old = solve(&drift(instance, rng).arrays().problem(), &patient(Goal::Best), earlier).unwrap();
        let front = Front::of(instance);
        let mut options = patient(random_goal(&front, rng));
        (options.hint, options.prices) = (old.selected, old.prices);
        prove(instance, &front, &options, later);
        priced += usize::from(!old.prices.is_empty());
    });
    assert!(priced > 100, "only {priced} starts had prices");
}

/// A row that is only priced is charged for each flip by its multiplier, which a caller's prices can make anything.
#[test]
fn any_prices_are_harmless_to_an_element_that_needs_many_sets() {
    let (workspace, mut priced) = (&mut common::workspace(AMPLE), 0);
    common::for_each_of(300, common::crowded, |instance, rng| {
        let (front, own) = (Front::of(instance), own_prices(&instance.arrays().problem()));
        for _ in 0..if own.is_empty() { 1 } else { 12 } {
            let (mut prices, mut options) = (own.clone(), patient(random_goal(&front, rng)));
            scramble(&mut prices, rng);
            (options.prices, options.skipped) = (&prices, random_skips(rng));
            // Without the DP, so many like offers may take a tree longer than the test allows.
            let run = if options.skipped.contains(Stage::Core) { attempt } else { prove };
            priced += usize::from(run(instance, &front, &options, workspace).statistics.rounds > 0);
        }
    });
    assert!(priced > 500, "only {priced} solves grew a core");
}

/// Under these prices, a model that repeated a literal for each unit of `needs` once proved 40,852.
#[test]
fn an_element_that_needs_nine_of_ten_costed_offers_is_charged_once() {
    let weights = [3739, 4507, 4748, 4240, 3073, 3324, 3805, 4761, 4114, 4028];
    let offers =
        [263, 257, 128, 104, 198, 160, 255, 180, 289, 118].into_iter().zip([10, 26, 13, 24, 26, 25, 28, 16, 19, 6]);
    let set = |(own, (weight, cost))| Set { covers: vec![Cover::priced(0, weight, cost)], ..Set::item(1, own) };
    let items = [Set::item(21, 224), Set::item(39, 400), Set::item(39, 402)];
    let sets = weights.into_iter().zip(offers).map(set).chain(items).collect();
    let instance =
        Instance { budget: 67, sets, elements: vec![Element { needs: 9, ..Element::new(1) }], ..Instance::default() };
    let variables = [&[65_536; 11][..], &[0, 43_683, 65_536], &[0; 10]].concat();
    let element = [2_274_200_592, 2_280_589_097, u32::MAX, 2_209_611_776];
    let mut prices = [&variables[..], &element, &[0; 9], &[u32::MAX, 2_208_623_747, 1_988_100_096]].concat();
    prices.resize(own_prices(&instance.arrays().problem()).len(), 0);
    let (front, workspace) = (Front::of(&instance), &mut common::workspace(AMPLE));
    for case in 0..200 {
        let (rng, mut prices, mut options) = (&mut Rng::new(case), prices.clone(), patient(Goal::Best));
        if case > 0 {
            scramble(&mut prices, rng);
            options.skipped = random_skips(rng);
        }
        options.prices = &prices;
        assert_eq!(prove(&instance, &front, &options, workspace).value, 41_004);
    }
}

/// Without pricing, nothing overwrites the caller's prices before a bound is made of them. A word with a large exponent
/// and no mantissa is 0, and must not be scaled up as if it were large.
#[test]
fn prices_in_no_normal_form_are_harmless_when_they_are_used_as_given() {
    let (workspace, mut priced) = (&mut common::workspace(AMPLE), 0);
    common::for_each(&[Kind::Bmc, Kind::Kcg], Rules::None, 150, |instance, rng| {
        let front = Front::of(instance);
        let mut prices = own_prices(&instance.arrays().problem());
        for mantissa in [0, 0, 0, 1, 1 << 12] {
            let exponent = rng.between(192, 255) as u32;
            prices.fill(exponent << 24 | mantissa);
            let mut options = patient(Goal::Best);
            options.prices = &prices;
            options.skipped = random_skips(rng).with(Stage::Pricing).with(Stage::Knapsack);
            attempt(instance, &front, &options, workspace);
        }
        priced += usize::from(!prices.is_empty());
    });
    assert!(priced > 30, "only {priced} problems had prices");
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
