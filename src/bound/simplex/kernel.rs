//! The part of a basis that is not trivial: the basic variables, as many tight rows, and the dense inverse of the square
//! matrix in which they cross. All other rows are slack, so they cost no memory, and may come and go.

use super::fixed::{Fixed, POINT};
use super::program::Program;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, Id, NONE};
use crate::base::lists::Stack;
use crate::bound::vector::vectorized;
use crate::model::Label;

/// So many entries of a dense line count as a unit of work.
const LANES: usize = 4;
/// The low bits of the inverse that a rough product leaves out.
const ROUGH_BITS: i32 = 26;

/// An entry of a sparse vector over the kernel's rows or variables.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Term {
    factor: Fixed,
    place: u32,
    padding: u32,
}

fn term(place: usize, factor: Fixed) -> Term {
    Term { factor, place: place as u32, padding: 0 }
}

pub(super) struct Kernel<'a> {
    pub vars: Stack<'a, Label>,
    pub rows: Stack<'a, Label>,
    /// Each label's place among those, or `NONE`.
    places: &'a mut By<Label, u32>,
    /// For each variable, how it follows the quantity of each row. Its lines are `stride` apart.
    inverse: &'a mut [Fixed],
    stride: usize,
    /// The last tableau row, over the rows; and the last tableau column, over the variables.
    across: Stack<'a, Term>,
    down: Stack<'a, Term>,
    scratch: Stack<'a, Term>,
    /// That row again, dense and without some low bits: products of 32-bit numbers vectorize.
    narrow: &'a mut [i32],
    dropped: i32,
    pub work: usize,
}

impl<'a> Kernel<'a> {
    /// An empty kernel that can grow to `most` variables.
    pub fn new(most: usize, labels: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        // An odd stride spreads a column over the cache.
        let stride = (most + 1) | 1;
        Ok(Self {
            vars: Stack::new(stride, arena)?,
            rows: Stack::new(stride, arena)?,
            places: arena.table(labels, NONE)?,
            inverse: arena.alloc(stride * stride, Fixed::ZERO)?,
            stride,
            across: Stack::new(stride, arena)?,
            down: Stack::new(stride, arena)?,
            scratch: Stack::new(stride, arena)?,
            narrow: arena.alloc(stride, 0)?,
            dropped: 0,
            work: stride * stride / 4,
        })
    }

    #[inline]
    pub fn holds(&self, label: Label) -> bool {
        self.places[label] != NONE
    }

    pub fn clear(&mut self) {
        self.places.fill(NONE);
        self.vars.clear();
        self.rows.clear();
    }

    /// Lists a column's entries in tight rows, negated, or a row's entries for basic variables. A member of the kernel
    /// stands for itself.
    fn cross(&mut self, program: &Program, label: Label, is_member: bool) {
        self.scratch.clear();
        if is_member {
            return self.scratch.push(term(self.places[label].index(), Fixed::ONE));
        }
        for entry in program.entries.get(label).iter().filter(|entry| self.places[entry.other] != NONE) {
            let factor = if program.is_var(label) { -entry.factor } else { entry.factor };
            self.scratch.push(term(self.places[entry.other].index(), factor));
        }
    }

    /// Writes how a basic quantity follows each nonbasic one. Returns the squared norm of its row of the inverse basis.
    pub fn row(&mut self, program: &Program, basic: Label, slopes: &mut By<Label, Fixed>) -> Fixed {
        let (len, is_var) = (self.rows.len(), program.is_var(basic));
        slopes.fill(Fixed::ZERO);
        self.cross(program, basic, is_var);
        self.across.clear();
        (0..len).for_each(|place| self.across.push(term(place, Fixed::ZERO)));
        for &Term { factor, place, .. } in self.scratch.iter() {
            let line = &self.inverse[place.index() * self.stride..][..len];
            self.across.iter_mut().zip(line).for_each(|(sum, &entry)| sum.factor += entry * factor);
        }
        self.across.retain(|term| term.factor.matters());
        self.work += len * (self.scratch.len() + 1) + slopes.len() / 4;
        self.dropped = self.across.iter().map(|term| term.factor.abs()).fold(Fixed::ONE, Fixed::max).excess_bits();
        self.narrow[..len].fill(0);
        self.across.iter().for_each(|term| self.narrow[term.place.index()] = term.factor.narrow(self.dropped));
        let mut square = if is_var { Fixed::ZERO } else { Fixed::ONE };
        if !is_var {
            self.work += program.add(basic, Fixed::ONE, slopes);
        }
        for &Term { factor, place, .. } in self.across.iter() {
            let row = self.rows[place.index()];
            self.work += program.add(row, -factor, slopes);
            (slopes[row], square) = (factor, square + factor * factor);
        }
        self.vars.iter().for_each(|&var| slopes[var] = Fixed::ZERO);
        slopes[basic] = -Fixed::ONE;
        square
    }

    /// Writes how each quantity follows a nonbasic one.
    pub fn column(&mut self, program: &Program, nonbasic: Label, changes: &mut By<Label, Fixed>) {
        let is_var = program.is_var(nonbasic);
        changes.fill(Fixed::ZERO);
        self.cross(program, nonbasic, !is_var);
        self.follow(program, changes);
        if is_var {
            changes[nonbasic] = Fixed::ONE;
            self.work += program.add(nonbasic, Fixed::ONE, changes);
        }
    }

