//! Compiles pixplan panel files into the driver of a plan.
