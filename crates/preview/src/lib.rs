//! The live page of `pixplan preview`.
//! Internal to pixplan: programs use the `pixplan` crate.

mod display;
mod http;
mod routes;
mod server;
mod state;

pub use server::{Preview, Settings};
