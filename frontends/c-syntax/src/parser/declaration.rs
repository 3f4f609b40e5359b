//! Declarations, wherever they stand.

use super::declarator::blank_declarator;
use super::names::Meaning;
use super::specifiers::Naming;
use super::{Parsed, Parser};
use crate::ast::{BaseType, Declaration, Declarator, InitDeclarator, Specifiers, Storage};
use crate::token::Kind;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DeclarationContext {
    /// In a file or block, whose scope the names join.
    Scope,
    Member,
    OldStyleParameter,
}

impl Parser<'_> {
    pub(super) fn declaration(&mut self, context: DeclarationContext) -> Parsed<Declaration> {
        let start = self.position;
        let specifiers = self.specifiers(Naming::Required)?;
        let first = self.first_declarator()?;
        self.finish_declaration(start, specifiers, first, context)
    }

    #[inline]
    pub(super) fn first_declarator(&mut self) -> Parsed<Option<Declarator>> {
        if self.at(Kind::Semicolon) { Ok(None) } else { self.member_declarator().map(Some) }
    }

    /// A declarator, or none before the width of an unnamed bit-field.
    #[inline]
    fn member_declarator(&mut self) -> Parsed<Declarator> {
        if self.at(Kind::Colon) {
            Ok(blank_declarator(self.span_from(self.position)))
        } else {
            self.declarator(Naming::Required)
        }
    }

    pub(super) fn finish_declaration(
        &mut self,
        start: usize,
        specifiers: Specifiers,
        mut next: Option<Declarator>,
        context: DeclarationContext,
    ) -> Parsed<Declaration> {
        let mut declarators = Vec::with_capacity(usize::from(next.is_some()));
        let meaning =
            if specifiers.storage == Storage::Typedef { Meaning::Type } else { Meaning::Value };
        while let Some(declarator) = next {
            // In `typedef CALLBACK_TYPE(name);` what looks like the name is an unknown macro.
            let is_macro = matches!(specifiers.base, BaseType::Unspecified)
                && !declarator.derivations.is_empty();
            if let Some(name) =
                declarator.name.filter(|_| context == DeclarationContext::Scope && !is_macro)
            {
                self.names.declare(name.name, meaning);
            }
            declarators.push(self.init_declarator(declarator, context)?);
            next = if self.eat(Kind::Comma) { Some(self.member_declarator()?) } else { None };
        }
        self.end_statement()?;
        Ok(Declaration { specifiers, declarators, span: self.span_from(start) })
    }

    #[inline]
    fn init_declarator(
        &mut self,
        mut declarator: Declarator,
        context: DeclarationContext,
    ) -> Parsed<InitDeclarator> {
        self.declarator_trailer(&mut declarator.mark)?;
        let mut bit_width = None;
        if context == DeclarationContext::Member && self.eat(Kind::Colon) {
            bit_width = Some(Box::new(self.binary(1)?));
            self.declarator_trailer(&mut declarator.mark)?;
        }
        let initializer =
            if self.eat(Kind::Assign) { Some(Box::new(self.initializer()?)) } else { None };
        if self.kind().opens_block() {
            return Err(self.missing(Kind::Semicolon));
        }
        Ok(InitDeclarator { declarator, bit_width, initializer })
    }

    /// Passes over one thing that stands among declarations but declares nothing that we can read.
    pub(super) fn skip_non_declaration(&mut self) -> bool {
        let at = self.position;
        self.position = match self.kind() {
            Kind::Semicolon | Kind::Extension => at + 1,
            Kind::StaticAssert | Kind::Asm => self.after_word_and_arguments(at),
            Kind::Identifier if self.end_of_wrapping_macro().is_some() => return false,
            Kind::Identifier if self.is_standalone_macro() => self.after_word_and_arguments(at),
            kind if kind.is_branch_marker() => at + 1,
            _ => return false,
        };
        true
    }

    /// Whether a whole line or the end of a file parts a word such as `END_DECLS` from the next.
    fn stands_apart(&self, at: usize) -> bool {
        let (word, next) = (self.span_at(at), self.span_at(at + 1));
        let text = self.source_at(at);
        let gap =
            text.get(word.end as usize..next.start as usize).filter(|_| word.file == next.file);
        self.kind_at(at + 1) != Kind::LeftParen
            && gap.is_none_or(|gap| {
                ['\n', '\r'].into_iter().any(|end| gap.matches(end).nth(1).is_some())
            })
    }

    /// `MODULE_LICENSE("GPL");`, or the same with no semicolon at the end of a line.
    fn is_standalone_macro(&self) -> bool {
        let at = self.position;
        if self.starts_line(at + 1) && self.is_unknown_macro(at) && self.stands_apart(at) {
            return true;
        }
        if matches!(self.peek(1), Kind::Identifier | Kind::Star) || self.names_type(at) {
            return false;
        }
        let after = self.after_word_and_arguments(at);
        if after > at + 1 && self.has_old_style_declarations(at + 1, after) {
            return false;
        }
        match self.kind_at(after) {
            Kind::Semicolon | Kind::RightBrace | Kind::End => true,
            Kind::Extern => {
                self.kind_at(after + 1) == Kind::String
                    || (after > at + 1 && self.starts_line(after))
            }
            kind => {
                kind.is_branch_marker()
                    || (kind.is_word() || kind == Kind::Mark)
                        && after > at + 1
                        && self.starts_line(after)
            }
        }
    }
}
