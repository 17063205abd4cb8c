//! Hongshi HLS12VGA: a 640x480 micro-LED panel on SPI or quad SPI, written in whole rows.

mod patterns;
mod registers;

use std::time::Duration;

use pixplan_bus::Transfer;

use self::registers::Registers;
use crate::chip::{Chip, ResetPin};
use crate::context::{Context, Pause, report};
use crate::noise::Noise;
use crate::picture::{mirror, shift};
use crate::window::Axis;
use crate::{Channels, Fact, Glass, Module, Picture, SetupError};

const WIDTH: usize = 640;
const HEIGHT: usize = 480;
const WINDOW_GAP: Duration = Duration::from_micros(1);
/// The sheet's milliamps at full scale with a tenth of the light, by the millivolts below zero of VCOM.
const BY_VCOM: [(f32, f32); 9] = [
    (1000.0, 31.4),
    (1100.0, 39.8),
    (1200.0, 50.2),
    (1300.0, 70.1),
    (1400.0, 85.0),
    (1500.0, 105.7),
    (1600.0, 127.1),
    (1700.0, 152.7),
    (1800.0, 180.1),
];
const USUAL_VCOM: i32 = -1400;
/// The sheet's advice for a module without a heat sink.
const ADVISED_MILLIAMPS: f32 = 45.0;

pub struct Hls12vga {
    glass: Glass,
    ram: Vec<u8>,
    /// Which rows hold something other than noise.
    written: [bool; HEIGHT],
    registers: Registers,
    rows: Axis,
    gap: Pause,
    v0_9: bool,
    v1_8: bool,
    vcom: bool,
    /// How many times the current at the usual VCOM flows at the board's.
    vcom_factor: f32,
    reset_checked: bool,
    noise_reported: bool,
    current_reported: bool,
}

impl Hls12vga {
    pub fn new(module: Module) -> Result<Self, SetupError> {
        Ok(Self {
            glass: module.glass.within(WIDTH, HEIGHT)?,
            ram: Noise::memory(WIDTH * HEIGHT),
            written: [false; HEIGHT],
            registers: Registers::default(),
            rows: Axis::new(HEIGHT),
            gap: Pause::default(),
            v0_9: false,
            v1_8: false,
            vcom: false,
            vcom_factor: at_vcom(module.cathode_mv.unwrap_or(USUAL_VCOM)) / at_vcom(USUAL_VCOM),
            reset_checked: false,
            noise_reported: false,
            current_reported: false,
        })
    }

    fn has_logic_power(&self) -> bool {
        self.v0_9 && self.v1_8
    }

    fn shines(&self) -> bool {
        self.has_logic_power() && self.vcom && self.registers.full_scale_milliamps() > 0.0
    }

    fn switch_rail(&mut self, cx: &mut Context, name: &str, on: bool) {
        let had_power = self.has_logic_power();
        let (rail, in_order) = match name {
            "v0_9" => (&mut self.v0_9, !self.v1_8 && !self.vcom),
            "v1_8" => (&mut self.v1_8, (self.v0_9 || !on) && !self.vcom),
            "vcom" => (&mut self.vcom, had_power || !on),
            _ => return,
        };
        if std::mem::replace(rail, on) != on && !in_order {
            let (way, order) =
                if on { ("on", "v0_9, v1_8, vcom") } else { ("off", "vcom, v1_8, v0_9") };
            report!(cx, RailOrder, "{name} goes {way} out of turn; switch {way} {order}");
        }
        if had_power && !self.has_logic_power() {
            self.enter_reset(cx);
            self.ram = Noise::memory(WIDTH * HEIGHT);
            self.written.fill(false);
            self.reset_checked = false;
        }
    }

    fn access_register(&mut self, cx: &mut Context, bytes: &[u8], reply: &mut [u8]) {
        match (bytes, &mut *reply) {
            (&[0x78, register, value], []) => return self.registers.write(cx, register, value),
            (&[0x79, register], [value]) => return *value = self.registers.read(register),
            // A full-duplex host clocks the answer out with a byte of its own.
            (&[0x79, _, _], []) => return,
            (&[0x78, register, value, ..], _) => self.registers.write(cx, register, value),
            (&[0x79, register], [value, ..]) => *value = self.registers.read(register),
            _ => {}
        }
        report!(
            cx,
            Framing,
            "a chip-select holds exactly one register access; \
             send `78 REGISTER VALUE`, or `79 REGISTER` and read one byte"
        );
    }

