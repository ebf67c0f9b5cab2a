//! One run of the pipeline on one problem: compile, start greedily, search.

use super::answer;
use crate::arena::{Arena, Full};
use crate::context::{BEYOND, Context, NOTHING};
use crate::control::{Control, Halt};
use crate::model::{Budget, Fault, Labels, Model, compile};
use crate::prices::{Memory, UNSET};
use crate::{Error, Observer, Options, Point, Problem, Rule, local, search};

pub(super) struct Engine<'a> {
    pub context: Context<'a>,
    /// The rule at fault, if the last run found a single one.
    pub cause: Option<Rule>,
}

/// The work first allowed to each of many runs. Most need less; the rest are left until the easy ones are done.
pub(super) fn first_allowance(problem: &Problem) -> u64 {
    (1 << 22) + 16 * problem.counts().min_workspace()
}

impl<'a> Engine<'a> {
    /// `entries` is for the prices, one for each label.
    #[inline(always)]
    pub fn new<'w: 'a>(
        problem: &Problem,
        options: &Options,
        entries: &'a mut [u32],
        arena: &mut Arena<'w>,
        observer: &'a mut Observer<'a>,
    ) -> Result<Self, Error> {
        let labels = Labels::new(&problem.counts());
        let short = |_: Full| super::too_small(problem, options);
        let warm = options.prices.len() == entries.len();
        if warm {
            entries.copy_from_slice(options.prices);
        } else {
            entries.fill(UNSET);
        }
        let chosen = arena.alloc(labels.elements as usize, 0).map_err(short)?;
        for set in options.hint.iter().filter(|set| set.index() < problem.set_count()) {
            chosen[set.index()] = 1;
        }
        let outside = arena.alloc(chosen.len(), 0).map_err(short)?;
        let ranks =
            options.decomposition.as_ref().map(|given| (given.rank)(problem, options, given, arena)).transpose()?;
        let control = Control::new(options.work_limit, observer);
        let context =
            Context { warm, ranks, ..Context::new(control, Memory { entries, labels }, options.seed, chosen, outside) };
        Ok(Self { context, cause: None })
    }

    /// Searches for the best selection, or for any worth `threshold`, starting from the one in the context.
    ///
    /// Returns whether it closed the context within about `work`, and before the solve was stopped.
    pub fn run(
        &mut self,
        problem: &Problem,
        threshold: Option<i64>,
        work: u64,
        arena: &mut Arena,
    ) -> Result<bool, Full> {
        (self.context.value, self.context.bound, self.context.threshold) = (NOTHING, BEYOND, threshold);
        self.context.tighten(problem.total_weight() as i64);
        let (mut arena, outer) = (arena.scope(), self.context.control.allow(work));
        let outcome = self.model(problem, Budget::Given, &mut arena).and_then(|model| {
            let (Some(mut model), context) = (model, &mut self.context) else { return Ok(()) };
            context.tighten(model.total_weight() as i64);
            context.attempt(u64::MAX, |context| local::start(problem, &model, context, &mut arena))?;
            search::search(&mut model, context, &mut arena)
        });
        self.context.control.restore(outer);
        if outcome == Err(Halt::Full) {
            return Err(Full);
        }
        if self.context.value == NOTHING && outcome.is_err() && problem.allows_nothing() {
            self.context.chosen.fill(0);
            self.context.value = 0;
        }
        Ok(outcome.is_ok())
    }

    /// Compiles the problem. If a rule plainly cannot be met, it closes the context instead.
    pub fn model<'m>(
        &mut self,
        problem: &Problem,
        kind: Budget,
        arena: &mut Arena<'m>,
    ) -> Result<Option<Model<'m>>, Halt> {
        let (context, labels) = (&mut self.context, Labels::new(&problem.counts()));
        self.cause = match compile(problem, &labels, kind, context.outside, arena, &mut context.control) {
            Ok(model) => return Ok(Some(model)),
            Err(Fault::Halt(halt)) => return Err(halt),
            Err(Fault::Unmet(label)) => labels.rule(label),
            Err(Fault::Broken(rule)) => Some(rule),
        };
        context.tighten(NOTHING);
        Ok(None)
    }

    /// The cost and value of the context's selection, once it is rid of spare sets, if there is one.
    pub fn settle(&mut self, problem: &Problem, offers: &mut [u32], arena: &mut Arena) -> Result<Option<Point>, Full> {
        let Context { memory, chosen, value, .. } = &mut self.context;
        (*value != NOTHING).then(|| answer::settle(problem, &memory.labels, chosen, offers, arena)).transpose()
    }
}
