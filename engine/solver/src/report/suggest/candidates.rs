//! Finds the declarations that lack a unit, and says how likely a user is to know one for each.

use rustc_hash::{FxHashMap, FxHashSet};
use unitlint_facts::{Declaration, FileFacts, Id, Kind, NumberType, Span};

use super::gains::Gains;
use super::kin::{NameSense, Names};
use super::symbols::Symbols;
use crate::equation::Unknown;
use crate::local::Surroundings;
use crate::program::Program;

/// Best first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Prospect {
    /// A floating-point number, or an integer that its name or its kin show to measure something.
    Quantity,
    /// Any other integer, or a slot of a function that works for any unit.
    Doubtful,
    /// It may hold another unit in each place, as an array of results or the `x` of a vector does.
    Container,
}

pub(super) struct Candidate<'a> {
    pub file: &'a FileFacts,
    pub span: Span,
    pub kind: Kind,
    pub name: &'a str,
    pub symbol: Id,
    pub prospect: Prospect,
    /// Whether its unit stays unknown without an annotation.
    pub is_needed: bool,
    /// No comment would reach its uses, so its unit belongs in the configuration.
    pub is_external: bool,
}

pub(super) struct Search<'a, 's> {
    pub program: &'a Program,
    pub files: Vec<&'a FileFacts>,
    pub symbols: &'s Symbols<'a>,
    /// The functions that nothing calls.
    pub entry_points: &'s FxHashSet<Id>,
    pub sense: &'s dyn Fn(&str) -> NameSense,
}

