use std::io::Read;
use std::path::{Path, PathBuf};
use std::{fs, io};

use pixplan_host::{Messages, has_extension, note, rewrite_file};
use pixplan_syntax::limits::MAX_FILE_SIZE;
use pixplan_syntax::{Sources, decode, format, printable, read_file};

use crate::failure::Failure;
use crate::output::print;

const EXTENSIONS: [&str; 3] = ["layout", "panel", "board"];

/// Tidy the indentation and spacing of layout, panel and board files
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pixplan fmt status.layout\n  pixplan fmt --check .")]
pub struct Args {
    /// Files, or directories to search; - formats stdin to stdout
    #[arg(default_value = ".")]
    paths: Vec<PathBuf>,
    /// Change nothing, and fail if any file would change
    #[arg(long)]
    check: bool,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let mut files = Vec::new();
    for path in &args.paths {
        if path.is_dir() {
            search(path, &mut files).map_err(|error| Messages::about(path, error))?;
        } else {
            files.push(path.clone());
        }
    }
    if files.is_empty() {
        return Err(Messages::error("found no .layout, .panel or .board files").into());
    }
    let mut failed = false;
    for path in &files {
        match tidy(path, args.check) {
            Ok(true) if args.check => {
                note(format_args!("{} is not formatted", printable(&path.to_string_lossy())));
                failed = true;
            }
            Ok(_) => {}
            Err(messages) => {
                messages.print();
                failed = true;
            }
        }
    }
    if failed { Err(Failure::Reported) } else { Ok(()) }
}

/// Formats one file, and says whether that makes a difference.
fn tidy(path: &Path, only_check: bool) -> Result<bool, Messages> {
    let (mut sources, is_stdin) = (Sources::new(), path == Path::new("-"));
    let (bytes, file) = if is_stdin {
        let mut bytes = Vec::new();
        let read = io::stdin().take(MAX_FILE_SIZE + 1).read_to_end(&mut bytes);
        read.map_err(|error| Messages::about(path, error))?;
        if bytes.len() as u64 > MAX_FILE_SIZE {
            return Err(Messages::error("<stdin> is larger than a source file may be"));
        }
        let text =
            decode(&bytes).map_err(|error| Messages::error(format_args!("<stdin>: {error}")))?;
        (bytes, Ok(sources.add("<stdin>", text)))
    } else {
        (read_file(path, MAX_FILE_SIZE)?, sources.load(path))
    };
    let text = file.map_err(Into::into).and_then(|file| format(&sources, file));
    let text = text.map_err(|diagnostics| Messages::new(diagnostics, sources))?;
    let differs = text.as_bytes() != bytes;
    match (only_check, is_stdin) {
        (false, true) => print(text),
        (false, false) if differs => rewrite_file(path, text.as_bytes())?,
        _ => {}
    }
    Ok(differs)
}

/// Leaves out hidden directories, build output and links, which may lead anywhere.
fn search(directory: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    let mut entries = fs::read_dir(directory)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let (name, path, kind) = (entry.file_name(), entry.path(), entry.file_type()?);
        if name.as_encoded_bytes().starts_with(b".") || name == "target" {
            continue;
        } else if kind.is_dir() {
            search(&path, files)?;
        } else if kind.is_file()
            && EXTENSIONS.iter().any(|extension| has_extension(&path, extension))
        {
            files.push(path);
        }
    }
    Ok(())
}
