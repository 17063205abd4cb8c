//! What a statement inherits from its surroundings: names, colours and fonts.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use pixplan_syntax::Node;

use crate::context::Context;
use crate::fonts::FontChoice;
use crate::theme::Theme;
use crate::value::{Term, Value};

/// The surroundings of a statement.
#[derive(Clone)]
pub struct Env<'a> {
    pub scope: Option<Rc<Scope<'a>>>,
    pub ink: Rc<Ink>,
    /// Whether the live conditions around it hold.
    pub shown: Term,
    /// How many containers, conditions, loops and calls are around it.
    pub depth: usize,
}

/// The names of one block, loop turn or component call.
#[derive(Default)]
pub struct Scope<'a> {
    pub names: RefCell<HashMap<String, Value>>,
    /// The block around it. A component sees none of its caller's names.
    pub parent: Option<Rc<Scope<'a>>>,
    pub call: Option<Call<'a>>,
}

/// A use of a component.
pub struct Call<'a> {
    pub name: &'a str,
    /// The block that the caller passes, and the names that it sees.
    pub children: &'a [Node],
    pub caller: Option<Rc<Scope<'a>>>,
}

/// The properties that pass from a container to everything in it.
#[derive(Clone)]
pub struct Ink {
    pub theme: Rc<Theme>,
    /// Whether the theme's foreground and background have changed places.
    pub inverse: Term,
    /// The colour that `color=` chose.
    pub color: Option<Term>,
    /// From 0 to 1.
    pub opacity: Term,
    pub font: FontChoice,
    pub zone: Option<u16>,
}

impl<'a> Env<'a> {
    /// The surroundings of a screen, or of a declaration.
    pub fn root(cx: &Context<'a>) -> Self {
        let ink = Ink {
            theme: cx.theme.clone(),
            inverse: false.into(),
            color: None,
            opacity: 1.into(),
            font: cx.theme.font.clone(),
            zone: cx.zone,
        };
        Self { scope: None, ink: ink.into(), shown: true.into(), depth: 0 }
    }

    /// The same surroundings with more names.
    pub fn with(&self, names: impl IntoIterator<Item = (String, Value)>) -> Self {
        let names = RefCell::new(names.into_iter().collect());
        let scope = Scope { names, parent: self.scope.clone(), call: None };
        Self { scope: Some(scope.into()), ..self.clone() }
    }

    /// The same surroundings without any local names.
    pub fn global(&self) -> Self {
        Self { scope: None, ..self.clone() }
    }

    pub fn ink_mut(&mut self) -> &mut Ink {
        Rc::make_mut(&mut self.ink)
    }

    pub fn local(&self, name: &str) -> Option<Value> {
        self.scopes().find_map(|scope| scope.names.borrow().get(name).cloned())
    }

    pub fn local_names(&self) -> Vec<String> {
        self.scopes().flat_map(|s| s.names.borrow().keys().cloned().collect::<Vec<_>>()).collect()
    }

    /// The use of the component whose body this is in.
    pub fn call(&self) -> Option<&Call<'a>> {
        self.scopes().last()?.call.as_ref()
    }

    /// The uses of components that led here, innermost first.
    pub fn calls(&self) -> impl Iterator<Item = &Call<'a>> {
        std::iter::successors(self.call(), |call| {
            chain(call.caller.as_deref()).last()?.call.as_ref()
        })
    }

    fn scopes(&self) -> impl Iterator<Item = &Scope<'a>> {
        chain(self.scope.as_deref())
    }
}

fn chain<'s, 'a>(first: Option<&'s Scope<'a>>) -> impl Iterator<Item = &'s Scope<'a>> {
    std::iter::successors(first, |scope| scope.parent.as_deref())
}
