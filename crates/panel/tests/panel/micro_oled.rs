//! The FM03131A's video standards and adjustments, against the SVGA060 datasheet's tables.

use pixplan_bus::Event;

use crate::rig::{Rig, compile, try_compile};
use crate::scene::WHITE;

const PANEL: &str = "fm03131a";

fn sends(options: &str, wanted: &[&str]) {
    let sent = Rig::new(PANEL, options).frame().transfers();
    for transfer in wanted {
        assert!(sent.contains(transfer), "{options}: no {transfer} in {sent}");
    }
}

#[test]
fn each_timing_has_the_totals_and_the_line_rate_of_its_table() {
    for (options, active, total, line_hz) in [
        ("rate=60", [800, 600], [1056, 628], 37_879),
        ("rate=72", [800, 600], [1040, 666], 48_077),
        ("rate=75", [800, 600], [1056, 625], 46_875),
        ("rate=85", [800, 600], [1048, 631], 53_674),
        ("timing=vga", [640, 480], [800, 525], 31_469),
        ("timing=vga rate=72", [640, 480], [832, 520], 37_861),
        ("timing=vga rate=75", [640, 480], [840, 500], 37_500),
        ("timing=vga rate=85", [640, 480], [832, 509], 43_269),
        ("timing=ntsc", [720, 480], [858, 525], 15_734),
        ("timing=pal", [720, 576], [864, 625], 15_625),
        ("timing=pal format=ycbcr422_8", [720, 576], [864, 625], 15_625),
        ("timing=ntsc_square", [640, 480], [780, 525], 15_734),
        ("timing=pal_square", [768, 576], [944, 625], 15_625),
        ("timing=smpte_170m_1", [640, 480], [780, 525], 15_731),
        ("timing=smpte_170m_2", [800, 600], [1052, 625], 15_625),
        ("scan=interlaced", [800, 600], [1052, 625], 15_625),
        ("timing=vga scan=pseudo_interlaced", [640, 480], [780, 525], 15_731),
    ] {
        let panel = compile(PANEL, options).panel;
        let video = panel.video.unwrap();
        let axes = [video.horizontal, video.vertical];
        assert_eq!(([panel.width, panel.height], axes.map(|it| it[0])), (active, active));
        assert_eq!(axes.map(|it| it.iter().sum::<u16>()), total, "{options}");
        assert!((video.clock_hz / u32::from(total[0])).abs_diff(line_hz) <= 1, "{options}");
        assert_eq!(video.interlaced, line_hz < 20_000, "{options}");
    }
    assert!(try_compile(PANEL, "timing=pal scan=progressive").1.contains("interlaced timing"));
    assert!(try_compile(PANEL, "timing=pal rate=75").1.contains("leave `rate` out"));
}

#[test]
fn a_smaller_picture_is_centred_by_its_margins() {
    sends("timing=vga", &["0f 1152 | 0f 1252 | 0f 133e | 0f 143e"]);
    sends("timing=pal_square format=ycbcr422_8 sync=embedded", &["0f 0141", "0f 1112", "0f 140e"]);
    sends("timing=ntsc sync=external", &["0f 013d", "0f 0312 | 0f 0477"]);

    let mut rig = Rig::new(PANEL, "timing=vga margins=[92,72,62,62]");
    rig.dot(0, 0).frame();
    assert_eq!([0, 10].map(|x| rig.chip().glass().rgb(x, 0)), [[0; 3], WHITE]);
    assert!(try_compile(PANEL, "margins=[82,2,2,2]").1.contains("may add up to 4"));
}

#[test]
fn gamma_and_colour_offsets_reach_both_eyes_and_outlast_a_reset() {
    let gamma = "gamma=[0,2,8,18,32,50,72,98,128,162,200,242,288,338,392,450,512]";
    let options = format!("{gamma} red_offset=20 stereo=pair");
    sends(&options, &["0f 3080 | 0f 3100", "0e 3080 | 0e 3100", "0e 4414 | 0e 4501"]);
    let mut rig = Rig::new(PANEL, &options);
    rig.draw(0, 0, 1, 1, [128; 3]).frame();
    assert_eq!(rig.glass()[..3], [74, 64, 64]);
    rig.set("blue_offset", -128).frame();
    rig.chip().brown_out(1);
    rig.driver.refresh();
    rig.frame();
    assert_eq!(rig.glass()[..3], [74, 64, 0]);
    rig.assert_quiet("at the end");
}

#[test]
fn registers_outside_its_own_datasheet_are_left_alone_by_default() {
    let sent = Rig::new(PANEL, "").frame().transfers();
    for register in (0x11..=0x14).chain(0x20..=0x49) {
        assert!(!sent.contains(&format!("0f {register:02x}")), "{sent}");
    }
}

#[test]
fn ycbcr_keeps_to_the_studio_range_and_no_format_sends_a_sync_code() {
    for (format, extremes) in [
        ("rgb", (1, 254)),
        ("mono", (1, 254)),
        ("ycbcr444", (16, 240)),
        ("ycbcr422_16", (16, 240)),
        ("ycbcr422_8", (16, 240)),
    ] {
        let mut rig = Rig::new(PANEL, &format!("format={format} sync=embedded timing=vga"));
        for corner in 0..8 {
            rig.draw(2 * corner, 0, 2, 1, [1, 2, 4].map(|bit| 255 * u8::from(corner & bit != 0)));
        }
        let traffic = rig.frame();
        let pixels = traffic.0.iter().flat_map(|event| match event.as_event() {
            Event::Scanout { bytes, .. } => bytes,
            _ => &[],
        });
        assert_eq!((*pixels.clone().min().unwrap(), *pixels.max().unwrap()), extremes, "{format}");
        rig.assert_right(format);
    }
}

#[test]
fn start_up_ends_with_the_recovery_and_a_refresh_does_not_blank() {
    let mut rig = Rig::new(PANEL, "stereo=pair");
    let lines = rig.frame().lines().join("; ");
    let recovery = "i2c 0f 0f80; i2c 0e 0f80; wait 20ms; i2c 0f 0f00; i2c 0e 0f00; scanout";
    assert!(lines.contains(recovery));
    rig.assert_quiet("at start-up");
    rig.driver.refresh();
    assert!(!rig.frame().transfers().contains("0f80"));
}
