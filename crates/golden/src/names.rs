//! File names for goldens: `TEST.SNAPSHOT@PANEL.png`, in a folder named after the layout.
//!
//! Each part is spelled so that different names give different files, also where letter case is
//! ignored, and so that a name depends on nothing but its own test.

use std::path::{Path, PathBuf};

use pixplan_compiler::TestPanel;

pub const FOLDER_EXTENSION: &str = "goldens";

/// Three such parts and their hashes stay below the 255 bytes that file systems allow.
const MAX_PART: usize = 60;

/// The folder that holds a layout's goldens.
pub fn golden_folder(layout: &Path) -> PathBuf {
    match layout.extension() {
        Some(extension) if extension == "layout" => layout.with_extension(FOLDER_EXTENSION),
        _ => layout.with_added_extension(FOLDER_EXTENSION),
    }
}

/// Which of a test's snapshots.
#[derive(Clone, Copy)]
pub enum Snapshot<'n> {
    Named(&'n str),
    /// Its place among those without a name, from 1.
    Numbered(usize),
}

/// The name of a golden's file. `panel` is a [`panel_label`].
pub fn golden_name(test: &str, snapshot: Snapshot<'_>, panel: &str) -> String {
    let mut name = if is_device(test) { hashed(test) } else { part(test, "") };
    match snapshot {
        Snapshot::Numbered(1) => {}
        Snapshot::Numbered(number) => name += &format!(".{number}"),
        Snapshot::Named(own) if own.bytes().all(|byte| byte.is_ascii_digit()) => {
            name += &format!(".{}", hashed(own));
        }
        Snapshot::Named(own) => name += &format!(".{}", part(own, "")),
    }
    if !panel.is_empty() {
        name += &format!("@{}", part(panel, "="));
    }
    name + ".png"
}

/// A panel and its options in words that do not depend on the working directory. It is empty for the
/// layout's own.
pub fn panel_label(panel: &TestPanel, layout: &Path) -> String {
    let name = panel.panel.as_deref().map(|name| {
        if !name.contains(".panel") {
            return name.to_lowercase();
        }
        let path = Path::new(name);
        let beside = layout.parent().and_then(|folder| path.strip_prefix(folder).ok());
        beside.unwrap_or(path).to_string_lossy().replace('\\', "/")
    });
    name.into_iter().chain(panel.with.iter().cloned()).collect::<Vec<_>>().join(" ")
}

/// Text that is safe in a file name. Plain words are kept, with `_` for a space.
fn part(text: &str, also_plain: &str) -> String {
    let is_plain =
        |char| matches!(char, 'a'..='z' | '0'..='9' | '-' | ' ') || also_plain.contains(char);
    let starts_well = text.starts_with(|char: char| char.is_ascii_alphanumeric());
    if starts_well && text.len() <= MAX_PART && text.chars().all(is_plain) {
        text.replace(' ', "_")
    } else {
        hashed(text)
    }
}

/// The readable part of any text, and a hash of all of it.
fn hashed(text: &str) -> String {
    let words = text.split(|char: char| !char.is_ascii_alphanumeric());
    let mut readable = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_");
    readable.truncate(MAX_PART);
    format!("{}+{:08x}", readable.to_ascii_lowercase(), checksum(text.as_bytes()))
}

/// The FNV-1a hash, which unlike the standard hasher is the same in every release of Rust.
pub fn checksum(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0x811c_9dc5, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

/// Whether Windows keeps this name for a device, whatever extension follows.
fn is_device(name: &str) -> bool {
    let is_port = name.len() == 4
        && matches!(name.trim_end_matches(|char: char| char.is_ascii_digit()), "com" | "lpt");
    is_port || matches!(name, "con" | "prn" | "aux" | "nul")
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn plain_names_stay_readable() {
        assert_eq!(golden_name("hot", Snapshot::Numbered(1), ""), "hot.png");
        assert_eq!(golden_name("hot day", Snapshot::Numbered(2), ""), "hot_day.2.png");
        assert_eq!(
            golden_name("menu", Snapshot::Named("open"), "st7789-240x320 rotate=90"),
            "menu.open@st7789-240x320_rotate=90.png"
        );
        assert_eq!(golden_name("A", Snapshot::Numbered(1), ""), "a+c40bf6cc.png");
    }

    #[test]
    fn awkward_names_give_distinct_and_safe_files() {
        let (long, longer) = ("x".repeat(300), "x".repeat(301));
        let texts = [
            "a", "A", "a b", "a_b", "a-b", "a/b", "a.b", "a@b", "a.2", "b", "2", "1", "..", "../a",
            "/a", "C:\\a", "-a", " ", "é", "e\u{301}", "温度", "nul", "com1", "a\0", &long,
            &longer,
        ];
        let mut seen = HashSet::new();
        for test in texts.into_iter().chain([""]) {
            let numbered = [Snapshot::Numbered(1), Snapshot::Numbered(2)];
            for snapshot in texts.map(Snapshot::Named).into_iter().chain(numbered) {
                for panel in texts.into_iter().chain([""]) {
                    let name = golden_name(test, snapshot, panel);
                    let is_safe =
                        |char: char| char.is_ascii_alphanumeric() || "-_+.@=".contains(char);
                    assert!(name.chars().all(is_safe) && !name.starts_with(['.', '-']), "{name}");
                    assert!(name.len() < 240 && !is_device(name.split('.').next().unwrap()));
                    assert!(seen.insert(name.to_lowercase()), "{name} is given twice");
                }
            }
        }
    }
}
