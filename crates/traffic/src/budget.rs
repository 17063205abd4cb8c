//! What a plan takes in flash and in RAM.

use std::fmt::Write;

use pixplan_plan::model::Package;
use pixplan_plan::{Sections, Tag};
use pixplan_syntax::printable;

/// The working memory that the runtime asks for, in bytes.
#[derive(Clone, Copy, Debug)]
pub struct Memory {
    /// Without a shadow of the panel.
    pub least: usize,
    /// With one.
    pub shadow: usize,
    /// Beyond which nothing gets faster.
    pub ample: usize,
}

/// A table of the plan's size by part, and of its working memory.
pub fn budget(package: &Package, memory: Memory) -> String {
    let host = &package.host;
    let fonts = host.font_bytes.iter().map(|(name, bytes)| (*bytes, format!("font {name}")));
    let pictures =
        host.picture_bytes.iter().map(|(name, bytes)| (*bytes, format!("picture {name}")));
    let driver =
        Sections::open(&package.bytes).map_or(0, |sections| sections.get(Tag::DRIVER).0.len());
    let mut parts: Vec<_> =
        fonts.chain(pictures).chain([(driver, "panel driver".into())]).collect();
    let rest = package.bytes.len().saturating_sub(parts.iter().map(|(bytes, _)| bytes).sum());
    parts.push((rest, "screens, data and rules".into()));
    parts.sort_by_key(|(bytes, _)| std::cmp::Reverse(*bytes));

    let mut text = format!("plan size: {} bytes\n", package.bytes.len());
    let rows = |text: &mut String, rows: &[(usize, String)]| {
        rows.iter().for_each(|(bytes, what)| _ = writeln!(text, "{bytes:>9}  {}", printable(what)));
    };
    rows(&mut text, &parts);
    text += "working memory in bytes:\n";
    let uses = [
        (memory.least, "at least".into()),
        (memory.shadow, "with a shadow of the panel, which sends the fewest bytes".into()),
        (memory.ample, "for the most speed".into()),
    ];
    rows(&mut text, &uses);
    text
}
