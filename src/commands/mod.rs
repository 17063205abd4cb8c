//! One file for each command.

pub mod build;
pub mod check;
pub mod completions;
pub mod panels;
pub mod render;
pub mod replay;
pub mod show;
