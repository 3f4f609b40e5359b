//! Bounds on the input. Passing one gives an error of kind [`crate::ErrorKind::Limit`].

/// Bytes in one file.
pub const FILE_SIZE: usize = 1 << 30;
/// Tokens in one file.
pub const TOKENS: usize = 24_000_000;
/// Levels of brackets, statements, declarators, `#if` groups and macro arguments.
pub const NESTING: usize = 1_000;
/// Height of an expression's tree, to which each operator of `a + b + c` adds one.
pub const EXPRESSION_DEPTH: usize = 10_000;
/// Tokens that the expansion of one macro invocation may handle.
pub const MACRO_EXPANSION: usize = 2_000_000;
/// Tokens that macros and repeated inclusions may add to one translation unit, beyond a
/// few times those written in its files.
pub const UNIT_EXPANSION: usize = 10_000_000;
/// Items in the initialisers of a function, or of the top level.
pub const INITIALIZER_ITEMS: usize = 1_000_000;
/// Levels of `#include`.
pub const INCLUDE_DEPTH: usize = 200;
/// Files in one translation unit.
pub const FILES: usize = 65_000;
