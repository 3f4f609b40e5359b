//! Follows `#include` directives, and reads the command line as a file.

use std::borrow::Cow;
use std::sync::Arc;

use super::table::{Binding, Certainty};
use super::{Cursor, Preprocessor};
use crate::token::{Kind, Token};
use crate::{Error, File, Name, Span, limits};

/// Each file adds this multiple of its own tokens to the budget, so that size alone passes no limit.
const BUDGET_PER_TOKEN: i64 = 8;

impl<'a> Preprocessor<'a> {
    /// Gives the file's index, adding it to the unit if it is new.
    pub(super) fn register(&mut self, file: &Arc<File>) -> u16 {
        if let Some(&id) = self.file_ids.get(&Arc::as_ptr(file)) {
            return id;
        }
        let id = self.files.len() as u16;
        self.file_ids.insert(Arc::as_ptr(file), id);
        self.files.push(self.arena.alloc(Arc::clone(file)));
        self.output.files.push(Arc::clone(file));
        self.budget += BUDGET_PER_TOKEN * file.lexed.tokens.len() as i64;
        self.output.errors.extend(file.lexed.errors.iter().map(|error| Error {
            span: Span { file: u32::from(id), ..error.span },
            ..error.clone()
        }));
        id
    }

    pub(super) fn read_command_line(&mut self, defines: &[String]) {
        if defines.is_empty() {
            return;
        }
        let lines = defines.iter().map(|define| {
            let (name, value) = define.split_once('=').unwrap_or((define, "1"));
            format!("#define {name} {value}").replace(['\n', '\r'], " ") + "\n\n"
        });
        let file = File::new("<command line>".into(), lines.collect::<String>().into());
        let id = self.register(&Arc::new(file));
        self.command_line = Some(id);
        self.read_file(id);
    }

    pub(super) fn include(&mut self, operand: &[Token], span: Span) {
        self.is_unwinding &= !self.includers.is_empty();
        if self.context.skips_includes || self.is_unwinding || !self.has_budget(span) {
            return;
        }
        let Some((spelling, is_quoted)) = self.header_name(operand) else { return };
        let Some(file) = (self.resolver)(&spelling, is_quoted, self.cursor.file) else { return };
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
        if !self.is_marked_as_included(&file) && !self.is_uncertain_cycle(id) {
            self.read_file(id);
        }
    }

    fn read_file(&mut self, id: u16) {
        let includer =
            std::mem::replace(&mut self.cursor, Cursor::new(self.files[usize::from(id)], id));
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
    pub(super) fn mark_as_included(&mut self) {
        let binding =
            Binding { definition: None, is_defined_by_default: true, certainty: Certainty::Fixed };
        self.table.set(once_key(self.cursor.file), binding);
    }

    fn is_marked_as_included(&self, file: &File) -> bool {
        file.lexed.has_pragma_once && {
            let binding = self.table.get(once_key(file));
            binding != Binding::UNSEEN && self.is_guard_closed(binding)
        }
    }

    /// The file named by a directive's operand, and whether it is in quotes.
    fn header_name(&mut self, operand: &[Token]) -> Option<(Cow<'a, str>, bool)> {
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

fn once_key(file: &File) -> Name {
    Name::new(&format!("#once {}", file.path()))
}
