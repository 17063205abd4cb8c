//! Vendors' init code, in every form that `import` reads.
#![no_main]

use pixplan_syntax::{Diagnostics, Sources};
use pixplan_wire::import::{Base, Request, import};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = pixplan_fuzz::as_file("input", bytes);
    let base = ["st7789-240x320", "hs12864g19a", "ssd1306-128x64"]
        .get(bytes.len() % 4)
        .map(|&name| Base::Panel(name.into()));
    let output = &input.with_file_name("output.panel");
    let options = &["size=8x8".into()][..usize::from(base.is_none())];
    let request = Request {
        input: &input,
        output,
        base,
        options,
        parts: &[],
        channels: &[],
        glass: |_, _| None,
    };
    let (mut sources, mut diagnostics) = (Sources::new(), Diagnostics::new());
    let text = import(&request, &mut sources, &mut diagnostics);
    assert!(text.is_some() || diagnostics.has_errors(), "a failure has a reason");
    diagnostics.render(&sources, false);
});
