//! The functions of C++'s standard library that no signature can describe.

use unitlint_c_syntax::Span;
use unitlint_c_syntax::ast::TemplateArgument;

use super::Resolver;
use super::calls::{Arguments, CallSite};
use super::library_types::{is_duration, time_of_clock};
use super::lookup::Mention;
use crate::ir::{BinaryOp, Expr, ExprKind};
use crate::types::Type;

impl<'a> Resolver<'_, 'a> {
    /// `std::move`, `make_shared`, `duration_cast`, `accumulate` and their kin. An iterator stands
    /// for its container.
    pub(super) fn standard_helper(
        &mut self,
        mention: Mention<'a>,
        template_arguments: &'a [TemplateArgument],
        arguments: Arguments<'_, 'a>,
        site: CallSite,
    ) -> Option<&'a Expr<'a>> {
        let (name, span) = (mention.name.as_str(), site.whole);
        let target = self.types().argument(template_arguments, 0);
        Some(match (name, target, arguments) {
            ("move" | "forward" | "ref" | "cref" | "as_const", _, &[only])
                if mention.is_in_standard_library() =>
            {
                only
            }
            ("make_shared" | "make_unique", Some(made), _) => {
                let made = self.construct(made, arguments, site.name, span);
                self.opaque(&[made], span, made.held.pointer())
            }
            ("now", _, []) if let Some(clock) = mention.qualifiers.last() => {
                self.opaque(&[], span, time_of_clock(clock.name.name.as_str()))
            }
            (
                "min_element" | "max_element" | "lower_bound" | "upper_bound",
                _,
                &[first, ref rest @ ..],
            ) if first.held.is_pointer() => self.after(rest, first, span),
            ("accumulate", _, &[first, last, start]) if first.held.is_pointer() => {
                let sum = ExprKind::Binary(BinaryOp::Add, start, self.element(first, first.span));
                self.after(&[last], self.node(sum, span, start.held), span)
            }
            ("copy", _, &[first, last, out])
                if first.held.is_pointer() && out.held.is_pointer() =>
            {
                let [from, to] = [first, out].map(|it| self.element(it, it.span));
                let copied = self.node(ExprKind::Assign(None, to, from), span, Type::default());
                self.opaque(&[last, copied], span, Type::default())
            }
            (_, Some(target), [_]) if is_duration(target) => self.opaque(arguments, span, target),
            (_, Some(target), [_]) if name.ends_with("pointer_cast") => {
                self.opaque(arguments, span, target.pointer())
            }
            (_, Some(target), &[only]) if name.ends_with("_cast") => {
                self.cast_to(target, only, span)
            }
            _ => return None,
        })
    }

    /// `value`, once the `others` have been worked out.
    pub(super) fn after(
        &self,
        others: Arguments<'_, 'a>,
        value: &'a Expr<'a>,
        span: Span,
    ) -> &'a Expr<'a> {
        let parts = self.arena.alloc_slice_copy(&[others, &[value]].concat());
        self.node(ExprKind::Comma(parts), span, value.held)
    }
}
