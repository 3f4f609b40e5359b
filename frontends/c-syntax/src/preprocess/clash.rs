//! Spots a function that one configuration declares under a name that another makes a macro.

use super::Preprocessor;
use super::table::Certainty;
use crate::lex::Definition;
use crate::token::{Kind, Token, after_brackets};

impl Preprocessor<'_> {
    /// Whether `word`, just read from the file, is a function's name rather than an invocation.
    pub(super) fn declares_function(&self, word: Token) -> bool {
        let Some(id) = self.table.definition(word.name()) else { return false };
        let previous = self.output.code.tokens.last().map_or(Kind::End, |last| last.kind);
        let follows_keyword = previous.is_type_keyword();
        let definition = self.definition(id);
        (follows_keyword || matches!(previous, Kind::Identifier | Kind::Star))
            && definition.parameters.is_some()
            && !word.name().is_macro_like()
            && starts_parameter_list(self.cursor.rest(), follows_keyword)
            && !only_renames(definition)
            && (self.is_conditional()
                || self.table.get(word.name()).certainty == Certainty::Guessed)
    }
}

pub(super) fn starts_parameter_list(tokens: &[Token], follows_keyword: bool) -> bool {
    let Some(start) = tokens.first_chunk::<3>() else { return false };
    let [open, first, second] = start.map(|token| token.kind);
    let has_body = || {
        after_brackets(tokens, 0)
            .and_then(|after| tokens.get(after))
            .is_some_and(|next| next.kind == Kind::LeftBrace)
    };
    open == Kind::LeftParen
        && match (first, second) {
            (Kind::RightParen, _) => has_body(),
            (Kind::Identifier, Kind::Star) => follows_keyword || has_body(),
            (Kind::Identifier, _) => second.is_word(),
            _ => first.is_specifier() && (follows_keyword || second.is_word() || has_body()),
        }
}

/// Whether the expansion still reads as a function's heading, as with `#define f(a) prefix_f(a)`.
fn only_renames(definition: &Definition) -> bool {
    let is_plain = |token: &Token| {
        token.kind.is_specifier()
            || matches!(
                token.kind,
                Kind::Identifier | Kind::Parameter | Kind::Comma | Kind::HashHash
            )
    };
    let others = definition.body.iter().filter(|token| !is_plain(token)).map(|token| token.kind);
    definition.body.first().is_some_and(is_plain) && others.eq([Kind::LeftParen, Kind::RightParen])
}
