//! Tells which language a file is in.

use crate::File;
use crate::extension::{EXTENSIONS, has_extension};
use crate::keyword::Keyword;
use crate::lex::Directive;
use crate::token::{Kind, Token};

impl File {
    /// By its extension, or for a `.h` or a `.C` by what it holds.
    pub(crate) fn is_surely_cpp(&self) -> bool {
        match self.may_be_either() {
            true => self.holds_cpp(),
            false => has_extension(self.path(), &EXTENSIONS[2..]),
        }
    }

    pub(crate) fn may_be_either(&self) -> bool {
        has_extension(self.path(), &["h"]) || self.path().ends_with(".C")
    }

    fn holds_cpp(&self) -> bool {
        let includes_cpp = |directive: &Directive| match directive {
            // `<vector>` has no extension.
            Directive::Include(operand) => {
                matches!(&operand[..], [open, _, _] if open.kind == Kind::Less)
            }
            _ => false,
        };
        self.lexed.tokens.windows(3).any(is_only_cpp)
            || self.lexed.directives.iter().any(includes_cpp)
    }
}

fn is_only_cpp(tokens: &[Token]) -> bool {
    use Keyword::{Class, Namespace, Private, Protected, Public, Template, Using, Virtual};
    use Kind::{Colon, ColonColon, Identifier, LeftBrace, Less, Semicolon};
    is_only_cpp_expression(tokens)
        || tokens[0].kind.is_word()
            && matches!(
                (tokens[0].keyword(), tokens[1].kind, tokens[2].kind),
                (_, ColonColon, Identifier)
                    | (
                        Some(Class | Namespace),
                        Identifier,
                        LeftBrace | Colon | Identifier | Semicolon
                    )
                    | (Some(Using | Virtual), Identifier, Identifier)
                    | (Some(Public | Protected | Private), Colon, Identifier | Kind::Void)
                    | (Some(Keyword::Auto), Identifier, Kind::Assign)
                    | (Some(Keyword::New), Identifier, Kind::LeftParen)
                    | (
                        Some(Template | Keyword::StaticCast),
                        Less,
                        Identifier | Kind::Integer | Kind::Floating
                    )
            )
}

/// `= []` and `[&]` start a lambda, `= int(` a cast, and `double &x` declares a reference.
fn is_only_cpp_expression(tokens: &[Token]) -> bool {
    use Kind::*;
    matches!(
        (tokens[0].kind, tokens[1].kind, tokens[2].kind),
        (Assign, LeftBracket, RightBracket)
            | (LeftBracket, Ampersand | Assign, RightBracket)
            | (Assign, Integer | Floating, LeftParen)
            | (Integer | Floating, Ampersand, Identifier)
    )
}
