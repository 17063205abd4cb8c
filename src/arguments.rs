//! Flags that several commands share.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use pixplan_compiler::{Compiler, Options};
use pixplan_host::{Build, Messages};

/// Overrides for a layout's panel.
#[derive(clap::Args, Clone, Default)]
pub struct PanelChoice {
    /// Use this panel instead of the layout's: a built-in name or a .panel file
    #[arg(long, value_name = "PANEL")]
    pub panel: Option<String>,
    /// Set a panel option, such as rotate=180 (repeatable; `pixplan panels NAME` lists them)
    #[arg(long, value_name = "KEY=VALUE", value_parser = pair)]
    pub with: Vec<String>,
}

impl PanelChoice {
    pub fn options(&self) -> Options {
        Options { panel: self.panel.clone(), with: self.with.clone(), ..Options::default() }
    }

    /// Compiles a layout or reads a plan, and prints any warnings.
    pub fn load(&self, path: &Path) -> Result<Build, Messages> {
        Build::load(&Arc::new(Compiler::new()), path, &self.options()).reported()
    }
}

/// A panel for a command that has no layout.
#[derive(clap::Args, Clone)]
pub struct PanelOnly {
    /// A built-in name or a .panel file
    #[arg(long, value_name = "PANEL")]
    pub panel: String,
    /// Set a panel option, such as rotate=180 (repeatable; `pixplan panels NAME` lists them)
    #[arg(long, value_name = "KEY=VALUE", value_parser = pair)]
    pub with: Vec<String>,
}

impl PanelOnly {
    /// Compiles the panel, and prints any warnings.
    pub fn load(&self) -> Result<pixplan_panel::Compiled, Messages> {
        let (panel, warnings) = pixplan_host::load_panel(&self.panel, &self.with)?;
        warnings.print();
        Ok(panel)
    }
}

/// Checks that an argument is `NAME=VALUE`.
pub fn pair(text: &str) -> Result<String, String> {
    match text.split_once('=') {
        Some((name, _)) if !name.trim().is_empty() => Ok(text.into()),
        _ => Err("expected NAME=VALUE".into()),
    }
}

/// Reads a length of time such as `250ms`, `2s` or `1min`.
pub fn duration(text: &str) -> Result<Duration, String> {
    let signed = text.parse::<jiff::SignedDuration>().ok();
    signed
        .and_then(|signed| signed.try_into().ok())
        .ok_or_else(|| "expected a time such as 250ms, 2s or 1min".into())
}

/// Opens a file, or stdin for `-`, and gives its name for messages.
pub fn open_input(path: &Path) -> Result<(String, Box<dyn Read>), Messages> {
    if path == Path::new("-") {
        return Ok(("<stdin>".into(), Box::new(io::stdin())));
    }
    let file = File::open(path).and_then(|file| {
        if path.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { Ok(file) }
    });
    let file = file.map_err(|error| {
        Messages::error(format_args!(
            "cannot read {}: {}; check the path",
            path.display(),
            error.kind()
        ))
    })?;
    Ok((path.display().to_string(), Box::new(file)))
}