impl<'a> Search<'a, '_> {
    pub fn candidates(&self, gains: &mut Gains<'a>) -> Vec<Candidate<'a>> {
        let declared = self.declarations();
        let mut names = self.names(&declared, gains);
        let candidate = |&(symbol, file, declaration): &(Id, &'a FileFacts, &'a Declaration)| {
            let (prospect, is_needed) = self.assess(symbol, declaration, &mut names, gains)?;
            let Declaration { span, kind, ref name, .. } = *declaration;
            Some(Candidate {
                file,
                span,
                kind,
                name,
                symbol,
                prospect,
                is_needed,
                is_external: self.symbols.is_ambiguous(declaration.symbol),
            })
        };
        let mut candidates = Vec::from_iter(declared.iter().filter_map(candidate));
        let mut seen: FxHashSet<Id> = declared.iter().map(|it| it.0).collect();
        for import in self.files.iter().flat_map(|file| &file.imports) {
            // A function of C++ is linked as `name/arity`.
            let name = import.name.split('/').next().unwrap_or_default();
            for (kind, symbol) in [
                (Kind::Variable, self.symbols.value(import.symbol)),
                (Kind::Function, self.symbols.slot(import.symbol, 0)),
            ] {
                if seen.insert(symbol) {
                    candidates.extend(self.external(symbol, kind, name, &mut names, gains));
                }
            }
        }
        candidates
    }

    /// One for each number that states no unit.
    fn declarations(&self) -> Vec<(Id, &'a FileFacts, &'a Declaration)> {
        let all =
            self.files.iter().flat_map(|&file| file.declarations.iter().map(move |it| (file, it)));
        let open = all.filter(|(_, it)| {
            it.number != NumberType::Other && self.program.stated(it.symbol, it.slot).is_none()
        });
        let mut declared = Vec::from_iter(open.filter_map(|(file, it)| match it.kind {
            Kind::Function | Kind::Parameter => {
                Some((self.symbols.slot(it.symbol, it.slot), file, it))
            }
            Kind::Variable | Kind::Field => Some((self.symbols.value(it.symbol), file, it)),
            _ => None,
        }));
        // A prototype may leave its parameters unnamed.
        declared.sort_by_key(|it| it.2.name.is_empty());
        let mut seen = FxHashSet::default();
        declared.retain(|it| seen.insert(it.0));
        declared
    }

    fn names(&self, declared: &[(Id, &FileFacts, &Declaration)], gains: &Gains) -> Names {
        let (mut names, mut senses) = (Names::default(), FxHashMap::default());
        for (symbol, _, declaration) in declared {
            let Some(uses) = gains.uses.get(symbol) else { continue };
            let sense = match declaration.number {
                NumberType::Floating => NameSense::Quantity,
                _ => self.own_sense(&declaration.name),
            };
            // A slot's name counts once, however many calls there are.
            let variable = uses.own_variables.iter().chain(&uses.variables).next();
            variable.into_iter().for_each(|&it| names.add(it, sense));
        }
        for &(variable, name) in &gains.locals {
            names.add(variable, *senses.entry(name).or_insert_with(|| (self.sense)(name)));
        }
        names
    }

    /// Of a name without its record or class.
    fn own_sense(&self, name: &str) -> NameSense {
        (self.sense)(name.rsplit(['.', ':']).next().unwrap_or_default())
    }

    /// Its prospect, and whether it is needed. `None` if it is not worth listing.
    fn assess(
        &self,
        symbol: Id,
        declaration: &Declaration,
        names: &mut Names,
        gains: &mut Gains,
    ) -> Option<(Prospect, bool)> {
        let target = self.program.target(declaration.symbol);
        let is_slot = matches!(declaration.kind, Kind::Function | Kind::Parameter);
        let uses = gains.uses.get(&symbol);
        let is_computed = uses.is_some_and(|it| it.computations > 0);
        let has_several_dimensions = uses.is_some_and(|it| it.has_several_dimensions());
        let has_parts = !is_slot && uses.is_some_and(|it| it.has_several_variables());
        let sense = self.own_sense(&declaration.name);
        let is_named = sense == NameSense::Quantity;
        let (is_number, is_quantity) = match declaration.number {
            NumberType::Floating => (true, !is_slot || is_computed || is_named),
            _ if sense == NameSense::Handle || !is_computed && !is_named => return None,
            _ => match names.kin(symbol, gains) {
                kin if kin.are_handles() => return None,
                kin if is_computed => (true, is_named || kin.are_quantities()),
                // A result that is only compared is a status, as that of `adjtime` is.
                kin => (false, declaration.kind != Kind::Function && kin.are_quantities()),
            },
        };
        let prospect = if has_several_dimensions || has_parts && !is_named {
            Prospect::Container
        } else if is_quantity
            && (is_named || !is_slot || !self.is_generic(target, declaration.slot))
        {
            Prospect::Quantity
        } else {
            Prospect::Doubtful
        };
        let is_needed = is_number && (!is_slot || self.entry_points.contains(&target));
        (is_needed || prospect == Prospect::Quantity).then_some((prospect, is_needed))
    }

    /// A variable or a result with no declaration. Nothing is known of its type, so it must be
    /// named as a quantity, and computed with.
    fn external(
        &self,
        symbol: Id,
        kind: Kind,
        name: &'a str,
        names: &mut Names,
        gains: &mut Gains<'a>,
    ) -> Option<Candidate<'a>> {
        let uses = gains.uses.get(&symbol).filter(|it| it.computations > 0);
        let (file, span) = uses.filter(|it| !it.has_several_dimensions())?.first?;
        let is_quantity =
            self.own_sense(name) == NameSense::Quantity && !names.kin(symbol, gains).are_handles();
        let (prospect, is_needed, is_external) = (Prospect::Quantity, false, true);
        is_quantity.then_some(Candidate {
            file,
            span,
            kind,
            name,
            symbol,
            prospect,
            is_needed,
            is_external,
        })
    }

    /// Whether a function ties a slot to its other slots and to nothing else, as `clamp` does.
    fn is_generic(&self, function: Id, slot: u32) -> bool {
        self.program.firm_summary(function).iter().any(|equation| {
            let unknowns = || equation.unknowns.iter().map(|it| it.0);
            unknowns().any(|it| it == Unknown::Slot(slot))
                && unknowns().all(|it| it.symbol().is_none())
                && equation.quantity.unit.is_one()
        })
    }
}
