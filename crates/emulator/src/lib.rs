//! Emulated display controllers: bus events in, the glass and the broken rules out.
