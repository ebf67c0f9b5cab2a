//! How much work a turn gets.
//!
//! Shares count work and never time, so a solve takes the same course on every machine. The unit is a quarter of the work
//! of the round's pricing; before there is a model, it is a few passes over the problem. It doubles every round.

use crate::base::ids::UNLIMITED;
use crate::base::progress::Stage;
use crate::base::tuning::MOST_IDLE;

#[derive(Clone, Copy)]
pub(super) enum Share {
    /// As much as the stage takes. It either is near linear, or sets its own limit.
    All,
    /// So many units.
    Flat(u16),
    /// So many units, halved for each turn in a row in which the stage has gained little, down to a floor.
    Earned(u16),
}

/// How near a proof seems.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outlook {
    /// The gap is narrow, or the first round has yet to show it.
    Narrow,
    Wide,
    /// The gap is wide, and the tree no longer closes it; or it is very wide, and the model large.
    Hopeless,
}

/// A row's share under each outlook.
pub(super) struct Shares([Share; 3]);

impl Shares {
    /// One share for each outlook, or one for all.
    pub const fn of<const N: usize>(shares: [Share; N]) -> Self {
        assert!(N == 1 || N == 3);
        Self([shares[0], shares[1 % N], shares[2 % N]])
    }

    pub fn is_limited(&self) -> bool {
        !matches!(self.0[0], Share::All)
    }

    /// The work of a turn, for a stage that has been idle for so many.
    pub fn work(&self, outlook: Outlook, idle_turns: u8, unit: u64) -> u64 {
        match self.0[outlook as usize] {
            Share::All => UNLIMITED,
            Share::Flat(units) => unit.saturating_mul(units.into()),
            Share::Earned(units) => unit.saturating_mul(units.into()) >> idle_turns,
        }
    }
}

/// For each stage, the turns in a row in which it has gained little.
#[derive(Default)]
pub(super) struct Idleness([u8; Stage::ALL.len()]);

impl Idleness {
    pub fn of(&self, stage: Stage) -> u8 {
        self.0[stage as usize]
    }

    pub fn note(&mut self, stage: Stage, has_gained: bool) {
        self.0[stage as usize] = if has_gained { 0 } else { MOST_IDLE.min(self.of(stage) + 1) };
    }
}
