//! The limits on source files. Each is far above real use, and bounds time, memory or stack.

/// The size of a source file in bytes.
pub const MAX_FILE_SIZE: u64 = 4 << 20;

/// The statements in one file.
pub const MAX_STATEMENTS: usize = 200_000;

/// How deep blocks and brackets nest, and how deep an expression's tree is.
///
/// The grammar holds the same number, because it has to stop before the stack runs out.
pub const MAX_NESTING: usize = 64;

/// The values in one expression. The items of a list count separately.
pub const MAX_TERMS: usize = 1000;

/// The errors that one run reports, and likewise the warnings.
pub const MAX_DIAGNOSTICS: usize = 50;
