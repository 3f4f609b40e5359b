//! Reads each possible branch of an `#if` group, and merges the macros that they define.

use std::ops::Range;

use smallvec::SmallVec;

use super::condition::Value;
use super::section::OpenBrackets;
use super::table::{Binding, Certainty};
use super::{Context, Preprocessor};
use crate::lex::{Branch, Directive};
use crate::token::{Kind, Token};
use crate::{Error, MacroId, Name, Span, limits};

/// A branch that no fixed condition rules out.
struct Candidate {
    /// Token indices in the file.
    source: Range<usize>,
    /// The project's own macros do not rule it out either, so its definitions count.
    is_live: bool,
    holds_by_default: bool,
    has_error_directive: bool,
    /// What it defines and undefines, sorted by name id.
    changes: Vec<(Name, Binding)>,
}

type Candidates = SmallVec<[Candidate; 2]>;

impl<'a> Preprocessor<'a> {
    /// The cursor is just after the `#if`.
    pub(super) fn conditional(&mut self, first: &'a Branch, span: Span) {
        if self.only_guards_linkage(first) {
            self.cursor.position = first.group_end as usize;
            return;
        }
        let mut candidates = self.candidates(first);
        if candidates.len() > 1 && self.context.open_groups >= limits::NESTING {
            self.output.errors.push(Error::limit(span, "the nesting of `#if`", limits::NESTING));
            self.cursor.position = first.group_end as usize;
            return;
        }
        if let [only] = &candidates[..] {
            self.cursor.position = only.source.start;
            return;
        }
        let group_start = self.output.code.tokens.len() as u32;
        let before = self.open_brackets();
        let mut outputs = SmallVec::<[Range<usize>; 4]>::new();
        for candidate in &mut candidates {
            let kind = if outputs.is_empty() { Kind::BranchesStart } else { Kind::BranchNext };
            self.output.code.tokens.push(Token::marker(kind, group_start).moved_to(span));
            let start = self.output.code.tokens.len();
            self.open_brackets = OpenBrackets { counted: start, ..before };
            self.read_branch(candidate);
            outputs.push(start..self.output.code.tokens.len());
        }
        self.cursor.position = first.group_end as usize + 1;
        let preferred = preferred(&candidates);
        self.merge_definitions(&candidates, preferred);
        self.arrange_branches(&outputs, preferred, span);
        self.open_brackets = before;
    }

    /// Whether the group is the `extern "C" {` of a C header, or its `}`. C++ leaves these out as C
    /// does, so that what lies between them can be shared.
    fn only_guards_linkage(&self, first: &Branch) -> bool {
        use Kind::{Extern, LeftBrace, RightBrace, Semicolon, String};
        let tokens = &self.cursor.file.lexed.tokens;
        let inside = tokens.get(self.cursor.position..first.group_end as usize).unwrap_or_default();
        let is = |kinds: &[Kind]| inside.iter().map(|token| &token.kind).eq(kinds);
        (is(&[Extern, String, LeftBrace]) || is(&[RightBrace]) || is(&[RightBrace, Semicolon]))
            && self.cursor.file.text()[tokens[self.cursor.position - 1].span().range()]
                .contains("cplusplus")
    }

    /// The next token among a macro's arguments, where an `#if` takes its preferred branch only.
    pub(super) fn next_in_arguments(&mut self) -> Option<Token> {
        loop {
            let token = self.cursor.next()?;
            if token.kind != Kind::Directive {
                return Some(token);
            }
            self.budget -= 1;
            match self.cursor.directive(&token) {
                Directive::If(first) => {
                    // The conditions are expanded on their own, inside the expansion under way.
                    let outer = std::mem::take(&mut self.expander);
                    let candidates = self.candidates(first);
                    self.expander = outer;
                    self.cursor.position = candidates[preferred(&candidates)].source.start;
                }
                Directive::Else(branch) => self.cursor.position = branch.group_end as usize,
                _ => {}
            }
        }
    }

