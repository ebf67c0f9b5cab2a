//! Names a small set of rules that no selection obeys: an irreducible infeasible subsystem, by a deletion filter
//! (Chinneck and Dravnieks, 1991).
//!
//! The rules that are kept are always proved to clash, so the answer holds wherever a limit stops the filter. It drops
//! blocks of rules first, and halves their size down to single rules. A probe that is hard to decide is put off until the
//! easy ones are done.

use core::ops::ControlFlow;

use crate::base::arena::{Arena, Full, Workspace};
use crate::base::error::Error;
use crate::base::ids::{ElementId, SetId, UNLIMITED};
use crate::base::lists::Stack;
use crate::base::progress::{Limit, Observer, Progress};
use crate::problem::{Parts, Problem, Rule};
use crate::solver::{Goal, Options, Status, solve_in};

/// The work that a probe is allowed at first, beyond a multiple of what the whole problem took.
const BASE_ALLOWANCE: u64 = 1 << 20;
/// That multiple, and the factor by which the allowance grows for the probes that were put off.
const ALLOWANCE_GROWTH: u64 = 4;

/// The answer to [`explain`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Explanation<'w> {
    /// Rules that no selection obeys, even without all the others. There are none if the problem is feasible, or if
    /// `limit` came before the proof that it is not.
    pub rules: &'w [Rule],
    /// Whether it is proved that, without any one of `rules`, the rest can be obeyed.
    pub irreducible: bool,
    /// What stopped the search.
    pub limit: Option<Limit>,
    /// Work, in the units of [`Options::work_limit`].
    pub work: u64,
}

/// The least workspace, in bytes, that [`explain`] accepts. More buys speed, as it does for a solve.
pub fn explain_workspace(problem: &Problem) -> u64 {
    // Each rule has its name, its standing and an entry of up to 8 bytes in a probe. Ten arrays are rounded up to words.
    const RULE_BYTES: u64 = 17;
    const PADDING: u64 = 80;
    problem.counts().min_workspace() + RULE_BYTES * most_rules(problem) as u64 + PADDING
}

/// Finds a small set of rules that is infeasible by itself. The budget, the options' target and their cutoff are rules too.
///
/// It takes a few solves for each rule that it names, all within the one `work_limit`. Of the other options, only `seed`
/// and `skipped` apply.
pub fn explain<'w>(
    problem: &Problem,
    options: &Options,
    workspace: &'w mut Workspace,
) -> Result<Explanation<'w>, Error> {
    explain_with(problem, options, workspace, &mut |_| ControlFlow::Continue(()))
}

/// [`explain`], with an observer that sees the work and the stage, and may stop it.
pub fn explain_with<'w>(
    problem: &Problem,
    options: &Options,
    workspace: &'w mut Workspace,
    observer: &mut Observer,
) -> Result<Explanation<'w>, Error> {
    let needed = explain_workspace(problem);
    if (workspace.len() as u64) < needed {
        return Err(Error::Workspace { needed });
    }
    let found = Arena::new(workspace).and_then(|mut arena| {
        let mut rules = Stack::over(arena.alloc(most_rules(problem), Rule::Budget)?);
        rules_of(problem, options).for_each(|rule| rules.push(rule));
        let rules = rules.take();
        let standings = arena.alloc(rules.len(), Standing::Open)?;
        Filter { problem, options, rules, standings, work: 0, limit: None, observer }.run(&mut arena)
    });
    found.map_err(|Full| Error::Workspace { needed })
}

fn most_rules(problem: &Problem) -> usize {
    const GLOBAL_RULES: usize = 4;
    let parts = problem.parts();
    let listed = parts.required_sets.len() + parts.forbidden_sets.len() + parts.required_elements.len();
    GLOBAL_RULES + listed + parts.conflicts.len() + 2 * (problem.group_count() + problem.limit_count())
}