    fn set_window(&mut self, cx: &mut Context, bytes: &[u8]) {
        let ([first, last], []) = bytes.as_chunks() else {
            return report!(
                cx,
                Framing,
                "the row window has {} bytes; send two 16-bit rows in a chip-select of their own",
                bytes.len()
            );
        };
        let [first, last] = [first, last].map(|row| usize::from(u16::from_be_bytes(*row)));
        if first > last || last >= HEIGHT {
            return report!(
                cx,
                RowWindow,
                "rows {first} to {last} are not a window; give the first row and then the last, \
                 within 0 to 479 (this chip has no column window)"
            );
        }
        self.rows.select(first, last);
        self.gap = Pause::new(cx, WINDOW_GAP, "its row window");
    }

    fn write_rows(&mut self, cx: &mut Context, rewind: bool, bytes: &[u8]) {
        self.gap.end(cx, "pixel data");
        if self.rows.at != self.rows.start {
            report!(
                cx,
                UnprovenPointer,
                "pixels go to a window that is partly filled, and the datasheet does not say \
                 whether 2c or 3c goes on in it; send a row window before each chip-select of pixels"
            );
        }
        if rewind {
            self.rows.at = self.rows.start;
        }
        let stride = if self.registers.is_gray16() { WIDTH / 2 } else { WIDTH };
        let (count, room) = (bytes.len(), self.rows.end + 1 - self.rows.at);
        if count % stride != 0 {
            report!(
                cx,
                PartialRow,
                "{count} bytes of pixels are not whole rows; \
                 send a multiple of {stride} bytes in each chip-select"
            );
        }
        if count / stride > room {
            let rows = count / stride;
            report!(cx, OutsideMemory, "{rows} rows go to a window with {room} left; widen it");
        }
        for source in bytes.chunks_exact(stride) {
            let row = &mut self.ram[self.rows.at * WIDTH..][..WIDTH];
            if stride == WIDTH {
                row.copy_from_slice(source);
            } else {
                for (pair, byte) in row.as_chunks_mut().0.iter_mut().zip(source) {
                    *pair = [(byte >> 4) * 17, (byte & 0x0f) * 17];
                }
            }
            self.written[self.rows.at] = true;
            self.rows.step(true);
        }
    }

    /// Carries out a transfer that starts with 02 or 32.
    fn access_memory(&mut self, cx: &mut Context, transfer: Transfer<'_>, bytes: &[u8]) {
        let Some((&[opcode, 0, command, 0], payload)) = bytes.split_first_chunk() else {
            return missing_header(cx);
        };
        let on_four_lanes = if transfer.quad { transfer.body.len() } else { 0 };
        if on_four_lanes != if opcode == 0x32 { payload.len() } else { 0 } {
            return report!(
                cx,
                Lanes,
                "the lanes do not match opcode {opcode:02x}; \
                 keep the four header bytes on one lane, then use one lane after 02 and four after 32"
            );
        }
        match command {
            0x2a => self.set_window(cx, payload),
            0x2c | 0x3c => self.write_rows(cx, command == 0x2c, payload),
            _ => cx.unknown_command(command),
        }
    }

    /// The sheet gives the current at -1.4 V with a tenth of the light; it scales with the light.
    fn milliamps(&self) -> f32 {
        let light: u32 = self.glass().data.iter().map(|&grey| u32::from(grey)).sum();
        self.vcom_factor * self.registers.full_scale_milliamps() * light as f32
            / (255 * WIDTH * HEIGHT) as f32
    }
}

/// On the line between the nearest two rows of the sheet's table.
fn at_vcom(millivolts: i32) -> f32 {
    let depth = -millivolts as f32;
    let row = BY_VCOM[1..BY_VCOM.len() - 1].partition_point(|(at, _)| *at < depth);
    let [(from, low), (to, high)] = [BY_VCOM[row], BY_VCOM[row + 1]];
    low + (high - low) * (depth - from) / (to - from)
}

fn missing_header(cx: &mut Context) {
    report!(
        cx,
        Framing,
        "the transfer has no valid header; start every chip-select of pixels with 02002c00 or \
         02003c00, or 32 in place of 02 for four lanes"
    );
}

