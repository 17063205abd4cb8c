//! No plan makes the driver panic or hang. It has no `unsafe`, so it cannot leave its buffer.

use pixplan_driver::{Age, Damage, Driver, Tile, TileSource};
use pixplan_plan::driver::Header;
use pixplan_plan::{Rect, Section};

use crate::panels;
use crate::rig::{Random, Rig, Room};

/// Paints stripes that differ between the ages, and relies on all that a tile promises.
struct Stripes {
    whole: Rect,
    pixel_bytes: usize,
    seed: u8,
}

impl TileSource for Stripes {
    fn paint(&mut self, age: Age, tile: Tile<'_>) {
        assert!(!tile.area.is_empty() && tile.area.intersection(self.whole) == tile.area);
        let len = tile.area.width() * self.pixel_bytes;
        assert!(tile.stride >= len);
        for row in 0..tile.area.height() {
            let level = (row as u8).wrapping_mul(self.seed + u8::from(age == Age::Next) * 64);
            tile.pixels[row * tile.stride..][..len].fill(level);
        }
    }
}

/// Uses every entry point. Says whether the driver accepted the plan.
fn exercise(plan: &[u8], memory: &mut [u8]) -> bool {
    let checked = Driver::check(Section(plan), memory.len());
    let driver = Driver::new(Section(plan), memory);
    assert_eq!(checked.err(), driver.as_ref().err().copied());
    let Ok(mut driver) = driver else { return false };
    let (width, height) = driver.size();
    let whole = Rect::new(0, 0, width.into(), height.into());
    let mut source = Stripes { whole, pixel_bytes: driver.depth().pixel_bytes(), seed: 0 };
    for step in 0..7 {
        let mut damage = Damage::default();
        damage.add(Rect::new(step, 3 * step - 4, 9, 12));
        damage.add(Rect::new(i32::from(width) - 5, i32::from(height) - 3, 9, 12));
        damage.shown_unknown = step == 2;
        driver.set_asleep(step == 4);
        if step == 3 {
            (0..3).for_each(|control| _ = driver.set_control(control, 1));
            _ = driver.limit_transfers(700, Some(u32::MAX));
            driver.refresh();
        }
        match step {
            6 => driver.begin_power_off(),
            _ => driver.begin_frame(&damage, step as u64 * 40_000),
        }
        source.seed += 19;
        let mut events = 0_u32;
        while let Ok(Some(_)) = driver.next(&mut source) {
            events += 1;
            assert!(events < 1 << 26, "the frame does not end");
        }
        _ = (driver.next_wake(), driver.control(0));
    }
    true
}

#[test]
fn mutated_plans_are_refused_or_run_to_their_end() {
    let rounds = std::env::var("PIXPLAN_MUTATIONS").map_or(1000, |count| count.parse().unwrap());
    let mut random = Random(11);
    for mut panel in panels::all() {
        let memory = &mut panel.model.memory;
        if memory.pieces.is_empty() {
            (memory.width, memory.height) = (memory.width.min(96), memory.height.min(40));
            memory.turn.transpose = random.below(2) == 0;
        }
        let mut rig = Rig::new(&panel.model, Room::Ample);
        let least = rig.header().least_memory.get() as usize;
        let mut accepted = 0;
        for _ in 0..rounds {
            let mut plan = rig.plan.clone();
            for _ in 0..1 + random.below(3) {
                let reach = [size_of::<Header>(), plan.len()][random.below(2)];
                let byte = &mut plan[random.below(reach)];
                let values = [0, 0xff, *byte ^ 1 << random.below(8), random.below(24) as u8];
                *byte = values[random.below(4)];
            }
            plan.truncate(if random.below(50) == 0 {
                random.below(plan.len())
            } else {
                usize::MAX
            });
            let len = [least + 64, rig.memory.len()][random.below(2)].min(rig.memory.len());
            accepted += usize::from(exercise(&plan, &mut rig.memory[..len]));
        }
        assert!(accepted > rounds / 4 && accepted < rounds, "{accepted} were accepted");
    }
}
