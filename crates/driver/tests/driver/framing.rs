//! The exact bytes for what datasheets ask of packing and framing.

use pixplan_plan::Depth::{self, Gray4, Gray16, Gray256, Mono, Rgb565, Rgb666, Rgb888};
use pixplan_plan::Rect;
use pixplan_plan::model::driver::Step::{Pixels, Send};
use pixplan_plan::model::driver::*;

use crate::panels::{BOTTOM, BYTE, COMMAND, DATA, X, Y, base, byte, pixels, send, write};
use crate::rig::{Rig, Room, WHITE, trace};

type Dot = (usize, usize, [u8; 3]);

/// What is sent when `dots` appear on black. It must not depend on the memory mode.
fn sent(model: &Driver, dots: &[Dot]) -> String {
    let [lean, ample] = [Room::Least, Room::Ample].map(|room| {
        let mut rig = Rig::new(model, room);
        let (mut driver, mut canvas) = rig.start();
        dots.iter().for_each(|&(x, y, rgb)| canvas.set(x, y, rgb));
        trace(&canvas.frame(&mut driver))
    });
    assert_eq!(lean, ample);
    ample
}

fn power_up(model: &Driver) -> String {
    let mut rig = Rig::new(model, Room::Least);
    let (mut driver, mut canvas) = rig.open();
    trace(&canvas.frame(&mut driver))
}

fn rows(width: u16, height: u16, addressing: Addressing) -> Driver {
    base((width, height), Mono, Format::rows(Mono, true), addressing)
}

fn reversed(value: Expr) -> Expr {
    Expr::op(Operator::Reverse, value, 8)
}

#[test]
fn pixel_formats() {
    let packed = |depth: Depth, format, size, dots: &[Dot]| {
        sent(&base(size, depth, format, Addressing::Whole), dots)[4..].to_owned()
    };
    let across = [(0, 0, WHITE), (1, 0, [0xaa; 3]), (6, 0, WHITE)];
    assert_eq!(packed(Mono, Format::rows(Mono, true), (7, 1), &across), "c2");
    assert_eq!(packed(Mono, Format::rows(Mono, false), (7, 1), &across), "43");
    assert_eq!(packed(Gray4, Format::rows(Gray4, true), (7, 1), &across), "e00c");
    assert_eq!(packed(Gray16, Format::rows(Gray16, false), (7, 1), &across), "af00000f");
    assert_eq!(packed(Gray256, Format::rows(Gray256, true), (2, 1), &across[..2]), "ffaa");
    let down = [(0, 0, WHITE), (1, 1, [0xaa; 3])];
    assert_eq!(packed(Mono, Format::pages(Mono, 8, true), (2, 8), &down), "8040");
    assert_eq!(packed(Mono, Format::pages(Mono, 7, true), (2, 7), &down), "8040");
    assert_eq!(packed(Mono, Format::pages(Mono, 7, false), (2, 7), &down), "0102");
    assert_eq!(packed(Gray4, Format::pages(Gray4, 4, false), (2, 4), &down), "0308");
    let st7305 = Format::Packed { width: 4, shifts: vec![7, 5, 3, 1, 6, 4, 2, 0] };
    assert_eq!(packed(Mono, st7305, (4, 2), &down), "90");

    let colour = |depth, format| packed(depth, format, (1, 1), &[(0, 0, [0xff, 0x82, 0x09])]);
    let rgb565 = |bgr, low_byte_first| colour(Rgb565, Format::Rgb565 { bgr, low_byte_first });
    assert_eq!([rgb565(false, false), rgb565(true, false)], ["fc01", "0c1f"]);
    assert_eq!(rgb565(false, true), "01fc");
    assert_eq!(colour(Rgb666, Format::rgb(false)), "fc8008");
    assert_eq!(colour(Rgb888, Format::rgb(false)), "ff8209");
    assert_eq!(colour(Rgb888, Format::rgb(true)), "0982ff");
    let low_six =
        |index| Mix { weights: Mix::channel(index).weights.map(|w| w / 4), ..Mix::channel(0) };
    assert_eq!(colour(Rgb666, Format::Mixed([0, 1, 2].map(low_six).into())), "3f2002");
}

