//! The terms that both surface syntaxes are parsed into.

mod cursor;
mod lexer;

use smol_str::SmolStr;
use unitlint_evaluator::program::Summary;
use unitlint_facts::Span;
use unitlint_units::Exponent;

pub use cursor::{Cursor, Fault, Parsed, quote};
pub use lexer::{Lexicon, Token, TokenKind};

#[derive(Clone, Debug)]
pub struct Name {
    pub text: SmolStr,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TermId(u32);

/// The terms of one file. `L` is what its language writes at the leaves, besides names.
pub struct Terms<L>(Vec<(Term<L>, Span)>);

impl<L> Default for Terms<L> {
    fn default() -> Self {
        Terms(Vec::new())
    }
}

impl<L> Terms<L> {
    pub fn add(&mut self, term: Term<L>, span: Span) -> TermId {
        self.0.push((term, span));
        TermId(self.0.len() as u32 - 1)
    }

    pub fn get(&self, id: TermId) -> &Term<L> {
        &self.0[id.0 as usize].0
    }

    pub fn span(&self, id: TermId) -> Span {
        self.0[id.0 as usize].1
    }

    /// Takes the parentheses around a term into its span.
    pub fn widen(&mut self, id: TermId, span: Span) {
        self.0[id.0 as usize].1 = span;
    }
}

pub enum Term<L> {
    Leaf(L),
    Name(SmolStr),
    Lambda(Pattern, TermId),
    /// Passes the arguments one after the other.
    Apply(TermId, Vec<TermId>),
    /// Passes the arguments as one tuple.
    Call(TermId, Vec<TermId>),
    /// Each binding sees the ones before it.
    Let(Vec<Binding>, TermId),
    /// Conditions with their values, and the value otherwise.
    If(Vec<(TermId, TermId)>, TermId),
    List(Vec<TermId>),
    Comprehension(TermId, Vec<Clause>),
    /// Statements, and every name that they assign.
    Block(Vec<Statement>, Vec<Name>),
    /// Raises each element.
    Power(TermId, Exponent),
    /// A repeated matrix product.
    MatrixPower(TermId, Exponent),
    Tensor(Operation, Vec<TermId>),
}

/// The operations on compound indices. No signature describes them, because a Kronecker product
/// holds no variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    JoinKeys,
    Kronecker,
    /// Merges the first operand along the row indices that the others number or name.
    Project(Summary),
}

pub struct Binding {
    pub pattern: Pattern,
    pub value: TermId,
    pub recursion: Recursion,
}

/// Whether a value sees the name that it is bound to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Recursion {
    Never,
    UnlessDefined,
    Always,
}

pub enum Pattern {
    Ignore(Span),
    Name(Name),
    Tuple(Vec<Pattern>, Span),
}

impl Pattern {
    pub fn span(&self) -> Span {
        match self {
            Pattern::Ignore(span) | Pattern::Tuple(_, span) => *span,
            Pattern::Name(name) => name.span,
        }
    }

    pub fn names(&self) -> Vec<&Name> {
        match self {
            Pattern::Ignore(_) => Vec::new(),
            Pattern::Name(name) => vec![name],
            Pattern::Tuple(parts, _) => parts.iter().flat_map(Pattern::names).collect(),
        }
    }
}

pub enum Clause {
    Generator(Pattern, TermId),
    Binding(Pattern, TermId),
    Filter(TermId),
}

impl Clause {
    pub fn pattern(&self) -> Option<&Pattern> {
        match self {
            Clause::Generator(pattern, _) | Clause::Binding(pattern, _) => Some(pattern),
            Clause::Filter(_) => None,
        }
    }
}

pub enum Statement {
    Assign(Pattern, TermId),
    Run(TermId),
    Return(Option<TermId>, Span),
    /// The last arm may have no condition.
    If(Vec<(Option<TermId>, Vec<Statement>)>),
    While(TermId, Vec<Statement>),
    For(Pattern, TermId, Vec<Statement>),
}

/// From the start of one span to the end of another.
pub fn cover(first: Span, last: Span) -> Span {
    Span { end: last.end, ..first }
}
