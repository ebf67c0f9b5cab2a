//! What a model's soft rows add to its linear program. A tree's model has such rows only where rewards saturate.
//!
//! Each chord of a row's reward is a column, which takes up activity and earns at its slope. An uneven detection has one column
//! instead, its chance of being detected, which each of its planes limits. Its first plane takes the place of its row.

use core::cmp::Reverse;

use super::sparse::Entry;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, Id, NONE};
use crate::base::lists::{Lists, Stack};
use crate::base::ratio::Ratio;
use crate::bound::cuts::{CHANCE_BITS, Planes, first_plane, uneven_detection};
use crate::bound::lagrangian::Lagrangian;
use crate::model::{ByRow, ByVar, Detection, Label, Literal, Model, RowId, Term, VarId};

/// What [`Earnings`] take of an arena, on every platform.
const EARNINGS_BYTES: usize = 88;
/// A chance of 1.
pub(super) const WHOLE_CHANCE: f64 = (1u64 << CHANCE_BITS) as f64;
/// The shares of a row's planes have this many bits after the point.
const SHARE_BITS: u32 = 48;

/// A column that earns.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Earning {
    /// Its upper bound, and what each unit of it earns.
    pub range: f64,
    pub weight: f64,
    pub row: RowId,
    /// Its number among the columns of that row.
    pub number: u32,
}

/// A plane over the program's variables.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Plane {
    need: u64,
    /// Where its terms end among those of all planes.
    end: u32,
    row: RowId,
    pub label: Label,
    /// Its row in the program.
    place: u32,
}

pub(super) struct Earnings<'a> {
    pub columns: &'a [Earning],
    /// Each row's first plane, of which there are so many, and then the further ones.
    planes: &'a [Plane],
    first_count: usize,
    terms: &'a [Term],
    /// The program's rows that each row's columns are in.
    places: Lists<'a, RowId, u32>,
}

/// The planes of a tree, and how its model became the program's.
#[derive(Clone, Copy)]
pub(crate) struct TreePlanes<'t> {
    pub planes: &'t Planes<'t>,
    /// It is labelled by its indices.
    pub model: &'t Model<'t>,
    /// The values of the variables that the program's model has lost.
    pub fixed: &'t ByVar<u8>,
}

impl<'a> Earnings<'a> {
    /// The planes beyond each row's first get the program's rows from `first_place` on.
    pub fn new(
        model: &Model,
        tree: Option<TreePlanes>,
        first_place: usize,
        arena: &mut Arena<'a>,
    ) -> Result<&'a Self, Full> {
        let soft_rows = model.rows().ids().filter(|&row| !model[row].is_hard());
        let uneven_rows = soft_rows.clone().filter_map(|row| Some((row, uneven_detection(model, row)?)));
        let pool = tree.map(|tree| &tree.planes.pool);
        let first_terms: usize = uneven_rows.clone().map(|(row, _)| model.literals(row).len()).sum();
        let mut list = PlaneList {
            planes: Stack::new(uneven_rows.clone().count() + pool.map_or(0, |pool| pool.len()), arena)?,
            terms: Stack::new(first_terms + pool.map_or(0, |pool| pool.term_count()), arena)?,
        };
        for (row, detection) in uneven_rows {
            let need = first_plane(model, row, detection, |term| list.terms.push(term));
            list.close(row, model[row].label, row.index(), need);
        }
        let first_count = list.planes.len();
        if let Some(tree) = tree {
            list.restrict(tree, model, first_place, &mut arena.scope())?;
        }
        let planes = &*list.planes.take();
        let places = Lists::gather(arena, model.rows().len(), |sink| {
            planes.iter().for_each(|plane| sink.put(plane.row, plane.place));
        })?;

