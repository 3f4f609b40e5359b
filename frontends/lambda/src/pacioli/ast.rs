//! A Pacioli file, as parsed.

use std::rc::Rc;

use unitlint_facts::Span;

use crate::syntax::{Name, TermId, Terms};

#[derive(Default)]
pub struct File {
    pub imports: Vec<Name>,
    pub includes: Vec<Name>,
    pub exports: Vec<Name>,
    pub items: Vec<Item>,
    pub terms: Terms<Leaf>,
}

pub enum Item {
    Value(Name, Definition),
    Declaration(Name, Rc<Scheme>),
    /// With its keys, unless an expression gives them.
    Index(Name, Option<Vec<Name>>),
    Unit(Name, UnitKind),
    /// The index set, the name, and the unit of each key.
    UnitVector(Name, Name, Vec<(Name, Monomial)>),
    /// Its scheme is a function from the parameters to what the name stands for.
    Synonym(Name, Rc<Scheme>),
    /// With whether it must give the keys of an index set.
    Expression(TermId, bool),
    /// A name that a faulty item was to define.
    Broken(Name),
}

pub enum Definition {
    Term(TermId),
    /// With the keys of each entry.
    Matrix(MatrixType, Vec<(Vec<Name>, Span)>),
    Conversion(MatrixType),
    Primitive(Rc<Scheme>),
}

pub enum UnitKind {
    Base,
    Derived(Monomial),
    Alias(Monomial),
}

pub enum Leaf {
    /// The library function that a piece of syntax stands for.
    Operator(&'static str),
    Number,
    /// A value of the type with this name.
    Constant(&'static str),
    /// `???`
    Hole,
    /// `_`
    SoleKey,
    /// `I@k`
    Key(Name, Name),
    /// `|a*P!u|`
    Unit(Box<MatrixType>),
    /// A value whose scheme is worked out already.
    Known(crate::types::Type),
}

#[derive(Clone, Default)]
pub struct Quantifiers {
    pub types: Vec<Name>,
    pub indices: Vec<Name>,
    /// A unit vector is named with its index set: `P!u`.
    pub units: Vec<Name>,
}

pub struct Scheme {
    pub quantifiers: Rc<Quantifiers>,
    pub ty: TypeSyntax,
}

#[derive(Clone)]
pub enum TypeSyntax {
    /// A lone name is parsed as this too.
    Matrix(MatrixType),
    Applied(Name, Vec<TypeSyntax>),
    /// A constructor that no definition can hide.
    BuiltIn(&'static str, Rc<[TypeSyntax]>),
}

#[derive(Clone)]
pub struct MatrixType {
    /// The operands of `%`.
    pub rows: Vec<Monomial>,
    pub columns: Vec<Monomial>,
    pub span: Span,
}

/// Factors with their powers.
pub type Monomial = Vec<(Factor, i64)>;

#[derive(Clone)]
pub enum Factor {
    Number(f64, Span),
    /// With its prefix.
    Name(Option<Name>, Name),
    /// `I!` or `I!u`
    Vector(Name, Option<Name>),
}
