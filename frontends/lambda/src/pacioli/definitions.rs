//! Checks the items of a module, each after the ones whose types it needs.

use unitlint_facts::Span;

use super::Program;
use super::ast::{Definition, Item, Keys, Leaf, MatrixEntry, MatrixType};
use super::loader::ModuleId;
use super::scope::{ItemId, Kind};
use crate::bodies::{Subject, declare_signature};
use crate::codes::{CIRCULAR_DEFINITION, INDEX_MISMATCH};
use crate::context::Context;
use crate::infer::{Checker, Expectation, Language, Outcome};
use crate::syntax::{Name, Term, TermId, Terms};
use crate::types::{LIST, Matrix, STRING, Type};

impl Program<'_> {
    pub(super) fn check_module(&mut self, module: ModuleId, cx: &mut Context) {
        self.module = module;
        let file = &self.scopes.loaded.modules[module].file;
        for (item, syntax) in file.items.iter().enumerate() {
            let place = ItemId { module, item };
            match syntax {
                Item::Value(name, _) => {
                    self.settle(place, cx);
                    self.list(name, cx);
                }
                Item::Expression(..) => self.settle(place, cx),
                Item::Declaration(name, _) => {
                    self.scheme_for_use(place, name.span, cx);
                    cx.check_size(name.span);
                    if self.scopes.own(module, Kind::Value, &name.text).is_none() {
                        self.list(name, cx);
                    }
                }
                Item::Synonym(name, ..) => {
                    self.synonym(place, name, cx);
                    cx.check_size(name.span);
                }
                Item::Unit(name, ..) => _ = self.meaning(place, name, cx),
                Item::UnitVector(index, _, entries) => {
                    self.check_unit_vector(index, entries.listed(), cx)
                }
                Item::Index(_, Keys::Listed(keys)) => report_repeats(keys.iter(), cx),
                Item::Index(..) | Item::Broken(_) => {}
            }
        }
        file.exports.iter().for_each(|name| self.check_export(name, cx));
    }

    fn check_export(&self, name: &Name, cx: &mut Context) {
        if !self.is_global(&name.text) && !self.scopes.type_names.contains(&name.text) {
            self.report_unknown(name, std::iter::empty(), &mut cx.output);
        }
    }

    /// Lists a value of the checked file for `infer`, with the type that its users see.
    fn list(&mut self, name: &Name, cx: &mut Context) {
        let place = self.scopes.own_value(0, &name.text).filter(|_| self.module == 0);
        let Some(place) = place else { return };
        let scheme = match self.known.circular.contains(&place) {
            true => cx.types.anything(),
            false => self.scheme_for_use(place, name.span, cx),
        };
        let is_stated = !matches!(self.scopes.item(place), Item::Value(_, Definition::Term(_)));
        cx.list(name, &scheme, self.notation(), is_stated);
    }

    /// The scheme of a declaration or a value. One that is still to be inferred is noted as
    /// missing, and fits anything for now.
    pub(super) fn scheme_for_use(&mut self, place: ItemId, usage: Span, cx: &mut Context) -> Type {
        self.known.meets_circle |= self.known.circular.contains(&place);
        match (self.known.schemes.get(&place), self.scopes.item(place)) {
            (Some(Some(scheme)), _) => return scheme.clone(),
            (Some(None), _) => {
                let message = format!("{} is used in its own definition", cx.output.quote(usage));
                let help = "a recursive definition needs a `declare`";
                cx.output.error(CIRCULAR_DEFINITION, usage, message).help = Some(help.into());
                self.known.meets_circle = true;
            }
            (
                None,
                Item::Declaration(name, stated)
                | Item::Value(name, Definition::Primitive(stated) | Definition::Record(stated, ..)),
            ) => {
                let scheme = self.within(place.module, |program| program.scheme(stated, cx));
                let scheme = scheme.unwrap_or_else(|| cx.types.anything());
                if place.module == 0
                    && let Some(callee) = declare_signature(name, &scheme, cx)
                {
                    self.known.callees.insert(place, callee);
                }
                self.known.schemes.insert(place, Some(scheme.clone()));
                return scheme;
            }
            (None, _) => self.known.missing.push(place),
        }
        cx.types.anything()
    }

    /// Checks a value or an expression. A first try finds what it needs; if any of that is missing,
    /// it is checked again afterwards. The stack is explicit, because chains of uses can be long.
    pub(super) fn settle(&mut self, first: ItemId, cx: &mut Context) {
        let mut stack = vec![first];
        while let Some(&place) = stack.last() {
            if self.known.schemes.entry(place).or_default().is_some() {
                stack.pop();
                continue;
            }
            let before = cx.types.snapshot();
            (cx.types.file, self.known.meets_circle) = (place.module, false);
            let (scheme, mut outcome) = self.within(place.module, |it| it.try_item(place, cx));
            if self.known.missing.is_empty() {
                if place.module == 0 {
                    self.publish(place, &scheme, &mut outcome, cx);
                }
                self.known.circular.extend(self.known.meets_circle.then_some(place));
                outcome.commit(&mut cx.output, place.module == 0);
                self.known.schemes.insert(place, Some(scheme));
            }
            // A scheme is closed, so the values of the variables that led to it can go.
            cx.types.undo(before);
            stack.extend(self.known.missing.drain(..).rev());
        }
    }

    fn publish(&mut self, place: ItemId, scheme: &Type, outcome: &mut Outcome, cx: &mut Context) {
        let subject = match self.scopes.item(place) {
            Item::Value(name, _) => {
                let declared = self.scopes.own(0, Kind::Declaration, &name.text).and_then(|it| {
                    self.scheme_for_use(it, name.span, cx);
                    self.known.callees.get(&it).copied()
                });
                declared.map_or(Subject::Definition(name), |it| Subject::Declared(name, it))
            }
            Item::Expression(term, _) => {
                Subject::Expression(self.scopes.loaded.modules[0].file.terms.span(*term))
            }
            _ => return,
        };
        let is_inferred = matches!(subject, Subject::Definition(_));
        if let Some(callee) = outcome.publish(subject, scheme, cx).filter(|_| is_inferred) {
            self.known.callees.insert(place, callee);
        }
    }

    fn try_item(&mut self, place: ItemId, cx: &mut Context) -> (Type, Outcome) {
        let terms = &self.scopes.loaded.modules[place.module].file.terms;
        let (name, definition) = match self.scopes.item(place) {
            Item::Value(name, definition) => (name, definition),
            Item::Expression(term, gives_keys) => {
                let keys = Type::applied(LIST, [Type::applied(STRING, [])]);
                return Checker::check(self, terms, cx, *term, |checker, ty| {
                    if *gives_keys {
                        checker.require(
                            terms.span(*term),
                            ty,
                            &keys,
                            Expectation::Needs("an index set"),
                        );
                    }
                });
            }
            _ => return (cx.types.anything(), Outcome::default()),
        };
        let ty = match definition {
            Definition::Term(term) => return self.against_declaration(name, terms, *term, cx),
            Definition::Primitive(stated) | Definition::Record(stated, ..) => {
                self.scheme(stated, cx)
            }
            Definition::Matrix(ty, entries) => {
                self.matrix_literal(ty, entries.listed(), cx).map(Type::from)
            }
            Definition::Conversion(ty) => self.conversion_matrix(ty, cx).map(Type::from),
        };
        let ty = ty.unwrap_or_else(|| cx.types.anything());
        let mut terms = Terms::default();
        let term = terms.add(Term::Leaf(Leaf::Known(ty)), name.span);
        self.against_declaration(name, &terms, term, cx)
    }

    /// Infers a definition, of whose type its declaration must be an instance.
    fn against_declaration(
        &mut self,
        name: &Name,
        terms: &Terms<Leaf>,
        term: TermId,
        cx: &mut Context,
    ) -> (Type, Outcome) {
        let place = self.scopes.own(self.module, Kind::Declaration, &name.text);
        let declared = place.and_then(|place| match self.scopes.item(place) {
            Item::Declaration(declared, stated) => {
                Some((declared.span, self.rigid_type(stated, cx)?))
            }
            _ => None,
        });
        Checker::check(self, terms, cx, term, |checker, ty| {
            if let Some((span, rigid)) = declared {
                checker.require(span, ty, &rigid, Expectation::Declaration(name.span));
            }
        })
    }

    fn matrix_literal(
        &mut self,
        ty: &MatrixType,
        entries: &[MatrixEntry],
        cx: &mut Context,
    ) -> Option<Matrix> {
        let matrix = self.closed_matrix(ty, cx)?;
        let sets = [&matrix.rows, &matrix.columns].map(|axis| cx.types.index_sets(&axis.index));
        let sets: Vec<_> = sets.iter().flatten().flat_map(|sets| sets.iter()).collect();
        for MatrixEntry { keys, span, .. } in entries {
            if keys.len() != sets.len() {
                let (stated, wanted, given) = (cx.output.quote(ty.span), sets.len(), keys.len());
                let message =
                    format!("an entry of {stated} takes {wanted} keys, but this has {given}");
                cx.output.error(INDEX_MISMATCH, *span, message);
                continue;
            }
            for (key, set) in keys.iter().zip(&sets) {
                self.check_key(self.scopes.find(self.module, Kind::Index, set)?, key, cx);
            }
        }
        Some(matrix)
    }
}

pub(super) fn report_repeats<'a>(keys: impl Iterator<Item = &'a Name>, cx: &mut Context) {
    let mut seen = rustc_hash::FxHashMap::default();
    for key in keys {
        if let Some(first) = seen.insert(&key.text, key.span) {
            cx.output.duplicate(key, first);
        }
    }
}
