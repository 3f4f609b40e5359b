//! Keywords, and a per-thread cache that spares most words a visit to the shared interner.

use std::cell::RefCell;
use std::sync::LazyLock;

use crate::Name;
use crate::token::Kind;

/// Names that the preprocessor and parser look for.
pub(crate) struct KnownNames {
    pub defined: Name,
    pub unit: Name,
    pub va_args: Name,
    pub va_opt: Name,
    pub pragma: Name,
    pub bool: Name,
}

pub(crate) static KNOWN: LazyLock<KnownNames> = LazyLock::new(|| KnownNames {
    defined: Name::new("defined"),
    unit: Name::new("UNIT"),
    va_args: Name::new("__VA_ARGS__"),
    va_opt: Name::new("__VA_OPT__"),
    pragma: Name::new("_Pragma"),
    bool: Name::new("bool"),
});

#[rustfmt::skip]
fn kind_of(word: &str) -> Kind {
    match word {
        "void" => Kind::Void,
        "_Bool" => Kind::Bool,
        "char" => Kind::Char,
        "int" | "short" | "long" | "signed" | "unsigned" | "__signed" | "__signed__" | "_BitInt"
        | "__int8" | "__int16" | "__int32" | "__int64" | "__int128" | "_int64" => Kind::Integer,
        "float" | "double" | "_Complex" | "__complex__" | "_Imaginary" | "__float80" | "__float128"
        | "__fp16" | "_Float16" | "_Float32" | "_Float64" | "_Float128" | "_Float32x" | "_Float64x"
        | "_Decimal32" | "_Decimal64" | "_Decimal128" => Kind::Floating,
        "struct" => Kind::Struct,
        "union" => Kind::Union,
        "enum" => Kind::Enum,
        "typeof" | "__typeof" | "__typeof__" | "typeof_unqual" | "__typeof_unqual__" => Kind::Typeof,
        "_Atomic" => Kind::Atomic,
        "typedef" => Kind::Typedef,
        "extern" => Kind::Extern,
        "static" => Kind::Static,
        "const" | "__const" | "__const__" | "constexpr" => Kind::Const,
        "inline" | "__inline" | "__inline__" | "__forceinline" => Kind::Inline,
        "auto" | "register" | "volatile" | "__volatile" | "__volatile__" | "restrict" | "__restrict"
        | "__restrict__" | "_Noreturn" | "_Thread_local" | "thread_local" | "__thread"
        | "__auto_type" | "_Nullable" | "_Nonnull" | "__cdecl" | "__stdcall" | "__fastcall"
            => Kind::Qualifier,
        "__attribute__" | "__attribute" | "__declspec" | "_Alignas" | "alignas" => Kind::Attribute,
        "asm" | "__asm" | "__asm__" => Kind::Asm,
        "_Static_assert" | "static_assert" => Kind::StaticAssert,
        "__extension__" => Kind::Extension,
        "__label__" => Kind::LocalLabel,
        "if" => Kind::If,
        "else" => Kind::Else,
        "while" => Kind::While,
        "do" => Kind::Do,
        "for" => Kind::For,
        "switch" => Kind::Switch,
        "case" => Kind::Case,
        "default" => Kind::Default,
        "break" => Kind::Break,
        "continue" => Kind::Continue,
        "return" => Kind::Return,
        "goto" => Kind::Goto,
        "sizeof" | "alignof" | "_Alignof" | "__alignof" | "__alignof__" => Kind::Sizeof,
        "_Generic" => Kind::Generic,
        "__real__" | "__imag__" | "__real" | "__imag" => Kind::ComplexPart,
        _ => Kind::Identifier,
    }
}

const CACHE_BITS: u32 = 13;
const KEY_BYTES: usize = 16;

#[derive(Clone, Copy)]
struct Entry {
    /// The word, padded with zeros.
    key: u128,
    name: Name,
    kind: Kind,
}

pub(super) struct WordCache(Box<[Entry]>);

thread_local! {
    static CACHE: RefCell<WordCache> = RefCell::new(WordCache(
        vec![Entry { key: 0, name: Name(0), kind: Kind::End }; 1 << CACHE_BITS].into(),
    ));
}

impl WordCache {
    pub fn with<T>(action: impl FnOnce(&mut WordCache) -> T) -> T {
        CACHE.with_borrow_mut(action)
    }

    /// Interns the first `length` bytes of `text`.
    #[inline]
    pub fn word(&mut self, text: &str, length: usize) -> (Kind, Name) {
        let look_up = || (kind_of(&text[..length]), Name::new(&text[..length]));
        let Some(bytes) = text.as_bytes().first_chunk().filter(|_| length <= KEY_BYTES) else {
            return look_up();
        };
        let key = u128::from_le_bytes(*bytes) & (u128::MAX >> (8 * (KEY_BYTES - length)));
        let folded = key as u64 ^ ((key >> 64) as u64).rotate_left(29);
        let slot = folded.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - CACHE_BITS);
        let entry = &mut self.0[slot as usize];
        if entry.key != key {
            let (kind, name) = look_up();
            *entry = Entry { key, name, kind };
        }
        (entry.kind, entry.name)
    }
}
