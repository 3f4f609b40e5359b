//! What the lowering meets in a file that is to be edited: the type of each value, and its use.
//!
//! The lowering reaches every expression, so nothing here walks a tree.

use rustc_hash::{FxHashMap, FxHashSet};
use unitlint_c_syntax::Span;
use unitlint_c_syntax::ast::{self, Derivation, Parameter};

use super::arithmetic::Arithmetic;
use super::loss::Loss;
use crate::declared::Declared;
use crate::ir::{BinaryOp, Expr, ExprKind, Global, Initializer, Member, Step, UnaryOp, unwrapped};
use crate::types::Type;

/// The spans that are keys here all lie in the main file.
#[derive(Default)]
pub(crate) struct Observed {
    /// Of the expressions that share a span, as in a macro's expansion, the outermost.
    pub(super) values: FxHashMap<Span, Value>,
    pub(super) parents: FxHashMap<Span, Parent>,
    pub(super) destinations: FxHashMap<Span, Destination>,
    /// For each argument of a macro, the addresses of its copies in the expansion.
    pub(super) copies: FxHashMap<Span, FxHashSet<usize>>,
    /// The items of every braced list. One that is an array's element indexes `arrays`.
    pub(super) items: FxHashMap<Span, Option<usize>>,
    /// The elements of each array that is initialised with numbers.
    pub(super) arrays: Vec<Vec<Span>>,
    /// The values that are stored in a bit-field, or added to one.
    pub(super) into_bit_fields: FxHashSet<Span>,
    /// By the span of the name.
    pub(super) declarators: FxHashMap<Span, Declarator>,
    /// By span and address, which together tell the parts of an expansion apart.
    types: FxHashMap<(Span, usize), Arithmetic>,
}

#[derive(Clone, Copy)]
pub(super) struct Value {
    pub held: Arithmetic,
    pub constant: Option<f64>,
    pub binding: Binding,
    /// The name, if it is nothing else.
    pub name: Option<&'static str>,
    pub scaled: Option<Scaled>,
    pub loss: Loss,
    /// The operand, if it is a cast that a conversion may go into.
    pub cast_of: Option<Span>,
}

/// How tightly an expression's outermost operator binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    Loose,
    Sum,
    Product,
    Tight,
}

impl Binding {
    pub fn of(op: BinaryOp) -> Binding {
        match op {
            BinaryOp::Multiply | BinaryOp::Divide | BinaryOp::Remainder => Binding::Product,
            BinaryOp::Add | BinaryOp::Subtract => Binding::Sum,
            _ => Binding::Loose,
        }
    }
}

/// A product or a quotient of something and a literal: `x * 25.4`.
#[derive(Clone, Copy)]
pub(super) struct Scaled {
    pub whole: Span,
    pub operand: Span,
    /// What the operand is multiplied by.
    pub factor: f64,
}

/// The expression that a value is an operand of.
#[derive(Clone, Copy)]
pub(super) struct Parent {
    pub span: Span,
    pub role: Role,
}

#[derive(Clone, Copy)]
pub(super) enum Role {
    /// With the other operand.
    Operand(BinaryOp, Span),
    /// The right side of `+=` and the like, with the type of the left side.
    Update(BinaryOp, Arithmetic),
    /// Of a conditional, with the other arm.
    Arm(Span),
    /// In brackets.
    Inner,
    /// Of a cast or another unary operator.
    Prefixed,
}

#[derive(Clone, Copy)]
pub(super) enum Destination {
    Stored(Arithmetic),
    /// An argument that no prototype describes, with the name of what is called.
    Passed(Span),
    /// An argument whose type chooses between functions of one name.
    Overloaded(Arithmetic),
    /// An argument for a reference.
    Bound,
}

pub(super) struct Declarator {
    pub name: &'static str,
    /// It is an array or a pointer, or a function that returns one.
    pub has_elements: bool,
    pub is_reference: bool,
    /// With its initialiser.
    pub end: u32,
    /// Its declaration declares other names too.
    pub has_siblings: bool,
}

impl Observed {
    /// Its operands have been noted before it.
    pub fn expression(&mut self, expr: &Expr) {
        if expr.span.file != 0 {
            return;
        }
        let held = self.type_of(expr);
        self.types.insert(key(expr), held);
        let mut written = expr;
        while let ExprKind::MacroArgument { expr: inner, .. } = &written.kind {
            written = inner;
        }
        if !std::ptr::eq(written, expr) {
            self.copies.entry(expr.span).or_default().insert(key(written).1);
        }
        let name = match written.kind {
            ExprKind::Local(_, name) => Some(name.as_str()),
            ExprKind::Global(global) => Some(global.name.as_str()),
            ExprKind::Enumerator(enumerator, _) => Some(enumerator.name.name.as_str()),
            _ => None,
        };
        let (constant, binding) = (expr.constant.map(|it| it.value), binding(written));
        let (scaled, loss, cast_of) = (scaled(written), self.loss(expr), cast_operand(written));
        self.values
            .insert(expr.span, Value { held, constant, binding, name, scaled, loss, cast_of });
        if let ExprKind::Assign(_, left, right) = expr.kind
            && matches!(unwrapped(left).kind, ExprKind::Member { member, .. } if is_bit_field(member))
        {
            self.into_bit_fields.insert(right.span);
        }
        self.adopt_operands(expr);
    }

