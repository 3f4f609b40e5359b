//! Binds a name to a local, a field, a global or an enumerator.

use unitlint_c_syntax::ast::{self, BaseType, Enumerator, Identifier};
use unitlint_c_syntax::{Name, Scope, Span};

use super::library_types::{foreign, foreign_name};
use super::lookup::{Mention, NamedValue, own_field};
use super::type_names::conventional_type;
use super::{Body, Resolver};
use crate::constant::{Constant, standard};
use crate::declared::Declared;
use crate::ir::{Expr, ExprKind, Global, Member};
use crate::types::{Base, Class, Field, Type, is_component_name, is_tuple};

/// Constants may be defined by others this deep.
const DEEPEST_DEFINITION: usize = 32;

impl<'a> Resolver<'_, 'a> {
    pub(super) fn name(&mut self, mention: Mention<'a>, span: Span) -> &'a Expr<'a> {
        if let Some(near) = self.local_or_field(mention, span) {
            return near;
        }
        let (kind, held, constant) = match self.types().find_value(mention) {
            Some(NamedValue::Enumerator(enumerator)) => {
                let value = self.enumerator_value(enumerator);
                (
                    ExprKind::Enumerator(enumerator, value),
                    Type::of(Base::Flag),
                    value.map(Constant::named),
                )
            }
            Some(NamedValue::Ordinary(scope)) => {
                let all = self.types().declared_in(scope, mention.name);
                let Some(&first) = all.first() else {
                    return self.opaque(&[], span, Type::default());
                };
                let global = self.global_among(first, &all);
                let constant = global
                    .definition
                    .map(Constant::named)
                    .or_else(|| standard(mention.name.as_str()));
                (ExprKind::Global(global), global.held, constant)
            }
            None => match standard_constant(mention) {
                Some(constant) => (ExprKind::NamedNumber, Type::default(), Some(constant)),
                None => {
                    (ExprKind::Global(self.undeclared_variable(mention)), Type::default(), None)
                }
            },
        };
        self.arena.alloc(Expr { kind, span, held, constant })
    }

    pub(super) fn local_or_field(
        &mut self,
        mention: Mention<'a>,
        span: Span,
    ) -> Option<&'a Expr<'a>> {
        let Mention { name, qualifiers, from } = mention;
        if let Some(&index) = self.body.visible.get(&name).filter(|_| qualifiers.is_empty()) {
            return Some(self.node(ExprKind::Local(index, name), span, self.body.locals[index]));
        }
        let is_named = |class: &&&ast::Record| {
            qualifiers.last().is_none_or(|it| class.scope.name() == Some(it.name.name))
        };
        let mut classes = self.body.classes.iter().filter(is_named).filter(|_| !from.is_file());
        let field = classes.find_map(|class| own_field(class, name))?;
        Some(self.own_member(field, span))
    }

    /// A field of the object at hand.
    pub fn own_member(&self, field: Field<'a>, span: Span) -> &'a Expr<'a> {
        let name =
            Identifier { name: field.declared.name().unwrap_or_else(|| Name::new("")), span };
        let member = self.declared_member(name, field, field.record.tag.map(|tag| tag.name));
        let kind = ExprKind::Member { base: self.this(span), member, is_arrow: true };
        self.node(kind, span, member.held)
    }

    pub(super) fn this(&self, span: Span) -> &'a Expr<'a> {
        let class = self.body.classes.first().map(|class| self.types().instance(class, &[]));
        self.node(ExprKind::This, span, class.unwrap_or_default().pointer())
    }

    pub(super) fn member(&self, owner: Type<'a>, name: Identifier) -> &'a Member<'a> {
        let (record, record_name) = match owner.base {
            Base::Record(record, name) => (record, name),
            _ => (None, None),
        };
        if let Some(field) = record.and_then(|record| self.types().field(record, name.name)) {
            return self.declared_member(name, field, record_name);
        }
        let text = name.name.as_str();
        let held = foreign_name(owner).and_then(|owner| self.vocabulary.member_type(owner, text));
        let is_component = owner.class == Class::Vector && matches!(text, "x" | "y" | "z");
        let number =
            || self.vocabulary.number_type(text).map(conventional_type).unwrap_or_default();
        let held = held.map_or_else(number, |held| match held.strip_suffix("[]") {
            Some(element) => foreign(element).pointer(),
            None => foreign(held),
        });
        self.arena.alloc(Member { name, field: None, record: record_name, held, is_component })
    }

    fn declared_member(
        &self,
        name: Identifier,
        field: Field<'a>,
        record: Option<Name>,
    ) -> &'a Member<'a> {
        let is_component = is_component_name(name.name.as_str()) && is_tuple(field.record);
        let held = self.types().of(field.declared);
        self.arena.alloc(Member { name, field: Some(field), record, held, is_component })
    }

    /// The variable or function that a declaration outside any body declares.
    pub fn global(&mut self, declared: Declared<'a>) -> Option<&'a Global<'a>> {
        let all = self.types().declared_in(self.types().scope_of(declared), declared.name()?);
        Some(self.global_among(declared, &all))
    }

    /// `all` declare one name in one scope, and `chosen` is among them.
    pub(super) fn global_among(
        &mut self,
        chosen: Declared<'a>,
        all: &[Declared<'a>],
    ) -> &'a Global<'a> {
        let (name, scope) =
            (chosen.name().unwrap_or_else(|| Name::new("")), self.types().scope_of(chosen));
        let (overload, declarations) = self.types().overload(chosen, all);
        let declarations = &*self.arena.alloc_slice_copy(&declarations);
        let is_prototype =
            |it: &Type<'_>| it.call.is_some_and(|(signature, _)| !signature.parameters.is_empty());
        let types = super::Types::new(self.unit, None);
        let held = declarations.iter().map(|it| types.of(*it)).max_by_key(is_prototype);
        let held = self.deduced(chosen).or(held).unwrap_or_default();
        let library = match overload {
            _ if held.call.is_none() => None,
            Some(overload) if !scope.is_file() => {
                self.vocabulary.method(scope.as_str(), name.as_str(), overload.arity)
            }
            _ => self.vocabulary.signature(name.as_str()),
        };
        let defining =
            declarations.iter().filter(|it| it.is_constant_scalar() && !held.is_record());
        let definition = defining.clone().find_map(|it| Some((it, sole_value(it.initializer?)?)));
        let definition = definition
            .and_then(|(it, value)| self.defined_value((it.name_span(), name), scope, value));
        self.arena.alloc(Global {
            name,
            scope,
            overload,
            declarations,
            held,
            library,
            definition,
            is_named_as_constant: false,
        })
    }

    /// The type of a global that is declared `auto`.
    fn deduced(&mut self, declared: Declared<'a>) -> Option<Type<'a>> {
        let is_auto = matches!(declared.specifiers.base, BaseType::Auto);
        let value = sole_value(declared.initializer.filter(|_| is_auto)?)?;
        // A constant's definition may name other constants, so only a few steps are taken.
        (self.open_definitions < 3).then(|| self.elsewhere(declared.specifiers.scope, value).held)
    }

    fn undeclared_variable(&self, mention: Mention<'a>) -> &'a Global<'a> {
        let text = mention.name.as_str();
        let is_capitals = !text.bytes().any(|byte| byte.is_ascii_lowercase());
        let has_prefix =
            text.strip_prefix('k').is_some_and(|it| it.starts_with(char::is_uppercase));
        let is_named_as_constant = is_capitals
            || self.is_cpp && (has_prefix || !mention.qualifiers.is_empty() || text == "true");
        let is_of_library = is_capitals || self.vocabulary.variable(text).is_some();
        let scope = self.assumed_scope(mention, is_of_library);
        self.arena.alloc(Global { is_named_as_constant, ..undeclared(mention.name, scope) })
    }

    /// Where a name that nothing declares is taken to be. In a method it may be inherited.
    pub(super) fn assumed_scope(&self, mention: Mention<'a>, is_of_library: bool) -> Scope {
        let may_be_inherited = || match self.body.classes.first() {
            Some(_) => {
                self.body.classes.iter().map(|it| it.bases.len()).sum::<usize>()
                    >= self.body.classes.len()
            }
            None => self.body.is_in_unseen_class,
        };
        match mention.qualifiers {
            [] if !is_of_library && !mention.from.is_file() && may_be_inherited() => {
                self.body.scope
            }
            qualifiers => {
                qualifiers.iter().fold(Scope::default(), |scope, it| scope.child(it.name.name))
            }
        }
    }

    pub fn enumerator_value(&mut self, enumerator: &'a Enumerator) -> Option<Constant> {
        let Identifier { name, span } = enumerator.name;
        self.defined_value((span, name), enumerator.scope, enumerator.value.as_ref()?)
    }

    fn defined_value(
        &mut self,
        key: (Span, Name),
        scope: Scope,
        value: &'a ast::Expr,
    ) -> Option<Constant> {
        if let Some(known) = self.constants.get(&key) {
            return *known;
        } else if self.open_definitions >= DEEPEST_DEFINITION {
            return None;
        }
        // `const int a = a + 1;` finds this entry, and stops.
        self.constants.insert(key, None);
        let constant = self.elsewhere(scope, value).constant;
        self.constants.insert(key, constant);
        constant
    }

    /// Resolves an expression that stands outside the body at hand.
    fn elsewhere(&mut self, scope: Scope, expr: &'a ast::Expr) -> &'a Expr<'a> {
        let outer = std::mem::replace(&mut self.body, Body { scope, ..Body::default() });
        self.open_definitions += 1;
        let resolved = self.expression(expr);
        self.open_definitions -= 1;
        self.body = outer;
        resolved
    }
}

pub(super) fn undeclared(name: Name, scope: Scope) -> Global<'static> {
    let (overload, declarations, held, library, definition, is_named_as_constant) =
        Default::default();
    Global { name, scope, overload, declarations, held, library, definition, is_named_as_constant }
}

/// The `5` of `= 5`, `{5}` or `(5)`.
pub(super) fn sole_value(initializer: &ast::Initializer) -> Option<&ast::Expr> {
    match initializer {
        ast::Initializer::Expr(value) => Some(value),
        ast::Initializer::List(items, _) => match &items[..] {
            [ast::InitializerItem { designators, value: ast::Initializer::Expr(value) }]
                if designators.is_empty() =>
            {
                Some(value)
            }
            _ => None,
        },
        ast::Initializer::NumberTable(_) => None,
    }
}

fn standard_constant(mention: Mention<'_>) -> Option<Constant> {
    let is_pi = mention.is_in_standard_library() && matches!(mention.name.as_str(), "pi" | "pi_v");
    standard(if is_pi { "PI" } else { mention.name.as_str() })
}
