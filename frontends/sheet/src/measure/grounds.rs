//! What speaks for and against a clash of units, and the factor that would end it.

use unitlint_units::Unit;

use super::amount::{Amount, Doubts};
use super::compare::{Operand, is_thousands};
use super::evaluate::{Check, Operation, Side};
use super::stated::{Origin, Stated};
use super::wording::Wording;
use crate::address::Axis;
use crate::book::{CellId, beside};
use crate::formula::{Coordinate, Expr, Formula, Number, Operator};
use crate::reasons::{CROWDED, Reasons};
use crate::unit_text::lexicon::{currency, is_dollar, is_money};

/// How many cells between a number and its header are looked at.
const WAY: usize = 8;
/// A clash in so many cells is more often a convention that the headers do not spell out.
const LONG_FILL: usize = 8;

/// Each of these says that a unit may have been misread.
const OF_A_DOUBTFUL_UNIT: [&str; 6] = [
    "unit-from-afar",
    "unit-in-running-words",
    "unit-from-format",
    "unit-derived",
    "cut-off-from-its-unit",
    "row-header-far-off",
];

impl Wording<'_> {
    /// `is_habit` says that units clash in many places in the workbook.
    pub fn reasons(&self, check: &Check, operands: [&Operand; 2], is_habit: bool) -> Reasons {
        let book = self.measures.book;
        let mut reasons = self.evidence(check, operands);
        // Whatever a price is for, it says which money it is in.
        let is_incomplete = reasons.has("unit-incomplete") && !reasons.has("other-currency");
        let is_clear = !is_incomplete && !OF_A_DOUBTFUL_UNIT.iter().any(|it| reasons.has(it));
        let is_of_scale = !reasons.has("other-dimension");
        // Nothing else on a sheet can make kg + lb right.
        if is_clear && self.is_bare_meeting(check, &reasons) {
            reasons.add("plain-clash");
            return reasons;
        }
        reasons.note("many-clashes", is_habit);
        reasons.note("clash-repeats", check.cells.len() >= LONG_FILL);
        let is_long = |it: &Formula| it.references.len() > 3;
        reasons.note("long-formula", book.formula(self.cell).is_some_and(is_long));
        let is_crowded = book.sheets[book[self.cell].sheet as usize].cells.len() > CROWDED;
        reasons.note("clash-on-crowded-sheet", is_crowded && !(is_clear && is_of_scale));
        reasons
    }

    /// Whether two cells are added or compared as they stand.
    fn is_bare_meeting(&self, check: &Check, reasons: &Reasons) -> bool {
        let book = self.measures.book;
        let column = |it: CellId| book[it].spot.column;
        // The sum down a list of kilograms, metres and pieces is often a count or a check.
        let is_down_a_list = matches!((check.found.1, check.expected.1), (Side::Cell(a), Side::Cell(b)) if column(a) == column(b));
        // Units of two kinds are more often misread than mixed, unless they stand in one table.
        let is_tabled = reasons.has("one-line-of-a-table")
            && book.formula(self.cell).is_some_and(|it| it.sum.is_some())
            && !is_down_a_list;
        matches!(check.operation, Operation::Add | Operation::Subtract | Operation::Compare)
            && (is_tabled || !reasons.has("other-dimension"))
            && !["of-a-product", "has-a-number", "plain-number"].iter().any(|it| reasons.has(it))
    }

    /// What the two sides of a check, and their headers, show.
    fn evidence(&self, check: &Check, [found, expected]: [&Operand; 2]) -> Reasons {
        let (book, measures) = (self.measures.book, self.measures);
        let ratio = found.unit.div(&expected.unit).unwrap_or_default();
        let is_exchange =
            currency(&ratio).factors().len() == 2 && currency(&ratio) == ratio.dimension();
        let mut reasons = Reasons::of(match () {
            () if ratio.is_dimensionless() => "other-scale",
            () if is_exchange => "other-currency",
            () => "other-dimension",
        });
        let sides = [check.found.1, check.expected.1];
        let is_product = |it: &Expr| matches!(it, Expr::Binary(Operator::Multiply | Operator::Divide, sides) if sides.iter().all(|it| it.constant().is_none()));
        let has_product =
            sides.iter().any(|it| matches!(it, Side::Part(part) if part.any(&is_product)));
        reasons.note("of-a-product", has_product);
        reasons.note("in-a-sum", matches!(check.operation, Operation::Add | Operation::Subtract));
        let has_numbers = [found, expected].iter().any(|it| is_thousands(it.factor()));
        reasons.note("has-other-numbers", has_numbers && !ratio.is_dimensionless());
        let are_sums = [found, expected].iter().all(|it| is_money(&it.unit));
        reasons.note(
            "scales-of-money",
            are_sums && ratio.is_dimensionless() && is_thousands(ratio.scale()),
        );
        // A model of one tonne of output may copy MWh/t under the header "MWh".
        let [is_rate, is_meant_as_rate] =
            [found, expected].map(|it| measures.display(&it.unit).contains('/'));
        let is_copy = check.operation == Operation::Store
            && matches!(sides[0], Side::Part(Expr::Reference(_)));
        reasons.note("rate-under-its-numerator", is_copy && is_rate && !is_meant_as_rate);
        reasons.note(
            "scales-of-a-ratio",
            [found, expected].iter().all(|it| it.unit.is_dimensionless()),
        );
        reasons.note("unrelated-kinds", !is_exchange && !is_likely_gap(&ratio));
        let are_dollars = [found, expected].iter().all(|it| is_dollar(&currency(&it.unit)));
        reasons.note("kinds-of-dollar", is_exchange && are_dollars);
        let doubts = found.doubts | expected.doubts;
        reasons.note("unit-from-afar", doubts.intersects(Doubts::WEAK));
        reasons.note("unit-incomplete", doubts.intersects(Doubts::OPEN | Doubts::VAGUE));
        reasons.note(
            "plain-number",
            !ratio.is_dimensionless()
                && [found, expected].iter().any(|it| it.unit.is_dimensionless()),
        );
        reasons.note("has-a-number", [found, expected].iter().any(|it| it.factor() != 1.0));
        reasons.note(
            "conversion-with-a-shape",
            found.converts_with_a_shape(&expected.unit)
                || expected.converts_with_a_shape(&found.unit),
        );
        let cells = self.cells(sides);
        let own = book[self.cell].sheet;
        reasons.note("unit-from-another-sheet", cells.iter().any(|&it| book[it].sheet != own));
        reasons.note("one-line-of-a-table", self.are_in_one_line(&cells));
        let known = cells.iter().filter(|&&it| matches!(measures.amounts[it], Amount::Known(..)));
        for &cell in known {
            reasons.note("row-header-far-off", self.is_far_from_its_unit(cell));
            reasons.note("cut-off-from-its-unit", self.is_cut_off(cell));
            match measures.stated[cell] {
                Stated::Unit(_, Origin::Words(_)) => reasons.add("unit-in-running-words"),
                Stated::Unit(_, Origin::Format) => {
                    reasons.note("unit-from-format", !self.is_fraction(cell))
                }
                Stated::Unit(..) => {}
                _ => reasons.add("unit-derived"),
            }
        }
        let is_confirmed = |it: &CellId| matches!(measures.amounts[*it], Amount::Known(_, Some(header)) if measures.confirmed.contains(&header));
        reasons.note("headers-confirmed", cells.len() > 1 && cells.iter().all(is_confirmed));
        reasons.note("factor-in-a-cell", has_product && self.has_conversion_cell(&ratio, &cells));
        let sides = Axis::BOTH
            .into_iter()
            .flat_map(|axis| [-1, 1].map(|by| beside(book, self.cell, axis, by)));
        let shape = |it: CellId| book.formula(it).map(|it| (it.references.len(), it.shape));
        let converts = |it: CellId| {
            shape(it).zip(shape(self.cell)).is_some_and(|(a, b)| a.0 == b.0 && a.1 != b.1)
        };
        reasons.note("neighbour-differs", check.cells.len() == 1 && sides.flatten().any(converts));
        reasons
    }

    /// Whether some cells share the formula's row or column, each with a unit from its own header.
    fn are_in_one_line(&self, cells: &[CellId]) -> bool {
        let (book, own) = (self.measures.book, &self.measures.book[self.cell]);
        let is_plain = |id: CellId, axis: Axis| {
            let heads = self.output.layout.heads[id];
            let unit = if axis == Axis::Down { heads.row_unit } else { heads.column_unit };
            let is_headed = matches!(self.measures.stated[id], Stated::Unit(_, Origin::Header(it)) if [heads.along(axis), unit].contains(&Some(it)));
            book[id].sheet == own.sheet
                && book.area(id).is_in_line(own.spot, axis)
                && is_headed
                && self.measures.is_firm(id)
        };
        cells.len() > 1
            && Axis::BOTH.into_iter().any(|axis| cells.iter().all(|&it| is_plain(it, axis)))
    }

    /// Whether a cell has its unit from far along its row, though its column has a name of its own.
    fn is_far_from_its_unit(&self, id: CellId) -> bool {
        let (book, layout) = (self.measures.book, self.output.layout);
        let (heads, Amount::Known(_, Some(header))) = (layout.heads[id], self.measures.amounts[id])
        else {
            return false;
        };
        heads.row == Some(header)
            && book[id].spot.column.saturating_sub(book[header].spot.column) > 3
            && heads.column.is_some_and(|it| !layout.is_period(Some(it)))
    }

    /// Whether the way from a cell to the header with its unit leads over empty cells.
    fn is_cut_off(&self, id: CellId) -> bool {
        let (book, layout) = (self.measures.book, self.output.layout);
        let Stated::Unit(_, Origin::Header(header) | Origin::Words(header)) =
            self.measures.stated[id]
        else {
            return false;
        };
        let heads = layout.heads[id];
        if heads.row == Some(header) && heads.row_unit.is_none() {
            let column = |it: CellId| book[it].spot.column;
            let is_crowded = heads.column.is_some_and(|it| {
                !layout.is_period(Some(it)) && book[id].spot.row.abs_diff(book[it].spot.row) <= 2
            });
            return is_crowded
                && (column(header) + 1..column(id)).take(WAY).any(|it| {
                    book.at(book[id].sheet, book[id].spot.with(Axis::Across, it)).is_none()
                });
        }
        let is_above = [heads.column, heads.column_unit].contains(&Some(header));
        is_above
            && book[id].spot.row > book[header].spot.row + 3
            && (1..=2).all(|by| beside(book, id, Axis::Down, -by).is_none())
    }

    fn is_fraction(&self, id: CellId) -> bool {
        matches!(self.measures.amounts[id], Amount::Known(it, _) if self.measures.algebra.units[it.unit].is_one())
    }

    /// In "1 toe = 41.868 GJ", the number is labelled GJ but is a factor with no unit.
    fn has_conversion_cell(&self, ratio: &Unit, cells: &[CellId]) -> bool {
        let (book, measures) = (self.measures.book, self.measures);
        let is_anchored = |cell: CellId| {
            let mut references = book.formula(self.cell).into_iter().flat_map(|it| &it.references);
            references.any(|it| {
                book.target(self.cell, it) == Some(book.area(cell))
                    && (matches!(it.rows[0], Coordinate::Fixed(_))
                        || book[cell].sheet != book[self.cell].sheet)
            })
        };
        cells.iter().any(|&cell| {
            let Amount::Known(measure, _) = measures.amounts[cell] else { return false };
            if book.sheets[book[cell].sheet as usize].name.to_lowercase().starts_with("conver") {
                return book[cell].sheet != book[self.cell].sheet;
            }
            let caption =
                self.output.layout.heads[cell].row.map(|it| &self.output.layout.label(it).caption);
            if caption.is_some_and(|it| it.starts_with("1 ") && it.ends_with('=')) {
                return true;
            }
            let unit = &measures.algebra.units[measure.unit];
            let is_surplus = [ratio.div(unit), ratio.mul(unit)]
                .into_iter()
                .flatten()
                .any(|it| it.is_dimensionless());
            is_surplus
                && !unit.is_dimensionless()
                && (is_anchored(cell) || self.output.values.shown(cell).is_some_and(is_thousands))
        })
    }

    /// The formula with the factor that its headers call for, where it has no number of its own.
    pub fn correction(&self, check: &Check, [found, expected]: [&Operand; 2]) -> Option<Formula> {
        let book = self.measures.book;
        let ratio = found.unit.div(&expected.unit).filter(|it| it.is_dimensionless())?.scale();
        let is_bare =
            |it: &Operand| it.factor() == 1.0 && !it.has_slack() && it.unit.zero().is_none();
        let is_own = matches!(self.measures.stated[self.cell], Stated::Unit(own, _) if own.unit == check.found.0.unit);
        let (part, factor) = match (check.found.1, check.expected.1) {
            _ if !is_bare(found) || !is_bare(expected) => return None,
            (_, Side::Part(part)) if is_own => (part, 1.0 / ratio),
            (Side::Part(part), _) if !is_own || check.operation == Operation::Store => {
                (part, ratio)
            }
            _ => return None,
        };
        let rounded = |it: f64| format!("{it:.9e}").parse().unwrap_or(it);
        let is_division = factor < 1.0 && rounded(1.0 / factor).fract() == 0.0;
        let (operator, number) = if is_division {
            (Operator::Divide, 1.0 / factor)
        } else {
            (Operator::Multiply, factor)
        };
        let scaled = Expr::Binary(
            operator,
            Box::new([part.clone(), Expr::Number(Number::new(rounded(number)))]),
        );
        let own = book.formula(self.cell)?;
        Some(Formula::new(
            own.root.replacing(part, &scaled),
            own.references.clone(),
            book[self.cell].sheet,
        ))
    }
}

/// Whether two units differ as a slip makes them: by a scale, by one base unit, or by money.
/// Kilohms for microfarads are more often a header that was misread.
fn is_likely_gap(ratio: &Unit) -> bool {
    ratio.dimension().factors().len() <= 1 || !currency(ratio).is_one()
}
