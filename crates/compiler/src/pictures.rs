//! The pictures of a plan, each made once.

use std::collections::HashMap;

use pixplan_plan::model::Picture;
use pixplan_syntax::Span;

use crate::fault::{Result, asset};
use crate::limits::MAX_PICTURE_BYTES;
use crate::reporter::Reporter;

#[derive(Default)]
pub struct Pictures {
    pub list: Vec<Picture>,
    /// The index of each, by a description of what it was made from.
    indices: HashMap<String, u16>,
    bytes: usize,
}

impl Pictures {
    /// The index of the picture that `key` describes. It is made only the first time.
    pub fn add(
        &mut self,
        reporter: &mut Reporter,
        key: String,
        span: Span,
        make: impl FnOnce() -> std::result::Result<Picture, pixplan_assets::Error>,
    ) -> Result<u16> {
        if let Some(&index) = self.indices.get(&key) {
            return Ok(index);
        }
        let picture = make().map_err(asset(span))?;
        let planes =
            picture.frames.iter().flat_map(|frame| [&frame.pixels, &frame.alpha]).flatten();
        self.bytes += planes.map(|plane| plane.0.len()).sum::<usize>();
        if self.bytes > MAX_PICTURE_BYTES {
            let how = format!("has over {} MiB of pictures", MAX_PICTURE_BYTES >> 20);
            return Err(reporter.give_up(span, how));
        }
        reporter.spend(500, span)?;
        let index = self.list.len() as u16;
        self.indices.insert(key, index);
        self.list.push(picture);
        Ok(index)
    }
}
