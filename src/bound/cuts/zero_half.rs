//! Zero-half cuts (Caprara and Fischetti, 1996): triangles and longer odd cycles, of covering and conflict rows alike.
//!
//! Write each variable as the literal that is the less true at the point, and add up some rows. If the sum's need is odd,
//! halving it and rounding every number up is valid for 0/1 values, and gains a half. The point loses that again by the
//! rows' slack, and by the literals whose sum is odd. So from each nearly tight row, a walk adds the rows that cancel the
//! most of those.

use super::separator::{Separator, truth};
use crate::base::arena::{Arena, Full};
use crate::base::heap::sort;
use crate::base::ids::{By, Id, id};
use crate::base::lists::{Lists, Stack};
use crate::base::meter::{Halt, Meter};
use crate::base::random::hash;
use crate::base::tuning::{CYCLE_STARTS, LEAST_VIOLATION, LONGEST_CYCLE};
use crate::bound::multipliers::WHOLE;
use crate::model::{ByVar, Literal, Model, RowId, VarId};

/// A literal that is less true than this counts as false during the search.
const TRACE: i32 = WHOLE / 64;
/// What a sum may lose, and still give a cut.
const MOST_LOSS: i32 = WHOLE - 2 * LEAST_VIOLATION as i32;

id!(
    /// A row that is nearly tight.
    Tight
);

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C)]
struct Candidate {
    /// Of its odd literals and its parity. Rows that agree in those are alike to the search, and the first will do.
    hash: u32,
    slack: i32,
    len: u32,
    row: RowId,
    /// The sum of its odd literals at the point, and whether its need is odd.
    weight: i32,
    odd: u32,
}

/// A sum of rows.
struct Walk<'a> {
    candidates: &'a By<Tight, Candidate>,
    /// Each candidate's odd literals that are not false, and each variable's candidates.
    supports: Lists<'a, Tight, VarId>,
    holders: Lists<'a, VarId, Tight>,
    /// How true each variable's lesser literal is, and whether its sum is odd.
    truths: &'a ByVar<i32>,
    is_odd: &'a mut ByVar<bool>,
    /// The part of the sum's odd literals that each candidate would cancel.
    overlaps: &'a mut By<Tight, i32>,
    rows: Stack<'a, Tight>,
    loss: i32,
    odd: bool,
    work: usize,
}

/// What a [`CycleSearch`] takes of an arena, on every platform.
const SEARCH_BYTES: usize = 256;

/// The walks from every row, at one point.
pub(crate) struct CycleSearch<'a> {
    walk: Walk<'a>,
    /// The first row to walk from, and how many have had their turn. One that is part of a cut starts no walk.
    first: usize,
    done: usize,
    is_used: &'a mut By<Tight, bool>,
    /// Scratch for summing rows.
    sums: &'a mut ByVar<i64>,
    vars: Stack<'a, VarId>,
}

impl<'a> CycleSearch<'a> {
    /// The most that it takes of an arena.
    pub fn most_bytes(model: &Model) -> usize {
        2 * SEARCH_BYTES + 40 * (model.vars().len() + model.rows().len()) + 8 * model.size()
    }

    /// It will start with the row at `first`, counting round.
    #[inline(never)]
    pub fn new(separator: &Separator, first: usize, arena: &mut Arena<'a>) -> Result<&'a mut Self, Full> {
        let walk = Walk::new(separator, arena)?;
        let is_used = arena.table(walk.candidates.len(), false)?;
        let sums = arena.table(separator.point.len(), 0)?;
        let vars = Stack::new(separator.point.len(), arena)?;
        arena.hold::<_, SEARCH_BYTES>(Self { walk, first, done: 0, is_used, sums, vars })
    }

    /// Adds cuts until it has walked from every row. After a pause it goes on, given a separator at the same point.
    #[inline(never)]
    pub fn resume(&mut self, separator: &mut Separator, meter: &mut Meter) -> Result<(), Halt> {
        let walk = &mut self.walk;
        while self.done < walk.candidates.len() {
            let seed = Tight::new((self.first + self.done) % walk.candidates.len());
            self.done += 1;
            if !self.is_used[seed] && walk.search(seed) {
                let is_added = walk.cut(separator, self.sums, &mut self.vars);
                walk.rows.iter().for_each(|&row| self.is_used[row] |= is_added);
            }
            walk.retreat(0);
            meter.tick(core::mem::take(&mut walk.work))?;
            meter.pause_point()?;
        }
        Ok(())
    }
}

/// A variable's literal that is the less true at the point.
fn lesser(point: &ByVar<i32>, var: VarId) -> Literal {
    Literal::new(var, point[var] > WHOLE / 2)
}

impl<'a> Walk<'a> {
    #[inline(never)]
    fn new(separator: &Separator, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let (model, truths) = (separator.model, arena.table(separator.point.len(), 0)?);
        truths.ids().for_each(|var| truths[var] = truth(separator.point, lesser(separator.point, var)));
        let truths = &*truths;
        let support = |row| {
            model
                .terms(row)
                .filter(|&(literal, size)| size % 2 == 1 && truths[literal.id()] >= TRACE)
                .map(|(literal, _)| literal.id())
        };
        let mut candidates = Stack::new(model.rows().len(), arena)?;
        for row in
            model.rows().ids().filter(|&row| model[row].is_hard() && model.largest_coefficient(row) < WHOLE as u64)
        {
            let (mut slack, mut odd) = (-(model[row].need as i64) * i64::from(WHOLE), model[row].need);
            for (literal, coefficient) in model.terms(row) {
                slack += coefficient as i64 * i64::from(truth(separator.point, literal));
                odd += coefficient * u64::from(literal != lesser(separator.point, literal.id()));
            }
            if slack < i64::from(MOST_LOSS / 2) {
                let (hash, weight) = support(row).fold((odd % 2, 0i32), |(state, weight), var| {
                    (hash(state, var.index() as u64 + 2), weight.saturating_add(truths[var]))
                });
                let (hash, slack, len) =
                    ((hash >> 32) as u32, slack.max(0) as i32 / TRACE * TRACE, model.literals(row).len() as u32);
                if (1..LONGEST_CYCLE as i32 * WHOLE).contains(&weight) {
                    candidates.push(Candidate { hash, slack, len, row, weight, odd: odd as u32 % 2 });
                }
            }
        }
        sort(&mut candidates);
        let mut previous = None;
        candidates.retain(|candidate| previous.replace(candidate.hash) != Some(candidate.hash));
        let candidates: &By<Tight, _> = By::of(candidates.take());

        let supports = Lists::gather(arena, candidates.len(), |sink| {
            candidates.entries().for_each(|(id, candidate)| support(candidate.row).for_each(|var| sink.put(id, var)));
        })?;
        let holders = Lists::gather(arena, truths.len(), |sink| {
            candidates.ids().for_each(|id| supports.get(id).iter().for_each(|&var| sink.put(var, id)));
        })?;
        let (is_odd, overlaps) = (arena.table(truths.len(), false)?, arena.table(candidates.len(), 0)?);
        let rows = Stack::new(LONGEST_CYCLE + 1, arena)?;
        Ok(Self { candidates, supports, holders, truths, is_odd, overlaps, rows, loss: 0, odd: false, work: 0 })
    }

