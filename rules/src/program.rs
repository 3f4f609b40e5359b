//! A checked set of rules.

use std::collections::HashMap;
use std::sync::Arc;

use unitlint_facts::{Id, Location, Source};

use crate::check::Checker;
use crate::clause::Clause;
use crate::order::Step;
use crate::{Plan, RuleError, planner};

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

/// Gives the value of a string in a `unit` column, or says why it is no unit.
pub type UnitReader<'a> = &'a mut dyn FnMut(&str) -> Result<Id, String>;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RelationId(pub(crate) usize);

pub struct Relation {
    pub name: String,
    pub columns: Vec<Column>,
    pub(crate) origin: Origin,
    pub(crate) built_in: bool,
    pub(crate) location: Location,
    /// The relations that it is directly made from.
    pub(crate) reads: Vec<RelationId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Input,
    /// Users may add clauses to an open relation.
    Rules {
        open: bool,
    },
    Closure,
}

pub struct Column {
    pub name: String,
    pub type_: Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Symbol,
    Text,
    Number,
    Unit,
}

impl Type {
    pub(crate) const ALL: [Type; 4] = [Type::Symbol, Type::Text, Type::Number, Type::Unit];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Type::Symbol => "symbol",
            Type::Text => "text",
            Type::Number => "number",
            Type::Unit => "unit",
        }
    }
}

impl Program {
    /// Parses and checks the `built_in` rules with those of a user. Errors are sorted by place.
    pub fn new(
        built_in: &[Arc<Source>],
        users: &[Arc<Source>],
        read_unit: UnitReader,
    ) -> Result<Program, Vec<RuleError>> {
        Checker::new(read_unit).check(built_in, users).map_err(|mut errors| {
            errors.sort_by(|a, b| a.location.cmp(&b.location));
            errors
        })
    }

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

    /// How to compute the `demanded` relations, and no more than they need.
    pub fn plan(&self, demanded: &[RelationId]) -> Plan {
        planner::plan(self, demanded)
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
