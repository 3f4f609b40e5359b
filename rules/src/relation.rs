//! What a declaration says of a relation.

use unitlint_facts::Location;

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
