use std::cell::Cell;

use embedded_graphics::pixelcolor::Rgb888;
use embedded_graphics::prelude::*;
use fastrand::Rng;
use pixplan_plan::model::{self, Node, Op, Param, Program, Shape, to_format_1};
use pixplan_plan::scene::{GroupShape, Header, MAX_GROUP_DEPTH, Node as Record, Screen};
use pixplan_plan::{Rect, Sections, Tag, reseal};
use pixplan_runtime::{Canvas, Moment, Plan, PlanError, Renderer, Widgets};
use zerocopy::IntoBytes;

use crate::{Target, compile};

/// Every shape, and the data that [`group`] reads.
const LAYOUT: &str = r#"
    data n: number = 30 range=0..100
    data box: { x: number; y: number; width: number; height: number }
    data outer: { x: number; y: number; width: number; height: number }
    screen main {
      row { text "Fixed"; text "{n} {now:%S}" width=40; image "../../tests/fixtures/v1/dot.png"; canvas spot width=5 height=5 }
      text "A text that scrolls" width=50 marquee
      row { gauge n size=24; qr "{n}" size=25 version=1; chart (history(n, 9, 1s)) width=30 height=20 }
      bar n
      line from=[2, 2] to=[n, 60] thickness=2
    }"#;

fn ungrouped(panel: &str) -> model::Plan {
    compile(&format!("panel {panel:?}\n{LAYOUT}"))
}

fn group(data: &str, envelope: Rect, nodes: Vec<Node>) -> Node {
    let live = |name: &str| Param::Live(Program(vec![Op::Field(format!("{data}.{name}"))]));
    let shape = Shape::Group { width: live("width"), height: live("height"), nodes };
    Node {
        clip: envelope,
        visible: vec![],
        x: live("x"),
        y: live("y"),
        color: Param::Fixed(0),
        shape,
    }
}

fn wrap(plan: &mut model::Plan, data: &str, envelope: Rect) {
    let nodes = &mut plan.scene.screens[0].nodes;
    *nodes = vec![group(data, envelope, std::mem::take(nodes))];
}

fn start(plan: &model::Plan) -> (Renderer<'static>, Target) {
    let plan = Plan::new(plan.package().unwrap().bytes.leak()).unwrap();
    (
        Renderer::new(plan, vec![0xa5; plan.renderer_memory()].leak()).unwrap(),
        Target::new(plan.size()),
    )
}

fn place(renderer: &mut Renderer<'_>, data: &str, area: Option<[i32; 4]>) {
    for (index, name) in ["x", "y", "width", "height"].into_iter().enumerate() {
        renderer.set(format!("{data}.{name}").as_str(), area.map(|area| area[index])).unwrap();
    }
}

/// Where a pixel lies inside a group's box, if it shows there.
fn inside(area: Option<[i32; 4]>, envelope: Rect, [x, y]: [i32; 2]) -> Option<[i32; 2]> {
    let [left, top, width, height] = area?;
    let shown = Rect::new(left, top, width, height).intersection(envelope);
    (!shown.intersection(Rect::new(x, y, 1, 1)).is_empty()).then_some([x - left, y - top])
}

