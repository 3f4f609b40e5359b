//! Turns a failed unification into a diagnostic.

use unitlint_evaluator::rounded;
use unitlint_facts::{Code, Diagnostic, Related, Severity, Site, SiteKind, Span};
use unitlint_solver::{Conflict, Product};

use super::{Checker, Language};
use crate::bodies::Clash;
use crate::codes::{INDEX_MISMATCH, SIGNATURE_MISMATCH, TYPE_MISMATCH};
use crate::types::{Axis, Matrix, Mismatch, Part, Printer, Type};

const MOST_RELATED: usize = 6;
/// How many of the latest uses of names are searched for related places.
const RECENT_USES: usize = 200;

/// Why a term must have a type.
#[derive(Clone, Copy)]
pub enum Expectation {
    /// It is passed to this function or pattern.
    Takes(Span),
    /// It must have the type of this other term.
    Like(Span),
    /// Its place in the syntax says so.
    Needs(&'static str),
    /// A `let` binds it to this name, which has a signature.
    Signature(Span),
    /// It is the definition at this place, of a name that is declared.
    Declaration(Span),
}

impl Expectation {
    fn site(self, found: Span) -> Site {
        let (kind, expected) = match self {
            Expectation::Takes(other) => (SiteKind::Argument, other),
            Expectation::Like(other) => (SiteKind::Compare, other),
            Expectation::Signature(other) | Expectation::Declaration(other) => {
                (SiteKind::Assign, other)
            }
            Expectation::Needs(_) => (SiteKind::Merge, found),
        };
        Site { kind, found, expected }
    }
}

impl<L: Language> Checker<'_, L> {
    /// Unifies two types, reports what stands in the way, and says whether they fit.
    pub fn require(
        &mut self,
        subject: Span,
        found: &Type,
        expected: &Type,
        expectation: Expectation,
    ) -> bool {
        let (fits, mismatches) = match self.cx.types.unify(found, expected) {
            Ok(coercions) => (true, coercions),
            Err(mismatch) => (false, vec![*mismatch]),
        };
        let site = expectation.site(subject);
        self.outcome.equation_log.record(&mut self.cx.types, site, mismatches.is_empty());
        for mismatch in mismatches {
            if self.cx.types.is_exhausted {
                break;
            }
            let worded = self.explain(subject, [found, expected], expectation, &mismatch);
            let (diagnostic, is_nominal) = (self.outcome.diagnostics.len(), self.has_matrices());
            let is_plain = !is_nominal
                && matches!(expectation, Expectation::Takes(_))
                && [found, expected].into_iter().all(|ty| self.is_quantity(ty))
                && self.cx.types.is_ground(found);
            if fits {
                self.note_coercion(subject, expectation, &mismatch, &worded.message);
            }
            self.outcome.diagnostics.push(worded);
            self.outcome.equation_log.clash(Clash {
                mismatch,
                site,
                diagnostic,
                is_nominal,
                is_plain,
            });
        }
        fits
    }

    /// Whether a type is that of a number with no zero point of its own.
    fn is_quantity(&self, ty: &Type) -> bool {
        matches!(self.cx.types.head(ty), Type::Matrix(matrix) if matrix.reading.is_none())
    }

    pub(super) fn error(&mut self, code: Code, span: Span, message: String) {
        if !self.cx.types.is_exhausted {
            self.outcome.diagnostics.push(self.cx.output.diagnostic(code, span, message));
        }
    }

