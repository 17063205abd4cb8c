//! The counting bus, and the commands that address each panel.

use std::fmt::Write;
use std::hint::black_box;

/// Counts what is handed to it without copying it, as DMA would take it. It can also write a trace.
#[derive(Default)]
pub struct CountingBus {
    pub bytes: usize,
    /// Assertions of chip select.
    pub transfers: usize,
    trace: Option<String>,
}

impl CountingBus {
    pub fn recording() -> Self {
        Self { trace: Some(String::new()), ..Self::default() }
    }

    pub fn into_trace(self) -> String {
        self.trace.unwrap_or_default()
    }

    /// Sets a pin, which costs nothing.
    #[inline]
    pub fn pin(&mut self, name: &str, level: bool) {
        if let Some(trace) = &mut self.trace {
            _ = writeln!(trace, "pin {} {}", { name }, u8::from(level));
        }
    }

    /// Pauses, which costs nothing either.
    #[inline]
    pub fn wait(&mut self, nanos: u64) {
        if let Some(trace) = &mut self.trace {
            _ = writeln!(trace, "wait {}ns", { nanos });
        }
    }

    /// One transfer, from any number of places in memory.
    #[inline]
    pub fn transfer<'b>(&mut self, parts: impl IntoIterator<Item = &'b [u8]>) {
        self.send(parts, 0);
    }

    /// Byte `i` of each part is taken from `i ^ swap`.
    #[inline]
    fn send<'b>(&mut self, parts: impl IntoIterator<Item = &'b [u8]>, swap: usize) {
        self.transfers += 1;
        for part in parts {
            self.bytes += part.len();
            black_box(part.as_ptr());
            if let Some(trace) = &mut self.trace {
                write_hex(trace, part, swap);
            }
        }
        if let Some(trace) = &mut self.trace {
            trace.push('\n');
        }
    }

    /// A transfer to a panel with a data/command pin.
    #[inline]
    pub fn with_dc(&mut self, is_data: bool, bytes: &[u8]) {
        self.pin("dc", is_data);
        self.transfer([bytes]);
    }

    /// Whole pages of an SSD1306. The ranges include both ends.
    pub fn ssd1306_window(&mut self, [left, right]: [u8; 2], [top, bottom]: [u8; 2], pages: &[u8]) {
        self.with_dc(false, &[0x21, left, right, 0x22, top, bottom]);
        self.with_dc(true, pages);
    }

    /// Little-endian pixels of an ST7789. Swapping their bytes is free, as in 16-bit SPI.
    pub fn st7789_window<'b>(
        &mut self,
        columns: [u16; 2],
        rows: [u16; 2],
        pixels: impl IntoIterator<Item = &'b [u8]>,
    ) {
        for (command, ends) in [(0x2a, columns), (0x2b, rows)] {
            self.with_dc(false, &[command]);
            self.with_dc(true, ends.map(u16::to_be_bytes).as_flattened());
        }
        self.with_dc(false, &[0x2c]);
        self.pin("dc", true);
        self.send(pixels, 1);
    }

    /// Whole rows of an HLS12VGA.
    pub fn hls12vga_rows(&mut self, rows: [u16; 2], pixels: &[u8]) {
        self.transfer([&[0x02, 0x00, 0x2a, 0x00], rows.map(u16::to_be_bytes).as_flattened()]);
        self.wait(1000);
        self.transfer([&[0x02, 0x00, 0x2c, 0x00], pixels]);
        self.wait(1000);
    }
}

/// Adds to the line of a transfer, and starts it if need be.
#[cold]
fn write_hex(trace: &mut String, part: &[u8], swap: usize) {
    if trace.is_empty() || trace.ends_with('\n') {
        trace.push_str("spi ");
    }
    (0..part.len()).for_each(|index| _ = write!(trace, "{:02x}", part[index ^ swap]));
}
