//! Formulas that lack the conversion that their neighbours apply to the same kind of number.

use unitlint_facts::Id;

use super::pattern::{Pattern, Support};
use super::{Inspector, Suspicion};
use crate::book::{CellId, Value};
use crate::codes::INCONSISTENT_CONVERSION;
use crate::formula::{Expr, Formula, Operator};
use crate::layout::figure;
use crate::measure::{is_thousands, is_well_known};

const CUSTOMARY: [f64; 10] = [3.6, 12.0, 24.0, 52.0, 60.0, 100.0, 365.0, 3600.0, 8760.0, 2000.0];

impl Inspector<'_> {
    pub(super) fn odd_conversion(
        &self,
        id: CellId,
        own: &Formula,
        pattern: Pattern,
    ) -> Option<Suspicion> {
        let areas =
            |it: &Formula| Vec::from_iter(it.references.iter().map(|it| self.book.target(id, it)));
        if areas(own) != areas(pattern.formula) {
            return None;
        }
        let (mut applied, mut usual) = (Vec::new(), Vec::new());
        if skeleton(&own.root, 1, &mut applied) != skeleton(&pattern.formula.root, 1, &mut usual) {
            return None;
        }
        let converts = |it: &&(f64, i32)| {
            is_thousands(it.0)
                || CUSTOMARY.contains(&it.0)
                || it.0 == std::f64::consts::PI
                || is_well_known(it.0, self.vocabulary)
        };
        let lacking = usual.iter().filter(converts).find(|it| !applied.contains(it))?;
        let product = |all: &[(f64, i32)]| all.iter().map(|it| it.0.powi(it.1)).product::<f64>();
        let factor = product(&usual) / product(&applied);
        let is_variant = applied
            .iter()
            .any(|it| !usual.contains(it) && (!converts(&it) || pattern.support == Support::Pair));
        // In `=12*$B$1` beside `=30*$B$1`, the numbers are data and convert nothing.
        let is_typed = own
            .references
            .iter()
            .all(|it| self.book.target(id, it) == self.book.target(pattern.neighbour, it));
        if is_variant || is_typed || !factor.is_normal() || (factor - 1.0).abs() < 0.02 {
            return None;
        }
        let verb = if lacking.1 > 0 { "multiply" } else { "divide" };
        let own = self.output.describe(id, id);
        let message =
            format!("{own} does not {verb} by {}, as its neighbours do", figure(lacking.0));
        let mut suspicion = Suspicion::new(INCONSISTENT_CONVERSION, "lacks-conversion", message);
        suspicion.reasons.note("line-in-another-unit", !self.has_like_units(id, pattern, factor));
        Some(suspicion)
    }

    /// Whether nothing shows that this line's inputs or result are in another unit.
    fn has_like_units(&self, id: CellId, pattern: Pattern, factor: f64) -> bool {
        let (book, layout) = (self.book, self.layout);
        let inputs = pattern.formula.references.iter().filter_map(|reference| {
            let [own, other] = [id, pattern.neighbour]
                .map(|it| book.target(it, reference).and_then(|it| book.at(it.sheet, it.first)));
            own.zip(other)
        });
        let inputs: Vec<_> = inputs.collect();
        let unit_text = |it: CellId| {
            let heads = &layout.heads[it];
            let brackets = heads
                .along(pattern.axis)
                .and_then(|it| Some(layout.label(it).caption.split_once(['(', '['])?.1));
            (
                [heads.row_unit, heads.column_unit].map(|it| it.map(|it| layout.label(it).id)),
                brackets,
            )
        };
        let is_unlike = |&(a, b): &(CellId, CellId)| {
            self.measures.are_unlike(a, b) || unit_text(a) != unit_text(b)
        };
        let is_converted_already =
            |&(own, other): &(CellId, CellId)| match (&book[own].value, &book[other].value) {
                (Value::Number(own), Value::Number(other)) if factor.ln().abs() > 2.0 => {
                    let gap = (own / other).abs().ln();
                    gap.is_finite() && (gap - factor.ln()).abs() < gap.abs()
                }
                _ => false,
            };
        // If every cell has a stated unit, the solver can tell which of two lone formulas is right,
        // so their difference is no evidence.
        let is_decided =
            self.measures.is_firm(id) && inputs.iter().all(|it| self.measures.is_firm(it.0));
        let differs = is_unlike(&(id, pattern.neighbour))
            || inputs.iter().any(|it| is_unlike(it) || is_converted_already(it));
        !(differs || is_decided && pattern.support == Support::Pair)
    }
}

/// A hash of an expression without the numbers that multiply its parts, which go to `factors`.
fn skeleton(expr: &Expr, power: i32, factors: &mut Vec<(f64, i32)>) -> Option<Id> {
    let Expr::Binary(operator @ (Operator::Multiply | Operator::Divide), sides) = expr else {
        let inner: Vec<_> = expr.children().iter().map(|it| skeleton(it, power, factors)).collect();
        return Some(match expr {
            Expr::Binary(operator, _) => Id::of(&(operator, inner)),
            Expr::Call(name, _) => Id::of(&(name, inner)),
            Expr::Negate(_) | Expr::Percent(_) => Id::of(&inner),
            leaf => Id::of(leaf),
        });
    };
    let powers = [power, if *operator == Operator::Divide { -power } else { power }];
    let [left, right] = [0, 1].map(|at| match &sides[at] {
        product @ Expr::Binary(Operator::Multiply | Operator::Divide, _) => {
            skeleton(product, powers[at], factors)
        }
        other => match other.constant() {
            Some(value) => {
                factors.push((value.abs(), powers[at]));
                None
            }
            None => skeleton(other, powers[at], factors),
        },
    });
    left.zip(right).map(|both| Id::of(&(operator, both))).or(left).or(right)
}
