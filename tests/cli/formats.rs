//! What users stored with a release opens in every later one.

use std::fs;
use std::path::Path;

use crate::Desk;

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

fn version_1() -> Desk {
    let desk = Desk::with(&[]);
    copy(Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/v1")), &desk.path(""));
    fs::rename(desk.path("all.goldens/open.png"), desk.path("wrong.png")).unwrap();
    desk.write("all.goldens/open.png", include_bytes!("../fixtures/v1-mended/open.png"));
    desk
}

#[test]
fn the_mended_golden_differs_only_in_its_qr_code() {
    let desk = version_1();
    let (old, new) = (desk.picture("wrong.png"), desk.picture("all.goldens/open.png"));
    let differing = old.enumerate_pixels().filter(|&(x, y, pixel)| new.get_pixel(x, y) != pixel);
    let is_in_code = |x, y| (45..85).contains(&x) && (15..55).contains(&y);
    assert_eq!(old.dimensions(), new.dimensions());
    assert_eq!(differing.map(|(x, y, _)| is_in_code(x, y)).collect::<Vec<_>>(), [true; 120]);
}

#[test]
fn version_1_sources_compile_and_pass_their_goldens() {
    let desk = version_1();
    desk.ok("check all.layout module.panel own.panel pi.board");
    desk.ok("test");
    assert!(
        desk.draws("show dot.png --panel own.panel")
            == desk.draws("show dot.png --panel hs12864g19a --with flip_y=true")
    );
}

#[test]
fn version_1_plans_draw_the_golden_picture() {
    let desk = version_1();
    for plan in ["all.plan", "all.ron"] {
        let drawn = desk.draws(&format!(
            "render {plan} --set level=85 --set door.open=true --now 2026-01-15T10:08:44Z"
        ));
        assert!(drawn == desk.picture("all.goldens/open.png"), "{plan}");
        assert!(desk.ok(&format!("explain {plan}")).contains("sleep_out"), "{plan}");
    }
}

#[test]
fn a_version_1_trace_replays() {
    let desk = version_1();
    assert!(
        desk.draws("replay own.trace --panel own.panel")
            == desk.draws("show dot.png --panel own.panel")
    );
}
