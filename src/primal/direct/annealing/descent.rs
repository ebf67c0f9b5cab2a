//! The moves that raise the selection's *score*: its value less a toll for its load. Each keeps the rules that hold.

use core::iter;

use super::candidates::{Candidates, Terms};
use super::walk::Walk;
use crate::base::ids::SetId;
use crate::base::random::Random;
use crate::base::ratio::Ratio;
use crate::base::tuning::{FAR_SPOT_EIGHTHS, GROWTH_SPOTS, NEAR_SPOTS, RECENT_CHANGES};

/// Lifts a member, and puts the best of some sets in its place. That may be the member again, or none.
pub(super) fn replace(member: SetId, toll: Ratio, walk: &mut Walk, candidates: &mut Candidates, random: &mut Random) {
    walk.lift(member);
    let own_score = walk.gains[member].last.saturating_sub_unsigned(toll.times(walk.loads[member]));
    let may_leave = own_score < 0 && walk.selection.rows.all_hold();
    let least_score = if may_leave { 0 } else { own_score };

    candidates.begin_move(Some(member), random);
    candidates.propose_rivals_of(member);
    candidates.propose_any(random);
    for _ in 0..NEAR_SPOTS {
        candidates.propose_at_open_spot(Some(member), walk, random);
    }
    if random.below(8) < FAR_SPOT_EIGHTHS {
        candidates.propose_at_open_spot(None, walk, random);
    }
    let best = candidates.rank(Terms { toll, least_score, must_fit: true }, walk);

    let tried = best.iter().map(|trial| trial.set);
    match best.first().filter(|trial| trial.score > least_score) {
        Some(winner) => {
            walk.let_go(member);
            walk.add(winner.set);
            candidates.set_rivals(winner.set, iter::once(member).chain(tried));
        }
        None if may_leave => walk.let_go(member),
        None => {
            walk.put_back(member);
            candidates.set_rivals(member, tried);
        }
    }
}

/// Adds the best of some sets, if that raises the score or mends the side rows. Returns whether it did.
pub(super) fn grow(toll: Ratio, walk: &mut Walk, candidates: &mut Candidates, random: &mut Random) -> bool {
    if walk.selection.is_full() {
        return false;
    }
    let least_score = if walk.selection.rows.all_hold() { 0 } else { i64::MIN };
    candidates.begin_move(None, random);
    walk.changed().iter().rev().take(RECENT_CHANGES).for_each(|&set| candidates.propose(set));
    for _ in 0..GROWTH_SPOTS {
        candidates.propose_any(random);
        candidates.propose_at_open_spot(None, walk, random);
    }
    let best = candidates.rank(Terms { toll, least_score, must_fit: true }, walk);
    let Some(winner) = best.first().filter(|trial| trial.score > least_score) else { return false };
    walk.add(winner.set);
    walk.agenda.push(winner.set);
    true
}
