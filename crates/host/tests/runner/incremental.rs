//! However values change, what has been sent bit by bit equals a fresh painting of the whole.

use std::time::Duration;

use fastrand::Rng;
use pixplan_host::{Build, Memory, Picture, Runner};
use pixplan_runtime::{Input, Plan, Renderer};

use crate::scenes::{Scenes, Values};
use crate::target::Target;

/// More seeds find rarer faults: `PIXPLAN_SEEDS=20000 cargo test -p pixplan-host`.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("PIXPLAN_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

fn first_difference(a: &Picture, b: &Picture) -> Option<(usize, usize)> {
    let at = (a != b).then(|| a.pixels().iter().zip(b.pixels()).position(|(a, b)| a != b))??;
    Some((at % a.width() as usize, at / a.width() as usize))
}

fn check(panel: &str, with: &[&str], count: u64) {
    let scenes = Scenes::new(panel, with);
    for seed in seeds(count) {
        let rng = &mut Rng::with_seed(seed);
        let plan = scenes.plan(rng);
        let memory = if seed % 2 == 0 { Memory::Ample } else { Memory::Least };
        let mut runner =
            Runner::simulate(Build::from_model(plan.clone()).unwrap(), memory).unwrap();
        let mut values = Values::new(rng);
        for step in 0..30 {
            runner.set(&[values.next(rng)]);
            match rng.u8(..40) {
                0 => runner.press(Input::Next),
                1 => runner.player.display(|display| {
                    display.renderer_mut().set_shift(rng.i8(-2..3), rng.i8(-2..3))
                }),
                2 => _ = runner.swap(Build::from_model(scenes.plan(rng)).unwrap()).unwrap(),
                3..20 => runner.clock().sleep(Duration::from_millis(rng.u64(..400))),
                _ => {}
            }
            runner.frame().unwrap();
            let difference =
                first_difference(&runner.picture(), &runner.player.own_picture(&mut ()));
            assert_eq!(
                difference,
                None,
                "seed {seed}, step {step}: {:?}",
                runner.player.build().model().unwrap().scene.screens
            );
        }
        assert_eq!(runner.frame().unwrap().bytes, 0, "seed {seed}: nothing changed");
        assert_eq!(runner.take_reports(), [], "seed {seed}");
    }
}

#[test]
fn on_a_mono_panel() {
    check("hs12864g19a", &[], 150);
}

#[test]
fn on_a_gray_panel() {
    check("ssd1322-256x64", &["rotate=90"], 80);
}

#[test]
fn on_a_color_panel() {
    check("st7735-128x160", &["rotate=270"], 80);
}

#[test]
fn nothing_changes_before_the_stated_wake() {
    let scenes = Scenes::new("hs12864g19a", &[]);
    let mut woke = 0;
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let mut plan = scenes.plan(rng);
        // The history's quick timer would hide the others.
        plan.scene.rules.remove(0);
        let mut runner = Runner::simulate(Build::from_model(plan).unwrap(), Memory::Ample).unwrap();
        let mut values = Values::new(rng);
        for _ in 0..10 {
            runner.set(&[values.next(rng)]);
            runner.frame().unwrap();
            let quiet_ms = runner
                .player
                .next_wake()
                .map_or(100_000, |wake| wake - runner.clock().now().uptime_ms - 1);
            runner.clock().sleep(Duration::from_millis(quiet_ms));
            assert_eq!(runner.frame().unwrap().bytes, 0, "seed {seed}");
            runner.clock().sleep(Duration::from_millis(1));
            woke += u32::from(runner.frame().unwrap().bytes > 0);
        }
    }
    assert!(woke > 100, "only {woke} wakes changed anything");
}

#[test]
fn a_draw_target_gets_the_same_picture_as_a_panel() {
    let scenes = Scenes::new("st7735-128x160", &[]);
    for seed in seeds(12) {
        let rng = &mut Rng::with_seed(seed);
        let build = Build::from_model(scenes.plan(rng)).unwrap();
        let plan = Plan::new(&build.package().bytes).unwrap();
        let mut memory = vec![0xa5; plan.renderer_memory()];
        let mut renderer = Renderer::new(plan, &mut memory).unwrap();
        let mut runner = Runner::simulate(build.clone(), Memory::Ample).unwrap();
        let mut target = Target::new((128, 160));
        for step in 0..6 {
            let number = rng.f64() * 100.0;
            renderer.set("a", number).unwrap();
            runner.stage(&build.schema().read("a", &number.into()).unwrap());
            runner.clock().sleep(Duration::from_millis(step * 170) - runner.clock().uptime());
            renderer.draw(runner.clock().now(), &mut target).unwrap();
            runner.frame().unwrap();
            let drawn = Picture::new(128, 160, target.pixels.clone());
            assert_eq!(
                first_difference(&drawn, &runner.picture()),
                None,
                "seed {seed}, step {step}"
            );
        }
    }
}
