//! Says which value needs which conversion. The front end writes it.

use unitlint_facts::{AtomId, Body, Conversion, ConversionStep, FileFacts, Site, SiteKind};
use unitlint_units::Unit;

use super::Report;
use super::wording::number;
use crate::equation::Quantity;
use crate::local::stated_unit;

/// The use of a sum is sought among this many constraints after it.
const REACH: usize = 16;

impl Report<'_> {
    /// `factor` is what the found side must be multiplied by, beyond what it is now.
    pub(super) fn rescaling(
        &self,
        (file, site): (&FileFacts, Site),
        (body, constraint): (&Body, usize),
        [found, expected]: &[Quantity; 2],
        factor: f64,
    ) -> Option<Conversion> {
        let applied = found.conversion();
        if number(expected.conversion()) != "1" {
            return None;
        }
        // In `total_ms = secs + millis` it is `secs` that is wrong, and dividing would lose digits.
        let suits_found = |wanted: &Unit| {
            wanted.factors() == found.unit.factors()
                || factor < 1.0 && wanted.scale() < expected.unit.scale()
        };
        let is_other_wrong = site.kind == SiteKind::Add
            && number(applied) == "1"
            && self.unit_wanted_of_sum(body, constraint).is_some_and(suits_found);
        if is_other_wrong {
            let turned = Site { found: site.expected, expected: site.found, ..site };
            return conversion(
                file,
                turned,
                ConversionStep::Scale { applied, needed: 1.0 / factor },
            );
        }
        conversion(file, site, ConversionStep::Scale { applied, needed: applied * factor })
    }

    /// The stated unit of what a sum goes into, after any further terms.
    fn unit_wanted_of_sum<'a>(&'a self, body: &'a Body, constraint: usize) -> Option<&'a Unit> {
        let mut sum = body.constraints[constraint].result?;
        let lone = |term: &[(AtomId, _)]| match term {
            [(atom, power)] if *power == unitlint_facts::Power::ONE => Some(*atom),
            _ => None,
        };
        for later in body.constraints[constraint + 1..].iter().take(REACH) {
            let sides = [body.found(later), body.expected(later)].map(lone);
            match (later.result, sides) {
                (Some(result), _) if sides.contains(&Some(sum)) => sum = result,
                (None, [found, Some(target)]) if found == Some(sum) => {
                    return Some(stated_unit(body, target, self.program)?.0);
                }
                _ => {}
            }
        }
        None
    }
}

/// Adds `amount`, in the found value's own unit.
pub(super) fn shift(file: &FileFacts, site: Site, amount: f64) -> Option<Conversion> {
    conversion(file, site, ConversionStep::Shift(amount)).filter(|_| site.kind != SiteKind::Add)
}

/// Inside a macro's expansion or a compound assignment, the text is not the value at fault.
fn conversion(file: &FileFacts, site: Site, step: ConversionStep) -> Option<Conversion> {
    let Site { kind, found, expected } = site;
    let encloses = found.source == expected.source
        && found.start <= expected.start
        && expected.end <= found.end;
    let is_value = !encloses && !matches!(kind, SiteKind::Convert | SiteKind::Signature);
    is_value.then(|| Conversion {
        value: file.locate(found),
        kind,
        other: file.locate(expected),
        step,
    })
}
