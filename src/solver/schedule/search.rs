//! The schedule: which stages run, in what order, and for how long.
//!
//! It runs in rounds. Each stage has an allowance of work, which doubles every round, and each round drops the variables
//! that it has decided. So a stage that is hopeless on a problem wastes only a constant share of the time.

use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, UNLIMITED};
use crate::base::meter::{BELOW_ALL, Halt, Meter};
use crate::base::progress::Stage;
use crate::base::random::Random;
use crate::base::tuning::*;
use crate::bound::{Multipliers, Sweeps};
use crate::model::{Budgets, ByVar, FREE, Label, Model, presolve};
use crate::primal::{anneal, from_hint, is_counted, is_cover, round, row_weighting, tabu};
use crate::search::pricing::{fix_by_reduced_cost, price};
use crate::search::tree::{BranchAndCut, Tree};
use crate::search::windows::windows;
use crate::search::{core_dp, count};
use crate::stage::{Incumbent, Subproblem};

/// What a [`Search`] takes of an arena, on every platform.
const SEARCH_BYTES: usize = 160;

/// The search of one model, between two rounds.
pub(crate) struct Search<'a, 'm> {
    model: &'a mut Model<'m>,
    multipliers: Multipliers<'a>,
    bound: i64,
    /// The order that the DP follows, if any: in every round, or in every other.
    ranks: &'a By<Label, u32>,
    always_ranked: bool,
    round: u32,
    sweeps: u32,
    random: Random,
    window: usize,
    /// How far below the bound the next aspiration lies.
    pub(crate) slack: i64,
    core: Idle,
    local: Idle,
    windows: Idle,
    branching: Idle,
    tree: Option<&'a mut BranchAndCut<'a>>,
    arena: Arena<'a>,
}

