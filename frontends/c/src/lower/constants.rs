//! Names and macros that stand for constants.

use unitlint_c_syntax::ast::Enumerator;
use unitlint_c_syntax::{MacroDefinition, MacroId, Name, Span};
use unitlint_facts::{AtomId, Basis, Id, Reference, SiteKind};

use super::arithmetic::Operand;
use super::literals::is_angle_amount;
use super::places::{Place, Target};
use super::value::{Factor, FactorKind, Measure, Value};
use super::{Lowerer, site};
use crate::constant::Constant;
use crate::evidence::{Allusion, Claim};
use crate::ir::{BinaryOp, Expr, ExprKind, Global, Identifier, unwrapped};
use crate::reasons;
use crate::types::Type;

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    pub(super) fn global(&mut self, global: &'a Global, expr: &'a Expr) -> Value<'a> {
        let constant = match global.declarations.first() {
            Some(first) => self.global_constant(global, first.declarator.name, expr.span),
            None => self.undeclared_constant(global, expr.span),
        };
        constant.unwrap_or_else(|| {
            let target = self.target(expr);
            self.read(target)
        })
    }

    pub(super) fn macro_use(
        &mut self,
        id: MacroId,
        expansion: &'a Expr,
        function: Option<&'a Global>,
        span: Span,
    ) -> Value<'a> {
        let definition = self.translation.unit.macro_definition(id);
        if definition.parameters.is_some() {
            return self
                .macro_call(id, expansion, function, span)
                .unwrap_or_else(|| self.expression(expansion));
        }
        let constant = expansion.constant;
        // `#define HZ 1` is one hertz, where `#define HZ 100` is the rate of the system's clock.
        let is_one = constant.is_some_and(|constant| constant.value == 1.0);
        if let Some(rate) =
            (!is_one).then(|| self.library_tick_rate(definition.name, span)).flatten()
        {
            return rate;
        }
        let claim = self.macro_claim(definition, expansion, constant);
        let constant = constant.filter(|_| !definition.varies);
        // The comment of `(2 * HZ) /* in seconds */` is about the 2.
        let is_commented = claim.as_ref().is_some_and(|it| it.basis == Basis::Comment);
        if is_commented && is_product_of_constants(expansion) {
            let value = self.expression(expansion);
            let converts_claim = |factor: &Factor| match (&factor.kind, &claim) {
                (FactorKind::Conversion(named), Some(claim)) => {
                    claim.unit.as_ref() == Some(&named.0.from)
                }
                _ => false,
            };
            if value.is_number() && value.factors.iter().any(converts_claim) {
                return value;
            }
        }
        if let Some(value) = self.named_constant(definition.name, claim.as_ref(), constant, span) {
            return value;
        }
        let value = self.expression(expansion);
        match value.constant.filter(|_| value.is_number()) {
            Some(_) if definition.varies && !value.factors.iter().any(Factor::is_conversion) => {
                self.quantity_constant(definition.name, span).unwrap_or(Value::unknown(value.held))
            }
            Some(_) if is_angle_amount(&value.factors) => value,
            Some(constant)
                if !value.factors.iter().any(|it| {
                    matches!(it.kind, FactorKind::Conversion(_) | FactorKind::Marked)
                }) =>
            {
                self.unstated_constant(definition.name, constant, span)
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
        let is_commented = stated.is_some_and(|atom| self.stated[&atom].1 == Basis::Comment);
        let conversion = (self.conversion_constant(name, Some(constant), span))
            .or_else(|| self.unit_constant(name, Some(constant), span).filter(|_| !is_commented));
        match stated {
            Some(atom) if self.is_declared(atom) || conversion.is_none() => {
                Some(self.stated_constant(atom, Some(constant), span))
            }
            _ => conversion
                .or_else(|| constant.is_literal.then(|| self.opaque_number(constant, span))),
        }
    }

    /// An enumerator that indexes an array gives its unit to that element.
    pub(super) fn unit_of_index(&mut self, index: &Expr) -> Option<AtomId> {
        let ExprKind::Enumerator(enumerator, value) = unwrapped(index).kind else { return None };
        let claim = self.enumerator_claim(enumerator, value).filter(|it| !it.is_guess)?;
        self.constant_atom(enumerator.name.name, &claim)
    }

    pub(super) fn check_enumerator(&mut self, enumerator: &Enumerator, value: Option<&'a Expr>) {
        let claim = self.enumerator_claim(enumerator, value.and_then(|it| it.constant));
        self.check_definition(enumerator.name, claim.filter(|it| !it.basis.is_hint()), value);
    }

    pub(super) fn check_macro(&mut self, id: MacroId, body: &'a Expr) {
        let definition = self.translation.unit.macro_definition(id);
        if definition.parameters.is_some() {
            return self.check_conversion_macro(definition, body);
        }
        let constant = body.constant;
        let claim = self.macro_claim(definition, body, constant);
        let is_factor = self.symbols.reader.names.conversion(definition.name.name).is_some();
        if !is_factor && claim.as_ref().is_some_and(|claim| claim.basis.is_hint()) {
            let value = constant.filter(|it| it.is_literal).map(|it| it.value);
            self.symbols.reader.check_constant_hints(definition.name, definition.span, value);
        }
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
        if matches!(body.kind, ExprKind::Global(_) | ExprKind::Enumerator(..))
            && !self.is_declared(atom)
        {
            // It is another name for a variable or a field.
            return;
        }
        let value = self.expression(body);
        // `#define WAIT_MS 50` has nothing to check, but `#define WAIT_MS WAIT_US` has.
        if !value.is_number() {
            let target = Target::new(Place::Memory(atom), Type::INTEGER);
            self.because(Some(reasons::DEFINES_CONSTANT), |it| {
                it.store(target, value, site(SiteKind::Assign, body.span, name.span))
            });
        }
    }

    fn global_constant(
        &mut self,
        global: &Global<'a>,
        name: Option<Identifier>,
        span: Span,
    ) -> Option<Value<'a>> {
        let constant = global.definition?;
        let target = self.global_target(global, span);
        self.constant_variable(name?, constant, self.stated_at(target.place), span)
    }

    pub(super) fn enumerator(
        &mut self,
        enumerator: &Enumerator,
        constant: Option<Constant>,
        span: Span,
    ) -> Value<'a> {
        // One that merely counts up names a choice, such as `UNIT_MS`, and not an amount.
        let is_amount = constant.is_some_and(|it| it.value.abs() >= 10.0);
        let is_set = |claim: &Claim| {
            enumerator.value.is_some()
                && constant.is_some_and(|it| it.value > 1.0)
                && claim.tags.contains(&reasons::NAME_WITH_QUANTITY)
        };
        let claim = self
            .enumerator_claim(enumerator, constant)
            .filter(|claim| is_amount || is_set(claim) || !claim.basis.is_hint());
        let named = (is_amount || claim.is_some())
            .then(|| self.named_constant(enumerator.name, claim.as_ref(), constant, span));
        let plain =
            || constant.filter(|_| is_amount).map(|constant| self.opaque_number(constant, span));
        named.flatten().or_else(plain).unwrap_or_default()
    }

    /// A constant from a header that was not found.
    fn undeclared_constant(&mut self, global: &Global<'a>, span: Span) -> Option<Value<'a>> {
        let (used, text) = (Identifier { name: global.name, span }, global.name.as_str());
        if self.translation.vocabulary.variable(text).is_some() {
            let rate = self.library_tick_rate(used, used.span);
            return rate.or_else(|| self.conversion_constant(used, None, used.span));
        }
        let is_constant = global.is_named_as_constant;
        let claim =
            self.symbols.reader.constant_hint(text, used.span, None, None).filter(|_| is_constant);
        self.named_constant(used, claim.as_ref(), None, used.span).or_else(|| {
            is_constant.then(|| self.quantity_constant(used, used.span).unwrap_or_default())
        })
    }

    fn library_tick_rate(&mut self, name: Identifier, span: Span) -> Option<Value<'a>> {
        let claim = self.symbols.reader.library_variable(name.name, name.span, false)?;
        self.tick_rate(name, &claim.unit?, span)
    }

    fn unstated_constant(&mut self, name: Identifier, constant: Constant, span: Span) -> Value<'a> {
        let is_amount = constant.value > 0.0 && !self.translation.strict;
        match is_amount.then(|| self.quantity_constant(name, span)).flatten() {
            Some(value) => Value { constant: Some(constant), held: Type::INTEGER, ..value },
            None => Value {
                symbol: Some(Id::of_text(name.name.as_str())),
                ..self.opaque_number(constant, span)
            },
        }
    }

    /// `POLL_TIMEOUT` states no unit, but is likely in one and the same wherever it is used.
    fn quantity_constant(&mut self, name: Identifier, span: Span) -> Option<Value<'a>> {
        let allusion = self.symbols.reader.names.allusion(name.name);
        let atom =
            match allusion.filter(|it| !matches!(it, Allusion::Count(_) | Allusion::Share))? {
                Allusion::Quantity(_) => {
                    let symbol = self.translation.home(name.span.file).child(name.name.as_str());
                    self.loosely_shared(Reference::whole(symbol), reasons::SHARED_CONSTANT, span)
                }
                _ => {
                    let atom = self.builder.local();
                    self.expect(
                        atom,
                        None,
                        Id::of_text(name.name.as_str()),
                        Some((name, Type::default())),
                    );
                    atom
                }
            };
        Some(Value::of_term(Some(atom.into()), Type::default()))
    }

    /// `a_ms > LIMIT` and `b_s > LIMIT` disagree: within one function, a constant has one unit
    /// wherever it is compared or printed.
    pub(super) fn compared_constant(&mut self, (value, span): Operand<'a>) -> Value<'a> {
        let is_limit = value.is_number() && value.constant.is_some_and(|it| it.value > 1.0);
        let Some(constant) = value.symbol.filter(|_| is_limit && !self.translation.strict) else {
            return value;
        };
        let builder = &mut self.builder;
        let shared = *self.memory.entry(constant).or_insert_with(|| builder.local());
        let own = self.builder.local().into();
        let site = site(SiteKind::Merge, span, span);
        self.guess_equal(&own, &shared.into(), reasons::SHARED_CONSTANT, site);
        Value::of_term(Some(own), value.held)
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
        let conversion = may_convert.then(|| {
            let conversion = self.conversion_constant(name, constant, span);
            let is_commented = claim.is_some_and(|it| it.basis == Basis::Comment && !it.is_guess);
            let conversion = conversion
                .or_else(|| self.unit_constant(name, constant, span).filter(|_| !is_commented));
            conversion.or_else(|| self.tick_rate(name, claim?.unit.as_ref()?, span))
        });
        conversion.flatten().or_else(|| {
            // `#define SCALE_M 1000` stays a factor: its `_M` is too weak a hint to make it a
            // length.
            let claim =
                claim.filter(|claim| !claim.is_guess || !constant.is_some_and(is_factor))?;
            let atom = self.constant_atom(name.name, claim);
            Some(atom.map(|atom| self.stated_constant(atom, constant, span)).unwrap_or_default())
        })
    }

    fn stated_constant(
        &mut self,
        atom: AtomId,
        constant: Option<Constant>,
        span: Span,
    ) -> Value<'a> {
        let Some((unit, _)) = self.stated.get(&atom).cloned() else {
            return Value { constant, ..Value::of_term(Some(atom.into()), Type::INTEGER) };
        };
        let number =
            constant.map(|constant| Value::number(constant, FactorKind::Stated(unit), span));
        Value {
            measure: Measure::Term(atom.into()),
            temperature: self.temperature_of(atom),
            ..number.unwrap_or_else(|| Value::unknown(Type::INTEGER))
        }
    }

    /// A constant that states no unit may be any quantity. `x * GAIN` has an unknown unit even
    /// while `GAIN` is 1.
    fn opaque_number(&self, constant: Constant, span: Span) -> Value<'a> {
        match constant.value.abs() == 1.0 && !self.translation.strict {
            true => Value { constant: Some(constant), ..Value::default() },
            false => Value::number(constant, FactorKind::Named, span),
        }
    }

    fn constant_atom(&mut self, name: Name, claim: &Claim) -> Option<AtomId> {
        let key = Id::of(&(name, claim.span));
        self.memory.get(&key).copied().or_else(|| {
            let atom = self.claimed(claim, name.as_str(), Id::of_text(name.as_str()))?;
            self.memory.insert(key, atom);
            Some(atom)
        })
    }

    fn enumerator_claim(
        &mut self,
        enumerator: &Enumerator,
        value: Option<Constant>,
    ) -> Option<Claim> {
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
            ExprKind::Cast(cast, _) if constant.is_some() => {
                cast.written.and_then(|written| self.symbols.reader.type_claim(self.types, written))
            }
            _ => None,
        };
        let typed = typed.filter(|typed| own.is_none() || typed.basis == Basis::Typedef);
        own.into_iter().chain(typed).min_by_key(|claim| (claim.is_guess, claim.basis))
    }
}

fn is_product_of_constants(expr: &Expr) -> bool {
    match &unwrapped(expr).kind {
        ExprKind::Binary(BinaryOp::Multiply | BinaryOp::Divide, left, right) => {
            [left, right].iter().all(|it| is_product_of_constants(it))
        }
        kind => matches!(
            kind,
            ExprKind::Number(_)
                | ExprKind::NamedNumber
                | ExprKind::Global(_)
                | ExprKind::Enumerator(..)
        ),
    }
}

fn is_factor(constant: Constant) -> bool {
    constant.value.fract() != 0.0 || constant.value <= 1.0
}
