//! `pixplan new`.

use crate::project::Project;

#[test]
fn a_new_project_passes_at_once_and_notices_a_change() {
    let project = Project::empty();
    project.run(&["new", "my display/one"], 0);
    let names = [
        ".github/workflows/pixplan.yml",
        ".gitignore",
        "README.md",
        "main.goldens/nearly_full.png",
        "main.layout",
    ];
    assert_eq!(project.files(), names.map(|name| format!("my display/one/{name}")));
    let workflow = project.text("my display/one/.github/workflows/pixplan.yml");
    assert!(workflow.contains("run: pixplan test") && workflow.contains(env!("CARGO_PKG_VERSION")));
    project.run_in("my display/one", &["test"], 0).lacks("warning");
    project.run(&["fmt", "--check", "my display/one/main.layout"], 0);
    let layout = "my display/one/main.layout";
    project.write(layout, project.text(layout).replace("Tank", "Pond"));
    project.run(&["test"], 1);
}

#[test]
fn the_starter_suits_every_built_in_panel() {
    let project = Project::empty();
    let files = std::fs::read_dir("layouts/panels").unwrap().map(|entry| entry.unwrap().path());
    let texts: Vec<_> = files.map(|file| std::fs::read_to_string(file).unwrap()).collect();
    let lines = texts.iter().flat_map(|text| text.lines());
    let panels: Vec<_> =
        lines.filter_map(|line| line.strip_prefix("panel ")?.split(' ').next()).collect();
    assert!(panels.len() > 15);
    for panel in panels.iter().map(|panel| panel.trim_matches('"')) {
        project.run(&["new", panel, "--panel", panel], 0);
    }
    project.run(&["test"], 0).lacks("warning");
}

#[test]
fn a_panel_file_is_found_from_the_new_folder() {
    let project = Project::empty();
    project.write("my {own}.panel", std::fs::read("layouts/panels/hls12vga.panel").unwrap());
    project.run(&["new", "a/b", "--panel", "my {own}.panel"], 0);
    assert!(project.text("a/b/main.layout").contains("panel \"../../my {{own}}.panel\""));
    project.run_in("a", &["test"], 0);
}

#[test]
fn nothing_is_overwritten() {
    let project = Project::empty();
    project.write("README.md", "mine");
    project.run(&["new"], 0).has("kept README.md");
    project.write("main.layout", "also mine");
    let before = project.files();
    project.run(&["new"], 1).has("main.layout: this exists already");
    project.run(&["new", "README.md"], 1).has("a file has that name");
    assert_eq!(project.files(), before);
    assert_eq!([project.text("README.md"), project.text("main.layout")], ["mine", "also mine"]);
}

#[test]
fn a_failure_leaves_nothing_behind() {
    let project = Project::empty();
    project.run(&["new", "a/b", "--panel", "nonesuch"], 1);
    project.write(".github", "in the way");
    project.run(&["new"], 1).has("cannot make .github");
    assert_eq!(project.files(), [".github"]);
}
