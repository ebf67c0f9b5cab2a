//! Grows the core: the few variables and terms that prices leave undecided.
//!
//! At first each variable is *frozen* at the sign of its net gain, and each term is only *priced*: its penalty is left
//! out. Free variables and exact terms form parts, and the DP finds each part's least penalty. A term that the result
//! makes pay becomes exact, and a variable that could undercut it is freed. When nothing changes, every assignment pays
//! at least the parts' sum, and any that flips a frozen variable pays more than `slack` on top.

use arrayvec::ArrayVec;

use crate::arena::{Arena, Full};
use crate::context::Context;
use crate::control::Halt;
use crate::dp::{BETTER, Circuit, Region};
use crate::model::{Literal, Model, Term};
use crate::prices::{INFINITE, Memory, Prices, WHOLE};
use crate::ratio::plus;

/// A term with a longer counter than this stays priced while the core grows, as it would join all parts into one.
const LONGEST_COUNTER: u32 = 8;

/// The variables at which a part is cut off, at first. The DP's work grows faster than a part does. Small models get more.
const FIRST_LARGEST: usize = 48;
/// About the least that the DP needs, by which a small workspace cuts parts sooner.
const BYTES_PER_VARIABLE: usize = 512;
/// In place of a part: the term was cut from one that grew too large, and is only priced for now.
const CUT: u32 = u32::MAX;

/// Flags of a variable.
const FREE: u8 = 1;
/// Flags of both: it must be looked at again; it is in the part being gathered.
const STALE: u8 = 2;
const GATHERED: u8 = 4;

pub(super) struct Core<'a> {
    pub model: &'a Model<'a>,
    pub prices: &'a Prices<'a>,
    /// An assignment of least penalty, and each term's true literals in it.
    pub values: &'a mut [u8],
    pub counts: &'a mut [u32],
    pub exact: &'a mut [bool],
    var_flags: &'a mut [u8],
    term_flags: &'a mut [u8],
    /// For each exact term, the first term of its part; and for that one, the part's least penalty.
    parts: &'a mut [u32],
    losses: &'a mut [i64],
    /// The part being gathered.
    pub vars: &'a mut [u32],
    terms: &'a mut [u32],
    pub places: &'a mut [u32],
    pub slack: i64,
    /// The variables at which a part is cut off.
    pub largest: usize,
    /// Tables that take more work than this at once are given up, as they are often hopeless.
    pub patience: u64,
}

fn is_global(term: &Term) -> bool {
    term.need > LONGEST_COUNTER && (!term.is_hard() || term.len() - term.need > LONGEST_COUNTER)
}

