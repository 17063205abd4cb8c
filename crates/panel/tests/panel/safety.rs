//! The built-in panels keep to what their datasheets guarantee, and to their limits.

use pixplan_bus::Event;

use crate::rig::{Rig, Traffic, compile, try_compile, with_file};
use crate::scene::WHITE;

fn started(name: &str, options: &str) -> Rig {
    let mut rig = Rig::new(name, options);
    rig.frame();
    rig
}

#[track_caller]
fn assert_warns(panel: &str, options: &str, text: &str) {
    let (compiled, report) = try_compile(panel, options);
    assert!(compiled.is_some() && report.contains(text), "{options}: {report}");
}

/// The milliseconds of waits before the first line that contains `text`.
fn waited_before(traffic: &Traffic, text: &str) -> u64 {
    let end = traffic.0.iter().position(|event| event.to_string().contains(text)).unwrap();
    let nanos = traffic.0[..end].iter().map(|event| match event.as_event() {
        Event::Wait { nanos } => nanos,
        _ => 0,
    });
    nanos.sum::<u64>() / 1_000_000
}

#[test]
fn a_column_is_sent_whole_or_not_at_all() {
    for (name, left) in [("ssd1306-128x64", 0), ("sh1106-128x64", 2)] {
        let mut rig = started(name, "bus=spi");
        assert_eq!(rig.dot(35 - left, 9).frame().transfers(), "b11203 | 02");
        assert_eq!(rig.dot(36 - left, 16).frame().transfers(), "b2 | 01");
        assert_eq!(rig.dot(44 - left, 16).frame().transfers(), "120c | 01");
    }
}

#[test]
fn each_ssd1306_mode_gets_its_own_commands() {
    let across_pages = |options| {
        let mut rig = Rig::new("ssd1306-128x64", options);
        let start_up = rig.frame().transfers();
        (start_up.contains("2002"), rig.dot(127, 0).dot(0, 8).frame().transfers())
    };
    assert_eq!(across_pages("bus=spi"), (true, "b0170f | 01 | b11000 | 01".into()));
    let windows = "217f7f220000 | 01 | 210000220101 | 01";
    assert_eq!(across_pages("bus=spi addressing=horizontal"), (false, windows.into()));
}

#[test]
fn a_round_lcd_gets_a_whole_window_or_none() {
    let mut rig = started("gc9a01-240x240", "");
    for (x, y) in [(9, 9), (20, 9), (20, 30), (239, 239)] {
        let window = format!("2a | {x:04x}{x:04x} | 2b | {y:04x}{y:04x} | 2c | ffff");
        assert_eq!(rig.dot(x, y).frame().transfers(), window);
        assert_eq!(rig.draw(x, y, 1, 1, [0; 3]).frame().transfers(), "2c | 0000");
    }
}

#[test]
fn each_micro_led_transfer_fills_a_window_of_its_own() {
    for (options, row_bytes) in [("", 640), ("format=gray16", 320)] {
        for (limit, shadow) in [(4096, true), (644, true), (1000, false), (1 << 20, false)] {
            let compiled = compile("hls12vga", &format!("{options} max_transfer={limit}"));
            let mut rig = Rig::of(compiled, options, shadow);
            let mut events = rig.frame().0;
            events.extend(rig.draw(0, 7, 3, 37, WHITE).dot(5, 479).frame().0);
            rig.assert_right("after a frame in parts");
            let mut rows = None;
            for sent in events.iter().filter_map(|event| event.as_event().transfer().copied()) {
                match sent.bytes().collect::<Vec<_>>()[..] {
                    [2, 0, 0x2a, 0, a, b, c, d] => {
                        rows = Some(u16::from_be_bytes([c, d]) + 1 - u16::from_be_bytes([a, b]));
                    }
                    [2, 0, _, 0, ref pixels @ ..] => {
                        assert!(pixels.len() >= 640);
                        assert_eq!(rows.take().map(usize::from), Some(pixels.len() / row_bytes));
                    }
                    _ => {}
                }
            }
        }
    }
}

#[test]
fn only_whole_lines_can_be_split_into_areas() {
    let text = "panel p extends=st7735-128x160 { write per=window { pixels split=areas } }";
    let (compiled, report) = with_file(text, |path| try_compile(path, ""));
    assert!(compiled.is_none() && report.contains("needs `per=lines`"), "{report}");
}

