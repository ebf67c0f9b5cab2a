//! What the two families of cuts share: the point, and the cut in the making.

use core::cmp::Reverse;

use crate::base::arena::{Arena, Full};
use crate::base::heap::sort;
use crate::base::lists::Stack;
use crate::base::tuning::LEAST_VIOLATION;
use crate::bound::multipliers::{Multipliers, WHOLE};
use crate::model::{ByVar, Literal, Model, Pool, Term};

pub(crate) struct Separator<'s, 'p, 'm> {
    pub(super) model: &'s Model<'s>,
    /// How much of each variable the relaxation chooses.
    pub(super) point: &'s ByVar<i32>,
    terms: Stack<'s, Term>,
    pool: &'s mut Pool<'p>,
    multipliers: &'s mut Multipliers<'m>,
}

impl<'s, 'p, 'm> Separator<'s, 'p, 'm> {
    /// Separates at the [`point`] of these values and multipliers.
    pub fn new(
        model: &'s Model<'s>,
        fixed: &ByVar<u8>,
        pool: &'s mut Pool<'p>,
        multipliers: &'s mut Multipliers<'m>,
        arena: &mut Arena<'s>,
    ) -> Result<Self, Full> {
        let point = point(model, fixed, multipliers, arena)?;
        Ok(Self { model, point, terms: Stack::new(model.vars().len(), arena)?, pool, multipliers })
    }

    /// Adds `Σ coefficient · literal ≥ need` to the pool if the point violates it. Coefficients may be negative, and no
    /// variable may occur twice.
    pub(super) fn propose(&mut self, terms: impl Iterator<Item = (Literal, i64)>, mut need: i64) -> bool {
        self.terms.clear();
        for (literal, coefficient) in terms.filter(|&(_, coefficient)| coefficient != 0) {
            let Ok(size) = u32::try_from(coefficient.unsigned_abs()) else { return false };
            need -= coefficient.min(0);
            self.terms.push(Term {
                literal: if coefficient < 0 { literal.opposite() } else { literal },
                coefficient: Reverse(size),
            });
        }
        let size = |term: &Term| i64::from(term.coefficient.0).min(need);
        let activity: i64 = self
            .terms
            .iter()
            .map(|term| size(term).saturating_mul(truth(self.point, term.literal).into()))
            .fold(0, i64::saturating_add);
        let largest = self.terms.iter().map(size).max().unwrap_or(0);
        if need <= 0 || need.saturating_mul(WHOLE.into()) - activity < largest * LEAST_VIOLATION {
            return false;
        }
        sort(&mut self.terms);
        let label = self.pool.add(self.model, &self.terms, need as u64);
        label.inspect(|&label| self.multipliers.clear(label));
        label.is_some()
    }
}

/// The point that has the `fixed` values that are 0 or 1, and elsewhere the multipliers' fractions.
pub(crate) fn point<'a>(
    model: &Model,
    fixed: &ByVar<u8>,
    multipliers: &Multipliers,
    arena: &mut Arena<'a>,
) -> Result<&'a ByVar<i32>, Full> {
    let point = arena.table(model.vars().len(), 0)?;
    for (id, var) in model.vars().entries() {
        point[id] = if fixed[id] <= 1 { WHOLE * i32::from(fixed[id]) } else { multipliers.fraction(var).unwrap_or(0) };
    }
    Ok(point)
}

/// How true a literal is at a point.
#[inline]
pub(super) fn truth(point: &ByVar<i32>, literal: Literal) -> i32 {
    if literal.negated() { WHOLE - point[literal.id()] } else { point[literal.id()] }
}
