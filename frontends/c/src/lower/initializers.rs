//! Stores the parts of an initialiser in the fields and elements that they set.

use unitlint_c_syntax::Span;
use unitlint_facts::SiteKind;

use super::places::{Index, Place, Target};
use super::{Lowerer, site};
use crate::ir::{Expr, Initializer, Step};

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    /// `name` is what a finding calls the target.
    pub(super) fn initialize(
        &mut self,
        target: Target<'a>,
        initializer: Initializer<'a>,
        name: Span,
    ) {
        self.translation.observe(|it| it.initializer(initializer, target.held));
        let parts = match initializer {
            Initializer::Value(value) => {
                return self.store_expression(target, value, SiteKind::Assign, name);
            }
            Initializer::Parts(parts) => parts,
        };
        for part in parts {
            let target =
                part.path.iter().fold(target, |outer, step| self.step(outer, step, part.name));
            if let (Initializer::Value(value), true) = (part.value, part.is_field) {
                self.read_remark(value.span, value, None);
            }
            self.initialize(target, part.value, part.name);
        }
    }

    pub(super) fn store_expression(
        &mut self,
        target: Target<'a>,
        expr: &'a Expr,
        kind: SiteKind,
        name: Span,
    ) {
        if let Some(value) = self.stored_value(target, expr, kind, name) {
            self.store(target, value, site(kind, expr.span, name));
        }
    }

    fn step(&mut self, outer: Target<'a>, step: &Step<'a>, name: Span) -> Target<'a> {
        let index = match *step {
            Step::Member(member) => return self.member(outer, member, false),
            Step::Lost(held) => return Target::new(Place::Nowhere, held),
            Step::Position(position) => Index::Constant(position as i64),
            Step::Index(index) => Index::constant(index).unwrap_or(Index::Computed),
            Step::AnyElement => Index::Computed,
        };
        self.element(outer, index, name)
    }
}
