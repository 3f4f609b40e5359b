//! Stores the parts of an initialiser in the fields and elements that they set.

use unitlint_c_syntax::Span;
use unitlint_facts::SiteKind;

use super::places::{Index, Place, Target};
use super::{Lowerer, site};
use crate::ir::{Expr, Initializer, Part, Step};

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
        // A row of a table of options holds a variable's address and its help text.
        let field = |part: &Part<'a>| match part.value {
            Initializer::Value(value) if part.is_field => Some(value),
            _ => None,
        };
        let has_text =
            parts.iter().filter_map(field).any(|it| it.held.is_pointer() && !it.held.has_unit());
        let described = has_text
            .then(|| self.described(&parts.iter().map(field).collect::<Vec<_>>()))
            .flatten();
        for (index, part) in parts.iter().enumerate() {
            let target =
                part.path.iter().fold(target, |outer, step| self.step(outer, step, part.name));
            if let (Initializer::Value(value), true) = (part.value, part.is_field) {
                self.read_remark(value.span, value, None);
                if let Some(described) = described.as_ref().filter(|it| it.value == Some(index)) {
                    self.remark_on(value.span, described.claim.clone());
                }
            }
            let is_row = !part.is_field && matches!(part.value, Initializer::Parts(_));
            let outer = self.is_in_table;
            self.is_in_table |= is_row && parts.len() > 1;
            self.initialize(target, part.value, part.name);
            self.is_in_table = outer;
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
