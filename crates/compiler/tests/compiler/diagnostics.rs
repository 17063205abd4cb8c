//! Each layout in `diagnostics/` stands beside what the compiler says of it.
//!
//! Set `PIXPLAN_UPDATE=1` to write the expected output afresh, and then read the difference.

use std::{env, fs};

use pixplan_compiler::{Compiler, Options};

const FOLDER: &str = "tests/compiler/diagnostics/";

#[test]
fn layouts_give_their_expected_diagnostics() {
    let compiler = Compiler::new();
    let paths = fs::read_dir(FOLDER).unwrap().map(|entry| entry.unwrap().path());
    let layouts: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|ending| ending == "layout")).collect();
    assert!(!layouts.is_empty());
    for layout in layouts {
        let compiled = compiler.compile(&layout, &Options::default());
        let actual = compiled.report(false).replace(FOLDER, "");
        let expected = layout.with_extension("stderr");
        if env::var_os("PIXPLAN_UPDATE").is_some() {
            fs::write(&expected, &actual).unwrap();
        }
        assert!(!actual.is_empty(), "{} draws no diagnostic", layout.display());
        assert_eq!(compiled.plan.is_none(), compiled.diagnostics.has_errors());
        let expected = fs::read_to_string(&expected).unwrap_or_default().replace("\r\n", "\n");
        assert!(actual == expected, "{} now gives:\n{actual}", layout.display());
    }
}
