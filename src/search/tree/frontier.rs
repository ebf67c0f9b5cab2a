//! The open nodes of a search tree, best bound first. Each is the end of a chain of decisions, which nodes share.

use crate::base::arena::{Arena, Full};
use crate::base::heap::Heap;
use crate::base::ids::{Id, NONE};
use crate::base::lists::Stack;
use crate::model::Literal;

/// A chain of decisions: the position of its last link.
pub(super) type Chain = u32;
/// The chain of no decisions.
pub(super) const ROOT: Chain = NONE;

#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Link {
    literal: Literal,
    parent: Chain,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C)]
pub(super) struct Open {
    pub bound: i64,
    pub chain: Chain,
    padding: u32,
}

pub(super) struct Frontier<'a> {
    links: Stack<'a, Link>,
    open: Heap<'a, Open>,
}

impl<'a> Frontier<'a> {
    /// What a decision takes.
    pub const BYTES: usize = size_of::<Link>() + size_of::<Open>() / 2;

    pub fn new(decisions: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self {
            links: Stack::new(decisions, arena)?,
            open: Heap::new(arena.alloc(decisions / 2, Open::default())?, 0),
        })
    }

    /// The number of decisions stored so far.
    pub fn used(&self) -> usize {
        self.links.len()
    }

    /// Whether both branches of so many more decisions fit.
    pub fn holds(&self, decisions: usize) -> bool {
        self.links.room() >= 2 * decisions && self.open.room() > decisions
    }

    pub fn extend(&mut self, parent: Chain, literal: Literal) -> Chain {
        self.links.push(Link { literal, parent });
        self.links.len() as Chain - 1
    }

    /// A chain's decisions, from the last to the first.
    pub fn decisions(&self, chain: Chain) -> impl Iterator<Item = Literal> {
        let link = |chain: Chain| self.links.get(chain.index());
        core::iter::successors(link(chain), move |last| link(last.parent)).map(|link| link.literal)
    }

    pub fn push(&mut self, bound: i64, chain: Chain) {
        self.open.push(Open { bound, chain, padding: 0 });
    }

    pub fn best_bound(&self) -> Option<i64> {
        self.open.peek().map(|open| open.bound)
    }

    pub fn pop(&mut self) -> Option<Open> {
        self.open.pop()
    }
}
