//! The pest grammar of pixplan's layout, panel and board files.
//!
//! Internal to pixplan.
#![allow(missing_docs, reason = "the rules are described in the grammar")]

extern crate alloc;

/// The parser that pest derives from `pixplan.pest`.
#[derive(pest_derive::Parser)]
#[grammar = "pixplan.pest"]
pub struct Grammar;
