//! Turns what [`Decisions`](super::decisions::Decisions) have left in their arrays into those of a solution.

use super::decisions::lack_of;
use crate::base::ids::{By, ElementId, Id, SetId};
use crate::base::lists::{Stack, span};
use crate::base::progress::Statistics;
use crate::problem::Problem;
use crate::solver::{Arrays, Found, Options, Solution, UNSERVED};

/// Marks a covered element until it has its offer. No offer has so high an index.
const WAITING: u32 = UNSERVED - 1;

/// The solution of what has been `found`. The arrays' `offers` hold the elements' words at first.
#[inline(always)]
pub(super) fn solution<'w>(
    problem: &Problem,
    options: &Options,
    found: &mut Found,
    chosen: &By<SetId, u8>,
    arrays: Arrays<'w>,
    statistics: &Statistics,
) -> Solution<'w> {
    found.set_count = assign(problem, found.totals.map(|_| chosen), arrays.selected, arrays.offers);
    found.solution(arrays.selected, arrays.offers, arrays.prices, options, statistics)
}

/// Lists the chosen sets, if there is a selection, and gives each covered element the first of their offers. Returns the number
/// of sets.
#[inline(never)] // Keeps its locals off the stack during the search.
fn assign(problem: &Problem, chosen: Option<&By<SetId, u8>>, selected: &mut [SetId], offers: &mut [u32]) -> usize {
    let Some(chosen) = chosen else {
        offers.fill(UNSERVED);
        return 0;
    };
    for (element, offer) in offers.iter_mut().enumerate() {
        let is_covered = lack_of(problem, ElementId::new(element), *offer) == 0;
        *offer = if is_covered { WAITING } else { UNSERVED };
    }
    let mut selected = Stack::over(selected);
    for (set, &is_chosen) in chosen.iter().enumerate() {
        if is_chosen == 0 {
            continue;
        }
        selected.push(SetId::new(set));
        for offer in span(problem.parts().offer_starts, set) {
            let taken = &mut offers[problem.parts().offer_elements[offer].index()];
            if *taken == WAITING {
                *taken = offer as u32;
            }
        }
    }
    selected.len()
}
