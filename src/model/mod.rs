//! The one model that the engine solves, how a problem becomes it, and how it is made smaller.

pub(crate) mod audit;
mod cliques;
mod compile;
mod derive;
mod domain;
mod elements;
mod labels;
mod matrix;
mod pool;
mod presolve;
mod probing;
mod rules;
mod saturation;
mod source;
mod writer;

pub(crate) use cliques::{cover_bytes, cover_conflicts};
pub(crate) use compile::compile;
pub(crate) use derive::{Components, has_slack, is_complemented, linearize, slacks, transpose};
pub(crate) use domain::{Domain, FREE};
pub(crate) use labels::{Label, Labels};
pub(crate) use matrix::{ByRow, ByVar, HARD, Literal, Model, Row, RowId, Use, Var, VarId};
pub(crate) use pool::{Pool, Term};
pub(crate) use presolve::presolve;
pub(crate) use saturation::{Chord, Detection, Knot, Saturation, SaturationCapacity, SaturationDraft, Saturations};
pub(crate) use source::Budgets;
pub(crate) use writer::Fault;