#[test]
fn nested_groups_show_their_members_moved_and_clipped_after_every_change() {
    let envelopes = [Rect::new(3, 1, 110, 60), Rect::new(7, 2, 115, 59)];
    for (seed, panel) in
        ["ssd1306-128x64", "ssd1322-256x64", "st7735-128x160"].into_iter().enumerate()
    {
        let rng = &mut Rng::with_seed(seed as u64);
        let mut plan = ungrouped(panel);
        let (mut plain, mut expected) = start(&plan);
        wrap(&mut plan, "box", envelopes[1]);
        wrap(&mut plan, "outer", envelopes[0]);
        let (mut grouped, mut drawn) = start(&plan);

        let (mut areas, spot) = ([Some([0, 0, 120, 64]); 2], Cell::new(0));
        let mut painter = |_: &str, canvas: &mut Canvas| {
            let Ok(()) = Pixel(Point::new(spot.get(), 1), Rgb888::WHITE).draw(canvas);
        };
        let mut lit = 0;
        for step in 0..120 {
            let area = &mut areas[rng.usize(..2)];
            match (rng.u8(..10), *area) {
                (0 | 1, Some([x, y, ..])) => {
                    *area = Some([x, y, rng.i32(-3..140), rng.i32(-3..80)])
                }
                (2, _) | (3 | 4, None) => *area = Some([rng.i32(-20..30), rng.i32(-9..9), 125, 64]),
                (3, _) if rng.bool() => *area = None,
                (4, _) => {
                    spot.set(rng.i32(0..5));
                    plain.redraw_canvas("spot");
                    assert!(grouped.redraw_canvas("spot") || step == 0);
                }
                (5..=7, _) => {
                    let number = rng.i32(0..100);
                    plain.set("n", number).and(grouped.set("n", number)).unwrap();
                }
                _ => {}
            }
            // Setting the same numbers again changes nothing.
            place(&mut grouped, "outer", areas[0]);
            place(&mut grouped, "box", areas[1]);
            let now = Moment::from_millis(step * 130).with_clock(step as i64 * 130, 0);
            plain.draw_with(now, &mut expected, &mut painter).unwrap();
            grouped.draw_with(now, &mut drawn, &mut painter).unwrap();

            let Size { width, height } = expected.size();
            for (index, &pixel) in drawn.pixels.iter().enumerate() {
                let at = [index % drawn.width, index / drawn.width].map(|at| at as i32);
                let from = inside(areas[0], envelopes[0], at)
                    .and_then(|at| inside(areas[1], envelopes[1], at))
                    .filter(|&[x, y]| x < width as i32 && y < height as i32);
                let wanted =
                    from.map_or([0; 3], |[x, y]| expected.pixels[(y * width as i32 + x) as usize]);
                assert_eq!(pixel, wanted, "{panel}, step {step}, at {at:?}, in {areas:?}");
                lit += u32::from(pixel != [0; 3]);
            }
        }
        assert!(lit > 20_000, "{panel}: only {lit} pixels were lit");
    }
}

#[test]
fn a_member_that_changes_is_drawn_alone() {
    let mut plan = ungrouped("ssd1306-128x64");
    let pixels_for_a_tick = |plan: &model::Plan| {
        let (mut renderer, mut target) = start(plan);
        place(&mut renderer, "box", Some([0, 0, 128, 64]));
        for second in 0..2 {
            target.drawn = 0;
            renderer.draw(Moment::default().with_clock(second * 1000, 0), &mut target).unwrap();
        }
        target.drawn
    };
    let plain = pixels_for_a_tick(&plan);
    wrap(&mut plan, "box", Rect::new(0, 0, 128, 64));
    assert!(plain > 0 && pixels_for_a_tick(&plan) == plain);
}

#[test]
fn a_plan_states_that_it_needs_groups() {
    let mut plan = ungrouped("ssd1306-128x64");
    assert!(!plan.to_ron().unwrap().contains("needs:"));
    wrap(&mut plan, "box", Rect::new(0, 0, 128, 64));
    let (text, bytes) = (plan.to_ron().unwrap(), plan.package().unwrap().bytes);
    assert!(text.split("plan: (").next().unwrap().contains("\"groups\""));
    assert_eq!(model::Plan::from_ron(&text).unwrap(), plan);
    assert_eq!(to_format_1(&bytes).unwrap_err().0, "format 1 lacks `groups`");
    static WITHOUT_GROUPS: Widgets = Widgets::only(!(1 << 9));
    assert_eq!(Plan::with_widgets(&bytes, &WITHOUT_GROUPS).err(), Some(PlanError::NeedsWidget));
}

#[test]
fn groups_have_a_greatest_depth() {
    let mut plan = ungrouped("ssd1306-128x64");
    (0..MAX_GROUP_DEPTH).for_each(|_| wrap(&mut plan, "box", Rect::new(0, 0, 128, 64)));
    start(&plan);
    wrap(&mut plan, "box", Rect::new(0, 0, 128, 64));
    assert!(plan.package().unwrap_err().0.contains("groups lie over 8 deep"));
}

#[test]
fn a_group_that_holds_itself_is_refused() {
    let mut plan = ungrouped("ssd1306-128x64");
    wrap(&mut plan, "box", Rect::new(0, 0, 128, 64));
    let mut bytes = plan.package().unwrap().bytes;
    let scene = Sections::open(&bytes).unwrap().get(Tag::SCENE);
    let screen = scene.table::<Screen>(scene.header::<Header>().unwrap().screens)[0];
    let config = scene.table::<Record>(screen.nodes)[0].config.range();
    let start = scene.0.as_ptr().addr() - bytes.as_ptr().addr();
    bytes[start..][config]
        .copy_from_slice(GroupShape { nodes: screen.nodes, live: screen.live }.as_bytes());
    reseal(&mut bytes);
    assert_eq!(Plan::new(&bytes).err(), Some(PlanError::Inconsistent));
}
