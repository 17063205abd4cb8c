//! `from file`.

use crate::kind::{BadArguments, Kind, one_argument};

pub const FILE: Kind = Kind {
    name: "file",
    arguments: r#""path""#,
    doc: "a file's content; sysfs and procfs work",
    check: |arguments| {
        let message = "`from file` needs one path, in quotes";
        one_argument(arguments, BadArguments { message, help: None })
    },
    #[cfg(feature = "readers")]
    open: |sources, folder| {
        let path = folder.join(sources[0].argument().unwrap_or_default());
        Ok(Box::new(move || read(&path).map(crate::Content::Bytes)))
    },
    ..Kind::USUAL
};

#[cfg(feature = "readers")]
fn read(path: &std::path::Path) -> Result<Vec<u8>, String> {
    /// Lets a writer that has just emptied a file fill it again.
    const REWRITE_TIME: std::time::Duration = std::time::Duration::from_millis(20);

    let read =
        || pixplan_syntax::read_file(path, crate::LARGEST_CONTENT as u64).map_err(|it| it.message);
    let bytes = read()?;
    if bytes.is_empty() {
        std::thread::sleep(REWRITE_TIME);
        return read();
    }
    Ok(bytes)
}
