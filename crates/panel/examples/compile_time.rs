//! Prints how long each built-in panel takes to compile: the median of 101 runs.
//!
//! `cargo run --release -p pixplan-panel --example compile_time`

use std::path::Path;
use std::time::Instant;

use pixplan_panel::{Request, built_in_names, compile};
use pixplan_syntax::{Diagnostics, Sources};

fn main() {
    for name in built_in_names() {
        let request = Request { panel: &name, span: None, dir: Path::new(""), options: &[] };
        let mut times = [(); 101].map(|()| {
            let start = Instant::now();
            assert!(compile(&request, &mut Sources::new(), &mut Diagnostics::new()).is_some());
            start.elapsed()
        });
        times.sort();
        println!("{name:16} {:.2?}", times[times.len() / 2]);
    }
}
