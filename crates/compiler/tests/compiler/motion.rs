//! Clips that move with a live offset.

use pixplan_plan::model::Shape;

use crate::support::{COLOUR, MONO, Run, on, plan};

const DATA: &str = r#"data pos: number = 0; data inner: number = 9; data n: number = 70
    data t: text = "A title that is much too long"; data yes: bool = true
    data xs: list 4 of number = [1, 5, 2, 4]"#;

fn layout(widget: &str, position: &str) -> String {
    format!("{DATA}\nscreen s {{ {} }}", widget.replace('@', position))
}

fn has_group(widget: &str, panel: &str) -> bool {
    let scene = plan(&layout(widget, "pos"), &on(panel)).scene;
    scene.screens[0].nodes.iter().any(|node| matches!(node.shape, Shape::Group { .. }))
}

/// Each paints outside a box that moves, unless it is clipped. `@` is the position.
const CLIPPED: &[&str] = &[
    "text t x=@ width=40 marquee",
    "text t x=@ y=@ width=41 clip",
    "text t y=@ width=90 height=5",
    "row x=@ y=3 width=40 border=1 { text \"Much too long\" width=90; rect width=9 }",
    "column x=4 y=@ width=30 height=14 border=1 { rect height=9; circle size=20 }",
    "stack x=@ y=@ width=30 height=20 { line from=[-9, 2] to=[n, 15] thickness=2 }",
    "stack x=@ width=30 height=20 { chart xs x=10 width=50 height=30 }",
    "stack x=@ width=40 height=20 border=1 { text t x=inner width=50 marquee; rect width=(n) y=15 height=2 }",
    "menu y=@ width=60 height=26 selected=n { for i in 1..6 { item \"Row {i}\" } }",
];

#[test]
fn a_live_position_is_clipped_exactly_as_a_fixed_one() {
    for (panel, positions) in [(MONO, &[-45, -7, 0, 1, 8, 33, 59, 100][..]), (COLOUR, &[-7, 33])] {
        for widget in CLIPPED {
            assert!(has_group(widget, panel), "{widget}");
            let mut live = Run::on(panel, &layout(widget, "pos"));
            for &position in positions {
                let mut fixed = Run::on(panel, &layout(widget, &position.to_string()));
                live.set("pos", position).wait(700);
                fixed.wait(live.uptime_ms);
                assert!(live.pixels() == fixed.pixels(), "{widget} at {position} on {panel}");
            }
        }
    }
}

#[test]
fn what_stays_inside_its_box_gets_no_group() {
    for widget in [
        "rect x=@ y=@ width=10 height=10",
        "text \"Fixed\" x=@",
        "text t x=@ y=@ width=40",
        "text \"{n:.0}\" x=@ inverse",
        "icon (yes ? \"sun\" : \"cloud\") x=@ y=@",
        "bar n x=@ y=@ width=40",
        "bar n vertical x=@ y=@ height=40",
        "gauge n x=@ size=40 { text \"G\" }",
        "row x=@ y=@ width=90 border=1 padding=2 { text \"Fits\"; line; bar n }",
        "stack x=@ width=30 height=20 { line from=[0, 0] to=[29, 19] }",
        "menu height=40 { for i in 1..9 { item t icon=(yes ? \"sun\" : \"cloud\") value=n } }",
        "menu xs x=@ y=@ width=90 height=50",
    ] {
        for panel in [MONO, COLOUR] {
            assert!(!has_group(widget, panel), "{widget} on {panel}");
        }
    }
}

#[test]
fn clips_that_move_may_nest_deeper_than_groups_do() {
    let open = "stack x=@ width=30 height=20 { ".repeat(12);
    assert!(has_group(&format!("{open} rect width=50 {}", "}".repeat(12)), MONO));
}
