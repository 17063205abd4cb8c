//! Captures from a logic analyser.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let start: &[u8] = if bytes.starts_with(b",") { b"Time [s]" } else { b"$comment " };
    pixplan_fuzz::replay(&[start, bytes].concat())
});
