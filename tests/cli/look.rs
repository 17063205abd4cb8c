//! `--scale`, `--look real` and animations.

use std::fs::File;
use std::io::BufReader;

use image::AnimationDecoder;
use image::codecs::{gif::GifDecoder, png::PngDecoder};

use crate::{Desk, lit};

const DOT: &str = "panel \"hcms29xx-4\"\nscreen main { rect x=5 y=0 width=1 height=1 fill=on }\n";

#[test]
fn scale_makes_squares_of_pixels() {
    let picture = Desk::with(&[("a.layout", DOT)]).draws("render a.layout --scale 2");
    assert_eq!(
        (picture.dimensions(), lit(&picture)),
        ((40, 14), vec![(10, 0), (11, 0), (10, 1), (11, 1)])
    );
}

#[test]
fn a_real_look_has_the_panels_colours_and_gaps() {
    let desk = Desk::with(&[("a.layout", DOT)]);
    let leds = desk.draws("render a.layout --look real --scale 10");
    let (x, y, brightest) = leds.enumerate_pixels().max_by_key(|(.., pixel)| pixel[0]).unwrap();
    // After the margin, the first character and the gap.
    assert_eq!((leds.width() / 10, x / 10, y / 10), (2 + 20 + 3 * 2 + 2, 2 + 5 + 2, 2));
    assert!(brightest[0] > 240 && brightest[2] < 80, "{brightest:?}");

    let lcd = desk.draws("render a.layout --panel hs12864g19a --look real --scale 4");
    let at = |x: u32, y: u32| lcd.get_pixel((3 + x) * 4 + 2, (3 + y) * 4 + 2)[1];
    assert!(at(5, 0) < 50 && at(60, 30) > 200, "a driven pixel is dark, on a light background");
}

#[test]
fn an_animation_has_a_frame_for_each_change() {
    let desk = Desk::with(&[("a.layout", &DOT.replace("fill=on", "fill=on blink=400ms"))]);
    desk.ok("render a.layout --animate 700ms -o a.gif");
    desk.ok("render a.layout --animate 700ms -o a.png");
    let open = |name: &str| BufReader::new(File::open(desk.path(name)).unwrap());
    for frames in [
        GifDecoder::new(open("a.gif")).unwrap().into_frames(),
        PngDecoder::new(open("a.png")).unwrap().apng().unwrap().into_frames(),
    ] {
        let seen = |frame: image::Frame| {
            (
                frame.buffer().get_pixel(5, 0)[0],
                std::time::Duration::from(frame.delay()).as_millis(),
            )
        };
        assert_eq!(
            frames.map(|frame| seen(frame.unwrap())).collect::<Vec<_>>(),
            [(255, 200), (0, 200), (255, 200), (0, 100)]
        );
    }
}
