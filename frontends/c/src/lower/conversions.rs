//! Constants, macros and functions whose names say what they convert.

use unitlint_c_syntax::{MacroDefinition, Name, Span};
use unitlint_facts::{
    Atom, AtomId, Code, Diagnostic, Literal, LiteralKind, Power, Reason, Role, Severity, SiteKind,
    Term,
};
use unitlint_hints::{Conversion, ConversionForm};
use unitlint_units::{Generator, Unit};

use super::literals::is_distinctive;
use super::places::{Place, Target};
use super::value::{FactorKind, Value};
use super::variables::Storage;
use super::{Lowerer, is_scalar, site};
use crate::constant::Constant;
use crate::declared::Declared;
use crate::evidence::{Allusion, sole_quantity};
use crate::ir::{Expr, ExprKind, Function, Identifier, last_name, unwrapped};
use crate::reasons;
use crate::symbols::Symbol;
use crate::types::Type;

/// A constant's value may be this far from what its name says, as a year of 365 days is.
const LOOSEST_FACTOR: f64 = 0.016;

/// How a constant's value bears out its name.
#[derive(PartialEq)]
enum Agreement {
    Agrees,
    /// `US_TO_MS` is 1000, to divide by.
    Reciprocal,
    Contradicts,
}

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    /// The value of a constant that is named as a conversion.
    pub(super) fn conversion_constant(
        &mut self,
        name: Identifier,
        constant: Option<Constant>,
        span: Span,
    ) -> Option<Value<'a>> {
        let conversion = self.symbols.reader.names.conversion(name.name)?;
        if conversion.from.zero() != conversion.to.zero() {
            return Some(
                constant.map(|it| Value::number(it, FactorKind::Named, span)).unwrap_or_default(),
            );
        }
        let conversion = match constant.map(|constant| agreement(name, &conversion, constant)) {
            Some(Agreement::Contradicts) => return Some(Value::default()),
            Some(Agreement::Reciprocal) => {
                Conversion { from: conversion.to, to: conversion.from, ..conversion }
            }
            _ => conversion,
        };
        Some(Value::conversion(conversion, name, constant, span))
    }

    /// A variable that is named as a conversion, as `m_d2r` is, is one where it scales something.
    pub(super) fn conversion_variable(&self, factor: &Expr) -> Option<Value<'a>> {
        let is_variable = matches!(
            factor.kind,
            ExprKind::Local(..) | ExprKind::Global(_) | ExprKind::Member { .. }
        );
        let is_open = factor.held.is_floating() && factor.constant.is_none();
        let name =
            last_name(factor).filter(|_| is_variable && is_open && !self.translation.strict)?;
        let conversion = self.called_conversion(name).filter(is_distinctive)?;
        Some(Value::conversion(
            conversion,
            Identifier { name, span: factor.span },
            None,
            factor.span,
        ))
    }

    /// The value of a constant that is one of some unit, as `MHz` is.
    pub(super) fn unit_constant(
        &self,
        name: Identifier,
        constant: Option<Constant>,
        span: Span,
    ) -> Option<Value<'a>> {
        let conversion =
            self.symbols.reader.names.one_of(name.name, constant.map(|it| it.value))?;
        Some(Value::conversion(conversion, name, constant, span))
    }

    /// `HZ` turns seconds into ticks, and alone it is the ticks of one second.
    pub(super) fn tick_rate(
        &mut self,
        name: Identifier,
        unit: &Unit,
        span: Span,
    ) -> Option<Value<'a>> {
        let tick = Unit::base("tick");
        let (from, to) = match (tick.div(unit)?, tick.mul(unit)?) {
            (from, _) if is_time(&from) => (from, tick),
            (_, to) if is_time(&to) => (tick, to),
            _ => return None,
        };
        Some(Value::conversion(
            Conversion { from, to, form: ConversionForm::Per },
            name,
            None,
            span,
        ))
    }

    /// `x * DEG_TO_RAD` trusts the name. If the constant is 57.3, which would be right to divide
    /// by, its definition is reported and not this use.
    pub(super) fn blame_misnamed_factor(&mut self, operand: &mut Value<'a>, power: i32) {
        let ([factor], true, Some(constant)) =
            (&operand.factors[..], operand.is_number(), operand.constant)
        else {
            return;
        };
        let FactorKind::Conversion(used) = &factor.kind else { return };
        let name = Identifier { name: used.1, span: used.2 };
        let named = self
            .translation
            .vocabulary
            .conversion(name.name.as_str())
            .filter(|named| named.from != used.0.from && named.form == ConversionForm::To);
        // With a power of ten, multiplying may as well be the way back: `us = ms * US_TO_MS`.
        let is_decimal = crate::constant::is_power_of(10.0, factor.constant.value);
        if let Some(named) = named.filter(|_| power * factor.power == 1 && !is_decimal) {
            self.report_factor(name, &named, constant);
            *operand = Value::default();
        }
    }

    /// Reports a value that contradicts the name. Returns whether the name is a conversion's.
    pub(super) fn check_factor(&mut self, name: Identifier, constant: Option<Constant>) -> bool {
        let Some(conversion) = self.symbols.reader.names.conversion(name.name) else {
            return false;
        };
        if let Some(constant) =
            constant.filter(|&it| agreement(name, &conversion, it) == Agreement::Contradicts)
        {
            self.report_factor(name, &conversion, constant);
        }
        true
    }

    /// What a function or a macro converts. `set_ticks_per_us(n)` is given a rate, and converts nothing.
    pub(super) fn called_conversion(&self, name: Name) -> Option<Conversion> {
        self.symbols.reader.names.conversion(name).filter(|it| it.form == ConversionForm::To)
    }

    /// Passes a value through a conversion macro or function.
    pub(super) fn convert(
        &mut self,
        conversion: &Conversion,
        name: Identifier,
        argument: &'a Expr,
        call: Span,
    ) -> Value<'a> {
        let value = self.expression(argument);
        let Some([from, to]) = self.conversion_atoms(conversion, name.name, name.span) else {
            return Value::default();
        };
        let site = site(SiteKind::Argument, argument.span, self.head_of(call));
        self.rescaling.scaled.extend(value.term().and_then(Term::as_atom));
        self.check_temperature(value.temperature, from, site);
        // `DEG_TO_RAD` serves for degrees per second too, but a time is always just a time.
        let is_exact = factor_of(conversion).is_none() || is_time(&conversion.from);
        let expected =
            if is_exact { from.into() } else { self.loosened(from, LiteralKind::Empirical) };
        let passed = match self.checked_term(value) {
            Some(term) => {
                let why = self.doubt_of_conversion(term.as_atom());
                self.because(why, |it| it.builder.unite(&term, &expected, site))
            }
            None => expected,
        };
        let term = passed
            .times(&to.into(), Power::ONE)
            .and_then(|term| term.times(&from.into(), -Power::ONE));
        Value { temperature: self.temperature_of(to), ..Value::of_term(term, Type::default()) }
    }

    pub(super) fn check_conversion_macro(
        &mut self,
        definition: MacroDefinition<'_>,
        body: &'a Expr,
    ) {
        let (name, Some([_])) = (definition.name, definition.parameters) else { return };
        let Some([from, to]) = self.checkable_conversion(name) else { return };
        // It may convert only in some modes.
        if matches!(unwrapped(body).kind, ExprKind::Conditional { .. }) {
            return;
        }
        self.variables.add(Some(0), name.span, Type::default(), Storage::Fixed(from));
        let value = self.expression(body);
        self.store(
            Target::new(Place::Memory(to), Type::default()),
            value,
            site(SiteKind::Return, body.span, name.span),
        );
    }

    /// The atoms that a conversion function's name gives its result and its parameter.
    pub(super) fn conversion_slots(
        &mut self,
        function: &'a Function,
        symbol: &Symbol,
    ) -> Vec<(usize, AtomId)> {
        let declared = function.declared;
        let mut slots = || {
            let parameter = self.converted_parameter(function.held, symbol)?;
            let [from, to] = self.checkable_conversion(declared.declarator.name?)?;
            self.rescaling.converted_input = Some(from);
            // Callers go by the name alone, but `infer` and function pointers read the slots.
            for (slot, atom) in [(0, to), (parameter + 1, from)]
                .into_iter()
                .filter(|it| symbol.claim(it.0).is_none())
            {
                let own = self.builder.atom(Atom::Slot(slot as u32));
                let name = declared.name_span();
                self.builder.equate(
                    &atom.into(),
                    &own.into(),
                    Role::Assume,
                    site(SiteKind::Merge, name, name),
                );
            }
            Some(vec![(0, to), (parameter + 1, from)])
        };
        slots().unwrap_or_default()
    }

    /// The parameter that a function converts, unless stronger evidence describes the function.
    pub(super) fn converted_parameter(&self, held: Type<'a>, symbol: &Symbol) -> Option<usize> {
        let parameter = sole_quantity(self.types, &held.call?.0.parameters)?;
        // `us_to_ms(counts_per_us)` converts a rate, and so divides where a time would multiply.
        let name =
            held.call?.0.parameters.get(parameter).and_then(|it| Declared::parameter(it).name());
        if matches!(
            name.and_then(|it| self.symbols.reader.names.allusion(it)),
            Some(Allusion::Ratio(..))
        ) {
            return None;
        }
        let is_declared = [0, parameter + 1]
            .iter()
            .any(|&slot| symbol.claim(slot).is_some_and(|it| !it.basis.is_hint()));
        (is_scalar(held.result()) && !is_declared).then_some(parameter)
    }

    /// The name at the start of a call.
    pub(super) fn head_of(&self, call: Span) -> Span {
        let length = self.translation.text(call).find(|c: char| c == '(' || c.is_whitespace());
        Span { end: length.map_or(call.end, |length| call.start + length as u32), ..call }
    }

    /// Ticks and pixels have no fixed size, so a body that converts them cannot be wrong.
    fn checkable_conversion(&mut self, name: Identifier) -> Option<[AtomId; 2]> {
        let conversion = self.called_conversion(name.name)?;
        conversion.from.div(&conversion.to).filter(Unit::is_dimensionless)?;
        self.conversion_atoms(&conversion, name.name, name.span)
    }

    fn report_factor(&mut self, name: Identifier, conversion: &Conversion, constant: Constant) {
        let Some(expected) = factor_of(conversion) else { return };
        let [from, to] =
            [&conversion.from, &conversion.to].map(|unit| self.translation.units.display(unit));
        let [actual, wanted] = [constant.value, expected]
            .map(|value| format!("{value:.6e}").parse::<f64>().unwrap_or(value));
        let message = format!(
            "`{}` is {actual}, but {from} to {to} is a factor of {wanted}",
            name.name.as_str()
        );
        let mut diagnostic = Diagnostic::new(
            Code::WRONG_CONVERSION,
            Severity::Warning,
            self.translation.locate(name.span),
            message,
        );
        diagnostic.factor = Some(expected / constant.value);
        diagnostic.help = Some("correct the value, or the name".to_owned());
        diagnostic.reasons.push(Reason::new(reasons::MISNAMED_FACTOR));
        // `INCH_TO_MM` as 2.54 or 24.5 is a slip: its digits or its size are right. As 7000 the
        // name likely means something else.
        let ratio = expected / constant.value;
        let is_slip = |ratio: f64| {
            (ratio.log10() - ratio.log10().round()).abs() < 0.01 || ratio.ln().abs() < 100f64.ln()
        };
        if !is_slip(ratio) && !is_slip(expected * constant.value) {
            diagnostic.reasons.push(Reason::new(reasons::MISNAMED_FAR_OFF));
        }
        // A sidereal day is not quite 86400 seconds.
        let is_near = ratio.ln().abs() < LOOSEST_FACTOR;
        diagnostic.reasons.extend(is_near.then_some(Reason::new(reasons::SLIGHTLY_OFF)));
        self.symbols.facts.diagnostics.push(diagnostic);
    }
}

