//! Turns a finding into a note where it rests on hints or libraries that are too far apart to be trusted.

use unitlint_facts::{Basis, Code, Severity};
use unitlint_units::Generator;

use super::chain::{Chain, Witness};
use super::findings::Finding;

/// A hint that has passed through more unmarked globals and fields than this proves little.
const MAX_CARRIERS: usize = 2;
/// Nor does one that has passed through more assignments, sums and calls than this.
const MAX_STEPS: usize = 10;
const MAX_STEPS_FOR_WEAK_EVIDENCE: usize = 4;

pub(super) fn demote_if_far_fetched(finding: &mut Finding) {
    let Finding { chain, diagnostic, .. } = finding;
    let is_unannotated =
        !chain.witnesses.is_empty() && chain.witnesses.iter().all(|it| it.basis == Basis::Library);
    let is_guess = is_unannotated || chain.witnesses.iter().any(|it| it.basis.is_hint());
    let max_steps =
        if is_weak(chain, &diagnostic.code) { MAX_STEPS_FOR_WEAK_EVIDENCE } else { MAX_STEPS };
    // A lone witness is contradicted only by what was inferred, here in other functions.
    let max_carriers = match chain.witnesses.len() {
        1 => 0,
        _ if is_only_angles(chain) => 1,
        _ => MAX_CARRIERS,
    };
    let is_far = chain.carriers.len() > max_carriers || chain.steps.len() > max_steps;
    if is_guess && (is_far || sizes_a_buffer(chain, diagnostic.location.text())) {
        (diagnostic.code, diagnostic.severity) = (Code::MIXED_UNITS, Severity::Note);
        diagnostic.help = Some("declare the units in between to have this checked".to_owned());
        diagnostic.fixes.clear();
    }
}

/// Bits, bytes and pixels change meaning without a factor, and that something is a plain number
/// is often only inferred from a sine.
fn is_weak(chain: &Chain, code: &Code) -> bool {
    let is_count = |it: &Witness| has_base(it, "bit") || has_base(it, "pixel");
    let is_plain = |it: &Witness| {
        *code == Code::DIMENSION_MISMATCH && it.basis == Basis::Library && it.unit.is_one()
    };
    is_only_angles(chain) || chain.witnesses.iter().any(|it| is_count(it) || is_plain(it))
}

/// All that is known is where a sine or a conversion of angles was used.
fn is_only_angles(chain: &Chain) -> bool {
    let is_incidental =
        |it: &Witness| matches!(it.basis, Basis::Library | Basis::Usage) || it.is_conversion();
    chain.witnesses.iter().all(|it| it.unit.is_dimensionless() && is_incidental(it))
}

/// A pixel may take one byte, and a buffer for the digits of some bits is sized by their number.
fn sizes_a_buffer(chain: &Chain, size: &str) -> bool {
    let has_pixels =
        chain.witnesses.iter().any(|it| it.basis == Basis::Comment && has_base(it, "pixel"));
    let mut sizes =
        chain.witnesses.iter().filter(|it| it.basis == Basis::Library && has_base(it, "bit"));
    let is_computed = chain.steps.len() > 1 || size.contains('+');
    sizes.any(|it| has_pixels || is_computed && it.subject.contains("alloc"))
}

fn has_base(witness: &Witness, name: &str) -> bool {
    witness.unit.factors().iter().any(|factor| factor.0 == Generator::Base(name.into()))
}
