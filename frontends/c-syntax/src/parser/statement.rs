//! Statements and blocks.

use super::declaration::DeclarationContext;
use super::{Parsed, Parser};
use crate::ast::{Expr, ExprKind, For, Stmt};
use crate::token::Kind;

impl Parser<'_> {
    /// Reads the block that opens here.
    pub(super) fn block(&mut self) -> Vec<Stmt> {
        if self.at(Kind::Body) {
            return self.block_in_file();
        }
        let open = self.position;
        self.position += 1;
        let scope = self.names.open_scope();
        let mut statements = self.statements();
        while self.kind().is_branch_marker() {
            self.position += 1;
            statements.append(&mut self.statements());
        }
        self.names.close_scope(scope);
        if !self.eat(Kind::RightBrace) {
            self.errors.push(crate::Error::syntax(self.span_at(open), "this `{` is never closed"));
        }
        statements
    }

    /// Reads a block from the lexer's own tokens.
    fn block_in_file(&mut self) -> Vec<Stmt> {
        let outer = (self.tokens, self.position + 1, self.file_offset);
        let body = self.token(self.position);
        self.file_offset += usize::from(body.file);
        self.tokens = self.source.files[self.file_offset].lexed.block(body.value);
        self.position = 0;
        let statements = self.block();
        (self.tokens, self.position, self.file_offset) = outer;
        statements
    }

    pub(super) fn statements(&mut self) -> Vec<Stmt> {
        let mut statements = Vec::new();
        while !self.at_end_of_statements() {
            statements.push(self.statement());
        }
        statements
    }

    fn at_end_of_statements(&self) -> bool {
        matches!(self.kind(), Kind::RightBrace | Kind::BranchNext | Kind::BranchesEnd | Kind::End)
    }

    #[inline]
    fn statement(&mut self) -> Stmt {
        let start = self.position;
        self.nested(Self::try_statement).unwrap_or_else(|error| {
            self.recover_statement(start, *error);
            Stmt::Error(self.span_from(start))
        })
    }

    /// The body of an `if` or a loop, with any labels before it.
    pub(super) fn body(&mut self) -> Stmt {
        let is_label =
            |statement: &Stmt| matches!(statement, Stmt::Label(_) | Stmt::Case(..) | Stmt::Default);
        let first = self.statement();
        if !is_label(&first) {
            return first;
        }
        let mut statements = vec![first];
        while statements.last().is_some_and(is_label) && !self.at_end_of_statements() {
            statements.push(self.statement());
        }
        Stmt::Block(statements)
    }

    fn try_statement(&mut self) -> Parsed<Stmt> {
        self.skip_attributes();
        if self.is_cpp
            && let Some(statement) = self.cpp_statement()?
        {
            return Ok(statement);
        }
        match self.kind() {
            Kind::LeftBrace | Kind::Body => Ok(Stmt::Block(self.block())),
            Kind::BranchesStart => Ok(self.alternatives()),
            Kind::Semicolon => {
                self.position += 1;
                Ok(Stmt::Empty)
            }
            Kind::Asm | Kind::StaticAssert | Kind::LocalLabel => self.ignored_statement(),
            Kind::Identifier if self.peek(1) == Kind::Colon => {
                let label = self.identifier()?;
                self.position += 1;
                Ok(Stmt::Label(label))
            }
            kind if kind.is_statement_keyword() => self.keyword_statement(kind),
            _ => self.simple_statement(),
        }
    }

    #[inline]
    pub(super) fn simple_statement(&mut self) -> Parsed<Stmt> {
        if self.starts_declaration() {
            return self.local_declaration();
        }
        let start = self.position;
        let expr = if self.is_macro_before_prefix_operator() {
            self.lone_call()?
        } else {
            self.expression()?
        };
        if !self.at(Kind::Semicolon) && self.is_statement_macro(start) {
            let repeats = self.name_at(start).as_str().to_ascii_lowercase().contains("each")
                && !self.at_end_of_statements();
            let has_body = repeats || self.kind().opens_block();
            return Ok(if has_body {
                Stmt::MacroLoop(expr, Box::new(self.body()))
            } else {
                Stmt::Expr(expr)
            });
        }
        self.end_statement()?;
        Ok(Stmt::Expr(expr))
    }

    #[inline(never)]
    fn local_declaration(&mut self) -> Parsed<Stmt> {
        if self.is_cpp {
            let declaration = self.cpp_local_declaration()?;
            return self.end_statement().map(|()| declaration);
        }
        Ok(Stmt::Declaration(Box::new(self.declaration(DeclarationContext::Scope)?)))
    }

    /// `for_each(p)` with `*p = 0;` or `++n;` on the next line.
    fn is_macro_before_prefix_operator(&self) -> bool {
        self.peek(1) == Kind::LeftParen && self.is_undeclared(self.position) && !self.is_cpp && {
            let after = self.after_word_and_arguments(self.position);
            self.starts_line(after)
                && matches!(
                    self.kind_at(after),
                    Kind::Star | Kind::PlusPlus | Kind::MinusMinus | Kind::LeftParen
                )
        }
    }

    /// Whether what was read from `start` is just an undeclared `name(...)`, `NAME` or `name` and a block.
    fn is_statement_macro(&self, start: usize) -> bool {
        let kind = self.kind();
        let may_follow = kind.is_word()
            || kind.opens_block()
            || kind.is_branch_marker()
            || kind == Kind::RightBrace;
        let is_call = self.position > start + 1;
        self.is_undeclared(start)
            && self.after_word_and_arguments(start) == self.position
            && (may_follow || self.starts_line(self.position))
            && (is_call || kind.opens_block() || self.name_at(start).is_macro_like())
    }

    fn alternatives(&mut self) -> Stmt {
        let mut branches = Vec::new();
        while branches.is_empty() || self.at(Kind::BranchNext) {
            self.position += 1;
            branches.push(self.statements());
        }
        self.eat(Kind::BranchesEnd);
        Stmt::Alternatives(branches)
    }

    /// Skips to a `;`, or past the brackets or the line of an `asm`.
    fn ignored_statement(&mut self) -> Parsed<Stmt> {
        self.position += 1;
        while !self.at(Kind::Semicolon) && !self.at_end_of_statements() {
            if matches!(self.kind(), Kind::LeftParen | Kind::LeftBrace) {
                self.position = self
                    .after_brackets(self.position)
                    .ok_or_else(|| self.expected("balanced brackets"))?;
                break;
            }
            if self.starts_line(self.position) && !self.kind().is_specifier() {
                break;
            }
            self.position += 1;
        }
        self.eat(Kind::Semicolon);
        Ok(Stmt::Empty)
    }

    #[inline(never)]
    fn keyword_statement(&mut self, keyword: Kind) -> Parsed<Stmt> {
        let start = self.position;
        // The `if` that an `else` continues may lie in an `#if` branch.
        let follows_branch = start > 0 && self.kind_at(start - 1).is_branch_marker();
        if keyword == Kind::Else && !follows_branch {
            return Err(self.expected("a statement"));
        }
        self.position += 1;
        match keyword {
            Kind::If => self.if_chain(),
            Kind::Else => Ok(Stmt::Alternatives(vec![vec![self.body()], Vec::new()])),
            Kind::While => Ok(Stmt::While(self.condition()?, Box::new(self.body()))),
            Kind::Switch => Ok(Stmt::Switch(self.condition()?, Box::new(self.body()))),
            Kind::Do => self.do_loop(),
            Kind::For => self.for_loop(),
            Kind::Case => self.case_label(),
            Kind::Default => self.expect(Kind::Colon).map(|()| Stmt::Default),
            _ => self.jump(keyword, start),
        }
    }

    fn condition(&mut self) -> Parsed<Expr> {
        let start = self.position;
        if self.is_cpp {
            // `if constexpr (...)`.
            self.eat(Kind::Const);
        }
        // `if unlikely(x)`, where the macro brings the brackets.
        if self.is_undeclared(start) && self.peek(1) == Kind::LeftParen {
            return self.lone_call();
        }
        let condition =
            self.heading(if self.is_cpp { Self::cpp_condition } else { Self::expression })?;
        Ok(condition
            .unwrap_or_else(|| Expr { kind: ExprKind::Opaque, span: self.span_from(start) }))
    }

    fn if_chain(&mut self) -> Parsed<Stmt> {
        let mut arms = Vec::with_capacity(1);
        loop {
            arms.push((self.condition()?, self.body()));
            if !self.eat(Kind::Else) {
                return Ok(Stmt::If { arms, otherwise: None });
            }
            if !self.eat(Kind::If) {
                return Ok(Stmt::If { arms, otherwise: Some(Box::new(self.body())) });
            }
        }
    }

    fn do_loop(&mut self) -> Parsed<Stmt> {
        let body = Box::new(self.body());
        if !self.eat(Kind::While) {
            return Err(self.expected("`while`"));
        }
        let condition = self.condition()?;
        self.end_statement()?;
        Ok(Stmt::DoWhile(body, condition))
    }

    fn for_loop(&mut self) -> Parsed<Stmt> {
        let scope = self.names.open_scope();
        let clauses = self.heading(|parser| {
            let init = if parser.eat(Kind::Semicolon) {
                Stmt::Empty
            } else {
                parser.simple_statement()?
            };
            let condition = match parser.is_cpp && !parser.at(Kind::Semicolon) {
                true => Some(parser.declaring_expression()?),
                false => parser.optional_expression(Kind::Semicolon)?,
            };
            parser.expect(Kind::Semicolon)?;
            Ok((init, condition, parser.optional_expression(Kind::RightParen)?))
        });
        let statement = clauses.map(|clauses| {
            let (init, condition, step) = clauses.unwrap_or((Stmt::Empty, None, None));
            Stmt::For(Box::new(For { init, condition, step, body: self.body() }))
        });
        self.names.close_scope(scope);
        statement
    }

    fn optional_expression(&mut self, terminator: Kind) -> Parsed<Option<Expr>> {
        if self.at(terminator) { Ok(None) } else { self.expression().map(Some) }
    }

    fn case_label(&mut self) -> Parsed<Stmt> {
        let first = self.assignment()?;
        let last = if self.eat(Kind::Ellipsis) { Some(Box::new(self.assignment()?)) } else { None };
        self.expect(Kind::Colon)?;
        Ok(Stmt::Case(first, last))
    }

    fn jump(&mut self, keyword: Kind, start: usize) -> Parsed<Stmt> {
        let statement = match keyword {
            Kind::Break => Stmt::Break,
            Kind::Continue => Stmt::Continue,
            Kind::Goto if self.eat(Kind::Star) => Stmt::ComputedGoto(self.expression()?),
            Kind::Goto => Stmt::Goto(self.identifier()?),
            _ => Stmt::Return(self.optional_expression(Kind::Semicolon)?, self.span_from(start)),
        };
        self.end_statement()?;
        Ok(statement)
    }
}
