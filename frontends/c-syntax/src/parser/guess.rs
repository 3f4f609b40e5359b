//! Guesses what undeclared names are, from their spelling and from the tokens around them.

use super::Parser;
use super::names::Meaning;
use crate::Name;
use crate::token::Kind;

/// Words of embedded and DOS compilers that qualify a declaration.
#[rustfmt::skip]
const VENDOR_WORDS: &[&str] = &[
    "far", "near", "huge", "pascal", "cdecl", "interrupt", "using", "reentrant", "noreturn",
    "code", "data", "idata", "xdata", "pdata", "bdata", "rom", "ram", "flash", "eeprom",
    "complex", "at", "at_", "va_dcl",
];

/// Parts of the names that attribute macros usually have.
const ATTRIBUTE_PARTS: &[&str] =
    &["ATTR", "UNUSED", "PACKED", "ALIGN", "PROGMEM", "DEPRECATED", "API", "EXPORT"];

/// How much a name looks like an attribute or calling convention rather than something declared.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Noise {
    Plain,
    /// Capitals or two leading underscores.
    MacroLike,
    AttributeLike,
}

pub(super) fn noise(name: Name) -> Noise {
    let text = name.as_str();
    let is_annotation = text.len() > 2 && text.starts_with('_') && text.ends_with('_');
    if !name.is_macro_like() && !is_annotation {
        Noise::Plain
    } else if ATTRIBUTE_PARTS.iter().any(|part| text.to_ascii_uppercase().contains(part)) {
        Noise::AttributeLike
    } else {
        Noise::MacroLike
    }
}

pub(super) fn is_vendor_word(name: Name) -> bool {
    VENDOR_WORDS.contains(&name.as_str().trim_start_matches('_'))
}

/// `size_t`, `uint32`, `u8` and the like.
pub(super) fn is_type_like(name: Name) -> bool {
    let text = name.as_str().trim_start_matches('_');
    let stem = text.trim_end_matches(|character: char| character.is_ascii_digit());
    let is_sized = matches!(&text[stem.len()..], "8" | "16" | "32" | "64")
        && ["u", "s", "i", "int", "uint", "float"]
            .iter()
            .any(|prefix| stem.eq_ignore_ascii_case(prefix));
    is_sized
        || text.ends_with("_t")
        || matches!(text, "bool" | "uint" | "ulong" | "u_int" | "u_long" | "u_char" | "DWORD")
}

