//! The *planes* that stand for detections in a linear program: [lifted](super::lifting) cuts, each with its element's chance of
//! a miss as a slack.
//!
//! A detection is concave in its row's activity, but that relaxation is weak: a third of a set that detects nine times in ten
//! would detect more than half of the time. A few planes come close to the convex hull of the element's selections.

use core::cmp::Reverse;
use core::mem;

use super::lifting::{CHANCE_BITS, Lifting, chance, rounding};
use crate::base::arena::{Arena, Full};
use crate::base::heap::sort;
use crate::base::ids::{By, Id};
use crate::base::lists::Stack;
use crate::base::meter::{BELOW_ALL, Halt, Meter};
use crate::base::ratio::Ratio;
use crate::base::tuning::{LEAST_PLANE_VIOLATION, LEAST_WHOLE_VIOLATION, PLANES_PER_ROW};
use crate::bound::multipliers::WHOLE;
use crate::model::{ByVar, Detection, Label, Literal, Model, Pool, RowId, Saturation, Term};
use crate::problem::detected;

/// What [`Planes`] take of an arena, on every platform.
const PLANES_BYTES: usize = 128;

/// A row's detection, if it needs planes. Where all its sets are alike, its chords are the convex hull already.
pub(crate) fn uneven_detection(model: &Model, row: RowId) -> Option<Detection> {
    match model.saturation(row) {
        Some(Saturation::Detection(detection)) if !model.is_unit(row) => Some(detection),
        _ => None,
    }
}

/// The plane of a row that is tight with no set chosen. It passes each term to `take`, and returns the need.
pub(in crate::bound) fn first_plane(
    model: &Model,
    row: RowId,
    detection: Detection,
    mut take: impl FnMut(Term),
) -> u64 {
    let mut lifting = Lifting::new(detection, 0);
    for (literal, activity) in model.terms(row) {
        take(Term { coefficient: Reverse(lifting.free(activity, false)), literal });
    }
    lifting.need()
}

/// The planes that have been found for a model's rows.
pub(crate) struct Planes<'a> {
    pub pool: Pool<'a>,
    /// The row of each of the pool's labels.
    rows: &'a mut [RowId],
    first: Label,
}

impl<'a> Planes<'a> {
    /// The labels that a model's planes may take.
    pub fn labels(model: &Model) -> usize {
        PLANES_PER_ROW * uneven_rows(model).count()
    }

    pub fn new(model: &Model, first: Label, arena: &mut Arena<'a>) -> Result<&'a mut Self, Full> {
        let terms: usize = uneven_rows(model).map(|row| model.literals(row).len()).sum();
        let pool = Pool::new(first, Self::labels(model), PLANES_PER_ROW * terms, arena)?;
        let rows = arena.alloc(Self::labels(model), RowId::default())?;
        arena.hold::<_, PLANES_BYTES>(Self { pool, rows, first })
    }

    /// Each plane's row, label, terms and need.
    pub(in crate::bound) fn iter(&self) -> impl Iterator<Item = (RowId, Label, &[Term], u64)> + Clone {
        self.pool.cuts().map(|(label, terms, need)| (self.rows[label.index() - self.first.index()], label, terms, need))
    }

    /// Adds a plane for each row to which the relaxation has given a lower chance of a miss than its `point` allows. `misses`
    /// has those chances, for the rows that it has. Returns about how much weight the new planes take from the relaxation.
    #[inline(never)]
    pub fn separate(
        &mut self,
        model: &Model,
        point: &ByVar<i32>,
        misses: &By<Label, Option<u32>>,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<u64, Halt> {
        let longest = uneven_rows(model).map(|row| model.literals(row).len()).max().unwrap_or(0);
        let arena = &mut arena.scope();
        let mut search = PlaneSearch {
            members: Stack::new(longest, arena)?,
            terms: Stack::new(longest, arena)?,
            best_terms: Stack::new(longest, arena)?,
        };
        let mut taken = 0;
        for row in model.rows().ids() {
            let Some(detection) = uneven_detection(model, row) else { continue };
            let Some(relaxed_miss) = misses[model[row].label].map(i64::from) else { continue };
            search.members.clear();
            for (literal, activity) in model.terms(row) {
                search.members.push(Member { fraction: point[literal.id()], literal, activity, ..Member::default() });
            }
            if let Some(Found { need, miss }) = search.run(detection, relaxed_miss, meter)?
                && self.add(model, row, detection, &search.best_terms, need)
            {
                taken += Ratio::new((miss - relaxed_miss) as u64, 1 << CHANCE_BITS).times(detection.weight) + 1;
                meter.statistics.cuts += 1;
            }
        }
        Ok(taken)
    }

    /// Returns false if the pool is full.
    fn add(&mut self, model: &Model, row: RowId, detection: Detection, terms: &[Term], need: u64) -> bool {
        model.audit(BELOW_ALL, "a plane", |optimum, _| admits(model, row, detection, terms, need, optimum));
        let label = self.pool.insert(terms, need);
        label.inspect(|label| self.rows[label.index() - self.first.index()] = row).is_some()
    }
}

fn uneven_rows<'m>(model: &'m Model) -> impl Iterator<Item = RowId> + 'm {
    model.rows().ids().filter(|&row| uneven_detection(model, row).is_some())
}