/// The rules that the problem and the options state.
fn rules_of(problem: &Problem, options: &Options) -> impl Iterator<Item = Rule> {
    let parts = problem.parts();
    let global = [
        (parts.budget != UNLIMITED).then_some(Rule::Budget),
        (parts.max_selected != UNLIMITED).then_some(Rule::MaxSelected),
        matches!(options.goal, Goal::Target(_)).then_some(Rule::Target),
        options.cutoff.map(|_| Rule::Cutoff),
    ];
    let groups = (0..problem.group_count() as u32).flat_map(|group| {
        let (min, max) = problem.group_limits(group as usize);
        [(min > 0).then_some(Rule::GroupMin(group)), (max < u32::MAX).then_some(Rule::GroupMax(group))]
    });
    let limits = (0..problem.limit_count() as u32).flat_map(|limit| {
        let (min, max) = problem.limit_range(limit as usize);
        [(min > i64::MIN).then_some(Rule::LimitMin(limit)), (max < i64::MAX).then_some(Rule::LimitMax(limit))]
    });
    (global.into_iter().chain(groups).chain(limits).flatten())
        .chain(parts.required_sets.iter().copied().map(Rule::Required))
        .chain(parts.forbidden_sets.iter().copied().map(Rule::Forbidden))
        .chain((0..parts.conflicts.len() as u32).map(Rule::Conflict))
        .chain(parts.required_elements.iter().copied().map(Rule::Element))
}

/// The arrays of the problem under `rules` alone, and the value that a selection must then exceed.
fn restrict<'a>(
    problem: &Problem<'a>,
    options: &Options,
    rules: impl Iterator<Item = Rule>,
    arena: &mut Arena<'a>,
) -> Result<(Parts<'a>, Option<i64>), Full> {
    let whole = problem.parts();
    let mut budget = UNLIMITED;
    let mut max_selected = UNLIMITED;
    let mut cutoff = None;
    let mut required_sets = Stack::over(arena.alloc(whole.required_sets.len(), SetId(0))?);
    let mut forbidden_sets = Stack::over(arena.alloc(whole.forbidden_sets.len(), SetId(0))?);
    let mut conflicts = Stack::over(arena.alloc(whole.conflicts.len(), [SetId(0); 2])?);
    let mut required_elements = Stack::over(arena.alloc(whole.required_elements.len(), ElementId(0))?);
    let group_mins = arena.alloc(whole.group_mins.len(), 0)?;
    let group_maxes = arena.alloc(whole.group_maxes.len(), u32::MAX)?;
    let limit_mins = arena.alloc(whole.limit_mins.len(), i64::MIN)?;
    let limit_maxes = arena.alloc(whole.limit_maxes.len(), i64::MAX)?;
    let below_target = match options.goal {
        Goal::Target(target) => Some(i64::try_from(target).unwrap_or(i64::MAX) - 1),
        _ => None,
    };
    for rule in rules {
        match rule {
            Rule::Budget => budget = whole.budget,
            Rule::MaxSelected => max_selected = whole.max_selected,
            Rule::Target => cutoff = cutoff.max(below_target),
            Rule::Cutoff => cutoff = cutoff.max(options.cutoff),
            Rule::Required(set) => required_sets.push(set),
            Rule::Forbidden(set) => forbidden_sets.push(set),
            Rule::Conflict(index) => conflicts.push(whole.conflicts[index as usize]),
            Rule::Element(element) => required_elements.push(element),
            Rule::GroupMin(group) => group_mins[group as usize] = whole.group_mins[group as usize],
            Rule::GroupMax(group) => group_maxes[group as usize] = whole.group_maxes[group as usize],
            Rule::LimitMin(limit) => limit_mins[limit as usize] = whole.limit_mins[limit as usize],
            Rule::LimitMax(limit) => limit_maxes[limit as usize] = whole.limit_maxes[limit as usize],
        }
    }
    let parts = Parts {
        budget,
        max_selected,
        required_sets: required_sets.take(),
        forbidden_sets: forbidden_sets.take(),
        conflicts: conflicts.take(),
        required_elements: required_elements.take(),
        group_mins,
        group_maxes,
        limit_mins,
        limit_maxes,
        ..*whole
    };
    Ok((parts, cutoff))
}

/// What the filter knows of a rule.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Open,
    /// It is left out of the current probe.
    OnTrial,
    /// Without it the other kept rules can be obeyed, and so can any subset of them.
    Needed,
    Dropped,
}

impl Standing {
    fn is_kept(self) -> bool {
        matches!(self, Self::Open | Self::Needed)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Feasible,
    Infeasible,
    Undecided,
}

struct Filter<'a, 'o, 'w> {
    problem: &'a Problem<'a>,
    options: &'a Options<'a>,
    rules: &'w mut [Rule],
    standings: &'w mut [Standing],
    work: u64,
    limit: Option<Limit>,
    observer: &'a mut Observer<'o>,
}