        let mut columns = Stack::new(soft_rows.clone().map(|row| most_columns(model, row)).sum(), arena)?;
        for row in soft_rows {
            if let Some(Detection { weight, .. }) = uneven_detection(model, row) {
                let range = model[row].reward as f64 / weight as f64;
                columns.push(Earning { range, weight: weight as f64, row, number: 0 });
                continue;
            }
            for (number, chord) in (0..).zip(model.chords(row)) {
                let range = chord.units() as f64 / model.largest_coefficient(row) as f64;
                columns.push(Earning { range, weight: chord.gain() as f64 / range, row, number });
            }
        }
        let earnings = Self { columns: columns.take(), planes, first_count, terms: list.terms.take(), places };
        Ok(arena.hold::<_, EARNINGS_BYTES>(earnings)?)
    }

    /// The planes that are the program's last rows.
    pub fn further_planes(&self) -> &[Plane] {
        &self.planes[self.first_count..]
    }

    /// Whether a row of the model has given its place to a plane.
    pub fn has_planes(&self, row: RowId) -> bool {
        !self.places.get(row).is_empty()
    }

    /// Each plane with its terms.
    fn planes_with_terms(&self) -> impl Iterator<Item = (&Plane, &[Term])> {
        self.planes.iter().scan(0, |start, plane| {
            let terms = &self.terms[*start..plane.end as usize];
            *start = plane.end as usize;
            Some((plane, terms))
        })
    }

    /// Sets the needs of the soft rows, and the needs and scales of the planes. A plane's scale makes its multiplier a share of
    /// its element's weight.
    pub fn set_rows(&self, model: &Model, needs: &mut [f64], scales: &mut [f64]) {
        self.columns.iter().for_each(|column| needs[column.row.index()] = 0.0);
        for plane in self.planes {
            let Some(detection) = uneven_detection(model, plane.row) else { continue };
            needs[plane.place as usize] = plane.need as f64 / WHOLE_CHANCE - miss_before(detection);
            scales[plane.place as usize] = detection.weight as f64;
        }
    }

    /// Passes on each entry of the planes and of the columns here, with its column. Those are numbered from `first_column`.
    pub fn each_entry(&self, first_column: usize, mut visit: impl FnMut(usize, Entry)) {
        for (plane, terms) in self.planes_with_terms() {
            for term in terms.iter().filter(|term| term.coefficient.0 > 0) {
                let value = f64::from(term.coefficient.0) / WHOLE_CHANCE;
                visit(term.literal.id().index(), Entry::new(plane.place as usize, value));
            }
        }
        for (column, earning) in (first_column..).zip(self.columns) {
            let own_row = [earning.row.index() as u32];
            let places = if self.has_planes(earning.row) { self.places.get(earning.row) } else { &own_row };
            places.iter().for_each(|&place| visit(column, Entry::new(place as usize, -1.0)));
        }
    }

    /// At least all that the planes can pay and charge.
    pub fn most_pay(&self, model: &Model) -> u64 {
        let rows = model.rows().ids().filter_map(|row| Some((row, uneven_detection(model, row)?)));
        let pay =
            rows.map(|(row, detection)| (detection.weight + 1).saturating_mul(model.literals(row).len() as u64 + 1));
        pay.fold(0, u64::saturating_add)
    }

    /// Adds the planes to a bound in which their rows have no multiplier, and so count with their whole rewards.
    ///
    /// What a row loses of its weight is at least what each plane says, and at least what it loses at its whole reward. So it
    /// is at least any mean of those. `shares` has each plane's share in that mean, by place, and they are cut to add up to 1.
    pub fn relax(
        &self,
        model: &Model,
        shares: &[Ratio],
        lagrangian: &mut Lagrangian,
        arena: &mut Arena,
    ) -> Result<(), Full> {
        let shares_left: &mut ByRow<u64> = arena.scope().table(model.rows().len(), 1 << SHARE_BITS)?;
        let shift = lagrangian.shift;
        for (plane, terms) in self.planes_with_terms() {
            let share = shares[plane.place as usize].times(1 << SHARE_BITS).min(shares_left[plane.row]);
            let Some(detection) = uneven_detection(model, plane.row).filter(|_| share > 0) else { continue };
            shares_left[plane.row] -= share;
            let share_of = |weight: u64| (u128::from(weight << shift) * u128::from(share)) >> SHARE_BITS;
            // The charge is rounded down, and all else up.
            let price = share_of(detection.weight);
            let pay = |term: &Term| (((price + 1) * u128::from(term.coefficient.0)) >> CHANCE_BITS) as i64 + 1;
            let least_loss = detection.weight - detection.earned_before - model[plane.row].reward as u64;
            let charge = ((price * u128::from(plane.need)) >> CHANCE_BITS) as i64 - share_of(least_loss) as i64 - 1;
            lagrangian.add(terms.iter().map(|term| (term.literal.id(), pay(term))), charge);
        }
        Ok(())
    }
}

/// The chance of a miss while a detection's column is 0.
pub(super) fn miss_before(detection: Detection) -> f64 {
    (detection.weight - detection.earned_before) as f64 / detection.weight as f64
}

/// The most columns that a row has in a program, whichever of its variables are fixed.
pub(super) fn most_columns(model: &Model, row: RowId) -> usize {
    match model.saturation(row) {
        Some(saturation) => saturation.most_chords(model[row].need.min(model.literals(row).len() as u64)),
        None => usize::from(!model[row].is_hard()),
    }
}

struct PlaneList<'a> {
    planes: Stack<'a, Plane>,
    terms: Stack<'a, Term>,
}

impl PlaneList<'_> {
    fn close(&mut self, row: RowId, label: Label, place: usize, need: u64) {
        self.planes.push(Plane { need, end: self.terms.len() as u32, row, label, place: place as u32 });
    }

    /// Adds what is left of a tree's planes, where their rows are still uneven detections.
    fn restrict(&mut self, tree: TreePlanes, own: &Model, mut place: usize, arena: &mut Arena) -> Result<(), Full> {
        let labels = tree.model.rows().last().map_or(0, |row| row.label.index() + 1);
        let indices: &mut By<Label, u32> = arena.table(labels, NONE)?;
        own.vars().entries().for_each(|(id, var)| indices[var.label] = id.index() as u32);
        for row in own.rows().ids().filter(|&row| uneven_detection(own, row).is_some()) {
            indices[own[row].label] = row.index() as u32;
        }
        for (row, label, terms, mut need) in tree.planes.iter() {
            let own_row = indices[tree.model[row].label];
            if own_row == NONE {
                continue;
            }
            for &Term { coefficient: Reverse(coefficient), literal } in terms {
                match indices[tree.model[literal.id()].label] {
                    NONE => need = need.saturating_sub(u64::from(coefficient) * u64::from(tree.fixed[literal.id()])),
                    var => {
                        let literal = Literal::new(VarId::new(var.index()), false);
                        self.terms.push(Term { coefficient: Reverse(coefficient), literal });
                    }
                }
            }
            self.close(RowId::new(own_row.index()), label, place, need);
            place += 1;
        }
        Ok(())
    }
}
