//! What each step of the chain begins with.
//!
//! A chain soon settles on one arrangement of the sets, and then only polishes that. So it runs in *episodes*. Each starts
//! from a selection that is rounded from the relaxation, and kicks it while it cools. It then transplants parts of the earlier
//! episodes' results, and joins them. The first episode starts from the incumbent, unless the rounded selection is better.
//! Some later ones start from an earlier result, and only transplant.

use core::mem;

use super::chain::{Acceptance, Chain};
use super::elite::Elite;
use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, SetId};
use crate::base::meter::Halt;
use crate::base::ratio::Ratio;
use crate::base::tuning::{
    BREEDING_EIGHTHS, FIRST_HEAT_EIGHTHS, KICKS_PER_MEMBER, LAST_HEAT_EIGHTHS, LEAST_MEMBERS, LONGEST_TRANSPLANT,
    MOST_BOLDNESS, MOST_FREE_EIGHTHS, ROUNDING_BASE_EIGHTHS, ROUNDING_NOISE_EIGHTHS, TRANSPLANTS_PER_MEMBER,
};
use crate::primal::direct::lazy_greedy::{Greedy, Pool};
use crate::primal::direct::relaxation::WHOLE_SHARE;
use crate::stage::Context;

/// The part of an episode that is under way.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Leg {
    /// Kicks, until the relaxation is good enough to round.
    Opening,
    Kicking,
    Transplanting,
    /// The walk has its result.
    Over,
}

pub(super) struct Episodes<'a> {
    elite: Elite<'a>,
    leg: Leg,
    /// The steps that the leg has begun.
    steps: u64,
    /// The most kicks in one of its steps, and the factor of its heat. The first episode is cautious, to gain soon.
    boldness: u64,
    /// The incumbent's value when the episode began.
    first_value: i64,
}

impl<'a> Episodes<'a> {
    pub fn new(set_count: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self {
            elite: Elite::new(set_count, arena)?,
            leg: Leg::Opening,
            steps: 0,
            boldness: 1,
            first_value: i64::MIN,
        })
    }

    /// Begins a step of a chain that is at rest. Returns whether the rules leave it a selection to go on from.
    pub fn begin_step(&mut self, chain: &mut Chain, is_guided: bool, cx: &mut Context) -> Result<bool, Halt> {
        let mut can_go_on = true;
        if chain.is_behind(cx) {
            can_go_on = chain.return_to_incumbent(cx);
            if chain.objective.target.is_some() {
                self.elite.demote();
                self.first_value = cx.ledger.value();
                self.steps = 0;
            }
        } else {
            self.go_on(chain, is_guided, cx)?;
        }
        cx.meter.tick(1 + mem::take(&mut chain.walk.work))?;
        Ok(can_go_on)
    }

    fn go_on(&mut self, chain: &mut Chain, is_guided: bool, cx: &mut Context) -> Result<(), Halt> {
        let members = chain.walk.members().len().max(LEAST_MEMBERS) as u64;
        let kicks = KICKS_PER_MEMBER * members;
        let transplants = TRANSPLANTS_PER_MEMBER * members;
        self.steps += 1;
        match self.leg {
            Leg::Opening if !is_guided => self.kick(chain, FIRST_HEAT_EIGHTHS, cx),
            Leg::Opening => {
                round(chain, Acceptance::Heat { eighths: FIRST_HEAT_EIGHTHS }, 0, cx)?;
                self.begin(Leg::Kicking);
            }
            Leg::Kicking if self.steps <= kicks => {
                let first_heat = self.boldness * FIRST_HEAT_EIGHTHS;
                let cooled = (first_heat - LAST_HEAT_EIGHTHS) * self.steps / kicks;
                self.kick(chain, first_heat - cooled, cx);
            }
            Leg::Kicking => self.begin(Leg::Transplanting),
            Leg::Transplanting if self.steps <= transplants && self.elite.len() > 0 => self.transplant(chain, cx),
            Leg::Transplanting => {
                chain.report_record(cx)?;
                // The best that the episode has found may lie behind the walk.
                if cx.ledger.value() > self.first_value && chain.objective.target.is_none() {
                    chain.return_to_incumbent(cx);
                }
                self.begin(Leg::Over);
            }
            Leg::Over => self.begin_episode(chain, cx)?,
        }
        Ok(())
    }

    fn begin_episode(&mut self, chain: &mut Chain, cx: &mut Context) -> Result<(), Halt> {
        self.elite.admit(&mut chain.walk);
        self.first_value = cx.ledger.value();
        if self.elite.len() > 1 && cx.random.below(8) < BREEDING_EIGHTHS {
            let host = cx.random.below(self.elite.len());
            adopt(chain, |set| self.elite.holds(host, set), Acceptance::Any, cx);
            self.begin(Leg::Transplanting);
            return Ok(());
        }
        self.boldness = 1 + cx.random.below(MOST_BOLDNESS) as u64;
        // With more room, the chain tends to more and lighter sets.
        chain.toll.free_eighths = 1 + cx.random.below(MOST_FREE_EIGHTHS) as u64;
        round(chain, Acceptance::Any, ROUNDING_NOISE_EIGHTHS, cx)?;
        self.begin(Leg::Kicking);
        Ok(())
    }

    fn begin(&mut self, leg: Leg) {
        self.leg = leg;
        self.steps = 0;
    }

    fn kick(&self, chain: &mut Chain, heat_eighths: u64, cx: &mut Context) {
        let kicks = 1 + cx.random.below(self.boldness as usize);
        let mut kicker = chain.kicker(cx.random);
        let obeys_rules = (0..kicks).all(|_| kicker.kick());
        begin_or_undo(chain, obeys_rules, Acceptance::Heat { eighths: heat_eighths });
    }

    fn transplant(&self, chain: &mut Chain, cx: &mut Context) {
        let donor = cx.random.below(self.elite.len());
        let steps = 1 + cx.random.below(LONGEST_TRANSPLANT);
        let Some(first) = self.elite.draw_missing(donor, &mut chain.walk, cx.random) else { return };
        let obeys_rules = chain.kicker(cx.random).transplant(first, steps, |set| self.elite.holds(donor, set));
        begin_or_undo(chain, obeys_rules, Acceptance::Heat { eighths: LAST_HEAT_EIGHTHS });
    }
}

