//! `e [m -> ft, cm -> ft]`: a coercion that is written out.

use unitlint_facts::Code;
use unitlint_units::{Exponent, Unit, UnitTable};

use super::lexicon::ARROWS;
use super::signatures::{Builder, unit};
use super::spelling::Written;
use crate::syntax::{Cursor, Fault, Parsed};
use crate::types::Type;

const ENDS: [&str; 3] = [",", "]", ";"];

/// Each unit, and the one that takes its place.
pub struct Conversion(Vec<[Written; 2]>);

/// Whether these are temperature scales that start at different points.
pub fn shifts_zero(from: &Unit, to: &Unit) -> bool {
    from.zero().zip(to.zero()).is_some_and(|(own, other)| own != other)
}

/// A number in one unit, in another of its dimension.
pub fn convert(number: f64, from: &Unit, to: &Unit) -> f64 {
    match from.zero().zip(to.zero()) {
        Some((own, other)) => (number * from.scale() + own - other) / to.scale(),
        None => number * from.div(to).map_or(f64::NAN, |ratio| ratio.scale()),
    }
}

impl Conversion {
    /// Reads what follows the `[`.
    pub fn parse(cursor: &mut Cursor<'_>, table: &UnitTable) -> Parsed<Conversion> {
        let mut steps: Vec<[Written; 2]> = Vec::new();
        while steps.is_empty() || cursor.eat(",") {
            let (start, from) = (cursor.peek().span, unit(cursor, table, &ENDS)?);
            if !ARROWS.iter().any(|arrow| cursor.eat(arrow)) {
                return Err(cursor.expected("`->`"));
            }
            let (to, span) = (unit(cursor, table, &ENDS)?, cursor.since(start));
            if !from.unit.div(&to.unit).is_some_and(|ratio| ratio.is_dimensionless()) {
                let message = format!("{} cannot be converted to {}", from.text, to.text);
                return Err(Box::new(Fault { code: Code::DIMENSION_MISMATCH, span, message }));
            }
            steps.push([from, to]);
            if steps.len() > 1 && steps.iter().any(|[from, to]| shifts_zero(&from.unit, &to.unit)) {
                return Err(Fault::syntax(
                    span,
                    "a conversion between temperature scales stands alone",
                ));
            }
        }
        cursor.expect("]").map(|()| Conversion(steps))
    }

    /// A function. Unless it shifts a zero point, it takes any unit, and multiplies that by a ratio.
    pub fn ty(&self, builder: &mut Builder<'_>) -> Type {
        if let [[from, to]] = &self.0[..]
            && shifts_zero(&from.unit, &to.unit)
        {
            return Type::function(builder.quantity(from), builder.quantity(to));
        }
        let any = builder.variable();
        let converted = self.0.iter().fold(any.clone(), |unit, [from, to]| {
            unit.times(&builder.product(to), Exponent::ONE)
                .times(&builder.product(from), -Exponent::ONE)
        });
        Type::function(Type::number(any), Type::number(converted))
    }

    pub fn apply(&self, number: f64) -> f64 {
        self.0.iter().fold(number, |number, [from, to]| convert(number, &from.unit, &to.unit))
    }
}
