//! What has no effect, or cannot be seen, gets a warning whose remedy works.

use crate::support::{MONO, compile, on};

fn report(head: &str, body: &str) -> String {
    let data = "data t: text; data n: number; data short: text max=4";
    let layout = format!(
        "{data}\n{head}\nscreen s {{ {body} }}\nscreen z {{ text \"{{t}}{{n}}{{short}}\" clip }}"
    );
    let compiled = compile(&layout, &on(MONO));
    assert!(compiled.plan.is_some(), "{}", compiled.report(false));
    compiled.report(false)
}

#[test]
fn a_property_without_effect_is_a_warning_until_it_has_one() {
    for (name, idle, working) in [
        ("speed", "text t speed=9", "text t speed=9 marquee"),
        ("marquee", "text t clip marquee", "text t marquee"),
        ("radius", "text t radius=3", "text t radius=3 border=1"),
        ("span", "text t span=2", "grid { text t span=2 }"),
        ("place", "text t x=1 y=1 place=right", "text t y=1 place=right"),
        ("size", "rect size=9", "circle size=9"),
        ("size", "text t font=\"6x10\" size=14", "text t font=\"6x10\" size=20"),
        ("bold", "text t font=\"6x10\" bold", "text t font=\"7x13\" bold"),
        ("font", "digits n font=sans", "text n font=sans"),
        ("color", "spacer color=on", "rect color=on"),
        ("align", "rect align=center", "rect align=center { text \"a\" }"),
        ("valign", "column valign=baseline { text t }", "row valign=baseline { text t }"),
        ("gap", "chart n gap=2", "chart n gap=2 bars"),
        ("thickness", "chart n bars thickness=2", "chart n thickness=2"),
        ("diameter", "gauge n size=30 diameter=40", "gauge n diameter=40"),
        ("vertical", "line to=[9, 9] vertical", "line vertical"),
        ("label", "menu label=t { item \"a\" }", "menu [1] label=t"),
        ("step", "menu { item \"a\" step=2 }", "menu { item \"a\" step=2 edit=n }"),
        (
            "justify",
            "row justify=center { text \"x\"; text t }",
            "row justify=center { text \"x\"; text short }",
        ),
        (
            "justify",
            "row justify=center { text t; text \"x\" }",
            "row justify=between { text t; text \"x\" }",
        ),
        (
            "justify",
            "column justify=end { text t; chart n }",
            "column justify=end { text t; chart n grow=0 }",
        ),
    ] {
        let said = report("", idle);
        assert!(said.contains(&format!("warning: `{name}` has no effect")), "{idle}: {said}");
        assert_eq!(report("", working), "", "{working}");
    }
}

#[test]
fn so_it_is_on_a_declaration() {
    for (name, head) in [
        ("scale", "font f \"sans\" scale=2"),
        ("hinting", "font f \"6x10\" hinting=true"),
        ("index", "font f \"sans\" index=1"),
        ("min", "data _a: number min=3"),
        ("range", "data _a: list 2 of { b: number } range=0..9"),
    ] {
        assert!(report(head, "").contains(&format!("`{name}` has no effect")), "{head}");
    }
}

#[test]
fn a_style_or_a_built_in_component_need_not_suit_each_use() {
    let head = "import \"widgets\"\nfont \"6x10\"\nstyle card radius=4 speed=9";
    assert_eq!(report(head, "header \"a\"; text t style=card"), "");
}

#[test]
fn text_in_the_colour_of_what_is_under_it_is_a_warning() {
    let over = |bar: &str, text: &str| {
        report(
            "",
            &format!("stack height=14 {{ {bar} height=14; text \"80%\" place=center {text} }}"),
        )
    };
    for bar in ["bar 80", "bar n", "rect"] {
        assert!(over(bar, "").contains("the colour of what is under it"), "{bar}");
        assert_eq!(over(bar, "fill=bg"), "", "{bar}");
    }
    assert_eq!(over("bar 10", "") + &over("rect border=1", "") + &over("rect", "color=off"), "");
    assert_eq!(report("", "if (n > 1) { rect } else { text t }"), "");
}
