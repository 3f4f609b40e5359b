//! The unit of every declaration, as far as it is known.

mod locals;
mod lookup;
mod shared;
mod signature;
mod spelling;
mod values;

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use unitlint_facts::{
    Declaration, Entry, FileFacts, Id, Kind, LocatedBody, Location, NumberType, Related, Span,
};
use unitlint_units::Unit;

use self::locals::Locals;
use self::shared::Shared;
use super::Report;
use super::chain::{Chain, Witness};
use crate::local::Surroundings;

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
    /// The evidence for the unit, then the steps from there. Only [`Report::look_up`] gives them.
    pub origins: Vec<Related>,
}

/// What is known of one unit.
#[derive(Default)]
struct Answer {
    unit: Option<String>,
    stated: bool,
    /// It may be left empty, unless the inference explains.
    chain: Chain,
}

/// A solved program, with the units of the globals and fields that some question needs.
struct Inference<'a> {
    report: Report<'a>,
    shared: Shared<'a>,
    /// The file of the name whose unit is to be explained, if one is.
    explains: Option<&'a str>,
    /// Finding the best spelling of a unit is slow, and a program has few units.
    spellings: Mutex<FxHashMap<Unit, String>>,
}

impl Report<'_> {
    /// Sorted by location.
    pub fn infer(&self) -> Vec<Inferred> {
        let inference = Inference::new(self, Shared::all(self));
        let files: Vec<&FileFacts> = self.files.values().filter(|it| !it.is_context).collect();
        let in_file = |file: &&FileFacts| {
            let declared = declarations(file).filter_map(|it| inference.declared(file, it, 0));
            let locals = file.bodies.iter().flat_map(|located| inference.locals(file, located));
            declared.chain(with_entries(file, locals)).collect::<Vec<_>>()
        };
        sorted(files.par_iter().flat_map_iter(in_file).collect())
    }

    /// What [`Report::infer`] lists in some bytes of one file, and the parameters there. It solves
    /// only what they depend on.
    pub fn infer_range(&self, path: &str, range: Range<u32>) -> Vec<Inferred> {
        let Some(file) = self.files.get(path) else { return Vec::new() };
        let is_within = |span: Span| span.source == 0 && range.contains(&span.start);
        let declared: Vec<_> =
            declarations(file).filter(|slots| slots.iter().any(|it| is_within(it.span))).collect();
        let bodies: Vec<_> = (file.bodies.iter())
            .filter(|located| located.sites.variables.iter().any(|it| is_within(it.0)))
            .collect();
        let inference = Inference::about(self, declared.iter().map(|it| it[0].symbol), &bodies);
        let locals = bodies.iter().flat_map(|located| inference.locals(file, located));
        let mut all = with_entries(file, locals);
        for slots in declared {
            all.extend((0..slots.len()).filter_map(|at| inference.declared(file, slots, at)));
        }
        all.retain(|it| *it.location.source.path == *path);
        all.retain(|it| range.contains(&it.location.range.start));
        sorted(all)
    }
}

impl<'a> Inference<'a> {
    fn new(report: &Report<'a>, shared: Shared<'a>) -> Self {
        Inference { report: *report, shared, explains: None, spellings: Mutex::default() }
    }

    fn about(
        report: &Report<'a>,
        symbols: impl Iterator<Item = Id>,
        bodies: &[&LocatedBody],
    ) -> Self {
        let program = report.program;
        let of_symbols = symbols.flat_map(|symbol| {
            shared::in_summary(program.firm_summary(symbol)).chain([program.target(symbol)])
        });
        let of_bodies = bodies.iter().flat_map(|located| shared::in_body(&located.body, program));
        let shared = Shared::around(report, of_symbols.chain(of_bodies).collect());
        Inference::new(report, shared)
    }

    /// One of a symbol's `slots`. `None` if it holds no number.
    fn declared(&self, file: &FileFacts, slots: &[Declaration], at: usize) -> Option<Inferred> {
        let Declaration { symbol, slot, kind, ref name, number, span } = slots[at];
        let answer = match kind {
            Kind::Function => self.signature(slots),
            _ if number == NumberType::Other => return None,
            Kind::Parameter => self.parameter(symbol, slot),
            _ => self.stated(symbol, 0).unwrap_or_else(|| self.stored(symbol)),
        };
        Some(self.entry(file.locate(span), kind, name, answer))
    }

