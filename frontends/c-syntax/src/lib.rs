//! A tolerant C and C++ lexer, preprocessor and parser that needs no build.
//!
//! [`File::new`] lexes a file once. [`parse`] preprocesses a main file with its headers and parses
//! the top level; a header's [`File`] keeps what came of it, for the next unit that reads it alike.
//! [`TranslationUnit::parse_body`] parses one function's body. Nothing here reads the disk.
//! Input nested up to the [`limits`] needs a stack of 16 MB.

pub mod ast;
mod code;
mod edit;
mod entry;
mod error;
mod extension;
mod file;
mod keyword;
mod language;
mod lex;
pub mod limits;
mod macro_id;
mod name;
mod name_map;
mod namespace;
mod number;
mod operator;
mod parser;
mod preprocess;
mod scope;
mod skipped;
mod span;
mod token;
mod unit;
mod variants;

pub use ast::FunctionBody;
pub use edit::HeaderEdit;
pub use error::{Error, ErrorKind};
pub use extension::{EXTENSIONS, is_checked_alone, is_header};
pub use file::File;
pub use lex::MESSAGES;
pub use macro_id::MacroId;
pub use name::Name;
pub use namespace::Scope;
pub use preprocess::{Options, Preludes, Resolver};
pub use scope::Declares;
pub use skipped::{SkipCause, SkippedFunction};
pub use span::Span;
pub use unit::{MacroDefinition, TranslationUnit, parse};
