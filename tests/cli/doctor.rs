//! `doctor`, on files that stand in for devices. The kernel rig runs it on real ones.

use crate::Desk;

/// The report for a board, in which `@` stands for the desk's folder. Each must have a fault.
#[track_caller]
fn report(desk: &Desk, board: &str, arguments: &str) -> String {
    desk.write("my.board", board.replace('@', &desk.0.path().display().to_string()));
    let ran = desk.run(&format!("doctor --board my.board {arguments}"));
    assert_eq!((ran.status, ran.stderr.as_str()), (1, ""), "{}", ran.stdout);
    ran.stdout
}

#[track_caller]
fn assert_says(report: &str, heading: &str, parts: &[&str]) {
    let entries = report.replace("\n         ", " ");
    let has_all = |entry: &str| parts.iter().all(|part| entry.contains(part));
    let is_said = entries.lines().any(|entry| entry.starts_with(heading) && has_all(entry));
    assert!(is_said, "no {heading} with {parts:?} in:\n{report}");
}

#[test]
fn every_fault_is_reported_with_its_place_and_nothing_is_written() {
    let desk = Desk::with(&[("plain", ""), ("max_brightness", "9"), ("brightness", "3")]);
    let board = r#"
        display a { spi "@/spidev0.0" cs="NO_LINE_1"; backlight sysfs="@"; hold "NO_LINE_2" }
        display b { spi "@/plain"; pin lamp pwm="@/pwmchip0"; pin reset tied }
        display c { i2c "@/i2c-1"; rail v i2c="@/i2c-2" address=9 { on 1; off 0 } }
        button next "NO_LINE_3"
    "#;
    let report = report(&desk, board, "");
    assert_says(&report, "pixplan", &[env!("CARGO_PKG_VERSION")]);
    assert_says(&report, "ok", &["no panel is named"]);
    assert_says(&report, "ok", &["backlight:", "can be set"]);
    assert_says(&report, "ok", &["reset: tied"]);
    assert_says(&report, "FAULT", &["my.board:2:21", "spidev0.0 does not exist", "do_spi"]);
    assert_says(&report, "FAULT", &["my.board:3:", "plain is not an SPI device"]);
    assert_says(&report, "FAULT", &["my.board:3:", "pwmchip0 does not exist", "dtoverlay=pwm"]);
    assert_says(&report, "FAULT", &["my.board:4:", "i2c-1 does not exist", "do_i2c"]);
    assert_says(&report, "FAULT", &["my.board:4:", "i2c-2 does not exist"]);
    assert_eq!(report.matches("FAULT").count(), 8, "{report}");
    assert_says(&report, "Faults: 8. Warnings: 0.", &[]);
    assert_eq!([desk.text("plain"), desk.text("brightness")], ["", "3"]);
}

#[test]
fn the_wiring_is_held_against_the_panel() {
    let desk = Desk::with(&[("a.layout", "panel \"hs12864g19a\"\nscreen main {}\n")]);
    let said = report(&desk, "spi \"@/s\"", "a.layout");
    assert_says(&said, "ok", &["panel hs12864g19a (V0 is 10.8V)"]);
    assert_says(&said, "FAULT", &["needs `dc`"]);

    let rails = "spi \"@/s\"; rail v0_9 tied; rail v1_8 sequenced; rail vcom tied";
    for arguments in ["", "--panel hls12vga"] {
        assert_says(&report(&desk, rails, arguments), "FAULT", &["`vcom` is tied"]);
    }
    let said = report(&desk, "i2c \"@/i\"; pin power tied", "--panel ssd1306-128x64");
    assert_says(&said, "WARNING", &["has no `power`", "`hold`"]);
    assert_says(&report(&desk, "spi \"@/s\"", "--panel nonesuch"), "FAULT", &["nonesuch"]);
}

#[test]
fn a_plans_transfers_must_fit_the_board() {
    let desk = Desk::with(&[("a.layout", "screen main {}\n")]);
    desk.ok("build a.layout --panel hls12vga -o a.plan");
    let said = report(&desk, "spi \"@/s\" max_transfer=100", "a.plan");
    assert_says(&said, "FAULT", &["takes 100 bytes in a transfer", "spidev.bufsiz"]);
}

#[test]
fn a_board_that_cannot_be_read_is_in_the_report_too() {
    let said = report(&Desk::with(&[]), "spy \"s\"", "");
    assert_says(&said, "kernel", &[]);
    assert_says(&said, "FAULT", &["unknown statement `spy`", "my.board:1:1"]);
}
