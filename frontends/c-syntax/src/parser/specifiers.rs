//! The storage class, qualifiers and base type that start a declaration.

use std::sync::Arc;

use super::guess::{Noise, is_type_like, is_vendor_word, noise};
use super::names::Meaning;
use super::{Parsed, Parser};
use crate::ast::{BaseType, Specifiers, Storage};
use crate::lex::KNOWN;
use crate::token::Kind;

/// Whether the declarator that follows has a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    Required,
    Optional,
    Absent,
}

/// The grounds for the base type so far.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Grounds {
    None,
    Guess,
    Declared,
}

impl Parser<'_> {
    pub(super) fn specifiers(&mut self, naming: Naming) -> Parsed<Specifiers> {
        let mut specifiers = Specifiers::default();
        let mut grounds = Grounds::None;
        let wrapper_end = self.end_of_wrapping_macro().inspect(|_| self.position += 2);
        loop {
            if wrapper_end == Some(self.position) {
                self.position += 1;
            }
            let kind = self.kind();
            match kind {
                Kind::Identifier
                    if self.specifier_word(&mut specifiers.base, &mut grounds, naming) =>
                {
                    continue;
                }
                Kind::Attribute | Kind::Extension | Kind::LeftBracket if self.skip_attributes() => {
                    continue;
                }
                Kind::Mark => {
                    specifiers.mark = self.eat_mark();
                    continue;
                }
                Kind::Struct | Kind::Union | Kind::Enum | Kind::Typeof | Kind::Atomic
                    if kind != Kind::Atomic || self.peek(1) == Kind::LeftParen =>
                {
                    specifiers.base = self.nested(Self::compound_type)?;
                    grounds = Grounds::Declared;
                }
                _ if self.specifier_keyword(&mut specifiers) => {
                    if kind.is_type_keyword() {
                        grounds = Grounds::Declared;
                    }
                }
                _ => break,
            }
        }
        specifiers.is_internal = specifiers.storage == Storage::Static;
        if grounds == Grounds::Guess {
            self.accept_guess(&mut specifiers.base, naming);
        }
        Ok(specifiers)
    }

    /// Reads one keyword that stands alone, and tells whether there was one.
    #[inline]
    pub(super) fn specifier_keyword(&mut self, specifiers: &mut Specifiers) -> bool {
        match self.kind() {
            kind @ (Kind::Void | Kind::Bool | Kind::Char) => {
                combine(&mut specifiers.base, kind);
            }
            kind @ (Kind::Integer | Kind::Floating) => {
                combine(&mut specifiers.base, kind);
                let text = self.text_at(self.position);
                specifiers.is_unsigned |= text == "unsigned";
                specifiers.longs = match text {
                    "short" | "__int8" | "__int16" | "float" | "_Float32" => -1,
                    "long" => specifiers.longs.saturating_add(1),
                    "__int64" | "_int64" | "__int128" | "_BitInt" => 2,
                    _ => specifiers.longs,
                };
                if text == "_BitInt" {
                    self.position = self.after_word_and_arguments(self.position) - 1;
                }
            }
            Kind::Typedef => specifiers.storage = Storage::Typedef,
            Kind::Static => specifiers.storage = Storage::Static,
            Kind::Extern => {
                specifiers.storage = Storage::Extern;
                self.position += usize::from(self.peek(1) == Kind::String);
            }
            Kind::Const => specifiers.is_const = true,
            Kind::Inline => specifiers.is_inline = true,
            Kind::Qualifier | Kind::Atomic => {}
            _ => return false,
        }
        self.position += 1;
        true
    }

    pub(super) fn compound_type(&mut self) -> Parsed<BaseType> {
        Ok(match self.kind() {
            Kind::Struct | Kind::Union => BaseType::Record(Arc::new(self.record()?)),
            Kind::Enum => BaseType::Enum(Arc::new(self.enumeration()?)),
            _ => {
                self.position += 1;
                self.expect(Kind::LeftParen)?;
                let operand = self.type_or_expression(Self::expression)?;
                self.expect(Kind::RightParen)?;
                BaseType::Typeof(Box::new(operand))
            }
        })
    }

    /// Remembers a guessed type that a declarator follows, for the sake of later casts.
    fn accept_guess(&mut self, base: &mut BaseType, naming: Naming) {
        let BaseType::Named(type_name) = *base else { return };
        if type_name.name == KNOWN.bool {
            *base = BaseType::Bool;
        } else if naming != Naming::Absent
            && matches!(self.kind(), Kind::Identifier | Kind::Star)
            && !type_name.name.is_macro_like()
            && self.names.meaning(type_name.name) == Meaning::Unknown
        {
            self.names.declare(type_name.name, Meaning::Type);
        }
    }

    /// Takes the identifier here if it is a type or a qualifier, and leaves a declarator's name.
    fn specifier_word(
        &mut self,
        base: &mut BaseType,
        grounds: &mut Grounds,
        naming: Naming,
    ) -> bool {
        let at = self.position;
        if *grounds == Grounds::None {
            return self.first_specifier_word(base, grounds, naming);
        }
        let is_better_type = *grounds == Grounds::Guess && self.is_better_type(base, naming);
        if !is_better_type && naming != Naming::Absent && !self.is_qualifying_word() {
            return false;
        }
        if is_better_type {
            *grounds = if self.names_type(at) { Grounds::Declared } else { Grounds::Guess };
            *base = self.named_type();
        } else {
            self.skip_qualifying_word();
        }
        true
    }

    fn named_type(&mut self) -> BaseType {
        self.eat_identifier().map_or(BaseType::Unspecified, BaseType::Named)
    }

    pub(super) fn skip_qualifying_word(&mut self) {
        let has_arguments =
            self.peek(1) == Kind::LeftParen && !self.is_bracketed_declarator(self.position + 1);
        self.position = if has_arguments {
            self.after_word_and_arguments(self.position)
        } else {
            self.position + 1
        };
    }

    /// Whether the identifier here is likelier than `guess` to be the type, as in `API handle f()`.
    fn is_better_type(&self, guess: &BaseType, naming: Naming) -> bool {
        let at = self.position;
        let next = self.kind_at(self.after_attributes(at + 1));
        let has_declarator = match next {
            Kind::Identifier | Kind::Star | Kind::Const | Kind::Qualifier => true,
            Kind::LeftParen => self.is_bracketed_declarator(at + 1),
            _ => naming == Naming::Absent,
        };
        if !has_declarator {
            return false;
        }
        let name = self.name_at(at);
        if self.names_type(at) || is_type_like(name) {
            return true;
        }
        let guess_noise = match guess {
            BaseType::Named(guess) if is_type_like(guess.name) => return false,
            BaseType::Named(guess) => noise(guess.name),
            _ => Noise::AttributeLike,
        };
        let is_name = next == Kind::Identifier
            && noise(self.name_at(at + 1)) > noise(name)
            && !matches!(self.peek(2), Kind::LeftParen | Kind::Identifier | Kind::Star);
        noise(name) <= guess_noise
            && guess_noise > Noise::Plain
            && !is_vendor_word(name)
            && !is_name
    }

    fn first_specifier_word(
        &mut self,
        base: &mut BaseType,
        grounds: &mut Grounds,
        naming: Naming,
    ) -> bool {
        let at = self.position;
        let next = self.kind_at(self.after_attributes(at + 1));
        if self.meaning_at(at) == Meaning::Type {
            // A second type shows that the first was wrongly taken for one.
            *grounds = if next == Kind::Identifier && self.peek(2) == Kind::Identifier {
                Grounds::Guess
            } else {
                Grounds::Declared
            };
            *base = self.named_type();
            return true;
        }
        if next == Kind::LeftParen && !self.is_type_before_brackets() {
            let after = self.after_word_and_arguments(at);
            let follower = self.kind_at(self.after_attributes(after));
            let is_followed =
                matches!(follower, Kind::Identifier | Kind::Star) || follower.is_specifier();
            if naming == Naming::Required
                && (!is_followed || self.has_old_style_declarations(at + 1, after))
            {
                return false;
            }
            self.position = after;
        } else if naming != Naming::Required
            || next.is_specifier()
            || matches!(next, Kind::Identifier | Kind::Star | Kind::LeftParen)
        {
            let is_qualifier = next == Kind::Identifier
                && matches!(self.peek(2), Kind::Identifier | Kind::Star)
                && is_vendor_word(self.name_at(at));
            if is_qualifier {
                self.position += 1;
                return true;
            }
            *base = self.named_type();
        } else {
            return false;
        }
        *grounds = Grounds::Guess;
        true
    }

    /// `T (*f)(...)`, `T (*f)` or `T (f)(...)`.
    fn is_type_before_brackets(&self) -> bool {
        self.peek(2) == Kind::Star
            || self.is_bracketed_declarator(self.position + 1)
            || (self.peek(2) == Kind::Identifier
                && self.peek(3) == Kind::RightParen
                && self.peek(4) == Kind::LeftParen)
    }
}

/// Adds a type keyword to the base type: `long double` is floating and `unsigned char` a char.
fn combine(base: &mut BaseType, keyword: Kind) {
    *base = match (keyword, &*base) {
        (Kind::Void, _) => BaseType::Void,
        (Kind::Bool, _) => BaseType::Bool,
        (Kind::Char, _) | (_, BaseType::Char) => BaseType::Char,
        (Kind::Floating, _) | (_, BaseType::Floating) => BaseType::Floating,
        _ => BaseType::Integer,
    };
}
