//! The run loop against emulated panels.

mod care;
mod faults;
#[cfg(unix)]
mod mqtt;
mod reload;
mod rig;
#[cfg(unix)]
mod sources;
