//! The driver section of a binary plan, read in place.

mod operator;

pub use operator::Operator;
