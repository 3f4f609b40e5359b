//! Gives globals, functions and fields their ids, and collects their facts on first use.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smol_str::{SmolStr, format_smolstr};
use unitlint_c_syntax::ast::{BaseType, Record};
use unitlint_c_syntax::{Name, Scope, Span};
use unitlint_facts::{Basis, Evidence, FileFacts, Id, Linkage, Rows, Statement};
use unitlint_hints::NameKind;

use crate::declared::Declared;
use crate::evidence::{
    Claim, Claims, EvidenceReader, Setting, are_guesses, library_claims, strongest,
};
use crate::ir::{Global, Overload};
use crate::reasons;
use crate::resolve::Types;
use crate::syntax::located;
use crate::translation::Translation;
use crate::types::{Field, own_fields};

/// A symbol, with the strongest claim about each slot that this translation unit can see.
#[derive(Clone)]
pub(crate) struct Symbol {
    pub id: Id,
    claims: Option<Rc<[Option<Claim>]>>,
}

impl Symbol {
    pub fn claim(&self, slot: usize) -> Option<&Claim> {
        self.claims.as_ref()?.get(slot)?.as_ref().filter(|claim| !claim.is_guess)
    }

    /// What is guessed of a slot that has no other claim.
    pub fn guess(&self, slot: usize) -> Option<&Claim> {
        self.claims.as_ref()?.get(slot)?.as_ref().filter(|claim| claim.is_guess)
    }

    /// One that states nothing.
    pub fn bare(id: Id) -> Symbol {
        Symbol { id, claims: None }
    }
}

pub(crate) struct Symbols<'u> {
    pub reader: EvidenceReader<'u>,
    pub facts: FileFacts,
    /// With whether each is a declared function, whose claims owe nothing to its first use.
    globals: FxHashMap<(Scope, Name, Option<Overload>), (Symbol, bool)>,
    fields: FxHashMap<(Span, Name), Symbol>,
    /// The functions and function pointers that state some unit.
    callables: FxHashMap<Id, Symbol>,
    /// The first name under which a record is passed to each parameter.
    passed: FxHashMap<Id, &'static str>,
    body_ids: FxHashMap<Id, u64>,
}

impl<'u> Symbols<'u> {
    pub fn new(translation: &'u Translation<'u>) -> Self {
        let reader = EvidenceReader::new(translation);
        Symbols {
            reader,
            facts: FileFacts::default(),
            globals: FxHashMap::default(),
            fields: FxHashMap::default(),
            callables: FxHashMap::default(),
            passed: FxHashMap::default(),
            body_ids: FxHashMap::default(),
        }
    }