impl<'a, 'm> Search<'a, 'm> {
    /// Takes the rest of the arena, and fails unless that holds what branching needs. The multipliers are `warm` if they
    /// come from an earlier solve.
    #[inline(never)]
    pub fn new(
        model: &'a mut Model<'m>,
        multipliers: Multipliers<'a>,
        warm: bool,
        seed: u64,
        mut arena: Arena<'a>,
    ) -> Result<&'a mut Self, Full> {
        let place = arena.reserve::<_, SEARCH_BYTES>()?;
        if arena.free_bytes() < Tree::least_bytes(model) {
            return Err(Full);
        }
        let (bound, sweeps) = (model.value_range().1, if warm { WARM_SWEEPS } else { COLD_SWEEPS });
        let (ranks, random, window) = (Default::default(), Random::new(seed), FIRST_WINDOW);
        Ok(place.write(Self {
            model,
            multipliers,
            bound,
            ranks,
            always_ranked: false,
            round: 0,
            sweeps,
            random,
            window,
            slack: 0,
            core: Idle(0),
            local: Idle(0),
            windows: Idle(0),
            branching: Idle(0),
            tree: None,
            arena,
        }))
    }

    /// Has the DP follow an order, `always` or in every other round.
    pub fn follow(&mut self, ranks: &'a By<Label, u32>, always: bool) {
        (self.ranks, self.always_ranked) = (ranks, always);
    }

    pub fn model(&self) -> &Model<'m> {
        self.model
    }

    pub fn bound(&self) -> i64 {
        self.bound
    }

    pub fn rounds(&self) -> u32 {
        self.round
    }

    pub fn is_closed(&self, incumbent: &Incumbent) -> bool {
        self.bound < incumbent.cutoff()
    }

    /// The memory that no stage is using. What is taken from it stays taken.
    pub fn arena(&mut self) -> &mut Arena<'a> {
        &mut self.arena
    }

    pub(crate) fn random(&mut self) -> &mut Random {
        &mut self.random
    }

    /// Lends the subproblem and the free memory to a task.
    #[inline(always)]
    pub fn lend<T>(&mut self, task: impl for<'s> FnOnce(&mut Subproblem<'s>, &mut Arena<'s>) -> T) -> T {
        let ranks = if self.always_ranked || self.round % 2 == 1 { self.ranks } else { Default::default() };
        let mut sub = Subproblem::whole(self.model, self.bound, self.multipliers.reborrow(), ranks);
        let result = task(&mut sub, &mut self.arena.scope());
        self.bound = sub.bound();
        result
    }

    /// Runs a stage that may decide variables, and then presolves.
    #[inline(always)]
    pub fn shrink_by(
        &mut self,
        incumbent: &mut Incumbent,
        meter: &mut Meter,
        stage: impl for<'s> FnOnce(&mut Subproblem<'s>, &mut Incumbent, &mut Arena<'s>, &mut Meter) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let ranks = if self.always_ranked || self.round % 2 == 1 { self.ranks } else { Default::default() };
        let arena = &mut self.arena.scope();
        let fixings: &mut ByVar<u8> = arena.table(self.model.vars().len(), FREE)?;
        let mut sub = Subproblem::whole(self.model, self.bound, self.multipliers.reborrow(), ranks);
        sub.keep_fixings(fixings);
        let outcome = stage(&mut sub, incumbent, &mut arena.scope(), meter);
        self.bound = sub.bound();
        outcome?;
        let mut feasible = true;
        if self.bound >= incumbent.cutoff() {
            meter.stage(Stage::Presolve, UNLIMITED, |meter| {
                presolve(self.model, Budgets::Given, fixings, incumbent.fixed_mut(), arena, meter)
                    .map(|kept| feasible = kept)
            })?;
        }
        let bound = if feasible { self.model.value_range().1 } else { BELOW_ALL };
        self.lend(|sub, _| sub.tighten(bound, incumbent));
        Ok(())
    }

    /// Completes the incumbent's hint, and presolves.
    #[inline(never)]
    pub fn start(&mut self, incumbent: &mut Incumbent, meter: &mut Meter) -> Result<(), Halt> {
        self.lend(|sub, arena| meter.stage(Stage::Greedy, UNLIMITED, |meter| from_hint(sub, incumbent, arena, meter)))?;
        self.presolve(incumbent, meter)
    }

    #[inline(never)]
    pub fn presolve(&mut self, incumbent: &mut Incumbent, meter: &mut Meter) -> Result<(), Halt> {
        self.shrink_by(incumbent, meter, |_, _, _, _| Ok(()))
    }

    /// The work of the round: that of its pricing, but for a constant.
    pub(crate) fn work(&self) -> u64 {
        (u64::from(self.sweeps) * self.model.size() as u64).max(LEAST_ROUND_WORK)
            << self.round.saturating_sub(24).min(8)
    }

    fn hugeness(&self) -> u64 {
        (self.model.vars().len() >> HUGE_BITS >> self.round.min(24)).max(1) as u64
    }

    /// The unit of work of the stages that do not price the whole model.
    pub(crate) fn share(&self) -> u64 {
        self.work() / self.hugeness().pow(2)
    }

    fn gap(&self, incumbent: &Incumbent) -> u64 {
        self.bound.abs_diff(incumbent.cutoff() - 1)
    }

    fn is_wide(&self, incumbent: &Incumbent) -> bool {
        is_wide(self.bound, incumbent)
    }

    /// Runs one round. Unless it is `thorough`, it only prices the model and tries the DP.
    #[inline(never)]
    pub(crate) fn round<'i: 'a>(
        &mut self,
        thorough: bool,
        incumbent: &mut Incumbent<'i>,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let (work, first, gap) = (self.work(), self.round == 0, self.gap(incumbent));
        if self.is_closed(incumbent) {
            return Ok(());
        }
        let passes = if !first && self.is_wide(incumbent) { 1 } else { (CORE_SHARE / self.hugeness()).max(3) };
        self.relax(self.core.allow(passes * work), incumbent, meter)?;
        // Along a narrow order the DP is sure to finish.
        self.core.note(first || !self.ranks.is_empty() || self.gap(incumbent) < gap - gap / GAP_PROGRESS);
        if thorough {
            self.improve(self.share(), incumbent, meter)?;
        }
        (self.round, self.sweeps) = (self.round.saturating_add(1), self.sweeps.saturating_mul(2));
        if self.is_closed(incumbent) { Ok(()) } else { meter.tick(self.model.size()) }
    }

    /// Looks for better selections. That gets little of the work while the gap is narrow, and most of it once the gap is
    /// wide and the tree no longer closes it.
    #[inline(always)]
    fn improve(&mut self, work: u64, incumbent: &mut Incumbent, meter: &mut Meter) -> Result<(), Halt> {
        let (local, near) = match self.is_wide(incumbent) {
            true if self.branching.is_idle() => (HOPELESS_LOCAL_SHARE * work, work),
            true => (self.local.allow(2 * work), work),
            false if self.round == 0 => (work / 2, 0),
            false => (NARROW_SHARES.0 * work, NARROW_SHARES.1 * work),
        };
        let value = incumbent.value();
        self.search_locally(local >> u32::from(self.round == 0), incumbent, meter)?;
        self.local.note(incumbent.value() > value);
        if self.round > 0 {
            let value = incumbent.value();
            self.solve_windows(self.windows.allow(near), incumbent, meter)?;
            self.windows.note(incumbent.value() > value);
            if meter.allows(Stage::Annealing) && is_counted(self.model) {
                self.anneal(local / 2, incumbent, meter)?;
            }
        }
        Ok(())
    }

    /// Prices the model, tries the DP for about `work`, and drops the variables that they decide.
    #[inline(never)]
    fn relax(&mut self, work: u64, incumbent: &mut Incumbent, meter: &mut Meter) -> Result<(), Halt> {
        let (sweeps, first, count_work) = (self.sweeps, self.round == 0, 2 * self.work());
        let (least, seed) = (self.core.allow(sweeps.into()) as u32, self.random.next());
        let effort = Sweeps::before_dp(least);
        self.shrink_by(incumbent, meter, |sub, incumbent, arena, meter| {
            let mut priced = None;
            meter.stage(Stage::Pricing, UNLIMITED, |meter| {
                price(&effort, sub, incumbent, arena, meter).map(|found| priced = Some(found))
            })?;
            let Some(lagrangian) = priced.filter(|_| !sub.is_closed(incumbent)) else { return Ok(()) };
            if !sub.model().rows().is_empty() && (!first || is_wide(sub.bound(), incumbent)) {
                meter.stage(Stage::Rounding, UNLIMITED, |meter| round(sub, incumbent, arena, meter))?;
            }
            // Rounding seldom finds a good cover, and the core is only as small as the incumbent is good.
            if first && is_cover(sub.model()) && !sub.is_closed(incumbent) {
                meter.stage(Stage::RowWeighting, work / FIRST_COVER_SHARE, |meter| {
                    row_weighting(&mut Random::new(seed), sub, incumbent, arena, meter)
                })?;
            }
            meter.stage(Stage::Core, work, |meter| {
                core_dp::solve(&lagrangian, work / 4, sub, incumbent, arena, meter)
            })?;
            if !sub.is_closed(incumbent) {
                fix_by_reduced_cost(&lagrangian, sub, incumbent);
            }
            Ok(())
        })?;
        self.aside(Stage::CountBound, count_work, incumbent, meter, |sub, incumbent, arena, meter| {
            count::bound(sweeps.saturating_mul(2), sub, incumbent, arena, meter)
        })
    }

    #[inline(never)]
    fn search_locally(&mut self, work: u64, incumbent: &mut Incumbent, meter: &mut Meter) -> Result<(), Halt> {
        // A small model has only so many local optima to visit.
        let work = work.min((256 * self.model.vars().len() as u64).saturating_mul(self.model.size() as u64));
        let (random, cover) = (&mut Random::new(self.random.next()), is_cover(self.model));
        self.aside(
            if cover { Stage::RowWeighting } else { Stage::Tabu },
            work,
            incumbent,
            meter,
            |sub, incumbent, arena, meter| {
                if cover {
                    row_weighting(random, sub, incumbent, arena, meter)
                } else {
                    tabu(random, sub, incumbent, arena, meter)
                }
            },
        )
    }

    /// A short cooling says little of a longer one, so its allowance does not shrink when it gains nothing.
    #[inline(never)]
    fn anneal(&mut self, work: u64, incumbent: &mut Incumbent, meter: &mut Meter) -> Result<(), Halt> {
        let random = &mut Random::new(self.random.next());
        self.aside(Stage::Annealing, UNLIMITED, incumbent, meter, |sub, incumbent, arena, meter| {
            anneal(work, random, sub, incumbent, arena, meter)
        })
    }

    #[inline(never)]
    fn solve_windows(&mut self, work: u64, incumbent: &mut Incumbent, meter: &mut Meter) -> Result<(), Halt> {
        let (random, mut size) = (&mut Random::new(self.random.next()), self.window);
        let outcome = self.aside(Stage::Windows, work, incumbent, meter, |sub, incumbent, arena, meter| {
            windows(&mut size, random, sub, incumbent, arena, meter)
        });
        self.window = size;
        outcome
    }

    /// Goes on with the lasting tree. Where memory is too short for one, each round starts a depth-first search anew.
    #[inline(never)]
    pub(crate) fn branch<'i: 'a>(&mut self, incumbent: &mut Incumbent<'i>, meter: &mut Meter) -> Result<(), Halt> {
        let (gap, wide) = (self.gap(incumbent), self.is_wide(incumbent));
        // A lasting tree that did not fit would keep what it had taken, and might leave too little for any.
        let roomy = self.arena.free_bytes() / TREE_BYTES_PER_SIZE >= self.model.size() + TREE_FIXED_SIZE;
        let stalled = self.round >= ROUNDS_BEFORE_PATIENCE
            && self.branching.is_idle()
            && self.tree.as_ref().is_some_and(|tree| tree.was_hasty());
        let patient = stalled || self.tree.as_ref().is_some_and(|tree| tree.patient);
        let anew = stalled || self.tree.as_ref().is_none_or(|tree| tree.is_outgrown(self.model));
        if anew && roomy && meter.is_roomy() && !self.is_closed(incumbent) {
            let sub = Subproblem::whole(self.model, self.bound, self.multipliers.reborrow(), self.ranks);
            meter.stage(Stage::Branching, UNLIMITED, |meter| {
                BranchAndCut::new(&sub, patient, &mut self.arena, meter).map(|tree| self.tree = Some(tree))
            })?;
        }
        let mut tree = self.tree.take();
        let work = self.share() * if tree.is_some() { TREE_SHARE } else { RESTARTED_TREE_SHARE };
        let work = if wide { self.branching.allow(work) } else { work };
        let outcome =
            self.aside(Stage::Branching, work, incumbent, meter, |sub, incumbent, arena, meter| match &mut tree {
                Some(tree) if meter.is_roomy() => tree.resume(sub, incumbent, arena, meter),
                _ => Tree::new(sub, arena.free_bytes().saturating_sub(Tree::least_bytes(sub.model())) / 8, arena)?
                    .search(sub, incumbent, arena, meter),
            });
        self.tree = tree;
        self.branching.note(self.gap(incumbent) < gap - gap / (2 * GAP_PROGRESS));
        outcome
    }

    /// Runs a stage that may price other models for about `work`, and then restores the multipliers if memory allows.
    #[inline(always)]
    fn aside<'i>(
        &mut self,
        stage: Stage,
        work: u64,
        incumbent: &mut Incumbent<'i>,
        meter: &mut Meter,
        run: impl for<'s> FnOnce(&mut Subproblem<'s>, &mut Incumbent<'i>, &mut Arena<'s>, &mut Meter) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        if self.is_closed(incumbent) {
            return Ok(());
        }
        self.lend(|sub, arena| {
            // Branching must never lack what it needs for the sake of this copy.
            let ample =
                arena.free_bytes() / 2 > size_of_val(sub.multipliers.entries()) + Tree::least_bytes(sub.model());
            let kept = arena.copy(if ample { sub.multipliers.entries() } else { &[] })?;
            let outcome = meter.stage(stage, work, |meter| run(sub, incumbent, arena, meter));
            sub.multipliers.restore(kept);
            outcome.map(drop)
        })
    }
}

fn is_wide(bound: i64, incumbent: &Incumbent) -> bool {
    incumbent.cutoff() <= bound - (bound.abs_diff(incumbent.demand().baseline) >> WIDE_GAP_BITS) as i64
}

/// The rounds in a row in which a stage has gained little. Each halves its allowance.
struct Idle(u8);

impl Idle {
    fn allow(&self, work: u64) -> u64 {
        work >> self.0
    }

    fn is_idle(&self) -> bool {
        self.0 > 0
    }

    fn note(&mut self, gained: bool) {
        self.0 = if gained { 0 } else { MOST_IDLE.min(self.0 + 1) };
    }
}
