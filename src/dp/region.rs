//! The graph that the DP runs on: some variables, and the exact terms that couple them.
//!
//! Every other variable keeps its value in a reference assignment. A term that then couples nothing is folded into its
//! variables' penalties.

use super::ranks::Ranks;
use crate::arena::Arena;
use crate::control::Halt;
use crate::lists::Lists;
use crate::model::{Literal, Model};
use crate::prices::{INFINITE, Prices};
use crate::ratio::plus;

/// A variable or a term. Each has a small counter in a table's key.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Vertex {
    /// A variable's penalty when its bit is 1, which is its dearer value. A term's price.
    pub price: i64,
    /// A term's penalty when its counter ends at 0 (true literals), or `COUNTS_FALSE`.
    pub shortfall: i64,
    /// The penalty in the reference assignment.
    pub reference: i64,
    /// The most that the counter holds.
    pub cap: u32,
    /// A variable's bit in the reference assignment.
    pub current: u32,
}

/// Marks a hard term that counts its false literals, of which it allows `cap`.
pub(super) const COUNTS_FALSE: i64 = -1;

impl Vertex {
    /// A term's penalty when its counter ends at `count`.
    #[inline]
    pub fn closing(&self, count: u32) -> i64 {
        match self.shortfall {
            COUNTS_FALSE => self.price * i64::from(self.cap - count),
            _ if count == self.cap => 0,
            INFINITE => INFINITE,
            shortfall => shortfall + self.price * i64::from(count),
        }
    }

    /// A term's penalty for the part of a count that is past its cap.
    #[inline]
    pub fn overflow(&self, count: u32) -> i64 {
        match count.saturating_sub(self.cap) {
            1.. if self.shortfall == COUNTS_FALSE => INFINITE,
            excess => self.price * i64::from(excess),
        }
    }
}

/// The slack that asks for one state only: the one of least penalty that has the fewest flips.
pub(crate) const BETTER: i64 = -1;

/// What to run the DP on.
pub(crate) struct Region<'r> {
    pub model: &'r Model<'r>,
    pub prices: &'r Prices<'r>,
    /// The variables that may change.
    pub vars: &'r [u32],
    /// The reference assignment, and each term's number of true literals in it.
    pub values: &'r [u8],
    pub counts: &'r [u32],
    /// Which terms are exact; all of them if empty. The rest only pay their price.
    pub exact: &'r [bool],
    pub ranks: Option<Ranks<'r>>,
    /// States are kept if their tree's penalty can be within `slack` of the reference's, and at most `limit`.
    pub slack: i64,
    pub limit: i64,
    /// What a hard term that the reference breaks adds to the reference's penalty.
    pub breach: i64,
}

pub(super) struct Graph<'a> {
    /// The region's variables, in order, and then the terms.
    pub vertices: &'a [Vertex],
    pub vars: usize,
    /// Each vertex's neighbours. An edge advances the term's counter when the variable's bit makes its literal hold.
    pub edges: Lists<'a, Literal>,
    /// The vertices in the caller's order, each in the low half of a word; or empty.
    pub given: &'a [u64],
}

/// A term that the region touches.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Touched {
    pub term: u32,
    literals: u32,
    holding: u32,
    pub vertex: u32,
}

pub(super) const FOLDED: u32 = u32::MAX;

