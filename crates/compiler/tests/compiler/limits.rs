//! Layouts at and beyond the limits, on the stack that a thread gets by default.

use std::fmt::Write;

use crate::support::{MONO, Run, compile, on};

fn repeat(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).fold(String::new(), |mut text, index| {
        writeln!(text, "{}", line(index)).unwrap();
        text
    })
}

fn report(text: String) -> (bool, String) {
    let work = move || {
        let compiled = compile(&text, &on(MONO));
        (compiled.plan.is_some(), compiled.report(false))
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap()
}

fn accepted(text: String) {
    let (compiled, report) = report(text);
    assert!(compiled, "{report}");
}

fn refused(text: String, reason: &str) {
    let (compiled, report) = report(text);
    assert!(!compiled && report.contains(reason), "{report}");
}

#[test]
fn components_that_double_are_refused() {
    for leaf in ["text \"x\"", ""] {
        let chain = repeat(40, |n| format!("component c{}() {{ c{n}; c{n} }}", n + 1));
        refused(format!("component c0() {{ {leaf} }}\n{chain}screen s {{ c40 }}"), "60000 widgets");
    }
}

#[test]
fn nested_loops_are_refused() {
    let text = "screen s { for a in 1..4000 { for b in 1..4000 { for c in 1..4000 { } } } }";
    refused(text.into(), "too large");
}

#[test]
fn texts_that_double_are_refused() {
    for first in ["\"xx\"", "\"{t}\""] {
        let chain = repeat(60, |n| format!("const c{} = \"{{c{n}}}{{c{n}}}\"", n + 1));
        let text = format!("data t: text\nconst c0 = {first}\n{chain}screen s {{ text c60 }}");
        refused(text, "longer than 16000 characters");
    }
}

#[test]
fn lists_that_double_are_refused() {
    let chain = repeat(60, |n| format!("const c{} = [c{n}, c{n}]", n + 1));
    refused(format!("const c0 = 1\n{chain}screen s {{ }}"), "nest at most");
}

#[test]
fn expressions_that_double_stay_small_and_right() {
    let chain = repeat(50, |n| format!("const c{} = (c{n} + c{n})", n + 1));
    let text = format!(
        "data c0: number\ndata out: number\n{chain}screen s {{ }}\non select {{ set out=c50 }}"
    );
    let mut run = Run::new(&text);
    run.set("c0", 3).press(&[pixplan_runtime::Input::Select]);
    assert_eq!(run.renderer.get("out"), (3.0 * 2_f64.powi(50)).into());
}

#[test]
fn a_thousand_terms_compile() {
    let sum = vec!["x"; 999].join(" + ");
    accepted(format!("data x: number\nscreen s {{ bar ({sum}) }}"));
    let arms = repeat(200, |n| format!("x == {n} ? \"w{n}\" :"));
    accepted(format!("data x: number\nscreen s {{ text ({arms} \"other\") }}"));
}

#[test]
fn the_deepest_expression_in_the_deepest_tree_compiles() {
    let expression = format!("{}x{}", "abs(1 - ".repeat(28), ")".repeat(28));
    let chain = repeat(46, |n| format!("component c{}() {{ column {{ c{n} }} }}", n + 1));
    accepted(format!(
        "data x: number\ncomponent c0() {{ text \"{{{expression}}}\" }}\n{chain}screen s {{ c46 }}"
    ));
}

#[test]
fn deeper_trees_are_refused() {
    let chain = repeat(500, |n| format!("component c{}() {{ if (x) {{ c{n} }} }}", n + 1));
    refused(
        format!("data x: bool\ncomponent c0() {{ }}\n{chain}screen s {{ c500 }}"),
        "levels deep",
    );
}

#[test]
fn styles_in_a_circle_are_refused() {
    refused("style a style=b\nstyle b style=a\nscreen s { text \"x\" style=a }".into(), "circle");
}

#[test]
fn numbers_out_of_range_are_refused() {
    for line in [
        "rect width=1e300",
        "rect x=-99999",
        "text \"x\" size=100000",
        "text \"{1:99999}\"",
        "column padding=70000 { }",
        "grid columns=0 { }",
        "chart x history=1000000",
        "for i in 0..1000000000 { }",
        "text \"x\" blink=0ms",
    ] {
        refused(format!("data x: number\nscreen s {{ {line} }}"), "test.layout:2:");
    }
}

#[test]
fn the_largest_lengths_add_up_without_overflow() {
    let row = "row padding=16384 gap=16384 margin=16384 width=1000% { rect width=16384 grow=1000; rect width=1000%";
    accepted(format!("screen s {{ {} {} }}", repeat(30, |_| row.into()), "}".repeat(30)));
}

#[test]
fn many_huge_fonts_are_refused_before_they_are_drawn() {
    refused("data t: text\nscreen s { for n in 400..500 { text t size=n } }".into(), "pixels");
}

#[test]
fn an_error_that_is_repeated_ends_the_compile() {
    let chain = repeat(40, |n| format!("component c{}() {{ c{n}; c{n} }}", n + 1));
    let (_, report) = report(format!("component c0() {{ icon wfi }}\n{chain}screen s {{ c40 }}"));
    assert!(report.contains("`wfi`") && !report.contains("too large"), "{report}");
}
