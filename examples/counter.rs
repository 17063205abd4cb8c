//! Drives a display from a Rust program.
//!
//! `cargo run --example counter` draws in the terminal. On a Raspberry Pi, add a board file:
//! `cargo run --example counter examples/boards/pi-i2c.board`.

use pixplan::Display;

const LAYOUT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/counter.layout");

fn main() -> Result<(), pixplan::Error> {
    let mut display = match std::env::args().nth(1) {
        Some(board) => Display::open(LAYOUT, board)?,
        None => Display::emulate(LAYOUT)?,
    };
    for percent in 0..=100 {
        display.set("percent", percent)?;
        display.update()?;
        std::thread::sleep(std::time::Duration::from_millis(30));
    }
    Ok(())
}
