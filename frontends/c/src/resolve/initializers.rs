//! Matches the items of an initialiser with the fields, elements or constructor that take them.

use smallvec::SmallVec;
use unitlint_c_syntax::ast::{self, Designator, Identifier, InitializerItem, Record};
use unitlint_c_syntax::{Name, Span};

use super::Resolver;
use super::names::sole_value;
use crate::declared::Declared;
use crate::ir::{Expr, ExprKind, Initializer, Part, Step};
use crate::syntax::unwrapped;
use crate::types::{Base, Class, Type, anonymous_record};

/// A part of what is being initialised.
struct Destination<'a> {
    path: SmallVec<[Step<'a>; 2]>,
    held: Type<'a>,
    name: Span,
}

impl<'a> Destination<'a> {
    fn whole(held: Type<'a>, name: Span) -> Self {
        Destination { path: SmallVec::new(), held, name }
    }

    fn then(mut self, step: Step<'a>) -> Self {
        (self.held, self.name) = match step {
            Step::Member(member) => (member.held, member.name.span),
            Step::Lost(held) => (held, self.name),
            _ => (self.held.element(), self.name),
        };
        self.path.push(step);
        self
    }
}

impl<'a> Resolver<'_, 'a> {
    /// `name` is what a finding calls the whole.
    pub fn initializer(
        &mut self,
        held: Type<'a>,
        initializer: &'a ast::Initializer,
        name: Span,
    ) -> Initializer<'a> {
        let (items, span) = match initializer {
            ast::Initializer::Expr(expr) => return Initializer::Value(self.value_for(held, expr)),
            ast::Initializer::List(items, span) => (&items[..], *span),
            ast::Initializer::NumberTable(_) => return Initializer::Parts(&[]),
        };
        if self.is_cpp && self.takes_arguments(held, items, span) {
            let value = match sole_value(initializer) {
                Some(value) if !held.is_record() || held.is_pointer() => self.expression(value),
                _ => {
                    let arguments = self.each(items, Self::argument);
                    self.construct(held, arguments, name, span)
                }
            };
            return Initializer::Value(value);
        }
        let is_positional = items.iter().all(|item| item.designators.is_empty());
        let whole = || Destination::whole(held, name);
        Initializer::Parts(match held.base {
            _ if held.depth > 0 => self.elements(held, items, name),
            Base::Record(Some(record), _) => self.fields(held, record, items),
            Base::Record(None, Some(record))
                if is_positional && let Some(fields) = self.vocabulary.record(record.as_str()) =>
            {
                let fields: Vec<Name> = fields.take(items.len()).map(Name::new).collect();
                self.arena.alloc_slice_fill_with(fields.len(), |index| {
                    let member = self.member(held, Identifier { name: fields[index], span });
                    self.part(
                        Destination { name, ..whole().then(Step::Member(member)) },
                        &items[index],
                    )
                })
            }
            _ => self.each(items, |it, item| {
                let destination = it.designated(whole().then(Step::Lost(held)), &item.designators);
                it.part(destination, item)
            }),
        })
    }

    /// A value of a type, made in place from a list.
    pub(super) fn made(
        &mut self,
        held: Type<'a>,
        initializer: &'a ast::Initializer,
        name: Span,
        span: Span,
    ) -> &'a Expr<'a> {
        match self.initializer(held, initializer, name) {
            Initializer::Value(value) if held.is_record() && !held.is_pointer() => {
                self.node(value.kind, span, held)
            }
            Initializer::Value(value) => self.cast_to(held, value, span),
            parts => self.node(ExprKind::Aggregate(parts), span, held),
        }
    }

    /// Whether a list holds a constructor's arguments, or one value, and not fields or elements.
    fn takes_arguments(&self, held: Type<'a>, items: &[InitializerItem], span: Span) -> bool {
        let text = self.unit.file(span.file).text().as_bytes();
        let has_constructor = |record: &Record| {
            record
                .scope
                .name()
                .is_some_and(|name| !self.types().declared_in(record.scope, name).is_empty())
        };
        items.iter().all(|item| item.designators.is_empty())
            && match held.base {
                _ if text.get(span.start as usize) == Some(&b'(') => true,
                _ if held.is_pointer() => false,
                Base::Record(Some(record), _) => record.has_methods && has_constructor(record),
                Base::Record(None, _) => held.class != Class::Plain,
                _ => items.len() == 1,
            }
    }

    fn argument(&mut self, item: &'a InitializerItem) -> &'a Expr<'a> {
        match &item.value {
            ast::Initializer::Expr(value) => self.expression(value),
            list @ (ast::Initializer::List(_, span) | ast::Initializer::NumberTable(span)) => {
                self.made(Type::default(), list, *span, *span)
            }
        }
    }

    fn part(&mut self, to: Destination<'a>, item: &'a InitializerItem) -> Part<'a> {
        let (path, value) = (
            self.arena.alloc_slice_copy(&to.path),
            self.initializer(to.held, &item.value, to.name),
        );
        Part { path, name: to.name, value, is_field: false }
    }

    fn elements(
        &mut self,
        array: Type<'a>,
        items: &'a [InitializerItem],
        name: Span,
    ) -> &'a [Part<'a>] {
        // Past a designator, positions are not followed; nor in a long table, whose rows are alike.
        const FOLLOWED: usize = 16;
        let in_order =
            items.iter().take(FOLLOWED).take_while(|item| item.designators.is_empty()).count();
        self.arena.alloc_slice_fill_with(items.len(), |position| {
            let (item, whole) = (&items[position], Destination::whole(array, name));
            let destination = match item.designators.is_empty() {
                true if position < in_order => whole.then(Step::Position(position)),
                true => whole.then(Step::AnyElement),
                false => self.designated(whole, &item.designators),
            };
            self.part(destination, item)
        })
    }

    fn fields(
        &mut self,
        held: Type<'a>,
        record: &'a Record,
        items: &'a [InitializerItem],
    ) -> &'a [Part<'a>] {
        // Positions cannot be followed past an anonymous member, or past braces that are left out.
        let members =
            record.members.iter().flatten().take_while(|member| anonymous_record(member).is_none());
        let fields: Vec<Declared<'a>> =
            members.flat_map(Declared::all_in).filter(|it| it.name().is_some()).collect();
        let mut next = record.bases.is_empty().then_some(0);
        self.each(items, |it, item| {
            let whole = Destination::whole(held, record.span);
            let positional =
                next.and_then(|next| fields.get(next)).filter(|_| item.designators.is_empty());
            let destination = match positional.and_then(|field| field.declarator.name) {
                Some(field) => whole.then(Step::Member(it.member(held, field))),
                None if item.designators.is_empty() => whole.then(Step::Lost(Type::default())),
                None => it.designated(whole, &item.designators),
            };
            let is_flattened = match &item.value {
                ast::Initializer::Expr(expr) if positional.is_some_and(Declared::is_array) => {
                    !matches!(unwrapped(expr).kind, ast::ExprKind::String)
                }
                ast::Initializer::Expr(_) => {
                    destination.held.is_record()
                        && destination.held.depth == 0
                        && destination.held.class == Class::Plain
                }
                _ => false,
            };
            next = match &item.designators[..] {
                _ if is_flattened => None,
                [] => next.map(|next| next + 1),
                [Designator::Member(member)] => {
                    fields.iter().position(|it| it.name() == Some(member.name)).map(|at| at + 1)
                }
                _ => None,
            };
            Part { is_field: true, ..it.part(destination, item) }
        })
    }

    fn designated(
        &mut self,
        whole: Destination<'a>,
        designators: &'a [Designator],
    ) -> Destination<'a> {
        designators.iter().fold(whole, |outer, designator| {
            let step = match designator {
                Designator::Member(member) => Step::Member(self.member(outer.held, *member)),
                Designator::Index(index) => Step::Index(self.expression(index)),
                Designator::Range(..) => Step::AnyElement,
            };
            outer.then(step)
        })
    }
}
