//! Traces, through every emulator and `explain`.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| pixplan_fuzz::replay(bytes));
