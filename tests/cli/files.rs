//! What becomes of the files that commands read and write.

use std::fs::{self, File};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::process::{Command, Stdio};

use crate::Desk;

const LAYOUT: &str = r#"import "part.layout"
panel "ssd1306-128x64"
data n: number = 1 from file "n.txt"
screen main { text "{n}"; image "dot.png" }
test "one" { snapshot }
"#;

fn desk() -> Desk {
    let desk = Desk::with(&[
        ("a.layout", LAYOUT),
        ("part.layout", "component part() { text \"x\" }\n"),
        ("d.json", "{\"n\": 2}\n"),
        ("n.txt", "3"),
    ]);
    image::RgbImage::new(2, 2).save(desk.path("dot.png")).unwrap();
    desk
}

fn status_with(desk: &Desk, line: &str, stdin: Stdio, stdout: File) -> i32 {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pixplan"));
    command.args(line.split(' ')).current_dir(desk.path("")).stdin(stdin).stdout(stdout);
    command.output().unwrap().status.code().unwrap()
}

#[test]
fn no_output_replaces_an_input_by_any_path() {
    let desk = desk();
    desk.ok("test --update");
    desk.ok("render a.layout --trace t.trace");
    for (line, input) in [
        ("test --junit", "a.layout"),
        ("test --junit", "a.goldens/one.png"),
        ("render a.layout -o", "dot.png"),
        ("render a.layout --data d.json --trace", "d.json"),
        ("render a.layout --events", "part.layout"),
        ("explain a.layout --vcd", "part.layout"),
        ("show dot.png --panel ssd1306-128x64 --trace", "dot.png"),
        ("replay t.trace --panel ssd1306-128x64 -o", "t.trace"),
        ("run a.layout --emulate --data d.json --trace", "d.json"),
        ("run a.layout --emulate --data d.json --events", "n.txt"),
    ] {
        let before = fs::read(desk.path(input)).unwrap();
        symlink(input, desk.path("soft")).unwrap();
        fs::hard_link(desk.path(input), desk.path("hard")).unwrap();
        for output in [&format!("a.goldens/../{input}"), "soft", "hard"] {
            let ran = desk.run(&format!("{line} {output}"));
            assert!(ran.status == 1 && ran.stderr.contains("would overwrite"), "{line}: {ran:?}");
            assert_eq!(fs::read(desk.path(input)).unwrap(), before);
        }
        ["soft", "hard"].iter().for_each(|link| fs::remove_file(desk.path(link)).unwrap());
    }
    let (data, out) = (File::open(desk.path("d.json")), File::create(desk.path("out")));
    let line = "render a.layout --data - -o d.json";
    assert_eq!(status_with(&desk, line, data.unwrap().into(), out.unwrap()), 1);
}

#[test]
fn two_outputs_share_a_device_but_never_a_file() {
    let desk = desk();
    symlink("x", desk.path("link")).unwrap();
    for flags in ["-o x --trace ./x", "--events x --trace link", "-o x --animate 1s --events x"] {
        let ran = desk.run(&format!("render a.layout {flags}"));
        assert!(ran.status == 1 && ran.stderr.contains("its own file"), "{ran:?}");
        assert!(!desk.path("x").exists());
    }
    desk.ok("render a.layout -o /dev/null --trace /dev/null");
}

#[test]
fn a_full_stdout_is_a_failure_and_a_log_is_added_to() {
    let desk = desk();
    for line in ["fmt -", "render a.layout", "completions bash", "panels", "--help"] {
        let full = File::options().write(true).open("/dev/full").unwrap();
        let layout = File::open(desk.path("a.layout")).unwrap();
        assert_eq!(status_with(&desk, line, layout.into(), full), 1, "{line}");
    }
    desk.write("log", "earlier\n");
    desk.ok("render a.layout --trace t");
    let log = File::options().append(true).open(desk.path("log")).unwrap();
    let line = "render a.layout -o p.png --trace /dev/stdout";
    assert_eq!(status_with(&desk, line, Stdio::null(), log), 0);
    assert_eq!(desk.text("log"), format!("earlier\n{}", desk.text("t")));
}

