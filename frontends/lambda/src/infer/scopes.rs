//! Names, patterns and `let`.

use unitlint_facts::{Site, SiteKind, Span};

use super::{Checker, Defined, Expectation, Language};
use crate::bodies::Subject;
use crate::syntax::{Binding, Name, Pattern, Recursion, TermId};
use crate::types::{TUPLE, Type};

impl<L: Language> Checker<'_, L> {
    pub(super) fn local(&self, name: &str) -> Option<&Defined> {
        self.locals.get(name)?.last()
    }

    pub(super) fn is_defined(&self, name: &Name) -> bool {
        self.local(&name.text).is_some() || self.language.is_global(&name.text)
    }

    pub(super) fn name(&mut self, name: Name) -> Type {
        let local = self.local(&name.text).cloned();
        let Some(defined) = local.or_else(|| self.language.global(&name, self.cx)) else {
            let bound = self.locals.iter().filter(|(_, bindings)| !bindings.is_empty());
            let locals = bound.map(|(name, _)| name.as_str());
            self.language.report_unknown(&name, locals, &mut self.cx.output);
            return self.cx.types.fresh();
        };
        let ty = match defined.callee {
            Some(callee) => {
                self.outcome.equation_log.call(callee, &defined.scheme, &mut self.cx.types)
            }
            None => self.cx.types.instantiate(&defined.scheme),
        };
        self.uses.push((name.span, defined));
        ty
    }

    pub(super) fn bind(&mut self, name: &Name, scheme: Type) {
        self.define(name, Defined { scheme, origin: Some(name.span), callee: None });
    }

    fn define(&mut self, name: &Name, defined: Defined) {
        self.locals.entry(name.text.clone()).or_default().push(defined);
    }

    pub(super) fn release(&mut self, name: &Name) {
        self.locals.get_mut(&name.text).and_then(Vec::pop);
    }

    pub(super) fn unbind(&mut self, pattern: &Pattern) {
        pattern.names().into_iter().for_each(|name| self.release(name));
    }

    /// The type of a pattern, given those of its names.
    pub(super) fn shape(
        &mut self,
        pattern: &Pattern,
        of_name: &mut impl FnMut(&mut Self, &Name) -> Type,
    ) -> Type {
        match pattern {
            Pattern::Ignore(_) => self.cx.types.fresh(),
            Pattern::Name(name) => of_name(self, name),
            Pattern::Tuple(parts, _) => {
                let parts: Vec<_> = parts.iter().map(|part| self.shape(part, of_name)).collect();
                Type::applied(TUPLE, parts)
            }
        }
    }

    /// Gives each name of a pattern one unknown type, and returns the pattern's.
    pub(super) fn bind_fresh(&mut self, pattern: &Pattern) -> Type {
        self.shape(pattern, &mut |checker, name| {
            let ty = checker.cx.types.fresh();
            checker.bind(name, ty.clone());
            ty
        })
    }

    pub(super) fn let_in(&mut self, id: TermId, bindings: &[Binding], body: TermId) -> Type {
        let is_top_level = self.top_level == Some(id);
        for binding in bindings {
            let (before, listed) = (self.cx.types.snapshot(), self.outcome.bindings.len());
            self.cx.types.level += 1;
            let types = self.bound_types(binding);
            self.cx.types.level -= 1;
            let value = self.terms.span(binding.value);
            for (name, ty) in binding.pattern.names().into_iter().zip(types) {
                let defined = match is_top_level {
                    true => self.top_level_definition(name, &ty, value),
                    false => self.inner_definition(name, &ty, value),
                };
                self.outcome.bindings.push((name.clone(), defined.scheme.clone()));
                self.define(name, defined);
            }
            self.note_exhaustion(value);
            // Its scheme is closed, so only the types of inner `let`s could need what led to it.
            if is_top_level && self.outcome.bindings.len() == listed + 1 {
                self.cx.types.undo(before);
            }
        }
        if is_top_level {
            self.top_level = Some(body);
        }
        let ty = self.infer(body);
        bindings.iter().for_each(|binding| self.unbind(&binding.pattern));
        ty
    }

    fn top_level_definition(&mut self, name: &Name, ty: &Type, value: Span) -> Defined {
        let scheme = self.outcome.equation_log.generalize(ty, &mut self.cx.types);
        self.note_exhaustion(value);
        let stated = self.language.callee(&name.text).filter(|_| self.local(&name.text).is_none());
        let subject = stated.map_or(Subject::Definition(name), |it| Subject::Declared(name, it));
        let callee = self.outcome.publish(subject, &scheme, self.cx);
        Defined { scheme, origin: Some(name.span), callee }
    }

    fn inner_definition(&mut self, name: &Name, ty: &Type, value: Span) -> Defined {
        let site = Site { kind: SiteKind::Assign, found: value, expected: name.span };
        let scheme = self.outcome.equation_log.generalize_inner(ty, site, &mut self.cx.types);
        Defined { scheme, origin: Some(name.span), callee: None }
    }

    /// The type of each name that a binding's pattern holds.
    fn bound_types(&mut self, binding: &Binding) -> Vec<Type> {
        if let Pattern::Name(name) = &binding.pattern {
            return vec![self.named_value(name, binding)];
        }
        let mut types = Vec::new();
        let shape = self.shape(&binding.pattern, &mut |checker, _| {
            types.push_mut(checker.cx.types.fresh()).clone()
        });
        self.expect(binding.value, &shape, Expectation::Takes(binding.pattern.span()));
        types
    }

    fn named_value(&mut self, name: &Name, binding: &Binding) -> Type {
        if self.local(&name.text).is_none()
            && let Some((rigid, stated)) = self.language.signature(&name.text, self.cx)
        {
            self.uses.push((name.span, stated.clone()));
            self.expect(binding.value, &rigid, Expectation::Signature(name.span));
            return stated.scheme;
        }
        let is_recursive = match binding.recursion {
            Recursion::Never => false,
            Recursion::UnlessDefined => !self.is_defined(name),
            Recursion::Always => true,
        };
        if !is_recursive {
            return self.infer(binding.value);
        }
        let own = self.bind_fresh(&binding.pattern);
        let fits = self.expect(binding.value, &own, Expectation::Needs("its own use"));
        self.release(name);
        if fits { own } else { self.cx.types.fresh() }
    }
}
