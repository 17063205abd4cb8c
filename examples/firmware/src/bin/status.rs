//! The status scene with only the code that it needs.
#![no_std]
#![no_main]

use firmware::status_scene::{run, status};

#[cortex_m_rt::entry]
fn main() -> ! {
    run(status::display)
}
