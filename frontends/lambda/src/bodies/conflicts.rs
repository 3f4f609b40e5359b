//! Leaves to the engine each conflict of units that it can report.

use rustc_hash::FxHashSet;
use unitlint_facts::{
    Basis, Code, Diagnostic, Literal, LiteralKind, Reading, Related, Remark, Role, Site, Term,
};
use unitlint_solver::{Conflict, Product};
use unitlint_units::{Exponent, Unit};

use super::Ledger;
use super::interface::{for_engine, has_small_powers};
use super::writer::{Writer, times};
use crate::types::{Mismatch, Part, Type, Types};

/// Two types that did not fit.
pub struct Clash {
    pub mismatch: Mismatch,
    pub site: Site,
    /// The number of the diagnostic that words it.
    pub diagnostic: usize,
    /// Whether units are compared by name, and written in the program's own notation.
    pub is_nominal: bool,
    /// Whether it is an argument, and both units are known; the engine has good words for that.
    pub is_plain: bool,
}

/// A clash as the engine gets it.
pub(super) struct Handover {
    clash: Clash,
    form: Form,
}

enum Form {
    Equation {
        sides: Box<[Product; 2]>,
        /// With this unit on the found side, only the literal on the expected side is left.
        cancels: Option<Unit>,
        literal: Option<Literal>,
        is_scale: bool,
    },
    Temperatures([Unit; 2]),
}

impl Ledger {
    /// Drops the equations that inference took back and later contradicted, so that one mistake
    /// spawns no other, and returns the clashes that the remaining equations still show.
    pub(super) fn handovers(&mut self, all: &[Diagnostic], types: &mut Types) -> Vec<Handover> {
        if !self.is_faulty {
            return Vec::new();
        }
        let before = types.snapshot();
        self.equations.retain(|it| types.units.equate(&it.found, &it.expected).is_ok());
        // The engine reports one finding at a place.
        let mut places = FxHashSet::default();
        let handovers = self.clashes.drain(..).filter_map(|clash| {
            let form = form(&clash, &all[clash.diagnostic], types)?;
            places.insert(clash.site.found).then_some(Handover { clash, form })
        });
        let handovers = handovers.collect();
        types.undo(before);
        handovers
    }
}

fn form(clash: &Clash, diagnostic: &Diagnostic, types: &Types) -> Option<Form> {
    let Mismatch { found: Type::Matrix(found), expected: Type::Matrix(expected), part, .. } =
        &clash.mismatch
    else {
        return None;
    };
    let sides = match part {
        Part::ZeroPoint => {
            return Some(Form::Temperatures([found.reading.clone()?, expected.reading.clone()?]));
        }
        Part::Scalar(_) => [&found.scalar, &expected.scalar],
        Part::RowUnits(_) => [&found.rows.units, &expected.rows.units],
        Part::ColumnUnits(_) => [&found.columns.units, &expected.columns.units],
        _ => return None,
    };
    let conflict = match diagnostic.factor {
        Some(factor) if factor.is_normal() && factor > 0.0 => Conflict::Scale(factor),
        // Its help would be lost: a transpose that fits, or that exponents must be whole.
        None if diagnostic.code == Code::DIMENSION_MISMATCH && diagnostic.help.is_none() => {
            Conflict::Dimension
        }
        _ => return None,
    };
    let ratio = types.units.unit(&sides[0].clone().times(sides[1], -Exponent::ONE))?;
    if ratio.has_variables() || !has_small_powers(&ratio) {
        return None;
    }
    let ratio = for_engine(&ratio, &mut Vec::new());
    let (leftover, cancels, literal) = match (conflict, clash.is_nominal) {
        // The definitions of the names say that their quotient is this number.
        (Conflict::Scale(factor), true) => {
            let literal = Literal::exact(factor, LiteralKind::Marked);
            (Unit::one(), Some(ratio.pow(-Exponent::ONE)?), Some(literal))
        }
        (_, true) => (ratio, None, None),
        // A coercion multiplies by 1 until it is told better; resting on that, it is a warning.
        (_, false) => (ratio, None, Some(Literal::exact(1.0, LiteralKind::Plain))),
    };
    let (sides, is_scale) = (Box::new(sides.map(Product::clone)), conflict != Conflict::Dimension);
    let is_found = conflict.is_found_in_a_body(&leftover, literal.as_ref());
    is_found.then_some(Form::Equation { sides, cancels, literal, is_scale })
}

pub(super) fn has_conversions(handovers: &[Handover]) -> bool {
    handovers.iter().any(|it| !matches!(it.form, Form::Equation { is_scale: false, .. }))
}

/// Adds the clashes to the body, and replaces their diagnostics by remarks where words are needed.
pub(super) fn write(handovers: Vec<Handover>, writer: &mut Writer<'_>, all: &mut Vec<Diagnostic>) {
    let mut taken = FxHashSet::default();
    for Handover { clash, form } in handovers {
        let engine_advises = !clash.is_nominal && matches!(form, Form::Equation { .. });
        write_form(form, writer.site(clash.site), writer);
        taken.insert(clash.diagnostic);
        if !(clash.is_plain && writer.is_self_explaining) {
            let Diagnostic { location, message, mut related, help, .. } =
                all[clash.diagnostic].clone();
            let help = help.filter(|_| !engine_advises);
            related.extend(help.map(|message| Related { location: location.clone(), message }));
            let remark = Remark { location, message, related, keeps_help: !clash.is_nominal };
            writer.cx.output.facts.remarks.push(remark);
        }
    }
    if !taken.is_empty() {
        writer.cx.output.has_conflicts = true;
        let mut numbers = 0..;
        all.retain(|_| numbers.next().is_some_and(|number| !taken.contains(&number)));
    }
}

fn write_form(form: Form, site: Site, writer: &mut Writer<'_>) {
    match form {
        Form::Temperatures([found, expected]) => {
            let from = writer.known(found, Basis::Usage, site.found);
            let to = Some(writer.known(expected, Basis::Usage, site.expected));
            writer.builder.reading(Reading { from, to, added: 0 }, site);
        }
        Form::Equation { sides, cancels, literal, .. } => {
            let mut found = writer.term(&sides[0], site.found);
            let expected = writer.term(&sides[1], site.expected);
            // Behind a local, two wrong arguments of one call stay two findings.
            let mut wanted = Term::from(writer.builder.local());
            writer.builder.equate(&expected, &wanted, Role::Define, site);
            if let Some(unit) = cancels {
                found = times(found, writer.known(unit, Basis::Annotation, site.found));
            }
            if let Some(literal) = literal {
                wanted = times(wanted, writer.builder.literal(literal));
            }
            writer.builder.equate(&found, &wanted, Role::Check, site);
        }
    }
}
