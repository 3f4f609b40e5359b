//! The intermediate form: plain bodies over resolved symbols.
//!
//! `resolve` knows the language and makes these. `lower` knows none, and turns them into constraints.
//! Every name is bound, every expression has its type, and a method, a constructor or an overload
//! is one [`Global`] that is called.

pub(crate) use unitlint_c_syntax::ast::{BinaryOp, Identifier, Number, UnaryOp};
use unitlint_c_syntax::ast::{Enumerator, Specifiers, UnitMark};
use unitlint_c_syntax::{MacroId, Name, Scope, Span};
use unitlint_facts::Id;
use unitlint_hints::Signature;

use crate::constant::Constant;
use crate::declared::Declared;
use crate::types::{Field, Type};

pub(crate) struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub span: Span,
    pub held: Type<'a>,
    pub constant: Option<Constant>,
}

#[derive(Clone, Copy)]
pub(crate) enum ExprKind<'a> {
    Number(Number),
    /// A constant of mathematics, such as `M_PI`.
    NamedNumber,
    /// A string or a character.
    Text,
    /// With its index among the body's locals.
    Local(usize, Name),
    Global(&'a Global<'a>),
    /// With the value that its definition gives it.
    Enumerator(&'a Enumerator, Option<Constant>),
    /// The object that a method is called on.
    This,
    Paren(&'a Expr<'a>),
    Unary(UnaryOp, &'a Expr<'a>),
    Binary(BinaryOp, &'a Expr<'a>, &'a Expr<'a>),
    Assign(Option<BinaryOp>, &'a Expr<'a>, &'a Expr<'a>),
    Conditional {
        condition: &'a Expr<'a>,
        then: Option<&'a Expr<'a>>,
        otherwise: &'a Expr<'a>,
    },
    /// Has the value of its last part.
    Comma(&'a [&'a Expr<'a>]),
    Call(&'a Call<'a>),
    Index {
        base: &'a Expr<'a>,
        index: &'a Expr<'a>,
    },
    /// Some element of a container, or what an instance of a template holds.
    Element(&'a Expr<'a>),
    Member {
        base: &'a Expr<'a>,
        member: &'a Member<'a>,
        is_arrow: bool,
    },
    /// To the expression's type.
    Cast(&'a Cast<'a>, &'a Expr<'a>),
    /// A record or an array that is made in place.
    Aggregate(Initializer<'a>),
    /// A vector that is made of these.
    Components(&'a [&'a Expr<'a>]),
    Sizeof,
    /// Has the value of its last statement.
    Statements(&'a [Stmt<'a>]),
    /// `function` is there if a library has a signature of the macro's name.
    Macro {
        definition: MacroId,
        expansion: &'a Expr<'a>,
        function: Option<&'a Global<'a>>,
    },
    MacroArgument {
        definition: MacroId,
        index: u32,
        expr: &'a Expr<'a>,
    },
    /// An argument that the callee may write to.
    Lent(&'a Expr<'a>),
    /// A piece of output after earlier ones, as in `out << speed << " m/s"`.
    Print(&'a Expr<'a>, &'a Expr<'a>),
    Lambda(&'a Function<'a>),
    /// Its operands are checked, and nothing is known of its value.
    Opaque(&'a [&'a Expr<'a>]),
}

/// A variable or a function outside any body, with all its declarations.
#[derive(Clone, Copy)]
pub(crate) struct Global<'a> {
    pub name: Name,
    pub scope: Scope,
    /// `None` for a variable, and for a function that C could call.
    pub overload: Option<Overload>,
    /// In order. Empty if it comes from a header that was not found.
    pub declarations: &'a [Declared<'a>],
    pub held: Type<'a>,
    pub library: Option<&'a Signature>,
    /// The value that its definition gives a constant.
    pub definition: Option<Constant>,
    /// It is undeclared, and is named as a constant would be.
    pub is_named_as_constant: bool,
}

/// Tells one function from the others of its name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Overload {
    pub arity: usize,
    /// A hash of the parameters' types, if another has as many.
    pub types: Option<Id>,
}

pub(crate) struct Call<'a> {
    /// A [`ExprKind::Global`], or a pointer to a function.
    pub callee: &'a Expr<'a>,
    pub receiver: Option<&'a Expr<'a>>,
    pub arguments: &'a [&'a Expr<'a>],
}

#[derive(Clone, Copy)]
pub(crate) struct Member<'a> {
    pub name: Identifier,
    /// `None` if its record comes from a header that was not found.
    pub field: Option<Field<'a>>,
    /// The tag or typedef that names the record.
    pub record: Option<Name>,
    pub held: Type<'a>,
    /// It is the `x` of a vector or the like, whose instances each have a unit of their own.
    pub is_component: bool,
}

pub(crate) struct Cast<'a> {
    pub mark: Option<&'a UnitMark>,
    /// The type as it is written, whose typedef may state a unit. `None` for a lone unit mark.
    pub written: Option<&'a Specifiers>,
    pub changes_type: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Initializer<'a> {
    Value(&'a Expr<'a>),
    Parts(&'a [Part<'a>]),
}

/// The initialiser of one field or element.
pub(crate) struct Part<'a> {
    /// Leads from the whole to the part.
    pub path: &'a [Step<'a>],
    /// What a finding calls it.
    pub name: Span,
    pub value: Initializer<'a>,
    /// A comment beside it describes its value.
    pub is_field: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Step<'a> {
    Member(&'a Member<'a>),
    Position(usize),
    Index(&'a Expr<'a>),
    AnyElement,
    /// To a place that cannot be followed.
    Lost(Type<'a>),
}

