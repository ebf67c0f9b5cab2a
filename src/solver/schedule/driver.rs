//! Runs a search's rounds, and its independent components apart when it has any.

use super::search::Search;
use super::turns;
use super::{aspiration, components};
use crate::base::meter::{Halt, Meter};
use crate::special::knapsack::Turns;
use crate::stage::Incumbent;

/// Searches until nothing in the model matters any more, or so many `rounds` have run in all. The knapsack stages
/// of the same problem get their `turns` after each.
///
/// It halts only when the solve is stopped or its allowance spent.
#[inline(never)]
pub(crate) fn run<'a, 'i: 'a>(
    search: &mut Search<'a, '_>,
    mut turns: Option<&mut Turns>,
    rounds: u32,
    incumbent: &mut Incumbent<'i>,
    meter: &mut Meter,
) -> Result<(), Halt> {
    while !search.is_closed(incumbent) && (search.rounds() < rounds || rounds == u32::MAX) {
        let split = components::solve_apart(search, incumbent, meter)?;
        if !search.is_closed(incumbent) {
            search.round(!split, incumbent, meter)?;
        }
        turns::take_turns(search, turns.as_deref_mut(), incumbent, meter)?;
        turns::take_scheme_turn(search, incumbent, meter)?;
        if !split && !search.is_closed(incumbent) && !aspiration::probe(search, incumbent, meter)? {
            search.branch(incumbent, meter)?;
        }
    }
    Ok(())
}
