//! Takes each function through the three steps: parsing, resolution and lowering.

use bumpalo::Bump;
use unitlint_c_syntax::ast::Function;
use unitlint_facts::Id;

use super::notes::syntax_note;
use crate::declared::Declared;
use crate::lower;
use crate::resolve::{Constants, Resolver, Types};
use crate::symbols::Symbols;

pub(super) fn lower(symbols: &mut Symbols<'_>, functions: &[(Id, &Function)]) {
    let translation = symbols.reader.translation;
    let (mut arena, mut constants) = (Bump::new(), Constants::default());
    for &(id, function) in functions {
        let (declared, parsed) =
            (Declared::function(function), translation.unit.parse_body(function));
        let resolver =
            Resolver::new(&arena, translation.unit, translation.vocabulary, &mut constants);
        let mut resolver = resolver.beside(declared);
        let Some(global) = resolver.global(declared) else { continue };
        let resolved = resolver.function(declared, &parsed.statements);
        let local_types = resolver.into_local_types();
        symbols.reader.has_comments_near =
            translation.comments(function.span.file).any_near(function.body_span);
        lower::function(
            symbols,
            Types::new(translation.unit, Some(&local_types)),
            id,
            global,
            resolved,
        );
        symbols
            .facts
            .diagnostics
            .extend(parsed.errors.iter().map(|it| syntax_note(translation, it)));
        symbols.facts.counts.functions += 1;
        drop(local_types);
        arena.reset();
    }
}
