//! A Pacioli file, as parsed.

use std::rc::Rc;

use smol_str::SmolStr;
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
    Index(Name, Keys),
    /// With its symbol, which an alias lacks.
    Unit(Name, SmolStr, UnitKind),
    /// The index set, the name, and the unit of each key.
    UnitVector(Name, Name, Entries<(Name, Monomial)>),
    /// Its scheme is a function from the parameters to what the name stands for.
    Synonym(Name, Rc<Scheme>, SynonymKind),
    /// With whether it must give the keys of an index set.
    Expression(TermId, bool),
    /// A name that a faulty item was to define.
    Broken(Name),
}

pub enum Definition {
    Term(TermId),
    Matrix(MatrixType, Entries<MatrixEntry>),
    Conversion(MatrixType),
    Primitive(Rc<Scheme>),
    /// A function of a record with this many fields.
    Record(Rc<Scheme>, Accessor, usize),
}

#[derive(Clone, Copy)]
pub enum Accessor {
    Make,
    Get(usize),
    With(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SynonymKind {
    Plain,
    Record,
    /// It is defined as itself, so it unfolds nowhere.
    Abstract,
}

pub enum Keys {
    Listed(Vec<Name>),
    /// The expression in the item before gives them.
    Computed,
    File(DataFile),
    Unknown,
}

pub enum Entries<T> {
    Listed(Vec<T>),
    File(DataFile),
}

impl<T> Entries<T> {
    /// Those that are known before the program runs.
    pub fn listed(&self) -> &[T] {
        match self {
            Entries::Listed(entries) => entries,
            Entries::File(_) => &[],
        }
    }
}

pub struct MatrixEntry {
    pub keys: Vec<Name>,
    pub value: f64,
    pub span: Span,
}

/// `from "path" select column`
pub struct DataFile {
    pub path: Name,
    pub column: Option<Name>,
}

pub enum UnitKind {
    Base,
    Derived(Monomial),
    Alias(Monomial),
}

pub enum Leaf {
    /// The library function that a piece of syntax stands for.
    Operator(&'static str),
    /// An operator on two `Boole`s, which may leave one unevaluated.
    Connective(Connective),
    Number(f64),
    Text(SmolStr),
    Boole(bool),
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

#[derive(Clone, Copy)]
pub enum Connective {
    And,
    Or,
    Implies,
    Follows,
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

impl MatrixType {
    /// The names of a type that is just names with `%` between them.
    pub fn bare_names(&self) -> Option<Vec<&Name>> {
        let names = self.rows.iter().map(|operand| match &operand[..] {
            [(Factor::Name(None, name), 1)] if self.columns.is_empty() => Some(name),
            _ => None,
        });
        names.collect()
    }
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
