//! Finds what a call calls: a function, a constructor, a pointer, or a helper of the standard library.

use unitlint_c_syntax::ast::{self, ExprKind as Written, TemplateArgument};
use unitlint_c_syntax::{Name, Scope, Span};

use super::Resolver;
use super::library_types::{foreign_name, full_name, is_duration, is_message};
use super::lookup::{Mention, NamedValue};
use super::names::undeclared;
use crate::constant;
use crate::declared::Declared;
use crate::ir::{Call, Cast, Expr, ExprKind, Global, Overload};
use crate::syntax::unwrapped;
use crate::types::{Base, Class, Type};

pub(super) type Arguments<'s, 'a> = &'s [&'a Expr<'a>];

/// Where a call stands, and where the name of what it calls does.
#[derive(Clone, Copy)]
pub(super) struct CallSite {
    pub name: Span,
    pub whole: Span,
}

impl<'a> Resolver<'_, 'a> {
    pub(super) fn call(
        &mut self,
        callee: &'a ast::Expr,
        arguments: &'a [ast::Expr],
        span: Span,
    ) -> &'a Expr<'a> {
        // The functions that a `_Generic` chooses between do the same to their arguments.
        let chosen = match &unwrapped(callee).kind {
            Written::Generic(choices) => choices.last().unwrap_or(callee),
            _ => callee,
        };
        let (mention, template_arguments, name) = match &unwrapped(chosen).kind {
            Written::Name(name) => (Mention::plain(*name, self.body.scope), &[][..], chosen.span),
            Written::Path(path) => {
                (Mention::of(path, self.body.scope), path.arguments(), path.last().span)
            }
            Written::Member { base, member, is_arrow } if self.is_cpp => {
                let (receiver, arguments) =
                    (self.expression(base), self.each(arguments, Self::expression));
                return self.method_call(receiver, *member, *is_arrow, arguments, span);
            }
            _ => {
                let (callee, arguments) =
                    (self.expression(callee), self.each(arguments, Self::expression));
                return self.call_value(callee, arguments, span);
            }
        };
        if matches!(mention.name.as_str(), "offsetof" | "__builtin_offsetof") {
            return self.node(ExprKind::Sizeof, span, Type::INTEGER);
        }
        let (arguments, site) =
            (self.each(arguments, Self::expression), CallSite { name, whole: span });
        if let [Expr { constant: Some(argument), .. }] = arguments
            && let constant @ Some(_) = constant::of_call(mention.name.as_str(), *argument)
        {
            let (kind, held) = (ExprKind::NamedNumber, Type::of(Base::Floating));
            return self.arena.alloc(Expr { kind, span, held, constant });
        }
        match self.local_or_field(mention, callee.span) {
            Some(near) => self.call_value(near, arguments, span),
            None if self.is_cpp => self.cpp_call(mention, template_arguments, arguments, site),
            None => {
                let function = self.c_function(mention.name);
                self.apply(function, None, arguments, site)
            }
        }
    }

    /// The function of a name at file scope, declared or not.
    pub(super) fn c_function(&mut self, name: Name) -> &'a Global<'a> {
        let all = self.types().declared_in(Scope::default(), name);
        let library = self.vocabulary.signature(name.as_str());
        let found = all
            .first()
            .map_or(undeclared(name, Scope::default()), |first| *self.global_among(*first, &all));
        self.arena.alloc(Global { library, ..found })
    }

    fn cpp_call(
        &mut self,
        mention: Mention<'a>,
        template_arguments: &'a [TemplateArgument],
        arguments: Arguments<'_, 'a>,
        site: CallSite,
    ) -> &'a Expr<'a> {
        if let Some(NamedValue::Ordinary(scope)) = self.types().find_value(mention) {
            let all = self.types().declared_in(scope, mention.name);
            if let Some(&variable) = all.iter().find(|it| !it.is_function()) {
                let global = self.global_among(variable, &all);
                let callee = self.node(ExprKind::Global(global), site.name, global.held);
                return self.call_value(callee, arguments, site.whole);
            }
            let function = self.chosen(&all, (scope, mention.name), arguments);
            return self.apply(function, None, arguments, site);
        }
        if let Some(made) = self.type_called(mention, template_arguments, arguments.len()) {
            return self.construct(made, arguments, site.name, site.whole);
        }
        self.standard_helper(mention, template_arguments, arguments, site).unwrap_or_else(|| {
            let function = self.undeclared_function(mention, arguments.len());
            self.apply(function, None, arguments, site)
        })
    }

    /// The overload that takes the arguments. If that is not clear, only its name is known.
    pub(super) fn chosen(
        &mut self,
        all: &[Declared<'a>],
        (scope, name): (Scope, Name),
        arguments: Arguments<'_, 'a>,
    ) -> &'a Global<'a> {
        if let Some(function) = self.types().choose(all, arguments) {
            return self.global_among(function, all);
        }
        let library = scope.is_file().then(|| self.vocabulary.signature(name.as_str())).flatten();
        let overload = Some(Overload { arity: arguments.len(), types: Some(Default::default()) });
        let library = library.filter(|it| it.parameters.len() == arguments.len());
        self.arena.alloc(Global { overload, library, ..undeclared(name, scope) })
    }

    /// `Pose(x, y)` makes an object, where an undeclared `Sleep(t)` is a function.
    fn type_called(
        &self,
        mention: Mention<'a>,
        template_arguments: &'a [TemplateArgument],
        count: usize,
    ) -> Option<Type<'a>> {
        self.types().declared_type(mention, template_arguments).or_else(|| {
            let held = self.types().library_type(mention, template_arguments);
            let is_type = match foreign_name(held) {
                Some(name) => {
                    held.is_vector()
                        || is_duration(held)
                        || count == 0 && is_message(name)
                        || self.vocabulary.constructor(name, count).is_some()
                }
                None => {
                    held.is_known()
                        && (!held.is_pointer() || !template_arguments.is_empty())
                        && !held.is_record()
                }
            };
            is_type.then_some(held)
        })
    }

    fn undeclared_function(&self, mention: Mention<'a>, arity: usize) -> &'a Global<'a> {
        let name = mention.name.as_str();
        let is_standard = mention.is_in_standard_library() && mention.qualifiers.len() == 1;
        let by_name = self
            .vocabulary
            .signature(name)
            .filter(|_| is_standard || mention.qualifiers.is_empty());
        let scope = self.assumed_scope(mention, by_name.is_some());
        let by_owner = || self.vocabulary.method(&full_name(mention.qualifier()?.0), name, arity);
        let library = by_owner()
            .or(by_name.filter(|it| it.parameters.len() >= arity || mention.qualifiers.is_empty()));
        let overload = (!scope.is_file()).then_some(Overload { arity, types: None });
        self.arena.alloc(Global { overload, library, ..undeclared(mention.name, scope) })
    }

    pub(super) fn cast_to(
        &self,
        held: Type<'a>,
        operand: &'a Expr<'a>,
        span: Span,
    ) -> &'a Expr<'a> {
        self.converted(Cast { mark: None, written: None, changes_type: true }, operand, span, held)
    }

    /// Makes a value of a type from some arguments. `name` is what a finding calls the constructor.
    pub(super) fn construct(
        &mut self,
        held: Type<'a>,
        arguments: Arguments<'_, 'a>,
        name: Span,
        span: Span,
    ) -> &'a Expr<'a> {
        let constructor = match (held.record(), foreign_name(held), arguments) {
            _ if held.is_pointer() => None,
            (_, _, &[only]) if !held.is_record() || held.is_vector() && only.held.is_vector() => {
                return self.cast_to(held, only, span);
            }
            (_, _, [_, _] | [_, _, _])
                if held.is_vector() && self.are_components(held, arguments) =>
            {
                return self.node(
                    ExprKind::Components(self.arena.alloc_slice_copy(arguments)),
                    span,
                    held,
                );
            }
            (_, Some("std::thread" | "std::jthread"), &[function, ref rest @ ..])
                if function.held.call.is_some() =>
            {
                let call = self.call_value(function, rest, span);
                return self.opaque(&[call], span, held);
            }
            (Some(record), ..) => record.scope.name().and_then(|class| {
                let all = self.types().declared_in(record.scope, class);
                let chosen = self.types().choose(&all, arguments)?;
                Some(self.global_among(chosen, &all))
            }),
            (_, Some(class), _) => {
                self.vocabulary.constructor(class, arguments.len()).map(|library| {
                    let own = Name::new(class.rsplit(':').next().unwrap_or(class));
                    self.unseen_method(unseen_class(class), own, arguments.len(), Some(library))
                })
            }
            _ => None,
        };
        match constructor {
            Some(constructor) => {
                let call = self.apply(constructor, None, arguments, CallSite { name, whole: span });
                self.opaque(&[call], span, held)
            }
            None => self.opaque(arguments, span, held),
        }
    }

    /// `Vector3(x, y, z)`, but not the `Polar(r, phi)` of a class that merely has short fields.
    fn are_components(&self, held: Type<'a>, arguments: Arguments<'_, 'a>) -> bool {
        let name = held.record().and_then(|record| record.tag).map(|tag| tag.name.as_str());
        name.is_none_or(super::type_names::is_vector_name)
            && arguments.iter().all(|it| !it.held.is_record() || it.held.class == Class::Holder)
    }

    /// Calls a pointer, a lambda or an object.
    pub(super) fn call_value(
        &mut self,
        callee: &'a Expr<'a>,
        arguments: Arguments<'_, 'a>,
        span: Span,
    ) -> &'a Expr<'a> {
        match arguments {
            &[index] if callee.held.is_vector() => self.index(callee, index, span),
            _ if self.is_cpp && callee.held.is_record() => {
                self.operator_call(callee, "operator()", arguments, span)
            }
            _ => self.call_node(callee, None, arguments, span),
        }
    }

    pub(super) fn apply(
        &self,
        function: &'a Global<'a>,
        receiver: Option<&'a Expr<'a>>,
        arguments: Arguments<'_, 'a>,
        site: CallSite,
    ) -> &'a Expr<'a> {
        let callee = self.node(ExprKind::Global(function), site.name, function.held);
        self.call_node(callee, receiver, arguments, site.whole)
    }

    fn call_node(
        &self,
        callee: &'a Expr<'a>,
        receiver: Option<&'a Expr<'a>>,
        arguments: Arguments<'_, 'a>,
        span: Span,
    ) -> &'a Expr<'a> {
        let parameters = callee.held.call.map_or(&[][..], |(signature, _)| &signature.parameters);
        let arguments = self.arena.alloc_slice_fill_with(arguments.len(), |index| match parameters
            .get(index)
        {
            Some(it) if it.declarator.is_reference && !it.specifiers.is_const => {
                self.lent(arguments[index])
            }
            _ => arguments[index],
        });
        let held = if callee.held.call.is_some() { callee.held.result() } else { Type::default() };
        self.node(
            ExprKind::Call(self.arena.alloc(Call { callee, receiver, arguments })),
            span,
            held,
        )
    }

    /// The calls that a function's default arguments amount to, one for each.
    pub fn default_arguments(
        &mut self,
        declared: Declared<'a>,
        function: &'a Global<'a>,
    ) -> Vec<&'a Expr<'a>> {
        let parameters = declared.signature().map_or(&[][..], |signature| &signature.parameters);
        let defaults = parameters.iter().enumerate().filter_map(|(index, it)| {
            match it.default.as_deref()? {
                ast::Initializer::Expr(value) if !matches!(value.kind, Written::Number(_)) => {
                    Some((index, value))
                }
                _ => None,
            }
        });
        let call = |(index, value): (usize, &'a ast::Expr)| {
            let mut arguments = vec![self.opaque(&[], value.span, Type::default()); index];
            arguments.push(self.expression(value));
            self.apply(
                function,
                None,
                &arguments,
                CallSite { name: declared.name_span(), whole: value.span },
            )
        };
        defaults.map(call).collect()
    }
}

/// The scope of a class that is known by its name alone.
pub(super) fn unseen_class(name: &str) -> Scope {
    Scope::default().child(Name::new(name))
}
