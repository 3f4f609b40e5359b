//! C++ declarations and function definitions, wherever they stand.

use super::Context;
use super::path::Angles;
use crate::ast::{
    BaseType, Declaration, Declarator, Derivation, Expr, ExprKind, Function, InitDeclarator,
    Initializer, InitializerItem, Item, Lambda, Specifiers, Stmt, Storage, Using,
};
use crate::keyword::Keyword;
use crate::parser::declarator::blank_declarator;
use crate::parser::names::Meaning;
use crate::parser::specifiers::Naming;
use crate::parser::{Parsed, Parser};
use crate::token::Kind;

impl Parser<'_> {
    /// A declaration with its `;`, or a function with its body. A local class's method gives none.
    pub(super) fn cpp_declaration(&mut self, context: Context) -> Parsed<Option<Item>> {
        let start = self.position;
        let mut specifiers = self.cpp_specifiers(Naming::Required)?;
        specifiers.is_internal = self.cpp.is_in_unnamed_namespace
            || specifiers.storage == Storage::Static && context == Context::Namespace;
        let first = self.next_declarator(&mut specifiers, context)?;
        let name = first.as_ref().and_then(|declarator| declarator.name).map(|it| it.name);
        if name
            .is_some_and(|it| Some(it) == specifiers.scope.name() || it.as_str().starts_with('~'))
            && matches!(specifiers.base, BaseType::Unspecified)
        {
            specifiers.base = BaseType::Void;
        }
        let has_body =
            self.kind().opens_block() || self.at(Kind::Colon) || self.at_keyword(Keyword::Try);
        match first {
            Some(declarator) if has_body && is_function(&declarator) => {
                self.definition(start, specifiers, declarator)
            }
            _ => {
                let mut declaration = self.declarators(start, specifiers, first, context)?;
                self.end_statement()?;
                declaration.span = self.span_from(start);
                Ok(Some(Item::Declaration(declaration)))
            }
        }
    }

    /// A declaration in a function, without its `;`.
    pub(super) fn declaration_in_block(&mut self) -> Parsed<Declaration> {
        let start = self.position;
        let mut specifiers = self.cpp_specifiers(Naming::Required)?;
        let bracket =
            self.position + usize::from(matches!(self.kind(), Kind::Ampersand | Kind::AndAnd));
        if self.kind_at(bracket) == Kind::LeftBracket && matches!(specifiers.base, BaseType::Auto) {
            self.position = bracket + 1;
            return self.bindings(start, specifiers);
        }
        let first = self.next_declarator(&mut specifiers, Context::Block)?;
        self.declarators(start, specifiers, first, Context::Block)
    }

    /// The rest of `auto [a, b] = f()`. The value goes to a last declarator, which has no name.
    fn bindings(&mut self, start: usize, mut specifiers: Specifiers) -> Parsed<Declaration> {
        specifiers.base = BaseType::Unspecified;
        let mut declarators = Vec::new();
        while declarators.is_empty() || self.eat(Kind::Comma) {
            let name = self.identifier()?;
            self.names.declare(name.name, Meaning::Value);
            let declarator = Declarator { name: Some(name), ..blank_declarator(name.span) };
            declarators.push(InitDeclarator { declarator, bit_width: None, initializer: None });
        }
        self.expect(Kind::RightBracket)?;
        let unnamed = blank_declarator(self.span_from(self.position));
        declarators.push(self.cpp_init_declarator(unnamed, Context::Block)?);
        Ok(Declaration { specifiers, declarators, span: self.span_from(start) })
    }

    fn next_declarator(
        &mut self,
        specifiers: &mut Specifiers,
        context: Context,
    ) -> Parsed<Option<Declarator>> {
        Ok(match self.kind() {
            Kind::Semicolon => None,
            Kind::Colon => Some(blank_declarator(self.span_from(self.position))),
            _ => Some(self.cpp_declarator(specifiers, Naming::Required, context)?),
        })
    }

    fn declarators(
        &mut self,
        start: usize,
        mut specifiers: Specifiers,
        mut next: Option<Declarator>,
        context: Context,
    ) -> Parsed<Declaration> {
        let mut declarators = Vec::with_capacity(usize::from(next.is_some()));
        while let Some(declarator) = next {
            // Meanings know no scopes, so members and functions, which may share a type's name, get none.
            match declarator.name {
                Some(name) if specifiers.storage == Storage::Typedef => {
                    self.names.declare(name.name, Meaning::Type);
                }
                Some(name)
                    if context != Context::Class
                        && !specifiers.is_qualified
                        && !is_function(&declarator) =>
                {
                    self.names.declare(name.name, Meaning::Value);
                }
                _ => {}
            }
            declarators.push(self.cpp_init_declarator(declarator, context)?);
            next = match self.eat(Kind::Comma) {
                true => self.next_declarator(&mut specifiers, context)?,
                false => None,
            };
        }
        Ok(Declaration { specifiers, declarators, span: self.span_from(start) })
    }

    fn cpp_init_declarator(
        &mut self,
        mut declarator: Declarator,
        context: Context,
    ) -> Parsed<InitDeclarator> {
        self.skip_cpp_trailer(&mut declarator);
        let is_bit_field = context == Context::Class && self.eat(Kind::Colon);
        let bit_width = is_bit_field.then(|| self.binary(1)).transpose()?.map(Box::new);
        let initializer = match self.kind() {
            // `= 0`, `= default` or `= delete`.
            Kind::Assign if is_function(&declarator) => {
                self.position =
                    self.after_word_and_arguments(self.position + 1).min(self.tokens.len());
                None
            }
            Kind::Assign => {
                self.position += 1;
                Some(self.initializer()?)
            }
            Kind::LeftBrace | Kind::LeftParen => Some(self.direct_initializer()?),
            // The braces of `int n GUARDED_BY(lock) {0}` were taken for a function's.
            Kind::Body => {
                self.position += 1;
                None
            }
            _ => None,
        };
        Ok(InitDeclarator { declarator, bit_width, initializer: initializer.map(Box::new) })
    }

    /// `(a, b)` or `{a, b}`.
    pub(super) fn direct_initializer(&mut self) -> Parsed<Initializer> {
        let start = self.position;
        if self.at(Kind::LeftBrace) {
            return self.initializer();
        }
        self.expect(Kind::LeftParen)?;
        let item =
            |value| InitializerItem { designators: Vec::new(), value: Initializer::Expr(value) };
        let items = self.arguments(start)?.into_iter().map(item).collect();
        Ok(Initializer::List(items, self.span_from(start)))
    }

    /// `using namespace a;`, `using a::b;` or `using Name = Type;`, after the keyword.
    pub(super) fn using(&mut self, start: usize) -> Parsed<Item> {
        if self.is_name(self.position)
            && self.kind_at(self.after_attributes(self.position + 1)) == Kind::Assign
        {
            return self.alias(start).map(Item::Declaration);
        }
        let is_namespace = self.eat_keyword(Keyword::Namespace) || self.eat(Kind::Enum);
        self.eat_keyword(Keyword::Typename);
        let path = self.path(Angles::Always)?;
        while !matches!(self.kind(), Kind::Semicolon | Kind::RightBrace | Kind::End) {
            self.skip_brackets();
        }
        self.end_statement()?;
        Ok(Item::Using(Using { path, is_namespace, scope: self.cpp.scope }))
    }

    /// `Name = Type;`, as a typedef.
    pub(super) fn alias(&mut self, start: usize) -> Parsed<Declaration> {
        let name = self.identifier()?;
        self.skip_attributes();
        self.expect(Kind::Assign)?;
        let named = self.cpp_type_name()?;
        self.end_statement()?;
        self.names.declare(name.name, Meaning::Type);
        let span = name.span.cover(named.declarator.span);
        let declarator = Declarator { name: Some(name), span, ..named.declarator };
        Ok(Declaration {
            specifiers: Specifiers { storage: Storage::Typedef, ..named.specifiers },
            declarators: vec![InitDeclarator { declarator, bit_width: None, initializer: None }],
            span: self.span_from(start),
        })
    }

    fn definition(
        &mut self,
        start: usize,
        specifiers: Specifiers,
        declarator: Declarator,
    ) -> Parsed<Option<Item>> {
        if self.cpp.is_in_function {
            let body = self.in_function(&declarator, Self::initialized_block);
            let kind = ExprKind::Lambda(Box::new(Lambda { specifiers, declarator, body }));
            self.cpp.local_methods.push(Stmt::Expr(Expr { kind, span: self.span_from(start) }));
            return Ok(None);
        }
        let first = self.position;
        self.eat_keyword(Keyword::Try);
        if self.at(Kind::Colon) {
            self.skip_member_initializers()?;
        }
        if !self.kind().opens_block() {
            return Err(self.missing(Kind::LeftBrace));
        }
        let function = self.function(start, specifiers, declarator);
        while self.eat_keyword(Keyword::Catch) {
            self.skip_brackets();
            self.skip_brackets();
        }
        Ok(Some(Item::Function(Function { body: first as u32..self.position as u32, ..function })))
    }

    fn skip_member_initializers(&mut self) -> Parsed<()> {
        loop {
            let follows_name = matches!(
                self.kind_at(self.position - 1),
                Kind::Identifier | Kind::Greater | Kind::ShiftRight
            );
            match self.kind() {
                Kind::Body => return Ok(()),
                Kind::LeftBrace if !follows_name || !self.has_initializer_after_braces() => {
                    return Ok(());
                }
                Kind::Semicolon | Kind::RightBrace | Kind::End => {
                    return Err(self.missing(Kind::LeftBrace));
                }
                _ => self.skip_brackets(),
            }
        }
    }

    /// Tells `count{0} {` from the body that follows a macro of initialisers.
    fn has_initializer_after_braces(&self) -> bool {
        self.after_brackets(self.position).is_some_and(|after| {
            let kind = self.kind_at(after);
            kind.opens_block()
                || kind.is_branch_marker()
                || matches!(kind, Kind::Comma | Kind::Ellipsis)
        })
    }
}

pub(super) fn is_function(declarator: &Declarator) -> bool {
    matches!(declarator.derivations.first(), Some(Derivation::Function(_)))
}
