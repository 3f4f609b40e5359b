//! Operations on compound indices. Each waits until the index sets of its operands are known.

use smol_str::SmolStr;
use unitlint_evaluator::program::{Summary, selected_set};
use unitlint_facts::{Code, Span};
use unitlint_solver::Product;
use unitlint_units::{Exponent, Unit};

use super::{Checker, Expectation, Language};
use crate::codes::{INDEX_MISMATCH, NOT_SUPPORTED};
use crate::syntax::{Operation, TermId};
use crate::types::{Axis, Matrix, Sort, Type, VectorBase};

/// Kronecker squares double the number of index sets.
const MOST_INDEX_SETS: usize = 256;

pub(super) struct DeferredOperation {
    /// A projection has only one.
    operands: Vec<Type>,
    result: Type,
    span: Span,
    operation: Operation,
    /// The operands after the first.
    selectors: Vec<Span>,
}

enum Progress {
    Unknown,
    Refused(Code, String),
}

impl<L: Language> Checker<'_, L> {
    pub(super) fn operation(&mut self, operation: Operation, terms: &[TermId], span: Span) -> Type {
        let mut operands = Vec::new();
        for &term in &terms[..if matches!(operation, Operation::Project(_)) { 1 } else { 2 }] {
            let ty = match operation {
                Operation::JoinKeys => self.cx.types.variable(Sort::Index, false),
                _ => self.cx.types.fresh_matrix().into(),
            };
            if !self.expect(term, &ty, Expectation::Needs("this operation")) {
                return self.cx.types.fresh();
            }
            operands.push(ty);
        }
        let selectors = terms[1..].iter().map(|&term| self.terms.span(term)).collect();
        let result = self.cx.types.fresh();
        let waiting =
            DeferredOperation { operands, result: result.clone(), span, operation, selectors };
        if !self.attempt(&waiting) {
            // No `let` may quantify what is still to be decided.
            for ty in waiting.operands.iter().chain([&result]) {
                self.cx.types.confine(ty, 1);
            }
            self.waiting.push(waiting);
        }
        result
    }

    pub(super) fn resume_operations(&mut self) {
        loop {
            let mut waiting = std::mem::take(&mut self.waiting);
            let before = waiting.len();
            waiting.retain(|operation| !self.attempt(operation));
            self.waiting = waiting;
            if self.waiting.len() == before {
                return;
            }
        }
    }

    pub(super) fn finish_operations(&mut self) {
        self.resume_operations();
        let Some(first) = self.waiting.first().filter(|_| self.outcome.diagnostics.is_empty())
        else {
            return;
        };
        let subject = self.cx.output.quote(first.span);
        let message = format!(
            "{subject} is not supported until the index sets and unit vectors of its operands are \
             known; declare them"
        );
        self.error(NOT_SUPPORTED, first.span, message);
    }

    /// Says whether the operation is settled, for better or worse.
    fn attempt(&mut self, waiting: &DeferredOperation) -> bool {
        let result = match (waiting.operation, &waiting.operands[..]) {
            (Operation::Project(summary), [Type::Matrix(matrix)]) => {
                self.project(matrix, summary, &waiting.selectors)
            }
            (_, [Type::Matrix(left), Type::Matrix(right)]) => self.kronecker(left, right),
            (_, keys) => self.join(keys).map(|sets| Type::Index(sets.into())),
        };
        match result {
            Ok(ty) => {
                _ = self.require(waiting.span, &ty, &waiting.result, Expectation::Needs("its use"))
            }
            Err(Progress::Refused(code, message)) => self.error(code, waiting.span, message),
            Err(Progress::Unknown) => return false,
        }
        true
    }

    fn join(&self, indices: &[Type]) -> Result<Vec<SmolStr>, Progress> {
        let sets: Option<Vec<_>> = indices.iter().map(|it| self.cx.types.index_sets(it)).collect();
        let sets = sets.ok_or(Progress::Unknown)?.concat();
        if sets.len() > MOST_INDEX_SETS {
            let message = format!("this has more than {MOST_INDEX_SETS} index sets");
            return Err(Progress::Refused(Code::LIMIT_EXCEEDED, message));
        }
        Ok(sets)
    }

    fn known_units(&self, axis: &Axis) -> Result<Unit, Progress> {
        let unit = self.cx.types.units.unit(&axis.units);
        unit.filter(|unit| !unit.has_variables()).ok_or(Progress::Unknown)
    }

    fn kronecker(&mut self, left: &Matrix, right: &Matrix) -> Result<Type, Progress> {
        let scalar = left.scalar.clone().times(&right.scalar, Exponent::ONE);
        let rows = self.join_axes(&left.rows, &right.rows)?;
        Ok(Matrix::new(scalar, rows, self.join_axes(&left.columns, &right.columns)?).into())
    }

    fn join_axes(&mut self, left: &Axis, right: &Axis) -> Result<Axis, Progress> {
        for (absent, other) in [(left, right), (right, left)] {
            if self.cx.types.is_absent(absent) {
                return Ok(other.clone());
            }
        }
        let sets = self.join(&[left.index.clone(), right.index.clone()])?;
        let offset = self.join(std::slice::from_ref(&left.index))?.len();
        self.known_units(left)?;
        let shifted = VectorBase::moved(&self.known_units(right)?, |position| position + offset);
        let units = self.cx.types.units.constant(&shifted).times(&left.units, Exponent::ONE);
        Ok(Axis { index: Type::Index(sets.into()), units })
    }

    fn project(
        &mut self,
        matrix: &Matrix,
        summary: Summary,
        selectors: &[Span],
    ) -> Result<Type, Progress> {
        let sets = self.join(std::slice::from_ref(&matrix.rows.index))?;
        let mut dropped = Vec::new();
        for &selector in selectors {
            let Some(position) = selected_set(&sets, self.cx.output.text(selector), &dropped)
            else {
                let (selector, rows) =
                    (self.cx.output.quote(selector), self.show(&matrix.rows.index));
                let which = if dropped.is_empty() { "an" } else { "another" };
                let message =
                    format!("{selector} neither numbers nor names {which} index set of {rows}");
                return Err(Progress::Refused(INDEX_MISMATCH, message));
            };
            dropped.push(position);
        }
        let kept = (0..sets.len()).filter(|position| !dropped.contains(position));
        let index = Type::Index(kept.map(|position| sets[position].clone()).collect());
        if summary == Summary::Count {
            let [rows, columns] = [index, matrix.columns.index.clone()]
                .map(|index| Axis { index, units: Product::default() });
            return Ok(Matrix::new(Product::default(), rows, columns).into());
        }
        let units = self.known_units(&matrix.rows)?;
        let mut bases =
            units.factors().iter().filter_map(|(generator, _)| VectorBase::of(generator));
        if let Some(base) = bases.find(|base| dropped.contains(&base.position)) {
            let (set, vector) = (&sets[base.position], base.name);
            let message =
                format!("cannot sum over {set}: the row units differ along it, by {vector}");
            return Err(Progress::Refused(Code::DIMENSION_MISMATCH, message));
        }
        let units =
            VectorBase::moved(&units, |old| old - dropped.iter().filter(|&&it| it < old).count());
        let rows = Axis { index, units: self.cx.types.units.constant(&units) };
        Ok(Matrix::new(matrix.scalar.clone(), rows, matrix.columns.clone()).into())
    }
}
