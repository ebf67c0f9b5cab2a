//! A file's text, and errors that point into it.

use std::fmt::Display;
use std::path::Path;

use anyhow::{Context, Error, Result, anyhow};

pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn open(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let text = std::fs::read_to_string(path).with_context(|| format!("cannot read {name}"))?;
        Ok(Self { name, text })
    }

    /// The line on which a slice of the text starts.
    pub fn line_of(&self, part: &str) -> usize {
        let offset = part.as_ptr().addr().saturating_sub(self.text.as_ptr().addr());
        1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
    }

    pub fn error_on(&self, line: usize, message: impl Display) -> Error {
        anyhow!("{}, line {line}: {message}", self.name)
    }

    /// An error on the line where a slice of the text starts.
    pub fn error_at(&self, part: &str, message: impl Display) -> Error {
        self.error_on(self.line_of(part), message)
    }
}
