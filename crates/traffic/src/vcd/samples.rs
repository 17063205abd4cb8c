//! The levels of a capture at each moment, in whichever format they were saved.

use std::io::BufRead;

use super::Level;
use super::dump::{Channel, Dump, Moment};
use super::table::{Table, is_table};
use crate::Problem;

pub(super) enum Samples<R> {
    Dump(Dump<R>),
    Table(Table<R>),
}

impl<R: BufRead> Samples<R> {
    /// Reads the header.
    pub(super) fn new(mut source: R) -> Result<Self, Problem> {
        match source.fill_buf().is_ok_and(is_table) {
            true => Table::new(source).map(Self::Table),
            false => Dump::new(source).map(Self::Dump),
        }
    }

    pub(super) fn channels(&self) -> &[Channel] {
        match self {
            Self::Dump(dump) => &dump.channels,
            Self::Table(table) => &table.channels,
        }
    }

    pub(super) fn levels(&self) -> &[Level] {
        match self {
            Self::Dump(dump) => &dump.levels,
            Self::Table(table) => &table.levels,
        }
    }

    /// The line last read.
    pub(super) fn line(&self) -> u64 {
        match self {
            Self::Dump(dump) => dump.line(),
            Self::Table(table) => table.line(),
        }
    }

    /// Goes on to the levels of the next moment.
    pub(super) fn advance(&mut self) -> Result<Option<Moment>, Problem> {
        match self {
            Self::Dump(dump) => dump.advance(),
            Self::Table(table) => table.advance(),
        }
    }
}
