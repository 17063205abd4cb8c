//! The panel that an imported file builds on.

use std::fmt::Write;
use std::path::Path;

use pixplan_panel::{Compiled, Request};
use pixplan_syntax::{Diagnostics, Sources, printable};

use super::sequence::Statement;

/// What is known of the module besides its init code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Base {
    /// It is like a built-in panel.
    Panel(String),
    /// It is like the panel `name` in a file, whose path is given as the new file will import it.
    File {
        /// The path.
        path: String,
        /// The panel in it.
        name: String,
    },
    /// It has this controller: a built-in one, or `mipi-dcs` for any other colour LCD.
    Controller(String),
    /// Its controller is unknown, and is taken to be a monochrome one with pages.
    Paged,
}

impl Base {
    pub(super) fn name(&self) -> &str {
        match self {
            Self::Panel(name) | Self::Controller(name) | Self::File { name, .. } => name,
            Self::Paged => PAGED_NAME,
        }
    }
}

const PAGED_NAME: &str = "unknown";
const PAGED_CONTROLLER: &str = "\
// A guess that suits most monochrome controllers. Check each line against the datasheet.
controller unknown {
  bus spi mode=0 max=4MHz { command dc=0; data dc=1 }
  bus i2c address=[0x3C, 0x3D] max=400kHz { command prefix=0x00 join=true; data prefix=0x40 join=true }
  pin reset active=low
  memory 256x128 format=mono order=pages

  sequence power_on { pulse reset 1ms; wait 10ms }
  write per=page { raw (0xB0 | y); raw (0x10 | x >> 4); raw (x & 15); pixels }
}

";

/// A panel file without its sequence.
#[derive(Clone)]
pub(super) struct Frame<'a> {
    pub(super) output: &'a Path,
    pub(super) origin: String,
    pub(super) base: Base,
    /// `KEY=VALUE`, as the file spells them.
    pub(super) options: Vec<String>,
}

impl Frame<'_> {
    /// The same with an option set.
    pub(super) fn with(&self, key: &str, value: &str) -> Self {
        let mut frame = self.clone();
        frame.options.retain(|option| option.split('=').next() != Some(key));
        frame.options.push(format!("{key}={value}"));
        frame
    }

    pub(super) fn sets(&self, key: &str) -> bool {
        self.options.iter().any(|option| option.split('=').next() == Some(key))
    }

    /// The file, and where each statement of `power_on` starts in it and the last one ends. Without
    /// statements it is the base unchanged. A refresh ends by applying `controls`.
    pub(super) fn text(
        &self,
        statements: &[Statement],
        controls: &[String],
    ) -> (String, Vec<usize>) {
        let mut text = format!("// Imported from {}\n", printable(&self.origin));
        let parent = match &self.base {
            Base::Panel(name) => format!("extends={}", quoted(name)),
            Base::Controller(name) => format!("controller={}", quoted(name)),
            Base::Paged => {
                text.insert_str(0, PAGED_CONTROLLER);
                format!("controller={PAGED_NAME}")
            }
            Base::File { path, name } => {
                text.insert_str(0, &format!("import {}\n\n", quoted(path)));
                format!("extends={}", quoted(name))
            }
        };
        let _ = write!(text, "panel {} {parent}", self.name());
        text.extend(self.options.iter().map(|option| format!(" {option}")));
        if statements.is_empty() {
            return (text + "\n", vec![]);
        }
        text += " {\n  sequence power_on {\n";
        let mut starts = Vec::new();
        for statement in statements {
            starts.push(text.len());
            let comment =
                statement.comment.as_ref().map(|comment| format!("// {}", printable(comment)));
            let line = format!("{} {}", statement.text, comment.unwrap_or_default());
            text += format!("    {}", line.trim()).trim_end();
            text += "\n";
        }
        starts.push(text.len());
        (text + "  }\n\n" + &refresh(statements, controls) + "}\n", starts)
    }

    /// Compiles `text` as if it stood in the output file.
    pub(super) fn compile(
        &self,
        text: &str,
        sources: &mut Sources,
        diagnostics: &mut Diagnostics,
    ) -> Option<Compiled> {
        let dir = self.output.parent().unwrap_or(Path::new(""));
        let name = format!("{}.panel", self.name());
        sources.add_at(dir.join(&name), text);
        pixplan_panel::compile(
            &Request { panel: &name, span: None, dir, options: &[] },
            sources,
            diagnostics,
        )
    }

    fn name(&self) -> String {
        let stem = self.output.file_stem().unwrap_or_default().to_string_lossy();
        let words: Vec<_> = stem
            .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
            .filter(|word| !word.is_empty())
            .collect();
        match words.join("-") {
            name if name.starts_with(|first: char| first.is_ascii_alphabetic())
                && name.parse::<bool>().is_err() =>
            {
                name
            }
            name => format!("imported-{name}").trim_end_matches('-').into(),
        }
    }
}

fn refresh(statements: &[Statement], controls: &[String]) -> String {
    let repeated = statements.iter().filter(|it| it.repeats && !it.text.is_empty());
    let mut lines: String = repeated.map(|it| format!("    {}\n", it.text)).collect();
    if !controls.is_empty() {
        lines += &format!("    apply {}\n", controls.join(" "));
    }
    if lines.is_empty() {
        return "  // To recover from a reset, repeat here the commands above that neither reset nor blank.\n  \
            sequence refresh {}\n".into();
    }
    format!(
        "  // Repairs a controller that has reset itself. Make any change above here too.\n  \
        sequence refresh {{\n{lines}  }}\n"
    )
}

fn quoted(text: &str) -> String {
    let escape = |character: char| match character {
        '{' | '}' => format!("{character}{character}"),
        '"' | '\\' | '\0'..' ' => character.escape_default().to_string(),
        _ => character.into(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// The built-in panel whose controller `text` mentions first.
pub(super) fn mentioned_panel(text: &str) -> Option<String> {
    let text = text.to_ascii_lowercase();
    let place = |name: &str| {
        let request = Request { panel: name, span: None, dir: Path::new(""), options: &[] };
        let compiled =
            pixplan_panel::compile(&request, &mut Sources::new(), &mut Diagnostics::new())?;
        let area = u32::from(compiled.panel.width) * u32::from(compiled.panel.height);
        // Of several modules with that controller, the largest is the usual one.
        Some((
            !text.contains(name),
            text.find(&compiled.panel.controller)?,
            std::cmp::Reverse(area),
        ))
    };
    let placed =
        pixplan_panel::built_in_names().into_iter().filter_map(|name| Some((place(&name)?, name)));
    placed.min().map(|(_, name)| name)
}
