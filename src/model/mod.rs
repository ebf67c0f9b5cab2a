//! The one model that the engine solves: 0/1 variables under a budget, and terms that count true literals.
//!
//! A soft term earns its weight when at least `need` of its literals are true. A hard term must reach its `need`: an
//! at-most-one rule is a hard term over negated literals. Soft terms hold only plain literals, each once and in rising
//! order. The weights, and the costs, add up to at most [`MAX_TOTAL`](crate::MAX_TOTAL).

mod cliques;
mod compile;
mod domain;
mod elements;
mod labels;
mod presolve;
mod writer;

pub(crate) use compile::{Budget, compile};
pub(crate) use domain::{Domain, FREE};
pub(crate) use labels::Labels;
pub(crate) use presolve::presolve;
pub(crate) use writer::Fault;

use crate::arena::{Arena, Full};

/// The weight that marks a hard term.
pub(crate) const HARD: u64 = u64::MAX;

/// An index and a sign. In a term it names a variable; in a variable's uses it names a term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub(crate) struct Literal(u32);

impl Literal {
    #[inline]
    pub fn new(index: usize, negated: bool) -> Self {
        Self((index as u32) << 1 | u32::from(negated))
    }

    #[inline]
    pub fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline]
    pub fn negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// Twice the index, plus 1 if negated.
    #[inline]
    pub fn code(self) -> u32 {
        self.0
    }

    /// Whether the literal is true when its variable has this value.
    #[inline]
    pub fn holds(self, value: u8) -> bool {
        self.0 & 1 != u32::from(value)
    }
}

#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(crate) struct Var {
    pub cost: u64,
    pub weight: u64,
    /// What it stands for in the problem: see [`Labels`].
    pub label: u32,
    uses_end: u32,
}

#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(crate) struct Term {
    pub weight: u64,
    /// At least 1, and at most the number of literals.
    pub need: u32,
    pub label: u32,
    start: u32,
    end: u32,
}

impl Term {
    #[inline]
    pub fn is_hard(&self) -> bool {
        // Only `HARD` has its highest bit set.
        (self.weight as i64) < 0
    }

    /// What meeting the need earns.
    #[inline]
    pub fn reward(&self) -> u64 {
        if self.is_hard() { 0 } else { self.weight }
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.end - self.start
    }
}

pub(crate) struct Model<'a> {
    pub vars: &'a mut [Var],
    pub terms: &'a mut [Term],
    literals: &'a mut [Literal],
    uses: &'a mut [Literal],
    /// At most the sum of the costs.
    pub budget: u64,
    /// The value that variables outside the model have already earned.
    pub offset: u64,
}

impl<'a> Model<'a> {
    /// Lists each variable's uses, and lowers the budget to a sum that the costs could reach.
    fn new(
        arena: &mut Arena<'a>,
        vars: &'a mut [Var],
        (literals, terms): (&'a mut [Literal], &'a mut [Term]),
        budget: u64,
        offset: u64,
    ) -> Result<Self, Full> {
        terms.reverse();
        let uses = arena.alloc(literals.len(), Literal::default())?;
        for literal in literals.iter() {
            vars[literal.index()].uses_end += 1;
        }
        let (mut start, mut total, mut divisor) = (0, 0, 0);
        for var in vars.iter_mut() {
            start += core::mem::replace(&mut var.uses_end, start);
            total += var.cost;
            if divisor != 1 {
                divisor = gcd(divisor, var.cost);
            }
        }
        for (index, term) in terms.iter().enumerate() {
            for literal in &literals[term.start as usize..term.end as usize] {
                let cursor = &mut vars[literal.index()].uses_end;
                uses[*cursor as usize] = Literal::new(index, literal.negated());
                *cursor += 1;
            }
        }
        // Every selection costs a multiple of the costs' common divisor, and no more than their sum.
        let budget = (budget - budget % divisor.max(1)).min(total);
        Ok(Self { vars, terms, literals, uses, budget, offset })
    }

    #[inline]
    pub fn literals(&self, term: usize) -> &[Literal] {
        let term = &self.terms[term];
        &self.literals[term.start as usize..term.end as usize]
    }

    /// The terms that hold a variable, each with the variable's sign there.
    #[inline]
    pub fn uses(&self, var: usize) -> &[Literal] {
        let start = self.vars.get(var.wrapping_sub(1)).map_or(0, |previous| previous.uses_end);
        &self.uses[start as usize..self.vars[var].uses_end as usize]
    }

    /// The work of one pass over the model.
    #[inline(never)]
    pub fn size(&self) -> usize {
        self.vars.len() + self.terms.len() + self.literals.len() + 1
    }

    pub fn has_negations(&self) -> bool {
        self.literals.iter().fold(0, |codes, literal| codes | literal.0) & 1 == 1
    }

    /// The most that choosing a variable can earn.
    pub fn most_gain(&self, var: usize) -> u64 {
        self.vars[var].weight + self.uses(var).iter().map(|usage| self.terms[usage.index()].reward()).sum::<u64>()
    }

    /// The value if every weight were earned.
    pub fn total_weight(&self) -> u64 {
        let own: u64 = self.vars.iter().map(|var| var.weight).sum();
        self.offset + own + self.terms.iter().map(Term::reward).sum::<u64>()
    }

    /// The number of a term's literals that `values` makes true.
    #[inline]
    pub fn count(&self, term: usize, values: &[u8]) -> u32 {
        self.literals(term).iter().map(|literal| u32::from(literal.holds(values[literal.index()]))).sum()
    }

    /// Flips a variable, and keeps each term's number of true literals in step.
    pub fn flip(&self, var: usize, values: &mut [u8], counts: &mut [u32]) {
        values[var] ^= 1;
        for usage in self.uses(var) {
            let count = &mut counts[usage.index()];
            *count = if usage.holds(values[var]) { *count + 1 } else { *count - 1 };
        }
    }

    /// The cost and value of an assignment, unless it breaks a hard term. It may be over the budget.
    pub fn evaluate(&self, values: &[u8]) -> Option<(u64, u64)> {
        let (mut cost, mut value) = (0, self.offset);
        for (var, &chosen) in self.vars.iter().zip(values) {
            cost += var.cost * u64::from(chosen);
            value += var.weight * u64::from(chosen);
        }
        for (index, term) in self.terms.iter().enumerate() {
            if self.count(index, values) >= term.need {
                value += term.reward();
            } else if term.is_hard() {
                return None;
            }
        }
        Some((cost, value))
    }

    /// Becomes a copy of a model that is nowhere larger.
    fn overwrite(&mut self, smaller: &Model) {
        fn shrink<T: Copy>(array: &mut &mut [T], source: &[T]) {
            *array = &mut core::mem::take(array)[..source.len()];
            array.copy_from_slice(source);
        }
        shrink(&mut self.vars, smaller.vars);
        shrink(&mut self.terms, smaller.terms);
        shrink(&mut self.literals, smaller.literals);
        shrink(&mut self.uses, smaller.uses);
        (self.budget, self.offset) = (smaller.budget, smaller.offset);
    }
}

fn gcd(mut a: u64, mut b: u64) -> u64 {
    while a != 0 {
        (a, b) = (b % a, a);
    }
    b
}
