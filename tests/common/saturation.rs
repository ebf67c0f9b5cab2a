//! Gives some of an instance's elements returns or probabilities, over every legal value of their fields.

use maxcover::{CERTAIN, MAX_TOTAL};

use super::generate::{Kind, fractional, numbers, small};
use super::instance::{Cover, Instance};
use super::rng::Rng;
use super::rules::Rules;

/// A small instance of any kind and under any rules, some of whose rewards saturate.
pub fn saturating(rng: &mut Rng) -> Instance {
    let (kind, rules) = (rng.pick(&[Kind::Bmc, Kind::Bmc, Kind::Gmc, Kind::Blend]), rng.pick(&Rules::ALL));
    let instance = if rng.percent(40) { fractional(kind, rules, 9, rng) } else { small(kind, rules, rng) };
    saturate(instance, rng)
}

pub fn saturate(mut instance: Instance, rng: &mut Rng) -> Instance {
    let (with_returns, with_probabilities) = rng.pick(&[(100, 0), (0, 100), (0, 100), (40, 60), (30, 0), (0, 30)]);
    // Small weights leave little of a detection but its rounding.
    let factor = if instance.total_weight() < 1 << 20 { rng.pick(&[1, 100, 10_000, 1 << 30]) } else { 1 };
    multiply_weights(&mut instance, factor);
    let (style, common) = (rng.below(6), probability(0, rng));
    instance.returns = vec![vec![]; instance.elements.len()];
    for element in 0..instance.elements.len() {
        let has_returns = rng.percent(with_returns);
        if !has_returns && !rng.percent(with_probabilities) {
            continue;
        }
        instance.elements[element].needs = u32::from(rng.percent(90));
        let mut most_amount = 1;
        for cover in instance.sets.iter_mut().flat_map(|set| &mut set.covers).filter(|cover| cover.element == element) {
            let (amount, probability) = match has_returns {
                true => (cover.amount, CERTAIN),
                false => (1, if style == 5 { common } else { probability(style, rng) }),
            };
            *cover = Cover { amount, probability, ..Cover::plain(element) };
            most_amount = most_amount.max(amount);
        }
        if has_returns {
            instance.returns[element] = steps(instance.elements[element].weight, most_amount, rng);
        }
    }
    while exact_total_weight(&instance) > MAX_TOTAL.into() {
        instance.halve_weights();
    }
    instance
}

fn multiply_weights(instance: &mut Instance, factor: u64) {
    instance
        .elements
        .iter_mut()
        .for_each(|element| element.weight = element.weight.saturating_mul(factor).min(MAX_TOTAL));
    for set in &mut instance.sets {
        (set.weight, set.charge) = (set.weight * factor, set.charge * factor);
        set.covers.iter_mut().for_each(|cover| cover.weight = cover.weight.map(|weight| weight * factor));
    }
}

/// At least [`Instance::total_weight`], which may overflow here.
fn exact_total_weight(instance: &Instance) -> u128 {
    let offers = instance.offers().map(|(_, cover)| instance.weight_of(cover));
    let elements = instance.elements.iter().map(|element| element.weight);
    let sets = instance.sets.iter().flat_map(|set| [set.weight, set.charge]);
    let steps = instance.returns.iter().flatten().map(|&(units, weight)| u128::from(units) * u128::from(weight));
    offers.chain(elements).chain(sets).map(u128::from).chain(steps).sum()
}

fn probability(style: usize, rng: &mut Rng) -> u32 {
    let any = rng.between(0, CERTAIN.into()) as u32;
    match style {
        0..3 => CERTAIN / 4 + any / 3 * 2,
        3 => any >> rng.below(20),
        _ => rng.pick(&[0, 1, CERTAIN / 2, CERTAIN - 1, CERTAIN, any, any]),
    }
}

/// Steps of about this weight, for offers of up to this amount.
fn steps(weight: u64, amount: u32, rng: &mut Rng) -> Vec<(u32, u64)> {
    let (any, amount) = (numbers(64, rng), u64::from(amount));
    let mut weight = if rng.percent(90) { weight } else { any(rng) };
    let count = 1 + rng.below(4);
    let step = |_| {
        let near = rng.between(1, 2 * amount);
        let units =
            if rng.percent(5) { rng.pick(&[0, u64::MAX]) } else { rng.pick(&[amount, amount, 2 * amount, near]) };
        let step = (units.min(u32::MAX.into()) as u32, weight);
        weight = if rng.percent(10) { weight } else { rng.between(0, weight) };
        step
    };
    (0..count).map(step).collect()
}
