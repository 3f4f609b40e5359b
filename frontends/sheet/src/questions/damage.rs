//! Formulas that have lost a part: to a deleted cell, or to a number that is stored as text.

use std::cell::RefCell;

use unitlint_facts::Id;

use super::{Inspector, Suspicion};
use crate::address::Axis;
use crate::book::{Book, CellId, Value, beside};
use crate::codes::{BROKEN_REFERENCE, NUMBER_AS_TEXT};
use crate::fold::{Folds, Summary};
use crate::formula::Expr;
use crate::layout::Role;
use crate::output::Remedy;
use crate::values::number_in;

/// The first number that is stored as text in some cells, and how many there are.
#[derive(Clone, Default)]
pub struct Numerals(Option<CellId>, usize);

impl Summary for Numerals {
    fn absorb(&mut self, other: &Numerals) {
        *self = Numerals(self.0.or(other.0), self.1 + other.1);
    }
}

pub struct Damage {
    /// For each of the book's formulas.
    is_broken: Vec<bool>,
    /// Without any number that is stored as text, there is nothing to look for.
    numerals: Option<RefCell<Folds<Numerals>>>,
}

impl Damage {
    pub fn new(book: &Book) -> Damage {
        Damage {
            is_broken: book.formulas.iter().map(|it| it.root.any(&is_lost)).collect(),
            numerals: book.ids().any(|id| is_numeral(book, id)).then(RefCell::default),
        }
    }
}

fn is_lost(expr: &Expr) -> bool {
    matches!(expr, Expr::Opaque(text) if text.contains("#REF!"))
}

/// Whether a deleted reference is sure to make an error of the whole, whatever the other cells hold.
fn spreads_error(expr: &Expr) -> bool {
    match expr {
        Expr::Call(name, arguments) if ["IF", "IFS", "CHOOSE", "SWITCH"].contains(&&**name) => {
            arguments.first().is_some_and(spreads_error)
        }
        Expr::Call(name, _)
            if ["IFERROR", "IS", "COUNT", "AGGREGATE"].iter().any(|it| name.starts_with(it)) =>
        {
            false
        }
        _ => is_lost(expr) || expr.children().iter().any(spreads_error),
    }
}

fn is_numeral(book: &Book, id: CellId) -> bool {
    book.text(id).and_then(number_in).is_some_and(|it| it != 0.0)
}

impl Inspector<'_> {
    pub(super) fn broken(&self, id: CellId) -> Option<Suspicion> {
        let cell = &self.book[id];
        cell.formula.filter(|&it| self.damage.is_broken[it as usize])?;
        let message = format!("{} refers to a cell that was deleted", self.output.describe(id, id));
        let mut suspicion = Suspicion::new(BROKEN_REFERENCE, "deleted-reference", message);
        let formula = self.book.formula(id)?;
        let is_hidden = self.book.has_results
            && !matches!(cell.value, Value::Error(_))
            && !spreads_error(&formula.root);
        suspicion.reasons.note("error-not-shown", is_hidden);
        let is_whole = |it: CellId| {
            self.book[it].formula.is_some_and(|it| !self.damage.is_broken[it as usize])
        };
        let is_broken = |it: CellId| self.book[it].formula.is_some() && !is_whole(it);
        let near = || {
            Axis::BOTH
                .into_iter()
                .flat_map(|axis| [-1, 1].map(|by| beside(self.book, id, axis, by)))
                .flatten()
        };
        let is_lone = near().filter(|&it| is_whole(it)).count() >= 2 && !near().any(is_broken);
        suspicion.reasons.note("only-one-broken", is_hidden && is_lone);
        suspicion.help =
            Some("replace `#REF!` with the cell that was meant, or take it out".into());
        // Nothing is left of what was deleted, so two deletions cannot be told from one that reaches
        // many sheets.
        Some(Suspicion { cause: Some(Id::of(&suspicion.reasons)), ..suspicion })
    }

    pub(super) fn number_as_text(&self, id: CellId) -> Option<Suspicion> {
        let (book, folds) = (self.book, self.damage.numerals.as_ref()?);
        let formula = book.formula(id)?;
        let mut summed = Vec::new();
        collect_summed(&formula.root, &mut summed);
        // A header or a code in the range is no amount.
        let of_cell =
            |it: CellId| match self.layout.roles[it] == Role::Placeholder && is_numeral(book, it) {
                true => Numerals(Some(it), 1),
                false => Numerals::default(),
            };
        let mut found = Numerals::default();
        for area in summed.into_iter().flat_map(|it| formula.references[it].areas(book[id].spot)) {
            found.absorb(&folds.borrow_mut().of(book, area, &of_cell));
        }
        let Numerals(Some(text), count) = found else { return None };
        let more =
            if count > 1 { format!(", and {} more like it", count - 1) } else { String::new() };
        let message = format!(
            "{} passes over \"{}\" in {}, which is stored as text{more}",
            self.output.describe(id, id),
            book.text(text)?.trim(),
            book.name(book.area(text), book[id].sheet),
        );
        let mut suspicion = Suspicion::new(NUMBER_AS_TEXT, "text-in-sum", message);
        let sides =
            Axis::BOTH.into_iter().flat_map(|axis| [-1, 1].map(|by| beside(book, text, axis, by)));
        let numbers = sides.flatten().filter(|&it| self.layout.is_data(it)).count();
        suspicion.reasons.note("among-numbers", numbers >= 2);
        let near = Axis::BOTH
            .into_iter()
            .flat_map(|axis| (-3..=3).filter_map(move |by| beside(book, text, axis, by)));
        suspicion.reasons.note(
            "other-texts-nearby",
            near.into_iter().any(|it| it != text && is_numeral(book, it)),
        );
        suspicion.reasons.note("text-in-brackets", book.text(text)?.contains('('));
        suspicion.help = Some(format!("type the number in {} again", book[text].spot));
        Some(Suspicion {
            remedy: Some(Remedy::CountText),
            cause: Some(Id::of(&book[text].sheet)),
            ..suspicion
        })
    }
}

/// The references whose text a sum or an average would pass over in silence.
fn collect_summed(expr: &Expr, summed: &mut Vec<usize>) {
    let gathers =
        matches!(expr, Expr::Call(name, _) if ["SUM", "AVERAGE", "SUBTOTAL"].contains(&&**name));
    for part in expr.children() {
        match part {
            Expr::Reference(index) => summed.extend(gathers.then_some(*index)),
            _ => collect_summed(part, summed),
        }
    }
}
