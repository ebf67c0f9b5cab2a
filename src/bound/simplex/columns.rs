//! What the method knows of each column: its bounds, its status and its reduced cost.

use super::basis::Status;
use crate::base::arena::{Arena, Full};

/// A reduced cost may be this far on the wrong side of 0.
pub(super) const DUAL_TOLERANCE: f64 = 1e-9;

#[derive(Clone, Copy, Default, PartialEq)]
#[repr(C)]
pub(super) struct Bounds {
    pub lower: f64,
    pub upper: f64,
}

impl Bounds {
    #[inline]
    pub fn range(self) -> f64 {
        self.upper - self.lower
    }
}

pub(super) struct Columns<'a> {
    pub bounds: &'a mut [Bounds],
    pub statuses: &'a mut [Status],
    pub reduced_costs: &'a mut [f64],
}

impl<'a> Columns<'a> {
    pub fn new(count: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self {
            bounds: arena.alloc(count, Bounds { lower: 0.0, upper: 1.0 })?,
            statuses: arena.alloc(count, Status::AtLower)?,
            reduced_costs: arena.alloc(count, 0.0)?,
        })
    }

    /// Gives the first columns the bounds of variables that have these values, or are free. Returns whether any has changed.
    pub fn fix(&mut self, values: &[u8]) -> bool {
        let mut has_changed = false;
        for (bounds, &value) in self.bounds.iter_mut().zip(values) {
            let new = Bounds { lower: f64::from(value == 1), upper: f64::from(value != 0) };
            has_changed |= *bounds != new;
            *bounds = new;
        }
        has_changed
    }

    /// The value of a nonbasic column.
    #[inline]
    pub fn value(&self, column: usize) -> f64 {
        let Bounds { lower, upper } = self.bounds[column];
        if self.statuses[column] == Status::AtUpper { upper } else { lower }
    }

    /// Puts a nonbasic column at the bound that its reduced cost favours. If that is about 0, it stays where it is.
    #[inline]
    pub fn make_dual_feasible(&mut self, column: usize) {
        let reduced_cost = self.reduced_costs[column];
        let status = &mut self.statuses[column];
        if self.bounds[column].range() == 0.0 {
            *status = Status::Fixed;
        } else if *status == Status::Fixed || reduced_cost.abs() > 2.0 * DUAL_TOLERANCE {
            *status = if reduced_cost < 0.0 { Status::AtUpper } else { Status::AtLower };
        }
    }

    /// Moves a nonbasic column to its other bound, and returns the change in its value.
    pub fn flip(&mut self, column: usize) -> f64 {
        let status = self.statuses[column];
        self.statuses[column] = if status == Status::AtLower { Status::AtUpper } else { Status::AtLower };
        status.direction() * self.bounds[column].range()
    }
}
