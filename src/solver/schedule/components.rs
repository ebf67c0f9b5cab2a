//! Solves the connected components of a model that has no budget apart. Their optima add up, and so do their bounds, so
//! the work to prove them adds up too, where one search would multiply it.

use super::search::Search;
use crate::base::arena::Arena;
use crate::base::ids::{By, Id, UNLIMITED};
use crate::base::meter::{BELOW_ALL, Halt, Meter};
use crate::base::progress::Stage;
use crate::base::tuning::{COMPONENT_PASSES, ELBOW_ROOM};
use crate::bound::Multipliers;
use crate::model::{ByVar, Components, Label, Model};
use crate::stage::{Incumbent, Subproblem};

/// Gives each component some work, and drops those that it solves. Returns whether more than one is left.
#[inline(never)]
pub(crate) fn solve_apart(search: &mut Search, incumbent: &mut Incumbent, meter: &mut Meter) -> Result<bool, Halt> {
    let roomy = meter.allows(Stage::Components) && search.arena().free_bytes() / ELBOW_ROOM > search.model().size();
    if !roomy || search.model().has_budget() || search.model().rows().is_empty() {
        return Ok(false);
    }
    let (passes, seed, mut unsolved) = (COMPONENT_PASSES << (3 * search.rounds()).min(24), search.random().next(), 0);
    search.shrink_by(incumbent, meter, |sub, incumbent, arena, meter| {
        let pass = match Pass::new(passes, seed, sub, incumbent, arena, meter) {
            Ok(Some(pass)) => pass,
            Err(Halt::Stopped) => return Err(Halt::Stopped),
            _ => return Ok(()),
        };
        let outcome = meter.stage(Stage::Components, UNLIMITED, |meter| pass.run(sub, incumbent, arena, meter));
        unsolved = pass.unsolved;
        outcome.map(drop)
    })?;
    Ok(unsolved > 1)
}

/// What a [`Pass`] or a [`Part`] takes of an arena, on every platform.
const HELD_BYTES: usize = 128;

struct Pass<'a> {
    components: Components<'a>,
    /// The work allowed to a component, in passes over it.
    passes: u64,
    seed: u64,
    /// Each variable's value in the best assignment of its component.
    best: &'a mut ByVar<u8>,
    unsolved: usize,
}

/// A component, as a problem of its own.
struct Part<'a> {
    model: &'a mut Model<'a>,
    multipliers: Multipliers<'a>,
    incumbent: Incumbent<'a>,
}

impl<'a> Pass<'a> {
    /// There is none if the model is connected.
    #[inline(never)]
    fn new(
        passes: u64,
        seed: u64,
        sub: &Subproblem,
        incumbent: &Incumbent,
        arena: &mut Arena<'a>,
        meter: &mut Meter,
    ) -> Result<Option<&'a mut Self>, Halt> {
        let (model, components) = (sub.model(), Components::of(sub.model(), arena, meter)?);
        if components.vars.len() < 2 {
            return Ok(None);
        }
        let best = incumbent.values_in(model, arena)?;
        Ok(Some(arena.hold::<_, HELD_BYTES>(Self { components, passes, seed, best, unsolved: 0 })?))
    }

    /// Reports what the components have given, even if it halts.
    fn run(
        &mut self,
        sub: &mut Subproblem,
        incumbent: &mut Incumbent,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let (model, mut bound) = (sub.model(), sub.model().value_range().1);
        let outcome = self.components.vars.heads.ids().try_for_each(|component| {
            let fall = self.solve(component, sub, &mut arena.scope(), meter)?;
            bound = bound.saturating_sub_unsigned(fall).max(BELOW_ALL);
            sub.tighten(bound, incumbent);
            Ok(())
        });
        if let Some(value) = model.value_of(self.best) {
            incumbent.offer(model, self.best, value);
        }
        outcome
    }

    /// Searches one component. Returns how far its bound lies below the sum of its weights.
    fn solve(
        &mut self,
        component: u32,
        sub: &mut Subproblem,
        arena: &mut Arena,
        meter: &mut Meter,
    ) -> Result<u64, Halt> {
        // The whole model's search is the better one for a giant, and may be all that is needed once the rest are solved.
        if self.passes == COMPONENT_PASSES && 2 * self.components.vars.get(component).len() > sub.model().vars().len() {
            self.unsolved += 1;
            return Ok(0);
        }
        let arena = &mut arena.scope();
        let Part { model, multipliers, incumbent } = self.part(component, sub, arena, meter)?;
        let (most, work) = (model.value_range().1, self.passes.saturating_mul(model.size() as u64));
        let search = Search::new(model, multipliers.reborrow(), false, self.seed, arena.scope())?;
        // A stop ends the next component's first step, once this one's result is in.
        let _ = meter.within(work, |meter| {
            search.start(incumbent, meter)?;
            while !search.is_closed(incumbent) {
                search.round(true, incumbent, meter)?;
                search.branch(incumbent, meter)?;
            }
            Ok::<_, Halt>(())
        });
        let (solved, bound) = (search.is_closed(incumbent), search.bound().max(incumbent.value()));
        self.take_result(component, solved, multipliers, incumbent, sub);
        Ok(if bound == BELOW_ALL { u64::MAX } else { most.abs_diff(bound.min(most)) })
    }

    /// The label of each variable and row of a component, there and in the whole model.
    fn labels(&self, component: u32, model: &Model) -> impl Iterator<Item = (Label, Label)> {
        let vars = self.components.vars.get(component).iter().map(|&var| model[var].label);
        (0..).map(Label::new).zip(vars.chain(self.components.rows.get(component).iter().map(|&row| model[row].label)))
    }

    #[inline(never)]
    fn part<'p>(
        &self,
        component: u32,
        sub: &Subproblem,
        arena: &mut Arena<'p>,
        meter: &mut Meter,
    ) -> Result<&'p mut Part<'p>, Halt> {
        let (model, vars) =
            (self.components.model(sub.model(), component, arena, meter)?, self.components.vars.get(component));
        let mut multipliers = Multipliers::new(vars.len() + self.components.rows.get(component).len(), arena)?;
        self.labels(component, sub.model()).for_each(|(own, label)| multipliers.adopt(own, &sub.multipliers, label));
        let mut incumbent = Incumbent::new(vars.len(), arena)?;
        incumbent.store(By::of(vars).entries().map(|(own, &var)| (own, self.best[var])));
        Ok(arena.hold::<_, HELD_BYTES>(Part { model, multipliers, incumbent })?)
    }

    #[inline(never)]
    fn take_result(
        &mut self,
        component: u32,
        solved: bool,
        multipliers: &Multipliers,
        incumbent: &Incumbent,
        sub: &mut Subproblem,
    ) {
        let vars = if incumbent.exists() { self.components.vars.get(component) } else { &[] };
        By::of(vars).entries().for_each(|(own, &var)| self.best[var] = incumbent.selection()[own]);
        if solved {
            sub.model().hand_on("a component", |var, old| if vars.contains(&var) { self.best[var] } else { old });
            vars.iter().for_each(|&var| sub.settle(var, self.best[var]));
        }
        self.labels(component, sub.model()).for_each(|(own, label)| sub.multipliers.adopt(label, multipliers, own));
        self.unsolved += usize::from(!solved);
    }
}