impl Chip for Hls12vga {
    fn reset_pin(&self) -> Option<ResetPin> {
        // The sheet gives no figures, only a self-initialisation in which to send nothing.
        Some(ResetPin { pulse: Duration::from_micros(1), recovery: Duration::from_millis(1) })
    }

    fn enter_reset(&mut self, _cx: &mut Context) {
        self.registers = Registers::default();
        self.rows = Axis::new(HEIGHT);
    }

    fn leave_reset(&mut self, _cx: &mut Context) {
        self.reset_checked = self.has_logic_power();
    }

    fn pin(&mut self, cx: &mut Context, name: &str, level: bool) {
        if name == "vcom" && self.vcom && !level {
            self.inspect(cx);
        }
        self.switch_rail(cx, name, level);
        if name == "vcom" {
            self.inspect(cx);
        }
    }

    fn has_quad(&self) -> bool {
        true
    }

    fn spi(&mut self, cx: &mut Context, transfer: Transfer<'_>, reply: &mut [u8]) {
        if !self.has_logic_power() {
            return report!(
                cx,
                Unpowered,
                "the transfer is lost without power; put `pin v0_9 1` and `pin v1_8 1` before it"
            );
        }
        if cx.reset.is_some() && !std::mem::replace(&mut self.reset_checked, true) {
            report!(cx, ResetMissing, "no reset follows power-up; pulse reset low after v1_8");
        }
        let bytes = [transfer.head, transfer.body].concat();
        match bytes.first() {
            Some(0x78 | 0x79) if transfer.quad && !transfer.body.is_empty() => {
                report!(cx, Lanes, "registers are on one lane; send without `quad`");
            }
            Some(0x78 | 0x79) | None => self.access_register(cx, &bytes, reply),
            Some(0x02 | 0x32) => self.access_memory(cx, transfer, &bytes),
            Some(_) if bytes.len() >= WIDTH / 2 => missing_header(cx),
            Some(&opcode) => cx.unknown_command(opcode),
        }
    }

    fn inspect(&mut self, cx: &mut Context) {
        let unwritten = self.written.iter().filter(|&&written| !written).count();
        let shows_noise = self.shines() && self.registers.pattern() == 0 && unwritten > 0;
        if shows_noise && !self.noise_reported {
            report!(
                cx,
                UnwrittenRows,
                "vcom is on while {unwritten} rows hold noise; write a full frame before vcom"
            );
        }
        self.noise_reported = shows_noise;

        let milliamps = self.milliamps();
        let too_much = milliamps.round() > ADVISED_MILLIAMPS;
        if too_much && !self.current_reported {
            report!(
                cx,
                VcomCurrent,
                "the VCOM current is about {milliamps:.0} mA, above the {ADVISED_MILLIAMPS} mA \
                 advised without a heat sink; lower register 23, or light fewer pixels"
            );
        }
        self.current_reported = too_much;
    }

    fn glass(&self) -> Picture {
        if !self.shines() {
            return Picture::black(self.glass, Channels::Grey);
        }
        let (mirror_x, mirror_y) = self.registers.mirrors();
        let (right, down) = self.registers.shift();
        Picture::scan(self.glass, Channels::Grey, WIDTH, |y, row| {
            let Some(y) = y.checked_add_signed(-down).filter(|&y| y < HEIGHT) else { return };
            let y = mirror(y, HEIGHT, mirror_y);
            match self.registers.pattern() {
                0 => row.copy_from_slice(&self.ram[y * WIDTH..][..WIDTH]),
                pattern => patterns::draw(pattern, y, row),
            }
            if mirror_x {
                row.reverse();
            }
            shift(row, right);
        })
    }

    fn status(&self) -> Vec<Fact> {
        let state = match self.vcom {
            _ if !self.has_logic_power() => "unpowered",
            false => "dark, without vcom",
            true => "on",
        };
        let mut facts = vec![Fact::new("state", state)];
        facts.extend(self.registers.facts());
        facts.push(Fact::new("VCOM current", format!("about {:.0} mA", self.milliamps())));
        facts
    }

    fn is_powered_down(&self) -> bool {
        !(self.v0_9 || self.v1_8 || self.vcom)
    }

    fn upset(&mut self, noise: &mut Noise) {
        // What the surge itself draws is no fault of the traffic.
        self.current_reported = true;
        noise.fill(&mut self.ram);
        self.rows.upset(noise, HEIGHT);
        self.registers.upset(noise);
    }
}
