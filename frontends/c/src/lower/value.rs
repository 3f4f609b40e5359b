//! What lowering an expression yields.

use unitlint_c_syntax::{Name, Span};
use unitlint_facts::{Id, Site, SiteKind, Term};
use unitlint_hints::Conversion;
use unitlint_units::Unit;

use super::integers::Whole;
use super::site;
use super::temperatures::Temperature;
use crate::constant::Constant;
use crate::ir::Identifier;
use crate::types::Type;

#[derive(Clone, Default)]
pub(super) enum Measure {
    /// Nothing is known of it, so it fits anywhere and makes any product unknown.
    #[default]
    Unknown,
    /// A constant: it takes any unit where it is added, compared or stored.
    Number,
    Term(Term),
    /// Has this unit, but scaled by numbers alone it may have any: `5 * sin(t)`.
    Shape(Term),
    /// The result of `sizeof`: bytes, but bytes per element beside a count.
    Size(Term),
}

/// A constant in a product. It waits for the product's end, where its meaning shows.
#[derive(Clone)]
pub(super) struct Factor {
    pub constant: Constant,
    /// 1 or -1.
    pub power: i32,
    pub kind: FactorKind,
    pub span: Span,
}

impl Factor {
    pub fn is_conversion(&self) -> bool {
        matches!(self.kind, FactorKind::Conversion(_))
    }
}

#[derive(Clone)]
pub(super) enum FactorKind {
    Written {
        is_integer: bool,
    },
    /// A macro or a constant that states no unit.
    Named,
    /// Marked with `($f)`.
    Marked,
    /// A named conversion, with the name and where it is declared.
    Conversion(Box<(Conversion, Name, Span)>),
    /// A named constant of this unit, whose atom is in the term.
    Stated(Unit),
}

#[derive(Clone, Default)]
pub(super) struct Value<'a> {
    pub measure: Measure,
    pub factors: Vec<Factor>,
    /// Where the quantity that the factors multiply is written.
    pub operand: Option<Span>,
    pub held: Type<'a>,
    pub constant: Option<Constant>,
    pub temperature: Option<Temperature>,
    pub whole: Option<Whole>,
    /// The function that it names, or the global or field that holds the record.
    pub symbol: Option<Id>,
}

impl<'a> Value<'a> {
    pub fn unknown(held: Type<'a>) -> Value<'a> {
        Value { held, ..Value::default() }
    }

    pub fn of_term(term: Option<Term>, held: Type<'a>) -> Value<'a> {
        Value { measure: term.map_or(Measure::Unknown, Measure::Term), held, ..Value::default() }
    }

    pub fn number(constant: Constant, kind: FactorKind, span: Span) -> Value<'a> {
        let magnitude = Constant { value: constant.value.abs(), ..constant };
        let is_neutral = magnitude.value == 1.0 && !matches!(kind, FactorKind::Conversion(_));
        let factor = Factor { constant: magnitude, power: 1, kind, span };
        let factors =
            if is_neutral || !magnitude.value.is_normal() { Vec::new() } else { vec![factor] };
        Value {
            measure: Measure::Number,
            factors,
            held: Type::INTEGER,
            constant: Some(constant),
            ..Value::default()
        }
    }

    pub fn conversion(
        conversion: Conversion,
        name: Identifier,
        constant: Option<Constant>,
        span: Span,
    ) -> Value<'a> {
        let kind = FactorKind::Conversion(Box::new((conversion, name.name, name.span)));
        Value { constant, ..Value::number(constant.unwrap_or(Constant::exact(1.0)), kind, span) }
    }

    /// Where one of its factors meets the quantity that it converts.
    pub fn site_of(&self, factor: &Factor) -> Site {
        site(SiteKind::Convert, self.operand.unwrap_or(factor.span), factor.span)
    }

    pub fn is_number(&self) -> bool {
        matches!(self.measure, Measure::Number)
    }

    pub fn is_zero(&self) -> bool {
        self.is_number() && self.constant.is_some_and(|constant| constant.value == 0.0)
    }

    pub fn term(&self) -> Option<&Term> {
        match &self.measure {
            Measure::Term(term) | Measure::Shape(term) | Measure::Size(term) => Some(term),
            Measure::Unknown | Measure::Number => None,
        }
    }
}
