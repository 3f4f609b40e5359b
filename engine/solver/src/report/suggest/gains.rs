//! Works out which sites would be checked, and which units known, if a declaration were annotated.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use unitlint_facts::{Atom, AtomId, FileFacts, Id, LocatedBody, SiteKind, Span};
use unitlint_units::Unit;

use super::symbols::Symbols;
use crate::coverage::Spread;
use crate::local::{Layout, stated_unit};
use crate::program::Program;
use crate::system::LONGEST_VALUE;

/// In `a = b * c`, annotating `b` raises the gain of `c`. So for each of this many first places,
/// every gain is worked out afresh. Later ones are taken only to fall.
const EXACT_PLACES: usize = 10;

/// How the code uses a global, a field or a slot of a function.
#[derive(Default)]
pub(super) struct Uses<'a> {
    /// A slot has one in its function and one at each call, and a field may have one in each instance.
    pub variables: Vec<u32>,
    /// Those of a slot in the bodies that define its function.
    pub own_variables: Vec<u32>,
    /// In how many sums and products it stands. Pins, flags and opcodes stand in none.
    pub computations: usize,
    /// The first expression that holds it.
    pub first: Option<(&'a FileFacts, Span)>,
    /// Those that it is known to have in some places. Two are enough to tell.
    dimensions: Vec<Unit>,
}

impl Uses<'_> {
    pub fn has_several_variables(&self) -> bool {
        self.variables.iter().any(|it| *it != self.variables[0])
    }

    pub fn has_several_dimensions(&self) -> bool {
        self.dimensions.len() > 1
    }
}

/// All the bodies of a program, joined at their globals and fields.
#[derive(Default)]
pub(super) struct Gains<'a> {
    spread: Spread,
    /// By what [`Symbols`] calls each.
    pub uses: FxHashMap<Id, Uses<'a>>,
    /// The local variables, with their names.
    pub locals: Vec<(u32, &'a str)>,
    shared: FxHashMap<Id, u32>,
}

impl<'a> Gains<'a> {
    pub fn new(
        program: &Program,
        symbols: &Symbols,
        files: impl Iterator<Item = &'a FileFacts>,
    ) -> Self {
        let mut gains = Gains::default();
        for file in files {
            file.bodies.iter().for_each(|located| gains.add(program, symbols, file, located));
        }
        gains.spread.start(std::iter::empty());
        // What a function learns of its own slot reaches its callers, in its summary.
        for uses in gains.uses.values() {
            if let [own] = uses.own_variables[..] {
                gains.spread.lead(own, uses.variables.clone());
            }
        }
        gains
    }

    fn add(
        &mut self,
        program: &Program,
        symbols: &Symbols,
        file: &'a FileFacts,
        LocatedBody { body, sites }: &LocatedBody,
    ) {
        let layout = Layout::new(body, program, &[]);
        let mut variables =
            Vec::from_iter(layout.system.tiers.iter().map(|_| self.spread.variable()));
        for (at, symbol) in layout.system.unknowns().filter_map(|it| Some((it.0, it.1.symbol()?))) {
            variables[at] = *self.shared.entry(symbol).or_insert(variables[at]);
        }
        self.spread.add_body(&layout, &variables);
        self.locals.extend(sites.variables.iter().filter_map(|&(span, atom)| {
            let name = file.sources.get(span.source as usize)?.slice(span.start..span.end);
            Some((variables[layout.column(atom).filter(|it| it.is_variable())?.index()], name))
        }));
        let symbol = |atom: AtomId| match *body.atom(atom) {
            _ if stated_unit(body, atom, program).is_some() => None,
            Atom::Shared(reference) => Some(symbols.value(reference.declared)),
            Atom::Slot(slot) => Some(symbols.slot(body.symbol?, slot)),
            Atom::Argument { call, slot } => Some(symbols.slot(body.calls[call as usize], slot)),
            _ => None,
        };
        let values = layout.solve().echelon.values(LONGEST_VALUE);
        for atom in (0..body.atoms.len() as u32).map(AtomId) {
            let Some((symbol, column)) = symbol(atom).zip(layout.column(atom)) else { continue };
            let (uses, variable) =
                (self.uses.entry(symbol).or_default(), variables[column.index()]);
            uses.variables.extend((uses.variables.last() != Some(&variable)).then_some(variable));
            if matches!(body.atom(atom), Atom::Slot(_)) && !uses.own_variables.contains(&variable) {
                uses.own_variables.push(variable);
            }
            let value = values[column.index()].as_ref().filter(|it| it.variables().is_empty());
            let dimension = value.and_then(|it| Some(layout.system.quantity(it)?.unit.dimension()));
            let is_new =
                |it: &Unit| !uses.has_several_dimensions() && !uses.dimensions.contains(it);
            uses.dimensions.extend(dimension.filter(is_new));
        }
        for (constraint, site) in body.constraints.iter().zip(&sites.constraints) {
            let (found, expected) = (body.found(constraint), body.expected(constraint));
            for (side, span) in [(found, site.found), (expected, site.expected)] {
                for symbol in side.iter().filter_map(|factor| symbol(factor.0)) {
                    let uses = self.uses.entry(symbol).or_default();
                    uses.computations += usize::from(site.kind == SiteKind::Add || side.len() > 1);
                    uses.first.get_or_insert((file, span));
                }
            }
        }
    }

    /// The checks that annotating `symbol` would add, and the variables that it would make known.
    pub fn try_out(&mut self, symbol: Id) -> (usize, Vec<u32>) {
        self.spread.try_out(self.uses.get(&symbol).map_or(&[], |it| &it.variables))
    }

    /// The variable of a symbol that has just one.
    pub fn sole_variable(&self, symbol: Id) -> Option<u32> {
        if let [only] = self.uses.get(&symbol)?.variables[..] { Some(only) } else { None }
    }

    /// Each of `symbols` comes with the least gain that makes it worth annotating. Returns their
    /// places, best first, each with the sites that it adds to all that were ranked before it. Of
    /// symbols that would fix each other, the earliest is taken.
    pub fn rank(&mut self, symbols: &[(Id, usize)]) -> Vec<(usize, usize)> {
        let (mut ranked, mut best) = (Vec::new(), self.bounds(symbols));
        while let Some((bound @ 1.., Reverse(place))) = best.pop() {
            let (symbol, least) = symbols[place];
            match self.try_out(symbol).0 {
                gain if gain < least => {}
                gain if gain < bound => best.push((gain, Reverse(place))),
                _ => {
                    ranked.push((place, self.spread.learn(&self.uses[&symbol].variables)));
                    if ranked.len() < EXACT_PLACES {
                        best = self.bounds(symbols);
                    }
                }
            }
        }
        ranked
    }

    /// The most that each of `symbols` can gain, with its place.
    fn bounds(&mut self, symbols: &[(Id, usize)]) -> BinaryHeap<(usize, Reverse<usize>)> {
        // What an annotation makes known can gain no more than it does, and need not be tried yet.
        let mut bounds = FxHashMap::default();
        let bound = |(place, &(symbol, _)): (usize, &(Id, usize))| {
            let bound = self.sole_variable(symbol).and_then(|it| bounds.get(&it).copied());
            let bound = bound.unwrap_or_else(|| {
                let (gain, learnt) = self.try_out(symbol);
                learnt.into_iter().for_each(|it| _ = bounds.entry(it).or_insert(gain));
                gain
            });
            (bound, Reverse(place))
        };
        symbols.iter().enumerate().map(bound).collect()
    }
}
