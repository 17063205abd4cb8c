//! Times 200 snapshots at 128x64, from finding the layout to comparing the last picture.
//!
//! Run with `cargo bench -p pixplan-golden`.

use std::time::Instant;

use pixplan_golden::{Settings, run};

const SNAPSHOTS: usize = 200;
const ROUNDS: usize = 5;

const SCREEN: &str = r#"
panel "ssd1306-128x64"
data level: number = 0 range=0..200
screen main gap=2 {
  row { text "Pump room" grow=1; text "{now:%H:%M:%S}" }
  row gap=4 { text "{level:3.0}" size=large; bar level }
  chart level history=60
}
"#;

fn main() {
    let step = |level| format!("set level={level}; advance 1s; snapshot\n");
    let apart = (0..SNAPSHOTS).map(|level| format!("test \"t{level}\" {{ {} }}\n", step(level)));
    let together = format!("test \"all\" {{ {} }}", (0..SNAPSHOTS).map(step).collect::<String>());
    for (name, tests) in [("a test each", apart.collect()), ("in one test", together)] {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("bench.layout"), SCREEN.to_owned() + &tests).unwrap();
        let time = |update| {
            let (start, settings) = (Instant::now(), Settings { update, ..Settings::default() });
            assert!(run(&[folder.path().into()], &settings, |_| {}).unwrap().passed());
            start.elapsed()
        };
        let writing = time(true);
        let mut times = [false; ROUNDS].map(time);
        times.sort();
        let median = times[ROUNDS / 2];
        println!(
            "{SNAPSHOTS} snapshots, {name}: {median:.1?} to compare (median of {ROUNDS}), {writing:.1?} to write"
        );
    }
}
