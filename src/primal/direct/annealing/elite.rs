//! A few good selections that differ from each other.

use super::walk::Walk;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, SetId};
use crate::base::lists::Stack;
use crate::base::random::Random;
use crate::base::tuning::ALIKE_SHARE;

const MOST_SELECTIONS: usize = u8::BITS as usize;

pub(super) struct Elite<'a> {
    /// For each set, a bit for each selection that holds it.
    marks: &'a mut By<SetId, u8>,
    values: Stack<'a, i64>,
}

impl<'a> Elite<'a> {
    pub fn new(set_count: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self { marks: arena.table(set_count, 0)?, values: Stack::new(MOST_SELECTIONS, arena)? })
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn holds(&self, selection: usize, set: SetId) -> bool {
        self.marks[set] >> selection & 1 == 1
    }

    /// Lets any newcomer take the place of the selections, which still serve as donors until then.
    pub fn demote(&mut self) {
        self.values.fill(i64::MIN);
    }

    /// Takes the walk's selection in place of a worse one: one that is like it if there is such a one, or else the worst.
    pub fn admit(&mut self, walk: &mut Walk) {
        walk.work += self.marks.len() + self.len() * walk.members().len();
        let distance = |selection| walk.members().iter().filter(|&&set| !self.holds(selection, set)).count();
        let nearest = (0..self.len()).min_by_key(|&selection| distance(selection));
        let alike = nearest.filter(|&selection| distance(selection) <= walk.members().len() / ALIKE_SHARE);
        if alike.is_none() && self.values.room() > 0 {
            self.values.push(i64::MIN);
        }
        let worst = (0..self.len()).rev().min_by_key(|&selection| self.values[selection]);
        if let Some(replaced) = alike.or(worst).filter(|&selection| walk.value > self.values[selection]) {
            self.values[replaced] = walk.value;
            self.marks.iter_mut().for_each(|marks| *marks &= !(1 << replaced));
            walk.members().iter().for_each(|&set| self.marks[set] |= 1 << replaced);
        }
    }

    /// A set of one of the selections that the walk lacks.
    pub fn draw_missing(&self, selection: usize, walk: &mut Walk, random: &mut Random) -> Option<SetId> {
        let first = random.below(self.marks.len()) as u32;
        let mut sets = (first..self.marks.len() as u32).chain(0..first).map(SetId);
        sets.find(|&set| {
            walk.work += 1;
            self.holds(selection, set) && walk.selection.is_open(set)
        })
    }
}
