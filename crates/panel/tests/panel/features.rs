//! Further controllers, described as a user would, send the bytes that their datasheets ask for.

use pixplan_plan::model::panel::BusKind;

use crate::rig::Rig;

fn fixture(name: &str, options: &str) -> Rig {
    Rig::new(&format!("tests/fixtures/{name}.panel"), options)
}

fn started(name: &str, options: &str) -> Rig {
    let mut rig = fixture(name, options);
    rig.frame();
    rig
}

#[test]
fn a_short_file_needs_no_more_than_the_datasheets_tables() {
    let mut rig = fixture("sketch", "");
    let lines = rig.frame().lines();
    let start = ["pin reset 0", "wait 5us", "pin reset 1", "wait 5us", "pin dc 0", "spi a28128"];
    assert_eq!(lines[..6], start);
    assert_eq!(lines.last().unwrap(), "spi af");
    assert_eq!(rig.dot(0x5A, 17).frame().transfers(), "b2150a | 02");
}

#[test]
fn a_controller_without_flips_is_turned_in_software() {
    assert_eq!(started("sketch", "rotate=90").dot(0, 0).frame().transfers(), "b0170f | 01");
    assert_eq!(started("sketch", "rotate=180").dot(0, 0).frame().transfers(), "b7170f | 80");
    assert_eq!(started("sketch", "mirror=vertical").dot(0, 0).frame().transfers(), "b71000 | 80");
    assert_eq!(started("sketch", "invert=true").dot(0, 0).frame().transfers(), "b01000 | fe");
}

#[test]
fn lines_are_framed_and_sent_low_bit_first_with_select_high() {
    let mut rig = started("ls013b7dh03", "");
    assert!(matches!(rig.panel.bus.kind, BusKind::Spi { select_high: true, .. }));
    assert_eq!(rig.dot(0, 1).dot(9, 2).frame().transfers(), "8040800000c000400000");
}

#[test]
fn a_keep_alive_command_repeats_and_toggles() {
    let mut rig = started("ls013b7dh03", "");
    for (uptime_ms, expected) in [(999, ""), (1000, "4000"), (1500, ""), (2000, "0000")] {
        rig.uptime_ms = uptime_ms;
        assert_eq!(rig.frame().transfers(), expected, "at {uptime_ms} ms");
    }
    assert_eq!(rig.driver.next_wake(), Some(3000));
}

#[test]
fn bytes_are_expanded_and_memory_is_folded() {
    let mut rig = fixture("st7920", "");
    assert!(
        rig.frame()
            .transfers()
            .starts_with("f83000 | f800c0 | f83040 | f83060 | f880008000 | fa00")
    );
    let lines = rig.dot(17, 35).frame().lines();
    assert_eq!(lines, ["spi f880308090", "wait 72us", "spi fa40000000", "wait 72us"]);
    assert_eq!(
        started("st7920", "rotate=180").dot(0, 0).frame().transfers(),
        "f890f080f0 | fa00000010"
    );
}

#[test]
fn banks_are_selected_only_when_they_change() {
    let mut rig = fixture("pcd8544", "");
    let selectors: Vec<_> =
        rig.panel.banks.iter().map(|(name, bytes)| (&name[..], &bytes.0[..])).collect();
    assert_eq!(selectors, [("basic", &[0x20][..]), ("extended", &[0x21])]);
    assert!(rig.frame().transfers().starts_with("2114b8200c"));
    assert_eq!(rig.dot(3, 8).frame().transfers(), "4183 | 01");
    assert_eq!(rig.set("contrast", 64).dot(4, 8).frame().transfers(), "21c0 | 204184 | 01");
    assert_eq!(rig.set("invert", 1).frame().transfers(), "0d");
    rig.driver.set_asleep(true);
    assert_eq!(rig.frame().transfers(), "24");
    rig.driver.set_asleep(false);
    assert_eq!(rig.frame().transfers(), "20");
}

#[test]
fn registers_are_banked_too() {
    let mut rig = fixture("is31fl3731", "address=0x75");
    let start = format!("75 fd0b | 75 0a01 | 75 fd00 | 75 00ff | 75 01{}", "ff".repeat(17));
    assert!(rig.frame().transfers().starts_with(&start));
    assert_eq!(rig.draw(2, 1, 1, 1, [0x80; 3]).frame().transfers(), "75 3680");
}

