//! The caller's elimination order, applied to the vertices of a region.

use super::region::{FOLDED, Region, Touched};
use crate::arena::{Arena, Full};
use crate::heap::Heap;

/// Marks a rank that only a soft term takes. A hard term with that label goes first.
pub(crate) const SOFT_ONLY: u32 = 1 << 31;

type Sorter = for<'a> fn(&[u32], &Region, &[Touched], &mut Arena<'a>) -> Result<&'a [u64], Full>;

#[derive(Clone, Copy)]
pub(crate) struct Ranks<'a> {
    by_label: &'a [u32],
    /// A pointer, so that firmware that never has ranks does not link it.
    sort: Sorter,
}

impl<'a> Ranks<'a> {
    /// `by_label` gives each label's place in the order.
    pub fn new(by_label: &'a [u32]) -> Self {
        Self { by_label, sort }
    }

    /// The vertices by rising rank, each in the low half of a word.
    pub(super) fn order<'o>(
        &self,
        region: &Region,
        touched: &[Touched],
        arena: &mut Arena<'o>,
    ) -> Result<&'o [u64], Full> {
        (self.sort)(self.by_label, region, touched, arena)
    }
}

fn sort<'a>(by_label: &[u32], region: &Region, touched: &[Touched], arena: &mut Arena<'a>) -> Result<&'a [u64], Full> {
    let vars = region.vars.iter().map(|&var| (region.model.vars[var as usize].label, false));
    let terms = touched.iter().filter(|touched| touched.vertex != FOLDED);
    let terms = terms.map(|touched| &region.model.terms[touched.term as usize]);
    let labels = vars.chain(terms.map(|term| (term.label, !term.is_hard())));
    let count = labels.clone().count();
    let order = arena.alloc(count, 0)?;
    for (vertex, (label, soft)) in labels.enumerate() {
        let rank = Some(by_label[label as usize]).filter(|&rank| soft || rank < SOFT_ONLY).unwrap_or(0);
        order[vertex] = u64::from(rank & !SOFT_ONLY) << 32 | vertex as u64;
    }
    let mut heap = Heap::new(order, count);
    while heap.pop().is_some() {}
    Ok(order)
}
