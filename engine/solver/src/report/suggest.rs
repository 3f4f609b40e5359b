//! Picks the declarations whose annotation would fix the most unknown units.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};
use unitlint_facts::{Declaration, FileFacts, Id, Kind, Location, NumberType};

use super::{LONGEST_VALUE, Report};
use crate::blame;
use crate::components::shared_system;
use crate::equation::Unknown;
use crate::linear::{Column, Echelon, Flags, Modular, Row, Tier};
use crate::local::Surroundings;
use crate::system::{Standing, System};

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
}

struct Candidate<'a> {
    file: &'a FileFacts,
    declaration: &'a Declaration,
    column: Column,
}

/// Declarations of which any one fixes all the others.
struct Family<'a> {
    first: &'a Candidate<'a>,
    size: usize,
    /// Their unit, in terms of the variables that are still free.
    value: Row<Modular>,
}

impl<'a> Report<'a> {
    pub fn suggest(&self) -> Suggestions {
        let mut system = shared_system(self.shared_rows().into_iter(), self.program.level());
        let entry_points = self.add_entry_points(&mut system);
        let candidates = self.candidates(&mut system, &entry_points);
        let mut echelon = blame::solve(&system, &|_| None).echelon;
        echelon.eliminate(Tier::Shared);
        let families = families(&candidates, echelon.values(LONGEST_VALUE));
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

    /// Floating-point declarations with no evidence, and other numbers that some row speaks of.
    fn candidates(
        &self,
        system: &mut System<()>,
        entry_points: &FxHashSet<Id>,
    ) -> Vec<Candidate<'a>> {
        let mentioned = system.tiers.len();
        let mut seen = FxHashSet::default();
        let mut candidates = Vec::new();
        for (file, declaration) in
            self.files.values().flat_map(|file| file.declarations.iter().map(move |it| (file, it)))
        {
            let target = self.program.target(declaration.symbol);
            let symbol = match declaration.kind {
                Kind::Function | Kind::Parameter if entry_points.contains(&target) => {
                    target.nth(declaration.slot.into())
                }
                Kind::Variable | Kind::Field => target,
                _ => continue,
            };
            let is_open = declaration.number != NumberType::Other
                && self.program.stated(declaration.symbol, declaration.slot).is_none();
            if is_open && seen.insert(symbol) {
                let column = system.shared(symbol);
                if declaration.number == NumberType::Floating || column.index() < mentioned {
                    candidates.push(Candidate { file, declaration, column });
                }
            }
        }
        candidates
    }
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
        if variables.is_empty() {
            continue;
        }
        let direction = blame::direction(variables);
        let value = Row::new(direction.iter().copied(), Flags::NONE, Default::default());
        let place = *places.entry(direction).or_insert(families.len());
        if place == families.len() {
            families.push(Family { first: candidate, size: 0, value });
        }
        families[place].size += 1;
    }
    families.sort_by_key(|family| (Reverse(family.size), family.value.entries.len()));
    families
}

/// Takes the largest family that is still unknown, and counts the families that follow from it.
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
        let Candidate { file, declaration, .. } = families[place].first;
        let (location, name) = (file.locate(declaration.span), declaration.name.to_string());
        suggestions.push(Suggestion { location, kind: declaration.kind, name, fixes });
    }
    suggestions
}
