//! Each element's offers, the heaviest first.

use crate::base::arena::Arena;
use crate::base::heap::sort;
use crate::base::ids::{ElementId, SetId, ids};
use crate::base::lists::Lists;
use crate::base::meter::{Halt, Meter};
use crate::base::ratio::bits;
use crate::problem::Problem;

/// A set's offer to one element.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C)]
pub(crate) struct Bid {
    pub weight: i64,
    set: u32,
    pub offer: u32,
}

impl Bid {
    #[inline]
    pub fn set(&self) -> SetId {
        SetId(self.set)
    }
}

pub(crate) type Rankings<'a> = Lists<'a, ElementId, Bid>;

pub(crate) fn rank<'a>(problem: &Problem, arena: &mut Arena<'a>, meter: &mut Meter) -> Result<Rankings<'a>, Halt> {
    let mut rankings = Rankings::gather(arena, problem.element_count(), |sink| {
        for set in problem.sets() {
            for offer in problem.offers(set) {
                sink.put(offer.element, Bid { weight: offer.weight as i64, set: set.0, offer: offer.index });
            }
        }
    })?;
    for element in ids(problem.element_count()) {
        let bids = rankings.get_mut(element);
        meter.tick(bids.len() * bits(bids.len() as u64) as usize + 1)?;
        sort(bids);
        bids.reverse();
    }
    Ok(rankings)
}
