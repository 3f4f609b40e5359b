//! What a word in a file stands for.

use unitlint_dataflow::Engine;
use unitlint_facts::Location;
use unitlint_solver::Inferred;

/// Each thing that the word may name, with the origins of its unit.
pub(crate) fn look_up(engine: &Engine, word: &Location) -> Vec<Inferred> {
    let before = word.source.slice(0..word.range.start).trim_end_matches([' ', '\t']);
    let is_field = before.ends_with('.') || before.ends_with("->");
    engine.look_up(word, is_field && unitlint_c::is_source(&word.source.path))
}
