//! Turns weights into *levels* of at most 16 bits. They are exact where the weights allow, and otherwise rounded up.

use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, ElementId, MAX_TOTAL};
use crate::base::meter::BELOW_ALL;
use crate::base::ratio::bits;
use crate::base::vector::vectorized;
use crate::problem::Problem;

/// What a required element earns beyond its weight, so that a move that leaves it unserved is all but never taken.
const BONUS: u16 = 1 << 15;
/// The bits of a level that are left for the weight: beside a bonus, and without.
const BITS_BESIDE_BONUS: i32 = 10;
const BITS_ALONE: i32 = 15;

/// What a set's tiles hold for each of its offers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Contents {
    /// A level of 1, which every element has.
    Ones,
    /// Its element's level.
    Elements,
    /// Its own weight.
    Weights,
    /// Its element's level, and its own weight shifted right.
    ScaledWeights { shift: u32 },
    /// Its amount. The element earns its level once it has all that it needs.
    Amounts,
}

/// What the value of a selection's levels says of its true value.
#[derive(Clone, Copy)]
pub(in crate::primal::direct) struct Scale {
    /// The value that one level stands for.
    pub unit: u64,
    /// The value that the required elements earn beyond their weights, in all.
    pub bonus: u64,
    /// No selection of less value in levels reaches the target.
    pub enough: i64,
    /// Whether the two values are the same.
    pub is_exact: bool,
}

pub(super) struct Levels<'a> {
    pub of_element: &'a By<ElementId, u16>,
    pub contents: Contents,
    /// No level is higher.
    pub highest: u16,
    pub scale: Scale,
}

impl<'a> Levels<'a> {
    /// There are none if their values could overflow.
    pub fn new(problem: &Problem, target: Option<i64>, arena: &mut Arena<'a>) -> Result<Option<Self>, Full> {
        let parts = problem.parts();
        let of_element: &mut By<ElementId, u16> = arena.table(problem.element_count(), 0)?;
        parts.required_elements.iter().for_each(|&element| of_element[element] = 1);
        let required_count: u64 = of_element.iter().map(|&mark| u64::from(mark)).sum();
        let contents = if problem.has_thresholds() { Contents::Amounts } else { Contents::Elements };
        let of_bits = |of_element: &'a By<ElementId, u16>, scale| {
            let are_all_ones = contents == Contents::Elements && !of_element.contains(&0);
            Self { of_element, contents: if are_all_ones { Contents::Ones } else { contents }, highest: 1, scale }
        };
        let enough = target.unwrap_or(BELOW_ALL);
        let exact = Scale { unit: 1, bonus: 0, enough, is_exact: true };

        // In a plain cover the required elements are all that counts.
        if required_count > 0 && target.is_some_and(|target| is_met_by_required(problem, of_element, target)) {
            let scale = Scale { enough: required_count as i64, is_exact: false, ..exact };
            return Ok(Some(of_bits(of_element, scale)));
        }

        let is_graded = !parts.offer_weights.is_empty();
        let weights = if is_graded { parts.offer_weights } else { parts.element_weights };
        // Its highest bit is that of the greatest weight. It is the weight itself, if all that are not 0 are equal.
        let all_bits = if weights.is_empty() { 1 } else { bits_of_all(weights) };
        let is_uniform = !is_graded && weights.iter().all(|&weight| weight == 0 || weight == all_bits);
        if is_uniform && required_count == 0 {
            of_element.ids().for_each(|element| of_element[element] = u16::from(problem.element_weight(element) > 0));
            return Ok(Some(of_bits(of_element, Scale { unit: all_bits.max(1), ..exact })));
        }

        let (weight_bits, bonus_level) = if required_count > 0 { (BITS_BESIDE_BONUS, BONUS) } else { (BITS_ALONE, 0) };
        let shift = (bits(all_bits) - weight_bits).max(0) as u32;
        let (unit, highest) = (1 << shift, rounded_up(all_bits, shift) + bonus_level);
        if (u64::from(highest) * of_element.len() as u64).saturating_mul(unit) > MAX_TOTAL {
            return Ok(None);
        }
        for element in of_element.ids() {
            let weight = if is_graded { 0 } else { problem.element_weight(element) };
            of_element[element] = of_element[element] * bonus_level + rounded_up(weight, shift);
        }
        let bonus = required_count * u64::from(bonus_level) * unit;
        let is_exact = shift == 0 && bonus == 0;
        let contents = match (is_graded, is_exact) {
            (true, true) => Contents::Weights,
            (true, false) => Contents::ScaledWeights { shift },
            (false, _) => contents,
        };
        let scale = Scale { unit, bonus, enough: enough + bonus as i64, is_exact };
        Ok(Some(Self { of_element, contents, highest, scale }))
    }
}

fn bits_of_all(weights: &[u64]) -> u64 {
    vectorized(
        #[inline(always)]
        || weights.iter().fold(0, |all, weight| all | weight),
    )
}

/// The level of a weight.
#[inline(always)]
pub(super) fn rounded_up(weight: u64, shift: u32) -> u16 {
    ((weight + (1 << shift) - 1) >> shift) as u16
}

/// Whether every selection that serves the required elements, which have a mark of 1, reaches a target.
fn is_met_by_required(problem: &Problem, marks: &By<ElementId, u16>, target: i64) -> bool {
    let is_graded = !problem.parts().offer_weights.is_empty();
    let required = marks.ids().filter(|&element| marks[element] == 1);
    let least_earned: u64 = if is_graded { 0 } else { required.map(|element| problem.element_weight(element)).sum() };
    problem.sets().all(|set| problem.net_weight(set) == 0) && least_earned as i64 >= target
}
