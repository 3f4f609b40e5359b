//! Hindley–Milner inference, for the terms of both languages.

mod calls;
mod coercions;
mod explain;
mod scopes;
mod statements;
mod tensors;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use unitlint_facts::{Code, Diagnostic, Span};
use unitlint_solver::Product;
use unitlint_units::{Exponent, Unit};

use crate::bodies::{Callee, EquationLog, Subject};
use crate::context::{Context, too_large};
use crate::output::Output;
use crate::syntax::{Clause, Name, Operation, Pattern, Term, TermId, Terms};
use crate::types::{Axis, BOOLE, LIST, Matrix, Notation, Type};
pub use coercions::Coercion;
pub use explain::Expectation;

const DEEPEST_TERM: usize = 5000;

/// What a name stands for.
#[derive(Clone)]
pub struct Defined {
    pub scheme: Type,
    /// `None` for what is built in.
    pub origin: Option<Span>,
    /// `None` where each use copies the scheme's units instead.
    pub callee: Option<Callee>,
}

/// What inference leaves to each surface language.
pub trait Language {
    type Leaf;

    fn leaf(&mut self, leaf: &Self::Leaf, span: Span, context: &mut Context) -> Type;

    /// A name that no enclosing term binds.
    fn global(&mut self, name: &Name, context: &mut Context) -> Option<Defined>;

    fn is_global(&self, name: &str) -> bool;

    fn report_unknown<'a>(
        &'a self,
        name: &Name,
        locals: impl Iterator<Item = &'a str>,
        to: &mut Output,
    );

    fn notation(&self) -> Notation<'_>;

    /// The type, with rigid variables, that a `let` of this name must have.
    fn signature(&mut self, _name: &str, _context: &mut Context) -> Option<(Type, Defined)> {
        None
    }

    /// The signature that a `let` of this name must have, as the engine knows it.
    fn callee(&self, _name: &str) -> Option<Callee> {
        None
    }

    /// The operation that a call of this name stands for.
    fn operation(&self, _name: &str, _arguments: usize) -> Option<Operation> {
        None
    }

    /// Whether [`Self::makes`] is to hear of the calls of this name.
    fn watches(&self, _name: &str) -> bool {
        false
    }

    /// Hears the type of a call's result, once the whole definition is inferred.
    fn makes(&mut self, _name: &str, _matrix: &Matrix, _span: Span, _context: &mut Context) {}

    /// The number that a quotient of differently named units comes to, if it is one.
    fn conversion(&mut self, _ratio: &Unit, _context: &mut Context) -> Option<f64> {
        None
    }
}

/// Infers the type of one top-level term.
pub struct Checker<'a, L: Language> {
    language: &'a mut L,
    terms: &'a Terms<L::Leaf>,
    cx: &'a mut Context,
    /// The innermost binding of each name comes last.
    locals: FxHashMap<SmolStr, Vec<Defined>>,
    /// Each name met so far, for explanations.
    uses: Vec<(Span, Defined)>,
    waiting: Vec<tensors::DeferredOperation>,
    /// The calls that the language watches. Later terms may tell more of their results.
    watched: Vec<(&'a str, Type, Span)>,
    outcome: Outcome,
    /// The term whose bindings, if it is a `let`, are top-level definitions.
    top_level: Option<TermId>,
    depth: usize,
}

/// What checking a term found, besides its type.
#[derive(Default)]
pub struct Outcome {
    pub diagnostics: Vec<Diagnostic>,
    /// Each name that a `let` binds, with its scheme.
    pub bindings: Vec<(Name, Type)>,
    pub coercions: Vec<Coercion>,
    equation_log: EquationLog,
    /// Where a limit was met, and which.
    limit: Option<(Span, String)>,
}