    /// The symbols for the file's next part, which need not read its functions and names again.
    pub fn hand_on(&mut self) -> Symbols<'u> {
        let mut next = Symbols::new(self.reader.translation);
        std::mem::swap(&mut next.reader.names, &mut self.reader.names);
        next.globals = std::mem::take(&mut self.globals);
        next.globals.retain(|_, (_, is_function)| *is_function);
        let callable = |(it, _): &(Symbol, bool)| self.callables.remove_entry(&it.id);
        next.callables = next.globals.values().filter_map(callable).collect();
        next
    }

    /// If nothing declares it, `span` and the number of `arguments` that it is called with stand in
    /// for a declaration.
    pub fn global(&mut self, global: &Global<'_>, span: Span, arguments: Option<usize>) -> Symbol {
        let Global { name, scope, overload, declarations, library, .. } = *global;
        if let Some((symbol, _)) = self.globals.get(&(scope, name, overload)) {
            return symbol.clone();
        }
        let translation = self.reader.translation;
        let id = self.link(global);
        let mut slots: Vec<Claims> = Vec::new();
        for &declared in declarations {
            merge(
                &mut slots,
                self.claims(translation.types(), declared, &Setting::of(NameKind::Variable)),
            );
        }
        if !scope.is_file() {
            self.inherit(global, &mut slots);
        }
        let span = declarations.first().map_or(span, Declared::name_span);
        let is_declared = !declarations.is_empty();
        let is_function = declarations.iter().any(Declared::is_function);
        if arguments.is_some() || is_function {
            let mut known =
                library.map_or_else(Vec::new, |it| library_claims(it, span, is_declared));
            let is_defined = declarations.iter().any(|declared| declared.body.is_some());
            if contradicts_library(&slots, &known) {
                known.iter_mut().for_each(|slot| slot.retain(|it| it.basis != Basis::Library));
            } else if is_defined {
                // The project may be the library itself, or may only share a name with it.
                for claim in known.iter_mut().flatten().filter(|it| it.basis == Basis::Library) {
                    *claim = claim.clone().guessed(reasons::LIKELY_SIGNATURE);
                }
            }
            if known.is_empty() && !is_declared {
                known = self.reader.undeclared_function(name, span, arguments.unwrap_or(0));
            }
            note_agreement(&mut slots, &known);
            merge(&mut slots, known);
        } else {
            let known =
                self.reader.library_variable(name, span, is_declared).filter(|_| scope.is_file());
            let known = known.or_else(|| {
                let hint = translation
                    .vocabulary
                    .name(name.as_str(), NameKind::Variable)
                    .filter(|_| !is_declared)?;
                Some(Claim::of_hint(hint, Basis::Name, span))
            });
            merge(&mut slots, vec![known.into_iter().collect()]);
        }
        let callable = declarations
            .iter()
            .rev()
            .find(|declared| translation.types().of(**declared).call.is_some());
        let symbol = self.publish(id, name, slots, callable.copied(), arguments.is_some());
        self.globals.insert((scope, name, overload), (symbol.clone(), is_function));
        symbol
    }

    /// An override has the units of what it overrides, where it states none of its own.
    fn inherit(&mut self, method: &Global<'_>, slots: &mut [Claims]) {
        let types = self.reader.translation.types();
        for base in types.overridden(method.declarations) {
            let inherited = self.claims(types, base, &Setting::of(NameKind::Variable));
            for (own, inherited) in slots.iter_mut().zip(inherited) {
                let is_declared = |claim: &Claim| !claim.basis.is_hint();
                if are_guesses(own) || inherited.iter().any(is_declared) {
                    own.extend(inherited);
                }
            }
        }
    }

    pub fn field<'a>(
        &mut self,
        types: Types<'_, 'a>,
        field: Field<'a>,
        record_name: Option<Name>,
    ) -> Option<Symbol> {
        let name = field.declared.name()?;
        if let Some(symbol) = self.fields.get(&(field.record.span, name)) {
            return Some(symbol.clone());
        }
        let record = self.record_id(field.record);
        let mut slots = match types.of(field.declared).call {
            Some((signature, _)) => self.reader.function(types, field.declared, signature),
            None => vec![self.reader.field(types, field.record, field.declared)],
        };
        let owners = field.record.tag.map(|tag| tag.name).into_iter().chain(record_name);
        let known = owners
            .map(Name::as_str)
            .find_map(|owner| self.reader.translation.vocabulary.field(owner, name.as_str()));
        slots[0].extend(known.map(|known| {
            Claim::of_library(&known.slot, known.source, field.declared.name_span())
                .guessed_if(known.generic, reasons::LIKELY_SIGNATURE)
        }));
        let symbol =
            self.publish(record.child(name.as_str()), name, slots, Some(field.declared), false);
        if symbol.claim(0).is_none() && types.of(field.declared).call.is_none() {
            // Each instance of a template has units of its own.
            if field.record.is_template
                || matches!(field.declared.specifiers.base, BaseType::Parameter)
            {
                self.facts.instances.extend([0, 1].map(|instance| (record, record.nth(instance))));
            }
            // Files that see no definition of the record know it by its tag alone.
            let tag = field.record.tag.map(|tag| Id::of_text(tag.name.as_str()));
            self.facts
                .members
                .extend(std::iter::once(record).chain(tag).map(|record| (symbol.id, record)));
        }
        self.fields.insert((field.record.span, name), symbol.clone());
        Some(symbol)
    }

    /// A function pointer that is a parameter or a local variable.
    pub fn local_callable<'a>(
        &mut self,
        types: Types<'_, 'a>,
        declared: Declared<'a>,
        (name, id): (Name, Id),
    ) -> Symbol {
        let slots = self.claims(types, declared, &Setting::of(NameKind::Variable));
        self.publish(id, name, slots, Some(declared), false)
    }

    /// The same in every file for a function that this one does not define.
    pub fn common_id(&self, global: &Global<'_>, symbol: Id) -> Id {
        let name = linkage_name(global);
        if symbol == self.reader.translation.imports.child(&name) {
            Id::of_text(&name)
        } else {
            symbol
        }
    }

    pub fn callable(&self, id: Id) -> Option<Symbol> {
        self.callables.get(&id).cloned()
    }

    /// An anonymous record goes by the name after it and by its fields, which do not change when lines move.
    pub fn record_id(&self, record: &Record) -> Id {
        let home = self.reader.translation.home(record.span.file).child("struct");
        let outer = record.scope.parent().filter(|outer| !outer.is_file());
        let home = outer.map_or(home, |outer| home.child(outer.as_str()));
        match record.tag {
            Some(tag) => home.child(tag.name.as_str()),
            None => {
                let rest = self.reader.translation.text(Span {
                    start: record.span.end,
                    end: u32::MAX,
                    ..record.span
                });
                let mut words =
                    rest.trim_start().split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
                let name = words.by_ref().take(4).find(|word| !word.is_empty()).unwrap_or_default();
                own_fields(record).fold(home.child(name), |id, field| id.child(field.spelling()))
            }
        }
    }

    /// A helper that is given a quantity and, in turn, records of different names has several instances to serve.
    pub fn note_instance(&mut self, parameter: Id, record: Id, name: &'static str) {
        let first = *self.passed.entry(parameter).or_insert(name);
        // `d`, `dev` and `the_dev` are one thing.
        if !first.contains(name) && !name.contains(first) {
            self.facts
                .instances
                .extend([first, name].map(|name| (record, record.child(name).nth(0))));
        }
    }

    /// An id for a body that is no function's. Branches of an `#if` may repeat a `name`.
    pub fn body_id(&mut self, name: Id) -> Id {
        name.nth(*self.body_ids.entry(name).and_modify(|count| *count += 1).or_insert(0))
    }

    /// Tells the judge that a hinted global or field does not always hold its stated unit.
    pub fn note_rescaled(&mut self, symbol: Id, is_converted: bool) {
        for relation in std::iter::once("rescaled").chain(is_converted.then_some("converted")) {
            let rows = vec![[symbol.0, 0, 0, 0]];
            self.facts.relations.push(Rows { relation: relation.into(), rows });
        }
    }

    /// Records a claim that a use of a symbol makes.
    pub fn add_evidence(&mut self, symbol: Id, slot: u32, subject: SmolStr, claim: &Claim) {
        let statement = Statement { subject, span: located(claim.span) };
        self.facts.evidence.push(Evidence {
            symbol,
            slot,
            basis: claim.basis,
            unit: claim.unit.clone(),
            statement,
        });
    }

    fn claims<'a>(
        &mut self,
        types: Types<'_, 'a>,
        declared: Declared<'a>,
        setting: &Setting,
    ) -> Vec<Claims> {
        match types.of(declared).call {
            Some((signature, _)) => self.reader.function(types, declared, signature),
            None => vec![self.reader.value(types, declared, setting)],
        }
    }

    fn link(&mut self, global: &Global<'_>) -> Id {
        let (translation, declarations) = (self.reader.translation, global.declarations);
        let name = linkage_name(global);
        let is_own = |declared: &&Declared<'_>| translation.owns(declared.span.file);
        let definitions = || declarations.iter().filter(|declared| declared.is_definition());
        let definition = definitions().find(is_own).or_else(|| definitions().next());
        let is_static = declarations.iter().any(|declared| declared.specifiers.is_internal);
        let linkage = |symbol| Linkage { symbol, name: name.clone() };
        match definition.or(declarations.first().filter(|_| is_static)) {
            Some(declared) => {
                let id = translation.home(declared.span.file).child(name.as_str());
                self.facts.exports.extend((!is_static && is_own(&declared)).then(|| linkage(id)));
                id
            }
            None => {
                let id = translation.imports.child(name.as_str());
                self.facts.imports.push(linkage(id));
                id
            }
        }
    }

    fn publish(
        &mut self,
        id: Id,
        name: Name,
        slots: Vec<Claims>,
        declared: Option<Declared<'_>>,
        is_called: bool,
    ) -> Symbol {
        if slots.iter().all(Claims::is_empty) {
            return Symbol::bare(id);
        }
        let signature =
            declared.and_then(|declared| self.reader.translation.types().of(declared).call);
        for (slot, claims) in slots.iter().enumerate() {
            let parameter =
                signature.and_then(|(signature, _)| signature.parameters.get(slot.checked_sub(1)?));
            let subject =
                match parameter.and_then(|parameter| Declared::parameter(parameter).name()) {
                    Some(parameter) => parameter.as_str().into(),
                    None if slot > 0 => format_smolstr!("argument {slot} of `{}`", name.as_str()),
                    None if signature.is_some() || is_called => {
                        format_smolstr!("the result of `{}`", name.as_str())
                    }
                    None => name.as_str().into(),
                };
            self.reader.check_hints(&subject, claims);
            for claim in claims.iter().filter(|claim| !claim.is_guess) {
                self.add_evidence(id, slot as u32, subject.clone(), claim);
            }
        }
        let symbol = Symbol {
            id,
            claims: Some(slots.iter().map(|claims| strongest(claims).cloned()).collect()),
        };
        self.callables.extend(signature.map(|_| (id, symbol.clone())));
        symbol
    }
}

