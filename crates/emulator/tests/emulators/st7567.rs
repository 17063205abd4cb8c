use crate::bench::Bench;

const WEDGE: &str = "c b01000; d 070301";

#[test]
fn memory_starts_as_noise() {
    let glass = Bench::cold("st7567").run("c 2faf").0.glass();
    assert!((3800..4400).contains(&glass.data.iter().filter(|&&grey| grey == 255).count()));
}

#[test]
fn a_half_turn_needs_four_columns_of_offset() {
    let mut lcd = Bench::lit("st7567");
    lcd.run("c a1c0b01004; d 070301").shows((124, 61), &["...#", "..##", ".###"]);
}

#[test]
fn column_direction_acts_on_writes_and_row_direction_on_the_scan() {
    let mut lcd = Bench::lit("st7567");
    lcd.run(WEDGE).run("c a1").shows((0, 0), &["###.", "##..", "#..."]);
    lcd.run("c c0").shows((0, 61), &["#...", "##..", "###."]);
}

#[test]
fn the_start_line_rolls_the_picture_but_not_the_icons() {
    let mut lcd = Bench::lit("st7567");
    lcd.run(WEDGE).run("c b81000; d 01fe0101,00*128; c 41");
    lcd.shows((0, 0), &["##..", "#..."]).shows((0, 63), &["###."]);
    assert_eq!(lcd.fact("icon row"), format!("b{}", "0".repeat(32)));
}

#[test]
fn a_parameter_may_come_in_its_own_transfer() {
    let mut lcd = Bench::lit("st7567");
    assert_eq!(lcd.run("c 2681; c 28").fact("V0"), "10.8 V");
    assert_eq!(lcd.run("c 811e").fact("V0"), "10.0 V");
}

#[test]
fn power_save_keeps_the_picture() {
    let mut lcd = Bench::lit("st7567");
    lcd.run(WEDGE).run("c a7").shows((0, 0), &["...#"]).run("c a5").shows((0, 0), &["####"]);
    assert!(lcd.run("c ae").is_black() && lcd.0.is_powered_down());
    lcd.run("c a4afa6").shows((0, 0), &["###."]);
}

#[test]
fn a_soft_reset_sets_less_than_the_pin() {
    let mut lcd = Bench::lit("st7567");
    lcd.run(WEDGE).run("c 27a745e2").shows((0, 63), &["...#"]);
    assert_eq!(lcd.fact("V0"), "8.5 V");
    assert!(lcd.run("pin reset 0; wait 5us; pin reset 1; wait 5us").is_black());
    lcd.run("c 2faf").shows((0, 63), &["###."]);
}

#[test]
fn read_modify_write_returns_to_its_column() {
    Bench::lit("st7567").run("c 1001e0; d 0101; c ee; d 02").shows((0, 0), &["..#.", ".#.."]);
}
