//! Values as they arrive: JSON in each way that it is saved, times, and patterns.
#![no_main]

use std::path::Path;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use pixplan_compiler::{Options, time};
use pixplan_host::{Build, DataLines, Log, Memory, Runner};
use pixplan_sources::Pattern;

const LAYOUT: &str = r#"panel "hcms29xx-8"
    zone "America/New_York"
    data time: time; data due: time format="%d/%m/%Y %H:%M"; data name: text; data on: bool
    data l: list 2 of { _1h: number; at: time } take=last; data main: { temp: number }
    screen s { text "{time} {due} {name} {on} {l[0]._1h} {l[1].at} {main.temp}" clip }"#;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    static BUILD: LazyLock<Build> = LazyLock::new(|| {
        let path = Path::new("data.layout");
        Build::from_text(&Arc::default(), path, LAYOUT, &Options::default()).build.unwrap()
    });
    let mut runner = Runner::simulate(BUILD.clone(), Memory::Least).unwrap();
    let lines = DataLines::new("input".into(), bytes, Log::new(|_| ()));
    _ = runner.play(lines, Duration::from_secs(1), |_| Ok(())).map_err(|it| it.to_string());

    let text = String::from_utf8_lossy(bytes);
    let mut parts = text.splitn(3, '\n');
    let [pattern, format, rest] = [(); 3].map(|()| parts.next().unwrap_or_default());
    _ = Pattern::new(pattern).map(|pattern| pattern.find(rest).is_some());
    _ = (time::read(pattern, None), time::is_format(format), time::read(rest, Some(format)));
    _ = BUILD.schema().read_settings(&[pattern.into(), format!("l={rest}")]);
});
