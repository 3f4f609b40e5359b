//! Lowers what a file declares outside its functions' bodies.

use bumpalo::Bump;
use rustc_hash::FxHashSet;
use smol_str::{SmolStr, format_smolstr};
use unitlint_c_syntax::ast::{BaseType, Item, Record, Specifiers, Storage};
use unitlint_c_syntax::{Name, Scope};
use unitlint_facts::{Declaration, Id, Kind};
use unitlint_hints::NameKind;

use crate::declared::Declared;
use crate::evidence::Setting;
use crate::ir::{Global, Stmt};
use crate::lower;
use crate::resolve::{Constants, Resolver};
use crate::symbols::Symbols;
use crate::syntax::located;
use crate::translation::Translation;
use crate::types::{Base, Field, Type, own_fields};

pub(super) fn lower<'u>(translation: &'u Translation<'u>) -> Symbols<'u> {
    let (arena, symbols) = (&Bump::new(), Symbols::new(translation));
    let (listed, constants) = Default::default();
    let mut lowering = TopLevel { translation, arena, constants, symbols, listed };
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
            Item::Using(_) => {}
        }
    }
    lowering.macros();
    lowering.symbols
}

struct TopLevel<'u, 'a> {
    translation: &'u Translation<'u>,
    arena: &'a Bump,
    constants: Constants,
    symbols: Symbols<'u>,
    listed: FxHashSet<Id>,
}

impl<'u: 'a, 'a> TopLevel<'u, 'a> {
    fn resolver(&mut self, scope: Scope) -> Resolver<'_, 'a> {
        let Translation { unit, vocabulary, .. } = self.translation;
        let mut resolver = Resolver::new(self.arena, unit, vocabulary, &mut self.constants);
        resolver.enter(scope);
        resolver
    }

    fn macros(&mut self) {
        let Translation { unit, vocabulary, .. } = self.translation;
        for id in unit.main_macros() {
            let Some(body) = unit.parse_macro_body(id) else { continue };
            let parameters = unit.macro_definition(id).parameters.unwrap_or_default();
            let mut resolver = Resolver::new(self.arena, unit, vocabulary, &mut self.constants);
            lower::macro_definition(&mut self.symbols, id, resolver.macro_body(parameters, &body));
        }
    }

    /// Checks a variable's initialiser, or a function's default arguments.
    fn initial_values(&mut self, declared: Declared<'u>, global: &'a Global<'a>, symbol: Id) {
        let (id, name) = (symbol.child("initializer"), declared.name_span());
        let has_defaults = declared
            .signature()
            .is_some_and(|it| it.parameters.iter().any(|it| it.default.is_some()));
        if let Some(initializer) = declared.initializer {
            let mut resolver = self.resolver(global.scope);
            let statement = resolver.initialized(resolver.defined(global, name), initializer);
            lower::fragment(&mut self.symbols, id, name, &[statement]);
        } else if has_defaults {
            let calls = self.resolver(global.scope).default_arguments(declared, global);
            let statements: Vec<_> = calls.into_iter().map(Stmt::Expr).collect();
            lower::fragment(&mut self.symbols, id, name, &statements);
        }
    }

    fn global(&mut self, declared: Declared<'u>) {
        let types = self.translation.types();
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
        let Some(global) = self.resolver(Scope::default()).global(declared) else { return };
        let symbol = self.symbols.global(global, declared.name_span(), None).id;
        self.initial_values(declared, global, symbol);
        let all = global.declarations;
        if all.len() > 1 {
            let is_defined_here =
                all.iter().any(|it| it.is_definition() && self.translation.owns(it.span.file));
            if is_defined_here && !declared.is_definition() || !self.listed.insert(symbol) {
                return;
            }
        }
        let held = types.of(declared);
        let kind = if declared.is_function() { Kind::Function } else { Kind::Variable };
        self.list(
            symbol,
            0,
            kind,
            global.scope.qualify(global.name.as_str()).into(),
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
                for enumerator in definition.enumerators.iter().flatten() {
                    let Some(value) = &enumerator.value else {
                        lower::enumerator(&mut self.symbols, enumerator, None);
                        continue;
                    };
                    let value = self.resolver(enumerator.scope).expression(value);
                    lower::enumerator(&mut self.symbols, enumerator, Some(value));
                }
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
            if let Some(initializer) = declared.initializer {
                let (mut resolver, name) = (self.resolver(record.scope), declared.name_span());
                let statement = resolver.initialized(
                    resolver.own_member(Field { declared, record }, name),
                    initializer,
                );
                lower::fragment(
                    &mut self.symbols,
                    symbol.id.child("initializer"),
                    name,
                    &[statement],
                );
            }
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
