//! Guarantees that a file and all that it imports are parsed, and hold only definitions.

use std::path::Path;

use pixplan_syntax::{Diagnostic, Diagnostics, FileId, Node, Sources, Span, parse};

use crate::limits::MAX_FILES;

/// The two kinds of definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Controller,
    Panel,
}

impl Sort {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Controller => "controller",
            Self::Panel => "panel",
        }
    }
}

/// A definition: the index of its file, and of its statement there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Definition(pub usize, usize);

#[derive(Debug)]
struct File {
    id: FileId,
    /// The name under which it is built in.
    built_in: Option<String>,
    nodes: Vec<Node>,
    imports: Vec<usize>,
    is_loading: bool,
}

/// The files read so far.
#[derive(Debug, Default)]
pub struct Library {
    files: Vec<File>,
}

/// The name and text of each built-in file. It defines one controller or panel of that name.
pub fn built_in_files() -> impl Iterator<Item = (&'static str, &'static str)> {
    pixplan_layouts::files("panels").filter_map(|(path, bytes)| {
        Some((path.strip_prefix("panels/")?.strip_suffix(".panel")?, str::from_utf8(bytes).ok()?))
    })
}

/// The names of the built-in definitions of one sort, found without parsing.
pub fn built_in_names(sort: Sort) -> impl Iterator<Item = &'static str> {
    let defines = move |text: &str| text.lines().any(|line| line.starts_with(sort.keyword()));
    built_in_files().filter(move |(_, text)| defines(text)).map(|(name, _)| name)
}

/// Whether a user means a file by `name`, rather than something built in.
pub fn is_path(name: &str) -> bool {
    name.contains(['/', '\\', '.'])
}

/// The name of a controller or a panel whose file has loaded.
pub fn name_of(node: &Node) -> &str {
    node.args.first().and_then(|name| name.word().ok()).unwrap_or_default()
}

impl Library {
    pub fn node(&self, definition: Definition) -> &Node {
        &self.files[definition.0].nodes[definition.1]
    }

    pub fn id(&self, file: usize) -> FileId {
        self.files[file].id
    }

    /// The definitions of one sort in `file` itself.
    pub fn defined(&self, file: usize, sort: Sort) -> impl Iterator<Item = Definition> {
        let nodes = self.files[file].nodes.iter().enumerate();
        nodes
            .filter(move |(_, node)| node.name.text == sort.keyword())
            .map(move |(index, _)| Definition(file, index))
    }

    /// The definitions of one sort in `file` and in all that it imports, nearest first.
    pub fn visible(&self, file: usize, sort: Sort) -> Vec<Definition> {
        let mut files = vec![file];
        let mut next = 0;
        while let Some(&file) = files.get(next) {
            for import in &self.files[file].imports {
                if !files.contains(import) {
                    files.push(*import);
                }
            }
            next += 1;
        }
        files.into_iter().flat_map(|file| self.defined(file, sort)).collect()
    }
}

/// Reads files into a [`Library`].
#[derive(Debug)]
pub struct Loader<'a> {
    pub library: Library,
    pub sources: &'a mut Sources,
    pub diagnostics: &'a mut Diagnostics,
}

impl<'a> Loader<'a> {
    pub fn new(sources: &'a mut Sources, diagnostics: &'a mut Diagnostics) -> Self {
        Self { library: Library::default(), sources, diagnostics }
    }

    /// Loads the built-in file called `name`, if there is one.
    pub fn built_in(&mut self, name: &str) -> Option<usize> {
        let name = name.to_lowercase().replace('_', "-");
        let files = &self.library.files;
        if let Some(known) = files.iter().position(|file| file.built_in.as_ref() == Some(&name)) {
            return Some(known);
        }
        let (_, text) = built_in_files().find(|(known, _)| *known == name)?;
        let id = self.sources.add(format!("<built-in>/{name}.panel"), text);
        self.add(id, Some(name))
    }

    /// Loads the file at `path`, which `span` names.
    pub fn file(&mut self, path: &Path, span: Option<Span>) -> Option<usize> {
        let placed = |error: Diagnostic| Diagnostic { span: error.span.or(span), ..error };
        if self.library.files.len() >= MAX_FILES {
            let message = format!("a panel can be spread over at most {MAX_FILES} files");
            self.diagnostics.push(placed(Diagnostic::general(message)));
            return None;
        }
        let id = self.diagnostics.ok(self.sources.load(path).map_err(placed))?;
        match self.library.files.iter().position(|file| file.id == id) {
            Some(known) if self.library.files[known].is_loading => {
                let message = format!("`{}` imports itself", self.sources.name(id));
                let help = "move what both files need into a third";
                self.diagnostics.push(placed(Diagnostic::general(message).help(help)));
                None
            }
            Some(known) => Some(known),
            None => self.add(id, None),
        }
    }

    fn add(&mut self, id: FileId, built_in: Option<String>) -> Option<usize> {
        let errors = self.diagnostics.error_count();
        let nodes = parse(self.sources, id, self.diagnostics);
        let index = self.library.files.len();
        let file = File { id, built_in, nodes: Vec::new(), imports: Vec::new(), is_loading: true };
        self.library.files.push(file);
        let mut names = std::collections::HashMap::new();
        for node in &nodes {
            match node.name.text.as_str() {
                "import" => {
                    let import = self.import(node, id);
                    self.library.files[index].imports.extend(import);
                }
                keyword @ ("controller" | "panel") => {
                    let props: Vec<_> = node.props.iter().map(|p| p.key.text.as_str()).collect();
                    node.check_shape(1, &props, true, self.diagnostics);
                    let name = node.arg(0, "a name").and_then(|name| name.word());
                    if let Some(name) = self.diagnostics.ok(name)
                        && let Some(first) = names.insert((keyword, name.to_lowercase()), node.span)
                    {
                        let message = format!("the {keyword} `{name}` is defined twice");
                        let error = Diagnostic::error(node.span, message);
                        self.diagnostics.push(error.label(first, "first defined here"));
                    }
                }
                other => self.diagnostics.push(
                    Diagnostic::error(node.name.span, format!("`{other}` cannot stand here"))
                        .did_you_mean(other, ["import", "controller", "panel"])
                        .help("a panel file holds `import`s, `controller`s and `panel`s"),
                ),
            }
        }
        let file = &mut self.library.files[index];
        (file.nodes, file.is_loading) = (nodes, false);
        (self.diagnostics.error_count() == errors).then_some(index)
    }

    fn import(&mut self, node: &Node, from: FileId) -> Option<usize> {
        node.check_shape(1, &[], false, self.diagnostics);
        let target = self.diagnostics.ok(node.arg(0, "a file name or a built-in name"))?;
        let name = self.diagnostics.ok(target.word())?;
        let path = self.sources.resolve(from, name);
        if is_path(name) && path.exists() {
            return self.file(&path, Some(target.span));
        }
        if let Some(file) = self.built_in(name.strip_suffix(".panel").unwrap_or(name)) {
            return Some(file);
        }
        if is_path(name) {
            return self.file(&path, Some(target.span));
        }
        self.diagnostics.push(
            Diagnostic::error(target.span, format!("nothing called `{name}` is built in"))
                .did_you_mean(name, built_in_files().map(|(name, _)| name))
                .help(format!("a file of your own is imported by its path: \"{name}.panel\"")),
        );
        None
    }
}
