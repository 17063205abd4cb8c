//! The firmware's end of the serial link. Each line of the input is raw bytes, a frame with a right
//! checksum, or a whole upload, by its first byte.
#![no_main]

use std::sync::LazyLock;

use pixplan_compiler::{Compiler, Options};
use pixplan_fuzz::Nowhere;
use pixplan_runtime::internal::protocol::{Message, REQUEST_BYTES, request};
use pixplan_runtime::{Moment, Plan, Reloader};

const LAYOUT: &str = "panel \"ssd1306-128x32\"\ndata a: number\ndata b: list 2 of text chars=digits\nscreen main { bar a; log b }";

fn frame(stream: &mut Vec<u8>, code: u8, numbers: [usize; 2], bytes: &[u8]) {
    Message { sequence: stream.len() as u8, ..Message::new(code, numbers, bytes) }
        .encode(&mut |byte| stream.push(byte));
}

fn upload(stream: &mut Vec<u8>, code: u8, bytes: &[u8]) {
    for (index, part) in bytes.chunks(REQUEST_BYTES).enumerate() {
        frame(stream, request::PART, [bytes.len(), index * REQUEST_BYTES], part);
    }
    frame(stream, code, [bytes.len(), pixplan_plan::checksum(bytes) as usize], &[]);
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    static PLAN: LazyLock<Vec<u8>> = LazyLock::new(|| {
        Compiler::new()
            .compile_text("ui.layout", LAYOUT, &Options::default())
            .plan
            .unwrap()
            .package()
            .unwrap()
            .bytes
    });
    let mut stream = Vec::new();
    for line in bytes.split(|&byte| byte == b'\n').take(8) {
        match line {
            [b'f', code, a, b, rest @ ..] => frame(
                &mut stream,
                *code,
                [*a, *b].map(|byte| usize::from(byte) << (byte % 24)),
                &rest[..rest.len().min(REQUEST_BYTES)],
            ),
            [b'c', rest @ ..] => upload(&mut stream, request::CHANGES, rest),
            [b'p', edits @ ..] => {
                let mut plan = PLAN.clone();
                for &[low, high, byte] in edits.as_chunks().0 {
                    plan[usize::from(u16::from_le_bytes([low, high])) % PLAN.len()] = byte;
                }
                pixplan_plan::reseal(&mut plan);
                upload(&mut stream, request::PLAN, &plan);
            }
            raw => stream.extend(raw),
        }
    }

    let plan = Plan::new(&PLAN).unwrap();
    let (mut memory, mut slots) = (vec![0; plan.shadow_memory()], vec![0; 2 * PLAN.len() + 200]);
    let (mut reloader, mut stream) =
        (Reloader::new(plan, &mut memory, &mut slots, 16), stream.into_iter());
    loop {
        let mut session = reloader.start().expect("an accepted plan starts");
        _ = session.update(Moment::default(), &mut Nowhere);
        while !session.is_replaced() {
            let Some(byte) = stream.next() else {
                _ = session.update(Moment::default(), &mut Nowhere);
                return;
            };
            _ = session.receive(byte);
        }
    }
});
