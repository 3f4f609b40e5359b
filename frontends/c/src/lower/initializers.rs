//! Matches the items of an initialiser with the fields and elements that they set.

use unitlint_c_syntax::ast::{
    Designator, ExprKind, Identifier, Initializer, InitializerItem, Record,
};
use unitlint_c_syntax::{Name, Span};
use unitlint_facts::SiteKind;

use super::places::{Index, Place, Target};
use super::{Lowerer, site};
use crate::globals::Declared;
use crate::syntax::unwrapped;
use crate::types::{Base, Type, anonymous_record};

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    /// `name` is what a finding calls the target.
    pub(super) fn initialize(
        &mut self,
        target: Target<'a>,
        initializer: &'a Initializer,
        name: Span,
    ) {
        self.translation.observe(|it| it.initializer(initializer, target.held));
        match (initializer, target.held.base) {
            (Initializer::Expr(expr), _) => {
                self.store_expression(target, expr, SiteKind::Assign, name)
            }
            (Initializer::List(items, _), _) if target.held.depth > 0 => {
                self.elements(target, items, name)
            }
            (Initializer::List(items, _), Base::Record(Some(record), _)) => {
                self.fields(target, record, items)
            }
            (Initializer::List(items, span), Base::Record(None, Some(record)))
                if let Some(fields) = self.translation.vocabulary.record(record.as_str())
                    && items.iter().all(|item| item.designators.is_empty()) =>
            {
                for (item, field) in items.iter().zip(fields) {
                    let field = Identifier { name: Name::new(field), span: *span };
                    let target = self.member(target, field, false);
                    self.initialize(target, &item.value, name);
                }
            }
            (Initializer::List(items, _), _) => {
                for item in items {
                    let (target, name) = self.designated(
                        Target::new(Place::Nowhere, target.held),
                        &item.designators,
                        name,
                    );
                    self.initialize(target, &item.value, name);
                }
            }
            (Initializer::NumberTable(_), _) => {}
        }
    }

    pub(super) fn store_expression(
        &mut self,
        target: Target<'a>,
        expr: &'a unitlint_c_syntax::ast::Expr,
        kind: SiteKind,
        name: Span,
    ) {
        if let Some(value) = self.stored_value(target, expr, kind, name) {
            self.store(target, value, site(kind, expr.span, name));
        }
    }

    fn elements(&mut self, array: Target<'a>, items: &'a [InitializerItem], name: Span) {
        // Past a designator, positions are not followed; nor in a long table, whose rows are alike.
        const FOLLOWED: usize = 16;
        let in_order =
            items.iter().take(FOLLOWED).take_while(|item| item.designators.is_empty()).count();
        for (position, item) in items.iter().enumerate() {
            let index = if position < in_order {
                Index::Constant(position as i64)
            } else {
                Index::Computed
            };
            let (target, name) = match item.designators.is_empty() {
                true => (self.element(array, index, name), name),
                false => self.designated(array, &item.designators, name),
            };
            self.initialize(target, &item.value, name);
        }
    }

    fn fields(&mut self, whole: Target<'a>, record: &'a Record, items: &'a [InitializerItem]) {
        // Positions cannot be followed past an anonymous member, or past braces that are left out.
        let members =
            record.members.iter().flatten().take_while(|member| anonymous_record(member).is_none());
        let fields: Vec<Identifier> =
            members.flat_map(Declared::all_in).filter_map(|field| field.declarator.name).collect();
        let mut next = Some(0);
        for item in items {
            let positional =
                next.and_then(|next| fields.get(next)).filter(|_| item.designators.is_empty());
            let (target, name) = match positional {
                Some(field) => (self.member(whole, *field, false), field.span),
                None if item.designators.is_empty() => {
                    (Target::new(Place::Nowhere, Type::default()), record.span)
                }
                None => self.designated(whole, &item.designators, record.span),
            };
            let is_array = positional.is_some_and(|field| {
                self.types().field(record, field.name).is_some_and(|it| it.declared.is_array())
            });
            let is_flattened = match &item.value {
                Initializer::Expr(expr) if is_array => {
                    !matches!(unwrapped(expr).kind, ExprKind::String)
                }
                Initializer::Expr(_) => target.held.is_record() && target.held.depth == 0,
                _ => false,
            };
            next = match &item.designators[..] {
                _ if is_flattened => None,
                [] => next.map(|next| next + 1),
                [Designator::Member(member)] => {
                    fields.iter().position(|it| it.name == member.name).map(|at| at + 1)
                }
                _ => None,
            };
            if let Initializer::Expr(value) = &item.value {
                self.read_remark(value.span, value, None);
            }
            self.initialize(target, &item.value, name);
        }
    }

    fn designated(
        &mut self,
        whole: Target<'a>,
        designators: &'a [Designator],
        name: Span,
    ) -> (Target<'a>, Span) {
        designators.iter().fold((whole, name), |(target, name), designator| match designator {
            Designator::Member(member) => (self.member(target, *member, false), member.span),
            Designator::Index(index) => {
                let which = self.constant_index(index).unwrap_or(Index::Computed);
                (self.element(target, which, name), name)
            }
            Designator::Range(..) => (self.element(target, Index::Computed, name), name),
        })
    }
}
