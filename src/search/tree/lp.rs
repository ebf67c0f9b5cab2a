//! The linear program of a tree's nodes: what the simplex method has loaded, and its basis. Each node starts from the last
//! one's.
//!
//! The program is the tree's model with its cuts, less the variables that the root had fixed when it was loaded.

use super::root::Root;
use crate::base::arena::{Arena, Full, Slot, Tenant};
use crate::base::ids::Id;
use crate::base::meter::Halt;
use crate::base::optional::IfSaturation;
use crate::base::tuning::{PROGRAM_BYTES_PER_SIZE, RELOAD_SHARE, TREE_FIXED_SIZE};
use crate::bound::cuts::Planes;
use crate::bound::{Basis, Simplex, TreePlanes};
use crate::model::{ByVar, Domain, FREE, Label, Model, Pool, Var, VarId};
use crate::stage::{Context, Subproblem};

/// What an [`Lp`] takes of an arena, on every platform.
const LP_BYTES: usize = 256;

/// Lets a [`Slot`] hold a [`Simplex`].
pub(super) struct Simplices;

impl Tenant for Simplices {
    type In<'x> = Simplex<'x>;
}

pub(super) struct Lp<'a> {
    pub simplex: Slot<'a, Simplices>,
    /// The variables that were free at the root when the program was last loaded, if it ever was.
    loaded_vars: Option<usize>,
    pub basis: &'a mut Basis<'a>,
    pub root: Root<'a>,
    /// There is none unless the model has detections.
    pub refinement: IfSaturation<Refinement<'a>>,
    /// The work of the solve that has halted, if one has.
    pub work_so_far: u64,
}

/// What the [refinement](super::refinement) of the program keeps.
pub(super) struct Refinement<'a> {
    pub planes: &'a mut Planes<'a>,
    /// The number of the node that was refined last, and the rounds that it may still have.
    pub node: u64,
    pub rounds_left: u32,
}

impl<'a> Refinement<'a> {
    /// Its planes have the labels from `first` on.
    pub fn new(model: &Model, first: Label, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self { planes: Planes::new(model, first, arena)?, node: u64::MAX, rounds_left: 0 })
    }
}

impl<'a> Lp<'a> {
    pub fn new(
        model: &Model,
        basis: &'a mut Basis<'a>,
        refinement: IfSaturation<Refinement<'a>>,
        arena: &mut Arena<'a>,
    ) -> Result<&'a mut Self, Full> {
        let root = Root::new(model, arena)?;
        let wanted_bytes = (model.size() + TREE_FIXED_SIZE).saturating_mul(PROGRAM_BYTES_PER_SIZE);
        let simplex = Slot::new(arena.split_off(wanted_bytes.min(arena.free_bytes() / 2))?);
        arena.hold::<_, LP_BYTES>(Self { simplex, loaded_vars: None, basis, root, refinement, work_so_far: 0 })
    }

    /// Drops the program, since the cuts have changed or the factors need more room. The basis stays.
    pub fn unload(&mut self) {
        self.simplex.vacate();
    }

    /// Loads the program if there is none, or the root has since fixed much of it. The first starts from the basis that the
    /// subproblem's multipliers suggest. Returns false if a cut shows that the root's fixings leave nothing feasible.
    #[inline(never)]
    pub fn load(&mut self, pool: Option<&Pool>, sub: &Subproblem, cx: &mut Context) -> Result<bool, Halt> {
        let model = sub.model();
        let free_vars = model.vars().len() - self.root.domain.trail().len();
        let is_current = self.loaded_vars.is_some_and(|vars| free_vars >= vars - vars / RELOAD_SHARE);
        if is_current && !self.simplex.is_vacant() {
            return Ok(true);
        }
        let mut is_feasible = true;
        let outcome = self.simplex.fill(|arena, _| {
            let own = self.root.domain.restrict(model, pool, cx.ledger.fixed_mut(), arena, cx.meter)?;
            is_feasible = own.is_some();
            let own = own.ok_or(Halt::Full)?;
            if self.loaded_vars.replace(free_vars).is_none() {
                self.basis.crash(own, &sub.multipliers);
            }
            let fixed = self.root.domain.values();
            let planes = self.refinement.get().map(|refinement| TreePlanes { planes: refinement.planes, model, fixed });
            Simplex::new(own, planes, self.basis, arena, cx.meter)
        });
        if !is_feasible {
            return Ok(false);
        }
        outcome?;
        cx.meter.pause_point()?;
        Ok(true)
    }
}

/// The tree's variable that one of the program's stands for. The tree's model is labelled by its indices.
pub(super) fn original(var: &Var) -> VarId {
    VarId::new(var.label.index())
}

/// A node's value for each variable of the program.
pub(super) fn own_values<'a>(own: &Model, node: &Domain, arena: &mut Arena<'a>) -> Result<&'a mut ByVar<u8>, Full> {
    let values = arena.table(own.vars().len(), FREE)?;
    for (id, var) in own.vars().entries() {
        values[id] = node.values()[original(var)];
    }
    Ok(values)
}