impl Outcome {
    /// Emits the body of what was checked since the last one, unless a limit was met.
    pub fn publish(&mut self, of: Subject<'_>, scheme: &Type, cx: &mut Context) -> Option<Callee> {
        let equation_log = std::mem::take(&mut self.equation_log);
        (self.limit.is_none() && cx.has_engine)
            .then(|| equation_log.publish(of, scheme, &mut self.diagnostics, cx))?
    }

    /// Reports the diagnostics, counts the term, and says whether all of it was checked.
    pub fn commit(&mut self, output: &mut Output, is_counted: bool) -> bool {
        output.facts.diagnostics.append(&mut self.diagnostics);
        let counts = &mut output.facts.counts;
        let count = if self.limit.is_some() {
            &mut counts.functions_skipped
        } else {
            &mut counts.functions
        };
        *count += usize::from(is_counted);
        let Some((span, message)) = self.limit.take() else { return true };
        output.error(Code::LIMIT_EXCEEDED, span, message);
        false
    }
}

impl<'a, L: Language> Checker<'a, L> {
    /// The scheme of a term. `finally` may compare the term's type with a signature.
    pub fn check(
        language: &'a mut L,
        terms: &'a Terms<L::Leaf>,
        context: &'a mut Context,
        term: TermId,
        finally: impl FnOnce(&mut Self, &Type),
    ) -> (Type, Outcome) {
        let mut checker = Checker {
            top_level: matches!(language.notation(), Notation::Curried(_)).then_some(term),
            language,
            terms,
            cx: context,
            locals: FxHashMap::default(),
            uses: Vec::new(),
            waiting: Vec::new(),
            watched: Vec::new(),
            outcome: Outcome::default(),
            depth: 0,
        };
        checker.cx.types.level += 1;
        let ty = checker.infer(term);
        checker.resume_operations();
        finally(&mut checker, &ty);
        checker.finish_operations();
        checker.report_watched();
        checker.cx.types.level -= 1;
        let scheme = checker.outcome.equation_log.generalize(&ty, &mut checker.cx.types);
        checker.note_exhaustion(terms.span(term));
        let is_exhausted = std::mem::take(&mut checker.cx.types.is_exhausted);
        (if is_exhausted { checker.cx.types.anything() } else { scheme }, checker.outcome)
    }

    fn infer(&mut self, id: TermId) -> Type {
        let span = self.terms.span(id);
        if self.depth == DEEPEST_TERM && !self.cx.types.is_exhausted {
            let message = format!("this term is more than {DEEPEST_TERM} levels deep");
            (self.outcome.limit, self.cx.types.is_exhausted) = (Some((span, message)), true);
        }
        if self.cx.types.is_exhausted {
            return self.cx.types.fresh();
        }
        self.depth += 1;
        let ty = match self.terms.get(id) {
            Term::Leaf(leaf) => self.language.leaf(leaf, span, self.cx),
            Term::Name(text) => self.name(Name { text: text.clone(), span }),
            Term::Lambda(parameter, body) => self.lambda(parameter, *body),
            Term::Apply(function, arguments) => self.apply(*function, arguments),
            Term::Call(function, arguments) => self.call(*function, arguments, span),
            Term::Let(bindings, body) => self.let_in(id, bindings, *body),
            Term::If(arms, otherwise) => self.conditional(arms, *otherwise),
            Term::List(items) => Type::applied(LIST, [self.common_type(items)]),
            Term::Comprehension(item, clauses) => self.comprehension(*item, clauses),
            Term::Block(statements, assigned) => self.block(statements, assigned),
            Term::Power(base, power) => self.power(*base, *power),
            Term::MatrixPower(base, power) => self.matrix_power(*base, *power),
            Term::Tensor(operation, operands) => self.operation(*operation, operands, span),
        };
        self.depth -= 1;
        self.note_exhaustion(span);
        ty
    }

    fn note_exhaustion(&mut self, span: Span) {
        if self.cx.types.is_exhausted && self.outcome.limit.is_none() {
            self.outcome.limit = Some((span, too_large(&self.cx.output, span)));
        }
    }

