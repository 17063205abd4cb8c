use pixplan_emulator::Module;

use crate::bench::{Bench, glass_of, start_up};

const RGB: &str = "scanout 0 0 ff0000,00ff00,0000ff; scanout 0 1 ffffff";

#[test]
fn each_format_has_its_byte_order() {
    let mut oled = Bench::lit("fm03131a");
    oled.run(RGB).shows((0, 0), &["RGB.", "#..."]);
    oled.run("i2c 0f 0124; scanout 1 0 ff88").shows((1, 0), &["#8"]);
    // Red is Y 51, Cb 5a, Cr f0.
    for (format, red_pair) in [("14", "f0515a*2"), ("04", "515a51f0"), ("44", "5a51f051")] {
        oled.run(&format!("i2c 0f 01{format}; scanout 2 0 {red_pair}"));
        assert_eq!([2, 3].map(|x| oled.0.glass().rgb(x, 0)), [[254, 0, 0]; 2], "{format}");
    }
}

#[test]
fn ycbcr_is_in_the_studio_range() {
    let mut oled = Bench::lit("fm03131a");
    oled.run("i2c 0f 0144; scanout 0 0 801080eb,807e80ff");
    let levels = [0, 1, 2, 3].map(|x| oled.0.glass().rgb(x, 0));
    assert_eq!(levels, [0, 255, 128, 255].map(|level| [level; 3]));
}

#[test]
fn a_smaller_frame_needs_the_margins_that_centre_it() {
    let glass = pixplan_emulator::Glass::new(640, 480);
    let mut oled =
        Bench::with("fm03131a", Module { memory: Some((640, 480)), ..Module::new(glass) });
    oled.run("pin pclk 1; pin v1_8 1; pin v5 1; wait 80ms; i2c 0f 1000").run(RGB);
    oled.run("i2c 0f 133e; i2c 0f 1151").shows((0, 0), &["GB"]);
    oled.run("i2c 0f 1152").shows((0, 0), &["RGB"]);
}

#[test]
fn brightness_and_contrast_wrap_instead_of_clipping() {
    let mut oled = Bench::lit("fm03131a");
    oled.run("scanout 0 0 10c0f0");
    let mut after = |writes| {
        oled.send(writes);
        oled.0.glass().rgb(0, 0)
    };
    assert_eq!(after("i2c 0f 08a0"), [0x30, 0xe0, 0x10]);
    assert_eq!(after("i2c 0f 0860"), [0x00, 0xa0, 0xd0]);
    assert_eq!(after("i2c 0f 0880; i2c 0f 09c0"), [0x18, 0x20, 0x68]);
    assert_eq!(after("i2c 0f 0900"), [0, 0, 0]);
    assert_eq!(after("i2c 0f 0980; i2c 0f 1920"), [0x10, 0xc0, 0xf0]);
    assert_eq!(after("i2c 0f 2240; i2c 0f 4610"), [0x20, 0xc8, 0xf0]);
}

#[test]
fn scan_direction_margins_and_line_doubling() {
    let mut oled = Bench::lit("fm03131a");
    oled.run(RGB).run("i2c 0f 1001").shows((797, 0), &["BGR", "..#"]);
    oled.run("i2c 0f 1002").shows((0, 598), &["#..", "RGB"]);
    oled.run("i2c 0f 1003; i2c 0f 1203").shows((797, 598), &["...", "BG."]);
    oled.run("i2c 0f 1000; i2c 0f 0137").shows((0, 0), &["RGB", "RGB", "..."]);
    oled.run("i2c 0f 0135; i2c 0f 1103; i2c 0f 1301").shows((0, 0), &[".#."]);
}

#[test]
fn the_sav_offset_acts_under_embedded_sync() {
    let mut oled = Bench::lit("fm03131a");
    oled.run(RGB).run("i2c 0f 0503").shows((0, 0), &["RGB"]);
    oled.run("i2c 0f 0130").shows((0, 0), &["B.."]).run("i2c 0f 0500").shows((0, 0), &[".RG"]);
}

#[test]
fn it_is_black_when_off_asleep_or_without_a_rail() {
    for dark in ["i2c 0f 1004", "i2c 0f 0f80", "i2c 0f 0f02", "pin v5 0", "pin pclk 0"] {
        assert!(Bench::lit("fm03131a").run(RGB).run(dark).is_black(), "{dark}");
    }
    let mut oled = Bench::lit("fm03131a");
    oled.run(RGB).run("i2c 0f 0f11").shows((0, 0), &["RGB"]);
    assert!(oled.run("pin v5 0; pin v1_8 0; pin pclk 0").0.is_powered_down());
    assert!(oled.run("pin pclk 1; pin v1_8 1; pin v5 1").is_black());
}

#[test]
fn registers_read_their_defaults() {
    let reads = "i2c 0f 01 read 1; i2c 0f 19 read 1; i2c 0f 41; i2c 0f read 1; i2c 0e 10 read 1";
    assert_eq!(Bench::lit("fm03131a").send(reads), [0x34, 0xff, 0x02, 0x04]);
}

#[test]
fn each_display_of_a_stereo_pair_holds_its_own_frames() {
    for (address, expected) in [(0x0f, "R"), (0x0e, "B")] {
        let module = Module { address: Some(address), ..Module::new(glass_of("fm03131a")) };
        let mut oled = Bench::with("fm03131a", module);
        oled.run(&start_up("fm03131a")).run("i2c 0e 1000; i2c 0f 0220; i2c 0e 0224");
        oled.run("pin eye 0; scanout 0 0 ff0000; frame; pin eye 1; scanout 0 0 0000ff; frame");
        oled.run("scanout 0 0 00ff00").shows((0, 0), &[expected]);
    }
}

#[test]
fn a_lone_display_may_be_at_either_address() {
    let mut oled = Bench::cold("fm03131a");
    oled.run(&start_up("fm03131a").replace("i2c 0f", "i2c 0e")).run(RGB).shows((0, 0), &["RGB"]);
    assert_eq!(oled.fact("address"), "0e");
}

#[test]
fn test_patterns_replace_the_video() {
    let mut oled = Bench::lit("fm03131a");
    oled.run("i2c 0f 4a01").shows((599, 0), &["RB"]);
    oled.run("i2c 0f 4a06; i2c 0f 4d02").shows((0, 1), &["GGGGGG", "GG...G"]);
}
