//! Memory for the library to work in. It is never initialised, so pages that a call leaves alone cost nothing.

use std::cell::Cell;

use anyhow::{Result, anyhow, bail, ensure};
use maxcover::{Error, Field, Workspace};

use crate::words;

thread_local! {
    static IS_RESERVING: Cell<bool> = const { Cell::new(false) };
}

/// Whether this thread is asking for a [`Block`], and expects that it may be refused. For a program's allocator.
pub fn is_reserving() -> bool {
    IS_RESERVING.get()
}

pub struct Block {
    memory: Vec<u8>,
    size: usize,
}

impl Block {
    pub fn new(bytes: u64) -> Result<Self> {
        let (mut memory, size) = (Vec::new(), usize::try_from(bytes).unwrap_or(usize::MAX));
        IS_RESERVING.set(true);
        let is_granted = memory.try_reserve_exact(size).is_ok();
        IS_RESERVING.set(false);
        ensure!(is_granted, "cannot get {} of memory", words::bytes(bytes));
        Ok(Self { memory, size })
    }

    /// A block of `ample` bytes, or as near as the system allows, down to `least`.
    pub fn up_to(ample: u64, least: u64) -> Result<Self> {
        let mut bytes = ample.max(least);
        // A block that takes all that the system grants would leave nothing for writing the answer.
        while bytes > least && Self::new(bytes.saturating_mul(2)).is_err() {
            bytes = (bytes / 2).max(least);
        }
        Self::new(bytes)
    }

    pub fn bytes(&mut self) -> &mut Workspace {
        &mut self.memory.spare_capacity_mut()[..self.size]
    }

    /// Replaces the block with one of the size that a call has asked for.
    pub fn grow(&mut self, needed: u64) -> Result<()> {
        ensure!(needed > self.size as u64, "the library needs more than the {needed} bytes that it asked for");
        self.memory = Vec::new();
        *self = Self::new(needed)?;
        Ok(())
    }

    /// Makes a call, in a larger block each time that it asks for one.
    pub fn retry<T>(mut self, mut call: impl FnMut(&mut Workspace) -> Result<T, Error>) -> Result<T> {
        loop {
            match call(self.bytes()) {
                Err(Error::Workspace { needed }) => self.grow(needed)?,
                result => return result.map_err(refusal),
            }
        }
    }

    /// Makes a call in this block alone, which is the user's `--memory`.
    pub fn once<T>(mut self, call: impl FnOnce(&mut Workspace) -> Result<T, Error>) -> Result<T> {
        match call(self.bytes()) {
            Err(Error::Workspace { needed }) => {
                bail!("--memory {} is too small: this problem needs a workspace of {needed} bytes", self.size)
            }
            result => result.map_err(refusal),
        }
    }
}

/// The library's refusal, in the words of the files where it would name one of its own arrays.
fn refusal(error: Error) -> anyhow::Error {
    match error {
        Error::Irreducible { field: Field::SetCharges } => anyhow!("the reduction cannot express negative weights"),
        Error::Irreducible { field: Field::OfferAmounts } => anyhow!("the reduction cannot express amounts"),
        Error::Irreducible { field: field @ (Field::ReturnStarts | Field::OfferProbabilities) } => {
            anyhow!("the reduction cannot express {}", in_words(field))
        }
        Error::Unsupported { field } => {
            anyhow!("--compact and --heuristic do not take {}; solve without them", in_words(field))
        }
        other => other.into(),
    }
}

/// What an array or an option that the compact solve leaves out is called in files and flags.
fn in_words(field: Field) -> &'static str {
    match field {
        Field::SetWeights | Field::SetCharges => "items, or sets with a weight of their own",
        Field::OfferWeights => "offers with weights of their own",
        Field::OfferCosts => "offers with costs",
        Field::OfferAmounts => "amounts",
        Field::LimitStarts => "limits",
        Field::ReturnStarts => "returns",
        Field::OfferProbabilities => "probabilities",
        Field::Method => "--method reduction",
        Field::Decomposition => "--decomposition",
        Field::SkippedStages => "--skip",
        other => other.name(),
    }
}
