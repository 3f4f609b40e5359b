//! Structs, unions and enums.

use super::declaration::DeclarationContext;
use super::guess::noise;
use super::names::Meaning;
use super::specifiers::Naming;
use super::{Parsed, Parser};
use crate::ast::{Declaration, Enum, Enumerator, Identifier, Record};
use crate::token::Kind;

impl Parser<'_> {
    pub(super) fn record(&mut self) -> Parsed<Record> {
        let start = self.position;
        let is_union = self.at(Kind::Union);
        let tag = self.tag()?;
        let members = if self.eat(Kind::LeftBrace) { Some(self.members()?) } else { None };
        let (scope, bases, has_methods, is_template) = Default::default();
        let span = self.span_from(start);
        Ok(Record { is_union, tag, members, scope, bases, has_methods, is_template, span })
    }

    /// Reads the keyword and the tag, passing over macros as in `struct PACKED header {`.
    fn tag(&mut self) -> Parsed<Option<Identifier>> {
        self.position += 1;
        self.skip_attributes();
        if self.peek(1) == Kind::LeftParen && self.is_unknown_macro(self.position) {
            let after = self.after_word_and_arguments(self.position);
            if self.kind_at(after) == Kind::LeftBrace || self.kind_at(after + 1) == Kind::LeftBrace
            {
                self.position = after;
            }
        }
        let mut tag = self.eat_identifier();
        if self.at(Kind::Identifier) && self.peek(1) == Kind::LeftBrace {
            tag = self.eat_identifier().into_iter().chain(tag).min_by_key(|word| noise(word.name));
        }
        if tag.is_none() && !matches!(self.kind(), Kind::LeftBrace | Kind::Colon) {
            return Err(self.expected("a tag or `{`"));
        }
        Ok(tag)
    }

    fn members(&mut self) -> Parsed<Vec<Declaration>> {
        let mut members = Vec::new();
        while !self.eat(Kind::RightBrace) {
            let start = self.position;
            if self.at(Kind::End) {
                return Err(self.missing(Kind::RightBrace));
            }
            if self.skip_non_declaration() {
                continue;
            }
            match self.declaration(DeclarationContext::Member) {
                Ok(member) => members.push(member),
                // A function's body shows that the record's `}` is missing.
                Err(error)
                    if self.kind().opens_block()
                        && self.kind_at(self.position - 1) == Kind::RightParen =>
                {
                    self.position = start;
                    return Err(error);
                }
                Err(error) => self.recover_statement(start, *error),
            }
        }
        Ok(members)
    }

    pub(super) fn enumeration(&mut self) -> Parsed<Enum> {
        let start = self.position;
        let tag = self.tag()?;
        if self.at(Kind::Colon)
            && (self.peek(1).is_specifier()
                || self.peek(1) == Kind::Identifier && self.peek(2) == Kind::LeftBrace)
        {
            self.position += 1;
            self.specifiers(Naming::Absent)?;
        }
        let enumerators = if self.eat(Kind::LeftBrace) { Some(self.enumerators()?) } else { None };
        Ok(Enum { tag, enumerators, scope: self.cpp.scope, span: self.span_from(start) })
    }

    pub(super) fn enumerators(&mut self) -> Parsed<Vec<Enumerator>> {
        let mut enumerators = Vec::new();
        while !self.eat(Kind::RightBrace) {
            if self.at(Kind::Identifier) && self.peek(1) == Kind::LeftParen {
                self.position = self.after_word_and_arguments(self.position);
                self.eat(Kind::Comma);
                continue;
            }
            enumerators.push(self.enumerator()?);
            if !self.at(Kind::RightBrace) {
                self.expect(Kind::Comma)?;
            }
        }
        Ok(enumerators)
    }

    fn enumerator(&mut self) -> Parsed<Enumerator> {
        let start = self.position;
        let mut mark = self.eat_mark();
        let name = self.identifier()?;
        self.declarator_trailer(&mut mark)?;
        let value = if self.eat(Kind::Assign) { Some(self.assignment()?) } else { None };
        // In C++ a class in another scope may have the same name.
        if !self.is_cpp {
            self.names.declare(name.name, Meaning::Value);
        }
        Ok(Enumerator { name, value, mark, scope: self.cpp.scope, span: self.span_from(start) })
    }
}
