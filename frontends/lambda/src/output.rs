//! Collects the facts of one file.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use unitlint_facts::{
    Code, Diagnostic, FileFacts, Id, Location, Related, Severity, Source, Span, Suppression,
};

use crate::syntax::{Fault, Name, quote};

/// Looking for a similar name takes time in proportion to the program.
const MOST_SUGGESTIONS: usize = 50;

#[derive(Default)]
pub struct Output {
    pub facts: FileFacts,
    /// Some fault is left for the engine to report.
    pub has_conflicts: bool,
    /// How often each id has been asked for.
    occurrences: FxHashMap<Id, u64>,
}

impl Output {
    /// Returns the number by which spans know the source.
    pub fn add_source(&mut self, source: Arc<Source>) -> u32 {
        self.facts.sources.push(source);
        self.facts.sources.len() as u32 - 1
    }

    /// An id that depends on the file, and on how many of its namesakes came before.
    pub fn unique_id(&mut self, kind: &str, name: Id) -> Id {
        let id = name.child(kind).child(&self.facts.sources[0].path);
        let count = self.occurrences.entry(id).or_default();
        *count += 1;
        id.nth(*count)
    }

    pub fn text(&self, span: Span) -> &str {
        self.facts.sources[span.source as usize].slice(span.start..span.end)
    }

    pub fn quote(&self, span: Span) -> String {
        quote(self.text(span))
    }

    pub fn diagnostic(&self, code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, Severity::Error, self.facts.locate(span), message)
    }

    pub fn related(&self, span: Span, message: impl Into<String>) -> Related {
        Related { location: self.facts.locate(span), message: message.into() }
    }

    pub fn error(&mut self, code: Code, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        let diagnostic = self.diagnostic(code, span, message);
        self.facts.diagnostics.push_mut(diagnostic)
    }

    pub fn fault(&mut self, fault: Fault) {
        if fault.code == Code::LIMIT_EXCEEDED {
            self.facts.counts.functions_skipped += 1;
        }
        self.error(fault.code, fault.span, fault.message);
    }

    pub fn duplicate(&mut self, again: &Name, first: Span) {
        let related = self.related(first, "the first one");
        let message = format!("`{}` is given twice", again.text);
        self.error(crate::codes::DUPLICATE_DEFINITION, again.span, message).related.push(related);
    }

    /// Reports an unknown name, with the most similar of the known ones.
    pub fn unknown<'a>(
        &mut self,
        code: Code,
        name: &Name,
        message: String,
        known: impl Iterator<Item = &'a str>,
    ) {
        let limit = name.text.len() / 3;
        let known = known.take_while(|_| self.facts.diagnostics.len() < MOST_SUGGESTIONS);
        let near = known.filter(|other| other.len().abs_diff(name.text.len()) <= limit);
        let nearest = near.map(|other| (strsim::osa_distance(&name.text, other), other)).min();
        self.error(code, name.span, message).help = nearest
            .filter(|(distance, _)| (1..=limit).contains(distance))
            .map(|(_, other)| format!("did you mean `{other}`?"));
    }

    pub fn read_suppressions(&mut self, comments: &[Span]) {
        for &comment in comments {
            let Location { source, range } = self.facts.locate(comment);
            self.facts.suppressions.extend(Suppression::read(&source, range));
        }
    }

    pub fn finish(mut self) -> FileFacts {
        let key = |it: &Diagnostic| (it.location.clone(), it.message.clone());
        self.facts.diagnostics.sort_by_cached_key(key);
        self.facts.diagnostics.dedup();
        self.facts.remarks.sort_by(|a, b| a.location.cmp(&b.location));
        self.facts
    }
}
