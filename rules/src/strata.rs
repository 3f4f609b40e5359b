//! Orders relations so that whatever must be complete before it is read, is.

use std::collections::BTreeMap;

use crate::relation::Origin;
use crate::{Program, RelationId, RuleError};

/// For each relation, whether it is among the `roots` or is read by them, however indirectly.
pub(crate) fn reachable(program: &Program, roots: &[RelationId]) -> Vec<bool> {
    let mut reached = vec![false; program.relations.len()];
    let mut pending = roots.to_vec();
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut reached[id.0], true) {
            pending.extend(&program.relation(id).reads);
        }
    }
    reached
}

pub(crate) fn stratify(program: &Program) -> Result<Vec<Vec<RelationId>>, Vec<RuleError>> {
    let ids = (0..program.relations.len()).map(RelationId);
    let reach: Vec<_> = ids.clone().map(|id| reachable(program, &[id])).collect();
    // A relation reaches more than any that it reads from outside its own cycle.
    let mut strata: BTreeMap<_, Vec<RelationId>> = BTreeMap::new();
    for id in ids {
        let size = reach[id.0].iter().filter(|&&reached| reached).count();
        strata.entry((size, &reach[id.0])).or_default().push(id);
    }
    let strata: Vec<_> = strata.into_values().collect();
    let errors: Vec<_> = strata.iter().filter_map(|stratum| fault(program, stratum)).collect();
    if errors.is_empty() { Ok(strata) } else { Err(errors) }
}

/// Finds a step of a cycle that needs its input to be complete.
fn fault(program: &Program, stratum: &[RelationId]) -> Option<RuleError> {
    let inside = |id: &RelationId| stratum.binary_search(id).is_ok();
    let name = |id: RelationId| &program.relation(id).name;
    let clauses = program.clauses.iter().map(|(clause, _)| clause);
    let mut edges: Vec<_> = clauses
        .filter(|clause| inside(&clause.head.relation))
        .flat_map(|clause| clause.atoms.iter().map(move |atom| (clause, atom)))
        .filter(|(_, atom)| inside(&atom.relation))
        .collect();
    // The built-in rules are sound alone, so the error goes to a user's rule.
    edges.sort_by_key(|(clause, _)| clause.built_in);
    let native = stratum.iter().map(|&id| program.relation(id)).find(|relation| {
        !matches!(relation.origin, Origin::Rules { .. }) && relation.reads.iter().any(inside)
    });
    let strict = edges.iter().find(|(clause, atom)| atom.negated || clause.aggregate.is_some());
    let (through, edge) = match (strict, native) {
        (Some((clause, atom)), _) if !clause.built_in || native.is_none() => {
            let step = if atom.negated { "the negation of" } else { "an aggregate over" };
            let edge = if clause.built_in { edges[0] } else { (*clause, *atom) };
            (format!("{step} `{}`", name(atom.relation)), Some(edge))
        }
        (_, Some(relation)) => {
            let step =
                if relation.origin == Origin::Input { "the solver's" } else { "the closure" };
            (format!("{step} `{}`", relation.name), edges.first().copied())
        }
        _ => return None,
    };
    let (subject, location) = match edge {
        Some((clause, atom)) => (clause.head.relation, &atom.location),
        None => (stratum[0], &program.relation(stratum[0]).location),
    };
    let message = format!("`{}` depends on itself through {through}", name(subject));
    Some(RuleError::new(location, message + ", so the rules cannot be stratified"))
}
