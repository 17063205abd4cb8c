//! The font that a theme or a container asks for, before it is loaded.

use std::rc::Rc;

use pixplan_assets::{Face, FontOptions};

/// A face and its fallbacks, with the options of a `font` declaration.
pub struct Family {
    /// Unique in the layout.
    pub name: String,
    pub faces: Vec<Face>,
    /// The name of the first face, if it is built in.
    pub built_in: Option<String>,
    pub options: FontOptions,
    /// Whether one of its faces could not be read.
    pub broken: bool,
}

/// What `font=`, `size=` and `bold=` have said so far.
#[derive(Clone, Default)]
pub struct FontChoice {
    pub family: Option<Rc<Family>>,
    pub size: Option<u16>,
    pub bold: bool,
}

impl FontChoice {
    pub fn set_family(&mut self, family: Rc<Family>) {
        // A font that has a size of its own is not scaled by one from further out.
        if family.options.size.is_some() || !family.faces.iter().any(Face::is_scalable) {
            self.size = None;
        }
        self.family = Some(family);
    }
}
