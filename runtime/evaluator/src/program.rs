//! A program with every name resolved. Numbers that are not values are positions in its lists.

use std::rc::Rc;
use std::sync::Arc;

use smol_str::SmolStr;
use unitlint_facts::{Location, Source, Span};
use unitlint_units::Unit;

#[derive(Default)]
pub struct Program {
    /// What spans point into, and whether each is built in. A fault is never placed in one that is.
    pub sources: Vec<(Arc<Source>, bool)>,
    /// Functions of no argument, each evaluated when it is first used.
    pub globals: Vec<Function>,
    pub expressions: Vec<Function>,
    /// Where two have one name or symbol, a data file means the first.
    pub units: Vec<NamedUnit>,
    pub index_sets: Vec<IndexSet>,
    pub unit_vectors: Vec<UnitVector>,
}

impl Program {
    pub(crate) fn locate(&self, span: Span) -> Location {
        Location {
            source: self.sources[span.source as usize].0.clone(),
            range: span.start..span.end,
        }
    }
}

#[derive(Clone)]
pub struct NamedUnit {
    pub name: SmolStr,
    pub symbol: SmolStr,
    /// In the units that have no definition.
    pub size: Unit,
}

/// Named units with their powers.
pub type Powers = Vec<(usize, i64)>;

pub struct IndexSet {
    pub name: SmolStr,
    pub keys: Keys,
}

pub enum Keys {
    Listed(Vec<SmolStr>),
    /// A global that is a list of strings.
    Computed(usize),
    File(DataFile),
    Unknown,
}

pub struct UnitVector {
    pub name: SmolStr,
    pub set: usize,
    pub units: Entries<Vec<(SmolStr, Powers)>>,
}

pub enum Entries<T> {
    Listed(T),
    File(DataFile),
}

#[derive(Clone)]
pub struct DataFile {
    pub path: String,
    /// The heading that `select` gives.
    pub column: Option<SmolStr>,
    pub span: Span,
}

pub struct MatrixType {
    pub scalar: Powers,
    pub rows: Axis,
    pub columns: Axis,
}

pub struct Axis {
    pub sets: Vec<usize>,
    /// Unit vectors, each with its position among the sets, and its power.
    pub units: Vec<(usize, usize, i64)>,
}

pub struct Function {
    /// Takes the tuple of the arguments.
    pub parameter: Pattern,
    /// How many local variables it has.
    pub slots: usize,
    /// What it takes from the function around it.
    pub captures: Vec<Variable>,
    pub body: Expression,
}

/// A function that a library declares and does not define, by its place in the tables of these.
#[derive(Clone, Copy)]
pub struct Primitive {
    /// `None` is that of the primitives that call functions.
    pub(crate) table: Option<u8>,
    pub(crate) row: u8,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Variable {
    Local(usize),
    Captured(usize),
}

pub enum Pattern {
    Ignore,
    Slot(usize),
    Tuple(Vec<Pattern>),
}

pub struct Expression {
    pub kind: Kind,
    pub span: Span,
}

pub enum Kind {
    Number(f64),
    Text(SmolStr),
    Boole(bool),
    Variable(Variable),
    Global(usize),
    Primitive(Primitive),
    Lambda(Rc<Function>),
    Call(Box<Expression>, Vec<Expression>),
    Let(Vec<(Pattern, Expression)>, Box<Expression>),
    If(Vec<(Expression, Expression)>, Box<Expression>),
    List(Vec<Expression>),
    Comprehension(Box<Expression>, Vec<Clause>),
    Block(Box<Block>),
    Project(Summary, Box<Expression>, Vec<SmolStr>),
    Literal(Box<Literal>),
    /// Fails with this message.
    Fail(String),
}

/// A value that needs index sets or units.
pub enum Literal {
    SoleKey,
    Key(usize, SmolStr),
    Ones(MatrixType),
    Conversion(MatrixType),
    /// With the name that it is defined under.
    Matrix(MatrixType, SmolStr, Entries<Vec<(Vec<SmolStr>, f64)>>),
}

/// How a projection merges the entries along an index.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Summary {
    Sum,
    Average,
    /// Of those that are not zero.
    Count,
}

pub enum Clause {
    Generator(Pattern, Expression),
    Binding(Pattern, Expression),
    Filter(Expression),
}

#[derive(Default)]
pub struct Block {
    /// The slot of each assigned name, and the outer variable whose value it starts with.
    pub variables: Vec<(usize, Option<Variable>)>,
    pub statements: Vec<Statement>,
    pub returns_value: bool,
}

pub enum Statement {
    Assign(Pattern, Expression),
    Run(Expression),
    Return(Option<Expression>),
    /// The first arm whose condition holds, or that has none.
    If(Vec<(Option<Expression>, Vec<Statement>)>),
    While(Expression, Vec<Statement>),
    For(Pattern, Expression, Vec<Statement>),
}

/// The position of the index set that a projection names, or numbers from 1. A name that several
/// sets have stands for the first one that is not `taken`.
pub fn selected_set(sets: &[SmolStr], selector: &str, taken: &[usize]) -> Option<usize> {
    let numbered = selector.parse::<usize>().ok();
    let is_meant = |at: usize| numbered == Some(at + 1) || sets[at] == selector;
    (0..sets.len()).find(|&at| is_meant(at) && !taken.contains(&at))
}
