//! The trace text format.