impl Region<'_> {
    fn exact_uses(&self, var: u32) -> impl Iterator<Item = Literal> {
        self.model.uses(var as usize).iter().copied().filter(|usage| self.exact.get(usage.index()) != Some(&false))
    }

    /// The graph, unless the region cannot meet a hard term. `places` is scratch, an entry for each term of the model.
    #[inline(never)]
    pub(super) fn graph<'a>(&self, places: &mut [u32], arena: &mut Arena<'a>) -> Result<Option<Graph<'a>>, Halt> {
        let mut pile = arena.piles::<Touched, u64>();
        for &var in self.vars {
            for usage in self.exact_uses(var) {
                let (term, place) = (usage.index() as u32, &mut places[usage.index()]);
                if pile.front().get(*place as usize).is_none_or(|touched| touched.term != term) {
                    *place = pile.len() as u32;
                    pile.push(Touched { term, literals: 0, holding: 0, vertex: FOLDED })?;
                }
                let touched = &mut pile.front()[*place as usize];
                touched.literals += 1;
                touched.holding += u32::from(usage.holds(self.values[var as usize]));
            }
        }
        let (touched, _) = pile.finish();
        let mut count = self.vars.len();
        for touched in touched.iter_mut() {
            let missing = self.missing(touched);
            if missing > touched.literals && self.model.terms[touched.term as usize].is_hard() {
                return Ok(None);
            }
            if (1..=touched.literals).contains(&missing) && touched.literals > 1 {
                touched.vertex = count as u32;
                count += 1;
            }
        }

        let vertices = arena.alloc(count, Vertex::default())?;
        let given = self.ranks.map_or(Ok(&[][..]), |ranks| ranks.order(self, touched, arena))?;
        for touched in touched.iter().filter(|touched| touched.vertex != FOLDED) {
            vertices[touched.vertex as usize] = self.term_vertex(touched);
        }
        for (vertex, &var) in self.vars.iter().enumerate() {
            let folded = self.exact_uses(var).filter(|usage| touched[places[usage.index()] as usize].vertex == FOLDED);
            let Some(own) = self.var_vertex(var as usize, folded) else { return Ok(None) };
            vertices[vertex] = own;
        }
        let edges = Lists::gather(arena, count, |sink| {
            for (vertex, &var) in self.vars.iter().enumerate() {
                for usage in self.exact_uses(var) {
                    let term = touched[places[usage.index()] as usize].vertex as usize;
                    if let Some(counter) = vertices.get(term) {
                        let holds_at_0 = usage.holds(self.values[var as usize] ^ vertices[vertex].current as u8);
                        let counts_at_0 = holds_at_0 != (counter.shortfall == COUNTS_FALSE);
                        sink.put(vertex, Literal::new(term, counts_at_0));
                        sink.put(term, Literal::new(vertex, counts_at_0));
                    }
                }
            }
        })?;
        Ok(Some(Graph { vertices, vars: self.vars.len(), edges, given }))
    }

    /// The true literals that a term needs from the region.
    fn missing(&self, touched: &Touched) -> u32 {
        let outside = self.counts[touched.term as usize] - touched.holding;
        self.model.terms[touched.term as usize].need.saturating_sub(outside)
    }

    /// A variable's vertex, unless the folded terms rule out both of its values.
    fn var_vertex(&self, var: usize, folded: impl Iterator<Item = Literal>) -> Option<Vertex> {
        let value = self.values[var];
        // What keeping the value pays beyond what flipping it does.
        let mut excess = if value == 1 { -self.prices.net[var] } else { self.prices.net[var] };
        let (mut must_flip, mut must_keep) = (false, false);
        for usage in folded {
            // Either this is the term's only literal here, or each true literal adds the same penalty.
            let (index, count) = (usage.index(), self.counts[usage.index()]);
            let flipped = if usage.holds(value) { count - 1 } else { count + 1 };
            let term = &self.model.terms[index];
            match [self.prices.penalty(index, term, count), self.prices.penalty(index, term, flipped)] {
                [INFINITE, _] => must_flip = true,
                [_, INFINITE] => must_keep = true,
                [now, then] => excess += now - then,
            }
        }
        let (price, current) = match (must_flip, must_keep) {
            (true, true) => return None,
            (false, false) => (excess.abs(), excess > 0),
            _ => (INFINITE, must_flip),
        };
        let reference = plus(excess.max(0), if must_flip { self.breach } else { 0 });
        Some(Vertex { price, shortfall: 0, reference, cap: 1, current: current.into() })
    }

    fn term_vertex(&self, touched: &Touched) -> Vertex {
        let (index, missing) = (touched.term as usize, self.missing(touched));
        let (term, count) = (&self.model.terms[index], self.counts[index]);
        let reference =
            Some(self.prices.penalty(index, term, count)).filter(|&now| now < INFINITE).unwrap_or(self.breach);
        let (shortfall, cap) = match touched.literals - missing {
            spare if term.is_hard() && spare < missing => (COUNTS_FALSE, spare),
            _ => (self.prices.penalty(index, term, count - touched.holding), missing),
        };
        Vertex { price: self.prices.terms[index], shortfall, reference, cap, current: 0 }
    }
}
