//! Hands each check to the solver as a body of its own, so that an edit solves only what it changes.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use unitlint_facts::{
    AtomId, Basis, BodyBuilder, Coverage, Id, Power, Reading, Remark, Role, Site, SiteKind, Span,
    Statement, Term,
};
use unitlint_hints::Vocabulary;
use unitlint_units::Unit;

use super::amount::Doubts;
use super::compare::Operand;
use super::evaluate::{Check, Measures, Side};
use super::stated::Stated;
use super::wording::Wording;
use crate::book::CellId;
use crate::formula::{Expr, Operator};
use crate::output::{Output, Remedy};
use crate::reasons::HABIT;

pub fn emit(measures: &Measures, output: &mut Output, vocabulary: &Vocabulary) {
    let sides = measures
        .checks
        .iter()
        .filter_map(|it| measures.comparable(it.operation, it.found.0, it.expected.0));
    let clashes = sides.filter(|[a, b]| a.unit != b.unit && a.factor() == b.factor()).count();
    let (seen, has_many_clashes) = (FxHashSet::default(), clashes >= HABIT);
    let mut emitter = Emitter { measures, output, vocabulary, seen, has_many_clashes };
    let emitted = measures.checks.iter().filter(|check| emitter.check(check).is_some());
    let compared: FxHashSet<CellId> = emitted.flat_map(|check| &check.cells).copied().collect();
    emitter.temperatures();
    let formulas = || measures.book.ids().filter(|&id| measures.book[id].formula.is_some());
    let checked = formulas().filter(|id| measures.agreeing[*id] || compared.contains(id)).count();
    output.facts.coverage = Some(Coverage { sites: formulas().count(), checked });
    output.facts.remarks.sort_by(|a, b| a.location.cmp(&b.location));
}

struct Emitter<'a, 'm, 'o> {
    measures: &'a Measures<'m>,
    output: &'a mut Output<'o>,
    vocabulary: &'a Vocabulary,
    seen: FxHashSet<Id>,
    has_many_clashes: bool,
}

impl Emitter<'_, '_, '_> {
    fn wording(&self, cell: CellId) -> Wording<'_> {
        Wording { measures: self.measures, output: self.output, cell }
    }

    fn check(&mut self, check: &Check) -> Option<()> {
        let [found, expected] =
            self.measures.comparable(check.operation, check.found.0, check.expected.0)?;
        let literals = [(&found, &expected), (&expected, &found)]
            .map(|(own, other)| own.literals(other, self.vocabulary));
        let mut cells = check.cells.clone();
        cells.sort_unstable();
        cells.dedup();
        let sides = [check.found.1, check.expected.1];
        let message = self.wording(cells[0]).message(check.operation, sides, [&found, &expected]);
        let units = self.measures.units;
        let is_respelled = [&found, &expected]
            .iter()
            .any(|it| self.measures.display(&it.unit) != units.display(&it.unit));
        let wording = self.wording(cells[0]);
        let reasons = wording.reasons(check, [&found, &expected], self.has_many_clashes);
        let remedy = wording.correction(check, [&found, &expected]).map(Remedy::Formula);
        let site = self.site(&cells, sides, message, !is_respelled, remedy);
        let mut builder = BodyBuilder::default();
        builder.reasons = reasons.for_judge();
        let mut term = |operand: &Operand, literals: &[(unitlint_facts::Literal, i32)]| {
            let unit = known(&mut builder, operand.unit.clone(), operand.doubts, site.found);
            literals.iter().try_fold(Term::from(unit), |term, (literal, power)| {
                term.times(&builder.literal(literal.clone()).into(), Power::from_integer(*power))
            })
        };
        let (found, expected) = (term(&found, &literals[0])?, term(&expected, &literals[1])?);
        builder.equate(&found, &expected, Role::Check, site);
        self.finish(builder, cells[0], site.found);
        Some(())
    }

    /// The id holds no position, so moved cells are not solved again.
    fn finish(&mut self, builder: BodyBuilder, cell: CellId, name: Span) {
        let book = self.measures.book;
        let mut id =
            self.output.sheet_id(book[cell].sheet).nth(book.formula(cell).map_or(0, |it| it.id.0));
        if !self.seen.insert(id) {
            id = (0..).map(|number| id.nth(number)).find(|&it| self.seen.insert(it)).unwrap_or(id);
        }
        self.output.facts.bodies.push(builder.finish(id, None, name));
    }

    fn site(
        &mut self,
        cells: &[CellId],
        sides: [Side; 2],
        message: String,
        keeps_help: bool,
        remedy: Option<Remedy>,
    ) -> Site {
        let location = self.output.remedied_place(cells[0], &message, remedy.as_ref());
        let mut related = self.wording(cells[0]).witnesses(sides);
        related.extend(self.output.repeats(cells));
        self.output.facts.remarks.push(Remark {
            location: location.clone(),
            message,
            related,
            keeps_help,
        });
        let span = self.output.span(location);
        Site { kind: SiteKind::Assign, found: span, expected: span }
    }

    /// A formula that turns one temperature into another must move its zero too.
    fn temperatures(&mut self) {
        let book = self.measures.book;
        let mut groups = BTreeMap::<_, Vec<CellId>>::new();
        for id in book.ids().filter(|&id| book[id].formula.is_some()) {
            let Some(to) = self.temperature(id).filter(|_| !self.output.is_ignored(id)) else {
                continue;
            };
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
            let [found, own] = sides.map(|side| self.wording(cells[0]).side(side));
            let [old, new] = [&from, &to].map(|unit| self.measures.units.display(unit));
            let message = format!(
                "{own} should be in {new}, but {found} does not move the zero of {old} to that of {new}"
            );
            let site = self.site(&cells, sides, message, true, None);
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
        (unit.zero().is_some() && !measure.doubts.intersects(Doubts::WEAK)).then_some(unit)
    }

    /// Reads an expression as one cell, times a number, plus a number.
    fn linear(&self, cell: CellId, expr: &Expr) -> Option<(CellId, f64, f64)> {
        let (operator, [left, right]) = match expr {
            Expr::Binary(operator, sides) => (*operator, &**sides),
            Expr::Call(name, arguments) if name == "ROUND" => {
                return self.linear(cell, arguments.first()?);
            }
            _ => return Some((self.wording(cell).cell_of(Side::Part(expr))?, 1.0, 0.0)),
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

/// A hint of the basis `Usage` is never blamed in the place of a formula.
fn known(builder: &mut BodyBuilder, unit: Unit, doubts: Doubts, span: Span) -> AtomId {
    let basis = if doubts.intersects(Doubts::HINTED) { Basis::Usage } else { Basis::Configuration };
    builder.known(unit, basis, Statement { subject: "".into(), span })
}
