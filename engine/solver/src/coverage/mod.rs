//! Counts the sites that have a known unit on both sides, and keeps the count through edits.
//!
//! Each body is counted alone, as if the globals and fields whose unit is inferred had stated it.
//! One site somewhere gave each of those its unit, so their number is taken off the total.

mod spread;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use unitlint_facts::{Body, Coverage, Id};

pub(crate) use self::spread::Spread;
use crate::local::Layout;
use crate::program::Program;

#[derive(Default)]
pub struct CoverageCounter {
    bodies: FxHashMap<Id, Counted>,
    total: Coverage,
    inferred: FxHashSet<Id>,
    stale_bodies: FxHashSet<Id>,
    stale_symbols: FxHashSet<Id>,
}

struct Counted {
    coverage: Coverage,
    /// The globals and fields without evidence that the count depends on.
    symbols: Box<[Id]>,
}

impl CoverageCounter {
    /// Notes bodies that were solved again, or removed.
    pub fn touch(&mut self, bodies: Vec<Id>) {
        self.stale_bodies.extend(bodies);
    }

    /// Notes the symbols whose unit can now be inferred, or no longer can.
    pub fn set_inferred(&mut self, changes: Vec<(Id, bool)>) {
        for (symbol, is_inferred) in changes {
            match is_inferred {
                true => self.inferred.insert(symbol),
                false => self.inferred.remove(&symbol),
            };
            self.stale_symbols.insert(symbol);
        }
    }

    /// Of all bodies but those that are `left_out`.
    pub fn total(&mut self, program: &Program, left_out: impl Iterator<Item = Id>) -> Coverage {
        self.refresh(program);
        let mut total = self.total;
        let left_out: FxHashSet<Id> = left_out.collect();
        left_out.iter().filter_map(|id| self.bodies.get(id)).for_each(|it| total -= it.coverage);
        Coverage { checked: total.checked.saturating_sub(self.inferred.len()), ..total }
    }

    fn refresh(&mut self, program: &Program) {
        let mut stale = std::mem::take(&mut self.stale_bodies);
        let symbols = std::mem::take(&mut self.stale_symbols);
        if !symbols.is_empty() {
            let is_affected = |it: &Counted| it.symbols.iter().any(|it| symbols.contains(it));
            stale.extend(self.bodies.iter().filter(|it| is_affected(it.1)).map(|it| *it.0));
        }
        stale
            .iter()
            .filter_map(|id| self.bodies.remove(id))
            .for_each(|it| self.total -= it.coverage);
        let present: Vec<_> = stale.iter().filter_map(|id| program.entries.get(id)).collect();
        let counts = present.par_iter().with_min_len(16).map(|it| self.count(&it.body, program));
        for (entry, counted) in present.iter().zip(counts.collect::<Vec<_>>()) {
            self.total += counted.coverage;
            self.bodies.insert(entry.body.id, counted);
        }
    }

    fn count(&self, body: &Body, program: &Program) -> Counted {
        let followed = body.constraints.iter().filter(|it| spread::is_site(it)).count();
        let sites = followed + body.unfollowed_sites as usize;
        if followed == 0 {
            return Counted { coverage: Coverage { sites, checked: 0 }, symbols: Box::default() };
        }
        let layout = Layout::new(body, program, &[]);
        let shared = || layout.system.unknowns().filter_map(|(at, it)| Some((at, it.symbol()?)));
        let inferred = shared().filter(|(_, symbol)| self.inferred.contains(symbol));
        let checked = Spread::of_body(&layout).start(inferred.map(|(at, _)| at as u32));
        Counted {
            coverage: Coverage { sites, checked },
            symbols: shared().map(|it| it.1).collect(),
        }
    }
}
