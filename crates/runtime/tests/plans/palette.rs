use pixplan_plan::Palette;
use pixplan_plan::model::{self, to_format_1};
use pixplan_runtime::bus::trace::OwnedEvent;
use pixplan_runtime::{Display, Moment, Plan, Renderer};

use crate::{Target, compile};

/// White has the code 0 and black does not, unlike on any panel without a palette.
const COLORS: [[u8; 3]; 4] = [[255; 3], [0; 3], [255, 0, 0], [255, 255, 0]];

/// The panel takes four bits a pixel, the left one in the high bits.
fn with_palette(screen: &str) -> model::Plan {
    let mut plan = compile(&format!("panel \"ssd1322-256x64\"\nscreen main {{ {screen} }}"));
    plan.scene.palette = Palette::new(&COLORS).unwrap();
    plan
}

fn draw(plan: &model::Plan) -> Target {
    let bytes = plan.package().unwrap().bytes;
    let plan = Plan::new(&bytes).unwrap();
    let (mut memory, mut target) = (vec![0; plan.renderer_memory()], Target::new(plan.size()));
    Renderer::new(plan, &mut memory).unwrap().draw(Moment::default(), &mut target).unwrap();
    target
}

#[test]
fn each_colour_is_sent_as_the_code_of_the_nearest() {
    let colors = ["#ffffff", "#e02010", "#f0e030", "#202020", "#ff0000", "#eeeeee"];
    let rects = colors
        .iter()
        .enumerate()
        .map(|(x, color)| format!("rect x={x} y=0 width=1 height=1 fill={color};"));
    let plan = with_palette(&rects.collect::<String>());
    assert_eq!(draw(&plan).pixels[..7], [0, 2, 3, 1, 2, 0, 1].map(|code| COLORS[code]));

    let bytes = plan.package().unwrap().bytes;
    let plan = Plan::new(&bytes).unwrap();
    let (mut memory, mut events) = (vec![0; plan.ample_memory()], Vec::<OwnedEvent>::new());
    Display::new(plan, &mut memory).unwrap().update(Moment::default(), &mut events).unwrap();
    let sent: Vec<u8> = events
        .iter()
        .filter_map(|event| event.as_event().transfer().map(|it| [it.head, it.body].concat()))
        .flatten()
        .collect();
    assert!(sent.windows(5).any(|bytes| bytes == [0x02, 0x31, 0x20, 0x11, 0x11]));
}

#[test]
fn edges_are_crisp_since_codes_cannot_be_mixed() {
    // A mix of the codes of black and yellow would be red's.
    let shapes =
        "circle size=50 fill=#ffff00; line from=[60, 3] to=[200, 50] thickness=3 color=#ffff00";
    let mut seen = draw(&with_palette(shapes)).pixels;
    seen.sort();
    seen.dedup();
    assert_eq!(seen, [COLORS[1], COLORS[3]]);
}

#[test]
fn a_palette_is_stored_in_both_formats_and_checked() {
    let mut plan = with_palette("rect");
    assert_eq!(model::Plan::from_ron(&plan.to_ron().unwrap()).unwrap(), plan);
    assert_eq!(to_format_1(&plan.to_binary().unwrap()).unwrap_err().0, "format 1 lacks `palette`");
    plan.scene.depth = pixplan_plan::Depth::Mono;
    assert!(plan.package().unwrap_err().0.contains("more colours than its depth has codes"));
}
