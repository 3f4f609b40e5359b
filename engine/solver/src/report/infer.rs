//! The unit of every declaration, as far as it is known.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use unitlint_facts::{
    Atom, Body, Declaration, Entry, FileFacts, Id, Kind, LocatedBody, Location, NumberType,
};
use unitlint_units::{Exponent, Generator, Unit};

use super::{LONGEST_VALUE, Report};
use crate::components::{determined, shared_system};
use crate::equation::{Equation, Quantity, SharedRow, Unknown};
use crate::local::{Layout, Surroundings, unit_variable};

pub struct Inferred {
    pub location: Location,
    pub kind: Kind,
    pub name: String,
    /// A unit, or a function's signature such as `('a, s) -> 'a/s`. `None` if nothing fixes it.
    pub unit: Option<String>,
    /// Whether evidence gives the unit outright.
    pub stated: bool,
    /// What else a front end has to show, by key.
    pub details: Vec<(String, String)>,
}

type Known = FxHashMap<Id, Unit>;

impl Report<'_> {
    /// Sorted by location.
    pub fn infer(&self) -> Vec<Inferred> {
        let system = shared_system(self.shared_rows().into_iter(), self.program.level());
        let known: Known = determined(&system).into_iter().collect();
        let files: Vec<&FileFacts> = self.files.values().collect();
        let mut all: Vec<Inferred> =
            files.par_iter().flat_map_iter(|file| self.infer_file(file, &known)).collect();
        all.sort_by(|a, b| (&a.location, &a.name).cmp(&(&b.location, &b.name)));
        all.dedup_by(|a, b| a.location == b.location && a.name == b.name);
        all
    }

    fn infer_file(&self, file: &FileFacts, known: &Known) -> Vec<Inferred> {
        let mut inferred = Vec::new();
        for slots in file.declarations.chunk_by(|a, b| a.symbol == b.symbol && a.slot < b.slot) {
            let declaration = &slots[0];
            let stated = self.program.stated(declaration.symbol, 0);
            let unit = match (declaration.kind, stated) {
                (Kind::Function, _) => Some(self.signature(slots, known)),
                _ if declaration.number == NumberType::Other => continue,
                (_, Some(stated)) => Some(self.display(stated.unit.as_ref())),
                (_, None) => known
                    .get(&self.program.target(declaration.symbol))
                    .map(|it| self.units.display(it)),
            };
            let (location, name) = (file.locate(declaration.span), declaration.name.to_string());
            inferred.push(Inferred {
                location,
                kind: declaration.kind,
                name,
                unit,
                stated: stated.is_some(),
                details: Vec::new(),
            });
        }
        let bodies = file.bodies.iter().filter(|located| !located.sites.variables.is_empty());
        let locals = bodies.flat_map(|located| self.infer_locals(file, located, known));
        inferred.extend(with_entries(file, locals));
        inferred
    }

    fn display(&self, unit: Option<&Unit>) -> String {
        unit.map_or_else(|| "any".to_owned(), |unit| self.units.display(unit))
    }

    /// `_` stands for a slot that holds no number, and `?` for one that depends on a literal's reading.
    fn signature(&self, slots: &[Declaration], known: &Known) -> String {
        let symbol = slots[0].symbol;
        let mut names = VariableNames::default();
        let stated =
            slots.iter().filter_map(|it| self.program.stated(symbol, it.slot)?.unit.as_ref());
        names.taken.extend(stated.flat_map(Unit::factors).map(|factor| factor.0.clone()));
        let mut describe = |declaration: &Declaration| match self
            .program
            .stated(symbol, declaration.slot)
        {
            _ if declaration.number == NumberType::Other => "_".to_owned(),
            Some(stated) => self.display(stated.unit.as_ref()),
            None => slot_unit(declaration.slot, self.program.summary(symbol), known, &mut names)
                .map_or_else(|| "?".to_owned(), |unit| self.units.display(&unit)),
        };
        let parameters: Vec<String> = slots[1..].iter().map(&mut describe).collect();
        format!("({}) -> {}", parameters.join(", "), describe(&slots[0]))
    }

    fn infer_locals(
        &self,
        file: &FileFacts,
        located: &LocatedBody,
        known: &Known,
    ) -> Vec<Inferred> {
        let context = self.known_rows(&located.body, known);
        let layout = Layout::new(&located.body, self.program, &context.iter().collect::<Vec<_>>());
        let values = layout.solve().echelon.values(LONGEST_VALUE);
        let local = |&(span, atom): &(_, _)| {
            let stated = if let Atom::Known(unit, _) = located.body.atom(atom) {
                Some(unit.clone())
            } else {
                None
            };
            let value = layout.column(atom).and_then(|column| values.get(column.index())?.as_ref());
            let value = value.filter(|value| value.variables().is_empty());
            let unit = stated.clone().or_else(|| layout.system.quantity(value?)?.likely_unit());
            let (location, unit) = (file.locate(span), unit.map(|unit| self.units.display(&unit)));
            Inferred {
                name: location.text().to_owned(),
                location,
                kind: Kind::Local,
                unit,
                stated: stated.is_some(),
                details: Vec::new(),
            }
        };
        located.sites.variables.iter().map(local).collect()
    }

    /// What the whole program says of the shared symbols that a body or its callees mention.
    fn known_rows(&self, body: &Body, known: &Known) -> Vec<SharedRow> {
        let summaries = body.calls.iter().flat_map(|&callee| self.program.summary(callee));
        let mut unknowns: Vec<Unknown> =
            summaries.flat_map(|it| &it.unknowns).map(|it| it.0).collect();
        unknowns.extend(
            body.references().filter_map(|it| self.program.identity(it)).map(Unknown::Shared),
        );
        unknowns.sort_unstable();
        unknowns.dedup();
        let row = |unknown| {
            let Unknown::Shared(symbol) = unknown else { return None };
            let quantity =
                Quantity { unit: known.get(&symbol)?.pow((-1).into())?, ..Quantity::default() };
            let unknowns = std::iter::once((unknown, Exponent::ONE)).collect();
            Some(SharedRow::new(None, Equation { unknowns, quantity }))
        };
        unknowns.into_iter().filter_map(row).collect()
    }
}

