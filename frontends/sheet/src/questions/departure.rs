//! Says how a cell departs from the pattern around it.

use super::pattern::{LONG_RUN, MOST_INPUTS, Pattern, Support};
use super::{Inspector, Suspicion};
use crate::address::{Area, Axis};
use crate::book::{CellId, beside};
use crate::codes::{INCONSISTENT_FORMULA, PLUGGED_TOTAL, TYPED_OVER_FORMULA};
use crate::formula::{Expr, Formula, Operator};
use crate::layout::figure;
use crate::values::are_close;

/// A result that was pasted, and has gone stale since, is within this factor of the present one.
const NEAR: f64 = 1.5;

/// A formula is compared as it is read, from the left and without its brackets.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Token<'a> {
    Place(Option<Area>),
    Number(f64),
    Operator(Operator),
    Negation,
    Function(&'a str),
    Other(&'a str),
}

impl Inspector<'_> {
    pub(super) fn departure(
        &self,
        id: CellId,
        own: &Formula,
        pattern: Pattern,
    ) -> Option<Suspicion> {
        let [written, usual] = [own, pattern.formula].map(|it| self.tokens(id, it));
        if written.len() == usual.len() {
            let mut changes: Vec<_> = written.iter().zip(&usual).filter(|(a, b)| a != b).collect();
            changes.dedup();
            let places = changes.iter().map(|change| match change {
                (Token::Place(read), Token::Place(meant)) => read.zip(*meant),
                _ => None,
            });
            if let Some(places) = places.collect::<Option<Vec<_>>>() {
                return self.odd_places(id, &places, pattern);
            }
        }
        self.odd_conversion(id, own, pattern)
            .or_else(|| self.odd_parts(id, own, pattern))
            .or_else(|| self.odd_tokens(id, differing(&written, &usual), pattern))
    }

    /// Each pair is what the formula reads, and what the pattern would.
    fn odd_places(
        &self,
        id: CellId,
        places: &[(Area, Area)],
        pattern: Pattern,
    ) -> Option<Suspicion> {
        let &(read, meant) = places.first()?;
        let shift = |(read, meant): &(Area, Area)| {
            (
                read.first.row.wrapping_sub(meant.first.row),
                read.first.column.wrapping_sub(meant.first.column),
            )
        };
        let is_one_slip = places.iter().all(|it| shift(it) == shift(&places[0]));
        if places.len() > 1 && (!is_one_slip || pattern.support < Support::Around) {
            return None;
        }
        let mut suspicion = match read.is_cell() && meant.is_cell() {
            true => self.stray(id, read, meant, pattern)?,
            false => self.odd_range(id, &[read], &[meant], pattern)?,
        };
        suspicion.reasons.note("several-references", places.len() > 1);
        Some(suspicion)
    }

    /// Two sums may be written differently, and still be compared by the cells that they add.
    fn odd_parts(&self, id: CellId, own: &Formula, pattern: Pattern) -> Option<Suspicion> {
        let areas = |formula: &Formula| {
            formula.sum.as_ref().filter(|sum| sum.subtracted.is_empty())?;
            formula.references.iter().map(|it| self.book.target(id, it)).collect::<Option<Vec<_>>>()
        };
        let (read, meant) = (areas(own)?, areas(pattern.formula)?);
        self.odd_range(id, &read, &meant, pattern).filter(|_| pattern.support > Support::Pair)
    }

    fn odd_tokens(&self, id: CellId, sides: [&[Token]; 2], pattern: Pattern) -> Option<Suspicion> {
        use Token::{Function, Negation, Number, Operator as Sign, Place};
        // With only B5 to compare C5 with, two nearby rows must have one formula in B and C, and
        // none may differ.
        if pattern.support == Support::Pair
            && !matches!(self.lines_beside(id, pattern), [conforming, 0] if conforming >= 2)
        {
            return None;
        }
        let name = |area: &Area| match self.book.single(*area) {
            Some(cell) => self.output.describe(cell, id),
            None => self.book.name(*area, self.book[id].sheet),
        };
        let (code, reason, deed) = match sides {
            [[Sign(own)], [Sign(usual)]] => {
                let deed =
                    format!("has `{}` where its neighbours have `{}`", own.sign(), usual.sign());
                (INCONSISTENT_FORMULA, "other-operator", deed)
            }
            [[Function(own)], [Function(usual)]] => {
                let deed = format!("uses {own} where its neighbours use {usual}");
                (INCONSISTENT_FORMULA, "other-function", deed)
            }
            // `=B2*1.03` beside `=C2*1.05` may each have a rate of their own, unless a long run on
            // both sides agrees.
            [[Number(_)], [Number(_)]]
                if pattern.support < Support::BothSides || pattern.votes < LONG_RUN =>
            {
                return None;
            }
            [[Number(own)], [Number(usual)]] => {
                let deed =
                    format!("has {} where its neighbours have {}", figure(*own), figure(*usual));
                (INCONSISTENT_FORMULA, "other-number", deed)
            }
            [[Number(own)], [Place(Some(usual))]] => {
                let deed =
                    format!("has {} where its neighbours would read {}", figure(*own), name(usual));
                (TYPED_OVER_FORMULA, "number-for-reference", deed)
            }
            [[Negation], []] | [[], [Negation]] => {
                (INCONSISTENT_FORMULA, "other-sign", "has a sign unlike its neighbours'".into())
            }
            [[Sign(sign), Number(plug)] | [Number(plug), Sign(sign)], []] if sign.is_additive() => {
                let deed =
                    format!("is adjusted by a typed {}, unlike its neighbours", figure(*plug));
                (PLUGGED_TOTAL, "extra-number", deed)
            }
            [[Sign(_), Number(factor)] | [Number(factor), Sign(_)], []] => {
                let deed =
                    format!("applies a factor of {}, unlike its neighbours", figure(*factor));
                (INCONSISTENT_FORMULA, "extra-factor", deed)
            }
            [[Sign(_), Place(Some(extra))] | [Place(Some(extra)), Sign(_)], []] => {
                let deed = format!("takes in {}, unlike its neighbours", name(extra));
                (INCONSISTENT_FORMULA, "extra-term", deed)
            }
            [[], [Sign(_), Place(Some(lacking))] | [Place(Some(lacking)), Sign(_)]] => {
                let deed = format!("leaves out {}, unlike its neighbours", name(lacking));
                (INCONSISTENT_FORMULA, "missing-term", deed)
            }
            _ if pattern.support == Support::BothSides => {
                let deed = "has another formula than the cells on both sides".into();
                (INCONSISTENT_FORMULA, "other-formula", deed)
            }
            _ => return None,
        };
        let mut suspicion =
            Suspicion::new(code, reason, format!("{} {deed}", self.output.describe(id, id)));
        if let [[Sign(sign), Number(plug)] | [Number(plug), Sign(sign)], []] = sides
            && sign.is_additive()
        {
            self.weigh_plug(id, *plug, pattern.formula, &mut suspicion.reasons);
        }
        if let [[Sign(_), Place(Some(extra))] | [Place(Some(extra)), Sign(_)], []] = sides {
            // `=B2+B3+B4` beside `=C2+C3` differs for a good reason if C4 is empty.
            let twin = extra
                .first
                .step(pattern.axis, pattern.steps)
                .and_then(|it| self.book.at(extra.sheet, it));
            suspicion
                .reasons
                .note("neighbours-lack-the-term", !twin.is_some_and(|it| self.is_figure(it)));
            // A terminal value, or the repayment of a loan, has a line to itself.
            let mut line = [-2, -1, 1, 2]
                .into_iter()
                .filter_map(|by| self.book.at(extra.sheet, extra.first.step(pattern.axis, by)?));
            suspicion.reasons.note("term-stands-alone", !line.any(|it| self.layout.is_data(it)));
            let own = &self.book[id];
            let gap = |axis| extra.first.along(axis).abs_diff(own.spot.along(axis));
            suspicion.reasons.note(
                "term-from-afar",
                extra.sheet != own.sheet || Axis::BOTH.into_iter().any(|it| gap(it) > 4),
            );
        }
        Some(suspicion)
    }

    pub(super) fn typed_over(&self, id: CellId, pattern: Pattern) -> Option<Suspicion> {
        let (book, typed) = (self.book, self.book.typed(id)?);
        let areas = pattern.formula.references.iter().map(|it| book.target(id, it));
        let is_empty = |area: Area| book.cells_in(area).next().is_none();
        let empty_for = |cell: CellId| {
            let references = pattern.formula.references.iter();
            references.filter(|it| book.target(cell, it).is_none_or(is_empty)).count()
        };
        // A line that is empty for the neighbour too is no reason to type a number.
        let empty = empty_for(id);
        let lacks_input = empty == areas.len()
            || 2 * empty >= areas.len() && empty > empty_for(pattern.neighbour);
        // A series starts with a typed number.
        let is_start = pattern.steps > 0 && self.is_recurrence(id, pattern);
        if pattern.support == Support::Edge && (lacks_input || is_start) {
            return None;
        }
        let message = format!(
            "{} holds a typed {}, where its neighbours have a formula",
            self.output.describe(id, id),
            figure(typed)
        );
        let mut suspicion = Suspicion::new(TYPED_OVER_FORMULA, "typed-number", message);
        let reasons = &mut suspicion.reasons;
        reasons.note("pattern-lacks-input", lacks_input);
        reasons.note("typed-in-short-run", pattern.votes < LONG_RUN);
        reasons.note("typed-at-end", pattern.support == Support::Edge);
        reasons.note("typed-zero", typed == 0.0);
        reasons.note("typed-in-other-ink", book.style(id).ink != book.style(pattern.neighbour).ink);

        let due = self.output.values.result(pattern.formula, id);
        let is_rounded =
            |due: f64| (due - typed).abs() <= last_place(typed).min(1.0) / 2.0 && typed != 0.0;
        reasons
            .note("typed-rounding", due.is_some_and(|it| is_rounded(it) && !are_close(it, typed)));
        // A typed 5000 among results such as 4817.3 is more likely an assumption than a pasted
        // value.
        let is_round = |it: f64| {
            it.abs() < 100.0 * last_place(it)
                || it.abs() < 1000.0 * last_place(it) && (it / last_place(it)).round() % 5.0 == 0.0
        };
        let usual = self.output.values.shown(pattern.neighbour);
        reasons.note("typed-round", is_round(typed) && !usual.is_some_and(is_round));
        let near = Axis::BOTH
            .into_iter()
            .flat_map(|axis| (-3..=3).filter_map(move |by| beside(book, id, axis, by)));
        let is_repeated = near.filter(|&it| it != id).any(|it| book.typed(it) == Some(typed));
        reasons.note("typed-again-nearby", is_repeated);
        let is_near = due.is_some_and(|it| (NEAR.recip()..NEAR).contains(&(typed / it)));
        reasons.note("typed-near-the-result", is_near);
        reasons.note("typed-over-nothing", due == Some(0.0) && typed != 0.0);
        // A figure may be typed as it was reported, while its lines are still forecasts.
        let inputs = areas.flatten().flat_map(|it| book.cells_in(it)).take(MOST_INPUTS);
        let is_estimate = |it: CellId| {
            let example = beside(book, it, pattern.axis, -pattern.steps.abs());
            book.typed(it).is_none()
                && self.reads_own_line(it, pattern.axis)
                && example.is_some_and(|it| book.typed(it).is_some())
        };
        reasons.note("typed-over-estimates", inputs.into_iter().any(is_estimate));
        reasons.note("typed-as-arithmetic", book.formula(id).is_some());
        reasons.note("typed-over-a-total", pattern.formula.sum.is_some());
        Some(suspicion)
    }

    fn tokens<'f>(&self, id: CellId, formula: &'f Formula) -> Vec<Token<'f>> {
        fn push<'f>(
            expr: &'f Expr,
            place: &impl Fn(usize) -> Option<Area>,
            all: &mut Vec<Token<'f>>,
        ) {
            match expr {
                _ if let Some(number) = expr.constant() => all.push(Token::Number(number)),
                Expr::Reference(index) => all.push(Token::Place(place(*index))),
                Expr::Text(text) => all.push(Token::Other(text)),
                // Links to other workbooks are not resolved, so each cell's differs.
                Expr::Opaque(_) => all.push(Token::Other("")),
                Expr::Binary(operator, sides) => {
                    push(&sides[0], place, all);
                    all.push(Token::Operator(*operator));
                    push(&sides[1], place, all);
                }
                Expr::Call(name, parts) | Expr::Invoke(name, parts) => {
                    all.push(Token::Function(name));
                    for part in parts {
                        push(part, place, all);
                        all.push(Token::Other(","));
                    }
                }
                _ => {
                    let is_negation = matches!(expr, Expr::Negate(_));
                    all.push(if is_negation { Token::Negation } else { Token::Other("%") });
                    expr.children().iter().for_each(|it| push(it, place, all));
                }
            }
        }
        let mut all = Vec::new();
        push(&formula.root, &|index| self.book.target(id, &formula.references[index]), &mut all);
        all
    }
}

/// What is left of two formulas without the start and the end that they share.
fn differing<'a, 't>(a: &'a [Token<'t>], b: &'a [Token<'t>]) -> [&'a [Token<'t>]; 2] {
    let start = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let (a, b) = (&a[start..], &b[start..]);
    let end = a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count();
    [&a[..a.len() - end], &b[..b.len() - end]]
}

/// The worth of the last digit that was typed: 0.01 for 3.25, and 100 for 300.
pub fn last_place(number: f64) -> f64 {
    let mut places = (-12..9).map(|digits| 0.1f64.powi(digits));
    places
        .find(|place| are_close((number / place).round(), number / place) && number.abs() >= *place)
        .unwrap_or(1e-9)
}