#[test]
fn a_replaced_file_keeps_its_owner_and_mode() {
    let desk = Desk::with(&[("a.layout", "screen   main {}")]);
    let path = desk.path("a.layout");
    // This takes root. Without it, the owner that must stay is oneself.
    _ = chown(&path, Some(1234), Some(2345));
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    let access = || path.metadata().map(|it| (it.uid(), it.gid(), it.mode())).unwrap();
    let before = access();
    desk.ok("fmt a.layout");
    assert!(desk.text("a.layout").starts_with("screen main"));
    assert_eq!(access(), before);
}

#[test]
fn a_picture_has_the_format_of_its_name() {
    use image::ImageFormat::{Bmp, Gif, Jpeg, Png};
    let desk = desk();
    for (name, format) in [("z.JPG", Jpeg), ("z.bmp", Bmp), ("z.gif", Gif), ("z.out", Png)] {
        desk.ok(&format!("render a.layout -o {name}"));
        assert_eq!(image::guess_format(&fs::read(desk.path(name)).unwrap()).unwrap(), format);
    }
    assert!(desk.picture("z.bmp") == desk.draws("render a.layout"));
    for flags in ["-o y.tiff", "-o y.svg", "-o y.jpg --animate 1s"] {
        let ran = desk.run(&format!("render a.layout {flags}"));
        assert!(ran.status == 1 && ran.stderr.contains(".gif"), "{ran:?}");
    }
}

#[test]
fn a_failed_run_prunes_nothing() {
    let desk = desk();
    desk.ok("test --update");
    desk.write("a.layout", LAYOUT.replace("\"one\"", "\"renamed\""));
    assert_eq!(desk.run("test --prune").status, 1);
    assert!(desk.path("a.goldens/one.png").exists());
}

#[test]
fn data_may_be_indented_or_an_array_and_faults_have_their_place() {
    let desk = desk();
    let frames = |data: &str| {
        desk.write("d.json", data);
        desk.ok("render a.layout --data d.json --trace t");
        desk.frames("t")
    };
    assert_eq!(frames("{\n  \"n\": 5\n}\n"), frames("{\"n\": 5}"));
    assert_eq!(frames("[{\"n\": 5},\n {\"n\": 6}]"), frames("{\"n\": 5}\n{\"n\": 6}"));
    for (data, place) in
        [("{\n\n  \"n\": []\n}", "d.json:3:3"), ("[{}, {\"n\": []}]", "d.json:1:7")]
    {
        desk.write("d.json", data);
        let ran = desk.run("render a.layout --data d.json");
        assert!(ran.status == 1 && ran.stderr.contains(place), "{ran:?}");
    }
}

#[test]
fn font_options_that_go_unused_are_warned_of() {
    let font = concat!(env!("CARGO_MANIFEST_DIR"), "/crates/assets/tests/assets/data/both.ttf");
    let desk = Desk::with(&[]);
    desk.write("both.ttf", fs::read(font).unwrap());
    for (font, style, words) in [
        ("\"both.ttf\" size=10", "", "`bitmaps=true`"),
        ("\"both.ttf\" size=10 bitmaps=false", "", ""),
        ("\"both.ttf\" size=12", "bold", "`weight=700`"),
        ("\"both.ttf\" size=12 weight=700", "bold", ""),
        ("\"sans\" weight=700", "", "not variable"),
    ] {
        let screen = format!("screen s {{ text \"A\" font=f {style} }}");
        desk.write("a.layout", format!("panel \"ssd1306-128x64\"\nfont f {font}\n{screen}"));
        let ran = desk.run("check a.layout");
        assert!(ran.status == 0 && ran.stderr.contains(words), "{ran:?}");
        assert_eq!(ran.stderr.is_empty(), words.is_empty(), "{ran:?}");
    }
}