impl<'a> Core<'a> {
    pub fn new(
        model: &'a Model<'a>,
        prices: &'a Prices<'a>,
        memory: &Memory,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Full> {
        let (vars, terms) = (model.vars.len(), model.terms.len());
        let core = Self {
            model,
            prices,
            values: arena.alloc(vars, 0)?,
            counts: arena.alloc(terms, 0)?,
            exact: arena.alloc(terms, false)?,
            var_flags: arena.alloc(vars, 0)?,
            term_flags: arena.alloc(terms, STALE)?,
            parts: arena.alloc(terms, 0)?,
            losses: arena.alloc(terms, 0)?,
            vars: arena.alloc(vars, 0)?,
            terms: arena.alloc(terms, 0)?,
            places: arena.alloc(terms, 0)?,
            slack: -1,
            patience: u64::MAX,
            largest: FIRST_LARGEST.max((1 << 21) / (vars + 1)).min(2 + arena.free_bytes() / BYTES_PER_VARIABLE),
        };
        for (index, var) in model.vars.iter().enumerate() {
            // A net gain of 0 has either sign, so the relaxation decides.
            core.values[index] = u8::from(prices.net[index] + i64::from(memory.share(var) == Some(WHOLE)) > 0);
        }
        for (term, count) in core.counts.iter_mut().enumerate() {
            *count = model.count(term, core.values);
        }
        Ok(core)
    }

    /// Grows until it holds every assignment within `slack` of the least penalty, which it returns.
    ///
    /// That leaves out assignments that pay more than `gap`, and so may the result if it is more than `gap` too.
    pub fn grow(&mut self, slack: i64, gap: i64, context: &mut Context, arena: &mut Arena) -> Result<i64, Halt> {
        if slack > self.slack {
            self.slack = slack;
            self.var_flags.iter_mut().for_each(|flags| *flags |= STALE);
        }
        loop {
            context.control.statistics.rounds += 1;
            context.control.tick((self.values.len() + self.counts.len()) / 2 + 1)?;
            for var in 0..self.values.len() {
                if self.var_flags[var] & (STALE | FREE) == STALE {
                    self.var_flags[var] = 0;
                    context.control.tick(self.thaw(var, gap))?;
                }
            }
            for (index, term) in self.model.terms.iter().enumerate() {
                if self.term_flags[index] == STALE && !self.exact[index] {
                    self.exact[index] = !self.is_cut(index)
                        && !is_global(term)
                        && self.prices.penalty(index, term, self.counts[index]) > 0;
                    self.term_flags[index] = if self.exact[index] { STALE } else { 0 };
                }
            }
            let mut settled = true;
            for seed in 0..self.counts.len() {
                if self.term_flags[seed] == STALE && self.exact[seed] {
                    self.solve_part(seed, gap, context, &mut arena.scope())?;
                    settled = false;
                }
            }
            if settled {
                return Ok(self.losses.iter().fold(0, |sum, &loss| plus(sum, loss)));
            }
        }
    }

    pub fn is_cut(&self, term: usize) -> bool {
        self.parts[term] == CUT
    }

    /// Makes the terms that were cut exact again, and lets parts be larger. Returns whether there were any.
    pub fn rejoin(&mut self) -> bool {
        let largest = self.largest;
        for (term, part) in self.parts.iter_mut().enumerate().filter(|(_, part)| **part == CUT) {
            (*part, self.exact[term], self.term_flags[term]) = (term as u32, true, STALE);
            self.largest = largest.saturating_mul(2);
        }
        self.largest > largest
    }

    /// Leaves a term only priced. That drops a penalty, so the bound stays valid. Returns the work.
    #[inline(never)]
    fn cut(&mut self, term: usize) -> usize {
        (self.exact[term], self.parts[term], self.losses[term], self.term_flags[term]) = (false, CUT, 0, 0);
        let mut work = 0;
        for literal in self.model.literals(term).iter().filter(|literal| self.var_flags[literal.index()] & FREE == FREE)
        {
            for usage in self.model.uses(literal.index()) {
                let flags = &mut self.term_flags[usage.index()];
                (*flags, work) = (if *flags == 0 { STALE } else { *flags }, work + 2);
            }
        }
        work
    }

    /// Frees a frozen variable, unless flipping it must cost more than the slack. Returns the work.
    ///
    /// A flip saves a term at most its shortfall if the literal turns true, and its price if false. It saves a part no more
    /// than that part pays. These savings add up over several flips, so each variable can be judged alone.
    fn thaw(&mut self, var: usize, gap: i64) -> usize {
        let (uses, mut cost) = (self.model.uses(var), self.prices.net[var].abs());
        if cost > gap {
            return 1;
        }
        let mut unsaved = ArrayVec::<(u32, i64), 8>::new();
        for usage in uses.iter().filter(|usage| self.exact[usage.index()]) {
            let (index, part) = (usage.index(), self.parts[usage.index()]);
            let mut saving = match usage.holds(self.values[var]) {
                true => self.prices.terms[index],
                false => plus(self.prices.shortfall(index, &self.model.terms[index]), self.turning(index)),
            };
            if let Some((_, left)) = unsaved.iter_mut().find(|(other, _)| *other == part) {
                saving = saving.min(*left);
                *left -= saving;
            } else {
                saving = saving.min(self.losses[part as usize]);
                let _ = unsaved.try_push((part, self.losses[part as usize] - saving));
            }
            cost = plus(cost, -saving);
        }
        if cost <= self.slack {
            self.var_flags[var] = FREE;
            uses.iter()
                .filter(|usage| self.exact[usage.index()])
                .for_each(|usage| self.term_flags[usage.index()] = STALE);
        }
        3 * uses.len()
    }

    /// What a term pays for its true literals when it is one short.
    fn turning(&self, term: usize) -> i64 {
        self.prices.terms[term] * i64::from(self.model.terms[term].need - 1)
    }

    /// Lists the part that holds an exact term, and marks its frozen neighbours `stale`. Returns its numbers of variables
    /// and terms.
    fn gather(&mut self, seed: usize, stale: u8, context: &mut Context) -> Result<(usize, usize), Halt> {
        let (mut vars, mut terms, mut done, mut work) = (0, 1, 0, 0);
        (self.terms[0], self.term_flags[seed]) = (seed as u32, GATHERED);
        while done < terms {
            let literals = self.model.literals(self.terms[done] as usize);
            let is_new = |literal: &Literal| self.var_flags[literal.index()] & (FREE | GATHERED) == FREE;
            if vars >= self.largest && literals.iter().any(is_new) {
                work += self.cut(self.terms[done] as usize);
                terms -= 1;
                self.terms[done] = self.terms[terms];
                continue;
            }
            for literal in literals {
                let flags = &mut self.var_flags[literal.index()];
                work += 2;
                if *flags & (FREE | GATHERED) != FREE {
                    *flags |= stale;
                    continue;
                }
                *flags |= GATHERED;
                (self.vars[vars], vars) = (literal.index() as u32, vars + 1);
                for usage in self.model.uses(literal.index()) {
                    work += 4;
                    if self.exact[usage.index()] && self.term_flags[usage.index()] != GATHERED {
                        self.term_flags[usage.index()] = GATHERED;
                        (self.terms[terms], terms) = (usage.index() as u32, terms + 1);
                    }
                }
            }
            done += 1;
        }
        self.vars[..vars].iter().for_each(|&var| self.var_flags[var as usize] = FREE);
        self.terms[..terms].iter().for_each(|&term| self.term_flags[term as usize] = 0);
        context.control.tick(work)?;
        Ok((vars, terms))
    }

    /// The circuit of the first `vars` gathered variables.
    fn circuit<'c>(
        &mut self,
        vars: usize,
        slack: i64,
        limit: i64,
        context: &mut Context,
        arena: &mut Arena<'c>,
    ) -> Result<Option<Circuit<'c>>, Halt> {
        let Self { model, prices, values, counts, exact, .. } = self;
        let (vars, ranks) = (&self.vars[..vars], context.ranks);
        let region = Region { model, prices, vars, values, counts, exact, ranks, slack, limit, breach: INFINITE };
        context.control.within(self.patience, |control| Circuit::of(&region, self.places, arena, control))
    }

    /// What the gathered part pays.
    fn loss(&self, vars: usize, terms: usize) -> i64 {
        let mut loss = 0;
        for &var in &self.vars[..vars] {
            let net = self.prices.net[var as usize];
            loss = plus(loss, if self.values[var as usize] == 1 { -net } else { net }.max(0));
        }
        for index in self.terms[..terms].iter().map(|&term| term as usize) {
            loss = plus(loss, self.prices.penalty(index, &self.model.terms[index], self.counts[index]));
        }
        loss
    }

    fn solve_part(&mut self, seed: usize, gap: i64, context: &mut Context, arena: &mut Arena) -> Result<(), Halt> {
        let (vars, terms) = self.gather(seed, STALE, context)?;
        let mut loss = self.loss(vars, terms);
        if vars > 0
            && loss > 0
            && let Some(mut circuit) = self.circuit(vars, BETTER, gap.min(loss - 1), context, arena)?
        {
            circuit.within(0, &mut |var, _| {
                self.model.flip(var, self.values, self.counts);
                for usage in self.model.uses(var) {
                    self.term_flags[usage.index()] |= if self.exact[usage.index()] { 0 } else { STALE };
                }
            });
            loss = self.loss(vars, terms);
        }
        for &term in &self.terms[..terms] {
            (self.parts[term as usize], self.losses[term as usize]) = (seed as u32, 0);
        }
        self.losses[seed] = loss.min(gap + 1);
        Ok(())
    }

    /// After `grow`, finds what any assignment that flips each variable pays beyond the least penalty, priced terms aside.
    /// It is `INFINITE` if that is more than the slack.
    #[inline(never)]
    pub fn margins(&mut self, margins: &mut [i64], context: &mut Context, arena: &mut Arena) -> Result<(), Halt> {
        for ((margin, &flags), net) in margins.iter_mut().zip(self.var_flags.iter()).zip(self.prices.net) {
            *margin = if flags & FREE == FREE { net.abs() } else { INFINITE };
        }
        for seed in 0..self.counts.len() {
            if self.exact[seed] && self.parts[seed] as usize == seed {
                let ((vars, _), slack) = (self.gather(seed, 0, context)?, self.slack);
                self.vars[..vars].iter().for_each(|&var| margins[var as usize] = INFINITE);
                if vars > 0
                    && let Some(mut circuit) = self.circuit(vars, slack, INFINITE, context, &mut arena.scope())?
                {
                    circuit.within(slack, &mut |var, spare| margins[var] = margins[var].min(slack - spare));
                }
            }
        }
        Ok(())
    }
}
