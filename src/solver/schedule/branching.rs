//! The tree's turns. Its state lies in the search's slot, where it outlasts the caller's steps.

use super::search::Prover;
use super::turn::{Loan, Turn, multipliers_to_keep};
use crate::base::meter::Halt;
use crate::search::tree::{BranchAndCut, Tree};
use crate::stage::Context;

/// Goes on with the tree that lasts from round to round, or with a new one once the model has shrunk: a restart.
pub(super) fn lasting_tree(turn: &mut Turn) -> Result<(), Halt> {
    let Some(Loan { sub, ledger, memory, meter, random }) = &mut turn.loan() else { return Ok(()) };
    let has_tree = memory.with(|prover, _| match prover {
        Prover::LastingTree(tree) => !tree.is_outgrown(sub.model()),
        _ => false,
    });
    if has_tree != Some(true) {
        memory.fill(|arena, _| {
            let tree = BranchAndCut::new(sub, random.next(), arena, meter)?;
            Ok::<_, Halt>(Prover::LastingTree(tree).held_in(arena)?)
        })?;
    }
    let outcome = memory.with(|prover, arena| match prover {
        Prover::LastingTree(tree) => tree.resume(sub, &mut Context { ledger, arena, meter, random }),
        _ => Ok(()),
    });
    outcome.unwrap_or(Ok(()))
}

/// Searches depth first in what memory there is. The tree is dropped when its turn ends.
pub(super) fn brief_tree(turn: &mut Turn) -> Result<(), Halt> {
    let Some(loan) = &mut turn.loan() else { return Ok(()) };
    if loan.memory.is_vacant() {
        plant_brief_tree(loan)?;
    }
    let Loan { sub, ledger, memory, meter, random } = loan;
    let outcome = memory.with(|prover, arena| {
        let Prover::BriefTree(tree, multipliers) = prover else { return Ok(()) };
        let outcome = tree.search(sub, &mut Context { ledger, arena, meter, random });
        if outcome != Err(Halt::Paused) {
            sub.multipliers.restore(multipliers);
        }
        outcome
    });
    if outcome != Some(Err(Halt::Paused)) {
        memory.vacate();
    }
    outcome.unwrap_or(Ok(()))
}

/// It is out of line, so that its frame is gone before the tree is searched.
#[inline(never)]
fn plant_brief_tree(Loan { sub, memory, .. }: &mut Loan) -> Result<(), Halt> {
    /// The tree may take this part of the memory that it could do without. The rest is for its nodes' models and the DP.
    const SPARE_SHARE: usize = 8;

    Ok(memory.fill(|arena, _| {
        let multipliers = arena.copy(multipliers_to_keep(sub, arena.free_bytes()))?;
        let spare = arena.free_bytes().saturating_sub(Prover::least_bytes(sub.model()));
        let tree = Tree::new(sub, spare / SPARE_SHARE, arena)?;
        Prover::BriefTree(tree, multipliers).held_in(arena)
    })?)
}
