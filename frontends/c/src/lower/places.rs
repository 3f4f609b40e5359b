//! Finds the storage that an expression names: variables, elements and what pointers point at.

use unitlint_c_syntax::{Name, Span};
use unitlint_facts::{Atom, AtomId, Id, Reference, Role, SiteKind};

use super::value::Value;
use super::variables::{Storage, Variable, VariableId};
use super::{Lowerer, is_scalar, site};
use crate::evidence::Claim;
use crate::ir::{Expr, ExprKind, Global, Identifier, UnaryOp, unwrapped};
use crate::symbols::Symbol;
use crate::types::Type;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Variable(VariableId),
    Memory(AtomId),
    /// Nothing flows through it.
    Nowhere,
}

#[derive(Clone, Copy)]
pub(super) struct Target<'a> {
    pub place: Place,
    pub held: Type<'a>,
    /// A hash of how it is written.
    pub key: Id,
    /// The global or field that it is, or is an element of.
    pub symbol: Option<Id>,
    /// It shares its storage with other members, which may hold other units.
    pub in_union: bool,
}

impl<'a> Target<'a> {
    pub fn new(place: Place, held: Type<'a>) -> Target<'a> {
        Target { place, held, key: Id::default(), symbol: None, in_union: false }
    }
}

/// Which element of an array is meant.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Index {
    Constant(i64),
    /// One value of a variable.
    Variable(VariableId, Option<usize>),
    Computed,
}

impl Index {
    /// An enumerator without a value is told from the others by its name.
    pub fn constant(index: &Expr) -> Option<Index> {
        let by_name = || match unwrapped(index).kind {
            ExprKind::Enumerator(it, _) => Some(Id::of_text(it.name.name.as_str()).0 as i64),
            _ => None,
        };
        index.constant.map(|it| it.value as i64).or_else(by_name).map(Index::Constant)
    }
}

