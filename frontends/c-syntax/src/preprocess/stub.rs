//! Keeps a macro that stands in for nothing from hiding what another configuration has there.

use rustc_hash::FxHashSet;

use super::Preprocessor;
use super::clash::starts_parameter_list;
use super::table::Certainty;
use crate::Name;
use crate::lex::Definition;
use crate::token::{Kind, Token};

impl Preprocessor<'_> {
    /// Whether the macro does nothing, and some branch of some file declares a function of its name.
    pub(super) fn is_stub_of_function(&mut self, definition: &Definition) -> bool {
        let name = definition.name;
        // A section's result may not depend on other files, and it holds no call that is checked.
        if self.is_configured || name.is_macro_like() || self.table.is_logging_reads() {
            return false;
        }
        let is_declared = || self.files.iter().any(|file| file.function_names().contains(&name));
        is_stub(definition) && *self.stubbed_functions.entry(name).or_insert_with(is_declared)
    }

    /// Whether `word`, just read from the file, is an operand that only some configuration defines
    /// as nothing, as `#ifdef DOXYGEN` does to document a constant.
    pub(super) fn is_blanked_operand(&self, word: Token) -> bool {
        let Some(id) = self.table.definition(word.name()) else { return false };
        let kind = |token: Option<&Token>| token.map_or(Kind::End, |token| token.kind);
        let previous = kind(self.output.code.tokens.last());
        let next = kind(self.cursor.rest().first());
        // `*` may be a pointer's, with a qualifier after it, and `-` may be a sign.
        let needs_left = !matches!(next, Kind::Star | Kind::Ampersand | Kind::Plus | Kind::Minus)
            && next.binary_operator().is_some();
        let ends = matches!(next, Kind::RightParen | Kind::Semicolon | Kind::Comma);
        let needs_right = previous == Kind::Assign
            || (previous.binary_operator().is_some()
                && (previous != Kind::Star || next == Kind::Semicolon));
        let lacks_left = needs_right || matches!(previous, Kind::LeftParen | Kind::Comma);
        (needs_right && ends || needs_left && lacks_left)
            && self.definition(id).body.is_empty()
            && self.definition(id).parameters.is_none()
            && self.table.get(word.name()).certainty == Certainty::Guessed
    }
}

/// It takes arguments, calls nothing, and at most casts them to `void`.
fn is_stub(definition: &Definition) -> bool {
    let body = &definition.body;
    let is_idle = |at: usize| match body[at].kind {
        Kind::Identifier => body.get(at + 1).is_none_or(|next| next.kind != Kind::LeftParen),
        Kind::Parameter => {
            let mut before = body[..at].iter().rev().map(|token| token.kind);
            before.find(|&kind| !matches!(kind, Kind::LeftParen | Kind::RightParen))
                == Some(Kind::Void)
        }
        _ => true,
    };
    definition.parameters.is_some() && (0..body.len()).all(is_idle)
}

/// The names that stand between a type and a parameter list.
pub(crate) fn function_names(tokens: &[Token]) -> FxHashSet<Name> {
    let is_declared = |&at: &usize| {
        let previous = tokens[at - 1].kind;
        let follows_type = previous.is_type_keyword() || previous == Kind::Identifier;
        tokens[at].kind == Kind::Identifier
            && (follows_type || previous == Kind::Star)
            && starts_parameter_list(&tokens[at + 1..], follows_type)
    };
    (1..tokens.len()).filter(is_declared).map(|at| tokens[at].name()).collect()
}
