//! Tokens, sixteen bytes each.

use crate::keyword::Keyword;
use crate::operator::BinaryOp;
use crate::{Name, Span};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
#[rustfmt::skip]
pub(crate) enum Kind {
    // Words, whose value is a name. Keywords that mean the same to us share a kind.
    Identifier,
    Void, Bool, Char, Integer, Floating, Struct, Union, Enum, Typeof, Atomic,
    Typedef, Extern, Static, Const, Inline, Qualifier, Attribute,
    Asm, StaticAssert, Extension, LocalLabel,
    If, Else, While, Do, For, Switch, Case, Default, Break, Continue, Return, Goto,
    Sizeof, Generic, ComplexPart,

    // Literals, whose text is in the source unless they are interned.
    Number, Character, String, Mark, Other,

    LeftParen, RightParen, LeftBracket, RightBracket, LeftBrace, RightBrace,
    Semicolon, Comma, Colon, ColonColon, Question, Dot, Arrow, Ellipsis, At, Hash, HashHash,
    Plus, Minus, Star, Slash, Percent, Ampersand, Pipe, Caret, Tilde, Bang,
    ShiftLeft, ShiftRight, Less, Greater, LessEqual, GreaterEqual, EqualEqual, NotEqual,
    AndAnd, OrOr, PlusPlus, MinusMinus,
    Assign, PlusAssign, MinusAssign, StarAssign, SlashAssign, PercentAssign,
    AmpersandAssign, PipeAssign, CaretAssign, ShiftLeftAssign, ShiftRightAssign,

    /// A whole directive, whose value indexes the file's directives.
    Directive,
    /// In a macro's body; the value is the parameter's position.
    Parameter,
    /// Marks where a macro may be expanded again.
    Reenable,
    /// Brackets around an expansion or a substituted argument, while macros are expanded.
    RegionStart, RegionEnd,
    /// A block left where the lexer put it; the value is the index of its `{` in the file.
    Body,
    /// All the items of a long initialiser that holds nothing but literals.
    Table,
    /// Whole items of a header that are parsed apart; the value indexes the unit's sections.
    Section,
    /// Brackets and separators of the `#if` branches that are all analysed.
    BranchesStart, BranchNext, BranchesEnd,
    End,
}

/// Longer spellings come before their prefixes.
#[rustfmt::skip]
pub(crate) const PUNCTUATION: &[(&str, Kind)] = {
    use Kind::*;
    &[
        ("(", LeftParen), (")", RightParen), ("[", LeftBracket), ("]", RightBracket),
        ("{", LeftBrace), ("}", RightBrace), (";", Semicolon), (",", Comma), ("?", Question),
        ("~", Tilde), ("@", At), (":>", RightBracket), ("::", ColonColon), (":", Colon),
        ("...", Ellipsis), (".", Dot),
        ("##", HashHash), ("#", Hash), ("==", EqualEqual), ("=", Assign),
        ("++", PlusPlus), ("+=", PlusAssign), ("+", Plus),
        ("->", Arrow), ("--", MinusMinus), ("-=", MinusAssign), ("-", Minus),
        ("*=", StarAssign), ("*", Star), ("/=", SlashAssign), ("/", Slash),
        ("%=", PercentAssign), ("%>", RightBrace), ("%:%:", HashHash), ("%:", Hash), ("%", Percent),
        ("&&", AndAnd), ("&=", AmpersandAssign), ("&", Ampersand),
        ("||", OrOr), ("|=", PipeAssign), ("|", Pipe),
        ("^=", CaretAssign), ("^", Caret), ("!=", NotEqual), ("!", Bang),
        ("<<=", ShiftLeftAssign), ("<<", ShiftLeft), ("<=", LessEqual), ("<:", LeftBracket),
        ("<%", LeftBrace), ("<", Less),
        (">>=", ShiftRightAssign), (">>", ShiftRight), (">=", GreaterEqual), (">", Greater),
    ]
};

impl Kind {
    #[inline]
    pub fn is_word(self) -> bool {
        self as u8 <= Kind::ComplexPart as u8
    }

    pub fn is_literal(self) -> bool {
        self.is_between(Kind::Number, Kind::Other)
    }

    /// A keyword that names a type or starts to.
    pub fn is_type_keyword(self) -> bool {
        self.is_between(Kind::Void, Kind::Typeof)
    }

    /// A keyword or unit mark that may stand among a declaration's specifiers.
    pub fn is_specifier(self) -> bool {
        self.is_between(Kind::Void, Kind::Attribute) || self == Kind::Mark
    }

    pub fn is_statement_keyword(self) -> bool {
        self.is_between(Kind::If, Kind::Goto)
    }

    pub fn is_branch_marker(self) -> bool {
        self.is_between(Kind::BranchesStart, Kind::BranchesEnd)
    }

    pub fn is_region_marker(self) -> bool {
        matches!(self, Kind::RegionStart | Kind::RegionEnd)
    }

    pub fn opens_block(self) -> bool {
        matches!(self, Kind::LeftBrace | Kind::Body)
    }

    /// 1 for an opening bracket, -1 for a closing one.
    #[inline]
    pub fn depth_change(self) -> i32 {
        i32::from(matches!(self, Kind::LeftParen | Kind::LeftBracket | Kind::LeftBrace))
            - i32::from(matches!(self, Kind::RightParen | Kind::RightBracket | Kind::RightBrace))
    }