/// The number to multiply by, if one number does it.
fn factor_of(conversion: &Conversion) -> Option<f64> {
    let ratio = conversion.from.div(&conversion.to).filter(Unit::is_dimensionless)?;
    (conversion.from.zero() == conversion.to.zero()).then(|| ratio.scale())
}

fn agreement(name: Identifier, conversion: &Conversion, constant: Constant) -> Agreement {
    let Some(expected) = factor_of(conversion).filter(|_| constant.value > 0.0) else {
        return Agreement::Agrees;
    };
    let written =
        Literal::new(constant.value, constant.digits.into(), LiteralKind::Plain).tolerance;
    let is_calendar =
        [&conversion.from, &conversion.to].iter().any(|unit| is_time(unit) && unit.scale() > 1e6);
    // The zeros of `3386.00` only pad a whole number.
    let rounding = if constant.value.fract() == 0.0 && constant.value > 1000.0 {
        0.5 / constant.value
    } else {
        0.0
    };
    let tolerance = if is_calendar { LOOSEST_FACTOR } else { written.max(rounding).max(1e-4) };
    let may_be_binary =
        |unit: &Unit| unit.factors().iter().any(|factor| factor.0 == Generator::MaybeBinary);
    let slack =
        if may_be_binary(&conversion.from) || may_be_binary(&conversion.to) { 4 } else { 0 };
    // A turn is 2π only where the name says radians: `RPM_TO_HZ` is 1/60.
    let turns = if conversion.from.is_dimensionless() { 0 } else { 1 };
    let fits = |wanted: f64| {
        let scaled = (-slack..=slack).map(|n| wanted * 1.024f64.powi(n));
        scaled
            .flat_map(|it| (-turns..=turns).map(move |n| it * std::f64::consts::TAU.powi(n)))
            .any(|it| constant.is_near(it, tolerance))
    };
    // `MILES_IN_METER` may be one mile in metres, or the miles in one metre.
    let has_two_readings =
        conversion.form == ConversionForm::To || name.name.as_str().contains("_IN_");
    if fits(expected) {
        Agreement::Agrees
    } else if has_two_readings && fits(1.0 / expected) {
        Agreement::Reciprocal
    } else {
        Agreement::Contradicts
    }
}

fn is_time(unit: &Unit) -> bool {
    unit.dimension() == Unit::base("s")
}
