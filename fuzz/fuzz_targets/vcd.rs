//! Captures from a logic analyser.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| pixplan_fuzz::replay(&[b"$comment ", bytes].concat()));
