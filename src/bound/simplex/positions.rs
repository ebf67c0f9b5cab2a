//! What the method knows of each position of the basis, and the choice of the one that leaves: dual steepest edge (Forrest
//! and Goldfarb, 1992).

use super::columns::Bounds;
use crate::base::arena::{Arena, Full};
use crate::base::ids::NONE;

/// A basic column may be this far out of its bounds.
pub(super) const PRIMAL_TOLERANCE: f64 = 1e-7;
/// Rounding can make an updated edge weight too small, or even negative.
const LEAST_EDGE_WEIGHT: f64 = 1e-4;

pub(super) struct Positions<'a> {
    /// The basic column, with its value and bounds.
    pub columns: &'a mut [u32],
    pub values: &'a mut [f64],
    pub bounds: &'a mut [Bounds],
    /// The squared norm of the position's row of the inverse basis.
    pub edge_weights: &'a mut [f64],
}

impl<'a> Positions<'a> {
    pub fn new(count: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self {
            columns: arena.alloc(count, NONE)?,
            values: arena.alloc(count, 0.0)?,
            bounds: arena.alloc(count, Bounds::default())?,
            edge_weights: arena.alloc(count, 1.0)?,
        })
    }

    /// A basic column's value, less the nearest value within its bounds.
    pub fn violation(&self, position: usize) -> f64 {
        let Bounds { lower, upper } = self.bounds[position];
        self.values[position] - self.values[position].max(lower).min(upper)
    }

    /// The position that is the farthest out of its bounds for its edge weight.
    pub fn choose_leaving(&self) -> Option<usize> {
        let mut best = None;
        let mut best_score = 0.0;
        let positions = self.values.iter().zip(self.bounds.iter()).zip(self.edge_weights.iter());
        for (position, ((&value, bounds), &weight)) in positions.enumerate() {
            let distance = greater(bounds.lower - value, value - bounds.upper);
            if (distance > PRIMAL_TOLERANCE) & (distance * distance > best_score * weight) {
                best = Some(position);
                best_score = distance * distance / weight;
            }
        }
        best
    }

    /// Gives the edge weights the values that they will have after a pivot at a position, whose own is `leaving_weight`.
    /// `products` has the product of each row of the inverse with that position's.
    pub fn update_edge_weights(
        &mut self,
        position: usize,
        leaving_weight: f64,
        pivot_column: &[f64],
        products: &[f64],
    ) {
        let pivot = pivot_column[position];
        let entering_weight = leaving_weight / (pivot * pivot);
        let product_factor = -2.0 / pivot;
        for ((weight, &change), &product) in self.edge_weights.iter_mut().zip(pivot_column).zip(products) {
            let updated = *weight + change * (change * entering_weight + product_factor * product);
            *weight = greater(updated, LEAST_EDGE_WEIGHT);
        }
        self.edge_weights[position] = greater(entering_weight, LEAST_EDGE_WEIGHT);
    }

    /// Subtracts a multiple of a vector from the values.
    pub fn move_values(&mut self, multiple: f64, changes: &[f64]) {
        self.values.iter_mut().zip(changes).for_each(|(value, change)| *value -= multiple * change);
    }
}

/// As `f64::max`, in one instruction. It gives `second` if either is not a number.
#[inline]
fn greater(first: f64, second: f64) -> f64 {
    if first > second { first } else { second }
}
