//! Follows `#include` directives, and reads the command line as a file.

use std::borrow::Cow;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::prelude::FirstInclude;
use super::table::{Binding, Certainty};
use super::{Cursor, Preprocessor};
use crate::token::{Kind, Token};
use crate::{Error, File, Name, Span, limits};

/// Each file adds this multiple of its own tokens to the budget, so that size alone passes no limit.
const BUDGET_PER_TOKEN: i64 = 8;

impl<'a> Preprocessor<'a> {
    /// Gives the file's index, adding it to the unit if it is new.
    pub(super) fn register(&mut self, file: &Arc<File>) -> u16 {
        let number = file.number().get();
        if let Some(&id) = self.output.indices.get(&number) {
            return id;
        }
        let id = self.files.len() as u16;
        self.output.indices.insert(number, id);
        self.output.numbers.push(if id == 0 { 0 } else { number });
        self.files.push(self.arena.alloc(Arc::clone(file)));
        self.output.files.push(Arc::clone(file));
        self.budget += BUDGET_PER_TOKEN * file.lexed.tokens.len() as i64;
        self.output.errors.extend(file.lexed.errors.iter().map(|error| Error {
            span: Span { file: u32::from(id), ..error.span },
            ..error.clone()
        }));
        id
    }

    pub(super) fn read_defines(&mut self, defines: &[String]) {
        self.is_in_command_line = true;
        for define in defines.iter().take(limits::FILES) {
            let (name, value) = define.split_once('=').unwrap_or((define, "1"));
            let id = self.register(&file_of_directive(format!("#define {name} {value}")));
            self.read_file(id);
        }
        self.is_in_command_line = false;
    }

    pub(super) fn read_forced_headers(&mut self, spellings: &[String]) {
        for spelling in spellings {
            let start = Span { file: 0, start: 0, end: 0 };
            let file = (self.resolver)(spelling, true, &file_of_directive(String::new()));
            self.read_included(file, spelling, true, start);
        }
    }

    pub(super) fn include(&mut self, operand: &[Token], span: Span) {
        self.is_unwinding &= !self.includers.is_empty();
        if self.context.skips_includes || self.is_unwinding || !self.has_budget(span) {
            return;
        }
        let Some((spelling, is_quoted)) = self.header_name(operand) else { return };
        let file = (self.resolver)(&spelling, is_quoted, self.cursor.file);
        let includer = self.cursor.id;
        if let Err(at) = self.first_includes.binary_search_by_key(&includer, |it| it.includer)
            && includer != 0
        {
            let spelling = spelling.as_ref().into();
            self.first_includes.insert(at, FirstInclude { includer, spelling, is_quoted });
        }
        self.read_included(file, &spelling, is_quoted, span);
    }

    pub(super) fn read_included(
        &mut self,
        file: Option<Arc<File>>,
        spelling: &str,
        is_quoted: bool,
        span: Span,
    ) {
        let Some(file) = file else {
            if is_quoted && self.includers.is_empty() {
                self.output.unresolved.push((spelling.to_owned(), span));
            }
            return self.note_unread(spelling, is_quoted);
        };
        let passed = if self.includers.len() >= limits::INCLUDE_DEPTH {
            Some(("the depth of includes", limits::INCLUDE_DEPTH))
        } else {
            (self.files.len() >= limits::FILES)
                .then_some(("the number of included files", limits::FILES))
        };
        if let Some((what, limit)) = passed {
            self.output.errors.push(Error::limit(span, what, limit));
            self.is_unwinding = true;
            return;
        }
        let id = self.register(&file);
        self.is_main_included |= id == 0;
        if !self.is_marked_as_included(&file) && !self.is_uncertain_cycle(id) {
            self.read_file(id);
        }
    }

    fn read_file(&mut self, id: u16) {
        let file = self.files[usize::from(id)];
        if !self.is_between_items() {
            file.note_read_inside_an_item();
        }
        if self.is_guarded(file) {
            return;
        }
        let includer = std::mem::replace(&mut self.cursor, Cursor::new(file, id));
        self.includers.push(includer.id);
        self.run();
        self.includers.pop();
        self.cursor = includer;
    }

    /// Whether the file would include itself under a condition that, for all we know, ends the cycle.
    fn is_uncertain_cycle(&self, id: u16) -> bool {
        self.context.open_groups > 0 && (id == self.cursor.id || self.includers.contains(&id))
    }

    /// Records `#pragma once` as a macro, so that it follows the branches as a guard would.
    pub(super) fn mark_as_included(&mut self, key: Name) {
        let binding =
            Binding { is_defined_by_default: true, certainty: Certainty::Fixed, ..Binding::UNSEEN };
        self.table.set(key, binding);
    }

    fn is_marked_as_included(&self, file: &File) -> bool {
        let binding = file.lexed.once_key.map_or(Binding::UNSEEN, |key| self.table.get(key));
        binding != Binding::UNSEEN && self.is_guard_closed(binding)
    }

    /// Whether the file's own guard would pass over all of it, as it does for most includes.
    fn is_guarded(&self, file: &File) -> bool {
        let binding = file.lexed.guard.map_or(Binding::UNSEEN, |guard| self.table.get(guard));
        binding.definition.is_some_and(|id| id.file == file.number())
            && self.is_guard_closed(binding)
    }

    /// The file named by a directive's operand, and whether it is in quotes.
    pub(super) fn header_name(&mut self, operand: &[Token]) -> Option<(Cow<'a, str>, bool)> {
        let source: &'a str = self.cursor.file.text();
        let first = operand.first()?;
        let written = match first.kind {
            Kind::String => Cow::Borrowed(first.text(source)),
            Kind::Less => {
                Cow::Borrowed(&source[first.span().cover(operand.last()?.span()).range()])
            }
            _ => {
                let expanded = self.expand_directive(operand, false)?;
                Cow::Owned(self.spell(&expanded))
            }
        };
        let is_quoted = written.starts_with('"');
        let length = written.strip_prefix(['"', '<'])?.find(['"', '>'])?;
        let spelling = match written {
            Cow::Borrowed(text) => Cow::Borrowed(&text[1..=length]),
            Cow::Owned(text) => Cow::Owned(text[1..=length].to_owned()),
        };
        (length > 0).then_some((spelling, is_quoted))
    }
}

/// The same file in every unit, so that the headers which read its macro are shared between them.
fn file_of_directive(directive: String) -> Arc<File> {
    static FILES: LazyLock<Mutex<FxHashMap<String, Arc<File>>>> = LazyLock::new(Mutex::default);
    let mut files = FILES.lock().unwrap_or_else(PoisonError::into_inner);
    let file = files.entry(directive).or_insert_with_key(|directive| {
        let line = directive.replace(['\n', '\r'], " ") + "\n";
        Arc::new(File::new("<command line>".into(), line.into()))
    });
    Arc::clone(file)
}
