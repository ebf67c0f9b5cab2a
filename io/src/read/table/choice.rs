//! What the user says that a column holds.

use std::str::FromStr;

use clap::ValueEnum;

use super::Role;

/// A `--column` flag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Choice {
    /// The one file that it is for: its name, or that of its flag.
    pub file: Option<String>,
    pub role: Role,
    pub heading: String,
}

impl Choice {
    pub fn matches(&self, heading: &str) -> bool {
        self.heading.to_lowercase() == heading.to_lowercase()
    }

    /// A flag for each heading, as `ignore=year,floor` has two.
    pub(crate) fn parts(&self) -> Vec<Self> {
        let part = |heading: &str| Self { heading: heading.trim().into(), ..self.clone() };
        let listed = self.heading.split(',').filter(|heading| !heading.trim().is_empty());
        if self.role == Role::Ignore { listed.map(part).collect() } else { vec![self.clone()] }
    }
}

impl FromStr for Choice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let choice = text.split_once('=').and_then(|(left, heading)| {
            let (file, role) = left.rsplit_once(':').map_or((None, left), |(file, role)| (Some(file.into()), role));
            let heading = crate::words::clean(heading).into();
            Some(Self { file, role: ValueEnum::from_str(role.trim(), true).ok()?, heading })
        });
        choice.ok_or_else(|| {
            let roles: Vec<String> = Role::value_variants().iter().map(|role| role.word()).collect();
            format!("it should be ROLE=HEADING or FILE:ROLE=HEADING, where ROLE is one of {}", roles.join(", "))
        })
    }
}
