//! Works out the unit of each formula, and collects the places where two units must agree.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use smol_str::SmolStr;
use unitlint_facts::Id;
use unitlint_units::{Exponent, Unit, UnitTable};

use super::amount::{Algebra, Amount, Doubts, Key, Measure};
use super::stated::{self, Origin, Stated};
use super::wording::spell;
use crate::address::Area;
use crate::book::{Book, CellId, PerCell};
use crate::fold::{Folds, Summary};
use crate::formula::{Expr, Formula, Operator};
use crate::layout::{Layout, Role};
use crate::settings::{Correction, is_ignored};
use crate::unit_text::UnitReader;
use crate::unit_text::lexicon::{is_level, is_money};

/// A range is checked for this many different units.
const MOST_KINDS: usize = 4;

/// What a formula does with two amounts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Add,
    Subtract,
    Compare,
    /// The result of the formula meets the unit of its cell.
    Store,
    Argument,
}

/// Where one side of a check is written.
#[derive(Clone, Copy)]
pub enum Side<'a> {
    Part(&'a Expr),
    Cell(CellId),
    Function(&'a str),
}

/// Two units that must agree, in all the cells that have one cause for it.
pub struct Check<'a> {
    pub operation: Operation,
    pub found: (Measure, Side<'a>),
    pub expected: (Measure, Side<'a>),
    /// The first is the topmost, and the one that the sides speak of.
    pub cells: Vec<CellId>,
}

/// What makes two checks of the same units one.
#[derive(PartialEq, Eq, Hash)]
enum Cause {
    /// A formula that is filled, or copied to another sheet.
    Formula(Option<Id>, Operation),
    /// The two headers that state the units.
    Headers(CellId, CellId),
    /// The header of the cells that are copied.
    Source(CellId),
    /// A sheet that treats one unit as another does so for one reason.
    Sheet(u32, Operation),
}

/// The different units in a range, each with the first cell that has it.
#[derive(Clone, Default)]
pub struct Kinds {
    pub known: SmallVec<[(Measure, Option<CellId>, CellId); 2]>,
    /// How many cells have a unit, and how many hold a number with none.
    pub count: u32,
    pub unknown: u32,
}

impl Summary for Kinds {
    fn absorb(&mut self, other: &Kinds) {
        self.unknown = self.unknown.saturating_add(other.unknown);
        self.count = self.count.saturating_add(other.count);
        for kind in &other.known {
            if self.known.len() < MOST_KINDS && self.known.iter().all(|it| it.0 != kind.0) {
                self.known.push(*kind);
            }
        }
    }
}

pub struct Measures<'a> {
    pub(super) book: &'a Book,
    pub(super) units: &'a UnitTable,
    spellings: FxHashMap<Unit, SmolStr>,
    pub(super) algebra: Algebra,
    pub(super) stated: PerCell<Stated>,
    pub(super) amounts: PerCell<Amount>,
    pub(super) checks: Vec<Check<'a>>,
    /// The headers whose unit agrees with that of another header in some formula.
    pub(super) confirmed: FxHashSet<CellId>,
    /// The formulas in which two units plainly agree, which need no check.
    pub(super) agreeing: PerCell<bool>,
    corrections: &'a [Correction],
    check_numbers: FxHashMap<(Cause, Measure, Measure), usize>,
    folds: Folds<Kinds>,
    /// The cell whose formula is being read.
    pub(super) cell: CellId,
    /// Whether that formula reads a cell whose unit comes from the same header as its own.
    shares_header: bool,
    /// The names that `LET` and `LAMBDA` have bound around the part that is being read.
    pub(super) bindings: Vec<(&'a str, Amount)>,
}

impl<'a> Measures<'a> {
    pub fn evaluate(
        book: &'a Book,
        layout: &Layout,
        order: &[CellId],
        reader: &mut UnitReader<'a>,
        corrections: &'a [Correction],
    ) -> Self {
        let mut algebra = Algebra::default();
        let stated = stated::choose(book, layout, reader, &mut algebra, corrections);
        let mut amounts = PerCell::new(book, Amount::Unknown);
        for id in book.ids() {
            amounts[id] = match stated[id] {
                Stated::Unit(measure, Origin::Header(header) | Origin::Words(header)) => {
                    Amount::Known(measure, Some(header))
                }
                Stated::Unit(measure, _) => Amount::Known(measure, None),
                _ if matches!(layout.roles[id], Role::Data | Role::Period) => Amount::Unknown,
                _ => Amount::Nothing,
            };
        }
        let (checks, check_numbers, folds) = Default::default();
        let mut this = Measures {
            book,
            units: reader.units,
            spellings: reader.spellings.take(),
            algebra,
            stated,
            amounts,
            checks,
            confirmed: FxHashSet::default(),
            agreeing: PerCell::new(book, false),
            corrections,
            check_numbers,
            folds,
            cell: CellId(0),
            shares_header: false,
            bindings: Vec::new(),
        };
        order.iter().for_each(|&id| this.formula(id));
        this
    }

    /// The unit of a cell as text, and whether the workbook states it.
    pub fn unit_of(&self, id: CellId) -> Option<(String, bool)> {
        let Amount::Known(measure, _) = self.amounts[id] else { return None };
        let is_stated = matches!(self.stated[id], Stated::Unit(own, _) if own.unit == measure.unit);
        let is_small = |&(number, _): &(crate::formula::Number, i32)| number.get().ln().abs() < 1.0;
        let is_sure = self.algebra.factors[measure.factors].iter().all(is_small);
        // "Per month" is half a unit.
        let is_whole = !measure.doubts.intersects(Doubts::VAGUE)
            || self.algebra.units[measure.unit].is_dimensionless();
        let per = if measure.doubts.intersects(Doubts::PER_THING) { " each" } else { "" };
        (is_sure && is_whole)
            .then(|| (self.listed(&self.algebra.units[measure.unit]) + per, is_stated))
    }

    /// The usual name, or the workbook's `kWh/day` where that would be `125/3 W`. Either can be
    /// copied into the configuration.
    fn listed(&self, unit: &Unit) -> String {
        let usual = spell(unit, self.units);
        let own = self.spellings.get(unit).filter(|it| {
            usual.starts_with(|it: char| it.is_ascii_digit())
                && self.units.try_parse(it).as_ref() == Some(unit)
        });
        own.map_or(usual, |it| it.to_string())
    }

    /// As the workbook spells it, if it does.
    pub(super) fn display(&self, unit: &Unit) -> String {
        self.spellings.get(unit).map_or_else(|| spell(unit, self.units), |it| it.to_string())
    }

    /// Whether a cell has a unit that is in no doubt.
    pub fn is_firm(&self, id: CellId) -> bool {
        matches!(self.amounts[id], Amount::Known(measure, _) if measure.doubts.count() <= 1)
    }

    /// Whether the workbook gives two cells different units.
    pub fn are_unlike(&self, a: CellId, b: CellId) -> bool {
        let unit = |id| match self.stated[id] {
            Stated::Unit(measure, _) if !measure.doubts.intersects(Doubts::UNSCALED) => {
                Some(measure.unit)
            }
            _ => None,
        };
        unit(a) != unit(b)
    }

    fn formula(&mut self, id: CellId) {
        let Some(formula) = self.book.formula(id) else { return };
        (self.cell, self.shares_header) = (id, false);
        let found = self.amount(&formula.root);
        match (self.amounts[id], found) {
            // In `m2 | 40 | 12 | =B2*C2`, the row's unit is the quantity's, and this is its cost.
            (Amount::Known(own, Some(header)), Amount::Unknown)
                if self.is_product_under(formula, header) && !self.is_money_or_ratio(own) =>
            {
                (self.amounts[id], self.stated[id]) = (Amount::Unknown, Stated::Nothing)
            }
            (Amount::Known(own, header), Amount::Known(..)) => {
                // If `=B2*B3` stands under the same "kW" as B2, that header may not mean the
                // product.
                let own =
                    Measure { doubts: own.doubts | Doubts::WEAK.when(self.shares_header), ..own };
                self.check(
                    Operation::Store,
                    (found, Side::Part(&formula.root)),
                    (Amount::Known(own, header), Side::Cell(id)),
                );
            }
            (Amount::Unknown, Amount::Known(..)) if self.stated[id] == Stated::Nothing => {
                self.amounts[id] = found
            }
            _ => {}
        }
    }

    /// Whether the cell that is being read multiplies two cells whose unit is from one header.
    fn is_product_under(&self, formula: &Formula, header: CellId) -> bool {
        let is_under = |side: &Expr| {
            let Expr::Reference(index) = side else { return false };
            let area = self.book.target(self.cell, &formula.references[*index]);
            let amount = area.and_then(|it| self.book.single(it)).map(|it| self.amounts[it]);
            matches!(amount, Some(Amount::Known(_, own)) if own == Some(header))
        };
        matches!(formula.root.unrounded(), Expr::Binary(Operator::Multiply, sides) if sides.iter().all(is_under))
    }

    fn is_money_or_ratio(&self, measure: Measure) -> bool {
        let unit = &self.algebra.units[measure.unit];
        unit.is_dimensionless() || is_money(unit)
    }

    pub(super) fn check(
        &mut self,
        operation: Operation,
        found: (Amount, Side<'a>),
        expected: (Amount, Side<'a>),
    ) {
        let (Amount::Known(a, first), Amount::Known(b, second)) = (found.0, expected.0) else {
            return;
        };
        let (found, expected) = ((a, found.1), (b, expected.1));
        let is_plain = |it: Measure| it.factors == Key::default();
        if a.unit == b.unit && is_plain(a) && is_plain(b) {
            self.agreeing[self.cell] = true;
            if first != second && operation != Operation::Argument {
                self.confirmed.extend([first, second].into_iter().flatten());
            }
            return;
        }
        let are_levels = [a, b].iter().all(|it| is_level(&self.algebra.units[it.unit]));
        if are_levels || is_ignored(self.corrections, self.book, self.cell) {
            return;
        }
        let pattern = self.book.formula(self.cell).map(|it| it.pattern);
        let filled = (Cause::Formula(pattern, operation), a, b);
        let is_copy =
            matches!(found.1, Side::Part(Expr::Reference(_))) && operation == Operation::Store;
        let headed = if is_copy { second } else { first }.zip(second).map(|(first, second)| {
            if first <= second {
                (Cause::Headers(first, second), a, b)
            } else {
                (Cause::Headers(second, first), b, a)
            }
        });
        let repeated = (Cause::Sheet(self.book[self.cell].sheet, operation), a, b);
        let copied = first.filter(|_| is_copy).map(|it| (Cause::Source(it), a, b));
        let keys = [Some(&filled), headed.as_ref(), copied.as_ref(), Some(&repeated)];
        let known = keys.into_iter().find_map(|it| self.check_numbers.get(it?));
        let number = known.copied().unwrap_or(self.checks.len());
        self.check_numbers.extend(
            headed.into_iter().chain(copied).chain([filled, repeated]).map(|key| (key, number)),
        );
        if number == self.checks.len() {
            self.checks.push(Check { operation, found, expected, cells: Vec::new() });
        }
        let check = &mut self.checks[number];
        if check.cells.first().is_some_and(|&first| self.cell < first) {
            (check.operation, check.found, check.expected) = (operation, found, expected);
            let first = std::mem::replace(&mut check.cells[0], self.cell);
            check.cells.push(first);
        } else {
            check.cells.push(self.cell);
        }
    }

    pub(super) fn amount(&mut self, expr: &'a Expr) -> Amount {
        match expr {
            Expr::Number(number) => Amount::Number(self.algebra.factor(number.get())),
            Expr::Text(_) => Amount::Nothing,
            Expr::Opaque(text) if text.is_empty() => Amount::Nothing,
            Expr::Opaque(name) => {
                let bound = self.bindings.iter().rfind(|it| it.0.eq_ignore_ascii_case(name));
                bound.map_or(Amount::Unknown, |it| it.1)
            }
            Expr::Reference(index) => {
                let kinds = self.kinds(*index, Some);
                self.uniform(&kinds)
            }
            Expr::Negate(inner) => self.amount(inner),
            Expr::Percent(inner) => match (self.amount(inner), inner.constant()) {
                (_, Some(_)) => Amount::Number(Key::default()),
                (amount, None) => {
                    let hundredth = Amount::Number(self.algebra.factor(0.01));
                    self.algebra.product(amount, hundredth, 1)
                }
            },
            Expr::Binary(operator, sides) => self.binary(expr, *operator, sides),
            Expr::Call(name, arguments) => self.call(name, arguments),
            Expr::Invoke(_, parts) => self.invoke(&parts[0], &parts[1..]),
        }
    }

    fn binary(&mut self, whole: &Expr, operator: Operator, [left, right]: &'a [Expr; 2]) -> Amount {
        let (a, b) = (self.amount(left), self.amount(right));
        match (operator, a, b) {
            (Operator::Multiply, ..) => self.algebra.product(a, b, 1),
            (Operator::Divide, ..) => self.algebra.product(a, b, -1),
            (
                Operator::Add | Operator::Subtract | Operator::Power,
                Amount::Number(_),
                Amount::Number(_),
            ) => whole
                .constant()
                .map_or(Amount::Unknown, |value| Amount::Number(self.algebra.factor(value))),
            (Operator::Power, ..) => self.raise(a, right),
            (Operator::Add | Operator::Subtract, ..) => {
                let operation =
                    if operator == Operator::Add { Operation::Add } else { Operation::Subtract };
                self.meet(operation, (a, Side::Part(left)), (b, Side::Part(right))).0
            }
            (Operator::Compare(_), ..) => {
                self.meet(Operation::Compare, (a, Side::Part(left)), (b, Side::Part(right)));
                Amount::Number(Key::default())
            }
            (Operator::Join, ..) => Amount::Nothing,
            (Operator::Combine(_), ..) => Amount::Unknown,
        }
    }

    pub(super) fn raise(&mut self, base: Amount, exponent: &Expr) -> Amount {
        let Amount::Known(measure, header) = base else { return Amount::Unknown };
        let sixths = exponent
            .constant()
            .map(|it| it * 6.0)
            .filter(|it| (it - it.round()).abs() < 1e-6 && it.abs() < 60.0);
        let raised = match sixths {
            _ if measure.unit == Key::default() && measure.factors == Key::default() => {
                Some(measure)
            }
            Some(sixths) => self.algebra.power(measure, Exponent::new(sixths.round() as i64, 6)),
            None => None,
        };
        raised.map_or(Amount::Unknown, |it| Amount::Known(it, header))
    }

    /// The unit of two amounts that must agree: the surer one, or none if they plainly do not.
    pub(super) fn meet(
        &mut self,
        operation: Operation,
        first: (Amount, Side<'a>),
        second: (Amount, Side<'a>),
    ) -> (Amount, Side<'a>) {
        let (a, b) = match (first.0, second.0) {
            (Amount::Known(a, _), Amount::Known(b, _)) => (a, b),
            (Amount::Known(..), _) | (_, Amount::Nothing) => return first,
            (_, Amount::Known(..)) | (Amount::Nothing, _) => return second,
            _ => return (Amount::Unknown, first.1),
        };
        self.check(operation, second, first);
        let doubt = |it: Measure| (it.factors != Key::default(), it.doubts.count());
        let own = match self.stated[self.cell] {
            Stated::Unit(own, _) => Some(own.unit),
            _ => None,
        };
        match (doubt(a), doubt(b)) {
            (x, y) if x != y && (x.0 != y.0 || a.unit == b.unit) => {
                if x < y {
                    first
                } else {
                    second
                }
            }
            _ if a.unit == b.unit || own == Some(a.unit) => first,
            _ if own == Some(b.unit) => second,
            _ => (Amount::Unknown, first.1),
        }
    }

    /// The units in the part of a reference that `narrow` picks.
    pub(super) fn kinds(
        &mut self,
        reference: usize,
        narrow: impl Fn(Area) -> Option<Area>,
    ) -> Kinds {
        let (book, amounts) = (self.book, &self.amounts);
        let of_cell = |id: CellId| match amounts[id] {
            Amount::Known(measure, header) => {
                Kinds { known: smallvec::smallvec![(measure, header, id)], unknown: 0, count: 1 }
            }
            other => Kinds { unknown: u32::from(other != Amount::Nothing), ..Kinds::default() },
        };
        let mut kinds = Kinds::default();
        let references = book.formula(self.cell).map_or(&[][..], |it| &it.references);
        for area in references[reference].areas(book[self.cell].spot).filter_map(narrow) {
            match area.is_cell() {
                true => {
                    kinds.absorb(&book.at(area.sheet, area.first).map(of_cell).unwrap_or_default())
                }
                false => kinds.absorb(&self.folds.of(book, area, &of_cell)),
            }
        }
        if let Amount::Known(_, own @ Some(_)) = amounts[self.cell] {
            self.shares_header |= kinds.known.iter().any(|kind| kind.1 == own);
        }
        kinds
    }

    /// The unit of whichever cell of a range is picked.
    pub(super) fn uniform(&self, kinds: &Kinds) -> Amount {
        match kinds.known[..] {
            [(measure, header, _)] if kinds.unknown == 0 => Amount::Known(measure, header),
            _ => Amount::Unknown,
        }
    }
}
