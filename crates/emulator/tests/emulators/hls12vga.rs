use crate::bench::Bench;

const CORNER: &str = "spi 02002c00,ff88,00*638,44,00*639";

#[test]
fn a_window_takes_several_bursts_and_2c_rewinds_it() {
    let mut panel = Bench::lit("hls12vga");
    panel.send("spi 02002a0000010003; wait 1us; spi 02003c00,11*640; spi 32003c00 quad 22*640");
    panel.shows((0, 0), &[".", "1", "2", "."]);
    panel.send("spi 02002c00,33*640");
    panel.shows((0, 0), &[".", "3", "2", "."]);
}

#[test]
fn gray16_has_the_left_pixel_in_the_high_nibble() {
    Bench::lit("hls12vga").run("spi 780004; spi 02002c00,f8,12*319").shows((0, 0), &["#81212"]);
}

#[test]
fn whole_rows_survive_a_partial_one() {
    let mut panel = Bench::lit("hls12vga");
    panel.send("spi 02002c00,ff*700");
    panel.shows((0, 0), &["#", "."]);
}

#[test]
fn mirrors_and_shifts_move_the_picture() {
    let mut panel = Bench::lit("hls12vga");
    panel.run(CORNER).run("spi 781c08").shows((638, 0), &["8#", ".4"]);
    panel.run("spi 781c10").shows((0, 478), &["4.", "#8"]);
    panel.run("spi 781c00; spi 781f0a; spi 782009").shows((0, 0), &["....", "..#8", "..4."]);
    panel.run("spi 781f07; spi 782008").shows((0, 0), &["8.", ".."]);
}

#[test]
fn each_test_pattern_differs_and_leaves_memory_alone() {
    let mut panel = Bench::lit("hls12vga");
    let mut seen = vec![panel.run(CORNER).0.glass()];
    for pattern in 1..8 {
        let glass = panel.run(&format!("spi 781b{pattern}0")).0.glass();
        assert!(!seen.contains(&glass), "pattern {pattern}");
        seen.push(glass);
    }
    panel.shows((0, 0), &[".##", "#..", "#.."]);
    assert_eq!(panel.run("spi 781b00").0.glass(), seen[0]);
}

#[test]
fn registers_read_back_and_reset() {
    let mut panel = Bench::lit("hls12vga");
    assert_eq!(panel.send("spi 7923 read 1; spi 7901 read 1"), [0x28, 0xe0]);
    panel.run("pin reset 0; wait 1ms; pin reset 1; wait 1ms");
    assert_eq!(panel.send("spi 7923 read 1"), [0xff]);
}

#[test]
fn light_needs_vcom_and_some_brightness() {
    let mut panel = Bench::lit("hls12vga");
    panel.run(CORNER).run("spi 782301; spi 781d1f").shows((0, 0), &["#8"]);
    assert!(panel.run("spi 782300").is_black());
    assert!(panel.run("spi 782301; pin vcom 0").is_black() && !panel.0.is_powered_down());
    assert!(panel.run("pin v1_8 0; pin v0_9 0").0.is_powered_down());
}

#[test]
fn losing_power_loses_the_picture() {
    let mut panel = Bench::lit("hls12vga");
    panel.send("pin vcom 0; pin v1_8 0; pin v1_8 1; pin vcom 1");
    assert!(!panel.is_black());
}

#[test]
fn the_current_matches_the_sheet_with_a_tenth_lit() {
    let mut panel = Bench::lit("hls12vga");
    assert_eq!(panel.run("spi 02002c00,ff*30720").fact("VCOM current"), "about 41 mA");
    assert_eq!(panel.run("spi 7823ff").fact("VCOM current"), "about 85 mA");
    assert_eq!(panel.run("spi 781d7f").fact("VCOM current"), "about 42 mA");
}
