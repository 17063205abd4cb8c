//! What a failure leaves for people and CI services to read.

use crate::goldens::set_pixel;
use crate::project::{GOLDEN, Project};

#[test]
fn a_failure_is_drawn_and_written_out_until_it_is_mended() {
    let project = Project::accepted();
    let good = project.read(GOLDEN);
    set_pixel(&project, [255; 4]);
    let said = project.run(&["test"], 1);
    said.has("expected").has("difference").has("pixplan-report/index.html");
    assert_eq!(
        said.0.matches(['▀', '▄']).count(),
        2,
        "it is lit in two of three pictures:\n{}",
        said.0
    );

    let picture = |name: &str| image::open(project.path(name)).unwrap().into_rgb8();
    assert_eq!(picture("pixplan-report/1-hot.expected.png"), picture(GOLDEN));
    assert_eq!(project.read("pixplan-report/1-hot.actual.png"), good);
    let diff = picture("pixplan-report/1-hot.diff.png");
    let marked = diff.enumerate_pixels().filter(|(_, _, pixel)| pixel[0] != pixel[1]);
    assert_eq!(marked.map(|(x, y, _)| (x, y)).collect::<Vec<_>>(), [(127, 63)]);
    let page = project.text("pixplan-report/index.html");
    assert_eq!(
        (page.matches("src=").count(), page.matches("src=\"data:image/png").count()),
        (4, 4)
    );

    project.write(GOLDEN, good);
    project.run(&["test"], 0);
    assert_eq!(project.files(), [GOLDEN, "a.layout"]);
}

#[test]
fn names_stay_text_in_the_page_and_the_xml() {
    let project = Project::with_tests(
        "test \"<b>&\\\"\\u{1b}\" { snapshot }\ntest fine { budget plan=1MiB }",
    );
    project.run(&["test", "--junit", "out.xml", "--report", "deep/out"], 1).lacks("\x1b");
    let xml = project.text("out.xml");
    for text in [&project.text("deep/out/index.html"), &xml] {
        assert!(
            text.contains("&#60;b&#62;&#38;&#34;")
                && !text.contains("<b>")
                && !text.contains('\x1b'),
            "{text}"
        );
    }
    assert!(xml.contains("<testsuite name=\"a.layout\" tests=\"2\" failures=\"1\""), "{xml}");
    assert_eq!((xml.matches("<testcase ").count(), xml.matches("<failure ").count()), (2, 1));
}

#[test]
fn a_report_replaces_nobodys_files() {
    let project = Project::with_tests("test t { snapshot }");
    project.write("site/index.html", "mine");
    project.run(&["test", "--report", "site"], 1).has("would replace files");
    project.run(&["test", "--report", "site", "--update"], 0);
    assert_eq!(project.text("site/index.html"), "mine");
}
