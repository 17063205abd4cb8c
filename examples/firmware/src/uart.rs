use crate::Register;

const DATA: Register = Register(0x4000_c000);
const FLAGS: Register = Register(0x4000_c018);
const LINE: Register = Register(0x4000_c02c);
const CONTROL: Register = Register(0x4000_c030);

const NOTHING_RECEIVED: u32 = 1 << 4;
const NO_ROOM_TO_SEND: u32 = 1 << 5;
const EIGHT_BITS_WITH_FIFOS: u32 = 0x70;
const SEND_AND_RECEIVE: u32 = 0x301;

/// UART0, polled.
pub struct Uart(());

impl Uart {
    /// How many received bytes it keeps.
    pub const FIFO_BYTES: usize = 16;

    pub fn take() -> Self {
        LINE.write(EIGHT_BITS_WITH_FIFOS);
        CONTROL.write(SEND_AND_RECEIVE);
        Self(())
    }

    pub fn try_read(&mut self) -> Option<u8> {
        (FLAGS.read() & NOTHING_RECEIVED == 0).then(|| DATA.read() as u8)
    }

    pub fn write_all(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            while FLAGS.read() & NO_ROOM_TO_SEND != 0 {}
            DATA.write(byte.into());
        }
    }
}
