//! The keywords of C++. A header is lexed once for C and C++, so they stay identifiers.

macro_rules! keywords {
    ($($variant:ident $text:literal)*) => {
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Keyword { $($variant),* }

        /// These are the first names to be interned, so a name's number finds its keyword.
        pub(crate) const KEYWORDS: &[(Keyword, &str)] = &[$((Keyword::$variant, $text)),*];
    };
}

keywords! {
    Class "class" Namespace "namespace" Using "using" Template "template" Typename "typename"
    Operator "operator" Public "public" Protected "protected" Private "private" Virtual "virtual"
    Explicit "explicit" Friend "friend" Mutable "mutable" Consteval "consteval"
    Constinit "constinit" Decltype "decltype" Noexcept "noexcept" Throw "throw" Try "try"
    Catch "catch" New "new" Delete "delete" This "this" StaticCast "static_cast"
    DynamicCast "dynamic_cast" ConstCast "const_cast" ReinterpretCast "reinterpret_cast"
    Typeid "typeid" Requires "requires" CoAwait "co_await" CoReturn "co_return" CoYield "co_yield"
    And "and" Or "or" Not "not" Xor "xor" Bitand "bitand" Bitor "bitor" Compl "compl"
    NotEq "not_eq" Auto "auto" Bool "bool"
    // From here on, a word may also name a variable.
    Override "override" Final "final" Concept "concept" Export "export" Emit "emit"
}

impl Keyword {
    pub fn is_reserved(self) -> bool {
        self < Keyword::Override
    }
}