/// The front end's own entries, and the locals that none of them stands for.
fn with_entries(file: &FileFacts, locals: impl Iterator<Item = Inferred>) -> Vec<Inferred> {
    let listed = |entry: &Entry| Inferred {
        location: file.locate(entry.span),
        kind: entry.kind,
        name: entry.name.clone(),
        unit: entry.unit.clone(),
        stated: entry.stated,
        details: entry.details.iter().map(|(key, text)| (key.to_string(), text.clone())).collect(),
    };
    let mut all: Vec<Inferred> = file.entries.iter().map(listed).collect();
    all.sort_by(|a, b| a.location.cmp(&b.location));
    let entries = all.len();
    for local in locals {
        match all[..entries].binary_search_by(|entry| entry.location.cmp(&local.location)) {
            Ok(at) if local.unit.is_some() => all[at].unit = local.unit,
            Ok(_) => {}
            Err(_) => all.push(local),
        }
    }
    all
}

/// Gives unknowns the letters that a signature does not use yet.
#[derive(Default)]
struct VariableNames {
    given: FxHashMap<Unknown, Unit>,
    taken: Vec<Generator>,
}

impl VariableNames {
    fn of(&mut self, unknown: Unknown) -> Unit {
        let name = self.given.entry(unknown).or_insert_with(|| {
            let is_free = |unit: &Unit| !self.taken.contains(&unit.factors()[0].0);
            let unit = (0..).map(unit_variable).find(is_free).unwrap_or_default();
            self.taken.extend(unit.factors().iter().map(|factor| factor.0.clone()));
            unit
        });
        name.clone()
    }
}

fn slot_unit(
    slot: u32,
    summary: &[Equation],
    known: &Known,
    names: &mut VariableNames,
) -> Option<Unit> {
    let Some(equation) = summary.iter().find(|it| it.unknowns[0].0 == Unknown::Slot(slot)) else {
        return Some(names.of(Unknown::Slot(slot)));
    };
    let mut product = equation.quantity.likely_unit()?;
    for &(unknown, power) in &equation.unknowns[1..] {
        let unit = match unknown {
            Unknown::Shared(symbol) if known.contains_key(&symbol) => known[&symbol].clone(),
            _ => names.of(unknown),
        };
        product = product.mul(&unit.pow(power)?)?;
    }
    product.pow((-1).into())
}
