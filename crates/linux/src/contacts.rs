//! Turns the edges of bouncing contacts into presses and steps.

use std::time::{Duration, Instant};

/// Believes a level once it has lasted.
pub struct Debouncer {
    period: Duration,
    believed: bool,
    changed_at: Option<Instant>,
}

impl Debouncer {
    pub fn new(period: Duration, level: bool) -> Self {
        Self { period, believed: level, changed_at: None }
    }

    pub fn edge(&mut self, level: bool, now: Instant) {
        self.changed_at = (level != self.believed).then_some(now);
    }

    /// When to ask [`Self::pressed`] next.
    pub fn deadline(&self) -> Option<Instant> {
        self.changed_at.map(|at| at + self.period)
    }

    /// True once for each press.
    pub fn pressed(&mut self, now: Instant) -> bool {
        if self.deadline().is_none_or(|deadline| now < deadline) {
            return false;
        }
        self.changed_at = None;
        self.believed = !self.believed;
        self.believed
    }
}

/// Counts quarter cycles. A bounce is a step forth and a step back, so it needs no timer.
pub struct Quadrature {
    levels: [bool; 2],
    steps_per_detent: i8,
    steps: i8,
}

impl Quadrature {
    pub fn new(levels: [bool; 2], steps_per_detent: u8) -> Self {
        Self { levels, steps_per_detent: steps_per_detent.cast_signed(), steps: 0 }
    }

    /// Takes an edge of line 0 (A) or 1 (B). At a detent, says whether the turn was clockwise.
    pub fn edge(&mut self, line: usize, level: bool) -> Option<bool> {
        if self.levels[line] == level {
            return None;
        }
        self.levels[line] = level;
        let a_leads = (self.levels[0] != self.levels[1]) == (line == 0);
        self.steps += if a_leads { 1 } else { -1 };
        (self.steps.abs() == self.steps_per_detent).then(|| std::mem::take(&mut self.steps) > 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The times of the presses, for edges at these milliseconds from a released button.
    fn presses(edges: &[u64]) -> Vec<u64> {
        let start = Instant::now();
        let mut button = Debouncer::new(Duration::from_millis(10), false);
        let mut level = false;
        let pressed = |ms: &u64| {
            let now = start + Duration::from_millis(*ms);
            if edges.contains(ms) {
                level = !level;
                button.edge(level, now);
            }
            button.pressed(now)
        };
        (0..200).filter(pressed).collect()
    }

    #[test]
    fn bounces_make_one_press_and_spikes_make_none() {
        assert_eq!(presses(&[5, 6, 8, 50, 51, 53, 100]), [18, 110]);
        assert_eq!(presses(&[5, 7]), []);
    }

    /// The detents for a series of edges, each named by its line.
    fn detents(edges: &str, steps: u8) -> Vec<bool> {
        let mut levels = [true; 2];
        let mut encoder = Quadrature::new(levels, steps);
        let edge = |name| {
            let line = usize::from(name == 'b');
            levels[line] = !levels[line];
            encoder.edge(line, levels[line])
        };
        edges.chars().filter_map(edge).collect()
    }

    #[test]
    fn an_encoder_counts_detents_through_bounces_and_false_starts() {
        assert_eq!(detents("ababbaba", 4), [true, false]);
        assert_eq!(detents("aaabbbaaabbb", 4), [true]);
        assert_eq!(detents("abba", 4), []);
        assert_eq!(detents("abab", 2), [true, true]);
    }
}
