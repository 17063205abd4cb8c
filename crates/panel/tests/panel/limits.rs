//! Files that would take unbounded time, memory or stack are refused.

use crate::rig::{try_compile, with_file};
use crate::scene::Random;

#[track_caller]
fn assert_refused(items: &str, reason: &str) {
    let text = format!("panel p extends=hs12864g19a {{\n{items}\n}}");
    let (compiled, report) = with_file(&text, |path| try_compile(path, ""));
    assert!(compiled.is_none() && report.contains(reason), "{report}");
}

/// Definitions 1 to `count`, each of which `line` makes from its own number and the one before.
fn ladder(count: usize, line: impl Fn(usize, usize) -> String) -> String {
    (1..=count).map(|n| line(n, n - 1) + "\n").collect()
}

#[test]
fn cycles() {
    assert_refused(
        "let a = (b + 1); let b = (a + 1); sequence sleep { raw a }",
        "in terms of itself",
    );
    assert_refused("sequence a { a; a; a }; sequence sleep { a }", "runs itself");
    assert_refused("control contrast { apply contrast }", "runs itself");
    assert_refused("command c 0x01 bank=b; bank b { c }; sequence sleep { c }", "runs itself");
}

#[test]
fn exponential_growth() {
    let lets = ladder(40, |n, m| format!("let v{n} = (v{m} | v{m})"));
    assert_refused(&format!("let v0 = 1\n{lets} sequence sleep {{ raw v40 }}"), "too much work");
    let calls = ladder(25, |n, m| format!("sequence s{n} {{ s{m}; s{m} }}"));
    assert_refused(
        &format!("sequence s0 {{ nop }}\n{calls} sequence sleep {{ s25 }}"),
        "too much work",
    );
    let terms = ladder(20, |n, m| format!("let v{n} = (v{m} + v{m})"));
    assert_refused(&format!("sequence sleep {{ let v0 = contrast\n{terms} }}"), "terms");
    let lists = ladder(20, |n, m| format!("let v{n} = [v{m}, v{m}]"));
    assert_refused(&format!("sequence sleep {{ let v0 = 1\n{lists} }}"), "a list holds at most");
    let texts = ladder(20, |n, m| format!("let v{n} = \"{{v{m}}}{{v{m}}}\""));
    assert_refused(&format!("sequence sleep {{ let v0 = 1\n{texts} }}"), "this text is over");
    assert_refused(
        "sequence sleep { for a in 0..4000 { for b in 0..4000 { for c in 0..4000 {} } } }",
        "too much work",
    );
}

#[test]
fn numbers_out_of_range() {
    assert_refused("sequence sleep { raw (1 << 62 << 2) }", "overflows");
    assert_refused("sequence sleep { raw (1 / 0) }", "division by zero");
    assert_refused("sequence sleep { wait 1000h }", "out of range");
    assert_refused("memory 100000x100000", "out of range");
    assert_refused("command c 0x01 { a: 0..1 byte=60000 }", "out of range");
}

#[test]
fn mutated_files_never_panic() {
    let words = [
        "0",
        "-1",
        "65535",
        "4294967296",
        "0.5",
        "1s",
        "0x0",
        "[]",
        "x",
        "width",
        "true",
        "\"a\"",
        "4096x4096",
        "(brightness)",
    ];
    let mut random = Random::seeded("mutations");
    let mut files: Vec<_> =
        std::fs::read_dir("tests/fixtures").unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    for text in files.iter().map(|path| std::fs::read_to_string(path).unwrap()) {
        let tokens: Vec<_> = text.split_inclusive([' ', '=', ';', '\n']).collect();
        let values: Vec<_> =
            (0..tokens.len()).filter(|at| tokens[*at].starts_with(char::is_numeric)).collect();
        for _ in 0..40 {
            let at = values[random.below(values.len())];
            let word = words[random.below(words.len())];
            let end = tokens[at].chars().last().unwrap();
            let mutant =
                format!("{}{word}{end}{}", tokens[..at].concat(), tokens[at + 1..].concat());
            with_file(&mutant, |path| try_compile(path, ""));
        }
    }
}
