//! Each layout in `diagnostics/` stands beside what the compiler says of it.

use std::fs;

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
        assert!(!actual.is_empty(), "{} draws no diagnostic", layout.display());
        assert_eq!(compiled.plan.is_none(), compiled.diagnostics.has_errors());
        insta::with_settings!(
            { snapshot_path => "diagnostics", prepend_module_to_snapshot => false, omit_expression => true },
            { insta::assert_snapshot!(layout.file_stem().unwrap().to_str(), actual) }
        );
    }
}
