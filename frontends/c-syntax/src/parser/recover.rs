//! Finds where to go on after a syntax error.

use super::{Parsed, Parser};
use crate::token::{Kind, flag, heading_name};
use crate::{Error, SkipCause, SkippedFunction};

impl Parser<'_> {
    /// Reads a `;`. One that is missing at the end of a line is reported, and costs nothing.
    #[inline]
    pub(super) fn end_statement(&mut self) -> Parsed<()> {
        if self.eat(Kind::Semicolon) {
            return Ok(());
        }
        let mut error = self.missing(Kind::Semicolon);
        let kind = self.kind();
        let starts_another =
            self.starts_line(self.position) && (kind.is_word() || kind == Kind::Mark);
        if !starts_another && !matches!(kind, Kind::RightBrace | Kind::End) {
            return Err(error);
        }
        error.span = self.span_at(self.position - 1);
        self.errors.push(*error);
        Ok(())
    }

    /// Reports the error, and skips the rest of the statement or member that began at `start`.
    pub(super) fn recover_statement(&mut self, start: usize, error: Error) {
        self.errors.push(error);
        let failed_at = self.position;
        let (mut depth, mut is_compound) = (0, false);
        self.position = start;
        loop {
            let (at, kind) = (self.position, self.kind());
            let is_past = at >= failed_at && at > start;
            let starts_another = kind.is_statement_keyword() && is_past && self.starts_line(at);
            let closes = matches!(kind, Kind::RightBrace | Kind::BranchNext | Kind::BranchesEnd);
            if kind == Kind::End || (depth == 0 && (closes || starts_another)) {
                return;
            }
            if depth == 0 && kind.opens_block() {
                is_compound =
                    at == start || matches!(self.kind_at(at - 1), Kind::RightParen | Kind::Else);
            }
            depth += i32::from(matches!(kind, Kind::LeftBrace | Kind::BranchesStart));
            depth -= i32::from(matches!(kind, Kind::RightBrace | Kind::BranchesEnd));
            self.position += 1;
            let ends = kind == Kind::Semicolon
                || (is_compound && matches!(kind, Kind::RightBrace | Kind::Body));
            if depth == 0 && at >= failed_at && ends {
                return;
            }
        }
    }

    /// Runs a rule up to the `)` of a statement's heading. An error there spares the body.
    pub(super) fn heading<T>(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        let open = self.position;
        self.expect(Kind::LeftParen)?;
        match rule(self).and_then(|parsed| self.expect(Kind::RightParen).map(|()| parsed)) {
            Ok(parsed) => Ok(Some(parsed)),
            Err(error) => {
                let after = self
                    .after_brackets(open)
                    .filter(|&after| self.kind_at(after - 1) == Kind::RightParen);
                let Some(after) = after else { return Err(error) };
                self.errors.push(*error);
                self.position = after;
                Ok(None)
            }
        }
    }

    /// Reports the error, and skips the rest of the item that began at `start`.
    pub(super) fn recover_item(&mut self, start: usize, error: Error) -> Option<SkippedFunction> {
        self.errors.push(error);
        let failed_at = self.position;
        let (mut braces, mut parens, mut body) = (0, 0, None);
        self.position = start;
        while !self.at(Kind::End) {
            let (at, token) = (self.position, self.token(self.position));
            let is_new_item = token.has(flag::COLUMN_ZERO)
                && token.kind.is_word()
                && at >= failed_at
                && at > start;
            if is_new_item
                && body.is_none()
                && (braces == 0 && parens <= 0 || token.kind.is_specifier())
            {
                break;
            }
            if braces == 0
                && token.kind.opens_block()
                && at > start
                && self.is_function_heading(start, at)
            {
                body = Some(at);
            }
            braces += i32::from(token.kind == Kind::LeftBrace)
                - i32::from(token.kind == Kind::RightBrace);
            parens += i32::from(token.kind == Kind::LeftParen)
                - i32::from(token.kind == Kind::RightParen);
            self.position += 1;
            let ends_body = body.is_some()
                && (braces == 0 || token.kind == Kind::RightBrace && token.has(flag::COLUMN_ZERO));
            if ends_body
                || braces < 0
                || (braces == 0 && at >= failed_at && token.kind == Kind::Semicolon)
            {
                break;
            }
        }
        let span = self.span_from(start);
        let heading = &self.tokens[start..body.filter(|_| span.file == 0)?];
        let before_paren = heading
            .windows(2)
            .position(|pair| pair[0].kind == Kind::Identifier && pair[1].kind == Kind::LeftParen);
        let name = heading_name(heading).or(before_paren).map(|index| heading[index].name());
        Some(SkippedFunction { name, span, cause: SkipCause::SyntaxError })
    }

    /// Whether the tokens from `start` to the block at `open` look like the heading of a function.
    fn is_function_heading(&self, start: usize, open: usize) -> bool {
        const REACH: usize = 1024;
        let mut kinds = self.tokens[start..open].iter().rev().take(REACH).map(|token| token.kind);
        let ends_well = match self.kind_at(open - 1) {
            Kind::Assign | Kind::Struct | Kind::Union | Kind::Enum => false,
            _ => !self.kind_at(start).is_statement_keyword(),
        };
        ends_well && kinds.any(|kind| matches!(kind, Kind::LeftParen | Kind::RightParen))
    }
}
