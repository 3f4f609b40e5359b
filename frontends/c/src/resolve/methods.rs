//! Calls on an object: of its class's methods, or of those that containers and vectors have.

use unitlint_c_syntax::ast::{BaseType, Identifier, Specifiers};
use unitlint_c_syntax::{Name, Scope, Span};
use unitlint_hints::Signature;

use super::Resolver;
use super::calls::{Arguments, CallSite, unseen_class};
use super::library_types::{foreign, foreign_name, is_duration};
use super::names::undeclared;
use crate::ir::{Expr, ExprKind, Global, Member, Overload};
use crate::types::{Base, Class, Type, Width};

/// The owner, among the signatures, of the methods of any vector. The vector is their first argument.
const VECTOR: &str = "vector";
/// The owner of methods whose names say enough, whatever their class is.
const ANY_CLASS: &str = "*";

/// How ROS, Qt and the libraries for YAML and JSON give the number that a setting holds.
const READS_A_SETTING: [&str; 10] = [
    "as",
    "as_int",
    "as_double",
    "asInt",
    "asDouble",
    "asFloat",
    "toInt",
    "toUInt",
    "toDouble",
    "toFloat",
];

impl<'a> Resolver<'_, 'a> {
    pub(super) fn method_call(
        &mut self,
        receiver: &'a Expr<'a>,
        name: Identifier,
        is_arrow: bool,
        arguments: Arguments<'_, 'a>,
        span: Span,
    ) -> &'a Expr<'a> {
        let held = if is_arrow { receiver.held.element() } else { receiver.held };
        let site = CallSite { name: name.span, whole: span };
        let common = self.vocabulary.method(ANY_CLASS, name.name.as_str(), arguments.len());
        if let (Some(Signature { fills_format: true, .. }), Some(value)) =
            (common, arguments.first())
            && let Some(formatted) = self.formatted(receiver, value, span)
        {
            return formatted;
        } else if !is_arrow
            && (held.is_pointer() || !held.is_record())
            && let Some(known) = self.container_call(receiver, name.name.as_str(), arguments, site)
        {
            return known;
        } else if held.is_vector()
            && !matches!(receiver.kind, ExprKind::This)
            && let Some(known) = self.vector_call(receiver, name.name, arguments, site)
        {
            return known;
        } else if let Some(declared) =
            self.declared_call(receiver, held, name.name, arguments, site)
        {
            return declared;
        }
        let member = self.member(held, name);
        if member.field.is_some() {
            let callee = self.node(
                ExprKind::Member { base: receiver, member, is_arrow },
                name.span,
                member.held,
            );
            return self.call_value(callee, arguments, span);
        } else if is_duration(held) && name.name.as_str() == "time_since_epoch" {
            return self.opaque(&[receiver], span, held);
        }
        let method = self.undeclared_method(held, name.name, arguments.len());
        let call = self.apply(method, Some(self.changed(receiver)), arguments, site);
        let class =
            method.library.and_then(|_| self.vocabulary.member_type(ANY_CLASS, name.name.as_str()));
        class.map_or(call, |class| self.node(call.kind, span, foreign(class)))
    }

    pub(super) fn operator_call(
        &mut self,
        receiver: &'a Expr<'a>,
        operator: &str,
        arguments: Arguments<'_, 'a>,
        span: Span,
    ) -> &'a Expr<'a> {
        let site = CallSite { name: receiver.span, whole: span };
        self.declared_call(receiver, receiver.held, Name::new(operator), arguments, site)
            .unwrap_or_else(|| {
                self.opaque(&[&[receiver], arguments].concat(), span, Type::default())
            })
    }

    /// A method may change the unit of a vector, as `normalize` does.
    fn changed(&self, receiver: &'a Expr<'a>) -> &'a Expr<'a> {
        if receiver.held.is_vector() { self.lent(receiver) } else { receiver }
    }

    fn declared_call(
        &mut self,
        receiver: &'a Expr<'a>,
        held: Type<'a>,
        name: Name,
        arguments: Arguments<'_, 'a>,
        site: CallSite,
    ) -> Option<&'a Expr<'a>> {
        let types = self.types();
        let declaring = |class: &'a unitlint_c_syntax::ast::Record| {
            Some((class.scope, types.declared_in(class.scope, name)))
                .filter(|it| it.1.iter().any(|it| it.is_function()))
        };
        let class = held.record().filter(|it| !held.is_pointer() && !it.scope.is_file())?;
        let (scope, all) = declaring(class)
            .or_else(|| types.lineage(class).into_iter().skip(1).find_map(declaring))?;
        let method = self.chosen(&all, (scope, name), arguments);
        let call = self.apply(method, Some(self.changed(receiver)), arguments, site);
        let is_held = held.class == Class::Holder && !matches!(receiver.kind, ExprKind::This);
        Some(
            is_held
                .then(|| self.held_value(receiver, method, arguments, site.whole))
                .flatten()
                .unwrap_or(call),
        )
    }

    /// `window.push(x)` and `window.mean()`, where the template's parameter is the type of both.
    fn held_value(
        &self,
        holder: &'a Expr<'a>,
        method: &'a Global<'a>,
        arguments: Arguments<'_, 'a>,
        span: Span,
    ) -> Option<&'a Expr<'a>> {
        let is_parameter = |specifiers: &Specifiers| matches!(specifiers.base, BaseType::Parameter);
        let declared = method.declarations.first()?;
        let parameters = &declared.signature()?.parameters;
        // `set_cutoff(T hz)` and `T variance()` are about something else.
        let mut names = parameters
            .iter()
            .filter_map(|it| it.declarator.name)
            .map(|it| it.name)
            .chain([method.name]);
        let is_other = |name: Name| {
            self.vocabulary.is_quantitative(name.as_str())
                || self.vocabulary.is_spread(name.as_str())
        };
        (!names.any(is_other)).then_some(())?;
        let element = self.element(holder, span);
        match (&parameters[..], arguments) {
            ([only], [_])
                if declared.spelling() == "operator[]" && !is_parameter(&only.specifiers) =>
            {
                Some(element)
            }
            ([only], &[value]) if is_parameter(&only.specifiers) => {
                Some(self.node(ExprKind::Assign(None, element, value), span, Type::default()))
            }
            ([], []) if is_parameter(declared.specifiers) => Some(element),
            _ => None,
        }
    }

    fn undeclared_method(&self, held: Type<'a>, name: Name, arity: usize) -> &'a Global<'a> {
        let owner = foreign_name(held).unwrap_or(ANY_CLASS);
        let known = |owner| self.vocabulary.method(owner, name.as_str(), arity);
        let library = known(owner).or_else(|| known(ANY_CLASS));
        let class = held.record().map(|record| record.scope).filter(|scope| !scope.is_file());
        self.unseen_method(class.unwrap_or_else(|| unseen_class(owner)), name, arity, library)
    }

    /// A method or a constructor whose declaration is in a header that is not read.
    pub(super) fn unseen_method(
        &self,
        scope: Scope,
        name: Name,
        arity: usize,
        library: Option<&'a Signature>,
    ) -> &'a Global<'a> {
        let overload = Some(Overload { arity, types: None });
        self.arena.alloc(Global { overload, library, ..undeclared(name, scope) })
    }

    fn vector_call(
        &mut self,
        vector: &'a Expr<'a>,
        name: Name,
        arguments: Arguments<'_, 'a>,
        site: CallSite,
    ) -> Option<&'a Expr<'a>> {
        let arity = arguments.len() + 1;
        let library = self
            .vocabulary
            .method(VECTOR, name.as_str(), arity)
            .filter(|it| it.parameters.len() == arity)?;
        let method = self.unseen_method(unseen_class(VECTOR), name, arity, Some(library));
        let call = self.apply(method, None, &[&[vector], arguments].concat(), site);
        let gives_vector = self.vocabulary.member_type(VECTOR, name.as_str()) == Some(VECTOR);
        Some(if gives_vector { self.node(call.kind, call.span, vector.held) } else { call })
    }

    /// The methods of a container, a smart pointer, an `optional` or an `atomic`.
    fn container_call(
        &mut self,
        container: &'a Expr<'a>,
        method: &str,
        arguments: Arguments<'_, 'a>,
        site: CallSite,
    ) -> Option<&'a Expr<'a>> {
        let (held, span) = (container.held, site.whole);
        let store = |it: &Self, place, value| {
            it.node(ExprKind::Assign(None, place, value), span, Type::default())
        };
        Some(match (method, arguments) {
            (
                "get" | "value" | "load" | "data" | "lock" | "begin" | "cbegin" | "rbegin" | "end"
                | "cend",
                [],
            ) => container,
            ("value_or" | "load", &[other]) if held.is_known() => {
                self.after(&[other], container, span)
            }
            (_, []) if !held.is_known() && READS_A_SETTING.contains(&method) => container,
            ("store", &[value, ..]) if held.is_known() => store(self, container, value),
            ("at", &[index]) => self.index(container, index, span),
            ("front" | "back" | "top", []) => self.element(container, span),
            ("emplace_back" | "emplace", _) if held.is_record() && held.depth == 1 => {
                self.construct(held.element(), arguments, site.name, span)
            }
            ("push_back" | "push_front" | "push" | "emplace_back" | "fill", &[value])
                if !held.is_record() =>
            {
                store(self, self.element(container, container.span), value)
            }
            ("size", []) => {
                let name = Identifier { name: Name::new(method), span: site.name };
                let held = Type::of(Base::Integer(Width::Long));
                let member = Member { name, field: None, record: None, held, is_component: false };
                let (base, member) =
                    (self.opaque(&[container], span, held), self.arena.alloc(member));
                self.node(ExprKind::Member { base, member, is_arrow: false }, span, held)
            }
            ("find", _) if held.is_pointer() => self.after(arguments, container, span),
            _ if held.is_pointer() => {
                self.opaque(&[&[container], arguments].concat(), span, Type::default())
            }
            _ => return None,
        })
    }
}
