//! Gives parameters and local variables their storage, by what their declarations state.

use unitlint_c_syntax::Name;
use unitlint_facts::{AtomId, Basis};
use unitlint_hints::NameKind;

use super::places::{Place, Target, name_key};
use super::value::Value;
use super::variables::{Expected, Storage};
use super::{Lowerer, is_scalar};
use crate::evidence::{Setting, strongest};
use crate::ir::{ExprKind, Initializer, Local, unwrapped};
use crate::reasons;
use crate::types::Class;

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    pub(super) fn declare_parameter(&mut self, parameter: &'a Local, atom: Option<AtomId>) {
        let Local { declared, held, .. } = *parameter;
        let Some(name) = declared.name() else { return };
        self.variables.among_units |= atom.is_some_and(|atom| self.stated.contains_key(&atom));
        let is_output = parameter.is_reference && !self.rescaling.is_known(name_key(name));
        let storage = match atom {
            _ if held.call.is_some() => self.callable_storage(parameter, name),
            None => Storage::Untracked,
            Some(atom) if is_output || self.keeps_its_unit(atom, name) => Storage::Fixed(atom),
            Some(atom) => self.variables.starting_with(Some(atom)),
        };
        self.variables.add(Some(parameter.index), declared.name_span(), held, storage);
    }

    pub(super) fn declare_local(&mut self, local: &'a Local) {
        let Local { declared, held, initializer, .. } = *local;
        self.translation.observe(|it| it.declaration(declared));
        let Some(name) = declared.name() else {
            let nowhere = Target::new(Place::Nowhere, held);
            return initializer
                .into_iter()
                .for_each(|it| self.initialize(nowhere, it, declared.span));
        };
        let (storage, expected) = match held.call {
            Some(_) => (self.callable_storage(local, name), None),
            None => self.local_storage(local, name),
        };
        let fixed = if let Storage::Fixed(atom) = storage { Some(atom) } else { None };
        if let Some(Initializer::Value(place)) =
            initializer.filter(|_| declared.declarator.is_reference && fixed.is_none())
            && (local.is_reference || held.is_record())
            && matches!(unwrapped(place).kind, ExprKind::Member { .. } | ExprKind::Global(_))
        {
            let storage = Storage::Alias(Box::new(self.target(place)));
            self.variables.add(Some(local.index), declared.name_span(), held, storage);
            return;
        }
        let constant = self.local_constant(local, fixed);
        let variable = self.variables.add(Some(local.index), declared.name_span(), held, storage);
        self.variables.all[variable].is_array = declared.is_array();
        self.variables.all[variable].is_unlisted = held.has_unit();
        self.variables.all[variable].expected = expected;
        fixed.into_iter().for_each(|atom| self.weigh(variable, atom));
        fixed.into_iter().for_each(|atom| self.list_variable(variable, atom));
        if let Some(initializer) = initializer {
            let target =
                Target { key: name_key(name), ..Target::new(Place::Variable(variable), held) };
            let is_commented =
                fixed.and_then(|it| self.stated.get(&it)).is_some_and(|it| it.1 == Basis::Comment);
            if let (Initializer::Value(value), false) =
                (initializer, declared.has_siblings || is_commented)
            {
                self.read_remark(declared.span, value, None);
            }
            self.because(self.mixing(Some(name)), |it| {
                it.initialize(target, initializer, declared.name_span())
            });
        }
        if let Some(constant) = constant {
            self.variables.all[variable].storage = Storage::Constant(Box::new(constant));
        }
    }

    fn local_storage(&mut self, local: &'a Local, name: Name) -> (Storage<'a>, Option<Expected>) {
        let Local { declared, held, .. } = *local;
        let setting = Setting {
            is_local: true,
            among_units: self.variables.among_units,
            ..Setting::of(NameKind::Variable)
        };
        let mut claims = self.symbols.reader.value(self.types, declared, &setting);
        // With `auto`, only the initialiser shows that it holds no number.
        let is_number = held.has_unit() || held.is_record() && held.class != Class::Opaque;
        claims.retain(|claim| is_number || !claim.basis.is_hint());
        if matches!(local.initializer, Some(Initializer::Value(value)) if self.converts(value)) {
            let comments = claims.iter_mut().filter(|it| it.basis == Basis::Comment);
            comments.for_each(|claim| claim.tags.push(reasons::COMMENT_ON_CONVERSION));
        }
        self.symbols.reader.check_hints(name.as_str(), &claims);
        let (claim, hint) = (strongest(&claims), self.id.child(name.as_str()));
        let stated = claim.filter(|it| !it.is_guess).map(|it| self.hinted(it, name.as_str(), hint));
        self.variables.among_units |= stated.is_some();
        let expected = match stated {
            Some(atom) => atom.map(Expected::Hint),
            None => (declared.declarator.name.filter(|_| is_scalar(held)))
                .map(|name| Expected::Named(claim.cloned().map(Box::new), name)),
        };
        let storage = match stated {
            Some(None) => Storage::Untracked,
            Some(Some(atom)) if self.keeps_its_unit(atom, name) => Storage::Fixed(atom),
            _ if !held.has_unit() && !held.is_record() => Storage::Untracked,
            None if local.is_static && is_scalar(held) => Storage::Fixed(self.builder.local()),
            _ => self.variables.unset(),
        };
        (storage, expected)
    }

    /// A `const` that is set to a literal is read as the literal, or as a named constant.
    fn local_constant(&mut self, local: &'a Local, stated: Option<AtomId>) -> Option<Value<'a>> {
        let (name, definition) = (local.declared.declarator.name?, local.definition()?);
        self.check_factor(name, Some(definition.constant?));
        self.constant_variable(name, definition.constant?, stated, definition.span)
    }

    fn callable_storage(&mut self, local: &'a Local, name: Name) -> Storage<'a> {
        let declared = match local.initializer {
            Some(Initializer::Value(value)) if let ExprKind::Lambda(lambda) = value.kind => {
                lambda.declared
            }
            _ => local.declared,
        };
        let id = self.id.child(name.as_str());
        Storage::Callable(self.symbols.local_callable(self.types, declared, (name, id)))
    }

    /// A hint describes only the first value of a variable that is then rescaled in place.
    fn keeps_its_unit(&self, atom: AtomId, name: Name) -> bool {
        self.is_declared(atom)
            || self.stated.contains_key(&atom) && !self.rescaling.is_known(name_key(name))
    }
}
