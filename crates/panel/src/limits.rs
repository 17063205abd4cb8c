//! The limits on panel files. Each is far above real use, and bounds time, memory or stack.

/// The files that one panel reads.
pub const MAX_FILES: usize = 64;

/// The controllers and panels that one panel builds on.
pub const MAX_LAYERS: usize = 32;

/// The values worked out and the bytes produced. A built-in panel needs a few thousand.
pub const MAX_WORK: usize = 500_000;

/// How deep an expression is, with the `let`s that it uses.
pub const MAX_DEPTH: usize = 96;

/// How deep the blocks of a sequence nest, with the sequences that it runs.
pub const MAX_CALL_DEPTH: usize = 32;

/// The items of a list, and the bytes of a command.
pub const MAX_LIST: usize = 4096;

/// The words of one type.
pub const MAX_WORDS: usize = 256;

/// The bytes of a note or a message.
pub const MAX_TEXT: usize = 4096;

/// The terms of an expression that the runtime works out.
pub const MAX_LIVE_TERMS: usize = 64;

pub use pixplan_plan::MAX_SIDE;

/// The longest pause: a minute.
pub const MAX_WAIT_NS: f64 = 60e9;

/// The options of one panel.
pub const MAX_OPTIONS: usize = 256;

/// The commands and registers of one panel.
pub const MAX_COMMANDS: usize = 2048;

/// The `fold`s of one panel.
pub const MAX_FOLDS: usize = 256;

/// What the runtime has room for.
pub const MAX_PINS: usize = 32;
pub const MAX_CONTROLS: usize = 16;
pub const MAX_CHANNELS: usize = 16;
pub const SLOTS: u8 = 12;

/// The panels in a file that is checked on its own, and likewise the controllers.
pub const MAX_DEFINITIONS: usize = 64;
