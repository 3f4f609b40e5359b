//! One reason to believe that something has a unit.

use smallvec::SmallVec;
use smol_str::SmolStr;
use unitlint_c_syntax::Span;
use unitlint_facts::Basis;
use unitlint_hints::{Hint, Slot, Source};
use unitlint_units::Unit;

use crate::reasons::{self, Tag};

#[derive(Clone, Debug)]
pub(crate) struct Claim {
    /// `None` is `any`.
    pub unit: Option<Unit>,
    pub basis: Basis,
    pub span: Span,
    /// The unit as the source spells it; empty if it does not.
    pub word: SmolStr,
    pub tags: SmallVec<[Tag; 3]>,
    /// It is too weak to stand in for inference, so it is only held against the result.
    pub is_guess: bool,
}

pub(crate) type Claims = SmallVec<[Claim; 1]>;

impl Claim {
    pub fn new(unit: Option<Unit>, basis: Basis, span: Span) -> Claim {
        Claim {
            unit,
            basis,
            span,
            word: SmolStr::default(),
            tags: SmallVec::new(),
            is_guess: false,
        }
    }

    pub fn of_library(slot: &Slot, source: Source, span: Span) -> Claim {
        let basis = if source == Source::Library { Basis::Library } else { Basis::Configuration };
        match slot {
            Slot::Unit(unit) | Slot::UnlessHinted(unit) => {
                Claim::new(Some(unit.clone()), basis, span)
            }
            Slot::Likely(unit) => Claim::new(Some(unit.clone()), Basis::Library, span)
                .guessed(reasons::LIKELY_SIGNATURE),
            Slot::Conventional(unit) => {
                Claim::new(Some(unit.clone()), Basis::TypedefHint, span).tagged(reasons::CONVENTION)
            }
            Slot::Any => Claim::new(None, basis, span),
        }
    }

    pub fn of_hint(hint: Hint, basis: Basis, span: Span) -> Claim {
        let mut claim = Claim { word: hint.spelling, ..Claim::new(Some(hint.unit), basis, span) };
        claim.tags.extend(reasons::of_form(hint.form));
        let doubt =
            if basis == Basis::Name { reasons::DOUBTFUL_NAME } else { reasons::DOUBTFUL_COMMENT };
        claim.guessed_if(hint.doubtful, doubt)
    }

    /// A guess that is known by its tag alone, however it is worded.
    pub fn of_use(hint: Hint, basis: Basis, span: Span, tag: Tag) -> Claim {
        Claim { word: hint.spelling, ..Claim::new(Some(hint.unit), basis, span) }.guessed(tag)
    }

    pub fn tagged(mut self, tag: Tag) -> Claim {
        self.tags.push(tag);
        self
    }

    pub fn tagged_if(self, condition: bool, tag: Tag) -> Claim {
        if condition { self.tagged(tag) } else { self }
    }

    pub fn guessed(self, why: Tag) -> Claim {
        Claim { is_guess: true, ..self.tagged(why) }
    }

    pub fn guessed_if(self, condition: bool, why: Tag) -> Claim {
        if condition { self.guessed(why) } else { self }
    }
}

/// A guess counts only where there is nothing else.
pub(crate) fn strongest(claims: &[Claim]) -> Option<&Claim> {
    claims.iter().min_by_key(|claim| (claim.is_guess, claim.basis))
}

pub(crate) fn are_guesses(claims: &[Claim]) -> bool {
    claims.iter().all(|claim| claim.is_guess)
}
