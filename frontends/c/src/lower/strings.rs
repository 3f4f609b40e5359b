//! Arguments that say what unit another is in: `set("timeout_ms", t)`, `show(t, "mV")`,
//! `option(&t, "timeout in ms")` and `angle(DEGREES)`.

use unitlint_facts::Basis;
use unitlint_hints::Hint;

use super::Lowerer;
use crate::evidence::Claim;
use crate::ir::{Expr, ExprKind, UnaryOp, unwrapped};
use crate::reasons::{self, Tag};

/// The unit that one of some values gives another.
pub(super) struct Described {
    /// The index of that other value. `None` is the result of their call.
    pub value: Option<usize>,
    pub claim: Claim,
}

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    pub(super) fn described(&self, values: &[Option<&Expr>]) -> Option<Described> {
        let vocabulary = self.translation.vocabulary;
        let is_variable =
            |at: usize| values.get(at).copied().flatten().is_some_and(is_variable_number);
        let variables = || (0..values.len()).filter(|&at| is_variable(at));
        values.iter().enumerate().find_map(|(at, value)| {
            let describer = unwrapped((*value)?);
            let described = |value, hint: Hint, tag: Tag| Described {
                value,
                claim: Claim::of_use(hint, Basis::Comment, describer.span, tag),
            };
            if let Some(hint) = self.selected_unit(describer) {
                return (variables().count() <= 1)
                    .then(|| described(variables().next(), hint, reasons::UNIT_SELECTOR));
            }
            let text = self.plain_text(describer)?;
            let by_key = || {
                let is_last = (at + 1..values.len()).all(|later| !is_variable(later));
                let value = is_variable(at + 1).then_some(at + 1);
                Some(described(
                    value,
                    vocabulary.key(text).filter(|_| value.is_some() || is_last)?,
                    reasons::KEY,
                ))
            };
            let by_unit = || {
                let value = at.checked_sub(1).filter(|&before| is_variable(before))?;
                Some(described(Some(value), vocabulary.bare_unit(text)?, reasons::LABEL))
            };
            let by_description = || {
                if let Some(heading) = text.trim_end().strip_suffix([':', '=']) {
                    let value = is_variable(at + 1).then_some(at + 1)?;
                    return Some(described(
                        Some(value),
                        vocabulary.description(heading)?,
                        reasons::LABEL,
                    ));
                }
                let only = variables().next().filter(|_| variables().count() == 1)?;
                Some(described(Some(only), vocabulary.description(text)?, reasons::DESCRIPTION))
            };
            by_key().or_else(by_unit).or_else(by_description)
        })
    }

    /// The unit of `settings["timeout_ms"]`.
    pub(super) fn keyed(&self, index: &Expr) -> Option<Claim> {
        let hint = self.translation.vocabulary.key(self.plain_text(unwrapped(index))?)?;
        Some(Claim::of_use(hint, Basis::Comment, index.span, reasons::KEY))
    }

    /// What one string holds, unless it is a format.
    fn plain_text(&self, string: &Expr) -> Option<&'a str> {
        matches!(string.kind, ExprKind::Text).then_some(())?;
        let text = self.translation.text(string.span).strip_prefix('"')?.strip_suffix('"')?;
        (!text.contains(['%', '"', '{'])).then_some(text)
    }

    /// An enumerator that is nothing but a unit's name, and is no amount.
    fn selected_unit(&self, selector: &Expr) -> Option<Hint> {
        let ExprKind::Enumerator(enumerator, value) = selector.kind else { return None };
        let name = enumerator.name.name.as_str();
        let is_choice = value.is_none_or(|it| it.value < 10.0) && name.len() > 3;
        let hint = self.translation.vocabulary.unit_constant(name, None).filter(|_| is_choice)?;
        (!hint.doubtful && hint.spelling == name).then_some(hint)
    }
}

/// A number that is not written in place, or the address of one.
fn is_variable_number(value: &Expr) -> bool {
    let value = match unwrapped(value).kind {
        ExprKind::Unary(UnaryOp::AddressOf, place) => place,
        _ => value,
    };
    let is_constant = match unwrapped(value).kind {
        ExprKind::Global(global) => global.is_named_as_constant,
        kind => matches!(kind, ExprKind::Text | ExprKind::Sizeof | ExprKind::Opaque(_)),
    };
    value.held.has_unit() && !value.held.is_pointer() && value.constant.is_none() && !is_constant
}
