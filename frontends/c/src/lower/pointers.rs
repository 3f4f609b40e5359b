//! Function pointers. Each slot of one is guessed to have one unit, in every function that is
//! stored in it and in every call through it.

use unitlint_c_syntax::Span;
use unitlint_facts::{Atom, Id, Reference, Role, Site, SiteKind, Term};

use super::Lowerer;
use super::places::{Place, Target};
use super::value::Value;
use super::variables::Storage;
use crate::declared::Declared;
use crate::reasons;
use crate::symbols::Symbol;

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    /// A function that is stored in a pointer takes and returns what the pointer does.
    pub(super) fn match_signatures(
        &mut self,
        pointer: Target<'a>,
        function: &Value<'a>,
        site: Site,
    ) {
        let (Some(expected), Some(found), Some(_), Some((signature, _))) =
            (self.callable(pointer), function.symbol, function.held.call, pointer.held.call)
        else {
            return;
        };
        let parameters =
            signature.parameters.iter().map(|it| self.types.of(Declared::parameter(it)));
        let slots = std::iter::once(pointer.held.result()).chain(parameters).enumerate();
        let slots: Vec<usize> = slots.filter(|(_, held)| held.has_unit()).map(|it| it.0).collect();
        let site = Site { kind: SiteKind::Signature, ..site };
        let mut calls = None;
        for slot in slots {
            let calls =
                *calls.get_or_insert_with(|| [found, expected.id].map(|it| self.builder.call(it)));
            let [found, own] = calls.map(|call| Atom::Argument { call, slot: slot as u32 });
            let found: Term = self.builder.atom(found).into();
            let claim = expected.claim(slot);
            let own = if claim.is_some() { own } else { Atom::Shared(slot_of(expected.id, slot)) };
            let Some(own) = self.stated_atom(own, claim) else { continue };
            match claim.is_some_and(|claim| !claim.basis.is_hint()) {
                true => self.builder.equate(&found, &own.into(), Role::Check, site),
                // The function gives the slot its unit, so a call that disagrees is blamed first.
                false => self.because(Some(reasons::FUNCTION_POINTER), |it| {
                    it.builder.guess(&found, &own.into(), Role::Store, site)
                }),
            }
        }
    }

    pub(super) fn callable(&self, pointer: Target<'a>) -> Option<Symbol> {
        match pointer.place {
            Place::Variable(variable) => match &self.variables.all[variable].storage {
                Storage::Callable(symbol) => Some(symbol.clone()),
                _ => None,
            },
            _ => pointer.symbol.map(|id| self.symbols.callable(id).unwrap_or(Symbol::bare(id))),
        }
    }

    /// One call's view of a slot that states no unit.
    pub(super) fn pointer_slot(
        &mut self,
        pointer: Id,
        slot: usize,
        name: Span,
    ) -> unitlint_facts::AtomId {
        self.loosely_shared(slot_of(pointer, slot), reasons::FUNCTION_POINTER, name)
    }
}

fn slot_of(pointer: Id, slot: usize) -> Reference {
    Reference::whole(pointer.child("slot").nth(slot as u64))
}
