//! Classes and enums. A record keeps its data members, and the others become items.

use std::sync::Arc;

use super::Context;
use super::declaration::is_function;
use super::item::deeper;
use super::path::Angles;
use crate::ast::{BaseType, Declaration, Enum, Item, Path, Record, Storage};
use crate::keyword::Keyword;
use crate::parser::names::Meaning;
use crate::parser::specifiers::Naming;
use crate::parser::{Parsed, Parser};
use crate::token::Kind;

impl Parser<'_> {
    pub(super) fn class(&mut self) -> Parsed<BaseType> {
        let start = self.position;
        let is_union = self.at(Kind::Union);
        self.position += 1;
        self.skip_macros_in_head();
        let (tag, outer) = self.head_scope()?;
        let ends_head = |kind| matches!(kind, Kind::LeftBrace | Kind::Colon);
        if self.at_keyword(Keyword::Final) && ends_head(self.peek(1)) {
            self.position += 1;
        }
        let is_defined = ends_head(self.kind());
        // `struct stat` does not keep `stat` from naming a function.
        if let Some(tag) = tag.filter(|_| is_defined || self.at(Kind::Semicolon)) {
            self.names.declare(tag.name, Meaning::Type);
        }
        let mut record = Record {
            is_union,
            tag,
            members: None,
            scope: tag.filter(|_| is_defined).map_or(outer, |tag| deeper(outer, tag.name)),
            bases: self.bases(),
            has_methods: false,
            is_template: !self.cpp.template_parameters.is_empty(),
            span: self.span_from(start),
        };
        if is_defined {
            self.expect(Kind::LeftBrace)?;
            self.within(record.scope, |parser| parser.class_members(&mut record));
            record.span = self.span_from(start);
        }
        Ok(BaseType::Record(Arc::new(record)))
    }

    /// The `EXPORT` of `class EXPORT Name`, but not the `HEADER` of `struct HEADER first;`.
    fn skip_macros_in_head(&mut self) {
        let is_class = self.keyword_at(self.position - 1) == Some(Keyword::Class);
        loop {
            self.skip_attributes();
            let at = self.position;
            let after = self.after_attributes(self.after_word_and_arguments(at));
            let is_macro = self.is_name(at)
                && (is_class || self.is_unknown_macro(at))
                && match self.after_path(after, Angles::Always) {
                    Some(_) if self.keyword_at(after) == Some(Keyword::Final) => false,
                    Some(_) if self.kind_at(after) == Kind::ColonColon => false,
                    Some(end) => match self.kind_at(end) {
                        Kind::LeftBrace | Kind::Colon | Kind::Identifier => true,
                        Kind::LeftParen => self.is_unknown_macro(after),
                        kind => kind == Kind::Semicolon && is_class && self.is_unknown_macro(at),
                    },
                    None => after > at + 1 && self.kind_at(after) == Kind::LeftBrace,
                };
            if !is_macro {
                return;
            }
            self.position = after;
        }
    }

    /// Whatever stands before the `{` is passed over, so that a strange base costs no class.
    fn bases(&mut self) -> Box<[Path]> {
        let mut bases = Vec::new();
        if !self.eat(Kind::Colon) {
            return Box::default();
        }
        while !matches!(
            self.kind(),
            Kind::LeftBrace | Kind::Body | Kind::Semicolon | Kind::RightBrace | Kind::End
        ) {
            match self.after_path(self.position, Angles::Always) {
                Some(end) => {
                    bases.extend(self.path(Angles::Always).ok());
                    self.position = end;
                }
                None => self.skip_brackets(),
            }
        }
        bases.into()
    }

    fn class_members(&mut self, record: &mut Record) {
        let mut members = Vec::new();
        while !self.eat(Kind::RightBrace) {
            let start = self.position;
            if self.at(Kind::End) {
                self.errors.push(*self.missing(Kind::RightBrace));
                break;
            } else if let Some(after) = self.after_access_label(start) {
                self.position = after;
            } else if !self.skip_cpp_non_declaration() {
                match self.cpp_item(Context::Class) {
                    Ok(Some(Item::Declaration(member))) if is_data(&member) => members.push(member),
                    Ok(item) => {
                        record.has_methods |= item.as_ref().is_some_and(is_method);
                        self.cpp.hoisted.extend(item);
                    }
                    Err(error) => self.recover_cpp_item(start, *error),
                }
            }
        }
        record.members = Some(members);
    }

    pub(super) fn cpp_enum(&mut self) -> Parsed<BaseType> {
        let start = self.position;
        self.position += 1;
        let is_scoped = self.eat_keyword(Keyword::Class) || self.eat(Kind::Struct);
        self.skip_macros_in_head();
        let (tag, scope) = self.head_scope()?;
        if self.at(Kind::Colon) && self.peek(1) != Kind::Number {
            self.position += 1;
            self.cpp_specifiers(Naming::Absent)?;
        }
        let mut enumerators = None;
        if self.eat(Kind::LeftBrace) {
            tag.into_iter().for_each(|tag| self.names.declare(tag.name, Meaning::Type));
            let inner = tag.filter(|_| is_scoped).map_or(scope, |tag| deeper(scope, tag.name));
            enumerators = Some(self.within(inner, Self::enumerators)?);
        }
        Ok(BaseType::Enum(Arc::new(Enum { tag, enumerators, scope, span: self.span_from(start) })))
    }
}

fn is_data(member: &Declaration) -> bool {
    member.specifiers.storage == Storage::Default
        && !member.declarators.iter().any(|it| is_function(&it.declarator))
}

fn is_method(item: &Item) -> bool {
    match item {
        Item::Function(_) => true,
        Item::Declaration(declaration) => {
            declaration.specifiers.storage != Storage::Typedef
                && declaration.declarators.iter().any(|it| is_function(&it.declarator))
        }
        Item::Using(_) => false,
    }
}
