//! Needs and amounts as the library's 32-bit integers. Each element has a unit of its own, and nothing is rounded that
//! could change whether it is covered.

use anyhow::{Result, anyhow, ensure};

use super::unless_all;
use crate::model::Model;
use crate::number::{Decimal, RoundingMode};
use crate::words::quoted;

pub struct Amounts {
    pub needs: Vec<u32>,
    pub offers: Vec<u32>,
}

impl Amounts {
    pub fn of(model: &Model) -> Result<Self> {
        if !model.has_amounts() {
            return Ok(Self { needs: unless_all(1, counts(model)?.into_iter()), offers: Vec::new() });
        }
        let mut received = vec![Vec::new(); model.elements.len()];
        for set in model.sets.values() {
            set.offers.iter().enumerate().for_each(|(at, offer)| received[offer.element].push(set.amount(at)));
        }
        let (mut needs, mut amounts) = (Vec::new(), Vec::new());
        for ((name, element), received) in model.elements.iter().zip(received) {
            let (own, units) = whole(&element.needs(), &received).ok_or_else(|| {
                anyhow!(
                    "{} needs {}, which is more than {} times the finest step of its amounts; give them fewer digits, or \
                     state the rule as a limit",
                    quoted(name),
                    element.needs(),
                    u32::MAX
                )
            })?;
            needs.push(own);
            amounts.push(units.into_iter());
        }
        let offers = model.offers().filter_map(|offer| amounts[offer.element].next());
        Ok(Self { needs: unless_all(1, needs.into_iter()), offers: unless_all(1, offers) })
    }
}

/// Without amounts, needs count sets.
fn counts(model: &Model) -> Result<Vec<u32>> {
    let mut counts = Vec::new();
    for (name, element) in &model.elements {
        let count = element.needs().to_whole().and_then(|count| u32::try_from(count).ok());
        ensure!(
            count.is_some(),
            "{} needs {} sensors, which should be a whole number below 2^32, since no offer has an amount",
            quoted(name),
            element.needs()
        );
        counts.extend(count.map(|count| count.max(1)));
    }
    Ok(counts)
}

/// One element's needs and amounts in a unit that makes them whole, if they then fit.
fn whole(needs: &Decimal, amounts: &[Decimal]) -> Option<(u32, Vec<u32>)> {
    // An amount that meets the needs alone is as good as the needs, whatever its digits.
    let is_partial = |amount: &&Decimal| *amount < needs || amount.is_zero();
    let partial = || amounts.iter().filter(is_partial);
    let places = partial().map(Decimal::places).max().unwrap_or(0);
    let units = |number: &Decimal| number.to_units(places, RoundingMode::Ceiling);
    let total = Some(units(needs).max(1)).filter(|&total| total < u64::MAX)?;
    let step = match partial().map(units).fold(0, common_divisor) {
        0 => total,
        step if total > u32::MAX.into() => step,
        _ => 1,
    };
    let needs = u32::try_from(total.div_ceil(step)).ok()?;
    let scaled = amounts.iter().map(|amount| if is_partial(&amount) { (units(amount) / step) as u32 } else { needs });
    Some((needs, scaled.collect()))
}

fn common_divisor(mut first: u64, mut second: u64) -> u64 {
    while second != 0 {
        (first, second) = (second, first % second);
    }
    first
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scaling_keeps_which_sums_meet_the_needs() {
        let numbers =
            ["0", "0.1", "0.2", "0.25", "0.3", "0.30001", "1", "3"].map(|text| text.parse::<Decimal>().unwrap());
        for power in [0, -30, 12] {
            let numbers = numbers.each_ref().map(|number| number.shifted(power));
            for needs in &numbers {
                let (scaled_needs, scaled) = whole(needs, &numbers).unwrap();
                for subset in 0..1 << numbers.len() {
                    let members = || (0..numbers.len()).filter(|at| subset >> at & 1 == 1);
                    let sum: Decimal = members().map(|at| &numbers[at]).sum();
                    let units: u64 = members().map(|at| u64::from(scaled[at])).sum();
                    assert_eq!(units >= scaled_needs.into(), sum >= *needs && !sum.is_zero(), "{sum} for {needs}");
                }
            }
        }
    }
}
