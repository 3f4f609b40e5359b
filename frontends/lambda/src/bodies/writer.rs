//! Writes products of the unifier's variables as terms over a body's atoms.

use rustc_hash::FxHashMap;
use unitlint_facts::{
    Atom, AtomId, Basis, BodyBuilder, Id, Power, Role, Site, Span, Statement, Term,
};
use unitlint_solver::Product;
use unitlint_units::Unit;

use super::Callee;
use super::interface::for_engine;
use crate::context::Context;

/// A longer term gets an atom of its own, so that a long product takes no quadratic space.
const LONGEST_TERM: usize = 8;

pub(super) struct Writer<'a> {
    pub cx: &'a mut Context,
    pub builder: BodyBuilder,
    /// What each variable met so far stands for.
    terms: FxHashMap<usize, Term>,
}

impl<'a> Writer<'a> {
    pub fn new(cx: &'a mut Context, calls: &[(Callee, Vec<Product>)]) -> Self {
        let (mut builder, mut terms) = (BodyBuilder::default(), FxHashMap::default());
        terms.reserve(32);
        for (callee, arguments) in calls {
            let call = builder.call(callee.symbol);
            let variables = arguments.iter().flat_map(Product::variables);
            for (position, (variable, _)) in variables.enumerate() {
                let slot = callee.slot(position);
                terms.insert(variable, builder.atom(Atom::Argument { call, slot }).into());
            }
        }
        Writer { cx, builder, terms }
    }

    /// An equation that only gives a built-in function's variable its value needs no constraint,
    /// and so is never blamed.
    pub fn equate(&mut self, found: &Product, expected: &Product, site: Site) {
        let found = self.term(found, site.found);
        match expected.as_variable().filter(|it| !self.terms.contains_key(it)) {
            Some(variable) if found.factors().len() <= LONGEST_TERM => {
                self.terms.insert(variable, found);
            }
            _ => {
                let expected = self.term(expected, site.expected);
                self.builder.equate(&found, &expected, Role::Define, site);
            }
        }
    }

    /// `place` is what has this unit in the source.
    pub fn term(&mut self, product: &Product, place: Span) -> Term {
        let mut term = match self.cx.types.units.constants(product).filter(|it| !it.is_one()) {
            Some(constant) => {
                self.known(for_engine(&constant, &mut Vec::new()), Basis::Annotation, place).into()
            }
            None => Term::default(),
        };
        for (variable, power) in product.variables() {
            let value = self.terms.entry(variable).or_insert_with(|| self.builder.local().into());
            // A unit whose exponent overflows is unknown.
            term = term.times(value, power).unwrap_or_else(|| self.builder.local().into());
        }
        term
    }

    pub fn known(&mut self, unit: Unit, basis: Basis, span: Span) -> AtomId {
        let subject = format!("a factor of {}", self.cx.output.quote(span)).into();
        self.builder.known(unit, basis, Statement { subject, span })
    }

    pub fn slot(&mut self, slot: u32) -> Term {
        self.builder.atom(Atom::Slot(slot)).into()
    }

    pub fn finish(self, id: Id, symbol: Option<Id>, name: Span) {
        self.cx.output.facts.bodies.push(self.builder.finish(id, symbol, name));
    }
}

/// `term` times an atom that it does not hold yet.
pub(super) fn times(term: Term, atom: AtomId) -> Term {
    term.times(&atom.into(), Power::ONE).unwrap_or_default()
}
