//! Chooses the entering column, by the bound-flipping ratio test (Fourer, 1994) with Harris's tolerance (1973).
//!
//! As the dual step grows, the objective rises with a slope that is the leaving column's infeasibility. At each *breakpoint*
//! some column's reduced cost changes sign. That column can flip to its other bound, which lowers the slope, and the column
//! that would bring the slope down to 0 enters the basis instead.

use core::cmp::Reverse;

use super::columns::{Columns, DUAL_TOLERANCE};
use super::pivot_row::PivotRow;
use super::positions::PRIMAL_TOLERANCE;
use crate::base::arena::{Arena, Full};
use crate::base::heap::Heap;
use crate::base::ids::Id;
use crate::base::lists::Stack;

/// Smaller entries of the pivot row are ignored.
const LEAST_PIVOT: f64 = 1e-9;
/// A shorter step is taken if the longest would pivot on less than this share of an entry that it passes.
const PIVOT_SHARE: f64 = 1e-4;
/// About the work of taking a breakpoint from the heap.
const HEAP_WORK: usize = 16;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C)]
struct Breakpoint {
    /// The bits of the step, which order as it does since it is not negative.
    step_bits: u64,
    column: u32,
    padding: u32,
}

impl Breakpoint {
    fn step(self) -> f64 {
        f64::from_bits(self.step_bits)
    }
}

pub(super) enum Step {
    /// The column enters after a step of this length, and the `flips` change bounds.
    Pivot { entering: usize, length: f64 },
    /// Nothing makes the leaving column feasible. From this length on, the objective rises for ever with this slope.
    Unbounded { length: f64, slope: f64 },
}

pub(super) struct RatioTest<'a> {
    ahead: Stack<'a, Reverse<Breakpoint>>,
    passed: Stack<'a, Breakpoint>,
    /// The work that has not yet been charged to the meter.
    pub work: usize,
}

impl<'a> RatioTest<'a> {
    pub fn new(columns: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self { ahead: Stack::new(columns, arena)?, passed: Stack::new(columns, arena)?, work: 0 })
    }

    /// The columns that the last step has passed.
    pub fn flips(&self) -> impl ExactSizeIterator<Item = usize> {
        self.passed.iter().map(|breakpoint| breakpoint.column.index())
    }

    /// `violation` is the leaving column's value less the bound that it breaks.
    pub fn run(&mut self, row: &PivotRow, columns: &Columns, violation: f64) -> Step {
        self.list_breakpoints(row, columns, violation);
        let size = |breakpoint: Breakpoint| row.get(breakpoint.column.index()).abs();
        let count = self.ahead.len();
        let mut ahead = Heap::new(&mut self.ahead, count);
        self.work += 2 * row.len() + 8 * count;

        self.passed.clear();
        let mut slope = violation.abs();
        let mut largest_passed: f64 = 0.0;
        let mut entering = loop {
            let Some(Reverse(next)) = ahead.pop() else {
                return Step::Unbounded { length: self.passed.last().map_or(0.0, |last| last.step()), slope };
            };
            self.work += HEAP_WORK;
            slope -= size(next) * columns.bounds[next.column.index()].range();
            if slope <= PRIMAL_TOLERANCE / 2.0 {
                break next;
            }
            largest_passed = largest_passed.max(size(next));
            self.passed.push(next);
        };

        // Breakpoints that come before any reduced cost is off by the tolerance are as good as tied. The largest is safest.
        let mut reach = entering.step() + DUAL_TOLERANCE / size(entering);
        while let Some(Reverse(next)) = ahead.pop().filter(|Reverse(next)| next.step() <= reach) {
            self.work += HEAP_WORK;
            reach = reach.min(next.step() + DUAL_TOLERANCE / size(next));
            if size(next) > size(entering) {
                entering = next;
            }
        }
        while size(entering) < PIVOT_SHARE * largest_passed
            && let Some(earlier) = self.passed.pop()
        {
            entering = earlier;
        }
        Step::Pivot { entering: entering.column.index(), length: entering.step() }
    }

    /// Lists the breakpoints, but for most of those that lie beyond one whose column alone uses up the slope.
    fn list_breakpoints(&mut self, row: &PivotRow, columns: &Columns, violation: f64) {
        let sign = violation.signum();
        let mut longest_step = f64::MAX;
        self.ahead.clear();
        for entry in row.entries() {
            let column = entry.index();
            let direction = columns.statuses[column].direction();
            let size = entry.value * direction * sign;
            let slack = columns.reduced_costs[column] * direction;
            if (size > LEAST_PIVOT) & (slack <= longest_step * size) {
                let step = if slack > 0.0 { slack / size } else { 0.0 };
                self.ahead.push(Reverse(Breakpoint { step_bits: step.to_bits(), column: column as u32, padding: 0 }));
                if size * columns.bounds[column].range() >= violation.abs() {
                    longest_step = longest_step.min(step + DUAL_TOLERANCE / size);
                }
            }
        }
        self.ahead.retain(|Reverse(breakpoint)| breakpoint.step() <= longest_step);
    }
}
