//! Says what a check compares, in the workbook's own words.

use unitlint_facts::Related;
use unitlint_units::{Generator, Unit, UnitTable};

use super::amount::Amount;
use super::compare::Operand;
use super::evaluate::{Measures, Operation, Side};
use super::stated::{Origin, Stated};
use crate::book::CellId;
use crate::formula::{Expr, Operator};
use crate::layout::{clip, shown};
use crate::output::Output;
use crate::unit_text::lexicon::currency;

const MOST_WITNESSES: usize = 6;
const LONGEST_QUOTE: usize = 60;

/// The words for the formula in one cell.
pub struct Wording<'a> {
    pub measures: &'a Measures<'a>,
    pub output: &'a Output<'a>,
    pub cell: CellId,
}

impl Wording<'_> {
    pub fn message(
        &self,
        operation: Operation,
        sides: [Side; 2],
        operands: [&Operand; 2],
    ) -> String {
        let [found, expected] = sides.map(|side| self.side(side));
        let is_angle = operands.iter().any(|it| {
            it.unit.is_dimensionless() && it.unit.factors().iter().any(|it| it.0 == Generator::Pi)
        });
        let [has, needs] = [0, 1].map(|at| match &operands[at].unit {
            unit if unit.is_one() => if is_angle { "radians" } else { "plain numbers" }.to_owned(),
            unit => self.unit(unit, sides[at]),
        });
        let own = self.measures.book[self.cell].spot;
        let has = has + &operands[0].conversion();
        let needs = needs + &operands[1].conversion();
        match operation {
            Operation::Add => format!("{own} adds {found}, in {has}, to {expected}, in {needs}"),
            Operation::Subtract => {
                format!("{own} takes {found}, in {has}, from {expected}, in {needs}")
            }
            Operation::Compare => {
                format!("{own} compares {found}, in {has}, with {expected}, in {needs}")
            }
            Operation::Store => format!("{expected} should be in {needs}, but {found} is in {has}"),
            Operation::Argument => {
                format!("{own} passes {found}, in {has}, to {expected}, which takes {needs}")
            }
        }
    }

    /// A product whose unit has no usual name is given by its factors: `Gg/m3*kt/PJ`.
    fn unit(&self, unit: &Unit, side: Side) -> String {
        let text = self.measures.display(unit);
        let is_odd = !self.measures.units.is_named(unit)
            && (text.starts_with(|it: char| it.is_ascii_digit()) || text.contains('^'));
        let factors = match side {
            Side::Part(part) if is_odd => self.factors(part),
            _ => None,
        };
        factors.filter(|it| it.0 == *unit).map_or(text, |it| it.1)
    }

    /// The unit of a product of cells, and its text. That of a plain number is empty.
    fn factors(&self, expr: &Expr) -> Option<(Unit, String)> {
        match expr {
            _ if expr.constant().is_some() => Some(Default::default()),
            Expr::Binary(operator @ (Operator::Multiply | Operator::Divide), sides) => {
                let [(a, left), (b, right)] = [self.factors(&sides[0])?, self.factors(&sides[1])?];
                let is_product = *operator == Operator::Multiply;
                let text = match (&*left, right.contains(['*', '/', ' '])) {
                    _ if right.is_empty() => left,
                    ("", _) if is_product => right,
                    (left, is_compound) => {
                        let left = if left.is_empty() { "1" } else { left };
                        let right = if is_compound { format!("({right})") } else { right };
                        format!("{left}{}{right}", operator.sign())
                    }
                };
                Some((if is_product { a.mul(&b) } else { a.div(&b) }?, text))
            }
            _ => {
                let cell = self.cell_of(Side::Part(expr))?;
                let Amount::Known(measure, _) = self.measures.amounts[cell] else { return None };
                let unit = self.measures.algebra.units[measure.unit].clone();
                let text = if unit.is_one() { String::new() } else { self.measures.display(&unit) };
                Some((unit, text))
            }
        }
    }

    pub fn cell_of(&self, side: Side) -> Option<CellId> {
        let book = self.measures.book;
        match side {
            Side::Cell(other) => Some(other),
            Side::Part(Expr::Reference(index)) => {
                let area = book.target(self.cell, &book.formula(self.cell)?.references[*index])?;
                book.single(area)
            }
            _ => None,
        }
    }

    pub fn side(&self, side: Side) -> String {
        match (self.cell_of(side), side) {
            (Some(other), _) => self.output.describe(other, self.cell),
            (_, Side::Part(part)) => self
                .output
                .printer(self.cell)
                .map(|it| clip(&it.part(part), LONGEST_QUOTE))
                .unwrap_or_default(),
            (_, Side::Function(name)) => name.to_owned(),
            (_, Side::Cell(_)) => String::new(),
        }
    }

    /// Where each cell on either side gets its unit.
    pub fn witnesses(&self, sides: [Side; 2]) -> Vec<Related> {
        let cells = self.cells(sides).into_iter();
        cells.filter_map(|it| self.witness(it)).take(MOST_WITNESSES).collect()
    }

    /// The single cells that the two sides name.
    pub fn cells(&self, sides: [Side; 2]) -> Vec<CellId> {
        let (mut waiting, mut cells) = (vec![sides[1], sides[0]], Vec::new());
        while let Some(side) = waiting.pop() {
            cells.extend(self.cell_of(side).filter(|it| !cells.contains(it)));
            if let Side::Part(part) = side {
                waiting.extend(part.children().iter().rev().map(Side::Part));
            }
        }
        cells
    }

    fn witness(&self, id: CellId) -> Option<Related> {
        let Measures { book, amounts, stated, .. } = self.measures;
        let Amount::Known(measure, _) = amounts[id] else { return None };
        let (place, source) = match stated[id] {
            Stated::Unit(_, Origin::Header(it) | Origin::Words(it)) => (
                it,
                format!(
                    "\"{}\" in {}",
                    clip(&shown(&book[it].value), LONGEST_QUOTE),
                    book[it].spot
                ),
            ),
            Stated::Unit(_, Origin::Format) => (id, "its number format".to_owned()),
            Stated::Unit(_, Origin::Name(at)) => {
                (id, format!("its name {}", book.names[at as usize].0))
            }
            Stated::Unit(_, Origin::Configuration) => (id, "the configuration".to_owned()),
            _ => (
                id,
                format!("its formula {}", clip(&self.output.printer(id)?.whole(), LONGEST_QUOTE)),
            ),
        };
        let unit = match self.measures.display(&self.measures.algebra.units[measure.unit]) {
            unit if unit == "1" => "a plain number".to_owned(),
            unit => format!("in {unit}"),
        };
        let name = book.name(book.area(id), book[self.cell].sheet);
        Some(Related {
            location: self.output.place(place, ""),
            message: format!("{name} is {unit}, from {source}"),
        })
    }
}