pub(super) fn name_key(name: Name) -> Id {
    Id::of(&name)
}

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    pub(super) fn target(&mut self, expr: &'a Expr) -> Target<'a> {
        let target = match &unwrapped(expr).kind {
            ExprKind::Local(local, name) => {
                let Some(variable) = self.variables.find(*local) else {
                    return Target::new(Place::Nowhere, expr.held);
                };
                let Variable { storage, held, .. } = &self.variables.all[variable];
                return match storage {
                    Storage::Alias(target) => **target,
                    _ => Target {
                        key: name_key(*name),
                        ..Target::new(Place::Variable(variable), *held)
                    },
                };
            }
            ExprKind::Global(global) => self.global_target(global, expr.span),
            ExprKind::This => return Target::new(Place::Nowhere, expr.held),
            ExprKind::Element(container) => {
                let container = self.target(container);
                self.any_element(container, expr.held, expr.span)
            }
            ExprKind::Unary(UnaryOp::Dereference, pointer) => {
                let pointer = self.target(pointer);
                self.element(pointer, Index::Constant(0), expr.span)
            }
            // `*p++ = lat; *p++ = height;` fills a buffer with mixed units, so only a stated unit
            // is checked.
            ExprKind::Unary(UnaryOp::PostIncrement | UnaryOp::PreIncrement, pointer) => {
                let pointer = self.target(pointer);
                return Target {
                    place: self.stated_at(pointer.place).map_or(Place::Nowhere, Place::Memory),
                    ..pointer
                };
            }
            ExprKind::Index { base, index } => {
                Target { held: expr.held, ..self.indexed(base, index, expr.span) }
            }
            ExprKind::Member { base, member, is_arrow } => {
                let base = self.target(base);
                self.member(base, member, *is_arrow)
            }
            _ => return self.temporary(unwrapped(expr)),
        };
        self.unless_rescaled(target, expr.span)
    }

    pub(super) fn global_target(&mut self, global: &Global<'a>, span: Span) -> Target<'a> {
        let Global { name, held, .. } = *global;
        let symbol = self.symbols.global(global, span, None);
        let is_storage = held.has_unit() && !global.is_named_as_constant;
        let key = symbol.id;
        let is_stated = symbol.claim(0).is_some() && held.call.is_none();
        let atoms = self.memory.len();
        let place = match is_storage || is_stated {
            true => self.shared(key, Reference::whole(symbol.id), symbol.claim(0)),
            false => Place::Nowhere,
        };
        self.weigh_memory(place, atoms, held, &symbol, Some(Identifier { name, span }));
        Target { place, held, key, symbol: Some(symbol.id), in_union: false }
    }

    pub(super) fn variable_named(&self, expr: &Expr) -> Option<VariableId> {
        let ExprKind::Local(local, _) = unwrapped(expr).kind else { return None };
        self.variables.find(local)
    }

    pub(super) fn read(&mut self, target: Target<'a>) -> Value<'a> {
        let mut symbol = target.symbol;
        if let Place::Variable(variable) = target.place {
            match &self.variables.all[variable].storage {
                Storage::Constant(value) => return (**value).clone(),
                Storage::Callable(callable) => symbol = Some(callable.id),
                _ => {}
            }
        }
        let atom = self.atom_at(target);
        if let Some(store) = atom.and_then(|atom| self.rescaling.stores.get_mut(&atom)) {
            store.1 = true;
        }
        let temperature = atom.and_then(|atom| self.temperature_of(atom));
        Value { temperature, symbol, ..Value::of_term(atom.map(Into::into), target.held) }
    }

    /// A record has an atom only if it states a unit for its components.
    pub(super) fn atom_at(&mut self, target: Target<'a>) -> Option<AtomId> {
        match target.place {
            Place::Variable(variable)
                if target.held.is_record() && self.variables.version_of(variable).is_some() =>
            {
                self.variables.unit_of_vector(variable)
            }
            Place::Variable(variable) => self.read_variable(variable),
            Place::Memory(atom) => Some(atom),
            Place::Nowhere => None,
        }
    }

    /// The atom of a place that states its unit.
    pub(super) fn stated_at(&self, place: Place) -> Option<AtomId> {
        let atom = match place {
            Place::Memory(atom) => atom,
            Place::Variable(variable) => match self.variables.all[variable].storage {
                Storage::Fixed(atom) => atom,
                _ => return None,
            },
            Place::Nowhere => return None,
        };
        self.stated.contains_key(&atom).then_some(atom)
    }

    /// Elements at different constant indices may differ in unit. Element 0 stands for the array.
    pub(super) fn element(&mut self, array: Target<'a>, index: Index, span: Span) -> Target<'a> {
        let (held, key) = (array.held.element(), Id::of(&(array.key, index)));
        let is_stated = self.stated_at(array.place).is_some();
        let place = match array.place {
            _ if is_stated => self.atom_at(array).map_or(Place::Nowhere, Place::Memory),
            _ if !held.has_unit() || index == Index::Computed => Place::Nowhere,
            Place::Variable(variable) if self.is_local_array(variable) => {
                self.local_element(variable, index, held)
            }
            _ => self
                .atom_at(array)
                .map_or(Place::Nowhere, |whole| self.pointed_element(whole, index, span)),
        };
        Target { place, held, key, ..array }
    }

    /// Adds what is guessed of memory that the body has not met before, when it had met `known` pieces.
    pub(super) fn weigh_memory(
        &mut self,
        place: Place,
        known: usize,
        held: Type<'a>,
        symbol: &Symbol,
        name: Option<Identifier>,
    ) {
        if let (Place::Memory(atom), true) = (place, self.memory.len() > known && is_scalar(held)) {
            self.expect(atom, symbol.guess(0), symbol.id, name.zip(Some(held)));
        }
    }

    fn indexed(&mut self, base: &'a Expr, index: &'a Expr, span: Span) -> Target<'a> {
        let array = self.target(base);
        let which = match self.variable_named(index) {
            Some(variable) => {
                self.variables
                    .counters
                    .iter_mut()
                    .filter(|it| it.0 == variable)
                    .for_each(|it| it.2 = true);
                Index::Variable(variable, self.variables.version_of(variable))
            }
            None => Index::constant(index).unwrap_or_else(|| {
                self.discard(index);
                Index::Computed
            }),
        };
        let mut element = self.element(array, which, span);
        if self.stated_at(element.place).is_none()
            && element.held.has_unit()
            && let Some(atom) = self.unit_of_index(index)
        {
            element.place = Place::Memory(atom);
        } else if let Some(claim) = self.keyed(index) {
            let key = self.translation.text(index.span);
            element.place =
                self.claimed(&claim, key, Id::of_text(key)).map_or(Place::Nowhere, Place::Memory);
        }
        element
    }

    fn is_local_array(&self, variable: VariableId) -> bool {
        self.variables.all[variable].is_array && self.variables.version_of(variable).is_some()
    }

    fn local_element(&mut self, array: VariableId, index: Index, held: Type<'a>) -> Place {
        match index {
            _ if held.depth > 0 => Place::Nowhere,
            Index::Constant(0) => Place::Variable(array),
            Index::Constant(_) => Place::Variable(self.variables.part(array, Id::of(&index), held)),
            _ if self.variables.all[array].parts.is_empty() => Place::Variable(array),
            _ => Place::Nowhere,
        }
    }

    fn pointed_element(&mut self, whole: AtomId, index: Index, span: Span) -> Place {
        let key = Id::of(&(whole, index));
        if index == Index::Constant(0) {
            return Place::Memory(whole);
        } else if let Some(&atom) = self.memory.get(&key) {
            return Place::Memory(atom);
        }
        let shared = if let Atom::Shared(reference) = self.builder.get(whole) {
            Some(*reference)
        } else {
            None
        };
        let part =
            |number: i64| shared.map(|it| Reference { path: Id::of(&(it.path, number)), ..it });
        if let Index::Constant(number) = index {
            let atom = self.builder.atom(part(number).map_or(Atom::Local, Atom::Shared));
            self.memory.insert(key, atom);
            return Place::Memory(atom);
        }
        // `for (i = 3; i < 6; i++) x[i]` may cover only the velocities of a mixed array, so this is
        // a guess.
        let any =
            part(i64::MIN).map_or(whole, |reference| self.builder.atom(Atom::Shared(reference)));
        let atom = self.builder.local();
        self.shared_elements.extend(shared.map(|_| atom));
        self.builder.equate(
            &atom.into(),
            &any.into(),
            Role::Assume,
            site(SiteKind::Merge, span, span),
        );
        self.memory.insert(key, atom);
        Place::Memory(atom)
    }

    pub(super) fn shared(&mut self, key: Id, reference: Reference, claim: Option<&Claim>) -> Place {
        let key = Id::of(&(key, reference.declared));
        let atom = self.memory.get(&key).copied().or_else(|| {
            let atom = self.stated_atom(Atom::Shared(reference), claim)?;
            self.memory.insert(key, atom);
            Some(atom)
        });
        atom.map_or(Place::Nowhere, Place::Memory)
    }

    /// A computed pointer or record, as in `f(x)->field`.
    fn temporary(&mut self, expr: &'a Expr) -> Target<'a> {
        let value = self.expression(expr);
        let atom = value.term().and_then(|term| term.as_atom());
        let place = atom.map_or(Place::Nowhere, Place::Memory);
        Target {
            key: Id::of(&(expr.span.start, self.variables.mark())),
            ..Target::new(place, value.held)
        }
    }
}
