//! Osptek FM03131A: an 800x600 micro-OLED that takes parallel video, with registers on I2C.
//!
//! The video memory belongs to the host. Both displays of a binocular pair watch it, one at each
//! address, and the glass is that of the chosen one. It is as large as the video frame, and lies in
//! the middle of the 804x604 array.

mod registers;
mod video;

use std::time::Duration;

use self::registers::Registers;
use crate::chip::{Chip, ResetPin};
use crate::context::{Context, Pause, report};
use crate::noise::Noise;
use crate::{Channels, Fact, Glass, Module, Picture, SetupError};

const WIDTH: usize = 800;
const HEIGHT: usize = 600;
/// Bytes for a row in the widest format.
const STRIDE: usize = 3 * WIDTH;
const ADDRESSES: [u8; 2] = [0x0f, 0x0e];
/// 512 pixel clocks at 40 MHz.
const INTERNAL_RESET: Duration = Duration::from_nanos(12_800);
/// The anode, then VCOM, then the video come up in this time.
const WARM_UP: Duration = Duration::from_millis(80);

pub struct Fm03131a {
    glass: Glass,
    /// The width and height of the video frame.
    size: [usize; 2],
    memory: Vec<u8>,
    /// The displays at each of `ADDRESSES`.
    eyes: [Eye; 2],
    /// Which display of a pair to show.
    strapped: Option<u8>,
    pclk: bool,
    v1_8: bool,
    v5: bool,
    eye_pin: bool,
    internal_reset: Pause,
    warm_up: Pause,
}

#[derive(Default)]
struct Eye {
    registers: Registers,
    /// The register that a read gives.
    pointer: u8,
    addressed: bool,
    /// The frame last taken in 3D mode.
    held: Option<Vec<u8>>,
}

impl Fm03131a {
    pub fn new(module: Module) -> Result<Self, SetupError> {
        if let Some(address) = module.address.filter(|address| !ADDRESSES.contains(address)) {
            return Err(SetupError(format!(
                "the FM03131A cannot be at {address:02x}; use the 7-bit address 0f or 0e"
            )));
        }
        let size = module.memory.map_or([WIDTH, HEIGHT], |(x, y)| [x.into(), y.into()]);
        if size[0] > WIDTH || size[1] > HEIGHT {
            return Err(SetupError("the FM03131A takes video of 800x600 at most".into()));
        }
        Ok(Self {
            glass: module.glass.within(size[0], size[1])?,
            size,
            memory: Noise::memory(STRIDE * HEIGHT),
            eyes: Default::default(),
            strapped: module.address,
            pclk: false,
            v1_8: false,
            v5: false,
            eye_pin: false,
            internal_reset: Pause::default(),
            warm_up: Pause::default(),
        })
    }

    /// The index of the display whose glass is shown.
    fn shown(&self) -> usize {
        let own = usize::from(self.strapped == Some(ADDRESSES[1]));
        if !self.eyes[own].addressed && self.eyes[1 - own].addressed { 1 - own } else { own }
    }

    fn eye(&self) -> &Eye {
        &self.eyes[self.shown()]
    }

    fn has_logic_power(&self) -> bool {
        self.pclk && self.v1_8
    }

    fn shines(&self) -> bool {
        self.has_logic_power() && self.v5 && self.eye().registers.shines()
    }
}

impl Chip for Fm03131a {
    fn reset_pin(&self) -> Option<ResetPin> {
        Some(ResetPin { pulse: Duration::ZERO, recovery: Duration::ZERO })
    }

    fn enter_reset(&mut self, _cx: &mut Context) {
        for eye in &mut self.eyes {
            *eye = Eye { addressed: eye.addressed, ..Eye::default() };
        }
    }

    fn leave_reset(&mut self, _cx: &mut Context) {
        if self.has_logic_power() {
            self.internal_reset = Pause::default();
        }
    }

    fn pin(&mut self, cx: &mut Context, name: &str, level: bool) {
        let (rail, in_order) = match name {
            "pclk" => (&mut self.pclk, true),
            "v1_8" => (&mut self.v1_8, self.pclk),
            "v5" => (&mut self.v5, self.pclk && self.v1_8),
            "eye" => return self.eye_pin = level,
            _ => return,
        };
        if std::mem::replace(rail, level) == level {
            return;
        }
        if level && !in_order {
            report!(cx, RailOrder, "{name} goes on out of turn; switch on pclk, v1_8, v5");
        }
        match (name, level) {
            ("v5", true) => self.warm_up = Pause::new(cx, WARM_UP, "v5, while the glass is black"),
            (_, true) => self.internal_reset = Pause::new(cx, INTERNAL_RESET, "pclk and v1_8"),
            ("v1_8", false) => self.enter_reset(cx),
            _ => {}
        }
    }

