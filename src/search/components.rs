//! Solves the connected components of a model that has no budget apart. Their optima add up, and so do their bounds, so
//! the work to prove them adds up too, where one search would multiply it.

use super::schedule::Search;
use crate::base::arena::Arena;
use crate::base::ids::{By, Id, UNLIMITED};
use crate::base::meter::{BELOW_ALL, Halt, Meter};
use crate::base::progress::Stage;
use crate::base::tuning::{COMPONENT_PASSES, ELBOW_ROOM};
use crate::heuristics::from_hint;
use crate::model::{ByVar, Components, Label};
use crate::relax::Multipliers;
use crate::stage::{Incumbent, Subproblem};

/// Gives each component some work, and drops those that it solves. Returns whether more than one is left.
#[inline(never)]
pub(super) fn solve_apart(search: &mut Search, incumbent: &mut Incumbent, meter: &mut Meter) -> Result<bool, Halt> {
    let roomy = search.arena().free_bytes() / ELBOW_ROOM > search.model().size();
    if search.model().has_budget() || search.model().rows().is_empty() || !roomy {
        return Ok(false);
    }
    let (passes, seed, mut unsolved) = (COMPONENT_PASSES << (3 * search.rounds()).min(24), search.random().next(), 0);
    search.shrink_by(incumbent, meter, |sub, incumbent, arena, meter| {
        let components = match Components::of(sub.model(), arena, meter) {
            Ok(components) if components.vars.len() > 1 => components,
            Err(Halt::Stopped) => return Err(Halt::Stopped),
            _ => return Ok(()),
        };
        let mut pass = Pass { components, passes, seed, best: arena.table(sub.model().vars().len(), 0)?, unsolved: 0 };
        let outcome = meter.stage(Stage::Components, UNLIMITED, |meter| pass.run(sub, incumbent, arena, meter));
        unsolved = pass.unsolved;
        outcome.map(drop)
    })?;
    Ok(unsolved > 1)
}

struct Pass<'a> {
    components: Components<'a>,
    /// The work allowed to a component, in passes over it.
    passes: u64,
    seed: u64,
    /// Each variable's value in the best assignment of its component.
    best: &'a mut ByVar<u8>,
    unsolved: usize,
}

impl Pass<'_> {
    /// Reports what the components have given, even if it halts.
    fn run(
        &mut self,
        sub: &mut Subproblem,
        incumbent: &mut Incumbent,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let model = sub.model();
        model.vars().entries().for_each(|(id, var)| self.best[id] = incumbent.selection()[var.label]);
        let (mut bound, mut outcome) = (model.value_range().1, Ok(()));
        for component in self.components.vars.heads.ids() {
            match self.solve(component, sub, &mut arena.scope(), meter) {
                Ok(fall) => bound = bound.saturating_sub_unsigned(fall).max(BELOW_ALL),
                Err(halt) => outcome = Err(halt),
            }
            sub.tighten(bound, incumbent);
            if outcome.is_err() || sub.is_closed(incumbent) {
                break;
            }
        }
        if let Some(value) = model.value_of(self.best) {
            incumbent.offer(model, self.best, value);
        }
        outcome
    }

    /// Searches one component. Returns how far its bound lies below the sum of its weights.
    #[inline(always)]
    fn solve(
        &mut self,
        component: u32,
        sub: &mut Subproblem,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<u64, Halt> {
        let (outer, vars, rows) =
            (sub.model(), self.components.vars.get(component), self.components.rows.get(component));
        let model = self.components.model(outer, component, arena, meter)?;
        let labels =
            || vars.iter().map(|&var| outer[var].label).chain(rows.iter().map(|&row| outer[row].label)).enumerate();
        let mut multipliers = Multipliers::new(vars.len() + rows.len(), arena)?;
        labels().for_each(|(own, label)| multipliers.adopt(Label::new(own), &sub.multipliers, label));
        let mut incumbent = Incumbent::new(vars.len(), arena)?;
        By::of(vars).entries().for_each(|(own, &var)| incumbent.selection_mut()[own] = self.best[var]);

        let (most, work) = (model.value_range().1, self.passes.saturating_mul(model.size() as u64));
        let search = Search::new(model, multipliers.reborrow(), false, self.seed, arena.scope())?;
        // A stop ends the next component's first step, once this one's result is in.
        let _ = meter.within(work, |meter| {
            search.lend(|sub, arena| from_hint(sub, &mut incumbent, arena, meter))?;
            search.presolve(&mut incumbent, meter)?;
            while !search.is_closed(&incumbent) {
                search.round(true, &mut incumbent, meter)?;
            }
            Ok::<_, Halt>(())
        });
        let (solved, bound) = (search.is_closed(&incumbent), search.bound().max(incumbent.value()));
        for (own, &var) in By::of(vars).entries().filter(|_| incumbent.exists()) {
            self.best[var] = incumbent.selection()[own];
            if solved {
                sub.settle(var, self.best[var]);
            }
        }
        labels().for_each(|(own, label)| sub.multipliers.adopt(label, &multipliers, Label::new(own)));
        self.unsolved += usize::from(!solved);
        Ok(if bound == BELOW_ALL { u64::MAX } else { most.abs_diff(bound.min(most)) })
    }
}
