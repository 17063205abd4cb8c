//! Just enough of the Stellaris boards for QEMU, which ignores clock gating, pin muxing and baud rates.
//!
//! On real hardware, your chip's HAL crate takes the place of all this.
#![no_std]

mod buses;
mod clock;
mod pins;
pub mod status_scene;
mod uart;

pub use buses::{I2c, Spi};
pub use clock::{BusyWait, Clock};
pub use pins::{Button, Output};
pub use uart::Uart;

/// A peripheral's register.
#[derive(Clone, Copy)]
struct Register(usize);

impl Register {
    fn read(self) -> u32 {
        // SAFETY: only this crate makes a `Register`, and each is an aligned word of a peripheral.
        unsafe { (self.0 as *const u32).read_volatile() }
    }

    fn write(self, value: u32) {
        // SAFETY: as above.
        unsafe { (self.0 as *mut u32).write_volatile(value) }
    }

    fn set_bits(self, bits: u32) {
        self.write(self.read() | bits);
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    Uart::take().write_all(b"panic\n");
    loop {
        cortex_m::asm::wfi();
    }
}
