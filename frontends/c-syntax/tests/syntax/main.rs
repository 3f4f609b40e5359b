//! Tests of the public interface, on small sources whose trees are written out as text.

mod conditionals;
mod cpp;
mod declarations;
mod macros;
mod render;
mod robustness;
mod sharing;
mod statements;
mod text;

use std::sync::Arc;

use unitlint_c_syntax::ast::{Function, Item};
use unitlint_c_syntax::{Error, File, Options, Span, TranslationUnit, parse};

/// The first file is the main one.
fn parse_files(files: &[(&str, &str)], options: &Options) -> TranslationUnit {
    let files: Vec<_> =
        files.iter().map(|&(path, text)| Arc::new(File::new(path.into(), text.into()))).collect();
    let resolve =
        |name: &str, _: bool, _: &File| files.iter().find(|file| &**file.path() == name).cloned();
    parse(files[0].clone(), &resolve, options)
}

fn parse_text(text: &str) -> TranslationUnit {
    parse_files(&[("main.c", text)], &Options::default())
}

fn functions(unit: &TranslationUnit) -> impl Iterator<Item = &Function> {
    unit.items().filter_map(|item| match item {
        Item::Function(function) => Some(function),
        Item::Declaration(_) | Item::Using(_) => None,
    })
}

fn all_errors(unit: &TranslationUnit) -> Vec<Error> {
    let in_bodies = functions(unit).flat_map(|function| unit.parse_body(function).errors);
    unit.errors().iter().cloned().chain(in_bodies).collect()
}

fn source(unit: &TranslationUnit, span: Span) -> &str {
    &unit.file(span.file).text()[span.range()]
}

fn clean_tree(unit: &TranslationUnit) -> String {
    assert_eq!(all_errors(unit), []);
    render::unit(unit)
}

/// Each source must give its tree, with no error.
fn check(cases: &[(&str, &str)]) {
    check_in("main.c", cases);
}

fn check_in(path: &str, cases: &[(&str, &str)]) {
    let outcomes = cases.iter().map(|&(text, expected)| {
        let unit = parse_files(&[(path, text)], &Options::default());
        (text, expected, render::unit(&unit), all_errors(&unit))
    });
    let wrong: Vec<_> = outcomes
        .filter(|(_, expected, found, errors)| found != expected || !errors.is_empty())
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// As `check`, for the statements of a function with parameters `a`, `b` and `n`.
fn check_bodies(prelude: &str, cases: &[(&str, &str)]) {
    let wrap = |&(body, tree): &(&str, &str)| {
        (
            format!("{prelude}\nf(a, b, n) {{\n{body}\n}}"),
            format!("f: fn(a: ?, b: ?, n: ?) ? {{{tree}}}"),
        )
    };
    let cases: Vec<_> = cases.iter().map(wrap).collect();
    check(&cases.iter().map(|(text, tree)| (&**text, &**tree)).collect::<Vec<_>>());
}
