//! The two chains of LED drivers.

use pixplan_emulator::{Glass, Module};

use crate::bench::Bench;

#[test]
fn hcms_dots_enter_on_the_right_and_push_the_rest_left() {
    let mut leds = Bench::lit("hcms29xx");
    leds.run("spi 0183").shows((37, 0), &[".##", "..#", "..."]);
    leds.run("spi 00*38").shows((0, 0), &["##.", ".#.", "..."]);
}

#[test]
fn hcms_rows_of_a_two_row_part_are_one_chain() {
    let mut leds = Bench::with("hcms29xx", Module::new(Glass::new(40, 14)));
    leds.run("pin rs 0; spi 40,00*40,01,00*38; pin rs 1; spi 4f*4").shows((0, 6), &["#.", ".#"]);
}

#[test]
fn hcms_ics_keep_their_own_control_words() {
    let mut leds = Bench::lit("hcms29xx");
    leds.run("spi 01*40; pin rs 1; spi 4f0f").shows((18, 0), &["##.."]);
    assert_eq!(leds.fact("state"), "on, asleep");
    leds.run("spi 406c").shows((18, 0), &["..##"]);
    assert_eq!(leds.fact("brightness"), "0%, 47%");
    assert_eq!(leds.fact("peak current"), "9.3 mA, 4.0 mA");
}

#[test]
fn hcms_simultaneous_mode_spreads_one_ic_at_each_latch() {
    let mut leds = Bench::lit("hcms29xx");
    assert_eq!(leds.run("pin rs 1; spi 81").fact("control mode"), "serial, simultaneous");
    assert_eq!(leds.run("spi 81").fact("control mode"), "simultaneous");
    assert_eq!(leds.run("spi 7f").fact("peak current"), "12.8 mA");
}

#[test]
fn hcms_blank_sleep_and_reset_keep_the_dots() {
    let mut leds = Bench::lit("hcms29xx");
    assert!(leds.run("spi 01*40; pin blank 1").is_black());
    assert!(leds.run("pin blank 0; pin reset 0; wait 50ns; pin reset 1").is_black());
    assert!(leds.0.is_powered_down());
    leds.run("pin rs 1; spi 4141").shows((0, 0), &["##", ".."]);
}

#[test]
fn max7219_puts_the_first_word_on_the_left() {
    let mut leds = Bench::lit("max7219");
    leds.run("spi 01c00201; spi 000001f0").shows((0, 0), &["##......####....", "...............#"]);
}

#[test]
fn max7219_latches_stale_words_after_a_short_write() {
    let mut leds = Bench::lit("max7219");
    leds.send("spi 01ff; spi 0280");
    leds.shows((6, 0), &["####", "..#."]);
}

#[test]
fn max7219_registers_decide_what_shines() {
    let mut leds = Bench::lit("max7219");
    leds.run("spi 0181*2; spi 02ff*2; spi 0a00*2; spi 0b00*2").shows((0, 0), &["#......#", "."]);
    leds.run("spi 0901*2").shows((0, 0), &["#.##...."]);
    assert!(leds.run("spi 0c00*2").is_black() && leds.0.is_powered_down());
    leds.run("spi 0f010000").shows((6, 7), &["##.."]);
}
