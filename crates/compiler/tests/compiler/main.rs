//! The compiler, from layout text to what the runtime then does.

mod boxes;
mod diagnostics;
mod limits;
mod lowering;
mod navigation;
mod random;
mod support;
mod values;
