//! Constraints that rest on a habit of programmers. Each carries a reason, for the judge to weigh.

use smol_str::SmolStr;
use unitlint_c_syntax::Span;
use unitlint_facts::{
    Atom, AtomId, Basis, Id, LiteralKind, Reason, Reference, Role, Site, SiteKind, Term,
};
use unitlint_units::Unit;

use super::value::Value;
use super::{Lowerer, site};
use crate::evidence::{Allusion, Claim};
use crate::ir::Identifier;
use crate::reasons::{self, Tag};
use crate::types::Type;

/// The nouns that a function makes units of, as `steps_per_mm` does of steps.
#[derive(Default)]
pub(super) struct Nouns {
    /// Those that an earlier pass over the function found.
    pub known: Vec<SmolStr>,
    pub found: Vec<SmolStr>,
}

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    /// Tags the constraints that `lower` makes.
    pub(super) fn because<T>(&mut self, tag: Option<Tag>, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.builder.reasons.len();
        self.builder.reasons.extend(tag.map(Reason::new));
        let result = lower(self);
        self.builder.reasons.truncate(outer);
        result
    }

    /// Keeps a tag of the code around off the constraints that `lower` makes.
    pub(super) fn regardless_of<T>(&mut self, tag: Tag, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.builder.reasons.clone();
        self.builder.reasons.retain(|it| it.as_str() != tag);
        let result = lower(self);
        self.builder.reasons = outer;
        result
    }

    pub(super) fn guess_equal(&mut self, found: &Term, expected: &Term, why: Tag, site: Site) {
        self.because(Some(why), |it| it.builder.guess(found, expected, Role::Check, site));
    }

    /// Holds what is guessed of a declaration against its value: a weak hint, or else the words
    /// of its name.
    pub(super) fn expect(
        &mut self,
        value: AtomId,
        guess: Option<&Claim>,
        hint: Id,
        name: Option<(Identifier, Type<'_>)>,
    ) {
        match (guess, name) {
            _ if self.stated.contains_key(&value) => {}
            (Some(guess), Some((name, _))) => self.guess(value, guess, name.name.as_str(), hint),
            (Some(guess), None) => self.guess(value, guess, "`it`", hint),
            (None, Some((name, held))) => self.expect_by_name(value, name, held, hint),
            (None, None) => {}
        }
    }

    pub(super) fn guess(&mut self, value: AtomId, claim: &Claim, subject: &str, hint: Id) {
        // A unit variable, as in `('a) -> 'a`, says nothing of one slot alone.
        if claim.unit.as_ref().is_some_and(|unit| !unit.has_variables())
            && let Some(stated) = self.hinted(claim, subject, hint)
        {
            self.state(&stated.into(), value, claim.span);
        }
    }

    /// An atom for what no other body sees, whether its claim is firm or a guess.
    pub(super) fn claimed(&mut self, claim: &Claim, subject: &str, hint: Id) -> Option<AtomId> {
        if !claim.is_guess {
            return self.hinted(claim, subject, hint);
        }
        let atom = self.builder.local();
        self.guess(atom, claim, subject, hint);
        Some(atom)
    }

    /// Guesses that `value` has the unit of a hint, whose place is `span`.
    pub(super) fn state(&mut self, stated: &Term, value: AtomId, span: Span) {
        // A hint holds in every branch.
        let branch = std::mem::take(&mut self.builder.branch);
        self.builder.guess(stated, &value.into(), Role::State, site(SiteKind::Merge, span, span));
        self.builder.branch = branch;
    }

    /// Guesses that `done / total` is a share, if it is wanted as a percentage.
    pub(super) fn guess_share(&mut self, value: &Value<'a>, wanted: Option<&Unit>, span: Span) {
        let Some(&[(first, above), (second, below)]) = value.term().map(Term::factors) else {
            return;
        };
        let is_percent =
            wanted.is_some_and(|it| it.is_dimensionless() && (it.scale() - 0.01).abs() < 1e-9);
        let is_stated = [first, second].iter().any(|atom| self.stated.contains_key(atom));
        if is_percent && above == -below && !is_stated && !self.translation.strict {
            // With no factor it may as well be the mean of some percentages.
            let why = if value.factors.is_empty() { reasons::BARE_SHARE } else { reasons::SHARE };
            let site = site(SiteKind::Merge, span, span);
            self.because(Some(why), |it| {
                it.builder.guess(&first.into(), &second.into(), Role::State, site)
            });
        }
    }

    /// A value that is guessed to have the same unit wherever `shared` is used.
    pub(super) fn loosely_shared(&mut self, shared: Reference, why: Tag, span: Span) -> AtomId {
        let (own, shared) = (self.builder.local(), self.builder.atom(Atom::Shared(shared)));
        self.guess_equal(&own.into(), &shared.into(), why, site(SiteKind::Merge, span, span));
        own
    }

    fn expect_by_name(&mut self, value: AtomId, name: Identifier, held: Type<'_>, hint: Id) {
        let claim = |unit, why| Claim::new(Some(unit), Basis::Name, name.span).guessed(why);
        match self.symbols.reader.names.allusion(name.name) {
            // A whole number called `timeout` or `speed` is as often a count or a setting.
            Some(Allusion::Quantity(dimension)) if held.is_floating() => {
                let claim = claim(dimension, reasons::QUANTITY_WORD);
                if let Some(stated) = self.hinted(&claim, name.name.as_str(), hint) {
                    let stated = self.loosened(stated, LiteralKind::AnyScale);
                    self.state(&stated, value, name.span);
                }
            }
            Some(Allusion::Share) if held.is_floating() => {
                let claim = claim(Unit::one(), reasons::SHARE_WORD);
                self.guess(value, &claim, name.name.as_str(), hint);
            }
            Some(Allusion::Ratio(unit, nouns)) => {
                self.nouns.found.extend(nouns);
                self.guess(value, &claim(unit, reasons::OWN_COUNT), name.name.as_str(), hint);
            }
            Some(Allusion::Count(noun)) if self.nouns.known.contains(&noun) => {
                let claim = claim(Unit::base(&noun), reasons::OWN_COUNT);
                self.guess(value, &claim, name.name.as_str(), hint);
            }
            Some(Allusion::Count(noun))
                if held.width().is_some() && self.translation.vocabulary.is_beat(&noun) =>
            {
                self.guess(value, &claim(Unit::one(), reasons::BEATS), name.name.as_str(), hint);
            }
            _ => {}
        }
    }
}
