//! A boiler's display on the LM3S6965's SSD0323, over SPI. It takes `pixplan push` on the UART, and
//! counts the clicks of a button.
#![no_std]
#![no_main]

use firmware::{Button, Clock, Output, Spi, Uart};
use pixplan_runtime::{Hal, Moment};

pixplan_runtime::include_layout!(boiler);

#[cortex_m_rt::entry]
fn main() -> ! {
    let (clock, mut uart, mut button) = (Clock::start(), Uart::take(), Button::take());
    let mut bus = Hal::spi(Spi::take(), clock).output("dc", Output::data_or_command());
    let mut starts = 0_u32;

    let mut memory = [0; boiler::SHADOW_MEMORY];
    let mut slots = [0; 2 * 20 * 1024];
    let mut reloader = boiler::reloader(&mut memory, &mut slots, Uart::FIFO_BYTES).unwrap();
    loop {
        let mut ui = boiler::Ui(reloader.start().unwrap());
        while !ui.is_replaced() {
            while let Some(byte) = uart.try_read() {
                uart.write_all(ui.receive(byte));
            }
            if button.was_clicked() {
                starts += 1;
                ui.set_starts(starts);
            }
            // After a failure the next update starts the panel afresh, and a push can still arrive.
            _ = ui.update(Moment::from_millis(clock.millis()), &mut bus);
            clock.idle();
        }
    }
}
