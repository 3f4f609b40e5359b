//! Namespaces and templates, and recovery between the items of a namespace or a class.

use super::Context;
use super::path::Angles;
use crate::ast::Item;
use crate::keyword::Keyword;
use crate::parser::{Parsed, Parser};
use crate::token::{Kind, heading_name};
use crate::{Error, Scope, SkipCause, SkippedFunction, limits};

impl Parser<'_> {
    pub(in crate::parser) fn cpp_items(&mut self) -> (Vec<Item>, Vec<SkippedFunction>) {
        let mut items = Vec::new();
        let mut enclosing = Vec::new();
        while !self.at(Kind::End) {
            let (start, outer) =
                (self.position, (self.cpp.scope, self.cpp.is_in_unnamed_namespace));
            if self.eat(Kind::RightBrace) {
                // A macro that we have not seen may have opened it.
                (self.cpp.scope, self.cpp.is_in_unnamed_namespace) =
                    enclosing.pop().unwrap_or_default();
            } else if self.opens_namespace() {
                enclosing.push(outer);
            } else if !self.skip_cpp_non_declaration() {
                match self.cpp_item(Context::Namespace) {
                    Ok(item) => items.extend(item),
                    Err(error) => self.recover_cpp_item(start, *error),
                }
                items.append(&mut self.cpp.hoisted);
            }
        }
        (items, std::mem::take(&mut self.cpp.skipped))
    }

    /// Reads `namespace a::b {` or `extern "C" {`, and enters it.
    fn opens_namespace(&mut self) -> bool {
        if self.at(Kind::Extern) && self.peek(1) == Kind::String && self.peek(2) == Kind::LeftBrace
        {
            self.position += 3;
            return true;
        }
        let is_inline = self.at(Kind::Inline);
        let keyword = self.position + usize::from(is_inline);
        if self.keyword_at(keyword) != Some(Keyword::Namespace) {
            return false;
        }
        let (first, mut scope) = (self.after_attributes(keyword + 1), self.cpp.scope);
        let mut at = first;
        while self.kind_at(at) != Kind::LeftBrace {
            let is_named = at == first || self.kind_at(at - 1) == Kind::ColonColon;
            match self.kind_at(at) {
                Kind::Identifier if is_named && !is_inline => {
                    scope = deeper(scope, self.name_at(at))
                }
                Kind::Identifier | Kind::ColonColon | Kind::Inline | Kind::Attribute => {}
                _ => return false,
            }
            at = self.after_word_and_arguments(at);
        }
        self.cpp.is_in_unnamed_namespace |= at == first;
        (self.cpp.scope, self.position) = (scope, at + 1);
        true
    }

    /// Passes over one thing that stands among declarations but declares nothing that we can read.
    pub(super) fn skip_cpp_non_declaration(&mut self) -> bool {
        let at = self.position;
        self.position = match self.kind() {
            Kind::Semicolon | Kind::Extension => at + 1,
            Kind::StaticAssert | Kind::Asm => self.after_word_and_arguments(at),
            Kind::Identifier if self.at_keyword(Keyword::Export) => at + 1,
            Kind::Identifier if self.end_of_wrapping_macro().is_some() => return false,
            Kind::Identifier if self.is_name(at) && self.is_lone_macro() => {
                self.after_word_and_arguments(at)
            }
            kind if kind.is_branch_marker() => at + 1,
            _ => return false,
        };
        true
    }

    /// `Q_OBJECT` or `DECLARE_TYPE(Pose)`, which ends its line or has a `;`.
    fn is_lone_macro(&self) -> bool {
        use Keyword::{Namespace, Noexcept, Private, Protected, Public, Template, Try, Using};
        let at = self.position;
        let after = self.after_word_and_arguments(at);
        let (kind, keyword) = (self.kind_at(after), self.keyword_at(after));
        let is_constructor = self.cpp.scope.name() == Some(self.name_at(at)) && after > at + 1;
        match kind {
            _ if is_constructor || matches!(keyword, Some(Noexcept | Try)) => false,
            _ if matches!(
                keyword,
                Some(Namespace | Template | Using | Public | Protected | Private)
            ) =>
            {
                true
            }
            Kind::Semicolon | Kind::RightBrace | Kind::End => !self.names_type(at),
            _ if kind.is_branch_marker() => true,
            _ => {
                (kind.is_word() || matches!(kind, Kind::Tilde | Kind::LeftBracket))
                    && self.starts_line(after)
                    && (self.is_unknown_macro(at) || after > at + 1)
            }
        }
    }

    /// One declaration or definition, with any `template <...>` before it.
    pub(super) fn cpp_item(&mut self, context: Context) -> Parsed<Option<Item>> {
        let outer = self.cpp.template_parameters.len();
        let item = self.templated_item(context);
        self.cpp.template_parameters.truncate(outer);
        item
    }

    fn templated_item(&mut self, context: Context) -> Parsed<Option<Item>> {
        let start = self.position;
        self.position += usize::from(
            self.at(Kind::Extern) && self.keyword_at(start + 1) == Some(Keyword::Template),
        );
        while self.eat_keyword(Keyword::Template) {
            // `template class Window<float>;` only asks for an instance.
            if !self.at(Kind::Less) {
                return Ok(self.skip_to_semicolon());
            }
            self.template_parameters()?;
            self.skip_requires_clause();
        }
        let mut item = match self.keyword_at(self.position) {
            Some(Keyword::Concept) if self.position > start => self.skip_to_semicolon(),
            Some(Keyword::Using) => {
                self.position += 1;
                Some(self.using(start)?)
            }
            Some(Keyword::Namespace) => {
                self.position += 1;
                Some(Item::Declaration(self.alias(start)?))
            }
            Some(Keyword::Friend) if !self.has_body_ahead() => self.skip_to_semicolon(),
            _ => self.cpp_declaration(context)?,
        };
        // The comment of a template stands above its first line.
        let first = self.span_at(start);
        match &mut item {
            Some(Item::Function(function)) => function.span = function.span.cover(first),
            Some(Item::Declaration(declaration)) => {
                declaration.span = declaration.span.cover(first)
            }
            _ => {}
        }
        Ok(item)
    }

    fn has_body_ahead(&self) -> bool {
        let kinds = self.tokens[self.position..].iter().map(|token| token.kind);
        kinds.take_while(|&kind| kind != Kind::Semicolon).any(Kind::opens_block)
    }

    fn skip_to_semicolon(&mut self) -> Option<Item> {
        while !matches!(self.kind(), Kind::Semicolon | Kind::RightBrace | Kind::End) {
            self.skip_brackets();
        }
        None
    }

    /// Reports the error, and skips the rest of the item that began at `start`.
    pub(super) fn recover_cpp_item(&mut self, start: usize, error: Error) {
        self.errors.push(error);
        let failed_at = self.position;
        self.position = start;
        let mut parameters_end = None;
        loop {
            let (at, kind) = (self.position, self.kind());
            let is_label = self.after_access_label(at).is_some() && self.starts_line(at);
            if kind == Kind::End || at > start && (kind == Kind::RightBrace || is_label) {
                return;
            }
            match kind {
                // A bracket that is never closed costs one item, and not the rest of the file.
                Kind::LeftParen | Kind::LeftBracket => {
                    self.position = self.after_brackets(at).unwrap_or(at + 1)
                }
                _ => self.skip_brackets(),
            }
            if kind == Kind::LeftParen {
                parameters_end.get_or_insert(self.position);
            }
            let is_past = self.position > failed_at;
            match parameters_end {
                Some(end) if kind.opens_block() && is_past && !self.at(Kind::Comma) => {
                    return self.note_skipped(start, end);
                }
                _ if kind == Kind::Semicolon && is_past => return,
                _ => {}
            }
        }
    }

    fn note_skipped(&mut self, start: usize, parameters_end: usize) {
        let (span, heading) = (self.span_from(start), &self.tokens[start..parameters_end]);
        let name = heading_name(heading).map(|index| heading[index].name());
        if span.file == 0 {
            self.cpp.skipped.push(SkippedFunction { name, span, cause: SkipCause::SyntaxError });
        }
    }

    /// The index after `public:`, `private slots:` or `signals:`.
    pub(super) fn after_access_label(&self, at: usize) -> Option<usize> {
        use Keyword::{Private, Protected, Public};
        let is_access = matches!(self.keyword_at(at), Some(Public | Protected | Private));
        let colon = at + 1 + usize::from(is_access && self.is_name(at + 1));
        let is_signals = || self.is_name(at) && self.kind_at(colon + 1) != Kind::Number;
        (self.kind_at(colon) == Kind::Colon && (is_access || is_signals())).then_some(colon + 1)
    }

    /// The scope that the path of a class's head names, or the present one.
    pub(super) fn head_scope(&mut self) -> Parsed<(Option<crate::ast::Identifier>, Scope)> {
        if self.after_path(self.position, Angles::Always).is_none() {
            return Ok((None, self.cpp.scope));
        }
        let path = self.path(Angles::Always)?;
        let names = path.qualifiers().iter().map(|segment| segment.name.name);
        Ok((Some(path.last()), super::declarator::qualified(self.cpp.scope, names)))
    }
}

/// Scopes that nest past the limit are taken for one, since each keeps its whole name.
pub(super) fn deeper(scope: Scope, name: crate::Name) -> Scope {
    if scope.as_str().len() > limits::NESTING { scope } else { scope.child(name) }
}
