//! A source file, lexed once and shared by every translation unit that includes it.

use std::fmt;
use std::num::NonZero;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use crate::Name;
use crate::lex::{Lexed, lex};
use crate::preprocess::{Section, function_names, sections};

static COUNT: AtomicU32 = AtomicU32::new(0);

pub struct File {
    path: Arc<str>,
    text: Arc<str>,
    number: NonZero<u32>,
    is_header: bool,
    is_checked_alone: bool,
    line_starts: OnceLock<Vec<u32>>,
    sections: OnceLock<Box<[Section]>>,
    function_names: OnceLock<FxHashSet<Name>>,
    was_read_inside_an_item: AtomicBool,
    pub(crate) lexed: Lexed,
}

impl File {
    pub fn new(path: Arc<str>, text: Arc<str>) -> File {
        let lexed = lex(&path, &text);
        let number = NonZero::<u32>::MIN.saturating_add(COUNT.fetch_add(1, Relaxed));
        let (line_starts, sections, function_names, was_read_inside_an_item) = Default::default();
        File {
            is_header: crate::is_header(&path),
            is_checked_alone: crate::is_checked_alone(&path),
            path,
            text,
            number,
            line_starts,
            sections,
            function_names,
            was_read_inside_an_item,
            lexed,
        }
    }

    /// What spans call it where it is included. No other file of the process has the same.
    #[inline]
    pub fn number(&self) -> NonZero<u32> {
        self.number
    }

    pub fn path(&self) -> &Arc<str> {
        &self.path
    }

    #[inline]
    pub fn text(&self) -> &Arc<str> {
        &self.text
    }

    /// The byte range of every comment, with its delimiters, in order.
    #[inline]
    pub fn comments(&self) -> &[Range<u32>] {
        &self.lexed.comments
    }

    /// The line that holds a byte offset, counted from 0.
    pub fn line_index(&self, offset: u32) -> usize {
        self.line_starts().partition_point(|&start| start <= offset) - 1
    }

    /// The byte offset at which each line starts. A line ends in LF, CRLF or a lone CR.
    pub fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
                .filter(|&at| !bytes[at..].starts_with(b"\r\n"))
                .map_while(|at| u32::try_from(at + 1).ok());
            std::iter::once(0).chain(ends).collect()
        })
    }

    pub fn is_header(&self) -> bool {
        self.is_header
    }

    pub fn is_checked_alone(&self) -> bool {
        self.is_checked_alone
    }

    /// None for a fragment such as a `.def` file, whose code belongs to the file that includes it.
    pub(crate) fn sections(&self) -> &[Section] {
        self.sections
            .get_or_init(|| if self.is_header() { sections(&self.lexed) } else { Box::default() })
    }

    /// Whether some translation unit found that it is not just a run of items at the top level.
    pub(crate) fn was_read_inside_an_item(&self) -> bool {
        self.was_read_inside_an_item.load(Relaxed)
    }

    pub(crate) fn note_read_inside_an_item(&self) {
        self.was_read_inside_an_item.store(true, Relaxed);
    }

    /// The functions that any of its `#if` branches seems to declare.
    pub(crate) fn function_names(&self) -> &FxHashSet<Name> {
        self.function_names.get_or_init(|| function_names(&self.lexed.tokens))
    }
}

impl fmt::Debug for File {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("File").field(&self.path).finish()
    }
}
