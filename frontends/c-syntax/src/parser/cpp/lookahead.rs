//! Tells types from expressions by the tokens ahead.

use super::path::Angles;
use crate::keyword::Keyword;
use crate::parser::Parser;
use crate::parser::guess::is_type_like;
use crate::parser::names::Meaning;
use crate::token::Kind;

/// Tokens that could name a type.
struct Extent {
    end: usize,
    /// They could not be an expression, or their name is known as a type's.
    is_sure: bool,
    /// They end in `*`, `&` or `&&`, which may be an operator.
    ends_in_operator: bool,
}

impl Parser<'_> {
    fn type_extent(&self, mut at: usize) -> Option<Extent> {
        let (mut has_type, mut is_sure) = (false, false);
        loop {
            at = self.after_attributes(at);
            let kind = self.kind_at(at);
            match self.keyword_at(at) {
                Some(Keyword::Class | Keyword::Typename) => (at, is_sure) = (at + 1, true),
                Some(Keyword::Auto | Keyword::Bool) => {
                    (at, has_type, is_sure) = (at + 1, true, true)
                }
                keyword if keyword == Some(Keyword::Decltype) || kind == Kind::Typeof => {
                    at = self.after_word_and_arguments(at);
                    let is_qualifier = self.kind_at(at) == Kind::ColonColon;
                    (has_type, is_sure) = (!is_qualifier, !is_qualifier);
                }
                _ if kind.is_specifier() => {
                    has_type |= kind.is_type_keyword()
                        && !matches!(kind, Kind::Struct | Kind::Union | Kind::Enum);
                    (at, is_sure) = (at + 1, true);
                }
                _ if has_type => break,
                _ if self.is_qualifying_macro(at) => at += 1,
                _ => {
                    let Some(end) = self.after_path(at, Angles::IfPlain) else { break };
                    let last = self.kind_at(end - 1) == Kind::Identifier;
                    // Only a type stands before another name, whatever else it has named.
                    let is_before_name = || {
                        self.is_name(end)
                            && !self.starts_line(end)
                            && !self.name_at(end).is_macro_like()
                    };
                    if end == at + 1
                        && !is_sure
                        && self.meaning_at(at) == Meaning::Value
                        && !is_before_name()
                    {
                        return None;
                    }
                    is_sure |= last && (self.is_type_word(end - 1));
                    (at, has_type) = (end, true);
                }
            }
        }
        let base_end = at;
        while matches!(
            self.kind_at(at),
            Kind::Star | Kind::Ampersand | Kind::AndAnd | Kind::Const | Kind::Qualifier
        ) {
            at += 1;
        }
        (has_type || is_sure).then_some(Extent {
            end: at,
            is_sure,
            ends_in_operator: at > base_end,
        })
    }

    /// The `__IO` of `(__IO uint16_t *)`.
    fn is_qualifying_macro(&self, at: usize) -> bool {
        self.kind_at(at + 2) == Kind::Star
            && !self.starts_line(at + 1)
            && self.is_unknown_macro(at)
            && (self.kind_at(at + 1).is_type_keyword()
                || self.is_name(at + 1) && self.is_type_word(at + 1))
    }

    fn is_type_word(&self, at: usize) -> bool {
        let name = self.name_at(at);
        self.names_type(at) || is_type_like(name) || self.cpp.template_parameters.contains(&name)
    }

    /// As [`Parser::type_extent`], with any `(*)(int)` or `[3]` of a type's name.
    fn type_name_extent(&self, at: usize) -> Option<Extent> {
        let mut extent = self.type_extent(at)?;
        extent.is_sure |= extent.ends_in_operator;
        let is_pointer = self.kind_at(extent.end) == Kind::LeftParen
            && matches!(self.kind_at(extent.end + 1), Kind::Star | Kind::Ampersand)
            && self.kind_at(extent.end + 2) == Kind::RightParen
            || extent.is_sure && self.is_inner_declarator(extent.end);
        if is_pointer {
            extent.end = self.after_brackets(self.after_brackets(extent.end)?)?;
            extent.end += usize::from(self.kind_at(extent.end) == Kind::Const);
            extent.is_sure = true;
        }
        while self.kind_at(extent.end) == Kind::LeftBracket && extent.is_sure {
            extent.end = self.after_brackets(extent.end)?;
        }
        Some(extent)
    }

    pub(in crate::parser) fn is_cpp_type_name(&self, at: usize) -> bool {
        self.type_name_extent(at).is_some_and(|extent| {
            extent.is_sure && matches!(self.kind_at(extent.end), Kind::RightParen | Kind::Comma)
        })
    }

    pub(in crate::parser) fn starts_cpp_cast(&self) -> bool {
        let Some(Extent { end, is_sure, .. }) = self.type_name_extent(self.position + 1) else {
            return false;
        };
        self.kind_at(end) == Kind::RightParen
            && match self.kind_at(end + 1) {
                Kind::Identifier => self.spelt_operator(end + 1).is_none(),
                Kind::Bang | Kind::Tilde | Kind::Sizeof | Kind::LeftBrace | Kind::ColonColon => {
                    true
                }
                Kind::LeftParen => self.kind_at(end + 2) != Kind::RightParen,
                Kind::PlusPlus | Kind::MinusMinus => self.kind_at(end + 2) == Kind::Identifier,
                Kind::Plus | Kind::Minus | Kind::Star | Kind::Ampersand | Kind::LeftBracket => {
                    is_sure
                }
                kind => kind.is_literal() || kind.is_type_keyword() || kind == Kind::Extension,
            }
    }

    /// Whether the `(` at `open` starts `(*name)(`, `(&name)[` or `(Class::*name)(`.
    pub(super) fn is_inner_declarator(&self, open: usize) -> bool {
        let is_member = || {
            let end = self.after_path(open + 1, Angles::IfPlain);
            end.is_some_and(|end| {
                self.kind_at(end) == Kind::ColonColon && self.kind_at(end + 1) == Kind::Star
            })
        };
        let is_reference = || {
            self.kind_at(open + 1) == Kind::Ampersand
                && self.after_brackets(open).is_some_and(|after| {
                    matches!(self.kind_at(after), Kind::LeftParen | Kind::LeftBracket)
                })
        };
        self.kind_at(open) == Kind::LeftParen
            && (self.is_bracketed_declarator(open) || is_reference() || is_member())
    }

    pub(in crate::parser) fn starts_cpp_declaration(&self) -> bool {
        let (at, kind) = (self.position, self.kind());
        let is_cast = matches!(self.peek(1), Kind::LeftParen | Kind::LeftBrace)
            && !self.is_inner_declarator(at + 1);
        match self.keyword_at(at) {
            Some(Keyword::Class | Keyword::Constinit) => return true,
            Some(Keyword::Bool) => return !is_cast,
            _ if kind.is_specifier() => {
                return !is_cast
                    || !matches!(kind, Kind::Void | Kind::Char | Kind::Integer | Kind::Floating);
            }
            _ => {}
        }
        if self.is_unknown_macro(at) && self.peek(1) == Kind::LeftParen {
            return self.is_type_macro_before_name(at);
        }
        let Some(Extent { end, is_sure, ends_in_operator }) = self.type_extent(at) else {
            return false;
        };
        if !self.is_name(end) {
            return is_sure && self.is_inner_declarator(end)
                || self.kind_at(end - 1).is_type_keyword()
                || self.kind_at(end).is_type_keyword();
        }
        match self.kind_at(end + 1) {
            _ if end == at + 1 && self.starts_line(end) && self.is_unknown_macro(at) => false,
            _ if !ends_in_operator || is_sure => true,
            Kind::Assign | Kind::LeftBrace | Kind::Colon => true,
            // `ready && start();` is an expression.
            next => {
                self.kind_at(end - 1) != Kind::AndAnd
                    && matches!(
                        next,
                        Kind::Semicolon | Kind::Comma | Kind::LeftParen | Kind::LeftBracket
                    )
            }
        }
    }

    /// `if (a * b)` tests a product, where `a * b;` declares a pointer.
    pub(super) fn declares_in_condition(&self) -> bool {
        self.type_extent(self.position).is_some_and(|Extent { end, ends_in_operator, .. }| {
            let is_set = matches!(self.kind_at(end + 1), Kind::Assign | Kind::LeftBrace);
            let has_auto =
                (self.position..end).any(|at| self.keyword_at(at) == Some(Keyword::Auto));
            has_auto || self.is_name(end) && (is_set || !ends_in_operator)
        })
    }

    /// Whether the `(` at `open`, after a declarator's name, holds parameters and not values.
    pub(super) fn holds_parameters(&self, open: usize, is_local: bool) -> bool {
        let first = open + 1;
        if matches!(self.kind_at(first), Kind::RightParen | Kind::Ellipsis) {
            return true;
        }
        let follower = self.after_brackets(open).map_or(Kind::End, |after| self.kind_at(after));
        if !matches!(follower, Kind::Semicolon | Kind::Comma) {
            return !is_local;
        }
        self.type_extent(first).is_some_and(|Extent { end, is_sure, ends_in_operator }| match self
            .kind_at(end)
        {
            Kind::Identifier => {
                let is_product = ends_in_operator && (is_local || self.is_unknown_macro(first));
                is_sure || !is_product
            }
            Kind::RightParen | Kind::Comma | Kind::Assign | Kind::LeftBracket | Kind::Ellipsis => {
                let is_constant = self.name_at(end - 1).is_macro_like() || end > first + 1;
                let is_parameter = ends_in_operator || !is_local && (is_sure || !is_constant);
                is_parameter && !self.has_value_in(open)
            }
            _ => self.is_inner_declarator(end),
        })
    }

    /// Whether an item of the list at `open` starts as only an expression can.
    fn has_value_in(&self, open: usize) -> bool {
        let (mut depth, end) = (0, self.after_brackets(open).unwrap_or(open));
        (open..end).any(|at| {
            let (kind, next) = (self.kind_at(at), self.kind_at(at + 1));
            depth += kind.depth_change() + i32::from(kind == Kind::Less)
                - i32::from(kind == Kind::Greater);
            depth == 1
                && kind == Kind::Comma
                && (next.is_literal() || matches!(next, Kind::Minus | Kind::Ampersand))
        })
    }

    /// At a `[` among initialisers, where C has a designator.
    pub(in crate::parser) fn starts_lambda(&self) -> bool {
        let follower = || self.after_brackets(self.position).map(|after| self.kind_at(after));
        self.is_cpp && !matches!(follower(), Some(Kind::Assign | Kind::Dot | Kind::LeftBracket))
    }
}
