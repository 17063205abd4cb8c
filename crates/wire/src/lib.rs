//! Tools for reading bus traffic: in a panel's own words, as waveforms, and from vendor code.
//!
//! Internal to pixplan.

mod budget;
mod capture;
mod explain;
pub mod import;
mod problem;
mod rehearsal;
mod steps;
pub mod vcd;
mod words;

pub use budget::{Memory, budget};
pub use capture::Capture;
pub use explain::{Detail, Explainer};
pub use problem::Problem;
pub use rehearsal::Rehearsal;
