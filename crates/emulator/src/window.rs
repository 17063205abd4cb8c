//! An address counter that runs through a window of memory.

use crate::context::{Context, report};
use crate::noise::Noise;

/// One axis of the counter. Both ends of the window are included.
#[derive(Clone, Copy)]
pub(crate) struct Axis {
    pub start: usize,
    pub end: usize,
    pub at: usize,
    /// Where the counter rolls over if it never meets `end`.
    modulus: usize,
}

impl Axis {
    /// A window over all `length` addresses, with a counter that rolls over there too.
    pub const fn new(length: usize) -> Self {
        Self::with_modulus(length, length)
    }

    pub const fn with_modulus(length: usize, modulus: usize) -> Self {
        Self { start: 0, end: length - 1, at: 0, modulus }
    }

    /// Sets the window and moves to its start.
    pub fn select(&mut self, start: usize, end: usize) {
        (self.start, self.end, self.at) = (start, end, start);
    }

    /// Steps once, and says whether that went back to the start.
    pub fn step(&mut self, upwards: bool) -> bool {
        let wraps = self.at == self.end;
        self.at = match upwards {
            _ if wraps => self.start,
            true if self.at + 1 >= self.modulus => 0,
            true => self.at + 1,
            false => self.at.checked_sub(1).unwrap_or(self.modulus - 1),
        };
        wraps
    }

    /// Steps upwards, and carries into `outer`.
    pub fn advance(&mut self, outer: &mut Self) {
        if self.step(true) {
            outer.step(true);
        }
    }

    pub fn upset(&mut self, noise: &mut Noise, length: usize) {
        let start = noise.below(length);
        self.select(start, start + noise.below(length - start));
    }
}

/// Which of the two commands that make an address have come since the last pixels.
#[derive(Clone, Copy, Default)]
pub(crate) struct Halves([bool; 2]);

impl Halves {
    pub const NONE: Self = Self([false; 2]);
    pub const NIBBLES: [&str; 2] = ["the column's low nibble", "the column's high nibble"];

    pub fn set(&mut self, second: bool) {
        self.0[usize::from(second)] = true;
    }

    /// Warns if pixels follow one half alone.
    pub fn check(&mut self, cx: &mut Context, names: [&str; 2]) {
        let [sent, missing] = match std::mem::take(&mut self.0) {
            [true, false] => names,
            [false, true] => [names[1], names[0]],
            _ => return,
        };
        report!(
            cx,
            HalfAddress,
            "{sent} is set without {missing}, so a real chip may put the pixels elsewhere; \
             send both or neither, as one `hold` around both commands does"
        );
    }
}
