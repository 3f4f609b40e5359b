//! Lowers what a file declares outside its functions' bodies.

use rustc_hash::FxHashSet;
use smol_str::{SmolStr, format_smolstr};
use unitlint_c_syntax::Name;
use unitlint_c_syntax::ast::{BaseType, Item, Record, Specifiers, Storage};
use unitlint_facts::{Declaration, Id, Kind};
use unitlint_hints::NameKind;

use super::Translation;
use crate::evidence::Setting;
use crate::globals::Declared;
use crate::lower;
use crate::symbols::Symbols;
use crate::syntax::located;
use crate::types::{Base, Field, Type, own_fields};

pub(super) fn lower<'u>(translation: &'u Translation<'u>) -> Symbols<'u> {
    let mut lowering =
        TopLevel { translation, symbols: Symbols::new(translation), listed: FxHashSet::default() };
    for item in translation.own_items() {
        match item {
            Item::Function(function) => lowering.global(Declared::function(function)),
            Item::Declaration(declaration) => {
                lowering.types_in(
                    &declaration.specifiers,
                    Declared::all_in(declaration).next().and_then(|it| it.name()),
                );
                Declared::all_in(declaration).for_each(|declared| lowering.global(declared));
            }
        }
    }
    lower::macros(&mut lowering.symbols);
    lowering.symbols
}

struct TopLevel<'u> {
    translation: &'u Translation<'u>,
    symbols: Symbols<'u>,
    listed: FxHashSet<Name>,
}

impl<'u> TopLevel<'u> {
    fn global(&mut self, declared: Declared<'u>) {
        let types = self.translation.types();
        let Some(name) = declared.name() else { return };
        if declared.specifiers.storage == Storage::Typedef {
            // Read for the sake of its errors, in case nothing here uses it.
            match types.of(declared).call {
                Some((signature, _)) => {
                    drop(self.symbols.reader.function(types, declared, signature))
                }
                None => drop(self.symbols.reader.value(
                    types,
                    declared,
                    &Setting::of(NameKind::Typedef),
                )),
            }
            return;
        }
        let symbol = self.symbols.global(name, declared.name_span(), None).id;
        if declared.initializer.is_some() {
            lower::initializer(&mut self.symbols, symbol, declared);
        }
        let all = self.translation.globals.ordinary(name);
        if all.len() > 1 {
            let is_defined_here =
                all.iter().any(|it| it.is_definition() && self.translation.owns(it.span.file));
            if is_defined_here && !declared.is_definition() || !self.listed.insert(name) {
                return;
            }
        }
        let held = types.of(declared);
        let kind = if declared.is_function() { Kind::Function } else { Kind::Variable };
        self.list(
            symbol,
            0,
            kind,
            name.as_str().into(),
            declared,
            if declared.is_function() { held.result() } else { held },
        );
        let parameters =
            held.call.filter(|_| declared.is_function()).map_or(&[][..], |(it, _)| &it.parameters);
        for (slot, parameter) in (1..).zip(parameters.iter().map(Declared::parameter)) {
            self.list(
                symbol,
                slot,
                Kind::Parameter,
                parameter.spelling().into(),
                parameter,
                types.of(parameter),
            );
        }
        if declared.is_definition() {
            self.instance(declared, symbol);
        }
    }

    /// `name` stands in for the tag of an anonymous record.
    fn types_in(&mut self, specifiers: &'u Specifiers, name: Option<Name>) {
        match &specifiers.base {
            BaseType::Record(record) => {
                self.record(record, record.tag.map(|tag| tag.name).or(name))
            }
            BaseType::Enum(definition) => {
                definition
                    .enumerators
                    .iter()
                    .flatten()
                    .for_each(|it| lower::enumerator(&mut self.symbols, it));
            }
            _ => {}
        }
    }

    fn record(&mut self, record: &'u Record, name: Option<Name>) {
        let types = self.translation.types();
        for member in record.members.iter().flatten() {
            self.types_in(
                &member.specifiers,
                Declared::all_in(member).next().and_then(|it| it.name()).or(name),
            );
        }
        for declared in own_fields(record) {
            let Some(symbol) = self.symbols.field(types, Field { declared, record }, name) else {
                continue;
            };
            let full_name =
                format_smolstr!("{}.{}", name.map_or("", Name::as_str), declared.spelling());
            self.list(symbol.id, 0, Kind::Field, full_name, declared, types.of(declared));
            self.instance(declared, symbol.id);
        }
    }

    fn instance(&mut self, declared: Declared<'u>, symbol: Id) {
        let held = self.translation.types().of(declared);
        if let Base::Record(Some(record), _) = held.base
            && held.call.is_none()
            && held.depth == u8::from(declared.is_array())
        {
            self.symbols.facts.instances.push((self.symbols.record_id(record), symbol));
        }
    }

    fn list(
        &mut self,
        symbol: Id,
        slot: u32,
        kind: Kind,
        name: SmolStr,
        declared: Declared<'_>,
        held: Type<'_>,
    ) {
        self.translation.observe(|it| it.declaration(declared));
        let (number, span) = (held.number_type(), located(declared.name_span()));
        self.symbols.facts.declarations.push(Declaration {
            symbol,
            slot,
            kind,
            name,
            number,
            span,
        });
    }
}