#[test]
fn video_writes_only_changed_pairs() {
    let luma = |sample| Mix::rounded(sample, [0.299, 0.587, 0.114], 0.0);
    let blue = Mix::rounded(Sample::Mean, [-0.168_736, -0.331_264, 0.5], 128.0);
    let red = Mix::rounded(Sample::Mean, [0.5, -0.418_688, -0.081_312], 128.0);
    let format = Format::Mixed(vec![luma(Sample::Left), blue, luma(Sample::Right), red]);
    let mut model = base((800, 40), Rgb888, format, Addressing::Runs);
    model.update = vec![write(vec![Step::Scanout { x: X, y: Y + 100 }])];
    let dots = [(3, 1, [255, 0, 0]), (6, 1, WHITE), (8, 1, WHITE), (799, 39, WHITE)];
    assert_eq!(
        sent(&model, &dots),
        "scanout 2 101 006a4cc0; scanout 6 101 ff800080ff800080; scanout 798 139 0080ff80"
    );
}

#[test]
fn lines_with_addresses_and_trailers_are_never_cut() {
    let mut sharp = rows(16, 8, Addressing::Rows);
    let mode = |command: i32| (Expr::from(Var::Beat) & 1) << 6 | command;
    sharp.update = vec![write(vec![Pixels(Burst {
        header: vec![byte(mode(0x80))],
        line_header: vec![byte(reversed(Y + 1))],
        line_trailer: vec![byte(0)],
        trailer: vec![byte(0)],
        ..Burst::default()
    })])];
    sharp.link.max_transfer = Some(13);
    let dots = [(0, 0, WHITE), (15, 1, WHITE), (8, 2, WHITE)];
    assert_eq!(sent(&sharp, &dots), "spi 80808000004000010000; spi 80c000800000");

    let steps = vec![Send(COMMAND, vec![mode(0), 0.into()])];
    sharp.keep_alive = Some(KeepAlive { every_ms: 500, steps });
    let mut rig = Rig::new(&sharp, Room::Least);
    let (mut driver, mut canvas) = rig.start();
    let beats = [499, 500, 700, 1000].map(|now| trace(&canvas.frame_at(&mut driver, now)));
    assert_eq!(beats, ["", "spi 4000", "", "spi 0000"]);
    assert_eq!(driver.next_wake(), Some(1500));
}

#[test]
fn a_header_with_an_address_follows_the_pixels_across_a_split() {
    let mut model = base((16, 8), Mono, Format::pages(Mono, 8, false), Addressing::Runs);
    model.link.protocol = Protocol::I2c { address: 0x70 };
    model.link.max_transfer = Some(3);
    model.channels = vec![Channel::default()];
    let burst = Burst { header: vec![byte(X + 0x24)], ..Burst::default() };
    model.update = vec![write(vec![Pixels(burst)])];
    let dots = [(4, 0, WHITE), (5, 1, WHITE), (6, 2, WHITE)];
    assert_eq!(sent(&model, &dots), "i2c 70 280102; i2c 70 2a04");
}

#[test]
fn nine_bit_words_share_transfers_and_are_padded() {
    let mut model = rows(16, 1, Addressing::Whole);
    let coding = |dc: i32| vec![Field(1, dc.into()), byte(BYTE)];
    model.channels =
        [0, 1].map(|dc| Channel { coding: coding(dc), stream: true, ..Channel::default() }).into();
    model.update = vec![write(vec![send(COMMAND, &[0x2a]), send(DATA, &[0xff]), pixels()])];
    assert_eq!(sent(&model, &[(0, 0, WHITE)]), "spi 157fc0; spi c04000");
}

#[test]
fn a_folded_map_with_expanded_bytes() {
    let mut st7920 = rows(32, 4, Addressing::Runs);
    let channel = |sync: i32| Channel {
        prefix: vec![byte(sync)],
        coding: vec![byte(BYTE & 0xf0), byte(BYTE << 4)],
        stream: true,
        gap_ns: 72_000,
        ..Channel::default()
    };
    st7920.channels = vec![channel(0xf8), channel(0xfa)];
    st7920.memory.align = (16, 1);
    let half = |top, x| Piece { from: Rect::new(0, top, 32, 2), to: (x, 0), turn: Turn::default() };
    st7920.memory.pieces = vec![half(0, 0), half(2, 32)];
    st7920.update = vec![write(vec![Send(COMMAND, vec![Y | 0x80, X >> 4 | 0x80]), pixels()])];
    assert_eq!(
        sent(&st7920, &[(23, 3, WHITE)]),
        "spi f880108030; wait 72us; spi fa00100000; wait 72us"
    );
}

