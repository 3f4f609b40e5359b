//! What the build tells the preprocessor.

use std::sync::Arc;

use super::Preludes;
use crate::File;

/// Finds an included file from its spelling, whether it is in quotes, and the file including it.
/// It must give the same `Arc` for the same file.
pub type Resolver<'a> = dyn Fn(&str, bool, &File) -> Option<Arc<File>> + 'a;

#[derive(Clone, Default)]
pub struct Options {
    /// Each as `-D` takes it: `NAME`, `NAME=VALUE` or `NAME(a)=VALUE`.
    pub defines: Vec<String>,
    /// The headers to read before the main file, as `-include` names them.
    pub includes: Vec<String>,
    /// The build's flags are known, so an `#if` is decided unless it tests what we cannot have seen.
    pub configured: bool,
    /// Makes units that start with the same includes quicker, and changes no result.
    pub preludes: Option<Arc<Preludes>>,
}
