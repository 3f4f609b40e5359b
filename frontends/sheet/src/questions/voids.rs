//! Formulas that calculate with an empty cell, or a text, right beside a number.

use super::{Inspector, Suspicion};
use crate::address::{Area, Axis};
use crate::book::{CellId, beside};
use crate::formula::{Expr, Operator};
use crate::layout::Role;

impl Inspector<'_> {
    /// A filled formula is passed over: its empty cells are figures that have not come in yet.
    pub(super) fn void_operand(&self, id: CellId) -> Option<Suspicion> {
        let (book, formula) = (self.book, self.book.formula(id)?);
        if !matches!(formula.root, Expr::Binary(..) | Expr::Negate(_)) || !self.is_alone(id) {
            return None;
        }
        let mut operands = Vec::new();
        collect_operands(&formula.root, false, &mut operands);
        let is_void = |area: &Area| {
            let is_text = |it: CellId| matches!(self.layout.roles[it], Role::Label | Role::Unit);
            area.is_cell() && book.single(*area).is_none_or(|it| it == id || is_text(it))
        };
        let areas = operands.iter().filter_map(|&(index, is_factor)| {
            Some((book.target(id, &formula.references[index])?, is_factor))
        });
        let mut voids = areas.filter(|it| is_void(&it.0));
        let (read, is_factor) = voids.next()?;
        // Text that holds a number or a date is converted, and a formula may give text for a while.
        let is_converted = book.single(read).is_some_and(|it| {
            it != id
                && (book[it].formula.is_some()
                    || book.text(it).is_some_and(|it| !it.contains(char::is_alphabetic)))
        });
        if is_converted || voids.any(|it| it.0 != read) {
            return None;
        }
        let around = |axis| {
            let spots = [-1, 1].into_iter().filter_map(move |by| read.first.step(axis, by));
            spots.filter_map(|it| book.at(read.sheet, it)).filter(|&it| self.layout.is_data(it))
        };
        let own = &book[id];
        let is_in_line = |area: Area| {
            area.sheet == own.sheet && Axis::BOTH.iter().any(|&it| area.is_in_line(own.spot, it))
        };
        let is_free = |&it: &CellId| {
            it != id
                && self.is_figure(it)
                && !self.reads_any(id, &[book.area(it)])
                && !self.reads_any(it, &[book.area(id)])
        };
        let returns = |it: CellId| !is_in_line(read) && is_in_line(book.area(it));
        let near = Axis::BOTH.into_iter().flat_map(around).filter(is_free);
        let meant = near.max_by_key(|&it| (returns(it), !self.is_read(it)))?;
        let tail = format!("beside {}", self.output.describe(meant, id));
        let mut suspicion = self.misread(id, "void-operand", read, book.area(meant), &tail);
        let reasons = &mut suspicion.reasons;
        reasons.note("void-is-a-factor", is_factor);
        reasons.note("void-is-occupied", book.single(read).is_some());
        reasons.note("void-off-the-line", returns(meant));
        reasons.note("void-in-own-line", is_in_line(read));
        reasons.note("void-beside-the-unread", !self.is_read(meant));
        let has_numbers = |axis| around(axis).next().is_some();
        reasons.note("void-among-numbers", Axis::BOTH.into_iter().all(has_numbers));
        let sides = Axis::BOTH
            .into_iter()
            .flat_map(|axis| [-1, 1].map(|by| beside(book, id, axis, by)))
            .flatten();
        let is_alike = |it: CellId| book.formula(it).is_some_and(|it| it.shape == formula.shape);
        reasons.note("void-among-the-like", sides.into_iter().any(is_alike));
        Some(suspicion)
    }
}

/// The references outside any function, and whether each multiplies or divides.
fn collect_operands(expr: &Expr, is_factor: bool, operands: &mut Vec<(usize, bool)>) {
    match expr {
        Expr::Reference(index) => operands.push((*index, is_factor)),
        Expr::Negate(inner) => collect_operands(inner, is_factor, operands),
        Expr::Binary(operator, sides) if operator.arithmetic().is_some() => {
            let is_factor = !matches!(operator, Operator::Add | Operator::Subtract);
            sides.iter().for_each(|it| collect_operands(it, is_factor, operands));
        }
        _ => {}
    }
}