impl<'w> Filter<'_, '_, 'w> {
    fn run(mut self, arena: &mut Arena) -> Result<Explanation<'w>, Full> {
        match self.probe(UNLIMITED, arena)? {
            Verdict::Infeasible => {}
            verdict => {
                let limit = self.limit.filter(|_| verdict == Verdict::Undecided);
                return Ok(Explanation { rules: &[], irreducible: false, limit, work: self.work });
            }
        }
        let mut allowance = self.work.saturating_mul(ALLOWANCE_GROWTH).saturating_add(BASE_ALLOWANCE);
        let mut block = self.rules.len();
        while self.limit.is_none() && self.standings.contains(&Standing::Open) {
            if block == 1 {
                allowance = allowance.saturating_mul(ALLOWANCE_GROWTH);
            }
            block = block.div_ceil(2);
            self.pass(block, allowance, arena)?;
        }

        let irreducible = !self.standings.contains(&Standing::Open);
        let mut kept = 0;
        for index in (0..self.rules.len()).filter(|&index| self.standings[index].is_kept()) {
            self.rules[kept] = self.rules[index];
            kept += 1;
        }
        let limit = self.limit.filter(|_| !irreducible);
        Ok(Explanation { rules: &self.rules[..kept], irreducible, limit, work: self.work })
    }

    /// Tries to drop the open rules, `block` at a time.
    fn pass(&mut self, block: usize, allowance: u64, arena: &mut Arena) -> Result<(), Full> {
        let mut start = 0;
        while self.limit.is_none() {
            let mut end = start;
            let mut tried = 0;
            let open = (start..).zip(&mut self.standings[start..]).filter(|(_, standing)| **standing == Standing::Open);
            for (index, standing) in open.take(block) {
                *standing = Standing::OnTrial;
                end = index + 1;
                tried += 1;
            }
            if tried == 0 {
                break;
            }
            let outcome = match self.probe(allowance, arena)? {
                Verdict::Infeasible => Standing::Dropped,
                Verdict::Feasible if tried == 1 => Standing::Needed,
                Verdict::Feasible | Verdict::Undecided => Standing::Open,
            };
            for standing in self.standings[start..end].iter_mut().filter(|standing| **standing == Standing::OnTrial) {
                *standing = outcome;
            }
            start = end;
        }
        Ok(())
    }

    /// Whether a selection obeys the kept rules, as far as `allowance` can tell.
    fn probe(&mut self, allowance: u64, arena: &mut Arena) -> Result<Verdict, Full> {
        let arena = &mut arena.scope();
        let kept = self.rules.iter().zip(&*self.standings).filter(|(_, standing)| standing.is_kept());
        let (parts, cutoff) = restrict(self.problem, self.options, kept.map(|(&rule, _)| rule), arena)?;
        // The arrays are those of a valid problem, so only memory can fail.
        let problem = Problem::new(parts).map_err(|_| Full)?;
        let entries = parts.offer_elements.len() + parts.group_sets.len() + parts.limit_sets.len();
        self.work += (1 + self.rules.len() + problem.set_count() + problem.element_count() + entries) as u64;

        let Options { work_limit, seed, skipped, .. } = *self.options;
        let allowed = allowance.min(work_limit.saturating_sub(self.work));
        let options = Options { work_limit: allowed, seed, skipped, cutoff, stop_at_first: true, ..Options::DEFAULT };
        // A probe's values say nothing of the whole problem, so the observer is not shown them.
        let blank = Progress {
            value: None,
            net_value: None,
            bound: problem.total_weight() as u64,
            net_bound: problem.total_weight(),
            cost: None,
            cost_bound: 0,
            work: 0,
            stage: None,
        };
        let found = solve_in::<false>(&problem, &options, 0, arena, &mut |now| {
            let flow = (self.observer)(&Progress { work: self.work + now.work, stage: now.stage, ..blank });
            if flow.is_break() {
                self.limit = Some(Limit::Observer);
            }
            flow
        });
        let found = found.map_err(|_| Full)?;
        self.work += found.statistics.work;
        self.limit = self.limit.or((self.work >= work_limit).then_some(Limit::Work));
        Ok(match found.status {
            _ if found.feasible => Verdict::Feasible,
            Status::Infeasible => Verdict::Infeasible,
            _ => Verdict::Undecided,
        })
    }
}
