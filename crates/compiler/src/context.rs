//! Everything that the passes build up and share.

use std::collections::HashMap;
use std::rc::Rc;

use pixplan_assets::Cache;
use pixplan_plan::Depth;
use pixplan_plan::model::panel::Panel;
use pixplan_plan::model::{Feed, Picture, Rule, Zone};
use pixplan_syntax::{Decl, Diagnostic, Diagnostics, Node, Sources, Span};

use crate::fault::{Fault, Result};
use crate::fonts::Fonts;
use crate::limits::{MAX_FIELDS, MAX_REPEATED_ERRORS, MAX_WORK};
use crate::theme::{Palette, Theme};
use crate::value::{Fields, Value};

/// One compile, for one panel.
pub struct Context<'a> {
    pub sources: &'a mut Sources,
    pub diagnostics: &'a mut Diagnostics,
    pub cache: &'a Cache,
    pub panel: &'a Panel,

    /// Data and constants, each with the place that declares it.
    pub globals: HashMap<String, (Value, Span)>,
    pub components: HashMap<String, Rc<Component<'a>>>,
    pub styles: HashMap<String, &'a Node>,
    pub themes: HashMap<String, Theme>,
    /// The theme of a screen that names none.
    pub theme: Rc<Theme>,
    /// The zone of a time that names none, unless that is the runtime's own.
    pub zone: Option<u16>,
    pub placeholder: String,
    pub screen_names: Vec<String>,
    /// The screens that `next` and `previous` go through.
    pub cycle: Vec<u16>,

    pub fields: Fields,
    pub feeds: Vec<Feed>,
    pub fonts: Fonts,
    pub palette: Palette,
    pub pictures: Vec<Picture>,
    /// The index of each picture, by a description of what it was made from.
    pub picture_indices: HashMap<String, u16>,
    pub picture_bytes: usize,
    pub zones: Vec<Zone>,
    pub rules: Vec<(Precedence, Rule)>,

    /// The screen that is being built.
    pub screen: Option<u16>,
    /// How many menus that screen has so far.
    pub menus: usize,
    /// The innermost call of a component that is being written out.
    pub use_site: Option<Span>,
    pub widgets: usize,
    pub work: usize,
    /// Whether a limit has been passed, after which nothing more is tried.
    pub exhausted: bool,
}

/// A `component` declaration.
pub struct Component<'a> {
    pub name: &'a str,
    pub span: Span,
    pub takes_children: bool,
    pub params: &'a [Decl],
    pub body: &'a [Node],
    pub used: std::cell::Cell<bool>,
}

/// Which rules are tried first. Only the first that acts on an input event does so.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Editing,
    Screen,
    Menu,
    Layout,
    Default,
}

impl<'a> Context<'a> {
    pub fn new(
        panel: &'a Panel,
        cache: &'a Cache,
        sources: &'a mut Sources,
        diagnostics: &'a mut Diagnostics,
    ) -> Self {
        Self {
            sources,
            diagnostics,
            cache,
            panel,
            globals: HashMap::new(),
            components: HashMap::new(),
            styles: HashMap::new(),
            themes: Theme::built_in(),
            theme: Rc::default(),
            zone: None,
            placeholder: "--".into(),
            screen_names: vec![],
            cycle: vec![],
            fields: Fields::default(),
            feeds: vec![],
            fonts: Fonts::default(),
            palette: Palette::default(),
            pictures: vec![],
            picture_indices: HashMap::new(),
            picture_bytes: 0,
            zones: vec![],
            rules: vec![],
            screen: None,
            menus: 0,
            use_site: None,
            widgets: 0,
            work: 0,
            exhausted: false,
        }
    }

    /// Adds a diagnostic, and says which use of a component it belongs to.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        let is_built_in =
            diagnostic.span.is_some_and(|span| self.sources.path(span.file).is_none());
        self.diagnostics.push(match self.use_site {
            Some(span) if is_built_in => {
                Diagnostic { span: Some(span), labels: vec![], ..diagnostic }
            }
            Some(span) if Some(span) != diagnostic.span => diagnostic.label(span, "used here"),
            _ => diagnostic,
        });
        self.exhausted |=
            self.diagnostics.is_full() || self.diagnostics.error_count() > MAX_REPEATED_ERRORS;
    }

    /// The value of `result`, or nothing after reporting its error.
    pub fn ok<T>(&mut self, result: std::result::Result<T, impl Into<Fault>>) -> Option<T> {
        match result.map_err(Into::into) {
            Ok(value) => Some(value),
            Err(Fault::New(diagnostic)) => {
                self.report(*diagnostic);
                None
            }
            Err(Fault::Reported) => None,
        }
    }

    /// Runs `step`, and reports its error.
    pub fn attempt<T>(&mut self, step: impl FnOnce(&mut Self) -> Result<T>) -> Option<T> {
        let result = step(self);
        self.ok(result)
    }

    /// Counts work that is done for the words at `span`, and fails once there has been too much.
    pub fn spend(&mut self, work: usize, span: Span) -> Result<()> {
        self.work = self.work.saturating_add(work);
        if self.exhausted {
            Err(Fault::Reported)
        } else if self.work > MAX_WORK {
            Err(self.give_up(span, format!("takes over {MAX_WORK} steps to write out")))
        } else if self.fields.count() > MAX_FIELDS {
            Err(self.give_up(span, format!("holds over {MAX_FIELDS} values")))
        } else {
            Ok(())
        }
    }

    /// Reports that the layout is over a limit, and stops all further work.
    pub fn give_up(&mut self, span: Span, how: String) -> Fault {
        if !std::mem::replace(&mut self.exhausted, true) {
            let error = Diagnostic::error(span, format!("the layout is too large: it {how}"))
                .label(span, "the limit is passed here")
                .help("each use of a component and each turn of a loop counts again");
            self.report(error);
        }
        Fault::Reported
    }

    pub fn is_mono(&self) -> bool {
        self.panel.depth == Depth::Mono
    }

    /// The width and height of the screen.
    pub fn extent(&self) -> [i32; 2] {
        [self.panel.width.into(), self.panel.height.into()]
    }
}
