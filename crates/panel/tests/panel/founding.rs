//! The bytes that the founding panels' datasheets ask for.

use pixplan_driver::Fault;

use crate::rig::{Rig, compile, emulator, try_compile};
use crate::scene::WHITE;

fn started(name: &str, options: &str) -> Rig {
    let mut rig = Rig::new(name, options);
    rig.frame();
    rig
}

fn fact(rig: &mut Rig, name: &str) -> String {
    rig.chip().status().into_iter().find(|fact| fact.name == name).unwrap().value
}

#[test]
fn power_traffic() {
    for name in ["hs12864g19a", "hls12vga", "fm03131a", "hcms29xx-8"] {
        let mut rig = Rig::new(name, "");
        let mut lines = rig.dot(0, 0).frame().lines();
        lines.push("# power off".into());
        lines.extend(rig.power_off().lines());
        lines.dedup_by(|next, kept| next.starts_with("scanout") && kept.starts_with("scanout"));
        for line in lines.iter_mut().filter(|line| line.len() > 48) {
            *line = format!("{}... ({} characters)", &line[..32], line.len());
        }
        insta::assert_snapshot!(name, lines.join("\n"));
    }
}

#[test]
fn lcd_runs_are_addressed_only_as_far_as_needed() {
    let mut rig = started("hs12864g19a", "");
    assert_eq!(rig.dot(35, 9).frame().transfers(), "b11203 | 02");
    assert_eq!(rig.dot(36, 8).frame().transfers(), "01");
    assert_eq!(rig.dot(40, 8).frame().transfers(), "1208 | 01");
}

#[test]
fn lcd_columns_start_at_four_when_flipped() {
    let mut rig = started("hs12864g19a", "rotate=180");
    assert_eq!(rig.dot(0, 0).frame().transfers(), "b01004 | 01");
}

#[test]
fn lcd_contrast_start_line_and_icons() {
    assert_eq!(compile("hs12864g19a", "").panel.notes, ["V0 is 10.8V"]);
    assert_eq!(compile("hs12864g19a", "contrast=30").panel.notes, ["V0 is 10.0V"]);
    let mut rig = Rig::new("hs12864g19a", "icons=[3,127] rotate=180");
    assert!(rig.dot(127, 55).frame().transfers().contains("1800 | 01 | 1004 | 01"));
    assert_eq!(rig.set("contrast", 30).frame().transfers(), "811e");
    assert_eq!(fact(&mut rig, "V0"), "10.0 V");

    let mut rig = started("hs12864g19a", "");
    rig.dot(0, 8).frame();
    assert_eq!(rig.set("start_line", 8).frame().transfers(), "48");
    assert_eq!(rig.glass()[0], 255);
}

#[test]
fn lcd_icons_follow_their_control_and_come_back_after_a_dip() {
    let columns: Vec<_> = (0..32).map(|column| column.to_string()).collect();
    let mut rig = started("hs12864g19a", &format!("icons=[{}]", columns.join(",")));
    assert!(fact(&mut rig, "icon row").starts_with("ffffffff0"));
    rig.set("lit_icons", 0b101).scribble().frame();
    rig.assert_right("beside a change of icons");
    // The last has no bit, and stays lit.
    assert!(fact(&mut rig, "icon row").starts_with("a00000010"));
    rig.chip().brown_out(1);
    rig.driver.refresh();
    rig.frame();
    assert_eq!(fact(&mut rig, "icon row"), format!("a0000001{}", "0".repeat(25)));
}

#[test]
fn micro_led_brightness_has_the_ten_steps() {
    let mut rig = started("hls12vga", "");
    for (tenths, level) in (1..).zip([1, 4, 7, 10, 14, 18, 22, 27, 32, 40]) {
        assert_eq!(
            rig.set("brightness", tenths * 10).frame().transfers(),
            format!("7823{level:02x}")
        );
    }
    assert_eq!(rig.set("pwm", 50).frame().transfers(), "781d7f");
    assert_eq!(rig.set("shift_x", -8).set("shift_y", 3).frame().transfers(), "781f00 | 78200b");
}

#[test]
fn the_micro_displays_mirror_by_register() {
    assert_eq!(started("hls12vga", "").set("mirror", 1).frame().lines()[0], "spi 781c08");
    let lines = started("fm03131a", "rotate=90").set("mirror", 1).frame().lines();
    assert_eq!(lines, ["i2c 0f 19b2", "i2c 0f 1003"]);
}

