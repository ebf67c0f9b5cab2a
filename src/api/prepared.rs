//! What many solves over the same conflicts can share.

use core::ops::ControlFlow;
use core::ptr;

use crate::base::arena::{ARENA_BYTES, Arena, Workspace};
use crate::base::bits::BitMatrix;
use crate::base::error::Error;
use crate::base::ids::SetId;
use crate::base::meter::{Halt, Meter};
use crate::model::{cover_bytes, cover_conflicts};
use crate::problem::{ConflictIndex, MATRIX_SETS, Parts, Problem, conflict_matrix};

/// A copy of a problem's conflicts, validated, with their adjacency and their cliques. It lies in the caller's memory,
/// borrows nothing from the problem, and is only read by a solve.
///
/// ```
/// use maxcover::{Options, Parts, Prepared, Problem, SetId, solve};
///
/// let mut parts = Parts::EMPTY;
/// (parts.budget, parts.set_costs, parts.conflicts) = (9, &[4, 5, 3], &[[SetId(0), SetId(1)]]);
/// let structure = Problem::new(parts)?;
/// let mut memory = Box::new_uninit_slice(Prepared::bytes(&structure) as usize);
/// let prepared = Prepared::new(&structure, &mut memory)?;
/// parts.conflicts = prepared.conflicts();
///
/// let mut workspace = Box::new_uninit_slice(1 << 16);
/// for (weights, best) in [(&[7, 8, 5], 13), (&[9, 2, 1], 10)] {
///     parts.set_weights = weights;
///     assert_eq!(solve(&prepared.problem(parts)?, &Options::DEFAULT, &mut workspace)?.value, best);
/// }
/// # Ok::<(), maxcover::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Prepared<'a> {
    sets: usize,
    conflicts: &'a [[SetId; 2]],
    index: ConflictIndex<'a>,
}

impl<'a> Prepared<'a> {
    /// The memory, in bytes, that [`Prepared::new`] needs.
    pub fn bytes(problem: &Problem) -> u64 {
        let matrix = if has_matrix(problem) { BitMatrix::bytes(problem.set_count()) } else { 0 };
        ARENA_BYTES + size_of_val(problem.parts().conflicts) as u64 + matrix + cover_bytes(&problem.counts())
    }

    /// Prepares a problem's conflicts in `memory`.
    pub fn new(problem: &Problem, memory: &'a mut Workspace) -> Result<Self, Error> {
        let needed = Self::bytes(problem);
        let arena = Arena::new(memory).ok().filter(|arena| arena.block_bytes() >= needed);
        let build = |mut arena| {
            Meter::observed(&mut |_| ControlFlow::Continue(()), |meter| Self::build(problem, &mut arena, meter).ok())
        };
        arena.and_then(build).ok_or(Error::Workspace { needed })
    }

    fn build(problem: &Problem, arena: &mut Arena<'a>, meter: &mut Meter) -> Result<Self, Halt> {
        let (sets, conflicts) = (problem.set_count(), &*arena.copy(problem.parts().conflicts)?);
        let matrix = has_matrix(problem).then(|| conflict_matrix(sets, conflicts, arena, meter)).transpose()?;
        let members = cover_conflicts(&problem.unprepared(), arena, meter)?;
        Ok(Self { sets, conflicts, index: ConflictIndex { matrix, members } })
    }

    /// The copy of the conflicts.
    pub fn conflicts(&self) -> &'a [[SetId; 2]] {
        self.conflicts
    }

    /// As [`Problem::new`], for arrays that have as many sets as were prepared and the same conflicts. All else may differ.
    ///
    /// The conflicts are compared one by one, unless they are [`Prepared::conflicts`]. If they or the number of sets differ,
    /// the problem is still the one that `parts` states, and gains nothing.
    pub fn problem<'p>(&'p self, parts: Parts<'p>) -> Result<Problem<'p>, Error> {
        let same = ptr::eq(parts.conflicts, self.conflicts) || parts.conflicts == self.conflicts;
        Problem::indexed(parts, (same && parts.sets() == self.sets).then_some(&self.index))
    }
}

fn has_matrix(problem: &Problem) -> bool {
    problem.set_count() <= MATRIX_SETS && !problem.parts().conflicts.is_empty()
}
