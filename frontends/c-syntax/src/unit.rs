//! A main file with its headers, preprocessed and parsed down to the function bodies.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHasher;

use crate::ast::{Expr, Function, Identifier, Item, Stmt};
use crate::parser::{self, Globals};
use crate::preprocess::{Preprocessed, preprocess};
use crate::token::{Kind, Token};
use crate::{Error, File, Name, Span};

/// Finds an included file from its spelling, whether it is in quotes, and the file including it.
/// It must give the same `Arc` for the same file.
pub type Resolver<'a> = dyn Fn(&str, bool, &File) -> Option<Arc<File>> + 'a;

#[derive(Debug, Clone, Default)]
pub struct Options {
    /// Each as `-D` takes it: `NAME`, `NAME=VALUE` or `NAME(a)=VALUE`.
    pub defines: Vec<String>,
    /// The build's configuration is known, so every `#if` is decided and one branch is analysed.
    pub configured: bool,
}

/// One `#define` that a translation unit has read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MacroId(pub(crate) u32);

#[derive(Debug, Clone, Copy)]
pub struct MacroDefinition<'a> {
    pub name: Identifier,
    /// Absent for an object-like macro. A bare `...` is named `__VA_ARGS__`.
    pub parameters: Option<&'a [Name]>,
    /// From the `#` to the end of the last token.
    pub span: Span,
    /// Another configuration may define it differently, or it is an `#ifndef` default.
    pub varies: bool,
}

/// A function definition of the main file that is not among the items.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SkippedFunction {
    pub name: Option<Name>,
    pub span: Span,
    pub cause: SkipCause,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SkipCause {
    UnchosenBranch,
    SyntaxError,
}

#[derive(Debug, Clone)]
pub struct FunctionBody {
    pub statements: Vec<Stmt>,
    pub errors: Vec<Error>,
}

pub struct TranslationUnit {
    source: Preprocessed,
    globals: Globals,
    items: Vec<Item>,
}

/// Preprocesses `main` and parses everything but its function bodies.
pub fn parse(main: Arc<File>, resolver: &Resolver<'_>, options: &Options) -> TranslationUnit {
    let mut source = preprocess(main, resolver, options);
    let top_level = parser::parse_top_level(&source);
    source.errors.extend(top_level.errors);
    source.skipped.extend(top_level.skipped);
    source.skipped.sort_by_key(|function| function.span);
    TranslationUnit { source, globals: top_level.globals, items: top_level.items }
}

impl TranslationUnit {
    /// The files that spans index, the main file first. [`Options::defines`], if there are any,
    /// are in a file named `<command line>`.
    pub fn files(&self) -> &[Arc<File>] {
        &self.source.files
    }

    /// The items of the main file and of all that it includes, in order.
    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// The errors outside function bodies, those in included files too.
    pub fn errors(&self) -> &[Error] {
        &self.source.errors
    }

    pub fn skipped_functions(&self) -> &[SkippedFunction] {
        &self.source.skipped
    }

    /// Parses the body of one of this unit's functions. To save time, macros may be left
    /// unexpanded in a function of an included `.h` file.
    pub fn parse_body(&self, function: &Function) -> FunctionBody {
        parser::parse_body(&self.source, &self.globals, function)
    }

    /// A hash of the body's preprocessed tokens and of the names of the macros that made them.
    /// It does not depend on positions or comments.
    pub fn body_hash(&self, function: &Function) -> u64 {
        let mut hasher = FxHasher::default();
        let range = function.body.start as usize..function.body.end as usize;
        for token in &self.source.tokens[range] {
            if token.kind == Kind::Body {
                let file = &self.source.files[usize::from(token.file)];
                for inner in file.lexed.block(token.value) {
                    hash_token(inner, file, &mut hasher);
                }
            } else {
                hash_token(token, &self.source.files[usize::from(token.file)], &mut hasher);
            }
        }
        for region in self.source.regions_within(function.body.clone()) {
            let definition = self.macro_definition(region.definition);
            let place = (region.end - function.body.start, region.end - region.start);
            (definition.name.name.as_str(), definition.varies, place).hash(&mut hasher);
        }
        hasher.finish()
    }

    pub fn macro_definition(&self, id: MacroId) -> MacroDefinition<'_> {
        let entry = &self.source.macros[id.0 as usize];
        let file = u32::from(entry.file);
        let definition = &self.source.files[file as usize].lexed.definitions[entry.index as usize];
        MacroDefinition {
            name: Identifier { name: definition.name, span: Span { file, ..definition.name_span } },
            parameters: definition.parameters.as_deref(),
            span: Span { file, ..definition.span },
            varies: entry.varies,
        }
    }

    /// The macros that the main file defines, in order.
    pub fn main_macros(&self) -> impl Iterator<Item = MacroId> {
        self.source.main_macros.iter().map(|(id, _)| *id)
    }

    /// The expanded body of one of the [`Self::main_macros`], if it is an expression.
    /// Parameters appear as names, and spans lie in the directive.
    pub fn parse_macro_body(&self, id: MacroId) -> Option<Expr> {
        let bodies = &self.source.main_macros;
        let index = bodies.binary_search_by_key(&id, |(id, _)| *id).ok()?;
        let parameters = self.macro_definition(id).parameters.unwrap_or_default();
        parser::parse_expression(&self.source, &self.globals, bodies[index].1.clone(), parameters)
    }
}

fn hash_token(token: &Token, file: &File, hasher: &mut FxHasher) {
    hasher.write_u8(token.kind as u8);
    if token.kind == Kind::Identifier || token.kind.is_literal() {
        hasher.write(token.text(file.text()).as_bytes());
    }
}
