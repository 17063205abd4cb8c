//! Layouts, panel files and board files: parsed, formatted, compiled and run.
#![no_main]

use std::sync::LazyLock;

use pixplan_compiler::{Compiler, Options};
use pixplan_fuzz::{as_file, run_plan};
use pixplan_syntax::{Diagnostics, Sources};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    static COMPILER: LazyLock<Compiler> = LazyLock::new(Compiler::new);
    let path = as_file("input.panel", bytes);
    let (mut sources, mut diagnostics) = (Sources::new(), Diagnostics::new());
    let Some(file) = diagnostics.ok(sources.load(&path)) else { return };
    pixplan_linux::Board::read(file, &sources, &mut diagnostics);
    diagnostics.render(&sources, false);

    let Ok(formatted) = pixplan_syntax::format(&sources, file) else { return };
    let again = sources.add("formatted", &formatted);
    assert_eq!(pixplan_syntax::format(&sources, again).ok().as_ref(), Some(&formatted));

    let text = sources.text(file);
    let is_panel = text.contains("controller") || text.contains("extends");
    let layout = if is_panel {
        "panel \"input.panel\"\ndata v: number\nscreen main { bar v }"
    } else {
        text
    };
    let compiled =
        COMPILER.compile_text(path.with_file_name("input.layout"), layout, &Options::default());
    compiled.report(false);
    if let Some(package) = compiled.package {
        run_plan(&package.bytes);
    }
});
