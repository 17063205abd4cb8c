//! Everything that the passes build up and share.

use std::collections::HashMap;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use pixplan_assets::Cache;
use pixplan_plan::model::panel::Panel;
use pixplan_plan::model::{Feed, Picture, Rule};
use pixplan_syntax::{Decl, Diagnostics, Node, Sources, Span};

use crate::eval::Evaluator;
use crate::fault::Result;
use crate::fonts::Fonts;
use crate::palette::Palette;
use crate::reporter::Reporter;
use crate::scope::Scope;
use crate::theme::Theme;

/// One compile, for one panel.
pub struct Context<'a> {
    pub evaluator: Evaluator<'a>,
    pub cache: &'a Cache,

    pub components: HashMap<String, Rc<Component<'a>>>,
    pub styles: HashMap<String, &'a Node>,
    pub themes: HashMap<String, Theme>,
    /// The theme of a screen that names none.
    pub theme: Rc<Theme>,
    /// The zone of a time that names none, unless that is the runtime's own.
    pub zone: Option<u16>,
    /// The screens that `next` and `previous` go through.
    pub cycle: Vec<u16>,

    pub feeds: Vec<Feed>,
    pub fonts: Fonts,
    pub palette: Palette,
    pub pictures: Vec<Picture>,
    /// The index of each picture, by a description of what it was made from.
    pub picture_indices: HashMap<String, u16>,
    pub picture_bytes: usize,
    pub rules: Vec<(Precedence, Rule)>,

    /// The screen that is being built.
    pub screen: Option<u16>,
    /// How many menus that screen has so far.
    pub menus: usize,
    pub widgets: usize,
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
            evaluator: Evaluator::new(panel, Reporter::new(sources, diagnostics)),
            cache,
            components: HashMap::new(),
            styles: HashMap::new(),
            themes: Theme::built_in(),
            theme: Rc::default(),
            zone: None,
            cycle: vec![],
            feeds: vec![],
            fonts: Fonts::default(),
            palette: Palette::default(),
            pictures: vec![],
            picture_indices: HashMap::new(),
            picture_bytes: 0,
            rules: vec![],
            screen: None,
            menus: 0,
            widgets: 0,
        }
    }

    /// The surroundings of a screen, or of a declaration.
    pub fn root_scope(&self) -> Scope<'a> {
        Scope::root(&self.theme, self.zone)
    }

    /// Runs `step`, and reports its error.
    pub fn attempt<T>(&mut self, step: impl FnOnce(&mut Self) -> Result<T>) -> Option<T> {
        let result = step(self);
        self.reporter.ok(result)
    }

    /// The width and height of the screen.
    pub fn extent(&self) -> [i32; 2] {
        [self.panel.width.into(), self.panel.height.into()]
    }
}

impl<'a> Deref for Context<'a> {
    type Target = Evaluator<'a>;

    fn deref(&self) -> &Self::Target {
        &self.evaluator
    }
}

impl DerefMut for Context<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.evaluator
    }
}
