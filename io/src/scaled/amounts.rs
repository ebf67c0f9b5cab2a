//! Needs and amounts as the library's 32-bit integers. Each element has a unit of its own.
//!
//! Where an element's amounts have too many digits, they are rounded up, and its needs are raised by what some of the
//! sets gained that way. By no set's gain, every true cover is still one. By every set's, every cover is a true one. By
//! the gains of one selection's sets, that selection is judged exactly.

use anyhow::{Result, ensure};

use super::arrays::unless_all;
use crate::model::Model;
use crate::number::{Decimal, RoundingMode};
use crate::words::quoted;

/// The most that rounded needs may be before they are raised, which is by less than 1 for each set.
const MOST_ROUNDED_NEEDS: u64 = (1 << 31) - 1;

pub struct Amounts {
    pub needs: Vec<u32>,
    pub offers: Vec<u32>,
    rounded: Vec<Rounded>,
}

/// An element whose amounts lost digits, with its true figures in its unit.
struct Rounded {
    element: usize,
    needs: Decimal,
    /// Each set that offers it, with its greatest amount.
    amounts: Vec<(usize, Decimal)>,
}

impl Amounts {
    /// If digits must go, `is_strict` says that every cover has to be a true one.
    pub fn of(model: &Model, is_strict: bool) -> Result<Self> {
        if !model.has_amounts() {
            let needs = unless_all(1, counts(model)?.into_iter());
            return Ok(Self { needs, offers: Vec::new(), rounded: Vec::new() });
        }
        // The amounts of an element with returns are scaled with its steps.
        let has_needs = |element: usize| model.elements[element].returns.is_empty();
        let mut received = vec![(Vec::<usize>::new(), Vec::<Decimal>::new()); model.elements.len()];
        for (id, set) in model.sets.values().enumerate() {
            for (at, offer) in set.offers.iter().enumerate().filter(|(_, offer)| has_needs(offer.element)) {
                received[offer.element].extend([(id, set.amount(at))]);
            }
        }
        let (mut needs, mut amounts, mut rounded) = (Vec::new(), Vec::new(), Vec::new());
        for ((id, element), (sets, received)) in model.elements.values().enumerate().zip(received) {
            let (own, units) = whole(&element.needs(), &received).unwrap_or_else(|| {
                let (element, units) = Rounded::new(id, &element.needs(), &sets, &received);
                let needs = element.needs_for(|_| is_strict);
                rounded.push(element);
                (needs, units)
            });
            needs.push(own);
            amounts.push(units.into_iter());
        }
        let offers = model.offers().map(|offer| amounts[offer.element].next().unwrap_or(1));
        Ok(Self { needs: unless_all(1, needs.into_iter()), offers: unless_all(1, offers), rounded })
    }

    pub fn is_rounded(&self) -> bool {
        !self.rounded.is_empty()
    }

    /// The needs under which a selection covers just what it truly does.
    pub fn needs_for(&self, is_chosen: &[bool]) -> Vec<u32> {
        let mut needs = self.needs.clone();
        self.rounded.iter().for_each(|rounded| needs[rounded.element] = rounded.needs_for(|set| is_chosen[set]));
        needs
    }

    /// The rounded elements that a selection gives less than they truly need.
    pub fn unmet(&self, is_chosen: &[bool]) -> impl Iterator<Item = usize> {
        let is_unmet = |rounded: &&Rounded| {
            let chosen = rounded.amounts.iter().filter(|(set, _)| is_chosen[*set]);
            chosen.map(|(_, amount)| amount).sum::<Decimal>() < rounded.needs
        };
        self.rounded.iter().filter(is_unmet).map(|rounded| rounded.element)
    }
}

impl Rounded {
    /// Returns the offers' amounts in its unit too. The offers come in the order of their sets.
    fn new(element: usize, needs: &Decimal, sets: &[usize], amounts: &[Decimal]) -> (Self, Vec<u32>) {
        let places = needs.places();
        let digits = needs.shifted(places.into()).to_string().len();
        let ten_digits = i64::from(places) + 10 - digits as i64;
        let power = ten_digits - i64::from(needs.shifted(ten_digits) > MOST_ROUNDED_NEEDS.into());
        let mut rounded = Self { element, needs: needs.shifted(power), amounts: Vec::new() };
        for (&set, amount) in sets.iter().zip(amounts) {
            let earlier = rounded.amounts.pop_if(|(other, _)| *other == set).map(|(_, amount)| amount);
            rounded.amounts.push((set, amount.shifted(power).max(earlier.unwrap_or_default())));
        }
        let most = rounded.needs_for(|_| true);
        let units = |amount: &Decimal| if amount < needs { ceiling(&amount.shifted(power)) } else { most };
        (rounded, amounts.iter().map(units).collect())
    }

    fn needs_for(&self, counts: impl Fn(usize) -> bool) -> u32 {
        let partial = self.amounts.iter().filter(|(set, amount)| counts(*set) && *amount < self.needs);
        let gain = |(_, amount): &(usize, Decimal)| &Decimal::from(u64::from(ceiling(amount))) - amount;
        ceiling(&partial.map(gain).fold(self.needs.clone(), |needs, gain| &needs + &gain))
    }
}

fn ceiling(number: &Decimal) -> u32 {
    number.to_units(0, RoundingMode::Ceiling).try_into().unwrap_or(u32::MAX)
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

    #[test]
    fn rounding_relaxes_or_restricts_and_judges_one_selection_exactly() {
        let texts = "0 1e-15 0.0999999999999 0.1000000000001 0.1999999999999 0.2000000000002 0.3 0.3333333333333333 7";
        let numbers: Vec<Decimal> = texts.split(' ').map(|text| text.parse().unwrap()).collect();
        let sets = Vec::from_iter(0..numbers.len());
        for power in [0, -30, 30] {
            let numbers: Vec<Decimal> = numbers.iter().map(|number| number.shifted(power)).collect();
            for needs in numbers[1..].iter().chain([&numbers[..8].iter().sum(), &numbers.iter().sum()]) {
                let (rounded, scaled) = Rounded::new(0, needs, &sets, &numbers);
                for subset in 0..1 << numbers.len() {
                    let has = |set: usize| subset >> set & 1 == 1;
                    let members = || sets.iter().copied().filter(|&set| has(set));
                    let is_met = members().map(|set| &numbers[set]).sum::<Decimal>() >= *needs;
                    let units: u64 = members().map(|set| u64::from(scaled[set])).sum();
                    let meets = |counts: &dyn Fn(usize) -> bool| units >= rounded.needs_for(counts).into();
                    assert_eq!(meets(&has), is_met);
                    assert!(if is_met { meets(&|_| false) } else { !meets(&|_| true) });
                    assert!(members().count() < sets.len() || meets(&|_| true), "all sets together meet {needs}");
                }
            }
        }
    }
}
