//! The scene section of a binary plan, read in place.

/// How many values a program can have on its stack.
pub const STACK_DEPTH: usize = 16;
