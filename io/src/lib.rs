//! The files of [`maxcover`]: problems as users keep them, and answers as users want them.
//!
//! Data flows one way. [`read`] makes a [`model`] of the user's files, [`rules`] adds to it, [`scaled`] turns it into
//! the solver's integers, [`ask`] calls the solver, an [`answer`] holds what it found, and [`write`](mod@write)
//! presents that.
//!
//! Nothing here prints. Options are named for the command's flags, as are the cures in messages.
//!
//! ```
//! use maxcover_io::read::{Input, Source, Sources};
//! use maxcover_io::scaled::Scaled;
//!
//! let files = Sources::new(Source::from_text("pairs.csv", "sensor,target\nporch,door\nporch,drive\n")?);
//! let (model, _) = Input::default().read(&files)?;
//! assert!(files.take_notes()[0].ends_with("1 sensor, 2 targets"));
//! assert_eq!(Scaled::new(&model)?.problem()?.element_count(), 2);
//! # Ok::<(), anyhow::Error>(())
//! ```

#![forbid(unsafe_code)]

pub mod answer;
pub mod ask;
pub mod explain;
pub mod geo;
pub mod model;
pub mod number;
pub mod read;
mod role;
pub mod rules;
pub mod saved;
pub mod scaled;
pub mod survey;
pub mod unit;
pub mod values;
pub mod words;
pub mod workspace;
pub mod write;
