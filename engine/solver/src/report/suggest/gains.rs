//! Ranks declarations by the sites that would be checked if they were annotated.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use unitlint_facts::{Atom, AtomId, Id, LocatedBody, SiteKind};
use unitlint_units::Unit;

use crate::coverage::Spread;
use crate::local::{Layout, Surroundings, stated_unit};
use crate::program::Program;
use crate::system::LONGEST_VALUE;

/// How the code uses a global, a field or a slot of a function.
#[derive(Default)]
pub(super) struct Uses {
    /// A slot has one in its function, and one at each call.
    variables: Vec<u32>,
    /// In how many sums and products it stands. Pins, flags and opcodes stand in none.
    pub computations: usize,
    /// Those that calls are known to give a slot. Two are enough to tell.
    dimensions: Vec<Unit>,
}

impl Uses {
    pub fn has_several_dimensions(&self) -> bool {
        self.dimensions.len() > 1
    }
}

/// All the bodies of a program, joined at their globals and fields.
#[derive(Default)]
pub(super) struct Gains {
    spread: Spread,
    /// A slot is known as `function.nth(slot)`.
    pub uses: FxHashMap<Id, Uses>,
    shared: FxHashMap<Id, u32>,
}

impl Gains {
    pub fn new<'a>(program: &Program, bodies: impl Iterator<Item = &'a LocatedBody>) -> Gains {
        let mut gains = Gains::default();
        bodies.for_each(|located| gains.add(program, located));
        gains.spread.start(std::iter::empty());
        gains
    }

    fn add(&mut self, program: &Program, LocatedBody { body, sites }: &LocatedBody) {
        let layout = Layout::new(body, program, &[]);
        let mut variables =
            Vec::from_iter(layout.system.tiers.iter().map(|_| self.spread.variable()));
        for (at, symbol) in layout.system.unknowns().filter_map(|it| Some((it.0, it.1.symbol()?))) {
            variables[at] = *self.shared.entry(symbol).or_insert(variables[at]);
        }
        self.spread.add_body(&layout, &variables);
        let slot = |function: Id, slot: u32| program.target(function).nth(slot.into());
        let symbol = |atom: AtomId| match *body.atom(atom) {
            _ if stated_unit(body, atom, program).is_some() => None,
            Atom::Shared(reference) => program.identity(&reference),
            Atom::Slot(number) => Some(slot(body.symbol?, number)),
            Atom::Argument { call, slot: number } => Some(slot(body.calls[call as usize], number)),
            _ => None,
        };
        let values = layout.solve().echelon.values(LONGEST_VALUE);
        for atom in (0..body.atoms.len() as u32).map(AtomId) {
            let Some((symbol, column)) = symbol(atom).zip(layout.column(atom)) else { continue };
            let (uses, variable) =
                (self.uses.entry(symbol).or_default(), variables[column.index()]);
            uses.variables.extend((uses.variables.last() != Some(&variable)).then_some(variable));
            let value = values[column.index()].as_ref().filter(|it| it.variables().is_empty());
            let dimension = value.and_then(|it| Some(layout.system.quantity(it)?.unit.dimension()));
            let is_new =
                |it: &Unit| !uses.has_several_dimensions() && !uses.dimensions.contains(it);
            uses.dimensions.extend(dimension.filter(is_new));
        }
        for (constraint, site) in body.constraints.iter().zip(&sites.constraints) {
            let sides = [body.found(constraint), body.expected(constraint)];
            let computed =
                sides.into_iter().filter(|it| site.kind == SiteKind::Add || it.len() > 1);
            for symbol in computed.flatten().filter_map(|factor| symbol(factor.0)) {
                self.uses.entry(symbol).or_default().computations += 1;
            }
        }
    }

    /// Each of `symbols` comes with the least gain that makes it worth annotating. Returns their
    /// places, best first, each with the sites that it adds to those before it. Of symbols that
    /// would fix each other, the earliest is taken.
    pub fn rank(&mut self, symbols: &[(Id, usize)]) -> Vec<(usize, usize)> {
        let variables =
            |place: usize| self.uses.get(&symbols[place].0).map_or(&[][..], |it| &it.variables);
        // What an annotation makes known can gain no more than it does, and need not be tried yet.
        let (mut bounds, mut best) = (FxHashMap::default(), BinaryHeap::new());
        for place in 0..symbols.len() {
            let bound =
                if let [only] = variables(place) { bounds.get(only).copied() } else { None };
            let bound = bound.unwrap_or_else(|| {
                let (gain, learnt) = self.spread.try_out(variables(place));
                learnt.into_iter().for_each(|it| _ = bounds.entry(it).or_insert(gain));
                gain
            });
            best.push((bound, Reverse(place)));
        }
        let mut ranked = Vec::new();
        while let Some((bound @ 1.., Reverse(place))) = best.pop() {
            match self.spread.try_out(variables(place)).0 {
                gain if gain < symbols[place].1 => {}
                gain if gain < bound => best.push((gain, Reverse(place))),
                _ => ranked.push((place, self.spread.learn(variables(place)))),
            }
        }
        ranked
    }
}
