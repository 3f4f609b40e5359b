//! The unit of every declaration, as far as it is known.

mod confidence;
mod locals;
mod lookup;
mod shared;
mod signature;
mod spelling;
mod values;

use std::cell::LazyCell;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use unitlint_facts::{
    Declaration, Entry, FileFacts, Id, Kind, LocatedBody, Location, NumberType, Related, Span,
};
use unitlint_units::Unit;

use self::confidence::Contested;
use self::locals::Locals;
use self::shared::Shared;
use super::chain::{Chain, Witness};
use super::spelling::Spelling;
use super::trail::Trail;
use super::{Report, Suspicion};
use crate::local::Surroundings;

pub struct Inferred {
    pub location: Location,
    pub kind: Kind,
    pub name: String,
    /// A unit, or a function's signature such as `('a, s) -> 'a/s`. `None` if nothing fixes it.
    pub unit: Option<String>,
    /// Whether evidence gives the unit outright.
    pub stated: bool,
    /// Whether the unit, or one in the signature, is neither generic nor `any`.
    pub is_concrete: bool,
    /// The unit, or a function's result's, if it is sure enough to be declared. Only
    /// [`Report::infer_annotations`] gives it.
    pub annotation: Option<String>,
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
    is_concrete: bool,
    annotation: Option<String>,
    /// It may be left empty, unless the inference explains.
    chain: Chain,
}

/// A solved program, with the units of the globals and fields that some question needs.
struct Inference<'a> {
    report: Report<'a>,
    shared: Shared<'a>,
    /// The file of the name whose unit is to be explained, if one is.
    explains: Option<&'a str>,
    /// Present if annotations are wanted.
    contested: Option<Contested>,
    /// Finding the best spelling of a unit is slow, and a program has few units.
    spellings: Mutex<FxHashMap<Unit, (String, bool)>>,
}

impl Report<'_> {
    /// Sorted by location.
    pub fn infer(&self) -> Vec<Inferred> {
        self.infer_all(None)
    }

    /// As [`Report::infer`], with the annotations that none of the conflicts casts doubt on.
    pub fn infer_annotations(&self, suspicions: &[Suspicion]) -> Vec<Inferred> {
        self.infer_all(Some(Contested::new(self, suspicions)))
    }

    fn infer_all(&self, contested: Option<Contested>) -> Vec<Inferred> {
        let inference = Inference { contested, ..Inference::new(self, Shared::all(self)) };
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
        Inference {
            report: *report,
            shared,
            explains: None,
            contested: None,
            spellings: Mutex::default(),
        }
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
        let trail = || self.shared.trail(&self.report, symbol);
        self.shared.unit(symbol).map(|unit| self.inferred(unit, trail)).unwrap_or_default()
    }

    /// A unit that no evidence states.
    fn inferred(&self, unit: &Unit, trail: impl FnOnce() -> Trail) -> Answer {
        let trail = LazyCell::new(trail);
        let answer = self.answer(unit, || self.report.locate(&trail));
        let is_sure = |it: &Contested| it.leaves_sure(&self.report, unit, &trail);
        // A scale that is written as a number is one that the source has no word for.
        let is_worded = |text: &String| {
            let rest = text.strip_prefix("1/").unwrap_or(text);
            !rest.contains(' ') && !rest.starts_with(|it: char| it.is_ascii_digit())
        };
        let annotation = self.contested.as_ref().filter(|it| is_sure(it)).and(answer.unit.clone());
        Answer { annotation: annotation.filter(is_worded), ..answer }
    }

    /// Follows the chain only if it is to be shown, or decides how the unit is spelt.
    fn answer(&self, unit: &Unit, chain: impl FnOnce() -> Chain) -> Answer {
        let (angular, is_concrete) = (spelling::as_angular(unit), !unit.has_variables());
        let (usual, is_named) = self.display(unit);
        let is_compound = is_concrete && !is_named;
        let is_followed = self.explains.is_some() || angular.is_some() || is_compound;
        let chain = if is_followed { chain() } else { Chain::default() };
        let as_in_source = || {
            let text = Spelling::new(&chain.witnesses, self.report.units).of(unit);
            // `m*s` is better than `s^2*(m/s)`, but `N/hPa` is no way to write `m*cm`.
            let is_clumsy = unit.scale() == 1.0 && text.contains('(') && usual.len() < text.len();
            let is_right = self.report.units.try_parse(&text).as_ref() == Some(unit);
            (is_right && !is_clumsy).then_some(text)
        };
        let text = match angular.filter(|_| spelling::is_of_one_angle(&chain.witnesses)) {
            Some(text) => text.to_owned(),
            None => is_compound.then(as_in_source).flatten().unwrap_or(usual),
        };
        Answer { unit: Some(text), is_concrete, chain, ..Answer::default() }
    }

    /// The usual spelling, and whether that is a name.
    fn display(&self, unit: &Unit) -> (String, bool) {
        let spellings = || self.spellings.lock().unwrap_or_else(PoisonError::into_inner);
        let known = spellings().get(unit).cloned();
        known.unwrap_or_else(|| {
            let text = (self.report.units.display(unit), self.report.units.is_named(unit));
            spellings().insert(unit.clone(), text.clone());
            text
        })
    }

    fn entry(&self, location: Location, kind: Kind, name: &str, answer: Answer) -> Inferred {
        let Answer { unit, stated, is_concrete, annotation, chain } = answer;
        let origins = self.explains.map(|_| chain.related(&location, &self.report));
        let (name, origins) = (name.to_owned(), origins.unwrap_or_default());
        Inferred {
            location,
            kind,
            name,
            unit,
            stated,
            is_concrete,
            annotation,
            details: Vec::new(),
            origins,
        }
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
        is_concrete: entry.unit.is_some(),
        annotation: None,
        details: entry.details.iter().map(|(key, text)| (key.to_string(), text.clone())).collect(),
        origins: Vec::new(),
    };
    let mut all: Vec<Inferred> = file.entries.iter().map(listed).collect();
    all.sort_by(|a, b| a.location.cmp(&b.location));
    let entries = all.len();
    for local in locals {
        match all[..entries].binary_search_by(|entry| entry.location.cmp(&local.location)) {
            Ok(at) if local.unit.is_some() => {
                (all[at].unit, all[at].is_concrete) = (local.unit, true)
            }
            Ok(_) => {}
            Err(_) => all.push(local),
        }
    }
    all
}
