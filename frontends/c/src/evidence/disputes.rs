//! A name and a comment, or two declarations, that give one thing different units.

use unitlint_facts::{Basis, Code, Diagnostic, Reason, Related, Severity};
use unitlint_units::Unit;

use super::prose::is_information;
use super::{Claim, EvidenceReader};
use crate::reasons;

impl EvidenceReader<'_> {
    /// Reports the first two hints that disagree, unless a declared unit settles the matter.
    pub fn check_hints(&mut self, subject: &str, claims: &[Claim]) {
        if claims.len() < 2 || claims.iter().any(|claim| claim.basis < Basis::Library) {
            return;
        }
        // `deg * 1e7` only refines a name that says `deg`.
        let is_plain = |claim: &&Claim| {
            matches!(claim.basis, Basis::Comment | Basis::Name)
                && (!claim.is_guess || claim.tags.contains(&reasons::AMOUNT_COMMENT))
                // A name's `bps` is bits or bytes, as its comment says.
                && !(claim.basis == Basis::Name && claim.word.eq_ignore_ascii_case("bps"))
                && claim.unit.as_ref().is_some_and(|unit| self.translation.units.is_named(unit))
        };
        let mut hints: Vec<&Claim> = claims.iter().filter(is_plain).collect();
        hints.sort_by_key(|claim| claim.basis);
        let Some((&blamed, others)) = hints.split_first() else { return };
        let dispute = others.iter().find_map(|other| {
            let gap = gap(blamed.unit.as_ref()?, other.unit.as_ref()?)?;
            let is_own = [blamed, other].iter().any(|it| self.translation.owns(it.span.file));
            is_own.then(|| self.dispute(subject, [blamed, other], gap))
        });
        self.diagnostics.extend(dispute);
    }

    fn dispute(&self, subject: &str, hints: [&Claim; 2], gap: reasons::Tag) -> Diagnostic {
        let [first, second] = hints.map(|claim| {
            let unit = claim.unit.as_ref().map(|unit| self.translation.units.display(unit));
            let source = if claim.basis == Basis::Name { "name" } else { "comment" };
            (unit.unwrap_or_default(), source, self.translation.locate(claim.span))
        });
        let subject = if subject.contains('`') { subject.into() } else { format!("`{subject}`") };
        let whose = if first.1 == second.1 { "another declaration's" } else { "its" };
        let message = format!(
            "{subject} is in {} from its {}, but in {} from {whose} {}",
            first.0, first.1, second.0, second.1
        );
        let tags = hints.iter().flat_map(|claim| claim.tags.iter().copied());
        let mut tags: Vec<_> = tags.chain([reasons::HINTS_DISAGREE, gap]).collect();
        let has_bits = |unit: &Unit| {
            let per_second = unit.mul(&Unit::base("s"));
            is_information(unit) || per_second.as_ref().is_some_and(is_information)
        };
        tags.extend(hints[0].unit.as_ref().is_some_and(has_bits).then_some(reasons::OF_DATA));
        tags.sort_unstable();
        tags.dedup();
        Diagnostic {
            related: vec![Related { location: second.2, message: format!("in {}", second.0) }],
            help: Some("correct the one that is wrong".to_owned()),
            reasons: tags.into_iter().map(Reason::new).collect(),
            ..Diagnostic::new(Code::MISLEADING_HINT, Severity::Warning, first.2, message)
        }
    }
}

/// How two units disagree. A name often leaves out a part, as `rate_bytes` does of bytes a second.
fn gap(first: &Unit, second: &Unit) -> Option<reasons::Tag> {
    let quotient = first.div(second)?;
    // A name that ends in `rad` is as often that of a radiation or a radius.
    let is_plain = first.is_one() != second.is_one() && !quotient.is_dimensionless();
    if quotient.is_one() || is_plain {
        return None;
    }
    let is_counted = |unit: &Unit| unit.factors().iter().any(|factor| factor.0.is_count());
    let is_timed = quotient
        .dimension()
        .factors()
        .iter()
        .map(|it| &it.0)
        .eq(Unit::base("s").factors().iter().map(|it| &it.0));
    match quotient.is_dimensionless() {
        true if quotient.scale().ln().abs() < 0.1 => None,
        true => Some(reasons::SAME_DIMENSION),
        false if is_timed || is_counted(first) || is_counted(second) => None,
        false => Some(reasons::OTHER_DIMENSION),
    }
}
