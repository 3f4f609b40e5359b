//! Hands the unit equations of each top-level definition to the engine, as a body.
//!
//! The *slots* of a definition are the units in its type, from left to right, but for the scalar
//! unit of its result, which is slot 0. A use of the definition is a call over those slots.

mod conflicts;
mod interface;
mod writer;

use unitlint_facts::{Coverage, Diagnostic, Id, Role, Site, SiteKind, Span};
use unitlint_solver::Product;

use crate::context::Context;
use crate::syntax::Name;
use crate::types::{Type, Types};
pub use conflicts::Clash;
use conflicts::EngineClash;
pub use interface::{Callee, declare_signature};
use writer::Writer;

const USUAL_EQUATIONS: usize = 24;

struct Equation {
    found: Product,
    expected: Product,
    site: Site,
}

/// What a body stands for.
pub enum Subject<'a> {
    /// A name whose type is inferred.
    Definition(&'a Name),
    /// A name whose users see its signature.
    Declared(&'a Name, Callee),
    Expression(Span),
}

/// What inference has met in the definition at hand.
#[derive(Default)]
pub struct EquationLog {
    /// Those that held when they were met.
    equations: Vec<Equation>,
    clashes: Vec<Clash>,
    /// Each use of a definition, with the variable that stands for each of its units.
    calls: Vec<(Callee, Vec<Product>)>,
    /// The units in the definition's type: as inferred, and generalized.
    slots: Vec<(Product, Product)>,
    /// Some types did not fit, so inference may have taken equations back.
    is_faulty: bool,
}

impl EquationLog {
    /// Takes the equations of the latest unification.
    pub fn record(&mut self, types: &mut Types, site: Site, fits_exactly: bool) {
        if self.equations.is_empty() {
            self.equations.reserve(USUAL_EQUATIONS);
        }
        let equations = types.equations.drain(..);
        self.equations.extend(equations.map(|[found, expected]| Equation {
            found,
            expected,
            site,
        }));
        self.is_faulty |= !fits_exactly;
    }

    pub fn clash(&mut self, clash: Clash) {
        self.clashes.push(clash);
    }

    /// The type of one use of a definition that the engine knows.
    pub fn call(&mut self, callee: Callee, scheme: &Type, types: &mut Types) -> Type {
        let mut arguments = Vec::new();
        let ty = types.instantiate_with(scheme, |types, unit| {
            arguments.push_mut(types.units.alias(unit)).clone()
        });
        self.calls.push((callee, arguments));
        ty
    }

    /// The scheme of an inner `let`. It may hold units of the enclosing term, which no call could.
    pub fn generalize_inner(&mut self, ty: &Type, site: Site, types: &mut Types) -> Type {
        types.generalize_with(ty, |types, inferred, general| {
            // In `let v = x / t in …`, an alias keeps the chain of evidence from `v` to `x` and `t`.
            let is_polymorphic = types.units.is_polymorphic(&general);
            let unit = if is_polymorphic { general } else { types.units.alias(general) };
            self.equations.push(Equation { found: inferred.clone(), expected: unit.clone(), site });
            unit
        })
    }

    /// The scheme of the definition itself.
    pub fn generalize(&mut self, ty: &Type, types: &mut Types) -> Type {
        types.generalize_with(ty, |_, inferred, general| {
            self.slots.push((inferred.clone(), general.clone()));
            general
        })
    }

    /// Emits the body, and takes from `diagnostics` those that the engine will report. Returns how
    /// to call the definition, if its summary is sure to say all that its scheme does.
    pub fn publish(
        mut self,
        subject: Subject<'_>,
        scheme: &Type,
        diagnostics: &mut Vec<Diagnostic>,
        cx: &mut Context,
    ) -> Option<Callee> {
        let (id, symbol, span) = interface::identify(&subject, &mut cx.output);
        // Every term has a type, so each place where units meet is checked.
        let places = self.equations.chunk_by(|a, b| a.site.found == b.site.found);
        let sites = places.count() + self.clashes.len();
        *cx.output.facts.coverage.get_or_insert_default() += Coverage { sites, checked: sites };
        let mut groups = self.hand_over(diagnostics, cx).into_iter();
        let first = groups.next().unwrap_or_default();
        for (number, group) in (0..).zip(groups) {
            self.write(group, cx).finish(id.nth(number), None, span);
        }
        let mut writer = self.write(first, cx);
        let callee = match subject {
            Subject::Definition(_) => self.write_slots(id, scheme, span, &mut writer),
            Subject::Declared(_, callee) => Some(callee),
            Subject::Expression(_) => None,
        };
        writer.finish(id, symbol, span);
        callee
    }

    fn write<'a>(&self, engine_clashes: Vec<EngineClash>, cx: &'a mut Context) -> Writer<'a> {
        let mut writer = Writer::new(cx, &self.calls);
        for Equation { found, expected, site } in &self.equations {
            writer.equate(found, expected, *site);
        }
        engine_clashes.into_iter().for_each(|engine_clash| engine_clash.write(&mut writer));
        writer
    }

    fn write_slots(
        &self,
        symbol: Id,
        scheme: &Type,
        name: Span,
        writer: &mut Writer<'_>,
    ) -> Option<Callee> {
        // The engine may blame another equation than inference gave up, and so find another type.
        if self.is_faulty {
            return None;
        }
        let units = self.slots.iter().map(|slot| &slot.1);
        let callee = Callee::new(symbol, scheme, units, &writer.cx.types)?;
        let site = Site { kind: SiteKind::Return, found: name, expected: name };
        for (position, (inferred, _)) in self.slots.iter().enumerate() {
            let (found, slot) = (writer.term(inferred, name), writer.slot(callee.slot(position)));
            writer.builder.equate(&found, &slot, Role::Define, site);
        }
        Some(callee)
    }
}
