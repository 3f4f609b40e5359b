//! The syntax tree. It keeps what bears on values and types, and drops attributes and the like.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::code::Code;
pub use crate::operator::BinaryOp;
use crate::{Error, MacroId, Name, Scope, Span};

/// A top-level construct. Those of all analysed `#if` branches follow one another.
///
/// What a namespace holds is listed here too, and so are a class's methods, typedefs and static
/// members. [`Specifiers::scope`] says where each belongs.
#[derive(Debug, Clone)]
pub enum Item {
    Declaration(Declaration),
    Function(Function),
    Using(Using),
}

impl Item {
    pub fn span(&self) -> Span {
        match self {
            Item::Declaration(declaration) => declaration.span,
            Item::Function(function) => function.span,
            Item::Using(using) => using.path.last().span,
        }
    }
}

/// `using namespace a::b;` or `using a::b;`.
#[derive(Debug, Clone)]
pub struct Using {
    pub path: Path,
    pub is_namespace: bool,
    pub scope: Scope,
}

/// A name with qualifiers or template arguments.
#[derive(Debug, Clone)]
pub struct Path {
    /// It starts with `::`.
    pub is_global: bool,
    /// At least one.
    pub segments: Box<[Segment]>,
}

impl Path {
    pub fn last(&self) -> Identifier {
        self.segments[self.segments.len() - 1].name
    }

    pub fn qualifiers(&self) -> &[Segment] {
        &self.segments[..self.segments.len() - 1]
    }

    /// Those of the last name.
    pub fn arguments(&self) -> &[TemplateArgument] {
        &self.segments[self.segments.len() - 1].arguments
    }
}

#[derive(Debug, Clone)]
pub struct Segment {
    /// An operator is named as `operator+`, and a destructor as `~Name`.
    pub name: Identifier,
    pub arguments: Box<[TemplateArgument]>,
}

#[derive(Debug, Clone)]
pub enum TemplateArgument {
    /// A lone name is taken for a type.
    Type(TypeName),
    Number(f64),
    /// Any other expression, with the arguments after it.
    Other,
}

/// A function definition, whose body [`crate::TranslationUnit::parse_body`] parses.
#[derive(Debug, Clone)]
pub struct Function {
    pub specifiers: Specifiers,
    /// Has a name, and its first derivation is [`Derivation::Function`].
    pub declarator: Declarator,
    /// From the first specifier to the closing brace.
    pub span: Span,
    pub body_span: Span,
    /// It starts with any member initialisers.
    pub(crate) body: std::ops::Range<u32>,
    pub(crate) template_parameters: Box<[Name]>,
    /// The section of a header whose tokens `body` indexes, if not the unit's own.
    pub(crate) section: Option<Arc<Code>>,
}

impl Function {
    pub fn parameters(&self) -> &[Parameter] {
        match self.declarator.derivations.first() {
            Some(Derivation::Function(signature)) => &signature.parameters,
            _ => &[],
        }
    }
}

/// A declaration of variables, functions, typedefs or members.
#[derive(Debug, Clone)]
pub struct Declaration {
    pub specifiers: Specifiers,
    /// Empty for `struct s { ... };` and for an anonymous member.
    pub declarators: Vec<InitDeclarator>,
    /// Includes the semicolon.
    pub span: Span,
}

#[derive(Debug, Clone)]
pub struct InitDeclarator {
    pub declarator: Declarator,
    pub bit_width: Option<Box<Expr>>,
    pub initializer: Option<Box<Initializer>>,
}

