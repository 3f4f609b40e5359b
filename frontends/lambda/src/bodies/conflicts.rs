//! Leaves to the engine each conflict of units that it can report.

use rustc_hash::FxHashSet;
use unitlint_facts::{
    Basis, Code, Diagnostic, Literal, LiteralKind, Reading, Related, Remark, Role, Site, SiteKind,
    Term,
};
use unitlint_solver::{Conflict, Product};
use unitlint_units::{Exponent, Unit};

use super::EquationLog;
use super::interface::{for_engine, has_small_powers};
use super::writer::{Writer, times};
use crate::context::Context;
use crate::types::{Mismatch, Part, Type, Types};

/// The engine blames a few conflicts in each of a limited number of rounds.
const MOST_VOTERS: usize = 8;
/// Equations and calls of one definition, over all the copies of its body that its conflicts get.
const MOST_COPIED: usize = 100_000;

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
pub(super) struct EngineClash {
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

impl EquationLog {
    /// Takes from `all` the diagnostics that the engine will report, and returns their clashes in
    /// groups that can share a body.
    pub(super) fn hand_over(
        &mut self,
        all: &mut Vec<Diagnostic>,
        cx: &mut Context,
    ) -> Vec<Vec<EngineClash>> {
        if !self.is_faulty {
            return Vec::new();
        }
        let engine_clashes = self.engine_clashes(all, &mut cx.types);
        let is_self_worded = |it: &EngineClash| self.is_self_worded(it, &cx.types);
        let remarked = engine_clashes.iter().filter(|it| !is_self_worded(it));
        let remarks: Vec<_> = remarked.map(|it| it.remark(&all[it.clash.diagnostic])).collect();
        // In one body, `f a`, `f b` and `f c` may outvote a fourth use and move the blame to it. Our
        // wording for their places would then be stale, so they share a body only if we have none.
        let may_vote = remarks.is_empty()
            && engine_clashes.len() <= MOST_VOTERS
            && engine_clashes.windows(2).all(|pair| pair[0].ratio() == pair[1].ratio());
        cx.output.facts.remarks.extend(remarks);
        cx.output.has_conflicts |= !engine_clashes.is_empty();
        let taken: FxHashSet<_> = engine_clashes.iter().map(|it| it.clash.diagnostic).collect();
        let mut numbers = 0..;
        all.retain(|_| numbers.next().is_some_and(|number| !taken.contains(&number)));
        if may_vote {
            vec![engine_clashes]
        } else {
            engine_clashes.into_iter().map(|it| vec![it]).collect()
        }
    }

    /// Drops the equations that inference took back and later contradicted, so that one mistake
    /// spawns no other, and returns the clashes that the remaining equations still show.
    fn engine_clashes(&mut self, all: &[Diagnostic], types: &mut Types) -> Vec<EngineClash> {
        let before = types.snapshot();
        self.equations.retain(|it| types.units.equate(&it.found, &it.expected).is_ok());
        // The engine reports one finding at a place.
        let mut places = FxHashSet::default();
        let engine_clashes = self.clashes.drain(..).filter_map(|clash| {
            let form = form(&clash, &all[clash.diagnostic], types)?;
            places.insert(clash.site.found).then_some(EngineClash { clash, form })
        });
        let copies = MOST_COPIED / (1 + self.equations.len() + self.calls.len());
        let engine_clashes = engine_clashes.take(1 + copies).collect();
        types.undo(before);
        engine_clashes
    }

    /// Whether the engine has good words for a clash, and can trace it to signatures alone.
    fn is_self_worded(&self, engine_clash: &EngineClash, types: &Types) -> bool {
        let Form::Equation { sides, is_scale: false, .. } = &engine_clash.form else {
            return false;
        };
        let others = self.equations.iter().flat_map(|it| [&it.found, &it.expected]);
        let is_bare = |unit| types.units.constants(unit).is_some_and(|it| it.is_one());
        engine_clash.clash.is_plain && sides.iter().chain(others).all(is_bare)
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
        // The engine would drop help such as "`x^T` would fit", so a clash that has any stays here.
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
        // Pacioli's `gram` and `kilo:gram` are unrelated names to the engine. It is given their
        // quotient, 1000, as a conversion that is missing.
        (Conflict::Scale(factor), true) => {
            let literal = Literal::exact(factor, LiteralKind::Marked);
            (Unit::one(), Some(ratio.pow(-Exponent::ONE)?), Some(literal))
        }
        // A coercion of `x` is emitted as `x * 1`, since the engine makes a warning, and no
        // error, of a conflict that rests on a literal.
        (Conflict::Scale(_), false) => (ratio, None, Some(Literal::exact(1.0, LiteralKind::Plain))),
        _ => (ratio, None, None),
    };
    let (sides, is_scale) = (Box::new(sides.map(Product::clone)), conflict != Conflict::Dimension);
    let is_found = conflict.is_found_in_a_body(&leftover, literal.as_ref());
    is_found.then_some(Form::Equation { sides, cancels, literal, is_scale })
}

impl EngineClash {
    fn ratio(&self) -> Option<&Unit> {
        self.clash.mismatch.ratio.as_ref()
    }

    fn remark(&self, diagnostic: &Diagnostic) -> Remark {
        let Diagnostic { location, message, mut related, help, .. } = diagnostic.clone();
        let keeps_help = !self.clash.is_nominal;
        let engine_advises = keeps_help && matches!(self.form, Form::Equation { .. });
        let help = help.filter(|_| !engine_advises);
        related.extend(help.map(|message| Related { location: location.clone(), message }));
        Remark { location, message, related, keeps_help }
    }

    pub(super) fn write(self, writer: &mut Writer<'_>) {
        // The engine's fixes add or multiply a number, which converts nothing in these languages.
        // It offers none at a signature.
        let unfixable = Site { kind: SiteKind::Signature, ..self.clash.site };
        match self.form {
            Form::Temperatures([found, expected]) => {
                let from = writer.known(found, Basis::Usage, unfixable.found);
                let to = Some(writer.known(expected, Basis::Usage, unfixable.expected));
                writer.builder.reading(Reading { from, to, added: 0 }, unfixable);
            }
            Form::Equation { sides, cancels, literal, is_scale } => {
                let site = if is_scale { unfixable } else { self.clash.site };
                let mut found = writer.term(&sides[0], site.found);
                let expected = writer.term(&sides[1], site.expected);
                // With a local between, the engine does not merge the two wrong arguments of `f a b`.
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
}
