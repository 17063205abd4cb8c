//! The helpers that compilers read the tree with.

use pixplan_syntax::{Diagnostic, Diagnostics, Expr, Sources, closest, parse, parse_value};

use crate::tree;

fn value(text: &str) -> Expr {
    parse_value(&mut Sources::new(), "value", text).unwrap()
}

fn complaint<T: std::fmt::Debug>(result: Result<T, Diagnostic>) -> String {
    result.unwrap_err().to_string()
}

#[test]
fn quantities_convert_exactly() {
    assert_eq!(value("1.1ms").nanoseconds(), Ok(1_100_000));
    assert_eq!(value("0").nanoseconds(), Ok(0));
    assert_eq!(value("62.5MHz").hertz(), Ok(62_500_000));
    assert_eq!(value("-1.8V").millivolts(), Ok(-1800));
    assert_eq!(value("4KiB").bytes(), Ok(4096));
}

#[test]
fn wrong_values_are_named() {
    assert_eq!(
        complaint(value("5").nanoseconds()),
        "expected a duration such as `10ms`, found the number 5"
    );
    assert_eq!(complaint(value("-5ms").nanoseconds()), "this value cannot be negative");
    assert_eq!(complaint(value("5000MHz").hertz()), "this value is too large");
    assert_eq!(complaint(value("256").int_in(0..=255u8)), "256 is out of range");
    assert_eq!(
        complaint(value("hihg").choice(&[("low", 0), ("high", 1)])),
        "expected `low` or `high`, found `hihg`; did you mean `high`?"
    );
}

#[test]
fn a_statement_is_checked_for_parts_that_it_cannot_have() {
    let mut diagnostics = Diagnostics::new();
    tree("rect fill x=1 x=2 widht=3 y: 4 { }")[0].check_shape(
        0,
        &["x", "width", "fill"],
        false,
        &mut diagnostics,
    );
    assert_eq!(
        diagnostics.iter().map(Diagnostic::to_string).collect::<Vec<_>>(),
        [
            "`rect` takes no arguments; `fill` is a property: write `fill=VALUE`",
            "`x` is given twice",
            "`rect` has no property `widht`; did you mean `width`?",
            "`rect` declares no names; a property is written `y=VALUE`",
            "`rect` takes no `{ }` block",
        ]
    );
}

#[test]
fn only_close_names_are_suggested() {
    assert_eq!(closest("colour", ["column", "color"]), Some("color"));
    assert_eq!(closest("X", ["x", "y"]), Some("x"));
    assert_eq!(closest("z", ["x", "y"]), None);
}

#[test]
fn comments_describe_their_statement() {
    let mut sources = Sources::new();
    let file = sources.add("a", "// far\n\n// one\n// two\na\nb { c } // three\nd \"//\"");
    let nodes = parse(&sources, file, &mut Diagnostics::new());
    assert_eq!(sources.comment(&nodes[0]).as_deref(), Some("one two"));
    assert_eq!(sources.comment(&nodes[1]).as_deref(), Some("three"));
    assert_eq!(sources.comment(&nodes[1].children()[0]), None);
    assert_eq!(sources.comment(&nodes[2]), None);
}
