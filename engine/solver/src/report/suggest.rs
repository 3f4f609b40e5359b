//! Picks the declarations whose annotation would fix all unknown units. First come the likely
//! quantities that add most checks.

mod candidates;
mod gains;
mod kin;
mod symbols;

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};
use unitlint_facts::{Id, Kind, Location};

use self::candidates::{Candidate, Prospect, Search};
use self::gains::Gains;
pub use self::kin::NameSense;
use self::symbols::Symbols;
use super::Report;
use crate::blame;
use crate::components::shared_system;
use crate::equation::Unknown;
use crate::linear::{Column, Echelon, Flags, Modular, Row, Tier};
use crate::local::Surroundings;
use crate::system::{LONGEST_VALUE, Standing, System};

/// What is not needed, such as a parameter that takes its unit from its callers, is suggested only
/// if it adds this many checks.
const LEAST_CHECKS_OF_AN_EXTRA: usize = 5;

pub struct Suggestions {
    /// Best first. Annotating them all leaves no unit unknown.
    pub declarations: Vec<Suggestion>,
    /// How many declarations have an unknown unit now.
    pub unknown: usize,
}

pub struct Suggestion {
    pub location: Location,
    pub kind: Kind,
    pub name: String,
    /// The unknown units that it fixes, its own included, once those before it are annotated.
    pub fixes: usize,
    /// The sites that would then have a known unit on both sides, and do not yet.
    pub checks: usize,
    /// No comment would reach its uses, so its unit belongs in the configuration.
    pub is_external: bool,
}

/// A candidate, with its place in the equations and in the ranking.
struct Ranked<'a> {
    candidate: Candidate<'a>,
    column: Column,
    checks: usize,
}

/// Declarations of which any one fixes all the others.
struct Family<'a> {
    first: &'a Ranked<'a>,
    size: usize,
    /// Their unit, in terms of the variables that are still free.
    value: Row<Modular>,
}

impl<'a> Report<'a> {
    pub fn suggest(&self, sense: &dyn Fn(&str) -> NameSense) -> Suggestions {
        let mut system = shared_system(self.shared_rows().into_iter(), self.program.level());
        let entry_points = self.add_entry_points(&mut system);
        let (program, files) = (self.program, Vec::from_iter(self.files.values()));
        let symbols = &Symbols::new(program, files.iter().copied());
        let mut gains =
            Gains::new(program, symbols, self.files.values().filter(|it| !it.is_context));
        let search = Search { program, files, symbols, entry_points: &entry_points, sense };
        let unranked = |it: Candidate<'a>| Ranked {
            column: system.shared(it.symbol),
            candidate: it,
            checks: 0,
        };
        let mut candidates =
            Vec::from_iter(search.candidates(&mut gains).into_iter().map(unranked));
        let mut echelon = blame::solve(&system, &|_| None).echelon;
        echelon.eliminate(Tier::Shared);
        let values = echelon.values(LONGEST_VALUE);
        let is_fixed = |value: &Row<Modular>| value.variables().is_empty();
        candidates.retain(|it| !values[it.column.index()].as_ref().is_some_and(is_fixed));
        let candidates = ranked(candidates, &mut gains);
        let families = families(&candidates, values);
        let unknown = families.iter().map(|family| family.size).sum();
        Suggestions { declarations: choose(families, &mut echelon), unknown }
    }

    /// A function that is called takes its units from its callers. The others need their own.
    fn add_entry_points(&self, system: &mut System<()>) -> FxHashSet<Id> {
        let bodies =
            || self.files.values().flat_map(|file| &file.bodies).map(|located| &located.body);
        let called: FxHashSet<Id> =
            bodies().flat_map(|body| &body.calls).map(|&it| self.program.target(it)).collect();
        let mut entry_points = FxHashSet::default();
        for symbol in bodies().filter_map(|body| body.symbol).filter(|it| !called.contains(it)) {
            entry_points.insert(symbol);
            for equation in self.program.firm_summary(symbol) {
                let column = |system: &mut System<()>, unknown| match unknown {
                    Unknown::Slot(slot) => system.shared(symbol.nth(slot.into())),
                    Unknown::Shared(other) => system.shared(other),
                };
                system.add_equation(equation, column, Standing::Checking, ());
            }
        }
        entry_points
    }
}