    /// Infers a term that must have a given type, and says whether it has.
    fn expect(&mut self, id: TermId, expected: &Type, expectation: Expectation) -> bool {
        let found = self.infer(id);
        self.require(self.terms.span(id), &found, expected, expectation)
    }

    fn condition(&mut self, id: TermId) {
        self.expect(id, &Type::applied(BOOLE, []), Expectation::Needs("a condition"));
    }

    fn lambda(&mut self, parameter: &Pattern, body: TermId) -> Type {
        let ty = self.bind_fresh(parameter);
        let result = self.infer(body);
        self.unbind(parameter);
        Type::function(ty, result)
    }

    fn conditional(&mut self, arms: &[(TermId, TermId)], otherwise: TermId) -> Type {
        arms.iter().for_each(|arm| self.condition(arm.0));
        let values: Vec<_> = arms.iter().map(|arm| arm.1).chain([otherwise]).collect();
        self.common_type(&values)
    }

    /// The one type of several terms; an unknown one if they disagree.
    fn common_type(&mut self, terms: &[TermId]) -> Type {
        let Some((&first, rest)) = terms.split_first() else { return self.cx.types.fresh() };
        let (ty, expectation) = (self.infer(first), Expectation::Like(self.terms.span(first)));
        let faults = rest.iter().filter(|&&term| !self.expect(term, &ty, expectation)).count();
        if faults == 0 { ty } else { self.cx.types.fresh() }
    }

    fn comprehension(&mut self, item: TermId, clauses: &[Clause]) -> Type {
        for clause in clauses {
            match clause {
                Clause::Generator(pattern, list) => self.bind_elements(pattern, *list),
                Clause::Binding(pattern, value) => {
                    let (found, ty) = (self.infer(*value), self.bind_fresh(pattern));
                    self.require(
                        self.terms.span(*value),
                        &found,
                        &ty,
                        Expectation::Takes(pattern.span()),
                    );
                }
                Clause::Filter(condition) => self.condition(*condition),
            }
        }
        let ty = self.infer(item);
        clauses.iter().filter_map(Clause::pattern).for_each(|pattern| self.unbind(pattern));
        Type::applied(LIST, [ty])
    }

    fn bind_elements(&mut self, pattern: &Pattern, list: TermId) {
        let found = self.infer(list);
        let expected = Type::applied(LIST, [self.bind_fresh(pattern)]);
        self.require(
            self.terms.span(list),
            &found,
            &expected,
            Expectation::Needs("this generator"),
        );
    }

    fn power(&mut self, base: TermId, power: Exponent) -> Type {
        let matrix = match self.has_matrices() {
            true => self.cx.types.fresh_matrix(),
            false => Matrix::new(self.cx.types.unit_variable(false), Axis::none(), Axis::none()),
        };
        if !self.expect(base, &matrix.clone().into(), Expectation::Needs("a power")) {
            return self.cx.types.fresh();
        }
        let scalar = Product::default().times(&matrix.scalar, power);
        Matrix::new(scalar, matrix.rows.raised(power), matrix.columns.raised(power)).into()
    }

    fn matrix_power(&mut self, base: TermId, power: Exponent) -> Type {
        let mut matrix = self.cx.types.fresh_matrix();
        if power.to_integer().abs() > 1 {
            matrix.columns = matrix.rows.clone();
        }
        if !self.expect(base, &matrix.clone().into(), Expectation::Needs("a matrix power")) {
            return self.cx.types.fresh();
        }
        let Matrix { scalar, rows, columns, .. } = matrix;
        let (rows, columns) = match power.to_integer() {
            0 => (rows.clone(), rows),
            ..0 => (columns, rows),
            _ => (rows, columns),
        };
        Matrix::new(Product::default().times(&scalar, power), rows, columns).into()
    }

    fn has_matrices(&self) -> bool {
        matches!(self.language.notation(), Notation::Matrix(_))
    }
}
