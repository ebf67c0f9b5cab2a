//! Puts a question to the library, and gives the answer in the user's units. Every front end asks through here, so they
//! all round, stop and explain alike.

mod clash;
mod curve;
mod monitor;
mod reading;
mod search;
mod solve;
mod solver;
mod steps;
mod threads;

pub use curve::CurveQuestion;
pub use monitor::{Monitor, SCORING_SECONDS, open_score_notes, rounding_notes, score};
pub use reading::{Reading, Standing};
pub use search::{Search, WarmStart};
pub use solve::Question;
pub use steps::Steps;
