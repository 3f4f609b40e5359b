//! A checked set of rules.

use std::collections::HashMap;
use std::sync::Arc;

use unitlint_facts::{Id, Source};

use crate::clause::Clause;
use crate::order::Step;
use crate::{Relation, RelationId};

/// The rules that every check runs.
pub fn built_in() -> Vec<Arc<Source>> {
    macro_rules! sources {
        ($($name:literal),*) => {
            vec![$(Source::new(concat!("rules/", $name), include_str!(concat!("../", $name)))),*]
        };
    }
    sources!(
        "inputs.dl",
        "link.dl",
        "evidence.dl",
        "containers.dl",
        "equality.dl",
        "judge.dl",
        "report.dl",
        "sheets.dl"
    )
}

#[derive(Default)]
pub struct Program {
    pub(crate) relations: Vec<Relation>,
    pub(crate) by_name: HashMap<String, RelationId>,
    /// Each with the order in which its atoms are joined.
    pub(crate) clauses: Vec<(Clause, Vec<Step>)>,
    /// Groups of mutually recursive relations, each after those that it reads.
    pub(crate) strata: Vec<Vec<RelationId>>,
    pub(crate) texts: HashMap<Id, String>,
}

impl Program {
    /// The relation of this name, or a message that suggests another.
    pub fn find(&self, name: &str) -> Result<RelationId, String> {
        self.by_name.get(name).copied().ok_or_else(|| {
            unknown("relation", name, self.relations.iter().map(|relation| &*relation.name))
        })
    }

    /// The built-in relation of this name, even if one of a user's hides it.
    pub fn find_built_in(&self, name: &str) -> Option<RelationId> {
        self.relations.iter().position(|it| it.built_in && it.name == name).map(RelationId)
    }

    pub fn relations(&self) -> &[Relation] {
        &self.relations
    }

    pub fn relation(&self, id: RelationId) -> &Relation {
        &self.relations[id.0]
    }

    /// Whether a user's rule adds to this relation.
    pub fn is_extended(&self, id: RelationId) -> bool {
        self.clauses.iter().any(|(clause, _)| clause.head.relation == id && !clause.built_in)
    }

    /// The string constant that has this id.
    pub fn text(&self, id: Id) -> Option<&str> {
        self.texts.get(&id).map(String::as_str)
    }
}

/// Says that a name is unknown, and offers the nearest known one.
pub(crate) fn unknown<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> String {
    let nearest = known.map(|other| (strsim::osa_distance(name, other), other)).min();
    match nearest.filter(|(distance, _)| *distance <= name.len().div_ceil(3)) {
        Some((_, other)) => format!("unknown {what} `{name}`; did you mean `{other}`?"),
        None => format!("unknown {what} `{name}`"),
    }
}
