//! The CSV that Saleae's Logic exports, in the form that its maker documents.

use std::fmt::Write;

use pixplan_bus::Event;
use pixplan_bus::trace::OwnedEvent;
use pixplan_plan::model::panel::Panel;
use pixplan_traffic::{Capture, Problem};

use crate::vcd::TRACES;
use crate::{compiled, events, to_vcd};

/// The same waveforms as a table, with the trigger a millisecond after the start.
pub fn to_csv(events: &[OwnedEvent], panel: &Panel) -> String {
    let vcd = to_vcd(events, panel);
    let (header, changes) = vcd.split_once("$enddefinitions $end").unwrap();
    let words: Vec<_> = header.split_whitespace().collect();
    let scale = words.windows(3).find(|words| words[0] == "$timescale").unwrap()[1..].concat();
    let tick = scale.split_once("ns").unwrap().0.parse::<f64>().unwrap() * 1e-9;
    let (ids, names): (Vec<_>, Vec<_>) =
        words.windows(5).filter(|words| words[0] == "$var").map(|it| (it[3], it[4])).unzip();
    let (mut text, mut levels) = (format!("Time [s],{}\n", names.join(",")), vec!["X"; ids.len()]);
    let mut time = None;
    for word in changes.split_whitespace().chain(["#0"]).filter(|word| !word.starts_with('$')) {
        if let Some(next) = word.strip_prefix('#') {
            if let Some(seconds) = time.replace(next.parse::<f64>().unwrap() * tick - 0.001) {
                writeln!(text, "{seconds:.9},{}", levels.join(",")).unwrap();
            }
        } else {
            let (level, id) = word.split_at(1);
            let wire = ids.iter().position(|known| *known == id).unwrap();
            levels[wire] = if "01".contains(level) { level } else { "X" };
        }
    }
    text
}

fn read(
    bytes: impl AsRef<[u8]>,
    panel: &Panel,
    channels: &[&str],
) -> Result<Vec<OwnedEvent>, Problem> {
    let channels: Vec<_> = channels.iter().map(|text| text.parse().unwrap()).collect();
    Capture::open(bytes.as_ref(), panel, &channels)?.map(|event| Ok(event?.1)).collect()
}

#[test]
fn a_table_gives_the_events_and_waits_of_a_dump() {
    for (panel, trace) in TRACES {
        let (panel, sent) = (compiled(panel).panel, events(trace));
        let expected = read(to_vcd(&sent, &panel), &panel, &[]).unwrap();
        let table = to_csv(&sent, &panel);
        // Newer devices end with a row that has no data.
        let ended = format!(
            "{table}9.0{}\n",
            ",X".repeat(table.lines().next().unwrap().matches(',').count())
        );
        let older = table.replace("Time [s]", "\u{feff}Time[s]").replace(',', ", ");
        for text in [ended, older.replace('\n', "\r\n"), table] {
            assert_eq!(read(&text, &panel, &[]).unwrap(), expected, "{trace}");
        }
    }
}

#[test]
fn channels_go_by_any_name() {
    let panel = compiled("max7219-32x8").panel;
    let table = to_csv(&events("spi 0c010c01"), &panel);
    let table = table.replace("sck", "Channel 0").replace("mosi", "\"in, \"\"blue\"\"\"");
    let back = read(&table, &panel, &["sck=Channel 0", "mosi=in, \"blue\""]).unwrap();
    let sent = back.iter().filter(|event| matches!(event.as_event(), Event::Spi(_)));
    assert_eq!(Vec::from_iter(sent.cloned()), events("spi 0c010c01"));
    assert!(read(&table, &panel, &[]).unwrap_err().remedy.contains("`Channel 0`"));
}

#[test]
fn other_exports_and_damage_are_placed_and_explained() {
    let (panel, head) = (compiled("max7219-32x8").panel, "Time [s],sck,mosi,cs\n0.0,0,0,1\n");
    let row = |row: &str| format!("{head}{row}").into_bytes();
    for (bytes, said) in [
        (row("0.1,0,3.29,1"), "3:7: expected a level: 0, 1 or X, found `3.29`"),
        (row("\n0.1,0"), "4:6: expected a level"),
        (row("0.1,0,0,0,0"), "3:11: expected no more cells"),
        (row("-0.1,0,0,0"), "3:1: expected a time after"),
        (row("NaN,0,0,0"), "3:1: expected a time in seconds"),
        (row("2025-01-01T10:00:00.000000000+00:00,0,0,0"), "not in ISO 8601"),
        (row(&"0".repeat(70_000)), "3:1: this line is longer"),
        (row(""), "holds no SPI transfer"),
        (b"<SALEAE>\0\0\0\0\0\0\0\0\x01\0\0\0".into(), "one channel in binary; export the raw"),
        (b"PK\x03\x04\x14\0\0\0\x08\0".into(), "saved session"),
        (b"name,type,start_time,duration,\"mosi\"\n".into(), "decoded frames"),
    ] {
        let problem = read(bytes, &panel, &[]).unwrap_err().to_string();
        assert!(problem.contains(said), "{problem}");
    }
}
