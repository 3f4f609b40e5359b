//! Leaves a logging macro as it is written, to be read as a call with a format.
//!
//! Its expansion may drop the format, or hide it among millions of tokens, and holds no unit.

use super::Preprocessor;
use crate::token::{Kind, Token, after_brackets, flag};

impl Preprocessor<'_> {
    /// Whether `word`, just read from the file, starts a statement such as `LOG("%d ms", t);`.
    pub(super) fn is_logging_statement(&self, word: Token) -> bool {
        let is_variadic = |id| self.definition(id).is_variadic;
        if word.has(flag::COLUMN_ZERO)
            || !self.table.definition(word.name()).is_some_and(is_variadic)
        {
            return false;
        }
        let rest = self.cursor.rest();
        let Some(end) = after_brackets(rest, 0) else { return false };
        let arguments = &rest[1..end - 1];
        rest[0].kind == Kind::LeftParen
            && rest.get(end).is_some_and(|next| next.kind == Kind::Semicolon)
            && self.output.code.tokens.last().is_some_and(|last| may_precede_statement(last.kind))
            && are_expressions(arguments)
            && self.has_format(arguments)
    }

    /// A string with no `%` counts if it is the only argument, or ends a line.
    fn has_format(&self, arguments: &[Token]) -> bool {
        let is_format = |string: &Token| {
            let text = string.text(self.cursor.file.text());
            text.contains('%') || text.ends_with("\\n\"") || arguments.len() == 1
        };
        outside_brackets(arguments).any(|token| token.kind == Kind::String && is_format(token))
    }
}

fn may_precede_statement(kind: Kind) -> bool {
    use Kind::{Body, Colon, Else, LeftBrace, RightBrace, RightParen, Semicolon};
    matches!(kind, Semicolon | LeftBrace | RightBrace | Body | RightParen | Colon | Else)
        || kind.is_branch_marker()
}

/// A macro may also be given a type, a statement, an operator or nothing, as no function can.
fn are_expressions(arguments: &[Token]) -> bool {
    let is_foreign = |token: &Token| {
        matches!(token.kind, Kind::Directive | Kind::Semicolon | Kind::LeftBrace)
            || token.kind.is_statement_keyword()
    };
    let ends_operand = |kind: Kind| {
        kind.is_literal()
            || matches!(kind, Kind::Identifier | Kind::PlusPlus | Kind::MinusMinus)
            || kind.depth_change() < 0
    };
    let is_unfinished = |pair: &[Token]| pair[1].kind == Kind::Comma && !ends_operand(pair[0].kind);
    !arguments.iter().any(is_foreign)
        && !arguments.windows(2).any(is_unfinished)
        && arguments.first().is_some_and(|first| first.kind != Kind::Comma)
        && arguments.last().is_some_and(|last| ends_operand(last.kind))
        && !outside_brackets(arguments).any(|token| token.kind.is_specifier())
}

fn outside_brackets(tokens: &[Token]) -> impl Iterator<Item = &Token> {
    let mut depth = 0;
    tokens.iter().filter(move |token| {
        depth += token.kind.depth_change();
        depth == 0
    })
}
