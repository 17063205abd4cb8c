use crate::Desk;

const LAYOUT: &str =
    "panel \"hs12864g19a\"\ndata level: number = 3\nscreen main { text \"{level}\" }\n";

#[track_caller]
fn fails(desk: &Desk, line: &str, status: i32, expected: &[&str]) {
    let ran = desk.run(line);
    assert_eq!(ran.status, status, "`pixplan {line}`: {}", ran.stderr);
    for part in expected {
        assert!(ran.stderr.contains(part), "`pixplan {line}` should say {part:?}:\n{}", ran.stderr);
    }
}

#[test]
fn a_fault_in_a_file_is_shown_at_its_place() {
    let desk = Desk::with(&[
        ("good.layout", LAYOUT),
        ("bad.layout", "panel \"hs12864g19a\"\nscreen main {\n  txet \"x\"\n}\n"),
        ("type.jsonl", "{}\n{\"other\": 1, \"level\": \"1,5\"}\n"),
        ("syntax.jsonl", "\n\n{“level”: 1}\n"),
        ("bad.trace", "pin dc 0\nspi aez\n"),
        ("bad.ron", "(\n  pixplan: 1,\n  plna: (),\n)"),
        ("newer.ron", "(\n  pixplan: 3,\n  other: (),\n)"),
    ]);
    fails(&desk, "check good.layout bad.layout", 1, &["bad.layout:3:3", "txet \"x\"", "`text`"]);
    fails(
        &desk,
        "render good.layout --data type.jsonl",
        1,
        &["type.jsonl:2:14", "\"1,5\"", "a point for decimals"],
    );
    fails(
        &desk,
        "render good.layout --data syntax.jsonl",
        1,
        &["syntax.jsonl:3:2", "curly quotes"],
    );
    fails(&desk, "replay bad.trace --panel hs12864g19a", 1, &["bad.trace:2:", "spi aez"]);
    fails(&desk, "render bad.ron", 1, &["bad.ron:3:3", "plna"]);
    fails(&desk, "render newer.ron", 1, &["newer.ron:2:", "format version 3", "upgrade"]);
    fails(&desk, "render good.layout --set levle=1", 1, &["did you mean `level`"]);
    fails(&desk, "render good.layout --with contrast=64", 1, &["63"]);
    fails(&desk, "show nowhere.png --panel hs12864g19a", 1, &["nowhere.png"]);
    fails(&desk, "panels ssd1306-128x46", 1, &["ssd1306-128x"]);
}

#[test]
fn a_damaged_plan_is_refused_with_its_reason() {
    let desk = Desk::with(&[("a.layout", LAYOUT), ("text.plan", LAYOUT)]);
    desk.ok("build a.layout -o a.plan");
    let mut bytes = std::fs::read(desk.path("a.plan")).unwrap();
    desk.write("short.plan", &bytes[..bytes.len() - 1]);
    bytes[100] ^= 1;
    desk.write("flipped.plan", bytes);
    fails(&desk, "render short.plan", 1, &["short.plan", "cut short"]);
    fails(&desk, "render flipped.plan", 1, &["flipped.plan", "checksum"]);
    fails(&desk, "render text.plan", 1, &["text.plan", "not a plan"]);
    fails(&desk, "render a.plan --with rotate=90", 1, &["fixed"]);

    desk.ok("build a.layout -o a.ron");
    desk.write("edited.ron", desk.text("a.ron").replace("Field(\"level\")", "Field(\"lvl\")"));
    fails(&desk, "render edited.ron", 1, &["edited.ron", "no field `lvl`"]);
}

#[test]
fn wrong_usage_gives_status_two() {
    let desk = Desk::with(&[("a.layout", LAYOUT)]);
    for line in [
        "",
        "frobnicate",
        "render",
        "show",
        "render a.layout --set level",
        "render a.layout --now soon",
        "build a.layout -o a.txt",
    ] {
        fails(&desk, line, 2, &[]);
    }
}

#[test]
fn a_failed_run_leaves_earlier_output_alone() {
    let desk = Desk::with(&[
        ("a.layout", LAYOUT),
        ("data", "{}\noops\n"),
        ("out.png", "old"),
        ("out.trace", "old"),
    ]);
    fails(&desk, "render a.layout --data data -o out.png --trace out.trace", 1, &["data:2:1"]);
    assert_eq!([desk.text("out.png"), desk.text("out.trace")], ["old", "old"]);
    assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 4, "a temporary file is left");
    fails(
        &desk,
        "render a.layout -o missing/out.png",
        1,
        &["missing/out.png", "create its folder"],
    );
}

#[test]
fn every_command_has_an_example_in_its_help_and_completes() {
    let desk = Desk::with(&[]);
    let (help, completions) = (desk.ok("--help"), desk.ok("completions bash"));
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<_> = listed
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .collect();
    assert!(commands.contains(&"render"), "{help}");
    for command in commands {
        let help = desk.ok(&format!("{command} --help"));
        assert!(
            help.split_once("Example")
                .is_some_and(|(_, examples)| examples.contains(&format!("pixplan {command}"))),
            "{help}"
        );
        assert!(completions.contains(&format!("pixplan,{command})")), "{command}");
    }
}
