//! Words and numbers one at a time, for the forms that are not tables. A count in a header is never trusted: nothing
//! is allocated for an entry until it has been read.

use std::fmt::Display;

use anyhow::{Error, Result};
use maxcover::MAX_COUNT;

use super::Source;
use crate::number::Decimal;
use crate::words::quoted;

#[derive(Clone)]
pub struct Tokens<'a> {
    source: &'a Source,
    rest: &'a str,
    last: &'a str,
    /// "file" or "line".
    extent: &'static str,
}

impl<'a> Tokens<'a> {
    pub fn of_file(source: &'a Source) -> Self {
        Self { extent: "file", ..Self::of_line(source, &source.text) }
    }

    /// `line` is a slice of the source's text.
    pub fn of_line(source: &'a Source, line: &'a str) -> Self {
        Self { source, rest: line, last: line, extent: "line" }
    }

    pub fn peek(&self) -> Option<&'a str> {
        self.clone().next()
    }

    /// An error on the line of the last token.
    pub fn error(&self, message: impl Display) -> Error {
        self.source.error_at(self.last, message)
    }

    pub fn word(&mut self, what: impl Display) -> Result<&'a str> {
        self.next().ok_or_else(|| self.error(format!("the {} ends before {what}", self.extent)))
    }

    pub fn number(&mut self, what: impl Display) -> Result<Decimal> {
        let word = self.word(&what)?;
        word.parse().map_err(|bad| self.error(format!("{what}, {}, {bad}", quoted(word))))
    }

    /// The numbers of `count` things, named as in "the cost of set" 7.
    pub fn numbers(&mut self, count: usize, what: &str) -> Result<Vec<Decimal>> {
        (1..=count).map(|index| self.number(format_args!("{what} {index} of {count}"))).collect()
    }

    pub fn whole(&mut self, what: impl Display) -> Result<usize> {
        let word = self.word(&what)?;
        match word.parse() {
            Ok(count) if count <= MAX_COUNT => Ok(count),
            _ if word.bytes().all(|byte| byte.is_ascii_digit()) => {
                Err(self.error(format!("{what}, {}, is past the limit of {MAX_COUNT}", quoted(word))))
            }
            _ => Err(self.error(format!("{what} should be a whole number, not {}", quoted(word)))),
        }
    }

    /// A number from 1 to `count`, less 1.
    pub fn index(&mut self, count: usize, what: impl Display) -> Result<usize> {
        match self.whole(&what)? {
            number if (1..=count).contains(&number) => Ok(number - 1),
            number => Err(self.error(format!("{what}, {number}, is out of range: it should be from 1 to {count}"))),
        }
    }

    /// Refuses anything that is left.
    pub fn end(&mut self, what: impl Display) -> Result<()> {
        self.next().map_or(Ok(()), |word| Err(self.error(format!("unexpected {} after {what}", quoted(word)))))
    }

    /// Passes over the rest of the line that the next token is on.
    pub fn skip_line(&mut self) {
        self.rest = self.rest.trim_start().split_once('\n').map_or("", |(_, rest)| rest);
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = &'a str;

    /// White space, `=` and `:` only separate tokens; `;` is a token of its own.
    fn next(&mut self) -> Option<&'a str> {
        let is_gap = |c: char| c.is_whitespace() || c == '=' || c == ':';
        let text = self.rest.trim_start_matches(is_gap);
        let length = text.find(|c| is_gap(c) || c == ';').unwrap_or(text.len()).max(1);
        (self.last, self.rest) = text.split_at_checked(length)?;
        Some(self.last)
    }
}
