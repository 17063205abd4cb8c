//! The seeded values, all worked out before anything is measured.

use std::ops::RangeInclusive;

/// Points in the chart.
pub const HISTORY: usize = 60;

pub const CAPTION_LINES: usize = 5;

/// So many characters of the speech always fit a line.
const LINE_CHARS: usize = 36;

const SPEECH: &str = "the second pump came back on at noon and the pressure in the north line has been \
    steady since then so we can open the valve to the lower field after lunch unless anyone sees a \
    reason to wait for another reading from the tank by the old gate";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Update {
    /// The clock's second.
    Tick,
    /// Every number moves by 1 to 3, the chart shifts and the caption gains a word.
    Values,
    /// Nothing changes, and everything is painted and sent.
    Full,
}

#[derive(Clone)]
pub struct Values {
    /// Since midnight.
    pub seconds: u32,
    pub cpu: u32,
    pub memory: u32,
    /// In tenths of a degree.
    pub temperature: u32,
    /// Of `cpu`, the oldest first.
    pub history: [u8; HISTORY],
    /// How many points the chart has ever had.
    pub samples: usize,
    /// Already broken into lines, so that every contender shows the same ones.
    pub lines: [String; CAPTION_LINES],
    /// Those lines as one text.
    pub caption: String,
    seed: u32,
}

impl Values {
    /// Values with a full chart and caption.
    pub fn first() -> Self {
        let mut values = Self {
            seconds: 12 * 3600 + 34 * 60 + 56,
            cpu: 42,
            memory: 67,
            temperature: 485,
            history: [0; HISTORY],
            samples: 0,
            lines: Default::default(),
            caption: String::new(),
            seed: 0x2545_f491,
        };
        (0..HISTORY).for_each(|_| values.drift());
        values
    }

    /// Hours, minutes and seconds.
    pub fn clock(&self) -> [u32; 3] {
        [self.seconds / 3600, self.seconds / 60 % 60, self.seconds % 60]
    }

    fn random(&mut self, below: u32) -> u32 {
        self.seed ^= self.seed << 13;
        self.seed ^= self.seed >> 17;
        self.seed ^= self.seed << 5;
        (self.seed >> 8) % below
    }

    fn wander(&mut self, from: u32, range: RangeInclusive<u32>) -> u32 {
        let step = 1 + self.random(3);
        let mut choices = [from + step, from - step];
        choices.rotate_left(self.random(2) as usize);
        if range.contains(&choices[0]) { choices[0] } else { choices[1] }
    }

    fn drift(&mut self) {
        self.cpu = self.wander(self.cpu, 10..=99);
        self.memory = self.wander(self.memory, 10..=99);
        self.temperature = self.wander(self.temperature, 100..=999);
        self.history.rotate_left(1);
        self.history[HISTORY - 1] = self.cpu as u8;
        self.samples += 1;

        let words: Vec<&str> = SPEECH.split(' ').collect();
        let word = words[self.samples % words.len()];
        let last = &mut self.lines[CAPTION_LINES - 1];
        if last.is_empty() || last.len() + 1 + word.len() > LINE_CHARS {
            self.lines.rotate_left(1);
            self.lines[CAPTION_LINES - 1] = word.into();
        } else {
            *last = format!("{last} {word}");
        }
        self.caption = self.lines.join("\n");
    }
}

/// `first`, and the values after each of `count` updates.
pub fn steps(first: Values, update: Update, count: usize) -> Vec<Values> {
    let next = |values: &Values| {
        let mut values = values.clone();
        match update {
            Update::Tick => values.seconds += 1,
            Update::Values => values.drift(),
            Update::Full => {}
        }
        Some(values)
    };
    std::iter::successors(Some(first), next).take(count + 1).collect()
}
