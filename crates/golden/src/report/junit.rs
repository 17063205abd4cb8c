//! Results as the JUnit XML that CI services read.

use super::escaped;
use crate::Run;
use crate::outcome::Case;

impl Run {
    /// A `testsuite` for each layout, and a `testcase` for each test on each panel.
    pub fn to_junit(&self) -> String {
        let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        xml += &format!("<testsuites name=\"pixplan\" {}>\n", totals(self.cases()));
        for suite in &self.suites {
            let layout = escaped(&suite.layout.display().to_string());
            xml += &format!("  <testsuite name=\"{layout}\" {}>\n", totals(suite.cases.iter()));
            for case in &suite.cases {
                let (name, line, time) =
                    (escaped(&case.title()), case.line, case.time.as_secs_f64());
                xml += &format!(
                    "    <testcase name=\"{name}\" classname=\"{layout}\" file=\"{layout}\" line=\"{line}\" time=\"{time:.3}\""
                );
                // Many readers take only one failure for a test.
                let details: Vec<_> =
                    case.faults.iter().map(|fault| suite.explain(fault)).collect();
                xml += &match case.faults.first() {
                    Some(first) => format!(
                        ">\n      <failure message=\"{}\">{}</failure>\n    </testcase>\n",
                        escaped(&first.summary),
                        escaped(&details.join("\n\n"))
                    ),
                    None => "/>\n".into(),
                };
            }
            xml += "  </testsuite>\n";
        }
        xml + "</testsuites>\n"
    }
}

fn totals<'c>(cases: impl Iterator<Item = &'c Case>) -> String {
    let (tests, failures, time) = cases.fold((0, 0, 0.0), |(tests, failures, time), case| {
        (tests + 1, failures + u32::from(!case.passed()), time + case.time.as_secs_f64())
    });
    format!("tests=\"{tests}\" failures=\"{failures}\" errors=\"0\" time=\"{time:.3}\"")
}
