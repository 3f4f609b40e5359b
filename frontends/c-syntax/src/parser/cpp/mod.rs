//! What C++ adds to the grammar. Operators, statements and initialisers are shared with C.
//!
//! Names are mostly undeclared when they are met, so the tokens around them decide what they are.

mod class;
mod declaration;
mod declarator;
mod item;
mod lookahead;
mod operand;
mod path;
mod specifiers;
mod statement;

use super::Parser;
use crate::Scope;
use crate::keyword::Keyword;
use crate::token::Kind;

/// Where a declaration stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Context {
    Namespace,
    Class,
    Block,
    /// In a parameter or a type's name, where no initialiser in brackets follows.
    Type,
}

impl Parser<'_> {
    #[inline]
    fn keyword_at(&self, index: usize) -> Option<Keyword> {
        self.token(index).keyword()
    }

    #[inline]
    fn at_keyword(&self, keyword: Keyword) -> bool {
        self.keyword_at(self.position) == Some(keyword)
    }

    fn eat_keyword(&mut self, keyword: Keyword) -> bool {
        self.at_keyword(keyword) && self.eat(self.kind())
    }

    /// Whether the token is an identifier that C++ does not reserve.
    #[inline]
    pub(super) fn is_name(&self, index: usize) -> bool {
        self.kind_at(index) == Kind::Identifier
            && !self.keyword_at(index).is_some_and(Keyword::is_reserved)
    }

    /// The operator that a word such as `and` stands for.
    pub(super) fn spelt_operator(&self, index: usize) -> Option<Kind> {
        Some(match self.keyword_at(index)? {
            Keyword::And => Kind::AndAnd,
            Keyword::Or => Kind::OrOr,
            Keyword::Xor => Kind::Caret,
            Keyword::Bitand => Kind::Ampersand,
            Keyword::Bitor => Kind::Pipe,
            Keyword::NotEq => Kind::NotEqual,
            _ => return None,
        })
    }

    fn within<T>(&mut self, scope: Scope, rule: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.cpp.scope, scope);
        let result = rule(self);
        self.cpp.scope = outer;
        result
    }

    /// Passes over the brackets that open here, however long they are.
    fn skip_brackets(&mut self) {
        let mut depth = 0;
        while !self.at(Kind::End) {
            depth += self.kind().depth_change();
            self.position += 1;
            if depth <= 0 {
                return;
            }
        }
    }
}
