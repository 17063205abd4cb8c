//! The limits, on the 2 MiB stack that a test thread has.

use pixplan_syntax::limits::{MAX_NESTING, MAX_STATEMENTS, MAX_TERMS};

use crate::outline::outline;
use crate::{parsed, tree};

/// The start of a file, the text to repeat, the middle, the text that undoes each repeat, the end.
const NESTINGS: &[[&str; 5]] = &[
    ["", "a { ", "b", " }", ""],
    ["", "a: { ", "b", " }", ""],
    ["a ", "(", "1", ")", ""],
    ["a ", "[", "1", "]", ""],
    ["a ", "f(", "1", ")", ""],
    ["a ", "b[", "1", "]", ""],
    ["a ", "\"{", "1", "} \"", ""],
    ["a ", "b={ ", "c=1", " }", ""],
    ["a: ", "list of ", "b", "", ""],
    ["a (", "-", "b", "", ")"],
    ["a (", "not ", "b", "", ")"],
    ["a (", "", "b", ".c", ")"],
    ["a (", "b ? ", "1", " : 2", ")"],
    ["a (", "if ", "b", " { 1 } else { 2 }", ")"],
];

fn nested([start, open, middle, close, end]: [&str; 5], depth: usize) -> String {
    [start, &open.repeat(depth), middle, &close.repeat(depth), end].concat()
}

#[test]
fn nesting_up_to_the_limit_parses() {
    for &nesting in NESTINGS {
        assert!(!outline(&tree(&nested(nesting, MAX_NESTING - 1))).is_empty());
    }
    tree(&nested(NESTINGS[0], MAX_NESTING));
}

#[test]
fn deeper_nesting_is_one_error() {
    for depth in [MAX_NESTING + 1, 10_000] {
        for &nesting in NESTINGS {
            let printed = parsed(&nested(nesting, depth)).unwrap_err();
            assert!(printed.contains("nested too deeply"), "{printed}");
            assert_eq!(printed.matches("error:").count(), 1, "{printed}");
        }
    }
}

/// With any backtracking, these would take 2^60 steps.
#[test]
fn unfinished_nesting_fails_without_backtracking() {
    for &[start, open, ..] in NESTINGS.iter().filter(|nesting| !nesting[1].is_empty()) {
        assert!(parsed(&nested([start, open, "@", "", ""], 60)).is_err());
    }
    for open in ["f(a: ", "a: list ", "a: list (", "a: list \"{", "f(a: {", "a..(", "[{a="] {
        assert!(parsed(&nested(["a ", open, "@", "", ""], 60)).is_err());
    }
}

#[test]
fn terms_are_limited_and_list_items_are_not() {
    let sum = |terms: usize| {
        format!("a ({}1)", "x * 2 + ".repeat((terms - 1) / 2) + &"x - ".repeat((terms - 1) % 2))
    };
    assert!(!outline(&tree(&sum(MAX_TERMS))).is_empty());
    assert!(parsed(&sum(MAX_TERMS + 1)).unwrap_err().contains("1000 terms"));
    tree(&format!("a [{}]", "1, ".repeat(2 * MAX_TERMS)));
}

#[test]
fn long_else_chains_are_flat() {
    let nodes = tree(&format!("if a {{}}{}", " else if b {}".repeat(5000)));
    assert_eq!(nodes[0].arms().count(), 5001);
}

#[test]
fn statements_are_limited() {
    assert!(parsed(&"a\n".repeat(MAX_STATEMENTS + 1)).unwrap_err().contains("200000 statements"));
}
