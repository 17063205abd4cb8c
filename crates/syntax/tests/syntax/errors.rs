//! Each file in `tests/errors` beside what is printed for it. `INSTA_UPDATE=always` accepts changes.

use std::fs;

use pixplan_syntax::{Diagnostic, Diagnostics, Sources, Span, parse};

use crate::parsed;

#[test]
fn files_give_their_diagnostics() {
    let paths = fs::read_dir("tests/errors").unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths.filter(|path| path.extension().unwrap() == "layout").collect();
    assert!(!paths.is_empty());
    for path in paths {
        let (mut sources, mut diagnostics) = (Sources::new(), Diagnostics::new());
        if let Some(file) = diagnostics.ok(sources.load(&path)) {
            parse(&sources, file, &mut diagnostics);
        }
        let printed = diagnostics.render(&sources, false).replace("errors\\", "errors/");
        insta::with_settings!({ snapshot_path => "../errors", prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(path.file_stem().unwrap().to_str(), printed);
        });
    }
}

#[test]
fn a_very_long_line_is_trimmed_and_keeps_its_column() {
    let padding = "é ".repeat(20_000);
    let printed = parsed(&format!("a\n{padding}@ {padding}")).unwrap_err();
    assert!(printed.contains("test.layout:2:40001"), "{printed}");
    assert!(printed.len() < 1000, "{printed}");
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let printed = parsed("a \x1b[2J \u{9b} \u{202e} \x07").unwrap_err();
    assert!(
        printed.chars().all(|c| c == '\n' || !c.is_control() && c != '\u{202e}'),
        "{printed:?}"
    );
}

#[test]
fn errors_are_capped() {
    let printed = parsed(&"@\n".repeat(500)).unwrap_err();
    assert_eq!(printed.matches("error:").count(), 50);
    assert!(printed.contains("more problems"));
}

#[test]
fn labels_show_other_lines_and_files() {
    let mut sources = Sources::new();
    let (a, b) = (sources.add("a.layout", "one\ntwo\nthree"), sources.add("b.panel", "four"));
    let diagnostics = Diagnostics::from(
        Diagnostic::warning(Span::new(a, 8..13), "message")
            .label(Span::new(a, 0..3), "earlier")
            .label(Span::new(b, 0..4), "elsewhere")
            .help("advice"),
    );
    let [report] = &diagnostics.reports(&sources)[..] else { panic!() };
    assert_eq!(report.location.as_ref().unwrap().to_string(), "a.layout:3:1");
    for shown in ["3 | three", "--- earlier", "b.panel:1:1", "---- elsewhere", "help: advice"] {
        assert!(report.rendered.contains(shown), "{}", report.rendered);
    }
    assert!(diagnostics.render(&sources, true).contains("\x1b["));
}
