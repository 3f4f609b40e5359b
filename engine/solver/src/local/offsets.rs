//! Checks the zero points of temperatures, which no product of units can express.

use unitlint_facts::{Atom, AtomId, Basis, Body};
use unitlint_units::Unit;

use super::Surroundings;

/// The zeros of the Kelvin, Celsius and Fahrenheit scales, in kelvin.
const SCALE_ZEROS: [f64; 3] = [0.0, 273.15, 459.67 * 5.0 / 9.0];
/// Code writes the ice point as anything from 273 to 273.2.
const TOLERANCE: f64 = 0.3;

#[derive(Clone)]
pub(crate) struct OffsetConflict {
    pub reading: u32,
    /// The kelvins that still have to be added; for a reading with no target, those added in vain.
    pub missing: f64,
}

pub(super) fn check(body: &Body, surroundings: &impl Surroundings) -> Vec<OffsetConflict> {
    let zero = |atom| stated_unit(body, atom, surroundings)?.0.zero();
    let conflict = |(index, reading): (u32, &unitlint_facts::Reading)| {
        let added = reading.added as f64 / 1000.0;
        let reached = zero(reading.from)? - added;
        let missing = match reading.to {
            Some(to) => reached - zero(to)?,
            None if SCALE_ZEROS.iter().any(|zero| (reached - zero).abs() < TOLERANCE) => 0.0,
            None => -added,
        };
        (missing.abs() >= TOLERANCE).then_some(OffsetConflict { reading: index, missing })
    };
    (0..).zip(&body.readings).filter_map(conflict).collect()
}

/// The unit that evidence gives an atom.
pub(crate) fn stated_unit<'a>(
    body: &'a Body,
    atom: AtomId,
    surroundings: &'a impl Surroundings,
) -> Option<(&'a Unit, Basis)> {
    let stated = match body.atom(atom) {
        Atom::Known(unit, basis) => return Some((unit, *basis)),
        Atom::Slot(slot) => surroundings.stated(body.symbol?, *slot),
        Atom::Argument { call, slot } => surroundings.stated(body.calls[*call as usize], *slot),
        Atom::Shared(reference) => surroundings.stated(reference.declared, 0),
        Atom::Local | Atom::Literal(_) => None,
    }?;
    Some((stated.unit.as_ref()?, stated.basis))
}
