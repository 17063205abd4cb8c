//! The host's side against the firmware's, over a simulated line.

mod board;
mod noise;
mod plans;
mod sessions;
mod values;