/// Those that add checks come first, in the order in which to annotate them.
fn ranked<'a>(mut rest: Vec<Ranked<'a>>, gains: &mut Gains) -> Vec<Ranked<'a>> {
    rest.sort_by_key(|Ranked { candidate, .. }| {
        let computations = gains.uses.get(&candidate.symbol).map(|it| it.computations);
        (!candidate.is_needed, Reverse(computations))
    });
    let (mut rest, mut ranked) = (Vec::from_iter(rest.into_iter().map(Some)), Vec::new());
    for prospect in [Prospect::Quantity, Prospect::Doubtful] {
        let entry = |(place, it): (usize, &Option<Ranked>)| {
            let it = &it.as_ref()?.candidate;
            let least = if it.is_needed { 1 } else { LEAST_CHECKS_OF_AN_EXTRA };
            (it.prospect == prospect).then_some((place, (it.symbol, least)))
        };
        let (places, symbols): (Vec<_>, Vec<_>) = rest.iter().enumerate().filter_map(entry).unzip();
        let take = |(at, checks): (usize, _)| Some(Ranked { checks, ..rest[places[at]].take()? });
        ranked.extend(gains.rank(&symbols).into_iter().filter_map(take));
    }
    ranked.extend(rest.into_iter().flatten().filter(|it| it.candidate.is_needed));
    ranked
}

fn families<'a>(
    candidates: &'a [Ranked<'a>],
    values: Vec<Option<Row<Modular>>>,
) -> Vec<Family<'a>> {
    let mut places: FxHashMap<Vec<(Column, Modular)>, usize> = FxHashMap::default();
    let mut families: Vec<Family<'a>> = Vec::new();
    for candidate in candidates {
        let itself = [(candidate.column, Modular::ONE)];
        let variables =
            values[candidate.column.index()].as_ref().map_or(&itself[..], Row::variables);
        let direction = blame::direction(variables);
        let value = Row::new(direction.iter().copied(), Flags::NONE, Default::default());
        let place = *places.entry(direction).or_insert(families.len());
        if place == families.len() {
            families.push(Family { first: candidate, size: 0, value });
        }
        families[place].size += 1;
    }
    let ranked = families.partition_point(|family| family.first.checks > 0);
    families[ranked..].sort_by_key(|family| (Reverse(family.size), family.value.entries.len()));
    families
}

/// Takes the first family that is still unknown, and counts the families that follow from it.
fn choose(mut families: Vec<Family<'_>>, echelon: &mut Echelon<Modular>) -> Vec<Suggestion> {
    let mut holders: FxHashMap<Column, Vec<usize>> = FxHashMap::default();
    for (place, family) in families.iter().enumerate() {
        family
            .value
            .variables()
            .iter()
            .for_each(|entry| holders.entry(entry.0).or_default().push(place));
    }
    let mut suggestions = Vec::new();
    for place in 0..families.len() {
        let pivot = std::mem::take(&mut families[place].value);
        let Some(&(column, _)) = pivot.entries.first() else { continue };
        let mut fixes = families[place].size;
        for other in holders.remove(&column).unwrap_or_default() {
            let family = &mut families[other];
            if family.value.get(column).is_some() {
                echelon.cancel(&mut family.value, &pivot, column);
                fixes += if family.value.entries.is_empty() { family.size } else { 0 };
                pivot.entries[1..]
                    .iter()
                    .for_each(|entry| holders.entry(entry.0).or_default().push(other));
            }
        }
        let Ranked { ref candidate, checks, .. } = *families[place].first;
        let Candidate { file, span, kind, name, is_external, .. } = *candidate;
        let (location, name) = (file.locate(span), name.to_owned());
        suggestions.push(Suggestion { location, kind, name, fixes, checks, is_external });
    }
    suggestions
}
