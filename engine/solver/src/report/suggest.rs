//! Picks the declarations whose annotation would fix all unknown units, those that add most checks first.

mod gains;

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};
use unitlint_facts::{Declaration, FileFacts, Id, Kind, Location, NumberType};

use self::gains::Gains;
use super::Report;
use crate::blame;
use crate::components::shared_system;
use crate::equation::Unknown;
use crate::linear::{Column, Echelon, Flags, Modular, Row, Tier};
use crate::local::Surroundings;
use crate::system::{LONGEST_VALUE, Standing, System};

/// A function that is called takes its units from its callers, so one of its slots is suggested only
/// if that adds this many checks.
const LEAST_CHECKS_OF_A_SLOT: usize = 10;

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
}

struct Candidate<'a> {
    file: &'a FileFacts,
    declaration: &'a Declaration,
    symbol: Id,
    column: Column,
    /// Whether its unit stays unknown without an annotation.
    is_needed: bool,
    checks: usize,
}

/// Declarations of which any one fixes all the others.
struct Family<'a> {
    first: &'a Candidate<'a>,
    size: usize,
    /// Their unit, in terms of the variables that are still free.
    value: Row<Modular>,
}

impl<'a> Report<'a> {
    /// `is_handle` tells the names of integers that pick something out, such as pins and indices.
    pub fn suggest(&self, is_handle: &dyn Fn(&str) -> bool) -> Suggestions {
        let mut system = shared_system(self.shared_rows().into_iter(), self.program.level());
        let entry_points = self.add_entry_points(&mut system);
        let bodies = self.files.values().filter(|it| !it.is_context).flat_map(|it| &it.bodies);
        let mut gains = Gains::new(self.program, bodies);
        let mut candidates = self.candidates(&mut system, &entry_points, &gains);
        candidates.retain(|Candidate { declaration, .. }| {
            let own_name = declaration.name.rsplit(['.', ':']).next().unwrap_or_default();
            declaration.number == NumberType::Floating || !is_handle(own_name)
        });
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

    /// Floating-point declarations with no evidence, and other numbers that are computed with.
    fn candidates(
        &self,
        system: &mut System<()>,
        entry_points: &FxHashSet<Id>,
        gains: &Gains,
    ) -> Vec<Candidate<'a>> {
        let mut seen = FxHashSet::default();
        let mut candidates = Vec::new();
        for (file, declaration) in
            self.files.values().flat_map(|file| file.declarations.iter().map(move |it| (file, it)))
        {
            let target = self.program.target(declaration.symbol);
            let (symbol, is_needed) = match declaration.kind {
                Kind::Function | Kind::Parameter => {
                    (target.nth(declaration.slot.into()), entry_points.contains(&target))
                }
                Kind::Variable | Kind::Field => (target, true),
                _ => continue,
            };
            let is_open = declaration.number != NumberType::Other
                && self.program.stated(declaration.symbol, declaration.slot).is_none();
            let uses = gains.uses.get(&symbol);
            let is_computed = uses.is_some_and(|it| it.computations > 0);
            let is_quantity = match is_needed {
                true => is_computed || declaration.number == NumberType::Floating,
                false => {
                    is_computed
                        && uses.is_some_and(|it| !it.has_several_dimensions())
                        && !self.is_generic(target, declaration.slot)
                }
            };
            if is_open && is_quantity && seen.insert(symbol) {
                let column = system.shared(symbol);
                candidates.push(Candidate {
                    file,
                    declaration,
                    symbol,
                    column,
                    is_needed,
                    checks: 0,
                });
            }
        }
        candidates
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

/// Those that add checks come first, in the order in which to annotate them.
fn ranked<'a>(mut candidates: Vec<Candidate<'a>>, gains: &mut Gains) -> Vec<Candidate<'a>> {
    let computations = |it: &Candidate| gains.uses.get(&it.symbol).map(|it| it.computations);
    candidates.sort_by_key(|it| (!it.is_needed, Reverse(computations(it))));
    let least = |it: &Candidate| if it.is_needed { 1 } else { LEAST_CHECKS_OF_A_SLOT };
    let ranking = gains.rank(&Vec::from_iter(candidates.iter().map(|it| (it.symbol, least(it)))));
    let mut rest: Vec<_> = candidates.into_iter().map(Some).collect();
    let take = |(place, checks): (usize, _)| Some(Candidate { checks, ..rest[place].take()? });
    let mut ranked: Vec<_> = ranking.into_iter().filter_map(take).collect();
    ranked.extend(rest.into_iter().flatten().filter(|it| it.is_needed));
    ranked
}

fn families<'a>(
    candidates: &'a [Candidate<'a>],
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
        let &Candidate { file, declaration, checks, .. } = families[place].first;
        let (location, name) = (file.locate(declaration.span), declaration.name.to_string());
        suggestions.push(Suggestion { location, kind: declaration.kind, name, fixes, checks });
    }
    suggestions
}
