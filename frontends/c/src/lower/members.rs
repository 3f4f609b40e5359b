//! Finds the storage that a field of a record stands for.

use unitlint_c_syntax::Name;
use unitlint_facts::{Basis, Id, Reason, Reference};
use unitlint_hints::{NameKind, Slot};

use super::Lowerer;
use super::places::{Place, Target};
use crate::declared::without_member_prefix;
use crate::evidence::Claim;
use crate::ir::Member;
use crate::reasons;
use crate::symbols::Symbol;
use crate::types::Type;

/// A field of such a name may hold whatever its users put in it.
const GENERIC_FIELDS: &[&str] = &[
    "value", "val", "v", "data", "arg", "param", "par", "parm", "key", "num", "number", "item",
    "tmp", "temp", "result", "res", "real", "imag",
];

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    pub(super) fn member(
        &mut self,
        base: Target<'a>,
        member: &Member<'a>,
        is_arrow: bool,
    ) -> Target<'a> {
        let (key, held) = (Id::of(&(base.key, member.name.name)), member.held);
        let Some(field) = member.field else {
            return self.undeclared_member(member, Target { key, ..base });
        };
        let Some(symbol) = self.symbols.field(self.types, field, member.record) else {
            return Target::new(Place::Nowhere, held);
        };
        let owner = base.symbol.filter(|_| !is_arrow);
        let atoms = self.memory.len();
        let in_union = field.record.is_union || base.in_union && !is_arrow;
        let place = match symbol.claim(0) {
            _ if held.call.is_some() => Place::Nowhere,
            Some(claim) => self.shared(key, Reference::whole(symbol.id), Some(claim)),
            None => self.unstated_member(
                Target { symbol: owner, in_union, ..base },
                member,
                &symbol,
                key,
            ),
        };
        self.weigh_memory(place, atoms, held, &symbol, field.declared.declarator.name);
        // With `struct pose pose, rate;`, `rate.x_m` may well hold m/s, so the unit of a field that
        // is reached by `.` is doubted.
        if let Some(atom) = self.stated_at(place).filter(|_| !is_arrow) {
            self.builder.tag(atom, Reason::new(reasons::OF_INSTANCE));
        }
        Target { place, held, key, symbol: Some(symbol.id), in_union }
    }

    fn unstated_member(
        &mut self,
        base: Target<'a>,
        member: &Member<'a>,
        symbol: &Symbol,
        key: Id,
    ) -> Place {
        let (name, span, held) = (member.name.name.as_str(), member.name.span, member.held);
        let is_component = || member.is_component;
        let is_generic = GENERIC_FIELDS.contains(&bare_name(name));
        let whole =
            self.stated_at(base.place).filter(|&whole| self.is_declared(whole) || is_component());
        match (whole, base.place, base.symbol) {
            (Some(whole), ..) if held.has_unit() || held.is_record() => Place::Memory(whole),
            _ if !held.has_unit() || base.in_union => Place::Nowhere,
            (_, _, owner) if is_generic => {
                let reference =
                    Reference { owner: owner.unwrap_or(symbol.id), ..Reference::whole(symbol.id) };
                let known = self.memory.get(&key).copied();
                let atom = known.unwrap_or_else(|| {
                    self.loosely_shared(reference, reasons::GENERIC_FIELD, span)
                });
                Place::Memory(*self.memory.entry(key).or_insert(atom))
            }
            (_, _, owner) if !is_component() => {
                let reference =
                    Reference { owner: owner.unwrap_or(symbol.id), ..Reference::whole(symbol.id) };
                self.shared(key, reference, None)
            }
            (_, _, Some(owner)) => {
                self.shared(key, Reference { path: symbol.id, ..Reference::whole(owner) }, None)
            }
            (_, Place::Variable(variable), None)
                if base.held.depth == 0 && self.variables.version_of(variable).is_some() =>
            {
                Place::Variable(self.variables.part(variable, symbol.id, held))
            }
            _ => Place::Memory(*self.memory.entry(key).or_insert_with(|| self.builder.local())),
        }
    }

    /// A field of a record from a missing header has only its name to go by.
    fn undeclared_member(&mut self, member: &Member<'a>, whole: Target<'a>) -> Target<'a> {
        let (record, held, is_component, member) =
            (member.record, member.held, member.is_component, member.name);
        let (vocabulary, name, key) =
            (self.translation.vocabulary, member.name.as_str(), whole.key);
        if let Some(vector) = self.stated_at(whole.place).filter(|_| is_component) {
            return Target { key, ..Target::new(Place::Memory(vector), held) };
        }
        let known = vocabulary.field(record.map_or("", Name::as_str), name);
        // What is declared `any` is so in all its parts.
        if whole.in_union && record.is_none() || known.is_some_and(|known| known.slot == Slot::Any)
        {
            return Target { key, in_union: true, ..Target::new(Place::Nowhere, Type::default()) };
        }
        let atom = self.memory.get(&key).copied().or_else(|| {
            let claim = match known {
                Some(known) => Claim::of_library(&known.slot, known.source, member.span),
                None => Claim::of_hint(
                    vocabulary.name(name, NameKind::Field)?,
                    Basis::Name,
                    member.span,
                ),
            };
            let owner = record.filter(|_| known.is_some()).map_or("field", Name::as_str);
            let atom = self.claimed(&claim, name, Id::of_text(name).child(owner))?;
            self.memory.insert(key, atom);
            Some(atom)
        });
        Target { key, ..Target::new(atom.map_or(Place::Nowhere, Place::Memory), held) }
    }
}

/// The `value` of `value2`, `value_` or `m_value`.
fn bare_name(name: &str) -> &str {
    without_member_prefix(name).trim_matches(|it: char| it.is_ascii_digit() || it == '_')
}
