//! Shows pixplan layouts as the panel would: realistic pictures, animations and a live page.
//!
//! Internal to pixplan: programs use the `pixplan` crate.

mod animation;
mod http;
mod look;
mod routes;
mod server;
mod session;
mod state;

pub use animation::Animation;
pub use look::{natural_scale, realistic};
pub use server::{Preview, Settings};
