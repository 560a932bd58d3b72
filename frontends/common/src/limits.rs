//! The limits that all languages share. `docs/limits.md` states them, and a test stands on each side of each.

/// In bytes.
pub const LARGEST_SOURCE: usize = 64 << 20;
/// The most scalars that one variable may hold.
pub const LARGEST_VARIABLE: u64 = 1 << 28;
/// How deep a syntax tree may be. Each operator of a chain is a level.
pub const DEEPEST_TREE: usize = 200_000;
/// How deep types may nest.
pub const DEEPEST_TYPE: usize = 100;
/// How many errors of one file are shown.
pub const MOST_ERRORS: usize = 100;
/// How many files one program may be made of. One that is included twice counts twice.
pub const MOST_FILES: usize = 1000;
