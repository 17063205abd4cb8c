//! A million updates and a thousand reloads, with the memory and descriptors that they leave. Linux only.
//!
//! `cargo bench --bench soak`

mod support;

use std::{fs, time::Instant};

use pixplan_host::run::Settings;

const RELOADS: usize = 1000;
const UPDATES_BETWEEN: usize = 1000;
/// What the allocator may keep in hand. A leak of two bytes an update is more.
const SLACK_KIB: usize = 1536;

const LAYOUT: &str = r#"
panel "ssd1306-128x64"
data level: number
data name: text
data cpu: number from system.cpu
data host: text from file "/proc/sys/kernel/hostname"
data answer: number from command "echo" "42" every=1s
screen main {
  column gap=2 {
    text "{level} {name}"
    text "{cpu:.0} {answer} {host}"
    bar level max=1000
    chart level history=60 grow=1
  }
}
"#;

fn main() {
    // `cargo test --all-targets` starts benchmarks too, without this flag.
    if !std::env::args().any(|word| word == "--bench") {
        return;
    }
    let mut run = support::Edited::start(
        LAYOUT.into(),
        Settings { allow_commands: true, ..Settings::default() },
    );
    let (start, mut samples) = (Instant::now(), Vec::new());
    println!("updates  reloads  resident KiB  descriptors  threads");
    for reload in 1..=RELOADS {
        for level in 0..UPDATES_BETWEEN {
            let line = format!(r#"{{"level": {level}, "name": "n{reload}"}}"#);
            run.run.sender().json_line(&line).unwrap();
            run.frame();
        }
        run.edit(reload);
        if reload % (RELOADS / 10) == 0 {
            let sample @ [kib, descriptors, threads] = resources();
            println!(
                "{:7}  {reload:7}  {kib:12}  {descriptors:11}  {threads:7}",
                reload * UPDATES_BETWEEN
            );
            samples.push(sample);
        }
    }
    println!("in {:.0?}", start.elapsed());
    let (first, last) = (samples[0], samples[samples.len() - 1]);
    assert!(
        last[0] <= first[0] + SLACK_KIB && last[1] <= first[1] && last[2] <= first[2],
        "it grew"
    );
}

/// The least of a few looks, since a source holds a file or a thread for a moment.
fn resources() -> [usize; 3] {
    let read = |_| {
        std::thread::sleep(std::time::Duration::from_millis(20));
        let status = fs::read_to_string("/proc/self/status").unwrap();
        let resident = status.split("VmRSS:").nth(1).unwrap().split_whitespace().next().unwrap();
        let count = |folder| fs::read_dir(folder).unwrap().count();
        [resident.parse().unwrap(), count("/proc/self/fd"), count("/proc/self/task")]
    };
    (0..5).map(read).reduce(|a, b| [0, 1, 2].map(|at| a[at].min(b[at]))).unwrap()
}