#[derive(Clone, Copy)]
pub(crate) enum Stmt<'a> {
    Expr(&'a Expr<'a>),
    Declare(&'a [Local<'a>]),
    /// Gives a global or a field its first value.
    Initialize(&'a Expr<'a>, Initializer<'a>),
    Block(&'a [Stmt<'a>]),
    If {
        arms: &'a [(&'a Expr<'a>, Stmt<'a>)],
        otherwise: Option<&'a Stmt<'a>>,
    },
    /// Any one of these runs.
    Alternatives(&'a [&'a [Stmt<'a>]]),
    /// These run again and again.
    Repeat(&'a [Stmt<'a>]),
    For(&'a For<'a>),
    Switch(&'a Expr<'a>, &'a Stmt<'a>),
    Case,
    Label,
    Return(Option<&'a Expr<'a>>, Span),
    Goto,
    Continue,
    Break,
    Empty,
}

pub(crate) struct For<'a> {
    pub init: Stmt<'a>,
    pub condition: Option<&'a Expr<'a>>,
    pub step: Option<&'a Expr<'a>>,
    pub body: Stmt<'a>,
}

/// A parameter, or a variable of a body.
#[derive(Clone, Copy)]
pub(crate) struct Local<'a> {
    pub index: usize,
    /// Where its unit may be stated.
    pub declared: Declared<'a>,
    pub held: Type<'a>,
    pub initializer: Option<Initializer<'a>>,
    /// It keeps its value between calls.
    pub is_static: bool,
    /// What is stored in it reaches the caller, or the place that it is set to.
    pub is_reference: bool,
}

pub(crate) struct Function<'a> {
    pub declared: Declared<'a>,
    pub held: Type<'a>,
    pub parameters: &'a [Local<'a>],
    pub body: &'a [Stmt<'a>],
}

impl<'a> Local<'a> {
    /// What a `const` number is set to.
    pub fn definition(&self) -> Option<&'a Expr<'a>> {
        match self.initializer? {
            Initializer::Value(value)
                if self.declared.is_constant_scalar() && !self.held.is_record() =>
            {
                Some(value)
            }
            _ => None,
        }
    }
}

/// The expression inside brackets and macros.
pub(crate) fn unwrapped<'a>(mut expr: &'a Expr<'a>) -> &'a Expr<'a> {
    while let ExprKind::Paren(inner)
    | ExprKind::MacroArgument { expr: inner, .. }
    | ExprKind::Macro { expansion: inner, .. } = expr.kind
    {
        expr = inner;
    }
    expr
}

/// The first use of an argument in a macro's expansion.
pub(crate) fn macro_argument<'a>(
    expansion: &'a Expr<'a>,
    of: MacroId,
    wanted: u32,
) -> Option<&'a Expr<'a>> {
    let mut waiting = vec![expansion];
    while let Some(expr) = waiting.pop() {
        match expr.kind {
            ExprKind::MacroArgument { definition, index, expr }
                if definition == of && index == wanted =>
            {
                return Some(expr);
            }
            ExprKind::MacroArgument { definition, .. } if definition == of => {}
            ExprKind::Paren(inner)
            | ExprKind::Unary(_, inner)
            | ExprKind::Cast(_, inner)
            | ExprKind::Lent(inner)
            | ExprKind::Member { base: inner, .. }
            | ExprKind::Macro { expansion: inner, .. }
            | ExprKind::MacroArgument { expr: inner, .. } => waiting.push(inner),
            ExprKind::Binary(_, left, right)
            | ExprKind::Assign(_, left, right)
            | ExprKind::Index { base: left, index: right } => waiting.extend([right, left]),
            ExprKind::Conditional { condition, then, otherwise } => {
                waiting.extend([otherwise, condition].into_iter().chain(then));
            }
            ExprKind::Comma(parts) | ExprKind::Opaque(parts) => waiting.extend(parts),
            ExprKind::Call(call) => waiting.extend(call.arguments),
            ExprKind::Statements(statements) => {
                waiting.extend(statements.iter().flat_map(expressions))
            }
            _ => {}
        }
    }
    None
}

/// The expression of a simple statement, or the initial values of a declaration.
fn expressions<'a>(statement: &Stmt<'a>) -> Vec<&'a Expr<'a>> {
    let value = |local: &Local<'a>| match local.initializer? {
        Initializer::Value(value) => Some(value),
        Initializer::Parts(_) => None,
    };
    match *statement {
        Stmt::Expr(expr) => vec![expr],
        Stmt::Declare(locals) => locals.iter().filter_map(value).collect(),
        _ => Vec::new(),
    }
}

/// The variable or field that an expression ends in.
pub(crate) fn last_name(expr: &Expr<'_>) -> Option<Name> {
    match unwrapped(expr).kind {
        ExprKind::Local(_, name) => Some(name),
        ExprKind::Global(global) => Some(global.name),
        ExprKind::Enumerator(enumerator, _) => Some(enumerator.name.name),
        ExprKind::Member { member, .. } => Some(member.name.name),
        ExprKind::Index { base, .. }
        | ExprKind::Element(base)
        | ExprKind::Lent(base)
        | ExprKind::Unary(_, base)
        | ExprKind::Cast(_, base) => last_name(base),
        _ => None,
    }
}
