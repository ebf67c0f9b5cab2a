//! What the parts of the compiler share.

use super::labels::Labels;
use super::writer::Slot;
use crate::base::ids::{By, SetId};
use crate::problem::Problem;

/// Which budgets a model must be right for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Budgets {
    /// Its own alone.
    Given,
    /// Every budget up to its own, so that costs keep their meaning.
    Any,
}

pub(super) struct Source<'s> {
    pub problem: &'s Problem<'s>,
    pub labels: &'s Labels,
    pub slots: &'s By<SetId, Slot>,
    /// Whether to write only forms whose size is linear in the problem's, and not the larger, stronger ones.
    pub lean: bool,
}
