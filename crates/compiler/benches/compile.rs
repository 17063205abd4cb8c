//! How compile time grows with a layout, and how soon one that explodes is refused.
//!
//! Run it with `cargo bench --bench compile`.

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

fn main() {
    for count in [100, 1000, 10_000] {
        let row = |n| format!("row y={} {{ text \"{n}: {{v:.1}}\"; bar (v + {n}) }}", n % 300);
        let text = format!("{HEAD}screen s {{\n{}\n}}", lines(count, row));
        println!("{:>6} widgets: {:.1?}", 3 * count, time(&text, true));
    }
    let doubling = lines(40, |n| format!("component c{}() {{ c{n}; c{n} }}", n + 1));
    let sum = format!("bar ({})", ["v"; 900].join(" + "));
    for (name, leaf) in [("widgets", "text \"x\""), ("expressions", &sum)] {
        let text = format!("{HEAD}component c0() {{ {leaf} }}\n{doubling}\nscreen s {{ c40 }}");
        println!("2^40 {name} are refused in {:.1?}", time(&text, false));
    }
}
