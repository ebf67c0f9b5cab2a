//! A partial assignment of a model's variables, with undo. It fixes whatever the hard terms then force.

use super::writer::{Fault, ONE, Writer, ZERO};
use super::{Model, Var};
use crate::arena::{Arena, Full};
use crate::control::{Control, Halt};

/// The value of a variable that is not fixed.
pub(crate) const FREE: u8 = 2;

#[derive(Clone, Copy)]
#[repr(C)]
struct Tally {
    /// True literals still needed; 0 or less once the term is met.
    missing: i32,
    /// How many more literals may turn false; negative once the term is lost.
    spare: i32,
}

pub(crate) struct Domain<'a> {
    /// 0, 1 or `FREE`.
    pub values: &'a mut [u8],
    tallies: &'a mut [Tally],
    /// The fixed variables, in order. The consequences of the first `settled` are fixed too.
    trail: &'a mut [u32],
    len: usize,
    settled: usize,
    /// The budget that is left; negative if overspent.
    pub room: i64,
    /// The value earned for certain.
    pub earned: u64,
    /// The number of hard terms that are lost.
    broken: u32,
}

impl<'a> Domain<'a> {
    /// Fixes only what is forced from the start.
    pub fn new(model: &Model, arena: &mut Arena<'a>) -> Result<Self, Full> {
        let mut domain = Self {
            values: arena.alloc(model.vars.len(), FREE)?,
            tallies: arena.alloc(model.terms.len(), Tally { missing: 0, spare: 0 })?,
            trail: arena.alloc(model.vars.len(), 0)?,
            len: 0,
            settled: 0,
            room: model.budget as i64,
            earned: model.offset,
            broken: 0,
        };
        for (tally, term) in domain.tallies.iter_mut().zip(model.terms.iter()) {
            *tally = Tally { missing: term.need as i32, spare: (term.len() - term.need) as i32 };
        }
        (0..model.terms.len()).for_each(|term| domain.force(model, term));
        Ok(domain)
    }

    /// Fixes the values in `forced`, which may be short or hold `FREE`, and all that follows. There is none if that fails.
    pub fn settled(
        model: &Model,
        forced: &[u8],
        arena: &mut Arena<'a>,
        control: &mut Control,
    ) -> Result<Option<Self>, Halt> {
        let mut domain = Self::new(model, arena)?;
        for (var, &value) in forced.iter().enumerate().filter(|&(_, &value)| value != FREE) {
            if domain.values[var] == FREE {
                domain.fix(model, var, value);
            } else if domain.values[var] != value {
                return Ok(None);
            }
        }
        Ok(domain.settle(model, control)?.then_some(domain))
    }

    /// The number of fixed variables.
    pub fn len(&self) -> usize {
        self.len
    }

    /// The variable that was fixed at this position.
    pub fn fixed(&self, position: usize) -> usize {
        self.trail[position] as usize
    }

    /// The true literals that a term still needs, or 0 if it is already met or lost.
    #[cfg_attr(not(target_os = "none"), inline)]
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn missing(&self, term: usize) -> u32 {
        let Tally { missing, spare } = self.tallies[term];
        if spare < 0 { 0 } else { missing.max(0) as u32 }
    }

    /// How many more of a term's literals may turn false.
    pub fn spare(&self, term: usize) -> i32 {
        self.tallies[term].spare
    }

    /// Fixes a free variable. Call `settle` afterwards.
    pub fn fix(&mut self, model: &Model, var: usize, value: u8) {
        self.values[var] = value;
        self.trail[self.len] = var as u32;
        self.len += 1;
        self.account(model, var, 1);
    }

    /// Frees all but the first `len` fixed variables, which must have been settled.
    pub fn undo(&mut self, model: &Model, len: usize) {
        while self.len > len {
            self.len -= 1;
            let var = self.fixed(self.len);
            self.account(model, var, -1);
            self.values[var] = FREE;
        }
        self.settled = len;
    }