    /// What the sum would lose with one more row.
    #[inline]
    fn loss_with(&self, row: Tight) -> i32 {
        self.loss + self.candidates[row].slack + self.candidates[row].weight - 2 * self.overlaps[row]
    }

    /// Adds a row to the sum (`step` = 1) or takes it out (-1).
    fn toggle(&mut self, row: Tight, step: i32) {
        self.loss += step * self.candidates[row].slack;
        self.odd ^= self.candidates[row].odd == 1;
        for &var in self.supports.get(row) {
            self.is_odd[var] ^= true;
            let change = if self.is_odd[var] { self.truths[var] } else { -self.truths[var] };
            self.loss += change;
            self.holders.get(var).iter().for_each(|&other| self.overlaps[other] += change);
            self.work += self.holders.get(var).len() + 2;
        }
    }

    fn advance(&mut self, row: Tight) {
        self.rows.push(row);
        self.toggle(row, 1);
    }

    fn retreat(&mut self, len: usize) {
        while self.rows.len() > len
            && let Some(row) = self.rows.pop()
        {
            self.toggle(row, -1);
        }
    }

    /// Of the rows that cancel something, the one of least loss past `after`, and the one that best closes an odd cycle.
    fn next(&mut self, after: (i32, Tight)) -> [Option<(i32, Tight)>; 2] {
        let (mut best, mut closing) = (None, None);
        let odd = self.rows.iter().flat_map(|&row| self.supports.get(row)).filter(|&&var| self.is_odd[var]);
        for &row in odd.flat_map(|&var| self.holders.get(var)) {
            let step = (self.loss_with(row), row);
            self.work += 2;
            let closes = step.0 < MOST_LOSS
                && self.odd != (self.candidates[row].odd == 1)
                && closing.is_none_or(|other| step < other);
            let leads = step > after && best.is_none_or(|other| step < other);
            if (closes || leads) && !self.rows.contains(&row) {
                (best, closing) = (if leads { Some(step) } else { best }, if closes { Some(step) } else { closing });
            }
        }
        [best, closing]
    }

    /// Walks from a row by each of its best few neighbours. Returns whether the sum is then an odd cycle of small loss.
    fn search(&mut self, seed: Tight) -> bool {
        const ANY: (i32, Tight) = (i32::MIN, Tight(0));
        self.advance(seed);
        let mut second = ANY;
        for _ in 0..CYCLE_STARTS {
            while self.rows.len() < LONGEST_CYCLE {
                let first_step = self.rows.len() == 1;
                let [best, closing] = self.next(if first_step { second } else { ANY });
                let Some(step) = closing.or(best) else { break };
                self.advance(step.1);
                if closing.is_some() {
                    return true;
                }
                second = if first_step { step } else { second };
            }
            if self.rows.len() == 1 {
                break;
            }
            self.retreat(1);
        }
        false
    }

    /// Halves the sum, exactly. `sums` is 0 for each variable, and `vars` is scratch.
    fn cut(&mut self, separator: &mut Separator, sums: &mut ByVar<i64>, vars: &mut Stack<VarId>) -> bool {
        /// Keeps a variable's sum from looking as if it had not been listed.
        const LISTED: i64 = 1 << 40;
        let (model, mut need) = (separator.model, 0);
        vars.clear();
        for row in self.rows.iter().map(|&row| self.candidates[row].row) {
            need += model[row].need as i64;
            for (literal, coefficient) in model.terms(row) {
                let (var, coefficient) = (literal.id(), coefficient as i64);
                if sums[var] == 0 {
                    vars.push(var);
                    sums[var] = LISTED;
                }
                let same = literal == lesser(separator.point, var);
                (sums[var], need) =
                    if same { (sums[var] + coefficient, need) } else { (sums[var] - coefficient, need - coefficient) };
            }
            self.work += 12 * model.literals(row).len();
        }
        let point = separator.point;
        let halved = vars.iter().map(|&var| (lesser(point, var), (sums[var] - LISTED + 1) >> 1));
        let added = separator.propose(halved, (need + 1) >> 1);
        vars.iter().for_each(|&var| sums[var] = 0);
        added
    }
}