/// Whether an assignment loses at least as much of a row's weight as a plane says.
pub(super) fn admits(
    model: &Model,
    row: RowId,
    detection: Detection,
    terms: &[Term],
    need: u64,
    values: &ByVar<u8>,
) -> bool {
    let lost = detection.weight - detected(detection.weight, detection.hazard_at(model.activity(row, values)));
    let paid: u64 = terms.iter().map(|term| u64::from(term.coefficient.0) * u64::from(values[term.literal.id()])).sum();
    u128::from(lost) << CHANCE_BITS >= u128::from(need.saturating_sub(paid)) * u128::from(detection.weight)
}

/// A set of the row in hand. They sort in the order of lifting: from the most fractional, which gets the best coefficient.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C)]
struct Member {
    /// How far its fraction is from its value in the base.
    distance: Reverse<i32>,
    base_value: i32,
    fraction: i32,
    literal: Literal,
    activity: u64,
}

/// A plane's need, and the chance of a miss that it asks for at the point.
#[derive(Clone, Copy)]
struct Found {
    need: u64,
    miss: i64,
}

/// Looks for one row's most violated plane.
struct PlaneSearch<'a> {
    members: Stack<'a, Member>,
    terms: Stack<'a, Term>,
    best_terms: Stack<'a, Term>,
}

impl PlaneSearch<'_> {
    /// The best of a few planes, if it asks for clearly more than the `relaxed_miss`. It leaves its terms in `best_terms`.
    fn run(&mut self, detection: Detection, relaxed_miss: i64, meter: &mut Meter) -> Result<Option<Found>, Halt> {
        let is_whole = self.members.iter().all(|member| member.fraction % WHOLE == 0);
        let mut miss_to_beat = relaxed_miss + if is_whole { LEAST_WHOLE_VIOLATION } else { LEAST_PLANE_VIOLATION };
        self.order_for_base(0);
        meter.tick(8 * self.members.len())?;
        if self.nested_miss(detection) - rounding(detection) <= miss_to_beat {
            return Ok(None);
        }
        // The best bases have about as many sets as the point has in all.
        let chosen: u64 = self.members.iter().map(|member| member.fraction as u64).sum();
        let mut best = None;
        for base_size in chosen / WHOLE as u64..=chosen.div_ceil(WHOLE as u64) {
            self.order_for_base(base_size as usize);
            let found = self.lift(detection, meter)?;
            if found.miss > miss_to_beat {
                miss_to_beat = found.miss;
                best = Some(found);
                mem::swap(&mut self.terms, &mut self.best_terms);
            }
        }
        Ok(best)
    }

    /// Makes a base of so many of the members with the greatest fractions, and sorts them all for lifting.
    fn order_for_base(&mut self, base_size: usize) {
        for member in self.members.iter_mut() {
            *member = Member { distance: Reverse(member.fraction), base_value: 0, ..*member };
        }
        sort(&mut self.members);
        if base_size > 0 {
            for member in &mut self.members[..base_size] {
                *member = Member { distance: Reverse(WHOLE - member.fraction), base_value: 1, ..*member };
            }
            sort(&mut self.members);
        }
    }

    /// The chance of a miss if the point is a mix of nested selections. No plane asks for more. The base must be empty.
    fn nested_miss(&self, detection: Detection) -> i64 {
        let mut mean = 0;
        let mut activity = 0;
        let mut share_left = WHOLE;
        for member in self.members.iter().take_while(|member| member.fraction > 0) {
            mean += i64::from(share_left - member.fraction) * chance(detection.hazard_at(activity));
            share_left = member.fraction;
            activity += member.activity;
        }
        (mean + i64::from(share_left) * chance(detection.hazard_at(activity))) / i64::from(WHOLE)
    }

    /// Lifts the members in their order, and leaves the plane's terms in `terms`.
    fn lift(&mut self, detection: Detection, meter: &mut Meter) -> Result<Found, Halt> {
        let base = self.members.iter().filter(|member| member.base_value == 1);
        let mut lifting = Lifting::new(detection, base.map(|member| member.activity).sum());
        let mut paid = 0;
        self.terms.clear();
        for &Member { base_value, fraction, literal, activity, .. } in self.members.iter() {
            let coefficient = lifting.free(activity, base_value == 1);
            self.terms.push(Term { coefficient: Reverse(coefficient), literal });
            paid += i64::from(coefficient) * i64::from(fraction) / i64::from(WHOLE);
        }
        meter.tick(lifting.work)?;
        Ok(Found { need: lifting.need(), miss: lifting.need() as i64 - paid })
    }
}