#[test]
fn micro_led_rows_go_whole_and_two_at_least_in_gray16() {
    let traffic = started("hls12vga", "format=gray16 lanes=4").dot(1, 300).frame();
    let row = format!("0f{}", "00".repeat(639));
    let expected =
        ["spi 02002a00012c012d", "wait 1us", &format!("spi 32002c00 quad {row}"), "wait 1us"];
    assert_eq!(traffic.lines(), expected);
}

#[test]
fn micro_led_states_its_vcom_current() {
    compile("hls12vga", "brightness=100%");
    let (_, report) = try_compile("hls12vga", "max_level=41");
    assert!(report.contains("levels of up to 40"), "{report}");
    let full = try_compile("hls12vga", "brightness=100 max_level=255 max_current=90mA").0.unwrap();
    assert_eq!(
        full.panel.notes,
        ["the VCOM current is about 85mA with 10% of the pixels lit, and is kept within 90mA"]
    );
}

#[test]
fn a_wrong_read_back_is_a_fault() {
    let mut rig = Rig::new("hls12vga", "verify=true mirror=true");
    assert!(rig.frame().transfers().contains("791c read 1"));

    let mut rig = Rig::new("hls12vga", "verify=true mirror=true");
    rig.driver.begin_frame(&Default::default(), 0);
    let fault = loop {
        match rig.driver.next(&mut rig.scene) {
            Ok(step) => step.unwrap().1.fill(0x02),
            Err(fault) => break fault,
        }
    };
    let Fault::ReadBack { check, expected: 0x08, .. } = fault else { panic!("{fault}") };
    assert_eq!(rig.driver.check_name(check), "mirroring");
}

#[test]
fn micro_oled_writes_only_changed_runs_in_each_format() {
    for (format, register, run) in [
        ("rgb", "0134", "scanout 6 2 ff0000ff0000"),
        ("ycbcr444", "0114", "scanout 6 2 f0515af0515a"),
        ("ycbcr422_16", "0104", "scanout 6 2 515a51f0"),
        ("ycbcr422_8", "0144", "scanout 6 2 5a51f051"),
        ("mono", "0124", "scanout 6 2 4d4d"),
    ] {
        let mut rig = Rig::new("fm03131a", &format!("format={format}"));
        assert!(rig.frame().transfers().starts_with(&format!("0f {register}")), "{format}");
        assert_eq!(rig.draw(6, 2, 2, 1, [255, 0, 0]).frame().lines(), [run]);
    }
}

#[test]
fn micro_oled_arithmetic_changes_the_levels_and_warns_of_wrapping() {
    let mut rig = Rig::new("fm03131a", "video_gain=64 video_offset=-10");
    rig.draw(0, 0, 1, 1, [200; 3]).frame();
    assert_eq!(rig.glass()[..3], [90; 3]);
    assert!(try_compile("fm03131a", "video_offset=1").1.contains("wrap round"));
}

#[test]
fn a_stereo_pair_takes_frames_in_turn() {
    let mut rig = Rig::new("fm03131a", "stereo=pair");
    let mut right = emulator(&compile("fm03131a", "address=0x0E").panel).unwrap();
    let mut events = rig.dot(0, 0).frame().0;
    events.extend(rig.set("eye", 1).draw(0, 0, 1, 1, [0; 3]).draw(1, 0, 1, 1, WHITE).frame().0);
    events.iter().for_each(|event| right.feed(event.as_event()));
    assert_eq!(rig.glass()[..6], [255, 255, 255, 0, 0, 0]);
    assert_eq!(right.glass().data[..6], [0, 0, 0, 255, 255, 255]);
    rig.assert_quiet("in stereo");
}

#[test]
fn led_control_words_reach_every_ic() {
    let mut serial = started("hcms29xx-16", "");
    assert_eq!(serial.set("brightness", 100).frame().transfers(), "4f4f4f4f");
    assert_eq!(serial.set("peak_current", 0).frame().transfers(), "6f6f6f6f");
    assert_eq!(serial.set("blank", 1).frame().lines(), ["pin blank 1"]);
    assert_eq!(serial.dot(79, 6).frame().bytes(), 80);

    let mut simultaneous = Rig::new("hcms29xx-16", "chain_mode=simultaneous");
    assert!(simultaneous.frame().transfers().starts_with("81818181"));
    assert_eq!(simultaneous.set("brightness", 100).frame().transfers(), "4f");
}
