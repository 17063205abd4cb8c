//! The plan and the power-up traffic of the example for each founding panel.

use std::iter::Peekable;
use std::path::Path;
use std::str::Lines;
use std::sync::Arc;

use pixplan_compiler::{Compiler, Options};
use pixplan_golden::checksum;
use pixplan_host::{Build, Memory, Runner};

/// Parts of a plan that are bitmaps or reference tables, and would bury the rest.
const TABLES: [&str; 4] = ["glyphs:", "kerning:", "commands:", "options:"];
const LINE_WIDTH: usize = 120;
/// No command is as long as this line of a trace, so longer ones are pixels.
const LONGEST_COMMAND: usize = 60;

fn digest(lines: &[String], what: &str) -> String {
    let text = lines.concat();
    format!(
        "<{what}: {} lines, {} characters, checksum {:08x}>",
        lines.len(),
        text.len(),
        checksum(text.as_bytes())
    )
}

/// Reads indented lines to the end of their block, with short blocks on one line and tables digested.
fn fold(lines: &mut Peekable<Lines<'_>>) -> Vec<String> {
    let mut folded = Vec::new();
    while let Some(line) = lines.next_if(|line| !line.trim_start().starts_with([')', ']'])) {
        let mut block = vec![line.trim().to_owned()];
        while block.last().unwrap().ends_with(['(', '[']) {
            let inner = fold(lines);
            match TABLES.iter().any(|table| block[0].starts_with(table)) {
                true => block.push(digest(&inner, "table")),
                false => block.extend(inner.iter().map(|line| format!("  {line}"))),
            }
            block.push(lines.next().unwrap().trim().into());
        }
        let joined = block.iter().map(|line| line.trim()).collect::<Vec<_>>().join(" ");
        folded.extend(if joined.len() <= LINE_WIDTH { vec![joined] } else { block });
    }
    folded
}

/// A trace with each stretch of pixels digested, along with the pauses inside it.
fn without_pixels(trace: &[String]) -> Vec<String> {
    let is_pixels = |line: &String| line.len() > LONGEST_COMMAND;
    let (mut kept, mut rest) = (Vec::new(), trace);
    while let Some(start) = rest.iter().position(is_pixels) {
        let length =
            rest[start..].iter().take_while(|line| is_pixels(line) || *line == "wait 1us").count();
        kept.extend_from_slice(&rest[..start]);
        kept.push(digest(&rest[start..start + length], "pixels"));
        rest = &rest[start + length..];
    }
    [&kept, rest].concat()
}

fn check(example: &str, panel: &str) {
    let path = Path::new("examples").join(example).with_extension("layout");
    let loaded = Build::load(&Arc::new(Compiler::new()), &path, &Options::default());
    assert!(loaded.messages.is_empty(), "{}", loaded.messages);
    let build = loaded.build.unwrap();
    assert_eq!(build.panel().name, panel);
    let ron = build.model().unwrap().to_ron().unwrap();
    let plan = fold(&mut ron.lines().peekable()).join("\n");

    let events = Runner::simulate(build, Memory::Ample).unwrap().record(Runner::frame).unwrap();
    let trace: Vec<_> = events.iter().map(ToString::to_string).collect();
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(format!("{example}-plan"), plan);
        insta::assert_snapshot!(format!("{example}-power-up"), without_pixels(&trace).join("\n"));
    });
}

#[test]
fn instrument() {
    check("instrument", "hs12864g19a");
}

#[test]
fn glasses() {
    check("glasses", "hls12vga");
}

#[test]
fn viewfinder() {
    check("viewfinder", "fm03131a");
}

#[test]
fn ticker() {
    check("ticker", "hcms29xx-16");
}
