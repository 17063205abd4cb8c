//! Compiles pixplan layouts into render plans.