    fn i2c_addresses(&self) -> &[u8] {
        &ADDRESSES
    }

    fn i2c(&mut self, cx: &mut Context, address: u8, bytes: &[u8], reply: &mut [u8]) {
        if !self.has_logic_power() {
            return report!(
                cx,
                Unpowered,
                "the transfer is lost without a clock and power; \
                 put `pin pclk 1` and `pin v1_8 1` before it"
            );
        }
        self.internal_reset.end(cx, "the first transfer");
        let eye = &mut self.eyes[usize::from(address == ADDRESSES[1])];
        eye.addressed = true;
        eye.pointer = bytes.first().copied().unwrap_or(eye.pointer);
        if bytes.len() > 2 || reply.len() > 1 {
            report!(cx, StrayData, "only the first value counts; use a transfer for each register");
        }
        if let [register, value, ..] = *bytes {
            let was_asleep = eye.registers.is_asleep();
            eye.registers.write(cx, register, value);
            if was_asleep && !eye.registers.is_asleep() {
                self.warm_up = Pause::new(cx, WARM_UP, "waking, while the glass is black");
            }
            if !eye.registers.is_stereo() {
                eye.held = None;
            }
        }
        if let Some(value) = reply.first_mut() {
            *value = eye.registers.read(eye.pointer);
        }
    }

    fn scanout(&mut self, cx: &mut Context, x: usize, y: usize, bytes: &[u8]) {
        let format = self.eye().registers.format();
        let (size, count) = (format.pixel_size(), bytes.len());
        if count % size != 0 {
            let name = format.name();
            report!(
                cx,
                ScanoutRun,
                "{count} bytes are not whole pixels; \
                 send {size} bytes for each in {name}, or set register 01 first"
            );
        }
        if self.eye().registers.has_embedded_sync() && bytes.iter().any(|it| matches!(it, 0 | 0xff))
        {
            report!(cx, SyncCode, "00 and ff begin an embedded sync; keep pixels within 01 to fe");
        }
        let (pixels, [width, height]) = (count / size, self.size);
        if y >= height || x + pixels > width {
            report!(
                cx,
                ScanoutRun,
                "{pixels} pixels at ({x}, {y}) leave the picture; keep each run within {width}x{height}"
            );
        }
        if y < height && x < width {
            let kept = pixels.min(width - x) * size;
            self.memory[y * STRIDE + x * size..][..kept].copy_from_slice(&bytes[..kept]);
        }
    }

    fn frame(&mut self, cx: &mut Context) {
        if self.shines() {
            self.warm_up.end(cx, "the frame");
        }
        for eye in &mut self.eyes {
            if eye.registers.is_stereo() && eye.registers.takes_frame(self.eye_pin) {
                eye.held.get_or_insert_default().clone_from(&self.memory);
            }
        }
    }

    fn glass(&self) -> Picture {
        let Eye { registers, held, .. } = self.eye();
        let frame = if registers.is_stereo() { held.as_ref() } else { Some(&self.memory) };
        match frame.filter(|_| self.shines()) {
            Some(frame) => video::show(self.glass, self.size, registers, frame),
            None => Picture::black(self.glass, Channels::Rgb),
        }
    }

    fn status(&self) -> Vec<Fact> {
        let registers = &self.eye().registers;
        let state = match self.has_logic_power() && self.v5 {
            false => "unpowered",
            true if registers.is_asleep() => "asleep",
            true if registers.shines() => "on",
            true => "off",
        };
        let address = format!("{:02x}", ADDRESSES[self.shown()]);
        let mut facts = vec![Fact::new("state", state), Fact::new("address", address)];
        facts.extend(registers.facts());
        facts
    }

    fn is_powered_down(&self) -> bool {
        !(self.pclk || self.v1_8 || self.v5)
    }

    fn upset(&mut self, noise: &mut Noise) {
        noise.fill(&mut self.memory);
        self.eyes.iter_mut().for_each(|eye| eye.registers.upset(noise));
    }
}
