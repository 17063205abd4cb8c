//! Plays pixplan layouts on emulated panels.
