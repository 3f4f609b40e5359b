//! The tokens of a `.hm` file, which its signatures and its term share.

use crate::syntax::{Lexicon, TokenKind};

pub const LEXICON: Lexicon = Lexicon {
    comments: &[("--", "\n"), ("//", "\n"), ("#", "\n"), ("/*", "*/"), ("{-", "-}")],
    symbols: &["::", "->", "."],
    keywords: &["let", "in", "ni"],
};

/// A number is a name too, which stands for a plain number unless something defines it.
pub const NAMES: &[TokenKind] = &[TokenKind::Name, TokenKind::Number];

pub const ARROWS: [&str; 2] = ["->", "→"];
