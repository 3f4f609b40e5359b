//! A main file with its headers, preprocessed and parsed down to the function bodies.

use std::sync::Arc;

use crate::ast::{Expr, Function, FunctionBody, Identifier, Item};
use crate::parser::{self, Meaning, Meanings};
use crate::preprocess::{Preprocessed, preprocess};
use crate::scope::FileScope;
use crate::{Declares, Error, File, MacroId, Name, Options, Resolver, SkippedFunction, Span};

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

pub struct TranslationUnit {
    source: Preprocessed,
    is_configured: bool,
    meanings: Meanings,
    scope: FileScope,
}

/// Preprocesses `main` and parses everything but its function bodies.
pub fn parse(main: Arc<File>, resolver: &Resolver<'_>, options: &Options) -> TranslationUnit {
    let unit = parse_as(main.is_surely_cpp(), Arc::clone(&main), resolver, options);
    let errors =
        |unit: &TranslationUnit| unit.errors().iter().filter(|it| it.span.file == 0).count();
    // A header may show that it is C++ only by a reference or a default argument.
    let may_be_cpp = !unit.is_cpp() && main.may_be_either() && errors(&unit) > 0;
    let other = may_be_cpp.then(|| parse_as(true, main, resolver, options));
    other.filter(|other| errors(other) * 2 <= errors(&unit)).unwrap_or(unit)
}

fn parse_as(
    is_cpp: bool,
    main: Arc<File>,
    resolver: &Resolver<'_>,
    options: &Options,
) -> TranslationUnit {
    let mut source = preprocess(main, is_cpp, resolver, options);
    let (runs, meanings) = parser::parse_top_level(&source);
    for run in &runs {
        source.errors.extend_from_slice(&run.errors);
        source.skipped.extend_from_slice(&run.skipped);
    }
    source.skipped.sort_by_key(|function| function.span);
    source.varying.sort_unstable();
    let (is_configured, scope) = (options.configured, FileScope::new(runs));
    TranslationUnit { source, is_configured, meanings, scope }
}

impl TranslationUnit {
    #[inline]
    pub fn is_cpp(&self) -> bool {
        self.source.is_cpp
    }

    /// The main file, then the others in the order that they were first read. Each of
    /// [`Options::defines`] is in a file named `<command line>`.
    pub fn files(&self) -> &[Arc<File>] {
        &self.source.files
    }

    /// The file that a [`Span::file`] names.
    #[inline]
    pub fn file(&self, number: u32) -> &Arc<File> {
        &self.source.files[if number == 0 { 0 } else { usize::from(self.source.indices[&number]) }]
    }

    /// The items of the main file and of all that it includes, in order.
    pub fn items(&self) -> impl Iterator<Item = &Item> {
        self.items_in(|_| true)
    }

    /// The items of some files, in order. It takes no time for each item of the other headers.
    pub fn items_in(&self, is_wanted: impl Fn(u32) -> bool + Copy) -> impl Iterator<Item = &Item> {
        let runs = self.scope.runs.iter().filter(move |run| run.header.is_none_or(is_wanted));
        runs.flat_map(|run| &run.items).filter(move |item| is_wanted(item.span().file))
    }

    /// The declarations of a name outside functions, in any scope, the latest first.
    #[inline]
    pub fn declarations(&self, name: Name) -> impl Iterator<Item = Declares<'_>> {
        self.scope.declarations(name)
    }

    /// Those of [`Self::declarations`] that are tags, enums or typedefs.
    #[inline]
    pub fn type_declarations(&self, name: Name) -> impl Iterator<Item = Declares<'_>> {
        self.scope.types(name)
    }

    /// Whether it takes a name for a type that nothing declares.
    pub(crate) fn has_guessed_type(&self, name: Name) -> bool {
        self.meanings.get(name) == Meaning::Type
            && self.declarations(name).next().is_none()
            && !parser::is_standard_type(name)
    }

    /// The errors outside function bodies, those in included files too.
    pub fn errors(&self) -> &[Error] {
        &self.source.errors
    }

    /// The spelling and the place of each `#include "..."` of the main file that was not found.
    /// One of [`Options::includes`] has the start of the file as its place.
    pub fn unresolved_includes(&self) -> &[(String, Span)] {
        &self.source.unresolved
    }

    pub fn skipped_functions(&self) -> &[SkippedFunction] {
        &self.source.skipped
    }

    /// Parses the body of one of this unit's functions. To save time, macros may be left
    /// unexpanded in a function of an included `.h` file.
    pub fn parse_body(&self, function: &Function) -> FunctionBody {
        parser::parse_body(&self.source, &self.meanings, function)
    }

    pub fn macro_definition(&self, id: MacroId) -> MacroDefinition<'_> {
        let home = self.source.home(id);
        let file = self.source.numbers[home];
        let definition = &self.source.files[home].lexed.definitions[id.index as usize];
        MacroDefinition {
            name: Identifier { name: definition.name, span: Span { file, ..definition.name_span } },
            parameters: definition.parameters.as_deref(),
            span: Span { file, ..definition.span },
            varies: (definition.is_default && !self.is_configured)
                || self.source.varying.binary_search(&id).is_ok(),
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
        parser::parse_expression(&self.source, &self.meanings, bodies[index].1.clone(), parameters)
    }
}