#[test]
fn a_piece_turns_after_the_picture() {
    let mut model = rows(8, 16, Addressing::Line);
    model.memory.turn = Turn { transpose: true, flip_x: true, flip_y: false };
    let block = |x: u16, turn| Piece { from: Rect::new(x.into(), 0, 8, 8), to: (8 - x, 0), turn };
    let turn = Turn { transpose: true, flip_x: false, flip_y: true };
    model.memory.pieces = vec![block(0, turn), block(8, Turn::default())];
    model.update = vec![write(vec![Send(COMMAND, vec![Y]), pixels()])];
    // (1, 13) turns to (2, 1), then within its block to (1, 5). (2, 0) turns to (15, 2).
    let dots = [(1, 13, WHITE), (2, 0, WHITE)];
    assert_eq!(sent(&model, &dots), "spi 02; spi 0100; spi 05; spi 0040");
}

#[test]
fn windows_keep_an_alignment_of_rows() {
    let mut model = base((4, 5), Gray256, Format::rows(Gray256, true), Addressing::Windows);
    (model.memory.align, model.memory.origin) = ((2, 2), (1, 3));
    model.update = vec![write(vec![Send(COMMAND, vec![X, Y, BOTTOM]), pixels()])];
    assert_eq!(sent(&model, &[(0, 0, WHITE)]), "spi 000204; spi 000000ff");
}

#[test]
fn streams_join_commands_and_split_long_ones() {
    let mut model = rows(8, 1, Addressing::Whole);
    model.link.protocol = Protocol::I2c { address: 0x3c };
    model.link.max_transfer = Some(4);
    let stream = Channel { prefix: vec![byte(0)], stream: true, ..Channel::default() };
    let single = Channel { address: Some(0x3d), suffix: vec![byte(9)], ..Channel::default() };
    (model.channels, model.update) = (vec![stream, single], Vec::new());
    model.power_on = vec![
        send(0, &[1]),
        send(0, &[2]),
        send(0, &[3, 4]),
        send(0, &[5, 6, 7, 8, 9]),
        Step::Flush,
        Step::Fill { channel: 0, byte: 0xee, count: 4 },
        send(1, &[1]),
        send(1, &[2]),
    ];
    let expected = "3c 000102; 3c 00030405; 3c 00060708; 3c 0009; 3c 00eeeeee; 3c 00ee; \
                    3d 0109; 3d 0209";
    assert_eq!(power_up(&model).replace("i2c ", ""), expected);

    model.power_on = vec![send(1, &[1, 2, 3, 4])];
    assert!(model.encode().unwrap_err().0.contains("at least 5"));
}

#[test]
fn programs_compute_what_folding_computes() {
    fn random_expr(random: &mut crate::rig::Random, depth: usize) -> Expr {
        let kind = random.below(if depth == 0 { 2 } else { 9 });
        let mut part = || random_expr(random, depth - 1);
        match kind {
            0 => [0, 1, 8, 15, 255, -3, 32_767, 70_000, i32::MIN][random.below(9)].into(),
            1 => Var::Control(random.below(2) as u8).into(),
            2 => Expr::select(part(), part(), part()),
            3 => Expr::lookup(part(), vec![7, -1, 100_000]),
            _ => {
                let (left, right) = (part(), part());
                Expr::op(Operator::ALL[random.below(Operator::ALL.len())], left, right)
            }
        }
    }
    let mut random = crate::rig::Random(7);
    let mut model = rows(8, 1, Addressing::Whole);
    let control = |initial| Control {
        name: "c".into(),
        min: -9,
        max: 999,
        initial,
        steps: vec![],
        repaints: false,
    };
    (model.controls, model.update) = (vec![control(-2), control(300)], Vec::new());
    for _ in 0..10_000 {
        let expr = {
            let depth = 1 + random.below(4);
            random_expr(&mut random, depth)
        };
        let values = |var| Some(Expr::Int(if var == Var::Control(0) { -2 } else { 300 }));
        let Expr::Int(value) = expr.substitute(&values) else { panic!("{expr:?} does not fold") };
        model.channels[0].prefix = vec![Field(32, expr.clone())];
        model.power_on = vec![Send(COMMAND, vec![expr.clone()])];
        assert_eq!(power_up(&model), format!("spi {value:08x}{:02x}", value as u8), "{expr:?}");
    }
}

#[test]
fn models_survive_ron() {
    for panel in crate::panels::all() {
        let text = ron::to_string(&panel.model).unwrap();
        assert_eq!(ron::from_str::<Driver>(&text).unwrap(), panel.model);
    }
}
