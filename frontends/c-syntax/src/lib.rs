//! A tolerant C and C++ lexer, preprocessor and parser that needs no build.
//!
//! [`File::new`] lexes a file once. [`parse`] preprocesses a main file with its headers and parses
//! the top level; a header's [`File`] keeps what came of it, for the next unit that reads it alike.
//! [`TranslationUnit::parse_body`] parses one function's body. Nothing here reads the disk.
//! Input nested up to the [`limits`] needs a stack of 16 MB.

pub mod ast;
mod edit;
mod error;
mod file;
mod keyword;
mod language;
mod lex;
pub mod limits;
mod name;
mod name_map;
mod namespace;
mod number;
mod parser;
mod preprocess;
mod scope;
mod span;
mod token;
mod unit;
mod variants;

pub use edit::HeaderEdit;
pub use error::{Error, ErrorKind};
pub use file::File;
pub use language::{EXTENSIONS, is_checked_alone, is_header};
pub use lex::MESSAGES;
pub use name::Name;
pub use namespace::Scope;
pub use scope::Declares;
pub use span::Span;
pub use unit::{
    FunctionBody, MacroDefinition, MacroId, Options, Resolver, SkipCause, SkippedFunction,
    TranslationUnit, parse,
};