    /// A group without `#else` ends in an empty branch.
    fn candidates(&mut self, first: &'a Branch) -> Candidates {
        let mut candidates = Candidates::new();
        let group_end = first.group_end as usize;
        let (mut next, mut start) = (Some(first), self.cursor.position);
        let mut is_settled = false;
        loop {
            let (value, source) = match next {
                Some(branch) => (self.evaluate(branch), start..branch.next as usize),
                None => (Value::TRUE, group_end..group_end),
            };
            start = source.end + 1;
            next = match self.cursor.directive(&self.cursor.file.lexed.tokens[source.end]) {
                Directive::Else(branch) => Some(branch),
                _ => None,
            };
            let (holds, certainty) = (value.is_true(), value.certainty);
            if holds || certainty != Certainty::Fixed {
                let is_live = !is_settled && (holds || certainty == Certainty::Guessed);
                let changes = Vec::new();
                candidates.push(Candidate {
                    source,
                    is_live,
                    holds_by_default: holds,
                    has_error_directive: false,
                    changes,
                });
            }
            if holds && certainty == Certainty::Fixed {
                return candidates;
            }
            is_settled |= holds && certainty == Certainty::Project;
        }
    }

    fn read_branch(&mut self, candidate: &mut Candidate) {
        let (outer, end) = (self.context, self.cursor.end);
        self.context = Context {
            open_groups: outer.open_groups + 1,
            skips_includes: outer.skips_includes
                || (!candidate.is_live && !self.includers.is_empty()),
            has_error_directive: false,
            ..outer
        };
        let checkpoint = self.table.checkpoint();
        (self.cursor.position, self.cursor.end) = (candidate.source.start, candidate.source.end);
        self.run();
        candidate.changes = self.table.roll_back(checkpoint);
        candidate.has_error_directive = self.context.has_error_directive;
        self.budget -= candidate.changes.len() as i64;
        (self.context, self.cursor.end) = (outer, end);
    }

    fn merge_definitions(&mut self, candidates: &[Candidate], preferred: usize) {
        let is_rival = |(index, candidate): &(usize, &Candidate)| {
            *index != preferred && candidate.is_live && !candidate.has_error_directive
        };
        let rivals: SmallVec<[&Candidate; 2]> =
            candidates.iter().enumerate().filter(is_rival).map(|(_, rival)| rival).collect();
        let preferred = &candidates[preferred];
        let mut changed: Vec<(Name, Binding)> =
            rivals.iter().flat_map(|rival| &rival.changes).copied().collect();
        // The preferred branch's changes are listed too, only so that their names are visited.
        let own_count = |name: Name| usize::from(preferred.binding(name).is_some());
        changed.extend(&preferred.changes);
        changed.sort_by_key(|(name, _)| name.0);
        for group in changed.chunk_by(|a, b| a.0 == b.0) {
            let name = group[0].0;
            let before = self.table.get(name);
            let by_rivals = &group[..group.len() - own_count(name)];
            let untouched = (by_rivals.len() < rivals.len()).then_some(before);
            let others = by_rivals.iter().map(|(_, binding)| *binding).chain(untouched);
            let merged = others.fold(preferred.binding(name).unwrap_or(before), |merged, other| {
                self.merge(merged, other)
            });
            self.table.set(name, merged);
        }
    }

    fn merge(&mut self, preferred: Binding, other: Binding) -> Binding {
        let clash = preferred.definition.zip(other.definition).filter(|&(first, second)| {
            first != second
                && (other.varies || !self.definition(first).has_same_body(self.definition(second)))
        });
        self.output.varying.extend(clash.into_iter().flat_map(<[MacroId; 2]>::from));
        let agree = preferred.is_defined_by_default == other.is_defined_by_default;
        Binding {
            definition: preferred.definition.or(other.definition),
            is_defined_by_default: preferred.is_defined_by_default,
            varies: preferred.varies || other.varies || clash.is_some(),
            certainty: if agree {
                preferred.certainty.min(other.certainty)
            } else {
                Certainty::Guessed
            },
        }
    }
}

impl Candidate {
    fn binding(&self, name: Name) -> Option<Binding> {
        let index = self.changes.binary_search_by_key(&name.0, |(name, _)| name.0).ok()?;
        Some(self.changes[index].1)
    }
}

/// The branch that a compiler would take with nothing defined, unless that one is an `#error`.
fn preferred(candidates: &[Candidate]) -> usize {
    let rank = |(_, candidate): &(usize, &Candidate)| {
        (!candidate.is_live, candidate.has_error_directive, !candidate.holds_by_default)
    };
    candidates.iter().enumerate().min_by_key(rank).map_or(0, |(index, _)| index)
}
