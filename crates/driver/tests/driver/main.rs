//! The driver against hand-built models: no panel file or compiler is involved.

mod cover;
mod damaged;
mod framing;
mod incremental;
mod lifecycle;
mod panels;
mod rig;
