//! A page of the failed tests, which needs no other file and runs no script.

use base64::prelude::{BASE64_STANDARD, Engine as _};
use pixplan_host::Picture;

use super::escaped;
use crate::Run;
use crate::outcome::Mismatch;

const HEAD: &str = include_str!("head.html");
/// Small pictures are enlarged by a whole factor towards this width, at which three fit a laptop.
const SHOWN_WIDTH: u32 = 400;

pub fn page(run: &Run) -> String {
    let mut page = format!("{HEAD}<h1>pixplan test</h1>\n<p>{}</p>\n", run.totals());
    for suite in &run.suites {
        let layout = escaped(&suite.layout.display().to_string());
        for case in suite.cases.iter().filter(|case| !case.passed()) {
            let (title, line) = (escaped(&case.title()), case.line);
            page += &format!("<section>\n<h2>{title} <small>{layout}:{line}</small></h2>\n");
            for fault in &case.faults {
                page += &format!("<pre>{}</pre>\n", escaped(&suite.explain(fault)));
                page.extend(fault.mismatch.as_ref().map(figures));
            }
            page += "</section>\n";
        }
    }
    if !run.unused.is_empty() {
        let paths: Vec<_> = run.unused.iter().map(|path| path.display().to_string()).collect();
        page += &format!("<h2>Unused goldens</h2>\n<pre>{}</pre>\n", escaped(&paths.join("\n")));
    }
    page
}

fn figures(mismatch: &Mismatch) -> String {
    let figure =
        |caption, images| format!("<figure><figcaption>{caption}</figcaption>{images}</figure>\n");
    let actual = image(&mismatch.actual, "actual");
    let figures = match mismatch.difference() {
        Some(difference) => {
            let expected = image(difference.expected, "expected");
            figure("Expected", expected.clone())
                + &figure(
                    "Actual (point at it for the expected)",
                    format!("<div class=\"flip\">{actual}{expected}</div>"),
                )
                + &figure("Difference", image(&difference.picture(), "difference"))
        }
        None => figure("Actual", actual),
    };
    format!("<div class=\"pictures\">\n{figures}</div>\n")
}

fn image(picture: &Picture, description: &str) -> String {
    let width =
        picture.width() * (SHOWN_WIDTH / picture.width().max(picture.height()).max(1)).max(1);
    let png = BASE64_STANDARD.encode(picture.to_png());
    format!("<img alt=\"{description}\" width=\"{width}\" src=\"data:image/png;base64,{png}\">")
}