    /// Counts a fixed variable in (`step` = 1) or out (-1).
    fn account(&mut self, model: &Model, var: usize, step: i32) {
        let value = self.values[var];
        let mut earned = model.vars[var].weight * u64::from(value);
        self.room -= (model.vars[var].cost * u64::from(value)) as i64 * i64::from(step);
        // A count crosses its threshold when the lower of its old and new values is just past it.
        let undone = step.min(0);
        for &usage in model.uses(var) {
            let (tally, term) = (&mut self.tallies[usage.index()], &model.terms[usage.index()]);
            if usage.holds(value) {
                tally.missing -= step;
                earned += if tally.missing + undone == 0 { term.reward() } else { 0 };
            } else {
                tally.spare -= step;
                if tally.spare + undone == -1 && term.is_hard() {
                    self.broken = self.broken.wrapping_add_signed(step);
                }
            }
        }
        self.earned = self.earned.wrapping_add_signed(earned as i64 * i64::from(step));
    }

    /// A hard term with nothing to spare needs all of its free literals.
    fn force(&mut self, model: &Model, term: usize) {
        if self.tallies[term].spare == 0 && self.tallies[term].missing > 0 && model.terms[term].is_hard() {
            for &literal in model.literals(term) {
                if self.values[literal.index()] == FREE {
                    self.fix(model, literal.index(), u8::from(!literal.negated()));
                }
            }
        }
    }

    /// Fixes all that the hard terms and the budget force. Returns false if they cannot be met.
    pub fn settle(&mut self, model: &Model, control: &mut Control) -> Result<bool, Halt> {
        loop {
            while self.settled < self.len && self.broken == 0 {
                let uses = model.uses(self.fixed(self.settled));
                control.tick(2 * uses.len() + 1)?;
                self.settled += 1;
                uses.iter().for_each(|usage| self.force(model, usage.index()));
            }
            if self.broken > 0 || self.room < 0 {
                return Ok(false);
            }
            control.tick(model.vars.len() + 1)?;
            for (index, var) in model.vars.iter().enumerate() {
                if var.cost > self.room as u64 && self.values[index] == FREE {
                    self.fix(model, index, 0);
                }
            }
            if self.settled == self.len {
                return Ok(true);
            }
        }
    }

    /// The model of the free variables of a settled domain. The fixed values go into `outside`, by label.
    pub fn restrict<'b>(
        &self,
        model: &Model,
        outside: &mut [u8],
        arena: &mut Arena<'b>,
        control: &mut Control,
    ) -> Result<Model<'b>, Halt> {
        let vars = arena.alloc(model.vars.len() - self.len, Var::default())?;
        let mut offset = self.earned;
        let written = arena.keep(|arena| {
            let slots = arena.alloc(model.vars.len(), 0)?;
            let mut count = 0;
            for ((var, &value), slot) in model.vars.iter().zip(self.values.iter()).zip(slots.iter_mut()) {
                if value == FREE {
                    vars[count] = Var { uses_end: 0, ..*var };
                    *slot = count as u32;
                    count += 1;
                } else {
                    outside[var.label as usize] = value;
                    *slot = if value == 1 { ONE } else { ZERO };
                }
            }
            let open = (0..model.terms.len()).filter(|&term| self.missing(term) > 0);
            let mut writer = Writer::new(arena, vars, &mut offset, open.clone().count())?;
            control.tick(model.vars.len() + model.terms.len())?;
            for index in open {
                let (term, literals) = (&model.terms[index], model.literals(index));
                control.tick(3 * literals.len())?;
                literals.iter().try_for_each(|literal| writer.push(slots[literal.index()], literal.negated()))?;
                writer.close(term.need, term.weight, term.label)?;
            }
            Ok(writer.finish())
        });
        match written {
            Ok(arrays) => Ok(Model::new(arena, vars, arrays, self.room as u64, offset)?),
            Err(Fault::Halt(halt)) => Err(halt),
            // A settled domain has lost no hard term.
            Err(_) => Err(Halt::Full),
        }
    }
}

impl Model<'_> {
    /// The model that is left once the values in `forced` are fixed, if they can be. See [`Domain::restrict`].
    pub fn part<'b>(
        &self,
        forced: &[u8],
        outside: &mut [u8],
        arena: &mut Arena<'b>,
        control: &mut Control,
    ) -> Result<Option<Model<'b>>, Halt> {
        control.tick(self.size())?;
        let Some(domain) = Domain::settled(self, forced, arena, control)? else { return Ok(None) };
        domain.restrict(self, outside, arena, control).map(Some)
    }
}