    /// The binary operator and its precedence, from 1 for `||`.
    #[inline]
    pub fn binary_operator(self) -> Option<(BinaryOp, u8)> {
        Some(match self {
            Kind::OrOr => (BinaryOp::Or, 1),
            Kind::AndAnd => (BinaryOp::And, 2),
            Kind::Pipe => (BinaryOp::BitOr, 3),
            Kind::Caret => (BinaryOp::BitXor, 4),
            Kind::Ampersand => (BinaryOp::BitAnd, 5),
            Kind::EqualEqual => (BinaryOp::Equal, 6),
            Kind::NotEqual => (BinaryOp::NotEqual, 6),
            Kind::Less => (BinaryOp::Less, 7),
            Kind::Greater => (BinaryOp::Greater, 7),
            Kind::LessEqual => (BinaryOp::LessEqual, 7),
            Kind::GreaterEqual => (BinaryOp::GreaterEqual, 7),
            Kind::ShiftLeft => (BinaryOp::ShiftLeft, 8),
            Kind::ShiftRight => (BinaryOp::ShiftRight, 8),
            Kind::Plus => (BinaryOp::Add, 9),
            Kind::Minus => (BinaryOp::Subtract, 9),
            Kind::Star => (BinaryOp::Multiply, 10),
            Kind::Slash => (BinaryOp::Divide, 10),
            Kind::Percent => (BinaryOp::Remainder, 10),
            _ => return None,
        })
    }

    pub fn spelling(self) -> &'static str {
        match self {
            Kind::Body => "{",
            _ => PUNCTUATION.iter().find(|(_, kind)| *kind == self).map_or("", |(text, _)| text),
        }
    }

    fn is_between(self, first: Kind, last: Kind) -> bool {
        (first as u8..=last as u8).contains(&(self as u8))
    }
}

pub(crate) mod flag {
    pub const LINE_START: u8 = 1;
    pub const COLUMN_ZERO: u8 = 2;
    pub const SPACE_BEFORE: u8 = 4;
    pub const LAYOUT: u8 = LINE_START | COLUMN_ZERO | SPACE_BEFORE;
    /// The literal's value names its text.
    pub const INTERNED: u8 = 8;
    /// A macro's name that was met inside its own expansion.
    pub const NO_EXPAND: u8 = 16;
    /// The last token of an expansion or of a substituted argument.
    pub const ENDS_REGION: u8 = 32;
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Token {
    pub kind: Kind,
    pub flags: u8,
    /// An index into the unit's files; 0 until the token is copied into a translation unit.
    pub file: u16,
    /// For a `{`, the index of its `}` if no directive lies between them, else 0.
    pub value: u32,
    pub start: u32,
    pub end: u32,
}

impl Token {
    pub const fn marker(kind: Kind, value: u32) -> Token {
        Token { kind, flags: 0, file: 0, value, start: 0, end: 0 }
    }

    pub fn has(&self, flag: u8) -> bool {
        self.flags & flag != 0
    }

    pub fn name(&self) -> Name {
        Name(self.value)
    }

    pub fn is_named(&self, name: Name) -> bool {
        self.kind == Kind::Identifier && self.value == name.0
    }

    /// The C++ keyword that it spells.
    #[inline]
    pub fn keyword(&self) -> Option<Keyword> {
        if self.kind.is_word() { self.name().keyword() } else { None }
    }

    pub fn span(&self) -> Span {
        Span { file: u32::from(self.file), start: self.start, end: self.end }
    }

    /// The same token at another place. It must not depend on the source for its text.
    pub fn moved_to(self, span: Span) -> Token {
        Token { file: span.file as u16, start: span.start, end: span.end, ..self }
    }

    /// The same token with `text` as its own.
    pub fn with_text(self, text: &str) -> Token {
        Token { value: Name::new(text).0, flags: self.flags | flag::INTERNED, ..self }
    }

    /// The spelling, given the text of the token's file.
    #[inline]
    pub fn text<'a>(&self, source: &'a str) -> &'a str {
        if self.kind.is_word() || self.has(flag::INTERNED) {
            self.name().as_str()
        } else if self.kind.is_literal() {
            &source[self.span().range()]
        } else {
            self.kind.spelling()
        }
    }
}

/// How many tokens a search for a matching bracket covers, which keeps bad input from taking
/// quadratic time.
pub(crate) const BRACKET_REACH: usize = 4096;

/// The index after the bracket that closes the one at `open`, if it is near.
pub(crate) fn after_brackets(tokens: &[Token], open: usize) -> Option<usize> {
    let mut depth = 0;
    let length = tokens.get(open..)?.iter().take(BRACKET_REACH).position(|token| {
        depth += token.kind.depth_change();
        depth <= 0
    })?;
    (length > 0).then_some(open + length + 1)
}

/// The index of the `(` that matches the `)` ending `tokens`, if it is near.
pub(crate) fn opening_paren(tokens: &[Token]) -> Option<usize> {
    let mut depth = 0;
    let mut nearby = tokens.iter().enumerate().rev().take(BRACKET_REACH);
    let (index, token) = nearby.find(|(_, token)| {
        depth += token.kind.depth_change();
        depth >= 0
    })?;
    (token.kind == Kind::LeftParen).then_some(index)
}

/// The index of `name` if `tokens` end in `name(...)`, as a function's heading does.
pub(crate) fn heading_name(tokens: &[Token]) -> Option<usize> {
    let name = opening_paren(tokens)?.checked_sub(1)?;
    let is_tag =
        name > 0 && matches!(tokens[name - 1].kind, Kind::Struct | Kind::Union | Kind::Enum);
    (tokens[name].kind == Kind::Identifier && !is_tag).then_some(name)
}
