//! How a move chooses among the sets that it has tried.

use crate::base::ids::SetId;
use crate::base::random::Random;
use crate::base::ratio::Ratio;
use crate::base::tuning::RIVALS;

/// The temperature, and the value that a unit of load must earn.
#[derive(Clone, Copy, Default)]
pub(super) struct Climate {
    pub temperature: Ratio,
    pub price: Ratio,
}

impl Climate {
    /// A random bonus. Each further `temperature` halves its odds.
    #[inline(always)]
    pub fn noise(&self, random: &mut Random) -> i64 {
        let draw = random.next();
        let sixteenths = 16 * u64::from(draw.leading_zeros()) + draw % 16;
        (self.temperature.times(sixteenths) / 16) as i64
    }

    /// A gain less the price of its load.
    #[inline(always)]
    pub fn score(&self, gain: i64, load: u64) -> i64 {
        gain.saturating_sub_unsigned(self.price.times(load))
    }
}

/// A set that a move has tried.
#[derive(Clone, Copy)]
pub(super) struct Trial {
    pub set: SetId,
    pub score: i64,
}

/// The best trials of a move, by falling score: the winner, and those that become its rivals.
pub(super) struct Shortlist {
    trials: [Trial; RIVALS + 1],
    len: usize,
}

impl Shortlist {
    /// It begins with the lifted set, which can always go back.
    pub fn new(lifted: Option<Trial>) -> Self {
        let filler = Trial { set: SetId(0), score: 0 };
        Self { trials: [lifted.unwrap_or(filler); RIVALS + 1], len: usize::from(lifted.is_some()) }
    }

    pub fn sets(&self) -> impl Iterator<Item = SetId> {
        self.trials[..self.len].iter().map(|trial| trial.set)
    }

    #[inline(always)]
    pub fn admits(&self, score: i64) -> bool {
        self.len <= RIVALS || score > self.trials[RIVALS].score
    }

    /// Enters a trial that it admits, before those of equal score. So a cold walk still roams among equally good sets.
    #[inline(always)]
    pub fn insert(&mut self, trial: Trial) {
        let mut at = self.len.min(RIVALS);
        self.len = at + 1;
        while at > 0 && self.trials[at - 1].score <= trial.score {
            self.trials[at] = self.trials[at - 1];
            at -= 1;
        }
        self.trials[at] = trial;
    }

    /// The set whose score is best with noise added. If the place `may_stay_empty`, that competes with a score of 0.
    pub fn draw_winner(&self, may_stay_empty: bool, climate: Climate, random: &mut Random) -> Option<SetId> {
        let mut winner = None;
        let mut winning_score = may_stay_empty.then(|| climate.noise(random));
        for trial in &self.trials[..self.len] {
            let score = Some(trial.score.saturating_add(climate.noise(random)));
            if score > winning_score {
                winner = Some(trial.set);
                winning_score = score;
            }
        }
        winner
    }
}
