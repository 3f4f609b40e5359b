//! Writes trees as short text: types left to right, and every operator in brackets.

use unitlint_c_syntax::ast::*;
use unitlint_c_syntax::{Span, TranslationUnit};

pub fn unit(unit: &TranslationUnit) -> String {
    let (renderer, inner) = (Renderer(unit, true), Renderer(unit, false));
    join(&unit.items().collect::<Vec<_>>(), "; ", |item| match item {
        Item::Declaration(declaration) => renderer.declaration(declaration),
        Item::Using(using) => format!("using {}", renderer.path(&using.path)),
        Item::Function(function) => {
            let body = inner.statements(&unit.parse_body(function).statements);
            format!("{} {{{body}}}", renderer.typed(&function.specifiers, &function.declarator))
        }
    })
}

fn join<T>(items: &[T], separator: &str, render: impl Fn(&T) -> String) -> String {
    items.iter().map(render).collect::<Vec<_>>().join(separator)
}

fn optional<T>(item: Option<T>, render: impl Fn(T) -> String) -> String {
    item.map(render).unwrap_or_default()
}

/// The flag says whether names are shown with their scopes.
pub struct Renderer<'a>(pub &'a TranslationUnit, pub bool);

impl Renderer<'_> {
    /// Panics if the span lies outside its file.
    fn check(&self, span: Span) {
        crate::source(self.0, span);
    }

    fn path(&self, path: &Path) -> String {
        let argument = |argument: &TemplateArgument| match argument {
            TemplateArgument::Type(it) => self.typed(&it.specifiers, &it.declarator),
            TemplateArgument::Number(number) => number.to_string(),
            TemplateArgument::Other => "?".to_owned(),
        };
        join(&path.segments, "::", |segment| match &segment.arguments[..] {
            [] => segment.name.name.to_string(),
            arguments => format!("{}<{}>", segment.name.name, join(arguments, ", ", argument)),
        })
    }

    fn declaration(&self, declaration: &Declaration) -> String {
        self.check(declaration.span);
        if declaration.declarators.is_empty() {
            return self.base(&declaration.specifiers);
        }
        join(&declaration.declarators, ", ", |declared| {
            self.typed(&declaration.specifiers, &declared.declarator)
                + &optional(declared.bit_width.as_ref(), |width| {
                    format!(" bits {}", self.expr(width))
                })
                + &optional(declared.initializer.as_ref(), |value| {
                    format!(" = {}", self.initializer(value))
                })
        })
    }

    fn typed(&self, specifiers: &Specifiers, declarator: &Declarator) -> String {
        self.check(declarator.span);
        let derivations = join(&declarator.derivations, "", |derivation| match derivation {
            Derivation::Pointer { is_const } => if *is_const { "const*" } else { "*" }.to_owned(),
            Derivation::Array(length) => {
                format!("[{}]", optional(length.as_ref(), |length| self.expr(length)))
            }
            Derivation::Function(signature) => {
                let list = join(&signature.parameters, ", ", |it| {
                    Renderer(self.0, false).typed(&it.specifiers, &it.declarator)
                });
                format!("fn({list}{}) ", if signature.is_variadic { "..." } else { "" })
            }
        });
        let scope = Some(specifiers.scope).filter(|_| self.1);
        let name = optional(declarator.name, |name| {
            format!("{}: ", scope.unwrap_or_default().qualify(name.name.as_str()))
        });
        let derivations =
            if declarator.is_reference { format!("{derivations}&") } else { derivations };
        let mark = optional(declarator.mark.as_ref(), |mark| format!("<{}> ", mark.text));
        format!("{name}{mark}{derivations}{}", self.base(specifiers))
    }

    fn base(&self, specifiers: &Specifiers) -> String {
        let tag = |tag: Option<Identifier>| optional(tag, |tag| format!(" {}", tag.name));
        let enumerator = |it: &Enumerator| {
            it.name.name.to_string()
                + &optional(it.value.as_ref(), |value| format!("={}", self.expr(value)))
        };
        let base = match &specifiers.base {
            BaseType::Unspecified => "?".to_owned(),
            BaseType::Named(name) => name.name.to_string(),
            BaseType::Path(path) => self.path(path),
            BaseType::Typeof(operand) => format!("typeof {}", self.expr(operand)),
            BaseType::Record(record) => {
                let members = optional(record.members.as_ref(), |all| {
                    format!("{{{}}}", join(all, "; ", |it| self.declaration(it)))
                });
                let bases = join(&record.bases, "", |base| format!(":{}", self.path(base)));
                format!(
                    "{}{}{bases}{members}",
                    if record.is_union { "union" } else { "struct" },
                    tag(record.tag)
                )
            }
            BaseType::Enum(it) => {
                format!(
                    "enum{}{}",
                    tag(it.tag),
                    optional(it.enumerators.as_ref(), |all| format!(
                        "{{{}}}",
                        join(all, " ", enumerator)
                    ))
                )
            }
            plain => format!("{plain:?}"),
        };
        let storage =
            optional(Some(specifiers.storage).filter(|&it| it != Storage::Default), |it| {
                format!("{it:?} ")
            });
        let mark = optional(specifiers.mark.as_ref(), |mark| format!("<{}>", mark.text));
        format!("{storage}{}{base}{mark}", if specifiers.is_const { "const " } else { "" })
    }

    fn initializer(&self, initializer: &Initializer) -> String {
        let designator = |designator: &Designator| match designator {
            Designator::Member(member) => format!(".{} ", member.name),
            Designator::Index(index) => format!("[{}] ", self.expr(index)),
            Designator::Range(first, last) => {
                format!("[{}..{}] ", self.expr(first), self.expr(last))
            }
        };
        match initializer {
            Initializer::Expr(expr) => self.expr(expr),
            Initializer::NumberTable(_) => "table".to_owned(),
            Initializer::List(items, _) => {
                format!(
                    "{{{}}}",
                    join(items, ", ", |item| join(&item.designators, "", designator)
                        + &self.initializer(&item.value))
                )
            }
        }
    }

    pub fn expr(&self, expr: &Expr) -> String {
        self.check(expr.span);
        let list = |exprs: &[Expr]| join(exprs, ", ", |expr| self.expr(expr));
        let type_name = |it: &TypeName| self.typed(&it.specifiers, &it.declarator);
        let macro_name = |id| self.0.macro_definition(id).name.name;
        match &expr.kind {
            ExprKind::Name(name) => name.to_string(),
            ExprKind::Path(path) => self.path(path),
            ExprKind::UserLiteral(suffix) => format!("literal {suffix}"),
            ExprKind::Declaring(statements) => format!("({})", self.statements(statements)),
            ExprKind::Lambda(it) => {
                format!(
                    "{} {{{}}}",
                    self.typed(&it.specifiers, &it.declarator),
                    self.statements(&it.body)
                )
            }
            ExprKind::Number(number) => number.value.to_string(),
            ExprKind::Paren(inner) => self.expr(inner),
            ExprKind::Unary(operator, operand) => format!("({operator:?} {})", self.expr(operand)),
            ExprKind::Binary(operator, left, right) => {
                format!("({} {operator:?} {})", self.expr(left), self.expr(right))
            }
            ExprKind::Assign(operator, left, right) => {
                format!(
                    "({} {}= {})",
                    self.expr(left),
                    optional(*operator, |it| format!("{it:?}")),
                    self.expr(right)
                )
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                format!(
                    "({} ? {} : {})",
                    self.expr(condition),
                    optional(then.as_ref(), |it| self.expr(it)),
                    self.expr(otherwise)
                )
            }
            ExprKind::Comma(operands) => format!("({})", list(operands)),
            ExprKind::Call { callee, arguments } => {
                format!("{}({})", self.expr(callee), list(arguments))
            }
            ExprKind::Index { base, index } => format!("{}[{}]", self.expr(base), self.expr(index)),
            ExprKind::Member { base, member, is_arrow } => {
                format!("{}{}{}", self.expr(base), if *is_arrow { "->" } else { "." }, member.name)
            }
            ExprKind::Cast(target, operand) => {
                format!("({} as {})", self.expr(operand), type_name(target))
            }
            ExprKind::CompoundLiteral(target, value) => {
                type_name(target) + &self.initializer(value)
            }
            ExprKind::Sizeof(operand) => format!("(sizeof {})", self.expr(operand)),
            ExprKind::Type(operand) => format!("type {}", type_name(operand)),
            ExprKind::Statements(statements) => format!("({{{}}})", self.statements(statements)),
            ExprKind::Generic(results) => format!("generic({})", list(results)),
            ExprKind::Macro { definition, expansion } => {
                format!("{}<{}>", macro_name(*definition), self.expr(expansion))
            }
            ExprKind::MacroArgument { definition, index, expr } => {
                format!("{}#{index}<{}>", macro_name(*definition), self.expr(expr))
            }
            plain => format!("{plain:?}"),
        }
    }

    fn statements(&self, statements: &[Stmt]) -> String {
        join(statements, "; ", |statement| self.statement(statement))
    }

    fn statement(&self, statement: &Stmt) -> String {
        let headed = |word: &str, head: &Expr, body: &Stmt| {
            format!("{word} {} {}", self.expr(head), self.statement(body))
        };
        let maybe = |expr: Option<&Expr>| optional(expr, |expr| format!(" {}", self.expr(expr)));
        match statement {
            Stmt::Expr(expr) => self.expr(expr),
            Stmt::Declaration(declaration) => self.declaration(declaration),
            Stmt::Block(statements) => format!("{{{}}}", self.statements(statements)),
            Stmt::If { arms, otherwise } => {
                join(arms, " el", |(condition, body)| headed("if", condition, body))
                    + &optional(otherwise.as_ref(), |body| {
                        format!(" else {}", self.statement(body))
                    })
            }
            Stmt::While(condition, body) => headed("while", condition, body),
            Stmt::DoWhile(body, condition) => headed("do", condition, body),
            Stmt::MacroLoop(head, body) => headed("loop", head, body),
            Stmt::Switch(value, body) => headed("switch", value, body),
            Stmt::For(it) => {
                format!(
                    "for {}{}{} {}",
                    self.statement(&it.init),
                    maybe(it.condition.as_ref()),
                    maybe(it.step.as_ref()),
                    self.statement(&it.body)
                )
            }
            Stmt::ForEach(it) => {
                headed(&format!("for {} in", self.declaration(&it.element)), &it.range, &it.body)
            }
            Stmt::Initialize(it) => format!("init {}{}", self.path(&it.0), self.initializer(&it.1)),
            Stmt::Using(using) => format!("using {}", self.path(&using.path)),
            Stmt::Case(first, last) => {
                format!("case {}{}", self.expr(first), maybe(last.as_deref()))
            }
            Stmt::Label(label) => format!("{}:", label.name),
            Stmt::Goto(label) => format!("goto {}", label.name),
            Stmt::ComputedGoto(target) => format!("goto *{}", self.expr(target)),
            Stmt::Return(value, _) => format!("return{}", maybe(value.as_ref())),
            Stmt::Alternatives(branches) => {
                format!("[{}]", join(branches, " | ", |branch| self.statements(branch)))
            }
            Stmt::Error(span) => format!("error `{}`", crate::source(self.0, *span)),
            plain => format!("{plain:?}"),
        }
    }
}
