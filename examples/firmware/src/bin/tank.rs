//! A tank gauge on the LM3S811's SSD0303, over I2C. Each byte on the UART is a reading in percent.
#![no_std]
#![no_main]

use firmware::{Clock, I2c, Uart};
use pixplan_runtime::{Hal, Moment};

pixplan_runtime::include_layout!(tank);

#[cortex_m_rt::entry]
fn main() -> ! {
    let (clock, mut sensor) = (Clock::start(), Uart::take());
    let mut bus = Hal::i2c(I2c::take(), clock);
    let mut memory = [0; tank::MEMORY];
    // Borrowed where it stands, since `unwrap` would leave a copy of it on the stack.
    let Ok(ui) = &mut tank::display(&mut memory) else { panic!("the plan is damaged") };
    loop {
        if let Some(percent) = sensor.try_read() {
            ui.set_level(percent);
        }
        ui.update(Moment::from_millis(clock.millis()), &mut bus).unwrap();
        clock.idle();
    }
}
