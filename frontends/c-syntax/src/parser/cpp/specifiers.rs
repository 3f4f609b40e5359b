//! The start of a C++ declaration, among whose words may be macros that we have not seen.

use std::sync::Arc;

use super::path::Angles;
use crate::ast::{BaseType, Path, Specifiers};
use crate::keyword::Keyword;
use crate::parser::guess::{Noise, noise};
use crate::parser::specifiers::Naming;
use crate::parser::{Parsed, Parser};
use crate::token::Kind;

/// What the path at hand is.
enum Word {
    Type,
    /// A macro such as `EXPORT` or `DEPRECATED("why")`, which ends at this index.
    Macro(usize),
    Declarator,
}

impl Parser<'_> {
    pub(super) fn cpp_specifiers(&mut self, naming: Naming) -> Parsed<Specifiers> {
        let mut specifiers = Specifiers { scope: self.cpp.scope, ..Specifiers::default() };
        let wrapper_end = self.end_of_wrapping_macro().inspect(|_| self.position += 2);
        loop {
            if wrapper_end == Some(self.position) {
                self.position += 1;
            }
            let (at, kind) = (self.position, self.kind());
            match self.keyword_at(at) {
                Some(Keyword::Class) => specifiers.base = self.nested(Self::class)?,
                Some(Keyword::Decltype) => specifiers.base = self.nested(Self::decltype)?,
                Some(Keyword::Explicit) => self.position = self.after_word_and_arguments(at),
                Some(keyword) if note_keyword(&mut specifiers, keyword) => self.position += 1,
                _ => match kind {
                    Kind::Struct | Kind::Union => specifiers.base = self.nested(Self::class)?,
                    Kind::Enum => specifiers.base = self.nested(Self::cpp_enum)?,
                    Kind::Typeof => specifiers.base = self.nested(Self::compound_type)?,
                    Kind::Mark => specifiers.mark = self.eat_mark(),
                    Kind::Identifier | Kind::ColonColon => {
                        match self.word(&specifiers.base, naming) {
                            Word::Type => {
                                let path = self.path(Angles::Always)?;
                                specifiers.base = self.type_of_path(path);
                            }
                            Word::Macro(end) => self.position = end,
                            Word::Declarator => return Ok(specifiers),
                        }
                    }
                    _ if self.skip_attributes() || self.specifier_keyword(&mut specifiers) => {}
                    _ => return Ok(specifiers),
                },
            }
        }
    }

    pub(super) fn type_of_path(&self, path: Path) -> BaseType {
        match &path.segments[..] {
            [first, ..] if self.cpp.template_parameters.contains(&first.name.name) => {
                BaseType::Parameter
            }
            [only] if only.arguments.is_empty() && !path.is_global => BaseType::Named(only.name),
            _ => BaseType::Path(Arc::new(path)),
        }
    }

    fn decltype(&mut self) -> Parsed<BaseType> {
        let after = self.after_word_and_arguments(self.position);
        let is_auto = self.keyword_at(self.position + 2) == Some(Keyword::Auto);
        self.position = after;
        if self.at(Kind::ColonColon) {
            self.path(Angles::Always)?;
        }
        Ok(if is_auto { BaseType::Auto } else { BaseType::Unspecified })
    }

    fn word(&self, base: &BaseType, naming: Naming) -> Word {
        let at = self.position;
        let Some(end) = self.after_path(at, Angles::Always) else { return Word::Declarator };
        let has_type = !matches!(base, BaseType::Unspecified);
        let is_macro_like = end == at + 1 && self.name_at(at).is_macro_like();
        let next = self.after_attributes(end);
        match self.kind_at(next) {
            Kind::ColonColon => Word::Declarator,
            Kind::LeftParen if self.is_inner_declarator(next) || self.is_bracketed_name(next) => {
                if has_type {
                    Word::Macro(end)
                } else {
                    Word::Type
                }
            }
            Kind::LeftParen => match self.after_brackets(next) {
                Some(after) if self.is_unknown_macro(at) && self.follows_macro(after, has_type) => {
                    Word::Macro(after)
                }
                _ if has_type || naming == Naming::Required => Word::Declarator,
                _ => Word::Type,
            },
            _ if !self.continues_declaration(next) => match has_type {
                true if naming == Naming::Absent && is_macro_like => Word::Macro(end),
                false if naming != Naming::Required || self.kind_at(next) == Kind::Semicolon => {
                    Word::Type
                }
                _ => Word::Declarator,
            },
            _ if !has_type => Word::Type,
            _ => self.second_word(base, is_macro_like, end),
        }
    }

    /// A word that has a type before it and more after it: `EXPORT Real f()`, `void IRAM_ATTR f()`
    /// or `int table PROGMEM`.
    fn second_word(&self, base: &BaseType, is_macro_like: bool, end: usize) -> Word {
        let own = if is_macro_like { noise(self.name_at(self.position)) } else { Noise::Plain };
        let next = if self.is_name(end) { noise(self.name_at(end)) } else { Noise::Plain };
        let before = match base {
            BaseType::Named(name) => noise(name.name),
            _ => Noise::Plain,
        };
        if next > own && (next >= before || self.kind_at(end + 1) != Kind::LeftParen) {
            Word::Declarator
        } else if before > Noise::Plain && own <= before {
            Word::Type
        } else if is_macro_like || !self.starts_line(end) {
            Word::Macro(end)
        } else {
            // The `;` after it is missing.
            Word::Declarator
        }
    }

    /// `Result (max)(int)`, whose brackets keep a macro of that name away.
    pub(super) fn is_bracketed_name(&self, open: usize) -> bool {
        self.is_name(open + 1)
            && self.kind_at(open + 2) == Kind::RightParen
            && self.kind_at(open + 3) == Kind::LeftParen
    }

    /// Whether more specifiers or a declarator can start at `at`.
    fn continues_declaration(&self, at: usize) -> bool {
        use Kind::{Ampersand, AndAnd, Ellipsis, Identifier, Star, Tilde};
        let kind = self.kind_at(at);
        matches!(kind, Identifier | Star | Ampersand | AndAnd | Ellipsis | Tilde)
            || kind.is_specifier() && kind != Kind::Mark
    }

    /// Whether `NAME(...)` before `at` is a macro, and not a function that is being declared.
    fn follows_macro(&self, at: usize, has_type: bool) -> bool {
        use Keyword::{Final, Noexcept, Override, Requires, Throw, Try};
        match self.kind_at(at) {
            _ if matches!(
                self.keyword_at(at),
                Some(Noexcept | Override | Final | Requires | Throw | Try)
            ) =>
            {
                false
            }
            Kind::Const | Kind::Qualifier => !has_type && self.kind_at(at + 1).is_word(),
            Kind::Identifier => !has_type || !self.name_at(at).is_macro_like(),
            kind => kind != Kind::Attribute && self.continues_declaration(at),
        }
    }
}

/// Tells whether the keyword is a specifier that stands alone.
fn note_keyword(specifiers: &mut Specifiers, keyword: Keyword) -> bool {
    match keyword {
        Keyword::Auto => specifiers.base = BaseType::Auto,
        Keyword::Bool => specifiers.base = BaseType::Bool,
        Keyword::Virtual => specifiers.is_virtual = true,
        Keyword::Typename
        | Keyword::Friend
        | Keyword::Mutable
        | Keyword::Consteval
        | Keyword::Constinit
        | Keyword::This => {}
        _ => return false,
    }
    true
}
