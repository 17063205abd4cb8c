//! Waveforms, written and read.

use std::fmt::Write;

use pixplan_bus::Event;
use pixplan_bus::trace::OwnedEvent;
use pixplan_plan::model::panel::{BusKind, Panel};
use pixplan_traffic::{Capture, Problem};
use proptest::prelude::*;

use crate::{compiled, events, seeded, to_vcd};

fn read(
    text: &str,
    panel: &Panel,
    channels: &[&str],
) -> Result<(Vec<OwnedEvent>, Vec<Problem>), Problem> {
    let channels: Vec<_> = channels.iter().map(|text| text.parse().unwrap()).collect();
    let mut capture = Capture::open(text.as_bytes(), panel, &channels)?;
    let events = capture.by_ref().map(|event| Ok(event?.1)).collect::<Result<_, Problem>>()?;
    Ok((events, capture.warnings()))
}

fn without_waits(mut events: Vec<OwnedEvent>) -> Vec<OwnedEvent> {
    events.retain(|event| !matches!(event.as_event(), Event::Wait { .. }));
    events
}

pub const TRACES: [(&str, &str); 5] = [
    (
        "hs12864g19a",
        "pin reset 0; wait 5us; pin reset 1; pin dc 0; spi a28128; spi af; pin dc 1; spi ff0055; frame",
    ),
    ("ssd1306-128x64", "i2c 3c 00ae; wait 1ms; i2c 3c 40ff0081; frame; i2c 3d 00 read 2"),
    (
        "hls12vga;lanes=4",
        "pin v0_9 1; pin v1_8 1; pin vcom 1; spi 782328; spi 7923 read 1; spi 32002c00 quad 12ef80; spi 780004",
    ),
    ("ssd1680-122x250", "pin dc 0; spi 12; await busy 0; spi 20"),
    ("max7219-32x8", "spi 0c010c01; spi 0a020a02"),
];

#[test]
fn a_trace_survives_the_round_trip() {
    for (panel, trace) in TRACES {
        let mut panel = compiled(panel).panel;
        for new_mode in 0..4 {
            if let BusKind::Spi { mode, select_high, .. } = &mut panel.bus.kind {
                (*mode, *select_high) = (new_mode, new_mode == 1);
            }
            let (back, warnings) = read(&to_vcd(&events(trace), &panel), &panel, &[]).unwrap();
            assert_eq!((without_waits(back), warnings), (without_waits(events(trace)), vec![]));
        }
    }
}

#[test]
fn a_wait_is_never_shortened() {
    let panel = compiled("hs12864g19a").panel;
    let (back, _) =
        read(&to_vcd(&events("pin dc 0; spi e2; wait 5us; spi af"), &panel), &panel, &[]).unwrap();
    assert!(matches!(back[2].as_event(), Event::Wait { nanos: 5000..5200 }), "{back:?}");
}

/// Bit-banged mode 3 with chip-select tied low: `names` are clock, data and D/C.
fn bit_banged(names: [&str; 3], bytes: &[(u8, u8)], pause_before: usize) -> String {
    let mut text =
        "$date today$end\r\n$timescale 1us $end\r\n$scope module top $end\r\n".to_owned();
    for (id, name) in ["!", "#", "$"].iter().zip(names) {
        write!(text, "$var wire 1 {id} {name} $end\r\n").unwrap();
    }
    text += "$var wire 8 % bus [7:0] $end\r\n$upscope $end\r\n$enddefinitions $end\r\n$dumpvars 1! x# 0$ b0 % $end\r\n";
    let mut now = 0;
    for (index, (dc, byte)) in bytes.iter().enumerate() {
        now += if index == pause_before { 2000 } else { 0 };
        for bit in (0..8).rev() {
            write!(text, "#{} 0! {}# b{dc} $\r\n#{} 1!\r\n", now + 1, byte >> bit & 1, now + 2)
                .unwrap();
            now += 2;
        }
    }
    text
}

