//! What a front end hears of a call, and how the call is stopped.

use std::ops::ControlFlow;
use std::time::Instant;

use anyhow::Result;
use maxcover::{Limit, Progress, SetId};

use super::Reading;
use crate::answer::{Assignment, Selection, Stop};
use crate::scaled::Scaled;

/// The seconds allowed for choosing the offers of a given selection, unless the user says otherwise.
pub const SCORING_SECONDS: f64 = 10.0;

pub trait Monitor {
    /// Something was assumed or left out.
    fn note(&mut self, message: String);

    /// A search starts. One question may take two.
    fn begin(&mut self, _reading: &Reading) {}

    /// Called very often. There is no reading while a selection is scored or a clash is sought. A break is an interrupt.
    fn poll(&mut self, reading: Option<&Reading>, progress: &Progress) -> ControlFlow<()>;

    /// That search has ended.
    fn end(&mut self) {}
}

/// A monitor and a time limit, which remember why they stopped the library.
pub(super) struct Timer<'a> {
    pub monitor: &'a mut dyn Monitor,
    start: Instant,
    seconds: f64,
    stop: Option<Stop>,
}

impl<'a> Timer<'a> {
    pub fn start(monitor: &'a mut dyn Monitor, seconds: Option<f64>) -> Self {
        Self { monitor, start: Instant::now(), seconds: seconds.unwrap_or(f64::INFINITY), stop: None }
    }

    /// The body of an observer.
    pub fn poll(&mut self, reading: Option<&Reading>, progress: &Progress) -> ControlFlow<()> {
        if self.monitor.poll(reading, progress).is_break() {
            self.stop = Some(Stop::Interrupt);
        } else if self.start.elapsed().as_secs_f64() >= self.seconds {
            self.stop = Some(Stop::Time);
        }
        if self.stop.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// Why it has stopped the library, if it has.
    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }

    /// What a limit that the library reports means to the user.
    pub fn explain(&self, limit: Option<Limit>) -> Option<Stop> {
        limit.map(|limit| match limit {
            Limit::Observer => self.stop.unwrap_or(Stop::Time),
            Limit::FirstFound => Stop::First,
            Limit::Heuristic => Stop::Heuristic,
            _ => Stop::Work,
        })
    }
}

pub(super) fn not_found(stop: Stop) -> String {
    format!(
        "{} ended the search before it found a selection that meets the rules; there may still be one",
        stop.phrase()
    )
}

/// [`Selection::score`] within [`SCORING_SECONDS`].
pub fn score(
    scaled: &Scaled,
    selected: &[SetId],
    assignment: Assignment,
    monitor: &mut dyn Monitor,
) -> Result<Selection> {
    let mut timer = Timer::start(monitor, Some(SCORING_SECONDS));
    let selection = Selection::score(scaled, selected, assignment, &mut |progress| timer.poll(None, progress))?;
    open_score_notes(&selection).for_each(|note| monitor.note(note));
    Ok(selection)
}

/// Where the time limit left the best choice of offers open.
pub fn open_score_notes(selection: &Selection) -> impl Iterator<Item = String> {
    let scores = [("selection", Some(selection)), ("existing sensors", selection.before.as_deref())];
    scores.into_iter().filter_map(|(whose, scored)| {
        let bound = scored?.open_bound.as_ref()?;
        Some(format!("the choice of offers for the {whose} was cut short; a better one may reach {bound}"))
    })
}

/// Which digits the library cannot be given.
pub fn rounding_notes(scaled: &Scaled) -> impl Iterator<Item = String> + use<> {
    let kinds = [
        ("weights", scaled.weights, "values and proofs refer to those"),
        ("costs", scaled.costs, "the true budget still holds"),
    ];
    let scales = kinds.into_iter().filter(|(_, scale, _)| scale.rounded).map(|(kind, scale, effect)| {
        format!("{kind} are rounded to {} decimal places, so that their total fits; {effect}", scale.places)
    });
    let amounts = "amounts are rounded to about nine digits of their target's needs; the true needs still hold";
    scales.chain(scaled.has_rounded_amounts().then(|| amounts.into()))
}
