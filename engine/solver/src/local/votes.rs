//! Finds the hints that a body's other evidence bears out.

use smallvec::SmallVec;
use unitlint_facts::{Atom, AtomId, Body, Id};

use super::{Layout, Origin, Surroundings, stated_unit};
use crate::blame::{Solution, trace_budget};

/// One hint is in a cycle that holds, together with other evidence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Agreement {
    pub hint: Id,
    /// The hint's word for its unit, if the other evidence does not merely repeat that word.
    pub word: Option<Id>,
}

/// The name or comment that gives an atom its unit, if one does.
pub(crate) fn hint_of(body: &Body, atom: AtomId, surroundings: &impl Surroundings) -> Option<Id> {
    stated_unit(body, atom, surroundings).filter(|(_, basis)| basis.is_hint())?;
    let (symbol, slot) = match body.atom(atom) {
        Atom::Slot(slot) => (body.symbol?, *slot),
        Atom::Argument { call, slot } => (body.calls[*call as usize], *slot),
        Atom::Shared(reference) => (reference.declared, 0),
        _ => return body.wording(atom)?.hint,
    };
    let symbol = surroundings.target(symbol);
    Some(if slot == 0 { symbol } else { symbol.nth(slot.into()) })
}

pub(super) fn count(
    layout: &Layout<'_>,
    solution: &Solution,
    surroundings: &impl Surroundings,
) -> Vec<Agreement> {
    let body = layout.body;
    let (mut agreements, mut budget) = (Vec::new(), trace_budget(&layout.system));
    let trace = &solution.echelon.trace;
    for rows in solution.agreements.iter().map_while(|&it| trace.support(it, &mut budget)) {
        let witness = |&row: &u32| match layout.system.inputs[row as usize].origin {
            Origin::Evidence(atom) => {
                stated_unit(body, atom, surroundings).filter(|it| !it.0.has_variables())?;
                let word = body.wording(atom).map(|it| Id::of_text(&it.word));
                Some((hint_of(body, atom, surroundings), word))
            }
            Origin::Summary { call, equation } => {
                let said = &surroundings.summary(body.calls[call as usize])[equation as usize];
                (!said.quantity.unit.is_one() && !said.is_guess()).then_some((None, None))
            }
            _ => None,
        };
        let witnesses: SmallVec<[_; 4]> = rows.iter().filter_map(witness).collect();
        for &(hint, word) in &witnesses {
            if witnesses.iter().any(|other| other.0 != hint) {
                let word = word.filter(|_| witnesses.iter().any(|other| other.1 != word));
                agreements.extend(hint.map(|hint| Agreement { hint, word }));
            }
        }
    }
    agreements.sort_unstable();
    agreements.dedup();
    agreements
}
