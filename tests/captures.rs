//! Traffic recorded from third-party drivers must replay to the picture that they drew.
//!
//! Each `PANEL--DRIVER--CASE.trace` has its picture beside it as a `.png`.

use std::path::{Path, PathBuf};
use std::process::Command;

/// Replays one capture, and says what is wrong with the result.
fn replay(trace: &Path, output: &Path) -> Result<(), String> {
    let name = trace.file_name().unwrap().to_string_lossy();
    let (panel, _) = name.split_once("--").ok_or("its name does not start with `PANEL--`")?;
    let run = Command::new(env!("CARGO_BIN_EXE_pixplan"))
        .arg("replay")
        .arg(trace)
        .args(["--panel", panel, "-o"])
        .arg(output)
        .output()
        .unwrap();
    if !run.status.success() {
        return Err(format!("{}\n{}", run.status, String::from_utf8_lossy(&run.stderr)));
    }
    let open = |path: &Path| match image::open(path) {
        Ok(picture) => Ok(picture.into_rgb8()),
        Err(error) => Err(format!("{}: {error}", path.display())),
    };
    let (actual, expected) = (open(output)?, open(&trace.with_extension("png"))?);
    if actual.dimensions() != expected.dimensions() {
        return Err(format!("{:?} is not {:?}", actual.dimensions(), expected.dimensions()));
    }
    match actual.pixels().zip(expected.pixels()).filter(|(got, wanted)| got != wanted).count() {
        0 => Ok(()),
        wrong => Err(format!("{wrong} pixels differ")),
    }
}

#[test]
#[ignore = "needs ../shared"]
fn every_capture_replays_to_its_picture() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/captures");
    let mut traces: Vec<PathBuf> = std::fs::read_dir(&folder)
        .unwrap_or_else(|error| panic!("cannot list {}: {error}", folder.display()))
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "trace"))
        .collect();
    traces.sort();
    assert!(!traces.is_empty(), "{} holds no traces", folder.display());

    let outputs = tempfile::tempdir().unwrap();
    let failures: Vec<String> = traces
        .iter()
        .filter_map(|trace| {
            let output = outputs.path().join(trace.file_name()?).with_extension("png");
            replay(trace, &output).err().map(|why| format!("{}: {why}", trace.display()))
        })
        .collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
