//! The status scene of the benchmarks, for measuring flash and RAM.
//!
//! QEMU has no SSD1306, so its bytes leave the SPI port for nowhere.

use pixplan_runtime::{Display, Hal, Moment, PlanError};

use crate::{BusyWait, Output, Spi, Uart};

pixplan_runtime::include_layout!(pub status);

/// 2026-01-15T10:08:42Z.
const START_UNIX_MS: i64 = 1_768_471_722_000;

/// Starts the panel, changes every value 600 times, and then says `done` on the UART.
#[inline(always)]
pub fn run(start: fn(&mut [u8]) -> Result<status::Ui<Display<'_>>, PlanError>) -> ! {
    let mut bus =
        Hal::spi(Spi::take(), BusyWait).output("dc", Output::data_or_command()).unwired("reset");
    let mut memory = [0; status::MEMORY];
    let Ok(ui) = &mut start(&mut memory) else { panic!() };
    for second in 0..600_u32 {
        ui.set_cpu(second % 100);
        ui.set_memory(second * 3 % 100);
        ui.set_temperature(f64::from(second % 890 + 100) / 10.0);
        ui.set_address(if second % 2 == 0 { "192.168.1.20" } else { "10.0.0.7" });
        let millis = second * 1000;
        let now =
            Moment::from_millis(millis.into()).with_clock(START_UNIX_MS + i64::from(millis), 0);
        ui.update(now, &mut bus).unwrap();
    }
    Uart::take().write_all(b"done\n");
    loop {
        cortex_m::asm::wfi();
    }
}
