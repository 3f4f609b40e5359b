use std::num::NonZero;

/// One `#define` that a translation unit has read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MacroId {
    /// A [`File::number`](crate::File::number).
    pub(crate) file: NonZero<u32>,
    /// Indexes that file's definitions.
    pub(crate) index: u32,
}
