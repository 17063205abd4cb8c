//! Finding tests, and writing, reading and comparing their goldens.

use image::{DynamicImage, Rgba};

use crate::project::{GOLDEN, HOT, Project, SCREEN};

fn edit_golden(project: &Project, edit: impl FnOnce(DynamicImage) -> DynamicImage) {
    edit(image::open(project.path(GOLDEN)).unwrap()).save(project.path(GOLDEN)).unwrap();
}

pub fn set_pixel(project: &Project, color: [u8; 4]) {
    edit_golden(project, |golden| {
        let mut golden = golden.into_rgba8();
        golden.put_pixel(127, 63, Rgba(color));
        golden.into()
    });
}

#[test]
fn a_golden_is_missing_until_it_is_accepted() {
    let project = Project::with_tests(HOT);
    project
        .run(&["test"], 1)
        .has("a.goldens/hot.png is missing")
        .has("a.layout:4:28")
        .has("--update");
    assert!(!project.path(GOLDEN).exists());
    project.run(&["test", "--update"], 0).has("added a.goldens/hot.png");
    project.run(&["test"], 0).has("1 passed, 0 failed");
    assert_eq!(project.files(), [GOLDEN, "a.layout"]);
    project.run(&["render", "a.layout", "--set", "level=85", "-o", "rendered.png"], 0);
    assert_eq!(project.read("rendered.png"), project.read(GOLDEN));
}

#[test]
fn one_level_of_one_pixel_fails() {
    let project = Project::accepted();
    set_pixel(&project, [0, 0, 1, 255]);
    let damaged = project.read(GOLDEN);
    project.run(&["test"], 1).has("1 pixel differs, at 127,63 (#000000 instead of #000001)");
    assert_eq!(project.read(GOLDEN), damaged);
    project.run(&["test", "--update"], 0).has("updated a.goldens/hot.png: 1 pixel differs");
    project.run(&["test"], 0);
}

#[test]
fn another_size_or_a_clear_pixel_fails() {
    let project = Project::accepted();
    edit_golden(&project, |golden| golden.crop_imm(0, 0, 128, 63));
    project.run(&["test"], 1).has("it is 128x64 instead of 128x63");
    project.run(&["test", "--update"], 0);
    set_pixel(&project, [0; 4]);
    project.run(&["test"], 1).has("127,63 is transparent");
}

#[test]
fn any_encoding_of_the_same_pixels_passes_and_is_left_alone() {
    let project = Project::accepted();
    let gray = image::open(project.path(GOLDEN)).unwrap();
    let check = || {
        let before = project.read(GOLDEN);
        project.run(&["test"], 0);
        project.run(&["test", "--update"], 0).lacks("updated");
        assert_eq!(project.read(GOLDEN), before);
    };
    for encoded in
        [DynamicImage::from(gray.to_rgba8()), gray.to_rgb16().into(), gray.to_luma_alpha16().into()]
    {
        edit_golden(&project, |_| encoded);
        check();
    }
    // One bit a pixel, into a palette that starts with white.
    let pack = |eight: &[u8]| eight.iter().fold(0, |bits, &level| bits << 1 | u8::from(level == 0));
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 128, 64);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_depth(png::BitDepth::One);
    encoder.set_palette(&[255, 255, 255, 0, 0, 0]);
    let rows: Vec<u8> = gray.as_bytes().chunks(8).map(pack).collect();
    encoder.write_header().unwrap().write_image_data(&rows).unwrap();
    project.write(GOLDEN, bytes);
    check();
}

#[test]
fn a_corrupt_golden_is_named_and_can_be_replaced() {
    let project = Project::accepted();
    let good = project.read(GOLDEN);
    let mut flipped = good.clone();
    flipped[20] ^= 1;
    for (bytes, reason) in [
        (&good[..good.len() / 2], "decoding stops at byte"),
        (&flipped, "decoding stops at byte"),
        (b"", "it is empty"),
        (b"version 1\noid sha256:00\n", "Git LFS pointer"),
        (b"GIF89a", "does not start as a PNG"),
    ] {
        project.write(GOLDEN, bytes);
        project
            .run(&["test"], 1)
            .has("a.goldens/hot.png is corrupt")
            .has(reason)
            .has("a.layout:4:");
    }
    project.run(&["test", "--update"], 0).has("updated");
    assert_eq!(project.read(GOLDEN), good);
}

