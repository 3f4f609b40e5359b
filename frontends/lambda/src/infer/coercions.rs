//! Keeps each place where a number is accepted on another scale.

use unitlint_facts::Span;
use unitlint_units::Unit;

use super::{Checker, Expectation, Language};
use crate::types::{Mismatch, Part, Type};

#[derive(Clone)]
pub struct Coercion {
    /// The term whose value is coerced.
    pub span: Span,
    /// The way into a function's type, outermost step first: to its parameter, or to its result.
    pub into_parameter: Vec<bool>,
    /// They have zero points only if those differ.
    pub from: Unit,
    pub to: Unit,
    /// That of its warning.
    pub message: String,
    /// Whether the span is a whole term. That of `let f x = e` is not.
    pub is_written: bool,
}

impl<L: Language> Checker<'_, L> {
    pub(super) fn note_coercion(
        &mut self,
        span: Span,
        expectation: Expectation,
        why: &Mismatch,
        message: &str,
    ) {
        let unit = |ty: &Type| match ty {
            Type::Matrix(matrix) if why.part == Part::ZeroPoint => matrix.reading.clone(),
            Type::Matrix(matrix) => self.cx.types.units.unit(&matrix.scalar),
            _ => None,
        };
        let Some((from, to)) = unit(&why.found).zip(unit(&why.expected)) else { return };
        let is_written = match expectation {
            Expectation::Signature(name) => name.start != span.start,
            other => matches!(other, Expectation::Takes(_)),
        };
        let into_parameter = why.path.iter().rev().copied().collect();
        self.outcome.coercions.push(Coercion {
            span,
            into_parameter,
            from,
            to,
            message: message.into(),
            is_written,
        });
    }
}
