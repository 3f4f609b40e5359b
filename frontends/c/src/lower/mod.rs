//! Turns one function, initialiser or macro of the [intermediate form](crate::ir) into a body of
//! constraints. It looks up no name, and sees no syntax.

mod arithmetic;
mod assignments;
mod calls;
mod choices;
mod constants;
mod containers;
mod conversions;
mod directions;
mod expressions;
mod formats;
mod guesses;
mod initializers;
mod integers;
mod labels;
mod literals;
mod locals;
mod members;
mod periods;
mod places;
mod pointers;
mod powers;
mod products;
mod statements;
mod strings;
mod temperatures;
mod value;
mod variables;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use unitlint_c_syntax::ast::Enumerator;
use unitlint_c_syntax::{MacroId, Name, Span};
use unitlint_facts::{
    Atom, AtomId, Basis, BodyBuilder, Id, Reason, Site, SiteKind, Statement, Wording,
};
use unitlint_units::Unit;

use self::assignments::Rescaling;
use self::choices::Choices;
use self::guesses::Nouns;
use self::labels::Remark;
use self::places::{Place, Target};
use self::statements::Flow;
use self::temperatures::{Temperature, TemperaturePowers};
use self::value::Value;
use self::variables::Variables;
use crate::evidence::Claim;
use crate::ir::{Expr, Function, Global, Stmt};
use crate::resolve::Types;
use crate::symbols::{Symbol, Symbols};
use crate::syntax::located;
use crate::translation::Translation;
use crate::types::Type;

struct Lowerer<'s, 'u, 'a> {
    symbols: &'s mut Symbols<'u>,
    translation: &'a Translation<'a>,
    id: Id,
    /// The symbol of the function that is being lowered.
    function: Option<Id>,
    builder: BodyBuilder,
    /// For reading what the body's declarations state.
    types: Types<'a, 'a>,
    variables: Variables<'a>,
    /// The atoms whose unit this translation unit can see stated.
    stated: FxHashMap<AtomId, (Unit, Basis)>,
    /// The atom of each piece of memory, by the way that it is written.
    memory: FxHashMap<Id, AtomId>,
    /// The atoms of shared arrays' elements at variable indices.
    shared_elements: FxHashSet<AtomId>,
    temperatures: FxHashMap<AtomId, Temperature>,
    powers: TemperaturePowers,
    /// The units of clock parts and of sums, which state none but are plain to see.
    presumed: FxHashMap<AtomId, Unit>,
    rescaling: Rescaling,
    /// Where `return` stores, and the function's name.
    result: Option<(Target<'a>, Span)>,
    flow: Flow,
    choices: Choices,
    nouns: Nouns,
    /// The statement at hand is in an `if` that has no `else`.
    is_in_lone_arm: bool,
    /// A flag or a mode chooses the arm at hand.
    is_in_chosen_arm: bool,
    /// The initialiser at hand is one of several rows.
    is_in_table: bool,
    /// What a comment says of the statement at hand.
    remark: Option<Remark>,
    /// The name of what the sum at hand is divided by.
    divisor: Option<Name>,
}

pub(crate) fn function<'a>(
    symbols: &mut Symbols<'_>,
    types: Types<'a, 'a>,
    id: Id,
    global: &Global<'a>,
    function: &Function<'a>,
) {
    let (declared, name) = (function.declared, global.name);
    let symbol = symbols.global(global, declared.name_span(), None);
    let mut lower = |(rescaled, chosen, nouns)| {
        let mut lowerer = Lowerer { types, ..Lowerer::new(symbols, id) };
        (lowerer.rescaling.known, lowerer.choices.known, lowerer.nouns.known) =
            (rescaled, chosen, nouns);
        lowerer.function(function, &symbol);
        (lowerer.builder, (lowerer.rescaling.found, lowerer.choices.found, lowerer.nouns.found))
    };
    // A place may turn out to hold several units, which the lines before could not know.
    let (mut builder, found) = lower(Default::default());
    if found != Default::default() {
        drop(builder);
        builder = lower(found).0;
    }
    builder.name(name.as_str());
    symbols.facts.bodies.push(builder.finish(id, Some(symbol.id), located(declared.name_span())));
}

/// Checks statements that stand outside any function, such as the initialiser of a global.
pub(crate) fn fragment(symbols: &mut Symbols<'_>, id: Id, name: Span, statements: &[Stmt<'_>]) {
    let mut lowerer = Lowerer::new(symbols, id);
    lowerer.statements(statements);
    lowerer.finish_fragment(name);
}

/// Checks an enumerator's value against the unit that it states.
pub(crate) fn enumerator(
    symbols: &mut Symbols<'_>,
    enumerator: &Enumerator,
    value: Option<&Expr<'_>>,
) {
    let id =
        symbols.reader.translation.home(0).child(enumerator.name.name.as_str()).child("enumerator");
    let mut lowerer = Lowerer::new(symbols, id);
    lowerer.check_enumerator(enumerator, value);
    lowerer.finish_fragment(enumerator.name.span);
}

/// Checks a macro against what its name or comment states.
pub(crate) fn macro_definition(symbols: &mut Symbols<'_>, id: MacroId, body: &Expr<'_>) {
    let translation = symbols.reader.translation;
    let name = translation.unit.macro_definition(id).name;
    let mut lowerer =
        Lowerer::new(symbols, translation.home(0).child(name.name.as_str()).child("macro"));
    lowerer.check_macro(id, body);
    lowerer.finish_fragment(name.span);
}

