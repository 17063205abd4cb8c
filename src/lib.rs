//! pixplan.