#[test]
fn start_up_waits_as_long_as_the_datasheets_ask() {
    let start_up = |name| Rig::new(name, "bus=spi").frame();
    assert!(waited_before(&start_up("ssd1306-128x64"), "reset 0") >= 20);
    assert!(waited_before(&Rig::new("ssd1322-256x64", "").frame(), "spi") >= 300);
    let oled = start_up("sh1106-128x64");
    assert!(waited_before(&oled, "af") >= waited_before(&oled, "ad8b") + 100);
    let lcd = Rig::new("hs12864g19a", "").frame().lines();
    assert!(lcd.windows(2).any(|pair| pair == ["spi e2", "wait 1ms"]), "{lcd:?}");
}

#[test]
fn the_sh1106_converter_is_switched_only_in_the_dark() {
    let refresh = |options| {
        let mut rig = started("sh1106-128x64", options);
        rig.driver.refresh();
        rig.frame().transfers()
    };
    assert!(!refresh("").contains("ad8"));
    assert!(refresh("supply=external").contains("aead8a"));
}

#[test]
fn the_gc9a01_gets_the_usual_vendor_values() {
    let sent = Rig::new("gc9a01-240x240", "").frame().transfers();
    assert!(sent.contains("df | 210c02") && sent.contains("ed | 1b0b"));
}

#[test]
fn values_that_a_datasheet_forbids_get_a_warning() {
    for (base, bad, good) in [
        ("ssd1306-128x64", "multiplex 14", "multiplex 15"),
        ("ssd1306-128x64", "vcom_level 0x35", "vcom_level 0x40"),
        ("ssd1322-256x64", "phases precharge=3 reset=1", "phases precharge=3 reset=2"),
    ] {
        let file = |sent| format!("panel p extends={base} {{ sequence refresh {{ {sent} }} }}");
        with_file(&file(bad), |path| assert_warns(path, "", "the datasheet does not allow"));
        with_file(&file(good), |path| compile(path, ""));
    }
}

#[test]
fn the_micro_oled_passes_its_normal_brightness_only_on_request() {
    let sent = started("fm03131a", "").set("brightness", 100).frame().transfers();
    assert!(sent.starts_with("0f 1964"), "{sent}");
    assert_warns("fm03131a", "cathode=0x63", "can harm eyes");
}

#[test]
fn the_micro_led_learns_its_address_before_its_brightness() {
    let mut rig = Rig::new("hls12vga", "sla=high");
    assert!(rig.frame().transfers().starts_with("781b01 | 7823"));
    rig.driver.refresh();
    assert!(rig.frame().transfers().starts_with("781b01 | 7823"));
}

#[test]
fn the_micro_led_is_not_driven_before_its_rails() {
    let lines = Rig::new("hls12vga", "").frame().lines();
    let place = |wanted: &str| lines.iter().position(|line| line == wanted).unwrap();
    assert!(place("pin v1_8 1") < place("pin reset 1"));
}

#[test]
fn the_micro_led_goes_dark_even_if_its_rails_stay_on() {
    let mut rig = started("hls12vga", "");
    rig.dot(0, 0).frame();
    let mut chip = rig.emulator.take().unwrap();
    for event in rig.power_off().0 {
        if !matches!(event.as_event(), Event::Pin { name, .. } if name.starts_with('v')) {
            chip.feed(event.as_event());
        }
    }
    rig.emulator = Some(chip);
    assert!(rig.is_dark());
}

#[test]
fn the_lcd_voltage_passes_its_limit_only_on_request() {
    assert_warns("hs12864g19a", "ratio=7 contrast=63", "V0 can reach 13.65V");
    assert_warns("hs12864g19a", "max_contrast=43", "at most 11.0V");
    assert_eq!(started("hs12864g19a", "").set("contrast", 63).frame().transfers(), "812a");
    assert_warns("hs12864g19a", "max_v0=13V", "typical value is 10.0V");
    let mut rig = Rig::of(try_compile("hs12864g19a", "max_v0=13V").0.unwrap(), "max_v0", true);
    rig.frame();
    assert_eq!(rig.set("contrast", 63).frame().transfers(), "813f");
}
