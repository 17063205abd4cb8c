use core::convert::Infallible;

use embedded_hal::digital::{ErrorType, OutputPin};

use crate::Register;

const PORT_C: usize = 0x4000_6000;
const PORT_D: usize = 0x4000_7000;
const PORT_F: usize = 0x4002_5000;

const DIRECTION: usize = 0x400;
const RISING_EDGE: usize = 0x40c;
const EDGE_SEEN: usize = 0x414;
const FORGET_EDGE: usize = 0x41c;
const ENABLE: usize = 0x51c;

/// An output pin.
pub struct Output(Register);

impl Output {
    /// PC7, the display's D/C.
    pub fn data_or_command() -> Self {
        Self::new(PORT_C, 1 << 7)
    }

    /// PD0, which selects the display while it is high and the SD card while it is low.
    pub fn select() -> Self {
        Self::new(PORT_D, 1 << 0)
    }

    fn new(port: usize, bit: u32) -> Self {
        Register(port + DIRECTION).set_bits(bit);
        Register(port + ENABLE).set_bits(bit);
        // The address says which pins a write reaches.
        Self(Register(port + 4 * bit as usize))
    }
}

impl ErrorType for Output {
    type Error = Infallible;
}

impl OutputPin for Output {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.0.write(0);
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.0.write(0xff);
        Ok(())
    }
}

/// The select button on PF1, which is the Ctrl key in QEMU.
pub struct Button(());

impl Button {
    const BIT: u32 = 1 << 1;

    pub fn take() -> Self {
        Register(PORT_F + ENABLE).set_bits(Self::BIT);
        Register(PORT_F + RISING_EDGE).set_bits(Self::BIT);
        Register(PORT_F + FORGET_EDGE).write(Self::BIT);
        Self(())
    }

    /// Whether it has been pressed and let go since the last call.
    pub fn was_clicked(&mut self) -> bool {
        let seen = Register(PORT_F + EDGE_SEEN).read() & Self::BIT;
        Register(PORT_F + FORGET_EDGE).write(seen);
        seen != 0
    }
}
