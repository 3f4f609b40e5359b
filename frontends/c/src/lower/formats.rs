//! What a format string or a stream says of the values that it prints.

use std::ops::Range;

use unitlint_c_syntax::Span;
use unitlint_facts::{Basis, SiteKind, Term};
use unitlint_hints::Hint;

use super::arithmetic::Operand;
use super::value::{FactorKind, Value};
use super::{Lowerer, site};
use crate::constant::Constant;
use crate::evidence::Claim;
use crate::ir::{Expr, ExprKind, unwrapped};
use crate::reasons;
use crate::types::Class;

/// What a format says of the arguments of its call.
pub(super) struct Format {
    /// For each argument, the unit that it is printed in.
    pub labels: Vec<Option<Claim>>,
    /// The arguments that are printed as decimals of the one before, with their number of digits.
    pub decimals: Vec<(usize, i32)>,
}

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    /// `None` if no argument is a format string.
    pub(super) fn format(&self, arguments: &[Option<&Expr>]) -> Option<Format> {
        let (at, span) = arguments.iter().enumerate().find_map(|(at, argument)| {
            let format = unwrapped(translated((*argument)?));
            let is_format = matches!(format.kind, ExprKind::Text)
                && format.held.is_pointer()
                && self.translation.text(format.span).contains(['%', '{']);
            is_format.then_some((at, format.span))
        })?;
        let labels = self.translation.vocabulary.labels(self.translation.text(span));
        // A logging macro puts its own arguments first, so they are matched from the last.
        let first = arguments.len().checked_sub(labels.len()).filter(|&first| first > at)?;
        let claim = |(hint, range): (Hint, Range<usize>)| {
            let (start, end) = (span.start + range.start as u32, span.start + range.end as u32);
            label_claim(hint, Span { start, end, ..span })
        };
        let labels = labels.into_iter().map(|label| label.map(claim));
        let decimals = self.translation.vocabulary.decimals(self.translation.text(span));
        let placed =
            |(later, digits): (usize, i32)| Some((arguments.len().checked_sub(later + 1)?, digits));
        Some(Format {
            labels: std::iter::repeat_n(None, first).chain(labels).collect(),
            decimals: decimals.into_iter().filter_map(placed).collect(),
        })
    }

    /// Reads `out << "after " << t << " ms"` as the format `"after %f ms"`.
    pub(super) fn print(&mut self, output: &'a Expr) -> Value<'a> {
        let (mut pieces, mut earlier) = (Vec::new(), output);
        while let ExprKind::Print(before, piece) = earlier.kind {
            pieces.push(piece);
            earlier = before;
        }
        pieces.push(earlier);
        let (mut format, mut texts, mut values) = (String::from('"'), Vec::new(), Vec::new());
        for piece in pieces.into_iter().rev() {
            let text = unwrapped(translated(piece));
            if matches!(text.kind, ExprKind::Text) {
                texts.push((format.len(), text.span));
                let written = self.translation.text(text.span).trim_matches(['"', '\'']);
                format.push_str(&written.replace('%', "%%").replace('"', " "));
            } else {
                let is_number = piece.held.has_unit()
                    || piece.held.class == Class::Holder
                    || piece.held.is_vector();
                format.push_str(if is_number && !piece.held.is_pointer() { "%f" } else { "%s" });
                values.push(piece);
            }
        }
        let mut labels = self.translation.vocabulary.labels(&format);
        labels.resize(values.len(), None);
        for (piece, label) in values.into_iter().zip(labels) {
            let value = self.expression(piece);
            let text = label
                .as_ref()
                .and_then(|(_, range)| texts.iter().rfind(|text| text.0 <= range.start));
            match label.zip(text) {
                Some(((hint, _), text)) => {
                    drop(self.label(value, piece.span, &label_claim(hint, text.1)))
                }
                None => self.settle(value),
            }
        }
        Value::unknown(output.held)
    }

    /// Guesses that the `part` of `"%d.%03d"` is in thousandths of the `whole`.
    pub(super) fn check_decimals(&mut self, whole: Operand<'a>, part: Operand<'a>, digits: i32) {
        let atom = part.0.term().and_then(Term::as_atom);
        if atom.and_then(|it| self.evident_unit(it)).is_none() || whole.0.term().is_none() {
            return;
        }
        let (span, shift) = (part.1, Constant::exact(10f64.powi(digits)));
        let part = self.product(part, (Value::number(shift, FactorKind::Marked, span), span), -1);
        if let Some((found, expected)) = self.checked_term(part).zip(self.checked_term(whole.0)) {
            self.guess_equal(
                &found,
                &expected,
                reasons::DECIMALS,
                site(SiteKind::Add, span, whole.1),
            );
        }
    }
}

/// The string inside `_("…")` or `gettext("…")`.
fn translated<'a>(format: &'a Expr<'a>) -> &'a Expr<'a> {
    match unwrapped(format).kind {
        ExprKind::Call(call) if call.arguments.len() == 1 && call.receiver.is_none() => {
            call.arguments[0]
        }
        _ => format,
    }
}

fn label_claim(hint: Hint, span: Span) -> Claim {
    let is_doubtful = hint.doubtful;
    Claim::of_use(hint, Basis::Comment, span, reasons::LABEL)
        .tagged_if(is_doubtful, reasons::DOUBTFUL_LABEL)
}
