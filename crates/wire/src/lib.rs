//! Tools for reading bus traffic: in a panel's own words, as waveforms, and from vendor code.
//!
//! Internal to pixplan.

mod capture;
mod problem;
pub mod vcd;

pub use capture::Capture;
pub use problem::Problem;