#[test]
fn channels_are_guessed_or_assigned_and_chip_select_is_optional() {
    let (panel, bytes) =
        (compiled("hs12864g19a").panel, [(0, 0xe2), (0, 0x81), (0, 0x28), (1, 0x55)]);
    let expected = events("wait 2us; pin dc 0; spi e2; wait 2002us; spi 8128; pin dc 1; spi 55");
    let named = bit_banged(["LCD_SCL", "SPI1 SDA", "A0"], &bytes, 1);
    assert_eq!(read(&named, &panel, &[]).unwrap().0, expected);
    let unnamed = bit_banged(["Channel 0", "Channel 1", "Channel 2"], &bytes, 1);
    assert_eq!(
        read(&unnamed, &panel, &["clk=channel0", "mosi=Channel 1", "dc=Channel_2"]).unwrap().0,
        expected
    );
    assert_eq!(
        read(&unnamed, &panel, &[]).unwrap_err().to_string(),
        "9:1: no channel is named like `sck`; say which of `Channel 0`, `Channel 1` or `Channel 2` it is, as in `--channel \"sck=Channel 0\"`"
    );
}

#[test]
fn real_quad_lanes_never_float() {
    let (panel, trace) = (compiled(TRACES[2].0).panel, events(TRACES[2].1));
    let text = to_vcd(&trace, &panel).replace("\nz", "\n0");
    let is_quad =
        |event: &OwnedEvent| event.as_event().transfer().is_some_and(|transfer| transfer.quad);
    assert_eq!(
        read(&text, &panel, &[]).unwrap().0.into_iter().find(is_quad),
        trace.into_iter().find(is_quad)
    );
}

#[test]
fn doubts_are_warnings() {
    let warning = |text: &str, panel| read(text, panel, &[]).unwrap().1[0].message.clone();
    let lcd = compiled("hs12864g19a").panel;
    let cut = bit_banged(["sck", "mosi", "dc"], &[(0, 1), (0, 2)], 9);
    assert!(warning(&cut[..cut.find("#27").unwrap()], &lcd).contains("after 5 of a byte's 8 bits"));

    let glasses = compiled("hls12vga").panel;
    assert!(
        warning(&to_vcd(&events("spi 782328"), &glasses), &glasses)
            .contains("`v0_9` is taken to be on")
    );

    // Address 0x3c, written to, and then a ninth bit that nobody pulls low.
    let mut unanswered =
        "$var wire 1 c SCL $end $var wire 1 d SDA $end $enddefinitions $end\n#0 1c 1d #1 0d"
            .to_owned();
    for (index, bit) in "011110001".chars().enumerate() {
        write!(unanswered, " #{index}2 0c #{index}3 {bit}d #{index}4 1c").unwrap();
    }
    let oled = compiled("ssd1306-128x64").panel;
    assert!(
        read(&unanswered, &oled, &[])
            .unwrap_err()
            .message
            .contains("no device acknowledged the address 0x3c")
    );
}

#[test]
fn damage_is_reported_at_its_place() {
    let panel = compiled("hs12864g19a").panel;
    let good = bit_banged(["sck", "mosi", "dc"], &[(0, 0xaf)], 9);
    for (from, to, complaint) in [
        ("#4 1!", "#4 1?", "14:4: expected a change of a declared channel, found `1?`"),
        ("#4 1!", "#1 1!", "14:1: time goes back from 3 to 1"),
        ("#4 1!", "#4x 1!", "14:1: expected a time such as `#120`, found `#4x`"),
        ("#4 1!", "hello", "14:1: expected a time or a change of level, found `hello`"),
        ("#4 1!", "$comment", "14:1: this has no `$end`"),
        ("1us", "1day", "2:17: expected a time scale such as `1 ns`"),
        ("1!", "0!", "26:1: the capture holds no SPI transfer"),
    ] {
        let problem = read(&good.replace(from, to), &panel, &[]).unwrap_err().to_string();
        assert!(problem.starts_with(complaint), "{problem}");
    }
}

#[test]
fn any_damage_gives_events_or_a_placed_error() {
    let samples = TRACES.map(|(panel, trace)| {
        let panel = compiled(panel).panel;
        (to_vcd(&events(trace), &panel), panel)
    });
    let edits = prop::collection::vec(
        (any::<prop::sample::Index>(), "[01zb#$A-K9 \n]{0,3}", 0..40usize),
        1..6,
    );
    proptest!(seeded(500), |(sample in 0..samples.len(), edits in edits)| {
        let mut text = samples[sample].0.clone();
        for (place, piece, len) in edits {
            let start = 1 + place.index(text.len() - 1);
            text.replace_range(start..text.len().min(start + len), &piece);
        }
        if let Err(problem) = read(&text, &samples[sample].1, &[]) {
            prop_assert!((1..=text.lines().count() as u64).contains(&problem.line));
        }
    });
}
