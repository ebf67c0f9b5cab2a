//! Bets that the optimum lies close to the bound. Reduced costs and margins then fix far more variables than the
//! incumbent allows, and a search of the small model that is left either finds a very good selection or lowers the bound.

use super::search::Search;
use crate::base::arena::Arena;
use crate::base::meter::{Halt, Meter};
use crate::base::progress::Stage;
use crate::base::tuning::{ASPIRATION_EIGHTHS, ELBOW_ROOM, FIRST_ASPIRATION, TREE_SHARE};
use crate::bound::Multipliers;
use crate::stage::{Incumbent, Subproblem};

/// Makes ever more modest bets. Returns whether the next may still be worth its work.
#[inline(never)]
pub(crate) fn probe(search: &mut Search, incumbent: &mut Incumbent, meter: &mut Meter) -> Result<bool, Halt> {
    let (work, seed, mut slack) = (TREE_SHARE * search.share(), search.random().next(), search.slack);
    let mut worthwhile = incumbent.exists()
        && search.arena().free_bytes() / ELBOW_ROOM > search.model().size()
        && meter.allows(Stage::Aspiration);
    search.lend(|sub, arena| {
        meter.stage(Stage::Aspiration, work, |meter| {
            while worthwhile {
                let gap = sub.bound() - incumbent.cutoff().max(sub.model().value_range().0);
                slack = slack.max(gap / FIRST_ASPIRATION).min(gap / 2);
                let (goal, arena) = (sub.bound() - slack, &mut arena.scope());
                worthwhile =
                    gap > 0 && incumbent.aspire(goal, |incumbent| settle(seed, sub, incumbent, arena, meter))?;
                if worthwhile {
                    // The search has missed nothing that reaches both the goal and the cutoff.
                    sub.tighten(goal - 1, incumbent);
                    worthwhile = slack < gap / 2 || incumbent.value() < sub.bound() - gap;
                    slack += slack / 2 + 1;
                }
            }
            Ok(())
        })
    })?;
    search.slack = slack;
    Ok(worthwhile)
}

/// Searches a copy of the model. Returns false, and gives up, if its first round leaves most of it.
fn settle(
    seed: u64,
    sub: &mut Subproblem,
    incumbent: &mut Incumbent,
    arena: &mut Arena,
    meter: &mut Meter,
) -> Result<bool, Halt> {
    let Some(copy) = sub.model().part(Default::default(), incumbent.fixed_mut(), arena, meter)? else {
        return Ok(true);
    };
    let multipliers = Multipliers::over(arena.copy(sub.multipliers.entries())?, sub.multipliers.entries());
    let search = Search::new(copy, multipliers, true, seed, arena.scope())?;
    search.lend(|own, _| own.tighten(sub.bound(), incumbent));
    search.round(false, incumbent, meter)?;
    if !search.is_closed(incumbent) && 8 * search.model().size() > ASPIRATION_EIGHTHS * sub.model().size() {
        return Ok(false);
    }
    while !search.is_closed(incumbent) {
        search.branch(incumbent, meter)?;
        search.round(true, incumbent, meter)?;
    }
    Ok(true)
}