    pub fn store(&mut self, value: unitlint_facts::Span, target: Type<'_>) {
        let value = Span { file: value.source, start: value.start, end: value.end };
        if value.file == 0 {
            self.destinations.insert(value, Destination::Stored(Arithmetic::of(target)));
        }
    }

    /// `parameter` is what the callee's prototype says, if it has one.
    pub fn argument(
        &mut self,
        value: Span,
        callee: (Span, Option<&Global<'_>>),
        parameter: Option<(&Parameter, Type<'_>)>,
    ) {
        let is_overloaded = callee.1.and_then(|it| it.overload?.types).is_some();
        let destination = match parameter {
            None => Destination::Passed(callee.0),
            Some((it, _)) if it.declarator.is_reference && !it.specifiers.is_const => {
                Destination::Bound
            }
            Some((_, held)) if is_overloaded => Destination::Overloaded(Arithmetic::of(held)),
            Some((_, held)) => Destination::Stored(Arithmetic::of(held)),
        };
        if value.file == 0 {
            self.destinations.insert(value, destination);
        }
    }

    /// A list is noted before the lists within it.
    pub fn initializer(&mut self, initializer: Initializer<'_>, target: Type<'_>) {
        let Initializer::Parts(parts) = initializer else { return };
        let is_array = target.depth > 0 && !target.is_record();
        let (mut waiting, mut new) = (Vec::from_iter(parts), Vec::new());
        while let Some(part) = waiting.pop() {
            if let (Some(Step::Member(member)), Initializer::Value(it)) =
                (part.path.last(), part.value)
                && is_bit_field(member)
            {
                self.into_bit_fields.insert(it.span);
            }
            match part.value {
                Initializer::Value(it)
                    if it.span.file == 0 && !self.items.contains_key(&it.span) =>
                {
                    new.push(it.span)
                }
                Initializer::Parts(inner) if is_array => waiting.extend(inner),
                _ => {}
            }
        }
        let array = is_array.then_some(self.arrays.len());
        self.items.extend(new.iter().map(|&span| (span, array)));
        self.arrays.extend(is_array.then_some(new));
    }

    pub fn declaration(&mut self, declared: Declared<'_>) {
        let last = match declared.initializer {
            Some(ast::Initializer::Expr(expr)) => expr.span,
            Some(ast::Initializer::List(_, span) | ast::Initializer::NumberTable(span)) => *span,
            _ => declared.declarator.span,
        };
        let has_siblings = declared.has_siblings;
        let has_elements = declared
            .declarator
            .derivations
            .iter()
            .any(|it| matches!(it, Derivation::Array(_) | Derivation::Pointer { .. }));
        let (name, is_reference) = (declared.spelling(), declared.declarator.is_reference);
        if declared.name_span().file == 0 && last.file == 0 {
            self.declarators.insert(
                declared.name_span(),
                Declarator { name, has_elements, is_reference, end: last.end, has_siblings },
            );
        }
    }

    /// The resolver's types leave out the signs and sizes that operators give.
    fn type_of(&self, expr: &Expr) -> Arithmetic {
        use BinaryOp::{ShiftLeft, ShiftRight};
        if let Some(&known) = self.types.get(&key(expr)) {
            return known;
        }
        match &unwrapped(expr).kind {
            ExprKind::Number(number) => Arithmetic::of_literal(number),
            ExprKind::Enumerator(_, Some(it)) if it.value.abs() <= f64::from(i32::MAX) => {
                Arithmetic::INT
            }
            // What a range-based `for` takes from a container stands in the container's place.
            ExprKind::Element(container) if container.span == expr.span => Arithmetic::NoNumber,
            ExprKind::Binary(op, ..) if is_comparison(*op) => Arithmetic::INT,
            ExprKind::Binary(BinaryOp::And | BinaryOp::Or, ..)
            | ExprKind::Unary(UnaryOp::Not, _) => Arithmetic::INT,
            ExprKind::Unary(UnaryOp::Plus | UnaryOp::Negate | UnaryOp::Complement, operand)
            | ExprKind::Binary(ShiftLeft | ShiftRight, operand, _) => {
                self.type_of(operand).common(Arithmetic::INT)
            }
            ExprKind::Binary(_, first, second)
            | ExprKind::Conditional { then: Some(first), otherwise: second, .. } => {
                self.type_of(first).common(self.type_of(second))
            }
            ExprKind::Conditional { condition, otherwise, .. } => {
                self.type_of(condition).common(self.type_of(otherwise))
            }
            ExprKind::Comma([.., last]) => self.type_of(last),
            _ => Arithmetic::of(expr.held),
        }
    }

    fn loss(&self, expr: &Expr) -> Loss {
        use BinaryOp::{Add, Divide, Multiply, Subtract};
        let of = |it: &Expr| self.values.get(&it.span).map(|it| it.loss).unwrap_or_default();
        match unwrapped(expr).kind {
            ExprKind::Cast(_, operand) => {
                let cast = |it: &Expr| Loss::of_cast(self.type_of(it), self.type_of(expr));
                of(operand)
                    | match unwrapped(operand).kind {
                        // Of two `uint16_t`, `(uint16_t)(now - start)` only undoes their promotion.
                        ExprKind::Binary(Subtract, left, right) => cast(left) | cast(right),
                        _ => cast(operand),
                    }
            }
            ExprKind::Call(call) => match call.callee.kind {
                ExprKind::Global(function) => {
                    Loss::of_call(function.name.as_str(), call.arguments.iter().map(|it| of(it)))
                }
                _ => Loss::default(),
            },
            ExprKind::Unary(UnaryOp::Plus | UnaryOp::Negate, operand) => of(operand),
            ExprKind::Binary(Add | Subtract | Multiply | Divide, first, second)
            | ExprKind::Conditional { then: Some(first), otherwise: second, .. } => {
                of(first) | of(second)
            }
            _ => Loss::default(),
        }
    }

    fn adopt_operands(&mut self, parent: &Expr) {
        let mut adopt = |operand: &Expr, role| {
            if operand.span != parent.span {
                self.parents.insert(operand.span, Parent { span: parent.span, role });
            }
        };
        match &parent.kind {
            ExprKind::Binary(op, left, right) => {
                adopt(left, Role::Operand(*op, right.span));
                adopt(right, Role::Operand(*op, left.span));
            }
            ExprKind::Assign(Some(op), left, right) => {
                adopt(right, Role::Update(*op, Arithmetic::of(left.held)))
            }
            ExprKind::Conditional { then: Some(then), otherwise, .. } => {
                adopt(then, Role::Arm(otherwise.span));
                adopt(otherwise, Role::Arm(then.span));
            }
            ExprKind::Paren(inner) => adopt(inner, Role::Inner),
            ExprKind::Unary(_, operand) | ExprKind::Cast(_, operand) => {
                adopt(operand, Role::Prefixed)
            }
            _ => {}
        }
    }
}

pub(super) fn is_comparison(op: BinaryOp) -> bool {
    use BinaryOp::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
    matches!(op, Less | Greater | LessEqual | GreaterEqual | Equal | NotEqual)
}

fn key(expr: &Expr) -> (Span, usize) {
    (expr.span, std::ptr::from_ref(expr).addr())
}

/// A macro binds as its expansion does: `#define TOTAL a + b`.
fn binding(expr: &Expr) -> Binding {
    match &expr.kind {
        ExprKind::Macro { expansion: inner, .. } | ExprKind::MacroArgument { expr: inner, .. } => {
            binding(inner)
        }
        // `a % 7 * 1000` is right, but is easily misread.
        ExprKind::Binary(BinaryOp::Remainder, ..) => Binding::Sum,
        ExprKind::Binary(op, ..) => Binding::of(*op),
        ExprKind::Assign(..) | ExprKind::Conditional { .. } | ExprKind::Comma(_) => Binding::Loose,
        _ => Binding::Tight,
    }
}

fn is_bit_field(member: &Member) -> bool {
    member.field.is_some_and(|field| {
        let mut all = field.record.members.iter().flatten().flat_map(|it| &it.declarators);
        all.any(|it| {
            it.bit_width.is_some() && std::ptr::eq(&it.declarator, field.declared.declarator)
        })
    })
}

fn cast_operand(expr: &Expr) -> Option<Span> {
    match expr.kind {
        ExprKind::Paren(inner) => cast_operand(inner),
        ExprKind::Cast(_, operand) if operand.span != expr.span && !adds_a_half(operand) => {
            Some(operand.span)
        }
        _ => None,
    }
}

/// The half in `(int)(wait_s + 0.5)` rounds, and must not be converted to 500 ms.
fn adds_a_half(expr: &Expr) -> bool {
    let ExprKind::Binary(BinaryOp::Add | BinaryOp::Subtract, left, right) = unwrapped(expr).kind
    else {
        return false;
    };
    [left, right].iter().any(|it| it.constant.is_some_and(|it| it.value == 0.5))
}

fn scaled(expr: &Expr) -> Option<Scaled> {
    let (op, left, right) = match &expr.kind {
        ExprKind::Paren(inner) => return scaled(inner),
        ExprKind::Binary(op, left, right) if left.span.end <= right.span.start => (op, left, right),
        _ => return None,
    };
    let (operand, factor) = match (op, &left.kind, &right.kind) {
        (BinaryOp::Multiply, _, ExprKind::Number(number)) => (left, number.value),
        (BinaryOp::Divide, _, ExprKind::Number(number)) => (left, 1.0 / number.value),
        (BinaryOp::Multiply, ExprKind::Number(number), _) => (right, number.value),
        _ => return None,
    };
    Some(Scaled { whole: expr.span, operand: operand.span, factor })
}
