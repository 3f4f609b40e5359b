//! Symbols, slots and signatures: how the engine and the rules know a definition.

use unitlint_facts::{Basis, Declaration, Evidence, Id, Kind, NumberType, Span, Statement};
use unitlint_solver::Product;
use unitlint_units::{Generator, Unit};

use super::Subject;
use crate::context::Context;
use crate::output::Output;
use crate::syntax::Name;
use crate::types::{FUNCTION, Type, Types, VectorBase};

/// Within these bounds the engine's summaries are exact.
const MOST_SLOTS: usize = 64;
const LARGEST_VARIABLE_POWER: i64 = 16;
const LARGEST_CONSTANT_POWER: i64 = 1 << 14;

/// A definition or a signature that bodies can call.
#[derive(Clone, Copy)]
pub struct Callee {
    pub(super) symbol: Id,
    /// Which unit of its type is the scalar unit of its result.
    result: Option<usize>,
}

impl Callee {
    /// `None` if `units`, which are those of `scheme`, are too many or too large.
    pub(super) fn new<'a>(
        symbol: Id,
        scheme: &Type,
        mut units: impl ExactSizeIterator<Item = &'a Product>,
        types: &Types,
    ) -> Option<Callee> {
        let count = units.len();
        let is_small = |unit: &Product| {
            let limit = LARGEST_VARIABLE_POWER as i32;
            unit.variables().all(|(_, it)| it.numer().abs().max(*it.denom()) <= limit)
                && types.units.constants(unit).is_some_and(|it| has_small_powers(&it))
        };
        if count > MOST_SLOTS || !units.all(is_small) {
            return None;
        }
        let result = match types.head(&uncurried(scheme, types).1) {
            Type::Matrix(matrix) => {
                let axes = [&matrix.rows, &matrix.columns].into_iter();
                count.checked_sub(1 + axes.filter(|axis| !types.is_absent(axis)).count())
            }
            _ => None,
        };
        Some(Callee { symbol, result })
    }

    /// The slot of the unit at a position of the type.
    pub(super) fn slot(self, position: usize) -> u32 {
        match self.result {
            Some(result) if position == result => 0,
            Some(result) if position > result => position as u32,
            _ => position as u32 + 1,
        }
    }
}

pub(super) fn has_small_powers(unit: &Unit) -> bool {
    let mut powers = unit.factors().iter().map(|factor| factor.1);
    powers.all(|it| it.numer().abs().max(*it.denom()) <= LARGEST_CONSTANT_POWER)
}

/// Whether each parameter is a number, and the result once all are given.
fn uncurried(ty: &Type, types: &Types) -> (bool, Type) {
    let (mut takes_numbers, mut result) = (true, ty.clone());
    while let Some(parts) = types.arguments(&result, FUNCTION) {
        takes_numbers &= matches!(types.head(&parts[0]), Type::Matrix(_));
        result = parts[1].clone();
    }
    (takes_numbers, result)
}

/// The id of a subject's body, its symbol, and its place. None of the ids depends on a position.
pub(super) fn identify(subject: &Subject<'_>, output: &mut Output) -> (Id, Option<Id>, Span) {
    match *subject {
        Subject::Definition(name) => {
            let id = output.unique_id("definition", Id::of_text(&name.text));
            declare(id, name, output);
            (id, Some(id), name.span)
        }
        Subject::Declared(name, callee) => {
            let id = output.unique_id("definition", Id::of_text(&name.text));
            (id, Some(callee.symbol), name.span)
        }
        Subject::Expression(span) => {
            (output.unique_id("expression", Id::of_text(output.text(span))), None, span)
        }
    }
}

fn declare(symbol: Id, name: &Name, output: &mut Output) {
    output.facts.declarations.push(Declaration {
        symbol,
        slot: 0,
        kind: Kind::Definition,
        name: name.text.clone(),
        // `infer` lists its type, and not one unit.
        number: NumberType::Other,
        span: name.span,
    });
}

/// States a signature's units as the evidence for its slots.
pub fn declare_signature(name: &Name, scheme: &Type, cx: &mut Context) -> Option<Callee> {
    let symbol = cx.output.unique_id("signature", Id::of_text(&name.text));
    declare(symbol, name, &mut cx.output);
    let units = cx.types.units_of(scheme);
    let callee = Callee::new(symbol, scheme, units.iter(), &cx.types)?;
    let (takes_numbers, mut variables) = (uncurried(scheme, &cx.types).0, Vec::new());
    let mut readings = readings(scheme).into_iter();
    for (position, unit) in units.iter().enumerate() {
        let unit = for_engine(&cx.types.units.unit(unit)?, &mut variables);
        let (slot, text) = (callee.slot(position), &name.text);
        let subject = match slot {
            0 if cx.types.arguments(scheme, FUNCTION).is_none() => text.to_string(),
            0 => format!("the result of `{text}`"),
            _ if takes_numbers && callee.result > Some(position) => {
                format!("parameter {slot} of `{text}`")
            }
            _ => format!("unit {slot} in the type of `{text}`"),
        };
        cx.output.facts.evidence.push(Evidence {
            symbol,
            slot,
            basis: Basis::Annotation,
            unit: readings.next().flatten().or(Some(unit)),
            statement: Statement { subject: subject.into(), span: name.span },
        });
    }
    Some(callee)
}

/// For each number in a signature, its unit as stated if that has a zero point.
fn readings(scheme: &Type) -> Vec<Option<Unit>> {
    match scheme {
        Type::Applied(_, parts) => parts.iter().flat_map(readings).collect(),
        Type::Matrix(matrix) => vec![matrix.reading.clone()],
        Type::Variable(_) | Type::Index(_) => Vec::new(),
    }
}

/// Spells a unit for the engine. `variables` holds the ones met so far, which are `'a`, `'b`, ….
pub(super) fn for_engine(unit: &Unit, variables: &mut Vec<Generator>) -> Unit {
    let mut rename = |generator: &Generator| match (VectorBase::of(generator), generator) {
        (Some(VectorBase { position: 0, name }), _) => Generator::Base(name.into()),
        (Some(VectorBase { position, name }), _) => {
            Generator::Base(format!("{name}[{}]", position + 1).into())
        }
        (_, Generator::Variable(_)) => {
            let number = variables.iter().position(|it| it == generator).unwrap_or_else(|| {
                variables.push(generator.clone());
                variables.len() - 1
            });
            let letter = char::from(b'a' + (number % 26) as u8);
            Generator::Variable(letter.to_string().repeat(1 + number / 26).into())
        }
        _ => generator.clone(),
    };
    let factors = unit.factors().iter().map(|(generator, power)| (rename(generator), *power));
    Unit::from_factors(factors).unwrap_or_default()
}