/// What files know a symbol by: `usleep`, `sonar::limit` or `sonar::Gate::open/2`.
fn linkage_name(global: &Global<'_>) -> SmolStr {
    let name = global.name.as_str();
    match global.overload {
        None if global.scope.is_file() => SmolStr::new_static(name),
        None => global.scope.qualify(name).into(),
        Some(Overload { arity, types }) => {
            let types = types.map(|types| format!("#{:08x}", types.0 as u32)).unwrap_or_default();
            format_smolstr!("{}/{arity}{types}", global.scope.qualify(name))
        }
    }
}

/// Whether a project's own prototype gives some slot another unit than a library's of that name has.
fn contradicts_library(own: &[Claims], library: &[Claims]) -> bool {
    own.iter().zip(library).any(|(own, library)| match (strongest(own), library.first()) {
        (Some(own), Some(known)) => {
            let is_fixed = known.unit.as_ref().is_some_and(|unit| !unit.has_variables());
            is_fixed && !own.is_guess && own.basis != Basis::TypedefHint && own.unit != known.unit
        }
        _ => false,
    })
}

fn merge(slots: &mut Vec<Claims>, more: Vec<Claims>) {
    if slots.is_empty() {
        *slots = more;
        return;
    }
    slots.resize(slots.len().max(more.len()), Claims::new());
    slots.iter_mut().zip(more).for_each(|(slot, claims)| slot.extend(claims));
}

/// A project's own `millis` is surer to be in ms for agreeing with the library's.
fn note_agreement(slots: &mut [Claims], known: &[Claims]) {
    for (own, known) in slots.iter_mut().zip(known) {
        for claim in own.iter_mut().filter(|claim| claim.basis.is_hint()) {
            let agrees = known.iter().any(|it| it.basis == Basis::Library && it.unit == claim.unit);
            claim.tags.extend(agrees.then_some(reasons::LIBRARY));
        }
    }
}