#[test]
fn unused_goldens_are_reported_and_deleted_only_on_request() {
    let project = Project::accepted();
    for name in ["a.goldens/old.png", "gone.goldens/hot.png", "a.goldens/notes.txt", "logo.png"] {
        project.write(name, "");
    }
    let before = project.files();
    for arguments in [&["test"][..], &["test", "--update"]] {
        let said = project.run(arguments, 0);
        said.has("unused golden a.goldens/old.png").has("unused golden gone.goldens/hot.png");
        said.has("2 unused goldens");
    }
    project.run(&["test", "--filter", "hot"], 0).lacks("unused");
    project.run(&["test", "--filter", "hot", "--prune"], 2);
    assert_eq!(project.files(), before);
    project.run(&["test", "--prune"], 0).has("deleted a.goldens/old.png");
    assert_eq!(project.files(), [GOLDEN, "a.goldens/notes.txt", "a.layout", "logo.png"]);
}

#[test]
fn a_broken_layout_fails_and_keeps_its_goldens() {
    let project = Project::accepted();
    for fault in ["screen {", "screen other { txet \"x\" }"] {
        project.write("a.layout", format!("{SCREEN}{HOT}{fault}"));
        project.run(&["test", "--update", "--prune"], 1).has("a.layout:5:");
        assert!(project.path(GOLDEN).exists());
    }
}

#[test]
fn finding_no_tests_fails() {
    Project::empty().run(&["test"], 1).has("no tests were found");
    Project::empty().run(&["test", "nowhere"], 1).has("cannot read nowhere");
    Project::with_tests("").run(&["test", "a.layout", "--update"], 1).has("no tests were found");
    Project::accepted().run(&["test", "--filter", "cold"], 1).has("no tests were found");
}

#[test]
fn folders_are_searched_except_hidden_ones_and_target() {
    let project = Project::empty();
    for name in ["a b/é/deep.layout", "top.layout", ".git/no.layout", "target/no.layout"] {
        project.write(name, SCREEN.to_owned() + HOT);
    }
    project.write("parts.layout", "component tag() { text \"x\" }");
    #[cfg(unix)]
    std::os::unix::fs::symlink(project.path(""), project.path("a b/loop")).unwrap();
    project.run(&["test", "--update"], 0).has("2 passed").lacks("no.layout");
    project.run(&["test", "top.layout", ".", "./top.layout"], 0).has("2 passed").lacks("unused");
    project.run_in("a b/é", &["test"], 0).has("1 passed");
    project.run(&["test", "target"], 1).has("no.layout");
}

#[test]
fn awkward_names_get_their_own_files_inside_the_folder() {
    let names = ["hot", "Hot", "../hot", "a/b", "a b", "a_b", "", "温度", &"long".repeat(100)];
    let test = |(level, name)| {
        format!("test \"{name}\" {{ set level={level}; snapshot; snapshot \"{name}\" }}\n")
    };
    let project = Project::with_tests(&names.iter().enumerate().map(test).collect::<String>());
    project.run(&["test", "--update"], 0);
    project.run(&["test"], 0).lacks("unused");
    let files = project.files();
    let inside = files
        .iter()
        .filter(|file| file.starts_with("a.goldens/") && file.matches('/').count() == 1);
    assert_eq!((inside.count(), files.len()), (2 * names.len(), 2 * names.len() + 1));
}

#[test]
fn two_snapshots_cannot_share_a_name() {
    let project = Project::with_tests("test t { snapshot x; set level=9; snapshot x }");
    project.run(&["test", "--update"], 1).has("two snapshots would share");
    assert!(!project.path("a.goldens").exists());
}