#[test]
fn an_address_is_computed_afresh_for_each_part_of_a_split_transfer() {
    let mut rig = fixture("ht16k33", "max_transfer=9 brightness=50%");
    let expected = "70 21 | 70 000100000000000000 | 70 080000000000000080 | 70 e7 | 70 81";
    assert_eq!(rig.dot(0, 0).dot(15, 7).frame().transfers(), expected);
    assert_eq!(rig.dot(9, 3).frame().transfers(), "70 0702");
}

#[test]
fn nibbles_go_in_either_order() {
    let mut rig = fixture("ssd0323", "");
    assert!(rig.frame().transfers().starts_with("b80111223243546576 | 15003f75003f"));
    assert_eq!(rig.dot(4, 9).frame().transfers(), "150202750909 | f0");
    assert_eq!(rig.dot(5, 9).frame().transfers(), "ff");
    assert_eq!(
        started("ssd0323", "left_nibble=low").dot(4, 9).frame().transfers(),
        "150202750909 | 0f"
    );
}

#[test]
fn each_command_byte_can_have_a_control_byte() {
    assert_eq!(started("ssd0303", "").dot(0, 8).frame().transfers(), "3d 80b180128004 | 3d 4001");
}

#[test]
fn colours_go_as_rgb565_and_rgb666_in_any_order() {
    for (options, pixel) in [
        ("", "fc01"),
        ("order=little", "01fc"),
        ("bgr=true", "0c1f"),
        ("format=rgb666", "3f2002"),
        ("format=rgb666 bgr=true", "02203f"),
    ] {
        let traffic = started("ssd1351", options).draw(1, 2, 1, 1, [255, 128, 8]).frame();
        assert_eq!(
            traffic.transfers(),
            format!("15 | 0101 | 75 | 0202 | 5c | {pixel}"),
            "{options}"
        );
    }
}

#[test]
fn flips_are_done_by_the_controller_and_the_swap_in_software() {
    let mut rig = fixture("ssd1351", "rotate=90");
    assert!(rig.frame().transfers().starts_with("a0 | 62"));
    assert_eq!(rig.dot(1, 2).frame().transfers(), "15 | 0202 | 75 | 0101 | 5c | ffff");
}

#[test]
fn rgb888_goes_in_aligned_windows_on_four_lanes() {
    let traffic = started("rm67162", "max_transfer=10").draw(3, 300, 1, 1, [1, 2, 3]).frame();
    let expected = [
        "spi 02002a0000020003",
        "spi 02002b00012c012d",
        "spi 32002c00 quad 000000010203",
        "spi 32003c00 quad 000000000000",
    ];
    assert_eq!(traffic.lines(), expected);
}

#[test]
fn three_wire_spi_has_nine_bits_a_byte() {
    let traffic = started("three-wire", "").draw(1, 2, 1, 1, [255, 0, 0]).frame();
    let mut words = Vec::new();
    for transfer in traffic.0.iter().filter_map(|event| event.as_event().transfer().copied()) {
        let bits: String = transfer.bytes().map(|byte| format!("{byte:08b}")).collect();
        let word = |at: usize| u16::from_str_radix(&bits[at * 9..][..9], 2).unwrap();
        words.extend((0..bits.len() / 9).map(word));
    }
    let window = [0x2A, 0x100, 0x101, 0x100, 0x101, 0x2B, 0x100, 0x102, 0x100, 0x102];
    assert_eq!(words, [&window[..], &[0x2C, 0x1F8, 0x100]].concat());
}

#[test]
fn e_paper_gets_both_pictures_and_a_full_update_by_count() {
    let mut rig = fixture("uc8151", "");
    assert_eq!(rig.frame().lines()[..3], ["pin dc 0", "spi 04", "await busy 1"]);
    assert_eq!(rig.dot(0, 0).frame().transfers(), "91 | 10 | ffffffff | 13 | 7fffffff | 12");
    assert!(rig.dot(8, 1).frame().transfers().starts_with("92"));
}

#[test]
fn memory_can_run_down_columns_behind_odd_numbers_of_bits() {
    let mut rig = fixture("ht1632c", "");
    assert!(rig.frame().transfers().starts_with("8020"));
    // 101, the address 0000110, the column 01000000, and padding.
    assert_eq!(rig.dot(3, 1).frame().transfers(), "a19000");
}

#[test]
fn matrices_can_be_wired_in_other_ways() {
    let sent = |options| {
        let mut rig = Rig::new("max7219-32x8", options);
        rig.frame();
        rig.dot(1, 0).frame().transfers()
    };
    assert_eq!(sent("chain=2"), "01400100");
    assert_eq!(sent("chain=2 block_order=backward"), "01000140");
    assert_eq!(sent("chain=2 block_rotate=90"), "02010200");
}
