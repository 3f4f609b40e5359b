//! The kinds of thing that have names.

/// What a name belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameKind {
    /// A local or global variable.
    Variable,
    /// A member of a struct.
    Field,
    /// A parameter of a function or macro.
    Parameter,
    /// An object-like macro or an enumerator.
    Constant,
    /// A type name.
    Typedef,
    /// A function or a function-like macro.
    Function,
}
