//! Tells an integer that measures from one that indexes, by the names of what shares its unit.
//!
//! After `started = counter(); if (counter() - started > timeout)`, `counter` is a quantity. After
//! `index = first + i`, `first` is not.

use rustc_hash::FxHashMap;
use unitlint_facts::Id;

use super::gains::Gains;

/// One name among many that say nothing may be there by chance: an error code that is once stored
/// in `timeout`. So at least one in this many must be a quantity's.
const RAREST_SHARE: usize = 4;

/// What a name says of the integer that it holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NameSense {
    /// `rest_time`, `altitude`
    Quantity,
    /// `led_pin`, `len`
    Handle,
    Neither,
}

/// The names of all that an annotation would give a unit, counted by their sense.
#[derive(Clone, Copy, Default)]
pub(super) struct Kin {
    quantities: usize,
    handles: usize,
    all: usize,
}

impl Kin {
    pub fn are_quantities(self) -> bool {
        self.quantities > self.handles && self.quantities * RAREST_SHARE >= self.all
    }

    pub fn are_handles(self) -> bool {
        self.handles > self.quantities && self.handles * RAREST_SHARE >= self.all
    }
}

#[derive(Default)]
pub(super) struct Names {
    senses: FxHashMap<u32, NameSense>,
    /// A thousand globals that are copied to each other are counted once.
    counted: FxHashMap<u32, Kin>,
}

impl Names {
    /// Of several names for one variable, the first that says anything counts.
    pub fn add(&mut self, variable: u32, sense: NameSense) {
        let known = self.senses.entry(variable).or_insert(sense);
        if *known == NameSense::Neither {
            *known = sense;
        }
    }

    pub fn kin(&mut self, symbol: Id, gains: &mut Gains) -> Kin {
        let sole = gains.sole_variable(symbol);
        if let Some(&kin) = sole.and_then(|it| self.counted.get(&it)) {
            return kin;
        }
        let (learnt, mut kin) = (gains.try_out(symbol).1, Kin::default());
        for &sense in learnt.iter().filter_map(|it| self.senses.get(it)) {
            kin.quantities += usize::from(sense == NameSense::Quantity);
            kin.handles += usize::from(sense == NameSense::Handle);
            kin.all += 1;
        }
        if sole.is_some() {
            learnt.into_iter().for_each(|it| _ = self.counted.entry(it).or_insert(kin));
        }
        kin
    }
}
