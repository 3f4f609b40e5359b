//! Clauses after checking: names are resolved, and constants are values.

use unitlint_facts::Location;

use crate::plan::Comparison;
use crate::{Aggregate, RelationId, Row};

/// Numbers the variables of one clause.
pub(crate) type Variable = usize;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Term {
    Variable(Variable),
    Constant(u64),
    Wildcard,
}

impl Term {
    pub fn variable(self) -> Option<Variable> {
        match self {
            Term::Variable(variable) => Some(variable),
            _ => None,
        }
    }
}

pub(crate) struct Atom {
    pub relation: RelationId,
    pub terms: Vec<Term>,
    pub negated: bool,
    pub location: Location,
}

impl Atom {
    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.terms.iter().filter_map(|term| term.variable())
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Test(pub Term, pub Comparison, pub Term);

impl Test {
    pub fn variables(self) -> impl Iterator<Item = Variable> {
        self.0.variable().into_iter().chain(self.2.variable())
    }
}

pub(crate) struct Clause {
    pub head: Atom,
    /// With the column of the head that it fills.
    pub aggregate: Option<(Aggregate, usize)>,
    pub atoms: Vec<Atom>,
    pub tests: Vec<Test>,
    pub built_in: bool,
    /// The row of `report` that says that a user's clause was stopped.
    pub alarm: Option<Row>,
}
