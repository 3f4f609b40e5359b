//! Names and macros that stand for constants.

use unitlint_c_syntax::ast::{Enumerator, Expr, ExprKind, Identifier};
use unitlint_c_syntax::{MacroDefinition, MacroId, Name, Span};
use unitlint_facts::{AtomId, Basis, Id, SiteKind};

use super::places::{Place, Target};
use super::value::{FactorKind, Measure, Value};
use super::{Lowerer, site, types};
use crate::constant::{Constant, standard};
use crate::evidence::Claim;
use crate::syntax::unwrapped;
use crate::types::{MAX_TYPEDEF_DEPTH, Type};

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    pub(super) fn name(&mut self, name: Name, expr: &'a Expr) -> Value<'a> {
        if self.variables.find(name).is_none() {
            let constant = match self.translation.globals.ordinary.get(&name) {
                Some(all) if all[0].is_constant_scalar() => {
                    self.global_constant(all[0].declarator.name, expr)
                }
                Some(_) => None,
                None => self.undeclared_constant(Identifier { name, span: expr.span }),
            };
            if let Some(value) = constant {
                return value;
            }
        }
        let target = self.target(expr);
        self.read(target)
    }

    pub(super) fn macro_use(&mut self, id: MacroId, expansion: &'a Expr, span: Span) -> Value<'a> {
        let definition = self.translation.unit.macro_definition(id);
        if definition.parameters.is_some() {
            return self
                .macro_call(id, expansion, span)
                .unwrap_or_else(|| self.expression(expansion));
        }
        let constant = self.translation.globals.evaluate(expansion);
        let claim = self.macro_claim(definition, expansion, constant);
        let constant = constant.filter(|_| !definition.varies);
        if let Some(value) = self.named_constant(definition.name, claim.as_ref(), constant, span) {
            return value;
        }
        let value = self.expression(expansion);
        match value.constant.filter(|_| value.is_number()) {
            Some(_) if definition.varies => Value::unknown(value.held),
            Some(constant)
                if !value.factors.iter().any(|it| {
                    matches!(it.kind, FactorKind::Conversion(_) | FactorKind::Marked)
                }) =>
            {
                self.opaque_number(constant, span)
            }
            _ => value,
        }
    }

    /// The value of a `const` variable; `None` if it is better followed as a variable.
    pub(super) fn constant_variable(
        &mut self,
        name: Identifier,
        constant: Constant,
        stated: Option<AtomId>,
        span: Span,
    ) -> Option<Value<'a>> {
        let stated = stated.filter(|atom| self.stated.contains_key(atom));
        let conversion = self.conversion_constant(name, Some(constant), span);
        match stated {
            Some(atom) if self.is_declared(atom) || conversion.is_none() => {
                Some(self.stated_constant(atom, Some(constant), span))
            }
            _ => conversion
                .or_else(|| constant.is_literal.then(|| self.opaque_number(constant, span))),
        }
    }

    pub(super) fn enumerator_named(&self, name: Name) -> Option<&'a Enumerator> {
        let local = self.local_types.as_ref().and_then(|local| local.enumerators.get(&name));
        local.or_else(|| self.translation.globals.enumerators.get(&name)).copied()
    }

    /// An enumerator that indexes an array gives its unit to that element.
    pub(super) fn unit_of_index(&mut self, index: &Expr) -> Option<AtomId> {
        let ExprKind::Name(name) = unwrapped(index).kind else { return None };
        let claim = self.enumerator_claim(self.enumerator_named(name)?)?;
        self.constant_atom(name, &claim)
    }

    pub(super) fn check_enumerator(&mut self, enumerator: &'a Enumerator) {
        let claim = self.enumerator_claim(enumerator).filter(|claim| !claim.basis.is_hint());
        self.check_definition(enumerator.name, claim, enumerator.value.as_ref());
    }

    pub(super) fn check_macro(&mut self, id: MacroId, body: Option<&'a Expr>) {
        let definition = self.translation.unit.macro_definition(id);
        let Some(body) = body else { return };
        if definition.parameters.is_some() {
            return self.check_conversion_macro(definition, body);
        }
        let constant = self.translation.globals.evaluate(body);
        let claim = self.macro_claim(definition, body, constant);
        if claim.as_ref().is_some_and(|claim| !claim.basis.is_hint())
            || !self.check_factor(definition.name, constant)
        {
            self.check_definition(definition.name, claim, Some(body));
        }
    }

    fn check_definition(&mut self, name: Identifier, claim: Option<Claim>, body: Option<&'a Expr>) {
        let (Some(atom), Some(body)) =
            (claim.and_then(|claim| self.constant_atom(name.name, &claim)), body)
        else {
            return;
        };
        if matches!(body.kind, ExprKind::Name(_)) && !self.is_declared(atom) {
            // It is another name for a variable or a field.
            return;
        }
        let value = self.expression(body);
        // The definition is what gives a bare number its unit.
        if !value.is_number() {
            self.store(
                Target::new(Place::Memory(atom), Type::INTEGER),
                value,
                site(SiteKind::Assign, body.span, name.span),
            );
        }
    }

    fn global_constant(&mut self, name: Option<Identifier>, expr: &'a Expr) -> Option<Value<'a>> {
        let globals = &self.translation.globals;
        let constant =
            globals.definition_of(name?.name).and_then(|value| globals.evaluate(value))?;
        let target = self.global_target(name?.name, expr.span);
        self.constant_variable(name?, constant, self.stated_at(target.place), expr.span)
    }

    /// An enumerator, or a constant from a header that was not found.
    fn undeclared_constant(&mut self, used: Identifier) -> Option<Value<'a>> {
        let text = used.name.as_str();
        if let Some(enumerator) = self.enumerator_named(used.name) {
            let constant = enumerator
                .value
                .as_ref()
                .and_then(|value| self.translation.globals.evaluate(value));
            // One that merely counts up names a choice, such as `UNIT_MS`, and not an amount.
            let is_amount = constant.is_some_and(|it| it.value.abs() >= 10.0);
            let claim = self
                .enumerator_claim(enumerator)
                .filter(|claim| is_amount || !claim.basis.is_hint());
            let named = (is_amount || claim.is_some())
                .then(|| self.named_constant(enumerator.name, claim.as_ref(), constant, used.span));
            let plain = || {
                constant
                    .filter(|_| is_amount)
                    .map(|constant| self.opaque_number(constant, used.span))
            };
            return Some(named.flatten().or_else(plain).unwrap_or_default());
        }
        if let Some(constant) = standard(text) {
            return Some(Value::number(constant, FactorKind::Named, used.span));
        }
        if self.translation.vocabulary.variable(text).is_some() {
            return None;
        }
        let is_constant = !text.bytes().any(|byte| byte.is_ascii_lowercase());
        let claim =
            self.symbols.reader.constant_hint(text, used.span, None, None).filter(|_| is_constant);
        self.named_constant(used, claim.as_ref(), None, used.span)
            .or_else(|| is_constant.then(Value::default))
    }

    /// A constant that is a conversion, or that states a unit.
    fn named_constant(
        &mut self,
        name: Identifier,
        claim: Option<&Claim>,
        constant: Option<Constant>,
        span: Span,
    ) -> Option<Value<'a>> {
        let may_convert = claim.is_none_or(|claim| claim.basis.is_hint());
        may_convert.then(|| self.conversion_constant(name, constant, span)).flatten().or_else(
            || {
                let atom = self.constant_atom(name.name, claim?);
                Some(
                    atom.map(|atom| self.stated_constant(atom, constant, span)).unwrap_or_default(),
                )
            },
        )
    }

    fn stated_constant(
        &mut self,
        atom: AtomId,
        constant: Option<Constant>,
        span: Span,
    ) -> Value<'a> {
        let unit = self.stated[&atom].0.clone();
        let number =
            constant.map(|constant| Value::number(constant, FactorKind::Stated(unit), span));
        Value {
            measure: Measure::Term(atom.into()),
            temperature: self.temperature_of(atom),
            ..number.unwrap_or_else(|| Value::unknown(Type::INTEGER))
        }
    }

    /// A named number may be any quantity. One that is 1 today still multiplies like one.
    fn opaque_number(&self, constant: Constant, span: Span) -> Value<'a> {
        match constant.value.abs() == 1.0 && !self.translation.strict {
            true => Value { constant: Some(constant), ..Value::default() },
            false => Value::number(constant, FactorKind::Named, span),
        }
    }

    fn constant_atom(&mut self, name: Name, claim: &Claim) -> Option<AtomId> {
        let key = Id::of(&(name, claim.span));
        self.memory.get(&key).copied().or_else(|| {
            let atom = self.known(claim, name.as_str())?;
            self.memory.insert(key, atom);
            Some(atom)
        })
    }

    fn enumerator_claim(&mut self, enumerator: &Enumerator) -> Option<Claim> {
        let value =
            enumerator.value.as_ref().and_then(|value| self.translation.globals.evaluate(value));
        let reader = &mut self.symbols.reader;
        let marked = enumerator.mark.as_deref().and_then(|mark| reader.mark(mark));
        marked
            .or_else(|| reader.constant(enumerator.name, enumerator.span, value.map(|it| it.value)))
    }

    /// A number cast to a typedef has that type's unit, whatever the macro is called.
    fn macro_claim(
        &mut self,
        definition: MacroDefinition<'_>,
        body: &'a Expr,
        constant: Option<Constant>,
    ) -> Option<Claim> {
        let own = self.symbols.reader.constant(
            definition.name,
            definition.span,
            constant.map(|it| it.value),
        );
        let typed = match &unwrapped(body).kind {
            ExprKind::Cast(to, _) if constant.is_some() => {
                let types = types(&self.local_types, self.translation);
                self.symbols.reader.type_claim(types, &to.specifiers, MAX_TYPEDEF_DEPTH)
            }
            _ => None,
        };
        let typed = typed.filter(|typed| own.is_none() || typed.basis == Basis::Typedef);
        own.into_iter().chain(typed).min_by_key(|claim| claim.basis)
    }
}