    fn locals(&self, file: &FileFacts, located: &LocatedBody) -> Vec<Inferred> {
        if located.sites.variables.is_empty() {
            return Vec::new();
        }
        let locals = Locals::solve(self, file, located);
        let local = |&(span, atom): &(_, _)| {
            let location = file.locate(span);
            self.entry(location.clone(), Kind::Local, location.text(), locals.answer(atom))
        };
        located.sites.variables.iter().map(local).collect()
    }

    /// `None` if no evidence speaks of the slot.
    fn stated(&self, symbol: Id, slot: u32) -> Option<Answer> {
        let Report { program, index, files, .. } = self.report;
        let stated = program.stated(symbol, slot)?;
        let Some(unit) = &stated.unit else {
            return Some(Answer { unit: Some("any".into()), stated: true, ..Answer::default() });
        };
        let chain = || {
            let places = program.aliases(symbol).flat_map(|alias| index.evidence(alias));
            let witnesses = places.filter_map(|(path, place)| {
                let file = files.get(path)?;
                let it = file.evidence.get(place)?;
                (it.slot == slot && it.basis == stated.basis && it.unit == stated.unit).then(|| {
                    Witness {
                        word: Default::default(),
                        subject: it.statement.subject.clone(),
                        location: file.locate(it.statement.span),
                        unit: unit.clone(),
                        basis: it.basis,
                        hint: None,
                    }
                })
            });
            let first = witnesses.min_by_key(|it| {
                (Some(&*it.location.source.path) != self.explains, it.location.clone())
            });
            Chain { witnesses: first.into_iter().collect(), ..Chain::default() }
        };
        Some(Answer { stated: true, ..self.answer(unit, chain) })
    }

    /// A global or field that states no unit.
    fn stored(&self, symbol: Id) -> Answer {
        let symbol = self.report.program.target(symbol);
        let chain = || self.shared.chain(&self.report, symbol);
        self.shared.unit(symbol).map(|unit| self.answer(unit, chain)).unwrap_or_default()
    }

    /// Follows the chain only if it is to be shown, or decides how the unit is spelt.
    fn answer(&self, unit: &Unit, chain: impl FnOnce() -> Chain) -> Answer {
        let angular = spelling::as_angular(unit);
        let chain =
            if self.explains.is_some() || angular.is_some() { chain() } else { Chain::default() };
        let text = match angular.filter(|_| spelling::is_of_one_angle(&chain.witnesses)) {
            Some(text) => text.to_owned(),
            None => self.display(unit),
        };
        Answer { unit: Some(text), stated: false, chain }
    }

    fn display(&self, unit: &Unit) -> String {
        let spellings = || self.spellings.lock().unwrap_or_else(PoisonError::into_inner);
        let known = spellings().get(unit).cloned();
        known.unwrap_or_else(|| {
            let text = self.report.units.display(unit);
            spellings().insert(unit.clone(), text.clone());
            text
        })
    }

    fn entry(&self, location: Location, kind: Kind, name: &str, answer: Answer) -> Inferred {
        let Answer { unit, stated, chain } = answer;
        let origins = self.explains.map(|_| chain.related(&location, &self.report));
        let (name, origins) = (name.to_owned(), origins.unwrap_or_default());
        Inferred { location, kind, name, unit, stated, details: Vec::new(), origins }
    }
}

/// The slots of each symbol that a file declares.
fn declarations(file: &FileFacts) -> impl Iterator<Item = &[Declaration]> {
    file.declarations.chunk_by(|a, b| a.symbol == b.symbol && a.slot < b.slot)
}

fn sorted(mut all: Vec<Inferred>) -> Vec<Inferred> {
    all.sort_by(|a, b| (&a.location, &a.name).cmp(&(&b.location, &b.name)));
    all.dedup_by(|a, b| a.location == b.location && a.name == b.name);
    all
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
        origins: Vec::new(),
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