/// As the unit table writes a unit, but with the scale of money in words: "thousand USD/t".
pub fn spell(unit: &Unit, units: &UnitTable) -> String {
    // "EUR/kW/year" has the dimension of a price of energy, but no name as one.
    let yearly = || {
        let whole = unit.mul(&units.try_parse("year")?).filter(|it| !currency(it).is_one())?;
        Some(worded(&whole, units)? + "/year")
    };
    worded(unit, units).or_else(yearly).unwrap_or_else(|| units.display(unit))
}

fn worded(unit: &Unit, units: &UnitTable) -> Option<String> {
    let money = currency(unit);
    let with_scale = |scale: &str| {
        let per = money.mul(&units.try_parse(scale)?)?.div(unit)?;
        let divisor =
            if per.is_one() { String::new() } else { format!("/{}", units.display(&per)) };
        // "million USD/kW" equals "USD/mW", but nobody writes that.
        let is_natural = units.is_named(&per)
            && !["/W", "/Wh", "/J", "/mW", "/uW", "/mg", "/ms", "/us", "/ns", "/mJ"]
                .contains(&&*divisor);
        let scale = if scale == "1" { String::new() } else { format!("{scale} ") };
        (is_natural && (per.is_one() || !per.is_dimensionless())).then(|| {
            format!(
                "{scale}{}{divisor}",
                if money.is_one() { String::new() } else { units.display(&money) }
            )
        })
    };
    let is_worded = !unit.is_one() && (money.factors().len() == 1 || unit.is_dimensionless());
    let worded = ["1", "thousand", "million", "billion"]
        .into_iter()
        .filter(|_| is_worded)
        .find_map(with_scale);
    worded.map(|it| it.trim_end().to_owned())
}