/// Moves the walk to a selection of greedy's, to which a set seems the lighter the greater its share is, and at random by up
/// to so many eighths.
fn round(chain: &mut Chain, acceptance: Acceptance, noise_eighths: u64, cx: &mut Context) -> Result<(), Halt> {
    const WHOLE: u64 = WHOLE_SHARE as u64;

    chain.report_record(cx)?;
    let cx = &mut cx.scope();
    let problem = chain.walk.selection.problem;
    let objective = chain.objective;
    let loads: &mut By<SetId, u64> = cx.arena.table(problem.set_count(), 0)?;
    for set in problem.sets() {
        let favour = u64::from(chain.candidates.guide.shares[set]) + WHOLE * ROUNDING_BASE_EIGHTHS / 8;
        let noise = WHOLE + cx.random.below((WHOLE * noise_eighths / 8) as usize) as u64;
        loads[set] = Ratio::new(noise, favour).times(chain.walk.loads[set]).max(1);
    }
    let is_chosen: &mut By<SetId, bool> = cx.arena.table(problem.set_count(), false)?;
    {
        let cx = &mut cx.scope();
        let greedy = &mut Greedy::new(problem, objective, loads, chain.lend_cover(), &mut cx.arena, cx.meter)?;
        greedy.build(&[Pool::All], objective, cx)?;
        greedy.selection.members().iter().for_each(|&set| is_chosen[set] = true);
    }
    adopt(chain, |set| is_chosen[set], acceptance, cx);
    Ok(())
}

/// Begins a step from the sets that pass a test, or from as many of them as the budget allows.
fn adopt(chain: &mut Chain, is_chosen: impl Fn(SetId) -> bool, acceptance: Acceptance, cx: &mut Context) {
    let mut kicker = chain.kicker(cx.random);
    kicker.walk.adopt(is_chosen);
    let obeys_rules = kicker.shrink();
    begin_or_undo(chain, obeys_rules, acceptance);
}

fn begin_or_undo(chain: &mut Chain, obeys_rules: bool, acceptance: Acceptance) {
    if obeys_rules { chain.begin_step(acceptance) } else { chain.walk.undo() }
}