    fn printer(&self) -> Printer<'_> {
        Printer::new(&self.cx.types, self.language.notation())
    }

    pub(super) fn show(&self, ty: &Type) -> String {
        self.printer().show(ty)
    }

    /// "is in m/s", "has type List(a)"
    pub(super) fn predicate(&self, ty: &Type) -> String {
        self.predicate_with(ty, &mut self.printer())
    }

    fn predicate_with(&self, ty: &Type, printer: &mut Printer<'_>) -> String {
        let is_number = matches!(self.cx.types.head(ty), Type::Matrix(_)) && !self.has_matrices();
        match printer.show(ty) {
            shown if !is_number => format!("has type {shown}"),
            shown if shown == "1" => "is a plain number".into(),
            shown => format!("is in {shown}"),
        }
    }

    fn explain(
        &mut self,
        span: Span,
        types: [&Type; 2],
        expectation: Expectation,
        why: &Mismatch,
    ) -> Diagnostic {
        let message = self.headline(span, types, expectation, why);
        let mut diagnostic = self.cx.output.diagnostic(TYPE_MISMATCH, span, message);
        diagnostic.label = Some(format!("this {}", self.predicate(types[0])));
        diagnostic.related = self.related(span, expectation);
        self.classify(why, &mut diagnostic);
        if let Expectation::Declaration(definition) = expectation {
            diagnostic.label = None;
            diagnostic.related = vec![self.cx.output.related(definition, "the definition")];
            if diagnostic.factor.is_none() {
                diagnostic.code = SIGNATURE_MISMATCH;
            }
        }
        if let Type::Matrix(matrix) = self.cx.types.head(&why.found)
            && !matches!(expectation, Expectation::Takes(_))
            && self.has_matrices()
            && self.would_fit(&matrix.transposed().into(), &why.expected)
        {
            let found = self.show(&why.found);
            diagnostic.help = Some(format!("the types fit if you transpose the {found}"));
        }
        diagnostic
    }

    fn headline(
        &self,
        span: Span,
        types: [&Type; 2],
        expectation: Expectation,
        why: &Mismatch,
    ) -> String {
        let ([found, expected], printer) = (types, &mut self.printer());
        let quote = |span| self.cx.output.quote(span);
        let (subject, own) = (quote(span), self.predicate_with(found, printer));
        let is_matrix = |ty: &Type| matches!(self.cx.types.head(ty), Type::Matrix(_));
        let wanted = match printer.show(expected) {
            _ if matches!(expectation, Expectation::Takes(_))
                && is_matrix(expected)
                && !is_matrix(found) =>
            {
                if self.has_matrices() { "a number or a matrix" } else { "a number" }.into()
            }
            shown if shown == "1" && !self.has_matrices() => "a plain number".into(),
            shown => shown,
        };
        let headline = match expectation {
            Expectation::Takes(other) => {
                format!("{subject} {own}, but {} takes {wanted}", quote(other))
            }
            Expectation::Like(other) => {
                let predicate = self.predicate_with(expected, printer);
                format!("{subject} {own}, but {} {predicate}", quote(other))
            }
            Expectation::Needs(place) => format!("{subject} {own}, but {place} needs {wanted}"),
            Expectation::Signature(name) => {
                format!("{subject} {own}, but {} is declared as {wanted}", quote(name))
            }
            Expectation::Declaration(_) => {
                format!("{subject} is declared as {wanted}, but its definition {own}")
            }
        };
        match self.difference(why, is_matrix(found) && is_matrix(expected), printer) {
            Some(difference) => format!("{headline}: {difference}"),
            None => headline,
        }
    }

    /// Says which part differs.
    fn difference(
        &self,
        why: &Mismatch,
        is_whole: bool,
        printer: &mut Printer<'_>,
    ) -> Option<String> {
        let vector =
            |axis: &Axis| Matrix::new(Product::default(), axis.clone(), Axis::none()).into();
        let part = |ty: &Type| match (ty, why.part) {
            (Type::Matrix(matrix), Part::RowIndex) => matrix.rows.index.clone(),
            (Type::Matrix(matrix), Part::ColumnIndex) => matrix.columns.index.clone(),
            (Type::Matrix(matrix), Part::RowUnits(_)) => vector(&matrix.rows),
            (Type::Matrix(matrix), Part::ColumnUnits(_)) => vector(&matrix.columns),
            (Type::Matrix(matrix), Part::Scalar(_)) => Type::number(matrix.scalar.clone()),
            _ => ty.clone(),
        };
        let noun = match why.part {
            Part::Structure => return None,
            Part::Cycle => return Some("no type can contain itself".into()),
            Part::Scalar(_) | Part::ZeroPoint if !self.has_matrices() && is_whole => return None,
            Part::Scalar(_) | Part::ZeroPoint if !self.has_matrices() => "units",
            Part::Scalar(_) | Part::ZeroPoint => "scalar units",
            Part::Index => "index sets",
            Part::RowIndex => "row index sets",
            Part::ColumnIndex => "column index sets",
            Part::RowUnits(_) => "row units",
            Part::ColumnUnits(_) => "column units",
        };
        let [found, expected] = [&why.found, &why.expected].map(|ty| printer.show(&part(ty)));
        Some(format!("the {noun} differ ({found} against {expected})"))
    }

    /// Sets the code, the severity, the factor and the help.
    fn classify(&mut self, why: &Mismatch, diagnostic: &mut Diagnostic) {
        let conflict = match why.part {
            Part::Structure | Part::Cycle => return,
            Part::Index | Part::RowIndex | Part::ColumnIndex => {
                diagnostic.code = INDEX_MISMATCH;
                return;
            }
            Part::ZeroPoint => {
                (diagnostic.code, diagnostic.severity) = (Code::OFFSET_MISMATCH, Severity::Warning);
                diagnostic.help =
                    Some("the two temperature scales start at different points".into());
                return;
            }
            Part::RowUnits(conflict) | Part::ColumnUnits(conflict) | Part::Scalar(conflict) => {
                conflict
            }
        };
        let named = why.ratio.as_ref().and_then(|ratio| self.language.conversion(ratio, self.cx));
        (diagnostic.code, diagnostic.help) = match (conflict, named) {
            (Conflict::Scale(factor), _) => {
                (diagnostic.severity, diagnostic.factor) = (Severity::Warning, Some(factor));
                let [from, to] = [&why.found, &why.expected].map(|ty| self.show(ty));
                let help = format!("to coerce {from} to {to}, multiply by {}", rounded(factor));
                (Code::SCALE_MISMATCH, Some(help))
            }
            (_, Some(factor)) if rounded(factor) == "1" => {
                let help =
                    "these units are equal, but are compared by name; convert with `defconv`";
                (TYPE_MISMATCH, Some(help.into()))
            }
            (_, Some(factor)) => {
                diagnostic.factor = Some(factor);
                let help =
                    format!("convert with `defconv`, which multiplies by {}", rounded(factor));
                (Code::SCALE_MISMATCH, Some(help))
            }
            (Conflict::Root, _) => {
                let help = "exponents are integers, and only a fractional one would fit";
                (Code::DIMENSION_MISMATCH, Some(help.into()))
            }
            _ => (Code::DIMENSION_MISMATCH, None),
        };
    }

    /// Where the names in the two terms get their types.
    fn related(&self, subject: Span, expectation: Expectation) -> Vec<Related> {
        let other = match expectation {
            Expectation::Takes(span) | Expectation::Like(span) | Expectation::Signature(span) => {
                span
            }
            _ => subject,
        };
        let holds = |outer: Span, inner: Span| outer.start <= inner.start && inner.end <= outer.end;
        let recent = &self.uses[self.uses.len().saturating_sub(RECENT_USES)..];
        let mut origins = Vec::new();
        let relevant =
            recent.iter().filter(|(span, _)| holds(subject, *span) || holds(other, *span));
        let related = relevant.filter_map(|(span, defined)| {
            let origin = defined.origin.filter(|origin| !origins.contains(origin))?;
            origins.push(origin);
            let message =
                format!("{} {}", self.cx.output.quote(*span), self.predicate(&defined.scheme));
            Some(self.cx.output.related(origin, message))
        });
        related.take(MOST_RELATED).collect()
    }
}