#[derive(Debug, Clone, Default)]
pub struct Specifiers {
    pub storage: Storage,
    /// `const` or `constexpr` qualifies the base type.
    pub is_const: bool,
    pub is_inline: bool,
    pub base: BaseType,
    /// How many of `long` there are; -1 for `short`, and for `float`.
    pub longs: i8,
    pub is_unsigned: bool,
    pub mark: Option<Box<UnitMark>>,
    /// Where the names are declared. `void A::f()` in namespace `n` is in `n::A`.
    pub scope: Scope,
    /// The declarator names its scope, as that of `A::f` does.
    pub is_qualified: bool,
    /// It is in an unnamed namespace, or is `static` outside a class.
    pub is_internal: bool,
    /// It says `virtual`, `override` or `final`.
    pub is_virtual: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Storage {
    /// No storage class, `auto` or `register`.
    #[default]
    Default,
    Static,
    Extern,
    Typedef,
}

#[derive(Debug, Clone, Default)]
pub enum BaseType {
    /// Implicit `int`, a type made by an unknown macro, or a lone unit mark.
    #[default]
    Unspecified,
    /// Also the result of a constructor or a destructor.
    Void,
    Bool,
    Char,
    Integer,
    Floating,
    /// A typedef name, declared or guessed.
    Named(Identifier),
    Path(Arc<Path>),
    /// The `auto` of C++.
    Auto,
    /// A template's parameter.
    Parameter,
    Record(Arc<Record>),
    Enum(Arc<Enum>),
    /// `typeof(x)`. `typeof(T)` and `_Atomic(T)` hold an [`ExprKind::Type`].
    Typeof(Box<Expr>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Identifier {
    pub name: Name,
    pub span: Span,
}

/// `$kg*m^-3` or `UNIT("m/s")`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct UnitMark {
    /// Without the `$`, or the quotes.
    pub text: Name,
    /// The whole mark.
    pub span: Span,
}

/// A struct, class or union.
#[derive(Debug, Clone)]
pub struct Record {
    pub is_union: bool,
    pub tag: Option<Identifier>,
    /// Present in a definition. Two `#if` branches may declare the same member.
    pub members: Option<Vec<Declaration>>,
    /// The scope of its members.
    pub scope: Scope,
    pub bases: Box<[Path]>,
    pub has_methods: bool,
    pub is_template: bool,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub struct Enum {
    pub tag: Option<Identifier>,
    /// Present in a definition.
    pub enumerators: Option<Vec<Enumerator>>,
    /// Where its tag is declared.
    pub scope: Scope,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub struct Enumerator {
    pub name: Identifier,
    pub value: Option<Expr>,
    pub mark: Option<Box<UnitMark>>,
    pub scope: Scope,
    /// Excludes the comma.
    pub span: Span,
}

#[derive(Debug, Clone)]
pub struct Declarator {
    pub name: Option<Identifier>,
    /// From the name outwards: `*a[3]` is an array, then a pointer.
    pub derivations: SmallVec<[Derivation; 1]>,
    pub mark: Option<Box<UnitMark>>,
    pub is_reference: bool,
    /// Excludes any initialiser. Empty where nothing is written, as in `(int)`.
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum Derivation {
    Pointer {
        is_const: bool,
    },
    /// With its length, if written.
    Array(Option<Box<Expr>>),
    Function(Signature),
}

#[derive(Debug, Clone, Default)]
pub struct Signature {
    /// Empty for `()` and `(void)`. K&R parameters have the type and span of their declarations.
    pub parameters: Box<[Parameter]>,
    pub is_variadic: bool,
}

#[derive(Debug, Clone)]
pub struct Parameter {
    pub specifiers: Specifiers,
    pub declarator: Declarator,
    pub default: Option<Box<Initializer>>,
    pub span: Span,
}

/// The type in a cast, `sizeof` or compound literal. Its declarator has no name.
#[derive(Debug, Clone)]
pub struct TypeName {
    pub specifiers: Specifiers,
    pub declarator: Declarator,
}

#[derive(Debug, Clone)]
pub enum Initializer {
    Expr(Expr),
    /// In braces, or in the round brackets of `Timer t(a, b)`.
    List(Vec<InitializerItem>, Span),
    /// A list of more than 64 items, each a number written in place, with or without a sign,
    /// or a table of thousands of literals.
    NumberTable(Span),
}

#[derive(Debug, Clone)]
pub struct InitializerItem {
    pub designators: Vec<Designator>,
    pub value: Initializer,
}

#[derive(Debug, Clone)]
pub enum Designator {
    Member(Identifier),
    Index(Expr),
    Range(Expr, Expr),
}

#[derive(Debug, Clone)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum ExprKind {
    /// Also `true`, `false` and `nullptr`.
    Name(Name),
    Path(Box<Path>),
    This,
    Number(Number),
    /// The suffix of `250ms` or `3.0_deg`.
    UserLiteral(Name),
    Character,
    String,
    Paren(Box<Expr>),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// `a = b`, or with an operator `a += b`.
    Assign(Option<BinaryOp>, Box<Expr>, Box<Expr>),
    Conditional {
        condition: Box<Expr>,
        /// Absent in `a ?: b`.
        then: Option<Box<Expr>>,
        otherwise: Box<Expr>,
    },
    Comma(Box<[Expr]>),
    Call {
        callee: Box<Expr>,
        arguments: Box<[Expr]>,
    },
    Index {
        base: Box<Expr>,
        index: Box<Expr>,
    },
    Member {
        base: Box<Expr>,
        member: Identifier,
        is_arrow: bool,
    },
    Lambda(Box<Lambda>),
    /// The heading of `if (auto x = f(); x > 0)`, whose names last to the end of the statement.
    Declaring(Box<[Stmt]>),
    /// A unit mark just before or after an operand is also a cast, to an unspecified type.
    Cast(Box<TypeName>, Box<Expr>),
    /// Also `T{a, b}`, `new T(a, b)` under an `&`, and a bare `{a, b}`, whose type is unspecified.
    CompoundLiteral(Box<TypeName>, Box<Initializer>),
    /// `sizeof` or `alignof`, of an expression or an [`ExprKind::Type`].
    Sizeof(Box<Expr>),
    /// A type as an operand: `sizeof(int)`, `va_arg(list, double)`.
    Type(Box<TypeName>),
    /// `({ ... })`.
    Statements(Box<[Stmt]>),
    /// The results that a `_Generic` chooses between.
    Generic(Box<[Expr]>),
    /// A macro's whole expansion. The span is that of the invocation.
    Macro {
        definition: MacroId,
        expansion: Box<Expr>,
    },
    /// An argument, substituted in the nearest enclosing expansion of `definition`.
    /// That expansion has no [`ExprKind::Macro`] around it unless it is a whole expression.
    MacroArgument {
        definition: MacroId,
        index: u32,
        expr: Box<Expr>,
    },
    /// A label's address, or an unknown macro's argument that is neither expression nor type.
    Opaque,
}

#[derive(Debug, Clone)]
pub struct Lambda {
    pub specifiers: Specifiers,
    /// Has no name, and its first derivation is [`Derivation::Function`].
    pub declarator: Declarator,
    pub body: Vec<Stmt>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Number {
    pub value: f64,
    pub is_integer: bool,
    /// 2, 8, 10 or 16. A lone `0` is decimal.
    pub radix: u8,
    /// Digits written from the first that is not zero, trailing zeros too: 3 in `0.0250` and `100`.
    pub significant_digits: u8,
    /// How many of `L` its suffix has.
    pub longs: u8,
    /// Its suffix has a `U`.
    pub is_unsigned: bool,
    /// Its suffix is `F`.
    pub is_float: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Plus,
    Negate,
    Not,
    Complement,
    Dereference,
    AddressOf,
    PreIncrement,
    PreDecrement,
    PostIncrement,
    PostDecrement,
    /// `__real__` or `__imag__`.
    ComplexPart,
    Throw,
    /// `delete`, `co_await` or `co_yield`.
    Discard,
}

/// A statement. Labels are statements of their own, so that long switches stay flat.
#[derive(Debug, Clone)]
pub enum Stmt {
    Expr(Expr),
    Declaration(Box<Declaration>),
    Block(Vec<Stmt>),
    /// `if`, with each `else if` as a further arm.
    If {
        arms: Vec<(Expr, Stmt)>,
        otherwise: Option<Box<Stmt>>,
    },
    While(Expr, Box<Stmt>),
    DoWhile(Box<Stmt>, Expr),
    For(Box<For>),
    ForEach(Box<ForEach>),
    /// An unknown macro that heads a statement, as in `list_for_each(a, b) { ... }`.
    MacroLoop(Expr, Box<Stmt>),
    Switch(Expr, Box<Stmt>),
    /// With the upper end of a range.
    Case(Expr, Option<Box<Expr>>),
    Default,
    Label(Identifier),
    Goto(Identifier),
    ComputedGoto(Expr),
    Break,
    Continue,
    Return(Option<Expr>, Span),
    /// The branches of an `#if`, with an empty last one where there is no `#else`. Opens no scope.
    Alternatives(Vec<Vec<Stmt>>),
    /// A constructor's initialiser of one member or base.
    Initialize(Box<(Path, Initializer)>),
    Using(Box<Using>),
    /// `;`, `asm` or a static assertion.
    Empty,
    /// A statement lost to a syntax error.
    Error(Span),
}

#[derive(Debug, Clone)]
pub struct For {
    pub init: Stmt,
    pub condition: Option<Expr>,
    pub step: Option<Expr>,
    pub body: Stmt,
}

/// `for (init; element : range) body`.
#[derive(Debug, Clone)]
pub struct ForEach {
    pub init: Stmt,
    pub element: Declaration,
    pub range: Expr,
    pub body: Stmt,
}

#[derive(Debug, Clone)]
pub struct FunctionBody {
    pub statements: Vec<Stmt>,
    pub errors: Vec<Error>,
}
