//! The main file of a problem, and those beside it.

use std::collections::BTreeMap;

use super::Source;

/// A file beside the main one, named for its flag.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Costs,
    Weights,
    Scenarios,
    Nodemap,
    Sites,
    Targets,
    Walls,
    /// Marxan's planning units. It and the next come with their folder, and have no flag.
    Units,
    Features,
}

impl Side {
    pub fn flag(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// The text of a problem's files.
pub struct Sources {
    pub main: Source,
    pub sides: BTreeMap<Side, Source>,
}

impl Sources {
    pub fn new(main: Source) -> Self {
        Self { main, sides: BTreeMap::new() }
    }

    #[must_use]
    pub fn with(mut self, side: Side, source: Source) -> Self {
        self.sides.insert(side, source);
        self
    }

    pub fn has(&self, side: Side) -> bool {
        self.sides.contains_key(&side)
    }

    /// How each file was read, and what was assumed or left out.
    pub fn take_notes(&self) -> Vec<String> {
        [&self.main].into_iter().chain(self.sides.values()).flat_map(Source::take_notes).collect()
    }
}
