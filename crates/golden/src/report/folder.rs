//! The folder that holds the pictures of failed snapshots and the page that shows them.

use std::fs;
use std::path::{Path, PathBuf};

use pixplan_host::{Messages, write_file};

use super::html;
use crate::Run;
use crate::discover::pictures_in;
use crate::outcome::Case;

/// The usual name of the folder.
pub const REPORT_FOLDER: &str = "pixplan-report";

const PAGE: &str = "index.html";
/// Keeps the folder out of version control, and shows that what is in it may be replaced.
const MARK: (&str, &str) =
    (".gitignore", "# Written by pixplan test, which replaces this folder.\n*\n");
const KINDS: [&str; 3] = ["expected", "actual", "diff"];

impl Run {
    /// Removes the last report from `folder`. If a test failed, writes a new one and gives its page.
    pub fn write_report(&self, folder: &Path) -> Result<Option<PathBuf>, Messages> {
        let is_ours = fs::read(folder.join(MARK.0)).is_ok_and(|text| text == MARK.1.as_bytes());
        if is_ours {
            clear(folder);
        }
        if self.cases().all(Case::passed) {
            return Ok(None);
        }
        if !is_ours && [MARK.0, PAGE].iter().any(|name| folder.join(name).exists()) {
            let reason =
                "the report would replace files here; choose another folder with `--report`";
            return Err(Messages::about(folder, reason));
        }
        fs::create_dir_all(folder).map_err(|error| {
            let reason = format!(
                "cannot write the report here: {}; choose another folder with `--report`",
                error.kind()
            );
            Messages::about(folder, reason)
        })?;
        write_file(&folder.join(MARK.0), MARK.1.as_bytes())?;
        let faults = self.cases().flat_map(|case| &case.faults);
        // Numbered, since layouts may have tests of the same name.
        for (number, mismatch) in (1..).zip(faults.filter_map(|fault| fault.mismatch.as_ref())) {
            let stem = mismatch.golden.file_stem().unwrap_or_default().display();
            let diff = mismatch.difference().map(|difference| difference.picture());
            let pictures = [mismatch.expected.as_ref(), Some(&mismatch.actual), diff.as_ref()];
            for (kind, picture) in KINDS.into_iter().zip(pictures) {
                if let Some(picture) = picture {
                    picture.save(&folder.join(format!("{number}-{stem}.{kind}.png")))?;
                }
            }
        }
        write_file(&folder.join(PAGE), html::page(self).as_bytes())?;
        Ok(Some(folder.join(PAGE)))
    }
}

/// Deletes what a report consists of, and nothing else.
fn clear(folder: &Path) {
    let is_ours = |picture: &PathBuf| {
        let name = picture.file_name().unwrap_or_default().to_string_lossy();
        name.starts_with(|char: char| char.is_ascii_digit())
            && KINDS.iter().any(|kind| name.ends_with(&format!(".{kind}.png")))
    };
    let pictures = pictures_in(folder).into_iter().filter(is_ours);
    for file in pictures.chain([PAGE, MARK.0].map(|name| folder.join(name))) {
        _ = fs::remove_file(file);
    }
    _ = fs::remove_dir(folder);
}
