//! The runtime and the host layer, together with the compiler and the emulators.

mod damaged;
mod incremental;
mod late;
mod resting;
mod scenes;
#[path = "../../../runtime/tests/plans/target.rs"]
mod target;