impl Parser<'_> {
    pub(super) fn name_at(&self, index: usize) -> Name {
        self.token(index).name()
    }

    #[inline]
    pub(super) fn meaning_at(&self, index: usize) -> Meaning {
        self.names.meaning(self.name_at(index))
    }

    pub(super) fn names_type(&self, index: usize) -> bool {
        self.kind_at(index) == Kind::Identifier && self.meaning_at(index) == Meaning::Type
    }

    pub(super) fn is_undeclared(&self, index: usize) -> bool {
        self.kind_at(index) == Kind::Identifier && self.meaning_at(index) == Meaning::Unknown
    }

    pub(super) fn is_unknown_macro(&self, index: usize) -> bool {
        self.is_undeclared(index) && self.name_at(index).is_macro_like()
    }

    /// The index of the `)` in `PACKED(typedef struct { ... }) name;`, if such a macro starts here.
    #[inline]
    pub(super) fn end_of_wrapping_macro(&self) -> Option<usize> {
        let wraps = self.peek(1) == Kind::LeftParen
            && matches!(self.peek(2), Kind::Typedef | Kind::Struct | Kind::Union)
            && self.is_unknown_macro(self.position);
        let close = wraps.then(|| self.after_brackets(self.position + 1))?? - 1;
        (self.kind_at(close - 1) == Kind::RightBrace).then_some(close)
    }

    fn matches_at(&self, index: usize, kinds: &[Kind]) -> bool {
        kinds.iter().enumerate().all(|(offset, &kind)| self.kind_at(index + offset) == kind)
    }

    fn after_stars(&self, mut index: usize) -> usize {
        while matches!(self.kind_at(index), Kind::Star | Kind::Const | Kind::Qualifier) {
            index += 1;
        }
        index
    }

    /// Whether a statement that starts here is a declaration.
    #[inline]
    pub(super) fn starts_declaration(&self) -> bool {
        let at = self.position;
        if self.is_cpp {
            return self.starts_cpp_declaration();
        } else if self.kind() != Kind::Identifier {
            return self.kind().is_specifier();
        }
        match self.peek(1) {
            Kind::Identifier => !self.is_bare_macro_before_statement(),
            Kind::Star => {
                self.meaning_at(at) != Meaning::Value && {
                    let after = self.kind_at(self.after_stars(at + 1));
                    after.is_word() || matches!(after, Kind::LeftParen | Kind::Mark)
                }
            }
            Kind::LeftParen => match self.meaning_at(at) {
                Meaning::Type => true,
                Meaning::Value => false,
                Meaning::Unknown => {
                    self.is_bracketed_declarator(at + 1) || self.is_type_macro_before_name(at)
                }
            },
            next => next.is_specifier(),
        }
    }

    /// `LOCK_ALL` on a line of its own.
    fn is_bare_macro_before_statement(&self) -> bool {
        let at = self.position;
        self.starts_line(at + 1)
            && self.is_unknown_macro(at)
            && (self.meaning_at(at + 1) == Meaning::Value
                || matches!(self.peek(2), Kind::LeftParen | Kind::Arrow | Kind::Dot))
    }

    /// `LIST_OF(x) *name`.
    pub(super) fn is_type_macro_before_name(&self, at: usize) -> bool {
        if !self.name_at(at).is_macro_like() {
            return false;
        }
        let after = self.after_word_and_arguments(at);
        let name = self.after_stars(after);
        let ends_name = matches!(
            self.kind_at(name + 1),
            Kind::Semicolon | Kind::Assign | Kind::Comma | Kind::LeftBracket
        );
        !self.starts_line(after) && ends_name && self.is_undeclared(name)
    }

    /// Whether the `(` at `open` starts `(*name)(`, `(*name)[` or `(CALLBACK *name)(`.
    pub(super) fn is_bracketed_declarator(&self, open: usize) -> bool {
        let has_prefix = matches!(self.kind_at(open + 1), Kind::Identifier | Kind::Qualifier);
        self.kind_at(open + 1 + usize::from(has_prefix)) == Kind::Star
            && self.after_brackets(open).is_some_and(|after| {
                matches!(self.kind_at(after), Kind::LeftParen | Kind::LeftBracket)
            })
    }

    /// Whether a type name starts at `at` and ends at a `)` or `,`, whatever follows that.
    #[inline]
    pub(super) fn is_type_name(&self, at: usize) -> bool {
        match self.kind_at(at) {
            _ if self.is_cpp => self.is_cpp_type_name(at),
            Kind::Identifier => self.is_named_type(at),
            Kind::Mark => {
                let next = self.kind_at(at + 1);
                next == Kind::RightParen
                    || next.is_specifier()
                    || (next == Kind::Identifier && self.is_named_type(at + 1))
                    || (self.is_undeclared(at + 1) && self.kind_at(at + 2) == Kind::RightParen)
            }
            kind => kind.is_specifier(),
        }
    }

    fn is_named_type(&self, at: usize) -> bool {
        let next = self.kind_at(at + 1);
        let may_continue = matches!(
            next,
            Kind::RightParen
                | Kind::Comma
                | Kind::Star
                | Kind::LeftParen
                | Kind::LeftBracket
                | Kind::Identifier
        );
        if !may_continue && !next.is_specifier() {
            return false;
        }
        let meaning = self.meaning_at(at);
        if meaning != Meaning::Unknown {
            return meaning == Meaning::Type;
        }
        let ends_in_stars = |at| {
            let after = self.after_stars(at);
            self.kind_at(at) == Kind::Star
                && (matches!(
                    self.kind_at(after),
                    Kind::RightParen | Kind::Comma | Kind::LeftBracket
                ) || self.is_abstract_pointer(after))
        };
        match next {
            Kind::RightParen | Kind::Comma => false,
            Kind::Star => ends_in_stars(at + 1),
            Kind::LeftParen => {
                self.is_abstract_pointer(at + 1)
                    || (self.name_at(at).is_macro_like()
                        && ends_in_stars(self.after_word_and_arguments(at)))
            }
            Kind::LeftBracket => {
                self.kind_at(at + 2) == Kind::RightBracket
                    || self.matches_at(
                        at + 3,
                        &[Kind::RightBracket, Kind::RightParen, Kind::LeftBrace],
                    )
            }
            Kind::Identifier => matches!(self.kind_at(at + 2), Kind::Star | Kind::RightParen),
            _ => true,
        }
    }

    fn is_abstract_pointer(&self, at: usize) -> bool {
        self.matches_at(at, &[Kind::LeftParen, Kind::Star])
            && self.kind_at(self.after_stars(at + 1)) == Kind::RightParen
    }

    /// Whether the `(` here starts a cast or a compound literal.
    #[inline]
    pub(super) fn starts_cast(&self) -> bool {
        let inside = self.position + 1;
        if self.is_cpp {
            return self.starts_cpp_cast();
        } else if self.is_type_name(inside) {
            return true;
        }
        if self.peek(2) != Kind::RightParen || !self.is_undeclared(inside) {
            return false;
        }
        match self.peek(3) {
            Kind::Identifier | Kind::Number | Kind::Character | Kind::String => true,
            Kind::Bang
            | Kind::Tilde
            | Kind::Sizeof
            | Kind::LeftBrace
            | Kind::Generic
            | Kind::Extension => true,
            Kind::LeftParen => self.peek(4) != Kind::RightParen,
            Kind::PlusPlus | Kind::MinusMinus => self.peek(4) == Kind::Identifier,
            Kind::Plus | Kind::Minus | Kind::Star | Kind::Ampersand => {
                is_type_like(self.name_at(inside))
            }
            _ => false,
        }
    }

    /// Whether the identifier here, met where a declarator's name could be, only qualifies it.
    #[inline]
    pub(super) fn is_qualifying_word(&self) -> bool {
        let at = self.position;
        let next = self.after_attributes(at + 1);
        match self.kind_at(next) {
            Kind::Star => true,
            Kind::Identifier => self.is_followed_by_name(at, next),
            Kind::LeftParen => self.is_qualifying_call(at),
            Kind::Mark => false,
            kind => {
                kind.is_specifier() && (!self.starts_line(next) || self.name_at(at).is_macro_like())
            }
        }
    }

    /// Of two identifiers in a row, whether the second is the likelier to be the one declared.
    fn is_followed_by_name(&self, first: usize, second: usize) -> bool {
        let (first_name, second_name) = (self.name_at(first), self.name_at(second));
        let after = self.kind_at(second + 1);
        if after == Kind::LeftParen
            && matches!(self.kind_at(second + 2), Kind::LeftParen | Kind::Number | Kind::String)
        {
            return false;
        }
        let (first_noise, second_noise) = (noise(first_name), noise(second_name));
        if is_vendor_word(first_name) && (second_noise == Noise::Plain || after == Kind::LeftParen)
        {
            return true;
        }
        if first_noise > Noise::Plain && after == Kind::LeftParen {
            return true;
        }
        if first_noise != second_noise {
            return first_noise > second_noise;
        }
        matches!(after, Kind::LeftParen | Kind::LeftBracket | Kind::Star)
    }

    /// `WINAPI (*f)(void)` or `ALIGNED(8) name`.
    fn is_qualifying_call(&self, at: usize) -> bool {
        if !self.name_at(at).is_macro_like() {
            return false;
        }
        let after = self.after_word_and_arguments(at);
        let is_followed = match self.kind_at(after) {
            Kind::Identifier if self.kind_at(after + 1).is_type_keyword() => true,
            Kind::Identifier
                if self.kind_at(after + 1) == Kind::Identifier
                    && noise(self.name_at(after + 1)) == Noise::Plain =>
            {
                true
            }
            Kind::Identifier => {
                noise(self.name_at(after)) == Noise::Plain && !is_vendor_word(self.name_at(after))
            }
            Kind::Attribute | Kind::Mark => false,
            kind => kind == Kind::Star || kind.is_specifier(),
        };
        (is_followed && !self.has_old_style_declarations(at + 1, after))
            || self.is_bracketed_declarator(at + 1)
    }

    /// Whether the list of names from `open` to `after` is followed by their K&R declarations.
    pub(super) fn has_old_style_declarations(&self, open: usize, after: usize) -> bool {
        const REACH: usize = 1024;
        let list = self.tokens.get(open + 1..after - 1).unwrap_or_default();
        if !list.iter().all(|token| matches!(token.kind, Kind::Identifier | Kind::Comma)) {
            return false;
        }
        let (mut has_mention, mut previous) = (false, Kind::RightParen);
        for token in self
            .tokens
            .iter()
            .skip(after)
            .take(REACH)
            .filter(|token| !token.kind.is_branch_marker())
        {
            match token.kind {
                Kind::Identifier => {
                    has_mention = has_mention || list.iter().any(|name| name.is_named(token.name()))
                }
                Kind::Semicolon if !has_mention => return false,
                Kind::LeftBrace | Kind::Body => return previous == Kind::Semicolon,
                Kind::Assign | Kind::RightBrace => return false,
                _ => {}
            }
            // `va_dcl` ends a list of declarations with no semicolon of its own.
            if token.kind != Kind::Identifier || !is_vendor_word(token.name()) {
                previous = token.kind;
            }
        }
        false
    }
}
