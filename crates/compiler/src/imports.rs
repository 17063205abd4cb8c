//! Replaces each `import` with the statements of its file.

use std::collections::HashSet;

use pixplan_syntax::{Diagnostic, Diagnostics, Expr, FileId, Node, Sources, parse};

use crate::limits::{MAX_FILES, MAX_IMPORT_DEPTH};
use crate::statement::StatementDoc;

pub const IMPORT: StatementDoc = StatementDoc::new(
    &["import"],
    "import \"parts.layout\"",
    "Reads another file's statements first. The importing file may replace its constants, \
     components and styles. `import \"widgets\"` reads the \
     [built-in components](widgets.md#built-in-components).",
);

struct Importer<'i> {
    sources: &'i mut Sources,
    diagnostics: &'i mut Diagnostics,
    /// The files that are being read, outermost first.
    open: Vec<FileId>,
    seen: HashSet<FileId>,
    libraries: HashSet<&'static str>,
    statements: Vec<Node>,
}

/// The statements of `root` and of all that it imports, each file once. Nothing if one is
/// unreadable.
pub fn resolve(
    root: FileId,
    nodes: Vec<Node>,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<Node>> {
    let errors = diagnostics.error_count();
    let (open, seen) = (vec![root], HashSet::from([root]));
    let mut importer = Importer {
        sources,
        diagnostics,
        open,
        seen,
        libraries: HashSet::new(),
        statements: vec![],
    };
    importer.add(nodes);
    (importer.diagnostics.error_count() == errors).then_some(importer.statements)
}

/// The name and the text of each built-in file of components.
fn libraries() -> impl Iterator<Item = (&'static str, &'static str)> {
    pixplan_layouts::files("components").filter_map(|(path, bytes)| {
        Some((
            path.strip_prefix("components/")?.strip_suffix(".layout")?,
            str::from_utf8(bytes).ok()?,
        ))
    })
}

/// The built-in file that has a component called `name`.
pub fn library_with(name: &str) -> Option<&'static str> {
    let declaration = format!("\ncomponent {name}(");
    libraries().find(|(_, text)| text.contains(&declaration)).map(|(library, _)| library)
}

impl Importer<'_> {
    fn add(&mut self, nodes: Vec<Node>) {
        // Imports come first wherever they stand, so that a file can use and replace what they
        // declare.
        let (imports, own): (Vec<_>, Vec<_>) = nodes.into_iter().partition(|node| IMPORT.is(node));
        for import in imports {
            if self.diagnostics.is_full() {
                return;
            }
            import.check_shape(1, &[], false, self.diagnostics);
            match import.arg(0, "a file name").and_then(|name| self.open(name)) {
                Ok(Some(file)) => {
                    let nodes = parse(self.sources, file, self.diagnostics);
                    self.open.push(file);
                    self.add(nodes);
                    self.open.pop();
                }
                Ok(None) => {}
                Err(error) => self.diagnostics.push(error),
            }
        }
        self.statements.extend(own);
    }

    /// The file that `name` stands for, unless it has been read already.
    fn open(&mut self, name: &Expr) -> Result<Option<FileId>, Diagnostic> {
        let (written, span) = (name.word()?, name.span);
        if let Some((library, text)) = libraries().find(|(library, _)| *library == written) {
            let new = self.libraries.insert(library);
            return Ok(new.then(|| self.sources.add(format!("built-in {library}.layout"), text)));
        }
        if written.ends_with(".panel") {
            let error = Diagnostic::error(span, "a layout does not import a panel file");
            return Err(error.help(format!("write `panel \"{written}\"`")));
        }
        if self.open.len() > MAX_IMPORT_DEPTH || self.seen.len() == MAX_FILES {
            let message = format!(
                "a layout reads at most {MAX_FILES} files, through at most {MAX_IMPORT_DEPTH} levels of imports"
            );
            return Err(Diagnostic::error(span, message));
        }
        let path = self.sources.resolve(span.file, written);
        let file = self.sources.load(path).map_err(|error| match written.contains('.') {
            true => error.or_at(span),
            false => error
                .or_at(span)
                .did_you_mean(written, libraries().map(|(library, _)| library))
                .help(format!("a file is named with its ending, as in \"{written}.layout\"")),
        })?;
        if let Some(start) = self.open.iter().position(|open| *open == file) {
            let names: Vec<_> = self.open[start..]
                .iter()
                .chain([&file])
                .map(|file| self.sources.name(*file))
                .collect();
            let error = Diagnostic::error(span, "these imports form a cycle")
                .label(span, names.join(" → "));
            return Err(error.help("move what both files need into a third"));
        }
        Ok(self.seen.insert(file).then_some(file))
    }
}