impl<'s, 'u: 'a, 'a> Lowerer<'s, 'u, 'a> {
    fn new(symbols: &'s mut Symbols<'u>, id: Id) -> Self {
        Lowerer {
            translation: symbols.reader.translation,
            types: symbols.reader.translation.types(),
            symbols,
            id,
            function: None,
            builder: BodyBuilder::default(),
            variables: Variables::default(),
            stated: FxHashMap::default(),
            memory: FxHashMap::default(),
            shared_elements: FxHashSet::default(),
            temperatures: FxHashMap::default(),
            powers: TemperaturePowers::default(),
            presumed: FxHashMap::default(),
            rescaling: Rescaling::default(),
            result: None,
            flow: Flow::Live,
            choices: Choices::default(),
            nouns: Nouns::default(),
            remark: None,
            is_in_lone_arm: false,
            is_in_chosen_arm: false,
            is_in_table: false,
            divisor: None,
        }
    }

    fn function(&mut self, function: &'a Function, symbol: &Symbol) {
        let declared = function.declared;
        self.function = Some(symbol.id);
        self.variables.reserve();
        let conversion = self.conversion_slots(function, symbol);
        let slot_atom = |lowerer: &mut Self, slot: usize| {
            let converted = conversion.iter().find(|it| it.0 == slot).map(|it| it.1);
            converted.or_else(|| lowerer.stated_atom(Atom::Slot(slot as u32), symbol.claim(slot)))
        };
        let held = function.held.result();
        let result = (held.has_unit() || held.is_vector() && symbol.claim(0).is_some())
            .then(|| slot_atom(self, 0))
            .flatten();
        if let (Some(atom), Some(guess)) = (result, symbol.guess(0)) {
            self.guess(atom, guess, declared.spelling(), symbol.id);
        }
        self.result = Some((
            Target::new(result.map_or(Place::Nowhere, Place::Memory), held),
            declared.name_span(),
        ));
        for (slot, parameter) in (1..).zip(function.parameters) {
            let (declared, held) = (parameter.declared, parameter.held);
            let is_numeric = held.has_unit() || symbol.claim(slot).is_some();
            let atom = is_numeric.then(|| slot_atom(self, slot)).flatten();
            let atom = atom.map(|atom| self.parameter_value(atom, declared.name_span()));
            if let Some(atom) = atom {
                let name = declared.declarator.name.zip(Some(held).filter(|it| is_scalar(*it)));
                self.expect(atom, symbol.guess(slot), symbol.id.nth(slot as u64), name);
            }
            self.declare_parameter(parameter, atom);
        }
        self.because(self.mixing(declared.name()), |it| it.statements(function.body));
        self.check_radiation_laws();
    }

    fn finish_fragment(mut self, name: Span) {
        self.check_radiation_laws();
        if !self.builder.is_empty() {
            self.builder.name(self.translation.text(name));
            let id = self.symbols.body_id(self.id);
            self.symbols.facts.bodies.push(self.builder.finish(id, None, located(name)));
        }
    }

    /// An atom that the engine will find evidence for; `None` if `claim` says `any`.
    fn stated_atom(&mut self, atom: Atom, claim: Option<&Claim>) -> Option<AtomId> {
        let Some(claim) = claim else { return Some(self.builder.atom(atom)) };
        let stated = (claim.unit.clone()?, claim.basis);
        let atom = self.builder.atom(atom);
        self.stated.insert(atom, stated);
        self.describe(atom, claim, None);
        Some(atom)
    }

    /// An atom for evidence that no other body needs, and that no use votes on.
    fn known(&mut self, claim: &Claim, subject: impl Into<SmolStr>) -> Option<AtomId> {
        let statement = Statement { subject: subject.into(), span: located(claim.span) };
        let atom = self.builder.known(claim.unit.clone()?, claim.basis, statement);
        self.stated.insert(atom, (claim.unit.clone()?, claim.basis));
        claim.tags.iter().for_each(|tag| self.builder.tag(atom, Reason::new(tag)));
        Some(atom)
    }

    /// As [`Lowerer::known`], for a name or a comment that `hint` identifies wherever it is used.
    fn hinted(&mut self, claim: &Claim, subject: impl Into<SmolStr>, hint: Id) -> Option<AtomId> {
        let atom = self.known(claim, subject)?;
        self.describe(atom, claim, Some(hint));
        Some(atom)
    }

    fn describe(&mut self, atom: AtomId, claim: &Claim, hint: Option<Id>) {
        claim.tags.iter().for_each(|tag| self.builder.tag(atom, Reason::new(tag)));
        self.builder.word(atom, Wording { hint, word: claim.word.clone() });
    }

    /// Counts a site that gets no constraint, as in `a = bits << n`, if two numbers meet in it.
    /// A bare number fits anywhere, so beside one there is nothing to check.
    fn count_unfollowed(&mut self, value: &Value<'a>, other: Type<'a>) {
        if !value.is_number()
            && is_scalar(value.held)
            && is_scalar(other)
            && (value.held.is_known() || other.is_known())
        {
            self.builder.unfollowed_site();
        }
    }

    fn is_declared(&self, atom: AtomId) -> bool {
        self.stated.get(&atom).is_some_and(|(_, basis)| !basis.is_hint())
    }
}

fn site(kind: SiteKind, found: Span, expected: Span) -> Site {
    Site { kind, found: located(found), expected: located(expected) }
}

fn is_scalar(held: Type<'_>) -> bool {
    held.has_unit() && held.depth == 0
}
