//! Hands each check to the solver as a body of its own, so that an edit solves only what it changes.

use rustc_hash::FxHashSet;
use unitlint_facts::{
    AtomId, Basis, BodyBuilder, Id, Power, Reading, Related, Remark, Role, Site, SiteKind, Span,
    Statement, Term,
};
use unitlint_hints::Vocabulary;
use unitlint_units::Unit;

use super::amount::{Amount, Doubts};
use super::compare::Operand;
use super::evaluate::{Check, Measures, Meeting, Side};
use super::stated::{Origin, Stated};
use crate::book::CellId;
use crate::formula::{Expr, Operator};
use crate::layout::{clip, shown};
use crate::output::Output;

const MOST_WITNESSES: usize = 6;

pub fn emit(measures: &Measures, output: &mut Output, vocabulary: &Vocabulary) {
    let mut emitter = Emitter { measures, output, vocabulary, seen: FxHashSet::default() };
    measures.checks.iter().for_each(|check| _ = emitter.check(check));
    emitter.temperatures();
}

struct Emitter<'a, 'm, 'o> {
    measures: &'a Measures<'m>,
    output: &'a mut Output<'o>,
    vocabulary: &'a Vocabulary,
    seen: FxHashSet<Id>,
}

impl Emitter<'_, '_, '_> {
    fn check(&mut self, check: &Check) -> Option<()> {
        let [found, expected] =
            self.measures.comparable(check.meeting, check.found.0, check.expected.0)?;
        let mut cells = check.cells.clone();
        cells.sort_unstable();
        cells.dedup();
        let cell = cells[0];
        let (kind, verb) = match check.meeting {
            Meeting::Add => (SiteKind::Add, "adds or subtracts different units"),
            Meeting::Compare => (SiteKind::Compare, "compares different units"),
            Meeting::Store => (SiteKind::Assign, "does not give the unit that it should"),
            Meeting::Argument => (SiteKind::Argument, "passes the wrong unit"),
        };
        let site = self.site(kind, &cells, [check.found.1, check.expected.1], verb);
        let mut builder = BodyBuilder::default();
        let terms = [(&found, &expected), (&expected, &found)]
            .map(|(own, other)| self.term(&mut builder, own, other, site.found));
        let [found, expected] = terms;
        builder.equate(&found?, &expected?, Role::Check, site);
        self.finish(builder, cell, site.found);
        Some(())
    }

    fn term(
        &self,
        builder: &mut BodyBuilder,
        own: &Operand,
        other: &Operand,
        span: Span,
    ) -> Option<Term> {
        let unit = known(builder, own.unit.clone(), own.doubts, span);
        let mut literals = own.literals(other, self.vocabulary).into_iter();
        literals.try_fold(Term::from(unit), |term, (literal, power)| {
            term.times(&builder.literal(literal).into(), Power::from_integer(power))
        })
    }

    /// The id holds no position, so moved cells are not solved again.
    fn finish(&mut self, builder: BodyBuilder, cell: CellId, name: Span) {
        let book = self.measures.book;
        let mut id =
            self.output.sheet_id(book[cell].sheet).nth(book.formula(cell).map_or(0, |it| it.id.0));
        while !self.seen.insert(id) {
            id = id.nth(0);
        }
        self.output.facts.bodies.push(builder.finish(id, None, name));
    }

    fn site(&mut self, kind: SiteKind, cells: &[CellId], sides: [Side; 2], verb: &str) -> Site {
        let cell = cells[0];
        let [found, expected] = sides.map(|side| self.wording(cell, side));
        let location = self.output.finding_place(cell, &found);
        let expected = self.output.place(cell, &expected);
        let mut related = self.witnesses(cell, sides);
        related.extend(self.output.repeats(&cells[1..]));
        let lead = format!("{} {verb}: ", self.measures.book[cell].spot);
        self.output.facts.remarks.push(Remark { location: location.clone(), lead, related });
        Site { kind, found: self.output.span(location), expected: self.output.span(expected) }
    }

    fn cell_of(&self, cell: CellId, side: Side) -> Option<CellId> {
        let book = self.measures.book;
        match side {
            Side::Cell(other) => Some(other),
            Side::Part(Expr::Reference(index)) => {
                let area = book.target(cell, &book.formula(cell)?.references[*index])?;
                book.at(area.sheet, area.first).filter(|_| area.is_cell())
            }
            _ => None,
        }
    }

    fn wording(&self, cell: CellId, side: Side) -> String {
        match (self.cell_of(cell, side), side) {
            (Some(other), _) => self.output.describe(other, cell),
            (_, Side::Part(part)) => {
                self.output.printer(cell).map(|it| it.part(part)).unwrap_or_default()
            }
            (_, Side::Function(name)) => name.to_owned(),
            (_, Side::Cell(_)) => String::new(),
        }
    }

    /// Where each cell on either side gets its unit.
    fn witnesses(&self, cell: CellId, sides: [Side; 2]) -> Vec<Related> {
        let (mut waiting, mut cells) = (vec![sides[1], sides[0]], Vec::new());
        while let Some(side) = waiting.pop() {
            cells.extend(self.cell_of(cell, side).filter(|it| !cells.contains(it)));
            if let Side::Part(part) = side {
                waiting.extend(part.children().iter().rev().map(Side::Part));
            }
        }
        cells.into_iter().filter_map(|it| self.witness(it, cell)).take(MOST_WITNESSES).collect()
    }

    fn witness(&self, id: CellId, from: CellId) -> Option<Related> {
        let Measures { book, amounts, stated, .. } = self.measures;
        let Amount::Known(measure, _) = amounts[id] else { return None };
        let name = |id| book.name(book.area(id), book[from].sheet);
        let (place, source) = match stated[id] {
            Stated::Unit(_, Origin::Header(it)) => {
                (it, format!("\"{}\" in {}", clip(&shown(&book[it].value), 60), book[it].spot))
            }
            Stated::Unit(_, Origin::Format) => (id, "its number format".to_owned()),
            Stated::Unit(_, Origin::Name(at)) => {
                (id, format!("its name {}", book.names[at as usize].0))
            }
            Stated::Unit(_, Origin::Configuration) => (id, "the configuration".to_owned()),
            _ => (id, format!("its formula {}", clip(&self.output.printer(id)?.whole(), 60))),
        };
        let unit = match self.measures.display(measure) {
            unit if unit == "1" => "a plain number".to_owned(),
            unit => format!("in {unit}"),
        };
        Some(Related {
            location: self.output.place(place, ""),
            message: format!("{} is {unit}, from {source}", name(id)),
        })
    }

    /// A formula that turns one temperature into another must move its zero too.
    fn temperatures(&mut self) {
        let book = self.measures.book;
        let mut groups = std::collections::BTreeMap::<_, Vec<CellId>>::new();
        for id in book.ids().filter(|&id| book[id].formula.is_some() && !self.output.is_ignored(id))
        {
            let Some(to) = self.temperature(id) else { continue };
            let Some((source, gain, shift)) =
                book.formula(id).and_then(|it| self.linear(id, &it.root))
            else {
                continue;
            };
            let Some(from) = self.temperature(source).filter(|it| it.zero() != to.zero()) else {
                continue;
            };
            if (gain * to.scale() / from.scale() - 1.0).abs() < 0.02 {
                let added = (shift / gain * from.scale() * 1000.0).round() as i64;
                groups
                    .entry((book[id].formula, from.clone(), to.clone(), added))
                    .or_default()
                    .push(id);
            }
        }
        for ((_, from, to, added), cells) in groups {
            let Some(formula) = book.formula(cells[0]) else { continue };
            let sides = [Side::Part(&formula.root), Side::Cell(cells[0])];
            let site = self.site(SiteKind::Assign, &cells, sides, "converts a temperature wrongly");
            let mut builder = BodyBuilder::default();
            let [from, to] =
                [from, to].map(|unit| known(&mut builder, unit, Doubts::HINTED, site.found));
            builder.reading(Reading { from, to: Some(to), added }, site);
            self.finish(builder, cells[0], site.found);
        }
    }

    fn temperature(&self, id: CellId) -> Option<&Unit> {
        let Stated::Unit(measure, _) = self.measures.stated[id] else { return None };
        let unit = &self.measures.algebra.units[measure.unit];
        (unit.zero().is_some() && !measure.doubts.has(Doubts::WEAK)).then_some(unit)
    }

    /// Reads an expression as one cell, times a number, plus a number.
    fn linear(&self, cell: CellId, expr: &Expr) -> Option<(CellId, f64, f64)> {
        let (operator, [left, right]) = match expr {
            Expr::Binary(operator, sides) => (*operator, &**sides),
            Expr::Call(name, arguments) if name == "ROUND" => {
                return self.linear(cell, arguments.first()?);
            }
            _ => return Some((self.cell_of(cell, Side::Part(expr))?, 1.0, 0.0)),
        };
        let commutes = matches!(operator, Operator::Add | Operator::Multiply);
        let (inner, number) = right
            .constant()
            .map(|it| (left, it))
            .or_else(|| Some((right, left.constant().filter(|_| commutes)?)))?;
        let (source, gain, shift) = self.linear(cell, inner)?;
        match operator {
            Operator::Add => Some((source, gain, shift + number)),
            Operator::Subtract => Some((source, gain, shift - number)),
            Operator::Multiply => Some((source, gain * number, shift * number)),
            Operator::Divide => Some((source, gain / number, shift / number)),
            _ => None,
        }
    }
}

fn known(builder: &mut BodyBuilder, unit: Unit, doubts: Doubts, span: Span) -> AtomId {
    let basis = if doubts.has(Doubts::HINTED) { Basis::Usage } else { Basis::Configuration };
    builder.known(unit, basis, Statement { subject: "".into(), span })
}
