//! Where rows, columns, grids and stacks put things.

use crate::support::scene;

/// The x, y, width and height of each node on a 128x64 screen.
fn boxes(body: &str) -> Vec<[i32; 4]> {
    let text = format!(
        "data _on: bool\ncomponent pair() {{ row {{ rect; rect }} }}\nscreen s {{ {body} }}"
    );
    let nodes = scene(&text).screens.remove(0).nodes;
    let sides = |clip: pixplan_plan::Rect| {
        [clip.left, clip.top, clip.right - clip.left, clip.bottom - clip.top]
    };
    nodes.iter().map(|node| sides(node.clip).map(i32::from)).collect()
}

#[test]
fn placement_is_exact_and_leaves_the_flow() {
    assert_eq!(
        boxes("rect x=20 y=2 width=7 height=4; rect width=3 height=3"),
        [[20, 2, 7, 4], [0, 0, 3, 3]]
    );
    assert_eq!(
        boxes("column x=10 y=10 padding=2 { rect x=1 y=1 width=5 height=5 }"),
        [[13, 13, 5, 5]]
    );
    assert_eq!(boxes("rect x=50% y=25% width=25% height=50%"), [[64, 16, 32, 32]]);
}

#[test]
fn growth_shares_what_padding_and_gaps_leave() {
    let row = "row padding=[2, 4] gap=3 height=14 { rect width=24; rect grow=1; rect grow=2 }";
    assert_eq!(boxes(row), [[4, 2, 24, 10], [31, 2, 30, 10], [64, 2, 60, 10]]);
    assert_eq!(
        boxes("row gap=8 { rect width=50%; rect width=50% }"),
        [[0, 0, 60, 64], [68, 0, 60, 64]]
    );
}

#[test]
fn alignment_places_spare_room() {
    let dots = "{ rect width=10 height=10; rect width=20 height=4 }";
    assert_eq!(boxes(&format!("row {dots}")), [[0, 0, 10, 10], [10, 3, 20, 4]]);
    assert_eq!(
        boxes(&format!("row justify=between valign=bottom {dots}")),
        [[0, 54, 10, 10], [108, 60, 20, 4]]
    );
    assert_eq!(
        boxes(&format!("column align=center justify=center {dots}")),
        [[59, 25, 10, 10], [54, 35, 20, 4]]
    );
    assert_eq!(
        boxes("stack { rect; rect width=8 height=8 margin=2 place=bottom-right }"),
        [[0, 0, 128, 64], [118, 54, 8, 8]]
    );
}

#[test]
fn a_grid_fills_row_by_row() {
    let grid = "grid columns=[28, grow, grow] gap=2 { rect; rect span=2; rect; rect; rect }";
    assert_eq!(
        boxes(grid),
        [[0, 0, 28, 31], [30, 0, 98, 31], [0, 33, 28, 31], [30, 33, 48, 31], [80, 33, 48, 31]]
    );
}

#[test]
fn the_branches_of_an_if_share_a_box() {
    let column = "if (_on) { rect height=5 } else { rect height=9 }; rect height=1";
    assert_eq!(boxes(column), [[0, 0, 128, 5], [0, 0, 128, 9], [0, 9, 128, 1]]);
}

#[test]
fn a_component_takes_the_box_of_its_call() {
    assert_eq!(boxes("pair x=8 y=4 width=40 height=6"), [[8, 4, 20, 6], [28, 4, 20, 6]]);
}

#[test]
fn a_child_of_the_screen_can_place_itself() {
    assert_eq!(boxes("rect width=8 height=4 place=center"), [[60, 30, 8, 4]]);
    assert_eq!(
        boxes("rect height=2; rect width=8 height=4 place=bottom-right"),
        [[0, 0, 128, 2], [120, 60, 8, 4]]
    );
}
