//! Layouts with depth, as each eye sees them.

use crate::{Desk, lit};

fn desk(body: &str) -> Desk {
    Desk::with(&[("a.layout", &format!("panel fm03131a timing=vga\n{body}"))])
}

/// The lit columns of the top row.
fn columns(desk: &Desk, options: &str) -> Vec<u32> {
    let lit = lit(&desk.draws(&format!("render a.layout {options}")));
    lit.into_iter().filter(|&(_, y)| y == 0).map(|(x, _)| x).collect()
}

#[test]
fn the_eyes_see_a_widget_its_depth_apart() {
    let desk = desk(
        "data far: number = 7
        component dot(at: number) { rect x=at y=0 width=1 height=1 }
        screen main {
          dot 10
          dot 100 stereo_depth=far
          stack x=200 y=0 stereo_depth=-10 { dot 0; dot 50 stereo_depth=4 }
        }",
    );
    assert_eq!(columns(&desk, ""), [10, 100, 200, 250]);
    assert_eq!(columns(&desk, "--with stereo=pair"), [10, 97, 205, 253]);
    assert_eq!(columns(&desk, "--with stereo=right"), [10, 104, 195, 247]);
    assert_eq!(columns(&desk, "--with stereo=right --set far=-2"), [10, 99, 195, 247]);
}

#[test]
fn each_update_is_a_frame_for_each_eye() {
    let desk =
        desk("data at: number = 10\nscreen main { rect x=at y=0 width=1 height=1 stereo_depth=4 }");
    desk.write("data", "{}\n{\"at\": 20}\n");
    desk.ok("render a.layout --with stereo=pair --data data --trace t -o out.png");
    let frames = desk.frames("t");
    let [.., right, left] = &frames[..] else { panic!("{frames:?}") };
    assert!(right.starts_with("pin eye 1\n") && right.contains("scanout 22 0 ffffff\n"), "{right}");
    assert_eq!(left, "pin eye 0\nscanout 18 0 ffffff\nscanout 22 0 000000\n");
}

#[test]
fn a_parameter_of_the_same_name_stays_a_parameter() {
    let desk = desk(
        "component dot(stereo_depth: number) { rect x=stereo_depth y=0 width=1 height=1 }
        screen main { dot stereo_depth=30 }",
    );
    assert_eq!(columns(&desk, "--with stereo=pair --trace t"), [30]);
    assert!(!desk.text("t").contains("pin eye 1"));
}

#[test]
fn a_layout_may_alternate_the_eyes_itself_but_not_beside_a_depth() {
    let by_hand = "data side: bool = false\ncontrol eye=side\n\
        screen main { rect x=(side ? 5 : 9) y=0 width=1 height=1 DEPTH }";
    let flat = desk(&by_hand.replace("DEPTH", ""));
    flat.write("data", "{}\n{\"side\": true}\n");
    assert_eq!(columns(&flat, "--with stereo=pair --data data"), [9]);
    assert_eq!(columns(&flat, "--with stereo=right --data data"), [5]);

    let ran =
        desk(&by_hand.replace("DEPTH", "stereo_depth=2")).run("check a.layout --with stereo=pair");
    assert!(ran.status == 1 && ran.stderr.contains("pixplan draws both eyes"), "{ran:?}");
}
