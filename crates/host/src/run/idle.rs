//! Looks after a panel that runs for months: refreshes it, dims it, rests it and shifts its picture.

use std::time::Duration;

/// Slow enough that nobody sees the picture move.
const SHIFT_EVERY: Duration = Duration::from_secs(60);

/// What to do for a panel, and when. The default does nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct IdlePolicy {
    /// How often registers and picture are sent again, to repair what a surge has upset.
    pub refresh: Option<Duration>,
    /// The time without input after which the panel dims.
    pub dim_after: Option<Duration>,
    /// The percentage of its brightness that it then keeps.
    pub dim_to: u8,
    /// The time without input after which it sleeps.
    pub sleep_after: Option<Duration>,
    /// Screens and data that count as input while they show or are true.
    pub wake_on: Vec<String>,
    /// How many pixels the picture wanders in each direction.
    pub shift: u8,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wakefulness {
    Awake,
    Dim,
    Asleep,
}

impl IdlePolicy {
    pub(crate) fn wakefulness(&self, idle: Duration) -> Wakefulness {
        if self.sleep_after.is_some_and(|after| idle >= after) {
            Wakefulness::Asleep
        } else if self.dim_after.is_some_and(|after| idle >= after) {
            Wakefulness::Dim
        } else {
            Wakefulness::Awake
        }
    }

    /// Where the picture is. It sweeps a square row by row and back, one pixel at a time.
    pub(crate) fn offset(&self, uptime: Duration) -> (i8, i8) {
        let reach = i64::from(self.shift);
        let side = 2 * reach + 1;
        let last = side * side - 1;
        let step = (shifts(uptime) as i64 + last / 2) % (2 * last).max(1);
        let place = last - (last - step).abs();
        let (row, column) = (place / side - reach, place % side - reach);
        ((if row % 2 == 0 { column } else { -column }) as i8, row as i8)
    }

    /// The next uptime at which any of this changes. The others are uptimes too.
    pub(crate) fn deadline(
        &self,
        now: Duration,
        active: Duration,
        refreshed: Duration,
    ) -> Option<Duration> {
        if self.wakefulness(now.saturating_sub(active)) == Wakefulness::Asleep {
            return None;
        }
        let idle =
            [self.dim_after, self.sleep_after].into_iter().flatten().map(|after| active + after);
        let shift = (self.shift > 0).then(|| SHIFT_EVERY * (shifts(now) + 1));
        idle.filter(|&at| at > now)
            .chain(shift)
            .chain(self.refresh.map(|every| refreshed + every))
            .min()
    }
}

fn shifts(uptime: Duration) -> u32 {
    (uptime.as_secs() / SHIFT_EVERY.as_secs()) as u32
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_picture_starts_in_place_and_visits_its_square_in_single_steps() {
        let policy = IdlePolicy { shift: 2, ..IdlePolicy::default() };
        let path: Vec<_> = (0..100).map(|minute| policy.offset(SHIFT_EVERY * minute)).collect();
        assert_eq!(path[0], (0, 0));
        assert!(
            path.windows(2).all(|at| at[0].0.abs_diff(at[1].0) + at[0].1.abs_diff(at[1].1) == 1)
        );
        assert_eq!(path.iter().collect::<BTreeSet<_>>().len(), 25);
        assert_eq!(IdlePolicy::default().offset(SHIFT_EVERY * 7), (0, 0));
    }
}
