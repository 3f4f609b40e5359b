//! Chooses the order in which a clause's atoms are joined.

use crate::RuleError;
use crate::clause::{Atom, Clause, Test, Variable};
use crate::plan::WIDTH;

/// Joins one more atom to the rows so far, or subtracts it if it is negated.
pub(crate) struct Step {
    /// An index into [`Clause::atoms`].
    pub atom: usize,
    /// The comparisons that are made here.
    pub tests: Vec<Test>,
    /// The variables that are still needed afterwards.
    pub keep: Vec<Variable>,
}

/// Keeps to the written order where it can, so that authors can predict the cost of a rule.
/// The first step is a positive atom, if there is one.
pub(crate) fn choose(clause: &Clause) -> Result<Vec<Step>, RuleError> {
    let mut starts: Vec<_> =
        (0..clause.atoms.len()).filter(|&atom| !clause.atoms[atom].negated).map(Some).collect();
    if starts.is_empty() {
        starts.push(None);
    }
    let mut orders = starts.into_iter().map(|start| steps(clause, &order_from(clause, start)));
    orders.find(|steps| steps.iter().all(|step| step.keep.len() <= WIDTH)).ok_or_else(|| {
        let message = format!(
            "this rule must carry more than {WIDTH} variables from one atom to the next; \
             reorder its atoms, or move some into a relation of their own"
        );
        RuleError::new(&clause.head.location, message)
    })
}

fn order_from(clause: &Clause, start: Option<usize>) -> Vec<usize> {
    let mut order = Vec::from_iter(start);
    loop {
        let bound = bound_by(clause, &order);
        let is_ready = |atom: &Atom| match atom.negated {
            true => atom.variables().all(|variable| bound.contains(&variable)),
            false => atom.variables().any(|variable| bound.contains(&variable)),
        };
        let mut left = (0..clause.atoms.len()).filter(|atom| !order.contains(atom));
        let ready = left.clone().find(|&atom| is_ready(&clause.atoms[atom]));
        // A cross product is the last resort.
        match ready.or_else(|| left.find(|&atom| !clause.atoms[atom].negated)) {
            Some(next) => order.push(next),
            None => return order,
        }
    }
}

fn steps(clause: &Clause, order: &[usize]) -> Vec<Step> {
    let mut waiting = clause.tests.clone();
    let step = |(index, &atom): (usize, &usize)| {
        let (done, later) = order.split_at(index + 1);
        let mut keep = bound_by(clause, done);
        // Comparing inside the first join leaves its input whole, for other rules to share.
        let defer = index == 0 && later.first().is_some_and(|&next| !clause.atoms[next].negated);
        let is_bound = |test: &mut Test| test.variables().all(|v| keep.contains(&v));
        let tests = waiting.extract_if(.., |test| !defer && is_bound(test)).collect();
        let mut needed = bound_by(clause, later);
        needed.extend(clause.head.variables());
        needed.extend(waiting.iter().flat_map(|test| test.variables()));
        keep.retain(|variable| needed.contains(variable));
        Step { atom, tests, keep }
    };
    order.iter().enumerate().map(step).collect()
}

/// The variables of some atoms, in the order in which they first appear.
fn bound_by(clause: &Clause, atoms: &[usize]) -> Vec<Variable> {
    let mut variables = Vec::new();
    for variable in atoms.iter().flat_map(|&atom| clause.atoms[atom].variables()) {
        if !variables.contains(&variable) {
            variables.push(variable);
        }
    }
    variables
}