    /// Writes the product of each basic quantity's row of the inverse basis with the last that `row` found.
    pub fn products(&mut self, program: &Program, products: &mut By<Label, Fixed>) {
        products.fill(Fixed::ZERO);
        let len = self.rows.len();
        if LANES * self.across.len() < len {
            self.scratch.clear();
            self.across.iter().for_each(|&term| self.scratch.push(term));
            return self.follow(program, products);
        }
        for (line, &var) in self.inverse.chunks_exact(self.stride).zip(self.vars.iter()) {
            let product = Fixed(
                vectorized(
                    #[inline(always)]
                    || rough_product(&line[..len], self.narrow),
                ) >> (POINT - ROUGH_BITS - self.dropped).max(0),
            );
            products[var] = product;
            self.work += len / LANES + if product.matters() { program.add(var, product, products) } else { 0 };
        }
    }

    /// Moves the basic variables, so that every row of the kernel is tight again.
    pub fn tighten(&mut self, program: &Program, values: &mut By<Label, Fixed>) {
        self.scratch.clear();
        for (place, &row) in self.rows.iter().enumerate().filter(|&(_, &row)| values[row].matters()) {
            self.scratch.push(term(place, -values[row]));
        }
        self.follow(program, values);
    }

    /// Adds what follows from the listed changes to the rows of the kernel.
    fn follow(&mut self, program: &Program, changes: &mut By<Label, Fixed>) {
        self.down.clear();
        let lines = self.inverse.chunks_exact(self.stride).take_while(|_| !self.scratch.is_empty());
        for (place, (line, &var)) in lines.zip(self.vars.iter()).enumerate() {
            let change =
                self.scratch.iter().fold(Fixed::ZERO, |sum, term| sum + line[term.place.index()] * term.factor);
            if change.matters() {
                self.down.push(term(place, change));
                changes[var] += change;
                self.work += program.add(var, change, changes);
            }
        }
        self.work += self.vars.len() * self.scratch.len() + self.rows.len();
    }

    /// Exchanges the quantities whose `row` and `column` were found last, and whose common entry is `pivot`.
    ///
    /// A variable that enters and a row that leaves the basis join the kernel before the elimination step. That step
    /// empties the line of a variable that leaves, and the column of a row that enters.
    pub fn exchange(&mut self, program: &Program, entering: Label, leaving: Label, pivot: Fixed) -> Result<(), Full> {
        let (len, stride) = (self.vars.len(), self.stride);
        if len == stride {
            return Err(Full);
        }
        if program.is_var(entering) {
            self.inverse[len * stride..][..len].fill(Fixed::ZERO);
            self.down.push(term(len, Fixed::ONE));
            self.places[entering] = len as u32;
            self.vars.push(entering);
        }
        if !program.is_var(leaving) {
            self.inverse.chunks_exact_mut(stride).take(len + 1).for_each(|line| line[len] = Fixed::ZERO);
            self.narrow[len] = (-Fixed::ONE).narrow(self.dropped);
            self.places[leaving] = len as u32;
            self.rows.push(leaving);
        }
        let (reciprocal, row) = (-Fixed::ONE / pivot, &self.narrow[..self.rows.len()]);
        for down in self.down.iter() {
            let (line, factor) = (&mut self.inverse[down.place.index() * stride..], down.factor * reciprocal);
            vectorized(
                #[inline(always)]
                || add_multiple(line, factor, row, self.dropped),
            );
        }
        self.work += self.down.len() * (len / LANES + 4) + 2 * len;
        if program.is_var(leaving) {
            let (place, last) = Self::remove(&mut self.vars, leaving, self.places);
            self.inverse.copy_within(last * stride..last * stride + self.rows.len(), place * stride);
        }
        if !program.is_var(entering) {
            let (place, last) = Self::remove(&mut self.rows, entering, self.places);
            self.inverse.chunks_exact_mut(stride).take(self.vars.len()).for_each(|line| line[place] = line[last]);
        }
        Ok(())
    }

    /// Returns the place that a member leaves, and the place of the one that moves there.
    fn remove(members: &mut Stack<Label>, member: Label, places: &mut By<Label, u32>) -> (usize, usize) {
        let (place, last) = (places[member], members.len() - 1);
        places[members[last]] = place;
        places[member] = NONE;
        members.swap_remove(place.index());
        (place.index(), last)
    }
}

#[inline(always)]
fn rough_product(line: &[Fixed], row: &[i32]) -> i64 {
    let products =
        line.iter().zip(row).map(|(entry, &other)| i64::from((entry.0 >> ROUGH_BITS) as i32) * i64::from(other));
    products.fold(0, i64::wrapping_add)
}

/// Adds a multiple of a row that has `dropped` low bits.
#[inline(always)]
fn add_multiple(line: &mut [Fixed], factor: Fixed, row: &[i32], dropped: i32) {
    let excess = factor.excess_bits();
    let (factor, shift) = (i64::from(factor.narrow(excess)), (POINT - dropped - excess).max(0));
    line.iter_mut().zip(row).for_each(|(entry, &other)| *entry += Fixed((i64::from(other) * factor) >> shift));
}
