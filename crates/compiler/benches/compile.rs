//! What a huge font costs, how compile time grows with a layout, and how soon one that explodes is refused.
//!
//! Run it with `cargo bench --bench compile`, on Linux with Debian's `fonts-noto-cjk`.

use std::time::{Duration, Instant};

use pixplan_compiler::Compiler;

const HEAD: &str = "panel \"st7789-240x320\"\ndata v: number\n";

/// The shortest of three compiles, which must give a plan exactly if `accepted`.
fn time(text: &str, accepted: bool) -> Duration {
    let once = |_| {
        let start = Instant::now();
        let compiled = Compiler::new().compile_text("bench.layout", text, &Default::default());
        assert_eq!(compiled.plan.is_some(), accepted, "{}", compiled.report(false));
        start.elapsed()
    };
    (0..3).map(once).min().unwrap_or_default()
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect::<Vec<_>>().join("\n")
}

const CJK: &str = r#"
font "/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc" size=18
data title: text = "夜に駆ける"
screen s {
  text "東京の天気 {v:.1}°C" size=28
  text "明日は晴れ、ところにより一時雨。今天天气很好，我们去公园散步吧。" wrap
  text title
}"#;

fn main() {
    // First, so that the peak is its own.
    let elapsed = time(&format!("{HEAD}{CJK}"), true);
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap_or("unknown");
    println!("Noto Sans CJK: {elapsed:.1?}, peak memory {}", peak.trim());

    for count in [100, 1000, 10_000] {
        let row = |n| format!("row y={} {{ text \"{n}: {{v:.1}}\"; bar (v + {n}) }}", n % 300);
        let text = format!("{HEAD}screen s {{\n{}\n}}", lines(count, row));
        println!("{:>6} widgets: {:.1?}", 3 * count, time(&text, true));
    }
    let doubling = lines(40, |n| format!("component c{}() {{ c{n}; c{n} }}", n + 1));
    let sum = format!("bar ({})", ["v"; 900].join(" + "));
    let prose = format!("text \"{}\" wrap", "some words ".repeat(1000));
    for (name, leaf) in [("widgets", "text \"x\""), ("expressions", &sum), ("texts", &prose)] {
        let text = format!("{HEAD}component c0() {{ {leaf} }}\n{doubling}\nscreen s {{ c40 }}");
        println!("2^40 {name} are refused in {:.1?}", time(&text, false));
    }
}
