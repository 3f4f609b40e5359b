//! Containers and vectors, each of which holds one unit.

use unitlint_c_syntax::Span;
use unitlint_facts::{Atom, Reference, SiteKind, Term};

use super::places::{Place, Target};
use super::value::Value;
use super::{Lowerer, site};
use crate::ir::Expr;
use crate::reasons;
use crate::types::Type;

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    /// A `std::vector<double>` may hold `{x, y, yaw}`, so that its elements agree is only a guess.
    pub(super) fn any_element(
        &mut self,
        container: Target<'a>,
        held: Type<'a>,
        span: Span,
    ) -> Target<'a> {
        let key = container.key.child("element").nth(span.start.into());
        let place = match self.stated_at(container.place) {
            Some(stated) => Place::Memory(stated),
            None if !held.has_unit() || held.is_pointer() || container.in_union => Place::Nowhere,
            None => {
                let builder = &mut self.builder;
                let all =
                    *self.memory.entry(container.key.child("elements")).or_insert_with(|| {
                        match container.symbol {
                            Some(symbol) => builder
                                .atom(Atom::Shared(Reference::whole(symbol.child("elements")))),
                            None => builder.local(),
                        }
                    });
                let own = self.builder.local();
                self.guess_equal(
                    &own.into(),
                    &all.into(),
                    reasons::CONTAINER,
                    site(SiteKind::Merge, span, span),
                );
                Place::Memory(own)
            }
        };
        Target { place, held, key, ..container }
    }

    /// A vector has the unit that all its components state. `(x, y, yaw)` has none.
    pub(super) fn vector(&mut self, components: &'a [&'a Expr], held: Type<'a>) -> Value<'a> {
        let values: Vec<_> =
            components.iter().map(|it| self.expression(it)).filter(|it| !it.is_zero()).collect();
        let stated = |value: &Value<'a>| {
            let atom = value.term().and_then(Term::as_atom).filter(|_| value.factors.is_empty())?;
            Some(&self.stated.get(&atom)?.0)
        };
        let first = values.first().filter(|first| {
            stated(first).is_some() && values.iter().all(|it| stated(it) == stated(first))
        });
        let term = first.and_then(Value::term).cloned();
        values.into_iter().for_each(|value| self.settle(value));
        Value::of_term(term, held)
    }
}
