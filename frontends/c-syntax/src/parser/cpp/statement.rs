//! The statements that only C++ has, and the bodies of its functions.

use super::path::Angles;
use crate::ast::{Declarator, Derivation, Expr, ExprKind, ForEach, Function, Item, Stmt};
use crate::keyword::Keyword;
use crate::parser::names::Meaning;
use crate::parser::{Parsed, Parser};
use crate::token::Kind;

impl Parser<'_> {
    pub(in crate::parser) fn cpp_function_body(&mut self, function: &Function) -> Vec<Stmt> {
        self.cpp.scope = function.specifiers.scope;
        self.cpp.template_parameters = function.template_parameters.to_vec();
        self.in_function(&function.declarator, Self::initialized_block)
    }

    /// Runs a rule with a function's parameters in scope.
    pub(super) fn in_function<T>(&mut self, function: &Declarator, rule: fn(&mut Self) -> T) -> T {
        let scope = self.names.open_scope();
        if let Some(Derivation::Function(signature)) = function.derivations.first() {
            for name in signature.parameters.iter().filter_map(|it| it.declarator.name) {
                self.names.declare(name.name, Meaning::Value);
            }
        }
        let was_in_function = std::mem::replace(&mut self.cpp.is_in_function, true);
        let result = rule(self);
        self.cpp.is_in_function = was_in_function;
        self.names.close_scope(scope);
        result
    }

    /// A function's block, with a constructor's initialisers before it and any handlers after it.
    pub(super) fn initialized_block(&mut self) -> Vec<Stmt> {
        let is_tried = self.eat_keyword(Keyword::Try);
        let mut statements = Vec::new();
        while !self.kind().opens_block() && !self.at(Kind::End) {
            let start = self.position;
            if !self.is_name(start) && !self.at(Kind::ColonColon) {
                self.skip_brackets();
                continue;
            }
            match self.member_initializer() {
                Ok(statement) => statements.extend(statement),
                Err(error) => {
                    self.errors.push(*error);
                    self.position = self.after_path(start, Angles::Always).unwrap_or(start);
                    self.skip_brackets();
                }
            }
        }
        if self.kind().opens_block() {
            statements.append(&mut self.block());
        }
        statements.extend(is_tried.then(|| self.handlers()));
        statements
    }

    fn member_initializer(&mut self) -> Parsed<Option<Stmt>> {
        let path = self.path(Angles::Always)?;
        // A macro may stand for some initialisers, and the last braces are the function's own.
        let is_last =
            || self.after_brackets(self.position).is_none_or(|it| it >= self.tokens.len());
        if !(self.at(Kind::LeftParen) || self.at(Kind::LeftBrace) && !is_last()) {
            return Ok(None);
        }
        Ok(Some(Stmt::Initialize(Box::new((path, self.direct_initializer()?)))))
    }

    /// `None` if the statement is one that C has too.
    pub(in crate::parser) fn cpp_statement(&mut self) -> Parsed<Option<Stmt>> {
        let start = self.position;
        let statement = match self.keyword_at(start) {
            Some(Keyword::Try) if self.peek(1).opens_block() => {
                self.position += 1;
                Stmt::Block(vec![Stmt::Block(self.block()), self.handlers()])
            }
            // Its `try` is in a branch of an `#if`, or in a macro.
            Some(Keyword::Catch) => self.handlers(),
            Some(Keyword::Using | Keyword::Namespace) => {
                self.position += 1;
                match self.using(start)? {
                    Item::Using(using) => Stmt::Using(Box::new(using)),
                    Item::Declaration(alias) => Stmt::Declaration(Box::new(alias)),
                    Item::Function(_) => Stmt::Empty,
                }
            }
            Some(Keyword::CoReturn) => {
                self.position += 1;
                self.body()
            }
            _ if self.is_emit() => {
                self.position += 1;
                self.simple_statement()?
            }
            _ if self.starts_for_each() => self.for_each()?,
            // `forever { ... }`.
            _ if self.is_name(start)
                && self.peek(1) == Kind::LeftBrace
                && !self.names_type(start)
                && self.is_block_ahead() =>
            {
                Stmt::MacroLoop(self.leaf(ExprKind::Opaque)?, Box::new(self.body()))
            }
            _ => return Ok(None),
        };
        Ok(Some(statement))
    }

    /// Qt's mark before the call of a signal.
    fn is_emit(&self) -> bool {
        self.at(Kind::Identifier)
            && self.peek(1) == Kind::Identifier
            && (self.at_keyword(Keyword::Emit) || self.text_at(self.position) == "Q_EMIT")
    }

    fn is_block_ahead(&self) -> bool {
        let after = self.after_brackets(self.position + 1);
        after.is_none_or(|after| {
            matches!(self.kind_at(after - 2), Kind::Semicolon | Kind::RightBrace | Kind::Body)
        })
    }

    /// Each `catch` is a branch, beside one in which nothing is thrown.
    fn handlers(&mut self) -> Stmt {
        let mut arms = Vec::new();
        while self.eat_keyword(Keyword::Catch) {
            self.skip_brackets();
            arms.push(vec![self.body()]);
        }
        arms.push(Vec::new());
        Stmt::Alternatives(arms)
    }

    /// `for (auto x : all)`, or `foreach (auto x, all)`.
    fn starts_for_each(&mut self) -> bool {
        let (at, open) = (self.position, self.position + 1);
        if self.kind_at(open) != Kind::LeftParen {
            return false;
        } else if self.at(Kind::For) {
            return self.semicolons_in(open).is_some_and(|count| count < 2);
        }
        let text = self.text_at(at);
        let ends_in_each = text.get(text.len().saturating_sub("foreach".len())..);
        ends_in_each.is_some_and(|it| it.eq_ignore_ascii_case("foreach")) && {
            self.position += 2;
            let declares = self.starts_cpp_declaration();
            self.position = at;
            declares
        }
    }

    fn semicolons_in(&self, open: usize) -> Option<usize> {
        let mut depth = 0;
        let inside = self.tokens[open..self.after_brackets(open)?].iter();
        let is_own = |token: &&crate::token::Token| {
            depth += token.kind.depth_change();
            depth == 1 && token.kind == Kind::Semicolon
        };
        Some(inside.filter(is_own).count())
    }

    fn for_each(&mut self) -> Parsed<Stmt> {
        let (is_macro, has_init) =
            (!self.at(Kind::For), self.semicolons_in(self.position + 1) == Some(1));
        self.position += 1;
        let scope = self.names.open_scope();
        let heading = self.heading(|parser| {
            let init = if has_init { parser.simple_statement()? } else { Stmt::Empty };
            let element = match is_macro {
                true => parser.element_before_comma()?,
                false => parser.declaration_in_block()?,
            };
            parser.expect(if is_macro { Kind::Comma } else { Kind::Colon })?;
            Ok((init, element, parser.expression()?))
        });
        let statement = heading.map(|heading| match (heading, self.body()) {
            (Some((init, element, range)), body) => {
                Stmt::ForEach(Box::new(ForEach { init, element, range, body }))
            }
            (None, body) => Stmt::Block(vec![body]),
        });
        self.names.close_scope(scope);
        statement
    }

    fn element_before_comma(&mut self) -> Parsed<crate::ast::Declaration> {
        let crate::ast::Parameter { specifiers, declarator, span, .. } = self.cpp_parameter()?;
        let only = crate::ast::InitDeclarator { declarator, bit_width: None, initializer: None };
        Ok(crate::ast::Declaration { specifiers, declarators: vec![only], span })
    }

    /// A declaration without its `;`, and the methods of any class that it defines.
    pub(in crate::parser) fn cpp_local_declaration(&mut self) -> Parsed<Stmt> {
        let hoisted = self.cpp.hoisted.len();
        let declaration = Stmt::Declaration(Box::new(self.declaration_in_block()?));
        self.cpp.hoisted.truncate(hoisted);
        let mut methods = std::mem::take(&mut self.cpp.local_methods);
        if methods.is_empty() {
            return Ok(declaration);
        }
        methods.insert(0, declaration);
        Ok(Stmt::Alternatives(vec![methods]))
    }

    /// What the brackets of an `if`, a `while` or a `switch` hold.
    pub(in crate::parser) fn cpp_condition(&mut self) -> Parsed<Expr> {
        let start = self.position;
        let first = self.declaring_expression()?;
        if !self.eat(Kind::Semicolon) {
            return Ok(first);
        }
        let statements = [first, self.declaring_expression()?].map(Stmt::Expr);
        Ok(Expr { kind: ExprKind::Declaring(statements.into()), span: self.span_from(start) })
    }

    /// A condition, which may declare what it tests.
    pub(in crate::parser) fn declaring_expression(&mut self) -> Parsed<Expr> {
        let start = self.position;
        if !self.declares_in_condition() {
            return self.expression();
        }
        let declaration = self.cpp_local_declaration()?;
        Ok(Expr { kind: ExprKind::Declaring([declaration].into()), span: self.span_from(start) })
    }
}
