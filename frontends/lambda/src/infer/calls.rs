//! Application, curried or to a tuple.

use unitlint_facts::Span;

use super::{Checker, Expectation, Language};
use crate::codes::TYPE_MISMATCH;
use crate::syntax::{Term, TermId, cover};
use crate::types::{FUNCTION, Snapshot, TUPLE, Type};

impl<L: Language> Checker<'_, L> {
    pub(super) fn apply(&mut self, function: TermId, arguments: &[TermId]) -> Type {
        let (mut ty, callee) = (self.infer(function), self.terms.span(function));
        let found: Vec<_> = arguments.iter().map(|&argument| self.infer(argument)).collect();
        let (before, mut applied, mut fits) = (self.cx.types.snapshot(), callee, true);
        for (&argument, found) in arguments.iter().zip(&found) {
            let Some([parameter, result]) = self.as_function(&ty, applied) else {
                return self.cx.types.fresh();
            };
            let span = self.terms.span(argument);
            fits &= self.require(span, found, &parameter, Expectation::Takes(callee));
            (ty, applied) = (result, cover(applied, span));
        }
        if fits { ty } else { self.despite_fault(ty, before) }
    }

    pub(super) fn call(&mut self, function: TermId, arguments: &[TermId], span: Span) -> Type {
        if let Term::Name(name) = self.terms.get(function)
            && let Some(operation) = self.language.operation(name, arguments.len())
            && self.local(name).is_none()
        {
            return self.operation(operation, arguments, span);
        }
        let (ty, callee) = (self.infer(function), self.terms.span(function));
        let found: Vec<_> = arguments.iter().map(|&argument| self.infer(argument)).collect();
        let Some([parameter, result]) = self.as_function(&ty, callee) else {
            return self.cx.types.fresh();
        };
        let (before, reported) = (self.cx.types.snapshot(), self.outcome.diagnostics.len());
        let fits = match self.cx.types.arguments(&parameter, TUPLE) {
            Some(parameters) if parameters.len() == found.len() => {
                let pairs = arguments.iter().zip(&found).zip(parameters.iter());
                let faults = pairs.filter(|((argument, found), parameter)| {
                    let span = self.terms.span(**argument);
                    !self.require(span, found, parameter, Expectation::Takes(callee))
                });
                faults.count() == 0
            }
            Some(parameters) => {
                self.report_arity(callee, parameters.len(), found.len(), span);
                false
            }
            None => {
                let all = Type::applied(TUPLE, found.clone());
                self.require(span, &all, &parameter, Expectation::Takes(callee))
            }
        };
        if fits {
            if let Term::Name(name) = self.terms.get(function)
                && self.language.watches(name)
                && self.local(name).is_none()
            {
                self.watched.push((name, result.clone(), span));
            }
            return result;
        }
        let result = self.despite_fault(result, before);
        self.suggest_transpose(reported, arguments, &found, &parameter);
        result
    }

    pub(super) fn report_watched(&mut self) {
        for (name, ty, span) in std::mem::take(&mut self.watched) {
            if let Type::Matrix(matrix) = self.cx.types.head(&ty).clone() {
                self.language.makes(name, &matrix, span, self.cx);
            }
        }
    }

    /// The parameter and the result of what is applied.
    fn as_function(&mut self, ty: &Type, span: Span) -> Option<[Type; 2]> {
        if let Some(parts) = self.cx.types.arguments(ty, FUNCTION) {
            return Some([parts[0].clone(), parts[1].clone()]);
        }
        let parts = [self.cx.types.fresh(), self.cx.types.fresh()];
        if self.cx.types.unify(ty, &Type::applied(FUNCTION, parts.clone())).is_ok() {
            return Some(parts);
        }
        let (subject, predicate) = (self.cx.output.quote(span), self.predicate(ty));
        self.error(TYPE_MISMATCH, span, format!("{subject} is not a function: it {predicate}"));
        None
    }

    /// The result of a faulty call is kept only if no argument bears on it, so that one mistake
    /// neither spawns nor hides another.
    fn despite_fault(&mut self, result: Type, before: Snapshot) -> Type {
        self.cx.types.undo(before);
        if self.cx.types.is_ground(&result) { result } else { self.cx.types.fresh() }
    }

    fn report_arity(&mut self, callee: Span, wanted: usize, given: usize, span: Span) {
        let (callee, plural) = (self.cx.output.quote(callee), if wanted == 1 { "" } else { "s" });
        let message = format!("{callee} takes {wanted} argument{plural}, but is given {given}");
        self.error(TYPE_MISMATCH, span, message);
    }

    /// Adds to diagnostic number `reported` each transpose that would make the whole call fit.
    fn suggest_transpose(
        &mut self,
        reported: usize,
        arguments: &[TermId],
        found: &[Type],
        parameter: &Type,
    ) {
        const MOST_TRIED: usize = 8;
        let mut cures = Vec::new();
        for (position, &argument) in arguments.iter().enumerate().take(MOST_TRIED) {
            let Type::Matrix(matrix) = self.cx.types.head(&found[position]) else { continue };
            let mut changed = found.to_vec();
            changed[position] = matrix.transposed().into();
            if self.would_fit(&Type::applied(TUPLE, changed), parameter) {
                cures.push(self.transposition(self.terms.span(argument)));
            }
        }
        if let Some(diagnostic) = self.outcome.diagnostics.get_mut(reported)
            && !cures.is_empty()
        {
            diagnostic.help = Some(format!("the types fit if you {}", cures.join(", or ")));
        }
    }

    pub(super) fn would_fit(&mut self, found: &Type, expected: &Type) -> bool {
        let before = self.cx.types.snapshot();
        let fits = self.cx.types.unify(found, expected).is_ok();
        self.cx.types.undo(before);
        fits
    }

    fn transposition(&self, argument: Span) -> String {
        let (text, quoted) = (self.cx.output.text(argument), self.cx.output.quote(argument));
        let is_name = |text: &str| text.chars().all(|c| c.is_alphanumeric() || c == '_');
        match text.strip_suffix("^T") {
            Some(name) if is_name(name) => format!("drop the transpose of `{name}`"),
            _ if is_name(text) => format!("transpose {quoted}: `{text}^T`"),
            _ => format!("transpose {quoted}"),
        }
    }
}
