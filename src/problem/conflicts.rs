//! The forms of a problem's conflicts that no cost, weight or fixing changes, and that can therefore be prepared.

use crate::base::arena::Arena;
use crate::base::bits::BitMatrix;
use crate::base::ids::{NONE, SetId};
use crate::base::meter::{Halt, Meter};

/// The conflicts that are read between two looks at the meter.
const BATCH: usize = 1 << 12;
/// The most sets whose conflicts are worth a matrix.
pub(crate) const MATRIX_SETS: usize = 2048;

#[derive(Clone, Copy, Debug)]
pub(crate) struct ConflictIndex<'a> {
    /// There is none if the sets are too many.
    pub matrix: Option<BitMatrix<&'a [u64]>>,
    /// Cliques that cover the conflicts, and are no more in number. `NONE` follows the members of each.
    pub members: &'a [u32],
}

impl ConflictIndex<'_> {
    pub fn cliques(&self) -> impl Iterator<Item = &[u32]> {
        self.members.split(|&member| member == NONE).filter(|clique| !clique.is_empty())
    }
}

/// For each of so many sets, those that it is in conflict with.
pub(crate) fn conflict_matrix<'a>(
    sets: usize,
    conflicts: &[[SetId; 2]],
    arena: &mut Arena<'a>,
    meter: &mut Meter,
) -> Result<BitMatrix<&'a [u64]>, Halt> {
    let mut matrix = BitMatrix::new(sets, arena)?;
    for pairs in conflicts.chunks(BATCH) {
        meter.tick(2 * pairs.len())?;
        pairs.iter().for_each(|[first, second]| matrix.join(first.index(), second.index()));
    }
    Ok(matrix.freeze())
}
