use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::{FileFacts, Fix, Id, Request, Source};

/// Turns files of one language into facts. It is called from several threads at once.
pub trait Frontend: Send + Sync {
    /// In lower case, without the dot.
    fn extensions(&self) -> &'static [&'static str];

    /// Lowers what it can of a file, and reports the rest among the facts' diagnostics.
    /// The result may depend only on what it asks of `files`.
    fn lower(&self, path: &str, files: &dyn Files) -> Result<FileFacts, ReadError>;

    /// Drops whatever is cached for a file that no longer exists.
    fn forget(&self, _path: &str) {}

    /// Tells an edit that means nothing to most of the files that read the edited one. Without an
    /// answer, all of those are lowered again.
    fn compare(&self, _old: &Arc<Source>, _new: &Arc<Source>) -> Option<LocalEdit> {
        None
    }

    /// Writes the edits that are asked for in one file. Each request gets a fix, or the reason that
    /// none is safe. A language that has no edits gives no answers at all.
    fn render(
        &self,
        _path: &str,
        _requests: &[Request],
        _files: &dyn Files,
    ) -> Vec<Result<Fix, String>> {
        Vec::new()
    }
}

/// An edit that changes a file's facts only if that file, or another that it read, is involved.
pub struct LocalEdit {
    /// The bytes of the old text that changed.
    pub replaced: Range<u32>,
    /// How many stand in their place.
    pub length: u32,
    /// Takes the text of any file but the edited one.
    pub involves: Box<dyn Fn(&str) -> bool + Sync>,
}

/// A front end's only view of the disk. Paths are as reports print them, without `.` or inner `..`.
pub trait Files: Sync {
    /// The decoded text of a file: the same `Arc` for as long as the file is unchanged.
    fn source(&self, path: &str) -> Result<Arc<Source>, ReadError>;

    /// The contents of a file that is no text.
    fn bytes(&self, path: &str) -> Result<Vec<u8>, ReadError> {
        self.source(path).map(|source| source.text.as_bytes().to_vec())
    }

    /// The sorted paths of the project's files that have this file name.
    fn named(&self, file_name: &str) -> Arc<[Arc<str>]>;

    /// A view for work that many files need, such as finding what a header includes. The result
    /// may then depend on whatever any file asks of the same `topic` in this [`Files::version`].
    fn shared(&self, _topic: Id) -> Option<Box<dyn Files + '_>> {
        None
    }

    /// A number that changes whenever an answer may have.
    fn version(&self) -> u64 {
        0
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ReadError {
    Missing,
    /// With the cause.
    Unreadable(String),
    /// With the limit that the file is over.
    TooLarge(String),
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ReadError::Missing => f.write_str("no such file"),
            ReadError::Unreadable(cause) | ReadError::TooLarge(cause) => f.write_str(cause),
        }
    }
}

impl std::error::Error for ReadError {}
